"""Where the samples stand in a text file or a sheet: the delimiter, the first row, the columns.

The samples are found first, as the rows of numbers that fill the file. Whatever stands above
them is the preamble, in which a reader then looks for names, units and a sampling rate.
"""

import itertools
import re
from dataclasses import dataclass

from fesolve import text
from fesolve.signals.grid import LONGEST_PREAMBLE, Grid, Row, TextGrid
from fesolve.signals.quantities import is_unit
from fesolve.signals.readers.clock import is_clock

MISSING = ("", "nan", "na", "n/a", "#n/a", "#nv", "null", "none", "-", "inf", "-inf", "∞")
_TYPICAL_ROWS = 30  # the last so many of the first rows are surely samples
_RUN = 5  # rows of numbers in a row, which a preamble does not have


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

    @property
    def first_rows(self) -> list[Row]:
        """The first rows of samples."""
        return [row for row in self.head[self.start :] if not row.is_blank]


def is_number(cell: str) -> bool:
    """Tell whether a cell is a number, perhaps with a unit, and no date such as 1.2.2024."""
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
    layouts = [layout for layout in map(find_layout, grids) if layout]
    return max(layouts, key=_merit, default=None)


def _merit(layout: Layout) -> tuple[bool, int, int]:
    """Rank a layout. A cell that still holds a tab or a semicolon was cut at the wrong places."""
    cells = [cell for row in layout.first_rows[-_TYPICAL_ROWS:] for cell in row.cells if cell]
    left_uncut = sum(bool(re.search(r"[\d\"]\s*[;\t|]", cell)) for cell in cells)
    is_clean = left_uncut < len(layout.first_rows[-_TYPICAL_ROWS:]) / 2
    words = sum(not is_value(cell) for cell in cells)
    return is_clean, len(layout.columns), -words


def find_layout(grid: Grid) -> Layout | None:
    """Find the samples in one grid. None if it has no rows of numbers."""
    first = itertools.islice(grid.rows(), 3 * LONGEST_PREAMBLE)
    head = [row for row in first if any(row.cells)][: LONGEST_PREAMBLE + _TYPICAL_ROWS]
    if isinstance(grid, TextGrid) and grid.delimiter in ";\t|":
        has_delimiter = any(len(row.cells) > 1 for row in head)
        if not has_delimiter and grid.delimiter != "\t":  # one of them stands for a lone column
            return None
    typical = [row for row in head if not row.is_blank][-_TYPICAL_ROWS:]
    columns = _value_columns(typical)
    if not columns:
        return None
    has_labels = sum(_is_word(row.cell(0)) for row in typical) > len(typical) / 2
    is_sample = [_is_sample_row(row, columns, has_labels) for row in head]
    for start in range(len(head)):
        following = [own for own, row in zip(is_sample[start:], head[start:]) if not row.is_blank]
        is_whole = len(head[start].cells) > columns[-1]
        if is_sample[start] and is_whole and all(following[:_RUN]):
            samples = [row for row in head[start:] if not row.is_blank]
            return Layout(grid, head, start, sorted({*columns, *_value_columns(samples, 0.5)}))
    return None


def _value_columns(rows: list[Row], least_filled: float = 0.0) -> list[int]:
    """Return the columns in which most of the filled cells are values."""
    columns = []
    for index in range(max((len(row.cells) for row in rows), default=0)):
        cells = [row.cell(index) for row in rows]
        filled = [cell for cell in cells if cell.lower() not in MISSING]
        is_filled = len(filled) > least_filled * len(rows)
        if is_filled and sum(map(is_value, filled)) > len(filled) / 2:
            columns.append(index)
    return columns


def _is_word(cell: str) -> bool:
    return cell.lower() not in MISSING and not is_value(cell)


def _is_sample_row(row: Row, columns: list[int], has_labels: bool) -> bool:
    """Tell whether a row has values in the `columns`, and is no setting such as "Points:,1000"."""
    if row.is_blank or (_is_word(row.cell(0)) and not has_labels):
        return False
    cells = [row.cell(index) for index in columns]
    return any(map(is_value, cells)) and not any(map(_is_word, cells))
