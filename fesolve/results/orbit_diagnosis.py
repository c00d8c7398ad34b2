"""The result of `identify orbits`: a crack in a running machine, and what was fitted with it."""

from fesolve.results.base import Row
from fesolve.results.diagnosis import Diagnosis
from fesolve.results.orbit import Order


class CrackForce(Row):
    """Δk pₙ: one order of the crack's force per static deflection."""

    order: int
    force_n_per_m: float
    phase_deg: float
    error_n_per_m: float | None


class OrbitDiagnosis(Diagnosis):
    """A diagnosis from the probes' records at several speeds. An undetermined estimate is None.

    Attributes:
        breathing: The breathing law that fits best. None if the shaft is intact.
        stiffness_loss_n_per_m: How much the open crack lowers the stiffness at the disc.
        slope_stiffness_loss_n_m_per_rad: The same for the disc's tilt.
        regression_stiffness_loss_n_per_m: The loss by linear regression, beside the beam's.
        crack_angle_deg: The crack's angle from the keyphasor.
        damping_n_s_per_m: The viscous damping at the disc.
        eccentricity_m: The disc's eccentricity.
        unbalance_phase_deg: Its angle from the keyphasor.
        bow_m: The shaft's bow at the disc.
        bow_angle_deg: Its angle from the keyphasor.
        standard_errors: For each estimate that was made, its standard error in its own unit.
        crack_forces: The crack's force at each order, in the "force" form.
        orders: The measured orders that were fitted.
        fitted_orders: What the fit makes of them.
    """

    command: str = "identify orbits"
    breathing: str | None
    stiffness_loss_n_per_m: float | None = None
    slope_stiffness_loss_n_m_per_rad: float | None = None
    regression_stiffness_loss_n_per_m: float | None = None
    crack_angle_deg: float | None = None
    damping_n_s_per_m: float | None = None
    eccentricity_m: float | None = None
    unbalance_phase_deg: float | None = None
    bow_m: float | None = None
    bow_angle_deg: float | None = None
    standard_errors: dict[str, float | None]
    crack_forces: list[CrackForce]
    orders: list[Order]
    fitted_orders: list[Order]
