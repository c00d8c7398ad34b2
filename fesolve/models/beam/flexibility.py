"""The flexibility of each beam element, as a cantilever that is held at its first node.

An element reaches from a to b. Let T(d) carry a section's motion rigidly by d along z. Under six
loads P at b, the part of the element before z moves the end b by F(z) P, where by virtual work

    F(z) = ∫ₐᶻ T(b − ζ) f T(b − ζ)ᵀ dζ + Σ T(b − ζ) c T(b − ζ)ᵀ

Here f is the sections' flexibility per length, and c is the compliance of each hinge before z.
"""

from dataclasses import dataclass

import numpy as np

from fesolve.arrays import Array
from fesolve.models.beam.motions import ABOUT_X, PLANES, diagonal, transposed
from fesolve.models.beam.slabs import Slabs
from fesolve.structure import transport

_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(4)
GAUSS_POINTS = (_POINTS + 1) / 2  # between 0 and 1
GAUSS_WEIGHTS = _WEIGHTS / 2


@dataclass(frozen=True, eq=False)
class Hinges:
    """Sections that give way by themselves. A hinge follows whatever else stands at its z.

    Attributes:
        positions: The z of each, in m.
        compliances: The 6 × 6 of each, from its section's loads to the jump in motion, in SI.
    """

    positions: Array
    compliances: Array

    def __add__(self, other: "Hinges") -> "Hinges":
        return Hinges(
            np.concatenate([self.positions, other.positions]),
            np.concatenate([self.compliances, other.compliances]),
        )


NO_HINGES = Hinges(np.empty(0), np.empty((0, 6, 6)))


class Pieces:
    """The elements, cut at each face and hinge, so that the section is smooth within a piece.

    Attributes:
        cuts: z of the pieces' ends.
        element: The element that each piece is in.
        slab: The slab that each piece is in.
    """

    def __init__(self, slabs: Slabs, nodes: Array, hinges: Hinges) -> None:
        self.slabs = slabs
        self.nodes = nodes
        self.hinges = hinges
        self.cuts = np.unique(np.concatenate([nodes, slabs.edges, hinges.positions]))
        self.element = self.element_at(self.cuts[:-1])
        self.slab = slabs.slab(self.cuts[:-1])

    def element_at(self, z: Array) -> Array:
        """The element at each z. At a node it is the one that begins there."""
        return np.searchsorted(self.nodes[1:-1], z, side="right")

    def piece_at(self, z: Array) -> Array:
        """The piece at each z. At a cut it is the one that ends there, before any hinge."""
        return np.searchsorted(self.cuts[1:-1], z, side="left")

    def to_end(self, z: Array) -> Array:
        """T(b − z), which carries a motion from each z to the end of its element."""
        return transport(self.nodes[self.element_at(z) + 1] - z)


class Flexibility:
    """F(z) of each element. If `lossy`, every part of it is multiplied by its loss factor.

    Attributes:
        whole: F(b), a 6 × 6 for each element.
    """

    def __init__(self, pieces: Pieces, lossy: bool = False) -> None:
        self.pieces = pieces
        self.lossy = lossy
        numbers = np.arange(len(pieces.element))
        along = self._integral(numbers, pieces.cuts[1:])

        # F just inside the start of each piece: its hinges, and the element's earlier pieces.
        self._before = self._hinges()
        rank = numbers - np.searchsorted(pieces.element, pieces.element)
        for place in range(1, rank.max() + 1):
            later = numbers[rank == place]
            self._before[later] += self._before[later - 1] + along[later - 1]

        elements = np.arange(len(pieces.nodes) - 1)
        last = np.searchsorted(pieces.element, elements, side="right") - 1
        self.whole = self._before[last] + along[last]

    def up_to(self, z: Array, piece: Array) -> Array:
        """F at each z, which lies in the given `piece` or beyond an end of the rotor."""
        on_rotor = np.clip(z, 0, self.pieces.nodes[-1])
        return self._before[piece] + self._integral(piece, on_rotor)

    def _hinges(self) -> Array:
        """What the hinges at the start of each piece add to F."""
        pieces = self.pieces
        z = pieces.hinges.positions
        compliances = pieces.hinges.compliances
        if self.lossy:  # a hinge has the loss factor of its section in bending
            slab = pieces.slabs.slab(z)
            factors = pieces.slabs.rigidities(z, slab, True) / pieces.slabs.rigidities(z, slab)
            compliances = compliances * factors[:, ABOUT_X, None, None]
        arms = pieces.to_end(z)
        added = np.zeros((len(pieces.element), 6, 6))
        np.add.at(added, np.searchsorted(pieces.cuts, z), arms @ compliances @ transposed(arms))
        return added

    def _integral(self, piece: Array, stop: Array) -> Array:
        """∫ T f Tᵀ dζ from the start of each `piece` to `stop`, for the diagonal f of a section."""
        pieces = self.pieces
        start = pieces.cuts[piece]
        z = start[:, None] + np.outer(stop - start, GAUSS_POINTS)
        weights = np.outer(stop - start, GAUSS_WEIGHTS)
        per_length = pieces.slabs.flexibilities(z, pieces.slab[piece, None], self.lossy)
        weighted = per_length * weights[..., None]
        arm = (pieces.nodes[pieces.element[piece] + 1, None] - z)[..., None]
        first_moment = (weighted * arm).sum(axis=1)
        second_moment = (weighted * arm**2).sum(axis=1)

        integral = diagonal(weighted.sum(axis=1))
        for shift, tilt, sign in PLANES:
            integral[:, shift, shift] += second_moment[:, tilt]
            integral[:, shift, tilt] = sign * first_moment[:, tilt]
            integral[:, tilt, shift] = sign * first_moment[:, tilt]
        return integral
