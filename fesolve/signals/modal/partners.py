"""Which mode of the healthy rotor each measured mode was."""

import numpy as np
from scipy.optimize import linear_sum_assignment

# The logarithm of a frequency over its earlier self lies between these.
LARGEST_FALL = -0.18
LARGEST_RISE = 0.03
FAR = 0.2  # all greater gaps cost the same
SECOND_USE = 1e-4  # the cost of taking an intact mode twice


def intact_partners(after_hz: list[float], before_hz: list[float]) -> list[int | None]:
    """Match the modes of a cracked rotor to those of the healthy one, by the least sum of squared gaps.

    A crack splits a mode in two, so each healthy mode may be taken twice.

    Returns:
        For each of `after_hz`, its partner's place in `before_hz`, or None if it has none.
    """
    slots = np.array(before_hz + before_hz)
    gaps = np.log(np.divide.outer(np.array(after_hz), slots))
    is_second = np.arange(len(slots)) >= len(before_hz)
    costs = np.minimum(gaps**2, FAR**2) + SECOND_USE * is_second
    partners: list[int | None] = [None] * len(after_hz)
    for mode, slot in zip(*linear_sum_assignment(costs)):
        if LARGEST_FALL < gaps[mode, slot] < LARGEST_RISE:
            partners[mode] = int(slot) % len(before_hz)
    return partners
