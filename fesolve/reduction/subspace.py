"""The lowest modes by block Davidson iteration, and the static shapes that complete them.

A block method finds both modes of an equal pair, and solves all its vectors in one sweep over the
factors. With an exact factorisation it needs four or five sweeps.
"""

import numpy as np
from scipy import linalg

from fesolve.arrays import Array
from fesolve.errors import SolverError
from fesolve.reduction.pencil import Pencil

TOLERANCE = 1e-7  # on an eigenvalue, relative; a vector is good to the root of that


class Subspace:
    """Vectors V, orthonormal in A = K + σM and clear of the rigid modes, with A V and M V."""

    def __init__(self, pencil: Pencil) -> None:
        self.pencil = pencil
        self.rigid = pencil.rigid_modes()
        self._rigid_load = pencil.shift * pencil.mass(self.rigid) if self.rigid.size else self.rigid
        self._room = np.empty((3, 0, pencil.size))
        self.V, self.AV, self.MV = np.swapaxes(self._room, 1, 2)

    def _place(self, start: int, mix: Array, *blocks: Array) -> None:
        """Put mixtures of three blocks after the first `start` vectors. Unused room costs no memory."""
        stop = start + mix.shape[1]
        if stop > self._room.shape[1]:
            room, self._room = self._room, np.empty((3, 5 * stop, self.pencil.size))
            self._room[:, :start] = room[:, :start]
        for rows, block in zip(self._room, blocks):
            np.matmul(mix.T, block.T, out=rows[start:stop])
        self.V, self.AV, self.MV = np.swapaxes(self._room[:, :stop], 1, 2)

    def extend(self, new: Array) -> Array:
        """Add what is new in the given vectors. Returns the mass times those added."""
        size = np.linalg.norm(new, axis=0)
        new = new[:, size > 0] / size[size > 0]
        removed = np.zeros(new.shape[1])
        for _ in range(2):
            for basis, dual in ((self.rigid, self._rigid_load), (self.V, self.AV)):
                if basis.size:
                    overlap = dual.T @ new
                    new -= basis @ overlap
                    removed += (overlap**2).sum(axis=0)
        if not new.size:
            return new
        mass = self.pencil.mass(new)
        shifted = self.pencil.stiffness(new) + self.pencil.shift * mass
        gram = new.T @ shifted
        # What is left of a vector that lay in the subspace already is rounding error.
        keep = gram.diagonal() > 1e-14 * removed
        scale = keep / np.sqrt(np.where(keep, gram.diagonal(), 1.0))
        values, vectors = linalg.eigh(gram * np.outer(scale, scale), check_finite=False)
        mix = scale[:, None] * vectors[:, values > 1e-7] / np.sqrt(values[values > 1e-7])
        start = self.V.shape[1]
        self._place(start, mix, new, shifted, mass)
        return self.MV[:, start:]

    def ritz(self) -> tuple[Array, Array]:
        """μ = 1/(ω² + σ), falling, and the combinations of V that give those modes."""
        try:
            mu, mix = linalg.eigh(self.V.T @ self.MV, self.V.T @ self.AV, check_finite=False)
        except linalg.LinAlgError:
            raise SolverError("The model is too ill-conditioned: check its proportions.") from None
        return mu[::-1], mix[:, ::-1]

    def keep(self, mix: Array) -> None:
        self._place(0, mix, self.V, self.AV, self.MV)

    def converge(self, count: int, start: Array | None = None) -> Array:
        """Become the lowest `count` modes and a few rough ones. Returns their ω in rad/s."""
        pencil, block = self.pencil, count + 2 + count // 4
        if start is not None:
            self.extend(start)
        missing = max(block - self.V.shape[1], 2)
        noise = np.random.default_rng(0).standard_normal((pencil.size, missing))
        self.extend(pencil.solve(pencil.mass(self._smooth(noise))))
        if pencil.squeeze.any():
            self.extend(pencil.solve(pencil.pad(pencil.squeeze[:, None])))
        active = np.ones(block, dtype=bool)
        for _ in range(60):
            mu, mix = self.ritz()
            if len(mu) > 4 * block:
                self.keep(mix[:, : 2 * block])
                mu, mix = mu[: 2 * block], np.eye(2 * block)
            todo = np.flatnonzero(active[: len(mu)])
            residual = self.MV @ (mix[:, todo] / mu[todo]) - self.AV @ mix[:, todo]
            correction = pencil.solve(residual)
            error = np.abs(np.einsum("ij,ij->j", residual, correction))
            unconverged = error > TOLERANCE
            if not unconverged[todo < count].any():
                if len(todo) == len(active[: len(mu)]):
                    break
                active[:] = True  # a late mode may have slipped in among the converged ones
                continue
            active[todo] = unconverged
            if not self.extend(correction[:, unconverged]).size:
                break  # a small model, which the subspace now fills
        else:
            raise SolverError("The modes did not converge. Ask for fewer.")
        self.keep(mix[:, :block])
        return np.sqrt(np.maximum(1 / mu[:count] - pencil.shift, 0.0))

    def _smooth(self, noise: Array) -> Array:
        """Noise for a start, with pressures and displacements of like energy."""
        u, p = self.pencil.split(noise)
        u /= np.sqrt(self.pencil.structure.mass.diagonal() + 1e-300)[:, None]
        u *= self.pencil.supported.constraints.free[:, None]
        liquid = self.pencil.acoustics
        if liquid is None or liquid.Q is None:
            return u
        omega = np.sqrt(liquid.cavity.laplacian.diagonal().sum() / liquid.Q.diagonal().sum()) / 100
        return np.vstack([u, omega * p * np.sqrt(liquid.rho / liquid.Q.diagonal())[:, None]])

    def add_responses(self, loads: Array, moments: int) -> None:
        """Add the static shapes under `loads`, and the next terms of their series in ω²."""
        for left in range(moments, 0, -1):
            if not loads.size:
                return
            rest = self._not_carried(loads)
            shapes = self.pencil.solve(rest)
            gain = np.abs(np.einsum("ij,ij->j", rest, shapes))
            self.extend(shapes[:, gain > 1e-20 * ((self.V.T @ loads) ** 2).sum(axis=0)])
            if left > 1:
                loads = self.MV @ (self.V.T @ loads)

    def add_main_responses(self, loads: Array, least: float) -> None:
        """Add those mixtures of the static shapes whose missing energy exceeds `least`."""
        rest = self._not_carried(loads)
        shapes = self.pencil.solve(rest)
        energies, mixtures = linalg.eigh(rest.T @ shapes, check_finite=False)
        self.extend(shapes @ mixtures[:, energies > least])

    def _not_carried(self, loads: Array) -> Array:
        return loads - self.AV @ (self.V.T @ loads) - self._rigid_load @ (self.rigid.T @ loads)
