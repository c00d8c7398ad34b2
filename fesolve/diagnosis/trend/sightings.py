"""What each date says by itself, in a form that is the same for tap tests and for orbits."""

from dataclasses import dataclass
from datetime import datetime

from fesolve.arrays import Array
from fesolve.results.diagnosis import Cause, FitQuality, Verdict


@dataclass(frozen=True, eq=False)
class Sighting:
    """The diagnosis of one date.

    Attributes:
        date: When it was measured.
        hours: The machine's running hours by then, if they are known.
        verdict: That of this date alone.
        is_alarm: Whether it shows a crack at the wanted false rate.
        causes: The crack and its rivals, the likeliest first.
        fit: Whether the likeliest of them explains the measurements.
        chi_squared: Its misfit.
        degrees_of_freedom: Those of that χ².
        hidden_depth: If no crack was found, the a/D that could typically hide.
        warnings: What this date's diagnosis warns of.
    """

    date: datetime
    hours: float | None
    verdict: Verdict
    is_alarm: bool
    causes: list[Cause]
    fit: FitQuality | None
    chi_squared: float | None
    degrees_of_freedom: int
    hidden_depth: float | None
    warnings: list[str]


@dataclass(frozen=True, eq=False)
class Landscapes:
    """How well one crack explains each date, on one grid.

    Attributes:
        positions: The grid's rising z, in m. It may have gaps, where no crack fits.
        depths: Its rising a/D, from 0.
        misfits: χ² as (dates, positions, depths), less any constant for each date.
    """

    positions: Array
    depths: Array
    misfits: Array


@dataclass(frozen=True, eq=False)
class Series:
    """The `sightings` from the earliest, their `landscapes` if any raised the alarm, and `warnings`."""

    sightings: list[Sighting]
    landscapes: Landscapes | None
    warnings: list[str]
