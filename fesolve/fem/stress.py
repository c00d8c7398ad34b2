"""The stress at the nodes of a 3D mesh."""

from functools import cached_property

import numpy as np
from scipy import sparse

from fesolve.arrays import Array, Sparse
from fesolve.meshing.element import NODES, gauss_points, shape_gradient
from fesolve.meshing.tetra import Tetrahedra
from fesolve.structure.stress import as_components, hooke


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
        weights = shares[:, :, None] * in_a_cell
        nodes = np.broadcast_to(cells[:, :, None], weights.shape)
        points = np.broadcast_to(np.arange(4 * len(cells)).reshape(-1, 1, 4), weights.shape)
        entries = (weights.ravel(), (nodes.ravel(), points.ravel()))
        return sparse.csr_array(entries, shape=(len(cells_at_node), 4 * len(cells)))

    def deviator(self, u: Array) -> Array:
        """√(3/2) s for the displacements u (nodes, 3), with s = 2μ dev ε: an array (nodes, 9).

        The norm of each row is the von Mises stress.
        """
        stress = self._shear_part(u).reshape(-1, 4, 9)
        normal = stress[..., ::4]
        normal -= normal.mean(axis=2, keepdims=True)
        return np.sqrt(3 / 2) * self._at_nodes(stress)

    def stress(self, u: Array, poisson_ratios: Array) -> Array:
        """The six components in Pa at each node, for the `poisson_ratios` of the cells."""
        return self._at_nodes(as_components(hooke(self._shear_part(u), poisson_ratios[:, None])))

    def _shear_part(self, u: Array) -> Array:
        """2μ ε at each cell's Gauss points: (cells, 4, 3, 3)."""
        gradient = (self._gradients @ u[self.mesh.cells]).reshape(-1, 4, 3, 3)
        return self.shear_moduli[:, None, None, None] * (gradient + np.swapaxes(gradient, 2, 3))

    def _at_nodes(self, at_gauss_points: Array) -> Array:
        """From values (cells, 4, components) to values (nodes, components)."""
        return self._to_nodes @ at_gauss_points.reshape(-1, at_gauss_points.shape[-1])
