"""The main example and a cracked bar, against a separate DOLFINx program and between our models."""

from functools import partial
from typing import Any

import numpy as np

import fesolve
from fesolve.results import compliances
from fesolve.validation.rows import Check, E, Rows, Source, hz, rod, shifts

R = 0.01
MODES = ["1 weak", "1 strong", "2 weak", "2 strong", "torsion", "3 weak"]
# By a/D: the axial, coupling, weak, strong and torsional terms, times E and powers of R.
COMPLIANCES = {
    0.1: [0.0094, 0.0340, 0.1228, 0.0067, 0.0375],
    0.2: [0.0590, 0.1898, 0.6129, 0.0645, 0.1931],
    0.3: [0.1994, 0.5656, 1.622, 0.2357, 0.5108],
    0.4: [0.5536, 1.373, 3.468, 0.5985, 1.061],
    0.5: [1.456, 3.134, 6.908, 1.285, 1.991],
    0.7: [11.97, 19.08, 31.21, 5.199, 6.971],
}
# Density, viscosity in St, and the intact rotor's peak in Hz and per eccentricity.
PEAKS = [
    (1000, 0.01, 10.904, 319),
    (1123, 0.0633, 10.849, 112.3),
    (1193, 0.541, 10.758, 35.18),
    (1232, 2.9, 10.605, 13.89),
]


def _example(values: dict[str, Any]) -> "fesolve.Case":
    return fesolve.load_case("overhung-in-oil", values)


def _separate(name: str) -> Source:
    return Source("separate program", name)


def dry() -> Rows:
    solid, beam = (
        fesolve.modal(_example({"fluid": None}), modes=6, model=m) for m in ("solid", "beam")
    )
    intact, source = (
        [11.194, 11.194, 103.77, 103.77, 130.69, 308.64],
        _separate("Dry example, solid"),
    )
    yield from source.rows(
        "intact, {}, Hz", intact, (m.intact_frequency_hz for m in solid.modes), 1e-3, MODES
    )
    lowered = [0.897, 0.113, 0.766, 0.092, 0.226, 0.744]
    yield from source.rows("crack shift, {}, %", lowered, shifts(solid), 0.03, MODES)
    yield from _separate("Dry example, beam").rows(
        "crack shift, {}, %", lowered, shifts(beam), 0.03, MODES
    )
    own = [[mode.frequency_hz for mode in result.modes] for result in (solid, beam)]
    yield from Source("between models", "Dry example, beam against solid").rows(
        "{}, Hz", own[0], own[1], 5e-3, MODES
    )


def inviscid() -> Rows:
    found = hz(
        fesolve.modal(
            _example({"crack": None, "fluid.density": 1000, "fluid.model": "acoustic"}), modes=4
        )
    )
    yield from _separate("Intact example in inviscid water").rows(
        "pair {}, Hz", [10.92, 101.8], found[::2], 2e-3
    )


def viscous(model: str) -> Rows:
    for density, stokes, at, size in PEAKS:
        case = _example(
            {"crack": None, "fluid.density": density, "fluid.kinematic_viscosity": f"{stokes} St"}
        )
        (peak,), source = (
            fesolve.harmonic(case, model=model).peaks,
            _separate(f"Intact example at {stokes} St, {model}"),
        )
        yield source.row("peak, Hz", at, peak.frequency_hz, 1.5e-3)
        yield source.row("peak over eccentricity", size, peak.amplitude_per_eccentricity, 0.03)


def strips() -> Rows:
    (peak,) = fesolve.harmonic(
        _example({"crack": None, "fluid.model": "strip"}), model="beam"
    ).peaks
    source = _separate("Intact example by strip theory")
    yield source.row("peak, Hz", 10.15, peak.frequency_hz, 2e-3)
    yield source.row("peak over eccentricity", 44.9, peak.amplitude_per_eccentricity, 0.01)


def in_oil() -> Rows:
    source, solid = (
        Source("between models", "Example in oil, beam against solid"),
        fesolve.harmonic("overhung-in-oil", direct=True),
    )
    (own,), (peak,) = solid.peaks, fesolve.harmonic("overhung-in-oil", model="beam").peaks
    yield source.row("peak, Hz", own.frequency_hz, peak.frequency_hz, 5e-3)
    yield source.row("peak, m", own.amplitude_m or 0, peak.amplitude_m, 0.03)
    worst = max(solid.direct_check, key=lambda row: abs(row.difference))
    yield Source("between models", "Example in oil, reduced against direct").row(
        "worst of five points, m", worst.direct_m, worst.reduced_m, 5e-3
    )


def cracks(model: str, depths: tuple[float, ...]) -> Rows:
    for depth in depths:
        (crack,) = compliances(
            fesolve.compliance(rod(crack=[{"position": 0.2, "depth": 2 * R * depth}]), model=model)
        )
        c, source = np.array(crack.matrix) * E * R, _separate(f"Crack of a/D {depth}, {model}")
        found = (c[2, 2], -c[2, 4] * R, c[4, 4] * R**2, c[3, 3] * R**2, c[5, 5] * R**2)
        for name, expected, own in zip(
            ("axial", "coupling", "weak", "strong", "torsion"), COMPLIANCES[depth], found
        ):
            # The deepest reference is the least converged, and the smallest have two digits.
            yield source.row(
                f"{name} compliance",
                expected,
                own,
                0.03 if depth == 0.7 or expected < 0.01 else 0.02,
            )
        if model == "solid" and (factor := {0.2: 0.872, 0.4: 0.991}.get(depth)):
            yield Source("published", "Shin & Cai 2004").row(
                f"K over σ√(πa), a/D {depth}", factor, crack.bending_factor, 0.06
            )


QUICK: list[Check] = [strips, partial(cracks, "beam", (0.1, 0.3, 0.5, 0.7))]
IN_3D: list[Check] = [
    dry,
    inviscid,
    partial(viscous, "solid"),
    partial(viscous, "beam"),
    in_oil,
    partial(cracks, "solid", (0.2, 0.4)),
]
