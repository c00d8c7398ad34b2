"""A crack's added compliance from 3D: a bar's flexibility with it, less that without it.

Both are solved on one mesh, so the error away from the crack cancels. What is left falls in
proportion to the cell size at the front, and two meshes remove most of it. Lengths are in radii
and E = 1.
"""

from dataclasses import dataclass, replace

import numpy as np

from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.fracture.bar import LoadedBar, arm_length, load_bar, unit_bar
from fesolve.fracture.intensity import stress_intensities
from fesolve.fracture.unit_crack import UnitCrack
from fesolve.geometry.cracks import Cut, cuts
from fesolve.meshing.generate import generate_mesh
from fesolve.meshing.mesh import RotorMesh
from fesolve.parts.rotor import Segment
from fesolve.parts.settings import MeshSettings

FINE_FRONT = 0.5  # the cell size at the front in the finer mesh, over that in the coarser one


@dataclass(frozen=True, eq=False)
class CrackedBar:
    """A unit bar with one crack in its middle, and its mesh."""

    case: Case
    mesh: RotorMesh

    @property
    def cut(self) -> Cut:
        """The crack."""
        return self.mesh.layout.cuts[0]

    def with_poisson_ratio(self, nu: float) -> "CrackedBar":
        """The same mesh in another material."""
        material = self.case.material.model_copy(update={"poisson_ratio": nu})
        regions = [replace(region, material=material) for region in self.mesh.regions]
        case = self.case.model_copy(update={"material": material})
        return CrackedBar(case, replace(self.mesh, regions=regions))

    def solve(self) -> "OpenCrack":
        """Load the bar with its crack closed, and then open."""
        intact = load_bar(self.case, self.mesh, cracked=False).flexibility
        loaded = load_bar(self.case, self.mesh, cracked=True)
        added = loaded.flexibility - intact
        lips = self.mesh.lips(0) if 0 in self.mesh.crack_faces else np.empty(0, dtype=int)
        # The twins of the lips' nodes come last, in the same order.
        first_twin = len(loaded.piece.points) - len(lips)
        return OpenCrack(
            compliance=(added + added.T) / 2,
            bar=loaded,
            near_lip=np.searchsorted(loaded.piece.origin[:first_twin], lips),
            far_lip=first_twin + np.arange(len(lips)),
        )


@dataclass(frozen=True, eq=False)
class OpenCrack:
    """The solution on one mesh.

    Attributes:
        compliance: What the crack adds to the bar's flexibility, (6, 6).
        bar: The cracked bar under its six loads.
        near_lip: The nodes of the crack's face on the side of −z. A notch has none.
        far_lip: Their twins on the side of +z.
    """

    compliance: Array
    bar: LoadedBar
    near_lip: Array
    far_lip: Array

    @property
    def jumps(self) -> Array:
        """The far lip's displacement less the near one's under each load: (nodes, 3, 6)."""
        by_node = self.bar.displacements.reshape(-1, 3, 6)
        return by_node[self.far_lip] - by_node[self.near_lip]


def cracked_bar(unit: UnitCrack, fine: bool) -> CrackedBar:
    """Mesh a bar that runs on well past the crack on both sides, with the normal or `fine` sizes."""
    first, last = unit.crack(0.0).span
    half_length = round(arm_length(unit.bore) + (last - first) / 2, 6)
    shaft = Segment(length=2 * half_length, diameter=2, bore=2 * unit.bore)
    # Copied in unchecked, since the tables reach past the deepest crack that a case may have.
    case = unit_bar([shaft], unit.nu).model_copy(update={"crack": (unit.crack(half_length),)})
    if fine:
        front_size = FINE_FRONT * cuts(case)[0].shape.front_size
        case = case.model_copy(update={"mesh": MeshSettings(quality="fine", front_size=front_size)})
    return CrackedBar(case, generate_mesh(case))


def extrapolate(unit: UnitCrack, coarse: Array, fine: Array) -> Array:
    """The compliance at a cell size of zero, from those at the sizes h and h/2.

    Each diagonal term becomes 2 fine − coarse (Richardson). Scaling whole rows and columns to that
    keeps the matrix semi-definite. Terms that vanish by symmetry are set to zero.
    """
    gain = np.sqrt(np.maximum(2 - coarse.diagonal() / fine.diagonal(), 0))
    exists = np.eye(6)
    for i, j in unit.shape_class.coupled_loads:
        exists[i, j] = exists[j, i] = 1
    return exists * fine * np.outer(gain, gain)


def solve_crack(unit: UnitCrack) -> dict[str, Array]:
    """Solve a crack on two meshes. The arrays are those of `compliance.CrackSolution`."""
    coarse = cracked_bar(unit, fine=False).solve().compliance
    bar = cracked_bar(unit, fine=True)
    fine = bar.solve()
    points = np.empty((0, 2))
    intensities = np.empty((0, 3, 6))
    if not bar.cut.shape.removes_metal:
        lip_points = fine.bar.piece.points[fine.near_lip, :2]
        cell_size = FINE_FRONT * bar.cut.shape.front_size
        points, intensities = stress_intensities(bar.cut, lip_points, fine.jumps, cell_size)
    return {
        "matrix": extrapolate(unit, coarse, fine.compliance),
        "error": np.abs(1 - coarse.diagonal() / fine.compliance.diagonal()),
        "points": points,
        "intensities": intensities,
    }
