"""A small table with named columns, in a CSV, TSV or xlsx file, as people save it."""

import itertools
import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from fesolve import text
from fesolve.errors import InputError
from fesolve.signals.columns import Column, Columns, key_of
from fesolve.signals.grid import (
    LONGEST_PREAMBLE,
    SPACES,
    Grid,
    Row,
    TextGrid,
    WorkbookGrid,
    find_decimal_mark,
    grids_of,
    too_many_cells,
)
from fesolve.signals.quantities import is_unit

HeaderTest = Callable[[Columns], bool]
_ROWS_SAMPLED = 2000  # to tell the decimal mark
_MOST_ROWS_OF_NUMBERS = 50  # that may stand above a header


@dataclass(frozen=True)
class Sheet:
    """The rows below a header.

    Attributes:
        grid: The file's cells.
        header_line: The last line of the header, which may be a row of units.
        columns: The header's columns, by name.
        decimal: The decimal mark.
    """

    grid: Grid
    header_line: int
    columns: Columns
    decimal: str = "."

    @property
    def path(self) -> Path:
        """The file."""
        return self.grid.path

    def rows(self) -> Iterator[Row]:
        """Yield the rows below the header, without the empty ones and the # comments."""
        width = max(column.index for column in self.columns.values()) + 1
        for row in self.grid.rows():
            if row.line <= self.header_line or row.is_blank:
                continue
            if any(row.cells[width:]):
                raise too_many_cells(self.grid, row)
            yield row

    def all_rows(self, most: int, remedy: str) -> list[Row]:
        """Return the rows, or refuse over `most` of them with the sentence `remedy`."""
        rows = list(itertools.islice(self.rows(), most + 1))
        if len(rows) > most:
            raise InputError(f"has over {most} rows. {remedy}", str(self.path))
        return rows

    def at(self, line: int, column: Column | None = None) -> str:
        """Name a line or a cell, for a message."""
        place = f"{self.path}, line {line}"
        return f"{place}, {column.written}" if column else place

    def quantity(self, row: Row, column: Column) -> tuple[float, str]:
        """Return a cell's number, and its own unit or else its column's."""
        cell = row.cell(column.index)
        digits, unit = text.split_cell(cell) or ("", "")
        value = text.to_float(digits, self.decimal, may_mix=isinstance(self.grid, WorkbookGrid))
        if not math.isfinite(value):
            problem = f"{text.excerpt(cell, 40)!r} is not a number" if cell else "is empty"
            raise InputError(f"{problem}. Give one, or remove the row.", self.at(row.line, column))
        return value, unit or column.unit

    def plain(self, row: Row, column: Column) -> float:
        """Return a cell's number, which may have no unit but its column's."""
        value, unit = self.quantity(row, column)
        if unit not in (column.unit, "°"):
            shown = text.excerpt(row.cell(column.index), 40)
            raise InputError(
                f"{shown!r} is not a plain number. Put units in the header.",
                self.at(row.line, column),
            )
        return value

    def scaled(self, row: Row, column: Column, to_si: Callable[[str], float]) -> float:
        """Return a cell in SI, as `to_si` makes it of the number with its unit."""
        value, unit = self.quantity(row, column)
        try:
            return to_si(f"{value!r} {unit}".strip())
        except ValueError as error:
            raise InputError(
                f"{error} A unit may stand in the header.", self.at(row.line, column)
            ) from None


def open_sheet(path: Path, is_header: HeaderTest, wanted: str) -> Sheet:
    """Open the table below the first row that `is_header` accepts.

    Args:
        path: A text file or a workbook.
        is_header: Tells the header from the rows of a title or a preamble.
        wanted: The columns that the header must have, in words, for the refusal.

    Raises:
        InputError: If there is no such header, or no row below it.
    """
    sheet = find_sheet(path, is_header)
    if sheet is None:
        seen = text.excerpt(", ".join(_likeliest_header(path)), 200)
        hint = f" Its columns seem to be: {seen}." if seen else ""
        raise InputError(f"has no header row with {wanted}.{hint}", str(path))
    return sheet


def find_sheet(path: Path, is_header: HeaderTest) -> Sheet | None:
    """Do as `open_sheet` does, but return None if there is no such header."""
    for grid, row in _possible_headers(path):
        found = [Column.of(i, cell.lstrip("#% ")) for i, cell in enumerate(row.cells) if cell]
        columns = _by_name(found)
        if not is_header(columns):
            continue
        sheet = Sheet(grid, row.line, columns)
        for column in found:
            if column not in columns.values() and not column.name.startswith("comment"):
                raise InputError(
                    f"has the column {column.written!r} twice. Rename one.", sheet.at(row.line)
                )
        return _with_units_and_decimal(sheet)
    return None


def _by_name(found: list[Column]) -> Columns:
    """Where brackets hold no unit, they tell columns apart: "Speed(P)" from "Speed(S)"."""
    columns: Columns = {}
    for column in found:
        first = columns.get(column.name)
        has_label = first and first.unit not in ("", column.unit) and not is_unit(first.unit)
        columns[key_of(column.written) if has_label else column.name] = column
    return columns


def _possible_headers(path: Path) -> Iterator[tuple[Grid, Row]]:
    """Yield the first rows that have a word, under each way to cut the file into cells."""
    for grid in grids_of(path):
        is_spaced = isinstance(grid, TextGrid) and grid.delimiter == SPACES
        last_worded = 0
        for row in itertools.islice(grid.rows(), LONGEST_PREAMBLE):
            joined = " ".join(row.cells)
            if not re.search(r"[^\W\d_]{2}", joined):
                if joined.strip() and row.line > last_worded + _MOST_ROWS_OF_NUMBERS:
                    break
                continue
            last_worded = row.line
            # Spaces part the columns only where nothing else does.
            if not (is_spaced and re.search("[,;]", joined)):
                yield grid, row


def _likeliest_header(path: Path) -> list[str]:
    """Return the cells of the widest row without a number."""
    widest: list[str] = []
    for grid, row in _possible_headers(path):
        if isinstance(grid, TextGrid) and grid.delimiter == SPACES:
            continue
        cells = [cell for cell in row.cells if cell]
        if len(cells) > len(widest) and not any(map(text.split_cell, cells)):
            widest = cells
    return widest


def _with_units_and_decimal(sheet: Sheet) -> Sheet:
    """Take a row without numbers below the header for its units, and find the decimal mark."""
    rows = list(itertools.islice(sheet.rows(), _ROWS_SAMPLED))
    if rows and not any(re.match(r"[+-]?[.,]?\d", cell) for cell in rows[0].cells):
        units = rows.pop(0)
        columns = {name: _with_unit(column, units) for name, column in sheet.columns.items()}
        sheet = replace(sheet, header_line=units.line, columns=columns)
    if not rows:
        raise InputError("has a header and no rows. Add the values.", str(sheet.path))
    cells = [cell for row in rows for cell in row.cells]
    return replace(sheet, decimal=find_decimal_mark(sheet.grid, cells))


def _with_unit(column: Column, units: Row) -> Column:
    stated = units.cell(column.index).strip("[]() ")
    if stated and (column.is_unit_guessed or not column.unit):
        return replace(column, unit=stated, is_unit_guessed=False)
    return column
