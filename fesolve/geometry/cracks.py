"""The shape of a crack in its own axes: x towards the mouth, y along the front, z from its plane."""

import math
from dataclasses import dataclass
from typing import Any

from fesolve.geometry.profile import Section, section_at
from fesolve.parts.rotor import Crack
from fesolve.parts.tables import CaseTables

DEEPEST = 0.8  # of the diameter


@dataclass(frozen=True)
class Cut:
    """A crack in its section. An elliptical front is centred on the middle of the mouth."""

    crack: Crack
    section: Section

    @property
    def tip(self) -> float:
        """x of the deepest point."""
        return self.section.outer - self.crack.a

    @property
    def semi_axis(self) -> float:
        """The front's semi-axis along y; infinite if it is straight."""
        return self.crack.a / self.crack.aspect if self.crack.aspect else math.inf

    def front(self, y: Any) -> Any:
        """x of the front at y, a number or an array within the semi-axis."""
        return self.section.outer - self.crack.a * abs(1 - (y / self.semi_axis) ** 2) ** 0.5

    @property
    def half_front(self) -> float:
        """y where the front meets the shaft's surface."""
        a, R, c = self.crack.a, self.section.outer, self.semi_axis
        if math.isinf(c):
            return math.sqrt(R**2 - self.tip**2)
        u = c**2 / (R * a + math.sqrt((R * a) ** 2 + c**2 * (c**2 - a**2)))
        return c * math.sqrt(1 - u**2)

    def behind_front(self, x: Any, y: Any) -> Any:
        """Roughly the distance from the front into the cracked side; exactly 0 on the front."""
        across = y * self.crack.a / self.semi_axis
        return self.crack.a - (((x - self.section.outer) ** 2 + across**2) ** 0.5)

    def to_crack_axes(self, x: Any, y: Any) -> tuple[Any, Any]:
        cos, sin = math.cos(self.crack.angle), math.sin(self.crack.angle)
        return cos * x + sin * y, cos * y - sin * x

    def thickness(self, x: float) -> float:
        """How much of the shaft's length is missing at x, behind the front."""
        slope = 2 * math.tan((self.crack.opening_angle or 0.0) / 2)
        return (self.crack.width or 0.0) + slope * (x - self.tip)

    def patches(self, count: int = 2000) -> list[tuple[float, float, float]]:
        """The cracked area as strips along y: x, and the least and greatest |y| of each."""
        inner, R, a = self.section.inner, self.section.outer, self.crack.a
        strips = []
        for i in range(count):
            x = self.tip + a * (i + 0.5) / count
            edge = min(math.sqrt(R**2 - x**2), self.semi_axis * math.sqrt(1 - ((R - x) / a) ** 2))
            strips.append((x, min(edge, math.sqrt(max(inner**2 - x**2, 0.0))), edge))
        return strips

    @property
    def area(self) -> float:
        """Area of one face, projected on the section, in m²."""
        strips = self.patches()
        return 2 * self.crack.a * sum(high - low for _, low, high in strips) / len(strips)

    def removed(self) -> tuple[float, float]:
        """∫ dV and ∫ r² dV of the material that a notch takes away."""
        if not self.crack.is_notch:
            return 0.0, 0.0
        strips, volume, polar = self.patches(500), 0.0, 0.0
        for x, low, high in strips:
            weight = 2 * self.thickness(x) * self.crack.a / len(strips)
            volume += weight * (high - low)
            polar += weight * (x**2 * (high - low) + (high**3 - low**3) / 3)
        return volume, polar

    def meets(self, other: "Cut", margin: float) -> bool:
        """Whether the two cracked areas, seen along the shaft, come within `margin` of each other."""
        turn = self.crack.angle - other.crack.angle
        cos, sin = math.cos(turn), math.sin(turn)
        return any(
            other.behind_front(cos * x - sin * y, sin * x + cos * y) > -margin
            for x, low, high in self.patches(200)
            for y in (-high, -low, low, high)
            if high > low
        )


def cuts(case: CaseTables) -> dict[int, Cut]:
    """The cracks that have a depth, by their index in the case."""
    return {
        i: Cut(crack, section_at(case, crack.position))
        for i, crack in enumerate(case.crack)
        if crack.a
    }
