"""What every crack shape can say about itself."""

import itertools
import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

from fesolve.geometry.cracks.primitives import Face, FrontCircle, FrontEllipse, FrontLine, Prism
from fesolve.geometry.profile import Section
from fesolve.parts.crack import Crack

# A float or a NumPy array of them. Checking a case does not load NumPy.
Numbers = Any

# Half a turn about x maps a slant crack on itself. So Fx couples with Mx only, and the other
# four loads with each other.
_COUPLED_BY_A_SLANT = ((0, 3), *itertools.combinations((1, 2, 4, 5), 2))
_STRIPS = 100  # in which a slant crack's greatest width is looked for

# How many cells at a front would fill each of these lengths, in a mesh of normal quality.
_CELLS_IN_DIAMETER = 50
_CELLS_IN_DEPTH = 8
_CELLS_IN_LIGAMENT = 16
_CELLS_IN_WALL = 8
_MOST_CELLS_IN_DIAMETER = 150  # a thin wall asks for no more


class Patch(NamedTuple):
    """Where the line at `x` is cracked: `low` ≤ |y| ≤ `high`, in m."""

    x: float
    low: float
    high: float


@dataclass(frozen=True)
class CrackShape(ABC):
    """A crack's geometry in its own axes, in m. Every shape is symmetric about y = 0.

    Attributes:
        name: The value of `shape` in a case file.
        removes_metal: Whether it is a notch, whose faces stand apart and never touch.
        is_round: Whether it is the same in every direction round the shaft.
        compliance_sources: The values of `beam.crack_compliance` that can describe it.
        has_tables: Whether its 3D compliance and contact are shipped, and so need no solve.
        coupled_loads: The pairs among Fx Fy Fz Mx My Mz, by index, whose compliance is not zero by
            symmetry while it has no slant. A shape with two mirrors couples Fz-My and Fy-Mz only.
        recessed: How far the surface at the mouth lies below the round, as a keyway's floor does.
    """

    name: ClassVar[str]
    removes_metal: ClassVar[bool] = False
    is_round: ClassVar[bool] = False
    compliance_sources: ClassVar[tuple[str, ...]] = ("solid",)
    has_tables: ClassVar[bool] = False
    coupled_loads: ClassVar[tuple[tuple[int, int], ...]] = ((2, 4), (1, 5))

    crack: Crack
    section: Section
    recessed: float = 0.0

    @property
    def has_sharp_front(self) -> bool:
        """Whether its faces meet in a line, where the mesh gets quarter points."""
        return not (self.crack.width or self.crack.root_radius)

    @property
    def slope(self) -> float:
        """dz/dy of its plane."""
        return math.tan(self.crack.slant)

    @property
    def lies_in_a_section(self) -> bool:
        """Whether it has neither a width nor a slant."""
        return not (self.removes_metal or self.slope)

    @property
    def greatest_half_width(self) -> float:
        """The |y| beyond which it does not reach, however thick the shaft is."""
        return math.inf

    @property
    def couplings(self) -> tuple[tuple[int, int], ...]:
        """The pairs of loads that it couples in a plain bar, with any slant."""
        return _COUPLED_BY_A_SLANT if self.slope else self.coupled_loads

    @property
    def mouth(self) -> float:
        """The x of the surface from which its depth is measured."""
        return self.section.outer - self.recessed

    @property
    def depth(self) -> float:
        """The greatest distance of the front from the mouth."""
        return self.crack.a

    @property
    def tip(self) -> float:
        """The x of the deepest point."""
        return self.mouth - self.depth

    @property
    def ligament(self) -> float:
        """The distance from the deepest point across the section to the far surface."""
        return self.section.outer + self.tip

    @property
    def span(self) -> tuple[float, float]:
        """The first and last z of the mouth, along the rotor."""
        half_length = self.thickness(self.section.outer) / 2
        if self.slope:
            half_length = abs(self.slope) * max(patch.high for patch in self.patches(_STRIPS))
        return self.crack.position - half_length, self.crack.position + half_length

    def unit_keys(self) -> dict[str, float | str]:
        """The shape's own keys in a case file, for the same crack in a shaft of radius 1."""
        return {"slant": f"{self.crack.slant!r} rad"} if self.slope else {}

    # The faces

    @abstractmethod
    def patches(self, count: int) -> list[Patch]:
        """The cracked area, seen along the shaft, as `count` strips of equal width in x."""

    def thickness(self, x: float) -> float:
        """How much of the shaft's length is missing at x, behind the front."""
        return 0.0

    def is_beyond(self, x: Numbers, y: Numbers, z: Numbers) -> Numbers:
        """Whether points lie on the side of the lip that faces the shaft's far end."""
        return z > self.slope * y

    @abstractmethod
    def tool(self, widest: float) -> Face | Prism:
        """What the mesher must cut from a shaft whose radius, on a cone, may grow to `widest`."""

    # The front

    @abstractmethod
    def front_point(self, along: Numbers) -> tuple[Numbers, Numbers]:
        """The x and y of the front, as `along` runs from −1 at one end to 1 at the other."""

    @abstractmethod
    def behind_front(self, x: Numbers, y: Numbers) -> Numbers:
        """Roughly the distance from the front into the cracked side; exactly 0 on the front."""

    @abstractmethod
    def front_curve(self) -> FrontLine | FrontEllipse | FrontCircle:
        """The curve towards which the mesh is refined."""

    @property
    def front_size(self) -> float:
        """The cell size along the front in a mesh of normal quality."""
        diameter = 2 * self.section.outer
        size = min(
            diameter / _CELLS_IN_DIAMETER,
            self.depth / _CELLS_IN_DEPTH,
            self.ligament / _CELLS_IN_LIGAMENT,
        )
        if self.section.inner:
            wall = self.section.outer - self.section.inner
            size = min(size, max(wall / _CELLS_IN_WALL, diameter / _MOST_CELLS_IN_DIAMETER))
        return size
