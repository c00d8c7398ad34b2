"""The flat pieces by which a 3D grid is drawn: its outside, and a cut through it."""

from dataclasses import dataclass

import numpy as np

from fesolve.arrays import Array
from fesolve.meshing.element import FACES
from fesolve.output.wedges import without_wedges
from fesolve.structure import Grid

# A six-node triangle as four flat ones.
QUARTERS = np.array([(0, 3, 5), (3, 1, 4), (5, 4, 2), (3, 4, 5)])
# A ten-node tetrahedron as eight straight ones: four at its corners, and four round a diagonal.
EIGHTHS = np.array(
    [
        *[(0, 4, 6, 7), (1, 4, 5, 8), (2, 5, 6, 9), (3, 7, 8, 9)],
        *[(4, 9, 5, 6), (4, 9, 6, 7), (4, 9, 7, 8), (4, 9, 8, 5)],
    ]
)
HALVES_OF_A_QUAD = np.array([(0, 1, 2), (0, 2, 3)])
# The edges of a tetrahedron that a plane crosses, in order round the cut, if 1, 2 or 3 corners lie
# behind it and are numbered first. A cut of three sides repeats one.
CROSSED_EDGES = np.array(
    [
        [(0, 1), (0, 2), (0, 3), (0, 3)],
        [(0, 2), (0, 3), (1, 3), (1, 2)],
        [(0, 3), (1, 3), (2, 3), (2, 3)],
    ]
)


@dataclass(frozen=True, eq=False)
class Surface:
    """The outside of a grid.

    Attributes:
        nodes: The grid's points that lie on it.
        points: Their x, y and z, in m.
        triangles: Indices into those, turning anticlockwise when seen from outside.
    """

    nodes: Array
    points: Array
    triangles: Array


def surface_of(grid: Grid) -> Surface:
    """The faces of a grid that belong to one cell only, as flat triangles."""
    cells = without_wedges(grid).cells
    pieces = []
    if "quad" in cells:
        pieces.append(_facing_out(cells["quad"][:, HALVES_OF_A_QUAD].reshape(-1, 3), grid.points))
    if "tetra" in cells:
        pieces.append(outer_faces(cells["tetra"])[0])
    if "tetra10" in cells:
        pieces.append(outer_faces(cells["tetra10"])[0][:, QUARTERS].reshape(-1, 3))
    nodes, triangles = np.unique(np.vstack(pieces), return_inverse=True)
    return Surface(nodes, grid.points[nodes], triangles.reshape(-1, 3))


def outer_faces(cells: Array) -> tuple[Array, Array]:
    """The unshared faces of tetrahedra of 4 or 10 nodes, and the cell that each belongs to."""
    nodes_per_face = 3 if cells.shape[1] == 4 else 6
    faces = cells[:, FACES[:, :nodes_per_face]].reshape(-1, nodes_per_face)
    corners = np.sort(faces[:, :3], axis=1)
    order = np.lexsort(corners.T)
    equals_next = (corners[order[1:]] == corners[order[:-1]]).all(axis=1)
    is_shared = np.append(equals_next, False) | np.insert(equals_next, 0, False)
    outer = order[~is_shared]
    return faces[outer], outer // len(FACES)


def _facing_out(triangles: Array, points: Array) -> Array:
    """The triangles of a closed surface, turned over if they enclose a negative volume."""
    is_inside_out = np.linalg.det(points[triangles]).sum() < 0
    return triangles[:, ::-1] if is_inside_out else triangles


@dataclass(frozen=True, eq=False)
class PlaneCut:
    """Where a plane passes through some cells: in each a polygon, whose corners lie on edges.

    Attributes:
        cells: The cells that are cut.
        ends: The two nodes of each corner's edge: (cells, corners, 2).
        along: How far along that edge the corner is, from 0 to 1.
    """

    cells: Array
    ends: Array
    along: Array

    def of(self, values: Array) -> Array:
        """Values at the nodes, interpolated to the corners: (cells, corners, …)."""
        along = self.along.reshape(self.along.shape + (1,) * (values.ndim - 1))
        return (1 - along) * values[self.ends[..., 0]] + along * values[self.ends[..., 1]]


def cut_tetrahedra(cells: Array, distances: Array) -> PlaneCut:
    """Cut tetrahedra, taken as straight, by the plane from which the nodes have these `distances`."""
    corners = cells[:, :4]
    behind = (distances[corners] < 0).sum(axis=1)
    crossed = np.flatnonzero((behind > 0) & (behind < 4))
    corners = corners[crossed]
    corners = np.take_along_axis(corners, distances[corners].argsort(axis=1), axis=1)
    ends = corners[np.arange(len(crossed))[:, None, None], CROSSED_EDGES[behind[crossed] - 1]]
    first, second = distances[ends[..., 0]], distances[ends[..., 1]]
    return PlaneCut(crossed, ends, first / (first - second))
