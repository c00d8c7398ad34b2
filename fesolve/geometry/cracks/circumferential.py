"""A crack all round the shaft, as rotating bending grows it from a fillet or a groove."""

import cmath
import math
from typing import ClassVar

from fesolve.geometry.cracks.primitives import Ellipse, Face, FrontCircle
from fesolve.geometry.cracks.shape import CrackShape, Numbers, Patch

# How many cells at the front would fill each of these lengths, in a mesh of normal quality. The
# front is long, so it takes fewer in the depth than a straight one does.
_CELLS_IN_RADIUS = 20
_CELLS_IN_DEPTH = 5  # and in the ligament
_CELLS_IN_FRONT_RADIUS = 12


class CircumferentialCrack(CrackShape):
    """The section is parted outside the circle r = `tip`."""

    name = "circumferential"
    is_round = True
    coupled_loads: ClassVar[tuple[tuple[int, int], ...]] = ()

    def patches(self, count: int) -> list[Patch]:
        """Strips across the whole section, between the front and the surface."""
        radius = self.section.outer
        patches = []
        for i in range(count):
            x = radius * (2 * (i + 0.5) / count - 1)
            at_front = math.sqrt(max(self.tip**2 - x**2, 0.0))
            patches.append(Patch(x, at_front, math.sqrt(radius**2 - x**2)))
        return patches

    def tool(self, widest: float) -> Face:
        """A disc that covers the whole section, with a hole inside the front."""
        reach = 2 * widest
        return Face(Ellipse(0.0, reach, reach), holes=(Ellipse(0.0, self.tip, self.tip),))

    def front_point(self, along: Numbers) -> tuple[Numbers, Numbers]:
        """Points on the circle, from the side opposite the crack's angle round to it again."""
        point = self.tip * cmath.e ** (1j * math.pi * along)  # `cmath.exp` takes no array
        return point.real, point.imag

    def behind_front(self, x: Numbers, y: Numbers) -> Numbers:
        """The distance from the circle."""
        return (x**2 + y**2) ** 0.5 - self.tip

    def front_curve(self) -> FrontCircle:
        """The whole circle."""
        return FrontCircle(self.tip)

    @property
    def ligament(self) -> float:
        """The core's diameter, or in a tube what is left of the wall."""
        return self.tip - self.section.inner if self.section.inner else 2 * self.tip

    @property
    def front_size(self) -> float:
        """The cell size along the front in a mesh of normal quality."""
        return min(
            self.section.outer / _CELLS_IN_RADIUS,
            min(self.depth, self.ligament) / _CELLS_IN_DEPTH,
            self.tip / _CELLS_IN_FRONT_RADIUS,
        )
