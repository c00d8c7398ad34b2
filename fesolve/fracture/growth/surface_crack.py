"""A straight or elliptical crack in a plain length of shaft, from the shipped tables."""

import math

import numpy as np

from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.errors import OutOfReach
from fesolve.fracture import tables
from fesolve.fracture.breathing import Breathing
from fesolve.fracture.crack_laws import crack_law
from fesolve.fracture.growth import surface_table
from fesolve.fracture.growth.front import NEAR_SURFACE, Front
from fesolve.fracture.growth.growing import Fronts, GrowingCrack, stresses_per_load
from fesolve.fracture.growth.ligament import ligament_stress
from fesolve.fracture.growth.surface_table import ACROSS, COUPLED, OPENING, TENSION, TORSION
from fesolve.fracture.loads import FX, FY, FZ, MY, MZ
from fesolve.fracture.unit_crack import UnitCrack, in_si
from fesolve.geometry.cracks import Cut
from fesolve.geometry.profile import Section

TABLED_POISSON_RATIO = 0.3
POISSON_MARGIN = 0.1
IN_LOAD_ORDER = [TENSION, ACROSS, OPENING, TORSION]  # as Fz, Mx, My and Mz are
CONTACT_DEPTHS = (0.05, 1.6)  # in radii, over which the faces' contact is tabled


class SurfaceCrack(GrowingCrack):
    """A crack that enters a solid or hollow shaft from one side, and has not reached the bore.

    Raises:
        OutOfReach: If the tube's wall is thinner than any in the table.
    """

    def __init__(self, cut: Cut, index: int) -> None:
        super().__init__(cut, index)
        self.radius = cut.section.outer
        self.bore = round(cut.section.inner / self.radius, 9)
        if self.bore > surface_table.WIDEST_BORE:
            raise OutOfReach(
                f"stands in a tube whose bore is {self.bore:.3g} of its diameter. K is tabled up "
                f"to {surface_table.WIDEST_BORE}, so its life cannot be given.",
                f"crack.{index}",
            )

    @property
    def deepest(self) -> float:
        """0.8 of the diameter, or most of a tube's wall."""
        return self.radius * surface_table.deepest(self.bore)

    def fronts(self, depths: Array, aspects: Array) -> Fronts:
        """K at the deepest point, and near the surface on each side."""
        tabled = surface_table.look_up(depths / self.radius, aspects, self.bore)
        per_stress = math.sqrt(self.radius) * tabled.intensities[..., IN_LOAD_ORDER]
        per_load = per_stress * stresses_per_load(self.section)
        deepest = per_load[:, :, 0]
        near_surface = per_load[:, :, -1]
        other_side = near_surface * [1, -1, 1, 1]  # Mx is odd in y
        points = np.stack([deepest, near_surface, other_side], axis=2)
        return Fronts(points, self.radius * tabled.near_surface)

    def compliance(self, depth: float, aspect: float) -> Array:
        """That of the beam's own table for a straight front, and else that of the table of K.

        The shear forces' small terms are then a straight crack's, scaled as their neighbours are.
        """
        nu = self.section.material.poisson_ratio
        unit = UnitCrack(depth / self.radius, min(self.bore, tables.WIDEST_BORE), nu)
        straight = tables.straight_crack(unit)
        if not aspect and unit.bore == self.bore:
            return in_si(straight, self.cut)

        works = surface_table.look_up(np.array([unit.depth]), np.array([aspect]), self.bore).works
        works = works[0, 0] * (1 - nu**2) / (1 - TABLED_POISSON_RATIO**2)
        stresses = stresses_per_load(Section(self.bore, 1.0, self.section.material))
        gains = np.empty(6)
        gains[FZ:] = np.sqrt(works[IN_LOAD_ORDER] * stresses**2 / straight.diagonal()[FZ:])
        gains[[FX, FY]] = gains[[FZ, MZ]]
        matrix = straight * np.outer(gains, gains)
        correlation = min(works[COUPLED] / np.sqrt(works[TENSION] * works[OPENING]), 1.0)
        matrix[FZ, MY] = matrix[MY, FZ] = -correlation * np.sqrt(matrix[FZ, FZ] * matrix[MY, MY])
        return in_si(matrix, self.cut)

    def law(self, depth: float, aspect: float) -> Breathing:
        """The case's law. Faces touch as those of a straight crack in a solid bar, as deep, do."""
        depth_in_radii = float(np.clip(depth / self.radius, *CONTACT_DEPTHS))
        stand_in = Case(
            material=self.section.material,
            shaft=[{"length": 20.0, "diameter": 2.0}],
            crack=[
                {"position": 10.0, "depth": depth_in_radii, "breathing": self.cut.crack.breathing}
            ],
        )
        return crack_law(stand_in, 0, compliance=self.compliance(depth, aspect))

    def ligament_stress(self, depth: float, aspect: float, loads: Array) -> float:
        """On the section less the ellipse."""

        def is_left(x: Array, y: Array) -> Array:
            return np.hypot(self.radius - x, aspect * y) > depth

        return ligament_stress((self.section.inner, self.radius), is_left, loads)

    def remaining(self, depths: Array) -> Array:
        """Up to the bore, or to the far side."""
        across = self.radius - self.section.inner if self.bore else 2 * self.radius
        return across - depths

    def outline(self, depth: float, aspect: float) -> Array:
        """Both halves of the front."""
        half = self.radius * Front(depth / self.radius, aspect).points(np.linspace(0, 1, 16))
        return np.vstack([half[:0:-1] * [1, -1], half])

    def assumptions(self) -> list[str]:
        """The table, and the points that advance."""
        return ["K is tabled from 3D solutions of a plain bar with the crack open.", self.advance]

    @property
    def advance(self) -> str:
        """How the front advances, as a sentence."""
        points = f"its deepest point and the points {NEAR_SURFACE:.0%} of the way to the surface"
        if self.evolves:
            return f"The front stays an ellipse, whose shape follows {points}."
        return f"The front stays straight, and advances with the fastest of {points}."

    def warnings(self) -> list[str]:
        """Whether Poisson's ratio is far from the table's."""
        nu = self.section.material.poisson_ratio
        if abs(nu - TABLED_POISSON_RATIO) <= POISSON_MARGIN:
            return []
        return [
            f"K is tabled for a Poisson's ratio of {TABLED_POISSON_RATIO}. At {nu:g} it may be "
            "several per cent off, and the life three times as much."
        ]
