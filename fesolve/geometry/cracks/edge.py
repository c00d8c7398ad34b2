"""What the shapes that enter the shaft from one side have in common."""

import math
from abc import abstractmethod
from typing import ClassVar

from fesolve.geometry.cracks.primitives import FrontLine, Prism
from fesolve.geometry.cracks.shape import CrackShape, Numbers, Patch


class EdgeCrack(CrackShape):
    """A crack that covers the section from its tip out to the surface at x = R."""

    @abstractmethod
    def half_width(self, x: float) -> float:
        """The greatest |y| behind the front at x, if the shaft were wide enough."""

    def patches(self, count: int) -> list[Patch]:
        """Strips from the tip to the mouth, bounded by the bore, the surface and the front."""
        tip = self.tip
        depth = self.depth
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
        """A chord sets no bound."""
        return math.inf

    def front_point(self, along: Numbers) -> tuple[Numbers, Numbers]:
        """Points on the chord."""
        y = self.half_front * along
        return self.tip + 0 * y, y

    def behind_front(self, x: Numbers, y: Numbers) -> Numbers:
        """The distance from the chord."""
        return x - self.tip

    def front_curve(self) -> FrontLine:
        """The chord, or the two corners of a flat bottom."""
        half_bottom = self.thickness(self.tip) / 2
        return FrontLine(self.section.outer, self.depth, self.half_front, z_offset=half_bottom)


class Notch(StraightFront):
    """A straight cut whose faces stand apart by a `thickness` that is linear in x."""

    removes_metal = True

    def tool(self, widest: float) -> Prism:
        """A prism along the front that reaches out past the shaft."""
        reach = max(1.5 * self.section.outer, 1.1 * widest)
        half_bottom = self.thickness(self.tip) / 2
        half_top = self.thickness(reach) / 2
        corners = (
            (self.tip, -half_bottom),
            (reach, -half_top),
            (reach, half_top),
            (self.tip, half_bottom),
        )
        return Prism(corners, half_length=reach)
