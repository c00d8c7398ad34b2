"""A system's equation of motion at one speed, with its bearings and its loss factor in place."""

import numpy as np

from fesolve.arrays import Array
from fesolve.reduction.system import System

SYNCHRONOUS = 1e-9  # a whirl within this part of the speed turns with the shaft


class Dynamics:
    """(s² M + s C + K + loss + drag(s)) q = f, for motions exp(st) with Im s ≥ 0.

    Args:
        system: The rotor.
        speed: Its spin, in rad/s.
        turning: Whether the coordinates q turn with the shaft.

    Attributes:
        M: The mass, with the liquid's inviscid inertia and that of the seals.
        C: The bearings' damping, with the gyroscopic or Coriolis terms.
        K: The stiffness, with the bearings' and that of spinning.
    """

    def __init__(self, system: System, speed: float = 0.0, turning: bool = False) -> None:
        self.system = system
        self.speed = speed
        self.turning = turning and speed != 0
        self.M = system.inertia(speed)
        self.K, self.C = system.matrices(speed, self.turning)
        self.has_drag = system.drag is not None
        self.has_swirl = bool(speed and system.drag and system.drag.swirl)
        self.has_loss = bool(system.loss.any())

    def __call__(self, omega: float) -> Array:
        """The dynamic stiffness at `omega` ≥ 0 in rad/s."""
        stiffness = self.K + 1j * omega * self.C - omega**2 * self.M
        if self.has_loss:
            stiffness += self.loss(self.strain_sense(omega))
        if self.has_drag:
            stiffness += self.drag(1j * omega)
        return stiffness

    def strain_sense(self, omega: float) -> float:
        """The sign of the frequency at which a motion at `omega` in rad/s flexes the metal.

        In fixed axes it is that for a forward whirl, which a shaft spinning at Ω feels at ω − Ω.
        """
        flexing = omega if self.turning else omega - self.speed
        is_synchronous = abs(flexing) <= SYNCHRONOUS * self.speed
        return 0.0 if is_synchronous else float(np.sign(flexing))

    def loss(self, sense: float) -> Array:
        """Return the loss factor's share of the stiffness: i D times `sense`, the `strain_sense`.

        D is each material's stiffness times its loss factor. In fixed axes that sense holds for the
        forward whirl alone, and all other motion keeps the sense +1.
        """
        system = self.system
        if self.turning or not self.speed:
            return 1j * sense * system.loss
        assert system.fixed_axes is not None
        on_forward_whirl = (system.fixed_axes.lateral_loss - 1j * system.fixed_axes.turned_loss) / 2
        return 1j * (system.loss + (sense - 1) * on_forward_whirl)

    def drag(self, s: complex) -> Array:
        """The liquid's viscous force per displacement, with its swirl, at `s` in 1/s."""
        drag = self.system.drag
        if drag is None:
            return np.zeros_like(self.M)
        return drag.turning(s, self.speed) if self.turning else drag.fixed(s, self.speed)

    def linearised(self, s: complex, sense: float, step: float) -> tuple[Array, Array]:
        """The constant C and K that hold near `s`, with the loss and the drag's tangent in them.

        Args:
            s: In 1/s.
            sense: The `strain_sense` there.
            step: Half the interval over which the drag's slope is taken, in 1/s.
        """
        K = self.K + self.loss(sense) if self.has_loss else self.K
        if not self.has_drag:
            return self.C, K
        before = self.drag(s - step)
        after = self.drag(s + step)
        slope = (after - before) / (2 * step)
        return self.C + slope, K + (before + after) / 2 - s * slope
