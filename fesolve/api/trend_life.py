"""The hours left in the result of `trend`."""

import logging
from collections.abc import Callable
from typing import Any

import numpy as np

from fesolve.analysis.life.curve import GrowthCurve
from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.diagnosis.trend.outlook import Outlook, curve_through, spread_of, update, while_running
from fesolve.diagnosis.trend.place import Place
from fesolve.errors import InputError, SolverError
from fesolve.parts.units import mm
from fesolve.results.trend import ForecastDepth

log = logging.getLogger(__name__)

MOST_PLACES = 3  # whose lives the interval spans
SURPRISE = 3.0  # standard deviations of the law's rate, beyond which the history contradicts it
UPDATED = (
    "The crack follows the law's curve, at a rate that is fitted to the dates since the first "
    "alarm. The loads to come may differ from those so far by fatigue.load_scatter."
)
BY_CALENDAR = (
    "The hours are those of the calendar, at the use that the rotor has had since the first alarm. "
    "A column `hours` gives running hours."
)
BY_METER = "The hours are running hours, as the table's are. Time at rest is not counted."
ARRESTED_BUT_GROWING = (
    "The law arrests this crack, but it has grown. The case's loads are too low or its threshold "
    "too high, and no hours are given. Set fatigue.threshold to 0 to follow the history."
)


def hours_left(
    case: Case,
    places: list[Place],
    dates: list[int],
    times: Array,
    is_metered: bool,
    speed: float | None,
    warnings: list[str],
) -> dict[str, Any]:
    """The fields of a `TrendResult` that tell of the future. They are none if that is not known.

    Args:
        case: The rotor, with `[fatigue]`.
        places: The crack's best place, and its rivals.
        dates: The indices of the dates from the first alarm on.
        times: Their hours.
        is_metered: Whether those are running hours, and not the calendar's.
        speed: In rad/s, in place of the steady speeds of `[[duty]]`.
        warnings: The list to which this adds its own.
    """
    assert case.fatigue is not None
    log.info("Growing the crack")

    def curve_at(place: Place) -> GrowthCurve:
        curve = curve_through(case, place, dates, speed)
        return while_running(case, curve, speed) if is_metered else curve

    best = places[0]
    try:
        curve = curve_at(best)
    except (InputError, SolverError) as error:
        warnings.append(f"The hours left are not known. {error}")
        return {}
    warnings += curve.warnings
    if curve.end == "arrested":
        if best.depth_interval(dates[-1])[0] > best.depth_interval(dates[0])[1]:
            warnings.append(ARRESTED_BUT_GROWING)
        return {"hours": None, "end": curve.end, "assumptions": curve.assumptions}

    outlook = update(curve, best, dates, times)
    warnings += _surprises(outlook)
    rivals = _rival_hours(curve_at, places[1:MOST_PLACES], dates, times, warnings)
    spans = np.array([outlook.hours, *rivals])
    return {
        "hours": outlook.hours[1],
        "hours_interval": (spans.min(), spans.max()),
        "inspection_hours": case.fatigue.inspection_share * spans.min(),
        "end": curve.end,
        "growth_rate_m_per_h": outlook.rate,
        "rate_factor": outlook.factor[1],
        "rate_factor_interval": (outlook.factor[0], outlook.factor[-1]),
        "forecast": _forecast(outlook, times[-1]),
        "assumptions": [*curve.assumptions, UPDATED, BY_METER if is_metered else BY_CALENDAR],
    }


def _forecast(outlook: Outlook, now: float) -> list[ForecastDepth]:
    """The median curve from the first date on. `now` is the last date's running hours."""
    hours, depths = outlook.forecast()
    return [
        ForecastDepth(running_hours=now + own, depth_m=depth)
        for own, depth in zip(hours, depths)
        if now + own >= 0
    ]


def _rival_hours(
    curve_at: Callable[[Place], GrowthCurve],
    rivals: list[Place],
    dates: list[int],
    times: Array,
    warnings: list[str],
) -> list[Array]:
    """The hours at each other place that fits. One that the law arrests cannot be shorter."""
    hours = []
    for place in rivals:
        try:
            curve = curve_at(place)
        except (InputError, SolverError) as error:
            warnings.append(
                f"The hours leave out the place {mm(place.position)}, which fits about as well. {error}"
            )
            continue
        if curve.end != "arrested":
            hours.append(update(curve, place, dates, times).hours)
    return hours


def _surprises(outlook: Outlook) -> list[str]:
    """Warnings of where the history and the law disagree."""
    warnings = []
    factor = outlook.factor[1]
    if abs(np.log(factor)) > SURPRISE * spread_of(outlook.curve):
        warnings.append(
            f"The crack grows {factor:.2g} times as fast as the case's law and loads would have it. "
            "The hours follow the history, but the end still rests on those loads: check them."
        )
    if not outlook.follows_law:
        warnings.append(
            "The depths do not follow the law's curve at any one rate, so the duty may have "
            "changed. The interval is widened; judge by the latest dates alone too."
        )
    return warnings
