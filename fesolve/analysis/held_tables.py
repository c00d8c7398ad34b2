"""Bearings that are used outside their tables of speeds, where their end values are held."""

import numpy as np

from fesolve.analysis.modal.modes import Modes
from fesolve.analysis.shrunk_fits import loosening_warnings
from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.elements.bearings import Bearing
from fesolve.elements.film_limits import film_warnings, rubs
from fesolve.elements.stations import stations
from fesolve.parts.units import RPM

MARGIN = 1e-3  # a speed this near an end of a table counts as inside
LARGEST_SHIFT = 0.01  # of a root; a mode that could move more rests on the held values
LEAST_REMAINING = 1e-3  # of a bearing's stiffness, where its trend would take all of it


def speed_warnings(case: Case, low: float, high: float) -> list[str]:
    """Warn of each table, film and fit that is not valid over the speeds `low` to `high`, in rad/s."""
    warnings = film_warnings(case, low, high) + loosening_warnings(case, high)
    for station in stations(case):
        support = station.part
        outside = [speed for speed in (low, high) if _is_outside(support.speeds, speed)]
        if outside:
            speeds = " and ".join(dict.fromkeys(f"{speed * RPM:.5g}" for speed in outside))
            warnings.append(
                f"{station.place} is tabled from {support.speeds[0] * RPM:.5g} to "
                f"{support.speeds[-1] * RPM:.5g} rpm. Outside that table, as at {speeds} rpm, its "
                "end values are held and not extrapolated."
            )
    return warnings


def rests_on_held_values(modes: Modes, mode: int) -> bool:
    """Whether a mode's root would move much if the tables were extrapolated, and not held.

    A change δZ of a bearing's dynamic stiffness moves a root by the part |wᴴ δZ w| / (2 |s|² m),
    where w is the mode's motion at the bearing and m its modal mass.
    """
    system = modes.system
    if rubs(system.case, modes.speed):
        return True
    s = modes.s[mode]
    q = modes.vectors[:, mode]
    modal_stiffness = abs(s) ** 2 * np.vdot(q, system.mass @ q).real
    shift = 0.0
    for bearing, rows in zip(system.bearings, system.bearing_motions):
        if _is_outside(bearing.support.speeds, modes.speed):
            motion = rows @ q
            change, remaining = _trend(bearing, s, modes.speed)
            # A spring in series with the shaft acts by its flexibility, which grows as it softens.
            shift += abs(np.vdot(motion, change @ motion)) / (2 * modal_stiffness * remaining)
    return shift > LARGEST_SHIFT


def _is_outside(table: tuple[float, ...], speed: float) -> bool:
    if len(table) < 2:
        return False
    return speed < (1 - MARGIN) * table[0] or speed > (1 + MARGIN) * table[-1]


def _trend(bearing: Bearing, s: complex, speed: float) -> tuple[Array, float]:
    """Extrapolate a bearing's table to `speed` in rad/s, along the slope at its nearer end.

    Returns:
        The change δZ of its dynamic stiffness at the root `s`, and the least fraction of its
        direct stiffness that would remain in any direction.
    """
    table = bearing.support.speeds
    end, neighbour = table[:2] if speed < table[0] else (table[-1], table[-2])
    steps_beyond = (speed - end) / (end - neighbour)
    at_end = bearing.dynamic_stiffness(s, end)
    change = steps_beyond * (at_end - bearing.dynamic_stiffness(s, neighbour))

    springs = bearing.coefficients(end).stiffness.diagonal()
    spring_change = steps_beyond * (springs - bearing.coefficients(neighbour).stiffness.diagonal())
    remaining = 1 + spring_change[springs > 0] / springs[springs > 0]
    return change, float(max(remaining.min(initial=1.0), LEAST_REMAINING))
