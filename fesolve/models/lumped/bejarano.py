"""The closed forms of Bejarano 2007."""

import numpy as np

from fesolve.arrays import Array
from fesolve.geometry import Section
from fesolve.models.lumped.clamped_beam import clamped_roots


def clamped_series(section: Section, length: float, count: int) -> Array:
    """The frequencies ω = β² √(EI/ρA) of a bare shaft that is clamped at both ends.

    Args:
        section: The shaft's section.
        length: L in m. The roots βL are the exact ones.
        count: How many frequencies.

    Returns:
        ω in rad/s.
    """
    rigidity = section.material.youngs_modulus * section.second_moment
    mass_per_length = section.material.density * section.area
    wavenumbers = clamped_roots(count) / length
    return wavenumbers**2 * np.sqrt(rigidity / mass_per_length)


def jeffcott(section: Section, length: float, mass: float) -> float:
    """The frequency √(k/m) of a mass in the middle of a massless shaft clamped at both ends.

    Args:
        section: The shaft's section, which gives k = 192 EI/L³.
        length: L in m.
        mass: m in kg.

    Returns:
        ω in rad/s.
    """
    stiffness = 192 * section.material.youngs_modulus * section.second_moment / length**3
    return float(np.sqrt(stiffness / mass))
