"""Natural frequencies from the free decay after a tap.

The DFT of a decay λᵏ that is cut off anywhere is exactly R/(1 − λ/z). Fitting that round each peak
finds the frequency well inside a bin, and parts two modes that make one peak.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.optimize import least_squares, linear_sum_assignment
from scipy.signal import find_peaks, peak_widths

from fesolve.arrays import Array
from fesolve.errors import InputError
from fesolve.signals.records import Record

MOST_PEAKS, LONGEST, MEMORY = 20, 2_000_000, 40  # the last two in samples
EARNED = 60.0  # the fall in χ² that one more mode must earn


@dataclass(frozen=True)
class Ringing:
    """One mode of a decay."""

    hz: float
    sigma_hz: float
    damping_ratio: float

    @property
    def is_hum(self) -> bool:
        """Whether it stands at a multiple of the mains frequency, and does not die away."""
        is_mains = any(abs(math.remainder(self.hz, mains)) < 0.003 * self.hz for mains in (50, 60))
        return is_mains and self.hz < 400 and self.damping_ratio < 1e-4


def _knocks(signals: Array) -> Array:
    """The samples that the ones before them do not foretell, as they would in a free decay."""
    is_knock = np.zeros(len(signals), dtype=bool)
    for values in signals.T:
        past = sliding_window_view(values, MEMORY + 1)
        sample = past[:: 1 + len(past) // 40_000]
        for _ in range(3):  # the knocks themselves would bend the fit
            weights = np.append(-np.linalg.lstsq(sample[:, :-1], sample[:, -1], rcond=1e-7)[0], 1)
            misses = np.abs(sample @ weights)
            sample = sample[misses <= np.quantile(misses, 0.98)]
        misses = np.abs(np.correlate(values, weights))
        is_knock[MEMORY:] |= misses > max(
            15 * np.median(misses), 0.03 * misses.max(), 1e-3 * values.max()
        )
    return np.flatnonzero(is_knock)


def _decay(record: Record) -> Array:
    """The best stretch between taps and gaps, with a column for each channel."""
    channels = [c.values for c in record.channels if not c.is_force and np.ptp(c.values)]
    if not channels:
        raise InputError("has no response that moves. Check its channels.", str(record.path))
    near = int(np.abs(channels[0] - np.median(channels[0])).argmax())
    first = max(0, near - LONGEST // 2)
    signals = np.column_stack([values[first : first + LONGEST] for values in channels])
    signals = (signals - np.median(signals, axis=0)) / (signals.std(axis=0) + 1e-300)
    size, gaps = (signals**2).sum(axis=1), record.gaps[record.gaps >= first] - first
    ends = np.unique(
        [0, len(size), *gaps[gaps < len(size)], *(_knocks(signals) if len(size) > 200 else ())]
    )
    # A long decay parts close modes, and a strong one stands out from the noise.
    worth = np.maximum.reduceat(size, ends[:-1]) * np.minimum(np.diff(ends), 0.2 * len(size)) ** 2
    start, stop = ends[worth.argmax() :][:2]
    start, channels = (
        start + int(size[start : (3 * start + stop) // 4 + 1].argmax()) + 2,
        list(signals.T),
    )
    stop -= 2 * (stop < len(size))
    if stop - start >= 64:
        hz = np.abs(np.fft.rfft(channels[0][start:stop] - channels[0][start:stop].mean())).argmax()
        block = max((stop - start) // max(int(hz), 1), (stop - start) // 200, 1)
        tops = np.sqrt(np.maximum.reduceat(size[start:stop], np.arange(0, stop - start, block)))
        again = np.flatnonzero((tops[1:] > 4 * tops[:-1]) & (tops[1:] > 0.2 * tops[0]))
        stop = start + block * again[0] if len(again) else stop
    if stop - start < 64:
        raise InputError(
            "ends at its largest motion. Record the decay after the tap.", str(record.path)
        )
    return np.column_stack([values[start:stop] - values[start:stop].mean() for values in channels])


def _fit(spectra: Array, bins: Array, size: int, poles: Array) -> tuple[Array, float, Array]:
    """Poles as rows of centre and half-width in bins, χ², and the centres' standard errors."""
    slope = np.linspace(-1, 1, len(bins))[:, None] ** np.arange(3)  # stands for the other modes

    def misfit(x: Array) -> Array:
        centre, width = x.reshape(-1, 2).T
        shapes = 1 / (1 - np.exp(2 * np.pi * (1j * (centre - bins[:, None]) - width) / size))
        mirrored = 1 / (1 - np.exp(2 * np.pi * (-1j * (centre + bins[:, None]) - width) / size))
        terms = np.hstack([shapes + mirrored, 1j * (shapes - mirrored), slope, 1j * slope])
        terms, data = np.vstack([terms.real, terms.imag]), np.vstack([spectra.real, spectra.imag])
        terms /= np.linalg.norm(terms, axis=0)
        return (terms @ np.linalg.lstsq(terms, data)[0] - data).ravel()

    low, high = np.tile([[bins[0], 1e-6], [bins[-1], len(bins) / 2]], len(poles))
    found = least_squares(
        misfit, np.clip(poles.ravel(), low, high), bounds=(low, high), max_nfev=60
    )
    covariance = np.linalg.pinv(found.jac.T @ found.jac) * max(1, 2 * found.cost / len(found.fun))
    return found.x.reshape(-1, 2), 2 * found.cost, np.sqrt(covariance.diagonal()[::2])


def natural_frequencies(record: Record) -> list[Ringing]:
    """Return the modes that ring in the best decay of a record."""
    decay = _decay(record)
    spectra, size = np.fft.rfft(decay, axis=0), len(decay)
    # A second difference leaves the noise, and takes away the modes' smooth skirts.
    noise = np.median(np.abs(np.diff(spectra, 2, axis=0)), axis=0) / (12 * np.log(2)) ** 0.5
    spectra = spectra / np.maximum(noise, 1e-5 * np.abs(spectra).max(axis=0))
    height = np.linalg.norm(spectra, axis=1)
    peaks, shape = find_peaks(height, prominence=9)
    strongest = np.sort(np.argsort(-shape["prominences"])[:MOST_PEAKS])
    peaks = peaks[strongest][peaks[strongest] > 3]
    widths = peak_widths(height, peaks, 0.3)[0] / 2
    bands: list[list] = []
    for peak, width in zip(peaks, widths):
        reach = int(max(10, 6 * width))
        if bands and peak - 2 * width - 4 < bands[-1][1]:
            bands[-1][1:] = [max(peak + reach, bands[-1][1]), [*bands[-1][2], (peak + 0.1, width)]]
        else:
            bands.append([max(peak - reach, 1), peak + reach, [(peak + 0.1, width)]])
    found = []
    for low, high, starts in bands:
        bins = np.arange(low, min(high + 1, len(spectra)))
        band = spectra[bins] / max(1, 3e-4 * height[bins].max())
        best = _fit(band, bins, size, np.array(starts))
        for centre, width in best[0]:  # each peak may hide a second mode
            offsets = (max(width, 0.5) * side for side in (-1.5, -0.4, 0.4, 1.5))
            tried = [
                _fit(band, bins, size, np.vstack([best[0], [centre + d, width]])) for d in offsets
            ]
            more = min(tried, key=lambda fit: fit[1])
            is_alike = more[0][:, 1].max() < 5 * best[0][:, 1].max() + 1
            if is_alike and best[1] - more[1] > EARNED * max(1, more[1] / (2 * band.size)):
                best = more
        found += [
            Ringing(
                centre / (size * record.step),
                sigma / (size * record.step),
                width / np.hypot(centre, width),
            )
            for (centre, width), sigma in zip(best[0], best[2])
            if width < 0.25 * centre and bins[0] + 1 < centre < bins[-1] - 1
        ]
    if not found:
        raise InputError(
            "shows no resonance above its noise. Tap harder, or record longer.", str(record.path)
        )
    return sorted(found, key=lambda ringing: ringing.hz)


def intact_partners(after: list[Ringing], before: list[Ringing]) -> list[Ringing | None]:
    """Each mode's earlier self. An intact peak can stand for both planes of a pair."""
    slots = before + before
    gaps = np.log(np.divide.outer([mode.hz for mode in after], [mode.hz for mode in slots]))
    cost = np.minimum(gaps**2, 0.04) + 1e-4 * (np.arange(len(slots)) >= len(before))
    chosen = dict(zip(*linear_sum_assignment(cost)))
    return [
        slots[chosen[i]] if i in chosen and -0.18 < gaps[i, chosen[i]] < 0.03 else None
        for i in range(len(after))
    ]
