"""Turning Gmsh's four-node tetrahedra into ten-node ones that follow the geometry.

Only the edges on a surface need the geometry. Gmsh places their mid-side nodes, and the others are
put on their chords here, which is several times quicker than leaving them to Gmsh too.
"""

from dataclasses import dataclass

import gmsh
import numpy as np

from fesolve.arrays import Array
from fesolve.meshing import session
from fesolve.meshing.element import EDGES
from fesolve.meshing.triangles import SIDES


@dataclass(frozen=True, eq=False)
class QuadraticMesh:
    """Ten-node `cells` in VTK's node order, on `points` in the model's axes.

    Attributes:
        node_of_tag: The node that each of Gmsh's tags on a surface stands for.
        inner_edge_nodes: The mid-side nodes that lie on no surface.
    """

    points: Array
    cells: Array
    node_of_tag: Array
    inner_edge_nodes: Array

    def triangles(self, surface: int) -> Array:
        """The six-node triangles on one of the model's surfaces."""
        return self.node_of_tag[session.elements(session.TRIANGLE6, surface)]

    def nodes_inside(self, surface: int) -> Array:
        """The nodes on one of the model's surfaces, less those on its edges."""
        tags, _, _ = gmsh.model.mesh.getNodes(session.SURFACE, surface, returnParametricCoord=False)
        return self.node_of_tag[tags]


def add_mid_side_nodes(corners: Array) -> QuadraticMesh:
    """Give each edge of the current model's mesh a node. Gmsh is left with only the surfaces' mesh.

    Args:
        corners: The four node tags of each tetrahedron. They remain the numbers of those nodes.
    """
    corner_points = session.nodes()
    count = len(corner_points)
    edge_keys, edge_of_cell = np.unique(_edge_keys(corners[:, EDGES], count), return_inverse=True)
    low_ends, high_ends = np.divmod(edge_keys, count)
    middles = (corner_points[low_ends] + corner_points[high_ends]) / 2

    surface_points, triangles = _curved_surfaces()
    curved_edges = np.searchsorted(edge_keys, _edge_keys(triangles[:, SIDES], count))
    middles[curved_edges] = surface_points[triangles[:, 3:]]

    node_of_tag = np.arange(len(surface_points))
    node_of_tag[triangles[:, 3:]] = count + curved_edges
    is_inner = np.ones(len(edge_keys), dtype=bool)
    is_inner[curved_edges] = False
    return QuadraticMesh(
        points=np.vstack([corner_points, middles]),
        cells=np.hstack([corners, count + edge_of_cell.reshape(-1, len(EDGES))]),
        node_of_tag=node_of_tag,
        inner_edge_nodes=count + np.flatnonzero(is_inner),
    )


def _edge_keys(ends: Array, count: int) -> Array:
    """One integer for each pair of nodes along the last axis, whatever their order."""
    first = ends[..., 0]
    second = ends[..., 1]
    return np.minimum(first, second) * count + np.maximum(first, second)


def _curved_surfaces() -> tuple[Array, Array]:
    """Gmsh's points by tag, and the six-node triangles on the surfaces of all volumes."""
    volumes = gmsh.model.getEntities(session.VOLUME)
    gmsh.model.mesh.clear(volumes)
    gmsh.option.setNumber("Mesh.Renumber", 0)  # the corners must keep their tags
    gmsh.model.mesh.setOrder(2)
    surfaces = set(gmsh.model.getBoundary(volumes, combined=False, oriented=False))
    triangles = [session.elements(session.TRIANGLE6, tag) for _, tag in sorted(surfaces)]
    return session.nodes(), np.vstack(triangles)
