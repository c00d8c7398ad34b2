import errno
import json
import math
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import meshio
import numpy as np
import pandas
import psutil
import pytest
import tomli_w
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from rotors import CLAMP, COARSE, RHO, G, hz, pins, rod

import fesolve
from fesolve.studies.convergence import extrapolate
from fesolve.studies.design import Study, read_study

ROOT = Path(__file__).parents[2]
DEPTHS = {"crack.0.depth": {"start": "1 mm", "stop": "12 mm", "points": 400}}
BEAM = {"case": "overhung-in-oil", "model": "beam", "set": {"fluid": "none"}, "vary": DEPTHS}


def table(folder):
    return pandas.read_parquet(Path(folder, "table.parquet"))


def start(folder, *more):
    (folder / "study.toml").write_text(tomli_w.dumps(BEAM))
    command = [sys.executable, "-m", "fesolve", "sweep", "study.toml", "-o", "out", "--json", *more]
    return subprocess.Popen(
        command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    )


def finish(process):
    printed, told = process.communicate(timeout=200)
    assert process.returncode == 0, told
    return json.loads(printed)


def stored(folder):
    return {
        path.name: path.stat().st_mtime_ns for path in Path(folder, "out", "points").glob("*.json")
    }


def wait_until(condition):
    deadline = time.time() + 100
    while not condition():
        assert time.time() < deadline
        time.sleep(0.02)


def solvers(process):
    return [
        p for p in psutil.Process(process.pid).children(recursive=True) if p.status() != "zombie"
    ]


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("undisturbed")
    assert finish(start(folder))["done"] == 400
    return (folder / "out" / "table.csv").read_bytes()


def test_a_killed_worker_and_then_a_killed_sweep(tmp_path, undisturbed):
    process = start(tmp_path)
    wait_until(lambda: len(stored(tmp_path)) > 10)
    solvers(process)[0].kill()
    wait_until(lambda: len(stored(tmp_path)) > 120)
    orphans = solvers(process)
    process.kill()
    process.communicate()
    wait_until(lambda: not any(p.is_running() and p.status() != "zombie" for p in orphans))
    before, result = stored(tmp_path), finish(start(tmp_path))
    assert (result["reused"], result["done"], result["failed"]) == (
        len(before),
        400 - len(before),
        0,
    )
    assert before.items() <= stored(tmp_path).items()
    assert Path(result["table"]).read_bytes() == undisturbed


def test_two_sweeps_in_one_folder(tmp_path, undisturbed):
    both = [finish(process) for process in [start(tmp_path), start(tmp_path)]]
    assert sorted(result["done"] for result in both) == [0, 400]
    assert (tmp_path / "out" / "table.csv").read_bytes() == undisturbed


def test_ctrl_c_keeps_what_is_finished(tmp_path):
    process = start(tmp_path)
    wait_until(lambda: len(stored(tmp_path)) > 10)
    process.send_signal(signal.SIGINT)
    told = process.communicate(timeout=60)[1]
    assert (process.returncode, "Stopped" in told, "Traceback" in told) == (1, True, False)
    assert all(fesolve.load(path).modes for path in (tmp_path / "out" / "points").glob("*.json"))


def test_a_scheduler_of_its_own_and_a_worker_that_dies(tmp_path, undisturbed):
    def dask(name, *arguments):
        common = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        command = [sys.executable, "-m", f"distributed.cli.dask_{name}", *common, *arguments]
        return subprocess.Popen(
            [*command, "--scheduler-file", tmp_path / "at.json"], stderr=subprocess.DEVNULL
        )

    cluster = [dask("scheduler", "--port", "0")]
    try:
        wait_until(lambda: (tmp_path / "at.json").exists() and (tmp_path / "at.json").read_text())
        cluster += [dask("worker", "--nthreads", "1", "--no-nanny") for _ in range(2)]
        process = start(
            tmp_path, "--scheduler", json.loads((tmp_path / "at.json").read_text())["address"]
        )
        wait_until(lambda: len(stored(tmp_path)) > 250)
        cluster[1].kill()
        assert Path(finish(process)["table"]).read_bytes() == undisturbed
        assert not solvers(cluster[2])
    finally:
        for part in cluster:
            part.kill()
            part.wait()


def test_a_full_disk_and_a_widened_sweep(tmp_path, monkeypatch):
    def study(count):
        return BEAM | {"vary": {"crack.0.depth": [f"{k + 1} mm" for k in range(count)]}}

    def fill(path, data):
        with path.open("wb") as file:
            file.write(data[:50])
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    before = Path(fesolve.sweep(study(3), output=tmp_path).table).read_bytes()
    with monkeypatch.context() as patch, pytest.raises(OSError, match="No space left"):
        patch.setattr(Path, "write_bytes", fill)
        fesolve.sweep(study(5), output=tmp_path)
    assert (tmp_path / "table.csv").read_bytes() == before
    result = fesolve.sweep(study(5), output=tmp_path)
    assert (result.done, result.reused) == (2, 3)
    direct = fesolve.modal(
        fesolve.load_case("overhung-in-oil", {"fluid": None, "crack.0.depth": 0.004}), model="beam"
    )
    assert list(table(tmp_path).query("point == 4").frequency_hz) == approx(hz(direct), rel=1e-9)


def test_a_point_that_is_refused_hangs_or_crashes(tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text(
        "import ctypes, fesolve, time\n"
        "real = fesolve.check\n"
        "def check(case):\n"
        "    case.crack[0].depth == 0.002 and time.sleep(1000)\n"
        "    case.crack[0].depth == 0.003 and ctypes.string_at(0)\n"
        "    return real(case)\n"
        "fesolve.check = check\n"
    )
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join([str(tmp_path), str(ROOT)]))
    study = BEAM | {
        "analysis": "check",
        "timeout": "8 s",
        "vary": {"crack.0.depth": ["1 mm", "2 mm", "3 mm", "4 mm", "30 mm"]},
    }
    result = fesolve.sweep(study, output=tmp_path / "out")
    assert (result.done, result.failed) == (2, 3)
    assert [
        word in f.reason for word, f in zip(["timeout", "SIGSEGV", "too deep"], result.failures)
    ] == [True] * 3
    assert list(table(tmp_path / "out")["crack.0.depth"]) == [0.001, 0.002, 0.003, 0.004, 0.03]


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
    assert fesolve.sweep(folder / "study.toml", output=folder).failed == 0


def test_a_sweep_that_starts_intact(tmp_path):
    study = BEAM | {
        "set": {"fluid": "none", "crack.1": "none", "crack.0.angle": "90 deg"},
        "vary": {"crack.0.depth": [0, 0.005]},
    }
    rows = fesolve.sweep(study, workers=1, output=tmp_path).frame("table").query("point == 2")
    assert list(rows["mode"]) == list(rows.number)
    with pytest.raises(fesolve.InputError, match="both set and in"):
        fesolve.sweep(study, values={"crack.0.depth": 0.001})
