"""Shravankumar 2014, with the corrections in docs/theory.md."""

import math

import numpy as np
import pytest
from pytest import approx
from rotors import hz, whirls
from scipy.optimize import minimize_scalar

import fesolve
from fesolve.models.laval.shravankumar import force_coefficients

M, K, C, LOSS = 2, 321350, 16.03, 16067.5
CRITICAL = math.sqrt(K / M)


def orbit(speed, values=None, name="shravankumar-2dof", **options):
    return fesolve.orbit(fesolve.load_case(name, values), speed=f"{speed} rad/s", **options)


def test_force_coefficients_of_table_4_9():
    table = {
        -29: 3e-4,
        -5: 0.0091,
        -3: -0.0212,
        -1: 0.1061,
        0: 0.25,
        1: 0.3183,
        2: 0.25,
        4: 0,
        9: -0.0051,
    }
    assert force_coefficients("switching", np.array(list(table))) == approx(
        list(table.values()), abs=1e-4
    )
    assert force_coefficients("cosine", np.arange(-2, 5)) == approx(
        [0, 1 / 8, 1 / 4, 1 / 4, 1 / 4, 1 / 8, 0]
    )


def test_the_peak_crack_force():
    coefficients = force_coefficients("switching", np.arange(-2000, 2003))
    assert LOSS * M * 9.81 / K * coefficients.sum() == approx(0.981, rel=1e-3)


def test_the_full_spectrum_of_table_4_1():
    table = {
        1: (0.989, -0.002), 2: (0.814, -0.005), 3: (0.377, -0.009), 5: (0.106, 3.121), 7: (0.117, -0.073),
        -1: (0.329, 0.003), -3: (0.075, -3.133), -5: (0.045, 0.02), -7: (0.065, -3.068),
    }  # fmt: skip
    found = whirls(orbit(50))
    for order, (size, phase) in table.items():
        assert (1e6 * abs(found[order]), np.angle(found[order])) == approx((size, phase), abs=1e-3)


@pytest.mark.parametrize("law", ["switching", "cosine", "open"])
def test_the_closed_form_with_a_turned_crack_and_a_bow(law):
    speed, n, values = 170, np.arange(-7, 8), {"crack.0.breathing": law, "crack.0.angle": "0.7 rad"}
    force = LOSS * M * 9.81 / K * force_coefficients(law, n) * np.exp(0.7j * n)
    force[8] += M * 1e-7 * speed**2 * np.exp(1j * math.radians(10)) + K * 2e-6 * np.exp(-1j)
    exact = force / (K - M * (n * speed) ** 2 + 1j * C * n * speed)
    for integrate, tolerance in ((False, 1e-9), (True, 7e-4)):
        found = whirls(orbit(speed, values, bow="2 um", bow_angle="-1 rad", integrate=integrate))
        assert [found[k] for k in n] == approx(exact, abs=tolerance * np.abs(exact).max())


def peak(order, near, **options):
    def size(speed):
        return -abs(whirls(orbit(speed, **options))[order])

    return minimize_scalar(size, bounds=(0.97 * near, 1.03 * near), options={"xatol": 0.01}).x


@pytest.mark.parametrize(("order", "speed"), [(1, 400.81), (2, 200.40), (3, 133.60), (5, 80.16)])
def test_each_order_resonates_at_its_fraction_of_the_critical_speed(order, speed):
    assert peak(order, speed) == approx(speed, abs=0.05)


def test_the_half_power_band():
    top = abs(whirls(orbit(200.40))[2])
    assert [abs(whirls(orbit(speed))[2]) for speed in (198.4, 202.4)] == approx(
        [top / 2**0.5] * 2, rel=0.01
    )


def test_four_degrees_of_freedom():
    sag = fesolve.static(
        fesolve.load_case("shravankumar-4dof", {"lumped.stiffness_loss": 0})
    ).deflection[0]
    assert (sag.x_m, sag.rotation_y_rad) == approx((2.0833e-5, -7.8874e-5), rel=1e-4)
    assert peak(1, 690, name="shravankumar-4dof") == approx(693.8, rel=1e-3)
    assert peak(2, 343, name="shravankumar-4dof") == approx(343.3, rel=1e-3)
    closed, integrated = (
        whirls(orbit(250, name="shravankumar-4dof", integrate=flag)) for flag in (False, True)
    )
    assert integrated == approx(closed, abs=1e-3 * abs(closed[1]))
    plain = fesolve.load_case(
        "shravankumar-4dof", {"lumped.stiffness_loss": 0, "lumped.damping": 0}
    )
    forward = [
        c for c in fesolve.campbell(plain, stop="800 rad/s").critical_speeds if c.whirl == "forward"
    ]
    assert forward[0].frequency_hz * math.tau == approx(692.82, rel=1e-3)


OPEN = {"crack.0.breathing": "open", "lumped.damping": 1}
BAND = [math.sqrt((K - LOSS) / M), CRITICAL]


def test_an_open_crack_is_unstable_between_its_critical_speeds():
    speeds = [0.98 * BAND[0], sum(BAND) / 2, 1.02 * BAND[1]]
    assert [orbit(speed, OPEN).stable for speed in speeds] == [True, False, True]
    assert orbit(speeds[1], OPEN | {"lumped.damping": 40}).stable  # above ΔK/2ω
    result = fesolve.campbell(
        fesolve.load_case("shravankumar-2dof", OPEN), stop="600 rad/s", points=7
    )
    forward = [math.tau * c.frequency_hz for c in result.critical_speeds if c.whirl == "forward"]
    assert forward == approx(BAND, rel=1e-4)
    assert any("unstable" in warning for warning in result.warnings)


def test_the_multiplier_of_an_intact_rotor():
    (found,) = orbit(300, {"lumped.stiffness_loss": 0}).orbits
    assert found.floquet_multiplier == approx(math.exp(-C / (2 * M) * math.tau / 300), rel=1e-5)


def test_modes_at_rest():
    result = fesolve.modal("shravankumar-2dof")
    assert math.tau * hz(result) == approx(BAND, rel=1e-4)
    assert result.modes[1].damping_ratio == approx(0.01, rel=1e-3)


def test_a_turning_accelerometer_reads_bejaranos_closed_form():
    sensor = {"name": "depth", "quantity": "acceleration", "rotating": True, "radius": 0.01}
    values = OPEN | {"lumped.damping": 0, "lumped.weight_dominant": False, "unbalance": None}
    result = orbit(
        150, values | {"sensor": [sensor, sensor | {"name": "front", "angle": "90 deg"}]}
    )
    read = {(row.sensor, row.order): row.reading for row in result.orders}
    (a, b), spin = np.square(BAND), 150**2
    along = 9.81 * a * (b - 4 * spin) / (a * b - 2 * spin * (a + b))
    assert (read["depth", 1], read["front", 1]) == approx((along, 2 * 9.81 - along), rel=1e-7)
    assert read["depth", 0] == approx(spin * 0.01)


def test_a_run_up_passes_the_critical_speed_late_and_lower():
    values = {"lumped.stiffness_loss": 0, "lumped.damping": 80}
    steady = 1e-7 / (80 / (M * CRITICAL))
    slow, fast = (
        max(
            orbit(300, values, stop="500 rad/s", run_up=time).run_up,
            key=lambda turn: turn.amplitude_m,
        )
        for time in (4, 0.1)
    )
    assert slow.amplitude_m == approx(steady, rel=0.01)
    assert fast.amplitude_m < 0.8 * steady
    assert fast.speed_rpm > 1.08 * CRITICAL * 30 / math.pi
