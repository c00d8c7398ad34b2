"""Published results for cracked rotors that are hard to hold a model to, each with what may explain it.

They stand on the validation page so that no disagreement is hidden. `docs/theory.md` lists the papers.
"""

import math

import numpy as np
from scipy.optimize import brentq

import fesolve
from fesolve.case.case import Case
from fesolve.fracture.crack_laws import crack_law
from fesolve.fracture.loads import MX, MY
from fesolve.results import ModalResult
from fesolve.validation.rows import Check, E, Rows, Source, hz, rod, shifts

SINHA_INTACT = 27.50  # Hz, measured
SINHA_CRACKED = 26.25
SINHA_FE_INTACT = 26.53  # Hz, by his finite elements
SINHA_FE_CRACKED = {"weak": 25.75, "strong": 26.10}  # the same, by plane
# By the viscosity in St: the liquid's density over the steel's, and table 3.3's peak per eccentricity.
YADAO_PEAKS = {0.0633: (0.144, 176.92), 0.541: (0.153, 58.947), 2.9: (0.158, 20.533)}


def ameyaw_deep_cut() -> Rows:
    """The drop in frequency that Ameyaw measured for a saw cut through half the shaft."""
    cut = {"crack.0.position": "368 mm", "crack.0.depth": "7.5 mm"}
    found = fesolve.modal(fesolve.load_case("ameyaw-saw-cut", cut), model="fourier", modes=2)
    note = (
        "The cut lies under the motor's clamp, which may bridge it, and its direction is not stated. "
        "Each depth was measured on a different shaft, and 0.05 mm of diameter changes the "
        "frequency by 0.6 %."
    )
    source = Source("measured", "Ameyaw 2014")
    yield source.row("7.5 mm cut at mid-span, drop, %", 0.77, shifts(found)[0], None, note)


def nahvi_deep_crack() -> Rows:
    """Nahvi & Silani's first example, whose crack is deeper than the radius."""
    found = hz(fesolve.modal("nahvi-plain-shaft", model="beam", modes=2))
    note = "The paper's strip integrals diverge past the radius, so its value depends on a cut-off."
    source = Source("published", "Nahvi & Silani 2009")
    yield source.row("plain shaft, 40 mm crack, Hz", 18.47, found[0], None, note)


def sinha() -> Rows:
    """Sinha's rotor on two bushes, at second hand. Its steel and its crack's depth are assumed."""
    measured = Source("measured", "Sinha 2007")
    on_pins = hz(_sinha_modes({"kind": "pinned"}, cracked=False))[0]
    note = "The bushes' stiffness is not given, and pins are its upper limit."
    yield measured.row("intact, on pins, Hz", SINHA_INTACT, on_pins, None, note)

    def bush(stiffness: float) -> dict[str, object]:
        return {"kind": "bearing", "kxx": stiffness, "kyy": stiffness}

    def miss(stiffness: float) -> float:
        return hz(_sinha_modes(bush(stiffness), cracked=False))[0] - SINHA_INTACT

    fitted_stiffness = brentq(miss, 1e4, 1e6, rtol=1e-4)  # N/m
    weak, strong = shifts(_sinha_modes(bush(fitted_stiffness), cracked=True))[:2]
    note = (
        "Input inferred: the bushes are fitted to the intact frequency. The depth of D/2 is not "
        "confirmed, and the measured drop equals the spectrum's resolution."
    )
    drop = 100 * (1 - SINHA_CRACKED / SINHA_INTACT)
    yield measured.row("cracked, weak plane, drop, %", drop, weak, None, note)

    calculated = Source("published", "Sinha 2007")
    for plane, ours in (("weak", weak), ("strong", strong)):
        drop = 100 * (1 - SINHA_FE_CRACKED[plane] / SINHA_FE_INTACT)
        note = "Our bushes are fitted to the measurement. The depth and the crack's model are not given."
        yield calculated.row(f"finite elements, {plane} plane, drop, %", drop, ours, None, note)


def _sinha_modes(support: dict[str, object], cracked: bool) -> ModalResult:
    case = Case(
        material="steel",
        shaft=[{"length": "550 mm", "diameter": "10 mm"}],
        disc=[{"position": "265 mm", "diameter": "75 mm", "width": "25 mm", "rigid": True}],
        support=[support | {"position": z} for z in ("20 mm", "510 mm")],
        crack=[{"position": "315 mm", "depth": "5 mm"}] if cracked else [],
    )
    return fesolve.modal(case, model="beam", modes=2)


def edf_breathing() -> Rows:
    """EDF's law for a crack of 0.65 D whose faces touch, from Code_Aster's test sdnl133.

    s is the rotation that the crack adds along a moment, over that of an intact bar 4 D long. The
    stiffness k against a jump in the direction θ is the largest cos²(φ − θ) / s(φ) of all moments.
    """
    diameter = 0.02
    crack = {"position": 0.2, "depth": 0.65 * diameter, "breathing": "contact"}
    law = crack_law(rod(diameter=diameter, crack=[crack]), 0)
    # A unit moment at each whole degree from the one that opens the crack, so s[90] is at 90°.
    angles = np.radians(np.arange(181))
    loads = np.zeros((len(angles), 6))
    loads[:, MY] = -np.cos(angles)
    loads[:, MX] = np.sin(angles)
    bending_stiffness = E * math.pi * diameter**4 / 64
    rotation_of_bar = 4 * diameter / bending_stiffness
    jumps, _ = law(loads)
    rotation_of_crack = (jumps * loads).sum(axis=1)
    s = rotation_of_crack / rotation_of_bar

    source = Source("published", "EDF, Code_Aster sdnl133")
    note = "Theirs is one mesh, which is stiff at the front. Ours is extrapolated from two."
    yield source.row("crack of 0.65 D, fully open, s", 1 / 0.518364, s[0], None, note)
    yield source.row("half open, s", 0.24138, s[90], None, note)
    nearly_shut = "The crack is nearly shut there, so k magnifies a small difference in s."
    for degrees, expected, why in ((45, 2.10423, note), (90, 18.8326, nearly_shut)):
        along_jump = np.maximum(np.cos(angles - math.radians(degrees)), 0)
        stiffness = (along_jump**2 / s).max()
        yield source.row(f"k for a jump {degrees}° from open", expected, stiffness, None, why)


def yadao_table() -> Rows:
    """Yadao's table 3.3: the overhung rotor's peak in three liquids, wet along its whole length."""
    source = Source("published", "Yadao 2016, table 3.3")
    note = (
        "The thesis gives 58.9, 117.6 and 73.6 for the same rig (0.541 St) in three tables. It "
        "refers the eccentricity to the whole equivalent mass. A model with drag on the shaft alone, "
        "and none on the disc, comes within 7 % of its values."
    )
    for stokes, (density_ratio, expected) in YADAO_PEAKS.items():
        liquid = {
            "fluid.kinematic_viscosity": f"{stokes} St",
            "fluid.density": 7800 * density_ratio,
        }
        case = fesolve.load_case("yadao-overhung", liquid)
        peak = fesolve.harmonic(case, model="beam").peaks[0]
        quantity = f"peak / eccentricity at {stokes} St"
        yield source.row(quantity, expected, peak.amplitude_per_eccentricity, None, note)


QUICK: list[Check] = [nahvi_deep_crack, sinha, edf_breathing]
IN_3D: list[Check] = [ameyaw_deep_cut, yadao_table]
