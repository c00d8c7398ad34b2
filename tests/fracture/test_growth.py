"""K along a growing front, the laws of growth, and the counting of cycles."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from life_trials import ellipse, release_over_slope
from make_growth_tables import ring_rows, surface_rows

import fesolve
from fesolve.fracture.growth import ring, surface_table
from fesolve.fracture.growth.choice import growing_crack
from fesolve.fracture.growth.growing import stresses_per_load
from fesolve.fracture.growth.laws import BS_UNIT, growth_law
from fesolve.fracture.growth.notched import NotchedCrack
from fesolve.fracture.growth.rainflow import cycles_of
from fesolve.fracture.growth.ring_in_place import ring_compliances
from fesolve.fracture.local_bar import local_case
from fesolve.fracture.surroundings import Feature
from fesolve.validation import growth
from fesolve.validation.growth import RADIUS, bent_rod


def test_the_deepest_point_is_within_six_per_cent_of_shin_and_cai():
    for depth, published in growth.SHIN_CAI.items():
        ours = growth.deepest_factors(depth, growth.SHIN_CAI_ASPECTS)
        assert ours == pytest.approx(published, rel=0.06)


@given(st.floats(0.05, 0.85), st.floats(0, 1), st.sampled_from([0.0, 0.35, 0.6]))
def test_k_squared_over_the_front_is_the_derivative_of_the_compliance(share, aspect, bore):
    depth = share * (1 - bore if bore else 1.4)
    assert release_over_slope(depth, aspect, bore) == pytest.approx(1, abs=0.03)


@given(st.floats(0.01, 1), st.floats(0.05, 2), st.floats(0, 0.9))
def test_a_compliance_never_gives_out_energy(share, aspect, bore):
    shaft = [{"length": 0.4, "diameter": 2 * RADIUS, "bore": round(2 * RADIUS * bore, 5)}]
    crack = growing_crack(bent_rod(ellipse(0.01, aspect), shaft=shaft), 0)
    matrix = crack.compliance(share * crack.deepest, aspect)
    scale = np.sqrt(matrix.diagonal())
    assert np.linalg.eigvalsh(matrix / np.outer(scale, scale))[0] > -1e-9


def test_a_flat_ellipse_has_the_compliance_of_the_beams_straight_crack():
    """The two tables come from different meshes and different loads."""
    crack = growing_crack(bent_rod(ellipse(0.5, 0.05)), 0)
    assert crack.compliance(0.01, 1e-6) == pytest.approx(crack.compliance(0.01, 0), rel=0.02, abs=0)


@pytest.mark.parametrize(
    ("table", "solve", "point"),
    [(surface_table.TABLE, surface_rows, (0, 0.5, 1)), (ring.TABLE, ring_rows, (0, 0.4))],
)
def test_an_entry_of_each_table_can_be_made_again(table, solve, point):
    rows = np.loadtxt(table, delimiter=",", skiprows=1)
    (shipped,) = rows[(rows[:, : len(point)] == point).all(axis=1), len(point) :]
    assert shipped == pytest.approx(solve(*point)[0], rel=0.01, abs=1e-9)


def test_a_circumferential_crack_has_the_k_of_a_separate_program():
    crack = growing_crack(bent_rod({"depth": 0.002, "shape": "circumferential"}), 0)
    depths = RADIUS * np.array(growth.RING_DEPTHS)
    per_stress = crack.fronts(depths, np.zeros(1)).intensities / stresses_per_load(crack.section)
    factors = per_stress[:, 0, 0, 2] / np.sqrt(np.pi * depths)
    assert factors == pytest.approx(growth.RING_BENDING, rel=0.005)


def test_a_tiny_ring_crack_in_a_groove_feels_its_stress_concentration():
    """The energy goes as Kt², which a separate program gives. The stress falls by 1 % over the crack."""
    groove = {"position": 0.2, "depth": 0.002, "width": 0.002, "root_radius": 0.001}
    case = bent_rod({"depth": 1e-5, "shape": "circumferential"}, groove=[groove])
    bar = local_case(case, 0)
    plain = ring.RingCrack(growing_crack(case, 0).cut, 0)
    gains = ring_compliances(bar) / plain.unit_compliances(np.array([bar.crack[0].a]))[0, 1:]
    assert np.sqrt(gains) == pytest.approx([3.392, 3.007, 2.008], rel=0.03)


def test_a_crack_solved_where_it_stands_in_a_plain_bar_has_the_tabled_k():
    case = bent_rod(ellipse(0.5, 0.7))
    crack = NotchedCrack(case, growing_crack(case, 0).cut, 0, Feature("nothing", (0, 0)))
    change = crack._difference(0.5 * RADIUS, 0.7)
    # The logarithm of K under tension, and then each moment's K over that one, of up to 4/R.
    assert change["intensities"] * [1, RADIUS / 4, RADIUS / 4, RADIUS / 4] == pytest.approx(
        0, abs=0.02
    )
    assert change["compliance"][2:] == pytest.approx(0, abs=0.04)


def test_between_its_solutions_a_crack_at_a_feature_is_the_plain_one_scaled(monkeypatch):
    """With twice the K at every solved front, the life is an eighth."""
    doubled = {
        "intensities": np.tile([math.log(2), 0, 0, 0], (3, 1)),
        "near_surface": 0.0,
        "compliance": np.zeros(6),
    }
    monkeypatch.setattr(NotchedCrack, "_difference", lambda *_: doubled)
    groove = {"position": 0.205, "depth": 1e-4, "width": 0.002}
    tables = {"beam": {"step_compliance": False}}
    plain, notched = (
        fesolve.life(bent_rod(ellipse(0.1, 0.7), **own), until=0.003, samples=40, detection=False)
        for own in (tables, tables | {"groove": [groove]})
    )
    assert notched.hours == pytest.approx(plain.hours / 2**3, rel=1e-3)


def test_the_ligament_of_a_half_cracked_bar_is_a_half_circle():
    crack = growing_crack(bent_rod({"depth": RADIUS}), 0)
    second_moment = (math.pi / 8 - 8 / (9 * math.pi)) * RADIUS**4
    farthest = (1 - 4 / (3 * math.pi)) * RADIUS
    stress = crack.ligament_stress(RADIUS, 0.0, np.array([[0, 0, 0, 0, -1.0, 0]]))
    assert stress == pytest.approx(farthest / second_moment, rel=0.005)


def test_rainflow_counts_the_example_of_astm_e1049():
    """Its repeating history has whole cycles of 9, 7, 4 and 3."""
    tops, bottoms = cycles_of(np.array([-2.0, 1, -3, 5, -1, 3, -4, 4]), most=6)
    assert list(tops - bottoms) == [9, 7, 4, 3]


@given(st.lists(st.integers(-9, 9), min_size=2, max_size=12))
def test_the_cycles_of_a_signal_add_up_to_its_path(values):
    signal = np.array(values, dtype=float)
    tops, bottoms = cycles_of(signal, most=6)
    assert 2 * (tops - bottoms).sum() == np.abs(signal - np.roll(signal, 1)).sum()
    assert tops[0] - bottoms[0] == np.ptp(signal)


@pytest.mark.parametrize(
    ("name", "delta", "ratio", "deviate", "millimetres"),
    [
        ("bs7910-air", 250, 0.1, 0, 1.21e-26 * 250**8.16),
        ("bs7910-air", 800, 0.1, 2, 6.77e-13 * 800**2.88),
        ("bs7910-air", 100, 0.7, 0, 4.80e-18 * 100**5.10),
        ("bs7910-sea-water", 500, 0.1, 0, 3.0e-14 * 500**3.42),
        ("bs7910-sea-water", 2000, 0.7, 2, 7.48e-7 * 2000**1.11),
    ],
)
def test_the_two_stage_laws_are_the_standards(name, delta, ratio, deviate, millimetres):
    law = growth_law(fesolve.Fatigue(law=name))
    rate = law.rate(np.array(delta * BS_UNIT), np.array(ratio), np.array(deviate))
    assert rate == pytest.approx(millimetres / 1000, rel=1e-9, abs=0)


@pytest.mark.parametrize(
    "text", ["10 MPa √m", "10 MPa*m^0.5", "10 MPa sqrt(m)", "316.23 N/mm^1.5", "9.1005 ksi√in", 1e7]
)
def test_a_stress_intensity_is_read_in_its_usual_units(text):
    toughness = fesolve.Fatigue(law="martensitic", toughness=text).toughness
    assert toughness == pytest.approx(1e7, rel=1e-4)


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"fatigue": {"toughness": 6e7}}, "none is assumed"),
        ({"fatigue": {"law": "martensitic", "toughness": 60}}, "bare number"),
        ({"fatigue": {"coefficient": 1e-11}}, "exponent"),
        ({"duty": [{"speed": "1 Hz", "share": 0.7}, {"speed": "2 Hz", "share": 0.7}]}, "1.4"),
        ({"duty": [{"speed": "1 Hz"}, {"speed": "2 Hz"}]}, "duty.0.share"),
    ],
)
def test_a_doubtful_table_is_refused(tables, words):
    with pytest.raises(fesolve.InputError, match=words):
        bent_rod({"depth": 0.002}, **tables)
