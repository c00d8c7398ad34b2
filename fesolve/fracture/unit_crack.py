"""A crack without its size: lengths in shaft radii and E = 1. Its compliance depends on no more."""

import math
from dataclasses import dataclass

import numpy as np

from fesolve.arrays import Array
from fesolve.geometry.cracks import Cut
from fesolve.parts.rotor import Crack

# Fz with My, and Fy with Mz, are the only loads that a symmetric crack couples.
PAIRS = ((2, 4), (1, 5))
COUPLED = np.eye(6)
for _i, _j in PAIRS:
    COUPLED[_i, _j] = COUPLED[_j, _i] = 1

# Of a bending moment, from opening the crack to shutting it. Each of its two components is scaled
# by the root of its open compliance, which makes one set of directions serve every depth.
DIRECTIONS = np.linspace(0, np.pi, 25)


@dataclass(frozen=True)
class UnitCrack:
    depth: float
    bore: float = 0.0
    nu: float = 0.3
    shape: str = "straight"
    aspect: float | None = None
    opening_angle: float | None = None
    width: float | None = None

    @classmethod
    def of(cls, cut: Cut) -> "UnitCrack":
        crack, section = cut.crack, cut.section
        depth, bore, width = (
            round(size / section.outer, 9) for size in (crack.a, section.inner, crack.width or 0)
        )
        nu = section.material.poisson_ratio
        return cls(depth, bore, nu, crack.shape, crack.aspect, crack.opening_angle, width or None)

    def crack(self, position: float) -> Crack:
        opening = self.opening_angle and f"{self.opening_angle!r} rad"
        return Crack(
            position=position,
            depth=self.depth,
            shape=self.shape,
            aspect=self.aspect,
            opening_angle=opening,
            width=self.width,
        )


def per_radius(cut: Cut) -> Array:
    """Turns the six loads in SI into forces."""
    return np.repeat([1.0, 1 / cut.section.outer], 3)


def in_si(matrix: Array, cut: Cut) -> Array:
    scale = per_radius(cut)
    return (
        matrix * np.outer(scale, scale) / (cut.section.material.youngs_modulus * cut.section.outer)
    )


def progress(depth: float, bore: float) -> float:
    """A measure of depth in which a tube's compliance is smooth.

    It is 1 where the front reaches the bore, 2 where it leaves it, and 3 where the tube parts.
    """
    wall = 1 - bore
    if depth <= wall:
        return 1 - math.sqrt(1 - depth / wall)
    if depth < 1 + bore:
        return 1 + math.acos((1 - depth) / bore) / math.pi
    return 2 + math.sqrt((depth - 1 - bore) / wall)
