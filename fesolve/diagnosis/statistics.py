"""The thresholds on χ² that every diagnosis shares, and the model's own error.

χ² = rᵀ Σ⁻¹ r, for the residuals r = predicted − measured and their covariance Σ. For normal errors
it is −2 log of the likelihood, so its rise Δχ² above the least value marks confidence regions.
"""

import numpy as np
from scipy import linalg

from fesolve.arrays import Array

# The 95 % points of the χ² distribution.
INTERVAL_RISE = 3.84  # for one unknown: the ends of its interval
RIVAL_RISE = 6.0  # for two unknowns, a place and a depth: answers that the data cannot rule out

# The beam's error in a relative change, as measured against the 3D model.
COMMON_ERROR = 0.03  # the part that all values share
OWN_ERROR = 0.01  # the part that each value has for itself


def whitening(values: Array, sigmas: Array, drift: float = 0.0) -> Array:
    """The matrix W with WᵀW = Σ⁻¹, so that χ² = |W r|².

    The covariance holds the noise, the beam's own error and a drift:

        Σᵢⱼ = δᵢⱼ (σᵢ² + OWN_ERROR² (vᵢ² + t²)) + COMMON_ERROR² vᵢ vⱼ + drift²

    t is a third of the range of the values. It gives a small value a share of the others' error.

    Args:
        values: v, the measured relative changes.
        sigmas: σ, the standard deviation of each.
        drift: The standard deviation of a change that is added to all values alike.
    """
    typical = np.ptp(values) / 3
    independent = np.diag(sigmas**2 + OWN_ERROR**2 * (values**2 + typical**2))
    common = COMMON_ERROR**2 * np.outer(values, values)
    covariance = independent + common + drift**2
    return np.linalg.inv(linalg.cholesky(covariance, lower=True))
