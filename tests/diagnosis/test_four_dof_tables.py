"""Tables 5-3 to 5-7 of Shravankumar 2014: the offset disc, with its slope condensed out.

The whirls are those of the thesis's own reduced model, written out here from its section 5.7, with
forward whirl stiffened. On the full model the tables cannot come back, since the reduced one drops
the crack's moment; `test_orbits.py` holds that case.
"""

import numpy as np
import pytest
from pytest import approx

import fesolve
from fesolve.diagnosis.orbits.machine import laval_machine
from fesolve.diagnosis.orbits.regression import Regression
from fesolve.diagnosis.orbits.whirls import Whirls
from fesolve.models.registry import create_model

# Table 5-1 and section 5.6, in SI.
MASS, DIAMETRAL, POLAR = 1.5, 0.0024, 0.0045
K22, K23, K33 = 1.04329e6, 8.8998e4, 2.3507e4
DAMPING, LOSS, ECCENTRICITY, PHASE = 38, 52165, 1e-7, np.radians(10)
SAG = MASS * 9.81 * K33 / (K22 * K33 - K23**2)
SWITCHING = ("switching",)

# Table 5-2: each case's speeds in rad/s.
SPEEDS = {"A": (30, 224), "B": (228, 336), "C": (343, 640)}
# Table 5-3: c in N s/m, e in µm, β in rad and Δk22 in N/m, without noise.
ESTIMATES = {
    "A": (37.99, 0.099, 0.1745, 52165.09),
    "B": (37.99, 0.101, 0.1744, 52165.89),
    "C": (37.48, 0.101, 0.1751, 52161.18),
}
# Table 5-4: Δk22 in N/m at 1, 2 and 5 % of the noise of eq. 2.23.
NOISY_LOSSES = {
    "A": (51862.79, 51560.79, 50653.95),
    "B": (51954.58, 51674.49, 50843.94),
    "C": (51836.57, 51562.71, 50874.06),
}
# Tables 5-5 to 5-7: the size in N/m of the crack's force at each order, without noise.
ORDERS = np.array([-7, -5, -3, -1, 0, 1, 2, 3, 5, 7])
FORCES = {
    "A": (263.77, 474.63, 1107.20, 5535.23, 13041.32, 16604.38, 13041.23, 5535.22, 1107.20, 474.63),
    "B": (263.77, 474.63, 1107.19, 5535.23, 13041.35, 16573.17, 13041.17, 5535.24, 1107.20, 474.63),
    "C": (None, 474.62, 1107.17, 5535.41, 13041.32, 16172.92, 13042.39, 5535.57, 1107.21, None),
}
# The printed force of order 1 lies below Δk22/π by 0.2 % in case B, and by 2.6 % in case C.
ORDER_ONE_TOLERANCE = {"A": 1e-3, "B": 3e-3, "C": 0.03}
EACH_CASE = pytest.mark.parametrize("name", SPEEDS)


@pytest.fixture(scope="module")
def machine():
    return laval_machine(create_model(fesolve.load_case("shravankumar-4dof"), "lumped"), True)


def switching_coefficient(order):
    """pₙ of a crack that is open for half of each turn (table 4-9)."""
    if order % 2 == 0:
        return 0.25 if order in (0, 2) else 0.0
    return -np.sin(order * np.pi / 2) / (np.pi * order * (order - 2))


def reduced_whirls(speeds):
    """The whirls of eqs. 5.34 to 5.40, as (speeds, orders), condensed at the middle speed."""
    slope = -K23 / (K33 - speeds.mean() ** 2 * DIAMETRAL)
    mass = MASS + slope**2 * DIAMETRAL
    stiffness = K22 + 2 * slope * K23 + slope**2 * K33
    spin = speeds[:, None]
    omega = ORDERS * spin
    dynamic = stiffness - omega**2 * mass + omega * spin * slope**2 * POLAR + 1j * omega * DAMPING
    crack = LOSS * SAG * np.array([switching_coefficient(order) for order in ORDERS])
    unbalance = (ORDERS == 1) * MASS * ECCENTRICITY * spin**2 * np.exp(1j * PHASE)
    return (crack + unbalance) / dynamic


def regression(machine, name, percent=0):
    """The fit to one case's whirls, after `percent` of the noise of eq. 2.23 on the signals."""
    speeds = np.linspace(*SPEEDS[name], 20)
    theta = np.arange(1024) * np.pi / 32
    signals = reduced_whirls(speeds) @ np.exp(1j * np.outer(ORDERS, theta))
    noise = percent / 100 * (np.random.default_rng(0).standard_normal(signals.shape) - 0.5)
    noisy = signals * (1 + noise)
    values = np.array([fesolve.full_spectrum(r.real, r.imag, theta, ORDERS) for r in noisy])
    scatter = (signals * noise).std(axis=1, keepdims=True) / np.sqrt(2 * len(theta))
    whirls = Whirls(speeds, ORDERS, values, np.broadcast_to(scatter, values.shape))
    return Regression(machine, whirls, fits_bow=False)


@EACH_CASE
def test_table_5_3(machine, name):
    """The tolerances are the table's own distances from the values that it simulated."""
    damping, eccentricity, phase, loss = ESTIMATES[name]
    found = regression(machine, name).stiffness_form(SWITCHING)
    unbalance = found.rotor.unbalance.value
    assert found.loss.value == approx(loss, rel=1e-3)
    assert found.rotor.damping.value == approx(damping, rel=0.015)
    assert 1e6 * abs(unbalance) / MASS == approx(eccentricity, abs=0.0011)
    assert np.angle(unbalance) == approx(phase, abs=1e-3)


@EACH_CASE
def test_table_5_4(machine, name):
    for percent, loss in zip((1, 2, 5), NOISY_LOSSES[name]):
        found = regression(machine, name, percent).stiffness_form(SWITCHING)
        assert found.loss.value == approx(loss, rel=5e-3)


@EACH_CASE
def test_tables_5_5_to_5_7(machine, name):
    found = regression(machine, name).force_form(SWITCHING).forces
    for order, printed in zip(ORDERS, FORCES[name]):
        tolerance = ORDER_ONE_TOLERANCE[name] if order == 1 else 1e-3
        if printed:
            assert abs(found[order].value) == approx(printed, rel=tolerance)
