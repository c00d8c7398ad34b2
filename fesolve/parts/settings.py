"""The tables of a case that steer an analysis or a model."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fesolve.errors import InputError
from fesolve.parts import ranges, units
from fesolve.parts.part import Part


class Harmonic(Part):
    """The frequency range of a response curve, and where the response is read.

    Attributes:
        start: The lowest frequency, with its unit, such as "5 Hz" or "300 rpm". Held in rad/s.
        stop: The highest, likewise.
        points: How many frequencies the curve has, from 2 to 100 000.
        probe: The z of a pair of probes along x and y, in m. By default that of the first load.
        spinning: Whether the shaft spins at the frequency of the load. By default it does if the
            case has an unbalance. If false, the load turns and the shaft stands.

    Raises:
        InputError: If a frequency lacks its unit, or the range is empty.

    Example:
        >>> import fesolve
        >>> round(fesolve.Harmonic(start="0 rpm", stop="3000 rpm").stop, 2)
        314.16
    """

    start: ranges.Frequency
    stop: ranges.Frequency
    points: Annotated[int, Field(ge=2, le=100_000)] = 400
    probe: ranges.Position | None = None
    spinning: bool | None = None

    @model_validator(mode="after")
    def _check_range(self) -> Self:
        if self.stop <= self.start:
            start_hz = self.start / math.tau
            stop_hz = self.stop / math.tau
            raise InputError(f"{stop_hz:g} Hz must be above the start, {start_hz:g} Hz.", "stop")
        return self


class MeshSettings(Part):
    """How fine the 3D mesh is: the table `[mesh]`.

    Attributes:
        quality: "coarse", "normal" or "fine", which sets every size from the rotor's shape.
        size: The solid's largest cell, in m, in place of the quality's.
        front_size: The cells' size along a crack's front, in m, in place of the quality's.
        refinement: A number from 1 to 20 that divides every size alike, for a convergence study.

    Raises:
        InputError: If a value is out of range.

    Example:
        >>> import fesolve
        >>> fesolve.MeshSettings(quality="coarse", front_size="0.4 mm").front_size
        0.0004
    """

    quality: Literal["coarse", "normal", "fine"] = "normal"
    size: ranges.Size | None = None
    front_size: ranges.Size | None = None
    refinement: Annotated[units.Number, units.within(1, 20)] = 1.0


class BeamSettings(Part):
    """What the beam model includes: the table `[beam]`.

    Attributes:
        crack_compliance: Where a crack's flexibility comes from: the 3D "solid" round it; a
            "plain-bar" in 3D, whatever feature stands beside it; the classical
            "strip" integrals; those as printed by "nahvi-silani"; or Bejarano's "slot-element".
        elements: How many elements the shaft has, at most 20 000. By default the beam chooses.
        step_compliance: Whether steps, discs and cones take their flexibility from 3D.
        shear: Whether the elements deform in shear, as Timoshenko's do.
        rotary_inertia: Whether the shaft's sections have rotary inertia and gyroscopic moments.

    Raises:
        InputError: If a value is out of range.

    Example:
        >>> import fesolve
        >>> euler_bernoulli = fesolve.BeamSettings(shear=False, rotary_inertia=False)
        >>> euler_bernoulli.crack_compliance
        'solid'
    """

    crack_compliance: Literal["solid", "plain-bar", "strip", "nahvi-silani", "slot-element"] = (
        "solid"
    )
    elements: Annotated[int, Field(ge=1, le=20_000)] | None = None
    step_compliance: bool = True
    shear: bool = True
    rotary_inertia: bool = True
