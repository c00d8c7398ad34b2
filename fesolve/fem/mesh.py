"""DOLFINx meshes from arrays, and the way back to the arrays' numbering.

DOLFINx renumbers the nodes and cells that it is given. The "input" order is the arrays' own.
"""

from typing import Any

import numpy as np

from fesolve.arrays import Array
from fesolve.fem.fenics import MPI, basix, dolfinx, fem, ufl

# A cell's shape and degree, by its number of nodes.
_CELL_TYPES = {3: ("triangle", 1), 6: ("triangle", 2), 10: ("tetrahedron", 2)}


def create_mesh(points: Array, cells: Array) -> Any:
    """A serial DOLFINx mesh.

    Args:
        points: The coordinates in m, in two or three columns.
        cells: Triangles of 3 or 6 nodes, or tetrahedra of 10, in VTK's node order.
    """
    nodes_per_cell = cells.shape[1]
    shape, degree = _CELL_TYPES[nodes_per_cell]
    from_vtk = dolfinx.cpp.io.perm_vtk(dolfinx.mesh.to_type(shape), nodes_per_cell)
    cells = np.ascontiguousarray(cells[:, from_vtk], dtype=np.int64)
    element = basix.ufl.element("Lagrange", shape, degree, shape=(points.shape[1],))
    return dolfinx.mesh.create_mesh(MPI.COMM_SELF, cells, ufl.Mesh(element), points)


def input_nodes(mesh: Any) -> Array:
    """The input numbers of the nodes of each of DOLFINx's cells: (cells, nodes per cell)."""
    return mesh.geometry.input_global_indices[mesh.geometry.dofmaps[0]]


def node_of_dof(space: Any) -> Array:
    """The input node under each block of unknowns, for a space of the mesh's own degree."""
    nodes = np.empty(space.dofmap.index_map.size_local, dtype=np.int32)
    nodes[space.dofmap.list] = input_nodes(space.mesh)
    return nodes


def cell_values(mesh: Any, values: Array) -> Any:
    """A function that is constant in each cell, from `values` in the input order of the cells."""
    function = fem.Function(fem.functionspace(mesh, ("DG", 0)))
    dof_of_cell = function.function_space.dofmap.list[:, 0]
    function.x.array[dof_of_cell] = values[mesh.topology.original_cell_index]
    return function
