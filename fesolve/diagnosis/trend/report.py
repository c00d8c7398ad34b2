"""The result of a series of dates, without its future."""

import numpy as np

from fesolve.arrays import Array
from fesolve.diagnosis.domain import Domain
from fesolve.diagnosis.rows import alternative_row, headline
from fesolve.diagnosis.search.verdict import VAGUE_INTERVAL
from fesolve.diagnosis.statistics import INTERVAL_RISE
from fesolve.diagnosis.trend.dates import as_text
from fesolve.diagnosis.trend.place import Place
from fesolve.diagnosis.trend.sightings import Series, Sighting
from fesolve.results import FoundCrack, Verdict
from fesolve.results.trend import DatedDepth, TrendResult

MOST_LISTED = 5  # dates in one warning
DIAMETER_SAMPLES = 21  # places along the shaft, for its median diameter


def history_result(
    domain: Domain, series: Series, places: list[Place], times: Array, false_rate: float
) -> TrendResult:
    """Gather the dates.

    Args:
        domain: The rotor.
        series: Each date's own diagnosis.
        places: The crack's best place and its rivals, if any date raised the alarm.
        times: Each date's running hours since the first.
        false_rate: That of the alarm on one date.
    """
    sightings = series.sightings
    cracks = [_crack_on(places, date) for date in range(len(sightings))] if places else []
    history = [
        _dated_depth(domain, sighting, cracks[date] if cracks else None, times[date])
        for date, sighting in enumerate(sightings)
    ]
    last = sightings[-1]
    least = last.chi_squared or 0.0
    return TrendResult(
        history=history,
        first_alarm=next((row.date for row in history if row.alarm), None),
        position_m=cracks[-1].position_m if cracks else None,
        position_interval_m=cracks[-1].position_interval_m if cracks else None,
        false_rate_per_date=false_rate,
        false_alarm_rate=min(1.0, false_rate * len(sightings)),
        verdict=history[-1].verdict,
        cracks=cracks[-1:],
        alternatives=[alternative_row([own.crack(-1)], least + own.rise, "") for own in places[1:]],
        fit=last.fit,
        chi_squared=last.chi_squared,
        degrees_of_freedom=last.degrees_of_freedom,
        detectable_relative_depth=None if cracks else last.hidden_depth,
        causes=last.causes,
        crack_compliance=domain.case.beam.crack_compliance,
        warnings=series.warnings + _warnings(domain, sightings, cracks),
    )


def _crack_on(places: list[Place], date: int) -> FoundCrack:
    """The crack on one date, with intervals that span the places which fit as well as the best."""
    best, *rivals = places
    equals = [
        alternative_row([own.crack(date)], own.rise, "")
        for own in rivals
        if own.rise < INTERVAL_RISE
    ]
    return headline([best.crack(date)], equals)[0]


def _dated_depth(
    domain: Domain, sighting: Sighting, crack: FoundCrack | None, hours: float
) -> DatedDepth:
    verdict: Verdict = "intact" if sighting.verdict == "intact" else "undetermined"
    depth = crack.depth_m if crack else None
    interval = crack.depth_interval_m if crack else None
    if interval and verdict == "intact":
        interval = (0.0, interval[1])
    if crack is None and verdict == "intact":
        depth = 0.0
        positions = domain.spread(np.linspace(0, 1, DIAMETER_SAMPLES))
        diameter = np.median([domain.diameter(z) for z in positions])
        interval = (0.0, sighting.hidden_depth * diameter) if sighting.hidden_depth else None
    return DatedDepth(
        date=as_text(sighting.date),
        verdict="cracked" if sighting.is_alarm else verdict,
        alarm=sighting.is_alarm,
        depth_m=depth,
        depth_interval_m=interval,
        cause=sighting.causes[0].cause if sighting.causes else None,
        running_hours=hours,
    )


def _warnings(domain: Domain, sightings: list[Sighting], cracks: list[FoundCrack]) -> list[str]:
    """The last date's own warnings, and what is amiss across the dates."""
    last = sightings[-1]
    warnings = [f"On {as_text(last.date)}: {text}" for text in last.warnings]
    if last.verdict == "cracked" and not last.is_alarm:
        warnings.append(
            f"A crack is the likeliest cause on {as_text(last.date)}, but it does not stand out "
            "enough for the alarm. Measure again soon."
        )
    poor = [sighting for sighting in sightings if sighting.fit == "poor"]
    if poor:
        warnings.append(
            f"One crack explains {_listed(poor)} poorly. There may be two, or the noise may be "
            "understated: run `fesolve identify` on that date."
        )
    if not cracks:
        return warnings

    if np.ptp(cracks[-1].position_interval_m) > VAGUE_INTERVAL * domain.length:
        warnings.append("The dates do not fix one place. The depths' intervals span all that fit.")
    lows, highs = np.transpose([crack.depth_interval_m for crack in cracks])
    reached_so_far = np.maximum.accumulate(lows)  # the depth that the crack has surely had
    is_shallower = highs < reached_so_far
    healed = [sightings[date] for date in np.flatnonzero(is_shallower)]
    if healed:
        warnings.append(
            f"The crack is shallower on {_listed(healed)} than before, and no crack heals. Either "
            "something else has changed, or the crack was shut when it was measured."
        )
    elif not last.is_alarm:
        warnings.append("The last date does not raise the alarm, although an earlier one did.")
    return warnings


def _listed(sightings: list[Sighting]) -> str:
    dates = ", ".join(as_text(sighting.date) for sighting in sightings[:MOST_LISTED])
    more = len(sightings) - MOST_LISTED
    return f"{dates} and {more} more" if more > 0 else dates
