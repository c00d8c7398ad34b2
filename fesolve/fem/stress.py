"""The stress at the nodes of a 3D mesh."""

from functools import cached_property

import numpy as np
from scipy import sparse

from fesolve.arrays import Array, Sparse
from fesolve.meshing.element import NODES, gauss_points, shape_gradient
from fesolve.meshing.tetra import Tetrahedra
from fesolve.structure.stress import NORMAL, symmetric_part

GAUSS_POINTS = 4  # in a cell


def shape_gradients_by_x(mesh: Tetrahedra) -> Array:
    """∂N/∂x of the ten shape functions at each cell's four Gauss points: (cells, 4 × 3, 10)."""
    inverses = np.linalg.inv(mesh.jacobians(gauss_points()))
    by_x = np.swapaxes(shape_gradient(gauss_points()) @ inverses, 2, 3)
    return np.ascontiguousarray(by_x).reshape(len(by_x), -1, len(NODES))


class NodalStress:
    """The stress at the nodes of ten-node tetrahedra.

    Args:
        mesh: The cells.
        shear_moduli: That of each cell in Pa. A cell with none is left out of the means.
    """

    def __init__(self, mesh: Tetrahedra, shear_moduli: Array) -> None:
        self.mesh = mesh
        self.shear_moduli = shear_moduli

    @cached_property
    def _gradients(self) -> Array:
        return shape_gradients_by_x(self.mesh)

    @cached_property
    def _to_nodes(self) -> Sparse:
        """The matrix from values at all Gauss points to values at the nodes.

        A value is taken as linear through each cell's four points, and averaged at each node.
        """
        cells = self.mesh.cells
        in_a_cell = NODES @ np.linalg.inv(gauss_points())
        is_counted = self.shear_moduli > 0
        cells_at_node = np.bincount(cells[is_counted].ravel(), minlength=len(self.mesh.points))
        shares = is_counted[:, None] / np.maximum(cells_at_node, 1)[cells]
        count = GAUSS_POINTS * len(cells)
        weights = shares[:, :, None] * in_a_cell
        nodes = np.broadcast_to(cells[:, :, None], weights.shape)
        points = np.broadcast_to(np.arange(count).reshape(-1, 1, GAUSS_POINTS), weights.shape)
        entries = (weights.ravel(), (nodes.ravel(), points.ravel()))
        return sparse.csr_array(entries, shape=(len(cells_at_node), count))

    def stress(self, u: Array, poisson_ratios: Array) -> Array:
        """σ = 2μ ε + ν/(1 − 2ν) tr(2μ ε) I in Pa, as six components at each node.

        Args:
            u: The displacements in m, real or complex: (nodes, 3).
            poisson_ratios: That of each cell.
        """
        if np.iscomplexobj(u):  # two real products are far quicker than one of real and complex
            return self.stress(u.real, poisson_ratios) + 1j * self.stress(u.imag, poisson_ratios)
        stress = 2 * np.repeat(self.shear_moduli, GAUSS_POINTS)[:, None] * self._strain(u)
        per_trace = np.repeat(poisson_ratios / (1 - 2 * poisson_ratios), GAUSS_POINTS)
        stress[:, NORMAL] += (per_trace * stress[:, NORMAL].sum(axis=1))[:, None]
        return self._to_nodes @ stress

    def _strain(self, u: Array) -> Array:
        """The six components of ε at each Gauss point of each cell in turn."""
        return symmetric_part((self._gradients @ u[self.mesh.cells]).reshape(-1, 3, 3))
