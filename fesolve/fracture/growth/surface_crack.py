"""A straight or elliptical crack in a plain length of shaft, from the shipped tables."""

import math
from dataclasses import replace

import numpy as np

from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.fracture import tables
from fesolve.fracture.breathing import Breathing
from fesolve.fracture.crack_laws import crack_law
from fesolve.fracture.growth import surface_table
from fesolve.fracture.growth.front import NEAR_SURFACE
from fesolve.fracture.growth.growing import Fronts, GrowingCrack, stresses_per_load
from fesolve.fracture.growth.ligament import ligament_stress
from fesolve.fracture.growth.surface_table import ACROSS, COUPLED, OPENING, TENSION, TORSION
from fesolve.fracture.loads import FX, FY, FZ, MY, MZ
from fesolve.fracture.unit_crack import UnitCrack, in_si
from fesolve.geometry.profile import Section

IN_LOAD_ORDER = [TENSION, ACROSS, OPENING, TORSION]  # as Fz, Mx, My and Mz are
OUTLINE_POINTS = 33
CONTACT_DEPTHS = (0.05, 1.6)  # in radii, over which the faces' contact is tabled


class SurfaceCrack(GrowingCrack):
    """A crack that enters a solid or hollow shaft from one side, and has not reached the bore."""

    @property
    def deepest(self) -> float:
        """The greatest depth in m: 0.8 of the diameter, or most of a tube's wall."""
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
        """The open crack's 6 × 6 compliance, in SI and its own axes.

        A straight front has the beam's own table. For any other, that matrix is scaled to the works
        in the table of K. Those lack the shear forces, so Fx is scaled as Fz is, and Fy as Mz is.
        """
        nu = self.section.material.poisson_ratio
        unit = UnitCrack(depth / self.radius, min(self.bore, tables.WIDEST_BORE), nu)
        straight = tables.straight_crack(unit)
        if not aspect and unit.bore == self.bore:
            return in_si(straight, self.cut)

        works = surface_table.look_up(np.array([unit.depth]), np.array([aspect]), self.bore).works
        works = works[0, 0] * (1 - nu**2) / (1 - surface_table.POISSON_RATIO**2)
        stresses = stresses_per_load(Section(self.bore, 1.0, self.section.material))
        gains = np.empty(6)
        gains[FZ:] = np.sqrt(works[IN_LOAD_ORDER] * stresses**2 / straight.diagonal()[FZ:])
        gains[[FX, FY]] = gains[[FZ, MZ]]
        matrix = straight * np.outer(gains, gains)
        correlation = min(works[COUPLED] / np.sqrt(works[TENSION] * works[OPENING]), 1.0)
        matrix[FZ, MY] = matrix[MY, FZ] = -correlation * np.sqrt(matrix[FZ, FZ] * matrix[MY, MY])
        return in_si(matrix, self.cut)

    def law(self, depth: float, aspect: float) -> Breathing:
        """The case's breathing law. Contact is that of an equally deep straight crack in a solid bar."""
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
        """The largest nominal stress in Pa on the section, less the crack and any keyway."""

        def is_left(x: Array, y: Array) -> Array:
            return self._is_metal(x, y) & self._is_ahead(x, y, depth, aspect)

        return ligament_stress((self.section.inner, self.radius), is_left, loads)

    def _is_ahead(self, x: Array, y: Array, depth: float, aspect: float) -> Array:
        """Whether points lie ahead of the front. Beside a keyway, an ellipse curves back."""
        below_mouth = self.cut.shape.mouth - x
        return np.hypot(below_mouth, aspect * y) > depth if aspect else below_mouth > depth

    def _is_metal(self, x: Array, y: Array) -> Array | bool:
        """Whether the points lie outside every keyway."""
        return np.vectorize(self.cut.is_metal)(x, y) if self.cut.recesses else True

    def remaining(self, depths: Array) -> Array:
        """The metal in m from the deepest point to the bore, or to the far side."""
        across = self.radius - self.section.inner if self.bore else 2 * self.radius
        return across - self.cut.shape.recessed - depths

    def outline(self, depth: float, aspect: float) -> Array:
        """The front as the crack's own shape draws it."""
        shape = {"shape": "elliptical", "aspect": aspect} if aspect else {"shape": "straight"}
        crack = self.cut.crack.model_copy(update={"depth": depth} | shape)
        along = np.sin(np.linspace(-np.pi / 2, np.pi / 2, OUTLINE_POINTS))
        return np.column_stack(replace(self.cut, crack=crack).shape.front_point(along))

    @property
    def advance(self) -> str:
        """How the front advances, as a sentence."""
        points = f"its deepest point and the points {NEAR_SURFACE:.0%} of the way to the surface"
        if self.evolves:
            return f"The front stays an ellipse, whose shape follows {points}."
        return f"The front stays straight, and advances with the fastest of {points}."
