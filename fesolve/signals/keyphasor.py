"""The shaft's angle over time, from once-per-turn pulses or from a signal's own 1X line."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.ndimage import median_filter
from scipy.optimize import minimize_scalar

from fesolve.arrays import Array
from fesolve.errors import InputError
from fesolve.signals.records import Record

MOST_FAULTY = 0.3  # the share of missing and stray pulses that a keyphasor may have
_SMOOTHING_WIDTHS = (513, 129, 65, 33, 17, 9)  # in pulses
_SAMPLES_FOR_BASE = 1_000_000  # enough to find the level between the pulses
_TURNS_IN_BLOCK = 8  # over which the 1X line's phase is measured
_MOSTLY_HIGH = 0.6  # of the time; a signal that is high for longer has downward pulses
_SHARP_JUMP = 0.8  # of a pulse's height; an edge that rises so far in one step is sharp
_PULSES_FOR_PERIOD = 9  # the local period is the median of so many intervals
# A pulse marks a turn if it comes within this part of a turn, plus so many steps, of when it is due.
_SLACK_IN_TURNS = 0.1
_SLACK_IN_STEPS = 1.5
_LEAST_ANGLE_ERROR = 1e-3  # rad, of a pulse
_SURE_ERRORS = 4  # by which an acceleration must stand out


@dataclass(frozen=True, eq=False)
class Turns:
    """Unbroken turns of the shaft.

    Attributes:
        times: When each turn starts, and when the last one ends, in s.
        jitter: The standard error with which each of those times was read, in s.
    """

    times: Array
    jitter: float = 0.0

    @cached_property
    def _spline(self) -> CubicSpline:
        return CubicSpline(self.times, 2 * np.pi * np.arange(len(self.times)))

    def angle(self, time: Array) -> Array:
        """Return the shaft's angle in rad at each `time` in s, counted from the first pulse."""
        return self._spline(time)

    @property
    def speeds(self) -> Array:
        """The mean speed in each turn, in rad/s."""
        return 2 * np.pi / np.diff(self.times)

    @property
    def acceleration(self) -> float:
        """The mean acceleration in rad/s², or 0 if it does not stand out of the pulses' jitter."""
        count = len(self.times)
        if count < 3:
            return 0.0
        elapsed = self.times - self.times.mean()
        weights = np.linalg.pinv(np.vander(elapsed, 3))[0]  # for the term in t² of a parabola
        acceleration = 2 * weights @ (2 * np.pi * np.arange(count))
        speed = self.speeds.mean()
        error = 2 * np.linalg.norm(weights) * (speed * self.jitter + _LEAST_ANGLE_ERROR)
        return float(acceleration) if abs(acceleration) > _SURE_ERRORS * error else 0.0


@dataclass
class _Faults:
    """The times in s at which a pulse is missing, and those of pulses that mark no turn."""

    missing: list[float] = field(default_factory=list)
    stray: list[float] = field(default_factory=list)


def from_keyphasor(record: Record, edge: str) -> tuple[list[Turns], list[str]]:
    """Find the turns from the record's keyphasor.

    Args:
        record: A record that has a keyphasor.
        edge: The edge of the pulse that marks the angle 0: "leading", "rising" or "falling".

    Returns:
        The turns in each stretch between the record's gaps, and warnings of faulty pulses.

    Raises:
        InputError: If there is no steady pulse in each turn.
    """
    assert record.keyphasor is not None
    stretches = []
    faults = _Faults()
    pulse_count = 0
    for samples in record.stretches:
        time = record.time[samples]
        if len(time) <= 4:
            continue
        pulses, is_sharp = _pulse_times(time, record.keyphasor[samples], edge)
        if len(pulses) < 2:
            continue
        pulse_count += len(pulses)
        kept, turn_numbers = _number_turns(pulses, record.step, faults)
        if len(kept) < 2:
            continue
        every_turn = CubicSpline(turn_numbers, kept)(np.arange(turn_numbers[-1] + 1))
        # A sharp edge may lie anywhere between two samples, which is a uniform error.
        jitter = record.step / math.sqrt(12) if is_sharp else 0.0
        stretches.append(Turns(_smoothed(every_turn, jitter), jitter))

    if not stretches or len(faults.stray) + len(faults.missing) > MOST_FAULTY * pulse_count:
        raise InputError(
            f"its keyphasor has {pulse_count} pulses, and no steady one in each turn. Check that "
            "column, and record at least two turns.",
            str(record.path),
        )
    warnings = []
    for times, what in (
        (faults.missing, "missing pulse(s), which are filled in"),
        (faults.stray, "stray pulse(s), which are ignored"),
    ):
        if times:
            warnings.append(
                f"{record.path}: the keyphasor has {len(times)} {what}; "
                f"the first is at {times[0]:.6g} s."
            )
    return stretches, warnings


def _pulse_times(time: Array, signal: Array, edge: str) -> tuple[Array, bool]:
    """Return when the `edge` passes half its height, and whether it is too sharp to interpolate."""
    is_mostly_high = (signal > (signal.min() + signal.max()) / 2).mean() > _MOSTLY_HIGH
    if edge == "falling" or (edge == "leading" and is_mostly_high):
        signal = -signal
    low, high = _levels(signal)
    middle = (low + high) / 2
    rises = np.flatnonzero((signal[:-1] < middle) & (signal[1:] >= middle))

    # Noise may cross the middle twice. A rise counts only if the signal was well down before it.
    is_down = signal < (low + middle) / 2
    # `reduceat` takes one "or" over each run of samples from one rise to the next.
    was_down = np.logical_or.reduceat(is_down, np.append(0, rises + 1))
    rises = rises[was_down[:-1]]

    jumps = signal[rises + 1] - signal[rises]
    share_of_step = (middle - signal[rises]) / jumps
    times = time[rises] + share_of_step * (time[rises + 1] - time[rises])
    is_sharp = len(rises) > 0 and np.median(jumps) > _SHARP_JUMP * (high - low)
    return times, bool(is_sharp)


def _levels(signal: Array) -> tuple[float, float]:
    """Return the base and the top of upward pulses. A lone spike must not set the top."""
    low = signal.min()
    high = signal.max()
    if (signal > (low + high) / 2).mean() >= 0.5:
        return low, high
    base = np.median(signal[:_SAMPLES_FOR_BASE])
    is_up = signal > base + (high - base) / 4
    starts = np.flatnonzero(np.diff(is_up, prepend=False))[::2]
    if len(starts) == 0:
        return base, high
    # `reduceat` gives the highest sample from each pulse's start to the next one's.
    return base, np.median(np.maximum.reduceat(signal, starts))


def _number_turns(pulses: Array, step: float, faults: _Faults) -> tuple[list[float], list[int]]:
    """Return the times of the pulses that mark a turn, and the number of each one's turn.

    Args:
        pulses: The times of all pulses, in s.
        step: The time between two samples, in s.
        faults: Where the missing and the stray pulses are added.
    """
    intervals = np.diff(pulses)
    periods = median_filter(intervals, _PULSES_FOR_PERIOD, mode="mirror")
    tolerances = _SLACK_IN_TURNS + _SLACK_IN_STEPS * step / periods  # in turns

    # Start from a pulse that its successor confirms.
    first = int(np.argmax(np.abs(intervals / periods - 1) < tolerances))
    faults.stray += list(pulses[:first])
    kept = [pulses[first]]
    turn_numbers = [0]
    for pulse, period, tolerance in zip(pulses[first + 1 :], periods[first:], tolerances[first:]):
        turns = (pulse - kept[-1]) / period
        whole_turns = round(turns)
        if whole_turns < 1 or abs(turns - whole_turns) > tolerance:
            faults.stray.append(pulse)
            continue
        faults.missing += [kept[-1] + period] * (whole_turns - 1)
        kept.append(pulse)
        turn_numbers.append(turn_numbers[-1] + whole_turns)
    return kept, turn_numbers


def _smoothed(times: Array, jitter: float) -> Array:
    """Smooth the pulses' `times` by the widest local polynomial that stays within their jitter."""
    count = len(times)
    if count <= 3:
        return times
    if count > 8:
        # A fourth difference removes smooth changes of speed, and has 70 times the variance.
        jitter = max(jitter, np.diff(times, 4).std() / math.sqrt(70))
    steady = np.linspace(times[0], times[-1], count)
    delays = times - steady
    widths = dict.fromkeys(min(width, count) for width in _SMOOTHING_WIDTHS)
    for width in widths:
        smooth_delays = _local_polynomial(delays, width)
        if np.std(delays - smooth_delays) <= 1.2 * jitter:
            return steady + smooth_delays
    return times


def _local_polynomial(values: Array, width: int) -> Array:
    """Apply a Savitzky-Golay filter, with one polynomial for each end."""
    if width > 16:
        degree = 3
    elif width > 6:
        degree = 2
    else:
        degree = 1
    window = np.arange(width)
    start = np.polynomial.Polynomial.fit(window, values[:width], degree)(window)
    if width == len(values):
        return start
    end = np.polynomial.Polynomial.fit(window, values[-width:], degree)(window)
    # The weights that give the value of the best polynomial at the middle of its window. They are
    # those of `scipy.signal.savgol_coeffs`, whose package takes a second to load.
    powers = np.vander(np.linspace(-1, 1, width), degree + 1, increasing=True)
    middle = np.correlate(values, np.linalg.pinv(powers)[0], "valid")
    return np.concatenate([start[: width // 2], middle, end[width // 2 + 1 :]])


def from_line(record: Record, rough_speed: float) -> list[Turns]:
    """Find the turns from the first signal's 1X line, in the longest stretch without a gap.

    Args:
        record: A record without a keyphasor.
        rough_speed: In rad/s. The strongest line within 10 % of it is taken for 1X.

    Raises:
        InputError: If the record is too short or too coarse, or has no line there.
    """
    longest = max(record.stretches, key=lambda samples: samples.stop - samples.start)
    time = record.time[longest]
    signal = record.channels[0].values[longest]
    turn_count = rough_speed * np.ptp(time) / (2 * np.pi)
    angle_per_sample = rough_speed * record.step
    if turn_count < 4 or angle_per_sample > 1:
        raise InputError(
            "needs four turns or more at this --speed, and seven samples in each.", str(record.path)
        )
    block = min(len(time), int(2 * np.pi * _TURNS_IN_BLOCK / rough_speed / record.step))
    speed = _strongest_line(time[: 4 * block], signal[: 4 * block], rough_speed)
    if speed is None:
        raise InputError("has no line within 10 % of --speed. Check it.", str(record.path))

    coarse_time = time[:: max(1, block // 200)]
    angle = speed * coarse_time + _phase_drift(time, signal, speed, block, coarse_time)
    whole_turns = np.arange(np.ceil(angle[0] / (2 * np.pi)), angle[-1] / (2 * np.pi))
    return [Turns(np.interp(2 * np.pi * whole_turns, angle, coarse_time))]


def _line(time: Array, signal: Array, frequency: float) -> complex:
    """Return the Fourier transform at `frequency` in rad/s, under a Hann window."""
    windowed = np.hanning(len(signal)) * (signal - signal.mean())
    return complex(windowed @ np.exp(-1j * frequency * time))


def _strongest_line(time: Array, signal: Array, near: float) -> float | None:
    """Return the frequency of the highest peak within 10 % of `near`, if there is one."""

    def minus_height(frequency: float) -> float:
        return -abs(_line(time, signal, frequency))

    tried = near * np.linspace(0.9, 1.1, 41)
    best = int(np.argmin([minus_height(frequency) for frequency in tried]))
    if best in (0, len(tried) - 1):
        return None
    return minimize_scalar(minus_height, bounds=(tried[best - 1], tried[best + 1])).x


def _phase_drift(time: Array, signal: Array, speed: float, block: int, at: Array) -> Array:
    """Return the line's phase in rad `at` the given times, from overlapping blocks of samples."""
    starts = range(0, len(time) - block + 1, block // 4)
    blocks = [slice(start, start + block) for start in starts]
    phases = np.unwrap([np.angle(_line(time[own], signal[own], speed)) for own in blocks])
    if len(blocks) == 1:
        return np.full(len(at), phases[0])
    middles = [time[own].mean() for own in blocks]
    return CubicSpline(middles, phases, bc_type="natural")(at)
