"""Speed and memory, as ratios within one run. Run it on an idle machine.

scripts/fesolve python scripts/benchmark.py [job] [beam] [ross] [--ross-python PYTHON]
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import fesolve
from fesolve.cache import cache_folder

HERE = Path(__file__).parent


def best(job, tries=5):
    """The least time of a warm call, and its answer."""
    times = []
    for _ in range(tries + 1):
        start = time.perf_counter()
        answer = job()
        times.append(time.perf_counter() - start)
    return min(times[1:]), answer


def process(*command, cwd=None, **environment):
    """Seconds and peak GB of a whole process."""
    start, quiet = time.perf_counter(), {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    child = subprocess.Popen(
        list(map(str, command)), cwd=cwd, env=os.environ | environment, **quiet
    )
    _, status, usage = os.wait4(child.pid, 0)
    child.returncode = status
    if status:
        raise SystemExit(f"{command} failed")
    return time.perf_counter() - start, usage.ru_maxrss / 1e6


def command(*arguments, **options):
    return process(sys.executable, "-m", "fesolve", *arguments, **options)


def job(folder, _):
    """The main job as a whole process. Its own cache shares only the compiled forms."""
    fesolve.modal("starter")
    (folder / "cache").mkdir()
    for forms in cache_folder("").glob("forms-*"):
        (folder / "cache" / forms.name).symlink_to(forms)
    main, cache = ("run", "overhung-in-oil", "-o", folder / "out"), str(folder / "cache")
    runs = {name: command(*main, FESOLVE_CACHE=cache) for name in ("first flow", "cached flow")}
    # The beam beside it would solve the flow too, so the inviscid job has the cached one.
    inviscid = ("--set", "fluid.model=acoustic", "--set", "material.loss_factor=0.01")
    runs["acoustic"] = command(*main, *inviscid, FESOLVE_CACHE=cache)
    for name, (seconds, memory) in runs.items():
        print(
            f"run, {name}: {seconds:.1f} s, {memory:.2f} GB, "
            f"{seconds / runs['acoustic'][0]:.2f} of acoustic"
        )


def beam(*_):
    for name, values in (("dry", {"fluid": None}), ("in oil", {})):
        cases = [fesolve.load_case("overhung-in-oil", values | {"name": str(k)}) for k in range(40)]
        solid = best(lambda cases=cases: fesolve.modal(cases.pop()), 1)[0]
        own = best(lambda cases=cases: fesolve.modal(cases.pop(), model="beam"), 30)[0]
        print(
            f"modal, {name}: solid {solid:.2f} s, beam {1e3 * own:.1f} ms, ratio {solid / own:.0f}"
        )
    counts, times = (250, 500, 1000, 2000), []
    for count in counts:
        case = fesolve.load_case("overhung-in-oil", {"fluid": None, "beam.elements": count})
        times.append(best(lambda case=case: fesolve.modal(case, model="beam"))[0])
    exponent = np.polyfit(np.log(counts), np.log(times), 1)[0]
    print(f"{counts} elements: {np.round(times, 3)} s, exponent {exponent:.2f}")


def ross(folder, options):
    if not options.ross_python:
        raise SystemExit("Give --ross-python, the Python of an environment with ROSS 3.")
    process(options.ross_python, HERE / "ross_peer.py", folder, PYTHONPATH="")
    peer = json.loads((folder / "ross.json").read_text())
    loads = {"unbalance.0": {"position": 0.3, "magnitude": 5e-4}}
    loads["harmonic"] = {"start": "10 rad/s", "stop": "1500 rad/s", "points": 500}
    case = fesolve.Case(**fesolve.import_rotor(folder / "ross.toml", values=loads).case)
    cracked = case.with_values(
        {"crack.0": {"position": 0.4625, "depth": 0.006, "breathing": "cosine"}}
    )
    ours = {
        "campbell": best(lambda: fesolve.campbell(case, stop="1000 rad/s", points=50, modes=6)),
        "unbalance": best(lambda: fesolve.harmonic(case, model="beam")),
        "crack": best(lambda: fesolve.orbit(cracked, speed="125 rad/s")),
    }
    for name, (seconds, _) in ours.items():
        theirs = peer["seconds"][name]
        print(
            f"{name}: ROSS {peer['version']} {theirs:.2f} s, "
            f"ours {seconds:.3f} s, ratio {theirs / seconds:.0f}"
        )
    frequencies = sorted(branch.frequency_hz[-1] for branch in ours["campbell"][1].branches)
    along_x = next(
        curve.amplitude for curve in ours["unbalance"][1].curves if curve.component == "x"
    )
    for name, values in (("frequencies_hz", frequencies), ("amplitudes_m", along_x)):
        print(f"{name} differ by at most {np.abs(np.divide(values, peer[name]) - 1).max():.2%}")


BENCHMARKS = {"job": job, "beam": beam, "ross": ross}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", choices=BENCHMARKS, default="job")
    parser.add_argument("--ross-python")
    given = parser.parse_args()
    for benchmark in np.atleast_1d(given.names):
        with tempfile.TemporaryDirectory() as scratch:
            BENCHMARKS[benchmark](Path(scratch), given)
