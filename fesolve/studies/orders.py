"""From a study's points to the orders that workers solve. All are checked before any is solved."""

import inspect
import json
from dataclasses import dataclass
from typing import Any

import fesolve
from fesolve.case.case import Case
from fesolve.case.overrides import Changes, with_overrides
from fesolve.errors import InputError, UnknownKey, suggest
from fesolve.studies.columns import Column, reading
from fesolve.studies.design import Point, Study
from fesolve.studies.store import Order

# Arguments of an analysis that the sweep gives itself, or that would write files.
NO_OPTIONS = ("case", "output", "record")


@dataclass(frozen=True)
class Plan:
    """What a sweep has to solve.

    Attributes:
        points: The study's points.
        keys: For each, the key of its order, or the reason why it is no valid case.
        orders: The orders as JSON, by key. Points that are the same case share one.
        columns: The table's column for each varied key.
    """

    points: list[Point]
    keys: list[str | InputError]
    orders: dict[str, bytes]
    columns: list[Column]


def make_plan(study: Study, base: Case) -> Plan:
    """Make each point's case from the `base`, and its order.

    Raises:
        InputError: If a key or an option is misspelt or missing, or if no point is a valid case.
    """
    points = study.points()
    options = _Options(study)
    tables = base.to_dict()
    keys: list[str | InputError] = []
    orders = {}
    readings: dict[str, list[float | None]] = {path: [] for path in points[0].varied}
    for point in points:
        changes, arguments = options.split(point.fixed | point.varied)
        case = _case_or_refusal(tables, changes)
        for path, column in readings.items():
            column.append(reading(case, path) if isinstance(case, Case) else None)
        if isinstance(case, InputError):
            keys.append(case)
            continue
        order = Order(study.analysis, case.to_dict(), arguments, study.fields)
        key = order.key()
        keys.append(key)
        orders[key] = json.dumps(vars(order)).encode()

    if not orders:
        assert isinstance(keys[0], InputError)
        raise keys[0]
    columns = [
        Column(path, [point.varied[path] for point in points], column)
        for path, column in readings.items()
    ]
    return Plan(points, keys, orders, columns)


def _case_or_refusal(tables: dict[str, Any], changes: Changes) -> Case | InputError:
    """Make a point's case, or return the error that says why its values make none."""
    try:
        return Case(**with_overrides(tables, changes, may_be_absent=True))
    except UnknownKey:  # which no other value would mend
        raise
    except InputError as refusal:
        return refusal


class _Options:
    """The arguments that a study's analysis takes, and those that the study gives to all points."""

    def __init__(self, study: Study) -> None:
        self._analysis = study.analysis
        parameters = inspect.signature(getattr(fesolve, study.analysis)).parameters
        self._known = [name for name in parameters if name not in NO_OPTIONS]
        self._required = [
            name for name in self._known if parameters[name].default is inspect.Parameter.empty
        ]
        self._common = {
            name.lower(): value for name, value in study.options.items() if value is not None
        }
        if study.model and "model" in self._known:
            self._common["model"] = study.model.lower()

    def split(self, changes: Changes) -> tuple[Changes, dict[str, Any]]:
        """Part a point's changes into those of the case, and all the analysis's arguments."""
        of_case = {}
        arguments = dict(self._common)
        for path, value in changes.items():
            if path == "model" or path.startswith("options."):
                arguments[path.removeprefix("options.")] = value
            else:
                of_case[path] = value

        for name in arguments:
            if name not in self._known:
                problem = f"is no option of {self._analysis}. {suggest(name, self._known)}"
                raise InputError(problem, f"options.{name}")
        for name in self._required:
            if name not in arguments:
                raise InputError(f"is missing, and {self._analysis} needs it.", f"options.{name}")
        return of_case, arguments
