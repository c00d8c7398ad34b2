"""Frequency response functions that an analyser saved: UFF 58 of function type 4, or a table."""

import math
import re
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from fesolve import text
from fesolve.arrays import Array
from fesolve.errors import InputError
from fesolve.parts import units
from fesolve.signals.columns import Column, Columns, words_of
from fesolve.signals.grid import Row
from fesolve.signals.quantities import FORCE, MOTIONS, known_scale
from fesolve.signals.readers import is_table
from fesolve.signals.readers.source import Point, library_errors
from fesolve.signals.readers.uff import (
    COHERENCE,
    FREQUENCY_RESPONSE,
    Function,
    UniversalFile,
    is_uff,
)
from fesolve.signals.sheet import Sheet, find_sheet

MOST_LINES = 200_000  # of a table
FEWEST_LINES = 8
KINDS = dict(zip(MOTIONS, ("receptance", "mobility", "accelerance")))  # by the response's unit
_KIND_WORDS = {
    "m": ("receptance", "compliance"),
    "m/s": ("mobility",),
    "m/s^2": ("accelerance", "inertance"),
}
_PART_WORDS = {
    "real": ("real", "re", "realteil"),
    "imaginary": ("imag", "imaginary", "im", "imaginärteil"),
    "magnitude": ("magnitude", "mag", "amplitude", "amp", "ampl", "abs", "modulus", "gain"),
    "phase": ("phase", "angle", "ph", "arg"),
    "coherence": ("coherence", "coh"),
}
_FREQUENCY_WORDS = {"frequency", "freq", "f", "hz", "omega", "frequenz"}


@dataclass(frozen=True, eq=False)
class MeasuredFrf:
    """A response over a force, at each frequency, for motion that goes as exp(iωt).

    Attributes:
        name: As the file has it.
        frequencies: Rising, in Hz.
        values: Complex, in `unit`, for the positive sense of both directions.
        kind: "receptance", "mobility" or "accelerance". None if the file does not tell.
        unit: "m/N", "m/s/N" or "m/s^2/N" for those three, and otherwise as the file has it.
        response: Where the motion was measured, if the file says.
        reference: Where the force was applied, likewise.
        coherence: From 0 to 1 at each frequency, if the file has it.
        warnings: What was assumed.
    """

    name: str
    frequencies: Array
    values: Array
    kind: str | None
    unit: str
    response: Point | None = None
    reference: Point | None = None
    coherence: Array | None = None
    warnings: tuple[str, ...] = ()

    def on_lines(self, lines: Array) -> "MeasuredFrf":
        """Return it at only these of its frequencies, given by their places."""
        coherence = None if self.coherence is None else self.coherence[lines]
        return replace(
            self,
            frequencies=self.frequencies[lines],
            values=self.values[lines],
            coherence=coherence,
        )


def read_frfs(path: Path) -> list[MeasuredFrf]:
    """Read the frequency response functions in a file. The list is empty if it holds none.

    A table has a column of frequencies, and for each function its real and imaginary part, or its
    magnitude (perhaps in dB) and its phase as a lead.

    Raises:
        InputError: If the file cannot be read, or a function in it is damaged.
    """
    start = text.read_bytes(path)
    with np.errstate(all="ignore"):  # a damaged file may hold any bit pattern
        if is_uff(start):
            found = _from_uff(UniversalFile(path))
        elif is_table(path):
            sheet = find_sheet(path, _is_header)
            found = _from_table(sheet) if sheet else []
        else:
            found = []
    return [_finite_part(frf, path) for frf in found]


def _finite_part(frf: MeasuredFrf, path: Path) -> MeasuredFrf:
    """Drop the lines without a value, as that at 0 Hz often is, and check the rest."""
    kept = np.isfinite(frf.frequencies) & np.isfinite(frf.values) & (frf.frequencies >= 0)
    frequencies = frf.frequencies[kept]
    if len(frequencies) < FEWEST_LINES or not (np.diff(frequencies) > 0).all():
        raise InputError(
            f"needs {FEWEST_LINES} values or more, at rising frequencies.", f"{path}, {frf.name}"
        )
    coherence = None if frf.coherence is None else frf.coherence[kept]
    return replace(frf, frequencies=frequencies, values=frf.values[kept], coherence=coherence)


def _split_ratio(unit: str) -> tuple[str, str]:
    """Split a unit such as "g/N", "(m/s²)/lbf" or "(1/N)*(m/s²)" into its top and its bottom."""
    inverse_first = re.fullmatch(r"\(1/(\w+)\)\s*[*·]?\s*(.+)", unit)
    if inverse_first:
        return inverse_first[2], inverse_first[1]
    for slash in reversed([match.start() for match in re.finditer("/", unit)]):
        top = unit[:slash].strip()
        bottom = unit[slash + 1 :].strip()
        if known_scale(top) and known_scale(bottom):
            return top, bottom
    return unit, ""


def _in_si(frf: MeasuredFrf, top: str, bottom: str) -> MeasuredFrf:
    """Bring a function in the unit `top` over `bottom` to SI. A force over a motion is inverted."""
    top_scale = known_scale(top)
    bottom_scale = known_scale(bottom)
    if top_scale and bottom_scale:
        values = frf.values * top_scale.factor / bottom_scale.factor
        if top_scale.unit in MOTIONS and bottom_scale.unit == FORCE:
            motion = top_scale.unit
            return replace(frf, values=values, kind=KINDS[motion], unit=f"{motion}/N")
        if top_scale.unit == FORCE and bottom_scale.unit in MOTIONS:
            motion = bottom_scale.unit
            return replace(frf, values=1 / values, kind=KINDS[motion], unit=f"{motion}/N")
    return replace(frf, unit=text.excerpt(f"{top}/{bottom}" if bottom else top))


def _from_uff(file: UniversalFile) -> list[MeasuredFrf]:
    coherences = {}
    frfs = []
    with library_errors(file.path, "UFF"):
        for function in file.functions:
            if function.header["func_type"] == COHERENCE:
                coherences[function.response, function.reference] = function
        for function in file.functions:
            if function.header["func_type"] == FREQUENCY_RESPONSE:
                coherence = coherences.get((function.response, function.reference))
                frfs.append(_uff_frf(file, function, coherence))
    return frfs


def _uff_frf(file: UniversalFile, function: Function, coherence: Function | None) -> MeasuredFrf:
    """Read one function of a universal file, in SI and for the positive sense of both directions."""
    abscissae, values = file.values(function)
    response = function.response
    reference = function.reference
    name = f"{response} / {reference}" if response.node else text.excerpt(function.label("id1"))
    if not np.iscomplexobj(values):
        raise InputError("has no phase. Export it with complex values.", f"{file.path}, {name}")
    if (response.direction < 0) != (reference.direction < 0):
        values = -values

    # The format states the response's unit (top) and the force's (bottom, its denominator) apart.
    # Some writers put the whole ratio in the first.
    top = function.unit("ordinate")
    bottom = function.unit("orddenom")
    top_name, bottom_in_top = _split_ratio(top.name)
    bottom_name = bottom_in_top or bottom.name
    gain = top.gain if bottom_in_top else top.gain / bottom.gain
    warnings = []
    if not (top_name and bottom_name):
        top_name = top_name or function.quantity("ordinate")
        bottom_name = bottom_name or function.quantity("orddenom")
        if top_name and bottom_name:
            warnings.append(f"{file.path} states no unit, so {top_name}/{bottom_name} is assumed.")

    coherent = file.values(coherence)[1].real if coherence else None
    frf = MeasuredFrf(
        name=name or f"function {function.index + 1}",
        frequencies=abscissae * (_hertz_in(function.label("abscissa_axis_units_lab")) or 1.0),
        values=values * gain,
        kind=None,
        unit="",
        response=Point(response.node, abs(response.direction)),
        reference=Point(reference.node, abs(reference.direction)),
        coherence=coherent if coherent is not None and len(coherent) == len(values) else None,
        warnings=tuple(warnings),
    )
    return _in_si(frf, top_name, bottom_name)


def _hertz_in(unit: str) -> float | None:
    """Return the hertz in one `unit`, or None if it is no unit of frequency."""
    try:
        return units.frequency(f"1 {unit}") / math.tau
    except ValueError:
        return None


def _frequency_column(columns: Columns) -> Column | None:
    for column in columns.values():
        if _FREQUENCY_WORDS & set(column.name.split("_")) and _part_of(column) is None:
            return column
    return None


def _part_of(column: Column) -> str | None:
    """Return which part of a function a column holds, as a key of _PART_WORDS."""
    words = set(words_of(column.written))
    return next((part for part, names in _PART_WORDS.items() if words & set(names)), None)


def _functions(columns: Columns) -> dict[str, dict[str, Column]]:
    """Gather the columns by the rest of their names: "H21 real" and "H21 imag" are one function."""
    functions: dict[str, dict[str, Column]] = {}
    for column in columns.values():
        part = _part_of(column)
        if part:
            skipped = (*_PART_WORDS[part], "part", "db", "lag", "lead")
            name = " ".join(word for word in column.name.split("_") if word not in skipped)
            functions.setdefault(name, {})[part] = column
    if sum(map(len, functions.values())) <= 3:  # "accelerance magnitude" beside a plain "phase"
        merged = {part: own for parts in functions.values() for part, own in parts.items()}
        functions = {max(functions, key=len, default=""): merged}
    return {
        name: parts
        for name, parts in functions.items()
        if {"real", "imaginary"} <= parts.keys() or {"magnitude", "phase"} <= parts.keys()
    }


def _is_header(columns: Columns) -> bool:
    return _frequency_column(columns) is not None and bool(_functions(columns))


def _from_table(sheet: Sheet) -> list[MeasuredFrf]:
    rows = sheet.all_rows(MOST_LINES, "Thin it out.")
    column = _frequency_column(sheet.columns)
    assert column is not None
    warnings = []
    unit = column.unit or ("rad/s" if column.name == "omega" else "Hz")
    if not column.unit and column.name != "hz":
        warnings.append(f"{sheet.path}: {column.written} states no unit, so {unit} is assumed.")
    to_hertz = _hertz_in(unit)
    if to_hertz is None:
        raise InputError(f"{unit!r} is no unit of frequency.", sheet.at(sheet.header_line, column))
    frequencies = _numbers(sheet, rows, column) * to_hertz
    return [
        _table_frf(sheet, rows, name, parts, frequencies, list(warnings))
        for name, parts in _functions(sheet.columns).items()
    ]


def _numbers(sheet: Sheet, rows: list[Row], column: Column) -> Array:
    def number(row: Row) -> float:
        is_missing = row.cell(column.index).lower().lstrip("+-") in ("", "nan", "inf")
        return math.nan if is_missing else sheet.plain(row, column)

    return np.array([number(row) for row in rows])


def _table_frf(
    sheet: Sheet,
    rows: list[Row],
    name: str,
    parts: dict[str, Column],
    frequencies: Array,
    warnings: list[str],
) -> MeasuredFrf:
    """Build one function from its `parts`: the columns by what they hold, as in _PART_WORDS."""
    numbers = {part: _numbers(sheet, rows, column) for part, column in parts.items()}
    if {"real", "imaginary"} <= parts.keys():
        leading = parts["real"]
        values: Array = numbers["real"] + 1j * numbers["imaginary"]
    else:
        leading = parts["magnitude"]
        is_in_decibels = "db" in words_of(f"{leading.written} {leading.unit}")
        size = 10 ** (numbers["magnitude"] / 20) if is_in_decibels else numbers["magnitude"]
        values = size * np.exp(1j * _radians(sheet, parts["phase"], numbers["phase"], warnings))

    unit = re.sub(r"(?i)^db\s*(re[f.]*\s*1\s*)?", "", leading.unit)  # as in "dB re 1 g/N"
    top, bottom = _split_ratio(unit)
    words = set(words_of(leading.written))
    by_name = [motion for motion, names in _KIND_WORDS.items() if words & set(names)]
    if by_name and not unit:
        top = by_name[0]
        bottom = FORCE
        warnings.append(f"{sheet.path}: {leading.written} states no unit, so {top}/N is assumed.")
    frf = MeasuredFrf(
        name=name or "FRF",
        frequencies=frequencies,
        values=values,
        kind=None,
        unit="",
        coherence=numbers.get("coherence"),
        warnings=tuple(warnings),
    )
    return _in_si(frf, top, bottom)


def _radians(sheet: Sheet, column: Column, phase: Array, warnings: list[str]) -> Array:
    """Return the phase as a lead in rad. Without a unit, one that never passes 2π is in rad."""
    words = words_of(f"{column.written} {column.unit}")
    is_in_radians = any(word.startswith("rad") for word in words)
    if not (is_in_radians or "°" in column.unit or any(word.startswith("deg") for word in words)):
        is_in_radians = not (np.abs(phase) > math.tau).any()
        unit = "rad" if is_in_radians else "deg"
        warnings.append(f"{sheet.path}: {column.written} states no unit, so {unit} is assumed.")
    lead = -phase if "lag" in words else phase
    return lead if is_in_radians else np.radians(lead)
