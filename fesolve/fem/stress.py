"""The stress at the nodes of a 3D mesh."""

from functools import cached_property

import numpy as np
from scipy import sparse

from fesolve.arrays import Array
from fesolve.meshing.element import NODES, gauss_points, shape_gradient
from fesolve.meshing.tetra import Tetrahedra
from fesolve.structure.stress import as_components, hooke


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
        """Of the shape functions by x, at each cell's Gauss points."""
        return shape_gradient(gauss_points()) @ np.linalg.inv(self.mesh.jacobians(gauss_points()))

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
        gradient = np.swapaxes(u[self.mesh.cells], 1, 2)[:, None] @ self._gradients
        return self.shear_moduli[:, None, None, None] * (gradient + np.swapaxes(gradient, 2, 3))

    def _at_nodes(self, at_gauss_points: Array) -> Array:
        """Values taken as linear through each cell's Gauss points, and averaged at each node."""
        cells = self.mesh.cells
        in_cells = (NODES @ np.linalg.inv(gauss_points())) @ at_gauss_points
        counts = np.repeat(self.shear_moduli > 0, 10).astype(float)
        gather = sparse.csr_array((counts, (cells.ravel(), np.arange(cells.size))))
        return (
            gather @ in_cells.reshape(cells.size, -1) / np.maximum(gather.sum(axis=1), 1)[:, None]
        )
