"""The result of `sweep` and `convergence`. The points' own numbers are in its table on disk."""

from typing import Any

from fesolve.results.base import Result, Row
from fesolve.results.display.quantities import QUANTITIES
from fesolve.results.display.tables import Cells, Table, number, table, word

BRIEF_FAILURES = 5


class Failure(Row):
    """A point of a sweep, counted from 1, that has no result."""

    point: int
    values: str
    reason: str


class Convergence(Row):
    """A tracked mode's value on the `finest` mesh, whose `error` is a bound in the same unit."""

    mode: int
    quantity: str
    coarser: list[float]
    finest: float
    order: float | None
    extrapolated: float
    error: float


class SweepResult(Result):
    """How a sweep went. `frame("table")` gives its table.

    Attributes:
        model: The model that the study names, if it names one.
        study: The study's settings.
        done: How many points were solved in this run.
        failed: How many have no result.
        reused: How many the folder held already.
        table: The path of `table.csv`.
        failures: The first of the points that failed.
        convergence: What the modes tend to, if the sweep refines a mesh.
    """

    csv_names = ("convergence", "table")  # the sweep writes its table itself

    command: str = "sweep"
    model: str | None
    study: dict[str, Any]
    done: int
    failed: int
    reused: int
    table: str
    failures: list[Failure]
    convergence: list[Convergence]

    def to_facts(self) -> dict[str, str]:
        """How many points were solved, and where their table is."""
        return {
            "Points": f"{self.done} solved, {self.reused} reused, {self.failed} failed",
            "Table": self.table,
            "Model": word(self.model),
        }

    def to_tables(self, brief: bool = False) -> list[Table]:
        """The convergence, frequencies first, and the points that failed."""
        limits = sorted(self.convergence, key=lambda row: row.quantity, reverse=True)
        failures = self.failures[:BRIEF_FAILURES] if brief else self.failures
        return [
            table("Convergence", [_convergence_cells(row) for row in limits]),
            table("Failed points", [_failure_cells(failure) for failure in failures]),
        ]


def _convergence_cells(row: Convergence) -> Cells:
    quantity = QUANTITIES[row.quantity]
    return {
        "Quantity": quantity.title,
        "Mode": word(row.mode),
        "Coarser meshes": ", ".join(number(value, quantity.scale) for value in row.coarser),
        "Finest mesh": number(row.finest, quantity.scale, 6),
        "± in that unit": number(row.error, quantity.scale, 2),
        "Extrapolated": number(row.extrapolated, quantity.scale, 6) if row.order else "",
        "Observed order": number(row.order, digits=2),
    }


def _failure_cells(failure: Failure) -> Cells:
    return {"Point": word(failure.point), "At": failure.values, "Reason": failure.reason}
