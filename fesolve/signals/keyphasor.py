"""The shaft's angle over time, from once-per-turn pulses or from a signal's own 1X line."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.ndimage import median_filter
from scipy.optimize import minimize_scalar
from scipy.signal import oaconvolve, savgol_coeffs

from fesolve.arrays import Array
from fesolve.errors import InputError
from fesolve.signals.records import Record


@dataclass(frozen=True, eq=False)
class Turns:
    """Unbroken turns of the shaft, each of which starts at one of the `times`, in s.

    Each was read to within `jitter` s.
    """

    times: Array
    jitter: float = 0.0

    @cached_property
    def _spline(self) -> CubicSpline:
        return CubicSpline(self.times, 2 * np.pi * np.arange(len(self.times)))

    def angle(self, time: Array) -> Array:
        return self._spline(time)

    @property
    def speeds(self) -> Array:
        return 2 * np.pi / np.diff(self.times)


def _pulses(time: Array, signal: Array, edge: str) -> tuple[Array, bool]:
    """When the edge passes half its height, and whether it is too sharp to interpolate."""
    low, high = signal.min(), signal.max()
    middle = (low + high) / 2
    if edge == "falling" or (edge == "leading" and (signal > middle).mean() > 0.6):
        signal, (low, middle, high) = -signal, (-high, -middle, -low)
    if (signal > middle).mean() < 0.5:  # a lone spike must not set the height
        low = np.median(signal[:1_000_000])
        starts = np.flatnonzero(np.diff(signal > low + (high - low) / 4, prepend=False))[::2]
        high = np.median(np.maximum.reduceat(signal, starts)) if len(starts) else high
        middle = (low + high) / 2
    rises = np.flatnonzero((signal[:-1] < middle) & (signal[1:] >= middle))
    # A rise counts only if the signal has been well down since the last one.
    is_down = np.logical_or.reduceat(signal < (low + middle) / 2, np.append(0, rises + 1))
    rises = rises[is_down[:-1]]
    jump = signal[rises + 1] - signal[rises]
    share = (middle - signal[rises]) / jump
    is_sharp = bool(len(rises)) and np.median(jump) > 0.8 * (high - low)
    return time[rises] + share * (time[rises + 1] - time[rises]), bool(is_sharp)


def _smoothed(times: Array, jitter: float) -> Array:
    """By the widest local cubic that stays within the pulses' own `jitter` in s."""
    count = len(times)
    if count > 8:
        jitter = max(jitter, np.diff(times, 4).std() / 70**0.5)
    ramp = np.linspace(times[0], times[-1], count)
    rest = times - ramp
    for width in dict.fromkeys(min(w, count) for w in (513, 129, 65, 33, 17, 9) if count > 3):
        k, degree = np.arange(width), 3 if width > 16 else 2 if width > 6 else 1
        first, last = (
            np.polynomial.Polynomial.fit(k, end, degree)(k) for end in (rest[:width], rest[-width:])
        )
        smooth = first
        if width < count:
            inner = oaconvolve(rest, savgol_coeffs(width, degree), "valid")
            smooth = np.concatenate([first[: width // 2], inner, last[width // 2 + 1 :]])
        if np.std(rest - smooth) <= 1.2 * jitter:
            return ramp + smooth
    return times


def from_keyphasor(record: Record, edge: str) -> tuple[list[Turns], list[str]]:
    """The stretches between gaps, and what was wrong with the pulses."""
    assert record.keyphasor is not None
    found, missing, stray, count = [], [], [], 0
    for time, signal in zip(
        *(np.split(a, record.gaps + 1) for a in (record.time, record.keyphasor))
    ):
        pulses, is_sharp = _pulses(time, signal, edge) if len(time) > 4 else (time[:0], False)
        if len(pulses) < 2:
            continue
        usual = median_filter(np.diff(pulses), 9, mode="mirror")
        slack = 0.1 + 1.5 * record.step / usual
        # Start from a pulse that its successor confirms.
        first = int(np.argmax(np.abs(np.diff(pulses) / usual - 1) < slack))
        kept, numbers = [pulses[first]], [0]
        stray += list(pulses[:first])
        for pulse, period, allowed in zip(pulses[first + 1 :], usual[first:], slack[first:]):
            turns = (pulse - kept[-1]) / period
            if round(turns) < 1 or abs(turns - round(turns)) > allowed:
                stray.append(pulse)
                continue
            missing += [kept[-1] + period] * (round(turns) - 1)
            kept.append(pulse)
            numbers.append(numbers[-1] + round(turns))
        count += len(pulses)
        if len(kept) > 1:
            times = CubicSpline(numbers, kept)(np.arange(numbers[-1] + 1))
            jitter = is_sharp * record.step / 12**0.5
            found.append(Turns(_smoothed(times, jitter), jitter))
    if not found or len(stray) + len(missing) > 0.3 * count:
        raise InputError(
            f"its keyphasor has {count} pulses, and no steady one in each turn. Check that "
            "column, and record at least two turns.",
            str(record.path),
        )
    notes = {
        "missing pulse(s), which are filled in": missing,
        "stray pulse(s), which are ignored": stray,
    }
    return found, [
        f"{record.path}: the keyphasor has {len(at)} {what}; the first is at {at[0]:.6g} s."
        for what, at in notes.items()
        if at
    ]


def from_line(record: Record, near: float) -> list[Turns]:
    """From the strongest line within 10 % of `near` rad/s, in the longest stretch without a gap."""
    ends = np.concatenate([[0], record.gaps + 1, [len(record.time)]])
    own = slice(*ends[np.diff(ends).argmax() :][:2])
    time, signal = record.time[own], (record.probes or record.sensors)[0].values[own]
    if near * np.ptp(time) < 8 * np.pi or near * record.step > 1:
        raise InputError(
            "needs four turns or more at this --speed, and seven samples in each.", str(record.path)
        )

    def line(omega: float, part: slice) -> complex:
        values = signal[part]
        return complex(
            (np.hanning(len(values)) * (values - values.mean())) @ np.exp(-1j * omega * time[part])
        )

    width = min(len(time), int(16 * np.pi / near / record.step))
    start = slice(0, 4 * width)
    tried = near * np.linspace(0.9, 1.1, 41)
    k = int(np.argmax([abs(line(omega, start)) for omega in tried]))
    if k in (0, 40):
        raise InputError("has no line within 10 % of --speed. Check it.", str(record.path))
    omega = minimize_scalar(lambda w: -abs(line(w, start)), bounds=tried[[k - 1, k + 1]]).x
    # The line's phase in blocks of eight turns follows any drift.
    blocks = [slice(i, i + width) for i in range(0, len(time) - width + 1, width // 4)]
    phases = np.unwrap([np.angle(line(omega, block)) for block in blocks])
    middles, at = [time[block].mean() for block in blocks], time[:: max(1, width // 200)]
    angle = omega * at + (
        CubicSpline(middles, phases, bc_type="natural")(at) if blocks[1:] else phases[0]
    )
    turns = np.arange(np.ceil(angle[0] / (2 * np.pi)), angle[-1] / (2 * np.pi))
    return [Turns(np.interp(2 * np.pi * turns, angle, at))]
