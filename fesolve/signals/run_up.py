"""What a changing speed does to the readings of a record's pieces."""

from dataclasses import replace

import numpy as np

from fesolve.arrays import Array
from fesolve.signals.tracking import Reading


def speed_rates(speeds: Array, times: Array) -> Array:
    """Return the acceleration in rad/s² at some `speeds` in rad/s, at rising `times` in s.

    It is the quicker of the changes before and after each, which is safe where a run-up turns.
    """
    changes = np.diff(speeds) / np.diff(times)
    before = np.append(changes[0], changes)
    after = np.append(changes, changes[-1])
    return np.where(np.abs(before) > np.abs(after), before, after)


def as_run_up(readings: list[Reading], times: Array) -> list[Reading]:
    """Give each piece its acceleration, and take from each whirl what the others leak into it.

    A piece is fitted by steady whirls over whole turns. A whirl of order m that grows by r′ per
    radian then adds r′ / i(m − n) to order n. From a large 1X that can match a crack's 3X.

    Args:
        readings: The pieces of one record, in their order.
        times: The middle of each, in s.
    """
    speeds = np.array([reading.speed for reading in readings])
    orders = np.array(sorted(set.intersection(*(set(reading.whirls) for reading in readings))))
    whirls = np.array([[reading.whirls[n] for n in orders] for reading in readings], dtype=complex)
    growth = np.gradient(whirls, times, axis=0) / speeds[:, np.newaxis]

    gaps = np.subtract.outer(orders, orders)  # m − n
    leakage = np.divide(1, 1j * gaps, out=np.zeros(gaps.shape, dtype=complex), where=gaps != 0)
    mended = whirls - growth @ leakage

    pieces = []
    for reading, own, rate in zip(readings, mended, speed_rates(speeds, times)):
        own_whirls = reading.whirls | dict(zip(orders.tolist(), own.tolist()))
        pieces.append(replace(reading, whirls=own_whirls, acceleration=float(rate)))
    return pieces
