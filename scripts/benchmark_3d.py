"""The benchmarks of the 3D models, for benchmark.py. Each gives ours and its peer equal threads."""

import json
import os
import re
import time
from dataclasses import dataclass

import numpy as np
import tomli_w
from timing import command, dry, fresh_cache, process

import fesolve
from fesolve.validation.example import INTACT_HZ, SHIFTS

ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
TRIES = 3  # of each whole process, since a shared machine slows some of them
CRACKED_HZ = np.array(INTACT_HZ) * (1 - np.array(SHIFTS) / 100)
DECK = """*INCLUDE, INPUT=mesh.inp
*MATERIAL, NAME=STEEL
*ELASTIC
2.0E11, 0.3
*DENSITY
7850.
{sections}*BOUNDARY
clamp_1, 1, 3
*STEP
*FREQUENCY
6
*END STEP
"""


@dataclass
class Run:
    """Six cracked and six intact modes of the dry example."""

    seconds: float
    gigabytes: float
    cracked_hz: np.ndarray
    intact_hz: np.ndarray

    def __str__(self):
        found = np.append(self.cracked_hz, self.intact_hz)
        error = np.abs(found / np.append(CRACKED_HZ, INTACT_HZ) - 1).max()
        return f"{self.seconds:.2f} s, {self.gigabytes:.2f} GB, up to {error:.3%} off"


def run_calculix(folder, program, mesh):
    """CalculiX on our mesh with its cracks open, and then shut. Meshing is not timed.

    Each counts with the quickest of its `TRIES`, as ours does.
    """
    from fesolve.meshing.generate import generate_mesh

    quality, refinement = mesh
    values = {"fluid": None, "mesh.quality": quality, "mesh.refinement": refinement}
    rotor = generate_mesh(fesolve.load_case("overhung-in-oil", values))
    costs = []
    frequencies = []
    for cracked in (True, False):
        write_deck(folder, rotor, cracked)
        costs.append(min(process(program, "job", cwd=folder, **ONE_THREAD) for _ in range(TRIES)))
        table = (folder / "job.dat").read_text().partition("P A R T I C I P A T I O N")[0]
        rows = re.findall(r"^ +\d+ +\S+E.*", table, re.M)
        frequencies.append(np.array([float(row.split()[3]) for row in rows]))
    seconds, gigabytes = np.transpose(costs)
    print(f"{quality} × {refinement}: {3 * len(rotor.solid(True).points)} unknowns", flush=True)
    return Run(seconds.sum(), gigabytes.max(), *frequencies)


def write_deck(folder, rotor, cracked):
    piece = rotor.solid(cracked)
    lines = ["*NODE"]
    lines += [f"{n}, {x:.12e}, {y:.12e}, {z:.12e}" for n, (x, y, z) in enumerate(piece.points, 1)]
    lines.append("*ELEMENT, TYPE=C3D10, ELSET=ROTOR")
    lines += [", ".join(map(str, [n, *nodes + 1])) for n, nodes in enumerate(piece.cells, 1)]
    lines.append("*NSET, NSET=clamp_1")
    lines += [f"{node + 1}," for node in rotor.clamped_nodes(piece, 0.0)]
    (folder / "mesh.inp").write_text("\n".join(lines) + "\n")
    section = "*SOLID SECTION, ELSET=ROTOR, MATERIAL=STEEL\n"
    (folder / "job.inp").write_text(DECK.format(sections=section))


def run_ours(folder, model, mesh):
    """The quickest of some whole processes, each with an empty cache."""
    arguments = ["modal", *dry(*mesh), "--model", model, "--modes", 6, "--json"]
    seconds, gigabytes = min(
        command(
            *arguments, printed=folder / "ours", FESOLVE_CACHE=fresh_cache(folder), **ONE_THREAD
        )
        for _ in range(TRIES)
    )
    modes = json.loads((folder / "ours").read_text())["modes"]
    cracked = np.array([mode["frequency_hz"] for mode in modes])
    intact = np.array([mode["intact_frequency_hz"] for mode in modes])
    return Run(seconds, gigabytes, cracked, intact)


def calculix(folder, options):
    """The solid against CalculiX on the same mesh, of about 140 000 unknowns."""
    mesh = ("normal", 1.42)
    theirs = run_calculix(folder, options.ccx, mesh)
    ours = run_ours(folder, "solid", mesh)
    apart = np.abs(ours.cracked_hz / theirs.cracked_hz - 1).max()
    print(f"CalculiX: {theirs}\nsolid: {ours}, and {apart:.4%} from CalculiX")
    print(f"{theirs.seconds / ours.seconds:.2f} times as fast", flush=True)


def fourier(folder, options):
    """The fourier model against CalculiX on the fine mesh, from cold and as a point of a sweep."""
    theirs = run_calculix(folder, options.ccx, ("fine", 1))
    ours = run_ours(folder, "fourier", ("normal", 1))
    print(f"CalculiX: {theirs}\nfourier: {ours}")
    print(f"{theirs.seconds / ours.seconds:.1f} times as fast", flush=True)
    ranges = {
        "position": '{ start = "100 mm", stop = "400 mm", points = 12 }',
        "angle": '{ start = "10 deg", stop = "170 deg", points = 12 }',
    }
    for key, values in ranges.items():
        study = folder / f"{key}.toml"
        study.write_text(
            'case = "overhung-in-oil"\nmodel = "fourier"\n[options]\nmodes = 6\n'
            f'[set]\nfluid = "none"\n[vary]\n"crack.0.{key}" = {values}\n'
        )
        command("sweep", study, "--workers", 1, "-o", folder / key, **ONE_THREAD)
        points = [json.loads(path.read_text()) for path in (folder / key).glob("points/*.json")]
        seconds = np.median([point["point"]["seconds"] for point in points])
        print(f"a point over {key}: {seconds:.3f} s, {theirs.seconds / seconds:.0f} times as fast")


def pump(count):
    """A rotor of so many stages, each a disc on its own step, with three cracks."""
    stage = [{"length": 0.04, "diameter": 0.04}, {"length": 0.06, "diameter": 0.045}]
    shaft = [
        {"length": 0.15, "diameter": 0.035},
        *stage * count,
        {"length": 0.2, "diameter": 0.035},
    ]
    length = 0.35 + 0.1 * count
    bearing = {"kind": "bearing", "kxx": 1e8, "kyy": 1e8}
    return {
        "material": "steel",
        "shaft": shaft,
        "disc": [
            {"position": 0.22 + 0.1 * k, "diameter": 0.2, "width": 0.012} for k in range(count)
        ],
        "support": [bearing | {"position": z} for z in (0.02, length - 0.02)],
        "crack": [
            {"position": 0.09, "depth": 0.008},
            {"position": length - 0.15, "depth": 0.01, "angle": "40 deg"},
            {"position": length - 0.08, "depth": 0.006},
        ],
    }


def stages(folder, _):
    """Thirty modes, cracked and intact, of pumps with more and more stages, from cold."""
    rows = []
    for count in (3, 5, 10):
        (folder / "pump.toml").write_text(tomli_w.dumps(pump(count)))
        arguments = ["modal", folder / "pump.toml", "--model", "fourier", "--modes", 30, "--json"]
        cache = fresh_cache(folder)
        cost = command(*arguments, printed=folder / "ours", FESOLVE_CACHE=cache, **ONE_THREAD)
        unknowns = json.loads((folder / "ours").read_text())["unknowns"]
        print(f"{count} stages: {unknowns} unknowns, {cost[0]:.1f} s, {cost[1]:.2f} GB", flush=True)
        rows.append((count, cost[0]))
    print(f"exponent of time: {np.polyfit(*np.log(rows).T, 1)[0]:.2f}")


def job(folder, options):
    """The main job as a whole process with an empty cache, beside an earlier release's.

    Run each checkout once before, so that its forms are compiled.
    """
    checkouts = {"this": {}}
    if options.release:
        checkouts["release"] = {"PYTHONPATH": options.release}
    seconds = {}
    for name, environment in checkouts.items():
        arguments = ["run", "overhung-in-oil", "-o", folder / name]
        seconds[name], gigabytes = min(
            command(*arguments, FESOLVE_CACHE=fresh_cache(folder), **environment)
            for _ in range(TRIES)
        )
        print(f"{name}: {seconds[name]:.1f} s, {gigabytes:.2f} GB", flush=True)
    if options.release:
        print(f"ratio {seconds['this'] / seconds['release']:.2f}")


def in_a_bore(length, diameter, bore, below=0.0):
    liquid = {"name": "water", "vessel_diameter": bore, "surface": 0, "floor": length + below}
    shaft = [{"length": length, "diameter": diameter}]
    return fesolve.Case(orientation="vertical", material="steel", shaft=shaft, fluid=liquid)


def flows(folder, _):
    """The viscous flow in long narrow bores, over that of the main example."""
    from fesolve.elements.liquid.viscous import flow_around

    cases = {
        "warm-up": in_a_bore(0.05, 0.02, 0.04),
        "example": fesolve.load_case("overhung-in-oil"),
        "1.6 m × 20 mm in a 30 mm bore": in_a_bore(1.6, 0.02, 0.03),
        "1 m × 20 mm in a 20.4 mm bore": in_a_bore(1.0, 0.02, 0.0204, below=0.01),
    }
    seconds = {}
    os.environ["FESOLVE_CACHE"] = fresh_cache(folder)
    for name, case in cases.items():
        start = time.perf_counter()
        flow_around(case)
        seconds[name] = time.perf_counter() - start
    for name in list(cases)[1:]:
        print(
            f"{name}: {seconds[name]:.1f} s, {seconds[name] / seconds['example']:.2f} of the example's"
        )
