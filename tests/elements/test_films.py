"""Journal bearings, seals and rolling bearings by themselves, against closed forms."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from rotors import pins, rod

import fesolve
from fesolve.elements import operation
from fesolve.elements.films.journal import JournalFilm
from fesolve.elements.films.reynolds import Bore
from fesolve.elements.films.seal import solve_seal
from fesolve.elements.hertz import CONTACT_MODULUS, hertz_compliance, solve_rolling
from fesolve.parts.journal import Journal
from fesolve.parts.rolling import Rolling
from fesolve.parts.seal import Seal
from fesolve.validation.films import dimensionless

OIL = {"kind": "journal", "width": 0.02, "clearance": 5e-5, "dynamic_viscosity": 0.02}


def short_bearing(e):
    """S (L/D)², and K and C with x along the load, by Ocvirk's theory (Friswell et al. 2010, 5.5)."""
    root = math.sqrt(1 - e**2)
    pi2 = math.pi**2
    h0 = (pi2 * root**2 + 16 * e**2) ** -1.5
    sommerfeld = root**4 / (math.pi * e) * h0 ** (1 / 3)
    kyy = 4 * (pi2 * (2 - e**2) + 16 * e**2)
    kyx = -math.pi * (pi2 * root**4 - 16 * e**4) / (e * root)
    kxy = math.pi * (pi2 * root**2 * (1 + 2 * e**2) + 32 * e**2 * (1 + e**2)) / (e * root)
    kxx = 4 * (pi2 * (1 + 2 * e**2) + 32 * e**2 * (1 + e**2) / root**2)
    cyy = 2 * math.pi * root * (pi2 * (1 + 2 * e**2) - 16 * e**2) / e
    cxy = 8 * (pi2 * (1 + 2 * e**2) - 16 * e**2)
    cxx = 2 * math.pi * (pi2 * root**4 + 48 * e**2) / (e * root)
    return sommerfeld, h0 * np.array([kxx, kxy, kyx, kyy, cxx, cxy, cyy])


@pytest.mark.parametrize("eccentricity", [0.2, 0.5, 0.8])
def test_a_narrow_bearing_tends_to_the_short_bearing(eccentricity):
    sommerfeld, expected = short_bearing(eccentricity)
    errors = []
    for slenderness in (0.25, 0.05, 0.01):
        own, coefficients = dimensionless(slenderness, sommerfeld / slenderness**2)
        errors.append(np.abs(coefficients - expected).max() / expected.max())
    assert errors[0] > errors[1] > errors[2]
    assert errors[2] < 0.001
    assert own == approx(eccentricity, abs=5e-4)


def test_the_cells_are_fine_enough_for_the_thinnest_film():
    position = np.array([0.8, 0.5])  # ε = 0.94
    usual, finer = (Bore(0.5, fineness=fineness).film(position) for fineness in (1, 2))
    assert usual.force == approx(finer.force, rel=0.01)
    assert usual.stiffness == approx(finer.stiffness, abs=0.02 * finer.stiffness.max())


@settings(max_examples=12, deadline=None, derandomize=True)
@given(
    pads=st.integers(1, 4),
    preload=st.sampled_from([0.0, 0.3, 0.7]),
    angle=st.floats(-0.5, 0.5),
    load=st.floats(30, 1500),
)
def test_the_stiffness_is_the_slope_of_the_equilibrium(pads, preload, angle, load):
    journal = Journal(position=0, **OIL, pads=pads, preload=preload * (pads > 1))
    film = JournalFilm(journal, 0.05)
    force = load * np.array([math.cos(angle), math.sin(angle)])
    change = 0.05 * load * np.array([0.6, -0.8])
    less, running, more = (film.running(force + sign * change, 300.0) for sign in (-1, 0, 1))
    moved = (more.position - less.position) / 2
    assert running.stiffness @ moved == approx(change, abs=0.04 * np.linalg.norm(change))
    assert running.damping == approx(running.damping.T)
    assert np.linalg.eigvalsh(running.damping).min() > 0


@pytest.mark.parametrize("slenderness", [0.1, 1.0])
def test_a_laminar_seal_without_a_drop_is_a_full_film(slenderness):
    diameter, clearance, viscosity, speed = 0.1, 1e-4, 0.5, 50.0
    liquid = {"density": 900, "dynamic_viscosity": viscosity}
    seal = Seal(
        position=0, length=slenderness * diameter, clearance=clearance, pressure_drop=0, **liquid
    )
    found = solve_seal(seal, diameter, speed)
    ends = 1 - math.tanh(slenderness) / slenderness
    per_gap = math.pi * (diameter / 2) ** 3 * seal.length / clearance * ends
    damping = 12 * viscosity * per_gap / clearance**2
    assert found.damping[0, 0] == approx(damping, rel=2e-3)
    assert found.stiffness[0, 1] == approx(damping * speed / 2, rel=2e-3)
    assert found.mass[0, 0] == approx(900 * per_gap, rel=2e-3)


def test_a_short_seal_at_rest_has_lomakin_s_stiffness():
    """Each strip leaks by itself, and its pressure falls linearly from what the inlet leaves."""
    diameter, length, clearance, drop, nu = 1.0, 0.02, 2e-4, 1e6, 1e-6

    def strip(gap):
        w = 30.0
        for _ in range(50):
            friction = 2 * 0.079 * (2 * gap * w / nu) ** -0.25 * length / gap
            w = math.sqrt(2 * drop / 1000 / (1.2 + friction))
        return w, drop * friction / (1.2 + friction) / 2

    water = {"density": 1000, "dynamic_viscosity": 1000 * nu}
    seal = Seal(position=0, length=length, clearance=clearance, pressure_drop=drop, **water)
    found = solve_seal(seal, diameter, 0.0)
    slope = (strip(1.001 * clearance)[1] - strip(0.999 * clearance)[1]) / (0.002 * clearance)
    assert found.leakage == approx(math.pi * diameter * clearance * strip(clearance)[0], rel=1e-4)
    assert found.stiffness == approx(-slope * math.pi * diameter / 2 * length * np.eye(2), rel=2e-3)


def test_inlet_swirl_drives_the_forward_whirl_and_a_long_seal_pushes_away():
    def at(length, swirl):
        keys = {"clearance": 2e-4, "pressure_drop": 2e5, "liquid": "water"}
        return solve_seal(Seal(position=0, length=length, inlet_swirl=swirl, **keys), 0.1, 600.0)

    assert (
        at(0.02, -0.5).stiffness[0, 1] < at(0.02, 0).stiffness[0, 1] < at(0.02, 1).stiffness[0, 1]
    )
    assert at(0.2, 0.5).stiffness[0, 0] < 0 < at(0.02, 0.5).stiffness[0, 0]


def test_hertz_s_sphere_on_a_plane():
    radius = 0.01
    expected = (9 / (16 * radius * CONTACT_MODULUS**2)) ** (1 / 3)
    assert hertz_compliance(1 / radius, 1 / radius) == approx(expected, rel=1e-4)


def test_a_ball_bearing_is_near_gargiulo_s_formula():
    """k = 13e6 Z^(2/3) d^(1/3) F^(1/3) in SI, as ROSS has it for a typical bearing."""
    bearing = Rolling(position=0, kind="rolling", elements=8, element_diameter=0.012)
    light, heavy = (solve_rolling(bearing, 0.04, np.array([0.0, load])) for load in (500, 4000))
    assert light.stiffness[1, 1] == approx(13e6 * 4 * (0.012 * 500) ** (1 / 3), rel=0.06)
    assert heavy.stiffness == approx(2 * light.stiffness)
    assert light.stiffness[0, 0] / light.stiffness[1, 1] == approx(2 / 3, rel=1e-3)


def test_rolling_bearings_whose_loads_do_not_settle_say_so(monkeypatch):
    """A stiff shaft on three soft bearings loads them far otherwise than pins, so one pass fails."""
    ball = {"kind": "rolling", "elements": 8, "element_diameter": 0.012}
    supports = [{"position": z, **ball} for z in (0.0, 0.1, 0.2)]
    case = rod(0.2, 0.08, support=supports, orientation="horizontal")
    assert len(operation.Operation(case).rolling) == 3
    monkeypatch.setattr(operation, "MOST_PASSES", 1)
    with pytest.raises(fesolve.SolverError, match="did not converge"):
        operation.Operation(case).state(0.0)


def test_a_preloaded_bearing_is_round_and_takes_thrust():
    keys = {"elements": 12, "element_diameter": 0.01, "contact_angle": "25 deg", "preload": 800}
    case = rod(support=[{"position": 0, "kind": "rolling", **keys}, *pins(0.4)])
    (bearing,) = fesolve.bearings(case, speed="3000 rpm").bearings
    radial = bearing.axial_stiffness_n_per_m / (2 * math.tan(math.radians(25)) ** 2)
    assert np.array(bearing.stiffness) == approx(radial * np.eye(2))


@pytest.mark.parametrize(
    ("keys", "speed", "words"),
    [
        ({"load": 2e4}, "600 rpm", "too thin"),
        ({"load": 2e4}, "6 rpm", "rubs"),
        ({"load": 100, "dynamic_viscosity": 3e-4}, "20000 rpm", "turbulent"),
        ({"load": 2000, "dynamic_viscosity": 0.1}, "20000 rpm", "warms its oil"),
        ({}, "3000 rpm", "next to no load"),
        ({}, "0 rpm", "no film at rest"),
    ],
)
def test_a_doubtful_film_is_named(keys, speed, words):
    case = rod(0.4, 0.05, support=[{"position": 0, **OIL, **keys}, *pins(0.4)])
    warnings = fesolve.bearings(case, speed=speed).warnings
    assert any(text.startswith("support.0") and words in text for text in warnings)


@pytest.mark.parametrize(
    ("table", "keys", "place"),
    [
        ("support", OIL | {"clearance": 50}, "support.0.clearance"),
        ("support", OIL | {"preload": 0.5}, "support.0.preload"),
        ("support", OIL | {"pads": 3, "pad_angle": "160 deg"}, "support.0.pad_angle"),
        ("support", OIL | {"dynamic_viscosity": None, "oil": "vg 47"}, "support.0.oil"),
        ("support", {"kind": "pinned", "pedestal": {"kxx": 1, "kyy": 1}}, "support.0.pedestal"),
        ("seal", {"length": 0.02, "clearance": 1e-4, "liquid": "water"}, "seal.0.pressure_drop"),
        ("seal", {"kxx": 1e6, "inlet_swirl": 0}, "seal.0.length"),
        ("coupling", {}, "coupling.0"),
    ],
)
def test_bad_input_names_its_key(table, keys, place):
    with pytest.raises(fesolve.InputError) as refusal:
        rod(**{table: [{"position": 0.1, **keys}]})
    assert refusal.value.place == place
