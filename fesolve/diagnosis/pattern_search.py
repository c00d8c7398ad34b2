"""Minimising without gradients, as in Nahvi & Silani 2009."""

from collections.abc import Callable

import numpy as np

from fesolve.arrays import Array


def pattern_search(
    objective: Callable[[Array], Array], start: Array, random: np.random.Generator | None = None
) -> tuple[Array, int]:
    """The least point found in the unit cube, and the evaluations. `objective` takes points in rows.

    The step doubles after a success and halves after a failure. With `random` the search is
    mesh-adaptive: each poll has new orthogonal directions, and tries the last success again.
    """
    x, least, step, evaluations = start, objective(start[None])[0], 0.125, 1
    last = np.zeros((0, len(start)))
    while step > 1e-6 and evaluations < 4000:
        axes = (
            np.eye(len(x))
            if random is None
            else np.linalg.qr(random.standard_normal((len(x),) * 2))[0]
        )
        directions = np.vstack([axes, -axes, last])
        points = np.clip(x + step * directions, 0, 1)
        values = objective(points)
        best, evaluations = int(values.argmin()), evaluations + len(points)
        if values[best] < least - 1e-6 * step:
            x, least, step = points[best], values[best], min(2 * step, 0.25)
            last = last if random is None else directions[best : best + 1]
        else:
            step /= 2
    return x, evaluations
