"""The result of `identify sensors`."""

from fesolve.results.base import IfAny
from fesolve.results.diagnosis import Diagnosis
from fesolve.results.display.tables import Table, number, word
from fesolve.results.modelled import speed_fact
from fesolve.results.training import HeldOut, held_out_table


class SensorDiagnosis(Diagnosis):
    """A diagnosis from the peaks that sensors read.

    Attributes:
        method: "network", or "fit" if the network's answer did not reproduce the table.
        speed_rpm: The spin at which the first row was read.
        speeds_rpm: All the spins of the table.
        shape: The shape of crack that was sought.
        breathing: The breathing law that the crack was given.
        hidden_units: The size of the network.
        held_out: The network's errors.
        network_crack: The position and depth that the network gave, in m.
        best_possible: The least errors that the noise leaves to any method, on the same cases.
        suggested_speeds_rpm: If the table tells little, the spins that would add most.
    """

    csv_names = ("cracks", "held_out")

    command: str = "identify sensors"
    method: str
    speed_rpm: float
    breathing: str
    hidden_units: int
    held_out: list[HeldOut]
    network_crack: IfAny[tuple[float, float] | None] = None
    speeds_rpm: list[float] = []
    shape: str = "straight"
    best_possible: IfAny[HeldOut | None] = None
    suggested_speeds_rpm: list[float] = []

    def to_facts(self) -> dict[str, str]:
        """The verdict, and how it was reached."""
        own = {
            "Method": self.method,
            "Shape": self.shape,
            "Breathing": self.breathing,
            "Hidden units": word(self.hidden_units),
        }
        if len(self.speeds_rpm) > 1:
            own["Speed (rpm)"] = ", ".join(map(number, self.speeds_rpm))
        return super().to_facts() | speed_fact(self.speed_rpm) | own

    def to_tables(self, brief: bool = False) -> list[Table]:
        """The answers, and the network's errors."""
        errors = [*self.held_out, self.best_possible] if self.best_possible else self.held_out
        return [*super().to_tables(brief), held_out_table(errors)]
