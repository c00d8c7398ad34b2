"""The chosen channels of a file, each read with its own times."""

import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from fesolve.arrays import Array
from fesolve.errors import InputError
from fesolve.signals.probes import Probes
from fesolve.signals.quantities import MOTIONS, known_scale, seconds_in
from fesolve.signals.readers.source import Samples, Source, Trace, require_size
from fesolve.signals.roles import Roles, is_force
from fesolve.signals.timing import FEWEST_SAMPLES, Axis, whole_rows

LARGEST_VALUE = 1e30  # oscilloscopes write 9.9e37 where they have no sample
_SAME_RATE = 0.01  # the relative difference within which two sampling rates count as one
_LEAST_OVERLAP = 0.9  # of the leading channel's time, which an optional channel must cover
# Time stamps count from 1970, so their size tells their unit until the year 2100.
_SECONDS_SINCE_1970 = (6e8, 4.1e9)


@dataclass(frozen=True, eq=False)
class Series:
    """A channel's values as the file has them, and their times."""

    values: Array
    axis: Axis


@dataclass(frozen=True, eq=False)
class _Raw:
    """A channel's values and times, with NaN for those that are missing."""

    values: Array
    time: Array

    @property
    def count(self) -> int:
        return int(np.isfinite(self.values[: len(self.time)]).sum())

    @property
    def span(self) -> tuple[float, float]:
        """The first and the last time that has a value."""
        length = min(len(self.values), len(self.time))
        time = self.time[:length][np.isfinite(self.values[:length] + self.time[:length])]
        return (time[0], time[-1]) if len(time) else (0.0, 0.0)


def read_series(
    source: Source, roles: Roles, probes: Probes, warnings: list[str]
) -> dict[Trace, Series]:
    """Read the channels that have a role. An optional one that cannot be used is left out.

    Raises:
        InputError: If a channel that is needed has no times, too few values or a bad cell.
    """
    traces = list(dict.fromkeys([*roles.signals, *roles.times.values()]))
    require_size(source.path, max(trace.length for trace in traces), len(traces))
    samples = dict(zip(traces, source.read(traces)))
    clocks = _Clocks(source, roles, probes, samples, warnings)

    raw = {}
    faults = {}
    for trace in roles.signals:
        try:
            raw[trace] = _Raw(_checked(samples[trace]), clocks.time_of(trace))
        except InputError as fault:
            if trace not in roles.optional:
                raise
            faults[trace] = fault
    if not raw.keys() - {roles.keyphasor}:
        raise next(iter(faults.values()))

    reasons = {trace: fault.problem for trace, fault in faults.items()}
    reasons |= _misfits(raw, roles)
    for trace, reason in reasons.items():
        warnings.append(f"{source.path}: {trace.column.written} is left out: {reason}")
        raw.pop(trace, None)
    return _on_their_axes(raw, source)


def _checked(samples: Samples) -> Array:
    """Return a channel's values, with NaN for an instrument's fillers, or raise its fault."""
    if samples.fault:
        raise samples.fault
    is_too_large = np.abs(samples.values) > LARGEST_VALUE
    if is_too_large.any():
        return np.where(is_too_large, np.nan, samples.values)
    return samples.values


class _Clocks:
    """Gives each channel its times. Channels with the same times get the same array."""

    def __init__(
        self,
        source: Source,
        roles: Roles,
        probes: Probes,
        samples: dict[Trace, Samples],
        warnings: list[str],
    ) -> None:
        self._path = source.path
        self._roles = roles
        self._given_step = math.tau / probes.rate if probes.rate else None
        self._samples = samples
        self._warnings = warnings
        self._columns: dict[Trace, Array] = {}
        self._even: dict[tuple[float, float, int], Array] = {}

    def time_of(self, trace: Trace) -> Array:
        """Return the times in s: by the user's rate, by a column, or as the file states them."""
        own = self._samples[trace]
        if self._given_step:
            return self._evenly(0.0, self._given_step, len(own.values))
        if trace in self._roles.times:
            column = self._roles.times[trace]
            if column not in self._columns:
                self._columns[column] = self._in_seconds(column)
            return self._columns[column]
        if own.time is not None:
            return own.time
        if trace.step:
            return self._evenly(trace.start, trace.step, len(own.values))
        raise InputError(
            'has no time. Name its column with --time, or give the --rate, as in "5 kHz".',
            str(self._path),
        )

    def _evenly(self, start: float, step: float, count: int) -> Array:
        key = (start, step, count)
        if key not in self._even:
            self._even[key] = start + step * np.arange(count)
        return self._even[key]

    def _in_seconds(self, trace: Trace) -> Array:
        values = _checked(self._samples[trace])
        column = trace.column
        unit = trace.unit or column.unit
        if not unit and seconds_in(column.name):  # a column called "seconds" or "millis"
            unit = column.name
        if not unit:
            unit = _unit_of_stamps(values)
            self._warnings.append(
                f"{self._path}: {column.written} is taken for the time in {unit}, since the file "
                "states no unit. If that is wrong, write it in the header or give --rate."
            )
        factor = seconds_in(unit)
        if factor is None:
            raise InputError(
                f"{unit!r} is no unit of time. Write one, as in time [ms], or give --rate.",
                f"{self._path}, {column.written}",
            )
        return values * factor


def _unit_of_stamps(values: Array) -> str:
    """Return "s", unless the times count from 1970 in a finer unit."""
    earliest, latest = _SECONDS_SINCE_1970
    first = values[0] if len(values) else 0.0
    for unit, per_second in (("ms", 1e3), ("us", 1e6), ("ns", 1e9)):
        if earliest < first / per_second < latest:
            return unit
    return "s"


def _misfits(raw: dict[Trace, _Raw], roles: Roles) -> dict[Trace, str]:
    """Find the optional channels that were sampled unlike the leading one, and say why for each.

    The leader is preferably a channel that was named, that measures a motion, and that is longest.
    """
    signals = [trace for trace in raw if trace is not roles.keyphasor]
    if len(signals) < 2 or not roles.optional:
        return {}

    def rank(trace: Trace) -> tuple[bool, bool, bool, int]:
        scale = known_scale(trace.unit or trace.column.unit)
        is_motion = scale is not None and scale.unit in MOTIONS
        count = raw[trace].count
        return trace not in roles.optional, count >= FEWEST_SAMPLES, is_motion, count

    leader = max(signals, key=rank)
    first, last = raw[leader].span
    leading_count = raw[leader].count
    reasons = {}
    for trace in signals:
        if trace is leader or trace not in roles.optional:
            continue
        count = raw[trace].count
        start, end = raw[trace].span
        if count < FEWEST_SAMPLES:
            reasons[trace] = f"it has {count} samples."
        elif min(end, last) - max(start, first) < _LEAST_OVERLAP * (last - first):
            reasons[trace] = f"it covers other times than {leader.column.written}."
        elif not is_force(trace) and not math.isclose(
            (count - 1) * (last - first), (leading_count - 1) * (end - start), rel_tol=_SAME_RATE
        ):
            reasons[trace] = f"its rate is not that of {leader.column.written}."
    return {trace: f"{reason} --sensor chooses channels." for trace, reason in reasons.items()}


def _on_their_axes(raw: dict[Trace, _Raw], source: Source) -> dict[Trace, Series]:
    """Make one axis for each set of channels that share their times."""
    sharing = defaultdict(list)
    for trace, own in raw.items():
        sharing[id(own.time)].append(trace)
    series: dict[Trace, Series] = {}
    for traces in sharing.values():
        columns = [raw[trace].values for trace in traces]
        axis, columns = whole_rows(raw[traces[0]].time, columns, source.path)
        series |= {trace: Series(values, axis) for trace, values in zip(traces, columns)}
    return series
