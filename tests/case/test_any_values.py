"""Whatever values a case has, an analysis gives a result or an InputError.

FESOLVE_EXAMPLES=5000 makes a long run of this test.
"""

import json
import os

import pytest
from hypothesis import HealthCheck, example, given, settings
from hypothesis import strategies as st

import fesolve
from fesolve.case.overrides import with_overrides

LOADS = {
    "unbalance": [{"position": 0.3, "magnitude": 1e-4, "phase": "10 deg"}],
    "force": [{"position": 0.2, "magnitude": 10.0, "direction": "x"}],
    "sensor": [
        {"name": "a", "position": 0.25, "angle": "30 deg", "rotating": True, "radius": 0.01}
    ],
    "harmonic": {"start": "5 Hz", "stop": "200 Hz", "points": 8, "probe": 0.3},
}
STEEL = {"youngs_modulus": 2e11, "poisson_ratio": 0.3, "density": 7800.0, "loss_factor": 0.01}
SPRINGS = {"kxx": 1e6, "kyy": 1e6, "kxy": 1e3, "kyx": -1e3, "kzz": 1e5}
DAMPERS = {"cxx": 50.0, "cyy": 50.0, "cxy": 1.0, "cyx": -1.0}
STRIP = {"model": "strip", "density": 900.0, "vessel_diameter": 0.2, "surface": 0.2, "floor": 0.7}
BEAM = {"crack_compliance": "strip", "step_compliance": False, "elements": 8}

# Between them, these have every key of the case format that holds a number.
ROTORS = {
    "on bearings": LOADS
    | {
        "material": STEEL,
        "shaft": [
            {"length": 0.4, "diameter": 0.03},
            {
                "length": 0.2,
                "diameter": 0.03,
                "end_diameter": 0.025,
                "bore": 0.01,
                "end_bore": 0.005,
            },
        ],
        "disc": [{"position": 0.3, "mass": 3.0, "diametral_inertia": 0.005, "polar_inertia": 0.01}],
        "support": [
            {"position": 0.0, "kind": "bearing", **SPRINGS, **DAMPERS},
            {
                "position": 0.6,
                "kind": "bearing",
                "speeds": [0, "99 Hz"],
                "kxx": [1e6, 2e6],
                "kyy": [1e6, 2e6],
            },
            {"position": 0.6, "kind": "bearing", "relative_to": 0.0, "kxx": 1e3, "kyy": 1e3},
        ],
        "crack": [{"position": 0.15, "depth": 0.006, "angle": "20 deg", "breathing": "cosine"}],
        "moment": [{"position": 0.5, "magnitude": 2.0, "direction": "y"}],
        "harmonic": LOADS["harmonic"] | {"spinning": False},  # a periodic response takes seconds
        "beam": BEAM,
    },
    "in liquid": LOADS
    | {
        "orientation": "vertical",
        "material": STEEL,
        "shaft": [{"length": 0.6, "diameter": 0.02}],
        "disc": [{"position": 0.3, "diameter": 0.1, "width": 0.02, "mass": 1.0}],
        "support": [{"position": 0.0, "kind": "clamped"}],
        "crack": [{"position": 0.1, "depth": 0.004}],
        "fluid": STRIP | {"kinematic_viscosity": 5e-5, "sound_speed": 1400.0},
        "unbalance": [{"position": 0.3, "eccentricity": 1e-4}],
        "beam": BEAM | {"crack_compliance": "solid"},
    },
    "notched": LOADS
    | {
        "material": STEEL,
        "shaft": [{"length": 0.6, "diameter": 0.02, "material": STEEL}],
        "disc": [{"position": 0.3, "diameter": 0.1, "width": 0.02, "rigid": True}],
        "support": [{"position": 0.0, "kind": "pinned"}, {"position": 0.55, "kind": "pinned"}],
        "crack": [
            {"position": 0.1, "depth": 0.004, "shape": "slot", "width": 0.002},
            {"position": 0.2, "depth": 0.0, "shape": "v-notch", "opening_angle": "60 deg"},
            {"position": 0.4, "depth": 0.0, "shape": "elliptical", "aspect": 0.5},
        ],
        "fluid": STRIP | {"dynamic_viscosity": 0.04, "bulk_modulus": 2e9, "lid": True},
        "mesh": {"size": 0.01, "front_size": 0.001, "refinement": 1.0},
        "beam": BEAM | {"crack_compliance": "slot-element"},
    },
    "laval": LOADS
    | {
        "lumped": {
            "mass": [2.0, 0.004],
            "stiffness": [[3e5, 1e3], [1e3, 2e4]],
            "damping": [20.0, 0.1],
            "stiffness_loss": [1e4, 100.0],
            "polar_inertia": 0.008,
        },
        "crack": [{"breathing": "switching"}],
    },
}

ANALYSES = {
    "check": lambda case, model: fesolve.check(case),
    "static": lambda case, model: fesolve.static(case, model=model),
    "modal": lambda case, model: fesolve.modal(case, model=model, modes=4),
    "spinning": lambda case, model: fesolve.modal(case, model=model, modes=4, speed="900 rpm"),
    "harmonic": lambda case, model: fesolve.harmonic(case, model=model),
    "campbell": lambda case, model: fesolve.campbell(
        case, model=model, stop="50 Hz", points=3, modes=2
    ),
    "orbit": lambda case, model: fesolve.orbit(case, model=model, speed="900 rpm"),
}


def leaves(node, path=""):
    """Each dotted path in some tables, with its value."""
    if not isinstance(node, dict | list):
        return {path: node}
    found = {}
    for key, child in node.items() if isinstance(node, dict) else enumerate(node):
        found |= leaves(child, f"{path}.{key}".lstrip("."))
    return found


def replacements(value):
    """Mostly the same number at another order of magnitude, and sometimes no number at all."""
    nonsense = st.sampled_from([None, True, "", "x", "nan", "inf", 1e300, 1e-300, [], [1.0], {}])
    if isinstance(value, bool):
        return st.just(not value)
    if isinstance(value, int) and value:
        return st.sampled_from([-1, 0, 1, 2, 3, 10**30, 0.5])
    number, _, unit = str(value).partition(" ")
    if number[0].isalpha():
        return nonsense
    factors = [10.0**power for power in range(-20, 21)] + [0, -1, 0.5, 2, 1 - 1e-9, 1 + 1e-9]
    scaled = st.sampled_from(factors).map(
        lambda factor: f"{(float(number) or 0.01) * factor} {unit}"
    )
    return st.integers(0, 9).flatmap(lambda die: scaled if die < 9 else nonsense)


@st.composite
def changed_rotors(draw):
    name = draw(st.sampled_from(list(ROTORS)))
    values = leaves(ROTORS[name])
    for needs_3d in ("fluid.model", "beam.crack_compliance", "beam.step_compliance"):
        values.pop(needs_3d, None)
    paths = draw(st.lists(st.sampled_from(list(values)), min_size=1, max_size=2, unique=True))
    return name, {path: draw(replacements(values[path])) for path in paths}


def solve(name, changes, analysis):
    case = fesolve.Case(**with_overrides(ROTORS[name], changes))
    return ANALYSES[analysis](case, "lumped" if case.lumped else "beam")


@pytest.mark.parametrize("name", ROTORS)
def test_the_unchanged_rotors_solve(name):
    assert solve(name, {}, "modal").modes


@settings(
    max_examples=int(os.environ.get("FESOLVE_EXAMPLES", "100")),
    suppress_health_check=list(HealthCheck),
)
@example(("notched", {"support.1.position": 1e-9}), "static")
@example(("notched", {"support.1.position": 6.1e-6}), "static")
@example(("on bearings", {"shaft.0.diameter": 300}), "orbit")
@example(("on bearings", {"support.2.kyy": 1e18}), "harmonic")
@given(changed_rotors(), st.sampled_from(list(ANALYSES)))
def test_any_values_give_a_result_or_a_refusal(rotor, analysis):
    try:
        result = solve(*rotor, analysis)
    except fesolve.InputError as error:
        assert error.problem
    else:
        assert json.dumps(result.to_dict(), allow_nan=False)
