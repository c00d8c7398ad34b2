"""The tables of a case that steer an analysis or a model."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fesolve.errors import InputError
from fesolve.parts import units
from fesolve.parts.part import Part
from fesolve.parts.rotor import Position, Size


class Harmonic(Part):
    """The frequency range of a response curve, held in rad/s, and the z of an x-y probe."""

    start: Annotated[units.Frequency, Field(ge=0)]
    stop: units.Frequency
    points: Annotated[int, Field(ge=2, le=100_000)] = 400
    probe: Position | None = None
    spinning: bool | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.stop <= self.start:
            raise InputError(
                f"{self.stop / math.tau:g} Hz must be above the start, {self.start / math.tau:g} Hz.",
                "stop",
            )
        return self


class MeshSettings(Part):
    """How fine the 3D mesh is. `size` (the solid's largest cell) and `front_size` are in m.

    `refinement` divides every size alike, for a convergence study.
    """

    quality: Literal["coarse", "normal", "fine"] = "normal"
    size: Size | None = None
    front_size: Size | None = None
    refinement: Annotated[units.Number, Field(ge=1, le=20)] = 1.0


class BeamSettings(Part):
    """Where the beam takes a crack's compliance from, and what its elements include."""

    crack_compliance: Literal["solid", "strip", "nahvi-silani", "slot-element"] = "solid"
    elements: Annotated[int, Field(ge=1, le=20_000)] | None = None
    step_compliance: bool = True
    shear: bool = True
    rotary_inertia: bool = True
