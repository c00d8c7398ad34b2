"""The stiffness and mass of a supported, wetted structure, as operators on blocks of vectors."""

import numpy as np
from scipy import linalg

from fesolve.arrays import Array, Sparse
from fesolve.case.case import Case
from fesolve.elements.liquid.impedance import Liquid
from fesolve.reduction.acoustics import Acoustics
from fesolve.reduction.supports import Constraints, bearings, free_motions
from fesolve.structure import Solver, Structure, softest_frequency


class Supported:
    """A structure on its supports, with K + σM factorised. Wet and dry systems share it."""

    def __init__(self, case: Case, structure: Structure, speed: float = 0.0) -> None:
        self.case, self.structure = case, structure
        self.constraints = held = Constraints(case, structure)
        self.stiffness = (
            structure.stiffness + held.springs(speed) if bearings(case) else structure.stiffness
        )
        # The shift σ lets a free rotor be factorised, and is too small to slow the iteration.
        self.shift = softest_frequency(case) ** 2
        rows = held.rows
        self._solve: Solver = structure.factorize(self._shifted(), block=3)
        self._pinned = np.zeros((structure.size, 0))
        if rows.shape[0]:
            responses = self._solve(rows.T.toarray())
            self._pinned = responses @ np.linalg.inv(rows @ responses)

    def _shifted(self) -> Sparse:
        shifted, rows = self.stiffness + self.shift * self.structure.mass, self.constraints.rows
        if rows.shape[0]:
            # Springs at the pins change no solution, and keep the multipliers well conditioned.
            spring = (abs(rows) @ shifted.diagonal()) / abs(rows).sum(axis=1) ** 3
            shifted = shifted + (rows.T * spring) @ rows
        return self.constraints.eliminate(shifted)

    def solve(self, loads: Array) -> Array:
        """(K + σM)⁻¹ loads, among the motions that the supports allow."""
        u = self._solve(loads * self.constraints.free[:, None])
        # Twice, since a load that a pin takes whole leaves only the first pass's rounding error.
        for _ in range(2 if self._pinned.size else 0):
            u -= self._pinned @ (self.constraints.rows @ u)
        return u

    def solve_unshifted(self, loads: Array) -> Array:
        """K⁻¹ loads, for those that balance and that drive only modes well above the shift."""
        u = self.solve(loads)
        for _ in range(2):
            u = self.solve(loads + self.shift * (self.structure.mass @ u))
        return u


class Pencil:
    """The undamped problem. Its vectors are the structure's unknowns, then any pressures."""

    def __init__(self, supported: Supported, liquid: Liquid | None, acoustic: bool) -> None:
        self.supported, self.shift = supported, supported.shift
        self.structure = structure = supported.structure
        cavity = structure.cavity if acoustic else None
        self.acoustics = Acoustics(cavity, structure.factorize) if cavity else None
        self.size = structure.size + (self.acoustics.size if self.acoustics else 0)
        self.wall = liquid.wall(structure) if liquid else None
        self.squeeze, self._added_mass = np.zeros(structure.size), None
        if self.acoustics:
            self.squeeze = self.acoustics.squeeze
        elif liquid and self.wall is not None:
            self.squeeze, self._added_mass = self.wall.T @ liquid.squeeze, liquid.inertia(1.0).real

    def split(self, x: Array) -> tuple[Array, Array]:
        return np.ascontiguousarray(x[: self.structure.size]), x[self.structure.size :]

    def pad(self, u: Array) -> Array:
        return np.vstack([u, np.zeros((self.size - len(u), u.shape[1]))])

    def stiffness(self, x: Array) -> Array:
        u, p = self.split(x)
        force = self.supported.stiffness @ u
        if self.squeeze.any():
            force += np.outer(self.squeeze, self.squeeze @ u)
        return np.vstack([force, self.acoustics.stiffness(p)]) if self.acoustics else force

    def mass(self, x: Array) -> Array:
        u, p = self.split(x)
        force = self.structure.mass @ u
        if self.acoustics:
            on_wall, on_liquid = self.acoustics.mass(u, p)
            return np.vstack([force + on_wall, on_liquid])
        if self.wall is not None:
            force += self.wall.T @ (self._added_mass @ (self.wall @ u))
        return force

    def solve(self, loads: Array) -> Array:
        """Nearly (stiffness + σ mass)⁻¹ loads."""
        on_solid, on_liquid = self.split(loads)
        u = self.supported.solve(on_solid)
        return np.vstack([u, self.acoustics.solve(on_liquid)]) if self.acoustics else u

    def rigid_modes(self) -> Array:
        """The motions that meet no stiffness."""
        case, motions = self.supported.case, self.structure.rigid_motions
        if self.structure.damping:
            return motions[:, :0]
        # A rotor that passes through a lid squeezes the liquid when it slides.
        sliding = motions[:, 2]
        is_piston = abs(self.squeeze @ sliding) > 1e-3 * (np.abs(self.squeeze) @ sliding)
        is_piston &= (self.squeeze @ sliding) ** 2 > 1e-9 * self.shift * (
            sliding @ (self.structure.mass @ sliding)
        )
        modes = (
            motions @ free_motions(case, bool(is_piston)) * self.supported.constraints.free[:, None]
        )
        modes = self.pad(modes[:, modes.any(axis=0)])
        if not modes.shape[1]:
            return modes
        factor = linalg.cholesky(self.shift * modes.T @ self.mass(modes))
        return modes @ np.linalg.inv(factor)
