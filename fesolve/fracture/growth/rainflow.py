"""Rainflow counting of signals that repeat, many at a time.

In a repeating signal, the two neighbouring turning points that differ least always close a cycle.
Taking that pair out, again and again, gives all the cycles from the smallest to the largest.
"""

import numpy as np

from fesolve.arrays import Array


def cycles_of(signals: Array, most: int) -> tuple[Array, Array]:
    """The largest cycles in one period of each signal.

    Args:
        signals: (..., samples), each over one period.
        most: How many cycles to keep.

    Returns:
        The top and the bottom of each cycle, (..., cycles), largest first. There are as many as the
        most varied signal has, and at least one. A cycle that a signal lacks is 0 to 0.
    """
    rows = signals.reshape(-1, signals.shape[-1])
    points, counts = _turning_points(rows)
    most_cycles = max(counts.max() // 2, 1)
    tops = np.zeros((len(rows), most_cycles))
    bottoms = np.zeros_like(tops)
    for cycle in reversed(range(most_cycles)):
        length = 2 * (cycle + 1)
        owners = np.flatnonzero(counts >= length)  # the signals that have so many cycles
        pair, rest = _closest_pair(points[owners, :length])
        tops[owners, cycle] = pair.max(axis=1)
        bottoms[owners, cycle] = pair.min(axis=1)
        points[owners, : length - 2] = rest
    shape = (*signals.shape[:-1], -1)
    return tops[:, :most].reshape(shape), bottoms[:, :most].reshape(shape)


def _turning_points(rows: Array) -> tuple[Array, Array]:
    """Each row with its peaks and valleys moved to the front, and how many it has."""
    # A level stretch counts as falling. On a rise that adds a cycle of no range, which is harmless.
    rises = np.roll(rows, -1, axis=1) > rows
    turns = rises != np.roll(rises, 1, axis=1)
    order = np.argsort(~turns, axis=1, kind="stable")
    return np.take_along_axis(rows, order, axis=1), turns.sum(axis=1)


def _closest_pair(points: Array) -> tuple[Array, Array]:
    """In each row of turning points, the two neighbours that differ least, and the rest in order."""
    length = points.shape[1]
    first = np.abs(np.roll(points, -1, axis=1) - points).argmin(axis=1)
    from_first = np.take_along_axis(points, (first[:, None] + np.arange(length)) % length, axis=1)
    return from_first[:, :2], from_first[:, 2:]
