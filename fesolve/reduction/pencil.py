"""The stiffness and mass of a supported, wetted structure, as operators on blocks of vectors."""

import numpy as np
from scipy import linalg

from fesolve.arrays import Array
from fesolve.elements.liquid.impedance import Liquid
from fesolve.reduction.constraints import free_motions
from fesolve.reduction.supported import Supported
from fesolve.structure import ALONG_Z

# Sliding squeezes the liquid if the volumes that its faces sweep fail to cancel by this part,
LEAST_SWEPT_VOLUME = 1e-3
# and if that gives it an ω² of this part of the shift.
LEAST_PISTON_STIFFNESS = 1e-9


class Pencil:
    """The undamped eigenproblem (stiffness − ω² mass) x = 0.

    Its vectors x, in columns, hold the structure's unknowns, any pressures, and then the motions
    of any pedestals.

    Args:
        supported: The structure on its supports.
        liquid: The liquid's force on the wall. Its inertia counts unless the cavity gives that.
        acoustic: Whether to include the structure's cavity, if it has one.

    Attributes:
        wall: The rows that give the motions on which the `liquid` acts.
        squeeze: g in the stiffness g gᵀ that a shut-in liquid adds to the structure.
    """

    def __init__(self, supported: Supported, liquid: Liquid | None, acoustic: bool) -> None:
        structure = supported.structure
        self.supported = supported
        self.structure = structure
        self.shift = supported.shift
        self.pedestals = supported.pedestals
        self.size = structure.size + self.pedestals.size
        self.wall = liquid.motions(structure) if liquid else None
        self.squeeze = np.zeros(structure.size)
        self.acoustics = supported.acoustics() if acoustic else None
        self._added_mass: Array | None = None
        if self.acoustics:
            self.size += self.acoustics.size
            self.squeeze = self.acoustics.squeeze
        elif liquid and self.wall is not None:
            self.squeeze = self.wall.T @ liquid.squeeze
            self._added_mass = liquid.inertia(1.0).real

    def split(self, x: Array) -> tuple[Array, Array]:
        """The structure's unknowns and the pressures in `x`."""
        size = self.structure.size
        return np.ascontiguousarray(x[:size]), x[size : self.size - self.pedestals.size]

    def pedestal_part(self, x: Array) -> Array:
        """The pedestals' motions in `x`, as a view of it."""
        return x[self.size - self.pedestals.size :]

    def pad(self, u: Array) -> Array:
        """Vectors of the pencil from motions or loads of the structure, with nothing else."""
        return np.vstack([u, np.zeros((self.size - len(u), u.shape[1]))])

    def stiffness(self, x: Array) -> Array:
        """The stiffness times `x`."""
        u, p = self.split(x)
        force = self.supported.elastic_forces(u)
        if self.squeeze.any():
            force += np.outer(self.squeeze, self.squeeze @ u)
        y = self.pedestal_part(x)
        on_pedestals = y
        if len(y):
            # The supported stiffness holds each pedestal where the shaft alone would draw it.
            springs = self.supported.pedestal_stiffness[:, None]
            on_pedestals = springs * y - self.supported.pull.T @ u
            force -= self.supported.pull @ (on_pedestals / springs)
        on_liquid = self.acoustics.stiffness(p) if self.acoustics else p
        return _stacked(force, on_liquid, on_pedestals)

    def mass(self, x: Array) -> Array:
        """The mass times `x`."""
        u, p = self.split(x)
        force = self.structure.mass @ u
        on_pedestals = self.pedestals.mass[:, None] * self.pedestal_part(x)
        if self.acoustics:
            on_wall, on_liquid = self.acoustics.mass(u, p)
            return _stacked(force + on_wall, on_liquid, on_pedestals)
        if self.wall is not None:
            force += self.wall.T @ (self._added_mass @ (self.wall @ u))
        return _stacked(force, p, on_pedestals)

    def solve(self, loads: Array) -> Array:
        """Nearly (stiffness + σ mass)⁻¹ `loads`: the solid and the liquid are solved apart."""
        on_solid, on_liquid = self.split(loads)
        u, y = self.supported.solve_with_pedestals(on_solid, self.pedestal_part(loads))
        return _stacked(u, self.acoustics.solve(on_liquid) if self.acoustics else on_liquid, y)

    def rigid_modes(self) -> Array:
        """The motions that meet no stiffness, orthonormal in σ × mass."""
        if self.structure.own_supports:
            return np.zeros((self.size, 0))
        allowed = free_motions(self.supported.case, axially_held=self._is_piston())
        modes = self.structure.rigid_motions @ allowed
        modes *= self.supported.constraints.free[:, None]
        # A lumped model lacks some of them.
        modes = self.pad(modes[:, modes.any(axis=0)])
        if not modes.shape[1]:
            return modes
        factor = linalg.cholesky(self.shift * modes.T @ self.mass(modes))
        return modes @ np.linalg.inv(factor)

    def _is_piston(self) -> bool:
        """Whether the rotor squeezes a shut-in liquid when it slides, as it does through a lid."""
        sliding = self.structure.rigid_motions[:, ALONG_Z]
        squeezed = self.squeeze @ sliding
        swept = np.abs(self.squeeze) @ sliding
        mass = sliding @ (self.structure.mass @ sliding)
        changes_volume = abs(squeezed) > LEAST_SWEPT_VOLUME * swept
        is_stiff = squeezed**2 > LEAST_PISTON_STIFFNESS * self.shift * mass
        return bool(changes_volume and is_stiff)


def _stacked(of_structure: Array, of_liquid: Array, of_pedestals: Array) -> Array:
    """Vectors of the pencil from their parts, without a copy if the structure's is the only one."""
    if not (len(of_liquid) or len(of_pedestals)):
        return of_structure
    return np.vstack([of_structure, of_liquid, of_pedestals])
