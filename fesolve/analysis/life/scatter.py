"""Samples of what is not known: the metal's rate, the loads and the first depth.

Each is log-normal and independent of the others. The samples form a Latin hypercube with a fixed
seed, so a case always gives the same interval.
"""

import math

import numpy as np
from scipy.special import ndtri

from fesolve.analysis.life.march import Samples
from fesolve.arrays import Array
from fesolve.fracture.growth.laws import DEVIATES_AT_95
from fesolve.parts.fatigue import Fatigue

SEED = 0
TAILS = (0.025, 0.975)
SHALLOWEST = 0.01  # of the depth, for an interval that reaches down to no crack at all


def draw(
    fatigue: Fatigue, depth: float, interval: tuple[float, float] | None, count: int
) -> Samples:
    """Draw `count` samples round a first `depth` in m.

    Args:
        fatigue: For the scatter of the loads, and of a depth that has no interval.
        depth: The median.
        interval: The 95 % interval of a measured depth, in m. Each side has its own spread.
        count: How many samples.
    """
    random = np.random.default_rng(SEED)
    normal_quantiles = ndtri((np.arange(count) + 0.5) / count)
    depth_deviates = random.permutation(normal_quantiles)
    load_deviates = random.permutation(normal_quantiles)
    law_deviates = random.permutation(normal_quantiles)

    factor = 1 + fatigue.depth_scatter
    low, high = interval or (depth / factor, depth * factor)
    low = min(max(low, SHALLOWEST * depth), depth)
    high = max(high, depth)
    below = math.log(depth / low)
    above = math.log(high / depth)
    spread = np.where(depth_deviates < 0, below, above) / DEVIATES_AT_95
    return Samples(
        depth=np.maximum(depth * np.exp(spread * depth_deviates), SHALLOWEST * depth),
        load=(1 + fatigue.load_scatter) ** (load_deviates / DEVIATES_AT_95),
        deviate=law_deviates,
    )


def middle_95(hours: Array) -> tuple[float, float]:
    """The interval that holds 95 % of some lives, of which the arrested ones are infinite."""
    low = np.quantile(hours, TAILS[0], method="lower")
    high = np.quantile(hours, TAILS[1], method="higher")
    return float(low), float(high)
