"""Tables found by their headers on the sheets of an Excel workbook, wherever they stand."""

import importlib.util
import io
import itertools
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from fesolve.errors import InputError, NotInstalled
from fesolve.parts.units import Dimension
from fesolve.text import FileKind, excerpt, read_bytes, split_cell

LARGEST_WORKBOOK = 50_000_000  # bytes, unpacked
MOST_ROWS = 20_000
MOST_COLUMNS = 200
_UNIT_ROWS = 2  # how far above or below its header a column's unit may stand


@dataclass(frozen=True)
class Sheet:
    """A sheet's name, and its cells as text, in rows of equal length."""

    name: str
    rows: list[list[str]]

    @property
    def is_in_us_units(self) -> bool:
        """Whether it speaks of inches or pounds anywhere, which is how ROSS tells."""
        words = re.compile(r"\b(inches|lb[mfs]?)\b", re.IGNORECASE)
        return any(words.search(cell) for row in self.rows for cell in row)


@dataclass(frozen=True)
class Column:
    """A column to look for.

    Attributes:
        headers: The names that it may have, in lower case.
        si: Its SI unit, or "" if it holds plain numbers or words.
        us_unit: Its unit on a sheet in US units.
        is_required: Whether a table needs it.
    """

    headers: tuple[str, ...]
    si: str = ""
    us_unit: str = ""
    is_required: bool = True


@dataclass(frozen=True)
class Row:
    """A row of a table, by the keys of its columns.

    Attributes:
        place: Its sheet and its number, for messages.
        cells: The text of each cell that is not empty.
        units: The unit of each column.
        columns: The columns that were looked for.
    """

    place: str
    cells: dict[str, str]
    units: dict[str, str]
    columns: dict[str, Column]

    def number(self, key: str, default: float | None = None) -> float:
        """Read a cell in SI. An empty one gives the `default`, and is refused if there is none."""
        column = self.columns[key]
        place = f"{self.place}, {column.headers[0]}"
        if key not in self.cells:
            if default is None:
                raise InputError("is empty. Give a number, or remove the row.", place)
            return default

        cell = split_cell(self.cells[key])
        if cell is None:
            raise InputError(f"{excerpt(self.cells[key])!r} is not a number. Give one.", place)
        digits, own_unit = cell
        try:
            return _quantity(f"{digits} {own_unit or self.units[key]}", column)
        except ValueError as error:
            raise InputError(str(error), place) from None


def _quantity(text: str, column: Column) -> float:
    return Dimension("a value for this column", column.si, "0.25")(text.replace("lbm", "lb"))


def read_sheets(path: Path, kind: FileKind) -> list[Sheet]:
    """Read every sheet of an xlsx or an xls workbook.

    Raises:
        InputError: If it is damaged or too large, or is an xls file and xlrd is not installed.
    """
    content = read_bytes(path, LARGEST_WORKBOOK + 1)
    if kind is FileKind.XLS and importlib.util.find_spec("xlrd") is None:
        raise NotInstalled(
            "is an old Excel file, which needs `pip install xlrd`. Or save it as xlsx.", str(path)
        )
    try:
        size = len(content) if kind is FileKind.XLS else _unpacked_size(content)
        if size <= LARGEST_WORKBOOK:
            return list(_xls_sheets(content) if kind is FileKind.XLS else _xlsx_sheets(content))
    except Exception as error:  # both libraries let all kinds of error out of a damaged file
        raise InputError(
            f"is {kind.value}, but cannot be read ({type(error).__name__}). Save it again as xlsx.",
            str(path),
        ) from None
    raise InputError(f"is over {LARGEST_WORKBOOK / 1e6:g} MB. Is it the right file?", str(path))


def _unpacked_size(content: bytes) -> int:
    return sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist())


def _xlsx_sheets(content: bytes) -> Iterator[Sheet]:
    import openpyxl

    with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # some programs write them wrongly
            yield _as_sheet(sheet.title, sheet.iter_rows(values_only=True))


def _xls_sheets(content: bytes) -> Iterator[Sheet]:
    import xlrd

    for sheet in xlrd.open_workbook(file_contents=content, logfile=io.StringIO()).sheets():
        yield _as_sheet(sheet.name, map(sheet.row_values, range(sheet.nrows)))


def _as_sheet(name: str, values: Iterator[tuple[object, ...]]) -> Sheet:
    rows = []
    for row in itertools.islice(values, MOST_ROWS):
        rows.append(["" if value is None else str(value).strip() for value in row[:MOST_COLUMNS]])
    width = max(map(len, rows), default=0)
    return Sheet(excerpt(name), [row + [""] * (width - len(row)) for row in rows])


def find_table(sheet: Sheet, columns: dict[str, Column]) -> list[Row]:
    """Read the rows under the first header that has every required column. Empty if there is none."""
    required = {key for key, column in columns.items() if column.is_required}
    for line, cells in enumerate(sheet.rows):
        if required.issubset(_column_indices(cells, columns)):
            return _rows_under(sheet, line, columns)
    return []


def _rows_under(sheet: Sheet, header_line: int, columns: dict[str, Column]) -> list[Row]:
    """Read a table's rows. Rows of units, empty rows and totals are passed over.

    A row of data has numbers in two or more of the required columns. Words in two or more of them
    are the header of another table, at which this one ends.
    """
    indices = _column_indices(sheet.rows[header_line], columns)
    units = {key: _unit_of(sheet, header_line, at, columns[key]) for key, at in indices.items()}
    rows: list[Row] = []
    for line in range(header_line + 1, len(sheet.rows)):
        cells = sheet.rows[line]
        filled = {key: cells[index] for key, index in indices.items() if cells[index]}
        required = [text for key, text in filled.items() if columns[key].is_required]
        numbers = sum(split_cell(text) is not None for text in required)
        words = len(required) - numbers
        if numbers >= 2:
            rows.append(Row(f"sheet {sheet.name}, row {line + 1}", filled, units, columns))
        elif rows and words >= 2:
            break
    return rows


def _split_header(cell: str) -> tuple[str, str]:
    """Split a header such as "Length [mm]" into its name, in lower case, and its unit."""
    match = re.fullmatch(r"(.*?)\s*[\[(](.*)[\])]", cell)
    name, unit = match.groups() if match else (cell, "")
    return "_".join(name.lower().split()), unit.strip()


def _column_indices(cells: list[str], columns: dict[str, Column]) -> dict[str, int]:
    """Find which of the `columns` a row names, and where."""
    names = [_split_header(cell)[0] for cell in cells]
    indices = {}
    for key, column in columns.items():
        found = [names.index(header) for header in column.headers if header in names]
        if found:
            indices[key] = found[0]
    return indices


def _unit_of(sheet: Sheet, header_line: int, index: int, column: Column) -> str:
    """Find a column's unit: in its header, just above or below that, or else the sheet's."""
    if not column.si:
        return ""
    in_header = _split_header(sheet.rows[header_line][index])[1]
    if in_header:
        return in_header

    near = range(max(header_line - _UNIT_ROWS, 0), header_line + _UNIT_ROWS + 1)
    for line in near:
        is_other_row = line != header_line and line < len(sheet.rows)
        unit = sheet.rows[line][index].strip("[]() ") if is_other_row else ""
        if unit and _is_unit(unit, column):
            return unit
    return column.us_unit if sheet.is_in_us_units else column.si


def _is_unit(text: str, column: Column) -> bool:
    try:
        _quantity(f"1 {text}", column)
    except ValueError:
        return False
    return True
