"""What a fit says of each key: its interval, and which keys the data cannot tell apart."""

from dataclasses import replace

import numpy as np
from scipy.sparse.csgraph import connected_components

from fesolve.arrays import Array
from fesolve.diagnosis.calibration.free import STIFFNESS, FreeKeys, in_other_plane
from fesolve.diagnosis.calibration.frequency_fit import Solution
from fesolve.diagnosis.calibration.keys import is_named, value_of
from fesolve.diagnosis.statistics import INTERVAL_RISE
from fesolve.elements.bearings import unequal_place
from fesolve.parts.calibration import Calibration
from fesolve.results.calibration import Parameter

REACH = INTERVAL_RISE**0.5  # the standard deviations to each end of a 95 % interval
VAGUE = 0.4  # the part of its first doubt that is left to a key which the data do not fix
# The correlation that joins two keys of which one is vague, and two that both are.
CLOSE_CORRELATION = 0.9
LOOSE_CORRELATION = 0.5
TINY = 1e-300  # avoids 0/0 for a place of 0


def parameters(free: FreeKeys, best: Solution, rivals: list[Solution]) -> list[Parameter]:
    """Each key's row of the result. Its interval also spans the `rivals`, and x and y exchanged."""
    values = free.values(best.point)
    errors = _standard_errors(free, best)
    ends = dict(zip(free.keys, np.hstack([_ends(free, own) for own in (best, *rivals)])))
    for key in exchangeable(free, best):
        ends[key] = np.append(ends[key], ends[in_other_plane(key) or key])
    is_vague = _is_vague(best)[free.unknown_of]
    return [
        Parameter(
            key=key,
            value=values[k],
            interval=(ends[key].min(), ends[key].max()),
            standard_error=errors[k],
            first_value=free.first_values[k],
            determined=not is_vague[k],
        )
        for k, key in enumerate(free.keys)
    ]


def exchangeable(free: FreeKeys, best: Solution) -> list[str]:
    """The keys whose x and y have come out unequal, on a rotor that the case has round.

    Frequencies do not say which plane is which, so these fit as well the other way round.
    """
    if unequal_place(free.case):
        return []
    ends = dict(zip(free.keys, _ends(free, best)))
    values = dict(zip(free.keys, free.values(best.point)))
    partners = {key: in_other_plane(key) for key in free.keys}
    return [
        key
        for key, other in partners.items()
        if other in values and not ends[key].min() <= values[other] <= ends[key].max()
    ]


def inseparable(free: FreeKeys, best: Solution) -> list[list[str]]:
    """The groups of keys that the data fix only in some combination."""
    is_vague = _is_vague(best)
    closeness = np.abs(_correlations(best.covariance))
    one_vague = is_vague[:, None] | is_vague
    both_vague = is_vague[:, None] & is_vague
    are_joined = (one_vague & (closeness > CLOSE_CORRELATION)) | (
        both_vague & (closeness > LOOSE_CORRELATION)
    )
    count, numbers = connected_components(are_joined, directed=False)
    together = [np.flatnonzero(numbers == number) for number in range(count)]
    return [[key for k in own for key in free.groups[k]] for own in together if len(own) > 1]


def saved_uncertainty(free: FreeKeys, best: Solution, rivals: list[Solution]) -> Calibration:
    """The case's table `[calibration]`. It is stretched so that each rival lies within it."""
    gaps = [rival.point - best.point for rival in rivals]
    best = replace(best, covariance=best.covariance + sum(np.outer(gap, gap) for gap in gaps))
    signs = np.sign(free.slopes(best.point))
    by_key = _correlations(best.covariance)[np.ix_(free.unknown_of, free.unknown_of)]
    case = free.case_at(best.point)  # which may round a value
    return Calibration(
        keys=free.keys,
        values=[value_of(case, key) for key in free.keys],
        standard_errors=_standard_errors(free, best).tolist(),
        correlations=(by_key * np.outer(signs, signs)).round(8).tolist(),
    )


def _deviations(solution: Solution) -> Array:
    return np.sqrt(solution.covariance.diagonal())


def _is_vague(solution: Solution) -> Array:
    return _deviations(solution) > VAGUE


def _correlations(covariance: Array) -> Array:
    deviations = np.sqrt(covariance.diagonal())
    return np.clip((covariance + covariance.T) / 2 / np.outer(deviations, deviations), -1, 1)


def _standard_errors(free: FreeKeys, solution: Solution) -> Array:
    """Each key's standard deviation, in SI."""
    return np.abs(free.slopes(solution.point)) * _deviations(solution)[free.unknown_of]


def _ends(free: FreeKeys, solution: Solution) -> Array:
    """Values for each key, as (keys, 3), of which the least and the greatest end its interval.

    Frequencies are more nearly linear in a stiff spring's compliance than in its logarithm. So a
    stiffness k with the relative error e may also be as high as k / (1 − 1.96 e), though no higher
    than it could be without data.
    """
    reach = REACH * _deviations(solution)
    values = free.values(solution.point)
    highest_without_data = free.values(solution.point + REACH)
    # These two are the least compliance, as a part of the fitted one.
    least_by_data = 1 - REACH * _standard_errors(free, solution) / np.abs(values + TINY)
    least_without_data = values / (highest_without_data + TINY)
    stiffest = values / np.maximum(least_by_data, least_without_data)
    is_stiffness = [is_named(key, STIFFNESS) for key in free.keys]
    return np.column_stack(
        [
            free.values(solution.point - reach),
            free.values(solution.point + reach),
            np.where(is_stiffness, stiffest, values),
        ]
    )
