"""The rows of a forward analysis."""

from typing import Literal

from pydantic import BaseModel, ConfigDict


class Row(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True)


class Mode(Row):
    """A natural mode. Its `frequency_hz` is damped; None stands for "not modelled" or "no match"."""

    number: int
    kind: Literal["bending", "torsion", "axial", "disc", "acoustic", "rigid"]
    plane: Literal["weak", "strong"] | None = None
    whirl: Literal["forward", "backward"] | None = None
    frequency_hz: float
    intact_frequency_hz: float | None = None
    dry_frequency_hz: float | None = None
    damping_ratio: float | None = None
    added_mass_ratio: float | None = None
    added_mass_kg: float | None = None

    @property
    def crack_shift(self) -> float | None:
        """How much the cracks lower the frequency, as a part of the intact one."""
        return (
            1 - self.frequency_hz / self.intact_frequency_hz if self.intact_frequency_hz else None
        )


class Peak(Row):
    """A maximum of a response, zero-to-peak. Amplitudes are None where it is unbounded."""

    sensor: str
    plane: Literal["weak", "strong"] | None = None
    frequency_hz: float
    amplitude_m: float | None
    amplitude_per_eccentricity: float | None = None
    weak_amplitude_m: float | None = None
    strong_amplitude_m: float | None = None
    x_amplitude_m: float | None = None
    y_amplitude_m: float | None = None
    reading: float | None = None
    unit: str = "m"


class Curve(Row):
    """A response over `frequencies_hz`, in `unit`. `component` is a direction, or the orbit."""

    model: str
    sensor: str
    component: str
    unit: str
    frequencies_hz: list[float]
    amplitude: list[float]
    phase_deg: list[float] | None = None


class Comparison(Row):
    """One model's value of one quantity. `difference` is relative, from the solid's."""

    quantity: str
    mode: int | None = None
    model: str
    value: float | None
    difference: float | None = None
    note: str | None = None


class DirectCheck(Row):
    """The reduced response against a factorisation of the whole model at one frequency."""

    frequency_hz: float
    reduced_m: float
    direct_m: float
    difference: float


class BoundaryLayer(Row):
    """The liquid's velocity along the wall, over the wall's own, at `distance_m` out from it."""

    frequency_hz: float
    position_m: float
    thickness_m: float
    distance_m: list[float]
    in_phase: list[float]
    quadrature: list[float]


class Deflection(Row):
    """The mean motion of the section at `position_m`."""

    sensor: str | None = None
    position_m: float
    x_m: float
    y_m: float
    z_m: float
    rotation_x_rad: float
    rotation_y_rad: float
    twist_rad: float


class Reaction(Row):
    """What a support puts on the shaft."""

    support: int
    position_m: float
    force_x_n: float
    force_y_n: float
    force_z_n: float
    moment_x_n_m: float
    moment_y_n_m: float
    moment_z_n_m: float


class FrontPoint(Row):
    """A point of a front in crack axes, and K in Pa·√m there under each of the six unit loads."""

    x_m: float
    y_m: float
    k1: list[float]
    k2: list[float]
    k3: list[float]


class CrackCompliance(Row):
    """The added 6 × 6 in SI and crack axes, in the order Fx Fy Fz Mx My Mz.

    `error` is a relative bound for each diagonal term. `bending_factor` is K at mid-front over
    σ√(πa), for the nominal stress σ of the moment that opens the crack.
    """

    crack: int
    position_m: float
    depth_m: float | None
    shape: str
    matrix: list[list[float]]
    error: list[float] | None = None
    stress_intensity: list[FrontPoint] = []
    bending_factor: float | None = None


class Branch(Row):
    """One mode over speed. `whirl` is the commonest of its `whirls`; None marks where it is lost."""

    number: int
    kind: str
    whirl: str | None
    speed_rpm: list[float]
    frequency_hz: list[float | None]
    damping_ratio: list[float | None]
    whirls: list[str | None]

    @property
    def title(self) -> str:
        return " ".join(filter(None, [str(self.number), self.kind, self.whirl]))


class CriticalSpeed(Row):
    """Where a branch's frequency equals the spin."""

    speed_rpm: float
    frequency_hz: float
    branch: int
    kind: str
    whirl: str | None
    damping_ratio: float | None


class Order(Row):
    """A multiple of the spin. The probe's are circular whirls, and backward if negative.

    The phase is that of the `reading`, in `unit`, as a lead on the keyphasor.
    """

    sensor: str
    order: int
    speed_rpm: float
    amplitude_m: float
    phase_deg: float
    reading: float
    unit: str
    error: float | None = None  # the standard error of a measured reading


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
