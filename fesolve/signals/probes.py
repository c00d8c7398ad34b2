"""How a machine's probes and its recorder were set up."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from fesolve.errors import InputError
from fesolve.parts import units
from fesolve.parts.part import Part


def _sensitivity(given: Any) -> float:
    if not units.split_quantity(str(given), '"7.87 V/mm"')[1]:
        raise ValueError(f'{given!r} needs a unit. Write it like "7.87 V/mm" or "200 mV/mil".')
    return units.Dimension("a sensitivity", "V/m", '"7.87 V/mm"')(given)


class Probes(Part):
    """What a record does not say about itself.

    `x`, `y`, `keyphasor`, `time` and `sensors` name columns. `rate` replaces the time column, and
    `unit` serves signals that have none. `angles` are the directions in which the two probes read
    positive, from straight down. A `forward` spin runs towards rising angles. `amplitude` and
    `phase` describe a table of orders. `turn_over` is an accelerometer's reading at +1 g and −1 g.
    """

    x: str | None = None
    y: str | None = None
    keyphasor: str | None = None
    time: str | None = None
    sensors: tuple[str, ...] = ()
    rate: Annotated[units.Frequency, Field(gt=0)] | None = None
    unit: str | None = None
    sensitivity: Annotated[float, BeforeValidator(_sensitivity)] | None = None
    angles: tuple[units.Angle, units.Angle] | None = None
    spin: Literal["forward", "reverse"] = "forward"
    edge: Literal["leading", "rising", "falling"] = "leading"
    amplitude: Literal["stated", "peak", "peak-to-peak", "rms"] = "stated"
    phase: Literal["stated", "lead", "lag"] = "stated"
    turn_over: tuple[units.Number, units.Number] | None = None

    @property
    def directions(self) -> tuple[float, float]:
        """In rad, counted in the sense of the spin."""
        first, second = self.angles or (0.0, math.pi / 2)
        return (first, second) if self.spin == "forward" else (-first, -second)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if abs(math.sin(self.directions[1] - self.directions[0])) < 0.25:
            raise InputError("the probes are nearly in line. They must be 15° apart.", "angles")
        if self.sensitivity == 0:
            raise InputError("is 0. Give the probe's volts per length.", "sensitivity")
        if self.turn_over and self.turn_over[0] == self.turn_over[1]:
            raise InputError("the two readings are equal. Give those at +1 and −1 g.", "turn_over")
        return self
