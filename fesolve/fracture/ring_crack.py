"""A circumferential crack in a plain bar or tube, solved on the half-plane.

The bar is round, so tension and torsion are harmonic 0, and bending and shear harmonic 1. The
crack's plane z = 0 is a mirror: only the part beyond it is meshed, and it is held where the metal is
whole. Tension and bending are even in that mirror, and hold W. Torsion and shear are odd, and hold U
and V. Lengths are in radii and E = 1.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from fesolve.arrays import Array
from fesolve.errors import OutOfReach
from fesolve.fem.harmonic_forms import ring_factor
from fesolve.fem.harmonics import AROUND, AXIAL, RADIAL, HalfPlane
from fesolve.fem.sections import gauss_rule
from fesolve.fracture.bar import arm_length
from fesolve.fracture.loads import FX, FY, FZ, MX, MY, MZ
from fesolve.fracture.unit_crack import UnitCrack
from fesolve.geometry import Ring
from fesolve.meshing.meridian import mesh_rings
from fesolve.meshing.sizes import Band

SHALLOWEST = 1e-3  # radii
# As parts of the depth or the ligament, whichever is less.
SIZE_AT_FRONT = 5e-4
BEHIND_FRONT = np.array([0.04, 0.08, 0.12, 0.16, 0.2])  # where the lips' gap is read
FINE_SCALE = 0.6  # of all sizes in the second mesh
END_POINTS = 24  # of Gauss's rule over the loaded end
STATIONS = 12  # round the front, from the crack's angle on
ON_THE_MIRROR = 1e-12


@dataclass(frozen=True)
class _Load:
    """The symmetry of one unit load, which is a traction on the far end.

    Attributes:
        harmonic: Its circumferential harmonic m.
        held: The components that vanish where the crack's plane is still metal.
        pinned: The component that is held at one node, to stop the rigid motion that is left.
    """

    harmonic: int
    held: tuple[int, ...]
    pinned: int | None


_LOADS = {
    "tension": _Load(0, (AXIAL, AROUND), None),
    "torsion": _Load(0, (AXIAL, AROUND), None),
    "bending": _Load(1, (AXIAL,), RADIAL),
    "shear": _Load(1, (RADIAL, AROUND), AXIAL),
}


class _HalfBar:
    """The part beyond the crack, on a mesh whose sizes are multiplied by `scale`."""

    def __init__(self, unit: UnitCrack, scale: float) -> None:
        self.unit = unit
        self.length = arm_length(unit.bore)
        self.front = 1 - unit.depth
        self.detail = min(unit.depth, self.front - unit.bore)  # the smallest length to resolve
        core = Ring(0.0, self.length, (unit.bore,) * 2, (self.front,) * 2)
        rim = Ring(0.0, self.length, (self.front,) * 2, (1.0, 1.0))
        at_front = Band((self.front,) * 2, (0.0, 0.0), SIZE_AT_FRONT * self.detail)
        overall = Band((unit.bore, 1.0), (0.0, self.length), (1 - unit.bore) ** 0.5 / 2)
        # The two rings meet near the crack only, or a shallow one would leave a long thin rim.
        near = [ring.between(0.0, self.detail) for ring in (core, rim)]
        far = Ring(self.detail, self.length, core.inner, rim.outer)
        self.plane = HalfPlane(mesh_rings([*near, far], [at_front, overall], scale))
        ones = np.ones(len(self.plane.cell_nodes))
        self._stiffness = [self.plane.stiffness(m, ones, unit.nu * ones) for m in (0, 1)]

    def _forces(self, name: str) -> Array:
        """The nodal forces of a unit load. Bending is −My, and shear is Fx at the crack."""
        bore = self.unit.bore
        places, weights = gauss_rule(END_POINTS)
        r = bore + places * (1 - bore)
        area = np.pi * (1 - bore**2)
        second_moment = np.pi * (1 - bore**4) / 4
        traction = np.zeros((END_POINTS, 3))
        if name == "tension":
            traction[:, AXIAL] = 1 / area
        elif name == "torsion":
            traction[:, AROUND] = r / (2 * second_moment)
        elif name == "bending":
            traction[:, AXIAL] = r / second_moment
        else:  # with the moment that leaves none at the crack
            traction[:, [RADIAL, AROUND]] = 1 / area, -1 / area
            traction[:, AXIAL] = self.length * r / second_moment
        areas = ring_factor(_LOADS[name].harmonic) * r * weights * (1 - bore)
        at_end = self.plane.interpolation(np.column_stack([r, np.full(END_POINTS, self.length)]))
        return (at_end.T @ (areas[:, None] * traction)).ravel()

    def _displacement(self, load: _Load, forces: Array, metal_up_to: float) -> Array:
        """Solve for the `forces`, with the crack's plane unbroken up to the radius `metal_up_to`."""
        r, z = self.plane.nodes.T
        in_metal = (z < ON_THE_MIRROR) & (r < metal_up_to + ON_THE_MIRROR)
        is_held = np.zeros((len(r), 3), dtype=bool)
        is_held[np.ix_(in_metal, load.held)] = True
        if load.pinned is not None:
            is_held[np.argmax(r + z), load.pinned] = True
        # Of the fields that are regular on the axis, keep those that move no held unknown.
        regular = self.plane.regular_fields(load.harmonic)
        moves_held = abs(regular).T @ is_held.ravel()
        free = regular[:, moves_held == 0]
        stiffness = sparse.csc_array(free.T @ self._stiffness[load.harmonic] @ free)
        return free @ spsolve(stiffness, free.T @ forces)

    def solve(self, name: str) -> tuple[float, Array]:
        """Solve the load of this `name`.

        Returns:
            The compliance that the crack adds, and δ/√r at the front along (r, θ, z), where δ is the
            jump at the distance r behind it.
        """
        load = _LOADS[name]
        forces = self._forces(name)
        cracked = self._displacement(load, forces, metal_up_to=self.front)
        intact = self._displacement(load, forces, metal_up_to=1.0)
        behind = BEHIND_FRONT * self.detail
        lip = self.plane.interpolation(np.column_stack([self.front + behind, 0 * behind]))
        amplitudes = lip @ cracked.reshape(-1, 3) / np.sqrt(behind)[:, None]
        at_front = np.polynomial.polynomial.polyfit(BEHIND_FRONT, amplitudes, deg=2)[0]
        return 2 * forces @ (cracked - intact), 2 * at_front  # of both halves


def solve_ring_crack(unit: UnitCrack) -> dict[str, Array]:
    """Solve a circumferential crack on two meshes. The arrays are those of `CrackSolution`.

    Raises:
        OutOfReach: If it is too shallow to mesh.
    """
    if unit.depth < SHALLOWEST * (1 - 1e-6):
        raise OutOfReach("is too shallow to mesh.", "crack")
    by_load = ("shear", "shear", "tension", "bending", "bending", "torsion")  # Fx to Mz
    diagonals = []
    for scale in (1.0, FINE_SCALE):
        bar = _HalfBar(unit, scale)
        solutions = {name: bar.solve(name) for name in _LOADS}
        diagonals.append(np.array([solutions[name][0] for name in by_load]))
    coarse, fine = diagonals
    theta = 2 * np.pi * np.arange(STATIONS) / STATIONS
    amplitudes = {name: amplitude for name, (_, amplitude) in solutions.items()}
    return {
        "matrix": np.diag(fine),
        "error": np.abs(1 - coarse / fine),
        "points": bar.front * np.column_stack([np.cos(theta), np.sin(theta)]),
        "intensities": _intensities(amplitudes, theta, unit.nu),
    }


def _intensities(amplitudes: dict[str, Array], theta: Array, nu: float) -> Array:
    """K I, K II and K III at each angle under each load, by the formulas of `intensity.py`."""
    in_plane = np.sqrt(2 * np.pi) / (8 * (1 - nu**2))
    out_of_plane = np.sqrt(2 * np.pi) / (8 * (1 + nu))
    opening, sliding, tearing = range(3)
    found = np.zeros((len(theta), 3, 6))
    found[:, opening, FZ] = in_plane * amplitudes["tension"][AXIAL]
    found[:, opening, MX] = in_plane * amplitudes["bending"][AXIAL] * np.sin(theta)
    found[:, opening, MY] = -in_plane * amplitudes["bending"][AXIAL] * np.cos(theta)
    found[:, tearing, MZ] = out_of_plane * amplitudes["torsion"][AROUND]
    for load, from_force in ((FX, theta), (FY, theta - np.pi / 2)):
        # The front advances towards the axis, which is the positive sense of sliding.
        found[:, sliding, load] = -in_plane * amplitudes["shear"][RADIAL] * np.cos(from_force)
        found[:, tearing, load] = out_of_plane * amplitudes["shear"][AROUND] * np.sin(from_force)
    return found
