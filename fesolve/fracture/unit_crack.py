"""A crack without its size: lengths in shaft radii and E = 1. Its compliance depends on no more."""

from dataclasses import dataclass

import numpy as np

from fesolve.arrays import Array
from fesolve.geometry.cracks import CrackShape, Cut
from fesolve.geometry.cracks.registry import SHAPES
from fesolve.parts.crack import Crack

DIGITS = 9  # of a length, so that similar cracks share one solution despite round-off

# Angles ψ of a bending moment, from opening the crack (0) to shutting it (π). Each of the moment's two
# components is scaled by the root of its open compliance, so one set of angles serves every depth.
DIRECTIONS = np.linspace(0, np.pi, 25)


@dataclass(frozen=True)
class UnitCrack:
    """A crack in a bar of radius 1.

    Attributes:
        depth: Over the bar's radius.
        bore: The bore's radius over the bar's.
        nu: Poisson's ratio.
        shape: The shape's name in a case file.
        keys: The shape's own keys in a case file, with their values.
    """

    depth: float
    bore: float = 0.0
    nu: float = 0.3
    shape: str = "straight"
    keys: tuple[tuple[str, float | str], ...] = ()

    @classmethod
    def of(cls, cut: Cut) -> "UnitCrack":
        """The crack that is similar to `cut`."""
        radius = cut.section.outer
        return cls(
            depth=round(cut.shape.depth / radius, DIGITS),
            bore=round(cut.section.inner / radius, DIGITS),
            nu=cut.section.material.poisson_ratio,
            shape=cut.shape.name,
            keys=tuple(cut.shape.unit_keys().items()),
        )

    @property
    def shape_class(self) -> type[CrackShape]:
        """The class that describes its shape."""
        return SHAPES[self.shape]

    @property
    def has_tables(self) -> bool:
        """Whether results for its shape are shipped. They cover no further key, such as a slant."""
        return self.shape_class.has_tables and not self.keys

    def crack(self, position: float) -> Crack:
        """The same as a part of a case, at `position` along the bar."""
        return Crack(position=position, depth=self.depth, shape=self.shape, **dict(self.keys))


def coupled(shape: CrackShape) -> Array:
    """A 6 × 6 that is 1 for each term of the shape's compliance that no symmetry makes zero."""
    exists = np.eye(6)
    for i, j in shape.couplings:
        exists[i, j] = exists[j, i] = 1
    return exists


def per_radius(cut: Cut) -> Array:
    """The factors that turn the six loads in SI into forces: 1 for a force, 1/R for a moment."""
    return np.repeat([1.0, 1 / cut.section.outer], 3)


def in_si(matrix: Array, cut: Cut) -> Array:
    """The compliance of `cut` in SI, from the `matrix` of its unit crack."""
    scale = per_radius(cut)
    stiffness = cut.section.material.youngs_modulus * cut.section.outer
    return matrix * np.outer(scale, scale) / stiffness
