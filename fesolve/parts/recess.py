"""Keyways and cross holes, as the case file describes them. Their shapes are in `geometry`."""

import math
from typing import Literal, Self

from pydantic import model_validator

from fesolve.errors import InputError
from fesolve.parts import ranges
from fesolve.parts.part import Part
from fesolve.parts.units import mm

CUTTER_DEPTHS = 10  # a run-out's cutter unless one is given, in depths of the keyway


class Keyway(Part):
    """An empty slot along the shaft, with parallel sides and a flat floor. One `[[keyway]]` table.

    Each value is a text with its unit, or a bare number in the SI unit named here. An angle other
    than 0 needs its unit, and is held in rad.

    Attributes:
        position: The z of its middle, in m.
        length: From end to end at the surface, in m. It may run out through the shaft's end.
        width: Between its sides, in m.
        depth: From the top of the round at `position` to its floor, in m.
        angle: Where it faces, from x towards y.
        ends: "round", as an end mill leaves them; "open", with the full section from end to end;
            or "runout", where the floor rises along the rim of a disc cutter.
        root_radius: Of the corners between its floor and its sides, in m.
        cutter_diameter: Of the disc cutter of a "runout", in m. By default 10 depths.

    Raises:
        InputError: If a value is out of range, or the ends or the corners do not fit.

    Example:
        >>> import fesolve
        >>> fesolve.Keyway(position="200 mm", length="60 mm", width="8 mm", depth="4 mm").span
        (0.17, 0.23)
    """

    position: ranges.Position
    length: ranges.Size
    width: ranges.Size
    depth: ranges.Size
    angle: ranges.Angle = 0.0
    ends: Literal["round", "open", "runout"] = "round"
    root_radius: ranges.Bore = 0.0
    cutter_diameter: ranges.Size | None = None

    @property
    def span(self) -> tuple[float, float]:
        """The z of its two ends, in m."""
        return _span(self.position, self.length)

    @property
    def cutter_radius(self) -> float:
        """The radius of the disc cutter that leaves a run-out, in m."""
        return (self.cutter_diameter or CUTTER_DEPTHS * self.depth) / 2

    @property
    def end_length(self) -> float:
        """The length of each end, over which the section is not the full one, in m."""
        if self.ends == "runout":
            return math.sqrt(self.depth * (2 * self.cutter_radius - self.depth))
        return self.width / 2 if self.ends == "round" else 0.0

    @model_validator(mode="after")
    def _check(self) -> Self:
        """Refuse a length that the ends do not fit into, and a root radius that is too large."""
        self._check_cutter()
        if self.length < 2 * self.end_length * (1 - ranges.ROUND_OFF):
            raise InputError(
                f"{mm(self.length)} is too short for two {self.ends} ends, which take "
                f"{mm(2 * self.end_length)}. The length includes them: give at least that.",
                "length",
            )
        largest_radius = min(self.width / 2, self.depth) / 2
        if self.root_radius > largest_radius * (1 + ranges.ROUND_OFF):
            raise InputError(
                f"{mm(self.root_radius)} is too large. The limit is a quarter of the width and "
                f"half of the depth, {mm(largest_radius)}.",
                "root_radius",
            )
        return self

    def _check_cutter(self) -> None:
        if self.cutter_diameter is None:
            return
        if self.ends != "runout":
            raise InputError(
                f"belongs to the ends 'runout', not '{self.ends}'. Remove it.", "cutter_diameter"
            )
        if self.cutter_radius <= self.depth:
            raise InputError(
                f"{mm(self.cutter_diameter)} cannot cut {mm(self.depth)} deep. "
                f"Give more than {mm(2 * self.depth)}.",
                "cutter_diameter",
            )


class Hole(Part):
    """An empty hole drilled right across the shaft, through its axis. One `[[hole]]` table.

    Each value is a text with its unit, or a bare number in the SI unit named here. An angle other
    than 0 needs its unit, and is held in rad.

    Attributes:
        position: The z of its axis, in m.
        diameter: In m.
        angle: The direction of its axis, from x towards y.

    Raises:
        InputError: If a value is out of range.

    Example:
        >>> import fesolve
        >>> fesolve.Hole(position="200 mm", diameter="6 mm").span
        (0.197, 0.203)
    """

    position: ranges.Position
    diameter: ranges.Size
    angle: ranges.Angle = 0.0

    @property
    def span(self) -> tuple[float, float]:
        """The first and the last z that it reaches, in m."""
        return _span(self.position, self.diameter)


def _span(middle: float, length: float) -> tuple[float, float]:
    return ranges.to_nanometre(middle - length / 2), ranges.to_nanometre(middle + length / 2)
