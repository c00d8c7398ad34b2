"""The alarm's threshold, from its wanted false rate.

The statistic T is the fall in χ² from no crack to the best single crack. Since the best of many
places and depths is taken, T is larger than a χ² of one unknown, by how much depends on the rotor.
So its distribution on an unchanged rotor is simulated. Beyond what the simulation reaches, its tail
is that of a maximum over two unknowns: P(T > t) ∝ √t exp(−t/2).
"""

import math
from collections.abc import Callable

import numpy as np

from fesolve.arrays import Array

TRIALS = 8000
TRIALS_AT_ONCE = 1000
SIMULATED_RATE = 0.02  # the rate whose threshold is read from the trials themselves
MOST_CRACKS = 3000  # of the table, in the simulation
VISIBLE = 8.0  # standard deviations; noise never imitates a crack that stands out by more


def statistic(cracks: Array, measured: Array) -> Array:
    """T for each row of `measured`, given the changes that the `cracks` would make, in rows.

    Both are whitened. A crack with the changes c lowers χ² by 2 c·m − |c|².
    """
    return np.maximum((2 * measured @ cracks.T - (cracks**2).sum(axis=1)).max(axis=1), 0)


def threshold(
    cracks: Array, false_rate: float, as_read: Callable[[Array], Array] = np.asarray
) -> float:
    """The T that noise exceeds at the `false_rate`, which is at most `SIMULATED_RATE`.

    `as_read` turns rows of white noise into the whitened tables that the diagnosis would read.
    """
    sizes = np.linalg.norm(cracks, axis=1)
    faint = cracks[sizes <= max(VISIBLE, sizes.min())]
    random = np.random.default_rng(0)
    faint = random.permutation(faint)[:MOST_CRACKS]
    noise = random.standard_normal((TRIALS // TRIALS_AT_ONCE, TRIALS_AT_ONCE, cracks.shape[1]))
    known = np.quantile([statistic(faint, as_read(part)) for part in noise], 1 - SIMULATED_RATE)
    known = max(float(known), 1.0)
    # The tail exp(−t/2) alone gives `rough`. One fixed-point step then adds its factor √t.
    rough = known + 2 * math.log(SIMULATED_RATE / false_rate)
    return rough + math.log(rough / known)
