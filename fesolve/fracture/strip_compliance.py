"""A straight crack's compliance as a sum of plane strips (Dimarogonas & Papadopoulos 1983)."""

import numpy as np

from fesolve.arrays import Array
from fesolve.errors import OutOfReach
from fesolve.geometry.cracks import Cut
from fesolve.parts.units import mm

_POINTS = np.polynomial.legendre.leggauss(48)


def strip_integrals(depth: float) -> dict[str, float]:
    """⟨f⟩ = ∫∫ z f dz dx over half the crack, for depth = a/R ≤ 1 and lengths in R.

    x runs along the front and z into each strip. The factors F are Tada's for an edge crack.
    """
    t, weights = (_POINTS[0] + 1) / 2, _POINTS[1] / 2
    b, theta = np.sqrt(2 * depth - depth**2), np.pi / 2 * t[:, None]
    x = b * np.sin(theta)
    half_height = np.sqrt(1 - x**2)
    cut = half_height - (1 - depth)
    z = cut * t
    measure = z * cut * weights * b * np.cos(theta) * np.pi / 2 * weights[:, None]

    s = z / (2 * half_height)
    lam = np.pi * s / 2
    tearing = np.sqrt(np.tan(lam) / lam)
    tension = tearing * (0.752 + 2.02 * s + 0.37 * (1 - np.sin(lam)) ** 3) / np.cos(lam)
    bending = tearing * (0.923 + 0.199 * (1 - np.sin(lam)) ** 4) / np.cos(lam)
    sliding = (1.122 - 0.561 * s + 0.085 * s**2 + 0.18 * s**3) / np.sqrt(1 - s)
    integrands = {
        "axial": tension**2,
        "weak": (half_height * bending) ** 2,
        "strong": (x * tension) ** 2,
        "cross": x * half_height * tension * bending,
        "sliding": sliding**2,
        "tearing": tearing**2,
        "twist sliding": (x * sliding) ** 2,
        "twist tearing": (half_height * tearing) ** 2,
    }
    return {name: float((f * measure).sum()) for name, f in integrands.items()}


def strip_compliance(cut: Cut, index: int, as_printed: bool = False) -> Array:
    """The 6 × 6 in SI and crack axes. A notch counts as a crack of its depth.

    `as_printed` gives the terms of Nahvi & Silani 2009. They count half the front in the strong
    plane and couple the planes, which makes the matrix indefinite.
    """
    crack, R, material = cut.crack, cut.section.outer, cut.section.material
    if crack.a > R * (1 + 1e-9):
        raise OutOfReach(
            f"{mm(crack.a)} is past the radius, {mm(R)}, where strip theory diverges. "
            "Use the solid, or the beam with crack_compliance = 'solid'.",
            f"crack.{index}.depth",
        )
    if cut.section.inner or crack.shape == "elliptical":
        raise OutOfReach(
            "strip theory covers only straight fronts in a shaft without a bore. "
            "Use the solid, or the beam with crack_compliance = 'solid'.",
            f"crack.{index}",
        )
    nu, of = material.poisson_ratio, strip_integrals(min(crack.a / R, 1.0))
    kappa = 6 * (1 + nu) / (7 + 6 * nu)
    c = np.zeros((6, 6))
    c[0, 0] = (3.14 if as_printed else 4 * kappa**2) * of["sliding"]
    c[1, 1] = (4 if as_printed else 4 * kappa**2 / (1 - nu)) * of["tearing"]
    c[3, 3] = (32 if as_printed else 64) * of["strong"]
    c[4, 4] = 64 * of["weak"]
    if as_printed:
        c[3, 4] = c[4, 3] = 64 * of["cross"]
    else:
        c[2, 2] = 4 * of["axial"]
        c[5, 5] = 16 * (of["twist sliding"] + of["twist tearing"] / (1 - nu))
    per_radius = np.repeat([1.0, 1 / R], 3)
    return (
        c * np.outer(per_radius, per_radius) * (1 - nu**2) / (np.pi * material.youngs_modulus * R)
    )
