"""The segments of a LabVIEW measurement file, as rows of tags and columns of numbers.

As NI's "Specification for the LabVIEW Measurement File" has it, a file header is followed by
segments. A segment has a header of tagged rows with a column for each channel, a row of names,
and rows of samples. The times stand in no column, in the first, or before each channel.
"""

import array
import itertools
import math
import re
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from fesolve import text
from fesolve.errors import InputError
from fesolve.signals.grid import Row, TextGrid, bounded_lines
from fesolve.signals.readers.source import (
    damaged,
    require_few_channels,
    require_size,
)

MOST_SEGMENTS = 100_000
_LINES_AT_ONCE = 10_000
_TIME_NAME = "x_value"
_TAGS = (
    *("notes", "test_name", "test_series", "test_numbers", "uut_name", "uut_m/n", "uut_s/n"),
    *("channels", "samples", "date", "time", "y_unit_label", "y_dimension"),
    *("x_unit_label", "x_dimension", "x0", "delta_x"),
)


@dataclass(eq=False)
class Segment:
    """The header's rows by their tags, the row of `names`, and the numbers in each column."""

    tags: dict[str, Row]
    names: list[str]
    columns: list[array.array] = field(default_factory=list)
    faults: dict[int, InputError] = field(default_factory=dict)

    def tag(self, tag: str, column: int) -> str:
        """Return what a tag says of the channel in that `column`, or nothing."""
        return self.tags[tag].cell(column) if tag in self.tags else ""

    def number(self, tag: str, column: int) -> float:
        """Return a tag's number for one channel, which stands above its samples or their times."""
        own_time = self.time_column(column)
        cell = self.tag(tag, column) or (self.tag(tag, own_time) if own_time else "")
        return _to_float(cell)

    def time_column(self, column: int) -> int:
        """Return the column of a channel's times."""
        return column - 1 if self.names[column - 1].lower() == _TIME_NAME else 0

    @property
    def signals(self) -> list[int]:
        """The columns of the channels."""
        return [k for k, name in enumerate(self.names) if name.lower() != _TIME_NAME]


def read_segments(path: Path) -> list[Segment]:
    """Read all of a file's segments.

    Raises:
        InputError: If it has none, or passes a limit of size.
    """
    return _Parser(path).parse()


def _to_float(cell: str) -> float:
    """Read a cell's number, or else NaN. LabVIEW sets off no thousands, so a comma is a decimal mark."""
    return text.to_float(cell, decimal="," if "," in cell else ".")


class _Parser:
    """Reads a whole file into segments."""

    def __init__(self, path: Path) -> None:
        start = text.read_bytes(path)
        encoding = text.encoding_of(start)
        # The separator is whatever follows the tag of the file's second row.
        separator = re.search(r"(?i)_Version\"?([\t,;])", text.decode(start[:2000]))
        self._grid = TextGrid(path, encoding, separator[1] if separator else "\t")
        self._starts_of_samples = (*"0123456789+-", self._grid.delimiter)
        self._path = path
        self._segments: list[Segment] = []
        self._tags: dict[str, Row] = {}  # of a segment whose samples have not begun
        self._is_in_file_header = True
        self._is_in_special_block = False
        self._value_count = 0

    def parse(self) -> list[Segment]:
        """Read the file in batches of lines, each all samples or all header."""
        with self._grid.open() as file:
            lines = enumerate(bounded_lines(file, self._path), start=1)
            for are_samples, run in itertools.groupby(lines, key=self._looks_like_samples):
                while batch := list(itertools.islice(run, _LINES_AT_ONCE)):
                    if are_samples and self._add_in_bulk([line for _, line in batch]):
                        continue
                    for number, line in batch:
                        self._take(self._grid.row(number, line))
        if not self._segments:
            raise damaged(self._path, "LVM", "no samples follow its header")
        return self._segments

    def _looks_like_samples(self, numbered_line: tuple[int, str]) -> bool:
        """Tell whether a line starts with a time, or with the separator, as one without times does."""
        _, line = numbered_line
        return line.startswith(self._starts_of_samples)

    def _take(self, row: Row) -> None:
        """Act on one row: a marker, a tag of a header, a row of names, or samples."""
        tag = row.cell(0).lower()
        if tag in ("***start_special***", "***end_special***"):
            self._is_in_special_block = "start" in tag
        elif self._is_in_special_block or row.is_blank:
            return
        elif tag == "***end_of_header***":
            self._is_in_file_header = False
        elif tag == _TIME_NAME:
            self._start_segment(row)
        elif tag in _TAGS and not self._is_in_file_header:
            self._tags[tag] = row
        elif self._segments and not self._tags:
            self._add_samples(self._segments[-1], row)
        elif not self._is_in_file_header and not math.isnan(_to_float(row.cell(1))):
            self._start_unnamed(row)

    def _start_segment(self, row: Row) -> None:
        """Start a segment at its row of names. One without a header keeps that of the one before."""
        names = list(row.cells)
        while names[-1].lower() in ("", "comment"):
            names.pop()
        require_few_channels(self._path, len(names) // 2)
        if len(self._segments) >= MOST_SEGMENTS:
            raise InputError(f"has over {MOST_SEGMENTS} segments. Split it.", str(self._path))
        tags = self._tags or (self._segments[-1].tags if self._segments else {})
        self._segments.append(Segment(tags, names, [array.array("d") for _ in names]))
        self._tags = {}

    def _start_unnamed(self, row: Row) -> None:
        """Start a segment whose samples follow its header without a row of names."""
        is_sample = not row.cell(0) or not math.isnan(_to_float(row.cell(0)))
        if is_sample:  # otherwise it is a tag that is not known
            unnamed = [_TIME_NAME, *(f"column {k + 1}" for k in range(1, len(row.cells)))]
            names = self._segments[-1].names if self._segments else unnamed
            self._start_segment(Row(row.line, names))
            self._add_samples(self._segments[-1], row)

    def _add_in_bulk(self, lines: list[str]) -> bool:
        """Add many rows of samples quickly, if all their cells are plain numbers. Return whether so."""
        if not self._segments or self._tags or self._is_in_special_block:
            return False
        segment = self._segments[-1]
        separator = self._grid.delimiter
        lines = [line for line in lines if line.strip()]
        if separator != ",":  # `loadtxt` knows only decimal points
            lines = [line.replace(",", ".") for line in lines]
        has_no_times = all(line.startswith(separator) for line in lines)
        columns = range(1 if has_no_times else 0, len(segment.columns))
        if not lines or not columns:
            return False
        try:
            block = np.loadtxt(lines, delimiter=separator, usecols=columns, ndmin=2, comments=None)
        except ValueError:
            return False
        self._count(len(block), segment)
        if has_no_times:
            block = np.column_stack([np.full(len(block), np.nan), block])
        for values, more in zip(segment.columns, block.T):
            values.frombytes(more.tobytes())
        return True

    def _add_samples(self, segment: Segment, row: Row) -> None:
        """Add one row of samples cell by cell, and note each column's first bad cell as its fault."""
        if not any(row.cells[1 : len(segment.names)]):
            return
        self._count(1, segment)
        for column, values in enumerate(segment.columns):
            cell = row.cell(column)
            value = _to_float(cell)
            is_word = math.isnan(value) and cell.lower() not in ("", "nan")
            if is_word and column not in segment.faults:
                segment.faults[column] = InputError(
                    f"{text.excerpt(cell, 40)!r} is not a plain number. Give one, or remove the row.",
                    f"{self._path}, line {row.line}, {text.excerpt(segment.names[column])}",
                )
            values.append(value)

    def _count(self, rows: int, segment: Segment) -> None:
        """Count so many more `rows` of a segment, and refuse the file once it is too large."""
        width = len(segment.columns)
        self._value_count += rows * width
        require_size(self._path, self._value_count / width, width)
