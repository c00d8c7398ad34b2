"""The drawing process: it starts PyVista, reads the `Shots` from its input, and saves them."""

import os
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pyvista
from vtkmodules.vtkFiltersGeometry import vtkUnstructuredGridGeometryFilter
from vtkmodules.vtkRenderingCore import vtkMapper

from fesolve.arrays import Array
from fesolve.output.shots import CrackShot, Shots

METAL = "#c9ced6"
EDGE = "#39424e"
FRONT = "#d62728"
WIDTH = 1100  # pixels
LEAST_HEIGHT = 110
MOST_HEIGHT = 460
CLOSE_UP_HEIGHT = 380
MARGIN = 1.06
SAMPLES_A_PIXEL = 4
# In a picture of more cells than this, each is too small for its curvature to show much.
MOST_SMOOTH_CELLS = 3000
X_AXIS = np.array([1.0, 0.0, 0.0])
Z_AXIS = np.array([0.0, 0.0, 1.0])

# A close-up holds the cells within these distances of its crack, in shaft radii.
CLOSE_UP_RADIUS = 1.6
CLOSE_UP_HALF_LENGTH = 2.0
SECOND_PIECE_OFFSET = 4.2
# The largest motion is drawn as this part of the rotor's size, or a twist as this angle in rad.
DRAWN_DEFLECTION = 0.06
DRAWN_TWIST = 0.25
NEGLIGIBLE = 0.02  # of the largest motion


def draw_mesh(plotter: Any, metal: Any) -> None:
    """The whole rotor's cells, from the side."""
    _add_cells(plotter, metal)
    _look_at(plotter, metal.points, np.array([0.2, 1, -0.25]), X_AXIS)


def draw_crack(plotter: Any, metal: Any, crack: CrackShot) -> None:
    """The cells round a crack: cut along the shaft, and beside that cut across it."""
    radius = crack.radius
    metal = _in_crack_axes(metal, crack)
    x, y, z = metal.cell_centers().points.T
    is_near = np.hypot(x, y) < CLOSE_UP_RADIUS * radius
    is_in_half = is_near & (np.abs(z) < CLOSE_UP_HALF_LENGTH * radius) & (y < 0)
    is_behind = is_near & (z > -radius) & (z < 0)

    def set_beside(piece: Any) -> Any:
        return piece.rotate_x(-90).translate(SECOND_PIECE_OFFSET * radius * Z_AXIS)

    lengthwise = metal.extract_cells(is_in_half)
    crosswise = set_beside(metal.extract_cells(is_behind))
    _add_cells(plotter, lengthwise)
    _add_cells(plotter, crosswise)
    if crack.front:
        front = _in_crack_axes(pyvista.PolyData(np.array(crack.front)), crack)
        plotter.add_mesh(set_beside(front), color=FRONT, point_size=5)
    points = np.vstack([lengthwise.points, crosswise.points])
    _look_at(plotter, points, np.array([0.12, 1, 0.1]), X_AXIS, CLOSE_UP_HEIGHT)


def draw_motion(plotter: Any, skin: Any, field: str) -> None:
    """The rotor's surface, displaced and coloured by a field, over its outline at rest."""
    displacement = _at_its_greatest(skin, field)
    sizes = np.linalg.norm(displacement, axis=1)
    up = _main_direction(displacement)
    side = np.cross(Z_AXIS, up)

    moved = skin.copy(deep=False)
    moved.point_data.clear()
    moved.point_data["height"] = skin.points @ up
    reach = _reach(skin, displacement, up)
    moved.SetPoints(pyvista.vtk_points(skin.points + reach * displacement / (sizes.max() or 1)))

    # Just off the axis, since a plane through nodes would cut the cells unevenly.
    outline = skin.slice(side, origin=1e-4 * _radius(skin) * side)
    plotter.add_mesh(outline, color=METAL, line_width=2)
    # A line that is straight at rest, so that a twist shows.
    plotter.add_mesh(moved.contour([0.0], "height"), color="white", line_width=2)
    plotter.add_mesh(
        moved, scalars=sizes, cmap="viridis", show_scalar_bar=False, ambient=0.3, diffuse=0.7
    )
    _look_at(plotter, np.vstack([skin.points, moved.points]), side - 0.25 * Z_AXIS, up)


def _in_crack_axes(piece: Any, crack: CrackShot) -> Any:
    return piece.translate(-crack.position * Z_AXIS).rotate_z(-np.degrees(crack.angle))


def _at_its_greatest(skin: Any, field: str) -> Array:
    """The displacement Re(u exp(iωt)) at the instant of the cycle when its norm is greatest."""
    amplitudes = skin.point_data[field] + 1j * skin.point_data.get(f"{field}_imag", 0)
    phase = np.angle((amplitudes**2).sum()) / 2
    return np.asarray(amplitudes * np.exp(-1j * phase)).real


def _main_direction(displacement: Array) -> Array:
    """The unit vector across the shaft along which the displacements are largest in the mean."""
    x, y, _ = displacement.T
    angle = np.arctan2(2 * x @ y, x @ x - y @ y) / 2
    return np.array([np.cos(angle), np.sin(angle), 0])


def _reach(skin: Any, displacement: Array, up: Array) -> float:
    """How far the point that moves most is drawn to move, in m."""
    negligible = NEGLIGIBLE * np.linalg.norm(displacement, axis=1).max()
    swirl = np.cross(skin.points, displacement)[:, 2].mean() / _radius(skin)
    drift = (displacement @ up).mean()
    is_twist = abs(swirl) > negligible > abs(drift)
    return DRAWN_TWIST * _radius(skin) if is_twist else DRAWN_DEFLECTION * skin.length


def _radius(skin: Any) -> float:
    return np.hypot(skin.points[:, 0], skin.points[:, 1]).max()


def _surface(grid: Any, subdivisions: int) -> Any:
    """A grid's outside, with each curved face split so many times into flat triangles."""
    return grid.extract_surface(nonlinear_subdivision=subdivisions, algorithm="dataset_surface")


def _add_cells(plotter: Any, grid: Any) -> None:
    """The outer faces of a grid's cells, curved and outlined."""
    outer_faces = vtkUnstructuredGridGeometryFilter()
    outer_faces.SetInputData(grid)
    outer_faces.Update()
    # Once the faces are apart, the boundaries of their triangles are the cells' own edges.
    faces = pyvista.wrap(outer_faces.GetOutput()).separate_cells()
    surface = _surface(faces, 1 if grid.n_cells > MOST_SMOOTH_CELLS else 2)
    edges = surface.extract_feature_edges(
        feature_edges=False, manifold_edges=False, non_manifold_edges=False
    )
    plotter.add_mesh(surface, color=METAL, ambient=0.35, diffuse=0.65)
    plotter.add_mesh(edges, color=EDGE, line_width=1)


def _look_at(
    plotter: Any, points: Array, towards_eye: Array, up: Array, height: int | None = None
) -> None:
    """Fill the window with the `points`. Its height suits them, unless it is given in pixels."""
    towards_eye = towards_eye / np.linalg.norm(towards_eye)
    right = np.cross(up, towards_eye)
    right /= np.linalg.norm(right)
    up = np.cross(towards_eye, right)
    axes = np.array([right, up, towards_eye])

    seen = points @ axes.T
    extent = np.ptp(seen, axis=0)
    centre = (seen.min(axis=0) + extent / 2) @ axes
    wide, tall, _ = MARGIN * extent
    height = height or int(np.clip(WIDTH * tall / wide, LEAST_HEIGHT, MOST_HEIGHT))

    plotter.window_size = WIDTH, height
    eye = centre + 3 * np.linalg.norm(extent) * towards_eye
    plotter.camera_position = [eye, centre, up]
    plotter.camera.parallel_scale = max(tall, wide * height / WIDTH) / 2
    plotter.reset_camera_clipping_range()


def _drawings(shots: Shots) -> list[Callable[[Any], None]]:
    """For each picture, the function that puts it on a plotter."""
    grid = pyvista.read(shots.source)
    drawings: list[Callable[[Any], None]] = []
    if shots.metal_regions:
        bare = grid.copy(deep=False)
        bare.point_data.clear()
        metal = bare.extract_cells(np.isin(grid.cell_data["region"], shots.metal_regions))
        drawings.append(partial(draw_mesh, metal=metal))
        drawings += [partial(draw_crack, metal=metal, crack=crack) for crack in shots.cracks]
    if shots.fields:
        skin = _surface(grid, 1)
        drawings += [partial(draw_motion, skin=skin, field=field) for field in shots.fields]
    return drawings


def _start_plotter() -> Any:
    # Lines that lie on a surface would otherwise show through it only in patches.
    vtkMapper.SetResolveCoincidentTopologyToPolygonOffset()
    plotter = pyvista.Plotter(off_screen=True, lighting="light kit")
    plotter.render_window.SetMultiSamples(SAMPLES_A_PIXEL)
    plotter.enable_parallel_projection()
    plotter.show(auto_close=False)
    return plotter


def main() -> None:
    """Draw what the input asks for. Each picture takes its name once it is whole."""
    plotter = _start_plotter()
    shots = Shots.from_json(sys.stdin.read())
    draft = Path(shots.folder, "draft.png")
    for index, draw in enumerate(_drawings(shots)):
        plotter.suppress_rendering = True  # or each step would draw the scene again
        plotter.clear_actors()
        draw(plotter)
        plotter.suppress_rendering = False
        plotter.render()
        plotter.screenshot(draft)
        draft.replace(draft.with_name(f"{index}.png"))
    os._exit(0)  # the report is waiting, and VTK takes its time to unload


if __name__ == "__main__":
    main()
