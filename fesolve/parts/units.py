"""Quantities as people type them ("20 mm", "0,541 St") turned into SI numbers."""

import functools
import math
import re
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import BeforeValidator, PlainSerializer

from fesolve.text import split_quantity

GRAVITY = 9.81  # m/s²
RPM = 30 / math.pi  # rpm in one rad/s

_FACTOR = re.compile(r"([A-Za-zµμ_]+)(?:\^?(-?\d))?")
_SPELLINGS = {
    "mil": "thou", "mils": "thou", "Nm": "N*m", "kNm": "kN*m", "Nmm": "N*mm", "Ns": "N*s",
    "kNs": "kN*s", "gmm": "g*mm", "kgm": "kg*m", "Pas": "Pa*s", "mPas": "mPa*s", "Kg": "kg",
}  # fmt: skip
# Loading pint takes longer than a beam solve, so the usual units are listed. A test compares them.
COMMON_UNITS = {
    "m": {"mm": 1e-3, "cm": 1e-2, "um": 1e-6, "in": 0.0254},
    "Pa": {"MPa": 1e6, "GPa": 1e9},
    "kg": {"g": 1e-3},
    "m^2/s": {"St": 1e-4, "cSt": 1e-6},
    "kg*m": {"g*mm": 1e-6},
    "N/m": {"kN/m": 1e3, "MN/m": 1e6},
}


@functools.cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def _product(text: str) -> Any:
    """A pint unit from names and one-digit powers. Pint's own parser would evaluate arithmetic."""
    unit = _registry().Unit("")
    for factor in re.split(r"[\s*·⋅]+|[.-](?=[A-Za-z])", text.strip("() ")):
        match = _FACTOR.fullmatch(factor)
        if not match:
            raise ValueError(factor)
        *first, last = _SPELLINGS.get(match[1], match[1]).split("*")
        for name in first:
            unit *= _registry().Unit(name)
        unit *= _registry().Unit(last) ** int(match[2] or 1)
    return unit


def pint_factor(unit: str, si: str) -> float | None:
    """How many `si` make one `unit`; None if `unit` is unknown or measures something else."""
    import pint

    top, *below = unit.replace("**", "^").replace("²", "^2").replace("³", "^3").split("/")
    try:
        parsed = _product(top)
        for part in below:
            parsed /= _product(part)
        return float((1.0 * parsed).to(si).magnitude)
    except (ValueError, pint.PintError):
        return None


@dataclass(frozen=True)
class Dimension:
    """A kind of quantity. With `only`, a unit from that table is compulsory."""

    name: str
    si: str
    example: str
    only: dict[str, float] | None = None

    def __hash__(self) -> int:
        return hash(self.name)

    def __call__(self, value: object) -> float:
        """`value`, a string with a unit or a bare SI number, in SI."""
        if isinstance(value, bool) or not (isinstance(value, str) or hasattr(value, "__float__")):
            raise ValueError(f"{value!r} is not {self.name}. Write it like {self.example}.")
        number, unit = split_quantity(str(value), self.example)
        factor = self._factor(number, unit)
        if factor is None:
            if not unit:
                raise ValueError(f"{value!r} needs a unit. Write it like {self.example}.")
            raise ValueError(
                f"'{unit}' in {value!r} is not a unit of {self.name.split(' ', 1)[1]} "
                f"(letter case counts). Write it like {self.example}."
            )
        if not abs(number * factor) < 1e30:
            raise ValueError(f"{value!r} is too large. Write it like {self.example}.")
        # Rounding makes "250.4 mm" and 0.2504 the same case.
        return number if factor == 1 else float(f"{number * factor:.15g}")

    def _factor(self, number: float, unit: str) -> float | None:
        if self.only is not None:
            return 1.0 if number == 0 and not unit else self.only.get(unit.lower())
        if unit in ("", self.si):
            return 1.0
        if not self.si:
            return 0.01 if unit == "%" else None
        unit = "in" if unit == '"' else unit
        factor = COMMON_UNITS.get(self.si, {}).get(unit) or pint_factor(unit, self.si)
        # A pound is a force wherever a mass would not do.
        return factor or pint_factor(re.sub(r"\blb\b", "lbf", unit), self.si)


_RPM, _DEGREE = math.tau / 60, math.pi / 180
# Pint takes Hz for rad/s, so these units never reach it.
frequency = Dimension(
    "a frequency",
    "rad/s",
    '"50 Hz", "3000 rpm" or "314 rad/s"',
    {"hz": math.tau, "khz": 1e3 * math.tau, "rev/s": math.tau, "rps": math.tau, "rad/s": 1.0}
    | dict.fromkeys(("rpm", "cpm", "rev/min", "r/min"), _RPM),
)
angle = Dimension(
    "an angle",
    "rad",
    '"30 deg" or "0.5 rad"',
    dict.fromkeys(("deg", "degree", "degrees", "°"), _DEGREE)
    | dict.fromkeys(("rad", "radian", "radians"), 1.0),
)
length = Dimension("a length", "m", '"20 mm"')
duration = Dimension("a time", "s", '"5 s"')
fraction = Dimension("a fraction", "", '0.05 or "5 %"')


def _read(name: str, si: str, example: str) -> BeforeValidator:
    return BeforeValidator(Dimension(name, si, example))


Frequency = Annotated[
    float, BeforeValidator(frequency), PlainSerializer(lambda value: f"{value!r} rad/s")
]
Angle = Annotated[float, BeforeValidator(angle), PlainSerializer(lambda value: f"{value!r} rad")]
Length = Annotated[float, BeforeValidator(length)]
Duration = Annotated[float, BeforeValidator(duration)]
Number = Annotated[float, _read("a plain number", "", "0.3")]
Mass = Annotated[float, _read("a mass", "kg", '"1.5 kg"')]
Inertia = Annotated[float, _read("a moment of inertia", "kg*m^2", '"0.002 kg*m^2"')]
Density = Annotated[float, _read("a density", "kg/m^3", '"7850 kg/m^3"')]
Modulus = Annotated[float, _read("a modulus", "Pa", '"200 GPa"')]
Velocity = Annotated[float, _read("a velocity", "m/s", '"1480 m/s"')]
KinematicViscosity = Annotated[float, _read("a kinematic viscosity", "m^2/s", '"46 cSt"')]
DynamicViscosity = Annotated[float, _read("a dynamic viscosity", "Pa*s", '"40 mPa*s"')]
Stiffness = Annotated[float, _read("a stiffness", "N/m", '"1 MN/m"')]
Damping = Annotated[float, _read("a damping", "N*s/m", '"500 N*s/m"')]
MassLength = Annotated[float, _read("an unbalance", "kg*m", '"15 g*mm"')]
Load = Annotated[float, _read("a force", "N", '"10 N"')]
Torque = Annotated[float, _read("a moment", "N*m", '"5 N*m"')]


def mm(metres: float) -> str:
    """A length for a message."""
    return f"{metres * 1e3:.6g} mm"
