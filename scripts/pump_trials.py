"""The longer checks of docs/bearings.md. All times are CPU seconds.

pump_trials.py ross FOLDER    against what `pump_ross_peer.py FOLDER` wrote
pump_trials.py random [N]     N random rotors on journals and seals, which must all be solved
pump_trials.py cold           the pump's margins beside one solid modal run, with empty caches
"""

import json
import math
import sys
import time
from pathlib import Path

import numpy as np
from cold_run import cold_run

import fesolve
from fesolve.elements.films.journal import JournalFilm
from fesolve.elements.films.reynolds import Bore
from fesolve.elements.operation import operation_of
from fesolve.parts.journal import Journal

MODES = 8
FILM_SPEEDS = np.linspace(100, 800, 20)  # rad/s
TWO_GROOVES = {"width": 0.05, "clearance": 1e-4, "dynamic_viscosity": 0.02, "pads": 2}


def against_ross(folder):
    """Compare the modes and the film's coefficients with those that ROSS wrote to `folder`."""
    theirs = json.loads((folder / "ross.json").read_text())
    print("ROSS", theirs["version"])
    for name, pairs in theirs["rotors"].items():
        roots = np.array([complex(*pair) for pair in pairs])
        worst_hz, worst_damping = worst_differences(folder / f"{name}.toml", roots)
        print(f"{name}: frequency {worst_hz:.3%}, damping ratio {worst_damping:.5f}")

    converged, _ = film_coefficients(fineness=4)
    ours, seconds = film_coefficients(fineness=1)
    print(f"fesolve: {seconds:.3f} s, error {film_error(ours, converged):.2%}")
    for mesh, film in theirs["films"].items():
        error = film_error(np.array(film["coefficients"]), converged)
        ratio = film["seconds"] / seconds
        print(f"ROSS {mesh}: {film['seconds']:.1f} s, error {error:.2%}, ratio {ratio:.0f}")


def worst_differences(path, roots):
    """How far a ROSS rotor's bending modes are from ROSS's own `roots`, in rad/s.

    Returns the largest relative difference of a frequency, and the largest of a damping ratio.
    """
    case = fesolve.Case(**fesolve.import_rotor(path).case)
    worst_hz = worst_damping = 0.0
    for mode in fesolve.modal(case, model="beam", modes=MODES, speed="400 rad/s").modes:
        if mode.kind == "bending":
            omega = math.tau * mode.frequency_hz
            root = roots[np.abs(roots.imag - omega).argmin()]
            worst_hz = max(worst_hz, abs(omega / root.imag - 1))
            worst_damping = max(worst_damping, abs(mode.damping_ratio + root.real / abs(root)))
    return worst_hz, worst_damping


def film_coefficients(fineness):
    """A two-groove bearing's eight coefficients at each of FILM_SPEEDS, and the time that they took."""
    start = time.process_time()
    journal = Journal(position=0, kind="journal", **TWO_GROOVES)
    film = JournalFilm(journal, 0.1)
    film.bore = Bore(0.5, journal.pads, journal.arc, fineness=fineness)
    states = [film.running(np.array([3000.0, 0.0]), speed) for speed in FILM_SPEEDS]
    found = np.array([np.append(state.stiffness, state.damping) for state in states])
    return found, time.process_time() - start


def film_error(found, converged):
    """The worst coefficient's error, as a part of the largest of its matrix."""
    errors = np.abs(found - converged).reshape(-1, 4)
    return (errors / np.abs(converged).reshape(-1, 4).max(axis=1, keepdims=True)).max()


def random_rotor(random):
    """A shaft with a disc and a side load, on two to four journals, and perhaps with a seal."""
    length = random.uniform(0.5, 3)
    diameter = length / random.uniform(10, 30)
    supports = []
    for share in sorted([0.03, 0.97, *random.uniform(0.1, 0.9, random.integers(3))]):
        pads = int(random.integers(1, 5))
        journal = {
            "width": diameter * random.uniform(0.3, 1),
            "clearance": diameter * random.uniform(5e-4, 2e-3),
            "oil": "oil-vg32",
            "pads": pads,
            "preload": random.choice([0, 0.3, 0.6]) * (pads > 1),
        }
        supports.append({"position": share * length, "kind": "journal", **journal})
    seal = {
        "position": length * random.uniform(0.2, 0.8),
        "length": diameter * random.uniform(0.1, 1),
        "clearance": diameter * random.uniform(2e-3, 5e-3),
        "pressure_drop": 10 ** random.uniform(4, 7),
        "rated_speed": "3000 rpm",
        "liquid": random.choice(["water", "oil-vg68"]),
    }
    shaft_mass = 7850 * math.pi / 4 * diameter**2 * length
    side_load = {"magnitude": random.choice([0, 5]) * shaft_mass, "direction": "y"}
    return fesolve.Case(
        material="steel",
        orientation=random.choice(["horizontal", "vertical"], p=[0.8, 0.2]),
        shaft=[{"length": length, "diameter": diameter}],
        disc=[{"position": length * random.uniform(), "mass": shaft_mass * random.uniform(0, 5)}],
        force=[{"position": length * random.uniform(), **side_load}],
        support=supports,
        seal=[seal] * random.integers(2),
    )


def random_rotors(count):
    """Solve each from 1 to 30 000 rpm, and set the cubic between solved speeds beside the exact film."""
    failed = 0
    errors = []
    for seed in range(count):
        operation = operation_of(random_rotor(np.random.default_rng(seed)))
        try:
            for speed in np.geomspace(0.1, 3000, 8):
                operation.state(speed)
            exact = operation.state(310.0).journals[0].stiffness
            between = operation.coefficients(0, 310.0).stiffness[:2, :2]
            errors.append(np.abs(between - exact).max() / np.abs(exact).max())
        except (fesolve.InputError, fesolve.SolverError) as error:
            failed += 1
            print(f"seed {seed} at {speed:.3g} rad/s: {error}")
    print(f"{failed} of {count} failed. The cubic is off by {np.median(errors):.3%}", end=" ")
    print(f"in the median, and by {max(errors):.2%} at worst.")


def cold_runs():
    """Time the pump's margins and the main example's modes, each with a wholly empty cache."""
    commands = (
        ["margins", "three-stage-pump", "--speed", "2980 rpm"],
        ["modal", "overhung-in-oil"],
    )
    for command in commands:
        usage = cold_run(*command, with_compiled_forms=False)
        print(command[0], f"{usage.cpu_seconds:.1f} s")


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["ross", folder]:
            against_ross(Path(folder))
        case ["random", *count]:
            random_rotors(int(count[0]) if count else 100)
        case ["cold"]:
            cold_runs()
        case _:
            sys.exit(__doc__)
