"""Builds the result of `life` from the cracks that were followed."""

import math
from dataclasses import dataclass

import numpy as np

from fesolve.analysis.life import readings, statements
from fesolve.analysis.life.growth import Growth, Path
from fesolve.analysis.life.march import End
from fesolve.analysis.life.warnings import life_warnings
from fesolve.api.life_cracks import AS_STRAIGHT, Candidate
from fesolve.api.life_detection import Detection
from fesolve.fracture.growth.laws import USUAL_SCATTER
from fesolve.parts.fatigue import Fatigue
from fesolve.results.life import CrackLife, DrawnFront, GrowthStep, LifeResult

DRAWN_FRONTS = 7


@dataclass(frozen=True, eq=False)
class Followed:
    """A crack with its nominal `path`, and the `interval` of its samples' hours."""

    candidate: Candidate
    growth: Growth
    path: Path
    interval: tuple[float, float]
    arrested_share: float


def first_to_end(followed: list[Followed]) -> Followed:
    """The crack that sets the rotor's life. A diagnosis's rivals never do."""
    return min((each for each in followed if not each.candidate.is_rival), key=_urgency)


def life_result(
    followed: list[Followed], fatigue: Fatigue, count: int, detection: Detection | None
) -> LifeResult:
    """The life of the crack that ends first, in an interval from `count` samples of each."""
    real = [each for each in followed if not each.candidate.is_rival]
    first = first_to_end(followed)
    growth = first.growth
    path = first.path
    low, high = _hours_interval(followed)

    warnings = [text for each in real for text in life_warnings(each.growth, each.path)]
    detectable_depth = None
    warning_hours = None
    if detection:
        detectable_depth, warning_hours = detection.along(growth, path, warnings)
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
        lives=[_crack_life(each) for each in followed] if len(followed) > 1 else [],
        assumptions=statements.assumptions(growth) + _scatter_assumptions(first, fatigue),
        warnings=warnings,
        model=growth.rotor.model.name,
        fluid_model=growth.rotor.model.fluid_model,
    )


def _hours_interval(followed: list[Followed]) -> tuple[float, float]:
    """The rotor's interval. Its life ends with its first crack, but any rival may be the true one."""
    low = min(each.interval[0] for each in followed)
    high_of_best = min(each.interval[1] for each in followed if not each.candidate.is_rival)
    high_of_rivals = [each.interval[1] for each in followed if each.candidate.is_rival]
    return low, max([high_of_best, *high_of_rivals])


def _urgency(each: Followed) -> tuple[float, float]:
    """Ranks cracks by their lives, and arrested ones by their margins."""
    return each.path.life, readings.arrest_margin(each.growth, each.path) or math.inf


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None


def _scatter_assumptions(each: Followed, fatigue: Fatigue) -> list[str]:
    """What the interval of one crack's life assumes."""
    rate = f"a factor of {fatigue.law_scatter or USUAL_SCATTER:g}"
    if fatigue.law_scatter is None and str(fatigue.law).startswith("bs7910"):
        rate = "the standard's scatter"
    is_measured = each.candidate.depth_interval is not None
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
    nearest_steps = np.abs(path.depth - wanted[:, None]).argmin(axis=1)
    for i in np.unique(nearest_steps):
        x, y = growth.crack.outline(path.depth[i], path.aspect[i]).T
        fronts.append(DrawnFront(hours=path.hours[i], x_m=x.tolist(), y_m=y.tolist()))
    return fronts


def _crack_life(each: Followed) -> CrackLife:
    low, high = each.interval
    return CrackLife(
        name=each.candidate.name,
        position_m=each.growth.crack.cut.crack.position,
        depth_m=each.path.depth[0],
        hours=_finite(each.path.life),
        hours_interval=(_finite(low), _finite(high)),
        end=each.path.end.name.lower(),
    )
