"""Flexibility that plane sections do not have, in two forms.

A hinge is a compliance at one section, such as a crack or a step. A stretch is a short length of a
joint, whose flexibility per length comes from 3D. Each is a 6 × 6 in SI, from the six loads on a
section to the six motions that they add. The `lossy` matrix is the same with each material's share
multiplied by its loss factor, and gives the damping.
"""

from dataclasses import dataclass

import numpy as np

from fesolve.arrays import Array
from fesolve.models.beam.slabs import Slabs


@dataclass(frozen=True, eq=False)
class Hinges:
    """Compliances at single sections. Each lies just past any node or load at the same z.

    Attributes:
        positions: The z of each, in m.
        compliances: The 6 × 6 of each.
        lossy: Those times the loss factor.
    """

    positions: Array
    compliances: Array
    lossy: Array

    @classmethod
    def in_sections(cls, slabs: Slabs, positions: Array, compliances: Array) -> "Hinges":
        """Hinges that have the loss factors of their sections."""
        if len(slabs.loss_factors) == 1:
            return cls(positions, compliances, slabs.loss_factors[0] * compliances)
        loss_factors = slabs.loss_factor(positions)[:, None, None]
        return cls(positions, compliances, loss_factors * compliances)

    def __add__(self, other: "Hinges") -> "Hinges":
        return Hinges(
            np.concatenate([self.positions, other.positions]),
            np.concatenate([self.compliances, other.compliances]),
            np.concatenate([self.lossy, other.lossy]),
        )


@dataclass(frozen=True, eq=False)
class Stretches:
    """Lengths of rotor, in order along z, whose flexibility replaces that of plane sections.

    Attributes:
        starts: The z at which each begins, in m.
        stops: The z at which each ends.
        per_length: The 6 × 6 of each, per metre.
        lossy: Those times the loss factor.
    """

    starts: Array
    stops: Array
    per_length: Array
    lossy: Array

    def __add__(self, later: "Stretches") -> "Stretches":
        return Stretches(
            np.concatenate([self.starts, later.starts]),
            np.concatenate([self.stops, later.stops]),
            np.concatenate([self.per_length, later.per_length]),
            np.concatenate([self.lossy, later.lossy]),
        )

    def at(self, z: Array) -> Array:
        """The number of the stretch that begins at each z or holds it, or −1 where none does."""
        last_begun = np.searchsorted(self.starts, z, side="right") - 1
        stops = np.append(self.stops, -np.inf)  # the last entry answers for −1
        return np.where(z < stops[last_begun], last_begun, -1)


_NO_PLACES = np.empty(0)
_NO_MATRICES = np.empty((0, 6, 6))
NO_HINGES = Hinges(_NO_PLACES, _NO_MATRICES, _NO_MATRICES)
NO_STRETCHES = Stretches(_NO_PLACES, _NO_PLACES, _NO_MATRICES, _NO_MATRICES)
