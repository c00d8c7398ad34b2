"""A spinning cracked rotor in time: run-up, the periodic motion by shooting, and its stability.

The two-stage Radau IIA scheme is of third order, and damps what its step cannot resolve.
"""

import logging
from collections.abc import Iterator

import numpy as np

from fesolve.analysis.periodic.series import one_turn, synthesise
from fesolve.analysis.periodic.state_space import StateSpace
from fesolve.arrays import Array
from fesolve.errors import InputError, SolverError
from fesolve.parts.units import RPM
from fesolve.reduction.ports import Ported

log = logging.getLogger(__name__)
STAGES, TABLEAU = np.array([1 / 3, 1]), np.array([[5, -1], [9, 3]]) / 12
STEPS_A_TURN, STEPS_A_CYCLE, MOST_STEPS = 256, 48, 2_000_000


class Stepper:
    """Steps of `h` seconds at `speed`. Its inputs are the state, then u at both stages.

    u is 1 for the steady load, the real and imaginary factors of the harmonic load and of the
    unbalance, and the jumps.
    """

    def __init__(self, rotor: Ported, space: StateSpace, speed: float, h: float) -> None:
        self.rotor, loads, (E, A) = rotor, rotor.system.loads, space(speed)
        self.size, n, self._ports = len(E), len(loads.steady), len(rotor.preload)
        turning = [part for f in (loads.harmonic, loads.unbalance) for part in (f.real, -f.imag)]
        F = np.zeros((self.size, 5 + self._ports))
        F[n : 2 * n] = np.column_stack([loads.steady, *turning, rotor.forces])
        F[n : n + rotor.system.rigid, 0] = 0  # the steady loads balance, but for rounding
        left = np.kron(np.eye(2), E) - h * np.kron(TABLEAU, A)
        stages = np.linalg.solve(left, np.hstack([np.vstack([E, E]), h * np.kron(TABLEAU, F)]))
        is_jump = np.concatenate([np.zeros(self.size), *[np.arange(len(F.T)) >= 5] * 2]) > 0
        at_cracks = np.vstack([rotor.loads @ stages[k : k + n] for k in (0, self.size)])
        self._next, self._next_jumps = stages[self.size :, ~is_jump], stages[self.size :, is_jump]
        self._loads = at_cracks[:, ~is_jump]
        self._loads_jumps = at_cracks[:, is_jump] - np.kron(np.eye(2), rotor.stiffness)
        self._scale = np.tile(np.sqrt(np.abs(rotor.stiffness.diagonal())) + 1e-100, 2)

    def _both_stages(self, tangents: Array) -> Array:
        both, p = np.zeros((*tangents.shape[:-3], 2 * self._ports, 2 * self._ports)), self._ports
        both[..., :p, :p], both[..., p:, p:] = tangents[..., 0, :, :], tangents[..., 1, :, :]
        return both

    def march(
        self, x: Array, jumps: Array, theta: Array, speed: Array, acceleration: float = 0.0
    ) -> Iterator[tuple[Array, Array, Array]]:
        """The state, and the jumps and tangents at both stages, after each row of stage angles."""
        turn, rotor = np.exp(1j * theta), self.rotor
        shake = (speed**2 - 1j * acceleration) * turn
        inputs = np.stack([theta**0, turn.real, turn.imag, shake.real, shake.imag], axis=2)
        turns = rotor.turns(theta.ravel()).reshape(len(rotor.laws), len(theta), 2, 6, 6)
        preload, identity, tangents = (
            np.tile(rotor.preload, 2),
            np.eye(len(jumps)),
            np.zeros((2, 0, 0)),
        )
        for k, u in enumerate(inputs):
            known = np.concatenate([x, u.ravel()])
            free = self._loads @ known + preload
            for attempt in range(50 * bool(rotor.laws)):
                found, tangents = rotor.jumps(
                    turns[:, k], (free + self._loads_jumps @ jumps).reshape(2, -1)
                )
                slope = identity - self._both_stages(tangents) @ self._loads_jumps
                step = np.linalg.solve(slope, found.ravel() - jumps)
                jumps = jumps + step / (1 + attempt // 5)  # shorter, if it hops across a corner
                # Newton's next step would be of the order of this one's square.
                if np.abs(step * self._scale).max() <= 1e-3 * np.abs(jumps * self._scale).max():
                    break
            x = self._next @ known + self._next_jumps @ jumps
            yield x, jumps, tangents

    def monodromy(self, tangents: Array) -> Array:
        """How a small change of state is carried through steps with these tangents."""
        carried, plain = np.eye(self.size), self._next[:, : self.size]
        if not tangents.any():
            return np.linalg.matrix_power(plain, len(tangents))
        T = self._both_stages(tangents)
        jumps = np.linalg.solve(np.eye(T.shape[1]) - T @ self._loads_jumps, T)
        for step in jumps:
            carried = plain @ carried + self._next_jumps @ (
                step @ (self._loads[:, : self.size] @ carried)
            )
        return carried


def _turn(rotor: Ported, speed: float) -> tuple[Stepper, Array]:
    """A stepper for one turn, and the angles of its stages."""
    space = StateSpace(rotor.system, speed)
    steps = 4 * int(np.clip(STEPS_A_CYCLE * space.slowest / speed, STEPS_A_TURN, 2**14) / 4)
    theta = one_turn(steps)[:, None] + 2 * np.pi / steps * STAGES
    return Stepper(rotor, space, speed, 2 * np.pi / steps / speed), theta


def floquet_multiplier(rotor: Ported, speed: float, loads: Array) -> float:
    """The most that a disturbance grows in one turn, about a motion with these loads on the cracks."""
    stepper, theta = _turn(rotor, speed)
    tangents = rotor.jumps(rotor.turns(theta.ravel()), synthesise(loads, theta.ravel()))[1]
    carried = stepper.monodromy(tangents.reshape(*theta.shape, *tangents.shape[1:]))
    # A free slide or twist neither grows nor dies, and would hide the rest.
    n, idle = len(rotor.system.mass), rotor.system.idle
    kept = np.delete(np.arange(len(carried)), np.append(idle, n + idle))
    return float(np.abs(np.linalg.eigvals(carried[np.ix_(kept, kept)])).max())


def is_stable(multiplier: float) -> bool:
    return multiplier < 1 + 1e-5


def shoot(rotor: Ported, speed: float, sag: Array) -> Array:
    """Even samples of (q, d) over the turn that repeats itself, found from rest at `sag`."""
    stepper, theta = _turn(rotor, speed)
    x, jumps, n = (
        np.pad(sag, (0, stepper.size - len(sag))),
        np.zeros(2 * len(rotor.preload)),
        len(sag),
    )
    weights = np.sqrt(rotor.system.mass.diagonal())
    for _ in range(40):
        states, stages, tangents = map(
            np.array, zip(*stepper.march(x, jumps, theta, speed + 0 * theta))
        )
        miss, jumps = states[-1] - x, stages[-1]
        motion = np.abs(weights * (states[:, :n] - sag)).max() + 1e-9 * np.abs(weights * sag).max()
        if np.abs(weights * miss[: 2 * n].reshape(2, n) / [[1], [speed]]).max() <= 1e-6 * motion:
            return np.roll(np.hstack([states[:, :n], stages[:, len(rotor.preload) :]]), 1, axis=0)
        # The small shift leaves a free slide or twist where it is.
        x = x + np.linalg.solve((1 + 1e-6) * np.eye(len(x)) - stepper.monodromy(tangents), miss)
    raise SolverError("The time integration found no motion that repeats each turn.")


def run_up(
    rotor: Ported, speeds: tuple[float, float], duration: float, start: Array, rows: Array
) -> tuple[Array, Array, Array]:
    """Time, the shaft's angle and `rows` × (q, d), as the speed changes evenly over `duration` s.

    `start` is the series of the steady motion at the first speed.
    """
    space, n, ports = (
        StateSpace(rotor.system, max(speeds)),
        len(rotor.system.mass),
        len(rotor.preload),
    )
    h = 2 * np.pi / max(STEPS_A_TURN / 2 * max(speeds), STEPS_A_CYCLE * space.slowest)
    if duration / h > MOST_STEPS:
        raise InputError(
            f"{duration:g} s needs {duration / h:.2g} steps. The limit is {MOST_STEPS * h:.3g} s.",
            "run_up",
        )
    time, acceleration = (
        h * np.arange(max(round(duration / h), 8) + 1),
        np.diff(speeds)[0] / duration,
    )
    at = time[:-1, None] + h * STAGES
    speed, theta = speeds[0] + acceleration * at, (speeds[0] + acceleration * at / 2) * at
    velocity = (1j * speeds[0] * np.arange(len(start)) @ start[:, :n]).real
    first = start.sum(axis=0).real
    x = np.pad(np.concatenate([first[:n], velocity]), (0, len(space(0.0)[0]) - 2 * n))
    jumps, read = np.tile(first[n:], 2), [rows @ first]
    # Gyroscopic and bearing terms change slowly, and are renewed 400 times.
    for i, piece in enumerate(np.array_split(np.arange(len(at)), min(400, len(at)))):
        if i % 40 == 0:
            log.info("Run-up at %.0f rpm", speed[piece[0], 0] * RPM)
        stepper = Stepper(rotor, space, speed[piece].mean(), h)
        steps = list(stepper.march(x, jumps, theta[piece], speed[piece], acceleration))
        read += [rows[:, :n] @ state[:n] + rows[:, n:] @ both[ports:] for state, both, _ in steps]
        x, jumps, _ = steps[-1]
        if not np.abs(read[-1]).max() < 1e30:
            raise SolverError(
                f"The motion grew without bound at {speed[piece[0], 0] * RPM:.0f} rpm."
            )
    return time, np.append(0, theta[:, 1]), np.array(read)
