"""Taking away the harmonics that a machine already showed when it was healthy.

The healthy records may be at other speeds. So each order is carried over speed as a sum of up to
three causes: a steady force, runout, and a force that grows with Ω².
"""

import itertools
from dataclasses import dataclass, replace

import numpy as np

from fesolve.arrays import Array
from fesolve.diagnosis.orbits.whirls import Whirls

SAME_SPEED = 0.015  # the relative difference within which two speeds count as one
CAUSE_PRICE = 10  # the fall in χ² that one more cause must earn
SPARE_SPEEDS = 2  # that the baseline must have beyond its causes, for them to be checked
POOR_MISFIT = 6  # χ² for each speed of the baseline
# The error of a carried value, as a part of it.
ERROR_INSIDE = 0.03
ERROR_OUTSIDE = 0.5


@dataclass(frozen=True, eq=False)
class _Overlap:
    """For each present speed: the `nearest` healthy one, and whether it is the same or among them."""

    nearest: Array
    is_same: Array
    is_inside: Array

    @classmethod
    def of(cls, now: Array, healthy: Array) -> "_Overlap":
        distances = np.abs(np.log(now[:, None] / healthy))
        is_same = distances.min(axis=1) < SAME_SPEED
        is_between = (healthy.min() < now) & (now < healthy.max())
        return cls(distances.argmin(axis=1), is_same, is_same | is_between)


@dataclass(frozen=True, eq=False)
class _Trend:
    """One order of the healthy machine, as a sum of so many `causes`.

    Attributes:
        fitted: Its values at the healthy speeds, in m.
        carried: Its values at the present speeds, in m.
        carried_error: Their standard errors from the baseline's noise, in m.
        misfit: χ² at the healthy speeds.
    """

    causes: int
    fitted: Array
    carried: Array
    carried_error: Array
    misfit: float


def without_baseline(now: Whirls, healthy: Whirls, per_force: Array) -> tuple[Whirls, bool]:
    """Subtract the healthy machine's harmonics, and add their errors to the noise.

    Args:
        now: The present whirls.
        healthy: The healthy machine's, at the same orders.
        per_force: The probe's receptance in m/N at each order, at the speeds of `now` and then at
            those of `healthy`.

    Returns:
        What is left of the whirls, and whether the baseline's speeds cover the present ones.
    """
    speeds = np.append(now.speeds, healthy.speeds)
    overlap = _Overlap.of(now.speeds, healthy.speeds)
    values = now.values.copy()
    noise = now.noise.copy()
    for j in np.flatnonzero(now.is_harmonic):
        seen = healthy.values[:, j]
        sigmas = healthy.sigmas[:, j]
        if np.isinf(sigmas).any():  # the baseline lacks this order
            noise[:, j] = np.inf
            continue
        causes = np.array([per_force[:, j], np.ones(len(speeds)), per_force[:, j] * speeds**2])
        old, error = _old_line(_best_trend(causes, seen, sigmas), seen, sigmas, overlap)
        values[:, j] -= old
        noise[:, j] = np.hypot(noise[:, j], error)
    return replace(now, values=values, noise=noise), bool(overlap.is_inside.all())


def _best_trend(causes: Array, seen: Array, sigmas: Array) -> _Trend:
    """Fit each choice among the `causes`, and return that of least χ² + CAUSE_PRICE × their number.

    Args:
        causes: The whirl that each would make, as (causes, the present and then the healthy speeds).
        seen: One order's whirl at the healthy speeds, in m.
        sigmas: Its standard errors, in m.
    """
    causes = causes / np.abs(causes).max(axis=1, keepdims=True)
    most = int(np.clip(len(seen) - SPARE_SPEEDS, 1, len(causes)))
    trends = []
    for count in range(1, most + 1):
        for chosen in itertools.combinations(causes, count):
            trends.append(_fit_trend(np.transpose(chosen), seen, sigmas))
    return min(trends, key=lambda trend: trend.misfit + CAUSE_PRICE * trend.causes)


def _fit_trend(terms: Array, seen: Array, sigmas: Array) -> _Trend:
    """Weighted least squares, on `terms` as (the present and then the healthy speeds, causes).

    The multiples of the causes are P (seen/σ), with P the pseudo-inverse of the weighted terms.
    Each of seen/σ has unit error, so a row of (terms P) has the length of that value's error.
    """
    at_present = terms[: -len(seen)]
    at_healthy = terms[-len(seen) :]
    pseudo_inverse = np.linalg.pinv(at_healthy / sigmas[:, None])
    multiples = pseudo_inverse @ (seen / sigmas)
    fitted = at_healthy @ multiples
    return _Trend(
        causes=terms.shape[1],
        fitted=fitted,
        carried=at_present @ multiples,
        carried_error=np.linalg.norm(at_present @ pseudo_inverse, axis=1),
        misfit=(np.abs((seen - fitted) / sigmas) ** 2).sum(),
    )


def _old_line(trend: _Trend, seen: Array, sigmas: Array, overlap: _Overlap) -> tuple[Array, Array]:
    """The healthy value of one order at each present speed, and its error, in m."""
    # At a speed that the baseline has too, the trend only bridges the small gap to it.
    bridge = trend.carried - trend.fitted[overlap.nearest]
    value_if_same = seen[overlap.nearest] + bridge
    error_if_same = np.hypot(sigmas[overlap.nearest], np.abs(bridge) / 2)

    is_trusted = overlap.is_inside & (len(seen) > SPARE_SPEEDS)
    model_error = np.where(is_trusted, ERROR_INSIDE, ERROR_OUTSIDE) * np.abs(trend.carried)
    error_elsewhere = np.hypot(trend.carried_error, model_error)
    if trend.misfit > POOR_MISFIT * len(seen):
        error_elsewhere = np.hypot(error_elsewhere, np.abs(seen - trend.fitted).max())

    value = np.where(overlap.is_same, value_if_same, trend.carried)
    return value, np.where(overlap.is_same, error_if_same, error_elsewhere)
