"""Six-node triangles with curved edges on the (r, z) half-plane, for the stress in a fillet.

The fourier model's cells are straight. That serves a frequency, but the stress would be singular at
each corner of the polygon. `harmonic_forms.py` has the equations: unknown 3 n + k is U, V or W at
node n.
"""

from functools import cached_property

import numpy as np
from scipy import sparse

from fesolve.arrays import Array, Sparse
from fesolve.fem.fenics import basix
from fesolve.fem.harmonic_forms import ring_factor
from fesolve.geometry import Edge
from fesolve.meshing.meridian import MeridianMesh
from fesolve.structure.stress import hooke

# Basix's node 3 + k lies on the side opposite corner k.
SIDES = np.array([(1, 2), (0, 2), (0, 1)])
QUARTERS = np.array([(0, 5, 4), (5, 1, 3), (4, 3, 2), (3, 4, 5)])  # the straight cells for drawing
ON_AN_ARC = 1e-6  # of its radius
CUSP = 0.3  # of a cell's greatest det J
INSET = 1e-6  # the strain has terms in 1/r, so a node's is read just inside its cell


class CurvedPlane:
    """The elements on a mesh, with the edges along some arcs bent to follow them.

    Args:
        mesh: The straight triangles.
        arcs: Those of its outline.
        shear_moduli: In each triangle, in Pa.
        poisson_ratios: In each triangle.

    Attributes:
        nodes: The (r, z) of each, in m.
        cells: The six nodes of each triangle.
    """

    def __init__(
        self, mesh: MeridianMesh, arcs: list[Edge], shear_moduli: Array, poisson_ratios: Array
    ) -> None:
        sides = np.sort(mesh.triangles[:, SIDES].reshape(-1, 2))
        self._edges, edge_of_side, uses = np.unique(
            sides, axis=0, return_inverse=True, return_counts=True
        )
        self._is_outer = uses == 1
        self._first_middle = len(mesh.points)
        self.cells = np.hstack([mesh.triangles, self._first_middle + edge_of_side.reshape(-1, 3)])
        self.nodes = np.vstack([mesh.points, mesh.points[self._edges].mean(axis=1)])
        for arc in arcs:
            middles = self._outer_edges(self.on_arc(arc))[:, 2]
            offsets = self.nodes[middles] - arc.centre
            lengths = np.linalg.norm(offsets, axis=1, keepdims=True)
            self.nodes[middles] = arc.centre + arc.arc * offsets / lengths
        self._shear_moduli = shear_moduli
        self._poisson_ratios = poisson_ratios
        self._element = basix.create_element(basix.ElementFamily.P, basix.CellType.triangle, 2)
        self._gauss_points, self._weights = basix.make_quadrature(basix.CellType.triangle, 4)

    def on_arc(self, arc: Edge) -> Array:
        """Whether each node lies on an arc."""
        tolerance = ON_AN_ARC * arc.arc + 2e-9  # places along the shaft are rounded to 1 nm
        r, z = self.nodes.T
        is_on_circle = np.abs(np.hypot(r - arc.centre[0], z - arc.centre[1]) - arc.arc) < tolerance
        is_between = (arc.start[1] - tolerance < z) & (z < arc.end[1] + tolerance)
        return is_on_circle & is_between & (r < arc.centre[0] + tolerance)

    def _outer_edges(self, is_chosen: Array) -> Array:
        """The two ends and the middle node of each edge of the outline whose ends are chosen."""
        found = np.flatnonzero(self._is_outer & is_chosen[self._edges].all(axis=1))
        return np.column_stack([self._edges[found], self._first_middle + found])

    def _mapped(self, at: Array) -> tuple[Array, Array, Array, Array]:
        """The shape functions `at` reference points, and in each cell their slopes, r and det J."""
        table = self._element.tabulate(1, at)[..., 0]
        values, by_reference = table[0], np.moveaxis(table[1:], 0, -1)
        corners = self.nodes[self.cells]
        jacobians = np.einsum("cnx,qnd->cqxd", corners, by_reference)
        slopes = by_reference @ np.linalg.inv(jacobians)
        return values, slopes, corners[..., 0] @ values.T, np.abs(np.linalg.det(jacobians))

    def _strains(self, harmonic: int, at: Array) -> Array:
        """ε in (r, θ, z) per unknown of each cell: (cells, points, 18, 3, 3)."""
        values, slopes, r, _ = self._mapped(at)
        m = harmonic
        by_theta = np.array([[-m, 1, 0], [-1, m, 0], [0, 0, -m]])  # rows for U, V and W
        gradients = np.zeros((*slopes.shape[:3], 3, 3, 3))
        gradients[..., 0] = slopes[..., 0, None, None] * np.eye(3)
        gradients[..., 1] = (values / r[..., None])[..., None, None] * by_theta
        gradients[..., 2] = slopes[..., 1, None, None] * np.eye(3)
        strains = (gradients + np.swapaxes(gradients, -1, -2)) / 2
        return strains.reshape(*slopes.shape[:2], -1, 3, 3)

    def _stresses(self, strains: Array) -> Array:
        shear_part = 2 * self._shear_moduli[:, None, None, None, None] * strains
        return hooke(shear_part, self._poisson_ratios[:, None, None])

    @cached_property
    def _unknowns(self) -> Array:
        return (3 * self.cells[:, :, None] + np.arange(3)).reshape(len(self.cells), -1)

    def stiffness(self, harmonic: int) -> Sparse:
        """K = ∫ σ(u) : ε(v) dV."""
        _, _, r, determinants = self._mapped(self._gauss_points)
        volumes = ring_factor(harmonic) * r * determinants * self._weights
        strains = self._strains(harmonic, self._gauss_points)
        weighted = self._stresses(strains) * volumes[..., None, None, None]
        blocks = np.einsum("cqaij,cqbij->cab", weighted, strains, optimize=True)
        rows, columns = np.broadcast_arrays(self._unknowns[:, :, None], self._unknowns[:, None])
        return sparse.coo_array((blocks.ravel(), (rows.ravel(), columns.ravel()))).tocsr()

    def centrifugal_forces(self, densities: Array) -> Array:
        """∫ ρ r N dV at each node: its radial force in harmonic 0 per (rad/s)² of spin."""
        values, _, r, determinants = self._mapped(self._gauss_points)
        forces = (2 * np.pi * densities[:, None] * r**2 * determinants * self._weights) @ values
        return np.bincount(self.cells.ravel(), forces.ravel())

    def face_forces(self, z: float, power: int) -> Array:
        """∫ N rᵖ r dr at each node, over the flat face at z in m, for a `power` p of 0 or 1."""
        edges = self._outer_edges(np.abs(self.nodes[:, 1] - z) < 1e-9)
        r = self.nodes[edges, 0]
        lengths = np.abs(r[:, 1] - r[:, 0])
        # The mass matrix of a quadratic edge is exact, since rᵖ⁺¹ is quadratic at most.
        mass = np.array([[4, -1, 2], [-1, 4, 2], [2, 2, 16]]) / 30
        forces = lengths[:, None] * r ** (power + 1) @ mass
        return np.bincount(edges.ravel(), forces.ravel(), len(self.nodes))

    def stress(self, harmonic: int, motions: Array) -> Array:
        """σ in (r, θ, z) for each column of `motions`, averaged at each node: (nodes, columns, 3, 3)."""
        inset = (1 - INSET) * self._element.points + INSET / 3
        own = motions[self._unknowns]
        strains = np.einsum("cqaij,cak->cqkij", self._strains(harmonic, inset), own, optimize=True)
        in_cells = self._stresses(strains).reshape(self.cells.size, -1, 3, 3)
        # Where an arc is tangent to a face, one cell ends in a cusp and has no strain there.
        determinants = self._mapped(inset)[3]
        is_sound = determinants > CUSP * determinants.max(axis=1, keepdims=True)
        weights = np.where(is_sound, 1.0, 1e-30).ravel()
        sums = np.zeros((len(self.nodes), *in_cells.shape[1:]))
        np.add.at(sums, self.cells.ravel(), weights[:, None, None, None] * in_cells)
        return sums / np.bincount(self.cells.ravel(), weights)[:, None, None, None]
