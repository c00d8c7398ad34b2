"""The response to an unbalance that is placed to drive one mode, and the width of its peak."""

import functools
import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from fesolve.analysis.modal.modes import Modes
from fesolve.analysis.response.forcing import Spinning
from fesolve.arrays import Array
from fesolve.reduction.loads import TURNING_FORCE, no_loads
from fesolve.structure import ALONG_X, ALONG_Y

STATIONS = 41
# A peak is sought within so many damping ratios of its mode, and this part of its frequency.
SEARCHED_WIDTHS = 5
FARTHEST_PEAK = 0.6
SAMPLES = 21
FARTHEST_HALF_POWER = 3.0  # times the peak's speed, or as many times below it
UNBOUNDED = 1e5  # an amplification factor from which on nothing but rounding damps a peak


class Peak(NamedTuple):
    """A peak's speed N in rad/s, and AF = N/(N₂ − N₁) from its half-power speeds, if it has any."""

    speed: float
    amplification: float | None


def major_axis(x: Array, y: Array) -> Array:
    """The largest radius of the orbit with these complex amplitudes."""
    return (np.abs(x + 1j * y) + np.abs(x - 1j * y)) / 2


class UnbalanceResponse:
    """A rotor under a unit unbalance, where one of its `modes` whirls forward the most.

    Attributes:
        position: The z of that section, in m.
        forcing: Solves the response.
    """

    def __init__(self, modes: Modes, mode: int, turning: bool) -> None:
        system = modes.system
        case = system.case
        z = np.union1d(np.linspace(0, case.length, STATIONS), case.positions("discs"))
        rows = system.sections(z)
        motions = rows @ modes.vectors[:, mode]
        antinode = np.abs(motions[:, ALONG_X] + 1j * motions[:, ALONG_Y]).argmax()
        self.position = float(z[antinode])

        loads = replace(no_loads(len(system.mass)), unbalance=TURNING_FORCE @ rows[antinode])
        self.forcing = Spinning(replace(system, loads=loads), turning)
        self._rows = self.forcing.sections([self.position])[0, [ALONG_X, ALONG_Y]]
        self.amplitude = functools.cache(self._amplitude)

    def _amplitude(self, speed: float) -> float:
        """The orbit's major half-axis at the unbalance, in m per kg·m."""
        return float(major_axis(*(self._rows @ self.forcing.response(speed))))

    def peak_near(self, speed: float, damping_ratio: float) -> Peak | None:
        """The peak of a mode that meets the spin at `speed` in rad/s. None if it shows none."""
        width = max(abs(damping_ratio), 1 / UNBOUNDED) * speed
        reach = min(SEARCHED_WIDTHS * width, FARTHEST_PEAK * speed)
        speeds = speed + np.linspace(-reach, reach, SAMPLES)
        heights = np.array([self.amplitude(each) for each in speeds])
        tops = 1 + np.flatnonzero((heights[1:-1] > heights[:-2]) & (heights[1:-1] >= heights[2:]))
        if not len(tops):
            return None
        nearest = tops[np.abs(speeds[tops] - speed).argmin()]
        top = minimize_scalar(
            lambda each: 1 / self.amplitude(each) ** 2,
            bounds=(speeds[nearest - 1], speeds[nearest + 1]),
            options={"xatol": 1e-4 * width},
        ).x

        sides = [self._half_power_distance(top, step) for step in (-width / 2, width / 2)]
        found = [distance for distance in sides if distance is not None]
        if not found:
            return Peak(top, None)
        # A side that never falls so far is taken to be as wide as the other.
        amplification = top / max(2 * float(np.mean(found)), np.finfo(float).tiny)
        return Peak(top, amplification if amplification < UNBOUNDED else math.inf)

    def _half_power_distance(self, top: float, step: float) -> float | None:
        """How far from the speed `top` the response falls to 1/√2, in the direction of `step`."""
        level = self.amplitude(top) / math.sqrt(2)
        inside = top
        while 1 / FARTHEST_HALF_POWER < (inside + step) / top < FARTHEST_HALF_POWER:
            outside = inside + step
            if self.amplitude(outside) < level:
                ends = sorted((inside, outside))
                tolerance = 1e-6 * abs(step)
                speed = brentq(lambda each: level / self.amplitude(each) - 1, *ends, xtol=tolerance)
                return abs(speed - top)
            inside = outside
            step = math.copysign(min(1.5 * abs(step), 0.1 * top), step)
        return None
