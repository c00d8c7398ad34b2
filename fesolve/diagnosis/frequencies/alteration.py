"""A change to the reduced rotor, as what it adds to the matrices."""

from dataclasses import dataclass

import numpy as np

from fesolve.arrays import Array


@dataclass(frozen=True, eq=False)
class Alteration:
    """What is added to K, M and C in the reduced coordinates. Each may be a stack, or a plain 0.

    Attributes:
        stiffness: ΔK.
        mass: ΔM.
        damping: ΔC, which is the Coriolis term of an added mass in turning axes.
        log_scale: The logarithm of a factor on all frequencies, as (sets, 1) in a stack.
    """

    stiffness: Array | float = 0.0
    mass: Array | float = 0.0
    damping: Array | float = 0.0
    log_scale: Array | float = 0.0

    def __add__(self, other: "Alteration") -> "Alteration":
        return Alteration(
            self.stiffness + other.stiffness,
            self.mass + other.mass,
            self.damping + other.damping,
            self.log_scale + other.log_scale,
        )

    def times(self, factors: Array) -> "Alteration":
        """A stack of so many multiples of this one."""
        matrices = [self.stiffness, self.mass, self.damping]
        stiffness, mass, damping = (
            factors[:, None, None] * matrix if np.ndim(matrix) else 0.0 for matrix in matrices
        )
        return Alteration(stiffness, mass, damping, factors[:, None] * self.log_scale)


UNALTERED = Alteration()
