"""The command `plan`: what to measure on a rotor, and what that would find."""

import logging
import math

import numpy as np

from fesolve.api.arguments import read_count, read_speed
from fesolve.api.diagnosing import Span, read_noise, search_domain
from fesolve.api.job import Job, Output
from fesolve.api.plan_speeds import running_speeds
from fesolve.api.swirl import with_beams_swirl
from fesolve.case.reader import CaseLike
from fesolve.diagnosis.domain import Domain
from fesolve.diagnosis.planning.limits import RATE, Rehearsal
from fesolve.diagnosis.planning.modes import (
    LEAST_MODES,
    MOST_MODES,
    TappedModes,
    modes_to_measure,
)
from fesolve.diagnosis.planning.placement import place_sensors, place_tap, reachable
from fesolve.errors import InputError
from fesolve.parts.units import RPM
from fesolve.results.plan import Detectable, PlannedMode, PlannedSensor, PlanResult

log = logging.getLogger(__name__)

MOST_SENSORS = 20
MOST_PLACES = 400
FAINT = 0.1  # of a mode's largest deflection


def plan(
    case: CaseLike,
    *,
    sensors: int = 3,
    noise: str | float = 5e-4,
    modes: int | None = None,
    places: int = 40,
    between: Span = None,
    fastest: str | float | None = None,
    output: Output = None,
) -> PlanResult:
    """Plan the monitoring of a rotor, and find the smallest crack that it would show.

    The limit is that of `identify_frequencies` on a tap test at rest, before and after. It allows
    for the noise, a small drift, and the other causes that a crack must be told from.

    Args:
        case: The rotor: a `Case`, a case file, or the name of a shipped example. Its cracks are
            set aside.
        sensors: How many places get a sensor, from 1 to 20.
        noise: The standard deviation of each ratio of frequencies, such as "0.02 %".
        modes: How many bending frequencies will be measured, from 4 to 24, with a pair as two.
            By default 6 to 10, as far as a hammer and the beam reach.
        places: About how many places the curve of `detectable` has, up to 400.
        between: Two z that bound that curve, in m or with a unit.
        fastest: The highest speed at which the rotor may run, such as "3000 rpm". By default the
            highest of its `[[duty]]`, or else two and a half times its first natural frequency.
        output: A folder to write the results and the report to.

    Returns:
        The `sensors`, the `tap_position_m`, the `modes` and `speeds` to measure, and in
        `detectable` the depth that is found at the `detection_rate`, along the shaft.

    Raises:
        InputError: If an argument is out of range, or the rotor has too few modes to measure.
        OutOfReach: If the beam cannot describe the case.

    Example:
        >>> import fesolve
        >>> case = fesolve.load_case("overhung-in-oil", {"fluid": None})
        >>> result = fesolve.plan(case, sensors=2, places=1, between=("290 mm", "310 mm"))
        >>> len(result.sensors), len(result.modes), round(result.detectable[0].relative_depth, 1)
        (2, 10, 0.2)
    """
    job = Job(PlanResult, case, output, linear=False)
    sensor_count = read_count(sensors, "sensors", MOST_SENSORS)
    level = read_noise(noise)
    mode_count = None if modes is None else read_count(modes, "modes", MOST_MODES, LEAST_MODES)
    place_count = read_count(places, "places", MOST_PLACES)
    top_speed = None if fastest is None else read_speed(fastest, "fastest")
    if top_speed == 0:
        raise InputError('must be above 0, as in "3000 rpm".', "fastest")
    shown = search_domain(job, between, is_hinted=True)
    domain = Domain.of(job.case)  # the diagnosis will not know where to look

    chosen = modes_to_measure(job.model("beam"), mode_count)
    is_free = reachable(domain.case, chosen.positions)
    at_sensors = place_sensors(chosen, is_free, sensor_count)
    at_tap = place_tap(chosen, is_free)
    planned = _planned_modes(chosen, at_sensors, at_tap)
    job.warnings += _faint_modes(planned)

    first = math.tau * chosen.hz[0]
    result = PlanResult(
        sensors=[PlannedSensor(position_m=z) for z in chosen.positions[at_sensors]],
        tap_position_m=chosen.positions[at_tap],
        modes=planned,
        speeds=running_speeds(domain, first, top_speed, job.warnings),
        detectable=_limits(Rehearsal(domain, chosen, level), shown, place_count),
        detection_rate=RATE,
        noise=level,
        shape_positions_m=chosen.positions.round(9).tolist(),
        crack_compliance=domain.case.beam.crack_compliance,
    )
    speeds = [own.speed_rpm / RPM for own in result.speeds]
    return job.finish(with_beams_swirl(result, job.case, speeds), highest_hz=chosen.hz[-1])


def _planned_modes(modes: TappedModes, at_sensors: list[int], at_tap: int) -> list[PlannedMode]:
    return [
        PlannedMode(
            number=number,
            frequency_hz=hz,
            kind="bending",
            at_sensors=np.abs(shape[at_sensors]).max(),
            at_tap=abs(shape[at_tap]),
            shape=shape.round(3).tolist(),
        )
        for number, hz, shape in zip(modes.numbers, modes.hz, modes.shapes)
    ]


def _faint_modes(modes: list[PlannedMode]) -> list[str]:
    """Warnings of the modes that the sensors or the tap all but miss."""
    warnings = []
    for field, remedy in (("at_sensors", "Add a sensor"), ("at_tap", "Tap at a second place")):
        faint = dict.fromkeys(f"{m.frequency_hz:.4g}" for m in modes if getattr(m, field) < FAINT)
        if faint:
            warnings.append(
                f"The modes at {', '.join(faint)} Hz will be faint, and the limits count on them. "
                f"{remedy} where they move."
            )
    return warnings


def _limits(rehearsal: Rehearsal, shown: Domain, count: int) -> list[Detectable]:
    """The limit at the middles of about `count` equal pieces, and on every stretch of shaft."""
    lengths = np.ptp(shown.stretches, axis=1)
    counts = np.maximum(np.round(count * lengths / lengths.sum()), 1).astype(int)
    positions = []
    for (start, end), own in zip(shown.stretches, counts):
        positions += list(start + (np.arange(own) + 0.5) / own * (end - start))

    limits = []
    for k, z in enumerate(positions):
        if k % 10 == 0:
            log.info("Rehearsing the diagnosis at place %d of %d", k + 1, len(positions))
        depth = rehearsal.limit(z)
        in_metres = None if depth is None else depth * shown.diameter(z)
        limits.append(Detectable(position_m=z, depth_m=in_metres, relative_depth=depth))
    return limits
