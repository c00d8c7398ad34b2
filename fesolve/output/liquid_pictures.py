"""Pictures of the liquid's pressure and flow, on the plane through the axis in which the rotor moves."""

import math
from typing import Any

import matplotlib
import numpy as np
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation

from fesolve.arrays import Array
from fesolve.output.fields import largest_in_cycle
from fesolve.output.motion_field import in_phase_with_peak
from fesolve.output.triangles import EIGHTHS, HALVES_OF_A_QUAD, cut_tetrahedra
from fesolve.results.display.plotting import STYLE, WIDTH, Page
from fesolve.results.display.tables import MILLI
from fesolve.structure import Grid

HEIGHT = 3.2  # inches
LEVELS = 16
OFF_THE_AXIS = 1e-7  # m; a plane through nodes would cut the cells unevenly
SAME_ANGLE = 1e-6  # rad
TIE_BREAK = 1e-5  # rad, which picks one of two half-planes that are equally near
# Open water is meshed far out. The picture ends where the field is this part of its largest value.
FADED = 0.01
BEYOND_FADED = 1.3


def draw_pressure(grid: Grid, pressure: Array, angle: float, title: str) -> Any:
    """The pressure at its greatest, from complex amplitudes in Pa, on the plane at `angle` from x."""
    values = in_phase_with_peak(pressure).real
    top = np.abs(values).max()
    style = {"cmap": "RdBu_r", "levels": MaxNLocator(LEVELS, symmetric=True).tick_values(-top, top)}
    return _draw(grid, values, angle, title, "pressure (Pa)", style)


def draw_flow(grid: Grid, velocity: Array, angle: float, title: str) -> Any:
    """The largest speed of a cycle, from complex velocities in m/s, on the plane at `angle` from x."""
    speeds = MILLI * largest_in_cycle(velocity)
    return _draw(grid, speeds, angle, title, "speed (mm/s)", {"cmap": "YlGnBu", "levels": LEVELS})


def _draw(
    grid: Grid, values: Array, angle: float, title: str, quantity: str, style: dict[str, Any]
) -> Any:
    x, y, z = grid.points.T
    across = x * math.cos(angle) + y * math.sin(angle)
    corners = _on_plane(grid, np.column_stack([MILLI * z, MILLI * across, values]), angle)
    # Contours run on from one triangle to the next only if the two share their corners.
    points, numbers = np.unique(corners.reshape(-1, 3).round(9), axis=0, return_inverse=True)
    z, across, values = points.T
    numbers = numbers.reshape(-1, 3)
    has_area = (numbers != np.roll(numbers, 1, axis=1)).all(axis=1)
    triangles = Triangulation(z, across, numbers[has_area])
    with matplotlib.rc_context(STYLE):
        page = Page(figsize=(WIDTH, HEIGHT))
        ax = page.add_axes((0.1, 0.14, 0.76, 0.77), facecolor="white")
        shading = ax.tricontourf(triangles, values, **style)
        ax.set(xlabel="z (mm)", ylabel="from the axis (mm)", aspect="equal")
        ax.set_title(title, loc="left")
        _limit(ax, z, across, values)
        page.colorbar(shading, ax.inset_axes([1.02, 0, 0.025, 1]), label=quantity)
    return page


def _limit(ax: Any, z: Array, across: Array, values: Array) -> None:
    """Show the liquid as far as the field reaches."""
    is_strong = np.abs(values) >= FADED * np.abs(values).max()
    reach = min(np.abs(across).max(), BEYOND_FADED * np.abs(across[is_strong]).max())
    ax.set_ylim(reach, -reach)
    ax.set_xlim(max(z.min(), z[is_strong].min() - reach), min(z.max(), z[is_strong].max() + reach))


def _on_plane(grid: Grid, values: Array, angle: float) -> Array:
    """The points' `values` at the corners of triangles that cover the plane: (triangles, 3, values)."""
    x, y, _ = grid.points.T
    if "wedge" not in grid.cells:
        distances = y * math.cos(angle) - x * math.sin(angle) - OFF_THE_AXIS
        quads = cut_tetrahedra(grid.cells["tetra10"][:, EIGHTHS].reshape(-1, 4), distances).of(
            values
        )
        return quads[:, HALVES_OF_A_QUAD].reshape(-1, 3, values.shape[1])
    # The ends of revolved cells lie on half-planes already. The nearest two stand in.
    ends = grid.cells["wedge"][:, :3]
    directions = (x + 1j * y)[ends].sum(axis=1) * np.exp(-1j * angle)
    turns = [np.abs(np.angle(side * directions) - TIE_BREAK) for side in (1, -1)]
    is_nearest = [turn < turn.min() + SAME_ANGLE for turn in turns]
    return values[ends[is_nearest[0] | is_nearest[1]]]
