"""The rotor's meridian profile: the one description of its body of revolution.

The mesh, the masses, the beam, the wet shape and the drawings all read a case's `Profile`, which
`profile_of` builds once. The functions at the end of this file are short ways to ask it.
"""

import bisect
import functools
import itertools
import math
from dataclasses import dataclass, replace

from fesolve.geometry.discs import rings_outside
from fesolve.geometry.fits import Seat, contact_stiffness, seats_of
from fesolve.geometry.notches import Notch, clear_of_fillets, find_notches, with_notches
from fesolve.geometry.rings import Contact, Ring, between_rings, stacks, touches
from fesolve.parts.ranges import to_nanometre
from fesolve.parts.rotor import Disc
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
        """Its area, in m²."""
        return math.pi * (self.outer**2 - self.inner**2)

    @property
    def second_moment(self) -> float:
        """The second moment of its area about a diameter, in m⁴."""
        return math.pi / 4 * (self.outer**4 - self.inner**4)


class Profile:
    """The rotor's body of revolution: rings with materials, whose edges are lines and arcs.

    Cracks, keyways and holes are cut from it elsewhere.

    Attributes:
        segments: One ring for each segment, in order from z = 0, without fillets and grooves.
        notches: The fillets, and then the grooves, in the order of the case.
        shaft: The rings of the shaft with those, in order from z = 0.
        length: The shaft's length, in m.

    Raises:
        InputError: If a fillet or a groove does not fit where it stands.
    """

    def __init__(self, case: CaseTables) -> None:
        self._discs = case.discs
        self._material = case.material  # of each part that has none of its own

        lengths = (segment.length for segment in case.shaft)
        ends = [to_nanometre(z) for z in itertools.accumulate(lengths, initial=0.0)]
        self.length = ends[-1]
        self.segments = tuple(
            Ring(start, end, segment.inner, segment.outer, segment.material or case.material)
            for segment, (start, end) in zip(case.shaft, itertools.pairwise(ends))
        )
        self.notches: tuple[Notch, ...] = find_notches(case, list(self.segments))
        self.shaft = tuple(with_notches(list(self.segments), self.notches))
        self._joints = [*(ring.z0 for ring in self.shaft), self.length]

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

    def outer_radius(self, z: float) -> float:
        """Give the radius in m of the whole outline at z, with discs and sleeves.

        At a face it is that of the lower side. `section_at(z).outer` is that of the shaft alone.
        """
        z = min(max(z, self.outline[0].z0), self.outline[-1].z1)
        return min(ring.radii(z)[1] for ring in self.outline if ring.z0 <= z <= ring.z1)

    def disc_rings(self, disc: Disc) -> list[Ring]:
        """List the rings of a disc outside the shaft, in order along z.

        A rigid disc's are an outline without material, which may reach past the shaft's end. A disc
        without a shape has none. A disc that is not integral bridges a groove, and clears a fillet.
        """
        if disc.diameter is None:
            return []
        rings = rings_outside(disc, self._inside(disc))
        if disc.rigid or not rings:
            return rings

        material = disc.material or self._material
        if disc.mass is not None:
            density = disc.mass / sum(ring.volume for ring in rings)
            material = material.model_copy(update={"density": density})
        rings = [replace(ring, material=material) for ring in rings]
        seats = seats_of(self.shaft, rings) if disc.fit == "shrunk" else []
        if not seats:
            return rings
        part = 1 + self._discs.index(disc)  # the shaft is part 0
        contact = Contact(part, contact_stiffness(disc, seats))
        return [replace(ring, contact=contact) for ring in rings]

    def seats(self, disc: Disc) -> list[Seat]:
        """List the lengths over which a disc lies on the shaft."""
        return seats_of(self.shaft, self.disc_rings(disc))

    def _inside(self, disc: Disc) -> list[Ring]:
        """The shaft as a disc's bore follows it: without grooves, and clear of fillets unless integral."""
        rings = list(self.segments)
        if not disc.is_integral:
            rings = clear_of_fillets(rings, self.notches)
        # Past an end, the shaft's bore goes on through the disc.
        start, end = disc.span
        if start < 0:
            bore = rings[0].inner[0]
            rings.insert(0, Ring(start, 0.0, (0.0, 0.0), (bore, bore)))
        if end > self.length:
            bore = rings[-1].inner[1]
            rings.append(Ring(self.length, end, (0.0, 0.0), (bore, bore)))
        return rings

    @functools.cached_property
    def mounted(self) -> tuple[Ring, ...]:
        """The rings of all discs and sleeves that are not rigid."""
        solid = [disc for disc in self._discs if not disc.rigid]
        return tuple(ring for disc in solid for ring in self.disc_rings(disc))

    @functools.cached_property
    def _stacks(self) -> list[list[Ring]]:
        """The rings of the shaft and of all discs, slice by slice, from the axis outwards."""
        of_discs = [ring for disc in self._discs for ring in self.disc_rings(disc)]
        return stacks([*self.shaft, *of_discs])

    @functools.cached_property
    def outline(self) -> tuple[Ring, ...]:
        """The whole shape, as one row of rings from the bore to the outside, without materials.

        It encloses the `pockets`.
        """
        return tuple(_envelope(stack[0], stack[-1]) for stack in self._stacks)

    @functools.cached_property
    def pockets(self) -> tuple[Ring, ...]:
        """The spaces within the outline: under an overhanging rim, or in a groove under a hub."""
        pairs = [pair for stack in self._stacks for pair in itertools.pairwise(stack)]
        return tuple(between_rings(*pair) for pair in pairs if not touches(*pair))


def _envelope(innermost: Ring, outermost: Ring) -> Ring:
    """The ring from the bore of one ring to the outside of another with the same faces."""
    return Ring(
        outermost.z0, outermost.z1, innermost.inner, outermost.outer, outer_arc=outermost.outer_arc
    )


class _ShapeOf:
    """The tables that fix a case's profile, as a key that compares by identity.

    Hashing their values would cost as much as building the profile. They are frozen, and the key
    keeps them alive, so the same objects always mean the same shape.
    """

    def __init__(self, case: CaseTables) -> None:
        self.case = case
        tables = (case.shaft, case.disc, case.sleeve, case.fillet, case.groove, case.material)
        self._identities = tuple(map(id, tables))

    def __hash__(self) -> int:
        return hash(self._identities)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _ShapeOf) and self._identities == other._identities


@functools.lru_cache(maxsize=32)
def _build_profile(shape: _ShapeOf) -> Profile:
    return Profile(shape.case)


def profile_of(case: CaseTables) -> Profile:
    """Give the profile of a case. It is built on the first call, and kept for those that follow."""
    return _build_profile(_ShapeOf(case))


def shaft_rings(case: CaseTables) -> list[Ring]:
    """List the shaft's rings in order, with its fillets and grooves."""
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
