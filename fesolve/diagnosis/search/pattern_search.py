"""Minimising without gradients, as in Nahvi & Silani 2009."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fesolve.arrays import Array

FIRST_STEP = 0.125
LONGEST_STEP = 0.25
SHORTEST_STEP = 1e-6
LEAST_GAIN = 1e-6  # per unit step, for a move to count as a success
MOST_EVALUATIONS = 4000


class Move(NamedTuple):
    """A `point` that a search has reached after so many `evaluations`, and the `value` there."""

    evaluations: int
    point: Array
    value: float


@dataclass(frozen=True, eq=False)
class Minimum:
    """Where a search has ended.

    Attributes:
        point: The lowest point found.
        converged: Whether the step shrank to `SHORTEST_STEP`.
        history: The start, each point that was moved to, and the last again when the search ended.
    """

    point: Array
    converged: bool
    history: list[Move]


def pattern_search(
    objective: Callable[[Array], Array], start: Array, random: np.random.Generator | None = None
) -> Minimum:
    """Go downhill in the unit cube, by polling one step along each of a set of directions.

    The step doubles after a success and halves after a failure.

    Args:
        objective: The values at points, which it is given in rows.
        start: The first point.
        random: Makes the search mesh-adaptive: each poll has new orthogonal directions, and tries
            the last successful one again. Without it the directions are the axes.
    """
    size = len(start)
    point = start
    least = objective(start[np.newaxis])[0]
    step = FIRST_STEP
    evaluations = 1
    history = [Move(evaluations, point, float(least))]
    last_success = np.zeros((0, size))
    while step > SHORTEST_STEP and evaluations < MOST_EVALUATIONS:
        axes = np.eye(size)
        if random is not None:
            axes = np.linalg.qr(random.standard_normal((size, size))).Q  # random, and orthonormal
        directions = np.vstack([axes, -axes, last_success])
        polled = np.clip(point + step * directions, 0, 1)
        values = objective(polled)
        evaluations += len(polled)

        best = int(values.argmin())
        if values[best] < least - LEAST_GAIN * step:
            point = polled[best]
            least = values[best]
            history.append(Move(evaluations, point, float(least)))
            step = min(2 * step, LONGEST_STEP)
            if random is not None:
                last_success = directions[[best]]
        else:
            step /= 2
    history.append(Move(evaluations, point, float(least)))
    return Minimum(point, converged=step <= SHORTEST_STEP, history=history)
