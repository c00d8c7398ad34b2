"""The outcome of a diagnosis from whirls, as a result."""

import math

import numpy as np

from fesolve.arrays import Array
from fesolve.diagnosis.orbits.causes import next_measurement
from fesolve.diagnosis.orbits.estimate import Phasor, Quantity, angle_in_degrees
from fesolve.diagnosis.orbits.identify import Outcome
from fesolve.diagnosis.orbits.whirls import Whirls
from fesolve.parts.units import RPM
from fesolve.results import CrackForce, OrbitDiagnosis, Order


def orbit_result(outcome: Outcome, crack_compliance: str | None) -> OrbitDiagnosis:
    """The result, in which an undetermined estimate is None.

    Args:
        outcome: What the whirls say.
        crack_compliance: Where the beam's crack has its flexibility from. None for a lumped rotor.
    """
    judgement = outcome.judgement
    estimate = outcome.estimate
    whirls = outcome.whirls
    estimates = _estimates(outcome)

    def value(name: str) -> float | None:
        quantity = estimates.get(name)
        return quantity.value if quantity and math.isfinite(quantity.error) else None

    return OrbitDiagnosis(
        crack_compliance=crack_compliance,
        verdict=judgement.verdict,
        fit=judgement.fit,
        chi_squared=judgement.chi_squared,
        degrees_of_freedom=judgement.degrees_of_freedom,
        cracks=outcome.cracks,
        alternatives=outcome.alternatives,
        landscape=outcome.landscape,
        causes=outcome.causes,
        next_measurement=next_measurement(outcome.causes),
        breathing=None if judgement.verdict == "intact" else estimate.law,
        stiffness_loss_n_per_m=value("stiffness_loss_n_per_m"),
        slope_stiffness_loss_n_m_per_rad=value("slope_stiffness_loss_n_m_per_rad"),
        regression_stiffness_loss_n_per_m=value("regression_stiffness_loss_n_per_m"),
        crack_angle_deg=value("crack_angle_deg"),
        damping_n_s_per_m=value("damping_n_s_per_m"),
        eccentricity_m=value("eccentricity_m"),
        unbalance_phase_deg=value("unbalance_phase_deg"),
        bow_m=value("bow_m"),
        bow_angle_deg=value("bow_angle_deg"),
        standard_errors={name: _finite(quantity.error) for name, quantity in estimates.items()},
        crack_forces=[_crack_force(order, force) for order, force in estimate.forces.items()],
        orders=_order_rows(whirls, whirls.values, whirls.noise),
        fitted_orders=_order_rows(whirls, estimate.rotor.predicted, errors=None),
    )


def _estimates(outcome: Outcome) -> dict[str, Quantity]:
    """The estimates that were made, by the names of the result's fields and in their units."""
    estimate = outcome.estimate
    rotor = estimate.rotor
    is_intact = outcome.judgement.verdict == "intact"
    angle = Quantity(
        angle_in_degrees(estimate.angle.value, estimate.law),
        math.inf if is_intact else math.degrees(estimate.angle.error),
    )
    estimates = {
        "bow_m": rotor.bow.size() if rotor.bow else Quantity(0.0, 0.0),
        "stiffness_loss_n_per_m": estimate.loss,
        "regression_stiffness_loss_n_per_m": outcome.regression_loss,
        "slope_stiffness_loss_n_m_per_rad": estimate.slope_loss,
        "damping_n_s_per_m": rotor.damping,
        "crack_angle_deg": angle,
        "eccentricity_m": rotor.unbalance.size(per=outcome.eccentric_mass),
        "unbalance_phase_deg": _phase_in_degrees(rotor.unbalance),
        "bow_angle_deg": _phase_in_degrees(rotor.bow) if rotor.bow else None,
    }
    return {name: quantity for name, quantity in estimates.items() if quantity}


def _phase_in_degrees(phasor: Phasor) -> Quantity:
    phase = phasor.phase()
    return Quantity(math.degrees(phase.value), math.degrees(phase.error))


def _finite(error: float) -> float | None:
    return float(error) if math.isfinite(error) else None


def _crack_force(order: int, force: Phasor) -> CrackForce:
    return CrackForce(
        order=order,
        force_n_per_m=abs(force.value),
        phase_deg=_phase_in_degrees(force).value,
        error_n_per_m=_finite(force.error),
    )


def _order_rows(whirls: Whirls, values: Array, errors: Array | None) -> list[Order]:
    """A row for each speed and order that was measured, from arrays (speeds, orders) in m."""
    rows = []
    for i, j in np.argwhere(np.isfinite(whirls.noise)):
        row = Order(
            sensor="probe",
            order=int(whirls.orders[j]),
            speed_rpm=whirls.speeds[i] * RPM,
            amplitude_m=abs(values[i, j]),
            phase_deg=np.angle(values[i, j], deg=True),
            reading=abs(values[i, j]),
            unit="m",
            error=None if errors is None else errors[i, j],
        )
        rows.append(row)
    return rows
