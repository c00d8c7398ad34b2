"""The spectrum of the noise, and the places at which something rings above it."""

from dataclasses import dataclass

import numpy as np
from scipy import fft
from scipy.special import gammainccinv, gammaincinv

from fesolve.arrays import Array
from fesolve.signals.modal.ringing import Decays, Ringing

NARROWEST_CELL = 24  # bins, over which a median is taken
CELL_GROWTH = 0.12  # a cell's width over its frequency
MOST_BINS_IN_MEDIAN = 1000  # a wider cell is sampled
LEAST_NOISE = 1e-6  # of a channel's largest value, for records that were computed
# Peaks are sought in windows of many lengths, which all begin with the decay.
SHORTEST_WINDOW = 32  # samples
WINDOW_RATIO = 3  # between the lengths of two windows
FALSE_ALARMS = 0.3  # the expected number of peaks of pure noise in one window
MOST_PEAKS_IN_WINDOW = 30
FEWEST_CYCLES = 3.0  # in a window


@dataclass(frozen=True, eq=False)
class Noise:
    """The variance of white noise that has the real noise's density at each frequency.

    Attributes:
        omegas: Rising frequencies, in radians per sample.
        variances: By frequency and channel.
    """

    omegas: Array
    variances: Array

    def at(self, omegas: Array) -> Array:
        """Return the variances at other frequencies, by frequency and channel."""
        by_channel = np.log(self.variances.T)
        logarithms = [np.interp(omegas, self.omegas, channel) for channel in by_channel]
        return np.exp(np.column_stack(logarithms))


def estimate_noise(residual: Array, decays: Decays) -> Noise:
    """Estimate the noise, of any colour, from what the modes leave of the longest decay.

    A Hann window hides the broad modes, which die early, and a median hides the narrow ones.
    """
    longest = int(decays.lengths.argmax())
    length = decays.length
    window = np.sin(np.pi * (np.arange(length, dtype=np.float32) + 0.5) / length) ** 2
    size = fft.next_fast_len(length, real=True)
    spectrum = fft.rfft(residual[longest] * window[:, None], size, axis=0)
    power = np.abs(spectrum) ** 2 / (window @ window)

    omegas, medians = _median_in_cells(power, 2 * np.pi / size, decays)
    floor = (LEAST_NOISE * np.abs(decays.values[longest]).max(axis=0)) ** 2 + 1e-60
    floor += decays.resolutions**2 / 12  # rounding noise, which a tail of exact zeros would hide
    # The power in a bin is distributed exponentially, so its median is ln 2 times its mean.
    logarithms = np.log(medians / np.log(2) + floor)
    padded = np.pad(logarithms, ((1, 1), (0, 0)), mode="edge")
    smoothed = (padded[:-2] + 2 * logarithms + padded[2:]) / 4
    return Noise(omegas, np.exp(smoothed))


def _median_in_cells(power: Array, bin_width: float, decays: Decays) -> tuple[Array, Array]:
    """Divide a `power` spectrum, by bin and channel, into cells that widen with the frequency.

    Returns:
        Each cell's middle in radians per sample, and the median power by cell and channel.
    """
    start = max(1, int(decays.lowest / bin_width))
    stop = min(len(power), int(decays.highest / bin_width) + 1)
    middles = []
    medians = []
    while start < stop:
        width = max(NARROWEST_CELL, int(CELL_GROWTH * start))
        is_last = start + 1.5 * width >= stop  # less than half a cell would be left over
        end = stop if is_last else start + width
        stride = 1 + width // MOST_BINS_IN_MEDIAN
        middles.append((start + end - 1) / 2 * bin_width)
        medians.append(np.median(power[start:end:stride], axis=0))
        start = end
    return np.array(middles), np.array(medians)


@dataclass(frozen=True)
class Peak:
    """A guess at a mode, and by how much it might lower χ²."""

    guess: Ringing
    strength: float


def find_peaks(residual: Array, decays: Decays, noise: Noise) -> list[Peak]:
    """Return the peaks in what is still unexplained, strongest first.

    A mode stands out most in a window that lasts about as long as it does. So windows of every
    length are tried, and a long quiet tail hides nothing.
    """
    peaks = []
    length = decays.length
    while length >= SHORTEST_WINDOW:
        peaks += _peaks_in_window(residual[:, :length], decays, noise)
        length //= WINDOW_RATIO
    return sorted(peaks, key=lambda peak: -peak.strength)


def _peaks_in_window(residual: Array, decays: Decays, noise: Noise) -> list[Peak]:
    """Return the strongest peaks in the first part of a `residual`, by tap, sample and channel."""
    taps, length, channels = residual.shape
    omegas, power = _power_over_noise(residual, decays, noise)
    lowest = max(decays.lowest, 2 * np.pi * FEWEST_CYCLES / length)
    is_inside = (omegas > lowest) & (omegas < decays.highest)
    if not is_inside.any():
        return []

    # Noise alone gives a gamma distribution. That of rounding or of a rattle is louder early on,
    # so its level is measured again in this window, by the lower quartile.
    signals = taps * channels
    stride = 1 + length // 4000
    quartile = np.quantile(power[is_inside][::stride], 0.25)
    loudness = max(1.0, quartile / gammaincinv(signals, 0.25))
    threshold = loudness * gammainccinv(signals, FALSE_ALARMS / len(power))

    is_peak = is_inside & (power > threshold)
    is_peak[1:-1] &= (power[1:-1] > power[:-2]) & (power[1:-1] >= power[2:])
    bins = np.flatnonzero(is_peak)
    strongest = bins[np.argsort(-power[bins])[:MOST_PEAKS_IN_WINDOW]]
    return [
        Peak(Ringing.linear(complex(-2 / length, omegas[k]), decays), power[k] - signals)
        for k in strongest
    ]


def _power_over_noise(residual: Array, decays: Decays, noise: Noise) -> tuple[Array, Array]:
    """Return the frequencies, and the windowed power over the noise's, summed over taps and channels."""
    length = residual.shape[1]
    t = (np.arange(length) + 0.5) / length
    # t (1 − t)⁴ is much like a decay at the rate 2 / length, but has no step that would leak.
    window = t * np.square(np.square(1 - t))
    window_energies = np.cumsum(window**2)[np.minimum(decays.lengths, length) - 1]  # by tap
    size = fft.next_fast_len(length, real=True)
    spectra = fft.rfft(residual * window[:, None], size, axis=1)
    omegas = 2 * np.pi * fft.rfftfreq(size)
    power = np.tensordot(1 / window_energies, np.abs(spectra) ** 2, axes=1)
    return omegas, (power / noise.at(omegas)).sum(axis=1)
