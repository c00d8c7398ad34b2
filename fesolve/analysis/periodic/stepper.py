"""Time steps of a spinning cracked rotor, by the two-stage Radau IIA scheme.

The scheme is of third order, and damps what its step cannot resolve. For E ẋ = A x + f and a step
h, the states X₁ and X₂ at its two stages solve

    E Xᵢ = E x + h Σⱼ aᵢⱼ (A Xⱼ + fⱼ)

and X₂ is the next state. The rotor is linear but for its cracks, so these equations are solved
once for every input, and each step iterates only on the jumps across the cracks.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fesolve.analysis.periodic.state_space import StateSpace
from fesolve.arrays import Array
from fesolve.errors import SolverError
from fesolve.reduction.ports import Ported

STAGES = np.array([1 / 3, 1])  # their times, as parts of the step
TABLEAU = np.array([[5, -1], [9, 3]]) / 12  # the aᵢⱼ
# The steady load, then the real and imaginary parts of the harmonic load and of the unbalance.
LOAD_PATTERNS = 5

MAX_NEWTON_STEPS = 50
# Newton's next step would be of the order of the square of this part of the jumps.
NEGLIGIBLE_STEP = 1e-3
# After each so many steps they are shortened, in case they hop across a corner of a crack's law.
FULL_STEPS = 5


class Step(NamedTuple):
    """The end of one time step.

    Attributes:
        state: x, as `StateSpace` orders it.
        jumps: The jumps across the cracks at the first stage, then at the second.
        tangents: Their derivatives by the loads on the cracks: (stages, jumps, loads).
    """

    state: Array
    jumps: Array
    tangents: Array


class Stepper:
    """Takes steps of one length, with the matrices of one speed.

    Args:
        rotor: The intact rotor and its cracks' laws.
        space: Its equations in time.
        speed: The speed in rad/s at which the gyroscopic and bearing terms are taken.
        step: The length of a step, in s.

    Attributes:
        size: The length of a state.
    """

    def __init__(self, rotor: Ported, space: StateSpace, speed: float, step: float) -> None:
        self.rotor = rotor
        self.size = space.size
        self._jump_count = len(rotor.preload)

        # The stages' states for each input: the last state, then each stage's loads and jumps.
        E, A = space.matrices(speed)
        forces = _force_columns(rotor, self.size, speed)
        # The Kronecker products write out the scheme above as 2 × 2 blocks, one for each i and j.
        left = np.kron(np.eye(2), E) - step * np.kron(TABLEAU, A)
        right = np.hstack([np.vstack([E, E]), step * np.kron(TABLEAU, forces)])
        first_stage, second_stage = np.vsplit(np.linalg.solve(left, right), 2)

        # The state and the loads are known when a step begins. The jumps are not.
        is_jump_force = np.arange(forces.shape[1]) >= LOAD_PATTERNS
        is_jump = np.concatenate([np.zeros(self.size, dtype=bool), is_jump_force, is_jump_force])
        self._state_per_known = second_stage[:, ~is_jump]
        self._state_per_jump = second_stage[:, is_jump]

        coordinates = len(rotor.system.mass)
        crack_loads = np.vstack(
            [rotor.loads @ stage[:coordinates] for stage in (first_stage, second_stage)]
        )
        self._loads_per_known = crack_loads[:, ~is_jump]
        self._loads_per_jump = crack_loads[:, is_jump] - np.kron(np.eye(2), rotor.stiffness)

        self._identity = np.eye(2 * self._jump_count)
        # Weighted by the root of its stiffness, a jump in m compares with one in rad.
        self._jump_weights = np.tile(np.sqrt(np.abs(rotor.stiffness.diagonal())) + 1e-100, 2)

    def march(
        self, state: Array, jumps: Array, theta: Array, speed: Array, acceleration: float = 0.0
    ) -> Iterator[Step]:
        """Take one step for each row of `theta`.

        Args:
            state: The state before the first step.
            jumps: A guess at the first step's jumps.
            theta: The shaft's angle at each stage in rad: (steps, stages).
            speed: Its speed there, in rad/s.
            acceleration: Its angular acceleration, in rad/s².

        Raises:
            SolverError: If the cracks' jumps do not converge in some step.
        """
        rotor = self.rotor
        rotations = rotor.turns(theta.ravel()).reshape(len(rotor.laws), *theta.shape, 6, 6)
        preload = np.tile(rotor.preload, 2)
        tangents = np.zeros((2, 0, 0))
        for index, load_factors in enumerate(_load_factors(theta, speed, acceleration)):
            known = np.concatenate([state, load_factors.ravel()])
            if rotor.laws:
                free_loads = self._loads_per_known @ known + preload
                jumps, tangents = self._crack_jumps(rotations[:, index], free_loads, jumps)
            state = self._state_per_known @ known + self._state_per_jump @ jumps
            yield Step(state, jumps, tangents)

    def _crack_jumps(
        self, rotations: Array, free_loads: Array, guess: Array
    ) -> tuple[Array, Array]:
        """Solve d = law(f₀ + G d) for the jumps d at both stages, by Newton's method.

        Args:
            rotations: From each crack's axes to fixed axes, at both stages.
            free_loads: f₀, the loads on the cracks if none opened, in N and N m.
            guess: The jumps to start from.

        Returns:
            The jumps, and the laws' tangents there.

        Raises:
            SolverError: If the jumps have not settled after MAX_NEWTON_STEPS.
        """
        jumps = guess
        for attempt in range(MAX_NEWTON_STEPS):
            loads = free_loads + self._loads_per_jump @ jumps
            by_law, tangents = self.rotor.jumps(rotations, loads.reshape(2, -1))
            jacobian = self._identity - self._both_stages(tangents) @ self._loads_per_jump
            step = np.linalg.solve(jacobian, by_law.ravel() - jumps)
            jumps = jumps + step / (1 + attempt // FULL_STEPS)
            if self._size_of(step) <= NEGLIGIBLE_STEP * self._size_of(jumps):
                return jumps, tangents
        raise SolverError(
            f"The cracks' opening did not converge within a time step, in {MAX_NEWTON_STEPS} "
            "iterations. A smooth law, such as breathing = 'cosine', is easier to solve."
        )

    def _size_of(self, jumps: Array) -> float:
        return np.abs(jumps * self._jump_weights).max()

    def _both_stages(self, tangents: Array) -> Array:
        """The two stages' tangents as one block-diagonal matrix. Leading axes are kept."""
        count = self._jump_count
        both = np.zeros((*tangents.shape[:-3], 2 * count, 2 * count))
        both[..., :count, :count] = tangents[..., 0, :, :]
        both[..., count:, count:] = tangents[..., 1, :, :]
        return both

    def monodromy(self, tangents: Array) -> Array:
        """The matrix that carries a small change of state through a run of steps.

        Args:
            tangents: The laws' tangents T in each step: (steps, stages, jumps, loads).
        """
        intact_step = self._state_per_known[:, : self.size]
        if not tangents.any():
            return np.linalg.matrix_power(intact_step, len(tangents))

        # A change δf of the free loads changes the jumps by (I − T G)⁻¹ T δf.
        both = self._both_stages(tangents)
        jumps_per_load = np.linalg.solve(self._identity - both @ self._loads_per_jump, both)
        loads_per_state = self._loads_per_known[:, : self.size]
        carried = np.eye(self.size)
        for opening in jumps_per_load:
            jumps = opening @ (loads_per_state @ carried)
            carried = intact_step @ carried + self._state_per_jump @ jumps
        return carried


def _force_columns(rotor: Ported, state_size: int, speed: float) -> Array:
    """The f of E ẋ = A x + f for each of the LOAD_PATTERNS, then for each unit jump."""
    loads = rotor.system.loads
    steady = rotor.system.steady_load(speed)
    steady[: rotor.system.rigid] = 0  # the steady loads balance, but for rounding
    on_coordinates = np.column_stack(
        [
            steady,
            loads.harmonic.real,
            -loads.harmonic.imag,
            loads.unbalance.real,
            -loads.unbalance.imag,
            rotor.forces,
        ]
    )
    coordinates = len(steady)
    forces = np.zeros((state_size, on_coordinates.shape[1]))
    forces[coordinates : 2 * coordinates] = on_coordinates
    return forces


def _load_factors(theta: Array, speed: Array, acceleration: float) -> Array:
    """The factor on each of the LOAD_PATTERNS: (steps, stages, patterns).

    An unbalance pulls with −d²/dt² exp(iθ) = (Ω² − i dΩ/dt) exp(iθ).
    """
    steady = np.ones_like(theta)
    harmonic = np.exp(1j * theta)
    unbalance = (speed**2 - 1j * acceleration) * harmonic
    return np.stack([steady, harmonic.real, harmonic.imag, unbalance.real, unbalance.imag], axis=2)
