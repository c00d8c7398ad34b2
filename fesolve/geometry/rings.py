"""Rings: the pieces of a body of revolution, and ways to cut and join rows of them."""

import itertools
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from fesolve.parts.substances import Material

# The three-point Gauss rule on [0, 1], as (point, weight). It is exact up to degree 5.
GAUSS_RULE = ((0.5 - 0.15**0.5, 5 / 18), (0.5, 8 / 18), (0.5 + 0.15**0.5, 5 / 18))


@dataclass(frozen=True)
class Ring:
    """The part of the (r, z) half-plane between two planes and two edges, revolved about z.

    Both edges are straight, so a ring is a cylinder, a tube or a cone. `radii` is the one place
    that says so: cutting and integration go through it.

    Attributes:
        z0: The z of its first face, in m.
        z1: The z of its second face, which is the greater.
        inner: The inner edge's radius at z0 and at z1, in m.
        outer: The outer edge's, likewise.
        material: What it is made of. None for liquid, and for a mere outline.
    """

    z0: float
    z1: float
    inner: tuple[float, float]
    outer: tuple[float, float]
    material: Material | None = None

    def radii(self, z: float) -> tuple[float, float]:
        """Give the inner and the outer radius at z, in m."""
        along = (z - self.z0) / (self.z1 - self.z0)
        inner = self.inner[0] + along * (self.inner[1] - self.inner[0])
        outer = self.outer[0] + along * (self.outer[1] - self.outer[0])
        return inner, outer

    def between(self, z0: float, z1: float) -> "Ring":
        """Cut out the part of this ring that lies between two planes."""
        start = max(z0, self.z0)
        end = min(z1, self.z1)
        inner_at_start, outer_at_start = self.radii(start)
        inner_at_end, outer_at_end = self.radii(end)
        inner = (inner_at_start, inner_at_end)
        outer = (outer_at_start, outer_at_end)
        return Ring(start, end, inner, outer, self.material)

    def moment(self, r_power: int = 0, z_power: int = 0) -> float:
        """Integrate rᵐ zⁿ over the ring's volume, exactly for m + n ≤ 3.

        Over one section, ∫ rᵐ dA = 2π (outerᵐ⁺² − innerᵐ⁺²) / (m + 2). Gauss's rule sums along z.
        """
        exponent = r_power + 2
        length = self.z1 - self.z0
        mean = 0.0
        for point, weight in GAUSS_RULE:
            z = self.z0 + point * length
            inner, outer = self.radii(z)
            mean += weight * math.tau * (outer**exponent - inner**exponent) / exponent * z**z_power
        return mean * length

    @property
    def volume(self) -> float:
        """In m³."""
        return self.moment()

    @property
    def is_cylinder(self) -> bool:
        """Whether both edges are parallel to the axis."""
        return self.inner[0] == self.inner[1] and self.outer[0] == self.outer[1]


def overlapping(rings: Iterable[Ring], z0: float, z1: float) -> list[Ring]:
    """Cut out the parts of `rings` that lie between z0 and z1."""
    return [ring.between(z0, z1) for ring in rings if max(z0, ring.z0) < min(z1, ring.z1)]


def split(rings: Iterable[Ring], planes: Iterable[float]) -> list[Ring]:
    """Cut `rings` apart at each z in `planes`."""
    ordered = sorted(set(planes))
    pieces = []
    for ring in rings:
        inside = [z for z in ordered if ring.z0 < z < ring.z1]
        for start, end in itertools.pairwise([ring.z0, *inside, ring.z1]):
            pieces.append(ring.between(start, end))
    return pieces


def merged(rings: Sequence[Ring]) -> list[Ring]:
    """Join each run of equal, touching cylinders in a row of `rings` into one."""
    row: list[Ring] = []
    for ring in rings:
        if row and _continues(row[-1], ring):
            row[-1] = replace(row[-1], z1=ring.z1)
        else:
            row.append(ring)
    return row


def _continues(before: Ring, after: Ring) -> bool:
    """Tell whether `after` is the same cylinder as `before`, and starts where that ends."""
    return (
        after.is_cylinder
        and before.z1 == after.z0
        and before.inner == after.inner
        and before.outer == after.outer
        and before.material == after.material
    )
