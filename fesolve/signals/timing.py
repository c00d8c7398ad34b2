"""One time axis for channels that may each have their own start, rate and gaps."""

import itertools
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
from scipy.interpolate import make_interp_spline

from fesolve.arrays import Array
from fesolve.errors import InputError

FEWEST_SAMPLES = 32
_STEPS_SAMPLED = 1_000_000  # for the usual step
_SAME_INSTANT = 1e-3  # of a step
_SPLINE_DEGREE = 5
_GAP = 1.5  # median steps; a longer step is a gap
_MOST_GAPS = 0.02  # of the steps; if more are that long, the times are rounded or jitter
_GAP_IN_JITTER = 2.5  # mean steps; the same as _GAP, for times that jitter


@dataclass(frozen=True, eq=False)
class Axis:
    """Rising times in s, and the places of the samples that a gap follows."""

    time: Array
    gaps: Array

    @cached_property
    def step(self) -> float:
        """The mean time between samples outside the gaps, in s."""
        in_gaps = (self.time[self.gaps + 1] - self.time[self.gaps]).sum()
        step_count = max(len(self.time) - 1 - len(self.gaps), 1)
        return float((self.time[-1] - self.time[0] - in_gaps) / step_count)

    @property
    def stretches(self) -> list[slice]:
        """The samples between one gap and the next."""
        ends = [0, *(self.gaps + 1).tolist(), len(self.time)]
        return [slice(start, stop) for start, stop in itertools.pairwise(ends)]


def whole_rows(time: Array, columns: list[Array], path: Path) -> tuple[Axis, list[Array]]:
    """Drop the rows in which a value is missing, and find the gaps that are then left.

    Raises:
        InputError: If too few rows are whole, or the time does not rise.
    """
    length = min(len(time), *map(len, columns))
    time = time[:length]
    columns = [values[:length] for values in columns]
    is_whole = np.isfinite(time)
    for values in columns:
        is_whole &= np.isfinite(values)
    if not is_whole.all():
        time = time[is_whole]
        columns = [values[is_whole] for values in columns]
    _require_samples(len(time), "whole rows", path)
    return _evened(time, path), columns


def _require_samples(count: int, what: str, path: Path) -> None:
    if count < FEWEST_SAMPLES:
        raise InputError(f"has {count} {what}. At least {FEWEST_SAMPLES} are needed.", str(path))


def _evened(time: Array, path: Path) -> Axis:
    """Find the gaps in `time`, and make the times even if they differ from that only by rounding."""
    steps = np.diff(time)
    mean_step = (time[-1] - time[0]) / len(steps)
    if steps.min() < 0 or not 1e-15 < mean_step < 1e15:
        raise InputError(
            f"its time does not rise after {time[steps.argmin()]:g} s. Keep one run in a file, "
            "or give --rate.",
            str(path),
        )
    median_step = float(np.median(steps[:_STEPS_SAMPLED]))
    if median_step == 0:
        return _from_coarse_clock(time, path)

    # Rounded times have steps that differ by one unit of the last digit.
    last_digit = 10.0 ** np.floor(np.log10(max(np.ptp(steps), 1e-300)) + 0.01)
    gaps = np.flatnonzero(steps > _GAP * median_step)
    if len(gaps) > _MOST_GAPS * len(steps):
        is_rounding = np.ptp(steps) < 1.01 * last_digit
        gaps = gaps[:0] if is_rounding else np.flatnonzero(steps > _GAP_IN_JITTER * mean_step)
    if len(gaps) == 0:
        even = np.linspace(time[0], time[-1], len(time))
        if np.abs(time - even).max() <= 1.01 * last_digit:
            return Axis(even, gaps)
    if steps.min() == 0:
        raise InputError(f"has the time {time[steps.argmin()]:g} s twice. Give --rate.", str(path))
    return Axis(time, gaps)


def _from_coarse_clock(time: Array, path: Path) -> Axis:
    """Make even times from a clock that ticks more slowly than the samples come.

    The first and the last tick are cut short, so only the moments at which it ticks are fitted.
    """
    ticks = np.flatnonzero(np.diff(time)) + 1
    if len(ticks) >= 3:
        step, start = np.polyfit(ticks, time[ticks], 1)
        even = start + step * np.arange(len(time))
        tick = np.median(np.diff(time[ticks]))
        if np.abs(even[ticks] - time[ticks]).max() <= max(1.5 * step, 0.1 * tick):
            return Axis(even, ticks[:0])
    raise InputError(
        f"has the time {time[np.diff(time).argmin()]:g} s twice, and no steady rate. Give --rate.",
        str(path),
    )


def even_axis(axis: Axis) -> tuple[Axis, bool]:
    """Space the samples of each stretch evenly.

    Returns:
        The new axis, and whether a sample moved by over a step. If none did, the times were only
        rounded or stamped late, and the values can stay as they are.
    """
    even = np.empty_like(axis.time)
    for own in axis.stretches:
        time = axis.time[own]
        even[own] = np.linspace(time[0], time[-1], len(time))
    return Axis(even, axis.gaps), bool(np.abs(even - axis.time).max() > axis.step)


def common_axis(axes: list[Axis], path: Path) -> Axis:
    """Return the times of the fastest of the `axes`, as far as all the others cover them.

    Raises:
        InputError: If the axes hardly overlap.
    """
    shortest_step = min(axis.step for axis in axes)
    fastest = next(axis for axis in axes if axis.step < (1 + 1e-6) * shortest_step)
    if len(axes) == 1:
        return fastest
    is_covered = np.ones(len(fastest.time), dtype=bool)
    for axis in axes:
        is_covered &= _covers(axis, fastest.time)
    kept = np.flatnonzero(is_covered)
    _require_samples(len(kept), "samples at times that all its channels cover", path)
    is_gap = (np.diff(kept) > 1) | np.isin(kept[:-1], fastest.gaps)
    return Axis(fastest.time[kept], np.flatnonzero(is_gap))


def _covers(axis: Axis, time: Array) -> Array:
    """Tell which of the times lie within one of the axis's stretches."""
    slack = _SAME_INSTANT * axis.step
    starts = np.append(axis.time[0], axis.time[axis.gaps + 1]) - slack
    ends = np.append(axis.time[axis.gaps], axis.time[-1]) + slack
    stretch = np.searchsorted(starts, time, side="right") - 1
    return (stretch >= 0) & (time <= ends[stretch])


def resample(values: Array, axis: Axis, time: Array, is_pulse: bool = False) -> Array:
    """Return a channel's `values`, which belong to `axis`, at other times that the axis covers.

    Args:
        values: The samples.
        axis: Their times.
        time: The new times in s.
        is_pulse: Whether to interpolate linearly, as a spline would ring at a pulse's edge.
    """
    if time is axis.time:
        return values
    slack = _SAME_INSTANT * axis.step
    nearest = np.minimum(np.searchsorted(axis.time, time - slack), len(axis.time) - 1)
    if np.abs(axis.time[nearest] - time).max() <= slack:
        return values[nearest]
    resampled = np.interp(time, axis.time, values)
    for own in [] if is_pulse else axis.stretches:
        known = axis.time[own]
        if len(known) > _SPLINE_DEGREE:
            inside = slice(*np.searchsorted(time, known[[0, -1]]))
            resampled[inside] = make_interp_spline(known, values[own], _SPLINE_DEGREE)(time[inside])
    return resampled
