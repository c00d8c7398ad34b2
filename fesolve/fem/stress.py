"""The stress at the nodes of a 3D mesh."""

from functools import cached_property

import numpy as np
from scipy import sparse

from fesolve.arrays import Array
from fesolve.meshing.element import NODES, gauss_points, shape_gradient
from fesolve.meshing.tetra import Tetrahedra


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

        The norm of each row is the von Mises stress. It is taken as linear through each cell's
        Gauss points, and then averaged over the cells at a node.
        """
        cells = self.mesh.cells
        gradient = np.swapaxes(u[cells], 1, 2)[:, None] @ self._gradients
        strain = (gradient + np.swapaxes(gradient, 2, 3)).reshape(-1, 4, 9) / 2
        normal_strains = strain[..., ::4]
        normal_strains -= normal_strains.mean(axis=2, keepdims=True)
        stress = np.sqrt(3 / 2) * 2 * self.shear_moduli[:, None, None] * strain
        at_nodes = (NODES @ np.linalg.inv(gauss_points())) @ stress
        counts = np.repeat(self.shear_moduli > 0, 10).astype(float)
        gather = sparse.csr_array((counts, (cells.ravel(), np.arange(cells.size))))
        return gather @ at_nodes.reshape(-1, 9) / np.maximum(gather.sum(axis=1), 1)[:, None]
