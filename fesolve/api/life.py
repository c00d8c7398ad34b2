"""The command `life`: how long a cracked rotor may run."""

import logging

import numpy as np

from fesolve.analysis.life import scatter
from fesolve.analysis.life.duty import read_schedule
from fesolve.analysis.life.growth import USUAL_STEP, Growth, Settings, require_fatigue
from fesolve.analysis.life.march import End
from fesolve.api.arguments import read_count, read_fraction, read_quantity, read_speed
from fesolve.api.job import Job, Output
from fesolve.api.life_cracks import (
    Candidate,
    DiagnosisLike,
    diagnosed_cracks,
    is_saved_result,
    left_out,
    own_cracks,
    read_diagnosis,
)
from fesolve.api.life_detection import detectable, least_found
from fesolve.api.life_result import Followed, first_to_end, life_result
from fesolve.api.swirl import with_swirl
from fesolve.case.case import Case
from fesolve.case.reader import CaseLike
from fesolve.errors import InputError, SolverError
from fesolve.fracture.growth.choice import growing_crack
from fesolve.parts import units
from fesolve.parts.units import mm
from fesolve.results import Diagnosis, Result
from fesolve.results.life import LifeResult

log = logging.getLogger(__name__)

FEWEST_SAMPLES = 40  # which leaves one in each tail
MOST_SAMPLES = 100_000
SMALLEST_STEP = 0.002
LARGEST_STEP = 0.2
LEAST_NOISE = 1e-7


def life(
    case: CaseLike | Result,
    *,
    speed: str | float | None = None,
    until: str | float | None = None,
    diagnosis: DiagnosisLike | None = None,
    crack: int | None = None,
    samples: int = 1000,
    step: str | float = USUAL_STEP,
    noise: str | float | None = None,
    detection: bool = True,
    output: Output = None,
) -> LifeResult:
    """Find how long a cracked rotor may run, by growing its cracks under its own loads.

    The life is verified against calculation only. Read the result's `assumptions` and `warnings`.

    Args:
        case: A `Case` with `[fatigue]`, the path of a case file, or the name of a shipped example.
            Or a diagnosis, whose own case is then taken.
        speed: A steady speed, as in "1500 rpm", in place of those of the case's `[[duty]]`.
        until: A depth at which to stop, in m or as in "12 mm".
        diagnosis: The results folder of `identify`, or its result. Its cracks, with their
            intervals and its other answers, replace the case's own.
        crack: The number of the one crack to follow. By default all are, each by itself.
        samples: How many samples give the interval, from 40 to 100 000.
        step: The part by which the depth grows in one step, from 0.2 % to 20 %.
        noise: The scatter of a tap test's ratios of frequencies, as in `plan`.
        detection: Whether to find the least depth that such a test detects. That can take longer
            than all the rest.
        output: A folder for the report and the tables.

    Returns:
        The `hours` and `cycles` to the `end`, their `hours_interval`, the `inspection_hours`, and
        the `history` of the depth, K, frequency shift and 2X vibration.

    Raises:
        InputError: If the input is bad, or the case has no law of growth, no crack or no speed.
        OutOfReach: If the growth of one of its cracks is not modelled.
        SolverError: If the rotor has no steady motion, or a 3D solution fails its checks.

    Example:
        >>> import fesolve
        >>> values = {"fatigue.law": "ferrite-pearlite", "crack.0.depth": "15 mm"}
        >>> case = fesolve.load_case("nahvi-plain-shaft", values)
        >>> result = fesolve.life(case, speed="600 rpm", until="20 mm", detection=False)
        >>> low, high = result.hours_interval
        >>> result.end, low < result.hours < high
        ('depth', True)
    """
    case, found = _read_sources(case, diagnosis)
    job = Job(LifeResult, case, output, linear=False)
    job.require_shape()
    fatigue = require_fatigue(job.case)
    settings = _read_settings(job, speed, until, step)
    count = read_count(samples, "samples", MOST_SAMPLES, FEWEST_SAMPLES)
    tap_noise = None if noise is None else read_fraction(noise, "noise", least=LEAST_NOISE)
    if tap_noise and not detection:
        raise InputError("serves only the detection, which is left out. Remove one.", "noise")
    candidates = _candidates(job, found, crack)

    followed = _follow_each(job, candidates, settings, count)
    tap_test = None
    if detection:
        log.info("Simulating a tap test, for the least depth that it detects")
        first = first_to_end(followed)
        tap_test = detectable(first.candidate.case, first.growth.crack, tap_noise)
    result = life_result(followed, fatigue, count, tap_test)
    model = followed[0].growth.rotor.model
    return job.finish(with_swirl(result, job.case, model.liquid, settings.schedule.speeds))


def _read_sources(
    case: CaseLike | Result, diagnosis: DiagnosisLike | None
) -> tuple[CaseLike, Diagnosis | None]:
    """The case and any diagnosis. A diagnosis that is given as the `case` brings its own case."""
    if not (isinstance(case, Result) or is_saved_result(case)):
        return case, None if diagnosis is None else read_diagnosis(diagnosis)
    if diagnosis is not None:
        raise InputError("is given twice. Give a case file as the case.", "diagnosis")
    assert not isinstance(case, Case)
    found = read_diagnosis(case)
    return Case(**found.case), found


def _read_settings(
    job: Job, speed: str | float | None, until: str | float | None, step: str | float
) -> Settings:
    """Read the duty, the last depth and the step. The job is warned of what they override."""
    spin = None if speed is None else read_speed(speed)
    if spin == 0:
        raise InputError('must be above 0, as in "1500 rpm".', "speed")
    if spin and any(entry.starts is None for entry in job.case.duty):
        job.warnings.append(
            "--speed takes the place of the speeds of [[duty]], with their shares and load factors."
        )
    if job.case.beam.crack_compliance != "solid":
        job.warnings.append(
            "A growing crack takes its compliance from 3D, whatever beam.crack_compliance says."
        )
    part = read_quantity(step, units.fraction, "step")
    if not SMALLEST_STEP <= part <= LARGEST_STEP:
        raise InputError(
            f"{step!r} is out of range. Give {SMALLEST_STEP:g} to {LARGEST_STEP:g}.", "step"
        )
    depth = None if until is None else read_quantity(until, units.length, "until")
    if depth is not None and not 0 < depth < max(own.diameter for own in job.case.shaft):
        raise InputError(f'{until!r} is no depth in this shaft. Write it like "12 mm".', "until")
    return Settings(read_schedule(job.case, spin), depth, part)


def _candidates(job: Job, diagnosis: Diagnosis | None, crack: int | None) -> list[Candidate]:
    """The cracks to follow: a diagnosis's or else the case's, and of those all or the one `crack`."""
    if diagnosis is None:
        return own_cracks(job.case, _read_crack(crack, len(job.case.crack)), job.warnings)
    candidates = diagnosed_cracks(job.case, diagnosis, job.warnings)
    chosen = _read_crack(crack, len(diagnosis.cracks))
    return [candidate for candidate in candidates if chosen is None or candidate.index == chosen]


def _follow_each(
    job: Job, candidates: list[Candidate], settings: Settings, count: int
) -> list[Followed]:
    """Grow each crack with `count` samples. A diagnosis's rival that fails gives only a warning."""
    followed = []
    for candidate in candidates:
        try:
            followed.append(_follow(candidate, settings, count))
        except (InputError, SolverError) as error:
            if not candidate.is_rival:
                raise
            job.warnings.append(left_out(candidate.name, error))
    return followed


def _read_crack(crack: int | None, count: int) -> int | None:
    """The number of the one crack to follow, out of `count`. None means all."""
    if crack is None or not count:
        return None
    return read_count(crack, "crack", count - 1, least=0)


def _follow(candidate: Candidate, settings: Settings, count: int) -> Followed:
    """Grow one crack, under the nominal loads and law and for each sample."""
    case = candidate.case
    crack = growing_crack(case, candidate.index)
    depth = crack.cut.crack.a
    log.info("Following %s, %s deep", candidate.name, mm(depth))
    drawn = scatter.draw(require_fatigue(case), depth, candidate.depth_interval, count)
    shallowest = min(float(drawn.depth.min()), least_found(crack))
    growth = Growth(case, crack, settings, shallowest)
    lives = growth.lives(drawn)
    return Followed(
        candidate=candidate,
        growth=growth,
        path=growth.path(depth),
        interval=scatter.middle_95(lives.hours),
        arrested_share=float(np.mean(lives.ends == End.ARRESTED)),
    )
