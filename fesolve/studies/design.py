"""A study as data, and the points that it spans."""

import itertools
import math
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from fesolve.errors import InputError, choose
from fesolve.parts import units
from fesolve.parts.part import Part

FORMAT, MOST_POINTS = 1, 100_000
ANALYSES = Literal[
    "modal", "harmonic", "run", "static", "campbell", "orbit", "compliance", "check", "mesh"
]


class Range(Part):
    """Evenly spaced values, or evenly in their logarithm. A Sobol design needs no `points`."""

    start: str | int | float
    stop: str | int | float
    points: Annotated[int, Field(ge=1, le=MOST_POINTS)] | None = None
    scale: Literal["linear", "log"] = "linear"

    def ends(self) -> tuple[float, float, str]:
        """Both in one unit."""
        (a, unit), (b, other) = (
            units.split_quantity(str(v), '"2 mm"') for v in (self.start, self.stop)
        )
        unit, other = unit if a or unit else other, other if b or other else unit
        if unit != other:
            same = [
                d.only
                for d in (units.frequency, units.angle)
                if d.only and {unit.lower(), other.lower()} <= set(d.only)
            ]
            is_odd = any(
                {unit.lower(), other.lower()} & set(d.only or ())
                for d in (units.frequency, units.angle)
            )
            factor = (
                same[0][other.lower()] / same[0][unit.lower()]
                if same
                else None
                if is_odd
                else units.pint_factor(other, unit)
            )
            if factor is None:
                raise ValueError(
                    f"{self.start!r} and {self.stop!r} differ in unit. Give both in one."
                )
            b *= factor
        return a, b, unit

    @model_validator(mode="after")
    def _check(self) -> Self:
        a, b, _ = self.ends()
        if self.scale == "log" and a * b <= 0:
            raise InputError("'log' needs ends of one sign, and neither 0.", "scale")
        return self

    def at(self, shares: np.ndarray) -> list[Any]:
        a, b, unit = self.ends()
        found = [
            float(f"{v:.12g}")
            for v in (a * (b / a) ** shares if self.scale == "log" else a + (b - a) * shares)
        ]
        return [f"{v:.12g} {unit}" if unit else int(v) if v.is_integer() else v for v in found]


def _paths(table: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """TOML makes tables of a dotted key without quotes."""
    for key, value in table.items():
        is_range = isinstance(value, dict) and any(
            k.lower() in ("start", "stop") and not isinstance(v, list | dict)
            for k, v in value.items()
        )
        if isinstance(value, dict) and not is_range:
            yield from _paths(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}".lower(), value


def _changes(table: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    """Paths with their values. "none" removes a key, as with --set."""
    found: dict[str, Any] = {}
    for key, value in table.items():
        if isinstance(value, dict) and "." not in key:
            found |= _changes(value, f"{prefix}{key}.")
        else:
            found[f"{prefix}{key}".lower()] = as_value(value)
    return found


def as_value(value: Any) -> Any:
    return None if isinstance(value, str) and value.lower() == "none" else value


@dataclass(frozen=True)
class Point:
    """`place` is where it lies in the design: its variant's number, then 0 to 1 for each key."""

    variant: str | None
    fixed: dict[str, Any]
    varied: dict[str, Any]
    place: tuple[float, ...]


class Study(Part):
    """The tables of a sweep file. `timeout` is for each point, in s."""

    format: int = FORMAT
    name: str | None = None
    case: Any
    analysis: ANALYSES = "modal"
    model: str | None = None
    design: Literal["grid", "zip", "sobol"] = "grid"
    samples: Annotated[int, Field(ge=1)] | None = None
    seed: Annotated[int, Field(ge=0)] = 0
    vary: Annotated[dict[str, Any], Field(max_length=50)] = {}
    set: dict[str, Any] = {}
    variant: tuple[dict[str, Any], ...] = ()
    options: dict[str, Any] = {}
    fields: bool = False
    timeout: Annotated[units.Duration, Field(gt=0, le=1e7)] = 3600.0

    @model_validator(mode="before")
    @classmethod
    def _options_in_place(cls, given: Any) -> Any:
        for key in {"modes", "speed", "frozen", "orders"} & set(given):
            raise InputError("is an option of the analysis. Put it under [options].", key)
        return given

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.format != FORMAT:
            raise InputError(
                f"{self.format} is not known; this fesolve reads {FORMAT}. Upgrade it.", "format"
            )
        if self.model is not None:
            choose(self.model, ("solid", "beam", "lumped"), "model")
        if (self.design == "sobol") != (self.samples is not None):
            raise InputError(
                "is needed by design = 'sobol', and by no other. Add or remove it.", "samples"
            )
        if not (self.vary or self.variant) or (self.samples and not self.vary):
            raise InputError(
                'is missing. Add a key, as in "crack.0.depth" = ["2 mm", "4 mm"].', "vary"
            )
        sizes = [len(v) if isinstance(v, list) else v.points or 0 for v in self.axes().values()]
        if self.design == "zip" and sizes and min(sizes) != max(sizes):
            raise InputError(
                f"a zip needs equally many values of each key, and has {sizes}.", "vary"
            )
        count = self.samples or (
            math.prod(sizes) if self.design == "grid" else max(sizes, default=1)
        )
        if (count := count * max(len(self.variant), 1)) > MOST_POINTS:
            raise InputError(
                f"spans {count:,} points. The limit is {MOST_POINTS:,}; use fewer, or design = 'sobol'.",
                "vary",
            )
        return self

    def axes(self) -> dict[str, list[Any] | Range]:
        found: dict[str, list[Any] | Range] = {}
        for path, given in _paths(self.vary):
            given = given.tolist() if hasattr(given, "tolist") else given
            if isinstance(given, list | tuple | range) and len(given):
                found[path] = list(given[: MOST_POINTS + 1])
                continue
            if path in Study.model_fields and path != "model":
                raise InputError("belongs above the first table. Move it up.", f"vary.{path}")
            if isinstance(given, dict) and "step" in given:
                raise InputError("is no key. Say how many 'points' instead.", f"vary.{path}.step")
            if not isinstance(given, dict):
                raise InputError(
                    f"{given!r} must be a list, or {{start, stop, points}}.", f"vary.{path}"
                )
            try:
                found[path] = span = Range(**given)
            except InputError as error:
                raise InputError(error.problem, f"vary.{path}.{error.place}".rstrip(".")) from None
            if span.points is None and self.design != "sobol":
                raise InputError("is missing. Say how many values.", f"vary.{path}.points")
        return found

    def _shares(self, axes: list[list[Any] | Range]) -> np.ndarray:
        if self.samples:
            from scipy.stats import qmc

            with warnings.catch_warnings(action="ignore"):  # that a power of two would be better
                return qmc.Sobol(len(axes), seed=self.seed).random(self.samples)
        each = [np.linspace(0, 1, len(a) if isinstance(a, list) else a.points or 1) for a in axes]
        return np.array(
            list(zip(*each) if each and self.design == "zip" else itertools.product(*each))
        )

    def points(self) -> list[Point]:
        axes, common = self.axes(), _changes(self.set)
        shares = self._shares(list(axes.values()))
        columns = [
            axis.at(own)
            if isinstance(axis, Range)
            else [axis[min(int(s * len(axis)), len(axis) - 1)] for s in own]
            for axis, own in zip(axes.values(), shares.T)
        ]
        found: list[Point] = []
        for k, variant in enumerate(self.variant or [{}]):
            fixed = _changes(variant)
            name = str(fixed.pop("name", k + 1)) if self.variant else None
            for twice in (common | fixed).keys() & axes.keys():
                place = f"variant.{k}.{twice}" if twice in fixed else twice
                raise InputError("is both set and in [vary]. Keep it in one place.", place)
            for gone in (key for key, value in (common | fixed).items() if value is None):
                if varied_too := [path for path in axes if path.startswith(f"{gone}.")]:
                    raise InputError(
                        f"is removed, but {varied_too[0]} is varied. For an intact rotor, set "
                        "the depth to 0.",
                        gone,
                    )
            if any(point.variant == name for point in found[:: len(shares)]):
                raise InputError(f"{name!r} is used twice. Rename one.", f"variant.{k}.name")
            for i, place in enumerate(shares.tolist()):
                varied = {key: as_value(column[i]) for key, column in zip(axes, columns)}
                found.append(Point(name, common | fixed, varied, (k, *place)))
        return found
