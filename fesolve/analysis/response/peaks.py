"""The maxima of a response, found whatever the grid by also looking across each resonance."""

import functools

import numpy as np
from scipy.optimize import minimize_scalar

from fesolve.analysis.channels import Channel
from fesolve.analysis.modal.modes import EQUAL
from fesolve.analysis.response.forcing import Forcing
from fesolve.arrays import Array
from fesolve.errors import SolverError
from fesolve.results import Peak
from fesolve.structure import ABOUT_Z, ALONG_X, ALONG_Y, ALONG_Z

UNDAMPED = 1e-8  # a damping ratio that is only rounding error
# A motion this far below the rotor's largest comes from the mesh not being round.
NOISE = 1e-3
SAME_PEAK = 1e-6  # as a part of the frequency
FEWEST_SAMPLES = 40
# Where a damped resonance is sampled, in half-power half-widths from its middle.
ACROSS_RESONANCE = np.linspace(-3, 3, 13)
BESIDE_POLE = 3e-4  # where an undamped one is, as a part of its frequency
SECTIONS = 17  # at which the rotor's largest motion is looked for
DRIVEN_CHANGE = 0.1  # the least relative change of a response across a pole that the load drives
AT_POLE = 1e-10  # how near an undamped pole the response is tried, as a part of its frequency
LEAST_RISE = 1e-12  # between two samples, as a part of the reading; less is rounding error
SAMPLE_DIGITS = 10  # of a frequency over the highest; samples that share them are one
PEAK_TOLERANCE = 1e-4  # of a peak's frequency, as a part of its bracket
INSIDE_ENDS = 1e-5  # of the range; a sample here shows a peak that lies just inside an end


class PeakSearch:
    """Finds the peaks that any channel reads of one response.

    Args:
        forcing: The response.
        grid: Rising frequencies in rad/s. Peaks are sought between the first and the last.
        on_grid: The response at those, in columns.
        eccentricity: That of the unbalance in m, if there is one to scale the amplitudes by.
    """

    def __init__(
        self, forcing: Forcing, grid: Array, on_grid: Array, eccentricity: float | None
    ) -> None:
        self._response = functools.cache(forcing.response)
        self._eccentricity = eccentricity
        self._equal_poles = EQUAL if forcing.system.is_round else SAME_PEAK
        self._whole_rotor = _whole_rotor_rows(forcing)

        poles = forcing.poles(grid[0], grid[-1])
        is_undamped = np.abs(poles.real) < UNDAMPED * np.abs(poles)
        self._undamped = np.sort(_inside(poles[is_undamped].imag, grid))

        extra = _extra_frequencies(grid, poles[~is_undamped])
        omega = np.concatenate([grid, extra])
        responses = np.column_stack([on_grid, *map(self._response, extra)])
        # Rounding merges samples so close that noise would decide which is higher.
        _, rising = np.unique(np.round(omega / grid[-1], SAMPLE_DIGITS), return_index=True)
        self._omega = omega[rising]
        self._responses = responses[:, rising]

    def peaks(self, channel: Channel, parts: dict[str, Channel]) -> list[Peak]:
        """The peaks of `channel`, with what each of its named `parts` reads there.

        An undamped resonance is a peak without an amplitude.
        """
        found = [
            Peak(
                sensor=channel.name,
                frequency_hz=omega / (2 * np.pi),
                amplitude_m=None,
                unit=channel.unit,
            )
            for omega in self._unbounded(channel)
        ]
        for low, high in self._brackets(channel):
            if self._blows_up(channel, low, high):
                continue
            omega = self._top(channel, low, high)
            is_new = not found or abs(omega / (2 * np.pi * found[-1].frequency_hz) - 1) > SAME_PEAK
            if is_new and self._is_above_noise(channel, self._response(omega)):
                found.append(self._peak(channel, parts, omega))
        return sorted(found, key=lambda peak: peak.frequency_hz)

    def _unbounded(self, channel: Channel) -> list[float]:
        """The undamped resonances that the load drives and the channel reads, in rad/s."""
        found: list[float] = []
        for omega in self._undamped:
            below = self._response(omega * (1 - BESIDE_POLE))
            above = self._response(omega * (1 + BESIDE_POLE))
            # Across a pole that is driven, the response changes sign and not only a little.
            change = channel.amplitude(above - below)
            is_driven = change > DRIVEN_CHANGE * channel.amplitude(above + below)
            is_new = not found or omega - found[-1] > self._equal_poles * omega
            if is_driven and is_new and self._is_above_noise(channel, above - below):
                found.append(omega)
        return found

    def _brackets(self, channel: Channel) -> list[tuple[float, float]]:
        """The two neighbours, in rad/s, of each sample that reads more than they do."""
        readings = channel.amplitude(self._responses) * self._omega**channel.derivative
        has_risen = readings[1:-1] > readings[:-2] * (1 + LEAST_RISE)
        will_fall = readings[1:-1] >= readings[2:]
        tops = 1 + np.flatnonzero(has_risen & will_fall)
        return [(self._omega[top - 1], self._omega[top + 1]) for top in tops]

    def _blows_up(self, channel: Channel, low: float, high: float) -> bool:
        """Whether the maximum in a bracket is an undamped resonance."""
        poles = self._undamped[(low <= self._undamped) & (self._undamped <= high)]
        if not len(poles):
            return False
        at_edges = max(self._reading(channel, low), self._reading(channel, high))
        return any(self._reading(channel, pole * (1 + AT_POLE)) > 2 * at_edges for pole in poles)

    def _top(self, channel: Channel, low: float, high: float) -> float:
        """The frequency of the maximum in a bracket, in rad/s."""
        width = high - low
        search = minimize_scalar(
            lambda part: -self._reading(channel, low + part * width),
            bounds=(0, 1),
            method="bounded",
            options={"xatol": PEAK_TOLERANCE},
        )
        if not search.success:
            raise SolverError(f"The search for the peak near {low / (2 * np.pi):.5g} Hz failed.")
        return low + search.x * width

    def _is_above_noise(self, channel: Channel, response: Array) -> bool:
        largest = np.abs(self._whole_rotor @ response).max()
        return bool(channel.amplitude(response) > NOISE * largest)

    def _reading(self, channel: Channel, omega: float) -> float:
        """The amplitude of the channel's own quantity, before its gain."""
        return float(channel.amplitude(self._response(omega)) * omega**channel.derivative)

    def _peak(self, channel: Channel, parts: dict[str, Channel], omega: float) -> Peak:
        response = self._response(omega)
        amplitude = float(channel.amplitude(response))
        along = {name: float(part.amplitude(response)) for name, part in parts.items()}
        eccentricity = self._eccentricity
        return Peak(
            sensor=channel.name,
            frequency_hz=omega / (2 * np.pi),
            amplitude_m=amplitude,
            amplitude_per_eccentricity=amplitude / eccentricity if eccentricity else None,
            weak_amplitude_m=along.get("weak"),
            strong_amplitude_m=along.get("strong"),
            x_amplitude_m=along.get("x"),
            y_amplitude_m=along.get("y"),
            reading=channel.gain * self._reading(channel, omega),
            unit=channel.unit,
        )


def _whole_rotor_rows(forcing: Forcing) -> Array:
    """Rows that give x, y, z and the surface's twisting motion all along the rotor, in m."""
    case = forcing.system.case
    radius = max((segment.diameter / 2 for segment in case.shaft), default=0.0)
    sections = forcing.sections(list(np.linspace(0, case.length, SECTIONS)))
    translations = sections[:, [ALONG_X, ALONG_Y, ALONG_Z]]
    twist = radius * sections[:, [ABOUT_Z]]
    return np.concatenate([translations, twist], axis=1).reshape(-1, sections.shape[2])


def _extra_frequencies(grid: Array, damped_poles: Array) -> Array:
    """Frequencies in rad/s to add to a grid, so that no peak can hide between two samples."""
    start = grid[0]
    stop = grid[-1]
    across_poles = damped_poles.imag + np.outer(ACROSS_RESONANCE, damped_poles.real)
    beside_ends = start + np.array([INSIDE_ENDS, 1 - INSIDE_ENDS]) * (stop - start)
    extra = [across_poles.ravel(), beside_ends]
    if len(grid) < FEWEST_SAMPLES:
        extra.append(np.linspace(start, stop, FEWEST_SAMPLES))
    return _inside(np.concatenate(extra), grid)


def _inside(omega: Array, grid: Array) -> Array:
    """Those of `omega` that lie strictly between the grid's ends."""
    return omega[(grid[0] < omega) & (omega < grid[-1])]
