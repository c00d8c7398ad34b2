"""A joint, and the bands of the profile that it is made of."""

import itertools
import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

from fesolve.geometry.rings import Ring, touches

# Plane sections serve a cone up to this change of radius per length.
GENTLE_SLOPE = 0.02


@dataclass(frozen=True)
class Band:
    """A length of the rotor between two faces: a ring of shaft, perhaps with a disc round it."""

    shaft: Ring
    discs: tuple[Ring, ...] = ()

    @classmethod
    def of(cls, rings: Iterable[Ring]) -> "Band":
        """The band of some `rings`, given from the inside out."""
        shaft, *discs = rings
        return cls(shaft, tuple(discs))

    @property
    def rings(self) -> list[Ring]:
        """Its rings, from the inside out."""
        return [self.shaft, *self.discs]

    @property
    def z0(self) -> float:
        """Where it begins."""
        return self.shaft.z0

    @property
    def z1(self) -> float:
        """Where it ends."""
        return self.shaft.z1

    @property
    def rim(self) -> tuple[float, float]:
        """The outermost radius at z0 and at z1."""
        return self.rings[-1].outer

    @property
    def length_in_radii(self) -> float:
        """Its length over its mean outermost radius."""
        return (self.z1 - self.z0) / (sum(self.rim) / 2)

    @property
    def has_pocket(self) -> bool:
        """Whether there is a gap between two of its rings, as under an overhanging rim."""
        return not all(touches(*pair) for pair in itertools.pairwise(self.rings))

    @property
    def is_plain(self) -> bool:
        """Whether it is one piece of one material and nearly a cylinder, as beam theory assumes."""
        if self.has_pocket or any(ring.contact or ring.is_curved for ring in self.rings):
            return False
        change = max(abs(end - start) for start, end in (self.shaft.inner, self.rim))
        is_gentle = change <= GENTLE_SLOPE * (self.z1 - self.z0)
        return is_gentle and len({material_constants(ring) for ring in self.rings}) == 1

    def runs_into(self, following: "Band") -> bool:
        """Whether the two bands have the same section and material where they meet."""
        return (
            math.isclose(self.rim[1], following.rim[0])
            and math.isclose(self.shaft.inner[1], following.shaft.inner[0])
            and material_constants(self.shaft) == material_constants(following.shaft)
        )

    def between(self, z0: float, z1: float) -> "Band":
        """The part of it between z0 and z1."""
        return Band.of(ring.between(z0, z1) for ring in self.rings)

    def stretched(self, z0: float, z1: float) -> "Band":
        """The same radii, moved to z0 and z1."""
        return Band.of(replace(ring, z0=z0, z1=z1) for ring in self.rings)

    def integral(self, z: float, quantity: str, power: int) -> float:
        """∫ q rⁿ dA over the section at z, where q is that `quantity` of the materials."""
        total = 0.0
        for ring in self.rings:
            inner, outer = ring.radii(z)
            moment = math.tau * (outer ** (power + 2) - inner ** (power + 2)) / (power + 2)
            total += getattr(ring.material, quantity) * moment
        return total


def material_constants(ring: Ring) -> tuple[float, float, float]:
    """What decides how a ring deforms: its Young's modulus, Poisson's ratio and density."""
    assert ring.material is not None
    return ring.material.youngs_modulus, ring.material.poisson_ratio, ring.material.density


@dataclass(frozen=True)
class Joint:
    """A part of the rotor that takes its flexibility from 3D. Lengths are in m.

    Attributes:
        start: Where it begins.
        stop: Where it ends.
        bands: The piece of the rotor that is solved: the joint and a margin on each side. They
            are cut at each clamp.
        clamps: z of the clamps on that piece.
    """

    start: float
    stop: float
    bands: tuple[Band, ...]
    clamps: tuple[float, ...]
