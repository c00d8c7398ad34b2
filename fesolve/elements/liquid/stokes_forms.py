"""The weak form of Stokes flow for one circumferential harmonic, on the (r, z) half-plane.

Harmonic m has the velocity (a cos mθ, b sin mθ, c cos mθ) along (r, θ, z) and the pressure
p cos mθ. For m = 0, b is the swirl. The unknowns at each node are (a, b + m a, c), because the
axis then fixes whole unknowns: the first two for m = 0, and the last two for m = 1.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from fesolve.arrays import Array, Sparse
from fesolve.fem.assembly import assemble
from fesolve.fem.fenics import fem, ufl
from fesolve.fem.mesh import create_mesh, input_nodes
from fesolve.meshing.half_plane import HalfPlaneMesh

DEGREE = 3  # of the velocity; the pressure's is one less (Taylor-Hood)
RADIAL, SWIRL, AXIAL = range(3)  # the unknowns at a node


def velocity(unknowns: Any, m: Any) -> Any:
    """(a, b, c) from the unknowns (a, b + m a, c)."""
    return ufl.as_vector([unknowns[0], unknowns[1] - m * unknowns[0], unknowns[2]])


def strain_rate(v: Any, m: Any, r: Any) -> Any:
    """ε_rr, ε_θθ, ε_zz, and √2 times ε_rθ, ε_rz, ε_θz, so that a dot product of two is ε : ε."""
    # `dx(0)` is the derivative along r, and `dx(1)` that along z.
    a, b, c = v
    normal = [a.dx(0), (a + m * b) / r, c.dx(1)]
    shear = [b.dx(0) - (b + m * a) / r, a.dx(1) + c.dx(0), b.dx(1) - m * c / r]
    return ufl.as_vector([*normal, *(gamma / math.sqrt(2) for gamma in shear)])


def divergence(v: Any, m: Any, r: Any) -> Any:
    """∇·v = ε_rr + ε_θθ + ε_zz."""
    rate = strain_rate(v, m, r)
    return rate[0] + rate[1] + rate[2]


@dataclass(frozen=True, eq=False)
class StokesMatrices:
    """One harmonic's matrices over the whole liquid, on the unknowns 3 × node + component.

    Attributes:
        viscous: A = ∫ 2 ε(u) : ε(v).
        mass: M = ∫ u · v.
        divergence: B = ∫ q ∇·u, with a row for each pressure.
        volumes: ∫ q, each pressure's share of the volume.
    """

    viscous: Sparse
    mass: Sparse
    divergence: Sparse
    volumes: Array


class FlowSpace:
    """Taylor-Hood fields on a mesh of the liquid.

    Attributes:
        nodes: The (r, z) of the velocity's nodes, in m.
        on_rotor: The nodes on the rotor's wall.
    """

    def __init__(self, mesh: HalfPlaneMesh) -> None:
        self._source = mesh
        self._mesh = create_mesh(mesh.points, mesh.triangles)
        self._corners = input_nodes(self._mesh)
        self._velocities = fem.functionspace(self._mesh, ("Lagrange", DEGREE, (3,)))
        self._pressures = fem.functionspace(self._mesh, ("Lagrange", DEGREE - 1))
        self.nodes = self._velocities.tabulate_dof_coordinates()[:, :2]
        self.on_rotor = self._nodes_on(mesh.rotor)

    def matrices(self, harmonic: int) -> StokesMatrices:
        """Assemble harmonic 0 or 1."""
        r = ufl.SpatialCoordinate(self._mesh)[0]
        m = fem.Constant(self._mesh, float(harmonic))
        u = velocity(ufl.TrialFunction(self._velocities), m)
        v = velocity(ufl.TestFunction(self._velocities), m)
        p = ufl.TrialFunction(self._pressures)
        q = ufl.TestFunction(self._pressures)
        around = np.pi * (2 - m) * r  # ∫ cos²(mθ) r dθ
        dx = ufl.dx(metadata={"quadrature_degree": 2 * DEGREE + 1})

        def integral(integrand: Any) -> Sparse:
            matrix = assemble(integrand * around * dx)
            matrix.eliminate_zeros()
            return matrix

        return StokesMatrices(
            viscous=integral(2 * ufl.inner(strain_rate(u, m, r), strain_rate(v, m, r))),
            mass=integral(ufl.inner(u, v)),
            divergence=integral(q * divergence(u, m, r)),
            volumes=integral(p * q).sum(axis=1),
        )

    def allowed_by_axis(self, harmonic: int) -> Array:
        """Which unknowns may differ from zero in a flow that is smooth on the axis: (nodes, 3)."""
        allowed = np.ones((len(self.nodes), 3), dtype=bool)
        vanishing = [SWIRL, AXIAL] if harmonic else [RADIAL, SWIRL]
        allowed[np.ix_(self._nodes_on(self._source.axis), vanishing)] = False
        return allowed

    def free_unknowns(self, harmonic: int) -> Array:
        """Which unknowns no boundary prescribes: (nodes, 3). A free surface bears no stress."""
        is_free = self.allowed_by_axis(harmonic)
        is_free[self.on_rotor] = False
        is_free[self._nodes_on(self._source.vessel)] = False
        # Far away, open water is at rest, except for what harmonic 0 pushes outwards.
        at_rest = [RADIAL, SWIRL, AXIAL] if harmonic else [SWIRL, AXIAL]
        is_free[np.ix_(self._nodes_on(self._source.far), at_rest)] = False
        return is_free

    def at_vertices(self) -> Sparse:
        """The matrix from values at the nodes to those at the mesh's own points."""
        node_of_point = np.empty(len(self._source.points), dtype=int)
        node_of_point[self._corners] = self._velocities.dofmap.list[:, :3]
        return sparse.eye_array(len(self.nodes), format="csr")[node_of_point]

    def interpolation(self, targets: Array) -> Sparse:
        """The matrix from values at the nodes to those at the (r, z) `targets`."""
        cells, reference_points = self._locate(targets)
        element = self._velocities.element.basix_element
        # The shape functions of each target's cell at the target, without derivatives.
        weights = element.tabulate(0, reference_points)[0, :, :, 0]
        columns = self._velocities.dofmap.list[cells].ravel()
        # Row i holds target i's weights, in the columns of its cell's nodes. The compressed
        # format takes all rows' entries in one list, and the place at which each row starts.
        row_starts = np.arange(0, weights.size + 1, weights.shape[1])
        shape = (len(targets), len(self.nodes))
        return sparse.csr_array((weights.ravel(), columns, row_starts), shape=shape)

    def _locate(self, targets: Array) -> tuple[Array, Array]:
        """The cell that holds each (r, z) of the `targets`, and its place in the reference triangle."""
        first, second, third = np.moveaxis(self._source.points[self._corners], 1, 0)
        to_reference = np.linalg.inv(np.stack([second - first, third - first], axis=2))
        in_each_cell = np.einsum("cij,tcj->tci", to_reference, targets[:, None] - first)
        # The least barycentric coordinate is negative outside a cell.
        least_coordinate = np.minimum(in_each_cell.min(axis=2), 1 - in_each_cell.sum(axis=2))
        cells = least_coordinate.argmax(axis=1)
        return cells, in_each_cell[np.arange(len(targets)), cells]

    def _nodes_on(self, edges: Array) -> Array:
        """The nodes on some edges, which are given as pairs of the mesh's points."""

        def keys(pairs: Array) -> Array:
            """One integer for each edge, whichever way round its ends are given."""
            return pairs.min(axis=1) * len(self._source.points) + pairs.max(axis=1)

        dofmap = self._velocities.dofmap
        found = []
        for side in range(3):  # each lies opposite the corner of the same number
            ends = np.delete(self._corners, side, axis=1)
            has_edge = np.isin(keys(ends), keys(edges))
            on_side = dofmap.dof_layout.entity_closure_dofs(1, side)
            found.append(dofmap.list[has_edge][:, on_side])
        return np.unique(np.concatenate(found))
