"""A spinning rotor at one speed: its steady motion, found one way or the other, and its stability."""

from dataclasses import dataclass

import numpy as np

from fesolve.analysis.periodic.balance import balance, receptances, respond
from fesolve.analysis.periodic.readings import Signals, stations
from fesolve.analysis.periodic.series import analyse
from fesolve.analysis.periodic.transient import floquet_multiplier, shoot
from fesolve.analysis.static.deflection import solve_static
from fesolve.arrays import Array
from fesolve.errors import SolverError
from fesolve.models.laval.shravankumar import weight_dominant_force
from fesolve.reduction.ports import Ported
from fesolve.structure import TURN, rotation

CLOSED_FORM_ORDERS = 63


@dataclass(frozen=True, eq=False)
class Steady:
    """`state` is the series of (q, d), and `series` that of x and y at the stations.

    `rotor` is the one that was solved, and `sag` its static x + iy at the stations.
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
        return Signals.steady(self.rotor.system.case, self.series, self.sag, self.speed, theta)


def solve_orbit(whole: Ported, speed: float, orders: int, integrate: bool) -> Steady:
    case, sag = whole.system.case, solve_static(whole.system, speed)
    is_forced = bool(case.lumped and case.lumped.weight_dominant and sag.any())
    rotor = whole.loaded_by(sag) if is_forced else whole
    state, settled, method = np.zeros(0), True, "time integration"
    if is_forced and not integrate:
        state, method = (
            _closed_form(rotor, speed, sag, max(orders, CLOSED_FORM_ORDERS)),
            "closed form",
        )
    elif not integrate:
        try:
            (state, settled), method = balance(rotor, speed, orders), "harmonic balance"
        except SolverError:
            integrate = True
    if integrate:
        samples = shoot(rotor, speed, sag)
        state = analyse(samples, max(orders, len(samples) // 4))

    loads = state @ np.hstack([rotor.loads, -rotor.stiffness]).T
    loads[0] += rotor.preload
    rows = rotor.sections(stations(case))[:, :2]
    series, at_rest = np.moveaxis(rows @ state.T, 2, 0), rows[..., : len(sag)] @ sag @ [1, 1j]
    # A weight-dominant crack still changes the stiffness that a disturbance meets.
    multiplier = floquet_multiplier(whole, speed, loads)
    return Steady(rotor, speed, method, state, series, at_rest, multiplier, settled)


def _closed_form(rotor: Ported, speed: float, sag: Array, count: int) -> Array:
    case, forces = rotor.system.case, np.zeros((count + 1, len(rotor.preload)), dtype=complex)
    if case.open_cracks:
        forces[:, :6] = weight_dominant_force(case, rotor.system.sections([0.0])[0] @ sag, count)
    if len(rotor.laws) > len(case.open_cracks):
        bow = rotation(rotor.angles[-1]) @ rotor.laws[-1](np.zeros((1, 6)))[0][0]
        forces[1, -6:] = bow - 1j * TURN @ bow
    return respond(*receptances(rotor, speed, count), forces)
