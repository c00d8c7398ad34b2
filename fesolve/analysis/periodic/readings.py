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

# An order is numerical noise below these parts of the largest order, and of the sag.
NOISE_BESIDE_ORDERS = 1e-7
NOISE_BESIDE_SAG = 1e-11


def stations(case: Case) -> list[float]:
    """The z in m of the probe, then of each sensor.

    In a case without a probe, the first sensor's place stands for it.
    """
    probe = probe_position(case)
    if probe is None:
        probe = case.sensor[0].position
    return [probe, *case.positions("sensor")]


@dataclass(frozen=True, eq=False)
class Signals:
    """The shaft's motion at the `stations`, over a run of instants.

    Attributes:
        case: The rotor, for its sensors.
        theta: The shaft's angle at each instant, in rad.
        speed: Its speed in rad/s, throughout or at each instant.
        motion: Displacement, velocity and acceleration as x + iy in SI: each (instants, stations).
        sag: The intact rotor's static x + iy in m, from which the displacement is measured.
    """

    case: Case
    theta: Array
    speed: Array | float
    motion: tuple[Array, Array, Array]
    sag: Array

    @classmethod
    def steady(cls, case: Case, series: Array, sag: Array, speed: float, theta: Array) -> "Signals":
        """The signals of a steady motion, from its `series` of x and y: (orders, stations, 2)."""
        amplitudes = series.reshape(len(series), -1)
        rates = 1j * speed * np.arange(len(series))[:, None]

        def derivative(times: int) -> Array:
            values = synthesise(rates**times * amplitudes, theta).reshape(len(theta), -1, 2)
            return values[..., 0] + 1j * values[..., 1]

        return cls(case, theta, speed, (derivative(0) - sag, derivative(1), derivative(2)), sag)

    @property
    def probe(self) -> Array:
        """The probe's x + iy at each instant, in m."""
        displacement = self.motion[0]
        return displacement[:, 0]

    def read(self, index: int, quantity: str | None = None) -> Array:
        """The signal in SI of the case's sensor `index`, as its own `quantity` or another."""
        sensor = self.case.sensor[index]
        station = index + 1  # after the probe
        derivative, _ = QUANTITIES[quantity or sensor.quantity]
        if sensor.rotating:
            return self._read_turning(sensor, station, derivative)
        return _along(self.motion[derivative][:, station], sensor.angle)

    def _read_turning(self, sensor: Sensor, station: int, derivative: int) -> Array:
        """What a sensor on the shaft reads along its own radius.

        It sees the sag go round. An accelerometer also feels gravity, and its own circle.
        """
        displacement, velocity, acceleration = (part[:, station] for part in self.motion)
        position = displacement + self.sag[station]
        direction = self.theta + sensor.angle
        if derivative == 0:
            return _along(position, direction)
        if derivative == 1:
            return _along(velocity - 1j * self.speed * position, direction)
        gravity = GRAVITY if self.case.orientation == "horizontal" else 0.0
        centripetal = self.speed**2 * _radius(self.case, sensor)
        return _along(acceleration - gravity, direction) - centripetal


def _along(vector: Array, angle: Array | float) -> Array:
    """The component of x + iy in the direction at `angle` from x."""
    return (vector * np.exp(-1j * angle)).real


def _radius(case: Case, sensor: Sensor) -> float:
    """A turning sensor's distance from the axis in m: by default, that of the shaft's surface."""
    if sensor.radius is not None:
        return sensor.radius
    return section_at(case, sensor.position).outer if case.shaft else 0.0


def order_rows(case: Case, series: Array, sag: Array, speed: float, count: int) -> list[Order]:
    """The table of orders: the probe's signed whirls of x + iy, then each sensor's from order 0.

    Args:
        case: The rotor, for its sensors.
        series: The series of x and y at the `stations`, in m: (orders, stations, 2).
        sag: The intact rotor's static x + iy there, in m.
        speed: In rad/s.
        count: The highest order to list.
    """
    theta = one_turn(2 * len(series) + 4)  # a turning sensor sees one order more
    signals = Signals.steady(case, series, sag, speed, theta)

    whirls = np.fft.fft(signals.probe) / len(theta)
    probe = _Spectrum("probe", "m", displacement=whirls, reading=whirls)
    rows = probe.rows(range(-count, count + 1), speed, sag)
    for index, sensor in enumerate(case.sensor):
        _, unit = QUANTITIES[sensor.quantity]
        spectrum = _Spectrum(
            sensor.name,
            unit,
            displacement=analyse(signals.read(index, "displacement"), count),
            reading=analyse(signals.read(index), count),
        )
        rows += spectrum.rows(range(count + 1), speed, sag)
    return rows


@dataclass(frozen=True, eq=False)
class _Spectrum:
    """One sensor's complex amplitudes by order: as a displacement in m, and in its own `unit`."""

    sensor: str
    unit: str
    displacement: Array
    reading: Array

    def rows(self, orders: range, speed: float, sag: Array) -> list[Order]:
        """A row for each order, in which numerical noise is given as zero."""
        amplitudes = np.abs(self.displacement)
        readings = np.abs(self.reading)
        noise = max(NOISE_BESIDE_ORDERS * amplitudes.max(), NOISE_BESIDE_SAG * np.abs(sag).max())
        moves = amplitudes > noise
        is_read = moves if self.unit == "m" else readings > NOISE_BESIDE_ORDERS * readings.max()
        return [
            Order(
                sensor=self.sensor,
                order=order,
                speed_rpm=speed * RPM,
                amplitude_m=amplitudes[order] if moves[order] else 0.0,
                phase_deg=np.angle(self.reading[order], deg=True) if is_read[order] else 0.0,
                reading=readings[order] if is_read[order] else 0.0,
                unit=self.unit,
            )
            for order in orders
        ]
