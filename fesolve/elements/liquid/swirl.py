"""What the shaft's spin adds to the force of a liquid at rest.

A forward whirl moves x + iy as exp(st), and meets the force −Z(s, Ω) (x + iy). With the liquid at
rest Z is the same for both whirls. Swirl adds ΔZ(s, Ω), which is neither even in the frequency nor
passive. A backward whirl is a forward one of negative frequency, so one law serves both.
"""

from dataclasses import dataclass, replace
from typing import Protocol

from fesolve.arrays import Array


class SwirlLaw(Protocol):
    """ΔZ on some motions of the wall, for the Laplace variable s in 1/s and the spin Ω > 0 in rad/s.

    It is a dynamic stiffness: a matrix, or its diagonal if the motions do not act on each other.
    """

    def forward(self, s: complex, speed: float) -> Array:
        """ΔZ of the lateral motions in a forward whirl."""

    def axisymmetric(self, s: complex, speed: float) -> Array:
        """ΔZ of the motions that slide along the axis or twist about it."""


@dataclass(frozen=True, eq=False)
class Swirl:
    """A swirl's law, and the motions on which it acts.

    Attributes:
        whirling: A complex row for each lateral motion, which gives its x + iy.
        axisymmetric: A row for each of the others.
        law: ΔZ on those motions.
    """

    whirling: Array
    axisymmetric: Array
    law: SwirlLaw

    def __call__(self, s: complex, speed: float, turning: bool = False) -> Array:
        """The dynamic stiffness that a spin of `speed` in rad/s adds, in N/m.

        A real motion holds exp(st) and its conjugate, and each has a forward whirl in it.

        Args:
            s: The Laplace variable, in 1/s.
            speed: The spin Ω.
            turning: Whether the coordinates turn with the shaft. A whirl exp(st) in those axes
                passes the vessel at s + iΩ.
        """
        shift = 1j * speed if turning else 0.0
        at_s = _project(self.whirling, self.law.forward(s + shift, speed))
        at_conjugate = at_s
        if s.imag:
            at_conjugate = _project(self.whirling, self.law.forward(s.conjugate() + shift, speed))
        lateral = (at_s + at_conjugate.conj()) / 2
        return lateral + _project(self.axisymmetric, self.law.axisymmetric(s, speed))

    def on(self, motions: Array) -> "Swirl":
        """The same swirl on new coordinates. `motions` has each one's wall motion as a column."""
        return replace(
            self, whirling=self.whirling @ motions, axisymmetric=self.axisymmetric @ motions
        )


def _project(rows: Array, stiffness: Array) -> Array:
    """rowsᴴ Z rows, for a matrix Z or its diagonal."""
    forces = stiffness[:, None] * rows if stiffness.ndim == 1 else stiffness @ rows
    return rows.conj().T @ forces
