"""The error of a solution on ten-node tetrahedra, from the jumps of its strain between cells.

The true strain is continuous within a material. So the mean ε* of the cells' strains at each corner
is nearer to it than a cell's own ε, and the energy of their difference estimates that of the error
(Zienkiewicz & Zhu 1987):

    e = ∫ λ (tr Δ)² + 2μ Δ : Δ dV,    Δ = ε − ε*

It is twice a strain energy, as uᵀ K u is.
"""

import numpy as np
from scipy import sparse

from fesolve.arrays import Array, Sparse
from fesolve.fem.forms import lame
from fesolve.fem.stress import shape_gradients_by_x
from fesolve.meshing.element import gauss_points
from fesolve.meshing.tetra import Tetrahedra
from fesolve.structure.stress import symmetric_part

CORNERS = 4


class StrainJumps:
    """Measures that energy on one mesh.

    Args:
        mesh: The cells.
        E: Young's modulus of each, in Pa.
        nu: Poisson's ratio of each.
    """

    def __init__(self, mesh: Tetrahedra, E: Array, nu: Array) -> None:
        self._cells = mesh.cells
        self._volumes = mesh.volumes()
        self._lam, self._mu = lame(E, nu)
        # The strain is linear in a cell, so its values at the Gauss points fix those at the corners.
        to_corners = np.linalg.inv(gauss_points())
        at_gauss_points = shape_gradients_by_x(mesh)
        at_corners = to_corners @ at_gauss_points.reshape(len(E), CORNERS, -1)
        self._gradients = at_corners.reshape(at_gauss_points.shape)
        self._place, self._to_means = _means_at_corners(mesh.cells[:, :CORNERS], E)

    def energy(self, u: Array) -> float:
        """E in J for the displacements `u` (nodes, 3) in m."""
        gradient = (self._gradients @ u[self._cells]).reshape(-1, 3, 3)
        strain = symmetric_part(gradient)
        jumps = strain - (self._to_means @ strain)[self._place]
        jumps = jumps.reshape(len(self._cells), CORNERS, -1)
        # For a linear f with the values fᵢ at the corners, ∫ f² dV = V (Σ fᵢ² + (Σ fᵢ)²) / 20.
        of_each = self._energy_density(jumps).sum(axis=1)
        of_their_sum = self._energy_density(jumps.sum(axis=1, keepdims=True))[:, 0]
        return float(self._volumes @ (of_each + of_their_sum) / 20)

    def _energy_density(self, strain: Array) -> Array:
        """λ (tr ε)² + 2μ ε : ε for strains (cells, points, 6)."""
        dilatation = strain @ np.array([1, 1, 1, 0, 0, 0])
        contraction = strain**2 @ np.array([1, 1, 1, 2, 2, 2])  # each shear stands twice in ε
        return self._lam[:, None] * dilatation**2 + 2 * self._mu[:, None] * contraction


def _means_at_corners(corners: Array, moduli: Array) -> tuple[Array, Sparse]:
    """How to average values that each cell has at each corner, within each material apart.

    Returns:
        The place that each of those values belongs to, and the matrix that gives each place's mean.
    """
    _, material = np.unique(moduli, return_inverse=True)
    node_and_material = corners * (material.max() + 1) + material[:, None]
    _, place, counts = np.unique(node_and_material.ravel(), return_inverse=True, return_counts=True)
    return place, sparse.csr_array((1 / counts[place], (place, np.arange(len(place)))))
