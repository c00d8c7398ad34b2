"""The flexibility of each beam element, as a cantilever that is held at its first node.

An element reaches from a to b. Let T(d) carry a section's motion rigidly by d along z. Under six
loads P at b, the part of the element before z moves the end b by F(z) P, where by virtual work

    F(z) = ∫ₐᶻ T(b − ζ) f T(b − ζ)ᵀ dζ + Σ T(b − ζ) c T(b − ζ)ᵀ

Here f is the sections' flexibility per length, and c is the compliance of each hinge before z.
On a plain length of rotor f is that of plane sections, and within a joint it comes from 3D.
"""

import numpy as np

from fesolve.arrays import Array
from fesolve.models.beam.compliances import Hinges, Stretches
from fesolve.models.beam.motions import PLANES, diagonal, transposed
from fesolve.models.beam.slabs import Slabs
from fesolve.structure import transport

_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(4)
GAUSS_POINTS = (_POINTS + 1) / 2  # between 0 and 1
GAUSS_WEIGHTS = _WEIGHTS / 2
TRANSPORT_RATE = transport(np.array(1.0)) - np.eye(6)  # the derivative of T(d), which is constant


class Pieces:
    """The elements, cut at each face, hinge and stretch, so that f is smooth within a piece.

    Attributes:
        cuts: z of the pieces' ends.
        element: The element that each piece is in.
        slab: The slab that each piece is in.
        stretch: The stretch of a joint that each piece is in, or −1 if it is plain.
    """

    def __init__(self, slabs: Slabs, nodes: Array, hinges: Hinges, stretches: Stretches) -> None:
        self.slabs = slabs
        self.nodes = nodes
        self.hinges = hinges
        self.stretches = stretches
        ends = [nodes, slabs.edges, hinges.positions, stretches.starts, stretches.stops]
        self.cuts = np.unique(np.concatenate(ends))
        self.element = self.element_at(self.cuts[:-1])
        self.slab = slabs.slab(self.cuts[:-1])
        self.stretch = stretches.at(self.cuts[:-1])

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
        of_pieces = self._integral(numbers, pieces.cuts[1:])

        # F just inside the start of each piece: its hinges, and the element's earlier pieces.
        # The sum runs over the second pieces of all elements at once, then the third, and so on.
        self._before = self._hinges()
        place_in_element = numbers - np.searchsorted(pieces.element, pieces.element)
        for place in range(1, place_in_element.max() + 1):
            later = numbers[place_in_element == place]
            self._before[later] += self._before[later - 1] + of_pieces[later - 1]

        elements = np.arange(len(pieces.nodes) - 1)
        last_piece = np.searchsorted(pieces.element, elements, side="right") - 1
        self.whole = self._before[last_piece] + of_pieces[last_piece]

    def up_to(self, z: Array, piece: Array) -> Array:
        """F at each z, which lies in the given `piece` or beyond an end of the rotor."""
        on_rotor = np.clip(z, 0, self.pieces.nodes[-1])
        return self._before[piece] + self._integral(piece, on_rotor)

    def _hinges(self) -> Array:
        """What the hinges at the start of each piece add to F."""
        pieces = self.pieces
        z = pieces.hinges.positions
        compliances = pieces.hinges.lossy if self.lossy else pieces.hinges.compliances
        arms = pieces.to_end(z)
        added = np.zeros((len(pieces.element), 6, 6))
        np.add.at(added, np.searchsorted(pieces.cuts, z), arms @ compliances @ transposed(arms))
        return added

    def _integral(self, piece: Array, stop: Array) -> Array:
        """∫ T f Tᵀ dζ from the start of each `piece` to `stop`."""
        is_plain = self.pieces.stretch[piece] < 0
        integral = np.empty((len(piece), 6, 6))
        integral[is_plain] = self._of_plane_sections(piece[is_plain], stop[is_plain])
        if not is_plain.all():
            integral[~is_plain] = self._of_stretches(piece[~is_plain], stop[~is_plain])
        return integral

    def _of_stretches(self, piece: Array, stop: Array) -> Array:
        """The integral for a constant f over a length h: h T f Tᵀ at the middle + h³/12 T′ f T′ᵀ."""
        pieces = self.pieces
        stretches = pieces.stretches
        of_stretches = stretches.lossy if self.lossy else stretches.per_length
        per_length = of_stretches[pieces.stretch[piece]]
        start = pieces.cuts[piece]
        length = (stop - start)[:, None, None]
        arm = transport(pieces.nodes[pieces.element[piece] + 1] - (start + stop) / 2)
        at_middle = arm @ per_length @ transposed(arm)
        spread = TRANSPORT_RATE @ per_length @ TRANSPORT_RATE.T
        return length * at_middle + length**3 / 12 * spread

    def _of_plane_sections(self, piece: Array, stop: Array) -> Array:
        """The integral by Gauss's rule, for the diagonal f of a plane section."""
        pieces = self.pieces
        start = pieces.cuts[piece]
        z = start[:, None] + np.outer(stop - start, GAUSS_POINTS)
        weights = np.outer(stop - start, GAUSS_WEIGHTS)
        per_length = pieces.slabs.flexibilities(z, pieces.slab[piece, None], self.lossy)
        weighted = per_length * weights[..., None]
        arm = (pieces.nodes[pieces.element[piece] + 1, None] - z)[..., None]
        first_moment = (weighted * arm).sum(axis=1)
        second_moment = (weighted * arm**2).sum(axis=1)

        # T adds the arm times each tilt to the shift in the same plane.
        integral = diagonal(weighted.sum(axis=1))
        for shift, tilt, sign in PLANES:
            integral[:, shift, shift] += second_moment[:, tilt]
            integral[:, shift, tilt] = sign * first_moment[:, tilt]
            integral[:, tilt, shift] = sign * first_moment[:, tilt]
        return integral
