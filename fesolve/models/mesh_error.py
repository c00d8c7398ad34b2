"""What the two 3D models share in telling how well their mesh resolves a mode."""

import math
from dataclasses import dataclass

import numpy as np

from fesolve.arrays import Array
from fesolve.reduction.system import System

TOLERANCE = 0.01  # a frequency that may be further off is warned of
SAME_FREQUENCY = 1 + 1e-6  # the ratio of two that differ only by rounding


@dataclass(frozen=True, eq=False)
class ModeErrors:
    """The frequencies `omega` of some modes in rad/s, and their `errors` as parts of them."""

    omega: Array
    errors: Array

    def warnings(self, highest_hz: float, model: str, remedy: str) -> list[str]:
        """A warning of the worst mode up to `highest_hz`, if it may be too far off."""
        frequencies = self.omega / math.tau
        errors_in_range = self.errors * (frequencies <= SAME_FREQUENCY * highest_hz)
        if errors_in_range.max(initial=0.0) <= TOLERANCE:
            return []
        worst = errors_in_range.argmax()
        return [
            f"The {model} model's mode at {frequencies[worst]:.4g} Hz may be "
            f"{100 * self.errors[worst]:.1f} % off. {remedy}"
        ]


NO_MODES = ModeErrors(np.empty(0), np.empty(0))


def static_warnings(frequency_error: float, model: str, remedy: str) -> list[str]:
    """A warning of a deflection whose shape, if it were a mode, would be too far off.

    A deflection goes as a flexibility, and so as the inverse square of that mode's frequency.
    """
    if frequency_error <= TOLERANCE:
        return []
    error = 1 - (1 + frequency_error) ** -2
    return [f"The {model} model's deflection may be {100 * error:.0f} % too small. {remedy}"]


def work(forces: Array, motions: Array) -> Array:
    """The work of each column of `forces` on the same column of `motions`."""
    return np.einsum("ij,ij->j", motions.conj(), forces).real


def elastic_energy(system: System, vectors: Array) -> Array:
    """qᵀ K q of each mode, in coordinates q that are orthonormal in K + σM.

    In turning axes a whirl strains the shaft as it does at rest, whatever its frequency.
    """
    return work(vectors, vectors) - system.shift * work(system.mass @ vectors, vectors)


def liquid_share(system: System, vectors: Array) -> Array:
    """The part of each mode's mass that is the liquid's."""
    modal_mass = work(system.mass @ vectors, vectors)
    added_mass = modal_mass - work(system.dry_mass @ vectors, vectors)
    return np.abs(added_mass) / modal_mass
