"""Triangles on the (r, z) half-plane of a body of revolution."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import gmsh
import numpy as np

from fesolve import geometry
from fesolve.arrays import Array
from fesolve.errors import SolverError
from fesolve.geometry import Edge, Ring
from fesolve.geometry.rings import chord_error
from fesolve.meshing import session
from fesolve.meshing.parting import find_touching, part_numbers, separate
from fesolve.meshing.sizes import FORMULA_DIGITS, Band
from fesolve.meshing.triangles import SIDES, signed_areas, swept_volumes, without_unused_points

GROWTH = 1.0  # of the size, per distance from a band, in a mesh of scale 1
CORNER_DIGITS = 12  # of a coordinate in m; corners that agree to so many are one
ON_AN_EDGE = 1e-11  # m; a point so close to an edge lies on it
VOLUME_TOLERANCE = 1e-6


@dataclass(frozen=True, eq=False)
class ContactEdges:
    """The edges along which a shrunk part lies on the shaft. Each side has points of its own there.

    Attributes:
        cells: The two triangles at each edge: first the shaft's, then the hub's.
        ends: The (r, z) in m of each edge's two ends: (edges, 2, 2).
        stiffness: That of each edge's springs, in N/m³.
    """

    cells: Array
    ends: Array
    stiffness: Array


@dataclass(frozen=True, eq=False)
class MeridianMesh:
    """A mesh of straight triangles. Along an arc, their corners lie on it.

    Attributes:
        points: (r, z) in m.
        triangles: Three points for each.
        ring: For each triangle, the number of the ring that it lies in.
        contacts: Where shrunk parts touch, if there are any.
    """

    points: Array
    triangles: Array
    ring: Array
    contacts: ContactEdges | None = None

    @property
    def centres(self) -> Array:
        """The (r, z) of each triangle's centroid."""
        return self.points[self.triangles].mean(axis=1)

    @property
    def boundary(self) -> Array:
        """The two points of each edge on the boundary, in the order that has the mesh to its left."""
        is_clockwise = signed_areas(self.points, self.triangles) < 0
        triangles = np.where(is_clockwise[:, None], self.triangles[:, ::-1], self.triangles)
        edges = triangles[:, SIDES].reshape(-1, 2)
        _, which, uses = np.unique(np.sort(edges), axis=0, return_index=True, return_counts=True)
        return edges[which[uses == 1]]

    @property
    def volume(self) -> float:
        """The volume in m³ of the triangles revolved round the axis."""
        return float(swept_volumes(self.points, self.triangles).sum())


def mesh_rings(
    rings: Sequence[Ring], bands: Iterable[Band], scale: float = 1.0, planes: Iterable[float] = ()
) -> MeridianMesh:
    """Mesh some touching rings, with cell edges along all of theirs.

    Args:
        rings: The body. They must not overlap. Those of a shrunk part share no points with others.
        bands: The cell sizes, such as those of `meridian_sizes.solid_bands`.
        scale: Multiplies every size.
        planes: Further z in m along which there must be cell edges.
    """
    planes = list(planes)
    pieces = []
    owners = []
    for index, ring in enumerate(rings):
        own = geometry.split([ring], planes)
        pieces += own
        owners += [index] * len(own)
    unit = _unit(rings)
    with session.gmsh_model():
        faces = _conforming_faces(pieces, unit)
        points = _generate(bands, scale, unit)
        blocks = [session.elements(session.TRIANGLE3, face) for face in faces]
    ring_of_cell = np.repeat(owners, [len(block) for block in blocks])
    mesh = _checked(points, np.vstack(blocks), ring_of_cell, rings)
    return _parted(mesh, rings) if any(ring.contact for ring in rings) else mesh


def mesh_union(rings: Sequence[Ring], bands: Iterable[Band], scale: float = 1.0) -> MeridianMesh:
    """Mesh some rings as one region, such as a liquid. The arguments are those of `mesh_rings`."""
    unit = _unit(rings)
    with session.gmsh_model():
        session.meridian(rings, unit)
        gmsh.model.occ.synchronize()
        points = _generate(bands, scale, unit)
        triangles = session.elements(session.TRIANGLE3)
    return _checked(points, triangles, np.zeros(len(triangles), dtype=int), rings)


def _unit(rings: Sequence[Ring]) -> float:
    """Choose Gmsh's unit of length in m: the least radius of any edge off the axis.

    Its tolerances are absolute, so the model should be of the size of 1.
    """
    radii = [r for ring in rings for r in (*ring.inner, *ring.outer)]
    return min(r for r in radii if r > 0)


def corners_of(ring: Ring) -> list[tuple[float, float]]:
    """The (r, z) of a ring's corners, counter-clockwise. One that ends in an edge has three."""
    corners = [
        (ring.inner[0], ring.z0),
        (ring.outer[0], ring.z0),
        (ring.outer[1], ring.z1),
        (ring.inner[1], ring.z1),
    ]
    return list(dict.fromkeys(map(_rounded, corners)))


def _rounded(point: tuple[float, float]) -> tuple[float, float]:
    return round(point[0], CORNER_DIGITS), round(point[1], CORNER_DIGITS)


def arcs_of(rings: Iterable[Ring]) -> dict[frozenset[tuple[float, float]], Edge]:
    """The arcs of some rings. The key of each is the set of its two ends, rounded as `corners_of` does."""
    edges = [edge for ring in rings for edge in (ring.inner_edge, ring.outer_edge) if edge.arc]
    return {frozenset(map(_rounded, (edge.start, edge.end))): edge for edge in edges}


def _conforming_faces(rings: list[Ring], unit: float) -> list[int]:
    """A face for each ring in the x-z plane. Neighbours share the lines on which they touch."""
    geo = gmsh.model.geo
    outlines = [corners_of(ring) for ring in rings]
    corners = np.unique(np.concatenate(outlines), axis=0)
    tags = [geo.addPoint(r / unit, 0.0, z / unit) for r, z in corners]
    lines: dict[tuple[int, int], int] = {}
    arcs = arcs_of(rings)

    def line(start: int, end: int) -> int:
        """Make the line or arc between two corners, once. Its tag is negative if it exists reversed."""
        if (end, start) in lines:
            return -lines[end, start]
        arc = arcs.get(frozenset(map(tuple, corners[[start, end]].tolist())))
        if arc:
            centre = geo.addPoint(arc.centre[0] / unit, 0.0, arc.centre[1] / unit)
            lines[start, end] = geo.addCircleArc(tags[start], centre, tags[end], ny=1.0)
        else:
            lines[start, end] = geo.addLine(tags[start], tags[end])
        return lines[start, end]

    faces = []
    for outline in outlines:
        loop = []  # its corners, and those of its neighbours that lie on its edges
        for start, end in zip(outline, [*outline[1:], outline[0]]):
            loop += points_on_edge(corners, start, end)[:-1]
        edges = [line(start, end) for start, end in zip(loop, [*loop[1:], loop[0]])]
        faces.append(geo.addPlaneSurface([geo.addCurveLoop(edges)]))
    geo.synchronize()
    return faces


def points_on_edge(
    points: Array, start: tuple[float, float], end: tuple[float, float]
) -> list[int]:
    """Which of some `points` (r, z) lie on a straight edge, in order from its `start` to its `end`."""
    length = math.dist(start, end)
    tangent = np.subtract(end, start) / length
    along = (points - start) @ tangent
    across = (points - start) @ [-tangent[1], tangent[0]]
    is_in_line = np.abs(across) < ON_AN_EDGE
    is_between_ends = (along > -ON_AN_EDGE) & (along < length + ON_AN_EDGE)
    found = np.flatnonzero(is_in_line & is_between_ends)
    return found[np.argsort(along[found])].tolist()


def _generate(bands: Iterable[Band], scale: float, unit: float) -> Array:
    """Mesh Gmsh's model. Returns the (r, z) in m of its nodes, by tag."""
    scaled = [replace(band, size=scale * band.size) for band in bands]
    growth = round(scale * GROWTH, FORMULA_DIGITS)
    session.set_sizes(band.half_plane_formula(unit, growth) for band in scaled)
    gmsh.option.setNumber("Mesh.LcIntegrationPrecision", 1e-2)
    gmsh.model.mesh.generate(2)
    return unit * session.nodes()[:, [0, 2]]


def _checked(points: Array, triangles: Array, ring: Array, rings: Sequence[Ring]) -> MeridianMesh:
    """The mesh without unused points, if it fills the rings."""
    points, triangles = without_unused_points(points, triangles)
    mesh = MeridianMesh(points, triangles, ring)
    exact = sum(each.volume for each in rings)
    if abs(mesh.volume - exact) > VOLUME_TOLERANCE * exact + chord_error(rings):
        raise SolverError("The mesh of the half-plane does not fill its outline.")
    return mesh


def _parted(mesh: MeridianMesh, rings: Sequence[Ring]) -> MeridianMesh:
    """The mesh with points of its own for each shrunk part, and the edges at which they touch."""
    contacts = [ring.contact for ring in rings]
    sides = np.sort(mesh.triangles[:, SIDES], axis=2)
    keys = sides[..., 0] * len(mesh.points) + sides[..., 1]  # one number for each pair of points
    z_of_ends = mesh.points[sides, 1]
    touching = find_touching(keys, z_of_ends, contacts, mesh.ring)
    ends = mesh.points[sides[touching.cells[:, 0], touching.sides[:, 0]]]
    part = part_numbers(contacts, mesh.ring)
    origin, triangles = separate(mesh.triangles, part, len(mesh.points))
    edges = ContactEdges(touching.cells, ends, touching.stiffness)
    return MeridianMesh(mesh.points[origin], triangles, mesh.ring, edges)
