"""The result of `harmonic`: the response over a range of frequencies, and its peaks."""

from typing import Literal

from fesolve.results.base import IfAny, Row
from fesolve.results.modelled import ModelledResult


class Peak(Row):
    """A maximum of a response, zero-to-peak. Amplitudes are None where it is unbounded.

    `amplitude_m` is the orbit's largest radius, or the motion in `plane` if that is given.
    `reading` is what the sensor shows, in `unit`.
    """

    sensor: str
    plane: Literal["weak", "strong"] | None = None
    frequency_hz: float
    amplitude_m: float | None
    amplitude_per_eccentricity: float | None = None
    weak_amplitude_m: float | None = None
    strong_amplitude_m: float | None = None
    x_amplitude_m: float | None = None
    y_amplitude_m: float | None = None
    reading: float | None = None
    unit: str = "m"


class Curve(Row):
    """A response over `frequencies_hz`, in `unit`. `component` is a direction, or the orbit."""

    model: str
    sensor: str
    component: str
    unit: str
    frequencies_hz: list[float]
    amplitude: list[float]
    phase_deg: list[float] | None = None


class DirectCheck(Row):
    """The reduced response against a factorisation of the whole model at one frequency."""

    frequency_hz: float
    reduced_m: float
    direct_m: float
    difference: float


class HarmonicResult(ModelledResult):
    """The steady response to harmonic loads and unbalance.

    Attributes:
        spinning: Whether the shaft spins at the load's frequency, or stands.
        peaks: The maxima at the probe and at each sensor.
        plane_peaks: The maxima in the crack's weak and strong planes, each taken alone.
        weak_plane_deg: The angle of the weak plane from x. None if there is no crack.
        eccentricity_m: The unbalance's eccentricity ε, by which `amplitude_per_eccentricity` goes.
        reference_frequency_hz: The first dry natural frequency, ω₀.
        field_frequency_hz: The frequency at which the response is written for ParaView.
        curves: Amplitude and phase over the range.
        direct_check: The response beside solves of the whole model, if that was asked for.
    """

    command: str = "harmonic"
    spinning: bool | None = None
    peaks: list[Peak]
    plane_peaks: list[Peak] = []
    weak_plane_deg: float | None = None
    eccentricity_m: float | None = None
    reference_frequency_hz: float | None = None
    field_frequency_hz: float | None = None
    curves: list[Curve] = []
    direct_check: IfAny[list[DirectCheck]] = []
