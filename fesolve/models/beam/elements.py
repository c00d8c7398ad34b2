"""Timoshenko elements made from their flexibility, so that cones and cracks may lie anywhere.

An element reaches from node a to node b. Let T(d) carry a section's motion rigidly by d along z,
and let F(z) be the flexibility of the element up to z, seen from b (see `flexibility.py`). Then

    P = F(b)⁻¹ (u_b − T(b − a) uₐ)            the six loads at b
    u(z) = T(z − b) [T(b − a) uₐ + F(z) P]     the six motions at z

These shapes are exact in statics, and they give the mass too.
"""

import functools
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fesolve.arrays import Array, Sparse
from fesolve.models.beam.flexibility import GAUSS_POINTS, GAUSS_WEIGHTS, Flexibility, Pieces
from fesolve.models.beam.motions import transposed
from fesolve.structure import transport

FIRST_NODE = slice(0, 6)  # among an element's twelve unknowns
SECOND_NODE = slice(6, 12)


@dataclass(frozen=True, eq=False)
class Slices:
    """The rotor as thin rigid slices, one at each Gauss point.

    Attributes:
        z: Where each is, in m.
        lengths: The length of rotor that each stands for, in m.
        slab: The slab that each is in.
        element: The element that each is in.
        inertias: The six inertias of each, in kg and kg m².
    """

    z: Array
    lengths: Array
    slab: Array
    element: Array
    inertias: Array


class Elements:
    """The elements between the nodes of `pieces`, with six unknowns at each node.

    Attributes:
        size: The number of unknowns.
        deformation: For each element, the 6 × 12 that gives u_b − T(b − a) uₐ.
        end_stiffness: For each element, F(b)⁻¹.
        end_loads: For each element, the 6 × 12 that gives P.
    """

    def __init__(self, pieces: Pieces) -> None:
        self.pieces = pieces
        self.nodes = pieces.nodes
        self.size = 6 * len(self.nodes)
        self._flexibility = Flexibility(pieces)
        self._across = transport(np.diff(self.nodes))
        identity = np.broadcast_to(np.eye(6), self._across.shape)
        self.deformation = np.concatenate([-self._across, identity], axis=2)
        self.end_stiffness = np.linalg.inv(self._flexibility.whole)
        self.end_loads = self.end_stiffness @ self.deformation

    def shapes(self, z: Array) -> tuple[Array, Array]:
        """The element at each z, and the motion there per unknown of that element: (z, 6, 12)."""
        piece = self.pieces.piece_at(z)
        element = self.pieces.element[piece]
        return element, self._shapes(z, element, self._flexibility.up_to(z, piece))

    def slice_shapes(self) -> Array:
        """The motion of each of the `slices` per unknown of its element: (slices, 6, 12)."""
        return self._shapes(self.slices.z, self.slices.element, self._up_to_slices)

    def _shapes(self, z: Array, element: Array, flexibility: Array) -> Array:
        """T(z − b) [T(b − a) uₐ + F(z) P] per unknown of the `element`, given F(z) as `flexibility`."""
        seen_at_end = flexibility @ self.end_loads[element]
        seen_at_end[:, :, FIRST_NODE] += self._across[element]
        return transport(z - self.nodes[element + 1]) @ seen_at_end

    @functools.cached_property
    def _up_to_slices(self) -> Array:
        """F(z) at the slices."""
        piece = np.repeat(np.arange(len(self.pieces.element)), len(GAUSS_POINTS))
        return self._flexibility.up_to(self.slices.z, piece)

    def jump_shapes(self, z: Array, jumps: Array) -> Array:
        """The motion at each z per jump imposed at each of `jumps`, while the nodes are held.

        A jump d at ζ carries what lies beyond it by T(z − ζ) d. The load P = −F(b)⁻¹ T(b − ζ) d
        brings the end of its element back.

        Returns:
            An array (z, 6, 6 × jumps).
        """
        piece = self.pieces.piece_at(z)
        element = self.pieces.element[piece]
        bent_back = self._flexibility.up_to(z, piece) @ self.end_stiffness[element]
        seen_at_end = np.zeros((len(z), 6, 6 * len(jumps)))
        for index, position in enumerate(jumps):
            inside = element == self.pieces.element_at(position)
            carried = (z[inside] > position)[:, None, None] * np.eye(6)
            motion = (carried - bent_back[inside]) @ self.pieces.to_end(position)
            seen_at_end[inside, :, 6 * index : 6 * index + 6] = motion
        return transport(z - self.nodes[element + 1]) @ seen_at_end

    def held_flexibility(self) -> Array:
        """The six motions of each slice, each under its own unit load there, with the nodes held.

        They are the diagonal of T(z − b) [F(z) − F(z) F(b)⁻¹ F(z)] T(z − b)ᵀ.
        """
        element = self.slices.element
        free = self._up_to_slices
        held = free - free @ self.end_stiffness[element] @ free
        back = transport(self.slices.z - self.nodes[element + 1])
        diagonals = ((back @ held) * back).sum(axis=2)
        return np.maximum(diagonals, 0)

    def rows(self, element: Array, blocks: Array) -> Sparse:
        """Six rows on all the unknowns, for each 6 × 12 block on the unknowns of its `element`."""
        columns = np.broadcast_to(6 * element[:, None, None] + np.arange(12), blocks.shape)
        row_starts = np.arange(0, blocks.size + 1, 12)
        shape = (6 * len(element), self.size)
        return sparse.csr_array((blocks.ravel(), columns.ravel(), row_starts), shape)

    def sections(self, z: Array) -> Sparse:
        """The rows that give the six motions of the section at each z."""
        if not len(z):
            return sparse.csr_array((0, self.size))
        return self.rows(*self.shapes(z))

    def gather(self, values: Array, element: Array) -> Array:
        """Sum the `values` by the `element` that each is in. No element may be without one."""
        order = np.argsort(element, kind="stable")
        first_of_each = np.searchsorted(element[order], np.arange(len(self.nodes) - 1))
        return np.add.reduceat(values[order], first_of_each)

    def assemble(self, blocks: Array) -> Sparse:
        """The block-tridiagonal matrix that sums each element's 12 × 12 block."""
        count = len(self.nodes)
        band = np.zeros((count, 3, 6, 6))  # left of, on and right of the diagonal
        band[1:, 0] = blocks[:, SECOND_NODE, FIRST_NODE]
        band[:-1, 1] += blocks[:, FIRST_NODE, FIRST_NODE]
        band[1:, 1] += blocks[:, SECOND_NODE, SECOND_NODE]
        band[:-1, 2] = blocks[:, FIRST_NODE, SECOND_NODE]

        # The first node has no block to its left, and the last has none to its right.
        stored = band.reshape(-1, 6, 6)[1:-1]
        columns = (np.arange(count)[:, None] + [-1, 0, 1]).ravel()[1:-1]
        row_starts = np.clip(3 * np.arange(count + 1) - 1, 0, len(stored))
        matrix = sparse.bsr_array((stored, columns, row_starts), (self.size, self.size)).tocsr()
        matrix.eliminate_zeros()
        return matrix

    def stiffness(self) -> Sparse:
        """K, from each element's strain energy ½ Pᵀ F(b) P."""
        return self.assemble(transposed(self.deformation) @ self.end_loads)

    def loss(self) -> Sparse:
        """D of K + iD, in which each part's strain energy counts times its own loss factor."""
        lossy = Flexibility(self.pieces, lossy=True).whole
        return self.assemble(transposed(self.end_loads) @ lossy @ self.end_loads)

    @functools.cached_property
    def slices(self) -> Slices:
        """The slices, in order along z, over which inertia is summed."""
        cuts = self.pieces.cuts
        z = (cuts[:-1, None] + np.outer(np.diff(cuts), GAUSS_POINTS)).ravel()
        lengths = np.outer(np.diff(cuts), GAUSS_WEIGHTS).ravel()
        slab = np.repeat(self.pieces.slab, len(GAUSS_POINTS))
        element = np.repeat(self.pieces.element, len(GAUSS_POINTS))
        inertias = self.pieces.slabs.inertias(z, slab) * lengths[:, None]
        return Slices(z, lengths, slab, element, inertias)
