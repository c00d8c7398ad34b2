"""What shakes the rotor, and what measures it. Time goes as exp(+iωt), so phases are leads."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fesolve.errors import InputError
from fesolve.parts import ranges
from fesolve.parts.part import Part


class Unbalance(Part):
    """An unbalance U, which loads one section with a force U Ω² that turns with the shaft.

    Each value is a text with its unit, or a bare number in the SI unit named here.

    Attributes:
        position: The z of the section, in m.
        magnitude: Mass times radius, in kg·m. Give this or `eccentricity`.
        eccentricity: How far the centre of mass of the disc at `position` is off the axis, in m.
        phase: Its angle from x towards y at time 0, with its unit. Held in rad.

    Raises:
        InputError: If a value is out of range, or not exactly one of the two sizes is given.

    Example:
        >>> import fesolve
        >>> fesolve.Unbalance(position="300 mm", magnitude="150 g*mm", phase="90 deg").magnitude
        0.00015
    """

    position: ranges.Position
    magnitude: ranges.MassLength | None = None
    eccentricity: ranges.Extent | None = None
    phase: ranges.Angle = 0.0

    @model_validator(mode="after")
    def _check_size(self) -> Self:
        self._one_of("magnitude", "eccentricity")
        return self


class _SectionLoad(Part):
    """What a force and a moment have in common."""

    position: ranges.Position
    direction: Literal["x", "y", "z"]
    kind: Literal["steady", "harmonic"] = "steady"
    phase: ranges.Angle = 0.0

    @model_validator(mode="after")
    def _check_phase(self) -> Self:
        if self.phase and self.kind == "steady":
            raise InputError("a steady load has none. Add kind = 'harmonic'.", "phase")
        return self


class Force(_SectionLoad):
    """A force along a fixed axis, spread over one section of the shaft.

    Each value is a text with its unit, or a bare number in the SI unit named here.

    Attributes:
        position: The z of the section, in m.
        magnitude: In N. For a harmonic force it is the amplitude, zero to peak.
        direction: The axis: "x", "y" or "z".
        kind: "steady", or "harmonic" at the frequency of the analysis.
        phase: The lead of a harmonic force, with its unit. Held in rad.

    Raises:
        InputError: If a value is out of range, or a steady force has a phase.

    Example:
        >>> import fesolve
        >>> fesolve.Force(position="300 mm", magnitude="1.2 kN", direction="x").magnitude
        1200.0
    """

    magnitude: ranges.Load


class Moment(_SectionLoad):
    """A moment about a fixed axis, spread over one section of the shaft.

    Each value is a text with its unit, or a bare number in the SI unit named here.

    Attributes:
        position: The z of the section, in m.
        magnitude: In N·m. For a harmonic moment it is the amplitude, zero to peak.
        direction: The axis: "x" or "y" bends the shaft, and "z" twists it.
        kind: "steady", or "harmonic" at the frequency of the analysis.
        phase: The lead of a harmonic moment, with its unit. Held in rad.

    Raises:
        InputError: If a value is out of range, or a steady moment has a phase.

    Example:
        >>> import fesolve
        >>> fesolve.Moment(position="300 mm", magnitude="5000 N*mm", direction="z").magnitude
        5.0
    """

    magnitude: ranges.Torque


class Sensor(Part):
    """A probe or an accelerometer, which reads the radial motion of one section of the shaft.

    Each value is a text with its unit, or a bare number in the SI unit named here.

    Attributes:
        name: Its name in results and records.
        position: The z of the section, in m.
        angle: The direction in which it reads, from x towards y, with its unit. Held in rad.
        quantity: "displacement", "velocity" or "acceleration".
        rotating: Whether it is fixed to the shaft and turns with it.
        radius: How far a rotating sensor is from the axis, in m. By default the shaft's radius.

    Raises:
        InputError: If a value is out of range.

    Example:
        >>> import fesolve
        >>> probe = fesolve.Sensor(name="drive end y", position="50 mm", angle="90 deg")
        >>> round(probe.angle, 4)
        1.5708
    """

    name: Annotated[str, Field(min_length=1, max_length=200)]
    position: ranges.Position
    angle: ranges.Angle = 0.0
    quantity: Literal["displacement", "velocity", "acceleration"] = "displacement"
    rotating: bool = False
    radius: ranges.Extent | None = None
