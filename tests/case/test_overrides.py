import pytest
from rotors import bearings, example, rod

import fesolve
from fesolve.case.overrides import parse_assignment, with_overrides
from fesolve.errors import UnknownKey

# A file lacks the keys that were not typed, and a Case's tables lack those at their defaults.
both_sources = pytest.mark.parametrize(
    "source", ["overhung-in-oil", example()], ids=["file", "Case"]
)


@both_sources
@pytest.mark.parametrize("nothing", [None, "none", "None"])
def test_indices_count_the_case_as_it_was_given(source, nothing):
    first, second = example().crack
    assert fesolve.load_case(source, {"crack.0": nothing, "crack.1": nothing}).crack == ()

    changed = fesolve.load_case(source, {"crack.0": nothing, "crack.1.depth": "1 mm"})
    assert [(c.position, c.depth) for c in changed.crack] == [(second.position, 0.001)]

    added = {"position": 0.1, "depth": 0.001}
    changed = fesolve.load_case(source, {"crack.1": nothing, "crack.2": added})
    assert changed.crack == (first, fesolve.Crack(**added))


@both_sources
@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"fluids": None}, "^fluids: unknown key. Did you mean 'fluid'"),
        ({"crack.0.dept": None}, "^crack.0.dept: unknown key. Did you mean 'depth'"),
        ({"cracks.0.depth": None}, "^cracks: unknown key. Did you mean 'crack'"),
        ({"support.0.kx": None}, "^support.0.kx: unknown key"),
        ({"crack.2": None}, "^crack.2: cannot be removed.*There are 2"),
        ({"crack.2.angle": None}, "^crack.2.angle: cannot be removed"),
        ({"crack.7": None}, "^crack.7: '7' is not an index"),
        ({"crack.depth": None}, "'depth' is not an index"),
        ({"crack.0.width": None}, "^crack.0.width: cannot be removed"),
        ({"moment": None}, "^moment: cannot be removed"),
        ({"lumped.damping": None}, "^lumped.damping: cannot be removed"),
        ({"crack.0.depth.0": None}, "crack.0.depth is a value"),
        ({"crack.0": None, "crack.0.depth": 0.001}, "crack.0 is removed by an earlier setting"),
    ],
)
def test_removing_what_is_absent_is_refused(source, values, message):
    with pytest.raises(fesolve.InputError, match=message):
        fesolve.load_case(source, values)


@both_sources
@pytest.mark.parametrize("path", ["crack.0.angle", "mesh", "beam.shear", "material.loss_factor"])
def test_removing_a_key_at_its_default_leaves_the_default(source, path):
    assert fesolve.load_case(source, {path: None}) == example()


def test_a_sweep_may_remove_an_absent_key_but_not_a_misspelt_one():
    tables = rod().to_dict()
    absent = {"fluid": None, "fluid.floor": None, "crack.0": None}
    assert with_overrides(tables, absent, may_be_absent=True) == tables
    with pytest.raises(UnknownKey):
        with_overrides(tables, {"fluids": None}, may_be_absent=True)


@pytest.mark.parametrize(
    "setting",
    [
        'crack.0={position="220 mm",depth="6 mm"}',
        "crack=[]",
        "crack.0.depth=0,004",
        "fluid=NONE",
        "beam.elements=12",
        "beam.shear=false",
        "name=2024",
        "material=steel",
    ],
)
def test_load_case_takes_what_set_takes(setting):
    as_text = fesolve.load_case("overhung-in-oil", dict([setting.split("=", 1)]))
    assert as_text == fesolve.load_case("overhung-in-oil", dict([parse_assignment(setting)]))
    assert as_text != example()


def test_the_end_of_a_value_is_never_dropped():
    with pytest.raises(fesolve.InputError, match="not a unit"):
        example(crack__0__depth=parse_assignment("depth=0.005 # mm")[1])


def test_a_value_withdraws_its_rival_unless_that_is_named_too():
    assert example(fluid__dynamic_viscosity=0.05).fluid.kinematic_viscosity is None
    values = {"fluid.dynamic_viscosity": 0.05, "Fluid.Kinematic_Viscosity": None}
    assert example().with_values(values).fluid.dynamic_viscosity == 0.05


def test_a_path_enters_parts_and_lists():
    table = bearings(0.0, kxx=[1.0, 2.0], speeds=[0, "1 Hz"])[0]
    case = rod().with_values({"support": (fesolve.Support(**table),), "support.0.kxx.1": "3 kN/m"})
    assert case.support[0].kxx == (1.0, 3000.0)


def test_a_laval_rotor_s_crack_goes_with_its_loss_of_stiffness():
    with pytest.raises(fesolve.InputError, match=r"Set lumped\.stiffness_loss=none"):
        fesolve.load_case("shravankumar-2dof", {"crack": None})
    assert not fesolve.load_case("shravankumar-2dof", {"lumped.stiffness_loss": None}).open_cracks
