"""A spinning cracked rotor in time: the periodic motion by shooting, its stability, and run-up.

Here q are the coordinates of the reduced rotor, and d the jumps across its cracks. A series is an
array whose row n is the aₙ of x(θ) = Re Σ aₙ exp(inθ), with θ the shaft's angle.
"""

import logging

import numpy as np

from fesolve.analysis.periodic.series import one_turn, synthesise
from fesolve.analysis.periodic.state_space import StateSpace
from fesolve.analysis.periodic.stepper import STAGES, Step, Stepper
from fesolve.arrays import Array
from fesolve.errors import InputError, SolverError
from fesolve.parts.units import RPM
from fesolve.reduction.ports import Ported

log = logging.getLogger(__name__)

STEPS_A_TURN = 256  # at the least; a run-up takes half as many at its highest speed
MOST_STEPS_A_TURN = 2**14
STEPS_A_CYCLE = 48  # of the first natural frequency
NEUTRAL_MULTIPLIER = 1 + 1e-5  # what rounding makes of an undamped rotor's 1

MAX_SHOTS = 40
CLOSED_ORBIT = 1e-6  # the gap that a turn may leave, as a part of the vibration

FEWEST_RUN_UP_STEPS = 8
MOST_RUN_UP_STEPS = 2_000_000
RUN_UP_STRETCHES = 400  # gyroscopic and bearing terms change slowly, and are renewed for each
UNBOUNDED_MOTION = 1e30  # m


def floquet_multiplier(rotor: Ported, speed: float, loads: Array) -> float:
    """The most that a small disturbance of a periodic motion grows in one turn.

    It is the largest modulus among the eigenvalues of the monodromy matrix (Floquet's theory).

    Args:
        rotor: The rotor.
        speed: Its speed, in rad/s.
        loads: The series of the loads on the cracks during that motion.
    """
    stepper, theta = _stepper_for_one_turn(rotor, speed)
    angles = theta.ravel()
    _, tangents = rotor.jumps(rotor.turns(angles), synthesise(loads, angles))
    monodromy = stepper.monodromy(tangents.reshape(*theta.shape, *tangents.shape[1:]))

    # A free slide or twist neither grows nor dies, and would hide the rest.
    idle = rotor.system.idle
    idle_velocities = len(rotor.system.mass) + idle
    kept = np.delete(np.arange(stepper.size), np.append(idle, idle_velocities))
    multipliers = np.linalg.eigvals(monodromy[np.ix_(kept, kept)])
    return float(np.abs(multipliers).max())


def is_stable(multiplier: float) -> bool:
    """Whether a motion with this Floquet multiplier survives a small disturbance."""
    return multiplier < NEUTRAL_MULTIPLIER


def _stepper_for_one_turn(rotor: Ported, speed: float) -> tuple[Stepper, Array]:
    """A stepper, and the shaft's angle at the stages of one turn's steps: (steps, stages)."""
    space = StateSpace(rotor.system, speed)
    cycles_a_turn = space.slowest / speed
    wanted = np.clip(STEPS_A_CYCLE * cycles_a_turn, STEPS_A_TURN, MOST_STEPS_A_TURN)
    steps = 4 * int(wanted / 4)  # a whole number in each quarter turn
    step_angle = 2 * np.pi / steps
    theta = one_turn(steps)[:, None] + step_angle * STAGES
    return Stepper(rotor, space, speed, step_angle / speed), theta


def shoot(rotor: Ported, speed: float, sag: Array) -> Array:
    """The motion that repeats each turn, by Newton's method on the state that starts the turn.

    If a turn carries x to φ(x), with the monodromy matrix Φ = ∂φ/∂x, the next try is
    x + (I − Φ)⁻¹ (φ(x) − x).

    Args:
        rotor: The rotor.
        speed: Its speed, in rad/s.
        sag: Its static q, from which the first turn starts at rest.

    Returns:
        Rows of (q, d) at evenly spaced angles of the turn, from 0.

    Raises:
        SolverError: If no turn has ended where it began after MAX_SHOTS.
    """
    stepper, theta = _stepper_for_one_turn(rotor, speed)
    speeds = np.full_like(theta, speed)
    start = np.pad(sag, (0, stepper.size - len(sag)))
    jumps = np.zeros(2 * len(rotor.preload))
    for _ in range(MAX_SHOTS):
        steps = list(stepper.march(start, jumps, theta, speeds))
        motion = _motion(rotor, steps)
        gap = steps[-1].state - start
        if _is_closed(rotor, gap, motion[:, : len(sag)], sag, speed):
            return np.roll(motion, 1, axis=0)  # the last step ends at the angle 0

        monodromy = stepper.monodromy(np.array([step.tangents for step in steps]))
        # The small shift leaves a free slide or twist where it is.
        start = start + np.linalg.solve((1 + 1e-6) * np.eye(stepper.size) - monodromy, gap)
        jumps = steps[-1].jumps
    raise SolverError("The time integration found no motion that repeats each turn.")


def _motion(rotor: Ported, steps: list[Step]) -> Array:
    """Rows of (q, d) at the end of each step."""
    states = np.array([step.state for step in steps])
    jumps = np.array([step.jumps for step in steps])
    return np.hstack([states[:, : len(rotor.system.mass)], jumps[:, len(rotor.preload) :]])


def _is_closed(rotor: Ported, gap: Array, path: Array, sag: Array, speed: float) -> bool:
    """Whether the `gap` between a turn's first and last state is small beside its `path` in q."""
    weights = np.sqrt(rotor.system.mass.diagonal())
    vibration = np.abs(weights * (path - sag)).max()
    rounding = 1e-9 * np.abs(weights * sag).max()
    count = len(sag)
    position_gap = np.abs(weights * gap[:count]).max()
    velocity_gap = np.abs(weights * gap[count : 2 * count]).max()
    return bool(max(position_gap, velocity_gap / speed) <= CLOSED_ORBIT * (vibration + rounding))


def run_up(
    rotor: Ported, speeds: tuple[float, float], duration: float, start: Array, rows: Array
) -> tuple[Array, Array, Array]:
    """The motion while the speed changes at a constant rate.

    Args:
        rotor: The rotor.
        speeds: The first and the last speed, in rad/s.
        duration: The time between them, in s.
        start: The series of (q, d) in the steady motion at the first speed.
        rows: What to read, as rows that multiply (q, d).

    Returns:
        The time in s, the shaft's angle in rad, and the readings: one row for each instant.

    Raises:
        InputError: If that takes more than MOST_RUN_UP_STEPS.
        SolverError: If the motion grows without bound, or the cracks' jumps do not converge.
    """
    space = StateSpace(rotor.system, max(speeds))
    time = _run_up_times(space, max(speeds), duration)
    acceleration = (speeds[1] - speeds[0]) / duration
    theta, speed = _even_acceleration(time, speeds[0], acceleration)

    state, jumps = _initial_state(space, start, speeds[0])
    readings = [rows @ start.sum(axis=0).real]
    stretches = np.array_split(np.arange(len(theta)), min(RUN_UP_STRETCHES, len(theta)))
    for index, stretch in enumerate(stretches):
        rpm = speed[stretch[0], 0] * RPM
        if index % (RUN_UP_STRETCHES // 10) == 0:
            log.info("Run-up at %.0f rpm", rpm)
        stepper = Stepper(rotor, space, speed[stretch].mean(), step=time[1])
        steps = list(stepper.march(state, jumps, theta[stretch], speed[stretch], acceleration))
        readings.extend(_motion(rotor, steps) @ rows.T)
        state, jumps, _ = steps[-1]
        if not np.abs(readings[-1]).max() < UNBOUNDED_MOTION:  # true for NaN too
            raise SolverError(f"The motion grew without bound at {rpm:.0f} rpm.")
    return time, np.append(0, theta[:, -1]), np.array(readings)


def _run_up_times(space: StateSpace, top_speed: float, duration: float) -> Array:
    """Even instants in s, close enough for both the spin and the first natural frequency."""
    step = 2 * np.pi / max(STEPS_A_TURN / 2 * top_speed, STEPS_A_CYCLE * space.slowest)
    needed = duration / step
    if needed > MOST_RUN_UP_STEPS:
        longest = MOST_RUN_UP_STEPS * step
        raise InputError(
            f"{duration:g} s needs {needed:.2g} steps. The limit is {longest:.3g} s.", "run_up"
        )
    return step * np.arange(max(round(needed), FEWEST_RUN_UP_STEPS) + 1)


def _even_acceleration(time: Array, first_speed: float, acceleration: float) -> tuple[Array, Array]:
    """The shaft's angle and speed at the stages of the steps between even instants."""
    stage_time = time[:-1, None] + time[1] * STAGES
    theta = (first_speed + acceleration * stage_time / 2) * stage_time
    speed = first_speed + acceleration * stage_time
    return theta, speed


def _initial_state(space: StateSpace, steady: Array, speed: float) -> tuple[Array, Array]:
    """The state, and both stages' jumps, at the angle 0 of a `steady` series of (q, d)."""
    count = len(space.system.mass)
    at_zero = steady.sum(axis=0).real
    rates = 1j * speed * np.arange(len(steady))
    state = np.zeros(space.size)
    state[:count] = at_zero[:count]
    state[count : 2 * count] = (rates @ steady[:, :count]).real
    return state, np.tile(at_zero[count:], 2)
