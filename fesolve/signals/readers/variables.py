"""The variables of a MATLAB or an HDF5 file, as channels.

A long vector is a channel, and a long matrix has one in each column (or row). A struct is a
group. Scalars and texts beside a channel, or in a struct round it, may give its rate and unit.
"""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path

from fesolve.arrays import Array
from fesolve.signals.columns import is_time_name, key_of
from fesolve.signals.readers.source import (
    MOST_CHANNELS,
    Samples,
    Source,
    Trace,
    is_like_time,
    require_few_channels,
    require_size,
)
from fesolve.signals.timing import FEWEST_SAMPLES

Address = tuple[str, ...]  # the names of the structs round a variable, and then its own
MOST_VARIABLES = 20_000
DEEPEST = 8  # structs within structs

_RATE = re.compile(r"f_?s|sr|f_?samp\w*|s_?rate|rate|samp(le|ling)?_?(rate|freq\w*)(_hz)?")
_STEP = re.compile(r"dt|ts|t_?interval|delta_?t|time_?step|samp(le|ling)_?(interval|period|time)")
_START = re.compile(r"t_?0|t_?start|start_?time")
_UNIT = re.compile(r"(y_?)?units?")
_PLAIN_NAMES = ("data", "values", "value", "signal", "samples")  # that say nothing of the signal
_VALUES_SAMPLED = 300  # to tell a time


@dataclass(frozen=True, eq=False)
class Matrix:
    """A real array of two dimensions, whose samples run along the longer.

    Attributes:
        address: Where it stands in the file.
        shape: Its rows and columns.
        load: Gives the part that an index for the rows and one for the columns select.
    """

    address: Address
    shape: tuple[int, int]
    load: Callable[[int | slice, int | slice], Array]

    def channel(self, number: int, count: int | None = None) -> Array:
        """Return one channel, or its first `count` samples."""
        if self.shape[0] >= self.shape[1]:
            return self.load(slice(count), number).astype(float)
        return self.load(number, slice(count)).astype(float)


@dataclass
class Variables:
    """What a file holds: long matrices, and the numbers and texts that may describe them."""

    matrices: list[Matrix] = field(default_factory=list)
    numbers: dict[Address, float] = field(default_factory=dict)
    texts: dict[Address, str] = field(default_factory=dict)

    def add(self, matrix: Matrix) -> None:
        """Keep a matrix if it is a single number, or is long enough to hold channels."""
        if matrix.shape == (1, 1):
            self.numbers[matrix.address] = float(matrix.channel(0)[0])
        elif max(matrix.shape) >= FEWEST_SAMPLES and 0 < min(matrix.shape) <= MOST_CHANNELS:
            self.matrices.append(matrix)


def source_of(path: Path, format_name: str, variables: Variables) -> Source:
    """List the channels among a file's variables."""
    require_few_channels(path, sum(min(matrix.shape) for matrix in variables.matrices))
    places: list[tuple[Matrix, int]] = []
    traces = []
    for matrix in variables.matrices:
        step = _step(variables, matrix.address)
        start = _nearest_number(variables, matrix.address, _START) if step else None
        unit = _unit(variables, matrix.address)
        group, name = _group_and_name(matrix, variables)
        for number in range(min(matrix.shape)):
            trace = Trace(
                index=len(places),
                written=name if min(matrix.shape) == 1 else f"{name} {number + 1}",
                unit=unit,
                group=group,
                step=step,
                start=start or 0.0,
                length=max(matrix.shape),
            )
            traces.append(_with_own_unit_of_time(trace, variables, matrix.address))
            places.append((matrix, number))

    # Without a rate or a named time, a group's first channel may be the time.
    timed_groups = {trace.group for trace in traces if trace.step or is_time_name(trace.column)}
    for trace, (matrix, number) in zip(list(traces), places):
        if trace.group not in timed_groups and number == 0 and len(traces) > 1:
            require_size(path, trace.length)
            if is_like_time(matrix.channel(0, _VALUES_SAMPLED)):
                traces[trace.index] = replace(trace, unit="", aliases=("time",))
                timed_groups.add(trace.group)

    def read(wanted: list[Trace]) -> list[Samples]:
        chosen = [places[trace.index] for trace in wanted]
        return [Samples(matrix.channel(number)) for matrix, number in chosen]

    return Source(path, format_name, traces, read)


def _group_and_name(matrix: Matrix, variables: Variables) -> tuple[str, str]:
    """A struct that holds one signal under a name such as "data" lends it its own name."""
    address = matrix.address
    siblings = [other for other in variables.matrices if other.address[:-1] == address[:-1]]
    if len(address) > 1 and len(siblings) == 1 and address[-1].lower() in _PLAIN_NAMES:
        address = address[:-1]
    return ".".join(address[:-1]), address[-1]


def _nearest_number(variables: Variables, address: Address, name: re.Pattern[str]) -> float | None:
    """Return the number of that name in the innermost struct round `address` that has one."""
    for depth in reversed(range(len(address) + 1)):
        for other, number in variables.numbers.items():
            is_named = other[:-1] == address[:depth] and name.fullmatch(key_of(other[-1]))
            if is_named and math.isfinite(number):
                return number
    return None


def _step(variables: Variables, address: Address) -> float | None:
    rate = _nearest_number(variables, address, _RATE)
    if rate and rate > 0:
        return 1 / rate
    step = _nearest_number(variables, address, _STEP)
    return step if step and step > 0 else None


def _own_unit(variables: Variables, address: Address) -> str:
    """Return the text in "NAME_unit", or in the variable's own attribute "unit"."""
    wanted = re.compile(rf"{re.escape(key_of(address[-1]))}_?units?")
    for other, unit in variables.texts.items():
        is_beside = other[:-1] == address[:-1] and wanted.fullmatch(key_of(other[-1]))
        is_attribute = other[:-1] == address and _UNIT.fullmatch(key_of(other[-1]))
        if is_beside or is_attribute:
            return unit
    return ""


def _unit(variables: Variables, address: Address) -> str:
    """Return the variable's own unit, or else the text "unit" beside it."""
    for_all = [
        unit
        for other, unit in variables.texts.items()
        if other[:-1] == address[:-1] and _UNIT.fullmatch(key_of(other[-1]))
    ]
    return _own_unit(variables, address) or next(iter(for_all), "")


def _with_own_unit_of_time(trace: Trace, variables: Variables, address: Address) -> Trace:
    """A unit for all the signals is not that of their time."""
    if is_time_name(trace.column):
        return replace(trace, unit=_own_unit(variables, address))
    return trace
