"""Levenberg-Marquardt steps within bounds, from many starts at once.

A model of the rotor solves a batch far more cheaply than its members one by one. SciPy's
`least_squares` takes one start at a time, and spent most of a diagnosis on calls.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fesolve.arrays import Array

# Steps are in the units of `Box`, in which 1 is a large change.
DIFFERENCE_STEP = 1e-5
LONGEST_STEP = 0.1
FIRST_DAMPING = 1e-3  # of the diagonal of JᵀJ
FULL_STEP_DAMPING = FIRST_DAMPING**2  # so slight that the step is nearly Gauss-Newton's
HEAVY_DAMPING = 1  # which only steps that fail bring about
EASING = 0.2  # the factor on the damping after a step that lowers χ²
TIGHTENING = 20.0  # and after one that does not
LEAST_CURVATURE = 1.0  # χ² per unit², which holds an unknown that has no effect
LEAST_DAMPED_SHARE = 0.01  # of the largest entry of that diagonal, which is added to each
LEAST_GAIN = 1e-3  # χ²
SURE_STEPS = 2  # that a start takes before it may be given up
HOPELESS_RATIO = 1.5  # to the best start's χ², beyond which `reach` is counted


@dataclass(frozen=True, eq=False)
class Box:
    """Where each start may move. All are (starts, unknowns), in units in which 1 is a large change."""

    lowest: Array
    highest: Array
    is_free: Array


@dataclass(frozen=True, eq=False)
class Descent:
    """For each start: the `points` that it reached, their χ² in `misfits`, and whether it `converged`."""

    points: Array
    misfits: Array
    converged: Array


def descend(
    residuals: Callable[[Array], Array],
    starts: Array,
    box: Box,
    tolerance: float,
    most_steps: int,
    reach: float = np.inf,
) -> Descent:
    """Find the least χ² downhill of each start.

    Args:
        residuals: For points as (sets, unknowns), the whitened residuals as (sets, values).
        starts: The first points.
        box: The bounds, and which unknowns move.
        tolerance: A start has converged once a full step promises less than this part of its χ².
        most_steps: How many times each may be evaluated.
        reach: A start is given up if it promises no χ² within this of `HOPELESS_RATIO` times the least.
    """
    points = np.clip(starts, box.lowest, box.highest)
    r, J = _linearised(residuals, points, box, np.arange(len(points)))
    misfits = (r**2).sum(axis=1)
    damping = np.full(len(points), FIRST_DAMPING)
    is_done = np.zeros(len(points), dtype=bool)
    for number in range(1, most_steps + 1):
        is_moving = _is_moving(points, r, J, box)
        full_steps = _step(r, J, is_moving, FULL_STEP_DAMPING)
        promised = _promised(r, J, full_steps)
        steps = _step(r, J, is_moving, damping[:, None])
        steps /= np.maximum(1, np.abs(steps).max(axis=1, keepdims=True) / LONGEST_STEP)

        least_gain = LEAST_GAIN + tolerance * misfits
        is_at_minimum = misfits - promised < least_gain
        damped_gain = misfits - _promised(r, J, steps)
        is_stalled = (damping > HEAVY_DAMPING) & (damped_gain < least_gain)
        is_hopeless = (number > SURE_STEPS) & (promised > HOPELESS_RATIO * misfits.min() + reach)
        is_done |= is_at_minimum | is_stalled | is_hopeless
        active = np.flatnonzero(~is_done)
        if not len(active) or number == most_steps:
            break

        tried = np.clip(points + steps, box.lowest, box.highest)
        tried_r, tried_J = _linearised(residuals, tried, box, active)
        gains = misfits[active] - (tried_r**2).sum(axis=1)
        is_better = gains > 0
        better = active[is_better]
        is_done[better] = gains[is_better] < least_gain[better] / 2
        points[better] = tried[better]
        r[better] = tried_r[is_better]
        J[better] = tried_J[is_better]
        misfits[better] -= gains[is_better]
        damping[active] *= np.where(is_better, EASING, TIGHTENING)
    return Descent(points, misfits, is_done)


def _linearised(
    residuals: Callable[[Array], Array], points: Array, box: Box, active: Array
) -> tuple[Array, Array]:
    """The residuals r and their derivatives J, as (sets, values, unknowns), at the `active` points.

    The differences are one-sided, away from the nearer bound.
    """
    own = points[active]
    middles = (box.lowest + box.highest)[active] / 2
    start, unknown = np.nonzero(box.is_free[active])
    steps = DIFFERENCE_STEP * np.where(own > middles, -1, 1)[start, unknown]
    moved = own[start]
    moved[np.arange(len(moved)), unknown] += steps
    found = residuals(np.vstack([own, moved]))
    r = found[: len(own)]
    J = np.zeros((*r.shape, own.shape[1]))
    J[start, :, unknown] = (found[len(own) :] - r[start]) / steps[:, None]
    return r, J


def _is_moving(points: Array, r: Array, J: Array, box: Box) -> Array:
    """Which unknowns are free, and not pressed against a bound."""
    slopes = np.einsum("svu,sv->su", J, r)
    is_pressed = ((points <= box.lowest) & (slopes > 0)) | ((points >= box.highest) & (slopes < 0))
    return box.is_free & ~is_pressed


def _step(r: Array, J: Array, is_moving: Array, damping: Array | float) -> Array:
    """Solve (JᵀJ + damping diag JᵀJ) step = −Jᵀr for the unknowns that move.

    An unknown can have no slope and yet a large effect, as a crack's angle has at a plane of
    symmetry. Unless it is damped like the others, its wild steps spoil theirs.
    """
    J = J * is_moving[:, None, :]
    normal = J.swapaxes(1, 2) @ J
    curvatures = np.einsum("suu->su", normal)
    floor = LEAST_DAMPED_SHARE * curvatures.max(axis=1, keepdims=True) + LEAST_CURVATURE
    added = damping * (curvatures + floor) + LEAST_CURVATURE
    damped = normal + added[:, :, None] * np.eye(J.shape[2])
    return -np.linalg.solve(damped, J.swapaxes(1, 2) @ r[:, :, None])[:, :, 0]


def _promised(r: Array, J: Array, steps: Array) -> Array:
    """χ² after the steps, if the residuals were linear."""
    return ((r + np.einsum("svu,su->sv", J, steps)) ** 2).sum(axis=1)
