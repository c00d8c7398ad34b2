"""A crack's added compliance from 3D: a bar's flexibility with it, less that without it.

Both are solved on one mesh, so the error away from the crack cancels. What is left falls in
proportion to the cell size at the front, and two meshes remove most of it. Lengths are in radii
and E = 1.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.fracture.bar import LoadedBar, arm_length, load_bar, unit_bar
from fesolve.fracture.intensity import stress_intensities
from fesolve.fracture.unit_crack import UnitCrack, coupled
from fesolve.geometry.cracks import Cut, cuts
from fesolve.meshing.generate import generate_mesh
from fesolve.meshing.mesh import RotorMesh
from fesolve.parts.rotor import Segment
from fesolve.parts.settings import MeshSettings

FINE_FRONT = 0.5  # the cell size at the front in the finer mesh, over that in the coarser one
CLEAR_OF_RECESS = 2  # cells; at a free surface the singularity is no longer 1/√r


@dataclass(frozen=True, eq=False)
class CrackedBar:
    """A unit bar with one crack, and its mesh."""

    case: Case
    mesh: RotorMesh

    @classmethod
    def of(cls, case: Case) -> "CrackedBar":
        """Mesh a bar that is clamped at its first end."""
        return cls(case, generate_mesh(case))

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
        about = self.cut.crack.position
        intact = load_bar(self.case, self.mesh, cracked=False, about=about).flexibility
        loaded = load_bar(self.case, self.mesh, cracked=True, about=about)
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


def plain_bar(unit: UnitCrack) -> Case:
    """A bar that runs on well past the crack on both sides."""
    first, last = unit.crack(0.0).span
    half_mouth = (last - first) / 2 + abs(math.tan(unit.crack(0.0).slant))
    half_length = round(arm_length(unit.bore) + half_mouth, 6)
    shaft = Segment(length=2 * half_length, diameter=2, bore=2 * unit.bore)
    # Copied in unchecked, since the tables reach past the deepest crack that a case may have.
    return unit_bar([shaft], unit.nu).model_copy(update={"crack": (unit.crack(half_length),)})


def cracked_bar(unit: UnitCrack, fine: bool) -> CrackedBar:
    """Mesh the `plain_bar` of a crack, with the normal or the `fine` sizes."""
    return CrackedBar.of(_refined(plain_bar(unit)) if fine else plain_bar(unit))


def _refined(bar: Case) -> Case:
    """The same bar with the settings of the finer mesh."""
    front_size = FINE_FRONT * cuts(bar)[0].shape.front_size
    return bar.model_copy(update={"mesh": MeshSettings(quality="fine", front_size=front_size)})


def extrapolate(unit: UnitCrack, coarse: Array, fine: Array) -> Array:
    """The compliance of a plain bar's crack at a cell size of zero, from those at h and h/2.

    Terms that vanish by symmetry are set to zero.
    """
    return coupled(cuts(plain_bar(unit))[0].shape) * _at_zero_cell_size(coarse, fine)


def _at_zero_cell_size(coarse: Array, fine: Array) -> Array:
    """Extrapolate two meshes' compliances: each diagonal term becomes 2 fine − coarse (Richardson).

    Whole rows and columns are scaled to that, which keeps the matrix semi-definite.
    """
    gain = np.sqrt(np.maximum(2 - coarse.diagonal() / fine.diagonal(), 0))
    return fine * np.outer(gain, gain)


def solve_crack(unit: UnitCrack) -> dict[str, Array]:
    """Solve the crack of a plain bar. The arrays are those of `compliance.CrackSolution`."""
    bar = plain_bar(unit)
    solution = solve_bar(bar)
    return solution | {"matrix": coupled(cuts(bar)[0].shape) * solution["matrix"]}


def solve_bar(case: Case) -> dict[str, Array]:
    """Solve the one crack of any unit bar on two meshes, as `solve_crack` does."""
    coarse = CrackedBar.of(case).solve().compliance
    bar = CrackedBar.of(_refined(case))
    fine = bar.solve()
    points = np.empty((0, 2))
    intensities = np.empty((0, 3, 6))
    if not bar.cut.shape.removes_metal:
        points, intensities = _along_the_front(bar.cut, fine, FINE_FRONT * bar.cut.shape.front_size)
    return {
        "matrix": _at_zero_cell_size(coarse, fine.compliance),
        "error": np.abs(1 - coarse.diagonal() / fine.compliance.diagonal()),
        "points": points,
        "intensities": intensities,
    }


def _along_the_front(cut: Cut, crack: OpenCrack, cell_size: float) -> tuple[Array, Array]:
    """The x and y of those stations of the front that lie well within the metal, and K there."""
    cos = math.cos(cut.crack.slant)
    sin = math.sin(cut.crack.slant)
    to_plane = np.array([[1, 0, 0], [0, cos, sin], [0, -sin, cos]])
    lip_points = crack.bar.piece.points[crack.near_lip, :2] / [1, cos]
    in_plane, intensities = stress_intensities(cut, lip_points, to_plane @ crack.jumps, cell_size)
    points = in_plane * [1, cos]
    # A station is kept if it and four points round it all lie in metal.
    steps = CLEAR_OF_RECESS * cell_size * np.array([[0, 0], [1, 0], [-1, 0], [0, 1], [0, -1]])
    is_clear = [all(cut.is_metal(x, y) for x, y in point + steps) for point in points]
    return points[is_clear], intensities[is_clear]
