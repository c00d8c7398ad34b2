"""The force of a liquid on given motions of the rotor's wet wall."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fesolve.arrays import Array
from fesolve.elements.liquid.swirl import Swirl
from fesolve.elements.protocol import Element, Rows
from fesolve.structure import Structure

# For the Laplace variable s in 1/s and the spin Ω in rad/s: each term's force per velocity, in
# N·s/m. A lateral law is that of a forward whirl. A backward whirl meets the same law at −Ω.
Law = Callable[[complex, float], Array]


@dataclass(frozen=True, eq=False)
class Impedance:
    """Force per velocity round a body of revolution, as a sum of terms law(s, Ω) g gᵀ.

    Attributes:
        x: A row g for each lateral term, which gives its motion along x.
        y: The same terms' motions along y.
        axisymmetric: A row g for each term that slides along the axis or twists about it.
        lateral_law: The laws of the lateral terms.
        axisymmetric_law: Those of the others.
        swirl: The force that a spinning shaft adds by dragging the liquid round, or None. It is
            per displacement, not per velocity, so only `fixed` and `turning` include it.
    """

    x: Array
    y: Array
    axisymmetric: Array
    lateral_law: Law
    axisymmetric_law: Law
    swirl: Swirl | None = None

    def __call__(self, s: complex, speed: float = 0.0) -> Array:
        """The impedance in fixed axes without the swirl, in N·s/m."""
        forward = self.lateral_law(s, speed)
        backward = self.lateral_law(s, -speed) if speed else forward
        return self._matrix(forward, backward, self.axisymmetric_law(s, speed))

    def fixed(self, s: complex, speed: float) -> Array:
        """The dynamic stiffness in N/m in fixed axes, round a shaft that spins at `speed` in rad/s."""
        matrix = s * self(s, speed)
        if self.swirl and speed:
            matrix += self.swirl(s, speed)
        return matrix

    def turning(self, s: complex, speed: float) -> Array:
        """The dynamic stiffness in N/m, seen from axes that turn at `speed` in rad/s.

        A motion exp(st) in those axes is a forward whirl at s + iΩ and a backward one at s − iΩ.
        """
        s_forward = s + 1j * speed
        s_backward = s - 1j * speed
        matrix = self._matrix(
            forward=s_forward * self.lateral_law(s_forward, speed),
            backward=s_backward * self.lateral_law(s_backward, -speed),
            along=s * self.axisymmetric_law(s, speed),
        )
        if self.swirl and speed:
            matrix += self.swirl(s, speed, turning=True)
        return matrix

    def _matrix(self, forward: Array, backward: Array, along: Array) -> Array:
        """Sum the terms, given their laws in a `forward` and a `backward` whirl and `along` the axis.

        The mean of the two whirls' laws is the direct term, and half their difference is skew.
        """
        direct = (forward + backward) / 2
        matrix = _weighted_product(self.x, direct, self.x)
        matrix += _weighted_product(self.y, direct, self.y)
        matrix += _weighted_product(self.axisymmetric, along, self.axisymmetric)
        if forward is not backward:  # without spin they are one array, and nothing is skew
            cross = _weighted_product(self.x, 1j * (forward - backward) / 2, self.y)
            matrix += cross - cross.T
        return matrix

    def force(self, s: complex, motion: Array) -> Array:
        """Z(s) times one real `motion`, without spin. The two columns are its real and imaginary part."""
        lateral = self.lateral_law(s, 0.0)
        terms = (
            (self.x, lateral),
            (self.y, lateral),
            (self.axisymmetric, self.axisymmetric_law(s, 0.0)),
        )
        force = np.zeros((len(motion), 2))
        for rows, law in terms:
            each_term = law * (rows @ motion)
            force += rows.T @ np.column_stack([each_term.real, each_term.imag])
        return force

    def on(self, motions: Array) -> "Impedance":
        """The same impedance on new coordinates. `motions` has each one's wall motion as a column."""
        return replace(
            self,
            x=self.x @ motions,
            y=self.y @ motions,
            axisymmetric=self.axisymmetric @ motions,
            swirl=self.swirl.on(motions) if self.swirl else None,
        )


def _weighted_product(left: Array, weights: Array, right: Array) -> Array:
    """leftᵀ diag(weights) right, as two real products, which are quicker than a complex one."""
    real = (left.T * weights.real) @ right
    imaginary = (left.T * weights.imag) @ right
    return real + 1j * imaginary


@dataclass(frozen=True, eq=False)
class Liquid(Element):
    """A liquid's force on the wet wall.

    Attributes:
        wall: Gives the rows from a structure's unknowns to the wall's motions.
        inertia: The impedance without viscosity: s times the added mass.
        drag: What viscosity adds to it, if the liquid has any.
        squeeze: g in the stiffness g gᵀ of a liquid that is shut in, in √(N/m).
        flow: The solved flow behind these. Strip theory has none.
    """

    wall: Callable[[Structure], Rows]
    inertia: Impedance
    drag: Impedance | None
    squeeze: Array
    flow: Any = None

    @property
    def swirl(self) -> Swirl | None:
        """What the spin adds to the drag, unless the liquid is taken as at rest."""
        return self.drag.swirl if self.drag else None

    def motions(self, structure: Structure) -> Rows:
        """The motions of the wall."""
        return self.wall(structure)

    def dynamic_stiffness(self, s: complex, speed: float) -> Array:
        """The force per displacement in N/m, in fixed axes: compression, inertia and drag together."""
        matrix = np.outer(self.squeeze, self.squeeze) + s * self.inertia(s, speed)
        if self.drag:
            matrix += self.drag.fixed(s, speed)
        return matrix

    @property
    def is_isotropic(self) -> bool:
        """Always true, since the vessel is coaxial with the shaft."""
        return True

    @property
    def is_conservative(self) -> bool:
        """Whether it has no drag, since only viscosity takes energy."""
        return self.drag is None
