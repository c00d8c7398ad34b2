"""Rings: the pieces of a body of revolution, and ways to cut and join rows of them."""

import itertools
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from fesolve.geometry.edges import GAUSS_RULE, Edge, Point
from fesolve.parts.substances import Material

SAME_RADIUS = 1e-10  # m


@dataclass(frozen=True)
class Contact:
    """The springs that join the bore of a shrunk disc or sleeve to the shaft.

    Attributes:
        part: A number that tells it from the rotor's other shrunk parts.
        stiffness: The traction per relative displacement, in any direction, in N/m³.
    """

    part: int
    stiffness: float


@dataclass(frozen=True)
class Ring:
    """The part of the (r, z) half-plane between two planes and two edges, revolved about z.

    With straight edges a ring is a cylinder, a tube or a cone. In a fillet or the root of a groove
    its outer edge is an arc, and so is the inner edge of the liquid round it.

    Attributes:
        z0: The z of its first face, in m.
        z1: The z of its second face, which is the greater.
        inner: The inner edge's radius at z0 and at z1, in m.
        outer: The outer edge's, likewise.
        material: What it is made of. None for liquid, and for a mere outline.
        inner_arc: The radius in m of the inner edge's arc, which sags towards the axis. 0 for a line.
        outer_arc: The outer edge's, likewise.
        contact: Its springs, if it belongs to a shrunk part. Other rings that touch are one solid.
    """

    z0: float
    z1: float
    inner: tuple[float, float]
    outer: tuple[float, float]
    material: Material | None = None
    inner_arc: float = 0.0
    outer_arc: float = 0.0
    contact: Contact | None = None

    @cached_property
    def inner_edge(self) -> Edge:
        """The line or the arc of its bore."""
        return Edge((self.inner[0], self.z0), (self.inner[1], self.z1), self.inner_arc)

    @cached_property
    def outer_edge(self) -> Edge:
        """The line or the arc of its outside."""
        return Edge((self.outer[0], self.z0), (self.outer[1], self.z1), self.outer_arc)

    @property
    def is_curved(self) -> bool:
        """Whether an edge is an arc."""
        return bool(self.inner_arc or self.outer_arc)

    def radii(self, z: float) -> tuple[float, float]:
        """Give the inner and the outer radius at z, in m."""
        return self.inner_edge.radius(z), self.outer_edge.radius(z)

    def between(self, z0: float, z1: float) -> "Ring":
        """Cut out the part of this ring that lies between two planes."""
        start = max(z0, self.z0)
        end = min(z1, self.z1)
        inner_at_start, outer_at_start = self.radii(start)
        inner_at_end, outer_at_end = self.radii(end)
        inner = (inner_at_start, inner_at_end)
        outer = (outer_at_start, outer_at_end)
        return replace(self, z0=start, z1=end, inner=inner, outer=outer)

    def sides(self) -> list[tuple[Point, Point, Point | None]]:
        """List the sides of its section counter-clockwise, as start, end and an arc's middle."""
        bore, outside = self.inner_edge, self.outer_edge
        sides = [
            (bore.start, outside.start, None),
            (outside.start, outside.end, outside.point(0.5) if outside.arc else None),
            (outside.end, bore.end, None),
            (bore.end, bore.start, bore.point(0.5) if bore.arc else None),
        ]
        return [side for side in sides if side[0] != side[1]]

    def polygon(self) -> list[Point]:
        """List the (r, z) of points round its section, with arcs as short chords, for a drawing."""
        return [*self.outer_edge.points(), *reversed(self.inner_edge.points())]

    def moment(self, r_power: int = 0, z_power: int = 0) -> float:
        """Integrate rᵐ zⁿ over the ring's volume: exactly for m + n ≤ 3, if its edges are lines.

        Over one section, ∫ rᵐ dA = 2π (outerᵐ⁺² − innerᵐ⁺²) / (m + 2). Gauss's rule sums along z.
        """
        exponent = r_power + 2
        if self.is_curved:
            outside = self.outer_edge.integral(exponent, z_power)
            bore = self.inner_edge.integral(exponent, z_power)
            return math.tau * (outside - bore) / exponent
        length = self.z1 - self.z0
        mean = 0.0
        for point, weight in GAUSS_RULE:
            z = self.z0 + point * length
            inner, outer = self.radii(z)
            mean += weight * math.tau * (outer**exponent - inner**exponent) / exponent * z**z_power
        return mean * length

    @property
    def volume(self) -> float:
        """Its volume in m³."""
        return self.moment()

    @property
    def is_cylinder(self) -> bool:
        """Whether both edges are parallel to the axis."""
        has_equal_ends = self.inner[0] == self.inner[1] and self.outer[0] == self.outer[1]
        return has_equal_ends and not self.is_curved


def least_radius(rings: Iterable[Ring]) -> float:
    """Give the least outer radius of some rings, in m."""
    return min(min(ring.outer) for ring in rings)


def greatest_radius(rings: Iterable[Ring]) -> float:
    """Give the greatest outer radius of some rings, in m."""
    return max(max(ring.outer) for ring in rings)


def chord_error(rings: Iterable[Ring]) -> float:
    """Give the most, in m³, by which straight cells along the arcs can miss the rings' volume."""
    curved = [ring for ring in rings if ring.is_curved]
    chorded = [replace(ring, inner_arc=0.0, outer_arc=0.0) for ring in curved]
    return sum(abs(ring.volume - plain.volume) for ring, plain in zip(curved, chorded))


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


def between_rings(inside: Ring, outside: Ring) -> Ring:
    """Give the space between two rings with the same faces, one of which lies round the other."""
    return Ring(
        inside.z0,
        inside.z1,
        inside.outer,
        outside.inner,
        inner_arc=inside.outer_arc,
        outer_arc=outside.inner_arc,
    )


def stacks(rings: Iterable[Ring]) -> list[list[Ring]]:
    """Cut `rings` at each other's faces, and list those of each slice from the axis outwards."""
    rings = list(rings)
    faces = [z for ring in rings for z in (ring.z0, ring.z1)]
    slices: dict[float, list[Ring]] = {}
    for ring in split(rings, faces):
        slices.setdefault(ring.z0, []).append(ring)
    return [sorted(slices[z], key=lambda ring: sum(ring.outer)) for z in sorted(slices)]


def touches(inside: Ring, outside: Ring) -> bool:
    """Tell whether two rings with the same faces lie one on the other, with no gap."""
    gaps = [bore - rim for bore, rim in zip(outside.inner, inside.outer)]
    return max(gaps) < SAME_RADIUS and inside.outer_arc == outside.inner_arc


def cut_off(rings: Sequence[Ring], sources: Iterable[Ring]) -> list[Ring]:
    """List the `rings` that no chain of touching faces connects with any of the `sources`."""
    reached = list(sources)
    rest = [ring for ring in rings if ring not in reached]
    while reached and rest:
        ring = reached.pop()  # each is visited once, and passes the search on to its neighbours
        reached += [other for other in rest if _share_a_face(ring, other)]
        rest = [other for other in rest if not _share_a_face(ring, other)]
    return rest


def _share_a_face(one: Ring, other: Ring) -> bool:
    first, second = sorted((one, other), key=lambda ring: ring.z0)
    overlap = min(first.outer[1], second.outer[0]) - max(first.inner[1], second.inner[0])
    return first.z1 == second.z0 and overlap > SAME_RADIUS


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
        and before.contact == after.contact
    )
