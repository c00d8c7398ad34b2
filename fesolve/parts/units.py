"""Quantities as people type them ("20 mm", "0,541 St"), turned into SI numbers.

A `Dimension` reads one kind of quantity. The capitalised names at the end are the same readers as
types for the fields of a part.
"""

import math
from dataclasses import dataclass, field
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, PlainSerializer

from fesolve.parts.unit_names import unit_factor
from fesolve.text import excerpt, split_quantity

GRAVITY = 9.81  # m/s²
RPM = 30 / math.pi  # rpm in one rad/s

# No quantity in SI lies outside these, and products of a few such numbers cannot overflow.
LARGEST_NUMBER = 1e30
SMALLEST_NUMBER = 1e-60


@dataclass(frozen=True)
class Dimension:
    """A kind of quantity, such as a length. Call it on a value to get that value in SI.

    Attributes:
        name: For messages, with its article: "a length".
        si: Its SI unit, or "" for a plain number.
        example: A good value, for messages.
        only: If given, a unit is compulsory, and must be one of these. The keys are in lower case,
            and each value is the unit's size in SI.
    """

    name: str
    si: str
    example: str
    only: dict[str, float] | None = field(default=None, hash=False)

    def __call__(self, value: object) -> float:
        """Convert `value`, a text with a unit or a bare SI number, to SI.

        Raises:
            ValueError: If it is not a quantity of this kind. The message is meant for the user.
        """
        advice = f"Write it like {self.example}."
        is_number = hasattr(value, "__float__") and not isinstance(value, bool)
        if not (is_number or isinstance(value, str)):
            raise ValueError(f"{_quoted(value)} is not {self.name}. {advice}")

        number, unit = split_quantity(str(value), self.example)
        factor = self._factor(number, unit)
        if factor is None and not unit:
            raise ValueError(f"{_quoted(value)} needs a unit. {advice}")
        if factor is None:
            noun = self.name.split(" ", 1)[1]
            raise ValueError(
                f"'{excerpt(unit)}' in {_quoted(value)} is not a unit of {noun} "
                f"(letter case counts). {advice}"
            )

        in_si = number * factor
        if not abs(in_si) < LARGEST_NUMBER:
            raise ValueError(f"{_quoted(value)} is too large. {advice}")
        if 0 < abs(in_si) < SMALLEST_NUMBER:
            raise ValueError(f"{_quoted(value)} is too small. {advice}")
        # Rounding makes "250.4 mm" and 0.2504 the same case.
        return number if factor == 1 else float(f"{in_si:.15g}")

    def _factor(self, number: float, unit: str) -> float | None:
        """Find the size of `unit` in SI, or None if it does not measure this kind of quantity."""
        if self.only is not None:
            is_bare_zero = number == 0 and not unit
            return 1.0 if is_bare_zero else self.only.get(unit.lower())
        if unit in ("", self.si):
            return 1.0
        if not self.si:
            return 0.01 if unit == "%" else None
        return unit_factor(unit, self.si)


def _quoted(value: object) -> str:
    return excerpt(repr(value))


def within(least: float, most: float, si: str = "", *, or_zero: bool = False) -> AfterValidator:
    """Make the check that a field lies in a range, for use in its `Annotated` type.

    Args:
        least: The lowest value allowed, in SI.
        most: The highest.
        si: The unit, for the message.
        or_zero: Whether exactly 0 is allowed too.
    """
    unit = f" {si}" if si else ""

    def check(value: float) -> float:
        if least <= value <= most or (or_zero and value == 0):
            return value
        if value > most:
            allowed = f"at most {most:g}{unit}"
        else:
            allowed = f"{'0, or ' if or_zero else ''}at least {least:g}{unit}"
        raise ValueError(f"{value:.10g}{unit} is out of range. It must be {allowed}.")

    return AfterValidator(check)


def mm(metres: float) -> str:
    """Write a length for a message."""
    return f"{metres * 1e3:.6g} mm"


def from_to(span: tuple[float, float]) -> str:
    """Write the first and the last z of something, for a message."""
    return f"{mm(span[0])} to {mm(span[1])}"


_ONE_RPM = math.tau / 60  # rad/s
_ONE_DEGREE = math.pi / 180  # rad

# Pint takes 1 Hz for 1 rad/s, so frequencies and angles never reach it.
frequency = Dimension(
    "a frequency",
    "rad/s",
    '"50 Hz", "3000 rpm" or "314 rad/s"',
    only={
        "rad/s": 1.0,
        "khz": 1e3 * math.tau,
        **dict.fromkeys(("hz", "rev/s", "rps"), math.tau),
        **dict.fromkeys(("rpm", "cpm", "rev/min", "r/min"), _ONE_RPM),
    },
)
angle = Dimension(
    "an angle",
    "rad",
    '"30 deg" or "0.5 rad"',
    only={
        **dict.fromkeys(("deg", "degree", "degrees", "°"), _ONE_DEGREE),
        **dict.fromkeys(("rad", "radian", "radians"), 1.0),
    },
)
length = Dimension("a length", "m", '"20 mm"')
duration = Dimension("a time", "s", '"5 s"')
fraction = Dimension("a fraction", "", '0.05 or "5 %"')


def _reader(name: str, si: str, example: str) -> BeforeValidator:
    return BeforeValidator(Dimension(name, si, example))


def _written_in(si: str) -> PlainSerializer:
    """Write a value back with its unit, where a bare number would not be read again."""
    return PlainSerializer(lambda value: f"{value!r} {si}")


Frequency = Annotated[float, BeforeValidator(frequency), _written_in("rad/s")]
Angle = Annotated[float, BeforeValidator(angle), _written_in("rad")]
Length = Annotated[float, BeforeValidator(length)]
Duration = Annotated[float, BeforeValidator(duration)]
Number = Annotated[float, _reader("a plain number", "", "0.3")]
Mass = Annotated[float, _reader("a mass", "kg", '"1.5 kg"')]
Inertia = Annotated[float, _reader("a moment of inertia", "kg*m^2", '"0.002 kg*m^2"')]
Density = Annotated[float, _reader("a density", "kg/m^3", '"7850 kg/m^3"')]
Modulus = Annotated[float, _reader("a modulus", "Pa", '"200 GPa"')]
Velocity = Annotated[float, _reader("a velocity", "m/s", '"1480 m/s"')]
KinematicViscosity = Annotated[float, _reader("a kinematic viscosity", "m^2/s", '"46 cSt"')]
DynamicViscosity = Annotated[float, _reader("a dynamic viscosity", "Pa*s", '"40 mPa*s"')]
Stiffness = Annotated[float, _reader("a stiffness", "N/m", '"1 MN/m"')]
Damping = Annotated[float, _reader("a damping", "N*s/m", '"500 N*s/m"')]
MassLength = Annotated[float, _reader("an unbalance", "kg*m", '"15 g*mm"')]
Load = Annotated[float, _reader("a force", "N", '"10 N"')]
Torque = Annotated[float, _reader("a moment", "N*m", '"5 N*m"')]
