"""The critical speeds of a rotor, each with its amplification factor and its separation margin.

A mode whose frequency crosses the spin's is a critical speed if an unbalance makes it resonate. Its
speed and its amplification factor are those of the peak of that response, if it shows one of its own.
Otherwise they are the mode's.
"""

import itertools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from fesolve.analysis.held_tables import rests_on_held_values
from fesolve.analysis.margins import rules
from fesolve.analysis.margins.peaks import UNBOUNDED, Peak, UnbalanceResponse
from fesolve.analysis.modal.matching import shape_likeness
from fesolve.analysis.modal.modes import NEUTRAL, Modes
from fesolve.analysis.modal.tracking import match_modes
from fesolve.arrays import Array
from fesolve.errors import SolverError
from fesolve.parts.units import RPM
from fesolve.results.campbell import NO_RESONANCE
from fesolve.results.margins import Critical
from fesolve.structure import ALONG_X, ALONG_Y

SPEED_TOLERANCE = 1e-7  # of a crossing, as a part of its speed
STRONGER = 1.2  # a peak is another mode's if that one responds so many times more strongly
SAME_PEAK = 0.05  # two peaks within this part of their half-power width are one


@dataclass(frozen=True, eq=False)
class _Mode:
    """One of the `modes` at one speed, by its `index` among them."""

    modes: Modes
    index: int

    @property
    def speed(self) -> float:
        return self.modes.speed

    @property
    def above_spin(self) -> float:
        """Its frequency less the speed, in rad/s."""
        return self.modes.s[self.index].imag - self.speed

    @property
    def damping_ratio(self) -> float:
        return self.modes.damping_ratio(self.index)

    @property
    def is_bending(self) -> bool:
        return self.modes.kinds[self.index] == "bending"

    def similarity_to(self, others: Modes) -> Array:
        """How well each of the `others` continues this mode."""
        return _similarity(self.modes, others)[self.index]


@dataclass(frozen=True, eq=False)
class CriticalSearch:
    """The search for one rotor's critical speeds. All speeds are in rad/s.

    Attributes:
        modes_at: Solves the modes at a speed.
        turning: Whether the equations are in axes that turn with the shaft.
        least: The lowest running speed.
        most: The highest.
    """

    modes_at: Callable[[float], Modes]
    turning: bool
    least: float
    most: float

    def find(self, speeds: Array) -> tuple[list[Critical], list[str]]:
        """The critical speeds within some rising `speeds`, from the lowest, and their warnings."""
        found: list[Critical] = []
        warnings = []
        for crossing in self._crossings(speeds):
            critical = self._critical(crossing)
            if critical is None or any(_is_same_peak(critical, other) for other in found):
                continue
            found.append(critical)
            if rests_on_held_values(crossing.modes, crossing.index):
                warnings.append(
                    f"The critical speed of {critical.speed_rpm:.5g} rpm rests on coefficients "
                    "that are held outside a table, or below a journal's lift-off."
                )
        return sorted(found, key=lambda critical: critical.speed_rpm), warnings

    def _crossings(self, speeds: Array) -> Iterator[_Mode]:
        """Each mode where its frequency is the spin's. It is followed only from one speed to the next."""
        for lower, upper in itertools.pairwise(map(self.modes_at, speeds)):
            if not (len(lower.s) and len(upper.s)):
                continue
            for index, next_index in match_modes(_similarity(lower, upper)).items():
                before = _Mode(lower, index)
                after = _Mode(upper, next_index)
                crosses = (before.above_spin > 0) != (after.above_spin > 0)
                may_resonate = min(before.damping_ratio, after.damping_ratio) <= NO_RESONANCE
                if crosses and may_resonate and (before.is_bending or after.is_bending):
                    yield self._crossing_between(before, after)

    def _crossing_between(self, before: _Mode, after: _Mode) -> _Mode:
        """Find by Brent's method where a mode meets the spin, from itself at two speeds."""

        def mode_at(speed: float) -> _Mode:
            for end in (before, after):
                if speed == end.speed:
                    return end
            modes = self.modes_at(speed)
            if not len(modes.s):
                raise SolverError(f"No mode vibrates at {speed * RPM:.5g} rpm.")
            similarity = before.similarity_to(modes) + after.similarity_to(modes)
            return _Mode(modes, int(similarity.argmax()))

        def above_spin(speed: float) -> float:
            return mode_at(speed).above_spin

        return mode_at(brentq(above_spin, before.speed, after.speed, rtol=SPEED_TOLERANCE))

    def _critical(self, crossing: _Mode) -> Critical | None:
        """Judge a mode that meets the spin. None if an unbalance cannot make it resonate."""
        damping_ratio = crossing.damping_ratio
        if damping_ratio > NO_RESONANCE or not crossing.is_bending:
            return None
        # An unbalance drives a backward whirl only through supports that differ in x and y.
        is_backward = crossing.modes.whirls[crossing.index] == "backward"
        if is_backward and crossing.modes.system.is_round:
            return None

        response = UnbalanceResponse(crossing.modes, crossing.index, self.turning)
        peak = response.peak_near(crossing.speed, damping_ratio)
        if peak and self._is_own_peak(crossing, peak):
            return self._judged(crossing, peak)

        half_width = abs(damping_ratio) * crossing.speed
        is_merged_with_another = peak is not None and abs(peak.speed - crossing.speed) < half_width
        if is_merged_with_another or is_backward:
            return None
        return self._judged(crossing, Peak(crossing.speed, amplification=None))

    def _is_own_peak(self, crossing: _Mode, peak: Peak) -> bool:
        """Whether a peak of the response is that of the `crossing` mode, and not another mode's."""
        modes = self.modes_at(peak.speed)
        if not len(modes.s):
            return False
        # A mode responds in proportion to its forward whirl, over its root's distance from the spin.
        sections = modes.shapes.sections
        forward = np.linalg.norm(sections[:, ALONG_X] + 1j * sections[:, ALONG_Y], axis=0)
        forward_shares = forward / np.linalg.norm(sections, axis=(0, 1))
        distances = np.maximum(np.abs(modes.s - 1j * peak.speed), NEUTRAL * peak.speed)
        responses = forward_shares / distances
        same_mode = crossing.similarity_to(modes).argmax()
        return bool(STRONGER * responses[same_mode] >= responses.max())

    def _judged(self, crossing: _Mode, peak: Peak) -> Critical:
        """Hold a peak against the running range. Without half-power speeds it takes AF = 1/(2ζ)."""
        is_damped = abs(crossing.damping_ratio) > NEUTRAL
        modal_amplification = 1 / (2 * abs(crossing.damping_ratio)) if is_damped else math.inf
        amplification = peak.amplification or modal_amplification
        separation = rules.separation(peak.speed, self.least, self.most)
        is_above = peak.speed > (self.least + self.most) / 2
        required = rules.required_separation(amplification, is_above)
        return Critical(
            speed_rpm=peak.speed * RPM,
            amplification_factor=amplification if math.isfinite(amplification) else None,
            separation=separation,
            required_separation=required,
            passes=bool(separation >= required),
            whirl=crossing.modes.whirls[crossing.index],
            damping_ratio=crossing.damping_ratio if is_damped else 0.0,
            is_peak=peak.amplification is not None,
        )


def _similarity(modes: Modes, others: Modes) -> Array:
    """For each of `modes` (in rows) and `others`, their MAC less their roots' relative distance."""
    sizes = np.add.outer(np.abs(modes.s), np.abs(others.s))
    distances = np.abs(np.subtract.outer(modes.s, others.s))
    return shape_likeness(modes, others) - distances / sizes


def _is_same_peak(one: Critical, other: Critical) -> bool:
    """Whether two modes have led to one peak of the response."""
    if not (one.is_peak and other.is_peak):
        return False
    width = one.speed_rpm / (one.amplification_factor or UNBOUNDED)
    return abs(one.speed_rpm - other.speed_rpm) < SAME_PEAK * width
