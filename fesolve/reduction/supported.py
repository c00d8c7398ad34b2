"""A structure on its supports, factorised."""

import numpy as np

from fesolve.arrays import Array, Sparse
from fesolve.case.case import Case
from fesolve.elements.bearings import bearings, on_bearings
from fesolve.geometry.inertia import rotor_body
from fesolve.reduction.constraints import Constraints
from fesolve.structure import Structure

UNKNOWNS_PER_NODE = 3
PROJECTIONS = 2  # a load that a pin takes whole leaves only the first one's rounding error
SHIFT_CORRECTIONS = 2


def softest_frequency(case: Case) -> float:
    """A frequency in rad/s that is of the order of the first mode's, and below it.

    For a shaft it is √(EI/mL³), with the thinnest section and the whole mass.
    """
    if case.lumped:
        natural = np.sqrt(case.lumped.stiffness[0][0] / case.lumped.mass[0][0])
        return float(natural / 3)
    rigidities = []
    for segment in case.shaft:
        material = segment.material or case.material
        second_moment = np.pi / 4 * (segment.outer[0] ** 4 - segment.inner[0] ** 4)
        rigidities.append(material.youngs_modulus * second_moment)
    return float(np.sqrt(min(rigidities) / (rotor_body(case).mass * case.length**3)))


class Supported:
    """A structure on its supports, with K + σM factorised. Wet and dry systems share it.

    Args:
        case: The rotor, for its supports.
        structure: Its free matrices.
        speed: The spin in rad/s at which the bearings' stiffness is taken.

    Attributes:
        stiffness: K with the bearings' direct springs. Their other terms join the reduced system.
        shift: σ in (rad/s)². It lets a free rotor be factorised, and is too small to slow the
            search for modes.
    """

    def __init__(self, case: Case, structure: Structure, speed: float = 0.0) -> None:
        self.case = case
        self.structure = structure
        self.constraints = Constraints(case, structure)
        self.stiffness = _with_springs(case, structure, speed)
        self.shift = softest_frequency(case) ** 2
        self._solve = structure.factorize(self._shifted_stiffness(), block=UNKNOWNS_PER_NODE)
        self._per_pin_motion = self._responses_to_pins()

    def _shifted_stiffness(self) -> Sparse:
        shifted = self.stiffness + self.shift * self.structure.mass
        rows = self.constraints.rows
        if rows.shape[0]:
            # Springs at the pins change no solution, and keep the multipliers well conditioned.
            springs = (abs(rows) @ shifted.diagonal()) / abs(rows).sum(axis=1) ** 3
            shifted = shifted + (rows.T * springs) @ rows
        return self.constraints.eliminate(shifted)

    def _responses_to_pins(self) -> Array:
        """A⁻¹Bᵀ (B A⁻¹Bᵀ)⁻¹ for the pins' rows B: the shape in which each pin alone moves by 1."""
        rows = self.constraints.rows
        if not rows.shape[0]:
            return np.zeros((self.structure.size, 0))
        responses = self._solve(rows.T.toarray())
        return responses @ np.linalg.inv(rows @ responses)

    def solve(self, loads: Array) -> Array:
        """(K + σM)⁻¹ `loads`, in columns, among the motions that the supports allow."""
        motion = self._solve(loads * self.constraints.free[:, None])
        if self._per_pin_motion.size:
            for _ in range(PROJECTIONS):
                motion -= self._per_pin_motion @ (self.constraints.rows @ motion)
        return motion

    def solve_unshifted(self, loads: Array) -> Array:
        """K⁻¹ `loads`, for loads that balance and that drive only modes well above the shift.

        Each step of u ← (K + σM)⁻¹ (f + σM u) then gains the factor σ/ω².
        """
        motion = self.solve(loads)
        for _ in range(SHIFT_CORRECTIONS):
            motion = self.solve(loads + self.shift * (self.structure.mass @ motion))
        return motion


def _with_springs(case: Case, structure: Structure, speed: float) -> Sparse:
    """The structure's stiffness with the diagonal of each bearing's."""
    own = bearings(case)
    if not own:
        return structure.stiffness
    springs = [np.diag(bearing.coefficients(speed).stiffness.diagonal()) for bearing in own]
    return structure.stiffness + on_bearings(structure, own, springs)
