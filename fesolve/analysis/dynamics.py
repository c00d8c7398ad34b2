"""A system's equation of motion at one speed, with its bearings and its loss factor in place."""

import numpy as np

from fesolve.arrays import Array
from fesolve.reduction.system import System


class Dynamics:
    """(s² M + s C + K + i loss + drag(s)) q = f for Im s ≥ 0, at `speed` in rad/s.

    If `turning`, the coordinates turn with the shaft.
    """

    def __init__(self, system: System, speed: float = 0.0, turning: bool = False) -> None:
        self.system, self.speed, self.turning = system, speed, turning and speed != 0
        self.M, (self.K, self.C) = system.mass, system.matrices(speed, self.turning)
        self.has_drag, self.has_loss = system.drag is not None, bool(system.loss.any())

    def strain_sense(self, omega: float) -> float:
        """The sign of the frequency at which a motion at `omega` flexes the metal."""
        flexing = omega if self.turning else omega - self.speed
        return float(np.sign(flexing)) if abs(flexing) > 1e-9 * self.speed else 0.0

    def loss(self, sense: float) -> Array:
        """The loss factor's share of the stiffness. In fixed axes `sense` is that of forward whirl."""
        system = self.system
        if self.turning or not self.speed:
            return 1j * sense * system.loss
        assert system.fixed_axes is not None
        forward = (system.fixed_axes.lateral_loss - 1j * system.fixed_axes.turned_loss) / 2
        return 1j * (system.loss + (sense - 1) * forward)

    def drag(self, s: complex) -> Array:
        """The liquid's viscous force per displacement."""
        drag = self.system.drag
        if drag is None:
            return np.zeros_like(self.M)
        return drag.turning(s, self.speed) if self.turning else s * drag(s, self.speed)

    def linearised(self, s: complex, sense: float, step: float) -> tuple[Array, Array]:
        """C and K that hold near s, with the drag's slope taken over `step`."""
        C, K = self.C, self.K + self.loss(sense) if self.has_loss else self.K
        if not self.has_drag:
            return C, K
        slope = (self.drag(s + step) - self.drag(s - step)) / (2 * step)
        return C + slope, K + self.drag(s) - s * slope

    def __call__(self, omega: float) -> Array:
        """The dynamic stiffness at `omega` ≥ 0 in rad/s."""
        matrix = self.K + 1j * omega * self.C - omega**2 * self.M
        if self.has_loss:
            matrix += self.loss(self.strain_sense(omega))
        return matrix + self.drag(1j * omega) if self.has_drag else matrix
