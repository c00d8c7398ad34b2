"""A rotor's critical speeds, stability and unbalance response, against its running range."""

import math

import numpy as np

from fesolve.analysis.channels import major_semi_axis
from fesolve.analysis.margins import rules
from fesolve.analysis.margins.criticals import CriticalSearch
from fesolve.analysis.margins.peaks import UnbalanceResponse
from fesolve.analysis.modal.modes import NEUTRAL, Modes, modes_by_speed
from fesolve.analysis.modal.onset import onset_of_instability
from fesolve.case.drawn import whole_body
from fesolve.models.protocol import Model
from fesolve.parts.units import RPM
from fesolve.reduction.reduce import reduce
from fesolve.reduction.supported import Supported
from fesolve.results.margins import Assessment, RunningMode, UnbalanceCurve
from fesolve.structure import ALONG_X, ALONG_Y

FEWEST_MODES = 10
MODES_BEYOND = 1.5  # times the highest speed searched, since spin and seals lower some modes
# The modes are solved at so many even steps of speed, one of which is the highest running speed.
SPEEDS = 33
STEPS_TO_RUNNING = round(SPEEDS / rules.REACH)
FIRST_SPEED = 1e-3  # of one step; at rest, a pair of modes would have no whirls
# The speeds of the unbalance response: over all that is searched, and more within the running range.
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
        self.system = reduce(
            Supported(model.case, structure, most),
            FEWEST_MODES,
            model.liquid,
            acoustic=False,
            up_to=MODES_BEYOND * self.top,
            loaded=False,
            spinning=True,
        )
        self._modes_at = modes_by_speed(self.system, model.turning)
        steps = np.append(FIRST_SPEED, np.arange(1, SPEEDS + 1))
        self._speeds = most * (steps / STEPS_TO_RUNNING)

    def assessment(self) -> Assessment:
        """Find the critical speeds, the damping, the onset and the response, and judge them."""
        search = CriticalSearch(self._modes_at, self._turning, self.least, self.most)
        criticals, warnings = search.find(self._speeds)
        self.warnings += warnings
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

        The unbalance is placed for the forward mode that the highest speed drives hardest. The
        response is in m from peak to peak, at the bearing that moves most.
        """
        forward = [mode for mode, whirl in enumerate(running.whirls) if whirl == "forward"]
        if not forward:
            return None, None
        # A mode's response at Ω is in inverse proportion to |s − iΩ| |s + iΩ|.
        detuning = np.abs(running.s - 1j * self.most) * np.abs(running.s + 1j * self.most)
        hardest_driven = forward[detuning[forward].argmin()]
        response = UnbalanceResponse(running, hardest_driven, self._turning)
        case = self.system.case
        bearings = [each.position for each in case.support if each.is_bearing]
        rows = response.forcing.sections(bearings or [response.position])[:, [ALONG_X, ALONG_Y]]
        unbalance = rules.allowed_unbalance(whole_body(case).mass, self.most)

        def peak_to_peak(speed: float) -> float:
            x, y = (rows @ response.forcing.response(speed)).T
            return 2 * unbalance * float(major_semi_axis(x, y).max())

        in_range = np.unique(np.linspace(self.least, self.most, RANGE_POINTS))
        speeds = np.union1d(np.linspace(0, self.top, CURVE_POINTS + 1)[1:], in_range)
        amplitudes = np.array([peak_to_peak(speed) for speed in speeds])
        curve = UnbalanceCurve(
            position_m=response.position,
            speed_rpm=(speeds * RPM).tolist(),
            amplitude_m=amplitudes.tolist(),
        )
        is_in_range = (self.least <= speeds) & (speeds <= self.most)
        return curve, float(amplitudes[is_in_range].max())
