"""The command `life`: how long a cracked rotor may run."""

import logging
import math
import os
from dataclasses import dataclass

import numpy as np

from fesolve.analysis.life import readings, scatter, statements
from fesolve.analysis.life.duty import read_schedule
from fesolve.analysis.life.growth import USUAL_STEP, Growth, Path, Settings, require_fatigue
from fesolve.analysis.life.march import End
from fesolve.api.arguments import read_count, read_fraction, read_quantity, read_speed
from fesolve.api.job import Job, Output
from fesolve.api.life_cracks import (
    AS_STRAIGHT,
    Candidate,
    DiagnosisLike,
    diagnosed_cracks,
    left_out,
    own_cracks,
    read_diagnosis,
)
from fesolve.api.life_detection import Detection, detectable
from fesolve.api.swirl import with_swirl
from fesolve.case.case import Case
from fesolve.case.reader import CaseLike
from fesolve.errors import InputError, SolverError
from fesolve.fracture.growth.choice import growing_crack
from fesolve.output.folder import RESULT_FILE
from fesolve.parts import units
from fesolve.parts.fatigue import Fatigue
from fesolve.parts.units import mm
from fesolve.results import Result
from fesolve.results.life import CrackLife, DrawnFront, GrowthStep, LifeResult

log = logging.getLogger(__name__)

FEWEST_SAMPLES = 40  # which leaves one in each tail
MOST_SAMPLES = 100_000
STEPS = (0.002, 0.2)
DRAWN_FRONTS = 7


@dataclass(frozen=True, eq=False)
class _Followed:
    """A crack with its nominal `path`, and the `interval` of its samples' hours."""

    candidate: Candidate
    growth: Growth
    path: Path
    interval: tuple[float, float]
    arrested_share: float
    detection: Detection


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
        noise: That of a tap test's ratio of frequencies, for the depth that it finds, as in `plan`.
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
        >>> result = fesolve.life(case, speed="600 rpm", until="20 mm", samples=100)
        >>> low, high = result.hours_interval
        >>> result.end, low < result.hours < high
        ('depth', True)
    """
    if is_saved_result(case):
        if diagnosis is not None:
            raise InputError("is given twice. Give a case file as the case.", "diagnosis")
        diagnosis = case  # type: ignore[assignment]
    found = None if diagnosis is None else read_diagnosis(diagnosis)
    if found and is_saved_result(case):
        case = Case(**found.case)
    assert not isinstance(case, Result)

    job = Job(LifeResult, case, output, linear=False)
    job.require_shape()
    fatigue = require_fatigue(job.case)
    settings = _read_settings(job, speed, until, step)
    count = read_count(samples, "samples", MOST_SAMPLES, FEWEST_SAMPLES)
    tap_noise = None if noise is None else read_fraction(noise, "noise", least=1e-7)
    if found:
        candidates = diagnosed_cracks(job.case, found, job.warnings)
        chosen = _read_crack(crack, len(found.cracks))
        candidates = [own for own in candidates if chosen in (None, own.index)]
    else:
        candidates = own_cracks(job.case, _read_crack(crack, len(job.case.crack)), job.warnings)

    followed = []
    for candidate in candidates:
        try:
            followed.append(_follow(candidate, settings, count, tap_noise))
        except (InputError, SolverError) as error:
            if not candidate.is_rival:
                raise
            job.warnings.append(left_out(candidate.name, error))
    result = _result(followed, fatigue, count)
    model = followed[0].growth.rotor.model
    return job.finish(with_swirl(result, job.case, model.liquid, settings.schedule.speeds))


def is_saved_result(case: object) -> bool:
    """Whether what was given as the case is a result, or a results folder."""
    if isinstance(case, str | os.PathLike):
        return os.path.isfile(os.path.join(case, RESULT_FILE)) or str(case).endswith(RESULT_FILE)
    return isinstance(case, Result)


def _read_settings(
    job: Job, speed: str | float | None, until: str | float | None, step: str | float
) -> Settings:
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
    if not STEPS[0] <= part <= STEPS[1]:
        raise InputError(f"{step!r} is out of range. Give {STEPS[0]:g} to {STEPS[1]:g}.", "step")
    depth = None if until is None else read_quantity(until, units.length, "until")
    if depth is not None and not 0 < depth < max(own.diameter for own in job.case.shaft):
        raise InputError(f'{until!r} is no depth in this shaft. Write it like "12 mm".', "until")
    return Settings(read_schedule(job.case, spin), depth, part)


def _read_crack(crack: int | None, count: int) -> int | None:
    if crack is None or not count:
        return None
    return read_count(crack, "crack", count - 1, least=0)


def _follow(candidate: Candidate, settings: Settings, count: int, noise: float | None) -> _Followed:
    """Grow one crack, under the nominal loads and law and for each sample."""
    case = candidate.case
    crack = growing_crack(case, candidate.index)
    depth = crack.cut.crack.a
    log.info("Following %s, %s deep", candidate.name, mm(depth))
    drawn = scatter.draw(require_fatigue(case), depth, candidate.depth_interval, count)
    detection = Detection(crack) if candidate.is_rival else detectable(case, crack, noise)
    growth = Growth(case, crack, settings, min(float(drawn.depth.min()), detection.shallowest))
    lives = growth.lives(drawn)
    return _Followed(
        candidate=candidate,
        growth=growth,
        path=growth.path(depth),
        interval=scatter.middle_95(lives.hours),
        arrested_share=float(np.mean(lives.ends == End.ARRESTED)),
        detection=detection,
    )


def _result(followed: list[_Followed], fatigue: Fatigue, count: int) -> LifeResult:
    real = [own for own in followed if not own.candidate.is_rival]
    first = min(real, key=_urgency)
    growth = first.growth
    path = first.path
    # The rotor ends with its first crack, but any of the rivals may be the true answer.
    low = min(own.interval[0] for own in followed)
    rivals = [own.interval[1] for own in followed if own.candidate.is_rival]
    high = max([min(own.interval[1] for own in real), *rivals])

    warnings = [text for own in real for text in statements.warnings(own.growth, own.path)]
    detectable_depth, warning_hours = first.detection.along(growth, path, warnings)
    section = growth.crack.section
    return LifeResult(
        hours=_finite(path.life),
        cycles=_finite(path.life * growth.cycles_an_hour),
        end=path.end.name.lower(),
        end_reason=statements.end_reason(growth, path),
        hours_interval=(_finite(low), _finite(high)),
        inspection_hours=_finite(fatigue.inspection_share * low),
        inspection_share=fatigue.inspection_share,
        crack=first.candidate.index,
        position_m=growth.crack.cut.crack.position,
        first_depth_m=path.depth[0],
        last_depth_m=path.depth[-1],
        arrest_margin=readings.arrest_margin(growth, path) if path.end == End.ARRESTED else None,
        arrested_share=first.arrested_share,
        samples=count,
        detectable_depth_m=detectable_depth,
        warning_hours=warning_hours,
        history=_history(growth, path),
        fronts=_fronts(growth, path),
        section_radii_m=(section.inner, section.outer),
        lives=[_crack_life(own) for own in followed] if len(followed) > 1 else [],
        assumptions=statements.assumptions(growth) + _scatter_assumptions(first, fatigue),
        warnings=warnings,
        model=growth.rotor.model.name,
        fluid_model=growth.rotor.model.fluid_model,
    )


def _urgency(own: _Followed) -> tuple[float, float]:
    """Ranks cracks by their lives, and arrested ones by their margins."""
    return own.path.life, readings.arrest_margin(own.growth, own.path) or math.inf


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None


def _scatter_assumptions(own: _Followed, fatigue: Fatigue) -> list[str]:
    rate = f"a factor of {fatigue.law_scatter or 2:g}"
    if fatigue.law_scatter is None and str(fatigue.law).startswith("bs7910"):
        rate = "the standard's scatter"
    is_measured = own.candidate.depth_interval is not None
    depth = "the diagnosis's interval" if is_measured else f"{fatigue.depth_scatter:.0%}"
    interval = (
        f"The interval takes the rate within {rate}, the loads within {fatigue.load_scatter:.0%} "
        f"and the first depth within {depth}, each at 95 %. The threshold, the toughness and the "
        "yield strength do not scatter, so give their low values."
    )
    return [interval, AS_STRAIGHT] if is_measured else [interval]


def _history(growth: Growth, path: Path) -> list[GrowthStep]:
    ranges, _ = readings.largest_cycle(growth, path)
    peaks = readings.peak_intensity(growth, path)
    shifts = readings.crack_shifts(growth, path)
    second_orders = readings.second_orders(growth, path)
    return [
        GrowthStep(
            hours=hours,
            cycles=hours * growth.cycles_an_hour,
            depth_m=path.depth[i],
            aspect=path.aspect[i],
            delta_k=ranges[i],
            k_max=peaks[i],
            crack_shift=shifts[i],
            amplitude_2x_m=None if second_orders is None else second_orders[i],
        )
        for i, hours in enumerate(path.hours)
    ]


def _fronts(growth: Growth, path: Path) -> list[DrawnFront]:
    """The fronts at the steps nearest to some evenly spaced depths."""
    wanted = np.linspace(path.depth[0], path.depth[-1], DRAWN_FRONTS)
    fronts = []
    for i in np.unique(np.abs(path.depth - wanted[:, None]).argmin(axis=1)):
        x, y = growth.crack.outline(path.depth[i], path.aspect[i]).T
        fronts.append(DrawnFront(hours=path.hours[i], x_m=x.tolist(), y_m=y.tolist()))
    return fronts


def _crack_life(own: _Followed) -> CrackLife:
    low, high = own.interval
    return CrackLife(
        name=own.candidate.name,
        position_m=own.growth.crack.cut.crack.position,
        depth_m=own.path.depth[0],
        hours=_finite(own.path.life),
        hours_interval=(_finite(low), _finite(high)),
        end=own.path.end.name.lower(),
    )
