"""The coupled solid and liquid as a symmetric problem (Morand & Ohayon 1995).

`structure/cavity.py` defines H, Q and C. With B = [−ρCᵀ, Q] and x = (u, p), the liquid's
equation reads p = ω² H⁻¹ B x. The potential and the kinetic energy then have the matrices

    stiffness = diag(K, Q/ρ)        mass = diag(M, 0) + Bᵀ H⁻¹ B / ρ

Both are symmetric and positive, so the frequencies are real whatever the scaling, and the solid
and the liquid are factorised apart. An incompressible liquid has no Q and no unknowns of its own.
"""

import copy

import numpy as np

from fesolve.arrays import Array, Sparse
from fesolve.structure import Cavity, Factorize


class Acoustics:
    """A cavity's share of the stiffness and the mass.

    Attributes:
        size: How many unknowns it adds.
    """

    def __init__(self, cavity: Cavity, factorize: Factorize) -> None:
        self.cavity = cavity
        self.rho = cavity.density
        self.Q = cavity.compressibility
        self.size = 0 if self.Q is None else self.Q.shape[0]
        self._mean_weights = np.zeros(len(cavity.uniform))
        self._pressure_per_squeeze = 0.0
        H = cavity.laplacian
        if cavity.is_closed and self.Q is not None:
            weights = self.Q @ cavity.uniform
            compliance = weights @ cavity.uniform / self.rho  # V/ρc², in m³/Pa
            self._mean_weights = weights / (weights @ cavity.uniform)
            self._pressure_per_squeeze = compliance**-0.5
            # H is singular. Grounding any one node will do, for sources that sum to zero.
            ground = int(np.argmax(cavity.uniform))
            H = H.copy()
            H[ground, ground] *= 2
        self._solve_H = factorize(H)
        self._solve_Q = None if self.Q is None else factorize(self.Q)

    @property
    def C(self) -> Sparse:
        """The coupling."""
        return self.cavity.coupling

    @property
    def squeeze(self) -> Array:
        """The g of the stiffness g gᵀ with which a closed liquid resists a change of its volume."""
        return self.C @ self.cavity.uniform * self._pressure_per_squeeze

    def with_coupling_of(self, cavity: Cavity) -> "Acoustics | None":
        """The same factors for the same liquid round another solid. None if the liquid differs."""
        if cavity.laplacian is not self.cavity.laplacian:
            return None
        other = copy.copy(self)
        other.cavity = cavity
        return other

    def flow(self, u: Array, p: Array) -> Array:
        """H⁻¹ B x: the pressure per ω², less a closed liquid's mean."""
        source = -self.rho * (self.C.T @ u)
        if self.Q is not None:
            source += self.Q @ p
        if not self.cavity.is_closed:
            return self._solve_H(source)
        uniform = self.cavity.uniform
        flow = self._solve_H(source - np.outer(self._mean_weights, uniform @ source))
        return flow - np.outer(uniform, self._mean_weights @ flow)

    def mean_pressure(self, u: Array) -> Array:
        """The pressure in Pa that each motion makes by changing a closed liquid's volume."""
        return self.squeeze @ u * self._pressure_per_squeeze

    def mass(self, u: Array, p: Array) -> tuple[Array, Array]:
        """Bᵀ H⁻¹ B x / ρ, as its parts on the solid and on the liquid."""
        flow = self.flow(u, p)
        on_wall = -(self.C @ flow)
        if self.Q is None:
            return on_wall, p
        return on_wall, self.Q @ flow / self.rho

    def stiffness(self, p: Array) -> Array:
        """Q p / ρ."""
        return p if self.Q is None else self.Q @ p / self.rho

    def solve(self, loads: Array) -> Array:
        """The inverse of `stiffness`."""
        return loads if self._solve_Q is None else self.rho * self._solve_Q(loads)
