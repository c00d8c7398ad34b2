"""The result of `sweep` and `convergence`. The points' own numbers are in its table on disk."""

from typing import TYPE_CHECKING, Any

from fesolve.results.base import IfAny, Result, Row
from fesolve.results.display.figures import Figure
from fesolve.results.display.quantities import QUANTITIES
from fesolve.results.display.sweep_plots import sweep_figures, sweep_findings
from fesolve.results.display.tables import PERCENT, Cells, Table, number, table, word

if TYPE_CHECKING:
    from pandas import DataFrame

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


class SweepAxis(Row):
    """How figures show the table's `column`: under `title`, in a unit of `unit_size` table units."""

    column: str
    title: str
    unit_size: float = 1.0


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
        axes: The varied keys, as figures show them.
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
    axes: IfAny[list[SweepAxis]] = []

    def to_findings(self) -> list[str]:
        """How many points have a result, and the largest value or how far the finest mesh is off."""
        solved = self.done + self.reused
        findings = [f"{solved} of {solved + self.failed} points have a result."]
        frame = self._shown_table()
        if frame is not None and not self.convergence:
            findings += sweep_findings(frame, [axis.title for axis in self._shown_axes(frame)])
        errors = [
            row.error / row.finest
            for row in self.convergence
            if row.quantity == "frequency_hz" and row.finest
        ]
        if errors:
            worst = number(max(errors), PERCENT, 2)
            findings.append(
                f"On the finest mesh, every frequency is within {worst} % of its limit."
            )
        return findings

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

    def to_figures(self) -> list[Figure]:
        """Maps and curves of the table's quantities. There are none if the table is gone."""
        frame = self._shown_table()
        if frame is None:
            return []
        varied = [axis.title for axis in self._shown_axes(frame)]
        return sweep_figures(frame, varied, self.study.get("design", "grid"))

    def _shown_axes(self, frame: "DataFrame") -> list[SweepAxis]:
        # An earlier release saved no axes. Each varied key has a dot in its path.
        return self.axes or [SweepAxis(column=name, title=name) for name in frame if "." in name]

    def _shown_table(self) -> "DataFrame | None":
        """The table with the varied keys under their titles and in their units, if it still exists."""
        try:
            frame: DataFrame = self.frame("table")
        except FileNotFoundError:
            return None
        axes = self._shown_axes(frame)
        for axis in axes:
            if frame[axis.column].dtype.kind == "f":
                scaled = frame[axis.column] / axis.unit_size
                frame[axis.column] = scaled.map(lambda value: float(f"{value:.12g}"))
        return frame.rename(columns={axis.column: axis.title for axis in axes})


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
