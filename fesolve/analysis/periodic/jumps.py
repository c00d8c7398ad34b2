"""The nonlinear part of the harmonic balance: the jumps across the cracks, by Newton's method.

The jumps d must be what the cracks' laws make of the loads on them:

    d = law(f₀ + G d)

f₀ are the loads if no crack opened, and G is their change per unit jump. Each is a series over the
orders, as `series` defines it. All arrays here begin with the axes (speeds, orders), so that many
speeds are solved in one go.
"""

import copy
from dataclasses import dataclass

import numpy as np

from fesolve.analysis.periodic.series import one_turn
from fesolve.arrays import Array
from fesolve.errors import SolverError
from fesolve.reduction.ports import Ported

FEWEST_SAMPLES = 256  # of a turn, at which the laws are applied
SAMPLES_AN_ORDER = 8
MAX_NEWTON_STEPS = 60
CONVERGED = 1e-8  # the misfit, as a part of the jumps
STEP_SHARES = (1, 0.5, 0.2, 0.05)  # of Newton's step, tried in turn


@dataclass(frozen=True, eq=False)
class Iterate:
    """Some jumps on the way to the solution.

    Attributes:
        jumps: Their series, in m and rad.
        misfit: What the laws make of the loads, less the jumps.
        tangents: The laws' derivatives by the loads: (speeds, samples of a turn, jumps, loads).
    """

    jumps: Array
    misfit: Array
    tangents: Array

    def at(self, speeds: Array) -> "Iterate":
        """A copy that holds only the `speeds` with these indices."""
        return Iterate(self.jumps[speeds], self.misfit[speeds], self.tangents[speeds])

    def put(self, speeds: Array, other: "Iterate") -> None:
        """Overwrite the `speeds` with these indices."""
        self.jumps[speeds] = other.jumps
        self.misfit[speeds] = other.misfit
        self.tangents[speeds] = other.tangents


class CrackEquations:
    """d = law(f₀ + G d), with the laws applied at even samples of a turn.

    Args:
        rotor: The rotor, for its cracks' laws and angles.
        free_loads: f₀, in N and N m: (speeds, orders, loads).
        loads_per_jump: G: (speeds, orders, loads, jumps).
        fewest_samples: A smooth law needs fewer than one that switches.
    """

    def __init__(
        self,
        rotor: Ported,
        free_loads: Array,
        loads_per_jump: Array,
        fewest_samples: int = FEWEST_SAMPLES,
    ) -> None:
        self._rotor = rotor
        self._free_loads = free_loads
        self._loads_per_jump = loads_per_jump
        self._orders = np.arange(free_loads.shape[1])
        theta = one_turn(max(fewest_samples, SAMPLES_AN_ORDER * self._orders[-1]))
        self._waves = np.exp(1j * np.outer(theta, self._orders))
        self._rotations = rotor.turns(theta)
        # Weighted by the root of its stiffness, a jump in m compares with one in rad.
        stiffness = np.abs(rotor.stiffness.diagonal())
        self._weights = np.sqrt(stiffness) if rotor.stiffness.any() else np.ones_like(stiffness)

    def solve(self, start: Array, tolerance: float = CONVERGED) -> Iterate:
        """Take Newton's steps from the jumps `start`, at each speed until it has converged.

        Args:
            start: The jumps to start from.
            tolerance: The misfit that is allowed, as a part of the jumps.

        Raises:
            SolverError: If the jumps have not settled after MAX_NEWTON_STEPS.
        """
        iterate = self.evaluate(start.astype(complex))
        for _ in range(MAX_NEWTON_STEPS):
            has_converged = self._size(iterate.misfit) <= tolerance * self._size(iterate.jumps)
            if has_converged.all():
                return iterate
            left = np.flatnonzero(~has_converged)
            iterate.put(left, self._at(left)._line_search(iterate.at(left)))
        raise SolverError("The harmonic balance found no steady motion.")

    def loads(self, jumps: Array) -> Array:
        """f₀ + G d, the series of the loads on the cracks."""
        return self._free_loads + (self._loads_per_jump @ jumps[..., None])[..., 0]

    def evaluate(self, jumps: Array) -> Iterate:
        """Apply the laws to the loads that go with some `jumps`."""
        loads = self._samples_of(self.loads(jumps))
        speeds, samples, size = loads.shape
        rotations = np.tile(self._rotations, (1, speeds, 1, 1))
        by_law, tangents = self._rotor.jumps(rotations, loads.reshape(-1, size))
        misfit = self._series_of(by_law.reshape(loads.shape)) - jumps
        return Iterate(jumps, misfit, tangents.reshape(speeds, samples, size, size))

    def by_tangents(self, iterate: Iterate, load_changes: Array) -> Array:
        """T δf: how the laws answer small changes of the loads, given along a last axis."""
        speeds, orders, size, changes = load_changes.shape
        sampled = self._samples_of(load_changes.reshape(speeds, orders, -1))
        answers = iterate.tangents @ sampled.reshape(speeds, -1, size, changes)
        return self._series_of(answers.reshape(sampled.shape)).reshape(load_changes.shape)

    def corrections(self, iterate: Iterate, misfits: Array) -> Array:
        """Solve (I − T G) δd = misfit, for several `misfits` along a last axis.

        With the iterate's own misfit, δd is Newton's step. With the change that a parameter makes
        in the laws' answer, it is the jumps' derivative by that parameter.
        """
        speeds, _, _, columns = misfits.shape
        stacked = misfits.reshape(speeds, -1, columns)
        both_parts = np.concatenate([stacked.real, stacked.imag], axis=1)
        solution = np.linalg.solve(self._newton_matrix(iterate.tangents), both_parts)
        real, imaginary = np.split(solution, 2, axis=1)
        return (real + 1j * imaginary).reshape(misfits.shape)

    def _newton_matrix(self, tangents: Array) -> Array:
        """I − T G at each speed, on the real parts of a series and then its imaginary parts.

        The tangent is T(θ) = Σ Tₖ exp(ikθ). It turns a load Re(g exp(imθ)) into jumps that have
        the amplitude Tₙ₋ₘ g + Tₙ₊ₘ ḡ at order n, and half of that at order 0.
        """
        speeds, samples, size, _ = tangents.shape
        from_zero = np.fft.rfft(tangents, axis=1)[:, : 2 * len(self._orders) - 1] / samples
        harmonics = np.concatenate([from_zero, from_zero[:, :0:-1].conj()], axis=1)
        n = self._orders
        m = self._orders[:, None]
        by_column = (speeds, len(n), len(n) * size, size)  # all the rows, for each order m
        direct = harmonics[:, n - m].reshape(by_column) @ self._loads_per_jump
        mirrored = harmonics[:, n + m].reshape(by_column) @ self._loads_per_jump.conj()

        half = len(n) * size
        per_real = (direct + mirrored).swapaxes(1, 2).reshape(speeds, half, half)
        per_imaginary = 1j * (direct - mirrored).swapaxes(1, 2).reshape(speeds, half, half)
        coupling = np.block(
            [[per_real.real, per_imaginary.real], [per_real.imag, per_imaginary.imag]]
        )
        coupling[:, :size] /= 2  # order 0
        return np.eye(2 * half) - coupling

    def _line_search(self, start: Iterate) -> Iterate:
        """At each speed, the longest share of Newton's step that lowers the misfit.

        If none does, the shortest is taken all the same, since it may lead off a corner of a law.
        That is no convergence, which the caller judges by the misfit alone.
        """
        step = self.corrections(start, start.misfit[..., None])[..., 0]
        first_share, *shorter = STEP_SHARES
        reached = self.evaluate(start.jumps + first_share * step)
        for share in shorter:
            worse = np.flatnonzero(self._size(reached.misfit) >= self._size(start.misfit))
            if not len(worse):
                break
            reached.put(worse, self._at(worse).evaluate((start.jumps + share * step)[worse]))
        return reached

    def _at(self, speeds: Array) -> "CrackEquations":
        """These equations at only the `speeds` with these indices."""
        fewer = copy.copy(self)
        fewer._free_loads = self._free_loads[speeds]
        fewer._loads_per_jump = self._loads_per_jump[speeds]
        return fewer

    def _size(self, jumps: Array) -> Array:
        """The weighted norm of a series of jumps, at each speed."""
        return np.linalg.norm(jumps * self._weights, axis=(1, 2))

    def _samples_of(self, series: Array) -> Array:
        """The values over a turn, as (speeds, samples, ...)."""
        return (self._waves @ series).real

    def _series_of(self, samples: Array) -> Array:
        """The inverse of `_samples_of`, up to the highest order that is kept."""
        series = np.fft.rfft(samples, axis=1)[:, : len(self._orders)] * 2 / samples.shape[1]
        series[:, 0] /= 2  # the mean has no negative order to share with
        return series
