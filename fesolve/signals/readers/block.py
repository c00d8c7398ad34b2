"""The numbers of a text file or a sheet, from its first row of samples to its end."""

import array
import itertools
import logging
import math
from dataclasses import dataclass

import numpy as np

from fesolve import text
from fesolve.arrays import Array
from fesolve.errors import InputError
from fesolve.signals.grid import SPACES, Grid, Row, TextGrid, WorkbookGrid, find_decimal_mark
from fesolve.signals.readers.clock import Stopwatch, is_clock
from fesolve.signals.readers.layout import MISSING, Layout, is_value
from fesolve.signals.readers.source import Samples, Trace, require_size

log = logging.getLogger(__name__)

_ROWS_AT_ONCE = 1_000_000
_LONGEST_FOOTER = 100  # rows


@dataclass(frozen=True)
class Block:
    """The rows of samples in a grid. The `index` of each of its traces is a column's place.

    Attributes:
        grid: The file's cells.
        first_line: The line of the first sample.
        first_column: The first column of values. A row with words there is no sample.
        decimal: The decimal mark.
    """

    grid: Grid
    first_line: int
    first_column: int
    decimal: str

    @classmethod
    def of(cls, layout: Layout) -> "Block":
        """Make the block of a layout, and find its decimal mark."""
        cells = [row.cell(index) for row in layout.first_rows for index in layout.columns]
        decimal = find_decimal_mark(layout.grid, [cell for cell in cells if not is_clock(cell)])
        return cls(layout.grid, layout.first_rows[0].line, layout.columns[0], decimal)

    def read(self, traces: list[Trace]) -> list[Samples]:
        """Read the columns of the `traces`."""
        if isinstance(self.grid, TextGrid):
            require_size(self.grid.path, _estimated_rows(self.grid), len(traces))
            try:
                return self._read_in_bulk(self.grid, traces)
            except InputError:
                raise
            except ValueError:
                pass  # the slow way understands more, and can name the line
        return self._read_by_cell(traces)

    def _read_in_bulk(self, grid: TextGrid, traces: list[Trace]) -> list[Samples]:
        """Read the columns quickly with pandas, which raises a ValueError at any unusual cell."""
        import pandas

        found = [array.array("d") for _ in traces]
        stopwatches = {trace: Stopwatch() for trace in traces if trace.is_clock}
        with grid.open() as file:
            for _ in itertools.islice(file, self.first_line - 1):  # skip the preamble
                pass
            chunks = pandas.read_csv(
                file,
                sep=r"\s+" if grid.delimiter == SPACES else grid.delimiter,
                decimal=self.decimal,
                header=None,
                comment="#",
                usecols=[trace.index for trace in traces],
                dtype={trace.index: object if trace.is_clock else float for trace in traces},
                chunksize=_ROWS_AT_ONCE,
            )
            for count, chunk in enumerate(chunks, start=1):
                if count % 5 == 0:
                    log.info("Read %d million samples", count)
                chunk = chunk.dropna(how="all")
                for values, trace in zip(found, traces):
                    column = chunk[trace.index].to_numpy()
                    if trace.is_clock:
                        column = _seconds(column, stopwatches[trace])
                    values.frombytes(column.tobytes())
                require_size(grid.path, len(found[0]), len(traces))
        return [Samples(np.frombuffer(values)) for values in found]

    def _read_by_cell(self, traces: list[Trace]) -> list[Samples]:
        """Read the columns row by row, and note each one's first bad cell as its fault."""
        parsers = [_ColumnParser(self, trace) for trace in traces]
        # Rows of words are a footer if they end the file, and a fault if samples follow them.
        rows_of_words: list[Row] = []
        for row in self.grid.rows():
            if row.line < self.first_line or row.is_blank:
                continue
            first_cell = row.cell(self.first_column)
            starts_with_word = first_cell.lower() not in MISSING and not is_value(first_cell)
            may_be_footer = starts_with_word or (rows_of_words and not first_cell)
            if may_be_footer and len(rows_of_words) < _LONGEST_FOOTER:
                rows_of_words.append(row)
                continue
            for pending in [*rows_of_words, row]:
                for parser in parsers:
                    parser.add(pending)
            rows_of_words.clear()
            require_size(self.grid.path, len(parsers[0].values), len(traces))
        return [Samples(np.frombuffer(parser.values), fault=parser.fault) for parser in parsers]


class _ColumnParser:
    """Collects the values of one column, and the first cell that is not one."""

    def __init__(self, block: Block, trace: Trace) -> None:
        self.values = array.array("d")
        self.fault: InputError | None = None
        self._block = block
        self._trace = trace
        self._stopwatch = Stopwatch()

    def add(self, row: Row) -> None:
        cell = row.cell(self._trace.index)
        value = math.nan if cell.lower() in MISSING else self._parse(cell)
        if value is None and self.fault is None:
            kind = "time of day" if self._trace.is_clock else "plain number"
            self.fault = InputError(
                f"{text.excerpt(cell, 40)!r} is not a {kind}. Give one, or remove the row.",
                f"{self._block.grid.path}, line {row.line}, {self._trace.column.written}",
            )
        self.values.append(math.nan if value is None else value)

    def _parse(self, cell: str) -> float | None:
        """Return a cell's value, or None if it is no number in the column's unit."""
        if self._trace.is_clock:
            return self._stopwatch.read(cell)
        digits, unit = text.split_cell(cell) or ("", "")
        is_workbook = isinstance(self._block.grid, WorkbookGrid)
        value = text.to_float(digits, self._block.decimal, may_mix=is_workbook)
        if math.isnan(value) or unit not in ("", self._trace.unit, self._trace.column.unit):
            return None
        return value


def _seconds(cells: Array, stopwatch: Stopwatch) -> Array:
    """Read times of day. A cell that is none raises a ValueError, as one that is no number does."""
    seconds = [stopwatch.read(str(cell).strip()) for cell in cells]
    if None in seconds:
        raise ValueError("not a time of day")
    return np.array(seconds, dtype=float)


def _estimated_rows(grid: TextGrid) -> float:
    """Estimate a file's rows from its start, so that too long a file is refused at once."""
    start = text.read_bytes(grid.path)
    rows = max(start.count(b"\n"), start.count(b"\r"))
    return rows * grid.path.stat().st_size / len(start)
