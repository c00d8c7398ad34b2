"""What shakes the rotor, and what measures it. Phases are leads."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fesolve.errors import InputError
from fesolve.parts import units
from fesolve.parts.part import Part
from fesolve.parts.rotor import Extent, Position


class Unbalance(Part):
    """A turning load: `magnitude` in kg·m, or the `eccentricity` in m of the disc there."""

    position: Position
    magnitude: Annotated[units.MassLength, Field(ge=0)] | None = None
    eccentricity: Extent | None = None
    phase: units.Angle = 0.0

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._one_of("magnitude", "eccentricity")
        return self


class _SectionLoad(Part):
    position: Position
    direction: Literal["x", "y", "z"]
    kind: Literal["steady", "harmonic"] = "steady"
    phase: units.Angle = 0.0

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.phase and self.kind == "steady":
            raise InputError("a steady load has none. Add kind = 'harmonic'.", "phase")
        return self


class Force(_SectionLoad):
    """A force in N along a fixed axis, spread over a section of the shaft."""

    magnitude: units.Load


class Moment(_SectionLoad):
    """A moment in N·m about a fixed axis, spread over a section of the shaft."""

    magnitude: units.Torque


class Sensor(Part):
    """Reads the radial motion of the shaft's section, in the direction `angle` from x."""

    name: Annotated[str, Field(min_length=1, max_length=200)]
    position: Position
    angle: units.Angle = 0.0
    quantity: Literal["displacement", "velocity", "acceleration"] = "displacement"
    rotating: bool = False
    radius: Extent | None = None
