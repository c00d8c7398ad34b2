"""Dunkerley's estimate and the twist of a notched shaft, for the rigs of Ameyaw 2014."""

import math
from collections.abc import Sequence

from fesolve.geometry import Ring, Section

SLICES_PER_RING = 200  # of the midpoint rule, which a cone needs


def dunkerley(
    section: Section,
    span: float,
    masses: Sequence[tuple[float, float]],
    hinges: Sequence[tuple[float, float]] = (),
) -> float:
    """A lower bound on the first natural frequency of a uniform shaft between two pins.

    Dunkerley's sum is 1/ω² = Σ mᵢ δᵢ + 1/ω_shaft² (Ameyaw 2014). The deflection δᵢ under a unit
    force at mass i is z² (L − z)² / 3EIL, to which each hinge adds c M², with M the force's
    bending moment there. The bare shaft has ω² = (π/L)⁴ EI/ρA, and a hinge softens its half sine.

    Args:
        section: The shaft's section.
        span: L, the distance between the pins in m.
        masses: Each point mass as (z in m, mass in kg).
        hinges: Each crack as (z in m, compliance c in rad/(N m)).

    Returns:
        ω in rad/s.
    """
    rigidity = section.material.youngs_modulus * section.second_moment
    mass_per_length = section.material.density * section.area

    def moment(at: float, force_at: float) -> float:
        """The bending moment that a unit force makes."""
        return min(at, force_at) * (span - max(at, force_at)) / span

    def deflection(z: float) -> float:
        """How far a unit force at z moves."""
        of_shaft = z**2 * (span - z) ** 2 / (3 * rigidity * span)
        of_hinges = sum(compliance * moment(at, z) ** 2 for at, compliance in hinges)
        return of_shaft + of_hinges

    softening = sum(
        2 * compliance * rigidity / span * math.sin(math.pi * at / span) ** 2
        for at, compliance in hinges
    )
    shaft_term = mass_per_length / rigidity * (span / math.pi) ** 4 * (1 + softening)
    mass_terms = sum(mass * deflection(z) for z, mass in masses)
    return (mass_terms + shaft_term) ** -0.5


def torsional_stiffness(shaft: Sequence[Ring], notches: Sequence[float] = ()) -> float:
    """The stiffness k in twist from end to end: 1/k = ∫ dz/GJ + Σ c (Ameyaw 2014).

    Args:
        shaft: The shaft's segments.
        notches: The compliance c in twist of each crack, in rad/(N m). Its place does not matter.

    Returns:
        k in N m/rad.
    """
    flexibility = sum(notches)
    for ring in shaft:
        assert ring.material is not None
        slice_length = (ring.z1 - ring.z0) / SLICES_PER_RING
        for index in range(SLICES_PER_RING):
            inner, outer = ring.radii(ring.z0 + (index + 0.5) * slice_length)
            polar_moment = math.pi / 2 * (outer**4 - inner**4)
            flexibility += slice_length / (ring.material.shear_modulus * polar_moment)
    return 1 / flexibility
