"""Triangles on the liquid's (r, z) half-plane, with boundary layers on every wall.

Away from corners the flow varies slowly along a wall and quickly across it. So the cells are
long, and it is the layers that resolve the flow round a slender shaft or in a narrow gap.
"""

from dataclasses import dataclass

import gmsh
import numpy as np

from fesolve.arrays import Array
from fesolve.errors import SolverError
from fesolve.geometry import Ring, Tank
from fesolve.geometry.rings import chord_error
from fesolve.meshing import session
from fesolve.meshing.corner_grading import grade_into_corners
from fesolve.meshing.sizes import beyond, number
from fesolve.meshing.wall_layers import add_layers

TRIANGLE3 = 2  # Gmsh's element type
GROWTH = 0.7  # of a cell's size, per distance from a feature
EDGES_ALONG = 14  # the wet length, if slender, is divided at least so often to follow its bending
WALL_SIZE = 0.8  # of the wall's radius: the shortest that an edge away from corners need be
CORNER_SIZE = 0.25  # of the corner's radius
CORNER_GAPS = 2.0  # the most that a cell at a corner measures, in widths of the gap there
LEAST_STEP = 0.02  # of the radius; a smaller step in the outline is not refined
SMALLEST_CELL = 15  # at a corner that juts into the liquid, in thicknesses of the first layer
FAR_SIZE = 0.6  # of the tank's radius


@dataclass(frozen=True, eq=False)
class HalfPlaneMesh:
    """A mesh of the liquid. Each part of its boundary is a list of edges, as pairs of points.

    Attributes:
        points: (r, z) in m.
        triangles: Three point numbers each.
        rotor: The rotor's wall.
        vessel: The walls that stand still.
        axis: Where r = 0.
        far: The side of open water.
    """

    points: Array
    triangles: Array
    rotor: Array
    vessel: Array
    axis: Array
    far: Array

    @property
    def ring_volumes(self) -> Array:
        """The volume in m³ that each triangle sweeps round the axis."""
        first, second, third = np.moveaxis(self.points[self.triangles], 1, 0)
        sides = np.stack([second - first, third - first], axis=1)
        areas = np.abs(np.linalg.det(sides)) / 2
        mean_radii = (first + second + third)[:, 0] / 3
        return 2 * np.pi * mean_radii * areas


@dataclass(frozen=True)
class _Box:
    """A cell size that holds between two r and two z, and grows outside. All are in m."""

    r: tuple[float, float]
    z: tuple[float, float]
    size: float

    def formula(self, unit: float) -> str:
        """Write the size as a formula for Gmsh, whose x is r and whose lengths are in `unit`s of m."""
        radial = beyond("x", self.r[0] / unit, self.r[1] / unit)
        axial = beyond("z", self.z[0] / unit, self.z[1] / unit)
        return f"{number(self.size / unit)}+{GROWTH}*Sqrt({radial}^2+{axial}^2)"


def mesh_half_plane(tank: Tank, wet: list[Ring], thinnest: float) -> HalfPlaneMesh:
    """Mesh the liquid round the `wet` rotor, with a first layer at most `thinnest` thick, in m.

    Raises:
        SolverError: If the mesh has folded or flat cells.
    """
    coarse = _classify(tank, *_triangulate(tank, wet))
    smallest = SMALLEST_CELL * thinnest
    graded = _classify(
        tank, *grade_into_corners(coarse.points, coarse.triangles, coarse.rotor, smallest)
    )
    walls = np.vstack([graded.rotor, graded.vessel])
    mesh = _classify(tank, *add_layers(graded.points, graded.triangles, walls, thinnest))
    volumes = mesh.ring_volumes
    liquid_volume = sum(ring.volume for ring in tank.rings)
    allowed = 1e-6 * liquid_volume + chord_error(tank.rings)
    if not volumes.all() or abs(volumes.sum() - liquid_volume) > allowed:
        raise SolverError("The liquid's mesh does not fill the vessel.")
    return mesh


def _triangulate(tank: Tank, wet: list[Ring]) -> tuple[Array, Array]:
    """Gmsh's points and triangles, without layers."""
    unit = min(min(ring.outer) for ring in wet)
    longest_edge = (wet[-1].z1 - wet[0].z0) / EDGES_ALONG
    boxes = [*_wall_boxes(wet, longest_edge), *_corner_boxes(tank, wet)]
    largest = max(FAR_SIZE * tank.radius, longest_edge)
    with session.gmsh_model():
        session.meridian(tank.rings, unit)
        gmsh.model.occ.synchronize()
        session.set_sizes([*(box.formula(unit) for box in boxes), number(largest / unit)])
        gmsh.model.mesh.generate(2)
        points = unit * session.nodes()[:, [0, 2]]
        triangles = session.elements(TRIANGLE3, 3)
    # This drops the points that no triangle uses, and numbers the rest afresh.
    used, triangles = np.unique(triangles, return_inverse=True)
    return points[used], triangles.reshape(-1, 3)


def _wall_boxes(wet: list[Ring], longest_edge: float) -> list[_Box]:
    boxes = []
    for ring in wet:
        size = max(WALL_SIZE * min(ring.outer), longest_edge)
        boxes.append(_Box((min(ring.inner), max(ring.outer)), (ring.z0, ring.z1), size))
    return boxes


def _corner_boxes(tank: Tank, wet: list[Ring]) -> list[_Box]:
    """Small cells at each step of the outline, and at the wet rotor's two ends."""
    radii_before = [0.0, *(ring.outer[1] for ring in wet[:-1])]
    radii_after = [*(ring.outer[0] for ring in wet[1:]), 0.0]
    boxes = []
    for ring, before, after in zip(wet, radii_before, radii_after):
        for r, z, beside in ((ring.outer[0], ring.z0, before), (ring.outer[1], ring.z1, after)):
            is_step = abs(beside - r) > LEAST_STEP * min(r, 10 * (tank.radius - r))
            size = min(CORNER_SIZE * r, CORNER_GAPS * (tank.radius - r))
            boxes.append(_Box((r, r), (z, z), size if is_step else WALL_SIZE * r))
    return boxes


def _classify(tank: Tank, points: Array, triangles: Array) -> HalfPlaneMesh:
    """Sort the boundary's edges by where they lie. A free surface is in none of the lists."""
    sides = np.sort(triangles[:, [[0, 1], [1, 2], [2, 0]]].reshape(-1, 2), axis=1)
    edges, triangles_beside = np.unique(sides, axis=0, return_counts=True)
    edges = edges[triangles_beside == 1]
    r, z = np.moveaxis(points[edges], -1, 0)
    tolerance = 1e-12 * (tank.radius + abs(tank.top) + abs(tank.bottom))

    def lies_at(coordinate: Array, value: float) -> Array:
        return (np.abs(coordinate - value) < tolerance).all(axis=1)

    on_axis = lies_at(r, 0.0)
    on_side = lies_at(r, tank.radius)
    on_top = lies_at(z, tank.top)
    on_bottom = lies_at(z, tank.bottom)
    on_tank = on_side | on_top | on_bottom
    is_open = (on_side & tank.open_side) | (on_top & tank.open_top) | (on_bottom & tank.open_bottom)
    return HalfPlaneMesh(
        points,
        triangles,
        rotor=edges[~(on_axis | on_tank)],
        vessel=edges[on_tank & ~is_open],
        axis=edges[on_axis],
        far=edges[on_side & tank.open_side],
    )
