"""The result of `train`: how well a learner does on cases that it has not seen."""

from fesolve.results.base import Row
from fesolve.results.display.tables import Table, number, table, word
from fesolve.results.modelled import ModelledResult


class HeldOut(Row):
    """A method's errors on simulated cases that training did not see.

    Attributes:
        method: The learner, or a rival to it.
        cases: How many it was given.
        unanswered: For how many of them no fuzzy rule fired.
        position_error: The mean absolute error in z/L, over those that it answered.
        depth_error: The same in a/D.
    """

    method: str
    cases: int
    unanswered: int
    position_error: float | None
    depth_error: float | None


class TrainResult(ModelledResult):
    """A trained learner's errors.

    Attributes:
        method: The learner's name.
        held_out: Its errors, and then those of simpler rivals.
    """

    csv_names = ("held_out",)

    command: str = "train"
    method: str
    held_out: list[HeldOut]

    def to_facts(self) -> dict[str, str]:
        """The model and the learner."""
        return super().to_facts() | {"Method": self.method}

    def to_tables(self, brief: bool = False) -> list[Table]:
        """The errors."""
        return [held_out_table(self.held_out)]


def held_out_table(rows: list[HeldOut]) -> Table:
    """Each method's errors."""
    lines = [
        {
            "Method": row.method,
            "Cases": word(row.cases),
            "Unanswered": word(row.unanswered or None),
            "z/L": number(row.position_error, digits=2),
            "a/D": number(row.depth_error, digits=2),
        }
        for row in rows
    ]
    return table("Mean errors on held-out simulated cases", lines)
