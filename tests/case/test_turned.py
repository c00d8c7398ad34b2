"""Fillets, grooves, sleeves and disc profiles as geometry, against closed forms."""

import itertools
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from rotors import RHO, STEEL, rod

import fesolve
from fesolve import geometry
from fesolve.geometry.wet import flooded_pockets
from fesolve.meshing.layout import lay_out

R = 0.01  # of the plain rod
# A hub, a web and an overhanging rim on that rod, and the same as (inner, outer, width).
HALF_WHEEL = [[0.01, 0.02], [0.02, 0.02], [0.02, 0.004], [0.05, 0.004], [0.05, 0.01], [0.06, 0.01]]
WHEEL = HALF_WHEEL + [[r, -z] for r, z in reversed(HALF_WHEEL)]
WHEEL_ANNULI = [(0.01, 0.02, 0.04), (0.02, 0.05, 0.008), (0.05, 0.06, 0.02)]
WATER = {"name": "water", "surface": -0.1}
# The area between a square corner and its quarter circle, and how far from the corner its centroid is.
SPANDREL = 1 - math.pi / 4
SPANDREL_CENTRE = (10 - 3 * math.pi) / (12 - 3 * math.pi)


def stepped(**tables):
    shaft = [{"length": 0.1, "diameter": 0.04}, {"length": 0.1, "diameter": 2 * R}]
    return fesolve.Case(**{"material": STEEL, "shaft": shaft} | tables)


def volume(case):
    return fesolve.check(case).mass_kg / RHO


def spandrel_volume(radius, foot):
    """By Pappus's theorem."""
    return math.tau * (foot + SPANDREL_CENTRE * radius) * SPANDREL * radius**2


def test_a_fillet_adds_its_spandrel_at_a_step_and_at_a_disc():
    added = volume(stepped(fillet=[{"position": 0.1, "radius": 0.003}])) - volume(stepped())
    assert added == pytest.approx(spandrel_volume(0.003, R), rel=1e-6)

    disc = [{"position": 0.2, "diameter": 0.1, "width": 0.02}]
    filleted = rod(disc=disc, fillet=[{"position": 0.19, "radius": 0.003}])
    assert volume(filleted) - volume(rod(disc=disc)) == pytest.approx(added)


def test_a_fillet_larger_than_its_shoulder_ends_at_the_edge():
    profile = geometry.profile_of(stepped(fillet=[{"position": 0.1, "radius": 0.025}]))
    assert profile.notches[0].span == (0.1, 0.12)  # √(25² − 15²) = 20
    assert profile.section_at(0.1).outer == 0.02
    assert profile.section_at(0.113).outer == pytest.approx(0.011)  # 35 − √(25² − 7²)


@pytest.mark.parametrize(
    ("shape", "removed"),
    [
        ({"width": 0.004}, math.pi * (R**2 - 0.008**2) * 0.004),
        (
            {"width": 0.004, "root_radius": 0.001},
            math.pi * (R**2 - 0.008**2) * 0.004 - 2 * spandrel_volume(0.001, 0.008),
        ),
        (
            {"width": 0.004, "root_radius": 0.002},
            math.tau * (R - 4 * 0.002 / (3 * math.pi)) * math.pi * 0.002**2 / 2,
        ),
        ({"opening_angle": "90 deg"}, math.tau * (R - 0.002 / 3) * 0.002**2),
    ],
    ids=["flat", "rounded", "U", "V"],
)
def test_a_groove_takes_away_its_volume_by_pappus(shape, removed):
    grooved = rod(groove=[{"position": 0.2, "depth": 0.002} | shape])
    assert volume(rod()) - volume(grooved) == pytest.approx(removed, rel=1e-6)


@given(st.floats(10, 160), st.floats(1e-4, 3e-3), st.floats(5e-4, 4e-3), st.floats(0.7, 1.3))
def test_a_rounded_v_on_a_cone_has_its_depth_and_no_step(degrees, radius, depth, taper):
    shaft = [{"length": 0.4, "diameter": 2 * R, "end_diameter": 2 * R * taper}]
    groove = {"depth": depth, "opening_angle": f"{degrees} deg", "root_radius": radius}
    profile = geometry.profile_of(rod(shaft=shaft, groove=[{"position": 0.2} | groove]))
    assert profile.section_at(0.2).outer == pytest.approx(R * (1 + taper) / 2 - depth)
    for before, after in itertools.pairwise(profile.shaft):
        assert before.z1 == after.z0
        assert before.outer[1] == pytest.approx(after.outer[0], abs=1e-12)


@pytest.mark.parametrize("fit", [{}, {"fit": "loose"}, {"interference": "20 um"}])
@pytest.mark.parametrize("bore", [R, 0.0])
def test_a_wheel_has_the_inertia_of_its_three_annuli(fit, bore):
    outline = [[bore if r == R else r, z] for r, z in WHEEL]
    case = rod(disc=[{"position": 0.2, "profile": outline} | fit])
    wheel, bare = fesolve.check(case), fesolve.check(rod())
    mass = sum(RHO * math.pi * (b**2 - a**2) * width for a, b, width in WHEEL_ANNULI)
    polar = sum(RHO * math.pi * (b**4 - a**4) * width / 2 for a, b, width in WHEEL_ANNULI)
    assert wheel.mass_kg - bare.mass_kg == pytest.approx(mass)
    assert wheel.polar_inertia_kg_m2 - bare.polar_inertia_kg_m2 == pytest.approx(polar)
    assert fesolve.Case(**case.to_dict()) == case


def test_a_loose_disc_can_be_given_another_fit():
    loose = rod(disc=[{"position": 0.2, "profile": WHEEL, "fit": "loose"}])
    assert loose.disc[0].rigid
    assert not loose.with_values({"disc.0.fit": "integral"}).disc[0].rigid


def test_the_liquid_fills_the_pocket_under_a_rim_but_not_a_covered_groove():
    groove = {"position": 0.2, "depth": 0.002, "width": 0.004}
    disc = {"position": 0.2, "profile": WHEEL, "contact_stiffness": 1e13}
    case = rod(disc=[disc], groove=[groove], fluid=WATER)
    pockets = sum(ring.volume for ring in flooded_pockets(case))
    assert pockets == pytest.approx(math.pi * (0.05**2 - 0.02**2) * 0.012)
    displaced = sum(strip.displaced for strip in geometry.wet_strips(case))
    assert displaced == pytest.approx(volume(case.with_values({"groove": []})))


def test_an_interference_gives_lames_pressure_and_the_loosening_speed():
    """A hub of the shaft's own metal: p = E δ (D² − d²) / (2 d D²), Ω² = 16 E δ / ((3 + ν) ρ d D²)."""
    case = rod(sleeve=[{"position": 0.2, "length": 0.03, "diameter": 0.04, "interference": 2e-5}])
    (fit,) = fesolve.check(case).fits
    modulus = STEEL["youngs_modulus"]
    assert fit.pressure_pa == pytest.approx(modulus * 2e-5 * 0.75 / (2 * 0.02))
    speed = math.sqrt(16 * modulus * 2e-5 / (3.3 * RHO * 0.02 * 0.04**2))
    assert fit.loosening_rpm == pytest.approx(speed * 30 / math.pi)
    # Two Gaussian surfaces of Ra 0.8 µm have an rms height of √π Ra between them.
    assert fit.contact_stiffness_n_per_m3 == pytest.approx(
        fit.pressure_pa / (0.5 * math.sqrt(math.pi) * 0.8e-6)
    )


DISC = {"position": 0.15, "diameter": 0.06, "width": 0.02}
GROOVE = {"position": 0.15, "depth": 0.001, "width": 0.002}
SLEEVE = {"position": 0.15, "length": 0.03, "diameter": 0.03}


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"fillet": [{"position": 0.11, "radius": 0.002}]}, "fillet.0.position.*them at 100 mm"),
        ({"fillet": [{"position": 0.1, "radius": 3}]}, "fillet.0.radius.*past the end"),
        ({"fillet": [{"position": 0.1, "radius": 0.002}] * 2}, "fillet.1.*into fillet.0"),
        ({"groove": [GROOVE | {"depth": 0.01}]}, "groove.0.depth.*too little"),
        ({"groove": [GROOVE | {"position": 0.2}]}, "groove.0.position.*end"),
        ({"groove": [GROOVE | {"root_radius": 0.002}]}, "groove.0.root_radius.*1 mm"),
        ({"groove": [GROOVE], "disc": [DISC]}, "groove.0.*inside disc.0"),
        ({"sleeve": [SLEEVE], "disc": [DISC]}, "sleeve.0.*overlaps disc.0"),
        ({"sleeve": [SLEEVE | {"diameter": 0.02}]}, "sleeve.0.diameter.*must exceed"),
        ({"sleeve": [SLEEVE | {"interference": 0.02}]}, "sleeve.0.interference.*metres"),
        ({"disc": [DISC | {"fit": "shrunk"}]}, "disc.0.*'interference' or 'contact_stiffness'"),
        ({"disc": [DISC | {"fit": "loose", "interference": 1e-5}]}, "disc.0.interference"),
        ({"disc": [DISC | {"rigid": True, "interference": 1e-5}]}, "disc.0.fit.*elastic"),
        ({"disc": [DISC | {"profile": WHEEL}]}, "disc.0.diameter.*follows from the profile"),
        ({"disc": [{"position": 0.15, "profile": WHEEL[2:-2]}]}, "disc.0.profile.*not lie on"),
        ({"disc": [{"position": 0.15, "profile": WHEEL[1::-1] + WHEEL[2:]}]}, "disc.0.profile"),
    ],
)
def test_what_has_no_room_is_refused_by_name(tables, message):
    with pytest.raises(fesolve.InputError, match=message):
        stepped(**tables)


@pytest.mark.parametrize(("radius", "toe"), [(0.003, 0.103), (0.025, 0.12)])
@pytest.mark.parametrize("offset", [-5e-5, 5e-5])
def test_a_crack_beside_a_fillets_toe_leaves_no_sliver_to_mesh(radius, toe, offset):
    crack = {"position": toe + offset, "depth": 0.004}
    case = stepped(fillet=[{"position": 0.1, "radius": radius}], crack=[crack])
    (fillet,) = [ring for ring in lay_out(case).shaft if ring.outer_arc]
    assert fillet.z1 == case.crack[0].position
    assert fillet.outer_arc == pytest.approx(radius, rel=0.02)
