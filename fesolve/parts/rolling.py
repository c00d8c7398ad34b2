"""A rolling bearing, by its balls or rollers. `elements/hertz.py` solves their contacts."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fesolve.errors import InputError
from fesolve.parts import ranges, units
from fesolve.parts.journal import LoadedBearing

STEEPEST_CONTACT = math.radians(60)


class Rolling(LoadedBearing):
    """One row of steel balls or rollers, without play.

    Attributes:
        elements: How many balls or rollers there are.
        element_diameter: In m.
        roller_length: In m. Without it the elements are balls.
        contact_angle: From the radial direction, as the bearing runs. Held in rad.
        preload: In N. With a contact angle it is the force along the shaft. Without one no
            element can carry that, and it is a radial force along x that adds to the load.
    """

    kind: Literal["rolling"]  # type: ignore[assignment]
    elements: Annotated[int, Field(ge=3, le=500)]
    element_diameter: ranges.Size
    roller_length: ranges.Size | None = None
    contact_angle: ranges.Angle = 0.0
    preload: Annotated[units.Load, units.within(0, 1e12, "N")] = 0.0

    @model_validator(mode="after")
    def _check_angle(self) -> Self:
        if not 0 <= self.contact_angle <= STEEPEST_CONTACT * (1 + ranges.ROUND_OFF):
            raise InputError(
                f"{math.degrees(self.contact_angle):g} deg is out of range. Give 0 to "
                f"{math.degrees(STEEPEST_CONTACT):g} deg.",
                "contact_angle",
            )
        return self
