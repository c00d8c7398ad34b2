"""The coupled solid and liquid as a symmetric problem (Morand & Ohayon 1995).

With B = [−ρCᵀ, Q] the liquid's equation reads p = ω² H⁻¹ B x for x = (u, p). Then

    stiffness = diag(K, Q/ρ)        mass = diag(M, 0) + Bᵀ H⁻¹ B / ρ

are the potential and kinetic energies. Both are symmetric and positive, so frequencies are real
whatever the scaling, and the solid and the liquid are factorised apart.
"""

from collections.abc import Callable

import numpy as np

from fesolve.arrays import Array
from fesolve.structure import Cavity, Solver


class Acoustics:
    """The liquid's share of the stiffness and mass."""

    def __init__(self, cavity: Cavity, factorize: Callable[..., Solver]) -> None:
        self.cavity, self.rho = cavity, cavity.density
        self.Q, self.C = cavity.compressibility, cavity.coupling
        self.size = 0 if self.Q is None else self.Q.shape[0]
        H = cavity.laplacian
        self._uniform = np.zeros((H.shape[0], 1))
        # A closed liquid's mean pressure follows its change of volume: a spring on the solid.
        self.squeeze = np.zeros(self.C.shape[0])
        if cavity.is_closed and self.Q is not None:
            H = H.copy()
            H[0, 0] *= 2  # any ground will do, for loads that sum to zero
            weights = self.Q.sum(axis=1)
            self._uniform = weights[:, None] / weights.sum()
            self.squeeze = self.C.sum(axis=1) * np.sqrt(self.rho / weights.sum())
        self._solve_H = factorize(H)
        self._solve_Q = None if self.Q is None else factorize(self.Q)

    def flow(self, u: Array, p: Array) -> Array:
        """H⁻¹ B x: the pressure per ω², less a closed liquid's mean."""
        source = -self.rho * (self.C.T @ u)
        if self.Q is not None:
            source += self.Q @ p
        flow = self._solve_H(source - self._uniform * source.sum(axis=0))
        return flow - self._uniform.T @ flow

    def mean_pressure(self, u: Array) -> Array:
        """The pressure in Pa that the change of a closed liquid's volume makes."""
        if self.Q is None:
            return np.zeros(u.shape[1])
        return self.squeeze @ u * np.sqrt(self.rho / self.Q.sum())

    def mass(self, u: Array, p: Array) -> tuple[Array, Array]:
        flow = self.flow(u, p)
        return -(self.C @ flow), p if self.Q is None else self.Q @ flow / self.rho

    def stiffness(self, p: Array) -> Array:
        return p if self.Q is None else self.Q @ p / self.rho

    def solve(self, load: Array) -> Array:
        return load if self._solve_Q is None else self.rho * self._solve_Q(load)
