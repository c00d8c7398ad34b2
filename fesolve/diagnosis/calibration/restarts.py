"""Fitting from several starts, for a misfit that has a valley at each resonance."""

from collections.abc import Callable

import numpy as np
from scipy.stats import qmc

from fesolve.arrays import Array
from fesolve.diagnosis.calibration.frequency_fit import Solution, likeliest
from fesolve.diagnosis.statistics import INTERVAL_RISE

TRIED_POINTS = 64  # Sobol's points want a power of two
REACH = 0.8  # of those points from the case as given, in standard deviations
RESTARTS = 2

# The whitened residuals as (sets, values), for points as (sets, unknowns).
Residuals = Callable[[Array], Array]


def from_several_starts(residuals: Residuals, start: Array) -> list[Solution]:
    """The best solution from the `start` and from some others, and then any that are as good.

    The others are the case as given, and the best of some points spread round it.
    """
    unknowns = len(start)
    spread = REACH * (2 * qmc.Sobol(unknowns, seed=0).random(TRIED_POINTS) - 1)
    misfits = (residuals(spread) ** 2).sum(axis=1)
    best_points = [k for k in np.argsort(misfits)[:RESTARTS] if np.isfinite(misfits[k])]
    as_given = [np.zeros(unknowns)] if start.any() else []
    starts = [start, *as_given, *spread[best_points]]

    solutions = [likeliest(residuals, own) for own in starts]
    best, *others = sorted(solutions, key=lambda solution: solution.score)
    kept = [best]
    for other in others:
        is_as_good = other.score < best.score + INTERVAL_RISE
        if is_as_good and not any(known.holds(other.point) for known in kept):
            kept.append(other)
    return kept
