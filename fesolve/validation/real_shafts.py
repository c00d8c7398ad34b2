"""A filleted shaft against a separate program, and the measured shaft of DTU with its discs.

The shaft is that of I. F. Santos's course 41514 at the Technical University of Denmark. Its sizes
and frequencies are as J. Oesterby transcribed them (github.com/jacoboesterby/RotorDynamics, ddb202d).
Its modulus and its discs' hubs are not known.
"""

from functools import partial
from typing import Any

import fesolve
from fesolve.case.case import Case
from fesolve.validation.rows import Check, Rows, Source, hz

FILLET_MODES = ["bending 1", "bending 2", "torsion", "bending 3"]
FILLET_HZ = [894.1, 2800.1, 3970, 4905]

# The length, the diameter and the bore of each segment, in mm.
DTU_SEGMENTS = [
    (15, 60, 14),
    (10, 62.5, 0),
    (40, 65, 0),
    (175, 70, 0),
    (55, 90, 0),
    (120, 99.6, 0),
    (625, 90, 0),
    (35, 70, 0),
    (23, 50, 0),
    (52, 40, 14),
]
DTU_DISCS = [
    {"position": "195 mm", "width": "100 mm", "diameter": "295 mm"},
    {"position": "105 mm", "width": "80 mm", "diameter": "295 mm"},
]
# The free bending frequencies in Hz, by the number of discs.
DTU_HZ = {
    0: [388, 930, 1689, 2624],
    1: [301, 669, 1348, 1995, 2383],
    2: [241, 498, 708, 1250, 2350],
}
NOMINAL_MODULUS = 200e9  # Pa
# Two values are fitted, each to one frequency. Their rows show that they still fit.
FITTED_MODULUS = 216.3e9  # Pa, to the bare shaft's first mode
FITTED_CONTACT = 9.1e11  # N/m³, to the second mode with one disc
FITTED_MODES = {0: 1, 1: 2}  # by the number of discs, the number of the mode that was fitted
FITTED_TOLERANCE = 0.003
PREDICTED_TOLERANCE = 0.05
# The predictions that are further off than that, by the number of discs.
MISSED_MODES = {0: (), 1: (4,), 2: (2, 3, 4)}
UNKNOWN_HUBS = "The hubs are unknown. One contact stiffness on plain discs does not fit all modes."


def fillet(model: str, tolerance: float) -> Rows:
    """A free shaft of 45 mm that steps down to 30 mm with a fillet of 3 mm."""
    case = fesolve.Case(
        material={"youngs_modulus": 206e9, "poisson_ratio": 0.29, "density": 7820},
        shaft=[{"length": 0.2, "diameter": 0.045}, {"length": 0.2, "diameter": 0.03}],
        fillet=[{"position": 0.2, "radius": 0.003}],
    )
    result = fesolve.modal(case, modes=7, model=model)
    first, second, third = hz(result)[::2]
    found = [first, second, hz(result, "torsion")[0], third]
    source = Source("separate program", f"Filleted shaft, {model}")
    yield from source.rows("{}, Hz", FILLET_HZ, found, tolerance, FILLET_MODES)


def dtu_shaft(discs: int, modulus: float, fit: dict[str, Any]) -> Case:
    """The free shaft with so many `discs`, which have the keys of a `fit`."""
    shaft = [
        {"length": f"{length} mm", "diameter": f"{diameter} mm", "bore": f"{bore} mm"}
        for length, diameter, bore in DTU_SEGMENTS
    ]
    return fesolve.Case(
        material={"youngs_modulus": modulus, "poisson_ratio": 0.3, "density": 7800},
        shaft=shaft,
        disc=[disc | fit for disc in DTU_DISCS[:discs]],
        mesh={"quality": "coarse"},
    )


def dtu(name: str, discs: int, modes: int) -> Rows:
    """What the fitted modulus and contact stiffness predict, from the lowest so many `modes`."""
    case = dtu_shaft(discs, FITTED_MODULUS, {"contact_stiffness": FITTED_CONTACT})
    found = hz(fesolve.modal(case, modes=modes, model="fourier"))[::2]
    source = Source("measured", f"DTU shaft, {name}")
    for mode, (measured, own) in enumerate(zip(DTU_HZ[discs], found, strict=True), start=1):
        if mode == FITTED_MODES.get(discs):
            yield source.row(f"bending {mode} (fitted), Hz", measured, own, FITTED_TOLERANCE)
        elif mode in MISSED_MODES[discs]:
            yield source.row(f"bending {mode}, Hz", measured, own, None, UNKNOWN_HUBS)
        else:
            yield source.row(f"bending {mode}, Hz", measured, own, PREDICTED_TOLERANCE)


def dtu_integral() -> Rows:
    """The second mode if the disc were of one piece with the shaft, at the nominal modulus."""
    case = dtu_shaft(1, NOMINAL_MODULUS, {})
    second = hz(fesolve.modal(case, modes=4, model="fourier"))[2]
    note = "An integral disc stiffens the shaft far more than a fitted one does."
    source = Source("measured", "DTU shaft, one integral disc")
    yield source.row("bending 2, Hz", DTU_HZ[1][1], second, None, note)


IN_3D: list[Check] = [
    partial(fillet, "solid", tolerance=1.5e-3),
    partial(fillet, "fourier", tolerance=1.5e-3),
    partial(fillet, "beam", tolerance=0.01),
    partial(dtu, "bare", discs=0, modes=10),
    partial(dtu, "one shrunk disc", discs=1, modes=12),
    partial(dtu, "two shrunk discs", discs=2, modes=15),
    dtu_integral,
]
