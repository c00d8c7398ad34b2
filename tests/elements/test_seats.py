"""What bearings and seals take from the rotor that they stand on: their diameters and their loads."""

import pytest
from pytest import approx
from rotors import rod

import fesolve

BALLS = {"kind": "rolling", "elements": 9, "element_diameter": "12 mm"}
JOURNAL = {"kind": "journal", "width": "30 mm", "clearance": "50 um", "oil": "oil-vg46"}
SEAL = {
    "length": "20 mm",
    "clearance": "0.2 mm",
    "pressure_drop": "5 bar",
    "density": 1000,
    "dynamic_viscosity": 1e-3,
}


def shaft(**tables):
    return rod(1.0, 0.05, orientation="horizontal", **tables)


def films(case):
    return fesolve.bearings(case, speed="3000 rpm")


def test_three_rolling_bearings_carry_the_static_reactions():
    sleeve = [{"position": 0.3, "length": 0.4, "diameter": 0.09}]
    supports = [BALLS | {"position": z} for z in (0, 0.3, 1)]
    case = shaft(sleeve=sleeve, disc=[{"position": 0.6, "mass": 30}], support=supports)
    reactions = fesolve.static(case, model="beam").reactions
    loads = [bearing.load_n for bearing in films(case).bearings]
    assert loads == approx([abs(row.force_x_n) for row in reactions], abs=0.01 * sum(loads))


def test_a_journal_bridges_a_groove():
    groove = [{"position": 0.1, "width": "2 mm", "depth": "5 mm"}]
    first, second = films(
        shaft(groove=groove, support=[JOURNAL | {"position": z} for z in (0.1, 0.9)])
    ).bearings
    assert first.sommerfeld == approx(second.sommerfeld, rel=0.01)


def test_a_thrust_and_a_seal_inside_a_disc_are_warned_of():
    case = shaft(
        support=[BALLS | {"position": z, "contact_angle": "40 deg"} for z in (0, 1)],
        force=[{"position": 1, "magnitude": "20 kN", "direction": "z"}],
        disc=[{"position": 0.5, "diameter": 0.2, "width": 0.04, "rigid": True}],
        seal=[SEAL | {"position": 0.5}],
    )
    warnings = " ".join(films(case).warnings)
    assert "without the rotor's thrust" in warnings and "rotor is 200 mm across" in warnings


def test_too_many_balls_are_refused():
    with pytest.raises(fesolve.InputError, match="do not fit"):
        shaft(support=[BALLS | {"position": 0, "elements": 60}])
