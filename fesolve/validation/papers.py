"""The published rotors, each with its own paper's simplifications."""

import math
from typing import Any

import numpy as np
from scipy.optimize import minimize_scalar

import fesolve
from fesolve.models.laval.shravankumar import force_coefficients
from fesolve.results import ModalResult
from fesolve.validation.rows import Check, Rows, Source, hz, shifts

STRIP = {"beam.crack_compliance": "strip", "beam.step_compliance": False}
EULER = {"beam.shear": False, "beam.rotary_inertia": False}


def _modes(name: str, values: dict[str, Any], **options: Any) -> ModalResult:
    return fesolve.modal(fesolve.load_case(name, STRIP | values), model="beam", **options)


def _literature(name: str, values: dict[str, Any], model: str) -> list[float | None]:
    rows = fesolve.literature(fesolve.load_case(name, STRIP | values)).comparison
    return [row.value for row in rows if (row.model, row.quantity) == (model, "frequency_hz")]


def friswell() -> Rows:
    for kyy, speed, expected in (
        (1e6, "0 rpm", [86.66, 86.66, 274.31, 274.31]),
        (1e6, "4000 rpm", [85.39, 87.80, 251.78, 294.71]),
        (8e5, "0 rpm", [82.65, 86.66, 254.52, 274.31]),
        (8e5, "4000 rpm", [82.33, 86.86, 239.64, 287.25]),
    ):
        case = fesolve.Case(
            material={"youngs_modulus": 211e9, "poisson_ratio": 211 / 162.4 - 1, "density": 7810},
            shaft=[{"length": 1.5, "diameter": 0.05}],
            disc=[
                {"position": z, "diameter": d, "width": 0.07, "rigid": True}
                for z, d in ((0.5, 0.28), (1, 0.35))
            ],
            support=[{"position": z, "kind": "bearing", "kxx": 1e6, "kyy": kyy} for z in (0, 1.5)],
        )
        found = math.tau * np.array(hz(fesolve.modal(case, model="beam", modes=4, speed=speed)))
        source = Source("published", f"Friswell et al. 2010, example 5.9.{1 + (kyy < 1e6)}")
        yield from source.rows(f"mode {{}} at {speed}, rad/s", expected, found, 1e-3)


def nahvi() -> Rows:
    source, printed = (
        Source("published", "Nahvi & Silani 2009"),
        {"beam.crack_compliance": "nahvi-silani"},
    )
    yield from source.rows(
        "plain shaft, pair {}, Hz",
        [27.03, 107.8],
        hz(_modes("nahvi-plain-shaft", {"crack": None}, modes=4))[::2],
        1e-3,
    )
    hinge = {
        "position": 1.5,
        "compliance": np.diag([0, 0, 0, 1 / 5.336e6, 1 / 1.0253e5, 0]).tolist(),
    }
    found = hz(
        _modes("nahvi-plain-shaft", printed | {"crack.0": hinge, "beam.elements": 21}, modes=4)
    )
    yield from source.rows(
        "hinge springs in element 16, mode {}, Hz", [20.38, 26.84, 83.83, 106.65], found, 1e-3
    )
    spinning, cracked = (
        {"speed": "25000 rpm", "frozen": True, "modes": 6},
        [47.63, 65.18, 156.04, 181.84],
    )
    found = hz(_modes("nahvi-three-discs", {"crack": None}, **spinning))
    yield from source.rows(
        "three discs, intact, mode {}, Hz", [56.3, 66.63, 160.26, 192.78], found, 0.02
    )
    found = hz(_modes("nahvi-three-discs", printed, **spinning))
    yield from source.rows("three discs, cracked as printed, mode {}, Hz", cracked, found, 3e-3)
    found = hz(_modes("nahvi-three-discs", {}, **spinning))
    note = "The paper integrates over half the front, and couples the planes."
    yield source.row("three discs, cracked, mode 2, Hz", cracked[1], found[1], None, note)
    source = Source("separate program", "Nahvi & Silani's rotor, by strip theory")
    yield from source.rows(
        "three discs, cracked, mode {}, Hz", [47.032, 61.874, 156.006, 180.561], found, 1e-3
    )


def ameyaw() -> Rows:
    pair = _modes("ameyaw-saw-cut", {"crack.0": {"position": 0.368, "depth": 0.005}}, modes=2)
    yield Source("measured", "Ameyaw 2014").row(
        "intact shaft, Hz", 19.42, pair.modes[-1].intact_frequency_hz, 0.02
    )
    # The thesis rounds the shaft's 1.026 kg to 1.03.
    found = _literature(
        "ameyaw-saw-cut", {"crack": None, "material.density": 7890 * 1.03 / 1.0262}, "dunkerley"
    )
    source = Source("separate program", "Ameyaw's shaft")
    yield source.row("Dunkerley's estimate, Hz", 19.223, found[0], 1e-4)
    yield from source.rows(
        "5 mm cut, {} shift, %", [2.480, 0.780], shifts(pair), 0.02, ["weak", "strong"]
    )


def bejarano() -> Rows:
    source = Source("published", "Bejarano 2007")
    yield source.row(
        "one-mass rotor, Hz",
        10.2911,
        _literature("bejarano-slotted", {"crack": None}, "jeffcott")[0],
        1e-3,
    )
    found = hz(_modes("bejarano-slotted", EULER | {"crack": None}, modes=4))
    yield source.row("first mode, Hz", 10, found[0], 0.03)
    yield source.row(
        "second mode, Hz", 34.6, found[2], None, "The thesis does not say how its mass is laid out."
    )
    bare = _literature(
        "bejarano-slotted", dict.fromkeys(["crack", "disc", "unbalance"]), "clamped-series"
    )
    yield source.row(
        "bare shaft, Hz", 5.8295, bare[0], None, "It would need a shaft of 12.8 kg, not 33 g."
    )
    lowered = [
        shifts(_modes("bejarano-slotted", EULER | {"crack.0.position": z}, modes=2))[0]
        for z in (0.0254, 0.1397)
    ]
    yield from Source("separate program", "Bejarano's rotor").rows(
        "slot at {} mm, shift, %", [4.20, 4.82], lowered, 0.02, [25.4, 139.7]
    )


def shravankumar() -> Rows:
    def whirl(name: str, speed: float, order: int) -> float:
        return next(
            r.reading
            for r in fesolve.orbit(name, speed=f"{speed} rad/s").orders
            if r.order == order
        )

    def peak(name: str, near: float, order: int) -> float:
        bounds = (0.96 * near, 1.04 * near)
        return minimize_scalar(
            lambda speed: -whirl(name, speed, order), bounds=bounds, options={"xatol": 0.01}
        ).x

    source, two, orders = (
        Source("published", "Shravankumar 2014"),
        "shravankumar-2dof",
        [1, 2, 3, -1],
    )
    found = [1e6 * whirl(two, 50, n) for n in orders]
    yield from source.rows(
        "table 4-1, order {}, µm", [0.989, 0.814, 0.377, 0.329], found, 2e-3, orders
    )
    speeds = [400.8, 200.4, 133.6]
    yield from source.rows(
        "resonance of order {}, rad/s",
        speeds,
        [peak(two, s, n + 1) for n, s in enumerate(speeds)],
        2e-4,
    )
    p = force_coefficients("switching", np.array([1, 3, 5, 7]))
    yield from source.rows(
        "table 4-9, p of order {}", [0.3183, 0.1061, -0.0212, 0.0091], p, 2e-3, [1, 3, 5, 7]
    )
    yield source.row(
        "equation 2.18, p of order 7", 0.032, p[3], None, "Its series is cut off too early."
    )
    found = [peak("shravankumar-4dof", 690, 1)]
    yield source.row(
        "offset disc, resonance, rad/s",
        680,
        found[0],
        None,
        "It fits a model without the gyroscopic moment.",
    )
    yield Source("separate program", "Shravankumar's offset disc").row(
        "resonance, rad/s", 693.8, found[0], 1e-3
    )


QUICK: list[Check] = [ameyaw, friswell, nahvi, bejarano, shravankumar]
