import csv
import math

import numpy as np
import pytest
from pytest import approx
from rotors import STEEL, bearings, hz, pins, rod, span, whirls

import fesolve

UNEQUAL = bearings(0, 0.6, kxx=4e5, kyy=6e5, cxx=200, cyy=200)
ROUND = bearings(0, 0.6, kxx=5e5, kyy=5e5, cxx=200, cyy=200)
OIL = {
    "name": "oil-vg68",
    "model": "strip",
    "vessel_diameter": 0.16,
    "surface": 0.2,
    "floor": 0.4,
    "lid": True,
}


def rotor(law="contact", support=UNEQUAL, **tables):
    usual = {
        "disc": [{"position": 0.3, "diameter": 0.12, "width": 0.03, "rigid": True}],
        "crack": [{"position": 0.26, "depth": 0.008, "breathing": law, "angle": "25 deg"}],
        "unbalance": [{"position": 0.3, "eccentricity": 5e-6, "phase": "70 deg"}],
        "orientation": "horizontal",
    }
    return rod(0.6, support=support, **usual | tables)


def two_cracks(law):
    return [
        {"position": z, "depth": 0.007, "breathing": law, "angle": a}
        for z, a in ((0.2, 0), (0.38, "2 rad"))
    ]


@pytest.mark.parametrize("speed", ["17 Hz", "26 Hz", "80 Hz"])
@pytest.mark.parametrize(
    "case",
    [
        *map(rotor, ["open", "switching", "cosine", "contact"]),
        rotor(crack=two_cracks("contact")),
        rotor(fluid=OIL),
        rotor(
            orientation="vertical", force=[{"position": 0.3, "magnitude": 0.5, "direction": "y"}]
        ),
    ],
    ids=["open", "switching", "cosine", "contact", "two cracks", "in oil", "vertical"],
)
def test_harmonic_balance_agrees_with_time_integration(case, speed):
    results = [fesolve.orbit(case, speed=speed, integrate=flag) for flag in (False, True)]
    assert [result.method for result in results] == ["harmonic balance", "time integration"]
    balanced, integrated = map(whirls, results)
    for order in (1, 2, 3):
        assert integrated[order] == approx(balanced[order], rel=0.01)


def test_an_intact_rotor_has_only_its_first_order():
    found = whirls(fesolve.orbit(rotor(crack=[]), speed="30 Hz"))
    assert [order for order, amplitude in found.items() if amplitude] == [-1, 1]


@pytest.mark.parametrize("order", [2, 3])
def test_lines_peak_at_a_half_and_a_third_of_the_critical_speed(order):
    case = rotor(support=ROUND, crack=[{"position": 0.26, "depth": 0.004, "breathing": "contact"}])
    critical = hz(fesolve.modal(case, model="beam"), "bending")[:2].mean()
    result = fesolve.orbit(
        case, speed=f"{0.9 * critical / order} Hz", stop=f"{1.1 * critical / order} Hz", points=21
    )
    top = max((row for row in result.orders if row.order == order), key=lambda row: row.amplitude_m)
    assert top.speed_rpm == approx(60 * critical / order, rel=0.011)


@pytest.mark.parametrize(
    "support", [ROUND, UNEQUAL, pins(0, 0.6)], ids=["round", "unequal", "pins"]
)
def test_harmonic_is_the_first_order_of_orbit(support):
    case = rotor("open", support, harmonic=span(30, 70, 3), material=STEEL | {"loss_factor": 0.05})
    x, y = (c for c in fesolve.harmonic(case, model="beam").curves if c.component in "xy")
    for k, speed in enumerate(x.frequencies_hz):
        X, Y = (c.amplitude[k] * np.exp(1j * np.radians(c.phase_deg[k])) for c in (x, y))
        assert whirls(fesolve.orbit(case, speed=f"{speed} Hz"))[1] == approx(
            (X + 1j * Y) / 2, rel=2e-3
        )


def test_an_open_crack_is_unstable_between_its_critical_speeds():
    case = rotor("open", pins(0, 0.6))
    low, high = (
        c.speed_rpm
        for c in fesolve.campbell(case, stop="80 Hz").critical_speeds
        if c.whirl == "forward"
    )
    stable = [
        fesolve.orbit(case, speed=f"{rpm} rpm").stable
        for rpm in (0.99 * low, (low + high) / 2, 1.01 * high)
    ]
    assert stable == [True, False, True]


def test_unbalance_alone_holds_a_crack_open_or_shut():
    def first(law, phase, **tables):
        unbalance = [{"position": 0.3, "eccentricity": 5e-6, "phase": phase}]
        case = rotor(law, ROUND, orientation="vertical", unbalance=unbalance, **tables)
        return whirls(fesolve.orbit(case, speed="20 Hz"))[1]

    assert first("contact", "25 deg") == approx(first("open", "25 deg"), rel=1e-6)
    assert first("contact", "205 deg") == approx(first("open", "205 deg", crack=[]), rel=1e-4)


def test_the_loss_factor_turns_with_the_shaft():
    """It leaves synchronous whirl alone, and drives a supercritical one."""
    plain = rotor(crack=[], support=pins(0, 0.6))
    lossy = plain.with_values({"material.loss_factor": 0.02})
    below, above = (fesolve.orbit(lossy, speed=speed) for speed in ("40 Hz", "120 Hz"))
    assert whirls(below)[1] == approx(whirls(fesolve.orbit(plain, speed="40 Hz"))[1], rel=1e-6)
    assert (below.stable, above.stable) == (True, False)


def test_a_record_holds_the_orders_the_bow_and_the_noise(tmp_path):
    def recorded(name, **options):
        result = fesolve.orbit(rotor(), speed="1 Hz", record=tmp_path / name, turns=8, **options)
        header, *rows = csv.reader((tmp_path / name).read_text().splitlines())
        assert header == ["time [s]", "x [um]", "y [um]", "keyphasor [V]"]
        return result, np.array(rows, dtype=float).T

    result, (time, x, y, pulse) = recorded("clean.csv")
    assert ((x + 1j * y) * np.exp(-2j * math.tau * time)).mean() == approx(
        1e6 * whirls(result)[2], rel=1e-6
    )
    assert pulse[np.isclose(time, 3)] == approx(pulse.max() / 2)
    _, (_, bowed_x, bowed_y, _) = recorded("bowed.csv", bow="20 um", bow_angle="90 deg")
    assert bowed_x - x + 1j * (bowed_y - y) == approx(20j * np.exp(1j * math.tau * time), abs=0.05)
    assert (recorded("noisy.csv", noise="5 %")[1][1] - x).std() == approx(0.05 * x.std(), rel=0.1)
    with pytest.raises(fesolve.InputError, match="exists already"):
        recorded("clean.csv")


def test_a_spinning_result_says_if_the_swirl_is_left_out():
    case = rotor("open", ROUND, fluid=OIL | {"swirl": False}, harmonic=span(20, 60, 5))
    results = [
        fesolve.orbit(case, speed="20 Hz"),
        fesolve.campbell(case, points=3),
        fesolve.modal(case, speed="20 Hz", model="beam"),
        fesolve.harmonic(case, model="beam"),
    ]
    assert all(any("swirl" in warning for warning in result.warnings) for result in results)
