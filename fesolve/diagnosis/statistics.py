"""The thresholds on χ² that every diagnosis shares, and the model's own error.

χ² = rᵀ Σ⁻¹ r, for the residuals r = predicted − measured and their covariance Σ. For normal errors
it is −2 log of the likelihood, so its rise Δχ² above the least value marks confidence regions.
"""

import numpy as np
from scipy import linalg
from scipy.special import chdtrc, chdtri

from fesolve.arrays import Array

MISS_RATE = 0.05
# The 95 % points of the χ² distribution.
INTERVAL_RISE = 3.84  # for one unknown: the ends of its interval
RIVAL_RISE = 6.0  # for two unknowns, a place and a depth: answers that the data cannot rule out
POOR_CHANCE = 1e-3  # a fit is poor if noise alone would give its χ² less often than this

# The beam's error in a relative change, as measured against the 3D model.
COMMON_ERROR = 0.03  # the part that all values share
OWN_ERROR = 0.01  # the part that each value has for itself


def joint_rise(intervals: int) -> float:
    """The Δχ² at the ends of so many `intervals`, if all together are to hold the truth in 95 %.

    By Bonferroni's rule each may miss in 5 % / `intervals`. That gives 5.02 for two, and 6.24 for four.
    """
    return float(chdtri(1, MISS_RATE / intervals))


def is_poor_fit(misfit: float, freedom: int) -> bool:
    """Whether noise alone would seldom give the χ² `misfit`, with so many degrees of `freedom`."""
    return bool(chdtrc(max(freedom, 1), misfit) < POOR_CHANCE)


def whitening(values: Array, sigmas: Array, drift: float = 0.0) -> Array:
    """The matrix W with WᵀW = Σ⁻¹, so that χ² = |W r|², for the Σ that `covariance_of` gives."""
    return inverse_root(covariance_of(values, sigmas, drift))


def inverse_root(covariance: Array) -> Array:
    """The matrix W with WᵀW = Σ⁻¹."""
    return np.linalg.inv(linalg.cholesky(covariance, lower=True))


def covariance_of(
    values: Array,
    sigmas: Array,
    drift: float,
    own_error: float = OWN_ERROR,
    common_error: float = COMMON_ERROR,
) -> Array:
    """Σ of some measured changes less the beam's.

    It holds the noise, the beam's own error and a drift:

        Σᵢⱼ = δᵢⱼ (σᵢ² + own_error² (vᵢ² + t²)) + common_error² vᵢ vⱼ + drift²

    t is a third of the range of the values. It gives a small value a share of the others' error.

    Args:
        values: v, the measured relative changes.
        sigmas: σ, the standard deviation of each.
        drift: The standard deviation of a change that is added to all values alike.
        own_error: The part of itself by which the beam may miss each value.
        common_error: The part by which it may miss them all alike.
    """
    typical = np.ptp(values) / 3
    independent = np.diag(sigmas**2 + own_error**2 * (values**2 + typical**2))
    common = common_error**2 * np.outer(values, values)
    return independent + common + drift**2
