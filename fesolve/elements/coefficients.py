"""A linear force law on the six motions of one section."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from fesolve.arrays import Array
from fesolve.parts.support import Tabled
from fesolve.structure import ALONG_Z


def _no_matrix() -> Array:
    return np.zeros((6, 6))


@dataclass(frozen=True, eq=False)
class Coefficients:
    """The force f₀ − (K + s C + s² M) w on a section's six motions w, in SI.

    Attributes:
        stiffness: K, 6 × 6.
        damping: C, 6 × 6.
        mass: M, 6 × 6.
        offset: f₀, which is steady. A film is linearised where the journal runs, and not at w = 0.
    """

    stiffness: Array = field(default_factory=_no_matrix)
    damping: Array = field(default_factory=_no_matrix)
    mass: Array = field(default_factory=_no_matrix)
    offset: Array = field(default_factory=lambda: np.zeros(6))

    @classmethod
    def of_table(cls, part: Tabled, speed: float) -> "Coefficients":
        """The coefficients that a bearing's or a seal's table gives, at `speed` in rad/s."""
        given = part.coefficients(speed)
        stiffness = lateral([[given.kxx, given.kxy], [given.kyx, given.kyy]])
        tilt = given.tilt_stiffness
        stiffness[ALONG_Z:, ALONG_Z:] = np.diag([given.kzz, tilt, tilt, given.torsional_stiffness])
        return cls(
            stiffness=stiffness,
            damping=lateral([[given.cxx, given.cxy], [given.cyx, given.cyy]]),
            mass=lateral([[given.mxx, given.mxy], [given.myx, given.myy]]),
        )

    @classmethod
    def mixed(cls, several: Sequence["Coefficients"], weights: Sequence[float]) -> "Coefficients":
        """The sum of `several`, each times its weight."""
        terms = list(zip(weights, several))
        return cls(
            stiffness=np.sum([weight * each.stiffness for weight, each in terms], axis=0),
            damping=np.sum([weight * each.damping for weight, each in terms], axis=0),
            mass=np.sum([weight * each.mass for weight, each in terms], axis=0),
            offset=np.sum([weight * each.offset for weight, each in terms], axis=0),
        )

    def passing_through(self, motion: Array, force: Array) -> "Coefficients":
        """The same law, with the offset f₀ that gives this `force` at this `motion`, in x and y."""
        offset = np.zeros(6)
        offset[:ALONG_Z] = force + self.stiffness[:ALONG_Z, :ALONG_Z] @ motion
        return replace(self, offset=offset)

    def __add__(self, other: "Coefficients") -> "Coefficients":
        return Coefficients(
            self.stiffness + other.stiffness,
            self.damping + other.damping,
            self.mass + other.mass,
            self.offset + other.offset,
        )


def lateral(block: Array | list[list[float]]) -> Array:
    """The 6 × 6 that acts by a 2 × 2 `block` along x and y."""
    matrix = _no_matrix()
    matrix[:ALONG_Z, :ALONG_Z] = block
    return matrix
