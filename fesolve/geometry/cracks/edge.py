"""What the shapes that enter the shaft from one side have in common."""

import math
from abc import abstractmethod
from typing import ClassVar

from fesolve.geometry.cracks.primitives import FrontLine, Prism
from fesolve.geometry.cracks.shape import CrackShape, Numbers, Patch

ARC_CELLS = 0.7  # the cell size at a rounded root, in root radii
# A notch's tool reaches out to these multiples of the radius at the crack, and of the greatest there.
PAST_THE_SECTION = 1.5
PAST_THE_WIDEST = 1.1


class EdgeCrack(CrackShape):
    """A crack that covers the section from its tip out to the surface at x = R."""

    @abstractmethod
    def half_width(self, x: float) -> float:
        """The greatest |y| behind the front at x, if the shaft were wide enough."""

    def patches(self, count: int) -> list[Patch]:
        """Strips from the tip to the mouth, bounded by the bore, the surface and the front."""
        tip = self.tip
        depth = self.section.outer - tip
        patches = []
        for i in range(count):
            x = tip + depth * (i + 0.5) / count
            at_surface = math.sqrt(self.section.outer**2 - x**2)
            at_bore = math.sqrt(max(self.section.inner**2 - x**2, 0.0))
            high = min(at_surface, self.half_width(x))
            patches.append(Patch(x, min(high, at_bore), high))
        return patches


class StraightFront(EdgeCrack):
    """A crack or notch whose front is the chord x = `tip`."""

    compliance_sources: ClassVar[tuple[str, ...]] = ("solid", "strip", "nahvi-silani")

    @property
    def half_front(self) -> float:
        """The y at which the front meets the shaft's surface."""
        return math.sqrt(self.section.outer**2 - self.tip**2)

    def half_width(self, x: float) -> float:
        """Infinite, since a straight front does not bound the crack along y."""
        return math.inf

    def front_point(self, along: Numbers) -> tuple[Numbers, Numbers]:
        """Points on the chord."""
        y = self.half_front * along
        return self.tip + 0 * y, y  # so x is an array if y is

    def behind_front(self, x: Numbers, y: Numbers) -> Numbers:
        """The distance from the chord."""
        return x - self.tip

    def front_curve(self) -> FrontLine:
        """The chord, or the two corners of a flat bottom."""
        half_bottom = self.thickness(self.tip) / 2
        return FrontLine(self.mouth, self.depth, self.half_front, z_offset=half_bottom)


class Notch(StraightFront):
    """A straight cut whose faces stand apart, and meet in a root that may be rounded."""

    removes_metal = True

    def unit_keys(self) -> dict[str, float | str]:
        """The root's radius in shaft radii, if it has one."""
        radius = self.crack.root_radius
        return {"root_radius": round(radius / self.section.outer, 9)} if radius else {}

    def thickness(self, x: float) -> float:
        """The gap between its faces."""
        return self.crack.gap(x - self.tip)

    @property
    def front_size(self) -> float:
        """The usual cell size, or up to twice that at a rounded root, which is not singular."""
        size = super().front_size
        radius = self.crack.root_radius
        return min(max(size, ARC_CELLS * radius), 2 * size) if radius else size

    def tool(self, widest: float) -> Prism:
        """A prism along the front that reaches out past the shaft."""
        radius = self.crack.root_radius
        arc_height = radius * (1 - math.sin((self.crack.opening_angle or 0.0) / 2))
        reach = max(
            PAST_THE_SECTION * self.section.outer,
            PAST_THE_WIDEST * widest,
            self.tip + 2 * arc_height,
        )

        def on_face(height: float, side: int) -> tuple[float, float]:
            return self.tip + height, side * self.crack.gap(height) / 2

        heights = [0.0, arc_height, reach - self.tip] if radius else [0.0, reach - self.tip]
        near_face = [on_face(height, -1) for height in heights]
        far_face = [on_face(height, 1) for height in reversed(heights)]
        corners = (*near_face, *far_face)
        if not radius:
            return Prism(corners, half_length=reach)
        # The arcs are the first side of the near face and the last of the far one.
        near_arc = (0, on_face(arc_height / 4, -1))
        far_arc = (len(corners) - 2, on_face(arc_height / 4, 1))
        return Prism(corners, half_length=reach, arcs=(near_arc, far_arc))
