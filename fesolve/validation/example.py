"""The main example and a cracked bar, against a separate DOLFINx program and between our models."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np

import fesolve
from fesolve.case.case import Case
from fesolve.fracture.loads import FZ, MX, MY, MZ
from fesolve.validation.rows import Check, E, Rows, Source, hz, rod, shifts

R = 0.01  # m, the cracked bar's radius

# The dry example's modes, their intact frequencies in Hz, and their crack shifts in per cent.
MODES = ["1 weak", "1 strong", "2 weak", "2 strong", "torsion", "3 weak"]
INTACT_HZ = [11.194, 11.194, 103.77, 103.77, 130.69, 308.64]
SHIFTS = [0.897, 0.113, 0.766, 0.092, 0.226, 0.744]

TERMS = ("axial", "coupling", "weak", "strong", "torsion")
# By a/D, those terms of a straight crack's compliance, times E and powers of R.
COMPLIANCES = {
    0.1: [0.0094, 0.0340, 0.1228, 0.0067, 0.0375],
    0.2: [0.0590, 0.1898, 0.6129, 0.0645, 0.1931],
    0.3: [0.1994, 0.5656, 1.622, 0.2357, 0.5108],
    0.4: [0.5536, 1.373, 3.468, 0.5985, 1.061],
    0.5: [1.456, 3.134, 6.908, 1.285, 1.991],
    0.7: [11.97, 19.08, 31.21, 5.199, 6.971],
}
# By a/D, K over σ√(πa) in bending at the middle of the front (Shin & Cai 2004).
BENDING_FACTORS = {0.2: 0.872, 0.4: 0.991}


class WetPeak(NamedTuple):
    """The intact example's peak in a liquid of some `density` in kg/m³ and viscosity in `stokes`."""

    density: float
    stokes: float
    frequency_hz: float
    per_eccentricity: float


PEAKS = [
    WetPeak(1000, 0.01, 10.904, 319),
    WetPeak(1123, 0.0633, 10.849, 112.3),
    WetPeak(1193, 0.541, 10.758, 35.18),
    WetPeak(1232, 2.9, 10.605, 13.89),
]


def _example(values: dict[str, Any]) -> Case:
    return fesolve.load_case("overhung-in-oil", values)


def _intact_example(values: dict[str, Any]) -> Case:
    return _example({"crack": None} | values)


def _separate(name: str) -> Source:
    return Source("separate program", name)


def dry() -> Rows:
    """The example's modes without its oil, in the solid and in the beam."""
    case = _example({"fluid": None})
    solid = fesolve.modal(case, modes=6, model="solid")
    beam = fesolve.modal(case, modes=6, model="beam")

    source = _separate("Dry example, solid")
    intact_hz = [mode.intact_frequency_hz for mode in solid.modes]
    yield from source.rows("intact, {}, Hz", INTACT_HZ, intact_hz, 1e-3, MODES)
    yield from source.rows("crack shift, {}, %", SHIFTS, shifts(solid), 0.03, MODES)
    source = _separate("Dry example, beam")
    yield from source.rows("crack shift, {}, %", SHIFTS, shifts(beam), 0.03, MODES)

    source = Source("between models", "Dry example, beam against solid")
    solid_hz = [mode.frequency_hz for mode in solid.modes]
    beam_hz = [mode.frequency_hz for mode in beam.modes]
    yield from source.rows("{}, Hz", solid_hz, beam_hz, 5e-3, MODES)


def dry_fourier() -> Rows:
    """The same modes in the fourier model, which is held to closer frequencies."""
    result = fesolve.modal(_example({"fluid": None}), modes=6, model="fourier")
    source = _separate("Dry example, fourier")
    intact_hz = [mode.intact_frequency_hz for mode in result.modes]
    yield from source.rows("intact, {}, Hz", INTACT_HZ, intact_hz, 3e-4, MODES)
    yield from source.rows("crack shift, {}, %", SHIFTS, shifts(result), 0.03, MODES)


def inviscid() -> Rows:
    """The first two pairs in water without viscosity."""
    case = _intact_example({"fluid.density": 1000, "fluid.model": "acoustic"})
    pairs = hz(fesolve.modal(case, modes=4))[::2]
    source = _separate("Intact example in inviscid water")
    yield from source.rows("pair {}, Hz", [10.92, 101.8], pairs, 2e-3)


def viscous(model: str) -> Rows:
    """The peak of the unbalance response in four liquids."""
    for expected in PEAKS:
        viscosity = f"{expected.stokes} St"
        liquid = {"fluid.density": expected.density, "fluid.kinematic_viscosity": viscosity}
        (peak,) = fesolve.harmonic(_intact_example(liquid), model=model).peaks
        source = _separate(f"Intact example at {viscosity}, {model}")
        yield source.row("peak, Hz", expected.frequency_hz, peak.frequency_hz, 1.5e-3)
        size = peak.amplitude_per_eccentricity
        yield source.row("peak over eccentricity", expected.per_eccentricity, size, 0.03)


def strips() -> Rows:
    """The same peak in the example's oil, by strip theory."""
    (peak,) = fesolve.harmonic(_intact_example({"fluid.model": "strip"}), model="beam").peaks
    source = _separate("Intact example by strip theory")
    yield source.row("peak, Hz", 10.15, peak.frequency_hz, 2e-3)
    yield source.row("peak over eccentricity", 44.9, peak.amplitude_per_eccentricity, 0.01)


def in_oil() -> Rows:
    """The example as it is shipped: the beam against the solid, and that against a direct solve."""
    solid = fesolve.harmonic("overhung-in-oil", direct=True)
    (solid_peak,) = solid.peaks
    (beam_peak,) = fesolve.harmonic("overhung-in-oil", model="beam").peaks
    source = Source("between models", "Example in oil, beam against solid")
    yield source.row("peak, Hz", solid_peak.frequency_hz, beam_peak.frequency_hz, 5e-3)
    yield source.row("peak, m", solid_peak.amplitude_m or 0, beam_peak.amplitude_m, 0.03)

    worst = max(solid.direct_check, key=lambda row: abs(row.difference))
    source = Source("between models", "Example in oil, reduced against direct")
    yield source.row("worst of five points, m", worst.direct_m, worst.reduced_m, 5e-3)


def cracks(model: str, depths: tuple[float, ...]) -> Rows:
    """The compliance of straight cracks of these `depths` a/D, and K where the model has it."""
    for depth in depths:
        case = rod(crack=[{"position": 0.2, "depth": 2 * R * depth}])
        (crack,) = fesolve.compliance(case, model=model).cracks
        source = _separate(f"Crack of a/D {depth}, {model}")
        ours = _scaled_terms(crack.matrix)
        for name, expected, own in zip(TERMS, COMPLIANCES[depth], ours):
            is_least_converged = depth == max(COMPLIANCES)
            has_two_digits = expected < 0.01
            tolerance = 0.03 if is_least_converged or has_two_digits else 0.02
            yield source.row(f"{name} compliance", expected, own, tolerance)
        if depth in BENDING_FACTORS:
            source = Source("published", "Shin & Cai 2004")
            quantity = f"K over σ√(πa), a/D {depth}"
            yield source.row(quantity, BENDING_FACTORS[depth], crack.bending_factor, 0.06)


def _scaled_terms(compliance: list[list[float]]) -> list[float]:
    """The TERMS of a crack's 6 × 6 compliance in SI, each made a pure number.

    A term is multiplied by E R, and by R once more for each of its two loads that is a moment.
    """
    times_modulus = E * np.array(compliance)
    axial = times_modulus[FZ, FZ] * R
    coupling = -times_modulus[FZ, MY] * R**2  # the moment that opens the crack is −My
    weak = times_modulus[MY, MY] * R**3
    strong = times_modulus[MX, MX] * R**3
    torsion = times_modulus[MZ, MZ] * R**3
    return [axial, coupling, weak, strong, torsion]


QUICK: list[Check] = [strips, partial(cracks, "beam", (0.1, 0.3, 0.5, 0.7))]
IN_3D: list[Check] = [
    dry,
    dry_fourier,
    inviscid,
    partial(viscous, "solid"),
    partial(viscous, "fourier"),
    partial(viscous, "beam"),
    in_oil,
    partial(cracks, "solid", tuple(BENDING_FACTORS)),
]
