"""The result of `spectrum`: the orders in measured records, or the frequencies after a tap."""

from fesolve.results.base import Result, Row
from fesolve.results.orbit import Orbit, Order


class Spectrum(Row):
    """The size of the probe's whirl at closely spaced signed orders."""

    speed_rpm: float
    order: list[float]
    amplitude_m: list[float]


class Resonance(Row):
    """A natural frequency from a tap, with its standard error and its value in the baseline."""

    frequency_hz: float
    sigma_hz: float
    damping_ratio: float
    intact_frequency_hz: float | None = None


class SpectrumResult(Result):
    """What records hold. A tap fills `frequencies`, and a running machine the other fields.

    Attributes:
        speed_rpm: The measured spin, or None if there are several.
        orders: The multiples of the spin at each speed.
        orbits: The probe's path at each speed, from those orders.
        spectra: The probe's whirl between the orders too.
        frequencies: The natural frequencies that rang after a tap.
    """

    is_calculated = False

    command: str = "spectrum"
    speed_rpm: float | None = None
    orders: list[Order] = []
    orbits: list[Orbit] = []
    spectra: list[Spectrum] = []
    frequencies: list[Resonance] = []
