"""A crack of any shape, placed in the rotor."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from fesolve.errors import OutOfReach
from fesolve.geometry.cracks.registry import SHAPES
from fesolve.geometry.cracks.shape import CrackShape, Numbers, Patch
from fesolve.geometry.profile import Section, section_at
from fesolve.parts.crack import Crack
from fesolve.parts.tables import CaseTables

DEEPEST = 0.8  # the deepest crack that a case may have, as a part of the diameter


class Removed(NamedTuple):
    """The metal that a notch takes away: ∫ dV in m³, and ∫ r² dV in m⁵."""

    volume: float
    polar_moment: float


@dataclass(frozen=True)
class Cut:
    """A crack in its section of the shaft. Whatever depends on its kind is asked of `shape`."""

    crack: Crack
    section: Section

    @cached_property
    def shape(self) -> CrackShape:
        """The crack's geometry in its own axes."""
        return SHAPES[self.crack.shape](self.crack, self.section)

    def to_crack_axes(self, x: Numbers, y: Numbers) -> tuple[Numbers, Numbers]:
        """The rotor's x and y, turned by the crack's angle so that x points at the mouth."""
        return _turned_axes(x, y, self.crack.angle)

    def is_beyond(self, x: Numbers, y: Numbers, z: Numbers) -> Numbers:
        """Whether points in the rotor's axes lie on the crack's side towards the shaft's far end."""
        return self.shape.is_beyond(*self.to_crack_axes(x, y), z - self.crack.position)

    def patches(self, count: int = 2000) -> list[Patch]:
        """The cracked area, seen along the shaft, as `count` strips of equal width in x."""
        return self.shape.patches(count)

    @cached_property
    def area(self) -> float:
        """The area of one face, projected on the section, in m². It is good to about 1e-4."""
        patches = self.patches(500)
        return 2 * _strip_width(patches) * sum(patch.high - patch.low for patch in patches)

    def removed(self) -> Removed:
        """The volume and polar moment of the metal that is missing; zero for a crack of no width."""
        if not self.shape.removes_metal:
            return Removed(0.0, 0.0)
        patches = self.patches(500)
        width = _strip_width(patches)
        volume = 0.0
        polar_moment = 0.0
        for x, low, high in patches:
            cross_section = 2 * self.shape.thickness(x) * width  # both signs of y
            volume += cross_section * (high - low)
            polar_moment += cross_section * (x**2 * (high - low) + (high**3 - low**3) / 3)
        return Removed(volume, polar_moment)

    def meets(self, other: "Cut", margin: float) -> bool:
        """Whether the two cracked areas, seen along the shaft, come within `margin` (m)."""
        turn = other.crack.angle - self.crack.angle
        for x, low, high in self.patches(200):
            if high <= low:
                continue
            for y in (-high, -low, low, high):
                if other.shape.behind_front(*_turned_axes(x, y, turn)) > -margin:
                    return True
        return False


def cuts(case: CaseTables) -> dict[int, Cut]:
    """The cracks that have a depth, by their index in the case."""
    is_new = [c.slant or c.root_radius or c.shape not in SHAPES for c in case.crack]
    if any(is_new):
        raise OutOfReach(
            "no model takes this shape yet.", f"crack.{list(map(bool, is_new)).index(True)}"
        )
    return {
        i: Cut(crack, section_at(case, crack.position))
        for i, crack in enumerate(case.crack)
        if crack.a
    }


def _turned_axes(x: Numbers, y: Numbers, angle: float) -> tuple[Numbers, Numbers]:
    """The coordinates of a point in axes that are turned by `angle` about z."""
    cos = math.cos(angle)
    sin = math.sin(angle)
    return cos * x + sin * y, cos * y - sin * x


def _strip_width(patches: list[Patch]) -> float:
    return (patches[-1].x - patches[0].x) / (len(patches) - 1)
