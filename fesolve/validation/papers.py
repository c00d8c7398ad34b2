"""The published rotors, each with its own paper's simplifications.

`docs/theory.md` lists the papers.
"""

import math
from typing import Any

import numpy as np
from scipy.optimize import minimize_scalar

import fesolve
from fesolve.case.case import Case
from fesolve.fracture.loads import MX, MY
from fesolve.models.laval.shravankumar import force_coefficients
from fesolve.results import ModalResult
from fesolve.validation.rows import Check, Rows, Source, hz, shifts

# Changes to a case that make the beam the one of the papers.
STRIP = {"beam.crack_compliance": "strip", "beam.step_compliance": False}
EULER = {"beam.shear": False, "beam.rotary_inertia": False}
AS_PRINTED = {"beam.crack_compliance": "nahvi-silani"}
INTACT = {"crack": None}

# By the example's number and the speed, its first four frequencies in rad/s.
FRISWELL = {
    ("5.9.1", "0 rpm"): [86.66, 86.66, 274.31, 274.31],
    ("5.9.1", "4000 rpm"): [85.39, 87.80, 251.78, 294.71],
    ("5.9.2", "0 rpm"): [82.65, 86.66, 254.52, 274.31],
    ("5.9.2", "4000 rpm"): [82.33, 86.86, 239.64, 287.25],
}
FRISWELL_KYY = {"5.9.1": 1e6, "5.9.2": 8e5}  # N/m


def _modes(example: str, values: dict[str, Any], **options: Any) -> ModalResult:
    """The beam's modes of a shipped example, with these changes to its case."""
    return fesolve.modal(fesolve.load_case(example, STRIP | values), model="beam", **options)


def _estimate(example: str, values: dict[str, Any], formula: str) -> float | None:
    """The first frequency in Hz that one of `literature`'s formulas gives."""
    rows = fesolve.literature(fesolve.load_case(example, STRIP | values)).comparison
    own = [row.value for row in rows if row.model == formula and row.quantity == "frequency_hz"]
    return own[0]


def friswell() -> Rows:
    """A shaft with two discs, on equal and on unequal bearings, at rest and at speed."""
    for (example, speed), expected in FRISWELL.items():
        case = _friswell_rotor(FRISWELL_KYY[example])
        found = fesolve.modal(case, model="beam", modes=4, speed=speed)
        omega = [math.tau * frequency for frequency in hz(found)]
        source = Source("published", f"Friswell et al. 2010, example {example}")
        yield from source.rows(f"mode {{}} at {speed}, rad/s", expected, omega, 1e-3)


def _friswell_rotor(kyy: float) -> Case:
    youngs_modulus = 211e9
    shear_modulus = 81.2e9
    disc = {"width": 0.07, "rigid": True}
    bearing = {"kind": "bearing", "kxx": 1e6, "kyy": kyy}
    return fesolve.Case(
        material={
            "youngs_modulus": youngs_modulus,
            "poisson_ratio": youngs_modulus / (2 * shear_modulus) - 1,
            "density": 7810,
        },
        shaft=[{"length": 1.5, "diameter": 0.05}],
        disc=[disc | {"position": 0.5, "diameter": 0.28}, disc | {"position": 1, "diameter": 0.35}],
        support=[bearing | {"position": 0}, bearing | {"position": 1.5}],
    )


def nahvi() -> Rows:
    """Nahvi & Silani's plain shaft, and their rotor with three discs."""
    source = Source("published", "Nahvi & Silani 2009")
    yield from _nahvi_plain_shaft(source)
    yield from _nahvi_three_discs(source)


def _nahvi_plain_shaft(source: Source) -> Rows:
    pairs = hz(_modes("nahvi-plain-shaft", INTACT, modes=4))[::2]
    yield source.row(
        "plain shaft, pair 1, Hz", 27.03, pairs[0], 1e-3, "Corrected: 27.3 is printed."
    )
    yield source.row("plain shaft, pair 2, Hz", 107.8, pairs[1], 1e-3)

    compliance = np.zeros((6, 6))  # of the paper's two springs, in rad/(N m)
    compliance[MX, MX] = 1 / 5.336e6
    compliance[MY, MY] = 1 / 1.0253e5
    hinged = {"crack.0": {"position": 1.5, "compliance": compliance.tolist()}, "beam.elements": 21}
    found = hz(_modes("nahvi-plain-shaft", AS_PRINTED | hinged, modes=4))
    expected = [20.38, 26.84, 83.83, 106.65]
    note = "Input inferred: the springs are fitted to the paper's crack in element 10."
    for number, (wanted, own) in enumerate(zip(expected, found), start=1):
        yield source.row(f"hinge springs in element 16, mode {number}, Hz", wanted, own, 1e-3, note)


def _nahvi_three_discs(source: Source) -> Rows:
    def at_speed(values: dict[str, Any]) -> list[float]:
        return hz(_modes("nahvi-three-discs", values, speed="25000 rpm", frozen=True, modes=6))

    intact = [56.3, 66.63, 160.26, 192.78]
    yield from source.rows("three discs, intact, mode {}, Hz", intact, at_speed(INTACT), 0.02)
    cracked = [47.63, 65.18, 156.04, 181.84]
    quantity = "three discs, cracked as printed, mode {}, Hz"
    yield from source.rows(quantity, cracked, at_speed(AS_PRINTED), 3e-3)

    by_strips = at_speed({})
    note = "The paper integrates over half the front, and couples the planes."
    yield source.row("three discs, cracked, mode 2, Hz", cracked[1], by_strips[1], None, note)
    separate = Source("separate program", "Nahvi & Silani's rotor, by strip theory")
    expected = [47.032, 61.874, 156.006, 180.561]
    yield from separate.rows("three discs, cracked, mode {}, Hz", expected, by_strips, 1e-3)


def ameyaw() -> Rows:
    """Ameyaw's pinned shaft: its measured frequency, Dunkerley's estimate, and a saw cut."""
    cut = _modes("ameyaw-saw-cut", {"crack.0": {"position": 0.368, "depth": 0.005}}, modes=2)
    intact_hz = cut.modes[-1].intact_frequency_hz
    yield Source("measured", "Ameyaw 2014").row("intact shaft, Hz", 19.42, intact_hz, 0.02)

    source = Source("separate program", "Ameyaw's shaft")
    # The thesis rounds the shaft's 1.026 kg to 1.03.
    rounded = INTACT | {"material.density": 7890 * 1.03 / 1.0262}
    estimate = _estimate("ameyaw-saw-cut", rounded, "dunkerley")
    note = "Corrected: the thesis has L⁴ for L³, and prints 19.529."
    yield source.row("Dunkerley's estimate, Hz", 19.223, estimate, 1e-4, note)
    planes = ["weak", "strong"]
    yield from source.rows("5 mm cut, {} shift, %", [2.480, 0.780], shifts(cut), 0.02, planes)


def bejarano() -> Rows:
    """Bejarano's clamped rotor, intact and with a slot at two places."""
    example = "bejarano-slotted"
    source = Source("published", "Bejarano 2007")
    one_mass = _estimate(example, INTACT, "jeffcott")
    note = "Input inferred: the disc's mass is taken from this value, so it tests only the formula."
    yield source.row("one-mass rotor, Hz", 10.2911, one_mass, 1e-3, note)

    first, second = hz(_modes(example, EULER | INTACT, modes=4))[::2]
    yield source.row("first mode, Hz", 10, first, 0.03, "Input inferred: the same disc.")
    note = "The thesis does not say how its mass is laid out."
    yield source.row("second mode, Hz", 34.6, second, None, note)

    bare = _estimate(example, INTACT | {"disc": None, "unbalance": None}, "clamped-series")
    note = "It would need a shaft of 12.8 kg, not 33 g."
    yield source.row("bare shaft, Hz", 5.8295, bare, None, note)

    separate = Source("separate program", "Bejarano's rotor")
    for millimetres, expected in ((25.4, 4.20), (139.7, 4.82)):
        slotted = _modes(example, EULER | {"crack.0.position": f"{millimetres} mm"}, modes=2)
        yield separate.row(
            f"slot at {millimetres} mm, shift, %", expected, shifts(slotted)[0], 0.02
        )


def shravankumar() -> Rows:
    """Shravankumar's Laval rotors with a switching crack: whirls, resonances and force terms."""
    source = Source("published", "Shravankumar 2014")
    orders = [1, 2, 3, -1]
    whirls = [1e6 * _whirl("shravankumar-2dof", 50, order) for order in orders]
    expected = [0.989, 0.814, 0.377, 0.329]
    yield from source.rows("table 4-1, order {}, µm", expected, whirls, 2e-3, orders)

    for order, speed in ((1, 400.8), (2, 200.4), (3, 133.6)):
        found = _resonance("shravankumar-2dof", speed, order)
        yield source.row(f"resonance of order {order}, rad/s", speed, found, 2e-4)

    odd_orders = [1, 3, 5, 7]
    terms = force_coefficients("switching", np.array(odd_orders))
    expected = [0.3183, 0.1061, -0.0212, 0.0091]
    yield from source.rows("table 4-9, p of order {}", expected, terms, 2e-3, odd_orders)
    note = "Its series is cut off too early."
    yield source.row("equation 2.18, p of order 7", 0.032, terms[-1], None, note)

    offset = _resonance("shravankumar-4dof", near=690, order=1)
    note = "It fits a model without the gyroscopic moment."
    yield source.row("offset disc, resonance, rad/s", 680, offset, None, note)
    separate = Source("separate program", "Shravankumar's offset disc")
    yield separate.row("resonance, rad/s", 693.8, offset, 1e-3)


def _whirl(example: str, speed: float, order: int) -> float:
    """The probe's amplitude in m at a signed order of `speed` in rad/s."""
    rows = fesolve.orbit(example, speed=f"{speed} rad/s").orders
    return next(row.reading for row in rows if row.order == order)


def _resonance(example: str, near: float, order: int) -> float | None:
    """The speed in rad/s, within 4 % of `near`, at which an order peaks. None if not found."""
    search = minimize_scalar(
        lambda speed: -_whirl(example, speed, order),
        bounds=(0.96 * near, 1.04 * near),
        options={"xatol": 0.01},
    )
    return search.x if search.success else None


QUICK: list[Check] = [ameyaw, friswell, nahvi, bejarano, shravankumar]
