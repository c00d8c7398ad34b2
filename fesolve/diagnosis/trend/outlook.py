"""The hours that are left, with the growth rate updated from the crack's own history.

`life` gives the hours H(a) in which the case's law and loads grow the crack to a depth a. The real
crack is taken to follow that curve k times as fast:

    H(aᵢ) = H(a) − k (t − tᵢ)        hours left = (H(end) − H(a)) / k

Here a is the depth at the last time t, and aᵢ that at an earlier tᵢ. The posterior of ln k and a is
found on a grid. The prior of ln k has the scatter of the law and the loads, with the heavy tails of
Student's t. A history that shows faster growth than the law's overrules it.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import softmax

from fesolve.analysis.life.curve import GrowthCurve, growth_curve
from fesolve.analysis.life.duty import read_schedule
from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.diagnosis.statistics import is_poor_fit
from fesolve.diagnosis.trend.place import Place

LOG_FACTORS = np.linspace(-12, 12, 1601)  # ln k
TAIL_FREEDOM = 4  # of the prior
LAST_DEPTHS = 60
PLAUSIBLE_RISE = 16.0  # Δχ² of the last depths that are tried
SHARED_ERROR = 2.0  # χ² is divided by this, since half of a shift's variance is the baseline's
SHALLOWER = 0.6  # of the lowest interval's end, at which the curve starts
SHALLOWEST = 0.02  # a/D
LEAST_SPREAD = 0.05  # of the prior of ln k, so that a history can move it
CONTRADICTION = 4.0  # Δχ² at the law's own rate, from which the history overrules it
SAME_MISFIT = 0.05
SAMPLES = 2000
QUANTILES = (0.025, 0.5, 0.975)


@dataclass(frozen=True, eq=False)
class Outlook:
    """A crack's future. Each array holds the low end of a 95 % interval, the median and the high end.

    Attributes:
        curve: Its growth by the law alone.
        hours: From the last date to the end.
        factor: k, by which it grows faster than the curve.
        depth: The median of the last depth, in m.
        follows_law: Whether one k explains all dates.
    """

    curve: GrowthCurve
    hours: Array
    factor: Array
    depth: float
    follows_law: bool

    def forecast(self) -> tuple[Array, Array]:
        """The median curve, as the hours since the last date, and the depths in m."""
        now = np.interp(self.depth, self.curve.depths, self.curve.hours)
        return (self.curve.hours - now) / self.factor[1], self.curve.depths

    @property
    def rate(self) -> float | None:
        """The median rate of growth at the last date, in m an hour."""
        hours, depths = self.forecast()
        if len(hours) < 2:
            return None
        return float(np.interp(0, hours, np.gradient(depths, hours)))


def spread_of(curve: GrowthCurve) -> float:
    """The scale of the prior of ln k."""
    return max(curve.rate_spread, LEAST_SPREAD)


def while_running(case: Case, curve: GrowthCurve, speed: float | None) -> GrowthCurve:
    """The curve without the hours in which the case's duty has the rotor stand."""
    share = sum(running.share for running in read_schedule(case, speed).running)
    return replace(curve, hours=curve.hours * (share or 1.0))


def curve_through(case: Case, place: Place, dates: list[int], speed: float | None) -> GrowthCurve:
    """The law's curve from below all the depths of those `dates`, or from where it first grows.

    Raises:
        InputError: If the case has no speed, or K is not known for this crack.
    """
    lowest = min(place.depth_interval(date)[0] for date in dates)
    starts = [SHALLOWER * lowest, place.best[dates[0]], *place.depth_interval(dates[-1])]
    for start in np.unique(np.maximum(starts, SHALLOWEST * place.diameter)):
        curve = growth_curve(case, place.position, float(start), speed)
        if curve.end != "arrested":
            break
    return curve


def update(curve: GrowthCurve, place: Place, dates: list[int], times: Array) -> Outlook:
    """Fit the `curve` to the depths of some `dates`, whose hours are `times`."""
    plausible = place.depths[place.misfits[dates[-1]] <= PLAUSIBLE_RISE]
    last_depths = np.linspace(plausible[0], plausible[-1], LAST_DEPTHS)
    misfit = _misfit(curve, place, dict(zip(dates, times[-1] - times)), last_depths)
    freedom = len(dates) - 2  # k and the last depth are fitted

    # χ² counts for less since the dates share errors, and again if no one k fits them.
    shared = SHARED_ERROR if len(dates) > 1 else 1.0
    unexplained = max(1.0, misfit.min() / max(freedom, 1))
    random = np.random.default_rng(0)
    prior = _log_prior(curve, misfit)
    factors, depths = _draw(prior - misfit / (2 * shared * unexplained), last_depths, random)

    # The loads to come may differ from those so far, by as much as the loads scatter.
    load_spread = math.sqrt(max(curve.rate_spread**2 - curve.law_spread**2, 0))
    to_come = factors * np.exp(load_spread * random.standard_normal(SAMPLES))
    hours = (curve.hours[-1] - np.interp(depths, curve.depths, curve.hours)) / to_come
    return Outlook(
        curve=curve,
        hours=np.quantile(hours, QUANTILES),
        factor=np.quantile(factors, QUANTILES),
        depth=float(np.median(depths)),
        follows_law=freedom < 1 or not is_poor_fit(misfit.min(), freedom),
    )


def _misfit(curve: GrowthCurve, place: Place, ago: dict[int, float], last_depths: Array) -> Array:
    """χ² over (`LOG_FACTORS`, `last_depths`), of dates that lie so many hours `ago`."""
    now = np.interp(last_depths, curve.depths, curve.hours)
    factors = np.exp(LOG_FACTORS)[:, None]
    misfit = np.zeros((len(factors), len(last_depths)))
    for date, hours in ago.items():
        depths = np.interp(now - factors * hours, curve.hours, curve.depths)
        misfit += np.interp(depths, place.depths, place.misfits[date])
    return misfit


def _log_prior(curve: GrowthCurve, misfit: Array) -> Array:
    """The logarithm of the prior at `LOG_FACTORS`, as a column.

    It lies round the law's rate, unless the dates' `misfit` χ² shows faster growth. A load that the
    case lacks is then likelier than such errors, and to trust the law would be unsafe.
    """
    by_factor = misfit.min(axis=1)
    # Where all rates above some one fit alike, this is the least of them.
    fitted = LOG_FACTORS[np.argmax(by_factor <= by_factor.min() + SAME_MISFIT)]
    rise_at_law = np.interp(0, LOG_FACTORS, by_factor) - by_factor.min()
    centre = max(fitted, 0.0) if rise_at_law > CONTRADICTION else 0.0
    deviates = (LOG_FACTORS[:, None] - centre) / spread_of(curve)
    return -(TAIL_FREEDOM + 1) / 2 * np.log1p(deviates**2 / TAIL_FREEDOM)


def _draw(
    log_posterior: Array, last_depths: Array, random: np.random.Generator
) -> tuple[Array, Array]:
    """Samples of k and of the last depth, from their posterior over (`LOG_FACTORS`, `last_depths`)."""
    probabilities = softmax(log_posterior)
    drawn = random.choice(probabilities.size, SAMPLES, p=probabilities.ravel())
    of_factor, of_depth = np.unravel_index(drawn, probabilities.shape)
    return np.exp(LOG_FACTORS[of_factor]), last_depths[of_depth]
