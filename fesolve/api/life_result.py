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
    return min((own for own in followed if not own.candidate.is_rival), key=_urgency)


def life_result(
    followed: list[Followed], fatigue: Fatigue, count: int, detection: Detection | None
) -> LifeResult:
    """The life of the crack that ends first, in an interval from `count` samples of each."""
    real = [own for own in followed if not own.candidate.is_rival]
    first = first_to_end(followed)
    growth = first.growth
    path = first.path
    # The rotor ends with its first crack, but any of the rivals may be the true answer.
    low = min(own.interval[0] for own in followed)
    rivals = [own.interval[1] for own in followed if own.candidate.is_rival]
    high = max([min(own.interval[1] for own in real), *rivals])

    warnings = [text for own in real for text in life_warnings(own.growth, own.path)]
    detectable_depth, warning_hours = (
        detection.along(growth, path, warnings) if detection else (None, None)
    )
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


def _urgency(own: Followed) -> tuple[float, float]:
    """Ranks cracks by their lives, and arrested ones by their margins."""
    return own.path.life, readings.arrest_margin(own.growth, own.path) or math.inf


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None


def _scatter_assumptions(own: Followed, fatigue: Fatigue) -> list[str]:
    rate = f"a factor of {fatigue.law_scatter or USUAL_SCATTER:g}"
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


def _crack_life(own: Followed) -> CrackLife:
    low, high = own.interval
    return CrackLife(
        name=own.candidate.name,
        position_m=own.growth.crack.cut.crack.position,
        depth_m=own.path.depth[0],
        hours=_finite(own.path.life),
        hours_interval=(_finite(low), _finite(high)),
        end=own.path.end.name.lower(),
    )
