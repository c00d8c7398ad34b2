"""The steady motion of a spinning cracked rotor, by harmonic balance.

The intact rotor is linear. At each order n of the speed Ω, its coordinates q obey

    Z(nΩ) qₙ = fₙ + B dₙ

where Z is its dynamic stiffness, f the load, and B d the force of the jumps d in displacement and
rotation across the cracks. Only the jumps are iterated, until they are what the cracks' laws make of
the loads on them. A series is an array whose row n is the aₙ of x(θ) = Re Σ aₙ exp(inθ), for n ≥ 0.
"""

from dataclasses import dataclass

import numpy as np

from fesolve.analysis.dynamics import Dynamics
from fesolve.analysis.periodic.series import (
    analyse,
    join_blocks,
    one_turn,
    product_matrix,
    synthesise,
)
from fesolve.arrays import Array
from fesolve.errors import SolverError
from fesolve.reduction.ports import Ported
from fesolve.structure import WHIRLS

FEWEST_ORDERS = 12
MOST_ORDERS = 96
MOST_UNKNOWNS = 4000  # of Newton's dense system
DIED_AWAY = 5e-3  # the three highest orders, as a part of the largest

FEWEST_SAMPLES = 256  # of a turn, at which the laws are applied
SAMPLES_AN_ORDER = 8
MAX_NEWTON_STEPS = 60
CONVERGED = 1e-8  # the misfit, as a part of the jumps
STEP_SHARES = (1, 0.5, 0.2, 0.05)  # of Newton's step, tried in turn


def jump_forces(rotor: Ported, order: int) -> Array:
    """B at a signed order: the force on q of each unit jump.

    A jump relieves the metal's loss as it does its stiffness. The loss takes the sign of the
    frequency at which the turning shaft is flexed, which differs between the whirls.
    """
    # These three 6 × 6 matrices pick out a section's two whirls and its motion along and about z.
    forward, backward, axial = WHIRLS
    flexing_sign = (
        np.sign(order - 1) * forward + np.sign(order + 1) * backward + np.sign(order) * axial
    )
    return rotor.forces + 1j * rotor.forces @ np.kron(np.diag(rotor.loss), flexing_sign)


def receptances(rotor: Ported, speed: float, count: int) -> tuple[Array, Array]:
    """The linear rotor's response at the orders 0 to `count` of `speed` in rad/s.

    Returns:
        The series of the intact rotor's q under the case's loads, (orders, coordinates), and that
        of q per unit jump, (orders, coordinates, jumps).
    """
    system = rotor.system
    dynamics = Dynamics(system, speed)
    loads = np.zeros((count + 2, len(system.mass)), dtype=complex)
    loads[0] = system.steady_load(speed)
    loads[1] = system.loads.harmonic + speed**2 * system.loads.unbalance

    responses = np.zeros((count + 1, len(system.mass), 1 + len(rotor.preload)), dtype=complex)
    held = slice(system.rigid, None)  # a steady load leaves the free motions at zero
    for order in range(count + 1):
        stiffness = dynamics(order * speed)
        forces = np.column_stack([loads[order], jump_forces(rotor, order)])
        if order == 0:
            responses[0, held] = np.linalg.solve(stiffness[held, held].real, forces[held].real)
        else:
            responses[order] = np.linalg.solve(stiffness, forces)
    return responses[..., 0], responses[..., 1:]


def respond(intact: Array, per_jump: Array, jumps: Array) -> Array:
    """The series of (q, d), from the two `receptances` and the series of the jumps d."""
    return np.hstack([intact + _at_each_order(per_jump, jumps), jumps])


def _at_each_order(matrices: Array, vectors: Array) -> Array:
    """Each order's matrix times its vector."""
    return (matrices @ vectors[..., None])[..., 0]


def balance(rotor: Ported, speed: float, orders: int) -> tuple[Array, bool]:
    """The steady motion, with more and more orders until the highest have died away.

    Args:
        rotor: The rotor.
        speed: Its speed, in rad/s.
        orders: The highest order that is wanted. Half as many again are solved, at the least.

    Returns:
        The series of (q, d), and whether its highest orders have died away.

    Raises:
        SolverError: If Newton's method does not converge.
    """
    count = max(FEWEST_ORDERS, 3 * orders // 2)
    jumps = np.zeros((1, len(rotor.preload)), dtype=complex)
    while True:
        intact, per_jump = receptances(rotor, speed, count)
        jumps = np.pad(jumps, ((0, count + 1 - len(jumps)), (0, 0)))
        if rotor.laws:
            free_loads = intact @ rotor.loads.T
            free_loads[0] += rotor.preload
            loads_per_jump = rotor.loads @ per_jump - rotor.stiffness
            jumps = solve_jumps(rotor, free_loads, loads_per_jump, jumps)
        state = respond(intact, per_jump, jumps)

        settled = _has_died_away(rotor, state, sag=intact[0])
        # Twice the orders, on a two-sided series, are four times the unknowns of this one.
        can_double = 2 * count <= MOST_ORDERS and 4 * jumps.size <= MOST_UNKNOWNS
        if settled or not can_double:
            return state, settled
        count *= 2


def _has_died_away(rotor: Ported, state: Array, sag: Array) -> bool:
    """Whether the three highest orders of a series of (q, d) hold next to no motion."""
    weights = np.sqrt(rotor.system.mass.diagonal())
    sizes = np.linalg.norm(state[1:, : len(weights)] * weights, axis=1)
    rounding = 1e-9 * np.linalg.norm(sag * weights)
    return bool(sizes[-3:].max() <= DIED_AWAY * sizes.max() + rounding)


def solve_jumps(rotor: Ported, loads: Array, per_jump: Array, jumps: Array) -> Array:
    """Solve d = law(f₀ + G d) for the series of the jumps d, by Newton's method.

    Args:
        rotor: The rotor, for its cracks' laws.
        loads: f₀, the series of the loads on the cracks if none opened, in N and N m.
        per_jump: G, the change of those loads per unit jump: (orders, loads, jumps).
        jumps: The series to start from.

    Raises:
        SolverError: If the jumps have not settled after MAX_NEWTON_STEPS.
    """
    equations = _CrackEquations(rotor, loads, per_jump)
    trial = equations.evaluate(jumps)
    for _ in range(MAX_NEWTON_STEPS):
        if trial.error <= CONVERGED * equations.size_of(trial.jumps):
            return trial.jumps
        trial = _line_search(equations, trial)
    raise SolverError("The harmonic balance found no steady motion.")


@dataclass(frozen=True, eq=False)
class _Trial:
    """Some jumps, what they lack of the laws' answer, its size, and the laws' tangents."""

    jumps: Array
    misfit: Array
    error: float
    tangents: Array


class _CrackEquations:
    """d = law(f₀ + G d), with the law applied at samples of a turn."""

    def __init__(self, rotor: Ported, free_loads: Array, loads_per_jump: Array) -> None:
        self._rotor = rotor
        self._free_loads = free_loads
        self._loads_per_jump = loads_per_jump
        self._highest_order = len(free_loads) - 1
        self._theta = one_turn(max(FEWEST_SAMPLES, SAMPLES_AN_ORDER * self._highest_order))
        self._rotations = rotor.turns(self._theta)
        # Weighted by the root of its stiffness, a jump in m compares with one in rad.
        stiffness = np.abs(rotor.stiffness.diagonal())
        self._weights = np.sqrt(stiffness) if rotor.stiffness.any() else np.ones_like(stiffness)

    def size_of(self, jumps: Array) -> float:
        return float(np.linalg.norm(jumps * self._weights))

    def evaluate(self, jumps: Array) -> _Trial:
        loads = self._free_loads + _at_each_order(self._loads_per_jump, jumps)
        by_law, tangents = self._rotor.jumps(self._rotations, synthesise(loads, self._theta))
        misfit = analyse(by_law, self._highest_order) - jumps
        return _Trial(jumps, misfit, self.size_of(misfit), tangents)

    def newton_step(self, trial: _Trial) -> Array:
        """Solve (I − T G) δ = misfit, where T are the laws' tangents.

        T mixes positive and negative orders, so this is done on two-sided series. Those are kept
        at twice their size, which leaves the positive orders as they are and doubles order 0.
        """
        highest = self._highest_order
        orders = np.arange(-highest, highest + 1)
        blocks = product_matrix(trial.tangents, orders) @ _two_sided(self._loads_per_jump)
        coupling = join_blocks(blocks)
        misfit = _two_sided(trial.misfit)
        misfit[highest] *= 2

        solution = np.linalg.solve(np.eye(len(coupling)) - coupling, misfit.ravel())
        step = solution.reshape(misfit.shape)[highest:]
        step[0] = step[0].real / 2
        return step


def _two_sided(series: Array) -> Array:
    """A series with its negative orders, the conjugates of the positive ones, put before it."""
    return np.concatenate([series[:0:-1].conj(), series])


def _line_search(equations: _CrackEquations, start: _Trial) -> _Trial:
    """The longest share of Newton's step that lowers the error.

    If none does, the shortest is taken all the same, since it may lead off a corner of a law.
    That is no convergence, which the caller judges by the error alone.
    """
    step = equations.newton_step(start)
    for share in STEP_SHARES:
        trial = equations.evaluate(start.jumps + share * step)
        if trial.error < start.error:
            break
    return trial
