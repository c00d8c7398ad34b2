"""The unbalance response of a rotor whose open cracks turn over bearings that are not round.

Such a rotor has coefficients that repeat each turn, in fixed and in turning axes alike. The cracks
pass a motion at the spin's own frequency on to other orders, so those are solved with it (Hill's
method). At each signed order n, with the coordinates q and the jumps d across the cracks:

    Z(nΩ) qₙ − B dₙ = fₙ
    dₙ − Σₘ Tₙ₋ₘ (L qₘ − S dₘ) = 0

Z is the intact rotor's dynamic stiffness, Ω its speed and f the load.
B d is the jumps' force, L q − S d the loads on the cracks, and T(θ) their compliance in fixed axes.
"""

import numpy as np

from fesolve.analysis.dynamics import Dynamics
from fesolve.analysis.periodic.balance import jump_forces
from fesolve.analysis.periodic.series import join_blocks, one_turn, product_matrix
from fesolve.analysis.periodic.transient import floquet_multiplier, is_stable
from fesolve.analysis.response.forcing import above_rest, resonances
from fesolve.arrays import Array
from fesolve.reduction.ports import Ported

ORDERS = (1, -1, 3, -3)
SAMPLES = 16  # of a turn; an open crack's compliance holds only the orders 0 to 2


class Periodic:
    """A `Forcing` whose response is (q, d) at order 1.

    Args:
        rotor: The rotor, with its cracks held open.
    """

    def __init__(self, rotor: Ported) -> None:
        self.rotor = rotor
        self.system = rotor.system
        self._coordinates = len(rotor.system.mass)
        self._size = self._coordinates + len(rotor.preload)  # of one order's unknowns
        self._crack_terms = self._terms_of_the_cracks()

    def _terms_of_the_cracks(self) -> Array:
        """The matrix of all orders but for Z, which alone depends on the speed."""
        rotor = self.rotor
        jump_count = len(rotor.preload)
        any_loads = np.ones((SAMPLES, jump_count))  # an open crack is linear
        _, compliance = rotor.jumps(rotor.turns(one_turn(SAMPLES)), any_loads)
        mixing = product_matrix(compliance, np.array(ORDERS))

        coordinates = slice(0, self._coordinates)
        jumps = slice(self._coordinates, None)
        blocks = np.zeros((len(ORDERS), len(ORDERS), self._size, self._size), dtype=complex)
        blocks[:, :, jumps, coordinates] = -mixing @ rotor.loads
        blocks[:, :, jumps, jumps] = mixing @ rotor.stiffness
        for k, order in enumerate(ORDERS):
            blocks[k, k, coordinates, jumps] = -jump_forces(rotor, order)
            blocks[k, k, jumps, jumps] += np.eye(jump_count)
        return join_blocks(blocks)

    def _stiffness(self, speed: float) -> Array:
        """The matrix of all orders at `speed` in rad/s."""
        matrix = self._crack_terms.copy()
        dynamics = Dynamics(self.system, speed)
        for k, order in enumerate(ORDERS):
            own = slice(k * self._size, k * self._size + self._coordinates)
            stiffness = dynamics(abs(order) * speed)
            matrix[own, own] = stiffness if order > 0 else stiffness.conj()
        return matrix

    def response(self, omega: float) -> Array:
        """The complex amplitudes of (q, d) at order 1 of the speed `omega` in rad/s."""
        omega = above_rest(self.system, omega)
        loads = self.system.loads
        force = loads.harmonic + omega**2 * loads.unbalance
        forces = np.zeros((len(ORDERS), self._size), dtype=complex)
        forces[ORDERS.index(1), : self._coordinates] = force
        forces[ORDERS.index(-1), : self._coordinates] = force.conj()
        return np.linalg.solve(self._stiffness(omega), forces.ravel())[: self._size]

    def sections(self, z: list[float]) -> Array:
        """The six motions of the section at each z, per term of a response."""
        return self.rotor.sections(z)

    def motion(self, omega: float) -> tuple[Array, float]:
        """The system's coordinates and their frequency, to draw the fields."""
        return self.response(omega)[: self._coordinates], omega

    def grows(self, omega: float) -> bool:
        """Whether a free motion would grow at this speed."""
        any_loads = np.ones((1, len(self.rotor.preload)))
        return not is_stable(floquet_multiplier(self.rotor, omega, any_loads))

    def poles(self, start: float, stop: float) -> Array:
        """Roots s = iω − σ of the resonances near this range of speeds."""
        return resonances(self._stiffness, start, stop)
