"""Triangles on the liquid's (r, z) half-plane, with boundary layers on every wall.

Away from corners the flow varies slowly along a wall and quickly across it. So the cells are
long, and it is the layers that resolve the flow round a slender shaft or in a narrow gap.
"""

from dataclasses import dataclass

import gmsh
import numpy as np

from fesolve.arrays import Array
from fesolve.errors import SolverError
from fesolve.geometry import Ring, Tank, least_radius
from fesolve.geometry.rings import chord_error
from fesolve.meshing import session
from fesolve.meshing.corner_grading import grade_into_corners
from fesolve.meshing.sizes import Band, circle_band, number, ring_band
from fesolve.meshing.triangles import SIDES, swept_volumes, without_unused_points
from fesolve.meshing.wall_layers import add_layers

GROWTH = 0.7  # of a cell's size, per distance from a feature
EDGES_ALONG = 14  # the wet length, if slender, is divided at least so often to follow its bending
WALL_SIZE = 0.8  # of the wall's radius: the shortest that an edge away from corners need be
CORNER_SIZE = 0.25  # of the corner's radius
CORNER_GAPS = 2.0  # the most that a cell at a corner measures, in widths of the gap there
LEAST_STEP = 0.02  # of the radius; a smaller step in the outline is not refined
NARROW_GAP = 10  # if the radius exceeds so many gaps, they take its place in that rule
SMALLEST_CELL = 15  # at a corner that juts into the liquid, in thicknesses of the first layer
FAR_SIZE = 0.6  # of the tank's radius
VOLUME_TOLERANCE = 1e-6
ON_THE_TANK = 1e-12  # of its size; a point so close to a wall lies on it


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
        return swept_volumes(self.points, self.triangles)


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
    allowed = VOLUME_TOLERANCE * liquid_volume + chord_error(tank.rings)
    if not volumes.all() or abs(volumes.sum() - liquid_volume) > allowed:
        raise SolverError("The liquid's mesh does not fill the vessel.")
    return mesh


def _triangulate(tank: Tank, wet: list[Ring]) -> tuple[Array, Array]:
    """Gmsh's points and triangles, without layers."""
    unit = least_radius(wet)
    longest_edge = (wet[-1].z1 - wet[0].z0) / EDGES_ALONG
    bands = [*_wall_bands(wet, longest_edge), *_corner_bands(tank, wet)]
    largest = max(FAR_SIZE * tank.radius, longest_edge)
    with session.gmsh_model():
        session.meridian(tank.rings, unit)
        gmsh.model.occ.synchronize()
        formulas = [band.half_plane_formula(unit, GROWTH) for band in bands]
        session.set_sizes([*formulas, number(largest / unit)])
        gmsh.model.mesh.generate(2)
        points = unit * session.nodes()[:, [0, 2]]
        triangles = session.elements(session.TRIANGLE3)
    return without_unused_points(points, triangles)


def _wall_bands(wet: list[Ring], longest_edge: float) -> list[Band]:
    return [ring_band(ring, max(WALL_SIZE * min(ring.outer), longest_edge)) for ring in wet]


def _corner_bands(tank: Tank, wet: list[Ring]) -> list[Band]:
    """Small cells at each step of the outline, and at the wet rotor's two ends."""
    radii_before = [0.0, *(ring.outer[1] for ring in wet[:-1])]
    radii_after = [*(ring.outer[0] for ring in wet[1:]), 0.0]
    bands = []
    for ring, before, after in zip(wet, radii_before, radii_after):
        bands.append(_corner_band(tank, ring.outer[0], ring.z0, before))
        bands.append(_corner_band(tank, ring.outer[1], ring.z1, after))
    return bands


def _corner_band(tank: Tank, r: float, z: float, neighbours_radius: float) -> Band:
    """The cell size at the edge (r, z) of a wet ring, which is small if the outline steps there."""
    gap = tank.radius - r
    is_step = abs(neighbours_radius - r) > LEAST_STEP * min(r, NARROW_GAP * gap)
    if is_step:
        return circle_band(r, z, min(CORNER_SIZE * r, CORNER_GAPS * gap))
    return circle_band(r, z, WALL_SIZE * r)


def _classify(tank: Tank, points: Array, triangles: Array) -> HalfPlaneMesh:
    """Sort the boundary's edges by where they lie. A free surface is in none of the lists."""
    sides = np.sort(triangles[:, SIDES].reshape(-1, 2), axis=1)
    edges, triangles_beside = np.unique(sides, axis=0, return_counts=True)
    edges = edges[triangles_beside == 1]
    r, z = np.moveaxis(points[edges], -1, 0)
    tolerance = ON_THE_TANK * (tank.radius + abs(tank.top) + abs(tank.bottom))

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
