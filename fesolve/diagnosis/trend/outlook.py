"""The hours that are left, with the growth rate updated from the crack's own history.

`life` gives the hours H(a) in which the case's law and loads grow the crack to a depth a. The real
crack is taken to follow that curve k times as fast:

    H(aᵢ) = H(a) − k (t − tᵢ)        hours left = (H(end) − H(a)) / k

Here a is the depth at the last time t, and aᵢ that at an earlier tᵢ. The posterior of ln k and a is
found on a grid. The prior of ln k has the scatter of the law and the loads, with the heavy tails of
Student's t, so that a clear history overrules it.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri, softmax

from fesolve.analysis.life.curve import GrowthCurve, growth_curve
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
USUAL_EXPONENT = 3.0  # of Paris' law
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


def update(case: Case, curve: GrowthCurve, place: Place, dates: list[int], times: Array) -> Outlook:
    """Fit the `curve` to the depths of some `dates`, whose running hours are `times`."""
    plausible = place.depths[place.misfits[dates[-1]] <= PLAUSIBLE_RISE]
    last = np.linspace(plausible[0], plausible[-1], LAST_DEPTHS)
    now = np.interp(last, curve.depths, curve.hours)
    factors = np.exp(LOG_FACTORS)[:, None]

    misfit = np.zeros((len(factors), len(last)))
    for date, time in zip(dates, times):
        depths = np.interp(now - factors * (times[-1] - time), curve.hours, curve.depths)
        misfit += np.interp(depths, place.depths, place.misfits[date])
    freedom = len(dates) - 2
    follows_law = freedom < 1 or not is_poor_fit(misfit.min(), freedom)
    scale = (SHARED_ERROR if len(dates) > 1 else 1.0) * max(1.0, misfit.min() / max(freedom, 1))

    deviates = LOG_FACTORS[:, None] / curve.rate_spread
    log_prior = -(TAIL_FREEDOM + 1) / 2 * np.log1p(deviates**2 / TAIL_FREEDOM)
    probabilities = softmax(log_prior - misfit / scale / 2)

    random = np.random.default_rng(0)
    drawn = random.choice(probabilities.size, SAMPLES, p=probabilities.ravel())
    of_factor, of_depth = np.unravel_index(drawn, probabilities.shape)
    factor = factors[of_factor, 0]
    to_come = np.exp(_future_spread(case) * random.standard_normal(SAMPLES))
    hours = (curve.hours[-1] - now[of_depth]) / (factor * to_come)
    return Outlook(
        curve=curve,
        hours=np.quantile(hours, QUANTILES),
        factor=np.quantile(factor, QUANTILES),
        depth=float(np.median(last[of_depth])),
        follows_law=follows_law,
    )


def _future_spread(case: Case) -> float:
    """The standard deviation of ln k for the loads to come, which may differ from those so far."""
    assert case.fatigue is not None
    exponent = case.fatigue.exponent or USUAL_EXPONENT
    return exponent * math.log1p(case.fatigue.load_scatter) / ndtri(QUANTILES[-1])
