"""The results of `orbit`: the motion of a spinning rotor, steady or in a run-up."""

from fesolve.results.base import IfAny, Row
from fesolve.results.display.figures import Figure, line
from fesolve.results.display.tables import MICRO, Table, either, number, table
from fesolve.results.modelled import ModelledResult, speed_fact
from fesolve.results.orders import Orbit, Order, order_findings, order_table, probe_figures


class Turn(Row):
    """The probe's largest distance from its static position in one turn of a run-up."""

    time_s: float
    speed_rpm: float
    amplitude_m: float


class OrbitResult(ModelledResult):
    """The motion of a spinning rotor under its weight and its unbalance.

    Attributes:
        speed_rpm: The spin, or None over a range of speeds.
        method: How the motion was found: by harmonic balance, or in time.
        stable: Whether the steady motion is stable at every speed. None in a run-up.
        orders: The steady motion at each speed, as multiples of the spin.
        orbits: The probe's path at each speed.
        run_up: The probe's largest motion in each turn of a run-up.
        records: The files of simulated signals that were written.
    """

    csv_names = ("orders", "run_up")

    command: str = "orbit"
    speed_rpm: float | None
    method: str
    stable: bool | None = None
    orders: list[Order] = []
    orbits: list[Orbit] = []
    run_up: list[Turn] = []
    records: IfAny[list[str]] = []

    def to_findings(self) -> list[str]:
        """The largest whirls and whether they are stable, or a run-up's largest motion."""
        if self.run_up:
            top = max(self.run_up, key=lambda turn: turn.amplitude_m)
            size = number(top.amplitude_m, MICRO, 4)
            return [f"The run-up's motion is largest at {top.speed_rpm:.5g} rpm, with {size} µm."]
        unstable = ["The steady motion is not stable."] if self.stable is False else []
        return unstable + order_findings(self.orders)

    def to_facts(self) -> dict[str, str]:
        """The model, the method, and whether the motion is stable."""
        own = {
            "Method": self.method,
            "Stable": either(self.stable, "yes", "no"),
            "Simulated records": ", ".join(self.records),
        }
        return super().to_facts() | speed_fact(self.speed_rpm) | own

    def to_tables(self, brief: bool = False) -> list[Table]:
        """The orders, or a run-up's largest motion."""
        if not self.run_up:
            return [order_table(self.orders)]
        top = max(self.run_up, key=lambda turn: turn.amplitude_m)
        cells = {
            "Time s": number(top.time_s),
            "rpm": number(top.speed_rpm),
            "Amplitude µm": number(top.amplitude_m, MICRO, 4),
        }
        return [table("The run-up's largest motion", [cells])]

    def to_figures(self) -> list[Figure]:
        """The orbits and orders, or a run-up's motion over speed."""
        if not self.run_up:
            return probe_figures(self.orders, self.orbits, [], centre="static")
        speeds = [turn.speed_rpm for turn in self.run_up]
        trace = line("probe", speeds, [MICRO * turn.amplitude_m for turn in self.run_up])
        return [Figure("Run-up", [trace], "speed (rpm)", "largest motion in each turn (µm)")]
