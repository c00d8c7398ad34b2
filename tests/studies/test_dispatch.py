"""Sweeps on real processes: kills, Ctrl-C, clusters, crashes and hangs."""

import errno
import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pandas
import psutil
import pytest
import tomli_w
from distributed import LocalCluster
from pytest import approx
from rotors import hz

import fesolve

ROOT = Path(__file__).parents[2]
BEAM = {"case": "overhung-in-oil", "model": "beam", "set": {"fluid": "none"}}
POINTS = 60
LAVAL = {"case": "shravankumar-2dof", "vary": {"lumped.mass": list(range(1, POINTS + 1))}}
# These points take no time, so the solving processes are held up after so many, until a test
# allows more. A batch holds at most a fifth of the points.
TURNSTILE = """
import sys
if "fesolve.studies.solver" in sys.orig_argv:
    import fesolve, pathlib, time
    passed = pathlib.Path(__file__).with_name("passed")
    allowed = pathlib.Path(__file__).with_name("allowed")
    real = fesolve.modal
    def modal(case):
        while passed.stat().st_size >= allowed.stat().st_size:
            time.sleep(0.05)
        with passed.open("a") as file:
            file.write(".")
        return real(case)
    fesolve.modal = modal
"""


@pytest.fixture
def allow(tmp_path, monkeypatch):
    """Sets how many points may be solved in all."""
    (tmp_path / "sitecustomize.py").write_text(TURNSTILE)
    (tmp_path / "passed").touch()
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join([str(tmp_path), str(ROOT)]))
    return lambda count: (tmp_path / "allowed").write_text("." * count)


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    result = fesolve.sweep(LAVAL, workers=1, output=tmp_path_factory.mktemp("undisturbed"))
    assert result.done == POINTS
    return Path(result.table).read_bytes()


def table(folder):
    return pandas.read_parquet(Path(folder, "table.parquet"))


def start(folder, *more):
    (folder / "study.toml").write_text(tomli_w.dumps(LAVAL))
    command = [sys.executable, "-m", "fesolve", "sweep", "study.toml", "-o", "out", "--json"]
    return subprocess.Popen(
        [*command, *(more or ["--workers", "2"])],
        cwd=folder,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        # A shell's background job ignores Ctrl-C, and so would its children.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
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
        time.sleep(0.05)


def solvers(process):
    return [
        p for p in psutil.Process(process.pid).children(recursive=True) if p.status() != "zombie"
    ]


def test_a_killed_worker_and_then_a_killed_sweep(tmp_path, allow, undisturbed):
    allow(30)
    process = start(tmp_path)
    wait_until(lambda: len(stored(tmp_path)) > 5)
    solvers(process)[0].kill()
    allow(55)
    wait_until(lambda: len(stored(tmp_path)) > 31)
    orphans = solvers(process)
    process.kill()
    process.communicate()
    wait_until(lambda: not any(p.is_running() and p.status() != "zombie" for p in orphans))

    allow(1000)
    before = stored(tmp_path)
    result = fesolve.sweep(LAVAL, workers=1, output=tmp_path / "out")
    assert len(before) < POINTS
    assert (result.reused, result.done, result.failed) == (len(before), POINTS - len(before), 0)
    assert before.items() <= stored(tmp_path).items()
    assert Path(result.table).read_bytes() == undisturbed


def test_two_sweeps_in_one_folder(tmp_path, undisturbed):
    processes = [start(tmp_path, "--workers", "1") for _ in range(2)]
    assert sorted(finish(process)["done"] for process in processes) == [0, POINTS]
    assert (tmp_path / "out" / "table.csv").read_bytes() == undisturbed


def test_ctrl_c_keeps_what_is_finished(tmp_path, allow):
    allow(30)
    process = start(tmp_path, "--workers", "1")
    wait_until(lambda: len(stored(tmp_path)) > 5)
    finished = stored(tmp_path)
    process.send_signal(signal.SIGINT)
    told = process.communicate(timeout=60)[1]
    assert (process.returncode, "Stopped" in told, "Traceback" in told) == (1, True, False)
    assert finished.items() <= stored(tmp_path).items()
    assert all(fesolve.load(path).modes for path in (tmp_path / "out" / "points").glob("*.json"))


def test_a_scheduler_of_its_own_and_a_worker_that_dies(tmp_path, allow, undisturbed):
    def dask(name, *arguments):
        common = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        command = [sys.executable, "-m", f"distributed.cli.dask_{name}", *common, *arguments]
        return subprocess.Popen(
            [*command, "--scheduler-file", tmp_path / "at.json"], stderr=subprocess.DEVNULL
        )

    allow(30)
    cluster = [dask("scheduler", "--port", "0")]
    try:
        wait_until(lambda: (tmp_path / "at.json").exists() and (tmp_path / "at.json").read_text())
        cluster += [dask("worker", "--nthreads", "1", "--no-nanny") for _ in range(2)]
        address = json.loads((tmp_path / "at.json").read_text())["address"]
        process = start(tmp_path, "--scheduler", address)
        wait_until(lambda: len(stored(tmp_path)) > 20 and solvers(cluster[1]))
        cluster[1].kill()
        allow(1000)
        assert Path(finish(process)["table"]).read_bytes() == undisturbed
        assert not solvers(cluster[2])
    finally:
        for part in cluster:
            part.kill()
            part.wait()


def test_an_adaptive_cluster_that_has_no_workers_yet(tmp_path):
    study = LAVAL | {"vary": {"lumped.mass": [1, 2]}}
    with LocalCluster(
        n_workers=0,
        threads_per_worker=1,
        processes=False,
        dashboard_address="127.0.0.1:0",
        worker_dashboard_address="127.0.0.1:0",
    ) as cluster:
        cluster.adapt(minimum=0, maximum=1, interval="200 ms", wait_count=50)
        assert fesolve.sweep(study, scheduler=cluster.scheduler_address, output=tmp_path).done == 2


def test_a_full_disk_and_a_widened_sweep(tmp_path, monkeypatch):
    def study(count):
        return BEAM | {"vary": {"crack.0.depth": [f"{k + 1} mm" for k in range(count)]}}

    def fill(path, data):
        with path.open("wb") as file:
            file.write(data[:50])
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    before = Path(fesolve.sweep(study(3), workers=1, output=tmp_path).table).read_bytes()
    with monkeypatch.context() as patch, pytest.raises(OSError, match="No space left"):
        patch.setattr(Path, "write_bytes", fill)
        fesolve.sweep(study(5), workers=1, output=tmp_path)
    assert (tmp_path / "table.csv").read_bytes() == before
    result = fesolve.sweep(study(5), workers=1, output=tmp_path)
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
