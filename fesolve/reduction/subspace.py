"""The lowest modes by block Davidson iteration, and the static shapes that complete them.

A block method finds both modes of an equal pair, and solves all its vectors in one sweep over the
factors. With an exact factorisation it needs three or four sweeps. It works on

    M x = μ A x,    A = K + σM,    μ = 1/(ω² + σ)

in which the lowest modes have the largest μ.
"""

from dataclasses import dataclass

import numpy as np
from scipy import linalg

from fesolve.arrays import Array
from fesolve.errors import OutOfReach, SolverError
from fesolve.reduction.pencil import Pencil

TOLERANCE = 1e-7  # on an eigenvalue, relative; a vector is good to the root of that
TOLERANCE_WITH_BORROWED_FACTORS = 1e-6  # on what is expected after the last corrections
MOST_SWEEPS = 60
FEWEST_RANDOM_VECTORS = 2  # so that a good start cannot hide a mode that it lacks
# The subspace is cut back from so many blocks of vectors to so many.
MOST_BLOCKS = 4
BLOCKS_KEPT = 2
# If a block holds more numbers than this, memory counts for more than a sweep or two.
LARGE_BLOCK = 5_000_000
MOST_LARGE_BLOCKS = 1.7
LARGE_BLOCKS_KEPT = 1.25
ROOM_TO_GROW = 5  # times the vectors in use; room that is never written costs no memory
# A new vector is rounding error if it keeps less than this part of its energy,
LEAST_NEW_ENERGY = 1e-14
# or if a mixture of the new ones, each of unit energy, has less than this.
LEAST_INDEPENDENCE = 1e-7
CELLS_PER_RADIAN = 100  # of a low mode of the liquid, roughly
LEAST_STATIC_GAIN = 1e-20  # of the energy that the subspace holds already


@dataclass(frozen=True, eq=False)
class Basis:
    """Vectors that are orthonormal in K + σM and orthogonal in M.

    Attributes:
        vectors: The rigid modes, then the others by rising frequency, in columns.
        masses: xᵀ M x of each.
        rigid: How many are rigid modes.
        converged: How many of the others are true modes.
    """

    vectors: Array
    masses: Array
    rigid: int
    converged: int


class Subspace:
    """A growing set of vectors for one pencil.

    Attributes:
        rigid: The rigid modes, in columns.
        V: The other vectors, orthonormal in A and clear of the rigid modes.
        AV: A V.
        MV: M V.
    """

    def __init__(self, pencil: Pencil) -> None:
        self.pencil = pencil
        self.rigid = pencil.rigid_modes()
        self._A_rigid = pencil.shift * pencil.mass(self.rigid) if self.rigid.size else self.rigid
        # V, AV and MV are views of this, so that growing does not copy them each time.
        self._room = np.empty((3, 0, pencil.size))
        self.V, self.AV, self.MV = np.swapaxes(self._room, 1, 2)
        self._VAV = np.zeros((0, 0))
        self._VMV = np.zeros((0, 0))

    def converge(self, count: int, start: Array | None = None) -> Array:
        """Become the lowest `count` modes, followed by a few rough ones.

        Args:
            count: How many modes to find. A small model may have fewer.
            start: Vectors that are near those modes, in columns.

        Returns:
            The modes' ω in rad/s.

        Raises:
            SolverError: If they have not converged after MOST_SWEEPS.
        """
        block = count + 2 + count // 4  # the spare vectors hasten the last modes
        self._begin(count, block, start)
        settled_mu = np.zeros(block)  # of each mode, from when it was found to have converged
        last_errors = np.zeros(block)
        for _ in range(MOST_SWEEPS):
            mu, mix = self._ritz_pairs(block)
            mu = mu[:block]
            # A mode that has settled is looked at again only if a late one has taken its rank.
            active = np.flatnonzero(np.abs(mu - settled_mu[: len(mu)]) > TOLERANCE * np.abs(mu))
            corrections, errors = self._corrections(mu[active], mix[:, active])
            is_rough = errors > TOLERANCE
            settled_mu[active] = np.where(is_rough, 0.0, mu[active])
            is_wanted = active < count
            is_open = is_rough & ~self._will_settle(errors, last_errors[active])
            last_errors[active] = errors
            if not is_open[is_wanted].any():
                return self._finish(count, block, corrections[:, is_wanted])
            corrections = corrections[:, is_rough]
            if not self.extend(corrections):  # a small model, which it now fills
                return self._finish(count, block, corrections[:, :0])
            del corrections  # or it would add to the next sweep's memory
        raise SolverError("The modes did not converge. Ask for fewer.")

    def _will_settle(self, errors: Array, last_errors: Array) -> Array:
        """Which modes `_finish` makes good enough, from their `errors` now and a sweep ago.

        It adds the last corrections only with borrowed factors. They shrink an error by about the
        square root of the factor by which the last sweep shrank it, or by more.
        """
        if self.pencil.supported.is_exact:
            return np.zeros(len(errors), dtype=bool)
        has_shrunk = errors < last_errors
        factor = np.divide(errors, last_errors, out=np.ones(len(errors)), where=has_shrunk)
        return has_shrunk & (errors * np.sqrt(factor) < TOLERANCE_WITH_BORROWED_FACTORS)

    def _finish(self, count: int, block: int, last_corrections: Array) -> Array:
        """Keep the best `block` vectors, and return the ω of the first `count`."""
        # Exact factors take the lowest modes far beyond the tolerance, which small crack shifts
        # rely on. With borrowed ones the last corrections do that, and need no further sweep.
        if not self.pencil.supported.is_exact:
            self.extend(last_corrections)
        mu, mix = self.ritz()
        self._keep(mix[:, :block])
        return np.sqrt(np.maximum(1 / mu[:count] - self.pencil.shift, 0.0))

    def _begin(self, count: int, block: int, start: Array | None) -> None:
        """Take in the first vectors.

        An intact rotor that borrows factors starts from the cracked one's modes, with the cracks
        shut. Inverse iteration with those factors would only give the same vectors again.
        """
        if start is not None and not self.pencil.supported.is_exact:
            self.extend(start)
            if self.V.shape[1] > count:
                return
            start = None
        self._fill_block(block, start)

    def _fill_block(self, block: int, start: Array | None) -> None:
        """Reach `block` vectors or more, from those given and from noise.

        One step of inverse iteration smooths the noise, and fits the rest to these supports and
        this liquid.
        """
        pencil = self.pencil
        if start is None:
            start = np.zeros((pencil.size, 0))
        missing = max(block - self.V.shape[1] - start.shape[1], FEWEST_RANDOM_VECTORS)
        shapes = pencil.solve(pencil.mass(np.hstack([start, self._noise(missing)])))
        # Apart, since smoothed noise is nearly all lowest mode and would seem to add nothing.
        self.extend(shapes[:, :-missing])
        self.extend(shapes[:, -missing:])
        if pencil.squeeze.any():  # the factors lack this stiffness
            self.extend(pencil.solve(pencil.pad(pencil.squeeze[:, None])))

    def _noise(self, count: int) -> Array:
        """Random vectors in which displacements and pressures have like energies."""
        pencil = self.pencil
        noise = np.random.default_rng(0).standard_normal((pencil.size, count))
        u, p = pencil.split(noise)
        y = pencil.pedestal_part(noise) / np.sqrt(pencil.pedestals.mass + 1e-300)[:, None]
        u /= np.sqrt(pencil.structure.mass.diagonal() + 1e-300)[:, None]
        u *= pencil.supported.constraints.free[:, None]
        liquid = pencil.acoustics
        if liquid is None or liquid.Q is None:
            return np.vstack([u, p, y]) if len(y) else u
        Q = liquid.Q.diagonal()
        of_one_cell = np.sqrt(liquid.cavity.laplacian.diagonal().sum() / Q.sum())
        typical_omega = of_one_cell / CELLS_PER_RADIAN
        return np.vstack([u, typical_omega * p * np.sqrt(liquid.rho / Q)[:, None], y])

    def _ritz_pairs(self, block: int) -> tuple[Array, Array]:
        """`ritz`, after cutting the subspace back if it has grown too large."""
        mu, mix = self.ritz()
        is_large = block * self.pencil.size > LARGE_BLOCK
        if len(mu) <= block * (MOST_LARGE_BLOCKS if is_large else MOST_BLOCKS):
            return mu, mix
        kept = int(block * (LARGE_BLOCKS_KEPT if is_large else BLOCKS_KEPT))
        self._keep(mix[:, :kept])
        return mu[:kept], np.eye(kept)

    def _corrections(self, mu: Array, mix: Array) -> tuple[Array, Array]:
        """A⁻¹ r for each residual r = M x/μ − A x, and rᵀ A⁻¹ r, the error of its eigenvalue."""
        residuals = self.MV @ (mix / mu) - self.AV @ mix
        corrections = self.pencil.solve(residuals)
        return corrections, np.abs(np.einsum("ij,ij->j", residuals, corrections))

    def ritz(self) -> tuple[Array, Array]:
        """The best modes within the subspace: their μ, falling, and their mixtures of V."""
        try:
            mu, mix = linalg.eigh(self._VMV, self._VAV, check_finite=False)
        except linalg.LinAlgError:
            raise OutOfReach(
                "The rotor's stiffnesses or masses differ too widely to be solved in double "
                "precision. Check its sizes and their units; for a rigid bearing, give a pin."
            ) from None
        return mu[::-1], mix[:, ::-1]

    def extend(self, vectors: Array) -> int:
        """Add what is new in some `vectors`, and return by how many the subspace has grown."""
        norms = np.linalg.norm(vectors, axis=0)
        new = np.compress(norms > 0, vectors, axis=1)
        new /= norms[norms > 0]
        if not new.size:
            return 0
        removed_energy = self._orthogonalise(new)
        M_new = self.pencil.mass(new)
        A_new = self.pencil.stiffness(new)
        A_new += self.pencil.shift * M_new
        mix = _orthonormal_mix(new.T @ A_new, removed_energy)
        self._place(self.V.shape[1], mix, new, A_new, M_new)
        return mix.shape[1]

    def _orthogonalise(self, new: Array) -> Array:
        """Clear `new` of the subspace, in place. Returns the energy that each vector has lost."""
        removed_energy = np.zeros(new.shape[1])
        for _ in range(2):  # Gram and Schmidt's method is exact only when it is repeated
            for known, A_known in ((self.rigid, self._A_rigid), (self.V, self.AV)):
                if known.size:
                    overlap = A_known.T @ new
                    new -= known @ overlap
                    removed_energy += (overlap**2).sum(axis=0)
        return removed_energy

    def _place(self, start: int, mix: Array, V: Array, AV: Array, MV: Array) -> None:
        """Put the mixtures `mix` of some vectors in the place of all but the first `start`."""
        stop = start + mix.shape[1]
        if stop > self._room.shape[1]:
            larger = np.empty((3, ROOM_TO_GROW * stop, self.pencil.size))
            larger[:, :start] = self._room[:, :start]
            self._room = larger
        for rows, vectors in zip(self._room, (V, AV, MV)):
            np.matmul(mix.T, vectors.T, out=rows[start:stop])
        self.V, self.AV, self.MV = np.swapaxes(self._room[:, :stop], 1, 2)
        placed = self.V[:, start:]
        self._VAV = _with_last_rows(self._VAV, placed.T @ self.AV)
        self._VMV = _with_last_rows(self._VMV, placed.T @ self.MV)

    def _keep(self, mix: Array) -> None:
        """Become these mixtures of the first vectors."""
        used = len(mix)
        self._place(0, mix, self.V[:, :used], self.AV[:, :used], self.MV[:, :used])

    def keep_first(self, count: int) -> None:
        """Drop all but the first `count` vectors."""
        self._keep(np.eye(self.V.shape[1])[:, :count])

    def motions(self, count: int) -> Array:
        """The structure's unknowns in the first `count` vectors."""
        return self.pencil.split(self.V[:, :count])[0]

    def add_responses(self, loads: Array, moments: int) -> None:
        """Add the static shapes under `loads`, and more terms of the responses' series in ω².

        Args:
            loads: In columns.
            moments: How many terms. Each is the static shape under the inertia of the last.
        """
        if not loads.size:
            return
        for moment in range(moments):
            if moment:
                loads = self.MV @ (self.V.T @ loads)
            self._add_static_shapes(loads)
            if not (moment or self.pencil.supported.is_exact):
                self._add_static_shapes(loads)  # for what borrowed factors have missed

    def _add_static_shapes(self, loads: Array) -> None:
        rest = self._not_carried(loads)
        shapes = self.pencil.solve(rest)
        gained_energy = np.abs(np.einsum("ij,ij->j", rest, shapes))
        held_energy = ((self.V.T @ loads) ** 2).sum(axis=0)
        self.extend(shapes[:, gained_energy > LEAST_STATIC_GAIN * held_energy])

    def add_main_responses(self, loads: Array, least: float) -> None:
        """Add those mixtures of the static shapes under `loads` that gain the energy `least`."""
        rest = self._not_carried(loads)
        shapes = self.pencil.solve(rest)
        energies, mixtures = linalg.eigh(rest.T @ shapes, check_finite=False)
        self.extend(shapes @ mixtures[:, energies > least])

    def _not_carried(self, loads: Array) -> Array:
        """The part of `loads` that the subspace's own static response leaves out of balance."""
        return loads - self.AV @ (self.V.T @ loads) - self._A_rigid @ (self.rigid.T @ loads)

    def final_basis(self, converged: int) -> Basis:
        """The rigid modes and the Ritz vectors, of which the first `converged` are true modes."""
        mu, mix = self.ritz()
        rigid = self.rigid.shape[1]
        return Basis(
            vectors=np.hstack([self.rigid, self.V @ mix]),
            masses=np.concatenate([np.full(rigid, 1 / self.pencil.shift), np.maximum(mu, 0)]),
            rigid=rigid,
            converged=converged,
        )


def _with_last_rows(matrix: Array, rows: Array) -> Array:
    """The symmetric matrix that ends in these `rows`, and before them is like `matrix`."""
    count, size = rows.shape
    kept = size - count
    return np.block([[matrix[:kept, :kept], rows[:, :kept].T], [rows]])


def _orthonormal_mix(gram: Array, removed_energy: Array) -> Array:
    """Mixtures of some vectors that are orthonormal, less those that are only rounding error.

    Args:
        gram: The vectors' inner products.
        removed_energy: What each vector lost when it was cleared of the subspace.
    """
    energy = gram.diagonal()
    is_new = energy > LEAST_NEW_ENERGY * removed_energy
    scale = np.zeros(len(energy))
    scale[is_new] = energy[is_new] ** -0.5
    values, vectors = linalg.eigh(gram * np.outer(scale, scale), check_finite=False)
    is_independent = values > LEAST_INDEPENDENCE
    return scale[:, None] * vectors[:, is_independent] / np.sqrt(values[is_independent])
