"""Order tracking: what a record's channels read at each multiple of the shaft's speed."""

import itertools
import math
from dataclasses import dataclass, field

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.interpolate import CubicSpline, make_interp_spline

from fesolve.arrays import Array
from fesolve.errors import InputError
from fesolve.results import ChannelRead
from fesolve.signals.channels import Channel
from fesolve.signals.keyphasor import Turns
from fesolve.signals.probes import Probes
from fesolve.signals.quantities import MOTIONS
from fesolve.signals.records import Record
from fesolve.signals.whirls import HarmonicFit, whirls_of

DOMAINS = ("time", "frequency")  # in which the orders may be found
STEADY_RANGE = 0.03  # the relative range of speed up to which a record is kept whole
RUN_UP_BAND = 0.02  # the same, for each part into which a run-up is cut
DRIFT_A_TURN = 3e-4  # a quicker relative change of speed in each turn is a run-up's
FEWEST_SAMPLES_IN_TURN = 8
_ALWAYS_FITTED = 15  # orders; lines that were left out would count as noise
_ORDERS_PER_SAMPLE = 0.42  # a little under the Nyquist limit of one half
_ROUNDING = 1e-10  # of the largest line; the fit's own error on samples without noise
_SAMPLES_AT_ONCE = 50_000
# The turns in one window of the spectrum between the orders. n turns resolve 1/n of an order.
_FEWEST_WINDOW_TURNS = 4
_MOST_WINDOW_TURNS = 16
_SPLINE_MARGIN = 6  # samples beyond each end of a piece, for the spline through it


@dataclass(frozen=True, eq=False)
class Lines:
    """What one sensor reads at the orders 0, 1, 2 and so on.

    Attributes:
        unit: That of the amplitudes and of their error.
        amplitudes: The complex aₙ of the signal Re Σ aₙ exp(inθ).
        error: The standard error of the real or the imaginary part of an amplitude.
        is_rotating: Whether the sensor is known to turn with the shaft.
    """

    unit: str
    amplitudes: Array
    error: float
    is_rotating: bool = False


@dataclass(frozen=True, eq=False)
class Reading:
    """What was measured at one steady speed.

    Attributes:
        source: The file.
        speed: In rad/s.
        whirls: The probes' circular whirls in m, by signed order. Empty without two probes.
        errors: The standard error of each whirl, in m.
        sensors: The lines of each other channel, by its name.
        between: Closely spaced signed orders in one row, and the whirl there in m in a second.
        channels: What was read of the file.
        acceleration: The shaft's, in rad/s², if this is a piece of a run-up.
        drift: The same for a record whose speed is all but steady.
    """

    source: str
    speed: float
    whirls: dict[int, complex]
    errors: dict[int, float]
    sensors: dict[str, Lines] = field(default_factory=dict)
    between: Array | None = None
    channels: tuple[ChannelRead, ...] = ()
    acceleration: float = 0.0
    drift: float = 0.0


@dataclass(frozen=True, eq=False)
class _Piece:
    """A few whole turns: the stretch they belong to, their numbers in it, and their samples."""

    stretch: Turns
    numbers: range
    samples: slice


def along_axes(pair: Array, probes: Probes) -> Array:
    """Turn what the two probes read, in the last axis of `pair`, into x and y."""
    directions = np.array([np.cos(probes.directions), np.sin(probes.directions)])
    return pair @ np.linalg.inv(directions)


def displacements(amplitudes: Array, unit: str, speed: float) -> Array:
    """Integrate the amplitudes of a motion at the orders 0, 1, 2 and so on to displacements.

    Each integration divides order n by inΩ. It cannot give the mean, which is left at 0.

    Args:
        amplitudes: Complex, in `unit`.
        unit: "m", "m/s" or "m/s^2".
        speed: Ω in rad/s.
    """
    integrations = MOTIONS.index(unit)
    if integrations == 0:
        return amplitudes
    orders = np.arange(1, len(amplitudes))
    return np.append(0, amplitudes[1:] / (1j * speed * orders) ** integrations)


def steady_parts(stretches: list[Turns]) -> list[list[Turns]]:
    """Return the whole record if its speed is steady, or else parts of it that are."""
    speeds = np.concatenate([stretch.speeds for stretch in stretches])
    if np.ptp(np.log(speeds)) < STEADY_RANGE:
        return [stretches]
    parts = []
    for stretch in stretches:
        parts += [[band] for band in _speed_bands(stretch)]
    return parts or [stretches]


def _speed_bands(stretch: Turns) -> list[Turns]:
    """Cut a stretch wherever its speed has changed by RUN_UP_BAND, into two turns or more each."""
    log_speeds = np.log(stretch.speeds)
    count = len(log_speeds)
    if count < 2:
        return []
    cuts = [0]
    for turn in range(2, count - 1):
        has_changed = abs(log_speeds[turn] - log_speeds[cuts[-1]]) > RUN_UP_BAND
        if has_changed and turn >= cuts[-1] + 2:
            cuts.append(turn)
    return [
        Turns(stretch.times[first : last + 1], stretch.jitter)
        for first, last in itertools.pairwise([*cuts, count])
    ]


def track(
    record: Record, stretches: list[Turns], probes: Probes, orders: int, domain: str
) -> Reading:
    """Fit each channel by the orders of the spin, over turns of steady speed.

    Args:
        record: The samples.
        stretches: The turns to use.
        probes: The directions of the two probes.
        orders: The highest order wanted. A slowly sampled record gives fewer.
        domain: "time" fits the samples where they are; "frequency" resamples them on the angle.

    Raises:
        InputError: If a turn has too few samples.
    """
    turn_count = sum(len(stretch.speeds) for stretch in stretches)
    duration = sum(np.ptp(stretch.times) for stretch in stretches)
    speed = float(2 * np.pi * turn_count / duration)
    per_turn = round(2 * np.pi / speed / record.slowest_step)
    if per_turn < FEWEST_SAMPLES_IN_TURN:
        raise InputError(
            f"has {per_turn} samples in a turn, and needs {FEWEST_SAMPLES_IN_TURN}. "
            "Check the keyphasor, or sample faster.",
            str(record.path),
        )
    pieces = _pieces(record, stretches)
    lines = _fit_lines(record, pieces, per_turn, orders, domain)
    probe_lines = lines[: len(record.probes)]
    sensor_lines = lines[len(record.probes) :]
    sensors = {sensor.name: own for sensor, own in zip(record.sensors, sensor_lines)}
    source = str(record.path)
    summary = tuple(record.summary)
    if not probe_lines:
        return Reading(source, speed, whirls={}, errors={}, sensors=sensors, channels=summary)

    whirls = _whirls(probe_lines, probes, speed)
    pulse_count = sum(len(stretch.times) for stretch in stretches)
    angle_error = speed * stretches[0].jitter / math.sqrt(pulse_count)
    noise = _whirl_noise(probe_lines, probes, speed)
    # An error δθ in the shaft's angle turns the whirl r of order n by n δθ.
    errors = {n: np.hypot(noise[abs(n)], n * angle_error * abs(r)) for n, r in whirls.items()}
    between = _between_orders(record, pieces[0], probes, per_turn, max(whirls) + 0.5)
    return Reading(source, speed, whirls, errors, sensors, between, summary)


def _pieces(record: Record, stretches: list[Turns]) -> list[_Piece]:
    """Cut the stretches into whole turns of about _SAMPLES_AT_ONCE samples."""
    pieces = []
    for stretch in stretches:
        starts = np.searchsorted(record.time, stretch.times)
        turn_count = len(starts) - 1
        turns_at_once = max(1, _SAMPLES_AT_ONCE * len(starts) // max(starts[-1] - starts[0], 1))
        cuts = [*range(0, turn_count, turns_at_once), turn_count]
        for first, last in itertools.pairwise(cuts):
            pieces.append(_Piece(stretch, range(first, last), slice(starts[first], starts[last])))
    return pieces


def _fit_lines(
    record: Record, pieces: list[_Piece], per_turn: int, orders: int, domain: str
) -> list[Lines]:
    """Return the lines of each of the record's channels, up to `orders`."""
    channels = record.channels
    highest = min(max(orders, _ALWAYS_FITTED), int(_ORDERS_PER_SAMPLE * per_turn))
    fit = HarmonicFit(len(channels), highest)
    # A probe's gap is far larger than its motion, and would cost the sums their digits.
    offsets = np.array([channel.values[pieces[0].samples].mean() for channel in channels])
    for piece in pieces:
        if domain == "time":
            theta = piece.stretch.angle(record.time[piece.samples])
            samples = np.column_stack([channel.values[piece.samples] for channel in channels])
        else:
            theta, samples = _resampled(record, channels, piece, per_turn)
        fit.add(theta, samples - offsets)
    amplitudes, errors = fit.solve()
    amplitudes[0] += offsets
    errors = np.maximum(errors, _ROUNDING * np.abs(amplitudes[1:]).max(axis=0))
    if domain == "time":
        # Slower channels were interpolated onto the record's step, which adds no information.
        errors *= math.sqrt(record.slowest_step / record.step)
    return [
        Lines(channel.unit, own[: orders + 1], error, channel.is_rotating)
        for channel, own, error in zip(channels, amplitudes.T, errors)
    ]


def _resampled(
    record: Record, channels: list[Channel], piece: _Piece, per_turn: int
) -> tuple[Array, Array]:
    """Return even angles over the piece, and a column of each channel's values there."""
    wider = slice(max(piece.samples.start - _SPLINE_MARGIN, 0), piece.samples.stop + _SPLINE_MARGIN)
    sampled_angles = piece.stretch.angle(record.time[wider])
    if not (np.diff(sampled_angles) > 0).all():
        raise InputError(
            "its keyphasor gives no steadily rising angle. Check that channel.", str(record.path)
        )
    samples = np.column_stack([channel.values[wider] for channel in channels])
    if len(sampled_angles) > 5:
        spline = make_interp_spline(sampled_angles, samples, 5)
    else:
        spline = CubicSpline(sampled_angles, samples)
    turns = piece.numbers.start + np.arange(per_turn * len(piece.numbers)) / per_turn
    theta = 2 * np.pi * turns
    return theta, spline(theta)


def _whirls(pair: list[Lines], probes: Probes, speed: float) -> dict[int, complex]:
    """Return the whirls in m by signed order, from the lines of the two probes."""
    moved = np.column_stack([displacements(own.amplitudes, own.unit, speed) for own in pair])
    X, Y = along_axes(moved, probes).T
    highest = len(X) - 1
    return dict(zip(range(-highest, highest + 1), whirls_of(X, Y)))


def _whirl_noise(pair: list[Lines], probes: Probes, speed: float) -> Array:
    """Return the standard error in m that the probes' noise gives a whirl, by order from 0."""
    gains = np.linalg.norm(along_axes(np.eye(2), probes), axis=1)  # above 1 for slanted probes
    shares = []
    for own, gain in zip(pair, gains):
        errors = np.full(len(own.amplitudes), own.error)
        shares.append(gain * np.abs(displacements(errors, own.unit, speed)))
    return np.hypot(*shares) / 2


def _between_orders(
    record: Record, piece: _Piece, probes: Probes, per_turn: int, highest: float
) -> Array | None:
    """Return the spectrum of the first turns, which also shows what keeps no step with the shaft.

    Returns:
        Signed orders up to `highest` in one row, and the whirl in m in a second. None if the
        turns are too few, or the probes read no displacement.
    """
    turns = min(len(piece.numbers), _MOST_WINDOW_TURNS)
    if turns < _FEWEST_WINDOW_TURNS or any(channel.unit != "m" for channel in record.probes):
        return None
    _, samples = _resampled(record, record.probes, piece, per_turn)
    x, y = along_axes(samples, probes).T
    width = turns * per_turn
    orders = np.fft.fftfreq(width, 1 / per_turn)
    spectrum = np.fft.fftshift([orders, _mean_spectrum(x + 1j * y, width)], axes=1)
    return spectrum[:, np.abs(spectrum[0]) <= highest]


def _mean_spectrum(orbit: Array, width: int) -> Array:
    """Return Welch's root mean square of the lines, over Hann windows that overlap by half.

    This is `scipy.signal.welch`, whose package takes a second to load.
    """
    window = np.hanning(width + 1)[:-1]
    segments = sliding_window_view(orbit, width)[:: width - width // 2]
    centred = segments - segments.mean(axis=1, keepdims=True)
    lines = np.fft.fft(centred * window) / window.sum()
    return np.sqrt(np.mean(np.abs(lines) ** 2, axis=0))
