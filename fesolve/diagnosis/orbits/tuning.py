"""Tuning a shaft's case to its whirls, and carrying what is still unknown of it into the search.

A bearing that is 20 % off moves every resonance, which a crack's place and depth would otherwise
have to explain. So the modulus, the bearings and any calibrated keys are fitted beside the crack,
each within its doubt.
"""

import logging
from dataclasses import dataclass, replace

import numpy as np

from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.diagnosis.calibration.keys import PLACES, Calibrated, is_named, value_of, with_numbers
from fesolve.diagnosis.frequencies.evidence import SMALL_DRIFT
from fesolve.diagnosis.frequencies.tuning import BEARING_DOUBT, COMMON_DOUBT, STIFFNESS_KEYS
from fesolve.diagnosis.orbits.trial import Trial
from fesolve.diagnosis.orbits.trial_fit import Fit, fit_crack
from fesolve.diagnosis.orbits.whirls import Whirls
from fesolve.errors import InputError, SolverError

log = logging.getLogger(__name__)

MODULUS = "material.youngs_modulus"
MOST_STEPS = 6
MOST_BEARINGS = 4  # that have a doubt each. More share one.
# The next three are in standard deviations.
DIFFERENCE_STEP = 0.01
LONGEST_STEP = 1.0
SETTLED = 0.25
ROUND_ORBIT = 0.05  # the backward 1X whirl over the forward one


@dataclass(frozen=True, eq=False)
class _Doubts:
    """Some `keys` of a case. For independent unknowns u, `root` u changes their logarithms.

    A key that is a place changes by that many m instead.
    """

    case: Case
    keys: list[str]
    root: Array

    def case_at(self, point: Array) -> Case:
        """The case for the unknowns `point`."""
        numbers = {}
        for key, change in zip(self.keys, self.root @ point):
            value = value_of(self.case, key) or 0.0
            numbers[key] = value + change if is_named(key, PLACES) else value * np.exp(change)
        return with_numbers(self.case, numbers)


def tuned(seed: Fit) -> Fit:
    """The `seed`'s crack fitted again, together with the case.

    Its trial has the tuned case, and whirls that carry the doubt which is left. Where the case
    cannot be varied, the last fit that could be made is returned.
    """
    log.info("Tuning the case to the whirls")
    domain = seed.trial.domain
    whirls = seed.trial.whirls
    doubts = _doubts(domain.case, whirls)
    point = np.zeros(doubts.root.shape[1])
    z = seed.trial.z

    def trial_at(own: Array) -> Trial:
        return Trial(replace(domain, case=doubts.case_at(own)), z, whirls, seed.trial.fits_bow)

    fit = seed
    trial = seed.trial
    try:
        for _ in range(MOST_STEPS):
            here = trial.predict(fit.state, fit.law)
            moved = [trial_at(own) for own in point + DIFFERENCE_STEP * np.eye(len(point))]
            slopes = np.array([own.predict(fit.state, fit.law) - here for own in moved])
            slopes /= DIFFERENCE_STEP
            doubted = whirls.doubted(slopes, point)
            fit = fit_crack(trial.with_whirls(doubted), fit.state, fit.law)
            step = doubted.likeliest_errors(fit.rotor.predicted) - point
            if np.abs(step).max() < SETTLED:
                break
            point = point + step / max(1.0, np.abs(step).max() / LONGEST_STEP)
            trial = trial_at(point)
    except (InputError, SolverError):
        pass
    return fit


def _doubts(case: Case, whirls: Whirls) -> _Doubts:
    """The calibrated keys with their covariance, the usual doubts of the rest, and a drift."""
    calibrated = Calibrated.of(case)
    is_place = [is_named(key, PLACES) for key in calibrated.keys]
    sizes = calibrated.errors / np.where(is_place, 1.0, calibrated.values)
    values, vectors = np.linalg.eigh(calibrated.correlations)
    is_own = values > 1e-6  # keys that are tied share one unknown
    of_calibrated = sizes[:, None] * vectors[:, is_own] * np.sqrt(values[is_own])

    # A frequency goes as the root of the modulus.
    modulus_doubt = 2 * (SMALL_DRIFT if MODULUS in calibrated.keys else COMMON_DOUBT)
    groups = [([MODULUS], modulus_doubt)]
    groups += [(own, BEARING_DOUBT) for own in _bearing_groups(case, whirls, calibrated.keys)]
    keys = list(dict.fromkeys(calibrated.keys + [key for own, _ in groups for key in own]))
    of_calibrated = np.pad(of_calibrated, ((0, len(keys) - len(of_calibrated)), (0, 0)))
    usual = [doubt * np.isin(keys, own) for own, doubt in groups]
    return _Doubts(case, keys, np.column_stack([of_calibrated, *usual]))


def _bearing_groups(case: Case, whirls: Whirls, known: list[str]) -> list[list[str]]:
    """The stiffnesses that are not `known`. Those of a bearing go together if the orbits are round."""
    bearings = []
    for index in range(len(case.support)):
        keys = [f"support.{index}.{name}" for name in STIFFNESS_KEYS]
        bearings.append([key for key in keys if value_of(case, key) and key not in known])
    bearings = [keys for keys in bearings if keys]
    if len(bearings) > MOST_BEARINGS:
        return [[key for keys in bearings for key in keys]]
    backward, forward = (np.abs(whirls.values[:, whirls.orders == n]).max() for n in (-1, 1))
    if backward < ROUND_ORBIT * forward:
        return bearings
    return [[key] for keys in bearings for key in keys]
