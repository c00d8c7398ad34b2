"""The command `trend`: a crack's depth over a series of dates."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from fesolve.api.arguments import read_fraction, read_speed
from fesolve.api.diagnosing import Span, read_noise, start_diagnosis
from fesolve.api.job import Job, Output
from fesolve.api.swirl import with_beams_swirl
from fesolve.api.trend_life import hours_left
from fesolve.api.trend_records import by_date, follow_orbits, is_frequency_table, tapped_visits
from fesolve.arrays import Array
from fesolve.case.reader import CaseLike
from fesolve.diagnosis.frequencies.identify import Conditions
from fesolve.diagnosis.trend.alarm import SIMULATED_RATE
from fesolve.diagnosis.trend.dates import as_text
from fesolve.diagnosis.trend.place import fit_places
from fesolve.diagnosis.trend.report import history_result
from fesolve.diagnosis.trend.sightings import Sighting
from fesolve.diagnosis.trend.tapped import follow_taps
from fesolve.diagnosis.trend.visits import MOST_DATES, Visit, is_dated_table, read_visits
from fesolve.errors import InputError
from fesolve.results.trend import TrendResult
from fesolve.signals.measure import Files, paths_of
from fesolve.signals.probes import Probes
from fesolve.signals.tables import read_frequencies

LEAST_FALSE_RATE = 1e-4  # beyond which the noise is not known to be normal
SECONDS_AN_HOUR = 3600


def trend(
    case: CaseLike,
    records: Files,
    *,
    dates: Sequence[str] = (),
    tap: bool = False,
    baseline: Files | None = None,
    probes: Probes | None = None,
    noise: str | float | None = None,
    drift: bool = False,
    measured_at: str | float = 0,
    false_rate: str | float = 1e-3,
    between: Span = None,
    speed: str | float | None = None,
    output: Output = None,
) -> TrendResult:
    r"""Follow a crack over a series of dates: raise the alarm, fit one place, and give each depth.

    With `[fatigue]` it also gives the hours left, at a rate that is updated from the history.

    Args:
        case: The intact rotor: a `Case`, a case file, or the name of a shipped example.
        records: One table with the columns `date`, `intact_hz` and `cracked_hz`, or `date` and
            `frequency_hz`; a column `hours` gives the running hours. Or files or folders for each
            of up to 200 dates: tables of frequencies, records of taps, or records of orbits.
        dates: One for each of those files or folders. By default they are read from the names.
        tap: Whether the records are of taps, and not of the running rotor.
        baseline: Records of the healthy rotor. For taps it is by default the first date.
        probes: The records' channels, unit and angles, where the files do not tell them.
        noise: The least standard deviation of each ratio of frequencies, such as "0.02 %".
        drift: Whether to allow for a large common change of all frequencies.
        measured_at: The spin at which the frequencies were measured, such as "3000 rpm".
        false_rate: How often one date of an unchanged rotor may raise the alarm, from 0.01 % to 2 %.
        between: Two z that bound the search, in m or with a unit.
        speed: The running speed for the hours left, in place of those of the case's `[[duty]]`.
        output: A folder to write the results and the report to.

    Returns:
        The `history` with each date's `verdict` and depth, the `first_alarm`, and with `[fatigue]`
        the `hours` left. `verdict` and `cracks` are those of the last date.

    Raises:
        InputError: If a file or a date cannot be read, or an option does not belong to the files.

    Example:
        These frequencies are simulated, for a crack that grows to 6 mm at 300 mm.

        >>> import fesolve
        >>> intact = [11.194, 11.194, 103.771, 103.771, 308.774, 308.774]
        >>> later = [11.095, 11.180, 103.318, 103.704, 305.247, 308.244]
        >>> rows = [f"2026-01-05,{hz},{hz}" for hz in intact]
        >>> rows += [f"2026-02-02,{before},{after}" for before, after in zip(intact, later)]
        >>> with open("history.csv", "w") as file:
        ...     print("date,intact_hz,cracked_hz", *rows, sep="\n", file=file)
        >>> case = fesolve.load_case("overhung-in-oil", {"fluid": None, "crack": None})
        >>> result = fesolve.trend(case, "history.csv", noise="0.02 %")
        >>> result.first_alarm, round(result.history[-1].depth_m, 3)
        ('2026-02-02', 0.006)
    """
    job = Job(TrendResult, case, output, linear=False)
    given = job.case
    conditions = Conditions(
        speed=read_speed(measured_at, "measured_at"),
        noise=None if noise is None else read_noise(noise),
        drift=drift,
    )
    rate = _read_false_rate(false_rate)
    running = _read_running_speed(speed, has_law=given.fatigue is not None)
    domain = start_diagnosis(job, between, is_hinted=True)
    names = [Path(records)] if isinstance(records, str | os.PathLike) else list(map(Path, records))
    if not names:
        raise InputError("none is given. Name a dated table, or a file for each date.", "records")

    visits = _read_visits(names, dates, tap, baseline, probes, job.warnings)
    if visits:
        _require_few(len(visits))
        series = follow_taps(domain, visits, conditions, rate)
    else:
        _refuse("frequencies", noise=noise, drift=drift, measured_at=conditions.speed)
        dated = by_date(names, dates)
        _require_few(len(dated))
        series = follow_orbits(given, domain, dated, baseline, probes or Probes(), between)

    times = _running_hours(series.sightings)
    is_alarm = np.array([sighting.is_alarm for sighting in series.sightings])
    places = fit_places(domain, series.landscapes, is_alarm) if series.landscapes else []
    result = history_result(domain, series, places, times, rate)
    future: dict[str, Any] = {"hours": None} if given.fatigue else {}
    if given.fatigue and places:
        since_alarm = list(range(is_alarm.argmax(), len(times)))
        is_metered = series.sightings[0].hours is not None
        future |= hours_left(
            given, places, since_alarm, times[since_alarm], is_metered, running, job.warnings
        )
    result = TrendResult(**(result.model_dump(exclude_unset=True) | future))
    return job.finish(with_beams_swirl(result, job.case, [conditions.speed]))


def _read_false_rate(false_rate: str | float) -> float:
    rate = read_fraction(false_rate, "false_rate")
    if not LEAST_FALSE_RATE <= round(rate, 12) <= SIMULATED_RATE:
        raise InputError(f'{false_rate!r} is out of range. Give "0.01 %" to "2 %".', "false_rate")
    return rate


def _read_running_speed(speed: str | float | None, has_law: bool) -> float | None:
    if speed is None:
        return None
    if not has_law:
        raise InputError(
            "is the running speed for the hours left, and the case has no [fatigue]. For the spin "
            "during the measurements, give --measured-at.",
            "speed",
        )
    running = read_speed(speed)
    if not running:
        raise InputError('must be above 0, as in "1500 rpm".', "speed")
    return running


def _read_visits(
    names: list[Path],
    dates: Sequence[str],
    tap: bool,
    baseline: Files | None,
    probes: Probes | None,
    warnings: list[str],
) -> list[Visit]:
    """Each date's frequencies. There are none if the files are records of orbits."""
    has_probes = probes is not None and probes != Probes()
    paths = paths_of(names)
    table = next(filter(is_dated_table, paths), None)
    if table:
        if len(paths) > 1:
            raise InputError("has its own column of dates. Put all dates in one table.", str(table))
        _refuse("records", dates=dates, tap=tap, baseline=baseline, probes=has_probes)
        return read_visits(table, warnings)

    dated = by_date(names, dates)
    _require_few(len(dated))
    if tap:
        return tapped_visits(dated, baseline, probes or Probes(), warnings)
    if not is_frequency_table(next(iter(dated.values()))[0]):
        return []
    _refuse("records", baseline=baseline, probes=has_probes)
    return [
        Visit(date, [row for path in own for row in read_frequencies(path)])
        for date, own in dated.items()
    ]


def _refuse(owner: str, **options: object) -> None:
    """Refuse any of the `options` that is given, since they are for files of the kind `owner`."""
    for name, value in options.items():
        if value:
            raise InputError(f"is for {owner}, which these files are not. Leave it out.", name)


def _require_few(count: int) -> None:
    if count > MOST_DATES:
        raise InputError(f"have {count} dates. Keep at most {MOST_DATES}.", "records")


def _running_hours(sightings: list[Sighting]) -> Array:
    """The hours since the first date: the table's own, or else those of the calendar.

    Raises:
        InputError: If the table's fall from one date to the next.
    """
    first = sightings[0]
    if first.hours is None:
        seconds = [(sighting.date - first.date).total_seconds() for sighting in sightings]
        return np.array(seconds) / SECONDS_AN_HOUR
    hours = np.array([sighting.hours for sighting in sightings], dtype=float)
    for later, gain in zip(sightings[1:], np.diff(hours)):
        if gain < 0:
            raise InputError(
                f"fall on {as_text(later.date)}. Give the total running hours by each date.",
                "hours",
            )
    return hours - hours[0]
