"""The command `orbit`: the motion of a spinning rotor under its weight and its unbalance."""

import cmath
import logging
import math
import os
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from fesolve.analysis.held_tables import speed_warnings
from fesolve.analysis.liquid_at_rest import orbit_at_rest, without_swirl
from fesolve.analysis.periodic import transient
from fesolve.analysis.periodic.orbit import Steady, solve_orbit
from fesolve.analysis.periodic.porting import PortedModel, ported_rotor
from fesolve.analysis.periodic.readings import Signals, order_rows, stations
from fesolve.analysis.periodic.series import one_turn
from fesolve.analysis.validity import frequency_warnings, orbit_warnings
from fesolve.api.arguments import MOST_SPEEDS, read_count, read_fraction, read_quantity, read_speed
from fesolve.api.job import Job, Output
from fesolve.api.swirl import with_swirl
from fesolve.arrays import Array
from fesolve.case.reader import CaseLike
from fesolve.errors import InputError
from fesolve.output.record import Recorder, record_paths
from fesolve.parts import units
from fesolve.parts.units import RPM
from fesolve.results import Orbit, OrbitResult, Turn
from fesolve.results.swirl import AtRest

log = logging.getLogger(__name__)

MOST_ORDERS = 60
MOST_SAMPLES = 2_000_000  # in a record
MOST_SAMPLES_A_TURN = 100_000
FEWEST_SAMPLES_A_TURN = 16
ORBIT_POINTS = 128
RESOLVED_ORDER = 4  # the model resolves the modes up to this multiple of the spin
JUDGED_ORDER = 3  # and warns if it does not hold up to this one
JUST_TURNING = 1e-3  # of the last speed, for a run-up from rest
SPEEDS_A_MESSAGE = 25


@dataclass(frozen=True, eq=False)
class Schedule:
    """The speeds that are asked for, in rad/s.

    Attributes:
        first: The only speed, or the first of a range or a run-up.
        last: The last. A run-up may also run down.
        steady: The speeds at which the steady motion is solved. A run-up starts from one.
        duration: A run-up's time in s, or None.
    """

    first: float
    last: float
    steady: Array
    duration: float | None

    @property
    def span(self) -> tuple[float, float]:
        """The lowest and the highest speed."""
        return min(self.first, self.last), max(self.first, self.last)


def orbit(
    case: CaseLike,
    *,
    speed: str | float,
    stop: str | float | None = None,
    points: int = 50,
    orders: int = 7,
    integrate: bool = False,
    run_up: str | float | None = None,
    bow: str | float = 0,
    bow_angle: str | float = 0,
    record: str | os.PathLike[str] | None = None,
    turns: int = 32,
    samples: int = 128,
    noise: str | float = 0,
    seed: int = 0,
    model: str = "beam",
    output: Output = None,
) -> OrbitResult:
    """Find the motion of a spinning rotor whose cracks breathe, steady or in a run-up.

    Args:
        case: A `Case`, the path of a case file, or the name of a shipped example.
        speed: The spin, with its unit, as in "1500 rpm".
        stop: The last speed of a range or a run-up that starts at `speed`.
        points: How many speeds a range has, from 2 to 5000.
        orders: The highest multiple of the spin to give, up to 60.
        integrate: Whether to find the steady motion in time, as a check on the harmonic balance.
        run_up: The time in which the rotor passes from `speed` to `stop`, in s or as in "5 s".
        bow: A bend of the shaft as the probe reads it at slow roll, in m or as in "20 um".
        bow_angle: The bow's lead on the keyphasor, as in "30 deg".
        record: A new CSV file for simulated signals. A range writes one for each speed.
        turns: How many turns a steady record has.
        samples: How many samples each of them has, from 16.
        noise: The standard deviation of a record's noise, as a part of each signal's RMS.
        seed: The seed of that noise.
        model: The name of a model whose cracks breathe, as `--model` takes it.
        output: A folder for the report and the tables.

    Returns:
        The `orders` at each speed, with backward whirls below 0, the probe's `orbits`, and
        whether they are `stable`. Or else the `run_up`, with the largest motion in each turn.

    Raises:
        InputError: If the input is bad, or a record's file exists.
        OutOfReach: If this model cannot describe the case.
        SolverError: If no motion that repeats each turn is found, or a run-up grows without bound.

    Example:
        A breathing crack shakes the rotor at twice its speed too.

        >>> import fesolve
        >>> result = fesolve.orbit("shravankumar-2dof", speed="50 rad/s", orders=2)
        >>> sizes = {row.order: row.amplitude_m for row in result.orders}
        >>> result.stable, sizes[2] > 0
        (True, True)
    """
    job = Job(OrbitResult, case, output, linear=False)
    schedule = _read_schedule(speed, stop, points, run_up)
    orders = read_count(orders, "orders", MOST_ORDERS)
    angles = _read_sampling(turns, samples)
    random = np.random.default_rng(read_count(seed, "seed", 2**63, 0))
    recorder = Recorder(read_fraction(noise, "noise"), random)
    paths = [] if record is None else record_paths(Path(record), schedule.steady)
    bend = cmath.rect(
        read_quantity(bow, units.length, "bow"), read_quantity(bow_angle, units.angle, "bow_angle")
    )

    leader = job.model(model)
    lowest, highest = schedule.span
    rotor = ported_rotor(leader, RESOLVED_ORDER * highest, (lowest + highest) / 2, bow=bend)
    motions = _steady_motions(rotor, schedule.steady, orders, integrate)
    if schedule.duration:
        time, signals = _run_up(motions[0], schedule)
        for path in paths:
            recorder.write(path, time, signals)
        result = OrbitResult(
            speed_rpm=None, method="time integration", run_up=_turns(time, signals)
        )
        result = with_swirl(
            result,
            job.case,
            leader.liquid,
            schedule.span,
            lambda: _run_up_at_rest(rotor, schedule, result.run_up),
        )
    else:
        for path, steady in zip(paths, motions):
            recorder.write(path, angles / steady.speed, steady.signals(angles))
        job.warnings += orbit_warnings(motions)
        result = _steady_result(motions, orders)
        result = with_swirl(
            result, job.case, leader.liquid, schedule.steady, lambda: orbit_at_rest(rotor, motions)
        )

    job.warnings += speed_warnings(job.case, lowest, highest)
    if leader.fluid_model:
        job.warnings += frequency_warnings(rotor.system, list(schedule.steady / math.tau))
    result = result.model_copy(update={"records": [str(path) for path in paths]})
    return job.finish(result, highest_hz=JUDGED_ORDER * highest / math.tau)


def _read_schedule(
    speed: str | float, stop: str | float | None, points: int, run_up: str | float | None
) -> Schedule:
    first = read_speed(speed)
    last = first if stop is None else read_speed(stop, "stop")
    if run_up is not None:
        duration = read_quantity(run_up, units.duration, "run_up")
        if stop is None or duration <= 0 or first == last == 0:
            raise InputError("needs a time above 0, and the last speed as --stop.", "run_up")
        return Schedule(first, last, np.array([first or JUST_TURNING * last]), duration)
    if first == 0 or (stop is not None and last <= first):
        raise InputError(
            "must be above 0, and below any --stop. `static` gives the rotor at rest.", "speed"
        )
    count = 1 if stop is None else read_count(points, "points", MOST_SPEEDS, 2)
    return Schedule(first, last, np.linspace(first, last, count), None)


def _read_sampling(turns: int, samples: int) -> Array:
    """The shaft's angle in rad at each sample of a steady record."""
    samples = read_count(samples, "samples", MOST_SAMPLES_A_TURN, FEWEST_SAMPLES_A_TURN)
    turns = read_count(turns, "turns", MOST_SAMPLES // samples)
    return np.arange(turns * samples) * math.tau / samples


def _steady_motions(
    rotor: PortedModel, speeds: Array, orders: int, integrate: bool
) -> list[Steady]:
    motions = []
    for number, speed in enumerate(speeds, start=1):
        if number % SPEEDS_A_MESSAGE == 0:
            log.info("Speed %d of %d", number, len(speeds))
        motions.append(solve_orbit(rotor, speed, orders, integrate))
    return motions


def _steady_result(motions: list[Steady], orders: int) -> OrbitResult:
    orbits = []
    rows = []
    for steady in motions:
        path = steady.signals(one_turn(ORBIT_POINTS)).probe
        orbits.append(
            Orbit(
                speed_rpm=steady.speed * RPM,
                stable=transient.is_stable(steady.multiplier),
                floquet_multiplier=steady.multiplier,
                x_m=path.real.tolist(),
                y_m=path.imag.tolist(),
            )
        )
        case = steady.rotor.system.case
        rows += order_rows(case, steady.series, steady.sag, steady.speed, orders)
    return OrbitResult(
        speed_rpm=orbits[0].speed_rpm if len(orbits) == 1 else None,
        method=", ".join(dict.fromkeys(steady.method for steady in motions)),
        stable=all(one.stable for one in orbits),
        orders=rows,
        orbits=orbits,
    )


def _run_up(start: Steady, schedule: Schedule) -> tuple[Array, Signals]:
    """The instants in s, and the signals at each, of a run-up from the steady motion `start`."""
    assert schedule.duration is not None
    case = start.rotor.system.case
    ends = (schedule.first, schedule.last)
    lateral = start.rotor.sections(stations(case))[:, :2]
    rows = lateral.reshape(-1, lateral.shape[2])  # x and y of each station in turn
    time, theta, readings = transient.run_up(
        start.rotor, ends, schedule.duration, start.state, rows
    )

    displacement = readings[:, 0::2] + 1j * readings[:, 1::2] - start.sag
    velocity = np.gradient(displacement, time, axis=0, edge_order=2)
    acceleration = np.gradient(velocity, time, axis=0, edge_order=2)
    speed = np.interp(time, [0, schedule.duration], ends)
    return time, Signals(case, theta, speed, (displacement, velocity, acceleration), start.sag)


def _run_up_at_rest(rotor: PortedModel, schedule: Schedule, turns: list[Turn]) -> list[AtRest]:
    """The largest motion in the `turns` of a run-up, beside that with the liquid at rest."""
    still = replace(rotor, system=without_swirl(rotor.system))
    start = solve_orbit(still, schedule.steady[0], orders=1, integrate=False)
    still_turns = _turns(*_run_up(start, schedule))
    own, other = (max(turn.amplitude_m for turn in each) for each in (turns, still_turns))
    return [AtRest(quantity="largest amplitude", unit="m", with_swirl=own, at_rest=other)]


def _turns(time: Array, signals: Signals) -> list[Turn]:
    """The instant in each turn at which the probe is farthest from its static position."""
    distance = np.abs(signals.probe)
    speed = np.broadcast_to(signals.speed, time.shape)
    _, starts = np.unique(signals.theta // math.tau, return_index=True)
    turns = []
    for instants in np.split(np.arange(len(time)), starts[1:]):
        top = instants[distance[instants].argmax()]
        turns.append(Turn(time_s=time[top], speed_rpm=speed[top] * RPM, amplitude_m=distance[top]))
    return turns
