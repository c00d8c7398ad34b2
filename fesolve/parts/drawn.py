"""The table that names a file of the user's own geometry."""

import math
from typing import Annotated, Any

from pydantic import Field, field_validator

from fesolve.parts import units
from fesolve.parts.part import Part
from fesolve.text import excerpt

Direction = tuple[float, float, float]

_AXES = {"x": (1.0, 0.0, 0.0), "y": (0.0, 1.0, 0.0), "z": (0.0, 0.0, 1.0)}


class Geometry(Part):
    """A rotor that is read from a file, in place of `[[shaft]]`: the table `[geometry]`.

    Attributes:
        file: A STEP, BREP, Gmsh (.msh) or Abaqus (.inp) file. In a case file the path is relative
            to that file.
        unit: The file's unit of length, such as "mm" or "in". A STEP file states its own.
        axis: The direction in the file along which z rises: "x", "-y" and so on, or three numbers.
            By default it is found.
        sha256: The file's checksum, which a saved result carries so that a changed file is noticed.

    Raises:
        InputError: If the unit is not one of length, or the axis is no direction.

    Example:
        >>> import fesolve
        >>> fesolve.Geometry(file="shaft.brep", unit="in", axis="-x").axis
        (-1.0, 0.0, 0.0)
    """

    file: Annotated[str, Field(min_length=1, max_length=4096)]
    unit: str | None = None
    axis: Direction | None = None
    sha256: str | None = None

    @property
    def metres_per_unit(self) -> float | None:
        """The size of `unit` in m, if one is given."""
        return None if self.unit is None else units.length(f"1 {self.unit}")

    @field_validator("file", mode="before")
    @classmethod
    def _read_path(cls, path: Any) -> Any:
        return path.__fspath__() if hasattr(path, "__fspath__") else path

    @field_validator("unit")
    @classmethod
    def _check_unit(cls, unit: str) -> str:
        problem = f'{excerpt(unit)!r} is not a unit of length. Give one such as "mm", "m" or "in".'
        if not unit.strip():
            raise ValueError(problem)
        try:
            units.length(f"1 {unit}")
        except ValueError:
            raise ValueError(problem) from None
        return unit

    @field_validator("axis", mode="before")
    @classmethod
    def _read_axis(cls, axis: Any) -> Any:
        if isinstance(axis, str) and (named := _named_axis(axis)):
            return named
        if not _is_direction(axis):
            raise ValueError(
                f'{excerpt(str(axis))} is no direction. Give "x", "y" or "z", with a minus to '
                "turn it round, or three numbers such as [1, 1, 0]."
            )
        return axis


def _named_axis(text: str) -> list[float] | None:
    """Read a direction such as "x" or "-y". None if the text is not one of those."""
    word = text.strip().lower()
    direction = _AXES.get(word.lstrip("+-"))
    if direction is None:
        return None
    sign = -1 if word.startswith("-") else 1
    return [sign * component + 0.0 for component in direction]  # adding 0 turns −0 into 0


def _is_direction(value: Any) -> bool:
    """Whether a value is three finite numbers that are not all 0."""
    if not isinstance(value, list | tuple) or len(value) != 3:
        return False
    are_numbers = all(isinstance(component, int | float) for component in value)
    return are_numbers and 0 < math.hypot(*value) < math.inf
