"""What an analysis returns. Field names carry their units, and are the keys of the JSON."""

import json
from typing import Any, Literal

from fesolve.errors import choose
from fesolve.results.inferred import (
    Alternative,
    Convergence,
    CrackForce,
    Failure,
    FittedMode,
    FoundCrack,
    HeldOut,
    Landscape,
    Reference,
    Resonance,
    Spectrum,
)
from fesolve.results.solved import (
    BoundaryLayer,
    Branch,
    Comparison,
    CrackCompliance,
    CriticalSpeed,
    Curve,
    Deflection,
    DirectCheck,
    FrontPoint,
    Mode,
    Orbit,
    Order,
    Peak,
    Reaction,
    Row,
    Turn,
)

FORMAT = 1
LOADS = ("Fx", "Fy", "Fz", "Mx", "My", "Mz")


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
    field_frequency_hz: float | None = None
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

    study: dict[str, Any] | None = None
    done: int | None = None
    failed: int | None = None
    reused: int | None = None
    table: str | None = None
    failures: list[Failure] = []
    convergence: list[Convergence] = []

    references: list[Reference] = []
    passed: bool | None = None

    def to_dict(self) -> dict[str, Any]:
        """The fields that the command filled, as plain data."""
        return self.model_dump(mode="json", include={"format", "warnings", *self.model_fields_set})

    def to_json(self) -> str:
        return json.dumps(self.to_dict(), allow_nan=False)

    def frame(self, name: str) -> Any:
        """One of the lists, such as "modes", or a sweep's "table", as a pandas DataFrame."""
        import pandas

        if self.table and name == "table":
            return pandas.read_parquet(self.table.removesuffix(".csv") + ".parquet")
        lists = [
            key
            for key, rows in self
            if rows and isinstance(rows, list) and isinstance(rows[0], Row)
        ]
        name = choose(name, lists + ["table"] * bool(self.table), "name")
        return pandas.DataFrame([row.model_dump() for row in getattr(self, name)])


def compliances(result: Result) -> list[CrackCompliance]:
    return [crack for crack in result.cracks if isinstance(crack, CrackCompliance)]


def findings(result: Result) -> list[FoundCrack]:
    return [crack for crack in result.cracks if isinstance(crack, FoundCrack)]
