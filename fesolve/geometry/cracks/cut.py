"""A crack of any shape, placed in the rotor."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from fesolve.geometry.bisection import last_inside
from fesolve.geometry.cracks.registry import SHAPES
from fesolve.geometry.cracks.shape import CrackShape, Numbers, Patch
from fesolve.geometry.profile import Section, section_at
from fesolve.geometry.recesses import KeywayRecess, Recess, recesses
from fesolve.parts.crack import Crack
from fesolve.parts.tables import CaseTables

DEEPEST = 0.8  # the deepest crack that a case may have, as a part of the diameter
SAMPLES_IN_A_PATCH = 24  # along y, where a recess has taken some of a notch's metal already
SURFACE_STEPS = 30  # of the bisection for a keyway's floor
STRIPS_IN_AN_INTEGRAL = 500
STRIPS_IN_A_SEARCH = 200


class Removed(NamedTuple):
    """The metal that a notch takes away: ∫ dV in m³, and ∫ r² dV in m⁵."""

    volume: float
    polar_moment: float


@dataclass(frozen=True)
class Cut:
    """A crack in its section of the shaft. Whatever depends on its kind is asked of `shape`.

    Attributes:
        crack: Its table in the case.
        section: The round shaft at the middle of its mouth, without any hub.
        recesses: The keyways and holes there.
    """

    crack: Crack
    section: Section
    recesses: tuple[Recess, ...] = ()

    @cached_property
    def shape(self) -> CrackShape:
        """The crack's geometry in its own axes."""
        shape = SHAPES[self.crack.shape]
        return shape(self.crack, self.section, 0.0 if shape.is_round else self._recessed())

    def _recessed(self) -> float:
        """How far a keyway's floor lies below the round, along the radius through the mouth."""
        keyways = [recess for recess in self.recesses if isinstance(recess, KeywayRecess)]
        cos = math.cos(self.crack.angle)
        sin = math.sin(self.crack.angle)

        def is_metal(r: float) -> bool:
            point = (r * cos, r * sin, self.crack.position)
            return not any(keyway.contains(*point) for keyway in keyways)

        surface = self.section.outer
        if is_metal(surface):
            return 0.0
        return surface - last_inside(is_metal, inside=0.0, outside=surface, steps=SURFACE_STEPS)

    def is_metal(self, x: float, y: float) -> bool:
        """Whether no recess has taken the point of the crack's plane at x and y, in its own axes."""
        in_rotor_axes = _turned_axes(x, y, -self.crack.angle)
        z = self.crack.position + self.shape.slope * y
        return not any(recess.contains(*in_rotor_axes, z) for recess in self.recesses)

    def _share_of_metal(self, patch: Patch) -> float:
        """The part of a strip that no keyway or hole has taken."""
        if not self.recesses:
            return 1.0
        step = (patch.high - patch.low) / SAMPLES_IN_A_PATCH
        samples = [patch.low + (k + 0.5) * step for k in range(SAMPLES_IN_A_PATCH)]
        found = [self.is_metal(patch.x, side * y) for y in samples for side in (-1, 1)]
        return sum(found) / len(found)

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
        """The area of one face, projected on the round section, in m². It is good to about 1e-4."""
        patches = self.patches(STRIPS_IN_AN_INTEGRAL)
        return 2 * _strip_width(patches) * sum(patch.high - patch.low for patch in patches)

    def removed(self) -> Removed:
        """The volume and polar moment of the metal that is missing; zero for a crack of no width."""
        if not self.shape.removes_metal:
            return Removed(0.0, 0.0)
        patches = self.patches(STRIPS_IN_AN_INTEGRAL)
        width = _strip_width(patches)
        volume = 0.0
        polar_moment = 0.0
        for patch in patches:
            x, low, high = patch
            cross_section = 2 * self.shape.thickness(x) * width  # both signs of y
            cross_section *= self._share_of_metal(patch)
            volume += cross_section * (high - low)
            polar_moment += cross_section * (x**2 * (high - low) + (high**3 - low**3) / 3)
        return Removed(volume, polar_moment)

    def meets(self, other: "Cut", margin: float) -> bool:
        """Whether the two cracked areas, seen along the shaft, come within `margin` (m)."""
        turn = other.crack.angle - self.crack.angle
        for x, low, high in self.patches(STRIPS_IN_A_SEARCH):
            if high <= low:
                continue
            for y in (-high, -low, low, high):
                if other.shape.behind_front(*_turned_axes(x, y, turn)) > -margin:
                    return True
        return False


def cut_of(case: CaseTables, crack: Crack) -> Cut:
    """Place a crack in the shaft of a case, with the keyways and holes that its faces may reach."""
    section = section_at(case, crack.position)
    first, last = Cut(crack, section).shape.span
    near = [recess for recess in recesses(case) if recess.span[0] < last and first < recess.span[1]]
    return Cut(crack, section, tuple(near))


def cuts(case: CaseTables) -> dict[int, Cut]:
    """The cracks that have a depth, by their index in the case."""
    return {i: cut_of(case, crack) for i, crack in enumerate(case.crack) if crack.a}


def _turned_axes(x: Numbers, y: Numbers, angle: float) -> tuple[Numbers, Numbers]:
    """The coordinates of a point in axes that are turned by `angle` about z."""
    cos = math.cos(angle)
    sin = math.sin(angle)
    return cos * x + sin * y, cos * y - sin * x


def _strip_width(patches: list[Patch]) -> float:
    return (patches[-1].x - patches[0].x) / (len(patches) - 1)
