"""The ladder of spins at which the swirl is solved, and how to interpolate between them.

A spin is Ω/ν, in 1/m². At a fixed s/Ω a force is taken as A Ω + B Ω^(3/2) + C Ω², which are the laws
of creeping flow, of boundary layers and of inertia.
"""

import math

import numpy as np

LEVEL_RATIO = 2.5
EXPONENTS = np.array([1.0, 1.5, 2.0])


def level_spin(top: float, level: int) -> float:
    """The spin of a level. Level 0 is the `top`, and the rest lie below it."""
    return top / LEVEL_RATIO**level


def level_above(top: float, spin: float) -> int:
    """The slowest level that is at least as fast as `spin`."""
    return math.floor(math.log(top / spin, LEVEL_RATIO))


def level_weights(top: float, spin: float) -> dict[int, float]:
    """The weights that interpolate to `spin` from the level above it and the two below it.

    They are exact for each of the three powers: Σ wᵢ (Ωᵢ/Ω)ᵉ = 1 for each e of EXPONENTS.
    """
    first = level_above(top, spin)
    levels = range(first, first + len(EXPONENTS))
    ratios = np.array([level_spin(top, level) / spin for level in levels])
    weights = np.linalg.solve(ratios ** EXPONENTS[:, None], np.ones(len(levels)))
    return dict(zip(levels, weights.tolist()))
