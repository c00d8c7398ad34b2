"""The analyses of a spinning rotor: modes over speed, and the motion under weight and unbalance."""

import logging
import math
import os
from pathlib import Path

import numpy as np

from fesolve.analysis.modal.campbell import Campbell, instability_warnings
from fesolve.analysis.periodic import transient
from fesolve.analysis.periodic.orbit import Steady, solve_orbit
from fesolve.analysis.periodic.porting import ported_rotor
from fesolve.analysis.periodic.readings import Signals, order_rows, stations
from fesolve.analysis.periodic.series import one_turn
from fesolve.analysis.validity import SWIRL, frequency_warnings, orbit_warnings, speed_warnings
from fesolve.analysis.vibration import USUAL_MODES, Vibration
from fesolve.api.job import (
    MOST_MODES,
    Job,
    Output,
    read_count,
    read_fraction,
    read_quantity,
    read_speed,
)
from fesolve.arrays import Array
from fesolve.case.reader import CaseLike
from fesolve.errors import InputError
from fesolve.output.folder import require_new
from fesolve.output.record import Recorder
from fesolve.parts import units
from fesolve.parts.units import RPM
from fesolve.results import CampbellResult, Orbit, OrbitResult, Turn

log = logging.getLogger(__name__)
MOST_SPEEDS, MOST_SAMPLES = 5000, 2_000_000


def campbell(
    case: CaseLike,
    *,
    start: str | float = 0,
    stop: str | float | None = None,
    points: int = 50,
    modes: int | None = None,
    model: str = "beam",
    frozen: bool = False,
    output: Output = None,
) -> CampbellResult:
    """The lowest `modes` followed over `points` speeds, and the critical speeds among them.

    Without `stop` the range ends at the case's harmonic.stop, or else past the fourth mode.
    """
    job, low = Job("campbell", case, output), read_speed(start, "start")
    points = read_count(points, "points", MOST_SPEEDS, 2)
    count = USUAL_MODES if modes is None else read_count(modes, "modes", MOST_MODES)
    rotor = job.model(model, frozen)
    rotor.require_constant_coefficients()
    if stop is not None:
        high = read_speed(stop, "stop")
    elif job.case.harmonic:
        high = job.case.harmonic.stop
    else:
        high = 1.25 * Vibration(rotor, 4).modes.s[:4].imag.max(initial=0.0)
    if high <= low:
        raise InputError(f"{high * RPM:g} rpm must be above the start, {low * RPM:g} rpm.", "stop")

    system, speeds = (
        Vibration(rotor, count, (low + high) / 2).over_speeds(),
        np.linspace(low, high, points),
    )
    speeds[0] = low or 1e-6 * speeds[1]  # just turning, so that an equal pair is two whirls
    diagram = Campbell(system, rotor.turning, speeds, count, pairs=modes is None)
    branches, criticals = diagram.branches(), diagram.critical_speeds()
    for branch in branches:
        branch.speed_rpm[0] = low * RPM
    job.fields |= {"branches": branches, "critical_speeds": criticals}
    job.warnings += instability_warnings(branches, criticals, diagram.locks) + speed_warnings(
        job.case, low, high
    )
    frequencies = [f for branch in branches for f in branch.frequency_hz if f]
    job.warnings += frequency_warnings(system, frequencies) + rotor.warnings(
        max(frequencies, default=0)
    )
    if diagram.misses_modes:
        job.warnings.append(
            "Higher modes have critical speeds in this range too. Ask for more modes."
        )
    if rotor.fluid_model:
        job.warnings.append(SWIRL)
    top = max((row.frequency_hz for row in criticals), default=0)
    return job.finish(CampbellResult(**job.fields), highest_hz=top)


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
    """The steady motion at `speed`, or at `points` speeds up to `stop`, as signed `orders`.

    `integrate` finds it in time. With `run_up`, a time, the rotor passes from `speed` to `stop`.
    `record` names a CSV file for simulated signals; a range writes one for each speed.
    """
    job = Job("orbit", case, output, linear=False)
    low, orders = read_speed(speed), read_count(orders, "orders", 60)
    high = low if stop is None else read_speed(stop, "stop")
    duration = None if run_up is None else read_quantity(run_up, units.duration, "run_up")
    if duration is not None and (stop is None or duration <= 0 or not low + high):
        raise InputError("needs a time above 0, and the last speed as --stop.", "run_up")
    if duration is None and (not low or (stop is not None and high <= low)):
        raise InputError(
            "must be above 0, and below any --stop. `static` gives the rotor at rest.", "speed"
        )
    count = 1 if duration or stop is None else read_count(points, "points", MOST_SPEEDS, 2)
    speeds = np.linspace(low or 1e-3 * high, high, count)

    samples = read_count(samples, "samples", 100_000, 16)
    theta = (
        np.arange(samples * read_count(turns, "turns", MOST_SAMPLES // samples))
        * math.tau
        / samples
    )
    level = read_fraction(noise, "noise")
    recorder = Recorder(level, np.random.default_rng(read_count(seed, "seed", 2**63, 0)))
    paths = [] if record is None else _record_paths(Path(record), speeds)
    bend = read_quantity(bow, units.length, "bow") * np.exp(
        1j * read_quantity(bow_angle, units.angle, "bow_angle")
    )

    leader = job.model(model)
    rotor = ported_rotor(leader, 4 * max(low, high), (low + high) / 2, bow=bend)
    found = []
    for k, omega in enumerate(speeds):
        if k % 25 == 24:
            log.info("Speed %d of %d", k + 1, len(speeds))
        found.append(solve_orbit(rotor, omega, orders, integrate))
        if paths and not duration:
            recorder.write(paths[k], theta / omega, found[-1].signals(theta))
    if duration:
        time, signals = _run_up(job, found[0], (low, high), duration)
        for path in paths:
            recorder.write(path, time, signals)
    else:
        _add_orbits(job, found, orders)
    if paths:
        job.fields["records"] = list(map(str, paths))
    job.fields["speed_rpm"] = low * RPM if stop is None else None
    job.warnings += speed_warnings(job.case, *sorted((low, high))) + leader.warnings(
        3 * high / math.tau
    )
    if leader.fluid_model:
        job.warnings += [SWIRL, *frequency_warnings(rotor.system, list(speeds / math.tau))]
    return job.finish()


def _record_paths(path: Path, speeds: Array) -> list[Path]:
    paths = [
        path.with_name(f"{path.stem}-{s * RPM:.7g}rpm{path.suffix}") for s in speeds if path.name
    ]
    for each in (paths := paths if len(paths) > 1 else [path]):
        require_new(each)
    return paths


def _add_orbits(job: Job, found: list[Steady], orders: int) -> None:
    orbits = []
    for steady in found:
        path = steady.signals(one_turn(128)).probe
        orbits.append(
            Orbit(
                speed_rpm=steady.speed * RPM,
                stable=transient.is_stable(steady.multiplier),
                floquet_multiplier=steady.multiplier,
                x_m=path.real.tolist(),
                y_m=path.imag.tolist(),
            )
        )
    job.fields |= {
        "method": ", ".join(dict.fromkeys(steady.method for steady in found)),
        "stable": all(orbit.stable for orbit in orbits),
        "orbits": orbits,
        "orders": [
            row for s in found for row in order_rows(job.case, s.series, s.sag, s.speed, orders)
        ],
    }
    job.warnings += orbit_warnings(found)


def _run_up(
    job: Job, start: Steady, speeds: tuple[float, float], duration: float
) -> tuple[Array, Signals]:
    rows = start.rotor.sections(stations(job.case))[:, :2]
    time, theta, read = transient.run_up(
        start.rotor, speeds, duration, start.state, rows.reshape(-1, rows.shape[2])
    )
    r, speed = (
        read.reshape(len(time), -1, 2) @ [1, 1j] - start.sag,
        np.interp(time, [0, duration], speeds),
    )
    velocity = np.gradient(r, time, axis=0, edge_order=2)
    motion = (r, velocity, np.gradient(velocity, time, axis=0, edge_order=2))
    firsts = np.unique(theta // math.tau, return_index=True)[1]
    tops = [
        turn[np.abs(r[turn, 0]).argmax()] for turn in np.split(np.arange(len(time)), firsts[1:])
    ]
    job.fields |= {
        "method": "time integration",
        "run_up": [
            Turn(time_s=time[k], speed_rpm=speed[k] * RPM, amplitude_m=abs(r[k, 0])) for k in tops
        ],
    }
    return time, Signals(job.case, theta, speed, motion, start.sag)
