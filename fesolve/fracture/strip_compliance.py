"""A straight crack's compliance as a sum of plane strips (Dimarogonas & Papadopoulos 1983).

The section is sliced across the front. Each slice is taken as a strip with an edge crack, whose
stress intensity is K = σ √(π z) F(z/h) for a crack z deep in a strip h high. By Castigliano's
theorem the compliance is c_ij = ∂²/∂P_i∂P_j of the released energy, ∫∫ (1 − ν²) K²/E dz dx.
Here σ is the stress without the crack, F a factor of the geometry, and the P are the section's loads.
"""

from dataclasses import dataclass

import numpy as np

from fesolve.arrays import Array
from fesolve.errors import OutOfReach
from fesolve.fracture.loads import FX, FY, FZ, MX, MY, MZ
from fesolve.fracture.unit_crack import in_si
from fesolve.geometry.cracks import Cut
from fesolve.parts.units import mm

# Gauss's quadrature from −1 to 1.
_ABSCISSAE, _WEIGHTS = np.polynomial.legendre.leggauss(48)
REMEDY = "Use the solid, or the beam with crack_compliance = 'solid'."


@dataclass(frozen=True)
class StripIntegrals:
    """∫∫ z (σ F)² dz dx over half the crack for each load, in radii and without σ's constant factor.

    Attributes:
        axial: Under tension.
        weak: Under the bending that opens the crack, My.
        strong: Under the bending across it, Mx.
        cross: With the product of the last two loads' σ F in place of a square.
        sliding: Under shear along the depth, in mode II.
        tearing: Under shear along the front, in mode III.
        twist_sliding: Under torsion, in mode II.
        twist_tearing: Under torsion, in mode III.
    """

    axial: float
    weak: float
    strong: float
    cross: float
    sliding: float
    tearing: float
    twist_sliding: float
    twist_tearing: float


@dataclass(frozen=True, eq=False)
class _EdgeCrackFactors:
    """Tada's factors F for an edge crack in a strip, under each kind of load."""

    tension: Array
    bending: Array
    sliding: Array
    tearing: Array

    @classmethod
    def at(cls, ratio: Array) -> "_EdgeCrackFactors":
        """For cracks whose depth is this `ratio` of the strip's height."""
        angle = np.pi * ratio / 2
        tearing = np.sqrt(np.tan(angle) / angle)
        rest = 1 - np.sin(angle)
        sliding_polynomial = 1.122 - 0.561 * ratio + 0.085 * ratio**2 + 0.18 * ratio**3
        return cls(
            tension=tearing * (0.752 + 2.02 * ratio + 0.37 * rest**3) / np.cos(angle),
            bending=tearing * (0.923 + 0.199 * rest**4) / np.cos(angle),
            sliding=sliding_polynomial / np.sqrt(1 - ratio),
            tearing=tearing,
        )


def strip_integrals(depth: float) -> StripIntegrals:
    """The integrals for `depth` = a/R ≤ 1. Here x runs along the front, and z into each strip."""
    fractions = (_ABSCISSAE + 1) / 2
    weights = _WEIGHTS / 2
    # Strips are in rows. Putting x = b sin θ smooths the integrand at the front's end, x = b.
    half_front = np.sqrt(2 * depth - depth**2)
    theta = np.pi / 2 * fractions[:, None]
    x = half_front * np.sin(theta)
    dx = half_front * np.cos(theta) * np.pi / 2 * weights[:, None]
    half_height = np.sqrt(1 - x**2)
    local_depth = half_height - (1 - depth)
    z = local_depth * fractions
    measure = z * local_depth * weights * dx
    factors = _EdgeCrackFactors.at(z / (2 * half_height))

    def integral(f: Array) -> float:
        return float((f * measure).sum())

    return StripIntegrals(
        axial=integral(factors.tension**2),
        weak=integral((half_height * factors.bending) ** 2),
        strong=integral((x * factors.tension) ** 2),
        cross=integral(x * half_height * factors.tension * factors.bending),
        sliding=integral(factors.sliding**2),
        tearing=integral(factors.tearing**2),
        twist_sliding=integral((x * factors.sliding) ** 2),
        twist_tearing=integral((half_height * factors.tearing) ** 2),
    )


def strip_compliance(cut: Cut, index: int, as_printed: bool = False) -> Array:
    """The 6 × 6 in SI and crack axes. A notch counts as a crack of its depth.

    Args:
        cut: The crack.
        index: Its number in the case, for messages.
        as_printed: Give the terms of Nahvi & Silani 2009 instead.

    Raises:
        OutOfReach: For a crack past the radius, a curved front or a bore.
    """
    depth = cut.shape.depth
    radius = cut.section.outer
    if depth > radius * (1 + 1e-9):
        raise OutOfReach(
            f"{mm(depth)} is past the radius, {mm(radius)}, where strip theory diverges. {REMEDY}",
            f"crack.{index}.depth",
        )
    if cut.section.inner or cut.crack.slant or "strip" not in cut.shape.compliance_sources:
        raise OutOfReach(
            f"strip theory covers only straight fronts, with no slant and no bore. {REMEDY}",
            f"crack.{index}",
        )
    nu = cut.section.material.poisson_ratio
    integrals = strip_integrals(min(depth / radius, 1.0))
    terms = _nahvi_silani_terms(integrals) if as_printed else _strip_terms(integrals, nu)
    return in_si(terms * (1 - nu**2) / np.pi, cut)


def _strip_terms(integrals: StripIntegrals, nu: float) -> Array:
    """The unit crack's compliance over (1 − ν²)/π. Tearing releases 1/(1 − ν) times the energy."""
    shear_factor = 6 * (1 + nu) / (7 + 6 * nu)  # of a round section
    terms = np.zeros((6, 6))
    terms[FX, FX] = 4 * shear_factor**2 * integrals.sliding
    terms[FY, FY] = 4 * shear_factor**2 * integrals.tearing / (1 - nu)
    terms[FZ, FZ] = 4 * integrals.axial
    terms[MX, MX] = 64 * integrals.strong
    terms[MY, MY] = 64 * integrals.weak
    terms[MZ, MZ] = 16 * (integrals.twist_sliding + integrals.twist_tearing / (1 - nu))
    return terms


def _nahvi_silani_terms(integrals: StripIntegrals) -> Array:
    """The same as Nahvi & Silani 2009 print it.

    They count half the front in the strong plane and couple the planes, which makes the matrix
    indefinite.
    """
    terms = np.zeros((6, 6))
    terms[FX, FX] = 3.14 * integrals.sliding
    terms[FY, FY] = 4 * integrals.tearing
    terms[MX, MX] = 32 * integrals.strong
    terms[MY, MY] = 64 * integrals.weak
    terms[MX, MY] = terms[MY, MX] = 64 * integrals.cross
    return terms
