"""A table of the healthy rotor's modes, for a calibration."""

import math
from pathlib import Path

from fesolve.errors import InputError
from fesolve.signals.columns import Column, Columns
from fesolve.signals.grid import Row
from fesolve.signals.sheet import Sheet, find_sheet
from fesolve.signals.tables import MOST_ROWS, Measured, intact_columns, intact_rows

# A column of this name is the frequency, if the table has no column of a response.
_PLAIN_NAMES = ("frequency", "natural_frequency", "measured")
_OTHER_NAMES = {"mode", "number", "kind", "whirl", "plane", "sigma", "damping", "damping_ratio"}


def read_healthy(path: Path) -> tuple[list[Measured], list[float]] | None:
    """Read a table with a row for each mode. Any column of cracked frequencies is passed over.

    Returns:
        The rows, and each one's damping ratio or NaN. None if the file is no such table.

    Raises:
        InputError: If a cell cannot be what its column says.
    """
    sheet = find_sheet(path, lambda columns: bool(_frequency_columns(columns)))
    if sheet is None:
        return None
    cells = []
    for row in sheet.all_rows(MOST_ROWS, "Give one for each mode."):
        first, *others = _frequency_columns(sheet.columns)
        cells += [(row, first), *((row, own) for own in others if row.cell(own.index))]
    return intact_rows(sheet, cells), [_damping_ratio(sheet, row) for row, _ in cells]


def _frequency_columns(columns: Columns) -> list[Column]:
    plain = [columns[name] for name in _PLAIN_NAMES if name in columns]
    is_list_of_modes = len(plain) == 1 and set(columns) <= {*_PLAIN_NAMES, *_OTHER_NAMES}
    return intact_columns(columns) or (plain if is_list_of_modes else [])


def _damping_ratio(sheet: Sheet, row: Row) -> float:
    column = sheet.columns.get("damping_ratio") or sheet.columns.get("damping")
    if column is None or not row.cell(column.index):
        return math.nan
    value, unit = sheet.quantity(row, column)
    ratio = value / 100 if unit == "%" else value
    if unit not in ("", "%") or not 0 <= ratio < 1:
        raise InputError(
            'must be a ratio from 0 to 1, or have the unit "%".', sheet.at(row.line, column)
        )
    return ratio
