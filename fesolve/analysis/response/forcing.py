"""The steady response at one frequency, of a shaft that stands or that spins at that frequency."""

import functools
from collections.abc import Callable
from typing import Protocol

import numpy as np
from scipy import linalg

from fesolve.analysis.dynamics import Dynamics
from fesolve.analysis.modal.modes import Modes, solve_modes
from fesolve.analysis.modal.roots import quadratic_roots
from fesolve.arrays import Array
from fesolve.reduction.system import System
from fesolve.structure import WHIRLS


class Forcing(Protocol):
    """A response is a vector, from which `sections` gives complex amplitudes in fixed axes."""

    system: System

    def response(self, omega: float) -> Array: ...

    def sections(self, z: list[float]) -> Array: ...

    def motion(self, omega: float) -> tuple[Array, float]:
        """The system's coordinates and their frequency in its own axes, to draw the fields."""

    def grows(self, omega: float) -> bool:
        """Whether a free motion would grow, and so hide this response."""

    def poles(self, start: float, stop: float) -> Array:
        """Roots s = iω − σ of the resonances near this range of ω."""


def above_rest(system: System, omega: float) -> float:
    return max(omega, 1e-6 * system.shift**0.5)  # a free rotor has no static answer


class Standing:
    """The loads turn or shake, and the shaft does not spin."""

    def __init__(self, modes: Modes) -> None:
        self.system, self._modes = modes.system, modes
        self._dynamics = Dynamics(self.system)

    def response(self, omega: float) -> Array:
        loads, omega = self.system.loads, above_rest(self.system, omega)
        return np.linalg.solve(self._dynamics(omega), loads.harmonic + omega**2 * loads.unbalance)

    def sections(self, z: list[float]) -> Array:
        return self.system.sections(z)

    def motion(self, omega: float) -> tuple[Array, float]:
        return self.response(omega), omega

    def grows(self, omega: float) -> bool:
        return bool(self._modes.unstable.any())

    def poles(self, start: float, stop: float) -> Array:
        return self._modes.s


class Spinning:
    """The shaft spins at the loads' frequency.

    In turning axes the forward loads stand still, the backward ones pass at twice the speed, and
    those along z keep their frequency. The response then holds the three answers in a row.
    """

    def __init__(self, system: System, turning: bool) -> None:
        self.system, self.turning = system, turning
        loaded = [0, *(k for k in (1, 2) if system.loads.whirls[k].any())]
        self._parts = [(k, (0, 2, 1)[k]) for k in loaded] if turning else [(0, 1)]

    def response(self, omega: float) -> Array:
        loads, omega = self.system.loads, above_rest(self.system, omega)
        unbalance = omega**2 * loads.unbalance
        if not self.turning:
            return np.linalg.solve(self._stiffness(1, omega), loads.harmonic + unbalance)
        forces = [2 * (loads.whirls[0] + unbalance).real, *loads.whirls[1:]]
        return np.concatenate(
            [np.linalg.solve(self._stiffness(n, omega), forces[k]) for k, n in self._parts]
        )

    def _stiffness(self, n: int, omega: float) -> Array:
        matrix, idle = Dynamics(self.system, omega, self.turning)(n * omega), self.system.idle
        if not n:  # a load that stands in these axes neither slides the rotor nor turns it
            matrix[idle, idle] = 1
        return matrix

    def sections(self, z: list[float]) -> Array:
        rows = self.system.sections(z)
        if not self.turning:
            return rows
        return np.concatenate([WHIRLS[k] @ rows for k, _ in self._parts], axis=2)

    def motion(self, omega: float) -> tuple[Array, float]:
        q = self.response(omega)
        return (q[: len(self.system.mass)].real / 2, 0.0) if self.turning else (q, omega)

    def grows(self, omega: float) -> bool:
        system, case = self.system, self.system.case
        # Only what turns with the shaft, or a bearing's cross terms, can feed a motion.
        crossed = any(bearing.has_cross_terms for bearing in system.bearings)
        if not (crossed or system.loss.any() or case.open_cracks):
            return False
        return bool(solve_modes(self.system, omega, self.turning).unstable.any())

    def poles(self, start: float, stop: float) -> Array:
        parts = [functools.partial(self._stiffness, n) for _, n in self._parts]
        return np.concatenate([resonances(stiffness, start, stop) for stiffness in parts])


def resonances(stiffness: Callable[[float], Array], start: float, stop: float) -> Array:
    """Roots s = iω − σ at which a dynamic stiffness, given for real ω, is singular."""

    def fitted(omega: float, step: float) -> tuple[Array, Callable[[float], Array]]:
        """The roots of the parabola through three values, and that parabola."""
        before, at, after = (stiffness(omega + k * step) for k in (-1, 0, 1))
        slope, bend = (after - before) / 2, (after + before) / 2 - at
        t = quadratic_roots(bend, slope, at, 0.317)[0]
        return omega + step * t, lambda t: at + t * slope + t * t * bend

    middle, step = (start + stop) / 2, (stop - start) / 3
    omega, parabola = fitted(middle, step)
    omega = omega[
        (0.8 * start < omega.real) & (omega.real < 1.2 * stop) & (abs(omega.imag) < omega.real / 2)
    ]
    exact = stiffness(stop)
    if linalg.norm(parabola(1.5) - exact) > 1e-10 * linalg.norm(
        exact
    ):  # drag, or a table of speeds
        closer = [(near, fitted(near.real, 0.02 * near.real)[0]) for near in omega]
        omega = np.array(
            [roots[i] for near, roots in closer for i in np.argsort(abs(roots - near))[:2]]
        )
    return 1j * omega.real - np.abs(omega.imag)
