"""A crack's added compliance from 3D: a bar's flexibility with it, less that without it.

Both are solved on one mesh, so the error away from the crack cancels. What is left falls in
proportion to the cell size at the front, and two meshes remove most of it. Lengths are in radii
and E = 1.
"""

from dataclasses import replace

import numpy as np

from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.fracture.bar import LoadedBar, arm_length, load_bar, unit_bar
from fesolve.fracture.unit_crack import COUPLED, UnitCrack
from fesolve.geometry.cracks import Cut, cuts
from fesolve.meshing.generate import generate_mesh
from fesolve.meshing.mesh import RotorMesh
from fesolve.meshing.sizes import front_size
from fesolve.parts.rotor import Segment
from fesolve.parts.settings import MeshSettings

STATIONS = 11  # along a front


def cracked_bar(unit: UnitCrack, fine: bool) -> tuple[Case, RotorMesh]:
    first, last = unit.crack(0.0).span
    half = round(arm_length(unit.bore) + (last - first) / 2, 6)
    shaft = Segment(length=2 * half, diameter=2, bore=2 * unit.bore)
    # Copied in unchecked, since the tables reach past the deepest crack that a case may have.
    case = unit_bar([shaft], unit.nu).model_copy(update={"crack": (unit.crack(half),)})
    size = front_size(cuts(case)[0])
    settings = MeshSettings(quality="fine", front_size=size / 2) if fine else MeshSettings()
    case = case.model_copy(update={"mesh": settings})
    return case, generate_mesh(case)


def added_compliance(case: Case, mesh: RotorMesh) -> tuple[Array, LoadedBar]:
    """On one mesh, and the cracked bar itself."""
    intact = load_bar(case, mesh, cracked=False).flexibility
    bar = load_bar(case, mesh, cracked=True)
    added = bar.flexibility - intact
    return (added + added.T) / 2, bar


def with_poisson_ratio(case: Case, mesh: RotorMesh, nu: float) -> tuple[Case, RotorMesh]:
    material = case.material.model_copy(update={"poisson_ratio": nu})
    regions = [replace(region, material=material) for region in mesh.regions]
    return case.model_copy(update={"material": material}), replace(mesh, regions=regions)


def extrapolate(coarse: Array, fine: Array) -> Array:
    """One more step of the same size. Scaling rows and columns keeps the matrix semi-definite."""
    gain = np.sqrt(np.maximum(2 - coarse.diagonal() / fine.diagonal(), 0))
    return COUPLED * fine * np.outer(gain, gain)


def solve_crack(unit: UnitCrack) -> dict[str, Array]:
    """The compliance, the relative error of each diagonal term, and K along a crack's front."""
    coarse = added_compliance(*cracked_bar(unit, fine=False))[0]
    case, mesh = cracked_bar(unit, fine=True)
    fine, bar = added_compliance(case, mesh)
    points, intensities = np.empty((0, 2)), np.empty((0, 3, 6))
    if 0 in mesh.crack_faces:
        points, intensities = _stress_intensities(cuts(case)[0], mesh, bar, unit.nu)
    return {
        "matrix": extrapolate(coarse, fine),
        "error": np.abs(1 - coarse.diagonal() / fine.diagonal()),
        "points": points,
        "intensities": intensities,
    }


def lip_pairs(mesh: RotorMesh, bar: LoadedBar) -> tuple[Array, Array]:
    """The nodes of the crack's −z face and their twins on its +z face."""
    lips, origin = mesh.lips(0), bar.piece.origin
    whole = len(origin) - len(lips)
    return np.searchsorted(origin[:whole], lips), whole + np.arange(len(lips))


def _stress_intensities(
    cut: Cut, mesh: RotorMesh, bar: LoadedBar, nu: float
) -> tuple[Array, Array]:
    """(x, y) on the front, and K I, II, III there under each load, from the jump A √r of the lips."""
    near, far = lip_pairs(mesh, bar)
    u = bar.displacements.reshape(-1, 3, 6)
    xy, jumps = bar.piece.points[near, :2], u[far] - u[near]
    y = cut.half_front * np.sin(np.linspace(-np.pi / 2, np.pi / 2, 801))
    front = np.column_stack([cut.front(y), y])
    arc = np.append(0, np.cumsum(np.linalg.norm(np.diff(front, axis=0), axis=1)))
    distance = np.linalg.norm(xy[:, None] - front, axis=2)
    r, along = distance.min(axis=1), arc[distance.argmin(axis=1)]
    h, bore = front_size(cut) / 2, cut.section.inner

    # Stations keep clear of the surfaces, where the singularity is no longer 1/√r.
    clear = np.hypot(*front.T) > bore + 2 * h if bore else np.ones(len(y), dtype=bool)
    stations = np.unique(np.searchsorted(arc, arc[-1] * (np.arange(STATIONS) + 0.5) / STATIONS))
    stations = stations[clear[stations]]
    factors = np.sqrt(2 * np.pi) / 8 / np.array([1 - nu**2, 1 - nu**2, 1 + nu])
    reach, intensities = max(4 * h, arc[-1] / STATIONS), []
    for i in stations:
        s = (along - arc[i]) / reach
        used = (np.abs(s) < 1) & (h < r) & (r < 8 * h)
        terms = np.column_stack([1 + 0 * s, r / h, s, s**2])[used]
        fit = np.linalg.lstsq(terms, (jumps / np.sqrt(r)[:, None, None])[used].reshape(-1, 18))[0]
        tx, ty = (front[i + 1] - front[i - 1]) / (arc[i + 1] - arc[i - 1])
        directions = np.array([[0, 0, 1], [-ty, tx, 0], [tx, ty, 0]])  # opening, advance, along
        intensities.append(factors[:, None] * directions @ fit[0].reshape(3, 6))
    return front[stations], np.reshape(intensities, (-1, 3, 6))
