"""Speed and memory, as ratios within one run. Run it on an idle machine.

scripts/fesolve python scripts/benchmark.py NAME... [--ccx PROGRAM] [--ross-python PYTHON]
                                                    [--release CHECKOUT]

docs/speed.md says what each NAME measures.
"""

import argparse
import contextlib
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil
import pyarrow.csv
from benchmark_3d import calculix, flows, fourier, job, stages
from diagnosis_trials import write_table
from timing import best, command, dry, fresh_cache, process

import fesolve

HERE = Path(__file__).parent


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


def start(folder, options):
    """Whole processes."""
    for arguments in (
        ["--help"],
        ["check", "overhung-in-oil"],
        ["modal", "overhung-in-oil", "--model", "beam", "--set", "fluid=none"],
    ):
        own = min(command(*arguments)[0] for _ in range(5))
        print(f"{' '.join(arguments)}: {own:.2f} s")
    if options.ross_python:
        code = "import ross; ross.rotor_example().run_modal(0)"
        theirs = min(
            process(options.ross_python, "-c", code, cwd=folder, PYTHONPATH="")[0] for _ in range(2)
        )
        print(f"ROSS's import and first modal run: {theirs:.1f} s, ratio {theirs / own:.1f}")


def scaling(folder, _):
    rows = []
    for refinement in (1, 1.6, 2.5):
        cost = command("modal", *dry("normal", refinement), "--json", printed=folder / "ours")
        rows.append([json.loads((folder / "ours").read_text())["unknowns"], *cost])
        print("{} unknowns: {:.1f} s, {:.2f} GB".format(*rows[-1]), flush=True)
    print(
        "exponents of time and memory:",
        np.polyfit(np.log(rows)[:, 0], np.log(rows)[:, 1:], 1)[0].round(2),
    )


def response(folder, _):
    """The 400-point viscous curve over the wet modes."""
    inviscid = ("--set", "fluid.model=acoustic")
    modes = command("modal", "overhung-in-oil", *inviscid, "--no-references")[0]
    own = fresh_cache(folder)
    first, again = (command("harmonic", "overhung-in-oil", FESOLVE_CACHE=own)[0] for _ in range(2))
    print(
        f"wet modes {modes:.1f} s; response over that {first / modes:.2f}, and "
        f"{again / modes:.2f} with its flow cached"
    )


def identify(folder, _):
    solid = command("modal", *dry("normal", 1))[0]
    for values in ({"crack.1": None}, {}):
        case = fesolve.load_case("overhung-in-oil", {"fluid": None} | values)
        modes = [
            m for m in fesolve.modal(case, model="beam", modes=16).modes if m.kind == "bending"
        ][:12]
        write_table(
            folder / "t.csv",
            *np.transpose([(m.intact_frequency_hz, m.frequency_hz) for m in modes]),
        )
        own = min(
            command("identify", "frequencies", *dry("normal", 1), folder / "t.csv")[0]
            for _ in range(3)
        )
        print(f"{len(case.crack)} cracks: {own:.1f} s, {own / solid:.2f} of a 3D modal solve")


def records(folder, _):
    rows = []
    for count in (10**6, 3 * 10**6, 10**7):
        time, theta = np.arange(count) / 1e4, np.arange(count) * 0.0317
        columns = {
            "time": time,
            "x [um]": 9 * np.cos(theta),
            "y [um]": 9 * np.sin(theta),
            "keyphasor": 1 * (theta % (2 * np.pi) < 0.3),
        }
        pyarrow.csv.write_csv(
            pyarrow.table({key: values.round(5) for key, values in columns.items()}),
            folder / "record.csv",
        )
        del time, theta, columns
        rows.append([count, *command("spectrum", folder / "record.csv")])
        print("{:.0e} samples: {:.1f} s, {:.2f} GB".format(*rows[-1]))
    print(f"seconds for each further million: {(np.diff(rows, axis=0)[:, 1] / [2, 7]).round(2)}")


def timed_sweep(folder, points, workers, model="solid"):
    """Seconds, and the memory of all its processes in GB over time."""
    (folder / "s.toml").write_text(
        f'case = "overhung-in-oil"\nmodel = "{model}"\n[set]\nfluid = "none"\n"mesh.quality" = "coarse"\n'
        f'[vary]\n"crack.0.depth" = {{ start = "3 mm", stop = "9 mm", points = {points} }}\n'
    )
    arguments = ["sweep", "s.toml", "--workers", str(workers), "-o", tempfile.mkdtemp(dir=folder)]
    begun, memory = time.perf_counter(), []
    child = psutil.Popen(
        [sys.executable, "-m", "fesolve", *arguments],
        cwd=folder,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    while child.poll() is None:
        with contextlib.suppress(psutil.Error):
            memory.append(sum(p.memory_info().rss for p in [child, *child.children()]) / 1e9)
        time.sleep(0.5)
    assert not child.returncode
    return time.perf_counter() - begun, memory


def workers(folder, _):
    one, two = (timed_sweep(folder, 24, count)[0] for count in (1, 2))
    print(f"24 points in 3D: {one:.0f} s on one worker, {one / two:.2f} times as fast on two")


def overnight(folder, _):
    seconds, memory = timed_sweep(folder, 200, 2)
    print(
        f"200 points in 3D: {seconds:.0f} s; peak GB in each quarter",
        [round(part.max(), 2).item() for part in np.array_split(memory, 4)],
    )


def overhead(folder, _):
    """The whole process on one worker, over the time spent in the analyses themselves."""
    own = timed_sweep(folder, 10_000, 1, "beam")[0]
    solving = sum(
        json.loads(path.read_text())["point"]["seconds"] for path in folder.glob("*/points/*.json")
    )
    print(
        f"10 000 beam points: {own:.0f} s, of which solving {solving:.0f} s; overhead {own / solving - 1:.0%}"
    )


BENCHMARKS = {
    f.__name__: f
    for f in (
        job,
        response,
        calculix,
        fourier,
        stages,
        flows,
        scaling,
        start,
        beam,
        ross,
        identify,
        records,
        workers,
        overnight,
        overhead,
    )
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", choices=BENCHMARKS, default="job")
    parser.add_argument("--ross-python")
    parser.add_argument("--release", help="a checkout of an earlier release, for `job`")
    parser.add_argument("--ccx", default="ccx")
    given = parser.parse_args()
    for benchmark in np.atleast_1d(given.names):
        with tempfile.TemporaryDirectory() as scratch:
            BENCHMARKS[benchmark](Path(scratch), given)
