"""One motion of the rotor at the points of a grid, whether it was just solved or read from a file."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from fesolve.arrays import Array
from fesolve.output.vtu import CELL_TYPES
from fesolve.output.wedges import without_wedges
from fesolve.structure import Grid

# The largest motion is drawn as this part of the rotor's size, or a twist as this angle in rad.
DRAWN_DEFLECTION = 0.06
DRAWN_TWIST = 0.25
NEGLIGIBLE = 0.02  # of the largest motion
MODE_AMPLITUDE = 1e-3  # m, at which a mode's stress and its liquid are shown


@dataclass(frozen=True, eq=False)
class MotionField:
    """The motion Re(u exp(iωt)) of each point of the rotor.

    Attributes:
        title: What it is, such as "Mode 1: 11.2 Hz, bending".
        grid: The rotor.
        displacement: u in m: (points, 3).
        von_mises: The largest stress of a cycle in Pa, if the model has stress.
        is_mode: Whether it has no scale of its own, so that its largest displacement is 1.
    """

    title: str
    grid: Grid
    displacement: Array
    von_mises: Array | None
    is_mode: bool


def in_phase_with_peak(amplitudes: Array) -> Array:
    """Complex amplitudes, shifted in time so that the motion is at its greatest at t = 0."""
    phase = np.angle((amplitudes**2).sum()) / 2
    return np.asarray(amplitudes * np.exp(-1j * phase))


def main_direction(displacement: Array) -> float:
    """The angle from x, in rad, along which real displacements are largest in the mean."""
    x, y, _ = displacement.T
    return math.atan2(2 * x @ y, x @ x - y @ y) / 2


def magnification(points: Array, displacement: Array) -> float:
    """The factor by which real displacements of some `points` are drawn too large."""
    largest = np.linalg.norm(displacement, axis=1).max()
    if not largest:
        return 1.0
    radius = np.hypot(points[:, 0], points[:, 1]).max()
    mean_turning = np.cross(points, displacement)[:, 2].mean() / radius
    mean_sway = np.abs(displacement[:, :2].mean(axis=0)).max()
    negligible = NEGLIGIBLE * largest
    is_twist = abs(mean_turning) > negligible and mean_sway < negligible
    size = np.linalg.norm(np.ptp(points, axis=0))
    return float((DRAWN_TWIST * radius if is_twist else DRAWN_DEFLECTION * size) / largest)


def as_pyvista(field: MotionField) -> Any:
    """The field as a PyVista grid, with the arrays that a sweep's ParaView files have."""
    import pyvista

    grid = without_wedges(field.grid)
    cells = {CELL_TYPES[kind]: block for kind, block in grid.cells.items()}
    mesh = pyvista.UnstructuredGrid(cells, np.array(grid.points))
    mesh.point_data["displacement"] = np.array(field.displacement.real)
    mesh.point_data["displacement_imag"] = np.array(field.displacement.imag)
    if field.von_mises is not None:
        mesh.point_data["von_mises"] = field.von_mises
    mesh.set_active_vectors("displacement")
    return mesh
