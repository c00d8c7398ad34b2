"""Pictures of the liquid's pressure and flow, on the plane through the axis in which the rotor moves."""

import math

import numpy as np

from fesolve.arrays import Array
from fesolve.output.colour_scale import ColourScale, round_step, round_values
from fesolve.output.fields import largest_in_cycle
from fesolve.output.motion_field import in_phase_with_peak
from fesolve.output.raster import rasterise
from fesolve.output.svg import Panel, Window
from fesolve.output.triangles import EIGHTHS, HALVES_OF_A_QUAD, cut_tetrahedra
from fesolve.results.display.tables import MILLI
from fesolve.structure import Grid

# Sizes in pixels.
MOST_WIDTH = 760
MOST_HEIGHT = 320
MARGINS = (12, 24, 54, 80)
TICK_LENGTH = 4
TICKS_APART = 50  # at least
LINE_HEIGHT = 20
MOST_BANDS = 20
OFF_THE_AXIS = 1e-7  # m; a plane through nodes would cut the cells unevenly
SAME_ANGLE = 1e-6  # rad
TIE_BREAK = 1e-5  # rad, which picks one of two half-planes that are equally near
# Open water is meshed far out. The picture ends where the field is this part of its largest value.
FADED = 0.01
BEYOND_FADED = 1.3


def draw_pressure(grid: Grid, pressure: Array, angle: float) -> list[Panel]:
    """The pressure at its greatest, from complex amplitudes in Pa, on the plane at `angle` from x."""
    corners, values = _on_plane(grid, in_phase_with_peak(pressure).real, angle)
    top, bands = _round_top(values, MOST_BANDS // 2)
    scale = ColourScale("pressure (Pa)", "RdBu_r", -top, top, 2 * bands)
    return [_draw(corners, values, scale), scale.bar()]


def draw_flow(grid: Grid, velocity: Array, angle: float) -> list[Panel]:
    """The largest speed of a cycle, from complex velocities in m/s, on the plane at `angle` from x."""
    corners, speeds = _on_plane(grid, MILLI * largest_in_cycle(velocity), angle)
    top, bands = _round_top(speeds, MOST_BANDS)
    scale = ColourScale("speed (mm/s)", "YlGnBu", 0, top, bands)
    return [_draw(corners, speeds, scale), scale.bar()]


def _round_top(values: Array, most_bands: int) -> tuple[float, int]:
    """A value beyond all `values`, and the number of bands of a round width from 0 up to it."""
    largest = np.abs(values).max() or 1
    step = round_step(largest, most_bands)
    bands = math.ceil(largest / step)
    return bands * step, bands


def _draw(corners: Array, values: Array, scale: ColourScale) -> Panel:
    extent = _extent(corners, values)
    window = Window.around(extent, MOST_WIDTH, MOST_HEIGHT)
    raster = rasterise(window.place(corners), values, window.width, window.height)
    panel = Panel(window.width, window.height, MARGINS)
    panel.image(raster.to_image(scale.colours(raster.values)), window.width, window.height)
    _draw_axes(panel, window, extent)
    return panel


def _extent(corners: Array, values: Array) -> Array:
    """The lower left and upper right corners of the liquid, as far as the field reaches."""
    z = corners[..., 0]
    radii = np.abs(corners[..., 1])
    is_strong = np.abs(values) >= FADED * np.abs(values).max()
    reach = min(radii.max(), BEYOND_FADED * radii[is_strong].max())
    first = max(z.min(), z[is_strong].min() - reach)
    last = min(z.max(), z[is_strong].max() + reach)
    return np.array([(first, -reach), (last, reach)])


def _draw_axes(panel: Panel, window: Window, extent: Array) -> None:
    """A frame with the z of the plane below it, and the distance from the axis on its left."""
    (first, _), (last, reach) = extent
    width = window.width
    height = window.height
    panel.line([(0, 0), (width, 0), (width, height), (0, height), (0, 0)])
    for z in round_values(first, last, max(width // TICKS_APART, 1)):
        x, _ = window.place((z, 0))
        panel.line([(x, height), (x, height + TICK_LENGTH)])
        panel.text(f"{z:g}", (x, height + LINE_HEIGHT))
    for above_axis in round_values(-reach, reach, max(height // TICKS_APART, 2)):
        _, y = window.place((0, above_axis))
        panel.line([(0, y), (-TICK_LENGTH, y)])
        panel.text(f"{abs(above_axis):g}", (-2 * TICK_LENGTH, y), "end")
    panel.text("z (mm)", (width / 2, height + 2 * LINE_HEIGHT))
    panel.upright_text("from the axis (mm)", (-3 * LINE_HEIGHT, height / 2))


def _on_plane(grid: Grid, values: Array, angle: float) -> tuple[Array, Array]:
    """Triangles that cover the plane through the axis at `angle` from x.

    Returns:
        Their corners in mm, as z and the height above the axis, with the direction at `angle`
        pointing down: (triangles, 3, 2). And the points' `values` at those corners.
    """
    x, y, z = grid.points.T
    above_axis = -(x * math.cos(angle) + y * math.sin(angle))
    at_points = np.column_stack([MILLI * z, MILLI * above_axis, values])
    if "wedge" in grid.cells:
        at_corners = at_points[_nearest_wedge_ends(grid, angle)]
    else:
        distances = y * math.cos(angle) - x * math.sin(angle) - OFF_THE_AXIS
        cut = cut_tetrahedra(grid.cells["tetra10"][:, EIGHTHS].reshape(-1, 4), distances)
        at_corners = cut.of(at_points)[:, HALVES_OF_A_QUAD].reshape(-1, 3, 3)
    return at_corners[..., :2], at_corners[..., 2]


def _nearest_wedge_ends(grid: Grid, angle: float) -> Array:
    """The ends of revolved cells lie on half-planes. The two nearest to the plane stand in for it."""
    x, y, _ = grid.points.T
    ends = grid.cells["wedge"][:, :3]
    directions = (x + 1j * y)[ends].sum(axis=1) * np.exp(-1j * angle)
    is_nearest = np.zeros(len(ends), dtype=bool)
    for side in (1, -1):
        turns = np.abs(np.angle(side * directions) - TIE_BREAK)
        is_nearest |= turns < turns.min() + SAME_ANGLE
    return ends[is_nearest]
