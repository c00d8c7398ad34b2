"""Beam elements made from their flexibility, so that cones, steps and cracks may lie anywhere.

An element from a to b is a cantilever under the six end loads P. With T(d) carrying a section's
motion along z, f the section's flexibility per length and c that of each hinge,

    F(z) = ∫ₐᶻ T(b − ζ) f T(b − ζ)ᵀ dζ + Σ T(b − ζ) c T(b − ζ)ᵀ
    u(z) = T(z − b) [T(b − a) uₐ + F(z) P]        P = F(b)⁻¹ (u_b − T(b − a) uₐ)

These shapes are exact in statics, and they give the mass too.
"""

import numpy as np
from scipy import sparse

from fesolve.arrays import Array, Sparse
from fesolve.models.beam.profile import Profile
from fesolve.structure import transport

_POINTS, _WEIGHTS = (np.polynomial.legendre.leggauss(4) + np.array([[1], [0]])) / 2


def transposed(blocks: Array) -> Array:
    return np.swapaxes(blocks, -1, -2)


class Elements:
    """Between `nodes`, with `hinges` as z and 6 × 6 compliances. A hinge follows what stands at its z."""

    def __init__(self, profile: Profile, nodes: Array, hinges: tuple[Array, Array]) -> None:
        self.profile, self.nodes, self.hinges = profile, nodes, hinges
        self.size = 6 * len(nodes)
        self._no_rows = sparse.csr_array((0, self.size))
        # Pieces, within each of which the section is smooth.
        self._cuts = np.unique(np.concatenate([nodes, profile.edges, hinges[0]]))
        self._element, self._slab = self.element(self._cuts[:-1]), profile.slab(self._cuts[:-1])
        self._before, whole = self._accumulate(lossy=False)
        lengths = np.diff(nodes)
        self.stretch = np.concatenate([-transport(lengths), transport(0 * lengths)], axis=2)
        self.end_stiffness = np.linalg.inv(whole)
        self.end_loads = self.end_stiffness @ self.stretch

    def element(self, z: Array) -> Array:
        return np.searchsorted(self.nodes[1:-1], z, side="right")

    def to_end(self, z: Array) -> Array:
        """T(b − z)."""
        return transport(self.nodes[self.element(z) + 1] - z)

    def _integral(self, piece: Array, upto: Array, lossy: bool = False) -> Array:
        """The part of F from the start of each `piece`."""
        start = self._cuts[piece]
        z = start[:, None] + np.outer(upto - start, _POINTS)
        f = (
            self.profile.flexibilities(z, self._slab[piece, None], lossy)
            * np.outer(upto - start, _WEIGHTS)[..., None]
        )
        arm = (self.nodes[self._element[piece] + 1, None] - z)[..., None]
        F = f.sum(axis=1)[:, :, None] * np.eye(6)
        first, second = (f * arm).sum(axis=1), (f * arm**2).sum(axis=1)
        for shift, tilt, sign in ((0, 4, 1), (1, 3, -1)):
            F[:, shift, shift] += second[:, tilt]
            F[:, shift, tilt] = F[:, tilt, shift] = sign * first[:, tilt]
        return F

    def _accumulate(self, lossy: bool) -> tuple[Array, Array]:
        """F just inside the start of each piece, and at the end of each element."""
        pieces, (z, compliances) = np.arange(len(self._element)), self.hinges
        along, at_start = (
            self._integral(pieces, self._cuts[1:], lossy),
            np.zeros((len(pieces), 6, 6)),
        )
        if lossy:
            slab = self.profile.slab(z)
            eta = self.profile.rigidities(z, slab, lossy) / self.profile.rigidities(z, slab)
            compliances = compliances * eta[:, 3, None, None]
        arms = self.to_end(z)
        np.add.at(at_start, np.searchsorted(self._cuts, z), arms @ compliances @ transposed(arms))
        before, first = at_start, np.searchsorted(self._element, self._element)
        for rank in range(1, (pieces - first).max() + 1):
            later = pieces[pieces - first == rank]
            before[later] += before[later - 1] + along[later - 1]
        last = np.searchsorted(self._element, np.arange(len(self.nodes) - 1), side="right") - 1
        return before, before[last] + along[last]

    def shapes(self, z: Array, jumps: Array | None = None) -> tuple[Array, Array]:
        """The element at each z, and the motion there per unknown of that element: (z, 6, 12).

        With `jumps`, their z, it is the motion per imposed jump instead: (z, 6, 6 × jumps).
        """
        piece = np.searchsorted(self._cuts[1:-1], z, side="left")
        element = self._element[piece]
        F = self._before[piece] + self._integral(piece, np.clip(z, 0, self.nodes[-1]))
        if jumps is None:
            motion = F @ self.end_loads[element]
            motion[:, :, :6] -= self.stretch[element, :, :6]
        else:
            bent = F @ self.end_stiffness[element]
            columns = [
                (element == self.element(at))[:, None, None]
                * ((z > at)[:, None, None] * np.eye(6) - bent)
                @ self.to_end(at)
                for at in jumps
            ]
            motion = np.concatenate([F[:, :, :0], *columns], axis=2)
        return element, transport(z - self.nodes[element + 1]) @ motion

    def rows(self, element: Array, blocks: Array) -> Sparse:
        """Six rows on all the unknowns for each (6, 12) block on one element's."""
        columns = np.broadcast_to(6 * element[:, None, None] + np.arange(12), blocks.shape)
        starts = np.arange(0, blocks.size + 1, 12)
        return sparse.csr_array(
            (blocks.ravel(), columns.ravel(), starts), (6 * len(element), self.size)
        )

    def sections(self, z: Array) -> Sparse:
        return self.rows(*self.shapes(z)) if len(z) else self._no_rows

    def gather(self, values: Array, element: Array) -> Array:
        """The sum of the `values` in each element, all of which have some."""
        order = np.argsort(element, kind="stable")
        return np.add.reduceat(
            values[order], np.searchsorted(element[order], np.arange(len(self.nodes) - 1))
        )

    def assemble(self, blocks: Array) -> Sparse:
        """The matrix of each element's 12 × 12 block."""
        band = np.zeros((len(self.nodes), 3, 6, 6))  # left of, on and right of the diagonal
        band[1:, 0], band[:-1, 2] = blocks[:, 6:, :6], blocks[:, :6, 6:]
        band[:-1, 1] += blocks[:, :6, :6]
        band[1:, 1] += blocks[:, 6:, 6:]
        n = np.arange(len(self.nodes))
        columns, starts = (
            (n[:, None] + [-1, 0, 1]).ravel()[1:-1],
            np.append(np.maximum(3 * n - 1, 0), 3 * len(n) - 2),
        )
        matrix = sparse.bsr_array(
            (band.reshape(-1, 6, 6)[1:-1], columns, starts), (self.size,) * 2
        ).tocsr()
        matrix.eliminate_zeros()
        return matrix

    def stiffness(self) -> Sparse:
        return self.assemble(transposed(self.stretch) @ self.end_loads)

    def loss(self) -> Sparse:
        """For loss factors that differ along the rotor."""
        return self.assemble(
            transposed(self.end_loads) @ self._accumulate(lossy=True)[1] @ self.end_loads
        )

    def slices(self) -> tuple[Array, Array]:
        """z of the Gauss points, and the six inertias of the slice that each stands for."""
        lengths = np.diff(self._cuts)
        z = self._cuts[:-1, None] + np.outer(lengths, _POINTS)
        inertias = (
            self.profile.inertias(z, self._slab[:, None]) * np.outer(lengths, _WEIGHTS)[..., None]
        )
        return z.ravel(), inertias.reshape(-1, 6)
