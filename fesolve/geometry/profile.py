"""The rotor's meridian profile: the one description of its body of revolution.

The mesh, the masses, the beam, the wet shape and the drawings all read a case's `Profile`, which
`profile_of` builds once. The functions at the end of this file are short ways to ask it.
"""

import bisect
import functools
import itertools
import math
from dataclasses import dataclass, replace

from fesolve.geometry.rings import Ring, overlapping, split
from fesolve.parts.ranges import to_nanometre
from fesolve.parts.rotor import Disc, Segment
from fesolve.parts.substances import Material
from fesolve.parts.tables import CaseTables


@dataclass(frozen=True)
class Section:
    """A cross-section of the shaft: an annulus between an `inner` and an `outer` radius, in m."""

    inner: float
    outer: float
    material: Material

    @property
    def area(self) -> float:
        """In m²."""
        return math.pi * (self.outer**2 - self.inner**2)

    @property
    def second_moment(self) -> float:
        """Of the area about a diameter, in m⁴."""
        return math.pi / 4 * (self.outer**4 - self.inner**4)


class Profile:
    """The rotor's body of revolution, as rings with materials. Cracks are cut from it elsewhere.

    Attributes:
        shaft: One ring for each segment, in order from z = 0.
        length: The shaft's length, in m.
    """

    def __init__(
        self, segments: tuple[Segment, ...], discs: tuple[Disc, ...], material: Material
    ) -> None:
        self._discs = discs
        self._material = material  # of each part that has none of its own

        lengths = (segment.length for segment in segments)
        self._joints = [to_nanometre(z) for z in itertools.accumulate(lengths, initial=0.0)]
        self.length = self._joints[-1]
        self.shaft = tuple(
            Ring(start, end, segment.inner, segment.outer, segment.material or material)
            for segment, (start, end) in zip(segments, itertools.pairwise(self._joints))
        )

    def section_at(self, z: float) -> Section:
        """Find the shaft's section at z, in m, without any disc round it.

        At a step it is the part that both sides share. Beyond an end it is that end's.
        """
        z = min(max(z, 0.0), self.length)
        # Ring i lies between joints i and i + 1. A z on a joint belongs to the rings on both sides.
        first = max(bisect.bisect_left(self._joints, z) - 1, 0)
        rings = self.shaft[first : bisect.bisect_right(self._joints, z)]

        thinnest = min(rings, key=lambda ring: ring.radii(z)[1])
        inner = max(ring.radii(z)[0] for ring in rings)
        outer = thinnest.radii(z)[1]
        return Section(inner, outer, thinnest.material or self._material)

    def disc_rings(self, disc: Disc) -> list[Ring]:
        """List the rings of a disc outside the shaft, in order along z.

        A rigid disc's are an outline without material, which may reach past the shaft's end. A disc
        without a shape has none.
        """
        if disc.diameter is None:
            return []
        start, end = disc.span
        rim = (disc.diameter / 2, disc.diameter / 2)
        under_disc = overlapping(self.shaft, start, end)
        rings = [Ring(ring.z0, ring.z1, ring.outer, rim) for ring in under_disc]

        # Past an end, the shaft's bore goes on through the disc.
        if start < 0:
            bore = self.shaft[0].inner[0]
            rings.insert(0, Ring(start, 0.0, (bore, bore), rim))
        if end > self.length:
            bore = self.shaft[-1].inner[1]
            rings.append(Ring(self.length, end, (bore, bore), rim))
        if disc.rigid:
            return rings

        material = disc.material or self._material
        if disc.mass is not None:
            density = disc.mass / sum(ring.volume for ring in rings)
            material = material.model_copy(update={"density": density})
        return [replace(ring, material=material) for ring in rings]

    @functools.cached_property
    def outline(self) -> tuple[Ring, ...]:
        """The whole shape, as one row of rings from the bore to the outside, without materials."""
        rings = list(self.shaft)
        for disc in self._discs:
            rings += self.disc_rings(disc)
        faces = [ring.z0 for ring in rings] + [ring.z1 for ring in rings]

        # The shaft's rings come first, so a slice keeps its bore and takes the outside of any disc.
        slices: dict[float, Ring] = {}
        for ring in split(rings, faces):
            innermost = slices.get(ring.z0, ring)
            slices[ring.z0] = Ring(ring.z0, ring.z1, innermost.inner, ring.outer)
        return tuple(slices[z] for z in sorted(slices))


class _ShapeOf:
    """The tables that fix a case's profile, as a key that compares by identity.

    Hashing their values would cost as much as building the profile. They are frozen, and the key
    keeps them alive, so the same objects always mean the same shape.
    """

    def __init__(self, case: CaseTables) -> None:
        self.tables = (case.shaft, case.disc, case.material)
        self._identities = tuple(map(id, self.tables))

    def __hash__(self) -> int:
        return hash(self._identities)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _ShapeOf) and self._identities == other._identities


@functools.lru_cache(maxsize=32)
def _build_profile(shape: _ShapeOf) -> Profile:
    return Profile(*shape.tables)


def profile_of(case: CaseTables) -> Profile:
    """Give the profile of a case. It is built on the first call, and kept for those that follow."""
    return _build_profile(_ShapeOf(case))


def shaft_rings(case: CaseTables) -> list[Ring]:
    """List one ring for each of the shaft's segments."""
    return list(profile_of(case).shaft)


def section_at(case: CaseTables, z: float) -> Section:
    """Find the shaft's section at z, as `Profile.section_at` does."""
    return profile_of(case).section_at(z)


def disc_rings(case: CaseTables, disc: Disc) -> list[Ring]:
    """List the rings of a disc outside the shaft, as `Profile.disc_rings` does."""
    return profile_of(case).disc_rings(disc)


def outline(case: CaseTables) -> list[Ring]:
    """List the rings of the whole rotor's shape, each from the bore to the outside."""
    return list(profile_of(case).outline)
