"""The beam rotor with a breathing crack at one place, and the whirls that its probe would read.

The rotor is linear at each order, so for any depth, angle and law only the crack's jumps need
solving for, by harmonic balance. The matrix of its last Newton step also gives the whirls'
derivatives by every unknown.
"""

import functools
from dataclasses import dataclass, replace

import numpy as np

from fesolve.analysis.periodic.jumps import FEWEST_SAMPLES, CrackEquations
from fesolve.arrays import Array
from fesolve.diagnosis.cracks import Cracks
from fesolve.diagnosis.domain import Domain
from fesolve.diagnosis.orbits.linear import (
    BOW,
    CRACK_JUMPS,
    CRACK_LOADS,
    KNOWN,
    PROBE,
    PROBE_FORCE,
    UNBALANCE,
    LinearRotor,
    Transfer,
)
from fesolve.diagnosis.orbits.shaft import CRACK_PORT, JUMPS
from fesolve.diagnosis.orbits.whirls import Whirls
from fesolve.fracture.crack_laws import crack_law
from fesolve.structure import TURN

TRIAL_DEPTH = 0.12  # a/D of a crack that is small, and yet shows
SMOOTH_SAMPLES = 80  # of a turn, for a law that does not switch
# The misfit of the jumps, as a part of them, after which one more Newton step is enough.
NEARLY_CONVERGED = 1e-2
DEPTH_STEP = 1e-4  # a/D, for the law's derivative


@dataclass(frozen=True)
class State:
    """The unknowns of a trial.

    Attributes:
        depth: The crack's a/D.
        angle: Its angle from the keyphasor, in rad.
        damper: Damping at the probe beyond the case's own, in N s/m.
        unbalance: In kg m, in the plane of the case's first unbalance.
        bow: Its largest runout as x + iy, in m.
    """

    depth: float
    angle: float = 0.0
    damper: float = 0.0
    unbalance: complex = 0j
    bow: complex = 0j


@dataclass(frozen=True, eq=False)
class Prediction:
    """What the probe would read.

    Attributes:
        whirls: In m, as (speeds, orders).
        jumps: The series of the crack's jumps at each speed, to start a similar trial from.
        slopes: The whirls' derivatives, with the unknowns along a first axis.
        jump_slopes: Those of the jumps, with the unknowns along a last axis.
    """

    whirls: Array
    jumps: Array
    slopes: Array
    jump_slopes: Array


@dataclass(frozen=True, eq=False)
class Trial:
    """A `rotor` with a crack at `z` in m within its `domain`, at the orders of the `whirls`."""

    domain: Domain
    rotor: LinearRotor
    z: float
    whirls: Whirls
    fits_bow: bool

    @functools.cached_property
    def _transfer(self) -> Transfer:
        return self.rotor.transfer(self.z)

    def known_whirls(self, damper: float) -> Array:
        """The whirls of the intact rotor under the case's own loads, as (speeds, orders)."""
        return self.whirls.from_series(self._transfer.damped(damper).matrices[..., PROBE, KNOWN])

    def load_columns(self, damper: float) -> Array:
        """The intact rotor's whirls per real and imaginary unit of unbalance, and of any bow."""
        per_load = np.array(self._per_load(self._transfer.damped(damper).matrices))
        return self.whirls.from_series(per_load[..., PROBE])

    def small_crack_effect(self, law: str, damper: float) -> Array:
        """What a crack of TRIAL_DEPTH adds to the whirls, if it is too small to alter its loads."""
        matrices = self._transfer.damped(damper).matrices
        state = State(TRIAL_DEPTH, damper=damper)
        no_jumps = np.zeros((*matrices.shape[:2], JUMPS))
        jumps = self._equations(matrices, state, law).evaluate(no_jumps).misfit
        return self.whirls.from_series(_times(matrices[..., PROBE, CRACK_JUMPS], jumps))

    def predict(
        self,
        state: State,
        law: str,
        start: Array | None = None,
        other_rotors: tuple[LinearRotor, ...] = (),
    ) -> Prediction:
        """Solve the rotor with a crack that breathes by the `law`.

        Args:
            state: The crack and the loads.
            law: The name of a breathing law.
            start: Jumps that are near the solution.
            other_rotors: Rotors that differ a little from this one.

        Returns:
            The whirls. Their slopes are by the depth, the angle, the damper, and the real and the
            imaginary part of the unbalance and of any bow. Then come the changes that the
            `other_rotors` would make.

        Raises:
            SolverError: If the harmonic balance finds no steady motion.
        """
        matrices = self._transfer.damped(state.damper).matrices
        equations = self._equations(matrices, state, law)
        if start is None:
            start = np.zeros((*matrices.shape[:2], JUMPS))
        iterate = equations.solve(start, NEARLY_CONVERGED)

        # What each unknown would change if the jumps were held: the probe, the loads and the law.
        direct = self._direct_changes(matrices, state, iterate.jumps, other_rotors)
        of_law = equations.by_tangents(iterate, direct[..., CRACK_LOADS, :])
        deeper = self._equations(matrices, replace(state, depth=state.depth + DEPTH_STEP), law)
        of_law[..., 0] += (deeper.evaluate(iterate.jumps).misfit - iterate.misfit) / DEPTH_STEP
        of_law[..., 1] += (iterate.jumps + iterate.misfit) @ TURN.T

        misfits = np.concatenate([iterate.misfit[..., None], of_law], axis=-1)
        corrections = equations.corrections(iterate, misfits)
        jumps = iterate.jumps + corrections[..., 0]
        jump_slopes = corrections[..., 1:]
        probe_slopes = direct[..., PROBE, :] + matrices[..., PROBE, CRACK_JUMPS] @ jump_slopes
        return Prediction(
            whirls=self.whirls.from_series(_response(matrices, state, jumps)[..., PROBE]),
            jumps=jumps,
            slopes=self.whirls.from_series(np.moveaxis(probe_slopes, -1, 0)),
            jump_slopes=jump_slopes,
        )

    def _direct_changes(
        self, matrices: Array, state: State, jumps: Array, other_rotors: tuple[LinearRotor, ...]
    ) -> Array:
        """The change of each row of the transfer `matrices`, with the unknowns along a last axis."""
        response = _response(matrices, state, jumps)
        by_depth = np.zeros_like(response)
        # To a crack that is turned forward, the loads seem to be turned back.
        by_angle = np.zeros_like(response)
        by_angle[..., CRACK_LOADS] = -response[..., CRACK_LOADS] @ TURN.T
        velocity = 1j * self.rotor.omega[..., None] * response[..., PROBE]
        by_damper = _times(matrices[..., PROBE_FORCE], -velocity)
        others = [other.transfer(self.z, self.rotor).damped(state.damper) for other in other_rotors]
        by_rotor = [_response(other.matrices, state, jumps) - response for other in others]
        changes = [by_depth, by_angle, by_damper, *self._per_load(matrices), *by_rotor]
        return np.stack(changes, axis=-1)

    def _per_load(self, matrices: Array) -> list[Array]:
        """The columns for a real and an imaginary unit of unbalance, and of any bow."""
        loads = (UNBALANCE, BOW) if self.fits_bow else (UNBALANCE,)
        return [unit * matrices[..., load] for load in loads for unit in (1, 1j)]

    def _equations(self, matrices: Array, state: State, law: str) -> CrackEquations:
        ports = self.rotor.shaft.ports(self.z)
        cracked = self.domain.cracked(Cracks.of(self.z, state.depth), law)
        crack_alone = replace(
            ports,
            laws=[crack_law(cracked, 0)],
            angles=np.array([state.angle]),
            stiffness=ports.stiffness[CRACK_PORT, CRACK_PORT],
        )
        return CrackEquations(
            crack_alone,
            free_loads=_uncracked(matrices, state)[..., CRACK_LOADS],
            loads_per_jump=matrices[..., CRACK_LOADS, CRACK_JUMPS],
            fewest_samples=FEWEST_SAMPLES if law == "switching" else SMOOTH_SAMPLES,
        )


def _times(matrices: Array, vectors: Array) -> Array:
    """Each matrix times its vector."""
    return (matrices @ vectors[..., None])[..., 0]


def _uncracked(matrices: Array, state: State) -> Array:
    """The probe's motion and the crack's loads, if the crack stayed shut."""
    of_unknown_loads = state.unbalance * matrices[..., UNBALANCE] + state.bow * matrices[..., BOW]
    return matrices[..., KNOWN] + of_unknown_loads


def _response(matrices: Array, state: State, jumps: Array) -> Array:
    """The probe's motion and the crack's loads, with the crack's `jumps`."""
    return _uncracked(matrices, state) + _times(matrices[..., CRACK_JUMPS], jumps)
