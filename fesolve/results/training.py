"""The result of `train`: how well a learner does on cases that it has not seen."""

from fesolve.results.base import Row
from fesolve.results.display.figures import Figure, bar_chart
from fesolve.results.display.tables import MILLI, Table, either, interval, number, table, word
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


class LearntCrack(Row):
    """A crack that a learner names for one row of a table of the thesis's five inputs.

    Attributes:
        row: The row's number, from 1.
        position_m: The crack's z.
        depth_m: Its depth.
        position_interval_m: The z within which 95 % of the learner's held-out errors lie.
        depth_interval_m: The same for the depth.
        is_outside: Whether the row lies outside the range that the learner was trained on.
    """

    row: int
    position_m: float
    depth_m: float
    position_interval_m: tuple[float, float]
    depth_interval_m: tuple[float, float]
    is_outside: bool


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

    def to_findings(self) -> list[str]:
        """The learner's errors beside a constant guess's."""
        own, constant = self.held_out[:2]
        if own.position_error is None:
            return [f"The learner {self.method} answered none of the held-out cases."]
        return [
            f"On simulated cases that it has not seen, {self.method} misses a crack's place by "
            f"{own.position_error:.3f} of the length and its depth by {own.depth_error:.3f} of the "
            f"diameter. A constant guess misses by {constant.position_error:.3f} and "
            f"{constant.depth_error:.3f}."
        ]

    def to_facts(self) -> dict[str, str]:
        """The model and the learner."""
        return super().to_facts() | {"Method": self.method}

    def to_tables(self, brief: bool = False) -> list[Table]:
        """The errors."""
        return [held_out_table(self.held_out)]

    def to_figures(self) -> list[Figure]:
        """The learner's errors in position and in depth, beside its rivals'."""
        answered = [row for row in self.held_out if row.position_error is not None]
        positions = {row.method: row.position_error for row in answered}
        depths = {row.method: row.depth_error for row in answered}
        return [
            bar_chart("Error in position", positions, "mean error in position / length", "method"),
            bar_chart("Error in depth", depths, "mean error in depth / diameter", "method"),
        ]


def held_out_table(rows: list[HeldOut]) -> Table:
    """Each method's errors."""
    lines = [
        {
            "Method": row.method,
            "Cases": word(row.cases),
            "Unanswered": word(row.unanswered or None),
            "Error in position / length": number(row.position_error, digits=2),
            "Error in depth / diameter": number(row.depth_error, digits=2),
        }
        for row in rows
    ]
    return table("Mean errors on held-out simulated cases", lines)


def learnt_table(cracks: list[LearntCrack]) -> Table:
    """The cracks that a learner names for each row of its inputs."""
    lines = [
        {
            "Row": word(crack.row),
            "z mm": number(crack.position_m, MILLI, 3),
            "z mm, 95 % interval": interval(crack.position_interval_m, MILLI),
            "Depth mm": number(crack.depth_m, MILLI, 2),
            "Depth mm, 95 % interval": interval(crack.depth_interval_m, MILLI, 2),
            "Inputs": either(crack.is_outside, "outside the training", "inside"),
        }
        for crack in cracks
    ]
    return table("What the learner names for each row", lines)
