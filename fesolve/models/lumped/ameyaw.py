"""Dunkerley's estimate and the twist of a notched shaft, for the rigs of Ameyaw 2014."""

import math
from collections.abc import Sequence

from fesolve.geometry import Ring, Section


def dunkerley(
    section: Section,
    span: float,
    masses: Sequence[tuple[float, float]],
    hinges: Sequence[tuple[float, float]] = (),
) -> float:
    """A lower bound on the first ω in rad/s of a pinned span: 1/ω² = Σ 1/ωᵢ² + 1/ω_shaft².

    `masses` are (z, kg), and `hinges` are (z, rad/N·m).
    """
    EI, line = (
        section.material.youngs_modulus * section.second_moment,
        section.material.density * section.area,
    )

    def moment(at: float, load: float) -> float:
        return min(at, load) * (span - max(at, load)) / span

    discs = sum(
        m
        * (
            z**2 * (span - z) ** 2 / (3 * EI * span)
            + sum(c * moment(at, z) ** 2 for at, c in hinges)
        )
        for z, m in masses
    )
    softening = sum(2 * c * EI / span * math.sin(math.pi * at / span) ** 2 for at, c in hinges)
    return (discs + line / EI * (span / math.pi) ** 4 * (1 + softening)) ** -0.5


def torsional_stiffness(shaft: Sequence[Ring], notches: Sequence[float] = ()) -> float:
    """From end to end in N·m/rad: 1/k = ∫ dz/GJ + Σ c, wherever the `notches` of compliance c are."""
    flexibility = sum(notches)
    for ring in shaft:
        assert ring.material is not None
        for k in range(200):
            inner, outer = ring.radii(ring.z0 + (k + 0.5) / 200 * (ring.z1 - ring.z0))
            flexibility += (
                (ring.z1 - ring.z0)
                / 200
                / (ring.material.shear_modulus * math.pi / 2 * (outer**4 - inner**4))
            )
    return 1 / flexibility
