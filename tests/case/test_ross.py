"""Imports from ROSS. The samples were built in ROSS 2.3 and 3.2, which gave their frequencies."""

import json
import math
import tomllib
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from rotors import hz
from scipy import linalg

import fesolve
from fesolve.case.warnings import loose_segments

SAMPLES = Path(__file__).parents[1] / "samples"


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("ross-2.toml", [86.088, 89.097, 157.371, 169.873, 266.36, 289.724]),
        ("ross-3.json", [85.999, 89.099, 157.275, 169.889, 265.852, 289.841]),
    ],
)
def test_an_imported_rotor_has_ross_s_frequencies(name, expected, tmp_path):
    fesolve.import_rotor(SAMPLES / name, tmp_path / "case.toml")
    result = fesolve.modal(tmp_path / "case.toml", model="beam", speed="450 rad/s")
    assert hz(result, "bending")[:6] == approx(expected, rel=3e-3)


def test_what_is_left_out_is_named(tmp_path):
    saved = tomllib.loads((SAMPLES / "ross-3-pedestal.toml").read_text(encoding="utf-8"))
    for element in saved.values():
        if isinstance(element, dict) and element.get("kxx") == [1e7]:
            element["kxy"] = [1e-3]  # a case's pedestal has no cross terms
    (tmp_path / "rotor.json").write_text(json.dumps(saved))
    result = fesolve.import_rotor(tmp_path / "rotor.json", tmp_path / "case.toml")
    for name in ("Point Mass 0", "Bearing 0: stands on a pedestal"):
        assert any(name in warning for warning in result.warnings)
        assert name in (tmp_path / "case.toml").read_text(encoding="utf-8")
    assert result.case["support"][0]["kxx"][0] == approx(1 / (1 / 1e6 + 1 / 1e7))


def test_a_damaged_file_names_the_element(tmp_path):
    saved = json.loads((SAMPLES / "ross-3.json").read_text())
    del saved["DiskElement_Disk 0"]["m"]
    (tmp_path / "rotor.json").write_text(json.dumps(saved))
    with pytest.raises(fesolve.InputError, match="Disk 0: lacks 'm'"):
        fesolve.import_rotor(tmp_path / "rotor.json")


STEEL = {"E": 211e9, "G_s": 81.2e9, "rho": 7810.0}
# A shaft so stiff and light that the rotor is its disc, rigidly carried.
RIGID = {"E": 1e15, "G_s": 4e14, "rho": 1e-3}
MASS, INERTIA, STEP = 20.0, 0.5, 0.1  # kg, kg m², m between nodes


def tube(n, outer=0.05, bore=0.0, material=STEEL):
    sizes = {"L": STEP, "odl": outer, "odr": outer, "idl": bore, "idr": bore}
    return {"n": n, "material": material, **sizes}


def spring(n, k, link=None, c=0.0, **more):
    return {"n": n, "n_link": link, "kxx": k, "kyy": k, "cxx": c, "cyy": c, **more}


def imported(folder, tubes, springs, **others):
    saved = {f"ShaftElement_{i}": element for i, element in enumerate(tubes)}
    saved |= {f"BearingElement_{i}": element for i, element in enumerate(springs)}
    (folder / "rotor.json").write_text(json.dumps(saved | others))
    result = fesolve.import_rotor(folder / "rotor.json")
    return fesolve.Case(**result.case), result.warnings


def rigid_rotor(folder, springs):
    """Nodes 0 to 4 are on the shaft, with the disc at node 1."""
    disc = {"n": 1, "m": MASS, "Id": INERTIA, "Ip": 0.0}
    return imported(folder, [tube(n, material=RIGID) for n in range(4)], springs, DiskElement=disc)


def exact_roots(springs):
    """Of the disc's shift and tilt with massless pedestals at nodes 5 and 6, none condensed."""
    motion = {n: [1, (n - 1) * STEP, 0, 0] for n in range(5)}
    motion |= {5: [0, 0, 1, 0], 6: [0, 0, 0, 1], None: [0, 0, 0, 0]}
    K = np.diag([0, 0, 1e-6, 1e-6])  # holds a pedestal that is not used
    C = np.zeros((4, 4))
    for element in springs:
        stretch = np.subtract(motion[element["n"]], motion[element["n_link"]])
        K = K + element["kxx"] * np.outer(stretch, stretch)
        C = C + element["cxx"] * np.outer(stretch, stretch)
    M, zero, one = np.diag([MASS, INERTIA, 0, 0]), np.zeros((4, 4)), np.eye(4)
    roots = linalg.eigvals(np.block([[zero, one], [-K, -C]]), np.block([[one, zero], [zero, M]]))
    return sorted(roots[np.isfinite(roots) & (roots.imag > 1) & (abs(roots) < 1e4)], key=abs)


NETWORKS = {
    "two grounds": [spring(0, 1e8, 5), spring(5, 2e6), spring(5, 1e5, c=300), spring(4, 2e6, c=50)],
    "two on one node": [spring(0, 3e6, c=90), spring(0, -1e6), spring(4, 2e6, c=50)],
    "shared by two": [spring(0, 4e6, 5), spring(4, 2e6, 5), spring(5, 1e6, c=200)],
    "shared by three": [*(spring(n, 3e6, 5, c=80) for n in (0, 2, 4)), spring(5, 1e6, c=200)],
    "stacked": [spring(5, 5e6, 0), spring(5, 4e6, 6), spring(6, 3e6, c=200), spring(4, 2e6, c=50)],
    "rigid bearing": [spring(0, 1e12, 5), spring(5, 1e6, c=100), spring(4, 2e6, c=50)],
}


@pytest.mark.parametrize("name", NETWORKS)
def test_a_network_of_bearings_and_pedestals_keeps_its_roots(name, tmp_path):
    case, _ = rigid_rotor(tmp_path, NETWORKS[name])
    modes = [m for m in fesolve.modal(case, model="beam", modes=4).modes if m.kind == "bending"]
    roots = exact_roots(NETWORKS[name])
    assert [m.frequency_hz for m in modes[:4:2]] == approx(np.imag(roots) / math.tau, rel=1e-3)
    ratios = -np.real(roots) / np.abs(roots)
    assert [m.damping_ratio for m in modes[:4:2]] == approx(ratios, rel=1e-2)


def test_a_shared_pedestal_carries_the_weight_once(tmp_path):
    case, _ = rigid_rotor(tmp_path, NETWORKS["shared by two"])
    result = fesolve.static(case, model="beam")
    weight = MASS * 9.81
    (start,) = {row.x_m for row in result.deflection if row.position_m == 0}
    assert start == approx(weight / 1e6 + 0.75 * weight / 4e6, rel=1e-3)
    first, second, link = (row.force_x_n for row in result.reactions)
    assert (first + link, second - link) == approx((-0.75 * weight, -0.25 * weight), rel=1e-3)


def test_bearings_meant_to_be_rigid_keep_their_shared_pedestal(tmp_path):
    case, _ = rigid_rotor(tmp_path, [spring(0, 1e20, 5), spring(4, 1e20, 5), spring(5, 1e6)])
    first = hz(fesolve.modal(case, model="beam", modes=2), "bending")[0]
    assert first == approx(math.sqrt(1e6 / MASS) / math.tau, rel=1e-4)


def test_a_pedestal_keeps_its_mass_and_a_seal_all_its_terms(tmp_path):
    disc = {"n": 2, "m": MASS, "Id": INERTIA, "Ip": 0.0}
    others = {
        "DiskElement": disc,
        "PointMass": {"n": 5, "mx": 4.0, "my": 4.0},
        "SealElement_0": spring(2, -2e5, mxx=3.0, myy=3.0),
    }
    springs = [spring(0, 1e6, 5), spring(4, 1e6, 5), spring(5, 3e6)]
    case, _ = imported(tmp_path, [tube(n, material=RIGID) for n in range(4)], springs, **others)
    squares = linalg.eigvalsh([[2e6 - 2e5, -2e6], [-2e6, 5e6]], np.diag([MASS + 3, 4.0]))
    found = hz(fesolve.modal(case, model="beam", modes=6), "bending")
    assert found[[0, -1]] == approx(np.sqrt(squares) / math.tau, rel=1e-3)


def test_a_coupling_joins_its_halves_by_springs(tmp_path):
    halves = {"m_l": 1.0, "m_r": 1.0, "Ip_l": 0.02, "Ip_r": 0.06}
    coupling = {"n": 1, "kt_x": 1e7, "kt_y": 1e7, "kr_z": 600.0, **halves}
    tubes = [tube(n, material=RIGID) for n in (0, 2)]
    case, _ = imported(
        tmp_path, tubes, [spring(n, 1e8) for n in (0, 1, 3)], CouplingElement=coupling
    )
    twisting = hz(fesolve.modal(case, model="beam"), "torsion")[0]
    assert twisting == approx(math.sqrt(600 / 0.02 + 600 / 0.06) / math.tau, rel=1e-3)


def test_axial_force_stiffens_the_shaft(tmp_path):
    """On pins, ω² rises by the tension over Euler's load."""
    euler = math.pi**3 * STEEL["E"] * 0.01**4 / 64 / 1.0**2
    frequencies = []
    for tension in (0.0, euler):
        tubes = [tube(n, outer=0.01) | {"axial_force": tension} for n in range(10)]
        case, _ = imported(tmp_path, tubes, [spring(0, 1e12), spring(10, 1e12)])
        frequencies.append(hz(fesolve.modal(case, model="beam", modes=2), "bending")[0])
    assert frequencies[1] / frequencies[0] == approx(math.sqrt(2), rel=1e-3)


def test_the_ends_of_a_table_are_named(tmp_path):
    speeds = [100 * math.pi, 200 * math.pi]
    springs = [spring(0, [1e6, 2e6], frequency=speeds), spring(4, [1e6, 1e6], frequency=speeds)]
    _, warnings = rigid_rotor(tmp_path, springs)
    (held,) = [warning for warning in warnings if "ROSS extrapolates" in warning]
    assert held.startswith("BearingElement_0: its table runs from 3000 to 6000 rpm")


@pytest.mark.parametrize("wide_at", [0, 2, 4])
def test_a_wide_tube_gets_webs_that_keep_its_mass_and_stiffness(wide_at, tmp_path):
    tubes = [tube(n, 0.09, 0.08) if n == wide_at else tube(n, 0.04) for n in range(5)]
    case, warnings = imported(tmp_path, tubes, [])
    assert not loose_segments(case)
    assert any("closed by a web" in warning for warning in warnings)

    def flexibility(length, modulus, outer, bore):
        return length / (modulus * (outer**4 - bore**4))

    own = [
        (s.length, (s.material or case.material).youngs_modulus, s.diameter, s.bore)
        for s in case.shaft
    ]
    given = [(STEP, STEEL["E"], t["odl"], t["idl"]) for t in tubes]
    assert sum(flexibility(*row) for row in own) == approx(sum(flexibility(*row) for row in given))
    volume = math.pi / 4 * STEP * (4 * 0.04**2 + 0.09**2 - 0.08**2)
    assert fesolve.check(case).mass_kg == approx(STEEL["rho"] * volume)


def workbook(folder, *sheets):
    book = openpyxl.Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(folder / "table.xlsx")
    return folder / "table.xlsx"


SHAFT_HEADER = ["elemnum", "length", "id_Left", "od_Left", "id_Right", "od_Right", "matnum"]
INCH, POUND = 0.0254, 0.45359237


@pytest.mark.parametrize(
    ("remark", "length_unit", "metres", "kilograms"),
    [("SI", None, 1, 1), ("Inches and lbm", None, INCH, POUND), ("SI", "mm", 1e-3, 1)],
)
def test_excel_tables_in_each_system_of_units(remark, length_unit, metres, kilograms, tmp_path):
    is_us = kilograms != 1
    per_density = POUND / INCH**3 if is_us else 1
    per_modulus = POUND * 9.80665 / INCH**2 if is_us else 1
    length, bore, outer = np.array([0.25, 0.02, 0.05]) / metres
    model = [
        [remark],
        ["matno", "rhoa", "ea", "ga"],
        [7, 7810 / per_density, 211e9 / per_modulus, 81.2e9 / per_modulus],
        [],
        [None, *[length_unit] * 5],
        SHAFT_HEADER,
        [1, length, 0, outer, 0, outer, 7],
        [],
        [2, str(length), bore, outer, bore, outer, 7],
        ["Total", 2 * length],
    ]
    discs = [[remark], [None, "Mass", "Ip", "It"], [2, 3 / kilograms, 0, 0]]
    result = fesolve.import_rotor(workbook(tmp_path, model, discs))
    case = fesolve.Case(**result.case)
    assert (case.length, case.disc[0].position) == (0.5, 0.25)
    assert case.material.youngs_modulus == approx(211e9)
    assert result.mass_kg == approx(3 + 7810 * math.pi / 4 * 0.25 * (2 * 0.05**2 - 0.02**2))
    assert any("rotor is free" in warning for warning in result.warnings)


def test_an_old_excel_file_with_named_materials():
    volume = math.pi / 4 * (0.3 * 0.04**2 + 0.2 * (0.05**2 - 0.01**2))
    assert fesolve.import_rotor(SAMPLES / "ross-table.xls").mass_kg == approx(7810 * volume)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ([1, "0.o5", 0, 0.05, 0, 0.05, "Steel"], "row 2, length"),
        ([1, None, 0, 0.05, 0, 0.05, "Steel"], "row 2, length: is empty"),
        ([1, 0.2, 0, 0.05, 0, 0.05, 3], "material 3 is in no table"),
        ([1, 0.2, 0, 0.05, 0, 0.05, "Stel"], "Did you mean 'steel'"),
        ([], "without ROSS's table of shaft elements"),
    ],
)
def test_a_bad_cell_is_named(row, message, tmp_path):
    with pytest.raises(fesolve.InputError, match=message):
        fesolve.import_rotor(workbook(tmp_path, [SHAFT_HEADER, row]))


ODD_VALUES = [None, "", "x", True, -1, 0, 3, 0.5, 1e-300, 1e25, math.nan, [], [1, 2], [[1]], {}]


@settings(max_examples=150)
@given(st.data())
def test_any_damage_gives_a_case_or_a_refusal(tmp_path_factory, data):
    saved = tomllib.loads((SAMPLES / "ross-3-pedestal.toml").read_text(encoding="utf-8"))
    tables = [table for table in saved.values() if isinstance(table, dict) and table]
    tables += [table["material"] for table in tables if "material" in table]
    table = tables[data.draw(st.integers(0, len(tables) - 1))]
    table[data.draw(st.sampled_from(sorted(table)))] = data.draw(st.sampled_from(ODD_VALUES))
    path = tmp_path_factory.mktemp("ross") / "rotor.json"
    path.write_text(json.dumps(saved))
    try:
        assert fesolve.import_rotor(path).mass_kg > 0
    except fesolve.InputError as error:
        assert error.place


def test_a_rotor_with_a_wide_hollow_end_solves_in_3d_near_its_beam(tmp_path):
    tubes = [tube(0, 0.07, 0.05) | {"L": 0.04}, *(tube(n, 0.03) for n in range(1, 5))]
    case, _ = imported(tmp_path, tubes, [spring(2, 1e6), spring(5, 1e6)])
    case = case.with_values({"mesh.quality": "coarse"})
    solid, beam = (hz(fesolve.modal(case, model=m, modes=2), "bending") for m in ("solid", "beam"))
    assert solid[0] == approx(beam[0], rel=0.01)  # the usual gap between the two on a stepped shaft
