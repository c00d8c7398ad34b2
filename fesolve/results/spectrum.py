"""The result of `spectrum`: the orders in measured records, or the frequencies after a tap."""

from fesolve.results.base import Result, Row
from fesolve.results.display.figures import Figure
from fesolve.results.display.tables import PERCENT, Cells, Table, number, table
from fesolve.results.modelled import speed_fact
from fesolve.results.orders import Orbit, Order, Spectrum, order_table, probe_figures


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
    csv_names = ("orders", "frequencies")

    command: str = "spectrum"
    speed_rpm: float | None = None
    orders: list[Order] = []
    orbits: list[Orbit] = []
    spectra: list[Spectrum] = []
    frequencies: list[Resonance] = []

    def to_facts(self) -> dict[str, str]:
        """The speed."""
        return speed_fact(self.speed_rpm)

    def to_tables(self, brief: bool = False) -> list[Table]:
        """The orders, or the natural frequencies."""
        resonances = [_resonance_cells(resonance) for resonance in self.frequencies]
        return [order_table(self.orders), table("Natural frequencies", resonances)]

    def to_figures(self) -> list[Figure]:
        """The probe's orbits and spectra."""
        return probe_figures(self.orders, self.orbits, self.spectra, centre="mean")


def _resonance_cells(resonance: Resonance) -> Cells:
    return {
        "Hz": number(resonance.frequency_hz, digits=6),
        "Standard error": number(resonance.sigma_hz, digits=2),
        "Damping %": number(resonance.damping_ratio, PERCENT, 3),
        "Baseline Hz": number(resonance.intact_frequency_hz, digits=6),
    }
