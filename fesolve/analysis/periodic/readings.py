"""What the probe and the sensors read of a spinning shaft, in time and order by order."""

from dataclasses import dataclass

import numpy as np

from fesolve.analysis.channels import QUANTITIES, probe_position
from fesolve.analysis.periodic.series import analyse, one_turn, synthesise
from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.geometry import section_at
from fesolve.parts.loads import Sensor
from fesolve.parts.units import GRAVITY, RPM
from fesolve.results import Order


def stations(case: Case) -> list[float]:
    """z of the probe, which stands at the first sensor if the case has none, then of each sensor."""
    z = probe_position(case)
    return [case.sensor[0].position if z is None else z, *case.positions("sensor")]


@dataclass(frozen=True, eq=False)
class Signals:
    """At each angle `theta` of the shaft: x + iy at the `stations` and its two rates, in SI.

    The motion is measured from `sag`, the static position of the intact rotor.
    """

    case: Case
    theta: Array
    speed: Array | float
    motion: tuple[Array, Array, Array]
    sag: Array

    @classmethod
    def steady(cls, case: Case, series: Array, sag: Array, speed: float, theta: Array) -> "Signals":
        """From the amplitudes of x and y at each station: (orders, stations, 2)."""
        rate, flat = 1j * speed * np.arange(len(series))[:, None], series.reshape(len(series), -1)
        r, v, a = (
            synthesise(rate**k * flat, theta).reshape(len(theta), -1, 2) @ [1, 1j] for k in range(3)
        )
        return cls(case, theta, speed, (r - sag, v, a), sag)

    @property
    def probe(self) -> Array:
        return self.motion[0][:, 0]

    def read(self, index: int, quantity: str | None = None) -> Array:
        """A sensor's signal. One that turns with the shaft also feels gravity and its own circle."""
        sensor: Sensor = self.case.sensor[index]
        derivative = QUANTITIES[quantity or sensor.quantity][0]
        r, v, a = (part[:, index + 1] for part in self.motion)
        if not sensor.rotating:
            return ((r, v, a)[derivative] * np.exp(-1j * sensor.angle)).real
        r, a = r + self.sag[index + 1], a - GRAVITY * (self.case.orientation == "horizontal")
        along = (r, v - 1j * self.speed * r, a)[derivative] * np.exp(
            -1j * (self.theta + sensor.angle)
        )
        radius = sensor.radius
        if radius is None:
            radius = section_at(self.case, sensor.position).outer if self.case.shaft else 0.0
        return along.real - (derivative == 2) * self.speed**2 * radius


def order_rows(case: Case, series: Array, sag: Array, speed: float, count: int) -> list[Order]:
    """The probe's signed orders of x + iy, and each sensor's from 0, up to `count`."""
    signals = Signals.steady(case, series, sag, speed, one_turn(2 * len(series) + 4))

    def rows(name: str, orders: range, moved: Array, read: Array, unit: str) -> list[Order]:
        floor = max(1e-7 * np.abs(moved).max(), 1e-11 * np.abs(sag).max())  # numerical noise
        heard = np.abs(read) > 1e-7 * np.abs(read).max() if unit != "m" else np.abs(moved) > floor
        return [
            Order(
                sensor=name,
                order=n,
                speed_rpm=speed * RPM,
                amplitude_m=abs(moved[n]) * (abs(moved[n]) > floor),
                phase_deg=np.angle(read[n], deg=True) if heard[n] else 0.0,
                reading=abs(read[n]) * heard[n],
                unit=unit,
            )
            for n in orders
        ]

    whirls = np.fft.fft(signals.probe) / len(signals.theta)
    found = rows("probe", range(-count, count + 1), whirls, whirls, "m")
    for i, sensor in enumerate(case.sensor):
        moved, read = (analyse(signals.read(i, q), count) for q in ("displacement", None))
        found += rows(sensor.name, range(count + 1), moved, read, QUANTITIES[sensor.quantity][1])
    return found
