"""The geometry of keyways, holes and the cracks at them, against closed forms; and what is refused."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from rotors import RHO, rod
from scipy.special import ellipe, ellipk

import fesolve
from fesolve.fracture.breathing import Opening
from fesolve.fracture.crack_laws import crack_law
from fesolve.fracture.local_bar import local_case
from fesolve.fracture.surroundings import feature_at
from fesolve.geometry.cracks import cuts
from fesolve.geometry.recesses import recesses

R = 0.01
KEYWAY = {"position": 0.2, "length": 0.04, "width": 0.006, "depth": 0.003}
HOLE = {"position": 0.2, "diameter": 0.005}
CRACK = {"position": 0.2, "depth": 0.002}


def volume(**tables):
    (recess,) = recesses(rod(**tables))
    return recess.volume


@given(st.floats(0.002, 0.01), st.floats(0.002, 0.007))
def test_an_open_keyway_takes_a_rectangle_and_a_segment_of_the_circle(width, depth):
    half = width / 2
    top_of_sides = math.sqrt(R**2 - half**2)
    area = width * (top_of_sides - R + depth) + R**2 * math.asin(half / R) - half * top_of_sides
    case = rod(keyway=[KEYWAY | {"width": width, "depth": depth, "ends": "open"}])
    missing = fesolve.check(rod()).mass_kg - fesolve.check(case).mass_kg
    assert missing == approx(RHO * area * 0.04, rel=1e-3)


def test_a_hole_takes_steinmetz_s_solid():
    """Two crossed cylinders share 8R³/3 [(1 + k²) E(k) − (1 − k²) K(k)], with k their radii's ratio."""
    m = (0.0025 / R) ** 2
    shared = 8 * R**3 / 3 * ((1 + m) * ellipe(m) - (1 - m) * ellipk(m))
    assert volume(hole=[HOLE]) == approx(shared, rel=4e-3)


def test_root_radii_leave_their_corners_and_an_end_of_the_shaft_cuts_a_keyway_off():
    sharp = KEYWAY | {"ends": "open"}
    corners = 2 * (1 - math.pi / 4) * 0.0015**2 * 0.04
    rounded = volume(keyway=[sharp | {"root_radius": 0.0015}])
    assert volume(keyway=[sharp]) - rounded == approx(corners, rel=0.03)
    assert volume(keyway=[KEYWAY | {"position": 0.4}]) == approx(volume(keyway=[KEYWAY]) / 2)


def test_a_u_notch_has_the_gap_of_a_circle_and_a_rounded_v_meets_its_flanks():
    u = fesolve.Crack(position=0.1, depth=0.003, shape="slot", width=0.002, root_radius=0.001)
    assert [u.gap(h) for h in (0, 0.0002, 0.001, 0.003)] == approx([0, 0.0012, 0.002, 0.002])
    v = fesolve.Crack(
        position=0.1, depth=0.003, shape="v-notch", opening_angle="60 deg", root_radius=0.001
    )
    # The flanks of a 60° V meet one radius below the root.
    assert v.gap(0.003) == approx(2 * 0.004 * math.tan(math.pi / 6))


def test_a_depth_is_from_the_surface_that_is_there():
    def tip(angle=0, **tables):
        return cuts(rod(crack=[CRACK | {"angle": angle}], **tables))[0].shape.tip

    assert tip(keyway=[KEYWAY]) == approx(R - 0.003 - 0.002)
    assert tip("90 deg", keyway=[KEYWAY]) == tip(hole=[HOLE]) == approx(R - 0.002)
    assert tip(groove=[{"position": 0.2, "depth": 0.001, "width": 0.002}]) == approx(R - 0.003)
    assert tip(disc=[{"position": 0.2, "diameter": 0.05, "width": 0.02}]) == approx(R - 0.002)


@given(st.floats(0.2, 5))
def test_the_bar_round_a_crack_does_not_depend_on_the_rotor_s_size(scale):
    def bar(size):
        keyway = {key: size * value for key, value in KEYWAY.items()}
        crack = {key: size * value for key, value in CRACK.items()}
        case = rod(0.4 * size, 2 * R * size, keyway=[keyway], crack=[crack])
        assert feature_at(case, 0).name == "keyway.0"
        return local_case(case, 0).to_dict()

    assert bar(scale) == bar(1.0)


def test_a_shut_slant_crack_slides_in_its_plane_and_torque_opens_it_one_way():
    case = rod(crack=[CRACK | {"slant": "45 deg", "breathing": "switching"}])
    root = np.random.default_rng(0).standard_normal((6, 6))
    law = crack_law(case, 0, compliance=root @ root.T)
    assert isinstance(law, Opening)
    normal = np.array([0, -1, 1, 0, 0, 0])
    assert normal @ law.shut == approx(np.zeros(6), abs=1e-12)
    # A positive torque stretches the shaft along y + z at the mouth, and squeezes it along the normal.
    torque = np.eye(6)[[5]]
    assert law(torque)[0] == approx(torque @ law.shut)
    assert law(-torque)[0] == approx(-torque @ law.open)


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"keyway": [KEYWAY | {"length": 0.004}]}, "keyway.0.length: .* too short"),
        ({"keyway": [KEYWAY | {"depth": 0.009}]}, "keyway.0.depth: .* The limit is 0.8"),
        ({"keyway": [KEYWAY], "bore": 0.014}, "keyway.0.depth: .* of the wall"),
        ({"keyway": [KEYWAY | {"width": 0.015}]}, "keyway.0.width: .* does not suit"),
        ({"keyway": [KEYWAY | {"position": 0.5}]}, "keyway.0.position: .* off the shaft"),
        ({"keyway": [KEYWAY], "hole": [HOLE]}, "hole.0: runs into keyway.0"),
        ({"hole": [HOLE | {"position": 0.001}]}, "hole.0: .* out of the shaft's end"),
        (
            {"crack": [CRACK | {"depth": 0.009, "shape": "circumferential"}]},
            "crack.0.depth: .* All round",
        ),
        ({"crack": [CRACK | {"slant": "70 deg"}]}, "crack.0.slant: 70 deg"),
        ({"crack": [CRACK | {"slant": "45 deg", "position": 0.003}]}, "reaches the shaft's end"),
        ({"crack": [CRACK | {"root_radius": 0.001}]}, "crack.0.root_radius: belongs to"),
        ({"crack": [CRACK | {"depth": 0.015}], "keyway": [KEYWAY]}, "from the keyway's floor"),
    ],
)
def test_what_does_not_fit_is_refused_by_name(tables, message):
    with pytest.raises(fesolve.InputError, match=message):
        rod(**tables)


def test_models_that_know_no_keyway_or_slant_refuse_them():
    clamp = [{"position": 0, "kind": "clamped"}]
    with pytest.raises(fesolve.OutOfReach, match="keyway"):
        fesolve.modal(rod(keyway=[KEYWAY], support=clamp), model="lumped")
    with pytest.raises(fesolve.OutOfReach, match=r"crack.0: .*slant"):
        fesolve.modal(rod(crack=[CRACK | {"slant": "30 deg"}], support=clamp), model="lumped")
