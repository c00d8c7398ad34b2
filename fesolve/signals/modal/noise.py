"""The spectrum of the noise, and the places at which something rings above it."""

from dataclasses import dataclass

import numpy as np
from scipy import fft
from scipy.special import gammainccinv, gammaincinv

from fesolve.arrays import Array
from fesolve.signals.modal.ringing import Decays, Ringing

NARROWEST_CELL = 24  # bins, over which a median is taken
CELL_GROWTH = 0.12  # a cell's width over its frequency
LEAST_NOISE = 1e-6  # of a channel's largest value, for records that were computed
SHORTEST_LOOK = 32  # samples
LOOK_RATIO = 3  # between the lengths of two looks
FALSE_ALARMS = 0.3  # how many peaks of pure noise a look may offer to the fit
MOST_PEAKS_IN_LOOK = 30
FEWEST_CYCLES = 3.0  # in a look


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
        logarithms = [np.interp(omegas, self.omegas, own) for own in np.log(self.variances.T)]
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

    bin_width = 2 * np.pi / size
    start = max(1, int(decays.lowest / bin_width))
    stop = min(len(power), int(decays.highest / bin_width) + 1)
    middles = []
    medians = []
    while start < stop:
        width = max(NARROWEST_CELL, int(CELL_GROWTH * start))
        end = start + width if start + 1.5 * width < stop else stop
        middles.append((start + end - 1) / 2 * bin_width)
        medians.append(np.median(power[start : end : 1 + width // 1000], axis=0))
        start = end
    floor = (LEAST_NOISE * np.abs(decays.values[longest]).max(axis=0)) ** 2 + 1e-60
    floor += decays.resolutions**2 / 12  # a quiet tail that rounds to zero hides this
    # The power in a bin is distributed exponentially, so its median is ln 2 times its mean.
    logarithms = np.log(np.array(medians) / np.log(2) + floor)
    padded = np.pad(logarithms, ((1, 1), (0, 0)), mode="edge")
    smoothed = (padded[:-2] + 2 * logarithms + padded[2:]) / 4
    return Noise(np.array(middles), np.exp(smoothed))


@dataclass(frozen=True)
class Peak:
    """A guess at a mode, and by how much it might lower χ²."""

    guess: Ringing
    strength: float


def find_peaks(residual: Array, decays: Decays, noise: Noise) -> list[Peak]:
    """Return the peaks in what is still unexplained, strongest first.

    A mode stands out most in a look that lasts about as long as it does. So there are looks of
    every length, and a long quiet tail hides nothing.
    """
    peaks = []
    length = decays.length
    while length >= SHORTEST_LOOK:
        peaks += _peaks_in_look(residual[:, :length], decays, noise)
        length //= LOOK_RATIO
    return sorted(peaks, key=lambda peak: -peak.strength)


def _peaks_in_look(residual: Array, decays: Decays, noise: Noise) -> list[Peak]:
    taps, length, channels = residual.shape
    part = (np.arange(length) + 0.5) / length
    # It is much like a decay at the rate 2 / length, but has no step that would leak.
    window = part * np.square(np.square(1 - part))
    energies = np.cumsum(window**2)[np.minimum(decays.lengths, length) - 1]
    size = fft.next_fast_len(length, real=True)
    spectra = fft.rfft(residual * window[:, None], size, axis=1)
    omegas = 2 * np.pi * fft.rfftfreq(size)
    power = np.tensordot(1 / energies, np.abs(spectra) ** 2, axes=1)
    power = (power / noise.at(omegas)).sum(axis=1)

    lowest = max(decays.lowest, 2 * np.pi * FEWEST_CYCLES / length)
    is_inside = (omegas > lowest) & (omegas < decays.highest)
    if not is_inside.any():
        return []
    # Noise alone gives a gamma distribution. That of rounding or of a rattle is louder early on.
    signals = taps * channels
    quartile = np.quantile(power[is_inside][:: 1 + length // 4000], 0.25)
    loudness = max(1.0, quartile / gammaincinv(signals, 0.25))
    least = loudness * gammainccinv(signals, FALSE_ALARMS / len(power))

    is_peak = is_inside & (power > least)
    is_peak[1:-1] &= (power[1:-1] > power[:-2]) & (power[1:-1] >= power[2:])
    bins = np.flatnonzero(is_peak)
    bins = bins[np.argsort(-power[bins])[:MOST_PEAKS_IN_LOOK]]
    return [
        Peak(Ringing.linear(complex(-2 / length, omegas[k]), decays), power[k] - signals)
        for k in bins
    ]
