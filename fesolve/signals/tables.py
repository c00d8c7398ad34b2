"""Tables of what was measured before and after: natural frequencies, and sensors' peaks."""

import itertools
import math
import re
from dataclasses import dataclass
from pathlib import Path

from fesolve.errors import InputError, choose
from fesolve.parts import units
from fesolve.signals.sheet import Column, Columns, Sheet

MOST_ROWS = 60
_WORDS = {
    "kind": ("bending", "torsion", "axial"),
    "whirl": ("forward", "backward"),
    "plane": ("weak", "strong"),
}
_SPELLINGS = {"torsional": "torsion", "lateral": "bending", "fw": "forward", "bw": "backward"}
_NAMES = {
    "intact": ("intact", "intact_frequency", "before", "baseline", "healthy", "vorher"),
    "cracked": ("cracked", "cracked_frequency", "after", "damaged", "nachher"),
}


@dataclass(frozen=True)
class Measured:
    """One mode, in Hz. `sigma` is the standard deviation of each frequency, and `step` its rounding."""

    place: str
    intact: float
    cracked: float
    sigma: float | None = None
    step: float = 0.0
    kind: str | None = None
    whirl: str | None = None
    plane: str | None = None


def _named(columns: Columns, name: str) -> list[Column]:
    """A pair's two peaks may stand side by side, as "after 1" and "after 2"."""
    return [c for key, c in columns.items() if re.sub(r"_?[12]$", "", key) in _NAMES[name]]


def _rows(sheet: Sheet) -> list[tuple[int, list[str]]]:
    rows = list(itertools.islice(sheet.rows(), MOST_ROWS + 1))
    if len(rows) > MOST_ROWS:
        raise InputError(
            f"has over {MOST_ROWS} rows. Give one for each mode or peak.", str(sheet.path)
        )
    return rows


def read_frequencies(path: Path) -> list[Measured]:
    sheet = Sheet(
        path, lambda columns: all(_named(columns, n) for n in _NAMES), "intact_hz and cracked_hz"
    )
    before, after = (_named(sheet.columns, name) for name in _NAMES)
    rows = [
        (line, cells, (before[k] if before[k:] and cells[before[k].index] else before[0], column))
        for line, cells in _rows(sheet)
        for k, column in enumerate(after)
        if not k or cells[column.index]
    ]
    written = [
        sheet.quantity(line, cells, column)[0] for line, cells, both in rows for column in both
    ]
    step = next((10.0**-n for n in range(8) if all(round(v, n) == v for v in written)), 0.0)
    found = []
    for line, cells, both in rows:
        intact, cracked = (
            sheet.scaled(line, cells, column, units.frequency) / math.tau for column in both
        )
        if not 0 < intact / 5 < cracked < 1.5 * intact:
            raise InputError(
                f"{intact:g} and {cracked:g} Hz cannot be one mode. Check the units.",
                sheet.at(line),
            )
        more: dict = {"step": step * intact / sheet.quantity(line, cells, both[0])[0]}
        if (column := sheet.columns.get("sigma")) and cells[column.index]:
            more["sigma"] = sheet.scaled(line, cells, column, units.frequency) / math.tau
            if more["sigma"] <= 0:
                raise InputError("must be above 0, or left empty.", sheet.at(line, column))
        for key, words in _WORDS.items():
            word = cells[column.index].lower() if (column := sheet.columns.get(key)) else ""
            if word not in ("", "-", "none", "null", "nan", "n/a"):
                more[key] = choose(_SPELLINGS.get(word, word), words, sheet.at(line, column))
        found.append(Measured(sheet.at(line), intact, cracked, **more))
    return found


@dataclass(frozen=True)
class PeakChange:
    """A sensor's amplitude at one order, in any one unit. `speed` is in rad/s."""

    place: str
    sensor: str
    order: int
    intact: float
    cracked: float
    speed: float | None


def read_peaks(path: Path) -> list[PeakChange]:
    names = ("sensor", "order", "intact", "cracked")
    sheet = Sheet(
        path, lambda columns: set(names) <= set(columns), "sensor, order, intact and cracked"
    )
    found = []
    for line, cells in _rows(sheet):
        (order, _), (intact, unit), (cracked, other) = (
            sheet.quantity(line, cells, sheet.columns[n]) for n in names[1:]
        )
        if order % 1 or abs(order) > 12:
            raise InputError(
                f"the order {order:g} must be a whole number up to 12.", sheet.at(line)
            )
        if intact <= 0 or cracked < 0 or unit != other or "db" in unit.lower():
            raise InputError(
                "needs two amplitudes in one linear unit, the intact one above 0.", sheet.at(line)
            )
        speed = (
            sheet.scaled(line, cells, column, units.frequency)
            if (column := sheet.columns.get("speed"))
            else None
        )
        name = cells[sheet.columns["sensor"].index].removeprefix("'")
        found.append(PeakChange(sheet.at(line), name, int(order), intact, cracked, speed))
    return found
