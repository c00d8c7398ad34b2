"""The closed forms of Bejarano 2007."""

import numpy as np

from fesolve.arrays import Array
from fesolve.errors import OutOfReach
from fesolve.geometry import Section
from fesolve.geometry.cracks import Cut
from fesolve.models.lumped.clamped_beam import clamped_roots


def slot_element(cut: Cut, index: int) -> Array:
    """The 6 × 6 added by a length of beam as wide as the slot, with the section that remains.

    It ignores the unloaded metal beside the cut, and so is several times too stiff.
    """
    crack, section = cut.crack, cut.section
    if crack.shape != "slot" or crack.width is None:
        raise OutOfReach(
            "the slot element needs shape = 'slot'. Use crack_compliance = 'solid'.",
            f"crack.{index}",
        )
    x, low, high = np.transpose(cut.patches())
    dA = 2 * (high - low) * crack.a / len(x)
    area = section.area - dA.sum()
    weak = section.second_moment - dA @ x**2 - (dA @ x) ** 2 / area  # about its own centroid
    strong = section.second_moment - dA @ (high**2 + high * low + low**2) / 3
    left, whole = (
        np.array([area, strong, weak]),
        np.array([section.area, *[section.second_moment] * 2]),
    )
    return np.diag(
        [0, 0, *(crack.width / section.material.youngs_modulus * (1 / left - 1 / whole)), 0]
    )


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
