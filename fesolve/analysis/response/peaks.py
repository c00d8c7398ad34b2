"""The maxima of a response, found whatever the grid by also looking across each resonance."""

import functools

import numpy as np
from scipy.optimize import minimize_scalar

from fesolve.analysis.channels import Channel
from fesolve.analysis.modal.modes import EQUAL
from fesolve.analysis.response.forcing import Forcing
from fesolve.arrays import Array
from fesolve.results import Peak

UNDAMPED = 1e-8  # a damping ratio that is only rounding error
# A motion this far below the rotor's largest comes from the mesh not being round.
NOISE = 1e-3


class PeakSearch:
    """Searches the range of `grid` in rad/s. `eccentricity` in m scales the amplitudes."""

    def __init__(
        self, forcing: Forcing, grid: Array, on_grid: Array, eccentricity: float | None
    ) -> None:
        self.response, self.eccentricity = functools.cache(forcing.response), eccentricity
        case, start, stop = forcing.system.case, grid[0], grid[-1]
        self._apart = EQUAL if forcing.system.is_round else 1e-6
        poles = forcing.poles(start, stop)
        undamped = np.abs(poles.real) < UNDAMPED * np.abs(poles)
        self.poles = np.sort(poles[undamped & (start < poles.imag) & (poles.imag < stop)].imag)

        radius = max((segment.diameter / 2 for segment in case.shaft), default=0.0)
        rows = forcing.sections(list(np.linspace(0, case.length, 17)))[:, [0, 1, 2, 5]]
        self._everywhere = (rows * np.array([1, 1, 1, radius])[:, None]).reshape(-1, len(on_grid))

        across = poles[~undamped].imag + np.outer(np.linspace(-3, 3, 13), poles[~undamped].real)
        ends = start + np.array([1e-5, 1 - 1e-5]) * (stop - start)
        even = np.linspace(start, stop, 40 if len(grid) < 40 else 0)
        extra = np.concatenate([across.ravel(), ends, even])
        extra = extra[(start < extra) & (extra < stop)]
        # Rounding merges samples so close that noise would decide which is higher.
        omega = np.concatenate([grid, extra])
        first = np.unique(np.round(omega / stop, 10), return_index=True)[1]
        self.omega = omega[first]
        self.q = np.column_stack([on_grid, *map(self.response, extra)])[:, first]

    def _is_heard(self, channel: Channel, q: Array) -> bool:
        return bool(channel.amplitude(q) > NOISE * np.abs(self._everywhere @ q).max())

    def _unbounded(self, channel: Channel) -> list[float]:
        """The undamped resonances that the load drives and the channel reads."""
        found: list[float] = []
        for omega in self.poles:
            # Across a pole that is driven, the response changes sign and not only a little.
            below, above = (self.response(omega * (1 + side * 3e-4)) for side in (-1, 1))
            driven = channel.amplitude(above - below) > 0.1 * channel.amplitude(above + below)
            is_new = not found or omega - found[-1] > self._apart * omega
            if driven and is_new and self._is_heard(channel, above - below):
                found.append(omega)
        return found

    def peaks(self, channel: Channel, parts: dict[str, Channel]) -> list[Peak]:
        """The peaks of `channel`, with what each of its named `parts` reads there."""
        size = channel.amplitude(self.q) * self.omega**channel.derivative
        found = [
            Peak(
                sensor=channel.name,
                frequency_hz=omega / (2 * np.pi),
                amplitude_m=None,
                unit=channel.unit,
            )
            for omega in self._unbounded(channel)
        ]
        rises = size[1:-1] > size[:-2] * (1 + 1e-12)
        for i in 1 + np.flatnonzero(rises & (size[1:-1] >= size[2:])):
            low, high = self.omega[i - 1], self.omega[i + 1]
            if ((low <= self.poles) & (self.poles <= high)).any() and self._blows_up(
                channel, low, high
            ):
                continue
            best = minimize_scalar(
                lambda t, a=low, b=high: -self._size(channel, a + t * (b - a)),
                bounds=(0, 1),
                method="bounded",
                options={"xatol": 1e-4},
            )
            omega = low + best.x * (high - low)
            is_new = not found or abs(omega / (2 * np.pi * found[-1].frequency_hz) - 1) > 1e-6
            if is_new and self._is_heard(channel, self.response(omega)):
                found.append(self._peak(channel, parts, omega))
        return sorted(found, key=lambda peak: peak.frequency_hz)

    def _blows_up(self, channel: Channel, low: float, high: float) -> bool:
        poles = self.poles[(low <= self.poles) & (self.poles <= high)]
        edge = max(self._size(channel, low), self._size(channel, high))
        return any(self._size(channel, pole * (1 + 1e-10)) > 2 * edge for pole in poles)

    def _size(self, channel: Channel, omega: float) -> float:
        return float(channel.amplitude(self.response(omega)) * omega**channel.derivative)

    def _peak(self, channel: Channel, parts: dict[str, Channel], omega: float) -> Peak:
        q = self.response(omega)
        amplitude = float(channel.amplitude(q))
        planes: dict = {
            f"{name}_amplitude_m": float(part.amplitude(q)) for name, part in parts.items()
        }
        return Peak(
            sensor=channel.name,
            frequency_hz=omega / (2 * np.pi),
            amplitude_m=amplitude,
            amplitude_per_eccentricity=amplitude / self.eccentricity if self.eccentricity else None,
            reading=channel.gain * self._size(channel, omega),
            unit=channel.unit,
            **planes,
        )
