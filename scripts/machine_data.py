"""Simulated machines that differ from their cases, solved once by the fourier model and stored.

    scripts/fesolve python scripts/machine_data.py FILE.json [FIRST LAST]

`machine_trials.py` reads the file. A run that is stopped goes on where it was. The machines of each
rotor are numbered from FIRST to LAST, and a number seeds all that is random in its machine.
"""

import json
import sys
from pathlib import Path

import numpy as np

import fesolve

STEEL = {"youngs_modulus": 2.05e11, "poisson_ratio": 0.3, "density": 7850}
# The diagnosis was developed on machines 0 to 3, so the manual's figures are from these others.
# An odd one has bearings that are off differently in x and y.
FIRST_MACHINE = 4
LAST_MACHINE = 11
CRACKS = 7  # on each machine
PAIRS = 3
DEPTHS = (0.2, 0.3, 0.4, 0.5)  # a/D; few, so that the 3D zones are cached
BEARING_ERROR = 0.22  # the trials add 3 % to it, with the modulus
BENDING_MODES = 8
OTHER_MODES = 5  # torsional and axial ones, which lie among those
CLEARANCE = 1.0  # diameters between a crack and a step, a disc, a support or an end


def bearing(position, kxx, kyy):
    """An undamped bearing's table."""
    return {"position": position, "kind": "bearing", "kxx": kxx, "kyy": kyy}


ROTORS = {
    "stepped": {
        "shaft": [{"length": 0.35, "diameter": 0.032}, {"length": 0.55, "diameter": 0.026}],
        "disc": [{"position": 0.52, "diameter": 0.13, "width": 0.03}],
        "support": [bearing(0.03, 2e7, 2e7), bearing(0.8, 2e7, 2e7)],
    },
    "overhung": {
        "shaft": [{"length": 1.3, "diameter": 0.045}],
        "disc": [
            {"position": 0.35, "diameter": 0.16, "width": 0.04},
            {"position": 1.27, "mass": 6, "diametral_inertia": 0.02, "polar_inertia": 0.04},
        ],
        "support": [bearing(0.05, 3e7, 5e7), bearing(0.95, 4e7, 6e7)],
    },
    "clamped": {
        # The first 4 mm are a segment of their own, which is softened to loosen the clamp.
        "shaft": [{"length": 0.004, "diameter": 0.02}, {"length": 0.796, "diameter": 0.02}],
        "disc": [{"position": 0.79, "diameter": 0.09, "width": 0.02}],
        "support": [{"position": 0, "kind": "clamped"}, bearing(0.6, 2e6, 2e6)],
    },
}


def drawing(name):
    """The case that the user has of a rotor."""
    return fesolve.Case(name=name, material=STEEL, mesh={"quality": "coarse"}, **ROTORS[name])


def bearing_keys(case):
    """The keys of each bearing's two stiffnesses."""
    own = [k for k, support in enumerate(case.support) if support.is_bearing]
    return [(f"support.{k}.kxx", f"support.{k}.kyy") for k in own]


def scaled(case, key, factor):
    """The setting that multiplies a bearing's stiffness."""
    _, index, name = key.split(".")
    return {key: factor * getattr(case.support[int(index)], name)[0]}


def seeded(name, number):
    """The random numbers of one machine."""
    return np.random.default_rng([list(ROTORS).index(name), number])


def machine(name, number, random=None):
    """A real machine, whose bearings are not as drawn."""
    case = drawing(name)
    random = random or seeded(name, number)
    is_uneven = number % 2 == 1
    values = {}
    for kxx, kyy in bearing_keys(case):
        along_x, along_y = 1 + random.uniform(-BEARING_ERROR, BEARING_ERROR, 2)
        values |= scaled(case, kxx, along_x)
        values |= scaled(case, kyy, along_y if is_uneven else along_x)
    return case.with_values(values)


def random_cracks(case, random, count):
    """Cracks in one plane on plain shaft, a tenth of the length apart or more."""
    ends = np.cumsum([0] + [segment.length for segment in case.shaft])
    edges = np.array([*ends, *case.positions("support"), *np.ravel([d.span for d in case.disc])])
    angle = f"{random.uniform(0, 180)} deg"
    cracks = []
    while len(cracks) < count:
        z = round(random.uniform(0, case.length), 4)
        diameter = case.shaft[np.searchsorted(ends, z) - 1].diameter
        is_clear = np.abs(edges - z).min() > CLEARANCE * diameter
        is_apart = all(abs(z - crack["position"]) > case.length / 10 for crack in cracks)
        if is_clear and is_apart:
            depth = float(random.choice(DEPTHS))
            crack = {"position": z, "depth": depth * diameter, "angle": angle}
            cracks.append(crack)
    return sorted(cracks, key=lambda crack: crack["position"])


def other_changes(case, random):
    """Changes that are no crack, each as its kind and its settings."""
    keys = bearing_keys(case)
    one_way = keys[random.integers(len(keys))][random.integers(2)]
    kxx, kyy = keys[random.integers(len(keys))]
    softer = random.uniform(0.7, 0.95)
    warmer = STEEL["youngs_modulus"] * random.uniform(0.96, 0.98)
    mass = fesolve.check(case).mass_kg * random.uniform(0.005, 0.02)
    place = round(random.uniform(0.1, 0.9) * case.length, 2)
    # A disc of a soft material rocks on the shaft and hardly stiffens it, as a loose one does.
    loose = STEEL | {"youngs_modulus": STEEL["youngs_modulus"] * random.uniform(0.15, 0.4)}
    changes = [
        ("bearing", scaled(case, one_way, random.uniform(0.7, 0.95))),
        ("bearing", scaled(case, kxx, softer) | scaled(case, kyy, softer)),
        ("temperature", {"material.youngs_modulus": warmer}),
        ("mass", {f"disc.{len(case.disc)}": {"position": place, "mass": mass}}),
        ("mass", {"disc.0.material": STEEL | {"density": 7850 * random.uniform(0.93, 0.98)}}),
        ("fit", {"disc.0.material": loose}),
    ]
    if case.support[0].kind == "clamped":
        soft = STEEL | {"youngs_modulus": STEEL["youngs_modulus"] * random.uniform(0.1, 0.3)}
        changes.append(("clamp", {"shaft.0.material": soft}))
    return changes


def bending_hz(case, count=BENDING_MODES):
    """The lowest bending frequencies, as a tap test would list them."""
    modes = fesolve.modal(case, model="fourier", modes=count + OTHER_MODES, references=False).modes
    return [mode.frequency_hz for mode in modes if mode.kind == "bending"][:count]


def states(name, number):
    """One machine, and each of its states as a kind and the settings that make it."""
    random = seeded(name, number)
    real = machine(name, number, random)
    found = [("healthy", {}), *other_changes(real, random)]
    found += [("crack", {"crack": random_cracks(real, random, 1)}) for _ in range(CRACKS)]
    found += [("two cracks", {"crack": random_cracks(real, random, 2)}) for _ in range(PAIRS)]
    return real, found


def main(path, first=FIRST_MACHINE, last=LAST_MACHINE):
    """Solve each state that the file lacks."""
    solved = json.loads(path.read_text()) if path.exists() else {}
    for number in range(first, last + 1):
        for name in ROTORS:
            real, own = states(name, number)
            for k, (kind, settings) in enumerate(own):
                key = f"{name}/{number}/{k}"
                if key not in solved:
                    hz = bending_hz(real.with_values(settings))
                    solved[key] = {"kind": kind, "settings": settings, "hz": hz}
                    path.write_text(json.dumps(solved))
                    print(key, kind, np.round(hz, 2), flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]), *map(int, sys.argv[2:]))
