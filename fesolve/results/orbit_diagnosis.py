"""The result of `identify orbits`: a crack in a running machine, and what was fitted with it."""

from fesolve.results.base import Row
from fesolve.results.diagnosis import Diagnosis
from fesolve.results.display.figures import BLUE, GREEN, PURPLE, RED, Figure, Trace, line
from fesolve.results.display.quantities import Quantity
from fesolve.results.display.tables import MICRO, Cells, Table, number, table, word
from fesolve.results.orders import Order

ESTIMATES = {
    "stiffness_loss_n_per_m": Quantity("Stiffness loss, N/m"),
    "regression_stiffness_loss_n_per_m": Quantity("The same by linear regression"),
    "slope_stiffness_loss_n_m_per_rad": Quantity("Loss in slope, N·m/rad"),
    "crack_angle_deg": Quantity("Crack angle, deg"),
    "damping_n_s_per_m": Quantity("Damping, N·s/m"),
    "eccentricity_m": Quantity("Eccentricity, µm", MICRO),
    "unbalance_phase_deg": Quantity("Its phase, deg"),
    "bow_m": Quantity("Bow, µm", MICRO),
    "bow_angle_deg": Quantity("Its angle, deg"),
}
ORDER_COLOURS = {1: BLUE, 2: RED, 3: GREEN, -1: PURPLE}


class CrackForce(Row):
    """One order of the crack's force per static deflection, Δk pₙ.

    Attributes:
        order: n, which is negative for backward whirl.
        force_n_per_m: Its size.
        phase_deg: Its lead on the keyphasor.
        error_n_per_m: Its standard error, or None if it is undetermined.
    """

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

    csv_names = ("cracks", "causes", "orders", "fitted_orders", "crack_forces")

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

    def to_facts(self) -> dict[str, str]:
        """The verdict, and the breathing law."""
        return super().to_facts() | {"Breathing": word(self.breathing)}

    def to_tables(self, brief: bool = False) -> list[Table]:
        """The answers, the estimates and the crack's forces."""
        estimates = [self._estimate_cells(key) for key in ESTIMATES if key in self.standard_errors]
        forces = [_force_cells(force) for force in self.crack_forces]
        return [
            *super().to_tables(brief),
            table("Estimates", estimates),
            table("The crack's force per static deflection", forces),
        ]

    def to_figures(self) -> list[Figure]:
        """The measured and fitted orders over speed, and the likelihood."""
        traces = []
        for order in ORDER_COLOURS:
            traces += _order_trace(self.orders, order, "measured", "markers")
            traces += _order_trace(self.fitted_orders, order, "fitted", "lines")
        fit = Figure("The orders and their fit", traces, "speed (rpm)", "µm", log_y=True)
        return [fit, *super().to_figures()]

    def _estimate_cells(self, key: str) -> Cells:
        quantity = ESTIMATES[key]
        return {
            "Quantity": quantity.title,
            "Value": number(getattr(self, key), quantity.scale, 4) or "undetermined",
            "Standard error": number(self.standard_errors[key], quantity.scale, 2),
        }


def _force_cells(force: CrackForce) -> Cells:
    return {
        "Order": word(force.order),
        "N/m": number(force.force_n_per_m),
        "Lead deg": f"{force.phase_deg:.1f}",
        "Standard error": number(force.error_n_per_m, digits=2),
    }


def _order_trace(rows: list[Order], order: int, name: str, mode: str) -> list[Trace]:
    """One order's amplitude over speed, or nothing if the rows lack that order."""
    own = [row for row in rows if row.order == order]
    if not own:
        return []
    speeds = [row.speed_rpm for row in own]
    # A logarithmic axis has no place for 0.
    sizes = [MICRO * row.reading or None for row in own]
    style = {"color": ORDER_COLOURS[order]}
    return [line(f"{order:+d}X {name}", speeds, sizes, mode=mode, line=style)]
