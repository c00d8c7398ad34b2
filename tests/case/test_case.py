import math
from pathlib import Path
from typing import Literal

import pytest
import tomli_w
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from random_rotors import random_rotor
from rotors import RHO, example, rod

import fesolve
from fesolve.case.reader import EXAMPLES, example_names
from fesolve.parts import units
from fesolve.parts.support_kinds import SUPPORT_KINDS
from fesolve.parts.unit_names import COMMON_UNITS, pint_factor

TEXT = (EXAMPLES / "overhung-in-oil.toml").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"crack.0.depth": "25 mm"}, r"crack.0.depth: 25 mm is too deep.*16 mm"),
        ({"fluid.vessel_diameter": "100 mm"}, r"vessel_diameter: 100 mm leaves no room for disc.0"),
        (
            {"disc.1": {"position": 0.78, "diameter": 0.05, "width": 0.02}},
            r"disc.1:.*overlaps disc.0",
        ),
        ({"crack.0.dept": "5 mm"}, r"crack.0.dept: unknown key. Did you mean 'depth'"),
        ({"shaft.0.length": "800 kg"}, r"shaft.0.length: 'kg'.*not a unit of length"),
        ({"harmonic.start": 9}, r"harmonic.start: 9 needs a unit"),
        ({"harmonic.stop": "4,000 rpm"}, r"ambiguous"),
        ({"crack.0.position": 250}, r"off the shaft.*metres"),
        ({"crack.0.shape": "v-notch"}, r"crack.0.opening_angle: is missing"),
        ({"orientation": "horizontal"}, r"fluid.lid"),
        ({"material": None}, r"material: is missing"),
        ({"material.density": "nan"}, r"material.density"),
        ({"shaft.0.length": "9**9**9 mm"}, r"not a unit"),
        ({"crack.0.depth": 1e-20}, r"crack.0.depth: 1e-17 mm is too shallow.*Give 0 for no crack"),
        ({"fluid.vessel_diameter": 1e12}, r"vessel_diameter: 1e\+12 m is out of range.*1000 m"),
        ({"fluid.floor": 1e12}, r"fluid.floor: .*at most 10000 m"),
        ({"material.youngs_modulus": 1e-20}, r"youngs_modulus: .*at least 1 Pa"),
        ({"disc.0.mass": 1e-20}, r"disc.0.mass: .*0, or at least 1e-15 kg"),
        ({"shaft.0.bore": "19.999999999 mm"}, r"shaft.0.bore: .*leaves no wall"),
        ({"support.0.relative_to": 0.1}, r"support.0.relative_to: only a bearing"),
        ({"format": 2}, r"Upgrade"),
        ({"harmonic.points": 10**9}, r"at most"),
        ({"lumped": {"mass": 1, "stiffness": 1}}, r"no place beside \[lumped\]"),
    ],
)
def test_a_refusal_names_the_place_and_the_remedy(values, message):
    with pytest.raises(fesolve.InputError, match=message):
        fesolve.load_case("overhung-in-oil", values)


@pytest.mark.parametrize(
    "saved",
    [
        TEXT.encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        TEXT.replace("\n", "\r\n").encode(),
        TEXT.replace(" = ", " =\u00a0").encode(),
        TEXT.replace("0.541", "0,541").replace("250.4 mm", "25,04cm").encode(),
        TEXT.replace("[material]", "[Material]")
        .replace("depth", "DEPTH")
        .replace("clamped", "Clamped")
        .encode(),
    ],
    ids=["bom", "utf-16", "crlf", "no-break spaces", "decimal commas", "letter case"],
)
def test_a_file_as_people_save_it(saved, tmp_path):
    (tmp_path / "case.toml").write_bytes(saved)
    assert fesolve.load_case(tmp_path / "case.toml") == example()


def test_the_listed_units_are_pints():
    for si, table in COMMON_UNITS.items():
        assert [pint_factor(unit, si) for unit in table] == approx(list(table.values()))


@given(st.floats(1e-3, 1e6))
def test_speeds_agree_in_every_unit(hertz):
    same = [f"{hertz} Hz", f"{60 * hertz} rpm", f"{math.tau * hertz} rad/s"]
    assert list(map(units.frequency, same)) == approx([math.tau * hertz] * 3)


@given(st.text(max_size=20))
def test_any_text_is_a_length_or_a_clear_refusal(text):
    try:
        assert rod(text).length > 0
    except fesolve.InputError as error:
        assert str(error).startswith("shaft.0.length: ")


@given(st.integers(0, 10**6))
def test_a_case_survives_saving(tmp_path_factory, seed):
    try:
        case = fesolve.Case(**random_rotor(seed))
    except fesolve.InputError:
        return
    path = tmp_path_factory.mktemp("case") / "Rotor.toml"
    path.write_text(tomli_w.dumps(case.to_dict()))
    assert fesolve.load_case(path) == case


@pytest.mark.parametrize("name", example_names())
def test_examples_are_sound(name):
    result = fesolve.check(name)
    assert not result.warnings
    assert fesolve.Case(**result.case) == fesolve.load_case(name)


def test_mass_and_inertias_of_a_cone():
    L, R = 0.3, 0.05
    result = fesolve.check(rod(shaft=[{"length": L, "diameter": 2 * R, "end_diameter": 1e-6}]))
    m = RHO * math.pi * R**2 * L / 3
    assert (result.mass_kg, result.centre_of_mass_m) == approx((m, L / 4), rel=1e-4)
    assert result.polar_inertia_kg_m2 == approx(0.3 * m * R**2, rel=1e-4)
    assert result.diametral_inertia_kg_m2 == approx(m * (3 * R**2 / 20 + 3 * L**2 / 80), rel=1e-4)


def test_a_case_of_format_1_opens():
    case = fesolve.load_case(Path(__file__).parents[1] / "samples" / "case-1.toml")
    assert (case.length, case.crack[0].depth, case.fluid.density) == (0.6, 0.006, 998.2)


def test_a_bearing_s_table_is_linear_inside_and_held_outside():
    table = {"speeds": ["10 rad/s", "30 rad/s"], "kxx": [1.0, 3.0], "kyy": 5.0}
    bearing = fesolve.Support(position=0, kind="bearing", **table)
    assert [bearing.coefficients(speed).kxx for speed in (0, 15, 99)] == [1.0, 1.5, 3.0]
    assert bearing.coefficients(15).kyy == 5.0


def test_a_registered_kind_of_support_keeps_its_own_keys(monkeypatch):
    class Spring(fesolve.Support):
        kind: Literal["spring"]
        rate: units.Stiffness

    monkeypatch.setitem(SUPPORT_KINDS, "spring", Spring)
    case = rod(support=[{"position": 0, "Kind": "Spring", "rate": "1 kN/m"}])
    assert fesolve.Case(**case.to_dict()) == case
    assert case.with_values({"support.0.rate": "2 kN/m"}).support[0].rate == 2000
    with pytest.raises(fesolve.InputError, match=r"^support\.0\.rate: 'kg'"):
        case.with_values({"support.0.rate": "2 kg"})
