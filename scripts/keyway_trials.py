"""Trials of keyways, holes and cracks at features.

scripts/fesolve python scripts/keyway_trials.py speed
scripts/fesolve python scripts/keyway_trials.py random [--first 0] [--rotors 20] [--models solid,beam]

`speed` times the fourier model and finer and finer solids on a keyed and cracked shaft, with nothing
in the cache. Their errors are measured from the solid, extrapolated to cells of no size.
`random` solves random rotors on coarse meshes, and compares each model with the first.
"""

import argparse
import os
import random
import tempfile
import time

import numpy as np
from timing import fresh_cache

import fesolve
from fesolve.validation.recesses import KEYWAY, free_shaft

SOLID_REFINEMENTS = (1, 1.4, 2)
CRACK_POSITIONS = {"beside the keyway": 0.12, "through the keyway": 0.21}
DIAMETER = 0.03  # m, of the random rotors
LENGTH = 0.2


def timed_modes(case, model, count=6):
    """The frequencies in Hz with and without the cracks, and the processor time in s."""
    start = time.process_time()
    modes = fesolve.modal(case, model=model, modes=count).modes
    flexible = [mode for mode in modes if mode.kind != "rigid"][:count]
    cracked = np.array([mode.frequency_hz for mode in flexible])
    intact = np.array([mode.intact_frequency_hz or np.nan for mode in flexible])
    return cracked, intact, time.process_time() - start


def speed():
    """Print each model's time and error, for a crack beside a keyway and for one through it."""
    for model in ("solid", "fourier"):  # loads the libraries and the compiled forms
        timed_modes(free_shaft(), model)
    for name, position in CRACK_POSITIONS.items():
        case = free_shaft(keyway=[KEYWAY], crack=[{"position": position, "depth": 0.006}])
        runs = {"fourier": timed_modes(case, "fourier")}
        for factor in SOLID_REFINEMENTS:
            runs[f"solid × {factor}"] = timed_modes(
                case.with_values({"mesh.refinement": factor}), "solid"
            )
        # The error at a crack's front and in a keyway's corners is in proportion to the cell size.
        sizes = 1 / np.array(SOLID_REFINEMENTS[-2:])
        two_finest = [hz for hz, _, _ in list(runs.values())[-2:]]
        _, exact = np.polyfit(sizes, two_finest, deg=1)
        print(f"A crack {name}: {exact.round(2)} Hz")
        for label, (hz, _, seconds) in runs.items():
            errors = 100 * (hz / exact - 1)
            print(
                f"  {label:12} {seconds:5.1f} s, worst {abs(errors).max():.3f} %",
                errors.round(3),
                flush=True,
            )


def random_angle(rng):
    return f"{rng.choice([0, 0, 90, 180, rng.randrange(360)])} deg"


def random_recess(rng):
    """A keyway or a hole near the shoulder. Whole millimetres make ends meet faces often."""
    position = 0.001 * rng.choice([110, 115, 120, 120, 130, 185])
    if rng.random() < 0.3:
        diameter = 0.001 * rng.choice([3, 6, 10])
        return {"hole": [{"position": position, "diameter": diameter, "angle": random_angle(rng)}]}
    keyway = {
        "position": position,
        "length": 0.001 * rng.choice([20, 30, 40]),
        "width": 0.001 * rng.choice([6, 8, 10]),
        "depth": 0.001 * rng.choice([2, 3]),
        "angle": random_angle(rng),
        "ends": rng.choice(["round", "round", "open", "runout"]),
        "root_radius": 0.001 * rng.choice([0, 0, 0.8]),
    }
    return {"keyway": [keyway]}


def random_crack(rng):
    slant = f"{rng.choice([0, 20, -45])} deg"
    root = 0.001 * rng.choice([0, 0.5, 1])
    shapes = [
        {"slant": slant},
        {"shape": "elliptical", "aspect": rng.choice([0.5, 1]), "slant": slant},
        {"shape": "circumferential"},
        {"shape": "slot", "width": 0.002, "root_radius": root},
        {"shape": "v-notch", "opening_angle": "60 deg", "root_radius": root},
    ]
    position = 0.001 * rng.choice([100, 101, 102, 108, 115, 120, 130, 140])
    depth = 0.001 * rng.choice([2.5, 4, 5])
    return {"position": position, "depth": depth, "angle": random_angle(rng)} | rng.choice(shapes)


def random_rotor(seed):
    """A stepped cantilever, with a recess and a crack among a fillet, a groove or a hub."""
    rng = random.Random(seed)
    bore = rng.choice([0, 0, 0.012])
    shaft = [{"length": LENGTH / 2, "diameter": d, "bore": bore} for d in (0.038, DIAMETER)]
    hub = {"position": 0.125, "width": 0.03, "diameter": 0.05}
    neighbours = [
        {},
        {"fillet": [{"position": 0.1, "radius": 0.002}]},
        {"groove": [{"position": 0.115, "depth": 0.0015, "width": 0.004, "root_radius": 0.002}]},
        {"disc": [hub | rng.choice([{}, {"interference": "20 um"}, {"fit": "loose"}])]},
    ]
    water = {
        "name": "water",
        "vessel_diameter": 0.1,
        "surface": rng.choice([0.05, 0.123]),
        "floor": 0.24,
    }
    return {
        "material": "steel",
        "orientation": "vertical",
        "shaft": shaft,
        "support": [{"position": 0, "kind": "clamped"}],
        "crack": [random_crack(rng)] if rng.random() < 0.85 else [],
        "mesh": {"quality": "coarse"},
        **rng.choice(neighbours),
        **(random_recess(rng) if rng.random() < 0.8 else {}),
        **({"fluid": water | {"model": "acoustic"}} if rng.random() < 0.3 else {}),
    }


def compare(seeds, models):
    """Solve each seed's rotor with each of the `models`, and print how far they are from the first."""
    for seed in seeds:
        first = None
        for model in models:
            try:
                hz, intact, seconds = timed_modes(
                    fesolve.Case(**random_rotor(seed)), model, count=2
                )
            except (fesolve.InputError, fesolve.SolverError) as error:
                print(f"{seed} {model}: {type(error).__name__}: {error}", flush=True)
                continue
            first = hz if first is None else first
            shifts = 100 * (1 - hz / intact)
            print(
                f"{seed} {model}: {seconds:.0f} s, {(100 * (hz / first - 1)).round(2)} % from the "
                f"first, lowered by {shifts.round(3)} %",
                flush=True,
            )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("trial", choices=["speed", "random"])
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--rotors", type=int, default=20)
    parser.add_argument("--models", default="solid,fourier,beam")
    options = parser.parse_args()
    if options.trial == "random":
        compare(range(options.first, options.first + options.rotors), options.models.split(","))
        return
    with tempfile.TemporaryDirectory() as folder:
        os.environ["FESOLVE_CACHE"] = fresh_cache(folder)
        speed()


if __name__ == "__main__":
    main()
