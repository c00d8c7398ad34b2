"""Simulated running machines, solved once by the fourier model and stored.

    scripts/fesolve python scripts/orbit_machines.py FILE.json

`orbit_trials.py` reads the file. A run that is stopped goes on where it was.
"""

import json
import sys
from pathlib import Path

import numpy as np

import fesolve
from fesolve.analysis.dynamics import Dynamics
from fesolve.analysis.periodic.porting import ported_rotor
from fesolve.models.registry import create_model
from fesolve.parts.units import RPM

HIGHEST_ORDER = 7
SPEEDS = 6
BOW = {"bow": "6 um", "bow_angle": "100 deg"}


def bearing(position, kxx, kyy, damping):
    """A bearing's table, in SI."""
    stiffness = {"kxx": kxx, "kyy": kyy}
    return {"position": position, "kind": "bearing", **stiffness, "cxx": damping, "cyy": damping}


def disc(position, diameter, width):
    """A rigid disc's table, in m."""
    return {"position": position, "diameter": diameter, "width": width, "rigid": True}


def unbalance(position, eccentricity, degrees):
    """An unbalance's table."""
    return {"position": position, "eccentricity": eccentricity, "phase": f"{degrees} deg"}


def crack(position, depth, degrees):
    """The settings for a crack whose faces touch."""
    own = {"position": position, "depth": depth, "angle": f"{degrees} deg", "breathing": "contact"}
    return {"crack.0": own}


def keyway(position, length, width, depth):
    """The settings for a keyway."""
    return {"keyway.0": {"position": position, "length": length, "width": width, "depth": depth}}


# Each rotor's tables, the z of its probes, its range in rpm, and the states in which it is solved.
ROTORS = {
    "one disc": {
        "tables": {
            "shaft": [{"length": 0.6, "diameter": 0.02}],
            "disc": [disc(0.35, 0.15, 0.025)],
            "support": [bearing(0.02, 1.0e6, 1.15e6, 800), bearing(0.58, 1.1e6, 0.9e6, 800)],
            "unbalance": [unbalance(0.35, 5e-6, 40)],
        },
        "probe": 0.3,
        "rpm": (600, 3400),
        "states": {
            "0.2 D": crack(0.25, 0.004, 40),
            "0.4 D": crack(0.45, 0.008, 200),
            "0.3 D": crack(0.25, 0.006, 40),
            "keyway": keyway(0.42, 0.06, 0.006, 0.0035),
        },
    },
    "overhung": {
        "tables": {
            "shaft": [{"length": 0.55, "diameter": 0.03}, {"length": 0.2, "diameter": 0.025}],
            "disc": [disc(0.73, 0.2, 0.025)],
            "support": [bearing(0.03, 4e6, 6e6, 2500), bearing(0.5, 5e6, 7e6, 2500)],
            "unbalance": [unbalance(0.73, 8e-6, 250)],
        },
        "probe": 0.68,
        "rpm": (700, 3600),
        "states": {
            "0.3 D": crack(0.6, 0.0075, 120),
            "0.4 D": crack(0.38, 0.012, 300),
            "keyway": keyway(0.62, 0.05, 0.008, 0.004),
        },
    },
    "three discs": {
        "tables": {
            "shaft": [{"length": 1.0, "diameter": 0.03}],
            "disc": [disc(0.25, 0.16, 0.03), disc(0.5, 0.2, 0.03), disc(0.78, 0.18, 0.03)],
            "support": [bearing(0.02, 2e6, 2e6, 1500), bearing(0.98, 2e6, 2e6, 1500)],
            "unbalance": [
                unbalance(0.25, 12e-6, 10),
                unbalance(0.5, 6e-6, 150),
                unbalance(0.78, 15e-6, 280),
            ],
        },
        "probe": 0.15,
        "rpm": (450, 3000),
        "states": {
            "0.2 D": crack(0.42, 0.006, 80),
            "0.5 D": crack(0.86, 0.015, 330),
            "keyway": keyway(0.6, 0.08, 0.008, 0.004),
        },
    },
}


def machine(name):
    """The real machine while it is healthy."""
    rotor = ROTORS[name]
    harmonic = {"start": 0, "stop": "100 Hz", "probe": rotor["probe"]}
    mesh = {"quality": "coarse"}
    return fesolve.Case(
        name=name, material="steel", harmonic=harmonic, mesh=mesh, **rotor["tables"]
    )


def speeds_of(name):
    """The speeds at which a rotor is recorded, in rad/s."""
    return np.linspace(*ROTORS[name]["rpm"], SPEEDS) / RPM


def solved_whirls(name, settings):
    """The whirls in m of a bowed machine with some `settings`, as (speeds, signed orders)."""
    first, last = (f"{rpm} rpm" for rpm in ROTORS[name]["rpm"])
    case = machine(name).with_values(settings)
    result = fesolve.orbit(case, speed=first, stop=last, points=SPEEDS, model="fourier", **BOW)
    whirls = [row.amplitude_m * np.exp(1j * np.radians(row.phase_deg)) for row in result.orders]
    return np.reshape(whirls, (SPEEDS, -1))


def misalignment_whirls(name):
    """The whirls under moments at the first end, of 1 N m about y and 0.4 N m about x, at 2X."""
    speeds = speeds_of(name)
    model = create_model(machine(name), "fourier")
    system = ported_rotor(model, 4 * speeds.max(), speeds.mean()).system
    end, probe = system.sections([0.0, ROTORS[name]["probe"]])
    moment = end[4] + 0.4j * end[3]
    whirls = np.zeros((SPEEDS, 2 * HIGHEST_ORDER + 1), dtype=complex)
    for at_speed, speed in zip(whirls, speeds):
        x, y = probe[:2] @ np.linalg.solve(Dynamics(system, speed)(2 * speed), moment)
        at_speed[HIGHEST_ORDER + 2] = (x + 1j * y) / 2
        at_speed[HIGHEST_ORDER - 2] = np.conj(x - 1j * y) / 2
    return whirls


def load(path):
    """The stored whirls, by rotor and state."""
    stored = json.loads(Path(path).read_text())
    return {
        name: {state: np.array(parts) @ [1, 1j] for state, parts in states.items()}
        for name, states in stored.items()
    }


def store(path):
    """Solve each state that the file lacks, and add it."""
    stored = json.loads(path.read_text()) if path.exists() else {}
    for name, rotor in ROTORS.items():
        for state, settings in {"healthy": {}, "misalignment": None, **rotor["states"]}.items():
            if state in stored.setdefault(name, {}):
                continue
            whirls = (
                misalignment_whirls(name) if settings is None else solved_whirls(name, settings)
            )
            stored[name][state] = np.stack([whirls.real, whirls.imag], axis=-1).tolist()
            path.write_text(json.dumps(stored))
            print(f"{name}: {state}", flush=True)


if __name__ == "__main__":
    store(Path(sys.argv[1]))
