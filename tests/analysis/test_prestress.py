"""An axial load against the closed forms of a slender column."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fesolve
from fesolve.parts.units import GRAVITY

E = 210e9
DENSITY = 7850
DIAMETER = 0.02
LENGTH = 0.6
RIGIDITY = E * math.pi * DIAMETER**4 / 64
EULER_LOAD = math.pi**2 * RIGIDITY / LENGTH**2


def column(tension, **tables):
    pull = {"direction": "z", "position": LENGTH, "magnitude": tension}
    own = {
        "material": "steel",
        "prestress": True,
        "shaft": [{"length": LENGTH, "diameter": DIAMETER}],
        "support": [{"position": z, "kind": "pinned"} for z in (0, LENGTH)],
        "force": [pull, pull | {"position": 0, "magnitude": -tension}],
        "mesh": {"quality": "coarse"},
    }
    return fesolve.Case(**(own | tables))


def first_hz(case, model="beam"):
    modes = fesolve.modal(case, model=model, modes=2, references=False).modes
    return next(mode.frequency_hz for mode in modes if mode.kind == "bending")


@settings(max_examples=6, derandomize=True, deadline=None)
@given(st.integers(-90, 500).map(lambda percent: percent / 100))
def test_a_pinned_beam_follows_the_square_root_law(part):
    slender = {"shear": False, "rotary_inertia": False}
    unloaded = math.pi / 2 * math.sqrt(RIGIDITY / (DENSITY * math.pi * DIAMETER**2 / 4)) / LENGTH**2
    found = first_hz(column(part * EULER_LOAD, beam=slender))
    assert found == pytest.approx(unloaded * math.sqrt(1 + part), rel=1e-5)


def test_the_solid_softens_as_the_closed_form():
    """Shear lowers this column's buckling load by 0.2 %, and so the ratio by 0.1 %."""
    ratio = first_hz(column(-EULER_LOAD / 2), "solid") / first_hz(column(0), "solid")
    assert ratio == pytest.approx(math.sqrt(0.5), rel=0.003)


def test_a_cracked_column_softens_alike_in_the_fourier_model_and_the_beam():
    """It is free to turn, which a stress that is out of equilibrium would resist."""
    case = column(-EULER_LOAD / 2, crack=[{"position": 0.25, "depth": 0.006}])
    assert first_hz(case, "fourier") == pytest.approx(first_hz(case), rel=0.01)


def test_a_column_buckles_under_its_own_weight_at_greenhills_height():
    """That is at q L³ = 7.837 EI. The column stands on a clamp at its lower end."""
    weight = GRAVITY * DENSITY * math.pi * DIAMETER**2 / 4
    critical = (7.837 * RIGIDITY / weight) ** (1 / 3)

    def standing(height):
        shaft = [{"length": height, "diameter": DIAMETER}]
        clamp = [{"position": height, "kind": "clamped"}]
        return column(0, orientation="vertical", shaft=shaft, support=clamp, force=[])

    height = round(critical * 2 ** (1 / 3), 6)
    with pytest.raises(fesolve.InputError, match="is 2 times the buckling load"):
        first_hz(standing(height))


def test_a_thrust_bearing_carries_the_weight_less_the_buoyancy():
    supports = [{"position": z, "kind": "pinned"} for z in (0, LENGTH)]
    supports.append({"position": 0, "kind": "bearing", "kzz": 1e4})
    water = {"name": "water", "model": "strip"}
    case = column(0, orientation="vertical", support=supports, fluid=water)
    volume = LENGTH * math.pi * DIAMETER**2 / 4
    thrust = fesolve.static(case, model="beam").reactions[2].force_z_n
    assert thrust == pytest.approx(-GRAVITY * (DENSITY - 998.2) * volume)


def test_a_side_load_deflects_a_compressed_column_as_timoshenkos_factor_says():
    """The factor is 3 (tan u − u) / u³, with u = (π/2) √(P / Pe)."""
    side = {"direction": "y", "position": LENGTH / 2, "magnitude": 10.0}

    def deflection(tension):
        case = column(tension, beam={"shear": False}).with_values({"force.2": side})
        return max(row.y_m for row in fesolve.static(case, model="beam").deflection)

    u = math.pi / 2 * math.sqrt(0.5)
    assert deflection(-EULER_LOAD / 2) / deflection(0) == pytest.approx(
        3 * (np.tan(u) - u) / u**3, rel=0.002
    )


@pytest.mark.parametrize(
    ("changes", "model", "words"),
    [
        ({"force.1": None}, "beam", "nothing takes the axial load of 100 N"),
        ({"support.1": None}, "beam", "free to tilt"),
        ({"force": None}, "lumped", "carries no axial load"),
    ],
)
def test_what_cannot_carry_the_load_is_refused(changes, model, words):
    with pytest.raises(fesolve.InputError, match=words):
        first_hz(column(100.0).with_values(changes), model)
