"""The steady motion of a spinning cracked rotor, by harmonic balance.

The intact rotor is linear. At each order n of the speed Ω, its coordinates q obey

    Z(nΩ) qₙ = fₙ + B dₙ

where Z is its dynamic stiffness, f the load, and B d the force of the jumps d in displacement and
rotation across the cracks. Only the jumps are iterated, until they are what the cracks' laws make of
the loads on them. A series is an array whose row n is the aₙ of x(θ) = Re Σ aₙ exp(inθ), for n ≥ 0.
"""

import numpy as np

from fesolve.analysis.dynamics import Dynamics
from fesolve.analysis.periodic.jumps import CrackEquations
from fesolve.arrays import Array
from fesolve.reduction.ports import Ported
from fesolve.structure import WHIRLS

FEWEST_ORDERS = 12
MOST_ORDERS = 96
MOST_UNKNOWNS = 4000  # of Newton's dense system
DIED_AWAY = 5e-3  # the three highest orders, as a part of the largest


def jump_forces(rotor: Ported, order: int) -> Array:
    """B at a signed order: the force on q of each unit jump.

    A jump relieves the metal's loss as it does its stiffness. The loss takes the sign of the
    frequency at which the turning shaft is flexed, which differs between the whirls.
    """
    if not rotor.loss.any():
        return rotor.forces.astype(complex)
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
            at_one_speed = CrackEquations(rotor, free_loads[None], loads_per_jump[None])
            (jumps,) = at_one_speed.solve(jumps[None]).jumps
        state = respond(intact, per_jump, jumps)

        settled = _has_died_away(rotor, state, sag=intact[0])
        # Twice the orders, each with two real parts, are four unknowns for each jump here.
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
