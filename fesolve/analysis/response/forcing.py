"""The steady response at one frequency, of a shaft that stands or that spins at that frequency."""

import functools
from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

from fesolve.analysis.dynamics import Dynamics
from fesolve.analysis.modal.modes import Modes, solve_modes
from fesolve.analysis.modal.roots import quadratic_roots
from fesolve.arrays import Array
from fesolve.reduction.system import System
from fesolve.structure import WHIRLS

FORWARD, BACKWARD, AXIAL = range(3)  # the parts of a load, in the order of WHIRLS
JUST_ABOVE_REST = 1e-6  # of the rotor's lowest frequency
# Resonances are sought from this part of a range's start, to this multiple of its end.
BELOW_START = 0.8
BEYOND_STOP = 1.2
EXACT_PARABOLA = 1e-10  # the relative misfit up to which a dynamic stiffness is quadratic in ω
LOCAL_STEP = 0.02  # of a root, between the three points of the parabola that is fitted near it


class Forcing(Protocol):
    """A rotor under its harmonic loads. All frequencies are in rad/s."""

    system: System

    def response(self, omega: float) -> Array:
        """The steady response, as a vector that only `sections` need understand."""

    def sections(self, z: list[float]) -> Array:
        """From a response to the complex amplitudes, in fixed axes, of the sections at each z."""

    def motion(self, omega: float) -> tuple[Array, float]:
        """The system's coordinates and their frequency in its own axes, to draw the fields."""

    def grows(self, omega: float) -> bool:
        """Whether a free motion would grow, and so hide this response."""

    def poles(self, start: float, stop: float) -> Array:
        """Roots s = iω − σ of the resonances near this range of ω. σ is the rate of decay."""


def above_rest(system: System, omega: float) -> float:
    """`omega`, or a very low frequency in place of 0, at which a free rotor has no answer."""
    return max(omega, JUST_ABOVE_REST * system.shift**0.5)


class Standing(Forcing):
    """The loads turn or shake, and the shaft does not spin: Z(ω) q = f + ω² u.

    Z is the dynamic stiffness, q the coordinates, f the harmonic load and u the unbalance.

    Args:
        modes: The rotor's modes at rest.
    """

    def __init__(self, modes: Modes) -> None:
        self.system = modes.system
        self._modes = modes
        self._dynamics = Dynamics(self.system)

    def response(self, omega: float) -> Array:
        """The system's coordinates."""
        omega = above_rest(self.system, omega)
        loads = self.system.loads
        return np.linalg.solve(self._dynamics(omega), loads.harmonic + omega**2 * loads.unbalance)

    def sections(self, z: list[float]) -> Array:
        """Return the six motions of the section at each z in m, per coordinate."""
        return self.system.sections(z)

    def motion(self, omega: float) -> tuple[Array, float]:
        """Return the coordinates and their frequency, to draw the fields."""
        return self.response(omega), omega

    def grows(self, omega: float) -> bool:
        """Whether any mode is unstable, which does not depend on the loads' frequency."""
        return bool(self._modes.unstable.any()) or self.system.diverges(0.0)

    def poles(self, start: float, stop: float) -> Array:
        """The modes' roots."""
        return self._modes.s


class _Part(NamedTuple):
    """One of a load's WHIRLS, and the multiple of the speed at which the coordinates see it."""

    whirl: int
    order: int


# From the turning shaft, a forward load stands still and a backward one passes twice a turn.
IN_TURNING_AXES = (_Part(FORWARD, 0), _Part(BACKWARD, 2), _Part(AXIAL, 1))


class Spinning(Forcing):
    """The shaft spins at the loads' frequency.

    Args:
        system: The rotor, reduced for spinning.
        turning: Whether to solve in axes that turn with the shaft. Each part of the load then has
            its own frequency, and a response holds their answers one after another.
    """

    def __init__(self, system: System, turning: bool) -> None:
        self.system = system
        self.turning = turning
        self._parts = [
            part
            for part in IN_TURNING_AXES
            if part.whirl == FORWARD or system.loads.whirls[part.whirl].any()
        ]

    def response(self, omega: float) -> Array:
        """The system's coordinates, or in turning axes those for each part of the load."""
        omega = above_rest(self.system, omega)
        loads = self.system.loads
        unbalance = omega**2 * loads.unbalance
        if not self.turning:
            return np.linalg.solve(self._stiffness(1, omega), loads.harmonic + unbalance)

        forces = list(loads.whirls)
        # In these axes the forward part is a steady force: its amplitude plus its conjugate.
        forces[FORWARD] = 2 * (loads.whirls[FORWARD] + unbalance).real
        answers = [
            np.linalg.solve(self._stiffness(part.order, omega), forces[part.whirl])
            for part in self._parts
        ]
        return np.concatenate(answers)

    def _stiffness(self, order: int, speed: float) -> Array:
        """The dynamic stiffness at `order` times the `speed`."""
        stiffness = Dynamics(self.system, speed, self.turning)(order * speed)
        if order == 0:  # a load that stands in these axes neither slides the rotor nor turns it
            idle = self.system.idle
            stiffness[idle, idle] = 1
        return stiffness

    def sections(self, z: list[float]) -> Array:
        """The sections' amplitudes, to which each part of the load adds its own whirl."""
        rows = self.system.sections(z)
        if not self.turning:
            return rows
        return np.concatenate([WHIRLS[part.whirl] @ rows for part in self._parts], axis=2)

    def motion(self, omega: float) -> tuple[Array, float]:
        """The response, or in turning axes the steady bend of its forward whirl."""
        response = self.response(omega)
        if not self.turning:
            return response, omega
        return response[: len(self.system.mass)].real / 2, 0.0

    def grows(self, omega: float) -> bool:
        """Whether any mode at this speed is unstable."""
        system = self.system
        if system.diverges(omega):
            return True
        # Only what turns with the shaft, or a bearing's cross terms, can feed a motion.
        has_swirl = bool(system.drag and system.drag.swirl)
        has_cross_terms = any(bearing.has_cross_terms for bearing in system.bearings)
        if not (has_swirl or has_cross_terms or system.loss.any() or system.case.weak_angles):
            return False
        return bool(solve_modes(system, omega, self.turning).unstable.any())

    def poles(self, start: float, stop: float) -> Array:
        """The critical speeds, for each part of the load."""
        orders = [part.order for part in self._parts] if self.turning else [1]
        stiffnesses = [functools.partial(self._stiffness, order) for order in orders]
        return np.concatenate([resonances(stiffness, start, stop) for stiffness in stiffnesses])


class _Parabola:
    """The matrix A + t B + t² C through a dynamic stiffness at ω = `middle` + t `step`, t = 0, ±1."""

    # Any t serves `quadratic_roots` as a shift, unless it is itself a root.
    ODD_SHIFT = 0.317

    def __init__(self, stiffness: Callable[[float], Array], middle: float, step: float) -> None:
        self._middle = middle
        self._step = step
        before = stiffness(middle - step)
        after = stiffness(middle + step)
        self._constant = stiffness(middle)
        self._linear = (after - before) / 2
        self._quadratic = (after + before) / 2 - self._constant

    def __call__(self, omega: float) -> Array:
        t = (omega - self._middle) / self._step
        return self._constant + t * self._linear + t**2 * self._quadratic

    def roots(self) -> Array:
        """The complex ω at which it is singular."""
        t, _ = quadratic_roots(self._quadratic, self._linear, self._constant, self.ODD_SHIFT)
        return self._middle + self._step * t


def resonances(stiffness: Callable[[float], Array], start: float, stop: float) -> Array:
    """The roots s = iω − σ at which a dynamic stiffness is singular, near a range of ω.

    Args:
        stiffness: The matrix, for a real ω in rad/s. It need be only roughly quadratic in ω.
        start: The range's start, in rad/s.
        stop: Its end.
    """
    whole_range = _Parabola(stiffness, (start + stop) / 2, (stop - start) / 3)
    omega = whole_range.roots()
    is_near = (BELOW_START * start < omega.real) & (omega.real < BEYOND_STOP * stop)
    can_peak = np.abs(omega.imag) < omega.real / 2
    omega = omega[is_near & can_peak]

    exact = stiffness(stop)  # a fourth point, to test the parabola
    if np.linalg.norm(whole_range(stop) - exact) > EXACT_PARABOLA * np.linalg.norm(exact):
        # With drag or a table of speeds it is no parabola, so each root gets one of its own.
        closer: list[complex] = []
        for rough in omega:
            roots = _Parabola(stiffness, rough.real, LOCAL_STEP * rough.real).roots()
            closer.extend(roots[np.argsort(np.abs(roots - rough))[:2]])  # it may be a close pair
        omega = np.array(closer)
    return 1j * omega.real - np.abs(omega.imag)
