"""A bearing's table is held outside its speeds, which every analysis says."""

import math

from pytest import approx
from rotors import RHO, bearings, rod, span

import fesolve

MASS = 5 + RHO * math.pi * 0.015**2 * 0.1


def on_tabled_bearings(stiffness):
    table = {
        "speeds": ["3000 rpm", "6000 rpm"],
        "kxx": stiffness,
        "kyy": stiffness,
        "cxx": 5,
        "cyy": 5,
    }
    return rod(
        0.1,
        0.03,
        support=bearings(0, 0.1, **table),
        disc=[{"position": 0.05, "mass": 5}],
        force=[{"position": 0.05, "magnitude": 1, "direction": "x", "kind": "harmonic"}],
        harmonic=span(60, 90, 3),
    )


def says_held(result):
    return any("0 rpm, its end values are held" in warning for warning in result.warnings)


def test_rest_is_a_speed_outside_the_table():
    case = on_tabled_bearings([1e5, 2e5])
    for analysis in (fesolve.static, fesolve.modal, fesolve.harmonic, fesolve.run):
        assert says_held(analysis(case, model="beam"))
    assert says_held(fesolve.literature(case))
    assert not says_held(fesolve.modal(case, model="beam", speed="4000 rpm"))


def test_a_critical_speed_that_comes_from_holding_is_only_named():
    """The rigid rotor bounces at √(2k/m), below the table."""
    critical_rpm = math.sqrt(2e5 / MASS) * 30 / math.pi
    options = {"stop": "5000 rpm", "points": 4, "modes": 2}

    rising = fesolve.campbell(on_tabled_bearings([1e5, 2e5]), **options)
    assert not rising.critical_speeds
    (named,) = (warning for warning in rising.warnings if "not listed" in warning)
    assert float(named.split()[6]) == approx(critical_rpm, rel=2e-3)

    level = fesolve.campbell(on_tabled_bearings([1e5, 1.002e5]), **options)
    assert [each.speed_rpm for each in level.critical_speeds] == approx(
        [critical_rpm] * 2, rel=2e-3
    )
