"""Concentration factors against a separate program, and an axial load against its closed form."""

import math
from typing import Any

import fesolve
from fesolve.validation.rows import Check, E, Rows, Source, hz, rod

LOADS = ("tension", "bending", "torsion")


def _fillet(step: float, radius: float) -> dict[str, Any]:
    """A shoulder on a shaft of 20 mm, with its `step` D/d and its fillet's `radius` r/d."""
    shaft = [{"length": 0.1, "diameter": 0.02 * step}, {"length": 0.1, "diameter": 0.02}]
    return {"shaft": shaft, "fillet": [{"position": 0.1, "radius": 0.02 * radius}]}


_GROOVE = {"position": 0.1, "depth": 0.001, "width": 0.001, "root_radius": 0.0005}
# The tables of each, and its factors for ν = 0.3 from a separate DOLFINx program with cubic
# Fourier elements. The handbooks' fits for fillets are lower, by up to 22 % in tension.
NOTCHES = {
    "fillet, D/d 1.5, r/d 0.1": (_fillet(1.5, 0.1), [2.114, 1.800, 1.380]),
    "fillet, D/d 1.25, r/d 0.05": (_fillet(1.25, 0.05), [2.409, 2.144, 1.555]),
    "fillet, D/d 2, r/d 0.02": (_fillet(2, 0.02), [4.175, 3.327, 2.135]),
    "U-groove, depth 0.05 D, r 0.025 D": ({"groove": [_GROOVE]}, [3.392, 3.007, 2.008]),
}


def concentration_factors() -> Rows:
    """The largest principal stress over the nominal one, in three fillets and a groove."""
    for name, (tables, expected) in NOTCHES.items():
        (notch,) = fesolve.stress(rod(beam={"step_compliance": False}, **tables)).notches
        found = [notch.kt_tension, notch.kt_bending, notch.kt_torsion]
        yield from Source("separate program", name).rows("Kt in {}", expected, found, 0.015, LOADS)


def _column(model: str) -> Rows:
    """A pinned shaft under half of Euler's load has √½ of its frequency."""
    length = 0.6
    diameter = 0.02
    euler_load = math.pi**2 * E * math.pi * diameter**4 / 64 / length**2
    pins = [{"position": z, "kind": "pinned"} for z in (0, length)]
    thrusts = [
        {"position": z, "direction": "z", "magnitude": sign * euler_load / 2}
        for z, sign in ((0, 1), (length, -1))
    ]
    tables = {"orientation": "horizontal", "support": pins, "force": thrusts}

    def first_frequency(prestress: bool) -> float:
        case = rod(length, diameter, prestress=prestress, **tables)
        return hz(fesolve.modal(case, model=model, modes=2))[0]

    ratio = first_frequency(prestress=True) / first_frequency(prestress=False)
    source = Source("closed form", "pinned shaft under half of Euler's load")
    yield source.row(f"{model}: part of the frequency left", math.sqrt(0.5), ratio, 0.003)


def beam_column() -> Rows:
    """An axial load in the beam."""
    yield from _column("beam")


def column_in_3d() -> Rows:
    """An axial load in the fourier and the solid model."""
    yield from _column("fourier")
    yield from _column("solid")


QUICK: list[Check] = [beam_column]
IN_3D: list[Check] = [concentration_factors, column_in_3d]
