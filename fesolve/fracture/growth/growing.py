"""What the life analysis needs to know of a crack, at any depth and aspect."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from fesolve.arrays import Array
from fesolve.errors import OutOfReach
from fesolve.fracture.breathing import Breathing
from fesolve.fracture.growth.surface_table import POISSON_RATIO, WIDEST_BORE
from fesolve.geometry.cracks import Cut
from fesolve.geometry.profile import Section

POISSON_MARGIN = 0.1  # a Poisson's ratio further than this from the tables' gets a warning


@dataclass(frozen=True, eq=False)
class Fronts:
    """K at some points of the front, on a grid of depths and aspects.

    Attributes:
        intensities: (depths, aspects, points, 4), K in Pa √m per unit of Fz, Mx, My and Mz, in SI.
            That of the torque is the K I which would release as much energy. On a front whose
            shape evolves, the first point is the deepest, and the others are near the surface.
        near_surface: (depths, aspects), how far those others lie from the plane of symmetry, in m.
    """

    intensities: Array
    near_surface: Array


class GrowingCrack(ABC):
    """A crack of a case, free to take other depths and aspects. Lengths are in m.

    Attributes:
        cut: The crack as the case gives it.
        index: Its number in the case.
        radius: That of the shaft there.
        bore: The bore's radius over that one.
        is_tabled: Whether shipped tables describe it, so that it needs no 3D solve.
        can_breathe: Whether it follows the case's `breathing`. If not, it is held open.

    Raises:
        OutOfReach: If the tube's wall is thinner than any in the tables.
    """

    is_tabled: ClassVar[bool] = True
    can_breathe: ClassVar[bool] = True

    def __init__(self, cut: Cut, index: int) -> None:
        self.cut = cut
        self.index = index
        self.radius = cut.section.outer
        self.bore = round(cut.section.inner / self.radius, 9)
        if self.bore > WIDEST_BORE:
            raise OutOfReach(
                f"stands in a tube whose bore is {self.bore:.3g} of its diameter. K is tabled up "
                f"to {WIDEST_BORE}, so its life cannot be given.",
                f"crack.{index}",
            )

    @property
    def section(self) -> Section:
        """The shaft's section at the crack."""
        return self.cut.section

    @property
    def first_aspect(self) -> float:
        """The a/c that the case gives, or 0 for a front that has none."""
        return self.cut.crack.aspect or 0.0

    @property
    def evolves(self) -> bool:
        """Whether the front changes its shape as it grows."""
        return self.cut.crack.aspect is not None

    @property
    @abstractmethod
    def deepest(self) -> float:
        """The greatest depth at which K is known."""

    @abstractmethod
    def fronts(self, depths: Array, aspects: Array) -> Fronts:
        """K on the front, at each depth and each aspect."""

    @abstractmethod
    def compliance(self, depth: float, aspect: float) -> Array:
        """The open crack's 6 × 6 compliance, in SI and its own axes."""

    @abstractmethod
    def law(self, depth: float, aspect: float) -> Breathing:
        """Its breathing law."""

    @abstractmethod
    def ligament_stress(self, depth: float, aspect: float, loads: Array) -> float:
        """The largest nominal stress in Pa on what is left, under (instants, 6) loads."""

    @abstractmethod
    def remaining(self, depths: Array) -> Array:
        """How much metal lies ahead of the deepest point."""

    @abstractmethod
    def outline(self, depth: float, aspect: float) -> Array:
        """(points, 2), x and y along the whole front, for a drawing."""

    @property
    def source(self) -> str:
        """Where K comes from, as a sentence."""
        return "K is tabled from finite elements, for a plain bar with the crack open."

    @property
    @abstractmethod
    def advance(self) -> str:
        """How the front advances, as a sentence."""

    def warnings(self) -> list[str]:
        """What is doubtful about K for this crack."""
        found = []
        nu = self.section.material.poisson_ratio
        if self.is_tabled and abs(nu - POISSON_RATIO) > POISSON_MARGIN:
            found.append(
                f"K is tabled for a Poisson's ratio of {POISSON_RATIO}. At {nu:g} it may be several "
                "per cent off, and the life three times as much."
            )
        if not self.can_breathe and self.cut.crack.breathing != "open":
            found.append(f"crack.{self.index} is held open all round, whatever its `breathing`.")
        return found


def stresses_per_load(section: Section) -> Array:
    """The nominal stresses σ, σ at +y, σ at +x and τ, at the surface, per unit Fz, Mx, My and Mz."""
    bending = section.outer / section.second_moment
    return np.array([1 / section.area, bending, -bending, bending / 2])
