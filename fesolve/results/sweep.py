"""The result of `sweep` and `convergence`. The points' own numbers are in its table on disk."""

from typing import Any

from fesolve.results.base import Result, Row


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

    command: str = "sweep"
    model: str | None
    study: dict[str, Any]
    done: int
    failed: int
    reused: int
    table: str
    failures: list[Failure]
    convergence: list[Convergence]
