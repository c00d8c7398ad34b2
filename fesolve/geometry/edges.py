"""The edges of the meridian profile: straight lines and circular arcs in the (r, z) half-plane."""

import math
from dataclasses import dataclass
from functools import cached_property

Point = tuple[float, float]  # r and z, in m

# The three-point Gauss rule on [0, 1], as (point, weight). It is exact up to degree 5.
GAUSS_RULE = ((0.5 - 0.15**0.5, 5 / 18), (0.5, 8 / 18), (0.5 + 0.15**0.5, 5 / 18))
PANELS_ON_AN_ARC = 8  # with Gauss's rule in each, a quarter circle's moments are good to 1e-9


@dataclass(frozen=True)
class Edge:
    """A line or an arc that has one radius at each z.

    Attributes:
        start: Its first point.
        end: Its last point, whose z is the greater.
        arc: The radius of the arc in m, or 0 for a line. An arc sags towards the axis, as the root
            of a fillet or of a groove does.
    """

    start: Point
    end: Point
    arc: float = 0.0

    @cached_property
    def centre(self) -> Point:
        """The (r, z) of the arc's centre."""
        (r0, z0), (r1, z1) = self.start, self.end
        chord = math.dist(self.start, self.end)
        from_chord = math.sqrt(max(self.arc**2 - chord**2 / 4, 0.0))
        r = (r0 + r1) / 2 + from_chord * (z1 - z0) / chord
        z = (z0 + z1) / 2 - from_chord * (r1 - r0) / chord
        return r, z

    @cached_property
    def slopes(self) -> tuple[float, float]:
        """The angle in rad from the axis to its tangent, at the start and at the end."""
        (r0, z0), (r1, z1) = self.start, self.end
        of_chord = math.atan2(r1 - r0, z1 - z0)
        if not self.arc:
            return of_chord, of_chord
        half_turn = math.asin(min(math.dist(self.start, self.end) / (2 * self.arc), 1.0))
        return of_chord - half_turn, of_chord + half_turn

    @property
    def turn(self) -> float:
        """The angle in rad through which its tangent turns."""
        return self.slopes[1] - self.slopes[0]

    def radius(self, z: float) -> float:
        """Give its r at z, which may be an array."""
        (r0, z0), (r1, z1) = self.start, self.end
        along = (z - z0) / (z1 - z0)
        on_chord = r0 + along * (r1 - r0)
        if not self.arc:
            return on_chord
        # As a sag from the chord it is exact at the ends, where the arc may stand upright.
        drop_of_chord = self._drop(z0) + along * (self._drop(z1) - self._drop(z0))
        return on_chord + (drop_of_chord - self._drop(z))

    def _drop(self, z: float) -> float:
        """How far the arc at z lies inside its centre's radius."""
        return abs(self.arc**2 - (z - self.centre[1]) ** 2) ** 0.5

    def point(self, share: float) -> Point:
        """Give the point at a `share` of its length, from 0 to 1."""
        (r0, z0), (r1, z1) = self.start, self.end
        if not self.arc:
            return r0 + share * (r1 - r0), z0 + share * (z1 - z0)
        slope = self.slopes[0] + share * self.turn
        r, z = self.centre
        return r - self.arc * math.cos(slope), z + self.arc * math.sin(slope)

    def points(self, most_turn: float = math.radians(10)) -> list[Point]:
        """List its ends, and on an arc points between them, at most `most_turn` apart in rad."""
        chords = math.ceil(self.turn / most_turn - 1e-9)
        return [self.start, *(self.point(k / chords) for k in range(1, chords)), self.end]

    def integral(self, r_power: int, z_power: int) -> float:
        """Integrate rᵐ zⁿ dz along it. On a line that is exact for m + n ≤ 5."""
        panels = PANELS_ON_AN_ARC if self.arc else 1
        length = self.arc * self.turn if self.arc else math.dist(self.start, self.end)
        total = 0.0
        for panel in range(panels):
            for place, weight in GAUSS_RULE:
                share = (panel + place) / panels
                r, z = self.point(share)
                slope = self.slopes[0] + share * self.turn
                total += weight * r**r_power * z**z_power * math.cos(slope)
        return total * length / panels
