"""The results of `orbit`: the motion of a spinning rotor, steady or in a run-up."""

from fesolve.results.base import IfAny, Row
from fesolve.results.modelled import ModelledResult


class Order(Row):
    """A multiple of the spin. The probe's are circular whirls, and backward if negative.

    The phase is that of the `reading`, in `unit`, as a lead on the keyphasor. `error` is the
    standard error of a measured reading.
    """

    sensor: str
    order: int
    speed_rpm: float
    amplitude_m: float
    phase_deg: float
    reading: float
    unit: str
    error: float | None = None


class Orbit(Row):
    """The probe's path over one turn from the keyphasor, and how a disturbance grows in a turn."""

    speed_rpm: float
    stable: bool | None = None
    floquet_multiplier: float | None = None
    x_m: list[float]
    y_m: list[float]


class Turn(Row):
    """The probe's largest distance from its static position in one turn of a run-up."""

    time_s: float
    speed_rpm: float
    amplitude_m: float


class OrbitResult(ModelledResult):
    """The motion of a spinning rotor under its weight and its unbalance.

    Attributes:
        speed_rpm: The spin, or None over a range of speeds.
        method: How the motion was found: by harmonic balance, or in time.
        stable: Whether the steady motion is stable at every speed. None in a run-up.
        orders: The steady motion at each speed, as multiples of the spin.
        orbits: The probe's path at each speed.
        run_up: The probe's largest motion in each turn of a run-up.
        records: The files of simulated signals that were written.
    """

    command: str = "orbit"
    speed_rpm: float | None
    method: str
    stable: bool | None = None
    orders: list[Order] = []
    orbits: list[Orbit] = []
    run_up: list[Turn] = []
    records: IfAny[list[str]] = []
