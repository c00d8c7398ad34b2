"""A rotor's critical speeds, stability and unbalance response, against its running range."""

import functools
import itertools
import math
from collections.abc import Iterator

import numpy as np
from scipy.optimize import brentq

from fesolve.analysis.held_tables import rests_on_held_values
from fesolve.analysis.margins import rules
from fesolve.analysis.margins.peaks import UnbalanceResponse, major_axis
from fesolve.analysis.modal.matching import shape_likeness
from fesolve.analysis.modal.modes import NEUTRAL, Modes, solve_modes
from fesolve.analysis.modal.onset import onset_of_instability
from fesolve.analysis.modal.shapes import Sampler
from fesolve.analysis.modal.tracking import match_modes
from fesolve.arrays import Array
from fesolve.case.drawn import whole_body
from fesolve.errors import SolverError
from fesolve.models.protocol import Model
from fesolve.parts.units import RPM
from fesolve.reduction.reduce import reduce
from fesolve.reduction.supported import Supported
from fesolve.results.campbell import NO_RESONANCE
from fesolve.results.margins import Assessment, Critical, RunningMode, UnbalanceCurve
from fesolve.structure import ALONG_X, ALONG_Y

FEWEST_MODES = 10
MODES_BEYOND = 1.5  # times the highest speed searched, since spin and seals lower some modes
SPEEDS = 33  # at which the modes are solved; the highest running speed is one of them
STEPS_TO_RUNNING = round(SPEEDS / rules.REACH)
UNBOUNDED = 1e5  # stands in for the amplification factor of a peak that nothing damps
FIRST_SPEED = 1e-3  # of the step between those
STRONGER = 1.2  # a peak is another mode's if that one answers so many times more strongly
SAME_PEAK = 0.05  # of a peak's width
CURVE_POINTS = 80
RANGE_POINTS = 25


class Margins:
    """The margins of an intact rotor that runs from the speed `least` to `most`, in rad/s.

    Attributes:
        system: The reduced rotor.
        top: The highest speed that is searched, in rad/s.
        warnings: What `assessment` has left out or found amiss.
    """

    def __init__(self, model: Model, least: float, most: float) -> None:
        self.least = least
        self.most = most
        self.top = rules.REACH * most
        self.warnings: list[str] = []
        self._turning = model.turning
        structure = model.structure(modes=FEWEST_MODES, up_to=self.top)
        self.system = system = reduce(
            Supported(model.case, structure, most),
            FEWEST_MODES,
            model.liquid,
            acoustic=False,
            up_to=MODES_BEYOND * self.top,
            loaded=False,
            spinning=True,
        )
        sampler = Sampler(system)
        self._modes_at = functools.cache(lambda at: solve_modes(system, at, model.turning, sampler))
        steps = np.append(FIRST_SPEED, np.arange(1, SPEEDS + 1))
        self._speeds = most * (steps / STEPS_TO_RUNNING)

    def assessment(self) -> Assessment:
        """Find them all, and judge them."""
        criticals = self._criticals()
        running = self._modes_at(self.most)
        modes = self._running_modes(running)
        log_decrement = min((mode.log_decrement for mode in modes), default=None)
        onset = onset_of_instability(self._modes_at, self._speeds)
        curve, amplitude = self._unbalance_response(running)

        is_stable = onset is None or onset.speed > self.most
        is_damped = log_decrement is None or log_decrement >= rules.LEAST_LOG_DECREMENT
        is_quiet = amplitude is None or amplitude <= rules.amplitude_limit(self.most)
        are_apart = all(critical.passes for critical in criticals)
        return Assessment(
            criticals=criticals,
            running_modes=modes,
            log_decrement=log_decrement,
            onset_rpm=onset.speed * RPM if onset else None,
            onset_hz=onset.frequency_hz if onset else None,
            amplitude_m=amplitude,
            response=curve,
            passes=bool(is_stable and is_damped and is_quiet and are_apart),
        )

    def _crossings(self) -> Iterator[tuple[Modes, int]]:
        """Each mode that meets the spin. It is followed only from one speed to the next."""
        for before, after in itertools.pairwise(map(self._modes_at, self._speeds)):
            if not (len(before.s) and len(after.s)):
                continue
            for first, second in match_modes(_kinship(before, after)).items():
                is_above = before.s[first].imag > before.speed
                passes_spin = is_above != (after.s[second].imag > after.speed)
                if passes_spin and "bending" in (before.kinds[first], after.kinds[second]):
                    yield self._crossing(before, first, after, second)

    def _crossing(self, before: Modes, first: int, after: Modes, second: int) -> tuple[Modes, int]:
        """Where the mode `first` of `before`, which is the `second` of `after`, meets the spin."""

        def mode_at(speed: float) -> tuple[Modes, int]:
            modes = self._modes_at(speed)
            if speed in (before.speed, after.speed):
                return modes, first if speed == before.speed else second
            if not len(modes.s):
                raise SolverError(f"No mode vibrates at {speed * RPM:.5g} rpm.")
            alike = _kinship(before, modes)[first] + _kinship(after, modes)[second]
            return modes, int(alike.argmax())

        def excess(speed: float) -> float:
            modes, mode = mode_at(speed)
            return modes.s[mode].imag - speed

        is_flat = min(_damping_ratio(before, first), _damping_ratio(after, second)) > NO_RESONANCE
        if is_flat:
            return after, second
        return mode_at(brentq(excess, before.speed, after.speed, rtol=1e-7))

    def _criticals(self) -> list[Critical]:
        """The peaks that an unbalance drives, from the lowest."""
        found: list[Critical] = []
        for modes, mode in self._crossings():
            critical = self._critical(modes, mode)
            if critical and not any(_is_same_peak(critical, other) for other in found):
                found.append(critical)
                if rests_on_held_values(modes, mode):
                    self.warnings.append(
                        f"The critical speed of {critical.speed_rpm:.5g} rpm rests on coefficients "
                        "that are held outside a table, or below a journal's lift-off."
                    )
        return sorted(found, key=lambda critical: critical.speed_rpm)

    def _critical(self, modes: Modes, mode: int) -> Critical | None:
        """Judge a mode that meets the spin. None if an unbalance cannot make it resonate."""
        ratio = _damping_ratio(modes, mode)
        is_backward = modes.whirls[mode] == "backward"
        if ratio > NO_RESONANCE or modes.kinds[mode] != "bending":
            return None
        if is_backward and self.system.is_round:
            return None
        peak = UnbalanceResponse(modes, mode, self._turning).peak_near(modes.speed, ratio)
        if peak and not self._is_own(peak.speed, modes, mode):
            if abs(peak.speed - modes.speed) < abs(ratio) * modes.speed:
                return None  # it has merged into that other mode's peak
            peak = None
        if is_backward and peak is None:
            return None

        of_mode = 1 / (2 * abs(ratio)) if abs(ratio) > NEUTRAL else math.inf
        speed = peak.speed if peak else modes.speed
        of_peak = peak.amplification if peak else None
        amplification = of_peak or of_mode
        separation = rules.separation(speed, self.least, self.most)
        required = rules.required_separation(amplification, 2 * speed > self.least + self.most)
        return Critical(
            speed_rpm=speed * RPM,
            amplification_factor=amplification if math.isfinite(amplification) else None,
            separation=separation,
            required_separation=required,
            passes=bool(separation >= required),
            whirl=modes.whirls[mode],
            damping_ratio=ratio if abs(ratio) > NEUTRAL else 0.0,
            is_peak=bool(of_peak),
        )

    def _is_own(self, speed: float, crossing: Modes, mode: int) -> bool:
        """Whether a peak at this speed is that of a `crossing`'s mode, and not another's."""
        modes = self._modes_at(speed)
        if not len(modes.s):
            return False
        own = _kinship(crossing, modes)[mode].argmax()
        # A mode's part of the response goes with its forward whirl, over its distance from the spin.
        sections = modes.shapes.sections
        forward = np.linalg.norm(sections[:, ALONG_X] + 1j * sections[:, ALONG_Y], axis=0)
        shares = forward / np.linalg.norm(sections, axis=(0, 1))
        parts = shares / np.maximum(np.abs(modes.s - 1j * speed), NEUTRAL * speed)
        return bool(STRONGER * parts[own] >= parts.max())

    def _running_modes(self, modes: Modes) -> list[RunningMode]:
        """The bending modes up to the top speed's frequency, and at least to the first forward one."""
        rows: list[RunningMode] = []
        for mode, root in enumerate(modes.s):
            if root.imag > self.top and any(row.whirl == "forward" for row in rows):
                break
            if modes.kinds[mode] == "bending":
                is_neutral = abs(root.real) <= NEUTRAL * abs(root)
                row = RunningMode(
                    frequency_hz=root.imag / math.tau,
                    whirl=modes.whirls[mode],
                    log_decrement=0.0 if is_neutral else -math.tau * root.real / root.imag,
                )
                rows.append(row)
        return rows

    def _unbalance_response(self, running: Modes) -> tuple[UnbalanceCurve | None, float | None]:
        """The response to the allowed unbalance, and its largest value in the running range.

        The unbalance is placed for the forward mode that the highest speed drives hardest.
        """
        forward = [mode for mode, whirl in enumerate(running.whirls) if whirl == "forward"]
        if not forward:
            return None, None
        nearness = np.abs(running.s - 1j * self.most) * np.abs(running.s + 1j * self.most)
        response = UnbalanceResponse(running, min(forward, key=nearness.__getitem__), self._turning)
        case = self.system.case
        bearings = [each.position for each in case.support if each.is_bearing]
        rows = response.forcing.sections(bearings or [response.position])[:, [ALONG_X, ALONG_Y]]
        unbalance = rules.allowed_unbalance(whole_body(case).mass, self.most)

        def peak_to_peak(speed: float) -> float:
            x, y = (rows @ response.forcing.response(speed)).T
            return 2 * unbalance * float(major_axis(x, y).max())

        in_range = np.unique(np.linspace(self.least, self.most, RANGE_POINTS))
        speeds = np.union1d(np.linspace(0, self.top, CURVE_POINTS + 1)[1:], in_range)
        amplitudes = np.array([peak_to_peak(speed) for speed in speeds])
        curve = UnbalanceCurve(
            position_m=response.position,
            speed_rpm=(speeds * RPM).tolist(),
            amplitude_m=amplitudes.tolist(),
        )
        return curve, float(amplitudes[(self.least <= speeds) & (speeds <= self.most)].max())


def _kinship(modes: Modes, others: Modes) -> Array:
    """How well each of `modes` is continued by each of `others`, by its shape and by its root."""
    sizes = np.add.outer(np.abs(modes.s), np.abs(others.s))
    apart = np.abs(np.subtract.outer(modes.s, others.s)) / sizes
    return shape_likeness(modes, others) - apart


def _damping_ratio(modes: Modes, mode: int) -> float:
    return float(-modes.s[mode].real / abs(modes.s[mode]))


def _is_same_peak(one: Critical, other: Critical) -> bool:
    """Whether two modes have led to one peak of the response."""
    width = one.speed_rpm / (one.amplification_factor or UNBOUNDED)
    return (
        one.is_peak and other.is_peak and abs(one.speed_rpm - other.speed_rpm) < SAME_PEAK * width
    )
