"""Keyways and cross holes: the recesses that are cut from the shaft's body of revolution.

A recess is described in its own axes: x from the shaft's axis towards its `angle`, y across it, and
z along the shaft from its middle. Lengths are in m. It is cut from the shaft alone, so a hub
covers it.
"""

import itertools
import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

from fesolve.geometry.profile import Profile, profile_of
from fesolve.parts.ranges import to_nanometre
from fesolve.parts.recess import Hole, Keyway
from fesolve.parts.tables import CaseTables

Span = tuple[float, float]

# Midpoints across the width, and along a curved end, over which the missing metal is summed.
STRIPS_ACROSS = 16
SLICES_IN_AN_END = 12
LONGEST_SLICE = 0.25  # of the shaft's radius


@dataclass(frozen=True)
class Slice:
    """The metal that a recess takes from a short length of the shaft.

    Attributes:
        z: Its middle along the rotor, in m.
        volume: In m³.
        polar_moment: ∫ r² dV, in m⁵.
    """

    z: float
    volume: float
    polar_moment: float


@dataclass(frozen=True)
class Recess(ABC):
    """A recess in its shaft.

    Attributes:
        name: Its place in the case, such as "keyway.0".
        part: Its table there.
        profile: The rotor's shape without any recess.
    """

    name: str
    part: Keyway | Hole
    profile: Profile

    @property
    def angle(self) -> float:
        """The angle of its x axis from the rotor's, in rad."""
        return self.part.angle

    @property
    def position(self) -> float:
        """The z of its middle along the rotor."""
        return self.part.position

    @cached_property
    def radius(self) -> float:
        """The shaft's outer radius at its middle."""
        return self.profile.section_at(self.position).outer

    @property
    def span(self) -> Span:
        """The first and last z along the rotor at which it takes metal."""
        first, last = self.part.span
        return max(first, 0.0), min(last, self.profile.length)

    @property
    @abstractmethod
    def half_width(self) -> float:
        """Its greatest |y|."""

    @property
    @abstractmethod
    def half_straight(self) -> float:
        """The |z| up to which its section does not change."""

    @property
    @abstractmethod
    def core(self) -> float:
        """The radius within which the shaft is left whole."""

    @abstractmethod
    def half_width_at(self, z: float) -> float:
        """Its greatest |y| at z."""

    @abstractmethod
    def floor_at(self, y: float, z: float) -> float:
        """The x beyond which the metal is gone, for |y| within `half_width_at`."""

    def contains(self, x: float, y: float, z: float) -> bool:
        """Whether a point in the rotor's axes lies within the tool that cuts it."""
        cos = math.cos(self.angle)
        sin = math.sin(self.angle)
        across = cos * y - sin * x
        along = z - self.position
        if abs(across) >= self.half_width_at(along):
            return False
        return cos * x + sin * y > self.floor_at(across, along)

    @cached_property
    def slices(self) -> list[Slice]:
        """The missing metal, in order along the shaft."""
        first, last = self.span
        straight = (self.position - self.half_straight, self.position + self.half_straight)
        faces = [*straight, *(ring.z0 for ring in self.profile.shaft)]
        planes = sorted({first, last, *(z for z in faces if first < z < last)})
        found = []
        for start, stop in itertools.pairwise(planes):
            count = math.ceil((stop - start) / (LONGEST_SLICE * self.radius))
            is_straight = straight[0] < (start + stop) / 2 < straight[1]
            if not is_straight:
                count = max(count, SLICES_IN_AN_END)
            length = (stop - start) / count
            found += [self._slice(start + (k + 0.5) * length, length) for k in range(count)]
        return [piece for piece in found if piece.volume]

    def _slice(self, z: float, length: float) -> Slice:
        """Sum the chords along x that lie in the metal and beyond the floor."""
        section = self.profile.section_at(z)
        half_width = min(self.half_width_at(z - self.position), section.outer)
        if not half_width:
            return Slice(z, 0.0, 0.0)
        strip = half_width / STRIPS_ACROSS
        area = 0.0
        polar_moment = 0.0
        for k in range(STRIPS_ACROSS):
            y = (k + 0.5) * strip
            floor = self.floor_at(y, z - self.position)
            at_surface = math.sqrt(section.outer**2 - y**2)
            at_bore = math.sqrt(max(section.inner**2 - y**2, 0.0))
            for start, stop in ((-at_surface, -at_bore), (at_bore, at_surface)):
                start = min(max(start, floor), stop)
                area += 2 * strip * (stop - start)  # both signs of y
                polar_moment += 2 * strip * ((stop**3 - start**3) / 3 + y**2 * (stop - start))
        return Slice(z, area * length, polar_moment * length)

    @property
    def volume(self) -> float:
        """The volume of the missing metal in m³, to about 0.3 %."""
        return sum(piece.volume for piece in self.slices)


@dataclass(frozen=True)
class KeywayRecess(Recess):
    """A slot with a flat floor at x = `core`, as an end mill or a disc cutter leaves it."""

    part: Keyway

    @property
    def half_width(self) -> float:
        """Half of the distance between its sides."""
        return self.part.width / 2

    @property
    def half_straight(self) -> float:
        """The |z| at which its ends begin."""
        return max(self.part.length / 2 - self.part.end_length, 0.0)

    @property
    def core(self) -> float:
        """The x of its floor."""
        return self.radius - self.part.depth

    @cached_property
    def span(self) -> Span:
        """Its first and last z. Where the shaft grows, a disc cutter reaches past the stated ends."""
        if self.part.ends != "runout":
            return super().span
        cutter = self.part.cutter_radius
        reached = []
        for ring in self.profile.shaft:
            depth = min(max(max(ring.outer) - self.core, 0.0), cutter)
            reach = self.half_straight + math.sqrt(depth * (2 * cutter - depth))
            first = max(self.position - reach, ring.z0)
            last = min(self.position + reach, ring.z1)
            if first < last:
                reached += [first, last]
        return to_nanometre(min(reached)), to_nanometre(max(reached))

    def half_width_at(self, z: float) -> float:
        """Its greatest |y| at z, which only round ends reduce gradually."""
        into_end = max(abs(z) - self.half_straight, 0.0)
        if self.part.ends == "round":
            return math.sqrt(max(self.half_width**2 - into_end**2, 0.0))
        reach = self.part.cutter_radius if self.part.ends == "runout" else 0.0
        return self.half_width if into_end <= reach else 0.0

    def floor_at(self, y: float, z: float) -> float:
        """The x of the floor, which rises in the corners, and along the cutter's rim in a run-out."""
        into_end = max(abs(z) - self.half_straight, 0.0)
        if self.part.ends == "round":
            return self.core + self._rise_in_corner(math.hypot(y, into_end))
        cutter = self.part.cutter_radius
        rim = cutter - self._rise_in_corner(abs(y))
        return self.core + cutter - math.sqrt(max(rim**2 - into_end**2, 0.0))

    def _rise_in_corner(self, from_middle: float) -> float:
        """How far the root's arc lifts the floor, at a distance from the cutter's middle."""
        radius = self.part.root_radius
        into_corner = max(from_middle - (self.half_width - radius), 0.0)
        return radius - math.sqrt(max(radius**2 - into_corner**2, 0.0))


@dataclass(frozen=True)
class HoleRecess(Recess):
    """A cylinder about the x axis, through both walls of the shaft."""

    part: Hole

    @property
    def half_width(self) -> float:
        """Its radius."""
        return self.part.diameter / 2

    @property
    def half_straight(self) -> float:
        """0, since its section changes all along."""
        return 0.0

    @property
    def core(self) -> float:
        """0, since it passes through the axis."""
        return 0.0

    def half_width_at(self, z: float) -> float:
        """Half of the circle's chord."""
        return math.sqrt(max(self.half_width**2 - z**2, 0.0))

    def floor_at(self, y: float, z: float) -> float:
        """−∞, since it has no floor."""
        return -math.inf


def recesses(case: CaseTables) -> list[Recess]:
    """List the keyways of a case, and then its holes."""
    if not (case.keyway or case.hole):
        return []
    profile = profile_of(case)
    keyways = [KeywayRecess(f"keyway.{i}", part, profile) for i, part in enumerate(case.keyway)]
    holes = [HoleRecess(f"hole.{i}", part, profile) for i, part in enumerate(case.hole)]
    return [*keyways, *holes]
