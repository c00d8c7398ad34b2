"""What every crack shape can say about itself."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

from fesolve.geometry.cracks.primitives import Face, FrontEllipse, FrontLine, Prism
from fesolve.geometry.profile import Section
from fesolve.parts.crack import Crack

# A float or a NumPy array of them. Checking a case does not load NumPy.
Numbers = Any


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
        has_sharp_front: Whether its faces meet in a line, where the mesh gets quarter points.
        compliance_sources: The values of `beam.crack_compliance` that can describe it.
        has_tables: Whether its 3D compliance and contact are shipped, and so need no solve.
        coupled_loads: The pairs among Fx Fy Fz Mx My Mz, by index, whose compliance is not zero by
            symmetry. A shape that is also symmetric about its plane couples Fz-My and Fy-Mz only.
    """

    name: ClassVar[str]
    removes_metal: ClassVar[bool] = False
    has_sharp_front: ClassVar[bool] = True
    compliance_sources: ClassVar[tuple[str, ...]] = ("solid",)
    has_tables: ClassVar[bool] = False
    is_symmetric_along_z: ClassVar[bool] = True  # about its own plane
    coupled_loads: ClassVar[tuple[tuple[int, int], ...]] = ((2, 4), (1, 5))

    crack: Crack
    section: Section

    @property
    def depth(self) -> float:
        """The greatest distance of the front from the mouth."""
        return self.crack.a

    @property
    def tip(self) -> float:
        """The x of the deepest point."""
        return self.section.outer - self.depth

    @property
    def span(self) -> tuple[float, float]:
        """The first and last z of the mouth, along the rotor."""
        return self.crack.span

    def unit_keys(self) -> dict[str, float | str]:
        """The shape's own keys in a case file, for the same crack in a shaft of radius 1."""
        return {}

    # The faces

    @abstractmethod
    def patches(self, count: int) -> list[Patch]:
        """The cracked area, seen along the shaft, as `count` strips of equal width in x."""

    def thickness(self, x: float) -> float:
        """How much of the shaft's length is missing at x, behind the front."""
        return 0.0

    def is_beyond(self, x: Numbers, y: Numbers, z: Numbers) -> Numbers:
        """Whether points lie on the side of the lip that faces the shaft's far end."""
        return z > 0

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
    def front_curve(self) -> FrontLine | FrontEllipse:
        """The curve towards which the mesh is refined."""

    @property
    def front_size(self) -> float:
        """The cell size along the front in a mesh of normal quality."""
        diameter = 2 * self.section.outer
        ligament = diameter - self.depth
        size = min(diameter / 50, self.depth / 8, ligament / 16)
        if self.section.inner:
            wall = self.section.outer - self.section.inner
            size = min(size, max(wall / 8, diameter / 150))
        return size
