"""Installs fesolve outside the checkout, and runs it there.

    scripts/fesolve python scripts/check_install.py [--git]

The wheel runs the main job beside DOLFINx, and the simple models in a plain virtual environment.
With --git, the last commit is installed from a git URL instead of the wheel.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parents[1]
OUTSIDE = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}


def run(*command, status=0):
    """Run a command without the checkout on its path, and require this exit `status`."""
    done = subprocess.run(list(map(str, command)), env=OUTSIDE, capture_output=True, text=True)
    assert done.returncode == status, f"{command} gave {done.returncode}:\n{done.stderr}"
    return done


def installed(name, source, *options):
    """Install `source` in a new virtual environment, and return the path of its `fesolve`."""
    run(sys.executable, "-m", "venv", *options, name)
    run(f"{name}/bin/python", "-m", "pip", "install", "--no-compile", source)
    return f"{name}/bin/fesolve"


def check():
    run(sys.executable, "-m", "pip", "wheel", "--no-deps", ROOT)
    source = f"git+{ROOT.as_uri()}" if "--git" in sys.argv else next(Path().glob("*.whl"))

    fesolve = installed("beside", source, "--system-site-packages")
    (peak,) = json.loads(run(fesolve, "run", "overhung-in-oil", "--json").stdout)["peaks"]
    assert 10.605 < peak["frequency_hz"] < 10.758  # a little below the intact rotor's reference
    assert "data:image/png" in Path("overhung-in-oil-results/report.html").read_text()

    fesolve = installed("plain", source)
    by_strips = ("--model", "beam", "--set", "fluid.model=strip")
    run(fesolve, "run", "overhung-in-oil", *by_strips, "-o", "beam")
    run(fesolve, "orbit", "shravankumar-2dof", "--speed", "150 rad/s", "--record", "run.csv")
    run(fesolve, "spectrum", "run.csv")
    run(fesolve, "validate", "--quick")
    assert "conda-forge" in run(fesolve, "modal", "overhung-in-oil", status=2).stderr
    assert "pip install" in run(fesolve, "convergence", "starter", status=2).stderr
    print(f"{source} works beside DOLFINx and without it.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        check()
