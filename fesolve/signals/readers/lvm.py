"""LabVIEW's text measurement files (.lvm).

As NI's "Specification for the LabVIEW Measurement File" has it, a file header is followed by
segments. A segment has a header of tagged rows with a column for each channel, a row of names,
and rows of samples. The times stand in no column, in the first, or before each channel.
"""

import array
import math
import re
from collections import defaultdict
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from fesolve import text
from fesolve.arrays import Array
from fesolve.errors import InputError
from fesolve.signals.grid import Row, TextGrid
from fesolve.signals.quantities import seconds_in
from fesolve.signals.readers.clock import Stopwatch
from fesolve.signals.readers.source import (
    Samples,
    Source,
    Trace,
    damaged,
    require_few_channels,
    require_size,
)

MOST_SEGMENTS = 100_000
_TIME_NAME = "x_value"
_TAGS = (
    *("notes", "test_name", "test_series", "test_numbers", "uut_name", "uut_m/n", "uut_s/n"),
    *("channels", "samples", "date", "time", "y_unit_label", "y_dimension"),
    *("x_unit_label", "x_dimension", "x0", "delta_x"),
)
_CONTIGUOUS = 1.5  # steps; a segment that starts within so many of its due time has no gap
_NOTABLE_ROUNDING = 1e-4  # of the time step


@dataclass(eq=False)
class _Segment:
    """The header's rows by their tags, the row of `names`, and the numbers in each column."""

    tags: dict[str, Row]
    names: list[str]
    columns: list[array.array] = field(default_factory=list)
    faults: dict[int, InputError] = field(default_factory=dict)

    def tag(self, tag: str, column: int) -> str:
        return self.tags[tag].cell(column) if tag in self.tags else ""

    def number(self, tag: str, column: int) -> float:
        """Return a tag's number for one channel, which stands above its samples or their times."""
        own_time = self.time_column(column)
        cell = self.tag(tag, column) or (self.tag(tag, own_time) if own_time else "")
        return _to_float(cell)

    def time_column(self, column: int) -> int:
        return column - 1 if self.names[column - 1].lower() == _TIME_NAME else 0

    @property
    def signals(self) -> list[int]:
        """The columns of the channels."""
        no_signals = (_TIME_NAME, "comment")
        return [k for k, name in enumerate(self.names) if k and name.lower() not in no_signals]


def is_lvm(start: bytes) -> bool:
    """Tell from a file's first bytes whether LabVIEW wrote it as a measurement file."""
    first_line = start[:200].decode(text.encoding_of(start), errors="replace")
    return first_line.lstrip('" \r\n').lower().startswith("labview measurement")


def open_lvm(path: Path) -> Source:
    """Open an LVM file. Segments with the same channels are joined; others become groups."""
    segments = _Parser(path).parse()
    runs = defaultdict(list)
    for segment in segments:
        units = [segment.tag("y_unit_label", column) for column in segment.signals]
        runs[(*segment.names, *units)].append(segment)

    traces: list[Trace] = []
    places = []
    for number, run in enumerate(runs.values(), start=1):
        first = run[0]
        for column in first.signals:
            is_over_time = first.tag("x_dimension", column).lower() in ("", "time")
            length = sum(len(segment.columns[column]) for segment in run)
            if is_over_time and any(np.isfinite(own.columns[column]).any() for own in run):
                trace = Trace(
                    index=len(traces),
                    written=first.names[column] or f"column {column + 1}",
                    unit=first.tag("y_unit_label", column),
                    group=f"run {number}" if len(runs) > 1 else "",
                    length=length,
                )
                traces.append(trace)
                places.append((run, column))
        require_few_channels(path, len(traces))
    warnings: list[str] = []

    def read(wanted: list[Trace]) -> list[Samples]:
        found: list[Samples] = []
        for trace in wanted:
            run, column = places[trace.index]
            samples = _joined(run, column, path, warnings)
            # Channels with equal times share one array, by which they are known to share rows.
            for other in found:
                if other.time is not None and _is_equal(other.time, samples.time):
                    samples = replace(samples, time=other.time)
                    break
            found.append(samples)
        return found

    return Source(path, "LabVIEW LVM", traces, read, warnings)


def _is_equal(time: Array, other: Array | None) -> bool:
    return other is not None and np.array_equal(time, other)


def _to_float(cell: str) -> float:
    """LabVIEW sets off no thousands, so a comma in a number is a decimal one."""
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        return math.nan


class _Parser:
    """Reads a whole file into segments."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._segments: list[_Segment] = []
        self._tags: dict[str, Row] = {}
        self._value_count = 0

    def parse(self) -> list[_Segment]:
        start = text.read_bytes(self._path)
        encoding = text.encoding_of(start)
        # The separator is whatever follows the tag of the file's second row.
        separator = re.search(r"(?i)_Version\"?([\t,;])", start[:2000].decode(encoding, "replace"))
        grid = TextGrid(self._path, encoding, separator[1] if separator else "\t")
        is_in_file_header = True
        is_in_special_block = False
        for row in grid.rows():
            tag = row.cell(0).lower()
            if tag in ("***start_special***", "***end_special***"):
                is_in_special_block = "start" in tag
            elif is_in_special_block or row.is_blank:
                continue
            elif tag == "***end_of_header***":
                is_in_file_header = False
            elif tag == _TIME_NAME:
                self._start_segment(row)
            elif tag in _TAGS and not is_in_file_header:
                self._tags[tag] = row
            elif self._segments and not self._tags:
                self._add_samples(self._segments[-1], row)
            elif not is_in_file_header and not math.isnan(_to_float(row.cell(1))):
                self._start_unnamed(row)
        if not self._segments:
            raise damaged(self._path, "LVM", "no samples follow its header")
        return self._segments

    def _start_segment(self, row: Row) -> None:
        names = list(row.cells)
        while not names[-1]:
            names.pop()
        require_few_channels(self._path, len(names) // 2)
        if len(self._segments) >= MOST_SEGMENTS:
            raise InputError(f"has over {MOST_SEGMENTS} segments. Split it.", str(self._path))
        tags = self._tags or (self._segments[-1].tags if self._segments else {})
        self._segments.append(_Segment(tags, names, [array.array("d") for _ in names]))
        self._tags = {}

    def _start_unnamed(self, row: Row) -> None:
        """Start a segment whose samples follow its header without a row of names."""
        is_sample = not row.cell(0) or not math.isnan(_to_float(row.cell(0)))
        if is_sample:  # otherwise it is a tag that is not known
            unnamed = [_TIME_NAME, *(f"column {k + 1}" for k in range(1, len(row.cells)))]
            self._start_segment(
                Row(row.line, self._segments[-1].names if self._segments else unnamed)
            )
            self._add_samples(self._segments[-1], row)

    def _add_samples(self, segment: _Segment, row: Row) -> None:
        if not any(row.cells[k] for k in range(1, min(len(row.cells), len(segment.names)))):
            return
        for column, values in enumerate(segment.columns):
            cell = row.cell(column)
            value = _to_float(cell) if cell else math.nan
            if (
                math.isnan(value)
                and cell
                and cell.lower() != "nan"
                and column not in segment.faults
            ):
                segment.faults[column] = InputError(
                    f"{text.excerpt(cell, 40)!r} is not a plain number. Give one, or remove the row.",
                    f"{self._path}, line {row.line}, {text.excerpt(segment.names[column])}",
                )
            values.append(value)
        self._value_count += len(segment.columns)
        require_size(self._path, self._value_count / len(segment.columns), len(segment.columns))


def _joined(run: list[_Segment], column: int, path: Path, warnings: list[str]) -> Samples:
    """Join one channel's segments, each at its own time."""
    stopwatch = Stopwatch()
    times: list[Array] = []
    values = []
    for segment in run:
        fault = segment.faults.get(column) or segment.faults.get(segment.time_column(column))
        if fault:
            return Samples(np.empty(0), fault=fault)
        own = np.array(segment.columns[column])
        filled = np.flatnonzero(np.isfinite(own))
        if len(filled) == 0:
            continue
        own = own[: filled[-1] + 1]  # a short channel leaves its last cells empty
        step = _step(segment, column, path, warnings)
        time = _own_times(segment, column, step)[: len(own)]
        if not np.isfinite(time).any():
            return Samples(np.concatenate([np.array(each.columns[column]) for each in run]))
        stamp = stopwatch.read(_stamp(segment, column))
        if times:
            time = _placed_after(times, time, stamp, step)
        times.append(time)
        values.append(own)
    return Samples(np.concatenate(values), np.concatenate(times))


def _stamp(segment: _Segment, column: int) -> str:
    return f"{segment.tag('date', column)} {segment.tag('time', column)}".strip()


def _own_times(segment: _Segment, column: int, step: float) -> Array:
    """Return a channel's times in one segment, in s."""
    to_seconds = seconds_in(segment.tag("x_unit_label", column)) or 1.0
    leader = segment.signals[0]
    time_column = segment.time_column(column)
    written = np.array(segment.columns[time_column])
    start = np.nan_to_num(segment.number("x0", column))
    leading_start = np.nan_to_num(segment.number("x0", leader))

    # A lone column of times is that of the first channel. Another may start later or run slower.
    delay = 0.0
    if start == leading_start:
        stopwatch = Stopwatch()
        first = stopwatch.read(_stamp(segment, leader))
        own = stopwatch.read(_stamp(segment, column))
        delay = 0.0 if first is None or own is None else own - first
    is_own_column = time_column == column - 1
    has_other_rate = abs(segment.number("delta_x", column) - segment.number("delta_x", leader)) > 0
    if not np.isfinite(written).any() or (has_other_rate and not is_own_column):
        return delay + to_seconds * (start + step * np.arange(len(written)))
    if is_own_column:
        has_own_start = written[0] != segment.columns[0][0]
        return to_seconds * written + (0.0 if has_own_start else delay)
    return delay + to_seconds * (written + start - leading_start)


def _placed_after(earlier: list[Array], time: Array, stamp: float | None, step: float) -> Array:
    """Shift a later segment's times to their place after the `earlier` ones.

    Its own times serve if they carry on. If they start again, its time `stamp`, in s since the
    first segment's, places it. With neither, it is taken for a new run and set apart by a gap.
    """
    end = earlier[-1][-1]
    if time[0] > end:
        return time
    if len(time) > 1:
        step = (time[-1] - time[0]) / (len(time) - 1)
    start = earlier[0][0] + (stamp or 0.0)
    if abs(start - (end + step)) < _CONTIGUOUS * step and len(time) > 1:
        start = end + step
    elif not start > end:
        start = end + 10 * step
    return time - time[0] + start


def _step(segment: _Segment, column: int, path: Path, warnings: list[str]) -> float:
    """Return Delta_X, without the rounding to six decimals where a usual rate explains it."""
    step = segment.number("delta_x", column)
    if not 1e-12 < step < 1e12:
        return math.nan
    written = segment.tag("delta_x", column)
    has_times = math.isfinite(segment.columns[segment.time_column(column)][0])
    decimals = re.fullmatch(r"0[.,](\d+)", written)
    if has_times or decimals is None:
        return step
    rounding = 0.5 * 10.0 ** -len(decimals[1])
    rate = 1 / step
    is_exact = abs(rate - round(rate)) < 1e-9 * rate
    if is_exact or rounding < _NOTABLE_ROUNDING * step:
        return step
    usual = [own for own in _usual_rates() if abs(1 / own - step) <= rounding]
    if len(usual) == 1:
        advice = f"It is taken for {usual[0]:g} Hz; if that is wrong, give --rate."
    else:
        advice = f"Frequencies may be {rounding / step:.2%} off; give the exact --rate."
    warning = f"{path} rounds its time step to {written} s. {advice}"
    if warning not in warnings:
        warnings.append(warning)
    return 1 / usual[0] if len(usual) == 1 else step


def _usual_rates() -> list[int]:
    """Return the rates in Hz that recorders offer: round ones, and those from powers of two."""
    round_rates = {digit * 10**power for digit in range(1, 10) for power in range(1, 6)}
    binary_rates = {factor * 2**power for factor in (1, 5, 25, 125) for power in range(5, 15)}
    return sorted(round_rates | binary_rates | {12_000, 15_000, 22_050, 44_100, 48_000})
