"""The quantities of a case, each with the range in which it is accepted.

The ranges lie far outside real rotors, from a watch's arbor to a ship's shaft, and leave room for
the usual idealisations: a massless shaft, a rigid bearing, a weightless liquid. They are there to
refuse a slip in an exponent before it overflows in a solver. docs/case.md lists them.
"""

from typing import Annotated

from pydantic import BeforeValidator

from fesolve.parts import units
from fesolve.parts.units import within

SMALLEST_SIZE = 1e-6  # m
LARGEST_SIZE = 1000.0  # m
FARTHEST_LEVEL = 1e4  # m, of the liquid's surface or floor from the shaft's first end
HIGHEST_FREQUENCY = 1e9  # rad/s
ROUND_OFF = 1e-9  # relative; a value that was typed at its limit may exceed it by so much


def to_nanometre(z: float) -> float:
    """Round a z in m, so that 0.79 + 0.01 meets 0.8."""
    return round(z, 9)


def _read_position(value: object) -> float:
    return to_nanometre(units.length(value))


Position = Annotated[float, BeforeValidator(_read_position)]  # the case checks it against the shaft
Size = Annotated[units.Length, within(SMALLEST_SIZE, LARGEST_SIZE, "m")]
Bore = Annotated[units.Length, within(SMALLEST_SIZE, LARGEST_SIZE, "m", or_zero=True)]
Extent = Annotated[units.Length, within(0, LARGEST_SIZE, "m")]
Level = Annotated[units.Length, within(-FARTHEST_LEVEL, FARTHEST_LEVEL, "m")]
Angle = Annotated[units.Angle, within(-1e4, 1e4, "rad")]
Frequency = Annotated[units.Frequency, within(1e-6, HIGHEST_FREQUENCY, "rad/s", or_zero=True)]
TabledSpeed = Annotated[units.Frequency, within(-HIGHEST_FREQUENCY, HIGHEST_FREQUENCY, "rad/s")]

Modulus = Annotated[units.Modulus, within(1, 1e18, "Pa")]
Density = Annotated[units.Density, within(1e-9, 1e8, "kg/m³")]
KinematicViscosity = Annotated[units.KinematicViscosity, within(1e-15, 1e3, "m²/s", or_zero=True)]
DynamicViscosity = Annotated[units.DynamicViscosity, within(1e-15, 1e6, "Pa·s", or_zero=True)]
SoundSpeed = Annotated[units.Velocity, within(1, 1e12, "m/s")]
BulkModulus = Annotated[units.Modulus, within(1, 1e27, "Pa")]

Mass = Annotated[units.Mass, within(1e-15, 1e12, "kg", or_zero=True)]
Inertia = Annotated[units.Inertia, within(0, 1e15, "kg·m²")]
Stiffness = Annotated[units.Stiffness, within(-1e20, 1e20, "N/m")]
Damping = Annotated[units.Damping, within(-1e15, 1e15, "N·s/m")]

MassLength = Annotated[units.MassLength, within(0, 1e9, "kg·m")]
Load = Annotated[units.Load, within(-1e12, 1e12, "N")]
Torque = Annotated[units.Torque, within(-1e12, 1e12, "N·m")]
