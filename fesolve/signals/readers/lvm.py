"""LabVIEW's text measurement files (.lvm): their channels, joined over the segments."""

import math
import re
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np

from fesolve import text
from fesolve.arrays import Array
from fesolve.signals.quantities import seconds_in
from fesolve.signals.readers.clock import Stopwatch
from fesolve.signals.readers.lvm_segments import Segment, read_segments
from fesolve.signals.readers.source import (
    Samples,
    Source,
    Trace,
    require_few_channels,
)

_CONTIGUOUS = 1.5  # steps; a segment that starts within so many of its due time has no gap
_GAP = 10  # steps, by which a segment of unknown time is set apart from the one before
_NOTABLE_ROUNDING = 1e-4  # of the time step


def is_lvm(start: bytes) -> bool:
    """Tell from a file's first bytes whether LabVIEW wrote it as a measurement file."""
    first_line = text.decode(start[:200])
    return first_line.lstrip('" \r\n').lower().startswith("labview measurement")


def open_lvm(path: Path) -> Source:
    """Open an LVM file. Segments with the same channels are joined; others become groups."""
    runs = _runs(read_segments(path))
    traces: list[Trace] = []
    places = []  # of each trace: its run and its column
    for number, run in enumerate(runs, start=1):
        first = run[0]
        for column in _columns_over_time(run):
            trace = Trace(
                index=len(traces),
                written=first.names[column] or f"column {column + 1}",
                unit=first.tag("y_unit_label", column),
                group=f"run {number}" if len(runs) > 1 else "",
                length=sum(len(segment.columns[column]) for segment in run),
            )
            traces.append(trace)
            places.append((run, column))
        require_few_channels(path, len(traces))
    warnings: list[str] = []

    def read(wanted: list[Trace]) -> list[Samples]:
        found: list[Samples] = []
        for trace in wanted:
            run, column = places[trace.index]
            found.append(_with_shared_time(_joined(run, column, path, warnings), found))
        return found

    return Source(path, "LabVIEW LVM", traces, read, warnings)


def _runs(segments: list[Segment]) -> list[list[Segment]]:
    """Gather the segments whose channels have the same names and units."""
    runs = defaultdict(list)
    for segment in segments:
        units = [segment.tag("y_unit_label", column) for column in segment.signals]
        runs[(*segment.names, *units)].append(segment)
    return list(runs.values())


def _columns_over_time(run: list[Segment]) -> list[int]:
    """Return the columns of a run's channels that have values, and are no spectra or the like."""
    columns = []
    for column in run[0].signals:
        is_over_time = run[0].tag("x_dimension", column).lower() in ("", "time")
        if is_over_time and any(np.isfinite(segment.columns[column]).any() for segment in run):
            columns.append(column)
    return columns


def _with_shared_time(samples: Samples, others: list[Samples]) -> Samples:
    """Let channels with equal times share one array. That is how they are known to share rows."""
    if samples.time is None:
        return samples
    for other in others:
        if other.time is not None and np.array_equal(other.time, samples.time):
            return replace(samples, time=other.time)
    return samples


def _joined(run: list[Segment], column: int, path: Path, warnings: list[str]) -> Samples:
    """Join one channel's segments, each at its own time."""
    stopwatch = Stopwatch()
    times: list[Array] = []
    values = []
    for segment in run:
        fault = segment.faults.get(column) or segment.faults.get(segment.time_column(column))
        if fault:
            return Samples(np.empty(0), fault=fault)
        cells = np.array(segment.columns[column])
        filled = np.flatnonzero(np.isfinite(cells))
        if len(filled) == 0:
            continue
        count = filled[-1] + 1  # a short channel leaves its last cells empty
        step = _step(segment, column, path, warnings)
        time = _own_times(segment, column, step)[:count]
        if not np.isfinite(time).any():  # the file has no times, so the user must give a rate
            return Samples(np.concatenate([np.array(each.columns[column]) for each in run]))
        stamp = stopwatch.read(_stamp(segment, column))
        if times:
            time = _placed_after(times, time, stamp, step)
        times.append(time)
        values.append(cells[:count])
    return Samples(np.concatenate(values), np.concatenate(times))


def _stamp(segment: Segment, column: int) -> str:
    """Return the date and the time of day at which a channel's segment begins, as the file has them."""
    return f"{segment.tag('date', column)} {segment.tag('time', column)}".strip()


def _own_times(segment: Segment, column: int, step: float) -> Array:
    """Return a channel's times in one segment, in s.

    They come from its own column of times if it has one. A lone column of times is that of the first
    channel, and serves the others only if they have the same rate. Else X0 and the `step` give them.
    """
    to_seconds = seconds_in(segment.tag("x_unit_label", column)) or 1.0
    leader = segment.signals[0]
    time_column = segment.time_column(column)
    written = np.array(segment.columns[time_column])
    start = np.nan_to_num(segment.number("x0", column))
    leading_start = np.nan_to_num(segment.number("x0", leader))
    # A channel that starts later says so by its X0, or else by its time stamp.
    delay = _stamp_delay(segment, column) if start == leading_start else 0.0

    is_own_column = time_column == column - 1
    has_other_rate = abs(segment.number("delta_x", column) - segment.number("delta_x", leader)) > 0
    if not np.isfinite(written).any() or (has_other_rate and not is_own_column):
        return delay + to_seconds * (start + step * np.arange(len(written)))
    if is_own_column:
        has_own_start = written[0] != segment.columns[0][0]
        return to_seconds * written + (0.0 if has_own_start else delay)
    return delay + to_seconds * (written + start - leading_start)


def _stamp_delay(segment: Segment, column: int) -> float:
    """Return by how many s a channel's time stamp follows the first channel's, or 0 without them."""
    stopwatch = Stopwatch()
    first = stopwatch.read(_stamp(segment, segment.signals[0]))
    this = stopwatch.read(_stamp(segment, column))
    return 0.0 if first is None or this is None else this - first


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
        start = end + _GAP * step
    return time - time[0] + start


def _step(segment: Segment, column: int, path: Path, warnings: list[str]) -> float:
    """Return a channel's time step Delta_X, or NaN if it has none.

    LabVIEW rounds it to six decimals. If that matters, and just one usual rate would round to it,
    that rate's step is taken. Either way there is a warning.
    """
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

    usual = [hertz for hertz in _usual_rates() if abs(1 / hertz - step) <= rounding]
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
