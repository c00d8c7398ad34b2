"""What is not known of a shaft's case: its modulus, its supports, and its discs' masses and unbalances.

Each doubt is an unknown u that is 0 for the case as it was given, and has a standard deviation of 1.
"""

import functools
import re
from dataclasses import replace

import numpy as np

from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.diagnosis.calibration.keys import (
    DAMPING_KEYS,
    PLACES,
    Calibrated,
    is_named,
    value_of,
    with_numbers,
)
from fesolve.diagnosis.frequencies.evidence import SMALL_DRIFT
from fesolve.diagnosis.frequencies.tuning import BEARING_DOUBT, COMMON_DOUBT, STIFFNESS_KEYS
from fesolve.diagnosis.orbits.linear import LinearRotor
from fesolve.diagnosis.orbits.shaft import ReducedShaft
from fesolve.diagnosis.orbits.trial import Trial
from fesolve.geometry.inertia import eccentric_mass

MODULUS = "material.youngs_modulus"
COEFFICIENT = re.compile(r"support\.\d+\.[kc][xy][xy]")  # a key that needs no new reduction
MOST_BEARINGS = 4  # that have doubts of their own. More share them.
DISC_DOUBT = 0.05  # in the logarithm of the discs' mass, whose weight opens the crack
DAMPING_DOUBT = 0.5  # in the logarithm of a bearing's damping
ECCENTRICITY_DOUBT = 20e-6  # m, which is the balance grade G 6.3 at 3000 rpm
OWN_VARIANCE = 1e-6  # of calibrated keys that are not tied to others


class Doubts:
    """The doubts of the rotor of a `trial`, which has the case as it was given.

    The calibrated keys keep their covariance, and the others get the usual doubts. The last
    unknowns are the two parts of the unbalance in each plane after the first.

    Attributes:
        count: The number of unknowns.
    """

    def __init__(self, trial: Trial) -> None:
        case = trial.domain.case
        self._given = trial
        self._keys, self._root = _keys_and_root(case)
        masses = [eccentric_mass(case, plane) or 0.0 for plane in case.unbalance[1:]]
        self._unbalance_doubts = ECCENTRICITY_DOUBT * np.array(masses)
        self._of_keys = self._root.shape[1]
        self.count = self._of_keys + 2 * len(masses)
        self._rotor_for = functools.lru_cache(self.count + 1)(self._solve_rotor)
        self._shaft_for = functools.lru_cache(self.count + 1)(self._reduce_shaft)

    def trial_at(self, point: Array, z: float) -> Trial:
        """The trial for the unknowns `point`, with its crack at `z` in m.

        Raises:
            InputError: If the case does not accept the values that they stand for.
        """
        real, imaginary = point[self._of_keys :].reshape(-1, 2).T
        rotor = self._rotor_for(tuple(point[: self._of_keys]))
        rotor = rotor.with_unbalances(self._unbalance_doubts * (real + 1j * imaginary))
        domain = replace(self._given.domain, case=rotor.shaft.case)
        return replace(self._given, domain=domain, rotor=rotor, z=z)

    def _solve_rotor(self, unknowns: tuple[float, ...]) -> LinearRotor:
        given = self._given.rotor
        changes = dict(zip(self._keys, self._root @ unknowns))
        stiffening = np.exp(changes.pop(MODULUS))
        of_bearings = {key: changes.pop(key) for key in self._keys if COEFFICIENT.fullmatch(key)}
        shaft = self._shaft_for(tuple(changes.items()))
        case = _with_scaled_bearings(shaft.case, of_bearings)
        return LinearRotor(shaft, given.speeds, given.highest_order, case, stiffening)

    def _reduce_shaft(self, changes: tuple[tuple[str, float], ...]) -> ReducedShaft:
        given = self._given.rotor
        if not any(change for _, change in changes):
            return given.shaft
        return ReducedShaft(_changed(given.shaft.case, dict(changes)), given.speeds)


def _changed(case: Case, changes: dict[str, float]) -> Case:
    """The case with the logarithms of some keys changed. A place changes by so many m instead."""
    numbers = {}
    for key, change in changes.items():
        value = value_of(case, key) or 0.0
        numbers[key] = value + change if is_named(key, PLACES) else value * np.exp(change)
    return with_numbers(case, numbers)


def _with_scaled_bearings(case: Case, changes: dict[str, float]) -> Case:
    """Do as `_changed` does for bearings' coefficients, which stay valid and so need no check."""
    supports = list(case.support)
    for key, change in changes.items():
        _, index, name = key.split(".")
        support = supports[int(index)]
        over_speeds = tuple(np.exp(change) * np.array(getattr(support, name)))
        supports[int(index)] = support.model_copy(update={name: over_speeds})
    return case.model_copy(update={"support": tuple(supports)})


def _keys_and_root(case: Case) -> tuple[list[str], Array]:
    """The keys in doubt, and the matrix that turns the unknowns into their changes."""
    calibrated = Calibrated.of(case)
    is_place = [is_named(key, PLACES) for key in calibrated.keys]
    sizes = calibrated.errors / np.where(is_place, 1.0, calibrated.values)
    variances, directions = np.linalg.eigh(calibrated.correlations)
    is_own = variances > OWN_VARIANCE  # keys that are tied share one unknown
    of_calibrated = sizes[:, None] * directions[:, is_own] * np.sqrt(variances[is_own])

    # A frequency goes as the root of the modulus.
    modulus_doubt = 2 * (SMALL_DRIFT if MODULUS in calibrated.keys else COMMON_DOUBT)
    groups = [([MODULUS], modulus_doubt)]
    for group, doubt in _bearing_groups(case) + _other_groups(case):
        in_doubt = [key for key in group if value_of(case, key) and key not in calibrated.keys]
        if in_doubt:
            groups.append((in_doubt, doubt))
    keys = list(dict.fromkeys(calibrated.keys + [key for own, _ in groups for key in own]))
    of_calibrated = np.pad(of_calibrated, ((0, len(keys) - len(of_calibrated)), (0, 0)))
    usual = [doubt * np.isin(keys, own) for own, doubt in groups]
    return keys, np.column_stack([of_calibrated, *usual])


def _bearing_groups(case: Case) -> list[tuple[list[str], float]]:
    """The bearings' keys that change together, with the doubt of each group.

    Each stiffness changes by itself, and the two dampers of a bearing change together.
    """
    supports = list(range(len(case.support)))
    sharing = [[own] for own in supports] if len(supports) <= MOST_BEARINGS else [supports]
    kinds = [((name,), BEARING_DOUBT) for name in STIFFNESS_KEYS] + [(DAMPING_KEYS, DAMPING_DOUBT)]
    groups = []
    for indices in sharing:
        for names, doubt in kinds:
            keys = [f"support.{index}.{name}" for index in indices for name in names]
            groups.append((keys, doubt))
    return groups


def _other_groups(case: Case) -> list[tuple[list[str], float]]:
    """All discs' masses as one group, and all pedestals' springs along x as one and along y as one.

    Each group costs a new reduction of the shaft, so they are few.
    """
    groups = [([f"disc.{k}.mass" for k in range(len(case.disc))], DISC_DOUBT)]
    for name in STIFFNESS_KEYS:
        keys = [f"support.{k}.pedestal.{name}" for k in range(len(case.support))]
        groups.append((keys, BEARING_DOUBT))
    return groups
