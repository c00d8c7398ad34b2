"""The Laval rotor on which the regression works (Shravankumar 2014, chapters 2 and 5)."""

from dataclasses import dataclass

import numpy as np

from fesolve.analysis.static.deflection import solve_static
from fesolve.arrays import Array
from fesolve.models.protocol import Model
from fesolve.reduction.reduce import reduce
from fesolve.reduction.supported import Supported

# The coordinates of a machine. One of two degrees of freedom has only the first.
DEFLECTION = 0
SLOPE = 1
LAVAL_MODES = 4


@dataclass(frozen=True, eq=False)
class Machine:
    """A disc on a massless shaft, in SI. Its complex coordinates are its deflection and its slope.

    Attributes:
        mass: M, as 1 × 1 or 2 × 2.
        stiffness: K.
        damping: C. Its first term is not used, since that is what is sought.
        polar_inertia: The disc's, in kg m².
        sag: x + iy of each coordinate under the steady loads.
        is_condensed: Whether the slope follows the deflection in one fixed ratio, as in the thesis.
    """

    mass: Array
    stiffness: Array
    damping: Array
    polar_inertia: float
    sag: Array
    is_condensed: bool = False

    @classmethod
    def of_one_mass(cls, mass: float, stiffness: float, sag: complex) -> "Machine":
        """A disc that does not tilt."""
        return cls(
            np.array([[mass]]), np.array([[stiffness]]), np.zeros((1, 1)), 0, np.array([sag])
        )

    @property
    def disc_mass(self) -> float:
        """The mass m that moves with the deflection, in kg."""
        return float(self.mass[DEFLECTION, DEFLECTION])

    @property
    def disc_stiffness(self) -> float:
        """The stiffness k against the deflection with the slope held, in N/m."""
        return float(self.stiffness[DEFLECTION, DEFLECTION])

    @property
    def critical_damping(self) -> float:
        """2 √(m k), in N s/m."""
        return 2 * (self.disc_mass * self.disc_stiffness) ** 0.5

    def receptances(self, damping: float, speeds: Array, orders: Array, middle: float) -> Array:
        """The deflection per force and per moment, as (loads, speeds, orders).

        They are the first row of the inverse of (eq. 5.26, with forward whirl stiffened)

            Dₙ = K − ω² M + iω C + ω Ω G,    ω = nΩ,    G = diag(0, polar inertia)

        Args:
            damping: The disc's c, in N s/m.
            speeds: Ω, in rad/s.
            orders: The signed orders n.
            middle: The frequency in rad/s at which a condensed machine's slope is exact.
        """
        M, K, C, G = self._matrices(damping, middle)
        omega = np.outer(speeds, orders)[..., None, None]
        spin = speeds[:, None, None, None]
        dynamic_stiffness = K - omega**2 * M + 1j * omega * C + omega * spin * G
        return np.moveaxis(np.linalg.inv(dynamic_stiffness)[..., DEFLECTION, :], -1, 0)

    def _matrices(self, damping: float, middle: float) -> tuple[Array, Array, Array, Array]:
        """M, K, C and G. Condensed, the slope is −k₁₂ / (k₂₂ − middle² m₂₂) times the deflection."""
        M = self.mass
        K = self.stiffness
        C = self.damping.copy()
        C[DEFLECTION, DEFLECTION] = damping
        if len(M) == 1:
            return M, K, C, np.zeros((1, 1))
        G = np.diag([0, self.polar_inertia])
        if not self.is_condensed:
            return M, K, C, G
        ratio = -K[DEFLECTION, SLOPE] / (K[SLOPE, SLOPE] - middle**2 * M[SLOPE, SLOPE])
        shape = np.array([[1, ratio]])
        return shape @ M @ shape.T, shape @ K @ shape.T, np.array([[damping]]), shape @ G @ shape.T


def laval_machine(model: Model, is_condensed: bool) -> Machine:
    """The machine of a model whose case is given as `[lumped]`."""
    laval = model.case.lumped
    assert laval is not None
    system = reduce(Supported(model.case, model.structure(cracked=False)), LAVAL_MODES)
    # The disc's three displacements and three rotations under the steady loads.
    x, y, _, about_x, about_y, _ = system.sections([0.0])[0] @ solve_static(system)
    deflection_and_slope = np.array([x + 1j * y, about_y - 1j * about_x])
    mass = np.array(laval.matrix("mass"))
    return Machine(
        mass=mass,
        stiffness=np.array(laval.matrix("stiffness")),
        damping=np.array(laval.matrix("damping")),
        polar_inertia=laval.polar_inertia,
        sag=deflection_and_slope[: len(mass)],
        is_condensed=is_condensed,
    )
