"""A mode's pole at small amplitude, and how well that is known."""

import math
from dataclasses import dataclass, replace

import numpy as np

from fesolve.arrays import Array
from fesolve.signals.modal.band import Band
from fesolve.signals.modal.fit import RIDGE, Fit, fit_modes, noise_level
from fesolve.signals.modal.ringing import split

QUIET = 0.1  # the part of its first amplitude at which a drifting mode's pole is read
AS_GOOD = 4.0  # a fit whose χ² is higher by less than this is as good
LIKE_DAMPING = 1.5  # the ratio within which the two modes of a cracked shaft decay alike
TRIAL_TERMS = 2  # of the drift that a linear mode might hide
NOISE_MARGIN = 3  # the taps scatter if their variance is over so many times that of noise alone


@dataclass(frozen=True)
class Estimate:
    """A pole, in radians per sample.

    Attributes:
        pole: At small amplitude.
        omega_error: The standard error of its imaginary part.
        decay_error: That of its real part.
        drift: The pole just after the tap, less `pole`.
        scatter: The standard deviation of the frequency between the taps, beyond their noise.
        rival_gap: The gap within a pair that would explain its drift as well, if there is one.
    """

    pole: complex
    omega_error: float
    decay_error: float
    drift: complex = 0j
    scatter: float = 0.0
    rival_gap: float = 0.0


def estimate_pole(band: Band, fit: Fit) -> Estimate:
    """Return the pole of a fit's first mode.

    A drift that is too slight to be proved still moves a linear fit by several standard errors.
    So the errors of a linear mode are those of a fit that lets it drift.
    """
    mode = fit.modes[0]
    level = noise_level(band, fit, mode)
    estimate = _read_pole(band, fit, level)
    if mode.drifts:
        gap = _rival_gap(band, fit, level)
        omega_error = math.hypot(estimate.omega_error, gap / 2)
        return replace(estimate, omega_error=omega_error, rival_gap=gap)

    drifting_fit = fit_modes(band, [mode.with_terms(TRIAL_TERMS), *fit.modes[1:]])
    if math.isinf(drifting_fit.misfit):
        return estimate
    drifting = _read_pole(band, drifting_fit, level)
    shift = drifting.pole - estimate.pole
    return Estimate(
        pole=estimate.pole,
        omega_error=max(math.hypot(estimate.omega_error, shift.imag), drifting.omega_error),
        decay_error=max(math.hypot(estimate.decay_error, shift.real), drifting.decay_error),
    )


def _rival_gap(band: Band, fit: Fit, level: float) -> float:
    """Return the gap within a pair that fits as well as the first mode's drift, or else 0."""
    rival = fit_modes(band, split(fit.modes, 0, band.decays))
    first, second = rival.modes[:2]
    is_as_good = rival.misfit < fit.misfit + level * AS_GOOD
    is_like_a_crack = max(first.width, second.width) < LIKE_DAMPING * min(first.width, second.width)
    return abs(first.omega - second.omega) if is_as_good and is_like_a_crack else 0.0


def _read_pole(band: Band, fit: Fit, level: float) -> Estimate:
    """Read the first mode's pole in each tap once it is QUIET, and average by inverse variance.

    `level` is the noise's variance, from `noise_level`.
    """
    mode = fit.modes[0]
    times = np.minimum(-math.log(QUIET) / mode.pace, band.decays.lengths.astype(float))
    rates = mode.term_rates(times)
    poles = (rates * mode.coefficients).sum(axis=1)
    variances = level * _variances(fit, rates)
    if not mode.drifts:
        error = math.sqrt(variances[0])
        return Estimate(mode.pole, error, error)

    weights = 1 / variances
    pole = complex(np.average(poles, weights=weights))
    first_poles = (mode.term_rates(0 * times) * mode.coefficients).sum(axis=1)
    drift = complex(np.average(first_poles - poles, weights=weights))
    # If the pole moves in proportion to the amplitude, it would move this much more on the way to
    # zero amplitude. That counts as an error.
    amplitude = np.average(np.exp(-mode.pace * times), weights=weights)
    ahead = drift * amplitude / (1 - amplitude)

    # These are variances: of the mean by noise, and of the frequency and the decay between taps.
    noise = 1 / weights.sum()
    spread = np.average((poles.imag - pole.imag) ** 2, weights=weights)
    decay_spread = np.average((poles.real - pole.real) ** 2, weights=weights)
    return Estimate(
        pole=pole,
        omega_error=math.sqrt(noise + spread + ahead.imag**2),
        decay_error=math.sqrt(noise + decay_spread + ahead.real**2),
        drift=drift,
        scatter=math.sqrt(max(spread - NOISE_MARGIN * len(poles) * noise, 0.0)),
    )


def _variances(fit: Fit, rates: Array) -> Array:
    """Return by tap the variance of each part of Σ rate × coefficient, for the first mode."""
    scale = np.sqrt(fit.normal.diagonal().real) + 1e-100
    scaled = fit.normal / np.outer(scale, scale) + RIDGE * np.eye(len(scale))
    covariance = np.linalg.inv(scaled) / np.outer(scale, scale)
    places = fit.places[0]
    blocks = covariance[places[:, :, None], places[:, None, :]]
    # A complex unknown shares its variance equally between its two parts.
    return np.abs(np.einsum("ti,tij,tj->t", rates, blocks, rates)) / 2 + 1e-200
