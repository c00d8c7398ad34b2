"""Cubic fields on a mesh of the half-plane, and the matrices of each harmonic there.

`harmonic_forms.py` has the equations. Unknown 3 n + k is U, V or W (k = 0, 1, 2) at node n.
"""

import functools
from typing import Any

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from fesolve.arrays import Array, Sparse
from fesolve.fem.compiler import compile_for_any_mesh
from fesolve.fem.fenics import basix, fem
from fesolve.fem.forms import lame
from fesolve.fem.harmonic_forms import CHOSEN_CELLS, DEGREE, harmonic_forms, ring_factor
from fesolve.fem.mesh import create_mesh, input_nodes
from fesolve.meshing.meridian import MeridianMesh

RADIAL, AROUND, AXIAL = range(3)  # the places of U, V and W at a node
# A point is sought among so many of the nearest cells, then among so many, and then among all.
FEW_CELLS = 2
MANY_CELLS = 12
OUTSIDE_BELOW = -1e-9  # a barycentric coordinate
MOST_TRIED_AT_ONCE = 1_000_000  # pairs of a point and a cell
ON_THE_AXIS = 1e-12  # m

_forms = functools.cache(harmonic_forms)


@functools.cache
def _compiled(name: str) -> Any:
    return compile_for_any_mesh(getattr(_forms(), name))


class HalfPlane:
    """The finite elements on one mesh. Values for each cell are in the mesh's own order.

    Attributes:
        mesh: The triangles.
        nodes: The (r, z) in m of each node.
        cell_nodes: The ten nodes of each triangle, in the order of `element`.
        element: Basix's cubic triangle.
    """

    def __init__(self, mesh: MeridianMesh) -> None:
        self.mesh = mesh
        self._domain = create_mesh(mesh.points, mesh.triangles)
        self._scalars = fem.functionspace(self._domain, ("Lagrange", DEGREE))
        self._constants = fem.functionspace(self._domain, ("DG", 0))
        self.element = self._scalars.ufl_element().basix_element
        self.nodes = self._scalars.tabulate_dof_coordinates()[:, :2]
        in_mesh_order = np.argsort(self._domain.topology.original_cell_index).astype(np.int32)
        self._in_mesh_order = in_mesh_order
        self.cell_nodes = self._scalars.dofmap.list[in_mesh_order]
        corners = mesh.points[input_nodes(self._domain)[in_mesh_order]]
        self._origins = corners[:, 0]
        # From an offset in (r, z) to the reference triangle.
        self._to_reference = np.linalg.inv(np.swapaxes(corners[:, 1:] - corners[:, :1], 1, 2))

    @functools.cached_property
    def _vectors(self) -> Any:
        space = fem.functionspace(self._domain, ("Lagrange", DEGREE, (3,)))
        assert np.array_equal(space.dofmap.list, self._scalars.dofmap.list)
        return space

    def stiffness(self, harmonic: int, E: Array, nu: Array) -> Sparse:
        """K of one harmonic, for Young's modulus `E` in Pa and Poisson's ratio `nu` in each cell.

        A cell with no modulus is skipped, and has no entries in K.
        """
        return self._assemble("stiffness", self._vectors, harmonic, self._elasticity(E, nu), E > 0)

    def prestress(self, harmonic: int, E: Array, nu: Array, swelling: Array) -> Sparse:
        """The stiffness that one harmonic gains from the stress of `swelling`, of harmonic 0."""
        displacement = fem.Function(self._vectors)
        displacement.x.array[:] = swelling
        values = self._elasticity(E, nu) | {_forms().swelling: displacement}
        return self._assemble("prestress", self._vectors, harmonic, values, E > 0)

    def scalar_mass(self, harmonic: int, weight: Array) -> Sparse:
        """∫ weight p q dV of one harmonic. With the density it is the mass of each of U, V and W."""
        values = {_forms().weight: self._per_cell(weight)}
        return self._assemble("mass", self._scalars, harmonic, values)

    def laplacian(self, harmonic: int) -> Sparse:
        """∫ ∇p·∇q dV of one harmonic."""
        return self._assemble("laplacian", self._scalars, harmonic, {})

    def _elasticity(self, E: Array, nu: Array) -> dict[Any, Any]:
        lam, mu = lame(E, nu)
        return {_forms().lam: self._per_cell(lam), _forms().mu: self._per_cell(mu)}

    def _per_cell(self, values: Array) -> Any:
        function = fem.Function(self._constants)
        function.x.array[self._constants.dofmap.list[self._in_mesh_order, 0]] = values
        return function

    def _assemble(
        self,
        name: str,
        space: Any,
        harmonic: int,
        values: dict[Any, Any],
        is_chosen: Array | None = None,
    ) -> Sparse:
        """The matrix of the form `name` with these `values`, over the chosen cells or over all."""
        cells = self._in_mesh_order if is_chosen is None else self._in_mesh_order[is_chosen]
        subdomains = {fem.IntegralType.cell: [(CHOSEN_CELLS, np.sort(cells))]}
        constants = {_forms().harmonic: fem.Constant(self._domain, float(harmonic))}
        form = fem.create_form(
            _compiled(name), [space, space], self._domain, subdomains, values, constants
        )
        return ring_factor(harmonic) * sparse.csr_array(fem.assemble_matrix(form).to_scipy())

    @functools.cached_property
    def on_axis(self) -> Array:
        """Whether each node lies on the axis."""
        return self.nodes[:, 0] < ON_THE_AXIS

    def regular_fields(self, harmonic: int) -> Sparse:
        """A basis, in columns, of the displacements that have one value on the axis.

        There U = V = 0 for m = 0, V = −U and W = 0 for m = 1, and all three vanish for higher m.
        Each column belongs to one node.
        """
        is_free = np.ones((len(self.nodes), 3), dtype=bool)
        is_free[self.on_axis] = [harmonic == 1, False, harmonic == 0]
        fields = sparse.eye_array(is_free.size, format="csc")
        if harmonic == 1:
            axis = 3 * np.flatnonzero(self.on_axis)
            entries = (np.ones(len(axis)), (axis + AROUND, axis + RADIAL))
            fields = fields - sparse.csc_array(entries, shape=fields.shape)
        return sparse.csr_array(fields[:, np.flatnonzero(is_free)])

    def interpolation(self, points: Array) -> Sparse:
        """The rows from nodal values to the values at some `points` (r, z) in m.

        A point just outside the mesh takes the polynomial of the cell that it is nearest to.
        """
        cells, reference = self.locate(points)
        return self.rows(cells, self.element.tabulate(0, reference)[0, :, :, 0])

    def values_in(self, cells: Array, points: Array) -> Sparse:
        """The rows of `interpolation` for `points` on a contact, each on the side of its own cell."""
        _, reference, _ = self._deepest_in(cells[:, None], points)
        return self.rows(cells, self.element.tabulate(0, reference)[0, :, :, 0])

    def nodes_of(self, is_chosen: Array) -> Array:
        """Whether each node belongs to one of the cells that are chosen."""
        has_node = np.zeros(len(self.nodes), dtype=bool)
        has_node[self.cell_nodes[is_chosen]] = True
        return has_node

    def slopes(self, cells: Array, reference: Array) -> tuple[Sparse, Sparse]:
        """The rows from nodal values to ∂/∂r and to ∂/∂z, at `reference` points of some `cells`."""
        by_reference = self.element.tabulate(1, reference)[1:, :, :, 0]
        by_r, by_z = np.einsum("pdx,dpn->xpn", self._to_reference[cells], by_reference)
        return self.rows(cells, by_r), self.rows(cells, by_z)

    def rows(self, cells: Array, weights: Array) -> Sparse:
        """A row for each of some `cells`, with `weights` on its ten nodes."""
        starts = np.arange(len(cells) + 1) * self.cell_nodes.shape[1]
        arrays = (weights.ravel(), self.cell_nodes[cells].ravel(), starts)
        return sparse.csr_array(arrays, shape=(len(cells), len(self.nodes)))

    def locate(self, points: Array) -> tuple[Array, Array]:
        """The cell of each of some `points` (r, z), and its coordinates in the reference triangle."""
        count = len(self.cell_nodes)
        cells, reference, depth = self._deepest_in(self._nearest(points, FEW_CELLS), points)
        lost = np.flatnonzero(depth < OUTSIDE_BELOW)
        candidates = self._nearest(points[lost], MANY_CELLS)
        cells[lost], reference[lost], depth = self._deepest_in(candidates, points[lost])
        lost = lost[depth < OUTSIDE_BELOW]
        for batch in np.array_split(lost, 1 + len(lost) * count // MOST_TRIED_AT_ONCE):
            everywhere = np.broadcast_to(np.arange(count), (len(batch), count))
            cells[batch], reference[batch], _ = self._deepest_in(everywhere, points[batch])
        return cells, reference

    def _nearest(self, points: Array, count: int) -> Array:
        """The cells whose centres are nearest to each point: (points, count)."""
        count = min(count, len(self.cell_nodes))
        _, nearest = self._tree.query(points, k=count)
        return nearest.reshape(len(points), count)

    @functools.cached_property
    def _tree(self) -> KDTree:
        return KDTree(self.mesh.centres)

    def _deepest_in(self, candidates: Array, points: Array) -> tuple[Array, Array, Array]:
        """Each point's best candidate cell, its place there, and its least barycentric coordinate."""
        offsets = points[:, None] - self._origins[candidates]
        reference = np.einsum("pcdx,pcx->pcd", self._to_reference[candidates], offsets)
        depth = np.minimum(reference.min(axis=2), 1 - reference.sum(axis=2))
        best = (np.arange(len(points)), depth.argmax(axis=1))
        return candidates[best], reference[best], depth[best]

    @functools.cached_property
    def cubic_part(self) -> Sparse:
        """The matrix that leaves of a scalar field what its quadratic interpolant misses."""
        quadratic = basix.create_element(
            basix.ElementFamily.P, basix.CellType.triangle, 2, basix.LagrangeVariant.equispaced
        )
        down = basix.compute_interpolation_operator(self.element, quadratic)
        up = basix.compute_interpolation_operator(quadratic, self.element)
        in_a_cell = np.eye(len(up)) - up @ down
        # The interpolant is continuous, so any one cell of a node gives its value.
        _, first = np.unique(self.cell_nodes, return_index=True)
        cells, local = np.divmod(first, len(up))
        return self.rows(cells, in_a_cell[local])
