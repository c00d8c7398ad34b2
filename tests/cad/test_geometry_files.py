"""Files that Gmsh draws from known sizes, read back as keys and solved."""

import math
import shutil
import tomllib

import gmsh
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from make_step import EXAMPLES, cross_hole, drawing, keyway, occ, turned

import fesolve
from fesolve.cad.curves import fit_curves
from fesolve.case.drawn import drawn_warnings

CLAMP = [{"position": 0, "kind": "clamped"}]
COARSE = {"quality": "coarse"}
PUMP_SHAFT = {
    "shaft": [
        {"length": "1 mm", "diameter": "23 mm", "end_diameter": "25 mm"},
        {"length": "99 mm", "diameter": "25 mm"},
        {"length": "200 mm", "diameter": "32 mm"},
        {"length": "100 mm", "diameter": "25 mm"},
    ],
    "disc": [{"position": "200 mm", "diameter": "110 mm", "width": "20 mm"}],
    "fillet": [{"position": z, "radius": "2 mm"} for z in ("100 mm", "300 mm")],
    "groove": [{"position": "340 mm", "depth": "1.5 mm", "width": "3 mm", "root_radius": "1.5 mm"}],
    "keyway": [
        {"position": 0.035, "length": 0.04, "width": 0.008, "depth": 0.004}
        | {"root_radius": 0.0008, "angle": "270 deg"}
    ],
}


def read(path, unit=None, **tables):
    return fesolve.Case(material="steel", geometry={"file": path, "unit": unit}, **tables)


def moved(body):
    occ.rotate(body, 0, 0, 0, 1, 2, 3, 0.9)
    occ.translate(body, 500, -300, 80)


def test_the_shipped_step_file_imports_as_the_keys_it_was_drawn_from(tmp_path):
    result = fesolve.import_rotor(EXAMPLES / "pump-shaft.step", tmp_path / "pump.toml")
    keyed = fesolve.Case(name="pump-shaft", material="steel", **PUMP_SHAFT)
    assert fesolve.load_case(tmp_path / "pump.toml") == keyed
    assert result.warnings == ["The file names no material, so steel is assumed."]


def test_a_case_names_a_file_beside_it_and_notices_a_change(tmp_path):
    shutil.copy(EXAMPLES / "pump-shaft.step", tmp_path)
    text = 'material = "steel"\n[geometry]\nfile = "pump-shaft.step"\n[[disc]]\nposition = 0.4\nmass = 2'
    (tmp_path / "pump.toml").write_text(text)
    case = fesolve.load_case(tmp_path / "pump.toml")
    assert [disc.rigid for disc in case.disc] == [True, False]
    assert "shaft" not in case.to_dict() and fesolve.Case(**case.to_dict()) == case
    with pytest.raises(fesolve.InputError, match="differs from the unit"):
        case.with_values({"geometry.unit": "in"})
    with (tmp_path / "pump-shaft.step").open("a") as file:
        file.write("\n")
    with pytest.raises(fesolve.InputError, match="has changed since"):
        fesolve.Case(**case.to_dict())


def test_a_hollow_rotor_in_inches_that_lies_anywhere_is_recognised(tmp_path):
    web = [(20, 50), (20, 58), (50, 59), (50, 52), (56, 52), (56, 68), (50, 68), (50, 61), (20, 62)]
    outline = [(4, 0), (15, 0), (15, 50), *web, (20, 70), (15, 70), (15, 99), (13, 100), (15, 101)]
    with drawing(tmp_path / "rotor.brep"):
        body = turned([*outline, (15, 160), (4, 160)])
        moved(occ.cut(body, cross_hole(25, 6, 30) + keyway(11, 120, 150, 8, 100))[0])
        volume = occ.getMass(*occ.getEntities(3)[0]) * 0.0254**3
    case = read(tmp_path / "rotor.brep", "in")
    assert case.length == pytest.approx(160 * 0.0254)
    assert fesolve.check(case).mass_kg == pytest.approx(7850 * volume, rel=1e-4)
    assert case.disc[0].profile and case.groove[0].opening_angle == pytest.approx(
        2 * math.atan(0.5), 1e-4
    )
    turn = math.degrees(case.keyway[0].angle - case.hole[0].angle)
    assert turn % 180 == pytest.approx(70, abs=0.02)


@pytest.mark.parametrize("name", ["rotor.msh", "rotor.inp"])
def test_a_mesh_is_solved_as_it_is_and_takes_a_crack(tmp_path, name):
    with drawing(tmp_path / name):
        moved(turned([(0, 0), (10, 0), (10, 120), (0, 120)]))
        occ.synchronize()
        gmsh.option.setNumber("Mesh.MeshSizeMax", 7)
        gmsh.model.mesh.generate(3)
        gmsh.model.mesh.setOrder(2)
        cells = len(gmsh.model.mesh.getElementsByType(11)[0])
    if name.endswith("inp"):  # Abaqus numbers a reference point from 1 again
        with (tmp_path / name).open("a") as deck:
            deck.write("*Assembly\n*Node\n1, 0., 0., 0.\n*End Assembly\n")
    case = read(tmp_path / name, "mm", support=CLAMP)
    keyed = fesolve.Case(
        material="steel", shaft=[{"length": 0.12, "diameter": 0.02}], support=CLAMP
    )
    assert case.shaft == keyed.shaft
    own, beam = fesolve.modal(case, modes=2), fesolve.modal(keyed, modes=2, model="beam")
    assert own.cells == cells
    assert own.modes[0].frequency_hz == pytest.approx(beam.modes[0].frequency_hz, rel=0.01)
    if name.endswith("msh"):
        cracked = {"crack.0": {"position": 0.03, "depth": 0.005}, "mesh": COARSE}
        assert "meshed anew" in fesolve.mesh(case.with_values(cracked)).warnings[0]


@pytest.mark.parametrize("heading", ["*Node, system=C", "*System\n0, 0, 5\n*Node"])
def test_abaqus_nodes_in_axes_of_their_own_are_refused(tmp_path, heading):
    path = tmp_path / "rotor.inp"
    path.write_text(f"{heading}\n1, 10, 90, 0\n")
    with pytest.raises(fesolve.InputError, match="axes of their own"):
        read(path, "mm")


def test_what_an_abaqus_file_has_beside_one_solid_is_warned_of(tmp_path):
    path = tmp_path / "rotor.inp"
    with drawing(path):
        turned([(0, 0), (10, 0), (10, 40), (0, 40)])
        occ.synchronize()
        gmsh.option.setNumber("Mesh.MeshSizeMax", 7)
        gmsh.model.mesh.generate(3)
    with path.open("a") as deck:
        deck.write(
            "*Element, type=S3, elset=blades\n90001, 1, 2, 3\n*Element, Type = Mass\n90002, 1\n"
        )
        deck.write("*Solid Section, elset=shaft, material=Steel\n")
        deck.write("*Solid Section, elset=hub, material=Bronze\n")
    elements, materials = drawn_warnings(read(path, "mm"))
    assert "elements of type MASS, S3 are left out" in elements
    assert "has 2 materials" in materials


def test_a_bladed_impeller_solves_in_the_solid_alone(tmp_path):
    """Its blades are stiff, so the lowest modes are those of the keys with a rigid disc for them."""
    step = EXAMPLES / "impeller.step"
    values = {"support": CLAMP, "mesh": COARSE}
    imported = fesolve.import_rotor(step, tmp_path / "drawn.toml", values)
    assert "5 shapes from z = 168 mm to 186 mm" in imported.warnings[-1]
    assert "shaft" not in tomllib.loads((tmp_path / "drawn.toml").read_text())
    simpler = fesolve.import_rotor(step, tmp_path / "keys.toml", values | {"geometry": None})
    assert simpler.mass_kg == pytest.approx(imported.mass_kg, rel=1e-5)

    solid = fesolve.modal(tmp_path / "drawn.toml", modes=3)
    fourier = fesolve.modal(tmp_path / "keys.toml", modes=3, model="fourier")
    for own, simple in zip(solid.modes, fourier.modes):
        assert own.frequency_hz == pytest.approx(simple.frequency_hz, rel=0.01)
    with pytest.raises(fesolve.OutOfReach, match="beam model cannot describe: 5 shapes"):
        fesolve.modal(tmp_path / "drawn.toml", model="beam")


STEP = (EXAMPLES / "pump-shaft.step").read_bytes()


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("a.step", b"", "is empty"),
        ("a.step", b"solid rotor", "does not begin as a STEP file"),
        ("a.step", STEP[:5000], "is cut short"),
        ("a.step", STEP[:5000] + STEP[-2000:], "damaged|no solid body"),
        ("a.step", b"ADVANCED_FACE" * 6000 + STEP, "6,0.. faces"),
        ("a.stl", b"solid rotor", "is not named as a geometry"),
        ("a.inp", b"*NODE\n1, 0, 0, 0\n", "states no unit"),
    ],
    ids=range(7),
)
def test_a_bad_file_is_refused_by_name(tmp_path, name, content, words):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(fesolve.InputError, match=words):
        read(tmp_path / name)


def test_a_huge_file_is_refused_unread(tmp_path):
    with (tmp_path / "huge.step").open("wb") as file:
        file.write(STEP)
        file.truncate(10**9)
    with pytest.raises(fesolve.InputError, match="has 1,000 MB"):
        read(tmp_path / "huge.step")


@given(st.floats(0.005, 0.1), st.floats(0.02, 0.3), st.integers(5, 30), st.integers(2, 30))
def test_a_cylinder_and_its_fillet_are_told_apart(radius, share, on_arc, on_line):
    fillet = share * radius
    angles = np.linspace(0, np.pi / 2, on_arc + 1)[1:]
    line = np.column_stack([np.full(on_line, radius), np.linspace(-radius, 0, on_line)])
    arc = np.column_stack([radius + fillet * (1 - np.cos(angles)), fillet * np.sin(angles)])
    cylinder, curve = fit_curves(np.vstack([line, arc]), 1e-7 * radius)
    assert (cylinder.arc, cylinder.r) == (0, (radius, radius))
    assert curve.arc == pytest.approx(fillet)
