"""A thumbnail crack, as fatigue grows it from a point on the surface."""

import math

from fesolve.geometry.cracks.edge import EdgeCrack
from fesolve.geometry.cracks.primitives import Ellipse, Face, FrontEllipse
from fesolve.geometry.cracks.shape import Numbers

_CELLS_IN_SEMI_AXIS = 8


class EllipticalCrack(EdgeCrack):
    """The front is the ellipse ((m − x)/a)² + (y/c)² = 1, centred on the mouth's middle x = m."""

    name = "elliptical"

    @property
    def aspect(self) -> float:
        """The ratio a/c of the depth to the semi-axis along y, which a slant foreshortens."""
        assert self.crack.aspect is not None
        return self.crack.aspect / math.cos(self.crack.slant)

    @property
    def semi_axis(self) -> float:
        """The front's semi-axis c along y."""
        return self.depth / self.aspect

    @property
    def half_front(self) -> float:
        """The y at which the front meets the shaft's surface.

        With x = m − a u and y = c √(1 − u²), the circle x² + y² = R² is a quadratic in u. Below a
        keyway's floor the whole half of the ellipse may lie within that circle.
        """
        a = self.depth
        c = self.semi_axis
        m = self.mouth
        outside = max(m**2 + c**2 - self.section.outer**2, 0.0)
        u = outside / (m * a + math.sqrt((m * a) ** 2 + outside * (c**2 - a**2)))
        return c * math.sqrt(1 - u**2)

    @property
    def greatest_half_width(self) -> float:
        """Its semi-axis."""
        return self.semi_axis

    def unit_keys(self) -> dict[str, float | str]:
        """The aspect, which has no unit."""
        assert self.crack.aspect is not None
        return {"aspect": self.crack.aspect} | super().unit_keys()

    def half_width(self, x: float) -> float:
        """The y of the ellipse at x."""
        return self.semi_axis * math.sqrt(max(1 - ((self.mouth - x) / self.depth) ** 2, 0.0))

    def tool(self, widest: float) -> Face:
        """The whole ellipse, half of which lies outside the shaft."""
        in_its_plane = self.semi_axis / math.cos(self.crack.slant)
        return Face(Ellipse(self.mouth, self.depth, in_its_plane))

    def front_point(self, along: Numbers) -> tuple[Numbers, Numbers]:
        """Points on the ellipse, evenly spaced in y."""
        y = self.half_front * along
        return self.mouth - self.depth * abs(1 - (y / self.semi_axis) ** 2) ** 0.5, y

    def behind_front(self, x: Numbers, y: Numbers) -> Numbers:
        """The distance from the front, once y is scaled to make the ellipse a circle."""
        return self.depth - ((x - self.mouth) ** 2 + (self.aspect * y) ** 2) ** 0.5

    def front_curve(self) -> FrontEllipse:
        """The part of the ellipse inside the shaft."""
        return FrontEllipse(self.mouth, self.depth, self.aspect, self.half_front)

    @property
    def front_size(self) -> float:
        """The usual cell size, or less if that is needed to follow a narrow ellipse."""
        return min(super().front_size, self.semi_axis / _CELLS_IN_SEMI_AXIS)
