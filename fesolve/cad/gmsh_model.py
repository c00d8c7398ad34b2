"""Gmsh's numbering, and the nodes of its current model."""

import gmsh
import numpy as np

from fesolve.arrays import Array

# The dimensions of its entities.
CURVE = 1
SURFACE = 2
VOLUME = 3

# Its element types.
TRIANGLE3 = 2
TETRA4 = 4
HEXAHEDRON8 = 5
WEDGE6 = 6
PYRAMID5 = 7
TETRA10 = 11

# Abaqus and VTK list a TETRA10's last two nodes the other way round from Gmsh.
LAST_TWO_SWAPPED = [0, 1, 2, 3, 4, 5, 6, 7, 9, 8]


def node_points(scale: float) -> Array:
    """The nodes in m, in rows numbered by tag, if the model's unit is `scale` m."""
    tags, coordinates, _ = gmsh.model.mesh.getNodes(returnParametricCoord=False)
    points = np.zeros((int(tags.max()) + 1, 3))
    points[tags] = scale * coordinates.reshape(-1, 3)
    return points
