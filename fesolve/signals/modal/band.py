"""The spectrum round a few neighbouring modes, cut to the time for which they ring.

It has some tens of bins however long the record is, so that a fit to it is quick.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import fft
from scipy.special import roots_legendre

from fesolve.arrays import Array
from fesolve.signals.modal.noise import Noise
from fesolve.signals.modal.ringing import Decays, Ringing

TIME_CONSTANTS = 7.0  # of the slowest mode, to which the decays are cut
SHORTEST = 64  # samples
# The band reaches past each mode by the largest of these three.
NARROW_REACH = 24.0  # times the slowest decay rate in the group
WIDE_REACH = 8.0  # times the mode's own half-width
BIN_REACH = 16  # bins
MOST_BINS = 256
WILDEST_RATE = 100.0  # nepers a sample, far beyond that of any vibration
BACKGROUND_TERMS = 3  # of a polynomial that stands for the skirts of the modes outside


@dataclass(frozen=True, eq=False)
class Band:
    """Some bins of the decays' DFT, scaled so that the noise has unit variance.

    Attributes:
        decays: What it was taken from.
        length: The number of samples that were transformed.
        omegas: The frequency of each bin, in radians per sample.
        spectra: By tap, bin and channel.
        weights: The scale of each bin, which follows the colour of the noise.
        scales: The further scale of each channel.
        background: An orthonormal basis, by bin, of what modes outside the band may add.
        times: Gauss's points over each decay, by tap.
        kernel: From values at those times to their weighted Fourier integral, by tap, bin and time.
    """

    decays: Decays
    length: int
    omegas: Array
    spectra: Array
    weights: Array
    scales: Array
    background: Array
    times: Array
    kernel: Array

    @property
    def bin_width(self) -> float:
        """The step between its frequencies."""
        return 2 * np.pi / self.length

    @property
    def filled(self) -> float:
        """The part of the samples that are data, and not the zeros after a shorter decay."""
        return float(np.minimum(self.decays.lengths / self.length, 1).mean())

    def without_background(self, columns: Array) -> Array:
        """Return spectra, by tap, bin and column, less what the background can explain."""
        return columns - self.background @ (self.background.T @ columns)

    def sum_over_integral(self, pole: complex) -> Array:
        """Return, by bin, the ratio of Σ exp(xt) to ∫ exp(xt) dt for x = `pole` − iω."""
        # A fit that failed may leave a pole so far out that sinh would overflow.
        real = min(max(pole.real, -WILDEST_RATE), WILDEST_RATE)
        half = (complex(real, pole.imag) - 1j * self.omegas) / 2 + 1e-12
        return half / np.sinh(half)


def band_length(modes: list[Ringing], decays: Decays) -> int:
    """Return how many samples the band of these modes should take."""
    slowest = min(mode.pace for mode in modes)
    low, high = _edges(modes, decays, bin_width=0.0)
    length = min(TIME_CONSTANTS / slowest, 2 * np.pi * MOST_BINS / (high - low))
    return min(fft.next_fast_len(max(int(length), SHORTEST)), decays.length)


def _edges(modes: list[Ringing], decays: Decays, bin_width: float) -> tuple[float, float]:
    """Return the lowest and the highest frequency of the band round `modes`, in radians per sample."""
    least = max(NARROW_REACH * min(mode.pace for mode in modes), BIN_REACH * bin_width)
    low = min(mode.omega - max(least, WIDE_REACH * mode.width) for mode in modes)
    high = max(mode.omega + max(least, WIDE_REACH * mode.width) for mode in modes)
    return max(low, decays.lowest), min(high, decays.highest)


def take_band(signals: Array, modes: list[Ringing], decays: Decays, noise: Noise) -> Band:
    """Take the band round `modes` from `signals`, which are by tap, sample and channel."""
    length = signals.shape[1]
    bin_width = 2 * np.pi / length
    low, high = _edges(modes, decays, bin_width)
    bins = np.arange(int(low / bin_width) + 1, int(high / bin_width) + 1)
    omegas = bins * bin_width

    # The noise's standard deviation, by bin and channel, is taken as 1 / (weight × scale).
    deviations = np.sqrt(length * noise.at(omegas))
    scales = 1 / np.exp(np.log(deviations).mean(axis=0))
    weights = 1 / np.sqrt(((deviations * scales) ** 2).mean(axis=1))
    spectra = fft.fft(signals, axis=1)[:, bins] * weights[:, None] * scales

    powers = np.linspace(-1, 1, len(bins))[:, None] ** np.arange(BACKGROUND_TERMS)
    background, _ = np.linalg.qr(powers * weights[:, None])
    times, kernel = _fourier_quadrature(np.minimum(decays.lengths, length), omegas, bin_width)
    kernel *= weights[:, None]
    return Band(decays, length, omegas, spectra, weights, scales, background, times, kernel)


def _fourier_quadrature(lengths: Array, omegas: Array, bin_width: float) -> tuple[Array, Array]:
    """Return Gauss's rule for ∫ f(t) exp(−iωt) dt over decays of these `lengths`, in samples.

    Returns:
        The times by tap, and the weights of f at those times by tap, frequency and time.
    """
    # Gauss's rule needs π/2 points for each cycle, and there is at most a cycle for each bin.
    # The count is rounded up to a multiple of 16, so that few rules need be computed.
    nodes, node_weights = _gauss_rule(16 * (len(omegas) // 10 + 2))
    durations = lengths[:, None]
    times = durations * nodes - 0.5  # sample n stands for the times from n − ½ to n + ½
    # Each bin's exponential is the last one's times exp(−i bin_width t), which is quicker.
    factors = np.empty((len(times), len(omegas), len(nodes)), dtype=complex)
    factors[:, 0] = durations * node_weights * np.exp(-1j * omegas[0] * times)
    factors[:, 1:] = np.exp(-1j * bin_width * times)[:, None]
    return times, np.cumprod(factors, axis=1)


@cache
def _gauss_rule(count: int) -> tuple[Array, Array]:
    """Return the points and the weights of Gauss's rule from 0 to 1."""
    nodes, weights = roots_legendre(count)
    return (nodes + 1) / 2, weights / 2
