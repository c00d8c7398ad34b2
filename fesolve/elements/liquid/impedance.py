"""The force of a liquid on given motions of the rotor's wall."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fesolve.arrays import Array
from fesolve.structure import Structure


@dataclass(frozen=True, eq=False)
class Impedance:
    """Force per velocity at the Laplace variable s = iω, as a sum of terms Z = Σ law(s) g gᵀ.

    Each g is a row of `x` or `y` (one lateral term, turned by 90°) or of `axisymmetric`.
    """

    x: Array
    y: Array
    axisymmetric: Array
    lateral_law: Callable[[complex], Array]
    axisymmetric_law: Callable[[complex], Array]

    def __call__(self, s: complex) -> Array:
        """Z(s) in N·s/m. Times s it is a stiffness."""
        law, g = self.lateral_law(s), self.axisymmetric
        return (
            _gram(self.x, law, self.x)
            + _gram(self.y, law, self.y)
            + _gram(g, self.axisymmetric_law(s), g)
        )

    def turning(self, s: complex, speed: float) -> Array:
        """The stiffness seen from axes that turn at `speed`, where s whirls at s ± i speed."""
        forward, backward = (at * self.lateral_law(at) for at in (s + 1j * speed, s - 1j * speed))
        x, y, g = self.x, self.y, self.axisymmetric
        even, across = (forward + backward) / 2, _gram(x, 1j * (forward - backward) / 2, y)
        along = _gram(g, s * self.axisymmetric_law(s), g)
        return _gram(x, even, x) + _gram(y, even, y) + across - across.T + along

    def force(self, s: complex, motion: Array) -> Array:
        """The real and imaginary parts of Z(s) times one motion, as two columns."""
        laws = (self.lateral_law(s),) * 2 + (self.axisymmetric_law(s),)
        rows = (self.x, self.y, self.axisymmetric)
        parts = [
            g.T @ (np.array([law.real, law.imag]) * (g @ motion)).T for g, law in zip(rows, laws)
        ]
        return parts[0] + parts[1] + parts[2]

    def on(self, motions: Array) -> "Impedance":
        """The same for other coordinates, whose wall motions are the columns of `motions`."""
        x, y, g = self.x @ motions, self.y @ motions, self.axisymmetric @ motions
        return replace(self, x=x, y=y, axisymmetric=g)


def _gram(left: Array, weights: Array, right: Array) -> Array:
    # Two real products are quicker than a complex one.
    return (left.T * weights.real) @ right + 1j * ((left.T * weights.imag) @ right)


@dataclass(frozen=True, eq=False)
class Liquid:
    """A liquid's impedance, split into the inviscid `inertia` and the `drag` that viscosity adds.

    `wall` gives the operator from a structure's unknowns to the wall motions. `squeeze` is g in
    the stiffness g gᵀ of a liquid that is shut in. `flow` is the solution behind it, if any.
    """

    wall: Callable[[Structure], Any]
    inertia: Impedance
    drag: Impedance | None
    squeeze: Array
    flow: Any = None
