"""One place for the crack across all dates, and its depth on each.

The place's profile is the sum, over the dates that raised the alarm, of each one's least χ² over
the depth. Those dates share their baseline and the beam's error, so the sum would overstate what
they know. It is scaled down to the weight of the most telling date: the others then move the
estimate, but do not narrow its interval.
"""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline

from fesolve.arrays import Array
from fesolve.diagnosis.domain import Domain
from fesolve.diagnosis.statistics import INTERVAL_RISE, RIVAL_RISE
from fesolve.diagnosis.trend.sightings import Landscapes
from fesolve.results import FoundCrack

FINER = 4  # points between two depths of the landscapes
GAP = 0.02  # of the length; points of the grid that are farther apart are not neighbours
MOST_PLACES = 5


@dataclass(frozen=True, eq=False)
class Place:
    """One valley of the profile.

    Attributes:
        position: The z of its bottom, in m.
        interval: Its 95 % interval of z.
        rise: Δχ² of its bottom over the lowest of all.
        diameter: The shaft's there, in m.
        depths: A grid of rising depths, in m.
        misfits: Each date's Δχ² over those, with the place free within the valley.
        best: Each date's likeliest depth with the place at the bottom, in m.
    """

    position: float
    interval: tuple[float, float]
    rise: float
    diameter: float
    depths: Array
    misfits: Array
    best: Array

    def depth_interval(self, date: int) -> tuple[float, float]:
        """The 95 % interval in m of the depth on the date of that index."""
        inside = np.flatnonzero(self.misfits[date] <= INTERVAL_RISE)
        beyond = np.clip([inside[0] - 1, inside[-1] + 1], 0, len(self.depths) - 1)
        low, high = self.depths[beyond]
        return float(low), float(high)

    def crack(self, date: int) -> FoundCrack:
        """The crack on the date of that index."""
        return FoundCrack(
            position_m=self.position,
            depth_m=self.best[date],
            position_interval_m=self.interval,
            depth_interval_m=self.depth_interval(date),
            relative_depth=self.best[date] / self.diameter,
        )


def fit_places(domain: Domain, landscapes: Landscapes, is_alarm: Array) -> list[Place]:
    """The best place, and then those that fit about as well."""
    alarming = landscapes.misfits[is_alarm]
    by_place = alarming.min(axis=2)
    # How much a date tells: the rise of its χ² from the best crack to none.
    weights = np.maximum(alarming[:, 0, 0] - by_place.min(axis=1), 1e-9)
    profile = by_place.sum(axis=0) * weights.max() / weights.sum()
    profile -= profile.min()

    valleys = _valleys(domain, landscapes.positions, profile < RIVAL_RISE)
    valleys.sort(key=lambda valley: round(profile[valley].min(), 2))
    return [_place(domain, landscapes, profile, valley) for valley in valleys[:MOST_PLACES]]


def _valleys(domain: Domain, positions: Array, is_low: Array) -> list[Array]:
    """The indices of each run of neighbouring low points on one stretch of shaft."""
    low = np.flatnonzero(is_low)
    stretches = np.array([domain.stretch(z)[0] for z in positions[low]])
    is_apart = np.diff(positions[low]) > GAP * domain.length
    starts_anew = (np.diff(low) > 1) | is_apart | (np.diff(stretches) != 0)
    return np.split(low, np.flatnonzero(starts_anew) + 1)


def _place(domain: Domain, landscapes: Landscapes, profile: Array, valley: Array) -> Place:
    rises = profile[valley] - profile[valley].min()
    bottom = rises.argmin()
    z = landscapes.positions[valley]
    inside = z[rises <= INTERVAL_RISE]
    spacing = np.median(np.diff(landscapes.positions)) if len(landscapes.positions) > 1 else 0.0
    interval = np.clip([inside[0] - spacing, inside[-1] + spacing], *domain.stretch(z[bottom]))

    coarse = landscapes.depths
    depths = np.linspace(0, coarse[-1], FINER * (len(coarse) - 1) + 1)
    misfits = []
    best = []
    for own in landscapes.misfits:
        by_depth = CubicSpline(coarse, own[valley], axis=1)(depths)
        by_depth -= by_depth.min(axis=1, keepdims=True)
        misfits.append((by_depth + rises[:, None]).min(axis=0))
        best.append(depths[by_depth[bottom].argmin()])

    diameter = domain.diameter(z[bottom])
    return Place(
        position=float(z[bottom]),
        interval=(float(interval[0]), float(interval[1])),
        rise=float(profile[valley].min()),
        diameter=diameter,
        depths=diameter * depths,
        misfits=np.array(misfits),
        best=diameter * np.array(best),
    )
