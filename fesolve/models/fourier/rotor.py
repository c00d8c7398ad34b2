"""The intact rotor in harmonics: its matrices, with its rigid discs."""

from functools import cached_property

import numpy as np
from scipy import sparse

from fesolve.arrays import Array, Sparse
from fesolve.models.fourier.body import Body
from fesolve.models.fourier.sections import HarmonicSections
from fesolve.models.fourier.space import HarmonicSpace
from fesolve.structure import transport


class HarmonicRotor:
    """The elastic `body` in harmonics, which its cracks do not change.

    Args:
        body: The mesh and its materials.
        is_active: For each harmonic from 0, whether it is solved for in each cell.

    Attributes:
        case: The rotor.
        space: Its unknowns.
        sections: The rows for the mean motions of the sections at some z.
        clamps: The unknowns that each clamp holds, by its z.
    """

    def __init__(self, body: Body, is_active: Array) -> None:
        self.body = body
        self.case = body.case
        self.space = HarmonicSpace(body.plane, is_active)
        self.sections = HarmonicSections(self.case, self.space)
        self.clamps = {z: self._unknowns_of(body.clamped_nodes(z)) for z in body.clamps}

    def _unknowns_of(self, is_chosen: Array) -> Array:
        """All the unknowns of the nodes that are chosen."""
        return np.flatnonzero(is_chosen[self.space.node_of_unknown])

    def _weighted_stiffness(self, weights: Array | float) -> Sparse:
        """K, with each cell's share multiplied by its weight."""
        is_active = self.space.is_active
        return self.space.matrix(lambda m: self.body.stiffness(m, weights * is_active[m]))

    @cached_property
    def stiffness(self) -> Sparse:
        """K."""
        return self._weighted_stiffness(1.0)

    @cached_property
    def mass(self) -> Sparse:
        """M, without the rigid discs."""
        return self.space.matrix(self.body.mass)

    @cached_property
    def loss(self) -> Sparse:
        """K, weighted by each material's loss factor."""
        factors = self.body.loss_factors
        if not factors.any():
            return sparse.csr_array(self.stiffness.shape)
        if np.ptp(factors) == 0:
            return factors[0] * self.stiffness
        return self._weighted_stiffness(factors)

    @cached_property
    def rigid_motions(self) -> Array:
        """The unknowns of the six rigid motions about the origin, in columns."""
        return self.space.rigid_motions()

    def rigid_motions_about(self, z: float) -> Array:
        """The same about the point of the axis at z in m."""
        return self.rigid_motions @ transport(np.array(-z))

    def stiffness_between(self, z0: float, z1: float) -> tuple[Array, Sparse]:
        """The unknowns of the cells between two planes of the mesh, and those cells' K on them."""
        is_inside = self.body.cells_between(z0, z1)
        has_node = np.zeros(len(self.body.plane.nodes), dtype=bool)
        has_node[self.body.plane.cell_nodes[is_inside]] = True
        unknowns = self._unknowns_of(has_node)
        stiffness = self._weighted_stiffness(is_inside)
        return unknowns, stiffness[unknowns][:, unknowns]
