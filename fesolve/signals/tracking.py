"""Order tracking: what a record's channels read at each multiple of the shaft's speed."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
from scipy.interpolate import CubicSpline, make_interp_spline
from scipy.signal import savgol_filter, welch

from fesolve.arrays import Array
from fesolve.errors import InputError
from fesolve.signals.keyphasor import Turns
from fesolve.signals.probes import Probes
from fesolve.signals.records import RATES, Channel, Record
from fesolve.signals.whirls import HarmonicFit, whirls_of

STEADY, BAND = 0.03, 0.02  # the range of speed in a steady record, and in a piece of a run-up
FITTED, PIECE = 15, 50_000  # orders that are fitted whatever is asked; samples handled at once


@dataclass(frozen=True, eq=False)
class Lines:
    """A sensor's amplitudes from order 0, in `unit`, with the standard error of each part."""

    unit: str
    amplitudes: Array
    error: float


@dataclass(frozen=True, eq=False)
class Reading:
    """One steady `speed` in rad/s. `whirls` and their `errors` are in m, by signed order.

    `between` is the size of the whirl at closely spaced orders, as two rows.
    """

    source: str
    speed: float
    whirls: dict[int, complex]
    errors: dict[int, float]
    sensors: dict[str, Lines] = field(default_factory=dict)
    between: Array | None = None


def along_axes(pair: Array, probes: Probes) -> Array:
    """x and y in the last axis, from what the two probes read there."""
    return pair @ np.linalg.inv([np.cos(probes.directions), np.sin(probes.directions)])


def displacements(amplitudes: Array, unit: str, speed: float) -> Array:
    """From amplitudes at orders from 0, in one of the `RATES`."""
    n, rate = np.arange(len(amplitudes)), RATES.index(unit)
    return amplitudes * (n > 0) / (1j * speed * np.maximum(n, 1)) ** rate if rate else amplitudes


def steady_parts(stretches: list[Turns]) -> list[list[Turns]]:
    """The whole record if its speed is steady, or else pieces of it that are."""
    logs = [np.log(turns.speeds) for turns in stretches]
    if np.ptp(np.concatenate(logs)) < STEADY:
        return [stretches]
    parts = []
    for turns, own in zip(stretches, logs):
        start = 0
        for k in range(2, len(own) + 1):
            if k == len(own) or (
                k >= start + 2 and abs(own[k] - own[start]) > BAND and k + 2 <= len(own)
            ):
                parts.append([Turns(turns.times[start : k + 1], turns.jitter)])
                start = k
    return parts or [stretches]


def _pieces(record: Record, stretches: list[Turns]) -> Iterator[tuple[Turns, Array, slice]]:
    """Whole turns, a few at a time: their stretch, their numbers and their samples."""
    for turns in stretches:
        at = np.searchsorted(record.time, turns.times)
        each = max(1, PIECE * len(at) // max(at[-1] - at[0], 1))
        for a, b in itertools.pairwise([*range(0, len(at) - 1, each), len(at) - 1]):
            yield turns, np.arange(a, b), slice(at[a], at[b])


def _resampled(
    record: Record, channels: list[Channel], piece: tuple[Turns, Array, slice], each: int
) -> tuple[Array, Array]:
    """Even angles, `each` in a turn, and the channels there."""
    turns, numbers, own = piece
    wider = slice(max(own.start - 6, 0), own.stop + 6)
    theta = 2 * np.pi * (numbers[0] + np.arange(each * len(numbers)) / each)
    samples = np.column_stack([channel.values[wider] for channel in channels])
    measured = turns.angle(record.time[wider])
    spline = (
        make_interp_spline(measured, samples, 5)
        if len(measured) > 5
        else CubicSpline(measured, samples)
    )
    return theta, spline(theta)


def smooth(channel: Channel, width: int) -> Channel:
    """By a Savitzky-Golay cubic over `width` samples."""
    return Channel(channel.name, channel.unit, savgol_filter(channel.values, width, 3))


def track(
    record: Record, stretches: list[Turns], probes: Probes, orders: int, domain: str
) -> Reading:
    """In the time `domain` the samples are fitted where they are; otherwise they are resampled."""
    speed = float(
        2 * np.pi * sum(len(t.speeds) for t in stretches) / sum(np.ptp(t.times) for t in stretches)
    )
    each = round(2 * np.pi / speed / record.step)
    if each < 8:
        raise InputError(
            f"has {each} samples in a turn, and needs 8. Check the keyphasor, or sample faster.",
            str(record.path),
        )
    channels, fitted = record.probes + record.sensors, min(max(orders, FITTED), int(0.42 * each))
    pieces, fit = list(_pieces(record, stretches)), HarmonicFit(len(channels), fitted)
    # A probe's gap would cost the sums their digits.
    offsets = np.array([channel.values[pieces[0][2]].mean() for channel in channels])
    for turns, numbers, own in pieces:
        if domain == "time":
            theta, samples = (
                turns.angle(record.time[own]),
                np.column_stack([c.values[own] for c in channels]),
            )
        else:
            theta, samples = _resampled(record, channels, (turns, numbers, own), each)
        fit.add(theta, samples - offsets)
    amplitudes, errors = fit.solve()
    amplitudes[0] += offsets
    amplitudes, first = amplitudes[: orders + 1].T, len(record.probes)
    sensors = {
        c.name: Lines(c.unit, a, e)
        for c, a, e in zip(record.sensors, amplitudes[first:], errors[first:])
    }
    if not record.probes:
        return Reading(str(record.path), speed, {}, {}, sensors)
    pair = np.transpose(
        [displacements(a, c.unit, speed) for a, c in zip(amplitudes, record.probes)]
    )
    noise = np.transpose(
        [
            np.abs(displacements(e + 0 * a, c.unit, speed))
            for a, e, c in zip(amplitudes, errors, record.probes)
        ]
    )
    gains = np.linalg.norm(along_axes(np.eye(2), probes), axis=1)
    n, noise = range(1 - len(pair), len(pair)), np.linalg.norm(noise * gains, axis=1) / 2
    whirls = dict(zip(n, whirls_of(*along_axes(pair, probes).T)))
    slip = speed * stretches[0].jitter / sum(len(t.times) for t in stretches) ** 0.5
    return Reading(
        str(record.path),
        speed,
        whirls,
        {k: np.hypot(noise[abs(k)], k * slip * abs(whirls[k])) for k in n},
        sensors,
        _between(record, pieces[0], probes, each, len(pair) - 0.5),
    )


def _between(
    record: Record, piece: tuple[Turns, Array, slice], probes: Probes, each: int, top: float
) -> Array | None:
    """The spectrum of the first turns, which also shows what does not keep step with the shaft."""
    turns = min(len(piece[1]), 16)
    if turns < 4 or any(channel.unit != "m" for channel in record.probes):
        return None
    r = along_axes(_resampled(record, record.probes, piece, each)[1], probes) @ [1, 1j]
    order, power = welch(r, each, nperseg=turns * each, return_onesided=False, scaling="spectrum")
    both = np.fft.fftshift([order, np.sqrt(power)], axes=1)
    return both[:, np.abs(both[0]) <= top]
