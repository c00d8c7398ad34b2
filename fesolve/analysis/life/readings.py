"""What can be read along a crack's path: its K, and what a monitor of the vibration will see."""

import numpy as np

from fesolve.analysis.life.driving import DEEPEST
from fesolve.analysis.life.frequency_shift import StandingRotor
from fesolve.analysis.life.growth import Growth, Path
from fesolve.arrays import Array

STILL = 1e-20  # m, which stands for no motion in a logarithm


def largest_cycle(growth: Growth, path: Path) -> tuple[Array, Array]:
    """At each step, the largest ΔK in Pa √m at the point that sets the depth, and that cycle's R."""
    driving = growth.driving
    ranges, ratios = driving.at(path.depth, path.aspect, driving.ranges, driving.ratios)
    steps = np.arange(len(path.depth))
    largest = ranges[:, DEEPEST].argmax(axis=1)
    return ranges[steps, DEEPEST, largest], ratios[steps, DEEPEST, largest]


def peak_intensity(growth: Growth, path: Path) -> Array:
    """At each step, the largest K anywhere on the front, in Pa √m."""
    return growth.driving.at(path.depth, path.aspect, growth.driving.peak)[0]


def arrest_margin(growth: Growth, path: Path) -> float | None:
    """The factor on the loads at which the crack, as it ends, would grow. None if none would do."""
    driving = growth.driving
    depth = path.depth[-1:]
    ranges, ratios = driving.at(depth, path.aspect[-1:], driving.ranges, driving.ratios)
    is_cycled = (ranges > 0) & (driving.per_hour > 0)
    if not is_cycled.any():
        return None
    thresholds = growth.law.threshold(ratios, depth[:, None, None])
    # A crack that has run into the threshold stops within half a step of it.
    return max(float((thresholds[is_cycled] / ranges[is_cycled]).min()), 1.0)


def crack_shifts(growth: Growth, path: Path) -> Array:
    """At each step, the part by which the open cracks lower the first bending frequency."""
    schedule = growth.settings.schedule
    speed = schedule.main.speed if schedule.main else max(schedule.speeds)
    return StandingRotor(growth.rotor).crack_shifts(path.depth, path.aspect, speed)


def second_orders(growth: Growth, path: Path) -> Array | None:
    """At each step, the probe's 2X amplitude in m at the main speed. None if it only starts."""
    schedule = growth.settings.schedule
    if schedule.main is None:
        return None
    number = schedule.running.index(schedule.main)
    snapshots = growth.snapshots
    amplitudes = np.array(
        [snapshot.turns[number].second_order for snapshot in snapshots if snapshot.turns]
    )
    if not amplitudes.any():
        return np.zeros_like(path.depth)
    # It goes as a power of the depth, except at resonances, where the snapshots lie close.
    log_depths = np.log([snapshot.depth for snapshot in snapshots])
    between = np.interp(np.log(path.depth), log_depths, np.log(amplitudes.clip(STILL)))
    return schedule.main.load_factor * np.exp(between)
