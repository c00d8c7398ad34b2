"""A range of values for one key of a sweep, as `{start, stop, points}` gives it."""

from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from fesolve.arrays import Array
from fesolve.errors import InputError
from fesolve.parts import units
from fesolve.parts.part import Part
from fesolve.parts.unit_names import pint_factor
from fesolve.text import split_quantity

MOST_POINTS = 100_000
DIGITS = 12  # of a value, so that one meant as 0.3 is not 0.30000000000000004


class _Ends(NamedTuple):
    """A range's two ends, as numbers in one unit. That is "" for bare numbers."""

    start: float
    stop: float
    unit: str


class Range(Part):
    """Evenly spaced values, or values evenly spaced in their logarithm.

    Attributes:
        start: The first value. Its unit is that of all the values.
        stop: The last value, in any unit of the same kind.
        points: How many values. A Sobol design needs none.
        scale: "linear" or "log".
    """

    start: str | int | float
    stop: str | int | float
    points: Annotated[int, Field(ge=1, le=MOST_POINTS)] | None = None
    scale: Literal["linear", "log"] = "linear"

    @model_validator(mode="after")
    def _check(self) -> Self:
        start, stop, _ = self._ends()
        if self.scale == "log" and start * stop <= 0:
            raise InputError("'log' needs ends of one sign, and neither 0.", "scale")
        return self

    def at(self, shares: Array) -> list[Any]:
        """The values at `shares` from 0 to 1 of the way, as a user would write them."""
        start, stop, unit = self._ends()
        if self.scale == "log":
            numbers = start * (stop / start) ** shares
        else:
            numbers = start + (stop - start) * shares
        return [_written(number, unit) for number in numbers]

    def _ends(self) -> _Ends:
        start, unit = split_quantity(str(self.start), '"2 mm"')
        stop, stop_unit = split_quantity(str(self.stop), '"2 mm"')
        # A bare zero is zero in any unit.
        if not (start or unit):
            return _Ends(start, stop, stop_unit)
        if not (stop or stop_unit) or stop_unit == unit:
            return _Ends(start, stop, unit)

        factor = _conversion(stop_unit, unit)
        if factor is None:
            raise ValueError(f"{self.start!r} and {self.stop!r} differ in unit. Give both in one.")
        return _Ends(start, stop * factor, unit)


def _conversion(unit: str, target: str) -> float | None:
    """How many of the `target` make one `unit`, or None if they measure different things."""
    # Pint takes 1 Hz for 1 rad/s, so frequencies and angles must not reach it.
    for dimension in (units.frequency, units.angle):
        sizes = dimension.only or {}
        is_known = [name.lower() in sizes for name in (unit, target)]
        if all(is_known):
            return sizes[unit.lower()] / sizes[target.lower()]
        if any(is_known):
            return None
    return pint_factor(unit, target)


def _written(number: float, unit: str) -> str | int | float:
    digits = f"{number:.{DIGITS}g}"
    if unit:
        return f"{digits} {unit}"
    rounded = float(digits)
    return int(rounded) if rounded.is_integer() else rounded
