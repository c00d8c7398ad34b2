"""The result of `static`: deflection and reactions."""

from fesolve.results.base import IfAny, Row
from fesolve.results.modelled import ModelledResult


class Deflection(Row):
    """The mean motion of the section at `position_m`, where a `sensor` may sit."""

    sensor: str | None = None
    position_m: float
    x_m: float
    y_m: float
    z_m: float
    rotation_x_rad: float
    rotation_y_rad: float
    twist_rad: float


class Reaction(Row):
    """The force and moment that a support puts on the shaft. `support` counts from 0."""

    support: int
    position_m: float
    force_x_n: float
    force_y_n: float
    force_z_n: float
    moment_x_n_m: float
    moment_y_n_m: float
    moment_z_n_m: float


class StaticResult(ModelledResult):
    """The rotor under its weight, its buoyancy and the steady loads.

    Attributes:
        speed_rpm: The speed at which the bearings' coefficients were taken, if it is not 0.
        max_deflection_m: The largest deflection across the shaft.
        twist_rad: The twist from one end to the other.
        deflection: The motion of sections along the shaft, and at the sensors.
        reactions: The load of each support on the shaft.
    """

    command: str = "static"
    speed_rpm: IfAny[float | None] = None
    max_deflection_m: float
    twist_rad: float
    deflection: list[Deflection]
    reactions: list[Reaction]
