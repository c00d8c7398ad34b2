"""A study as data, and the points that it spans."""

import itertools
import math
import os
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.case.overrides import Changes, changes_in, none_as_none
from fesolve.case.reader import LARGEST_CASE, example_names, load_case, parse_toml
from fesolve.errors import InputError, choose
from fesolve.models.registry import MODELS
from fesolve.parts import units
from fesolve.parts.part import Part
from fesolve.studies.ranges import MOST_POINTS, Range
from fesolve.text import read_text

FORMAT = 1
Analysis = Literal[
    "modal",
    "harmonic",
    "run",
    "static",
    "campbell",
    "margins",
    "orbit",
    "compliance",
    "literature",
    "check",
    "mesh",
]
# Options of an analysis that users tend to write at the top of the file.
MISPLACED_OPTIONS = ("modes", "speed", "frozen", "orders")

StudyLike = str | os.PathLike[str] | Mapping[str, Any]
Axis = list[Any] | Range  # the values that one key takes


@dataclass(frozen=True)
class Point:
    """One case of a study.

    Attributes:
        variant: The name of its [[variant]], if the study has any.
        fixed: What [set] and that variant change.
        varied: Its own value of each key in [vary].
        place: Where it lies in the design: its variant's index, then 0 to 1 along each key.
    """

    variant: str | None
    fixed: Changes
    varied: Changes
    place: tuple[float, ...]

    @property
    def label(self) -> str:
        """Its variant and values, as the user wrote them."""
        words = [self.variant] if self.variant else []
        return ", ".join(words + [str(value) for value in self.varied.values()])


class Study(Part):
    """The tables of a sweep file, whose keys `docs/sweeps.md` explains. `timeout` is in s."""

    format: int = FORMAT
    name: str | None = None
    case: Any
    analysis: Analysis = "modal"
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
    def _refuse_misplaced_options(cls, given: Any) -> Any:
        for key in MISPLACED_OPTIONS:
            if key in given:
                raise InputError("is an option of the analysis. Put it under [options].", key)
        return given

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.format != FORMAT:
            raise InputError(
                f"{self.format} is not known; this fesolve reads {FORMAT}. Upgrade it.", "format"
            )
        if self.model is not None:
            choose(self.model, [model.name for model in MODELS], "model")
            if self.analysis == "literature" and self.model.lower() != "beam":
                raise InputError(
                    "literature compares crack models on the beam. Remove it.", "model"
                )
        if (self.design == "sobol") != (self.samples is not None):
            raise InputError(
                "is needed by design = 'sobol', and by no other. Add or remove it.", "samples"
            )
        if not self.vary and (self.samples or not self.variant):
            raise InputError(
                'is missing. Add a key, as in "crack.0.depth" = ["2 mm", "4 mm"].', "vary"
            )
        count = self._points_per_variant() * max(len(self.variant), 1)
        if count > MOST_POINTS:
            raise InputError(
                f"spans {count:,} points. The limit is {MOST_POINTS:,}; use fewer, or "
                "design = 'sobol'.",
                "vary",
            )
        return self

    def _points_per_variant(self) -> int:
        sizes = [_size(axis) for axis in self.axes().values()]
        if self.samples:
            return self.samples
        if self.design == "grid" or not sizes:
            return math.prod(sizes)
        if min(sizes) != max(sizes):
            raise InputError(
                f"a zip needs equally many values of each key, and has {sizes}.", "vary"
            )
        return sizes[0]

    def axes(self) -> dict[str, Axis]:
        """The values of each key in [vary], by its path."""
        return {path: self._axis(path, given) for path, given in _varied_paths(self.vary)}

    def _axis(self, path: str, given: Any) -> Axis:
        """Read what is `given` for the key at `path`: a list of values, or a range."""
        place = f"vary.{path}"
        if hasattr(given, "tolist"):  # a NumPy array
            given = given.tolist()
        if isinstance(given, list | tuple | range) and len(given):
            return list(given[: MOST_POINTS + 1])  # which is enough to be refused
        if path in Study.model_fields and path != "model":
            raise InputError("belongs above the first table. Move it up.", place)
        if not isinstance(given, dict):
            raise InputError(f"{given!r} must be a list, or {{start, stop, points}}.", place)
        if "step" in given:
            raise InputError("is no key. Say how many 'points' instead.", f"{place}.step")
        try:
            span = Range(**given)
        except InputError as error:
            raise InputError(error.problem, f"{place}.{error.place}".rstrip(".")) from None
        if span.points is None and self.design != "sobol":
            raise InputError("is missing. Say how many values.", f"{place}.points")
        return span

    def points(self) -> list[Point]:
        """Every point of the design, for each variant in turn."""
        axes = self.axes()
        shares = self._shares(list(axes.values()))
        values = {path: _values_at(axis, own) for (path, axis), own in zip(axes.items(), shares.T)}
        points = []
        for index, (name, fixed) in enumerate(self._variants(list(axes)).items()):
            for row, place in enumerate(shares.tolist()):
                varied = {path: none_as_none(column[row]) for path, column in values.items()}
                points.append(Point(name, fixed, varied, (index, *place)))
        return points

    def _shares(self, axes: list[Axis]) -> Array:
        """How far, from 0 to 1, each point (in rows) lies along each axis."""
        if self.samples:
            from scipy.stats import qmc

            with warnings.catch_warnings(action="ignore"):  # that a power of two would be better
                # Sobol's points fill the unit cube more evenly than random ones.
                return qmc.Sobol(len(axes), seed=self.seed).random(self.samples)
        steps = [np.linspace(0, 1, _size(axis)) for axis in axes]
        if self.design == "zip" and axes:
            return np.column_stack(steps)
        return np.array(list(itertools.product(*steps)))

    def _variants(self, varied: list[str]) -> dict[str | None, Changes]:
        """By name, what [set] and each variant change. A study without any has one, named None."""
        common = changes_in(self.set)
        variants: dict[str | None, Changes] = {}
        for index, table in enumerate(self.variant or [{}]):
            own = changes_in(table)
            name = str(own.pop("name", index + 1)) if self.variant else None
            fixed = common | own
            for path in varied:
                _require_free(path, fixed, f"variant.{index}.{path}" if path in own else path)
            if name in variants:
                raise InputError(f"{name!r} is used twice. Rename one.", f"variant.{index}.name")
            variants[name] = fixed
        return variants


def read_study(source: StudyLike, values: Mapping[str, Any] | None = None) -> tuple[Study, Case]:
    """A study and the case that it starts from.

    Args:
        source: A sweep file, or a mapping with its keys.
        values: More changes for its [set] table.

    Raises:
        InputError: If either is not valid.
    """
    if isinstance(source, Mapping):
        tables = source
        folder = Path()
    else:
        tables = parse_toml(read_text(Path(source), LARGEST_CASE), str(source))
        folder = Path(source).parent
    if "case" not in map(str.lower, tables):
        raise InputError(
            'is missing. A sweep file names its case, as in case = "rotor.toml".', "case"
        )
    study = Study(**tables)
    if values:
        study = study.model_copy(update={"set": study.set | dict(values)})
    return study, _base_case(study.case, folder)


def _base_case(given: Any, folder: Path) -> Case:
    """Load a study's case. A file in its `folder` comes before a shipped example of that name."""
    if isinstance(given, Case):
        return given
    if not isinstance(given, str | os.PathLike):
        raise InputError("must be a file's name, or a shipped example's.", "case")
    path = folder / str(given).replace("\\", "/")
    is_example = given in example_names() and not path.is_file()
    return load_case(given if is_example else path)


def _require_free(varied: str, fixed: Changes, place: str) -> None:
    """Refuse to vary a key that is also set, or that lies in a table which is removed."""
    if varied in fixed:
        raise InputError("is both set and in [vary]. Keep it in one place.", place)
    for path, value in fixed.items():
        if value is None and varied.startswith(f"{path}."):
            raise InputError(
                f"is removed, but {varied} is varied. For an intact rotor, set the depth to 0.",
                path,
            )


def _size(axis: Axis) -> int:
    """How many values an axis has. The range of a Sobol design has no number of its own."""
    return len(axis) if isinstance(axis, list) else axis.points or 0


def _values_at(axis: Axis, shares: Array) -> list[Any]:
    """An axis's values at `shares` from 0 to 1 of the way. In a list each value has an equal part."""
    if isinstance(axis, Range):
        return axis.at(shares)
    return [axis[min(int(share * len(axis)), len(axis) - 1)] for share in shares]


def _varied_paths(table: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """The paths in [vary] and their values. TOML makes nested tables of an unquoted dotted key."""
    for key, value in table.items():
        if isinstance(value, dict) and not _is_range(value):
            yield from _varied_paths(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}".lower(), value


def _is_range(table: dict[str, Any]) -> bool:
    """Tell a range, whose start or stop is one value, from a table of keys to vary.

    In `harmonic.start = [...]` the start holds a list, and so is a key.
    """
    ends = [value for key, value in table.items() if key.lower() in ("start", "stop")]
    return any(not isinstance(end, list | dict) for end in ends)
