"""How a machine's probes and its recorder were set up."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from fesolve.errors import InputError
from fesolve.parts import units
from fesolve.parts.part import Part
from fesolve.text import split_quantity

_LEAST_SINE = 0.25  # of the angle between the probes, which makes about 15°


def _read_sensitivity(given: Any) -> float:
    """Return a sensitivity in V/m. A bare number is refused, since nobody means V/m by one."""
    example = '"7.87 V/mm"'
    _, unit = split_quantity(str(given), example)
    if not unit:
        raise ValueError(f'{given!r} needs a unit. Write it like {example} or "200 mV/mil".')
    return units.Dimension("a sensitivity", "V/m", example)(given)


class Probes(Part):
    """What a record does not say about itself. Every field is optional.

    A channel is named as its file names it, in any letter case, or by its number, as in "#3".

    Attributes:
        x: The channel of the first probe, if its name does not show it.
        y: The channel of the second probe.
        keyphasor: The channel with one pulse in each turn.
        time: The column of the time.
        sensors: Channels that get orders of their own, or that a tap test uses.
        group: The run to read, in a file that holds several: a TDMS group or a MAT struct.
        rate: The sampling rate, as in "5 kHz". It replaces the file's times. Kept in rad/s.
        unit: The unit of the signals for which the file states none, as in "um".
        sensitivity: For probes in volts, as in "200 mV/mil". Kept in V/m.
        angles: The directions in which the two probes read positive, from straight down, as in
            ("135 deg", "225 deg"). Kept in rad. By default 0° and 90°.
        spin: "forward" if the shaft turns towards rising angles, or else "reverse".
        edge: The edge of the keyphasor's pulse that marks the angle 0: "leading", "rising" or
            "falling".
        amplitude: In a table of orders whose headers do not say: "peak", "peak-to-peak" or "rms".
        phase: Likewise: "lead" or "lag".
        turn_over: An accelerometer's readings at +1 g and at −1 g, which calibrate the sensors.
        mounting: Whether the sensors are "fixed" or "rotating" with the shaft. By default one
            rotates if its name says so, or if `turn_over` is given.

    Raises:
        InputError: If a value is not understood, or the probes stand nearly in line.

    Example:
        The usual pair, 45° to each side of the top, on a shaft that turns clockwise:

        >>> import fesolve
        >>> probes = fesolve.Probes(
        ...     angles=("135 deg", "225 deg"), spin="reverse", sensitivity="200 mV/mil"
        ... )
        >>> round(probes.sensitivity)  # V/m
        7874
    """

    x: str | None = None
    y: str | None = None
    keyphasor: str | None = None
    time: str | None = None
    sensors: tuple[str, ...] = ()
    group: str | None = None
    rate: Annotated[units.Frequency, Field(gt=0)] | None = None
    unit: str | None = None
    sensitivity: Annotated[float, BeforeValidator(_read_sensitivity)] | None = None
    angles: tuple[units.Angle, units.Angle] | None = None
    spin: Literal["forward", "reverse"] = "forward"
    edge: Literal["leading", "rising", "falling"] = "leading"
    amplitude: Literal["stated", "peak", "peak-to-peak", "rms"] = "stated"
    phase: Literal["stated", "lead", "lag"] = "stated"
    turn_over: tuple[units.Number, units.Number] | None = None
    mounting: Literal["stated", "fixed", "rotating"] = "stated"

    @property
    def directions(self) -> tuple[float, float]:
        """The probes' angles in rad, counted in the sense of the spin."""
        first, second = self.angles or (0.0, math.pi / 2)
        if self.spin == "reverse":
            return -first, -second
        return first, second

    @model_validator(mode="after")
    def _check(self) -> Self:
        first, second = self.directions
        if abs(math.sin(second - first)) < _LEAST_SINE:
            raise InputError("the probes are nearly in line. They must be 15° apart.", "angles")
        if self.sensitivity == 0:
            raise InputError("is 0. Give the probe's volts per length.", "sensitivity")
        if self.turn_over and self.turn_over[0] == self.turn_over[1]:
            raise InputError("the two readings are equal. Give those at +1 and −1 g.", "turn_over")
        return self
