"""Direct solution of a flow's linear equations, which may be complex and need not be symmetric."""

import numpy as np
from scipy import sparse

from fesolve.arrays import Array, Sparse
from fesolve.elements.liquid.stokes_forms import StokesMatrices
from fesolve.fem.factorization import factorize


class FlowSolver:
    """The factors of L v − Bᵀ p = force and B v = source, with v = 0 where it is not free.

    Args:
        operator: L, on all of the velocity's unknowns.
        matrices: Those of the liquid at rest, for the divergence B.
        is_free: Which unknowns no boundary prescribes.
        is_closed: Whether walls enclose the liquid, so that no boundary sets the pressure's level.
            The mean pressure is then 0, and a net source is taken up evenly over the volume.
    """

    def __init__(
        self, operator: Sparse, matrices: StokesMatrices, is_free: Array, is_closed: bool
    ) -> None:
        self._free = np.flatnonzero(is_free)
        self._volume_shares = matrices.volumes / matrices.volumes.sum()
        self._is_closed = is_closed
        self._is_complex = np.iscomplexobj(operator)

        divergence = matrices.divergence[:, self._free]
        entries_per_row = np.diff(divergence.indptr)
        self._has_equation = entries_per_row > 0
        if is_closed:  # one pressure is set to zero, or the matrix would be singular
            self._has_equation[self._volume_shares.argmax()] = False
        divergence = divergence[self._has_equation]
        momentum = operator[self._free][:, self._free]

        # The cells' sizes span many decades, so each equation is scaled to a unit pivot.
        velocity_scale = abs(momentum).max(axis=1).toarray().ravel() ** -0.5
        pressure_scale = (divergence.power(2) @ velocity_scale**2) ** -0.5
        self._scale = np.concatenate([velocity_scale, pressure_scale])
        scaling = sparse.diags_array(self._scale)
        saddle_point = sparse.block_array([[momentum, -divergence.T], [divergence, None]])
        matrix = scaling @ saddle_point @ scaling
        if (
            self._is_complex
        ):  # the solver is real, so the real and imaginary parts are both unknowns
            matrix = sparse.block_array([[matrix.real, -matrix.imag], [matrix.imag, matrix.real]])
        self._solve = factorize(sparse.csr_array(matrix), definite=False)

    def __call__(self, force: Array, source: Array | None = None) -> tuple[Array, Array]:
        """The velocity and the pressure, for each column of `force` and of `source`."""
        if source is None:
            source = np.zeros((len(self._volume_shares), force.shape[1]))
        if self._is_closed:
            source = source - np.outer(self._volume_shares, source.sum(axis=0))
        loads = np.vstack([force[self._free], source[self._has_equation]])
        solution = self._scale[:, None] * self._solve_scaled(self._scale[:, None] * loads)

        velocity = np.zeros(force.shape, dtype=solution.dtype)
        pressure = np.zeros(source.shape, dtype=solution.dtype)
        velocity[self._free] = solution[: len(self._free)]
        pressure[self._has_equation] = solution[len(self._free) :]
        if self._is_closed:
            pressure -= self._volume_shares @ pressure
        return velocity, pressure

    def _solve_scaled(self, loads: Array) -> Array:
        """Solve the scaled equations with the real factors.

        For a complex matrix, each load's imaginary part is stacked under its real part. For a real
        matrix, the two parts of a complex load are solved side by side as two loads.
        """
        if not (self._is_complex or np.iscomplexobj(loads)):
            return self._solve(loads)
        axis = 0 if self._is_complex else 1
        both = self._solve(np.concatenate([loads.real, loads.imag], axis=axis))
        real, imaginary = np.split(both, 2, axis=axis)
        return real + 1j * imaginary
