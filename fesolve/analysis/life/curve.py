"""Depth against time for a straight crack at any place, as `trend` needs it."""

from dataclasses import dataclass

from fesolve.analysis.life import statements
from fesolve.analysis.life.duty import read_schedule
from fesolve.analysis.life.growth import Growth, Settings, require_fatigue
from fesolve.analysis.life.readings import largest_cycle
from fesolve.analysis.life.warnings import life_warnings
from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.fracture.growth.choice import growing_crack


@dataclass(frozen=True, eq=False)
class GrowthCurve:
    """Depth against time, under the case's own loads and law.

    Attributes:
        depths: In m, rising from the first depth to the last.
        hours: The time in which the crack reaches each.
        end: "toughness", "ligament", "depth", or "arrested" if it goes no further.
        rate_spread: The standard deviation of the logarithm of the rate, from the law and the loads.
        assumptions: What the curve rests on.
        warnings: Where it is doubtful.
        law_spread: The part of `rate_spread` that is the law's own.
    """

    depths: Array
    hours: Array
    end: str
    rate_spread: float
    assumptions: list[str]
    warnings: list[str]
    law_spread: float


def with_straight_cracks(case: Case, cracks: list[tuple[float, float, float | None]]) -> Case:
    """The case with other cracks, each given by its position and depth in m, and any angle in rad.

    They breathe and face as the case's first crack does. If it has none, their faces touch.
    """
    own = [crack for crack in case.crack if not crack.is_notch]
    breathing = own[0].breathing if own else "contact"
    usual_angle = own[0].angle if own else 0.0
    tables = [
        {
            "position": float(position),
            "depth": float(depth),
            "angle": f"{usual_angle if angle is None else float(angle)!r} rad",
            "breathing": breathing,
        }
        for position, depth, angle in cracks
    ]
    return case.with_values({"crack": tables})


def growth_curve(
    case: Case, position: float, depth: float, speed: float | None = None
) -> GrowthCurve:
    """Grow one straight crack, in place of the case's own.

    Args:
        case: The rotor, with `[fatigue]`.
        position: The crack's z, in m.
        depth: Its first depth, in m.
        speed: In rad/s, in place of the steady speeds of `[[duty]]`.

    Raises:
        InputError: If the case has no law or no speed.
        OutOfReach: If K is not known for that crack.
    """
    fatigue = require_fatigue(case)
    cracked = with_straight_cracks(case, [(position, depth, None)])
    settings = Settings(read_schedule(case, speed))
    growth = Growth(cracked, growing_crack(cracked, 0), settings, shallowest=depth)
    path = growth.path(depth)
    ranges, ratios = largest_cycle(growth, path)
    first_range = float(ranges[0])
    first_ratio = float(ratios[0])
    return GrowthCurve(
        depths=path.depth,
        hours=path.hours,
        end=path.end.name.lower(),
        rate_spread=growth.law.spread(first_range, first_ratio, 1 + fatigue.load_scatter),
        law_spread=growth.law.spread(first_range, first_ratio, load_scatter=1.0),
        assumptions=statements.assumptions(growth),
        warnings=life_warnings(growth, path),
    )
