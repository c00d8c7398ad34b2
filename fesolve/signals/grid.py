"""The cells of a text file or of a workbook's sheet, row by row."""

import csv
import io
import itertools
import re
import zipfile
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TextIO

from fesolve import text
from fesolve.errors import InputError

LARGEST_WORKBOOK = 200_000_000  # bytes, unpacked
LONGEST_PREAMBLE = 300  # rows above the header
LONGEST_LINE = 50_000  # characters
MOST_SHEETS = 20
WORKBOOKS = (text.FileKind.XLSX, text.FileKind.XLS)
SPACES = " "  # as a delimiter, it stands for any run of white space
_DELIMITERS = (",", ";", "\t", "|", SPACES)
_MOST_LINES_IN_CELL = 10
_MOST_ROWS_IN_SHEET = 1_048_576  # Excel's own limit
_COMMENT = re.compile(r"#(?!N/A|NV|[A-Z/0]+[!?]|#+$)")  # but not a spreadsheet's error
# Between spaces, quoted text is one cell, and a unit in brackets stays with the name before it.
_SPACED_CELL = re.compile(r'"([^"]*)"|([^\s\[(]+\s+[\[(][^\])]{0,40}[\])]|\S+)')


@dataclass(frozen=True)
class Row:
    """The `cells` of one `line`, which is counted from 1."""

    line: int
    cells: list[str]

    def cell(self, index: int) -> str:
        """Return a cell, which is empty beyond the row's end."""
        return self.cells[index] if index < len(self.cells) else ""

    @property
    def is_blank(self) -> bool:
        """Whether the row is empty, or a comment that starts with #."""
        return not any(self.cells) or bool(_COMMENT.match(self.cells[0]))


@dataclass(frozen=True)
class TextGrid:
    """A text file, cut into cells at one `delimiter`."""

    path: Path
    encoding: str
    delimiter: str

    def open(self) -> TextIO:
        """Open the file as text."""
        return self.path.open(encoding=self.encoding, errors="replace")

    def rows(self) -> Iterator[Row]:
        """Yield every row."""
        with self.open() as file:
            lines = bounded_lines(file, self.path)
            if self.delimiter == SPACES:
                for number, line in enumerate(lines, start=1):
                    cells = [quoted or bare for quoted, bare in _SPACED_CELL.findall(line)]
                    yield Row(number, cells)
                return
            for number, line in self._joined(lines):
                yield self.row(number, line)

    def row(self, number: int, line: str) -> Row:
        """Cut one line into its cells."""
        return Row(number, [cell.strip() for cell in self._split(line)])

    def _joined(self, lines: Iterator[str]) -> Iterator[tuple[int, str]]:
        """Join the lines of a quoted cell. A stray quote, which is not closed soon, joins none."""
        opens_cell = re.compile(rf'(^|{re.escape(self.delimiter)}) *"[^"]*$')
        numbered = enumerate(lines, start=1)
        ahead: deque[tuple[int, str]] = deque()
        while True:
            number, line = ahead.popleft() if ahead else next(numbered, (0, ""))
            if not number:
                return
            if line.count('"') % 2 and opens_cell.search(line.replace('""', "")):
                ahead.extend(itertools.islice(numbered, _MOST_LINES_IN_CELL - len(ahead)))
                closing = [k for k, (_, later) in enumerate(ahead) if later.count('"') % 2]
                for _ in range(closing[0] + 1 if closing else 0):
                    line += ahead.popleft()[1]
            yield number, line[:LONGEST_LINE]

    def _split(self, line: str) -> list[str]:
        if '"' not in line:
            return line.split(self.delimiter)
        one_line = line.rstrip("\n").replace("\n", " ")
        return next(csv.reader([one_line], delimiter=self.delimiter, skipinitialspace=True))


@dataclass(frozen=True)
class WorkbookGrid:
    """The sheet `name` of a workbook, which is an xlsx file or, if it `is_old`, an xls file."""

    path: Path
    name: str
    is_old: bool = False

    def rows(self) -> Iterator[Row]:
        """Yield every row, with each value as text."""
        try:
            values = self._old_values() if self.is_old else self._values()
            for number, row in enumerate(values, start=1):
                yield Row(number, ["" if cell is None else str(cell).strip() for cell in row])
        except Exception as error:  # a damaged workbook raises errors of many kinds
            raise _damaged_workbook(self.path) from error

    def _values(self) -> Iterator[Any]:
        with self.path.open("rb") as file:
            sheet = _load_workbook(file)[self.name]
            sheet.reset_dimensions()  # some programs write them wrongly
            yield from itertools.islice(sheet.iter_rows(values_only=True), _MOST_ROWS_IN_SHEET)

    def _old_values(self) -> Iterator[Any]:
        import xlrd

        book = _load_old_workbook(self.path)
        for row in book.sheet_by_name(self.name).get_rows():
            values = []
            for cell in row:
                if cell.ctype == xlrd.XL_CELL_DATE:
                    values.append(xlrd.xldate_as_datetime(cell.value, book.datemode))
                elif cell.ctype == xlrd.XL_CELL_ERROR:  # its value is a code, and no sample
                    values.append(xlrd.error_text_from_code[cell.value])
                else:
                    values.append(cell.value)
            yield values


Grid = TextGrid | WorkbookGrid


def grids_of(path: Path) -> list[Grid]:
    """Return the ways to read a file as a table: by each delimiter, or each sheet of a workbook.

    Raises:
        InputError: If the file is neither text nor a workbook, or is too large a workbook.
    """
    start = text.read_bytes(path)
    kind = text.file_kind(start)
    if kind is text.FileKind.TEXT:
        return [TextGrid(path, text.encoding_of(start), delimiter) for delimiter in _DELIMITERS]
    if kind not in WORKBOOKS:
        raise text.wrong_kind(path, kind, "Save the table as CSV or xlsx.")
    is_old = kind is text.FileKind.XLS
    names = _old_sheet_names(path) if is_old else _sheet_names(path)
    return [WorkbookGrid(path, name, is_old) for name in names[:MOST_SHEETS]]


def bounded_lines(file: TextIO, path: Path) -> Iterator[str]:
    """Yield a file's lines, and refuse one that is too long to be a row of a table."""
    while True:
        line = file.readline(LONGEST_LINE + 1)
        if not line:
            return
        if len(line) > LONGEST_LINE:
            raise InputError(
                f"has a line of over {LONGEST_LINE} characters. Give each sample a row, and each "
                "signal a column.",
                str(path),
            )
        yield line.replace("\0", "")  # some loggers pad their text with zeros


def find_decimal_mark(grid: Grid, cells: list[str]) -> str:
    """Return "." or ",", as a sample of the grid's `cells` has it."""
    is_workbook = isinstance(grid, WorkbookGrid)
    has_semicolons = isinstance(grid, TextGrid) and grid.delimiter == ";"
    try:
        return text.decimal_mark(cells, comma_is_likely=has_semicolons, may_mix=is_workbook)
    except ValueError as error:
        raise InputError(str(error), str(grid.path)) from None


def too_many_cells(grid: Grid, row: Row) -> InputError:
    """Make the error for a row that is wider than its header."""
    problem = "has more cells than the header has columns."
    if isinstance(grid, TextGrid) and grid.delimiter == ",":
        problem += " With decimal commas, separate by semicolons."
    return InputError(problem, f"{grid.path}, line {row.line}")


def _sheet_names(path: Path) -> list[str]:
    try:
        with path.open("rb") as file:
            unpacked = sum(part.file_size for part in zipfile.ZipFile(file).infolist())
            if unpacked <= LARGEST_WORKBOOK:
                return [sheet.title for sheet in _load_workbook(file).worksheets]
    except Exception as error:  # a damaged workbook raises errors of many kinds
        raise _damaged_workbook(path) from error
    raise InputError(f"unpacks to over {LARGEST_WORKBOOK / 1e6:g} MB. Save it as CSV.", str(path))


def _load_workbook(file: Any) -> Any:
    import openpyxl

    return openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)


def _old_sheet_names(path: Path) -> list[str]:
    if path.stat().st_size > LARGEST_WORKBOOK:
        raise InputError(f"is over {LARGEST_WORKBOOK / 1e6:g} MB. Save it as CSV.", str(path))
    try:
        return _load_old_workbook(path).sheet_names()
    except Exception as error:  # a Word file, for one, starts as an old workbook does
        raise text.wrong_kind(
            path, text.FileKind.XLS, "It holds no readable workbook. Save it as CSV or xlsx."
        ) from error


def _load_old_workbook(path: Path) -> Any:
    import xlrd

    content = text.read_bytes(path, path.stat().st_size)
    quiet = io.StringIO()
    return xlrd.open_workbook(
        file_contents=content, logfile=quiet, on_demand=True, ragged_rows=True
    )


def _damaged_workbook(path: Path) -> InputError:
    return InputError("is a damaged workbook. Save it again, as CSV or xlsx.", str(path))
