"""Universal files: the functions of data set 58 and 58b in the units of data set 164, by pyuff."""

import math
import re
import shutil
import tempfile
import weakref
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from fesolve import text
from fesolve.arrays import Array
from fesolve.errors import InputError
from fesolve.signals.columns import Column
from fesolve.signals.quantities import is_unit, known_scale, seconds_in
from fesolve.signals.readers.source import (
    Point,
    Samples,
    Source,
    Trace,
    damaged,
    library_errors,
    require_few_channels,
)

LARGEST_UFF = 1_000_000_000  # bytes
FUNCTION_SET = 58
UNITS_SET = 164
# Function types, in record 6 of data set 58.
GENERAL = 0
TIME_RESPONSE = 1
FREQUENCY_RESPONSE = 4
COHERENCE = 6
# Specific data types of an axis, in records 8 to 10, and their SI units.
_FREQUENCY_AXIS = 18
_QUANTITIES = {8: "m", 11: "m/s", 12: "m/s^2", 9: "N", 13: "N"}
_COMPLEX_ORDINATES = (5, 6)
_PARTLY_PADDED = re.compile(rb"    -1 {1,73}(?=[\r\n]|$)")
_LENGTH_NAMES = ("m", "mm", "cm", "um", "in", "ft")
_FORCE_NAMES = ("N", "mN", "kN", "lbf", "kgf")


@dataclass(frozen=True)
class AxisUnit:
    """The unit of an axis. Its values times `gain` are in `name`, which is empty if not stated."""

    name: str = ""
    gain: float = 1.0


@dataclass(frozen=True, eq=False)
class Function:
    """One data set 58, without its values.

    Attributes:
        index: Its place among the file's data sets.
        header: Its header's fields, under pyuff's names.
        system: The data set 164 that applies to it, if any.
    """

    index: int
    header: dict[str, Any]
    system: dict[str, Any] | None

    @property
    def response(self) -> Point:
        """Where the function was measured."""
        return Point(int(self.header["rsp_node"] or 0), int(self.header["rsp_dir"] or 0))

    @property
    def reference(self) -> Point:
        """Where the structure was driven."""
        return Point(int(self.header["ref_node"] or 0), int(self.header["ref_dir"] or 0))

    def label(self, field: str) -> str:
        """Return a text field, which is empty where the file has the filler NONE."""
        label = str(self.header.get(field) or "").strip()
        return "" if label.upper() == "NONE" else label

    def quantity(self, axis: str) -> str:
        """Return the SI unit of what the `axis` measures, or empty if the file does not say."""
        return _QUANTITIES.get(self.header[f"{axis}_spec_data_type"], "")

    def unit(self, axis: str) -> AxisUnit:
        """Return the unit of the "ordinate", or of its denominator "orddenom".

        The axis's own labels come first, and then the file's system of units.
        """
        label = self.label(f"{axis}_axis_units_lab")
        in_title = Column.of(0, self.label(f"{axis}_axis_lab")).unit
        if label and label.upper() != "EU":  # "engineering units" says nothing
            return AxisUnit(label)
        if is_unit(in_title):
            return AxisUnit(in_title)
        quantity = self.quantity(axis)
        if self.system is None or not quantity:
            return AxisUnit()
        if quantity == "N":
            return _system_unit(self.system["force"], _FORCE_NAMES)
        length = _system_unit(self.system["length"], _LENGTH_NAMES)
        return AxisUnit(length.name + quantity.removeprefix("m"), length.gain)


def _system_unit(per_si_unit: float, names: tuple[str, ...]) -> AxisUnit:
    """Name the unit of which `per_si_unit` make one SI unit, which is the first of the `names`."""
    for name in names:
        scale = known_scale(name)
        if scale and math.isclose(scale.factor * per_si_unit, 1, rel_tol=1e-5):
            return AxisUnit(name)
    return AxisUnit(names[0], 1 / per_si_unit)


class UniversalFile:
    """The `functions` of a universal file."""

    def __init__(self, path: Path) -> None:
        import pyuff

        if path.stat().st_size > LARGEST_UFF:
            raise InputError(f"is over {LARGEST_UFF / 1e9:g} GB. Split it.", str(path))
        self.path = path
        self.functions: list[Function] = []
        with library_errors(path, "UFF"):
            self._file = pyuff.UFF(str(self._with_regular_delimiters()))
            types = np.asarray(self._file.get_set_types())
            require_few_channels(path, int((types == FUNCTION_SET).sum()))
            unit_sets = np.flatnonzero(types == UNITS_SET)
            for index in np.flatnonzero(types == FUNCTION_SET).tolist():
                header = self._file.read_sets(index, header_only=True)
                self.functions.append(Function(index, header, self._system(unit_sets, index)))

    def _with_regular_delimiters(self) -> Path:
        """Return the file, or a mended copy: pyuff finds a "-1" only if it is padded fully or not."""
        if not _PARTLY_PADDED.search(text.read_bytes(self.path)):
            return self.path
        folder = tempfile.mkdtemp()
        weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        copy = Path(folder) / "mended.uff"
        copy.write_bytes(_PARTLY_PADDED.sub(b"    -1", self.path.read_bytes()))
        return copy

    def _system(self, unit_sets: Array, index: int) -> dict[str, Any] | None:
        """Return the last data set 164 before `index`, or else the first one after it."""
        if len(unit_sets) == 0:
            return None
        nearest = unit_sets[max(int(np.searchsorted(unit_sets, index)) - 1, 0)]
        system = self._file.read_sets(int(nearest))
        if not (0 < system["length"] < math.inf and 0 < system["force"] < math.inf):
            raise damaged(self.path, "UFF", "its data set 164 has no usable unit factors")
        return system

    def values(self, function: Function) -> tuple[Array, Array]:
        """Return a function's abscissae and ordinates, as the file has them."""
        with library_errors(self.path, "UFF"):
            whole = self._file.read_sets(function.index)
            count = int(whole["num_pts"])
        if not 0 < count <= min(len(whole["data"]), len(whole["x"])):
            reason = f"data set {function.index + 1} has {len(whole['data'])} of {count} values"
            raise damaged(self.path, "UFF", reason)
        return whole["x"][:count], whole["data"][:count]  # some writers fill the last line with 0


def is_uff(start: bytes) -> bool:
    """Tell from a file's first bytes whether it is a universal file."""
    return bool(re.match(rb"(\xef\xbb\xbf)?\s*-1 *[\r\n]+ +\d+b?\s", start[:400]))


def open_uff(path: Path) -> Source:
    """Open a universal file's time responses.

    Raises:
        InputError: If the file is damaged, or holds none.
    """
    file = UniversalFile(path)
    with library_errors(path, "UFF"):
        functions = [function for function in file.functions if _is_time_response(function)]
        traces = [
            _trace(index, function, name)
            for index, (function, name) in enumerate(zip(functions, _names(functions)))
        ]
    if not functions:
        has_frfs = any(each.header["func_type"] == FREQUENCY_RESPONSE for each in file.functions)
        hint = " It holds frequency responses, which --tap reads." if has_frfs else ""
        raise InputError(f"holds no time response (data set 58, function type 1).{hint}", str(path))

    def read_one(trace: Trace) -> Samples:
        function = functions[trace.index]
        try:
            abscissae, ordinates = file.values(function)
        except InputError as fault:
            return Samples(np.empty(0), fault=fault)
        time = None if trace.step else abscissae * _to_seconds(function)
        return Samples(ordinates * function.unit("ordinate").gain, time)

    return Source(path, "UFF 58", traces, lambda wanted: [read_one(trace) for trace in wanted])


def _is_time_response(function: Function) -> bool:
    """Tell whether a function is real and over time. Some writers give such a one the general type."""
    header = function.header
    is_real = header["ord_data_type"] not in _COMPLEX_ORDINATES
    is_over_frequency = header["abscissa_spec_data_type"] == _FREQUENCY_AXIS
    is_general = header["func_type"] == GENERAL and not is_over_frequency
    return is_real and (header["func_type"] == TIME_RESPONSE or is_general)


def _to_seconds(function: Function) -> float:
    return seconds_in(function.label("abscissa_axis_units_lab")) or 1.0


def _names(functions: list[Function]) -> list[str]:
    """Name each function by the first of its labels that no other function shares.

    Many analysers write one title, such as "Time Response", above all channels.
    """
    by_function = [_labels(function) for function in functions]
    counts = Counter(label for labels in by_function for label in set(labels))
    names = []
    for number, labels in enumerate(by_function, start=1):
        unique = [label for label in labels if counts[label] == 1]
        candidates = unique or labels or [f"channel {number}"]
        names.append(candidates[0])
    return names


def _labels(function: Function) -> list[str]:
    """Return what a function could be called: its title, its response's name, and its point."""
    labels = [function.label("id1"), function.label("rsp_ent_name")]
    if function.response.node:
        labels.append(str(function.response))
    return [label for label in labels if label]


def _trace(index: int, function: Function, name: str) -> Trace:
    """List a time response. It has a step only if its samples are evenly spaced."""
    header = function.header
    step = header["abscissa_inc"] * _to_seconds(function) if header["abscissa_spacing"] else None
    start = header["abscissa_min"] * _to_seconds(function) if step else 0.0
    return Trace(
        index,
        name,
        unit=function.unit("ordinate").name,
        step=step or None,
        start=start,
        length=max(int(header["num_pts"]), 0),
        aliases=tuple(_labels(function)),
        point=function.response,
        quantity=function.quantity("ordinate"),
    )
