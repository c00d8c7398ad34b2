"""Where the samples stand in a text file or a sheet: the delimiter, the first row, the columns.

The samples are found first, as the rows of numbers that fill the file. Whatever stands above
them is the preamble, in which a reader then looks for names, units and a sampling rate.
"""

import itertools
import re
from dataclasses import dataclass
from functools import cached_property

from fesolve import text
from fesolve.signals.grid import LONGEST_PREAMBLE, Grid, Row, TextGrid
from fesolve.signals.quantities import is_unit
from fesolve.signals.readers.clock import is_clock

MISSING = ("", "nan", "na", "n/a", "#n/a", "#nv", "null", "none", "-", "inf", "-inf", "∞")
_PLAIN_NUMBER = re.compile(r"[+-]?\d+([.,]\d*)?([eE][+-]?\d+)?")
_WITH_DECIMAL_COMMA = re.compile(r"[+-]?\d+(,\d+([eE][+-]?\d+)?)?")
_TYPICAL_ROWS = 30  # the last so many of the first rows are surely samples
_RUN = 5  # so many rows of numbers together are samples, since no preamble has as many


@dataclass(frozen=True)
class Layout:
    """The start of a grid that holds samples.

    Attributes:
        grid: The file's cells.
        head: Its first rows that are not empty.
        start: The place in `head` of the first row of samples.
        columns: The places of the columns that hold numbers or times of day.
    """

    grid: Grid
    head: list[Row]
    start: int
    columns: list[int]

    @property
    def preamble(self) -> list[Row]:
        """The rows above the samples."""
        return self.head[: self.start]

    @cached_property
    def first_rows(self) -> list[Row]:
        """The first rows of samples."""
        return [row for row in self.head[self.start :] if not row.is_blank]


def is_number(cell: str) -> bool:
    """Tell whether a cell is a number, perhaps with a unit, and no date such as 1.2.2024."""
    if _PLAIN_NUMBER.fullmatch(cell):  # as nearly all are
        return True
    digits, unit = text.split_cell(cell) or ("", "")
    if not digits or (unit and not is_unit(unit)):
        return False
    is_date = re.fullmatch(r"\d+\.\d\d?\.\d+", digits)
    is_several = digits.count(",") > 1 and not re.search(r"^[+-]?\d{1,3}(,\d{3})+(\.|$)", digits)
    return not (is_date or is_several)


def is_value(cell: str) -> bool:
    """Tell whether a cell can be a sample or its time."""
    return is_number(cell) or is_clock(cell)


def best_layout(grids: list[Grid]) -> Layout | None:
    """Return the layout under the delimiter that makes the most columns of numbers."""
    heads = {grid: _head(grid) for grid in grids}
    plausible = [grid for grid in grids if _is_plausible(grid, heads[grid])]
    plausible.sort(key=lambda grid: _merit(_typical(heads[grid])), reverse=True)
    layouts = (_layout(grid, heads[grid]) for grid in plausible)
    return next(filter(None, layouts), None)


def find_layout(grid: Grid) -> Layout | None:
    """Find the samples in one grid. None if it has no rows of numbers."""
    return _layout(grid, _head(grid))


def _head(grid: Grid) -> list[Row]:
    """Return the first rows that are not empty: enough for any preamble and some samples."""
    first = itertools.islice(grid.rows(), 3 * LONGEST_PREAMBLE)  # some may be empty
    filled = (row for row in first if any(row.cells))
    return list(itertools.islice(filled, LONGEST_PREAMBLE + _TYPICAL_ROWS))


def _typical(head: list[Row]) -> list[Row]:
    """Return the last rows of a `head`, which lie below any preamble."""
    return [row for row in head if not row.is_blank][-_TYPICAL_ROWS:]


def _is_plausible(grid: Grid, head: list[Row]) -> bool:
    """Tell whether a delimiter occurs at all, and cuts no lone column such as 0,0125 in two."""
    assert isinstance(grid, TextGrid)
    if grid.delimiter == "\t":
        return True  # one delimiter must stand for a lone column
    if all(len(row.cells) == 1 for row in head):
        return False
    if grid.delimiter != ",":
        return True
    lines = [",".join(row.cells) for row in _typical(head)]
    are_single_numbers = all(_WITH_DECIMAL_COMMA.fullmatch(line) for line in lines)
    # A whole number neither starts with 0 nor is -0.
    return not (are_single_numbers and any(re.search(r",0\d|^-0,", line) for line in lines))


def _merit(rows: list[Row]) -> tuple[bool, int, int]:
    """Rank a way to cut rows into cells. The greater tuple is the better.

    First, few cells may still hold a delimiter. Then more columns of values win, then fewer words.
    """
    cells = [cell for row in rows for cell in row.cells if cell]
    uncut_count = sum(bool(re.search(r"[\d\"]\s*[;\t|]", cell)) for cell in cells)
    is_fully_cut = uncut_count < len(rows) / 2
    word_count = sum(not is_value(cell) for cell in cells)
    return is_fully_cut, len(_value_columns(rows)), -word_count


def _layout(grid: Grid, head: list[Row]) -> Layout | None:
    """Find the columns of values from the typical rows, and then the first run of such rows."""
    typical = _typical(head)
    columns = _value_columns([row for row in typical if not _is_total(row)])
    if not columns:
        return None
    has_labels = sum(_is_word(row.cell(0)) for row in typical) > len(typical) / 2
    places = [place for place, row in enumerate(head) if not row.is_blank]
    for k, start in enumerate(places):
        run = [head[place] for place in places[k : k + _RUN]]
        is_whole = len(run[0].cells) > columns[-1]
        if is_whole and all(_is_sample_row(row, columns, has_labels) for row in run):
            # A channel may have a gap just where the typical rows are.
            first_columns = _value_columns(head[start : start + _TYPICAL_ROWS], least_filled=0.5)
            return Layout(grid, head, start, sorted({*columns, *first_columns}))
    return None


def _value_columns(rows: list[Row], least_filled: float = 0.0) -> list[int]:
    """Return the columns that are filled in over `least_filled` of the rows, and mostly with values."""
    columns = []
    for index in range(max((len(row.cells) for row in rows), default=0)):
        cells = [row.cell(index) for row in rows]
        filled = [cell for cell in cells if cell.lower() not in MISSING]
        is_filled = len(filled) > least_filled * len(rows)
        if is_filled and sum(map(is_value, filled)) > len(filled) / 2:
            columns.append(index)
    return columns


def _is_total(row: Row) -> bool:
    """Tell whether a row is a footer, which may have sums in columns that hold no samples."""
    return row.cell(0).lower().rstrip(":") in ("total", "totals", "sum")


def _is_word(cell: str) -> bool:
    return cell.lower() not in MISSING and not is_value(cell)


def _is_sample_row(row: Row, columns: list[int], has_labels: bool) -> bool:
    """Tell whether a row has values in the `columns`, and is no setting such as "Points:,1000"."""
    if _is_word(row.cell(0)) and not has_labels:
        return False
    cells = [row.cell(index) for index in columns]
    return any(map(is_value, cells)) and not any(map(_is_word, cells))
