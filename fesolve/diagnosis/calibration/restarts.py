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


def from_several_starts(residuals: Residuals, first: Solution) -> list[Solution]:
    """The best of the `first` solution and of some others, and then any that are as good.

    The others start from the case as given, and from the best of some points spread round it.
    """
    unknowns = len(first.point)
    spread = REACH * (2 * qmc.Sobol(unknowns, seed=0).random(TRIED_POINTS) - 1)
    misfits = (residuals(spread) ** 2).sum(axis=1)
    best_points = [k for k in np.argsort(misfits)[:RESTARTS] if np.isfinite(misfits[k])]
    starts = [np.zeros(unknowns), *spread[best_points]]

    best, *others = sorted([first, *(likeliest(residuals, own) for own in starts)], key=_score)
    kept = [best]
    for other in others:
        is_as_good = _score(other) < _score(best) + INTERVAL_RISE
        if is_as_good and not any(_lies_within(other, known) for known in kept):
            kept.append(other)
    return kept


def _score(solution: Solution) -> float:
    """χ² of the measurements and of the prior."""
    return solution.misfit + float(solution.point @ solution.point)


def _lies_within(solution: Solution, known: Solution) -> bool:
    """Whether a solution only repeats a `known` one, within that one's uncertainty."""
    gap = solution.point - known.point
    return bool(gap @ np.linalg.solve(known.covariance, gap) < INTERVAL_RISE)
