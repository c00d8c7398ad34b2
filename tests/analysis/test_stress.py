"""The loads along the shaft against statics, and the notches against a separate program."""

import math

import meshio
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fesolve
from fesolve.parts.units import GRAVITY
from fesolve.validation import notches

DIAMETER = 0.02
AREA = math.pi * DIAMETER**2 / 4
MODULUS = math.pi * DIAMETER**3 / 32
PINS = [{"position": z, "kind": "pinned"} for z in (0, 0.5)]
CLAMP = [{"position": 0, "kind": "clamped"}]
GROOVE = {"position": 0.1, "depth": 0.001, "width": 0.002, "root_radius": 0.001}


def rod(length=0.5, **tables):
    own = {"material": "steel", "orientation": "vertical", "beam": {"step_compliance": False}}
    return fesolve.Case(**own | {"shaft": [{"length": length, "diameter": DIAMETER}]} | tables)


def load(position, magnitude, direction):
    return {"position": position, "magnitude": magnitude, "direction": direction}


@pytest.mark.parametrize("name", ["fillet, D/d 2, r/d 0.02", "U-groove, depth 0.05 D, r 0.025 D"])
def test_the_factors_are_those_of_a_separate_program(name):
    tables, expected = notches.NOTCHES[name]
    (notch,) = fesolve.stress(rod(**tables)).notches
    found = [notch.kt_tension, notch.kt_bending, notch.kt_torsion]
    assert found == pytest.approx(expected, rel=0.003)
    assert notch.error_estimate < 0.005


def test_a_small_hole_has_kirschs_factors_on_the_side_that_the_moment_stretches():
    """A plate has 3 in tension and 4 in shear. The shaft's depth and curve change them by some %."""
    hole = {"position": 0.1, "diameter": DIAMETER / 10, "angle": "30 deg"}
    moments = [load(0.2, -math.sin(math.pi / 6), "x"), load(0.2, math.cos(math.pi / 6), "y")]
    case = rod(0.2, hole=[hole], support=CLAMP, moment=moments, mesh={"quality": "coarse"})
    (notch,) = fesolve.stress(case).notches
    assert (notch.kt_bending, notch.kt_torsion) == pytest.approx((3, 4), rel=0.04)
    assert notch.stress_pa == pytest.approx(notch.kt_bending / MODULUS, rel=0.01)


def test_the_weight_of_a_pinned_shaft_gives_a_parabola():
    weight = 7850 * AREA * GRAVITY
    for row in fesolve.stress(rod(support=PINS, orientation="horizontal")).sections:
        z = row.position_m
        assert row.shear_x_n == pytest.approx(weight * (0.25 - z), abs=1e-5)
        assert row.moment_n_m == pytest.approx(weight * z * (0.5 - z) / 2, abs=1e-6)


@settings(max_examples=5)
@given(st.integers(20, 480), st.integers(1, 1000), st.integers(-50, 50))
def test_a_cantilever_carries_its_loads_up_to_where_they_act(millimetres, force, torque):
    at = millimetres / 1000
    case = rod(support=CLAMP, force=[load(at, force, "y")], moment=[load(at, torque, "z")])
    rows = fesolve.stress(case).sections
    assert [row.shear_y_n for row in rows if row.position_m == at] == pytest.approx([force, 0])
    for row in rows:
        assert row.moment_x_n_m == pytest.approx(-force * max(at - row.position_m, 0), abs=1e-3)
        if row.position_m != at:
            assert row.torque_n_m == pytest.approx(torque * (row.position_m < at), abs=1e-3)


def test_an_unbalance_bends_a_jeffcott_rotor_by_its_amplified_force():
    """The shaft feels U Ω² / (1 − Ω²/ω²), and its middle a quarter of that times its length."""
    light = {"youngs_modulus": 210e9, "poisson_ratio": 0.3, "density": 1e-3}
    case = rod(
        material=light,
        support=PINS,
        disc=[{"position": 0.25, "mass": 5}],
        unbalance=[{"position": 0.25, "magnitude": 1e-3}],
        beam={"shear": False},
    )
    natural = math.sqrt(48 * 210e9 * MODULUS * DIAMETER / 2 / 0.5**3 / 5)
    rows = fesolve.stress(case, speed=f"{natural / 2} rad/s").sections
    moment = 1e-3 * (natural / 2) ** 2 / (1 - 0.25) * 0.5 / 4
    assert max(row.vibrating_moment_n_m for row in rows) == pytest.approx(moment, rel=1e-4)


def test_the_peak_is_the_factor_times_the_nominal_stress_and_reaches_paraview(tmp_path):
    case = rod(
        0.2, groove=[GROOVE], support=CLAMP, force=[load(0.2, 100, "y")], mesh={"quality": "coarse"}
    )
    result = fesolve.stress(case, model="fourier", output=tmp_path)
    (notch,) = result.notches
    nominal = 100 * 0.1 / (MODULUS * 0.9**3)
    assert notch.nominal_stress_pa == pytest.approx(nominal, rel=1e-4)
    assert notch.stress_pa == pytest.approx(notch.kt_bending * nominal, rel=1e-4)
    assert fesolve.load(tmp_path) == result

    near = meshio.read(tmp_path / "groove-0.vtu").point_data
    assert np.abs(near["principal_stress"]).max() == pytest.approx(notch.stress_pa, rel=1e-4)
    whole = meshio.read(tmp_path / "fourier.vtu")
    _, y, z = whole.points.T
    is_plain = (z > 0.13) & (z < 0.17)
    bending = -100 * (0.2 - z) * y / (MODULUS * DIAMETER / 2)
    zz = whole.point_data["stress"][:, 2]
    assert zz[is_plain] == pytest.approx(bending[is_plain], abs=0.02 * bending[is_plain].max())


def test_the_solid_writes_the_stress_of_a_bar_in_tension_and_torsion(tmp_path):
    loads = {"force": [load(0.1, 1e4, "z")], "moment": [load(0.1, 20, "z")]}
    fesolve.static(rod(0.1, support=CLAMP, mesh={"quality": "coarse"}, **loads), output=tmp_path)
    solid = meshio.read(tmp_path / "solid.vtu")
    is_plain = np.abs(solid.points[:, 2] - 0.05) < 0.015
    x, y, _ = solid.points[is_plain].T
    shear = 20 / (MODULUS * DIAMETER)
    expected = np.column_stack([0 * x, 0 * x, 0 * x + 1e4 / AREA, 0 * x, shear * x, -shear * y])
    assert solid.point_data["stress"][is_plain] == pytest.approx(expected, abs=0.03 * 1e4 / AREA)


def test_a_sharp_corner_is_called_singular_and_gets_no_number():
    shaft = [{"length": 0.2, "diameter": 0.02}, {"length": 0.2, "diameter": 0.03}]
    result = fesolve.stress(rod(shaft=shaft, groove=[GROOVE | {"root_radius": 0}]))
    (groove,) = result.notches
    assert groove.singular and groove.kt_bending is None and groove.stress_pa is None
    assert result.sharp_corners_m == [0.2]
    assert sum("singular" in warning for warning in result.warnings) == 2


def test_a_torque_that_enters_within_a_fillet_still_stresses_it():
    shaft = [{"length": 0.06, "diameter": 0.05}, {"length": 0.06, "diameter": 0.04}]
    case = fesolve.Case(
        material="steel",
        orientation="vertical",
        shaft=shaft,
        fillet=[{"position": 0.06, "radius": 0.002}],
        support=[{"position": 0, "kind": "clamped"}],
        moment=[{"position": 0.061, "magnitude": 300, "direction": "z"}],
    )
    (fillet,) = fesolve.stress(case).notches
    assert fillet.nominal_stress_pa == pytest.approx(16 * 300 / (np.pi * 0.04**3), rel=1e-3)


def test_a_bearing_beyond_its_table_is_warned_of_without_any_steady_load():
    bearing = {"kind": "bearing", "speeds": ["500 rpm", "1000 rpm"], "kxx": [1e6, 2e6], "kyy": 1e6}
    case = rod(
        support=[bearing | {"position": z} for z in (0, 0.5)],
        unbalance=[{"position": 0.25, "magnitude": 1e-4}],
    )
    warnings = fesolve.stress(case, speed="3000 rpm").warnings
    assert sum("Outside that table" in warning for warning in warnings) == 2
    assert not any("Nothing loads" in warning for warning in warnings)
