"""Tables of what was measured before and after: natural frequencies, and sensors' peaks."""

import math
import re
from dataclasses import dataclass
from pathlib import Path

from fesolve.errors import InputError, choose
from fesolve.parts import units
from fesolve.signals.columns import Column, Columns
from fesolve.signals.grid import Row
from fesolve.signals.rounding import last_digit, line_spacing
from fesolve.signals.sheet import Sheet, open_sheet

MOST_ROWS = 60
HIGHEST_ORDER = 12
_TOO_MANY = "Give one for each mode or peak."
_INTACT = ("intact", "before", "baseline", "healthy", "vorher")
_CRACKED = ("cracked", "after", "damaged", "nachher")
# What a header may have beside one of those, as in "Frequency after" or "after 2".
_BESIDE_NAME = re.compile(r"^(natural_)?freq(uency)?_|(_freq(uency)?)?(_?[12])?$")
_LABELS = {
    "kind": ("bending", "torsion", "axial"),
    "whirl": ("forward", "backward"),
    "plane": ("weak", "strong"),
}
_SPELLINGS = {"torsional": "torsion", "lateral": "bending", "fw": "forward", "bw": "backward"}
_NO_LABEL = ("", "-", "none", "null", "nan", "n/a")


@dataclass(frozen=True)
class Measured:
    """One mode's natural frequency, before and after.

    Attributes:
        place: The file and the line, for messages.
        intact: The frequency of the healthy rotor, in Hz.
        cracked: The frequency now, in Hz.
        sigma: The standard deviation of each of the two in Hz, if the table gives it.
        step: The rounding of the table's numbers, to a last digit or a spectrum's lines, in Hz.
        kind: "bending", "torsion" or "axial", if the table says.
        whirl: "forward" or "backward", likewise.
        plane: "weak" or "strong", likewise.
    """

    place: str
    intact: float
    cracked: float
    sigma: float | None = None
    step: float = 0.0
    kind: str | None = None
    whirl: str | None = None
    plane: str | None = None


@dataclass(frozen=True)
class PeakChange:
    """A sensor's amplitude at one order of the spin, before and after.

    Attributes:
        place: The file and the line, for messages.
        sensor: The sensor's name.
        order: The multiple of the spin.
        intact: The amplitude on the healthy rotor, in any linear unit.
        cracked: The amplitude now, in the same unit.
        speed: In rad/s, if the table gives it.
    """

    place: str
    sensor: str
    order: int
    intact: float
    cracked: float
    speed: float | None


@dataclass(frozen=True)
class _Cells:
    """Where one mode's two frequencies stand."""

    row: Row
    intact: Column
    cracked: Column


def read_frequencies(path: Path) -> list[Measured]:
    """Read a table with a row for each mode, and its frequencies intact and cracked.

    Raises:
        InputError: If a column is missing, or a cell cannot be what its column says.
    """
    sheet = open_sheet(path, has_both_frequencies, "intact_hz and cracked_hz")
    return frequency_rows(sheet, sheet.all_rows(MOST_ROWS, _TOO_MANY))


def has_both_frequencies(columns: Columns) -> bool:
    """Tell whether a header names the intact and the cracked frequency."""
    return bool(_named(columns, _INTACT) and _named(columns, _CRACKED))


def frequency_rows(sheet: Sheet, rows: list[Row]) -> list[Measured]:
    """Read the modes in some rows of a table that has both frequencies."""
    modes = []
    for row in rows:
        modes += _modes_in(sheet, row)
    return _read_cells(sheet, modes)


def intact_columns(columns: Columns) -> list[Column]:
    """Return the columns that hold the healthy rotor's frequencies."""
    return _named(columns, _INTACT)


def intact_rows(sheet: Sheet, cells: list[tuple[Row, Column]]) -> list[Measured]:
    """Read the healthy rotor's frequency in each of some cells, as a mode that has not changed."""
    return _read_cells(sheet, [_Cells(row, column, column) for row, column in cells])


def _read_cells(sheet: Sheet, modes: list[_Cells]) -> list[Measured]:
    before = [sheet.quantity(mode.row, mode.intact)[0] for mode in modes]
    after = [sheet.quantity(mode.row, mode.cracked)[0] for mode in modes]
    # The two spectra may have had the same lines, or each its own.
    spacings = map(line_spacing, (before + after, before, after))
    step = max(last_digit(before + after), *spacings)
    return [_measured(sheet, mode, step) for mode in modes]


def _named(columns: Columns, names: tuple[str, ...]) -> list[Column]:
    """Return the columns with one of the `names`, which may be numbered 1 and 2."""
    return [column for key, column in columns.items() if _BESIDE_NAME.sub("", key) in names]


def _modes_in(sheet: Sheet, row: Row) -> list[_Cells]:
    """Return the modes in a row. A pair's two peaks may stand in one, as "after 1" and "after 2"."""
    before = _named(sheet.columns, _INTACT)
    after = _named(sheet.columns, _CRACKED)
    modes = [_Cells(row, before[0], after[0])]
    for k, cracked in enumerate(after[1:], start=1):
        if row.cell(cracked.index):
            has_own_intact = k < len(before) and row.cell(before[k].index)
            modes.append(_Cells(row, before[k] if has_own_intact else before[0], cracked))
    return modes


def _measured(sheet: Sheet, cells: _Cells, step_as_written: float) -> Measured:
    row = cells.row
    intact = _hertz(sheet, row, cells.intact)
    cracked = _hertz(sheet, row, cells.cracked)
    if not 0 < intact / 5 < cracked < 1.5 * intact:
        raise InputError(
            f"{intact:g} and {cracked:g} Hz cannot be one mode. Check the units.",
            sheet.at(row.line),
        )
    as_written, _ = sheet.quantity(row, cells.intact)
    return Measured(
        place=sheet.at(row.line),
        intact=intact,
        cracked=cracked,
        sigma=_sigma(sheet, row),
        step=step_as_written * intact / as_written,
        kind=_label(sheet, row, "kind"),
        whirl=_label(sheet, row, "whirl"),
        plane=_label(sheet, row, "plane"),
    )


def _hertz(sheet: Sheet, row: Row, column: Column) -> float:
    return sheet.scaled(row, column, units.frequency) / math.tau


def _sigma(sheet: Sheet, row: Row) -> float | None:
    column = sheet.columns.get("sigma")
    if column is None or not row.cell(column.index):
        return None
    sigma = _hertz(sheet, row, column)
    if sigma <= 0:
        raise InputError("must be above 0, or left empty.", sheet.at(row.line, column))
    return sigma


def _label(sheet: Sheet, row: Row, name: str) -> str | None:
    """Return the word in the optional column `name`, which is a key of _LABELS."""
    column = sheet.columns.get(name)
    word = row.cell(column.index).lower() if column else ""
    if word in _NO_LABEL:
        return None
    return choose(_SPELLINGS.get(word, word), _LABELS[name], sheet.at(row.line, column))


def read_peaks(path: Path) -> list[PeakChange]:
    """Read a table with a row for each sensor and order, and its amplitudes intact and cracked.

    Raises:
        InputError: If a column is missing, or a cell cannot be what its column says.
    """

    def is_header(columns: Columns) -> bool:
        return {"sensor", "order", "intact", "cracked"} <= set(columns)

    sheet = open_sheet(path, is_header, "sensor, order, intact and cracked")
    return [_peak_change(sheet, row) for row in sheet.all_rows(MOST_ROWS, _TOO_MANY)]


def _peak_change(sheet: Sheet, row: Row) -> PeakChange:
    columns = sheet.columns
    place = sheet.at(row.line)
    order, _ = sheet.quantity(row, columns["order"])
    intact, unit = sheet.quantity(row, columns["intact"])
    cracked, cracked_unit = sheet.quantity(row, columns["cracked"])
    if not order.is_integer() or abs(order) > HIGHEST_ORDER:
        raise InputError(
            f"the order {order:g} must be a whole number up to {HIGHEST_ORDER}.", place
        )
    if intact < 0 or cracked < 0 or unit != cracked_unit or "db" in unit.lower():
        raise InputError("needs two amplitudes of 0 or more, in one linear unit.", place)
    speed = sheet.scaled(row, columns["speed"], units.frequency) if "speed" in columns else None
    sensor = row.cell(columns["sensor"].index).removeprefix("'")  # a spreadsheet's mark of text
    return PeakChange(place, sensor, int(order), intact, cracked, speed)
