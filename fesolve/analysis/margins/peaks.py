"""The response to an unbalance that is placed to drive one mode, and the width of its peak."""

import functools
import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from fesolve.analysis.channels import major_semi_axis
from fesolve.analysis.modal.modes import Modes
from fesolve.analysis.response.forcing import Spinning
from fesolve.reduction.loads import TURNING_FORCE, no_loads
from fesolve.structure import ALONG_X, ALONG_Y

STATIONS = 41  # along the shaft, among which the unbalance is placed
# A peak is sought within so many damping ratios of its mode, and this part of its frequency.
SEARCHED_WIDTHS = 5
FARTHEST_PEAK = 0.6
SAMPLES = 21  # across that band
PEAK_TOLERANCE = 1e-4  # of the peak's speed, as a part of its half-width
# A half-power speed is sought in growing steps, up to this factor above or below the peak's speed.
FARTHEST_HALF_POWER = 3.0
STEP_GROWTH = 1.5
LONGEST_STEP = 0.1  # of the peak's speed
HALF_POWER_TOLERANCE = 1e-6  # of the last step
UNBOUNDED = 1e5  # an amplification factor from which on nothing but rounding damps a peak


class Peak(NamedTuple):
    """A peak's speed N in rad/s, and AF = N/(N₂ − N₁) from its half-power speeds, if it has any."""

    speed: float
    amplification: float | None


class UnbalanceResponse:
    """A rotor under a unit unbalance, at the section where one `mode` has its largest forward whirl.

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
        """The orbit's major semi-axis at the unbalance, in m per kg·m."""
        x, y = self._rows @ self.forcing.response(speed)
        return float(major_semi_axis(x, y))

    def peak_near(self, speed: float, damping_ratio: float) -> Peak | None:
        """The peak of a mode that meets the spin at `speed` in rad/s. None if it shows none."""
        half_width = max(abs(damping_ratio), 1 / UNBOUNDED) * speed
        top = self._nearest_maximum(speed, half_width)
        if top is None:
            return None
        sides = [self._half_power_distance(top, step) for step in (-half_width / 2, half_width / 2)]
        distances = [distance for distance in sides if distance is not None]
        if not distances:
            return Peak(top, None)
        # A side that never falls so far is taken to be as wide as the other.
        bandwidth = 2 * float(np.mean(distances))
        is_bounded = top < UNBOUNDED * bandwidth
        return Peak(top, top / bandwidth if is_bounded else math.inf)

    def _nearest_maximum(self, speed: float, half_width: float) -> float | None:
        """The speed of the response's maximum that is nearest to `speed`, if one is near. In rad/s."""
        reach = min(SEARCHED_WIDTHS * half_width, FARTHEST_PEAK * speed)
        speeds = speed + np.linspace(-reach, reach, SAMPLES)
        heights = np.array([self.amplitude(each) for each in speeds])
        has_risen = heights[1:-1] > heights[:-2]
        will_fall = heights[1:-1] >= heights[2:]
        tops = 1 + np.flatnonzero(has_risen & will_fall)
        if not len(tops):
            return None
        nearest = tops[np.abs(speeds[tops] - speed).argmin()]
        # Near a resonance 1/amplitude² is a parabola, however sharp the peak.
        search = minimize_scalar(
            lambda each: 1 / self.amplitude(each) ** 2,
            bounds=(speeds[nearest - 1], speeds[nearest + 1]),
            options={"xatol": PEAK_TOLERANCE * half_width},
        )
        return search.x

    def _half_power_distance(self, top: float, step: float) -> float | None:
        """How far from the speed `top` the response falls to 1/√2, in the direction of `step`."""
        level = self.amplitude(top) / math.sqrt(2)
        inside = top
        while 1 / FARTHEST_HALF_POWER < (inside + step) / top < FARTHEST_HALF_POWER:
            outside = inside + step
            if self.amplitude(outside) < level:
                ends = sorted((inside, outside))
                tolerance = HALF_POWER_TOLERANCE * abs(step)
                speed = brentq(lambda each: level / self.amplitude(each) - 1, *ends, xtol=tolerance)
                return abs(speed - top)
            inside = outside
            step = math.copysign(min(STEP_GROWTH * abs(step), LONGEST_STEP * top), step)
        return None
