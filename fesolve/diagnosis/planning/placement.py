"""Where to put the sensors of a tap test, and where to tap.

Let Φ hold each mode's deflection at each sensor, with a mode's largest deflection at 1. The places
make

    Σ over the modes of log(Σ over the sensors of φ²) + ½ log det(Φ Φᵀ + ε I)

greatest. The first term keeps every mode off the nodes of at least one sensor. The second is the
determinant of the method of effective independence, and lets the shapes be told apart.
"""

import numpy as np

from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.diagnosis.planning.modes import TappedModes
from fesolve.errors import InputError

FLOOR = 1e-2  # ε
LEAST_APART = 0.015  # of the length, between two sensors, and between one and a support
SWEEPS = 5  # at most, in which each sensor in turn moves to its best place


def reachable(case: Case, positions: Array) -> Array:
    """Whether a sensor or a hammer can reach each z: not in a support, a seal or a coupling."""
    is_free = np.ones(len(positions), dtype=bool)
    parts = (*case.support, *case.seal, *case.coupling)
    for part, z in zip(parts, case.positions("support", "seal", "coupling")):
        width = getattr(part, "width", None) or getattr(part, "length", None) or 0.0
        is_free &= np.abs(positions - z) > width / 2 + LEAST_APART * case.length
    return is_free


def place_sensors(modes: TappedModes, is_free: Array, count: int) -> list[int]:
    """The best places for `count` sensors, as rising indices of the modes' positions.

    Raises:
        InputError: If the free places have no room for so many.
    """
    chosen: list[int] = []
    for _ in range(count):
        chosen.append(_best_beside(modes, is_free, chosen))
    for _ in range(SWEEPS):
        before = list(chosen)
        for k in range(count):
            chosen[k] = _best_beside(modes, is_free, chosen[:k] + chosen[k + 1 :])
        if chosen == before:
            break
    return sorted(chosen)


def place_tap(modes: TappedModes, is_free: Array) -> int:
    """The index of the position at which the mode that moves least moves most."""
    return int(np.where(is_free, np.abs(modes.shapes).min(axis=0), -1).argmax())


def _best_beside(modes: TappedModes, is_free: Array, others: list[int]) -> int:
    """The best place for one more sensor beside the `others`."""
    distances = np.abs(modes.positions[:, None] - modes.positions[others])
    is_apart = (distances > LEAST_APART * modes.positions[-1]).all(axis=1)
    candidates = np.flatnonzero(is_free & is_apart)
    if not len(candidates):
        raise InputError("are too many for the free shaft. Ask for fewer.", "sensors")
    return int(max(candidates, key=lambda k: _merit(modes.shapes[:, [*others, int(k)]].T)))


def _merit(readings: Array) -> float:
    """The measure of the module's docstring, for Φ as (sensors, modes)."""
    visibility = np.log((readings**2).sum(axis=0) + FLOOR**2).sum()
    independence = np.linalg.slogdet(
        readings @ readings.T + FLOOR * np.eye(len(readings))
    ).logabsdet
    return float(visibility + independence / 2)
