"""The steady motion of a spinning cracked rotor, by harmonic balance.

The rotor is linear at each order, so only the cracks' jumps are iterated.
"""

import numpy as np

from fesolve.analysis.dynamics import Dynamics
from fesolve.analysis.periodic.series import analyse, one_turn, synthesise
from fesolve.analysis.periodic.transient import floquet_multiplier, is_stable
from fesolve.analysis.response.forcing import above_rest, resonances
from fesolve.arrays import Array
from fesolve.errors import SolverError
from fesolve.reduction.ports import Ported
from fesolve.structure import WHIRLS

FEWEST_ORDERS, MOST_ORDERS, MOST_UNKNOWNS = 12, 96, 4000


def _jump_forces(rotor: Ported, n: int) -> Array:
    """A jump relieves the metal's loss as it does its stiffness. Each whirl flexes at its own rate."""
    senses = np.tensordot(np.sign([n - 1, n + 1, n]), WHIRLS, 1)
    return rotor.forces + 1j * rotor.forces @ np.kron(np.diag(rotor.loss), senses)


def receptances(rotor: Ported, speed: float, count: int) -> tuple[Array, Array]:
    """At each order: q of the intact rotor, and q per jump."""
    system, dynamics = rotor.system, Dynamics(rotor.system, speed)
    found = np.zeros((count + 1, len(system.mass), 1 + len(rotor.preload)), dtype=complex)
    loads = {0: system.loads.steady, 1: system.loads.harmonic + speed**2 * system.loads.unbalance}
    for n in range(count + 1):
        Z = dynamics(n * speed)
        right = np.column_stack([loads.get(n, 0 * loads[0]), _jump_forces(rotor, n)])
        held = slice(system.rigid, None)
        if n:
            found[n] = np.linalg.solve(Z, right)
        else:
            found[0, held] = np.linalg.solve(Z[held, held].real, right[held].real)
    return found[..., 0], found[..., 1:]


def respond(intact: Array, per_jump: Array, jumps: Array) -> Array:
    return np.hstack([intact + (per_jump @ jumps[..., None])[..., 0], jumps])


def balance(rotor: Ported, speed: float, orders: int) -> tuple[Array, bool]:
    """The amplitudes to at least `orders`, and whether the highest of them have died away."""
    count, jumps = max(FEWEST_ORDERS, 3 * orders // 2), np.zeros((1, len(rotor.preload)), complex)
    weights = np.sqrt(rotor.system.mass.diagonal())
    while True:
        intact, per_jump = receptances(rotor, speed, count)
        jumps = np.pad(jumps, ((0, count + 1 - len(jumps)), (0, 0)))
        if rotor.laws:
            loads = intact @ rotor.loads.T
            loads[0] += rotor.preload
            jumps = solve_jumps(rotor, loads, rotor.loads @ per_jump - rotor.stiffness, jumps)
        state = respond(intact, per_jump, jumps)
        sizes = np.linalg.norm(state[1:, : len(weights)] * weights, axis=1)
        settled = sizes[-3:].max() <= 5e-3 * sizes.max() + 1e-9 * np.linalg.norm(
            intact[0] * weights
        )
        if settled or 2 * count > MOST_ORDERS or 4 * jumps.size > MOST_UNKNOWNS:
            return state, bool(settled)
        count *= 2


def solve_jumps(rotor: Ported, loads: Array, per_jump: Array, jumps: Array) -> Array:
    """Newton's method on d = law(loads + per_jump d), with the law applied at samples of a turn."""
    count, size = len(loads) - 1, loads.shape[1]
    theta, n = one_turn(max(256, 8 * count)), np.arange(-count, count + 1)
    turns, both = rotor.turns(theta), np.concatenate([per_jump[:0:-1].conj(), per_jump])
    scale = np.sqrt(np.abs(rotor.stiffness.diagonal())) if rotor.stiffness.any() else np.ones(size)

    def misfit(jumps: Array) -> tuple[Array, Array, float]:
        at = synthesise(loads + (per_jump @ jumps[..., None])[..., 0], theta)
        found, tangents = rotor.jumps(turns, at)
        rest = analyse(found, count) - jumps
        return rest, tangents, float(np.linalg.norm(rest * scale))

    rest, tangents, error = misfit(jumps)
    for _ in range(60):
        if error <= 1e-8 * np.linalg.norm(jumps * scale):
            return jumps
        # On the two-sided series, a product in time is a convolution of the orders.
        series = np.fft.fft(tangents, axis=0) / len(theta)
        blocks = np.swapaxes(series[n[:, None] - n] @ both, 1, 2).reshape(len(n) * size, -1)
        right = np.concatenate([rest[:0:-1].conj(), 2 * rest[:1], rest[1:]])
        step = np.linalg.solve(np.eye(len(blocks)) - blocks, right.ravel()).reshape(-1, size)[
            count:
        ]
        step[0] = step[0].real / 2
        for share in (1, 0.5, 0.2, 0.05):
            tried = misfit(jumps + share * step)
            if tried[2] < error:
                break
        jumps, (rest, tangents, error) = jumps + share * step, tried
    raise SolverError("The harmonic balance found no steady motion.")


class Periodic:
    """The response at the spin's own frequency, with open cracks on bearings that are not round.

    The cracks pass it on to the orders −1 and ±3, which are solved with it (Hill's method).
    """

    ORDERS = (1, -1, 3, -3)

    def __init__(self, rotor: Ported) -> None:
        self.rotor, self.system, size = rotor, rotor.system, len(rotor.preload)
        self._size = len(self.system.mass) + size
        tangents = rotor.jumps(rotor.turns(one_turn(16)), np.ones((16, size)))[1]
        series, n = np.fft.fft(tangents, axis=0) / 16, np.array(self.ORDERS)
        blocks = np.zeros((4, 4, self._size, self._size), dtype=complex)
        blocks[:, :, -size:] = series[n[:, None] - n] @ np.hstack([-rotor.loads, rotor.stiffness])
        for k, order in enumerate(self.ORDERS):
            blocks[k, k, :, -size:] += np.vstack([-_jump_forces(rotor, order), np.eye(size)])
        self._cracks = np.swapaxes(blocks, 1, 2).reshape(4 * self._size, -1)

    def _stiffness(self, omega: float) -> Array:
        matrix, dynamics = self._cracks.copy(), Dynamics(self.system, omega)
        for k, n in enumerate(self.ORDERS):
            own, Z = (
                slice(k * self._size, k * self._size + len(dynamics.M)),
                dynamics(abs(n) * omega),
            )
            matrix[own, own] = Z if n > 0 else Z.conj()
        return matrix

    def response(self, omega: float) -> Array:
        loads, omega = self.system.loads, above_rest(self.system, omega)
        force, right = (
            loads.harmonic + omega**2 * loads.unbalance,
            np.zeros((4, self._size), complex),
        )
        right[:2, : len(force)] = force, force.conj()
        return np.linalg.solve(self._stiffness(omega), right.ravel())[: self._size]

    def sections(self, z: list[float]) -> Array:
        return self.rotor.sections(z)

    def motion(self, omega: float) -> tuple[Array, float]:
        return self.response(omega)[: len(self.system.mass)], omega

    def grows(self, omega: float) -> bool:
        return not is_stable(
            floquet_multiplier(self.rotor, omega, np.ones((1, len(self.rotor.preload))))
        )

    def poles(self, start: float, stop: float) -> Array:
        return resonances(self._stiffness, start, stop)
