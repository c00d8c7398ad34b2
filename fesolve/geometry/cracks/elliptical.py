"""A thumbnail crack, as fatigue grows it from a point on the surface."""

import math

from fesolve.geometry.cracks.edge import EdgeCrack
from fesolve.geometry.cracks.primitives import Ellipse, Face, FrontEllipse
from fesolve.geometry.cracks.shape import Numbers


class EllipticalCrack(EdgeCrack):
    """The front is the ellipse ((R − x)/a)² + (y/c)² = 1, centred on the middle of the mouth."""

    name = "elliptical"

    @property
    def aspect(self) -> float:
        """The ratio a/c of the depth to the semi-axis along y."""
        assert self.crack.aspect is not None
        return self.crack.aspect

    @property
    def semi_axis(self) -> float:
        """The front's semi-axis c along y."""
        return self.depth / self.aspect

    @property
    def half_front(self) -> float:
        """The y at which the front meets the shaft's surface.

        With x = R − a u and y = c √(1 − u²), the circle x² + y² = R² is a quadratic in u.
        """
        a = self.depth
        c = self.semi_axis
        R = self.section.outer
        u = c**2 / (R * a + math.sqrt((R * a) ** 2 + c**2 * (c**2 - a**2)))
        return c * math.sqrt(1 - u**2)

    def unit_keys(self) -> dict[str, float | str]:
        """The aspect, which has no unit."""
        return {"aspect": self.aspect}

    def half_width(self, x: float) -> float:
        """The y of the ellipse at x."""
        return self.semi_axis * math.sqrt(1 - ((self.section.outer - x) / self.depth) ** 2)

    def tool(self, widest: float) -> Face:
        """The whole ellipse, half of which lies outside the shaft."""
        return Face(Ellipse(self.section.outer, self.depth, self.semi_axis))

    def front_point(self, along: Numbers) -> tuple[Numbers, Numbers]:
        """Points on the ellipse, evenly spaced in y."""
        y = self.half_front * along
        return self.section.outer - self.depth * abs(1 - (y / self.semi_axis) ** 2) ** 0.5, y

    def behind_front(self, x: Numbers, y: Numbers) -> Numbers:
        """The distance from the front, once y is scaled to make the ellipse a circle."""
        return self.depth - ((x - self.section.outer) ** 2 + (self.aspect * y) ** 2) ** 0.5

    def front_curve(self) -> FrontEllipse:
        """The part of the ellipse inside the shaft."""
        return FrontEllipse(self.section.outer, self.depth, self.aspect, self.half_front)

    @property
    def front_size(self) -> float:
        """A narrow ellipse needs cells that follow its curve."""
        return min(super().front_size, self.semi_axis / 8)
