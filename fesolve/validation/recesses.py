"""A keyway, and slant, fillet and circumferential cracks, against a separate 3D program.

Its frequencies are good to about 0.1 %, and its shifts are probably 1 to 2 % low.
"""

import math
from typing import Any

import fesolve
from fesolve.case.case import Case
from fesolve.fracture.compliance import front_intensities
from fesolve.fracture.loads import FZ, MY, MZ
from fesolve.validation.rows import Rows, Source, rod, shifts

STEEL = {"youngs_modulus": 206e9, "poisson_ratio": 0.29, "density": 7820}
KEYWAY = {"position": 0.2, "length": 0.06, "width": 0.008, "depth": 0.004}
KEYED_HZ = [823.6, 847.6, 2264.7, 2268.5, 3903, 4253]

SLANT_CRACK = {"crack": [{"position": 0.2, "depth": 0.009, "slant": "45 deg"}]}
SLANT_SHIFTS = [4.13, 0.749, 0.077, 0.048, 1.91, 2.49]  # %
FILLET_CRACK = {
    "shaft": [{"length": 0.2, "diameter": 0.045}, {"length": 0.2, "diameter": 0.03}],
    "fillet": [{"position": 0.2, "radius": 0.003}],
    "crack": [{"position": 0.20375, "depth": 0.006}],
}
FILLET_SHIFTS = [3.61, 0.424, 0.959, 0.144, 0.737, 1.44]  # %

# K / (σ √(πa)) in tension, bending and torsion, by a/R. σ is that on the whole section.
RING_FACTORS = {
    0.05: [1.151, 1.132, 1.037],
    0.2: [1.262, 1.317, 1.274],
    0.5: [1.939, 2.980, 2.972],
}


def free_shaft(**tables: Any) -> Case:
    """The free shaft of these references, 400 × 30 mm, with any more `tables`."""
    return rod(0.4, 0.03, material=STEEL, **tables)


def ring_factors(depth: float) -> list[float]:
    """K / (σ √(πa)) of a circumferential crack with a/R = `depth`, as in `RING_FACTORS`."""
    radius = 0.01
    crack = {"position": 0.2, "depth": depth * radius, "shape": "circumferential"}
    _, intensities = front_intensities(rod(0.4, 2 * radius, crack=[crack]), 0)
    # The greatest K I and K III along the front, under each of the six unit loads.
    opening, _, tearing = abs(intensities).max(axis=0)
    area = math.pi * radius**2
    section_modulus = area * radius / 4  # in bending; that in torsion is twice as large
    in_tension = opening[FZ] * area
    in_bending = opening[MY] * section_modulus
    in_torsion = tearing[MZ] * 2 * section_modulus
    root_pi_a = math.sqrt(math.pi * depth * radius)
    return [float(per_stress) / root_pi_a for per_stress in (in_tension, in_bending, in_torsion)]


def circumferential_crack() -> Rows:
    """Its greatest K under each load."""
    source = Source("separate program", "A circumferential crack")
    for depth, expected in RING_FACTORS.items():
        quantity = f"K / σ√(πa) in {{}}, a/R = {depth}"
        loads = ("tension", "bending", "torsion")
        yield from source.rows(quantity, expected, ring_factors(depth), 0.02, loads)


def keyed_shaft() -> Rows:
    """Its six lowest frequencies, in each model."""
    source = Source("separate program", "A free shaft with a keyway")
    for model, tolerance in (("solid", 0.0015), ("fourier", 0.0015), ("beam", 0.01)):
        modes = fesolve.modal(free_shaft(keyway=[KEYWAY]), model=model, modes=6).modes
        computed = [mode.frequency_hz for mode in modes if mode.kind != "rigid"]
        yield from source.rows(f"{model}: mode {{}}, Hz", KEYED_HZ, computed, tolerance)


def cracks_in_place() -> Rows:
    """How much a slant crack, and a crack beside a fillet, lower the six lowest frequencies."""
    for name, tables, expected in (
        ("A slant crack", SLANT_CRACK, SLANT_SHIFTS),
        ("A crack beside a fillet", FILLET_CRACK, FILLET_SHIFTS),
    ):
        computed = shifts(fesolve.modal(free_shaft(**tables), model="fourier", modes=6))
        source = Source("separate program", name)
        yield from source.rows("fourier: shift of mode {}, %", expected, computed, 0.04)


IN_3D = [circumferential_crack, keyed_shaft, cracks_in_place]
