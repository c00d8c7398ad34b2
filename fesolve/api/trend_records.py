"""The dated files of `trend`: tables of frequencies, records of taps, and records of orbits."""

import logging
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

import numpy as np

from fesolve.api.diagnosing import Span
from fesolve.api.orbits import identify_orbits
from fesolve.api.tap import read_tap_test
from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.diagnosis.domain import Domain
from fesolve.diagnosis.frequencies.compliance import DEPTH_POWER
from fesolve.diagnosis.trend.dates import as_text, date_in_name, read_dates
from fesolve.diagnosis.trend.sightings import Landscapes, Series, Sighting
from fesolve.diagnosis.trend.visits import WANTED, Visit, against_baseline
from fesolve.errors import InputError
from fesolve.results import Landscape
from fesolve.signals.measure import Files, paths_of
from fesolve.signals.probes import Probes
from fesolve.signals.sheet import find_sheet
from fesolve.signals.tables import Measured, has_both_frequencies

log = logging.getLogger(__name__)

Dated = dict[datetime, list[Path]]  # the files of each date, from the earliest
ORBIT_PLACES = 200
ORBIT_DEPTHS = 201
LEAST_WIDTH = 0.004  # a/D: the standard deviation of a depth that the beam itself leaves


def by_date(names: list[Path], dates: Sequence[str]) -> Dated:
    """Group files, folders and patterns by their `dates`, or by those in the files' names.

    Raises:
        InputError: If a file has no date, or the `dates` are not one for each name.
    """
    dated: Dated = {}
    if dates:
        if len(dates) != len(names):
            raise InputError(
                f"are {len(dates)} for {len(names)} files or folders. Give one for each.", "dates"
            )
        given = read_dates({f"date {k}": str(date) for k, date in enumerate(dates, start=1)})
        for name, own in zip(names, given.values()):
            dated.setdefault(own, []).extend(paths_of(name))
        return dict(sorted(dated.items()))

    for path in paths_of(names):
        date = date_in_name(path)
        if not path.exists():
            raise InputError("is no file. Check its name.", str(path))
        if date is None:
            raise InputError(
                f"has no date. A table needs the columns {WANTED}. A record needs one in its name "
                "or its folder's, as in tap-2026-03-01.csv, or a --date.",
                str(path),
            )
        dated.setdefault(date, []).append(path)
    return dict(sorted(dated.items()))


def is_frequency_table(path: Path) -> bool:
    """Whether a file is a table that `identify frequencies` reads."""
    try:
        return find_sheet(path, has_both_frequencies) is not None
    except InputError:  # such as a binary record
        return False


def tapped_visits(
    dated: Dated, baseline: Files | None, probes: Probes, warnings: list[str]
) -> list[Visit]:
    """The modes in each date's taps, beside those of the `baseline` or else of the first date."""

    def modes_in(paths: list[Path], name: str) -> list[Measured]:
        log.info("Finding the modes of %s", name)
        test = read_tap_test(paths, probes)
        warnings.extend(f"{name}: {text}" for text in test.warnings)
        modes = test.survey.fit.modes
        if not modes:
            raise InputError("shows no resonance above its noise. Leave it out.", str(paths[0]))
        return [Measured(str(paths[0]), mode.hz, mode.hz, mode.sigma_hz) for mode in modes]

    healthy = modes_in(paths_of(baseline), "the baseline") if baseline else None
    visits = [Visit(date, modes_in(paths, as_text(date))) for date, paths in dated.items()]
    return against_baseline(visits, healthy, warnings)


def follow_orbits(
    case: Case, domain: Domain, dated: Dated, baseline: Files | None, probes: Probes, between: Span
) -> Series:
    """Diagnose each date's records as `identify orbits` does. Its verdict "cracked" is the alarm."""
    sightings = []
    maps = []
    for date, paths in dated.items():
        log.info("Diagnosing %s", as_text(date))
        try:
            found = identify_orbits(
                paths, case=case, probes=probes, baseline=baseline, between=between
            )
        except InputError as error:
            if error.place != "records":
                raise
            raise InputError(error.problem, f"the records of {as_text(date)}") from None
        sighting = Sighting(
            date=date,
            hours=None,
            verdict=found.verdict,
            is_alarm=found.verdict == "cracked",
            causes=found.causes,
            fit=found.fit,
            chi_squared=found.chi_squared,
            degrees_of_freedom=found.degrees_of_freedom,
            hidden_depth=found.detectable_relative_depth,
            warnings=found.warnings,
        )
        sightings.append(sighting)
        maps.append(found.landscape)

    if not any(sighting.is_alarm for sighting in sightings):
        return Series(sightings, None, [])
    positions = domain.positions(ORBIT_PLACES)
    deepest = max(own.relative_depth[-1] for own in maps if own)
    depths = np.linspace(0, deepest, ORBIT_DEPTHS)
    misfits = np.array([_on_grid(own, positions, depths) for own in maps])
    return Series(sightings, Landscapes(positions, depths, misfits), [])


def _on_grid(landscape: Landscape | None, positions: Array, depths: Array) -> Array:
    """A landscape of orbits on another grid, as (positions, depths).

    It is a narrow valley with parabolic sides, so it is their floor, bottom and width that are
    interpolated along the shaft.
    """
    if landscape is None:
        return np.zeros((len(positions), len(depths)))
    own_depths = np.array(landscape.relative_depth)
    valley = []
    for rises in np.transpose(landscape.delta_chi_squared):
        middle = int(np.clip(rises.argmin(), 1, len(rises) - 2))
        near = slice(middle - 1, middle + 2)
        parabola = np.polyfit(own_depths[near], rises[near], 2)
        curvature = max(parabola[0], 1e-9)
        bottom = np.clip(-parabola[1] / (2 * curvature), 0, own_depths[-1])
        valley.append((max(float(np.polyval(parabola, bottom)), 0.0), bottom, curvature**-0.5))
    floor, bottom, width = (
        np.interp(positions, landscape.position_m, own)[:, None] for own in np.array(valley).T
    )
    # The whirls are linear in the crack's compliance, so the sides are parabolas in that.
    slope = DEPTH_POWER * np.maximum(bottom, LEAST_WIDTH) ** (DEPTH_POWER - 1)
    distance = (depths**DEPTH_POWER - bottom**DEPTH_POWER) / slope
    return floor + (distance / np.maximum(width, LEAST_WIDTH)) ** 2
