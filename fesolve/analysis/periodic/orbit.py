"""A spinning rotor at one speed: its steady motion and the stability of that motion.

Here q are the coordinates of the reduced rotor, and d the jumps across its cracks. A series is an
array whose row n is the aₙ of x(θ) = Re Σ aₙ exp(inθ), with θ the shaft's angle.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fesolve.analysis.periodic.balance import balance, receptances, respond
from fesolve.analysis.periodic.porting import PortedModel
from fesolve.analysis.periodic.readings import Signals, stations
from fesolve.analysis.periodic.series import analyse
from fesolve.analysis.periodic.transient import floquet_multiplier, shoot
from fesolve.analysis.static.deflection import solve_static
from fesolve.arrays import Array
from fesolve.errors import SolverError
from fesolve.models.protocol import Model
from fesolve.reduction.ports import Ported
from fesolve.structure import TURN, rotation

CLOSED_FORM_ORDERS = 63


@dataclass(frozen=True, eq=False)
class Steady:
    """The motion that repeats each turn at one speed.

    Attributes:
        rotor: The rotor that was solved. If weight-dominant, its cracks feel only the sag.
        speed: In rad/s.
        method: "harmonic balance", "time integration" or "closed form".
        state: The series of (q, d).
        series: That of x and y at the `stations`, in m: (orders, stations, 2).
        sag: The intact rotor's static x + iy at the stations, in m.
        multiplier: The largest Floquet multiplier's modulus.
        settled: Whether the highest orders of the series have died away.
    """

    rotor: Ported
    speed: float
    method: str
    state: Array
    series: Array
    sag: Array
    multiplier: float
    settled: bool

    def signals(self, theta: Array) -> Signals:
        """What the probe and the sensors read at these angles of the shaft, in rad."""
        return Signals.steady(self.rotor.system.case, self.series, self.sag, self.speed, theta)


class _Motion(NamedTuple):
    """A series of (q, d), how it was found, and whether its highest orders have died away."""

    state: Array
    method: str
    settled: bool = True


def solve_orbit(whole: PortedModel, speed: float, orders: int, integrate: bool) -> Steady:
    """The steady motion under weight, steady loads and unbalance.

    Args:
        whole: The rotor, with cracks that feel its whole motion.
        speed: In rad/s.
        orders: The highest order that is wanted.
        integrate: Whether to find the motion in time. It is also found so if harmonic balance fails.

    Raises:
        InputError: If no support resists the steady loads.
        SolverError: If no motion that repeats each turn is found.
    """
    case = whole.system.case
    sag = solve_static(whole.system, speed)
    is_weight_dominant = whole.model.is_weight_dominant and bool(sag.any())
    rotor = whole.loaded_by(sag) if is_weight_dominant else whole
    if integrate:
        motion = _by_integration(rotor, speed, sag, orders)
    elif is_weight_dominant:
        motion = _by_closed_form(whole.model, rotor, speed, sag, orders)
    else:
        motion = _by_balance(rotor, speed, sag, orders)

    crack_loads = motion.state @ np.hstack([rotor.loads, -rotor.stiffness]).T
    crack_loads[0] += rotor.preload
    lateral = rotor.sections(stations(case))[:, :2]
    sag_x, sag_y = (lateral[..., : len(sag)] @ sag).T
    return Steady(
        rotor=rotor,
        speed=speed,
        method=motion.method,
        state=motion.state,
        series=np.moveaxis(lateral @ motion.state.T, 2, 0),
        sag=sag_x + 1j * sag_y,
        # A weight-dominant crack still changes the stiffness that a disturbance meets.
        multiplier=floquet_multiplier(whole, speed, crack_loads),
        settled=motion.settled,
    )


def _by_balance(rotor: Ported, speed: float, sag: Array, orders: int) -> _Motion:
    """Find the motion by harmonic balance, or in time if that does not converge."""
    try:
        state, settled = balance(rotor, speed, orders)
    except SolverError:
        return _by_integration(rotor, speed, sag, orders)
    return _Motion(state, "harmonic balance", settled)


def _by_integration(rotor: Ported, speed: float, sag: Array, orders: int) -> _Motion:
    """Find the motion in time, by shooting from the static `sag`, and turn it into a series."""
    samples = shoot(rotor, speed, sag)
    return _Motion(analyse(samples, max(orders, len(samples) // 4)), "time integration")


def _by_closed_form(model: Model, rotor: Ported, speed: float, sag: Array, orders: int) -> _Motion:
    """Find the motion without iterating, for a crack that feels only the sag.

    Such a crack is a known force on a linear rotor (Shravankumar 2014).
    """
    case = rotor.system.case
    count = max(orders, CLOSED_FORM_ORDERS)
    forces = np.zeros((count + 1, len(rotor.preload)), dtype=complex)
    if case.open_cracks:
        disc_sag = rotor.system.sections([0.0])[0] @ sag
        forces[:, :6] = model.weight_dominant_force(disc_sag, count)

    is_bowed = len(rotor.laws) > len(case.open_cracks)
    if is_bowed:  # the last port's force turns with the shaft: a forward whirl of order 1
        in_shaft_axes, _ = rotor.laws[-1](np.zeros((1, 6)))
        bow = rotation(rotor.angles[-1]) @ in_shaft_axes[0]
        forces[1, -6:] = bow - 1j * TURN @ bow

    intact, per_force = receptances(rotor, speed, count)
    return _Motion(respond(intact, per_force, forces), "closed form")
