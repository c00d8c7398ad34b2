"""What bearings and the liquid have in common: each is one linear force law."""

from typing import Any, Protocol

from fesolve.arrays import Array
from fesolve.structure import Structure

# A sparse matrix or a SciPy LinearOperator, with a column for each of a structure's unknowns.
Rows = Any


class Element(Protocol):
    """Something that puts the force f = −Z(s, Ω) w on some motions w of the rotor.

    Z need not be symmetric. Its skew part is how an oil film or a swirling liquid drives a whirl.
    """

    def motions(self, structure: Structure) -> Rows:
        """The rows that give w from a structure's unknowns. Transposed, they apply f."""

    def dynamic_stiffness(self, s: complex, speed: float) -> Array:
        """Z in fixed axes and SI, for motions exp(st) of a shaft that spins at `speed` in rad/s."""

    @property
    def is_isotropic(self) -> bool:
        """Whether it looks the same from every side, and so also from a turning shaft."""

    @property
    def is_conservative(self) -> bool:
        """Whether it neither takes energy from a vibration nor feeds one."""
