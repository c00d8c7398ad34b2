import json
import signal
import subprocess
import sys

import numpy as np
import pytest
import pyvista
import tomli_w
from pytest import approx
from rotors import RHO, assert_fills, bearings, rod

import fesolve


def test_the_main_job(command, tmp_path):
    found = json.loads(command("run", "overhung-in-oil", "--json").stdout)
    assert found["fluid_model"] == "viscous"
    models = {row["model"] for row in found["comparison"]}
    assert models == {"solid", "fourier", "beam", "lumped"}
    assert {row["model"] for row in found["fluid_comparison"]} == {"viscous", "acoustic", "strip"}
    folder = tmp_path / "overhung-in-oil-results"
    assert fesolve.load(folder).to_dict() == found
    # The 8 motions, the stress, the liquid's pressure and flow, the mesh and its 2 cracks.
    assert (folder / "report.html").read_text(encoding="utf-8").count("<figure>") == 14

    solid, fluid, flow = (
        pyvista.read(folder / f"{name}.vtu") for name in ("solid", "fluid", "flow")
    )
    assert set(solid.celltypes) == set(fluid.celltypes) == {pyvista.CellType.QUADRATIC_TETRA}
    metal = np.pi * (0.01**2 * 0.78 + 0.055**2 * 0.02)
    liquid = np.pi * (0.13**2 * 0.38 - 0.01**2 * 0.28 - 0.055**2 * 0.02)
    for path in (*folder.glob("*.vtu"), *folder.glob("cycle/*-05.vtu")):
        assert_fills(pyvista.read(path), liquid if path.name.startswith("fl") else metal)
    assert np.linalg.norm(solid["mode_01"], axis=1).max() == approx(1, rel=1e-3)
    assert abs(solid.points[solid["mode_01_von_mises"].argmax(), 2] - 0.2504) < 1e-3
    surface = np.isclose(fluid.points[:, 2], 0.5)
    assert not fluid["response_pressure"][surface].any()
    # At the disc's rim the liquid moves with the wall.
    rim = [grid.find_closest_point((0.055, 0, 0.79)) for grid in (flow, solid)]
    omega = 2 * np.pi * found["modes"][0]["frequency_hz"]
    assert flow["mode_01_velocity_imag"][rim[0], 0] == approx(
        omega * solid["mode_01"][rim[1], 0], rel=0.01
    )
    cycle = pyvista.get_reader(folder / "cycle.pvd")
    first = cycle.read()[0]["displacement"]
    cycle.set_active_time_point(len(cycle.time_values) // 2)
    assert cycle.read()[0]["displacement"] == approx(-first, abs=1e-9)


def test_static_takes_the_bearings_at_a_speed(command, tmp_path):
    table = {"speeds": ["0 rpm", "2000 rpm"], "kxx": [1e3, 3e3], "kyy": 1e3}
    stiff = rod(0.6, 0.05, support=bearings(0, 0.6, **table), orientation="horizontal")
    (tmp_path / "rod.toml").write_text(tomli_w.dumps(stiff.to_dict()))
    done = command("static", "rod.toml", "--model", "beam", "--speed", "1000 rpm", "--json")
    found = json.loads(done.stdout)
    weight = 9.80665 * RHO * np.pi * 0.025**2 * 0.6
    assert found["speed_rpm"] == approx(1000)
    assert found["max_deflection_m"] == approx(weight / (2 * 2e3), rel=1e-3)


def test_a_new_case_checks_and_is_never_replaced(command):
    command("new")
    assert json.loads(
        command(
            "check", "rotor.toml", "--set", "disc=none", "--set", "unbalance=none", "--json"
        ).stdout
    )["mass_kg"] == approx(7850 * np.pi * 0.3 * (0.015**2 + 0.012**2))
    assert "exists already" in command("new", status=2).stderr


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("modal overhung-in-oyl", "Did you mean 'overhung-in-oil'"),
        ("modal starter --model baem", "Did you mean 'beam'"),
        ("modal starter --speed 3000", "needs a unit"),
        ("modal starter --modes 0", "modes: 0 is out of range"),
        ("harmonic ameyaw-saw-cut", "harmonic: is missing"),
        ("orbit starter --speed 0", "must be above 0"),
        ("orbit starter --speed 10Hz --model solid", "Use --model beam"),
        ("mesh shravankumar-2dof", "has no shape"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(command, tmp_path, arguments, words):
    done = command(*arguments.split(), "-o", "out", status=2)
    assert words in done.stderr
    assert not done.stdout
    assert not list(tmp_path.iterdir())


def test_ctrl_c_stops_cleanly(tmp_path):
    arguments = [sys.executable, "-m", "fesolve", "run", "overhung-in-oil"]
    default = {"preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}
    with subprocess.Popen(
        arguments, cwd=tmp_path, stderr=subprocess.PIPE, text=True, **default
    ) as job:
        assert "Meshing" in job.stderr.readline()
        job.send_signal(signal.SIGINT)
        said = job.stderr.read()
    assert job.returncode == 1
    assert "Stopped" in said
    assert "Traceback" not in said
