"""The onset of instability: the lowest speed at which some motion of the rotor grows."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from fesolve.analysis.modal.modes import NEUTRAL, Modes
from fesolve.results import Whirl

SPEED_TOLERANCE = 2e-4  # as a part of the onset


class Onset(NamedTuple):
    """Where a rotor first becomes unstable.

    Attributes:
        speed: In rad/s. It is the first speed that was tried, if the rotor is unstable there.
        frequency_hz: That of the motion which grows. It is 0 for one that does not vibrate.
        whirl: Its whirl, if it bends the shaft.
    """

    speed: float
    frequency_hz: float
    whirl: Whirl | None


def onset_of_instability(
    modes_at: Callable[[float], Modes], speeds: Iterable[float]
) -> Onset | None:
    """Find the onset by bisection. Every solved root counts, also one that does not vibrate.

    Args:
        modes_at: Solves the modes at a speed in rad/s.
        speeds: Rising speeds to try. An unstable band between two of them is missed.

    Returns:
        The onset, or None if the rotor is stable at all of those speeds.
    """
    last_stable = None
    for speed in speeds:
        if _grows(modes_at(speed)):
            onset = speed if last_stable is None else _bisect(modes_at, last_stable, speed)
            return _fastest_growth(modes_at(onset))
        last_stable = speed
    return None


def _bisect(modes_at: Callable[[float], Modes], stable: float, unstable: float) -> float:
    """Narrow a `stable` and an `unstable` speed down, and return the unstable one, in rad/s."""
    while unstable - stable > SPEED_TOLERANCE * unstable:
        middle = (stable + unstable) / 2
        if _grows(modes_at(middle)):
            unstable = middle
        else:
            stable = middle
    return unstable


def _fastest_growth(modes: Modes) -> Onset:
    """Describe the motion that grows fastest. If no mode grows, an overdamped root does."""
    speed = float(modes.speed)
    if not modes.unstable.any():
        return Onset(speed, 0.0, None)
    fastest = int(np.argmax(modes.s.real))
    return Onset(speed, float(modes.frequencies_hz[fastest]), modes.whirls[fastest])


def _grows(modes: Modes) -> bool:
    """Whether any root grows by more than rounding error, be it a mode's or an overdamped one."""
    rounding = NEUTRAL * modes.system.shift**0.5
    diverges = any(root.decay_rate_per_s < -rounding for root in modes.overdamped)
    return diverges or bool(modes.unstable.any())
