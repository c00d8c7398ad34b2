"""What an analysis returns. Field names carry their units, and are the keys of the JSON."""

import json
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict

FORMAT = 1
LOADS = ("Fx", "Fy", "Fz", "Mx", "My", "Mz")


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


class FoundCrack(Row):
    """A crack with its 95 % intervals. `relative_depth` is a/D."""

    position_m: float
    depth_m: float
    position_interval_m: tuple[float, float]
    depth_interval_m: tuple[float, float]
    relative_depth: float
    angle_deg: float | None = None


class Alternative(FoundCrack):
    """A rival answer. Its own fields repeat the first of its `cracks`."""

    cracks: list[FoundCrack]
    chi_squared: float
    note: str


class FittedMode(Row):
    """A row of the table and its mode. A shift is 1 − cracked/intact."""

    kind: str
    whirl: str | None
    intact_hz: float
    cracked_hz: float
    model_intact_hz: float
    measured_shift: float
    fitted_shift: float
    solid_shift: float | None


class Landscape(Row):
    """−2 log of the relative likelihood of a crack, with a row for each depth."""

    position_m: list[float]
    relative_depth: list[float]
    delta_chi_squared: list[list[float]]


class HeldOut(Row):
    """Mean absolute errors in z/L and a/D, on simulated cases that training did not see."""

    method: str
    cases: int
    unanswered: int
    position_error: float | None
    depth_error: float | None


class Spectrum(Row):
    """The size of the probe's whirl at closely spaced signed orders."""

    speed_rpm: float
    order: list[float]
    amplitude_m: list[float]


class Resonance(Row):
    """A natural frequency from a tap, with its standard error and its value in the baseline."""

    frequency_hz: float
    sigma_hz: float
    damping_ratio: float
    intact_frequency_hz: float | None = None


class CrackForce(Row):
    """Δk pₙ: one order of the crack's force per static deflection."""

    order: int
    force_n_per_m: float
    phase_deg: float
    error_n_per_m: float | None


class Result(Row):
    """The outcome of any command. A command fills the fields that concern it."""

    format: int = FORMAT
    command: str
    case: dict[str, Any]
    versions: dict[str, str] = {}
    warnings: list[str] = []
    model: str | None = None
    fluid_model: str | None = None
    crack_compliance: str | None = None
    speed_rpm: float | None = None
    spinning: bool | None = None
    frozen_crack: bool | None = None

    mass_kg: float | None = None
    centre_of_mass_m: float | None = None
    polar_inertia_kg_m2: float | None = None
    diametral_inertia_kg_m2: float | None = None
    length_m: float | None = None

    cells: int | None = None
    unknowns: int | None = None
    min_scaled_jacobian: float | None = None

    modes: list[Mode] = []
    peaks: list[Peak] = []
    plane_peaks: list[Peak] = []
    weak_plane_deg: float | None = None
    eccentricity_m: float | None = None
    reference_frequency_hz: float | None = None
    curves: list[Curve] = []
    direct_check: list[DirectCheck] = []
    comparison: list[Comparison] = []
    fluid_comparison: list[Comparison] = []
    boundary_layer: BoundaryLayer | None = None

    max_deflection_m: float | None = None
    twist_rad: float | None = None
    deflection: list[Deflection] = []
    reactions: list[Reaction] = []

    cracks: list[CrackCompliance | FoundCrack] = []
    branches: list[Branch] = []
    critical_speeds: list[CriticalSpeed] = []

    method: str | None = None
    stable: bool | None = None
    orders: list[Order] = []
    orbits: list[Orbit] = []
    run_up: list[Turn] = []
    records: list[str] = []

    verdict: Literal["intact", "cracked", "undetermined"] | None = None
    alternatives: list[Alternative] = []
    fit: Literal["good", "poor"] | None = None
    chi_squared: float | None = None
    degrees_of_freedom: int | None = None
    drift: float | None = None
    detectable_relative_depth: float | None = None
    suggested_modes_hz: list[float] = []
    fitted_modes: list[FittedMode] = []
    landscape: Landscape | None = None
    held_out: list[HeldOut] = []
    hidden_units: int | None = None
    network_crack: tuple[float, float] | None = None  # its position and depth in m

    spectra: list[Spectrum] = []
    frequencies: list[Resonance] = []
    breathing: str | None = None
    stiffness_loss_n_per_m: float | None = None
    slope_stiffness_loss_n_m_per_rad: float | None = None
    regression_stiffness_loss_n_per_m: float | None = None
    crack_angle_deg: float | None = None
    damping_n_s_per_m: float | None = None
    unbalance_phase_deg: float | None = None
    bow_m: float | None = None
    bow_angle_deg: float | None = None
    standard_errors: dict[str, float | None] = {}
    crack_forces: list[CrackForce] = []
    fitted_orders: list[Order] = []

    def to_dict(self) -> dict[str, Any]:
        """The fields that the command filled, as plain data."""
        return self.model_dump(mode="json", include={"format", "warnings", *self.model_fields_set})

    def to_json(self) -> str:
        return json.dumps(self.to_dict(), allow_nan=False)

    def table(self, name: str) -> Any:
        """One of the lists, such as "modes" or "peaks", as a pandas DataFrame."""
        import pandas

        return pandas.DataFrame([row.model_dump() for row in getattr(self, name)])


def compliances(result: Result) -> list[CrackCompliance]:
    return [crack for crack in result.cracks if isinstance(crack, CrackCompliance)]


def findings(result: Result) -> list[FoundCrack]:
    return [crack for crack in result.cracks if isinstance(crack, FoundCrack)]
