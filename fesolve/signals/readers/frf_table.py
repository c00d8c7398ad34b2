"""Frequency response functions in the columns of a text file or a sheet."""

import math
import re

import numpy as np

from fesolve.arrays import Array
from fesolve.errors import InputError
from fesolve.signals.columns import Column, Columns, words_of
from fesolve.signals.grid import Row
from fesolve.signals.quantities import FORCE
from fesolve.signals.readers.measured_frf import MeasuredFrf, hertz_in, in_si, split_ratio
from fesolve.signals.sheet import Sheet

MOST_LINES = 200_000
# The words in a column's name that tell the response's unit, and which part of a function it holds.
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
    # Up to three columns are one function, whatever their names: "accelerance magnitude", "phase".
    if sum(map(len, functions.values())) <= 3:
        merged = {part: each for parts in functions.values() for part, each in parts.items()}
        functions = {max(functions, key=len, default=""): merged}
    return {
        name: parts
        for name, parts in functions.items()
        if {"real", "imaginary"} <= parts.keys() or {"magnitude", "phase"} <= parts.keys()
    }


def is_frf_header(columns: Columns) -> bool:
    """Tell whether a row names a frequency and at least one whole function."""
    return _frequency_column(columns) is not None and bool(_functions(columns))


def frfs_from_table(sheet: Sheet) -> list[MeasuredFrf]:
    """Read every function of a table whose header `is_frf_header`."""
    rows = sheet.all_rows(MOST_LINES, "Thin it out.")
    column = _frequency_column(sheet.columns)
    assert column is not None
    warnings = []
    unit = column.unit or ("rad/s" if column.name == "omega" else "Hz")
    if not column.unit and column.name != "hz":
        warnings.append(f"{sheet.path}: {column.written} states no unit, so {unit} is assumed.")
    to_hertz = hertz_in(unit)
    if to_hertz is None:
        raise InputError(f"{unit!r} is no unit of frequency.", sheet.at(sheet.header_line, column))
    frequencies = _numbers(sheet, rows, column) * to_hertz
    return [
        _table_frf(sheet, rows, name, parts, frequencies, list(warnings))
        for name, parts in _functions(sheet.columns).items()
    ]


def _numbers(sheet: Sheet, rows: list[Row], column: Column) -> Array:
    """Return a column's numbers, with NaN where one is missing or infinite."""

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
    top, bottom = split_ratio(unit)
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
    return in_si(frf, top, bottom)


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
