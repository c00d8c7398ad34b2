"""The fields of format 1, which every result must go on answering to. Add nothing here."""

from typing import Any, Literal

from fesolve.results.base import ANY_COMMAND, Result
from fesolve.results.campbell import Branch, CriticalSpeed
from fesolve.results.comparison import Comparison
from fesolve.results.compliance import CrackCompliance
from fesolve.results.diagnosis import (
    Alternative,
    FoundCrack,
    Landscape,
)
from fesolve.results.frequency_diagnosis import FittedMode
from fesolve.results.harmonic import Curve, DirectCheck, Peak
from fesolve.results.modal import BoundaryLayer, Mode
from fesolve.results.orbit import Turn
from fesolve.results.orbit_diagnosis import CrackForce
from fesolve.results.orders import Orbit, Order, Spectrum
from fesolve.results.spectrum import Resonance
from fesolve.results.static import Deflection, Reaction
from fesolve.results.sweep import Convergence, Failure
from fesolve.results.training import HeldOut
from fesolve.results.validation import Reference


class GeneralResult(Result):
    """A result with any mixture of the fields of format 1.

    No command returns it. `Result(...)` makes one if the fields fit no command's own class, and
    its defaults are what a result gives for a field that belongs to another command.
    """

    command: str = ANY_COMMAND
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
    network_crack: tuple[float, float] | None = None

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
