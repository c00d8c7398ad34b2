import errno
import json
import math
import os
import shutil
from pathlib import Path

import meshio
import numpy as np
import pandas
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from rotors import CLAMP, COARSE, RHO, G, pins, rod

import fesolve
from fesolve.errors import OutOfMemory, SolverError, TooLarge
from fesolve.studies.columns import Column
from fesolve.studies.convergence import extrapolate
from fesolve.studies.design import Study, read_study
from fesolve.studies.solver import solve
from fesolve.studies.store import Order

ROOT = Path(__file__).parents[2]
DEPTHS = {"crack.0.depth": ["1 mm", "12 mm"]}
BEAM = {"case": "overhung-in-oil", "model": "beam", "set": {"fluid": "none"}, "vary": DEPTHS}


@pytest.fixture(autouse=True)
def solve_in_this_process(monkeypatch):
    """Starting Dask and its solving processes takes seconds. test_dispatch.py tests those."""

    def run_points(orders, store, *_):
        for key, order in orders.items():
            store.put(key, solve(Order(**json.loads(order))))

    monkeypatch.setattr("fesolve.studies.sweep.run_points", run_points)


def table(folder):
    return pandas.read_parquet(Path(folder, "table.parquet"))


def test_modes_are_followed_through_a_crossing(tmp_path):
    """A bare rod's torsion falls as 1/L and its bending as 1/L², so they cross."""
    case = rod(0.1, support=CLAMP, crack=[{"position": 0.03, "depth": 0.005}])
    vary = {
        "shaft": {"0": {"length": {"start": 0.06, "stop": 0.3, "points": 25}}},
        "crack.0.angle": ["0 deg", "70 deg"],
    }
    study = {"case": case, "model": "beam", "options": {"modes": 8}, "vary": vary, "fields": True}
    fesolve.sweep(study, output=tmp_path)
    rows = table(tmp_path)
    first = rows[rows["mode"] == rows[rows.kind == "torsion"]["mode"].iloc[0]]
    assert first.number.nunique() > 1
    assert list(first.frequency_hz * 4 * first["shaft.0.length"]) == approx(
        [math.sqrt(G / RHO)] * 50, rel=0.03
    )
    assert (rows.groupby("mode")[["kind", "plane"]].nunique() <= 1).all(axis=None)
    files = (tmp_path / "mode-01.pvd").read_text().split('file="')[1:]
    assert len(files) == 50
    assert (
        np.abs(meshio.read(tmp_path / files[-1].partition('"')[0]).point_data["displacement"]).max()
        > 0.9
    )


@pytest.mark.parametrize(
    ("analysis", "more", "column"),
    [
        ("harmonic", {"set": {"fluid.model": "strip"}}, "amplitude_m"),
        ("run", {"set": {"fluid.model": "strip"}}, "peak_amplitude_m"),
        ("static", {"set": {"fluid": "none", "orientation": "horizontal"}}, "max_deflection_m"),
        ("compliance", {}, "compliance_My"),
        ("campbell", {"options": {"points": 3, "modes": 2}}, "speed_rpm"),
        ("orbit", {"vary": {"options.speed": ["100 rpm", "200 rpm"]}}, "amplitude_m"),
    ],
)
def test_any_analysis(tmp_path, analysis, more, column):
    variants = [{"name": "=shallow", "crack.0.depth": "2 mm"}, {"crack.0.depth": "8 mm"}]
    study = BEAM | {"analysis": analysis, "vary": {}, "variant": variants} | more
    result = fesolve.sweep(study, workers=1, output=tmp_path)
    assert not result.failed
    assert table(tmp_path).groupby("variant")[column].sum().nunique() == 2
    assert "'=shallow" in Path(result.table).read_text()


def points(**keys):
    return [tuple(point.varied.values()) for point in Study(case="", **keys).points()]


def test_designs():
    vary = {
        "a": ["x", "y", "none"],
        "b": {"start": "1 Hz", "stop": "6000 rpm", "points": 3, "scale": "log"},
    }
    assert points(vary=vary, design="zip") == [("x", "1 Hz"), ("y", "10 Hz"), (None, "100 Hz")]
    assert len(set(points(vary=vary))) == 9
    spread = np.array(
        points(vary={key: {"start": 0, "stop": 4} for key in "ab"}, design="sobol", samples=16)
    )
    assert len(np.unique(spread.astype(int), axis=0)) == 16  # one in each square


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (
            {"vary": {key: {"start": 0, "stop": 1, "points": 1000} for key in "abc"}},
            "The limit is 100,000",
        ),
        ({"vary": {"crack.0.dept": [0.001]}}, "Did you mean 'depth'"),
        ({"vary": {"crack.0.depth": "2 mm"}}, "must be a list"),
        ({"vary": {"crack.0.depth": ["1 kg"]}}, "not a unit of length"),
        ({"options": {"mode": 4}}, "Did you mean 'modes'"),
        ({"analysis": "orbit"}, "options.speed: is missing"),
        ({"design": "sobol"}, "samples"),
        ({"desing": "zip"}, "Did you mean 'design'"),
    ],
)
def test_refusals(tmp_path, change, words):
    with pytest.raises(fesolve.InputError, match=words):
        fesolve.sweep(BEAM | change, output=tmp_path / "out")
    assert not (tmp_path / "out").exists()


@given(st.floats(0.8, 6), st.floats(0.01, 1))
def test_extrapolation_finds_a_power_law(order, size):
    refinements = np.array([1, 1.3, 1.7, 2.2])
    found, limit, error = extrapolate(refinements, 5 + size * refinements**-order)
    assert (found, limit) == (approx(order, abs=0.03), approx(5, abs=0.03 * size))
    assert error > size * 2.2**-order


def test_a_rod_converges_to_its_exact_torsion(tmp_path):
    case = rod(0.06, support=pins(0, 0.06), mesh=COARSE)
    result = fesolve.convergence(case, refinements=(1.5, 2, 2.6, 3.4), modes=3, output=tmp_path)
    rows = table(tmp_path)
    (row,) = (
        row
        for row in result.convergence
        if row.mode == rows[rows.kind == "torsion"]["mode"].iloc[0]
    )
    assert row.order == approx(4, abs=1)
    assert abs(row.finest - math.sqrt(G / RHO) / 0.12) < row.error < 1e-3 * row.finest


@pytest.mark.parametrize(
    "path", sorted((ROOT / "meshes").glob("*.toml")), ids=lambda path: path.stem
)
def test_the_ready_sweeps_span_valid_cases(path):
    plan, case = read_study(path)
    assert len({case.with_values(point.fixed | point.varied) for point in plan.points()}) > 3


def test_a_sweep_of_format_1_opens(tmp_path):
    folder = shutil.copytree(ROOT / "tests" / "samples" / "sweep-1", tmp_path / "old")
    assert fesolve.load(folder).done == 2
    assert [
        len(fesolve.load(folder / name).modes)
        for name in pandas.read_csv(folder / "table.csv").file.unique()
    ] == [2, 2]
    saved = pandas.read_csv(folder / "table.csv")
    resumed = fesolve.sweep(folder / "study.toml", output=folder)
    assert (resumed.done + resumed.reused, resumed.failed) == (2, 0)
    renewed = pandas.read_csv(resumed.table)[saved.columns]
    pandas.testing.assert_frame_equal(renewed.drop(columns="file"), saved.drop(columns="file"))


def test_a_sweep_that_starts_intact(tmp_path):
    study = BEAM | {
        "set": {"fluid": "none", "crack.1": "none", "crack.0.angle": "90 deg"},
        "vary": {"crack.0.depth": [0, 0.005]},
    }
    rows = fesolve.sweep(study, workers=1, output=tmp_path).frame("table").query("point == 2")
    assert list(rows["mode"]) == list(rows.number)
    with pytest.raises(fesolve.InputError, match="both set and in"):
        fesolve.sweep(study, values={"crack.0.depth": 0.001})


LAVAL = {"case": "shravankumar-2dof", "vary": {"lumped.mass": [1, 2]}}


@pytest.mark.parametrize(
    ("error", "is_retried"),
    [
        (TooLarge("too big"), True),
        (OutOfMemory("gave up"), True),
        (MemoryError(), True),
        (SolverError("a mesh named 'memory' is not installed"), False),
    ],
)
def test_a_point_is_retried_by_its_error_s_type(tmp_path, monkeypatch, error, is_retried):
    real = fesolve.modal

    def modal(case):
        if case.lumped.mass[0][0] == 2:
            raise error
        return real(case)

    with monkeypatch.context() as patch:
        patch.setattr(fesolve, "modal", modal)
        assert fesolve.sweep(LAVAL, output=tmp_path).failed == 1
    again = fesolve.sweep(LAVAL, output=tmp_path)
    assert (again.done, again.failed) == ((1, 0) if is_retried else (0, 1))


def test_a_file_system_without_locks(tmp_path, monkeypatch):
    def flock(*_):
        raise OSError(errno.ENOLCK, os.strerror(errno.ENOLCK))

    monkeypatch.setattr("fcntl.flock", flock)
    assert fesolve.sweep(LAVAL, output=tmp_path).done == 2
    assert fesolve.sweep(LAVAL, output=tmp_path).reused == 2


def test_a_varied_value_s_unit():
    depths = Column("depth", ["2 mm", "30 mm", 0, None], [0.002, None, 0.0, None])
    assert (depths.header, depths.cells) == ("depth", [0.002, 0.03, 0.0, "none"])
    inches = Column("crack.0.depth", ["2 in", "0"], [0.0508, 0.0]).axis()
    assert (inches.title, inches.unit_size) == ("depth of crack 0 (in)", 0.0254)
    mixed = Column("crack.0.depth", ["2 mm", "1 in"], [0.002, 0.0254]).axis()
    assert (mixed.title, mixed.unit_size) == ("depth of crack 0 (mm)", 0.001)
    assert Column("fluid.density", [800], [800.0]).axis().title == "density of the liquid (kg/m^3)"
    assert Column("support.1.kxx", [1e6], [1e6]).axis().title == "kxx of support 1 (N/m)"
    speeds = Column("speed", ["600 rpm", "20 Hz", 0], [None, None, None])
    assert (speeds.header, speeds.cells) == ("speed [rpm]", [600, 1200, 0])
    assert Column("name", ["steel", {"a": 1}], [None, None]).cells == ["steel", '{"a": 1}']


def test_a_model_without_a_mesh_has_no_convergence():
    with pytest.raises(fesolve.InputError, match="lumped model has no mesh"):
        fesolve.convergence("starter", model="lumped")
