"""The rotor and its liquid as rings: trapezoids in the (r, z) half-plane, revolved about z."""

import itertools
import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

from fesolve.case.case import Case
from fesolve.parts.rotor import Disc
from fesolve.parts.substances import Material

_GAUSS = [(0.5 - 0.15**0.5, 5 / 18), (0.5, 8 / 18), (0.5 + 0.15**0.5, 5 / 18)]


@dataclass(frozen=True)
class Ring:
    """Radii in m at z0 and z1. Without a material it is liquid, or a rigid disc's outline."""

    z0: float
    z1: float
    inner: tuple[float, float]
    outer: tuple[float, float]
    material: Material | None = None

    def radii(self, z: float) -> tuple[float, float]:
        """Inner and outer radius at z."""
        t = (z - self.z0) / (self.z1 - self.z0)
        (i0, i1), (o0, o1) = self.inner, self.outer
        return i0 + t * (i1 - i0), o0 + t * (o1 - o0)

    def between(self, z0: float, z1: float) -> "Ring":
        z0, z1 = max(z0, self.z0), min(z1, self.z1)
        (i0, o0), (i1, o1) = self.radii(z0), self.radii(z1)
        return Ring(z0, z1, (i0, i1), (o0, o1), self.material)

    def moment(self, r_power: int = 0, z_power: int = 0) -> float:
        """∫ rᵐ zⁿ dV, exact for m + n ≤ 3."""
        total, m = 0.0, r_power + 2
        for t, weight in _GAUSS:
            z = self.z0 + t * (self.z1 - self.z0)
            inner, outer = self.radii(z)
            total += weight * math.tau * (outer**m - inner**m) / m * z**z_power
        return total * (self.z1 - self.z0)

    @property
    def volume(self) -> float:
        return self.moment()


def overlapping(rings: Iterable[Ring], z0: float, z1: float) -> list[Ring]:
    """The parts of `rings` that lie between z0 and z1."""
    return [ring.between(z0, z1) for ring in rings if max(z0, ring.z0) < min(z1, ring.z1)]


def split(rings: Iterable[Ring], planes: Iterable[float]) -> list[Ring]:
    """`rings` cut at each of the `planes`."""
    cuts = sorted(set(planes))
    return [
        ring.between(z0, z1)
        for ring in rings
        for z0, z1 in itertools.pairwise(
            [ring.z0, *(z for z in cuts if ring.z0 < z < ring.z1), ring.z1]
        )
    ]


def merged(rings: list[Ring]) -> list[Ring]:
    """Equal cylinders in a row as one."""
    row = rings[:1]
    for ring in rings[1:]:
        last = row[-1]
        straight = ring.inner[0] == ring.inner[1] and ring.outer[0] == ring.outer[1]
        if straight and last.z1 == ring.z0 and replace(last, z0=ring.z0, z1=ring.z1) == ring:
            row[-1] = replace(last, z1=ring.z1)
        else:
            row.append(ring)
    return row


def shaft_rings(case: Case) -> list[Ring]:
    """One ring for each segment."""
    ends = [round(z, 9) for z in itertools.accumulate((s.length for s in case.shaft), initial=0.0)]
    return [
        Ring(z0, z1, segment.inner, segment.outer, segment.material or case.material)
        for segment, (z0, z1) in zip(case.shaft, itertools.pairwise(ends))
    ]


@dataclass(frozen=True)
class Section:
    """The shaft's cross-section, with radii in m."""

    inner: float
    outer: float
    material: Material

    @property
    def area(self) -> float:
        return math.pi * (self.outer**2 - self.inner**2)

    @property
    def second_moment(self) -> float:
        return math.pi / 4 * (self.outer**4 - self.inner**4)


def section_at(case: Case, z: float, shaft: list[Ring] | None = None) -> Section:
    """The section at z. At a step it is the part that both sides share."""
    z = min(max(z, 0.0), case.length)
    rings = [ring for ring in shaft or shaft_rings(case) if ring.z0 <= z <= ring.z1]
    thinnest = min(rings, key=lambda ring: ring.radii(z)[1])
    inner = max(ring.radii(z)[0] for ring in rings)
    return Section(inner, thinnest.radii(z)[1], thinnest.material or case.material)


def disc_rings(case: Case, disc: Disc) -> list[Ring]:
    """The disc outside the shaft. A rigid disc's outline may reach past the shaft's end."""
    if disc.diameter is None:
        return []
    rim, (z0, z1), shaft = (disc.diameter / 2,) * 2, disc.span, shaft_rings(case)
    rings = [Ring(r.z0, r.z1, r.outer, rim) for r in overlapping(shaft, z0, z1)]
    if z0 < 0:
        rings.insert(0, Ring(z0, 0.0, (shaft[0].inner[0],) * 2, rim))
    if z1 > case.length:
        rings.append(Ring(case.length, z1, (shaft[-1].inner[1],) * 2, rim))
    if disc.rigid:
        return rings
    material = disc.material or case.material
    if disc.mass is not None:
        density = disc.mass / sum(ring.volume for ring in rings)
        material = material.model_copy(update={"density": density})
    return [replace(ring, material=material) for ring in rings]


def outline(case: Case) -> list[Ring]:
    """The whole rotor's shape, as a row of rings from bore to outside."""
    rings = shaft_rings(case) + [ring for disc in case.disc for ring in disc_rings(case, disc)]
    slabs: dict[float, Ring] = {}
    for ring in split(rings, [z for r in rings for z in (r.z0, r.z1)]):
        under = slabs.get(ring.z0, ring)  # the shaft comes first, then a disc around it
        slabs[ring.z0] = Ring(ring.z0, ring.z1, under.inner, ring.outer)
    return [slabs[z] for z in sorted(slabs)]


def wet_outline(case: Case) -> list[Ring]:
    """The part of the outline that stands in the liquid."""
    return overlapping(outline(case), *case.fluid.span) if case.fluid else []


def flooded_bore(case: Case) -> list[Ring]:
    """The liquid inside the shaft. A bore floods from an open end that lies within the liquid."""
    wet = wet_outline(case)
    if not (case.fluid and wet):
        return []
    top, bottom = case.fluid.span
    flooded: dict[float, Ring] = {}
    for is_open, row, entry in ((wet[0].z0 > top, wet, 0), (wet[-1].z1 < bottom, wet[::-1], 1)):
        for ring in row if is_open else []:
            if ring.inner[entry] == 0:
                break
            flooded[ring.z0] = Ring(ring.z0, ring.z1, (0.0, 0.0), ring.inner)
            if ring.inner[1 - entry] == 0:
                break
    return [flooded[z] for z in sorted(flooded)]


@dataclass(frozen=True)
class Strip:
    """A thin slice of the wet rotor, in m. `flooded` is the radius of any liquid inside it."""

    z: float
    width: float
    radius: float
    flooded: float

    @property
    def displaced(self) -> float:
        return math.pi * (self.radius**2 - self.flooded**2) * self.width


def wet_strips(case: Case, panels: int = 16) -> list[Strip]:
    """Gauss points along the wet rotor."""
    wet, flooded = wet_outline(case), {ring.z0 for ring in flooded_bore(case)}
    strips = []
    for ring in wet:
        count = math.ceil(panels * (ring.z1 - ring.z0) / (wet[-1].z1 - wet[0].z0))
        panel = (ring.z1 - ring.z0) / count
        for k, (t, weight) in itertools.product(range(count), _GAUSS):
            z = ring.z0 + (k + t) * panel
            inner, outer = ring.radii(z)
            strips.append(Strip(z, weight * panel, outer, inner * (ring.z0 in flooded)))
    return strips


@dataclass(frozen=True)
class Tank:
    """The liquid's extent in m. Open water is cut off far away, by a boundary without stress."""

    radius: float
    top: float
    bottom: float
    open_side: bool
    open_top: bool
    open_bottom: bool
    rings: tuple[Ring, ...]

    @property
    def is_closed(self) -> bool:
        return not (self.open_side or self.open_top or self.open_bottom)


def tank(case: Case, far: float) -> Tank:
    """The liquid of a wet case, with open water reaching `far` times the largest wet radius."""
    fluid, wet = case.fluid, merged(wet_outline(case))
    assert fluid is not None
    reach = far * max(max(ring.outer) for ring in wet)
    radius = fluid.vessel_diameter / 2 if fluid.vessel_diameter else reach
    top = fluid.span[0] if fluid.surface is not None else wet[0].z0 - reach
    bottom = fluid.span[1] if fluid.floor is not None else wet[-1].z1 + reach
    wall = (radius, radius)
    rings = [Ring(ring.z0, ring.z1, ring.outer, wall) for ring in wet] + flooded_bore(case)
    rings += [
        Ring(z0, z1, (0.0, 0.0), wall)
        for z0, z1 in ((top, wet[0].z0), (wet[-1].z1, bottom))
        if z0 < z1
    ]
    open_side = fluid.vessel_diameter is None
    return Tank(radius, top, bottom, open_side, not fluid.lid, fluid.floor is None, tuple(rings))
