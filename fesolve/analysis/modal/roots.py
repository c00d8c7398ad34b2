"""The roots s, and the vectors q, of (s² M + s C + K + i loss + drag(s)) q = 0.

Without the loss factor and the liquid's drag this is a quadratic eigenproblem, which `first_roots`
solves outright. `refine` then adds those two terms by Newton's method.
"""

import numpy as np
from scipy import linalg

from fesolve.analysis.dynamics import Dynamics
from fesolve.analysis.modal.constant_drag import with_constant_drag
from fesolve.analysis.modal.tracking import likeness, match_modes
from fesolve.arrays import Array

MAX_NEWTON_STEPS = 25
# The next three are parts of a root's modulus.
SLOPE_STEP = 1e-3  # over which the drag's slope is taken
SHARED_STEP = 0.03  # roots this near each other take their steps together
SETTLED = 3e-3  # the error that a step this long leaves is of the order of its square
LEAST_LIKENESS = 0.1  # of a root's shape before and after a step
# A real root so many times the speed is overdamped, in turning and in fixed axes alike.
FAR_ABOVE_SPIN = 6
# An eigenvalue μ under this part of the largest is an infinite root, that of a massless coordinate.
MASSLESS_DAMPED = 1e-9
MASSLESS_UNDAMPED = 1e-15
# The drag has poles on the real axis, so Newton's method starts only where |Im s|/|s| is above this.
OFF_REAL_AXIS = 0.1


def quadratic_roots(M: Array, C: Array, K: Array, s0: float) -> tuple[Array, Array]:
    """All finite roots of (s² M + s C + K) q = 0, and their vectors q in columns.

    It is solved for μ = s₀/(s − s₀), which keeps the low roots accurate beside nearly massless
    coordinates:

        μ² (s₀² M + s₀ C + K) + μ (2 s₀² M + s₀ C) + s₀² M = 0

    Args:
        M: The mass.
        C: The damping.
        K: The stiffness.
        s0: A real number of the size of the lowest root, in 1/s.
    """
    size = len(K)
    quadratic_term = s0**2 * M + s0 * C + K
    linear_term = 2 * s0**2 * M + s0 * C
    constant_term = s0**2 * M
    # The companion matrix acts on (q, μ q).
    upper_rows = np.eye(size, 2 * size, size)
    lower_rows = -np.linalg.solve(quadratic_term, np.hstack([constant_term, linear_term]))
    mu, vectors = np.linalg.eig(np.vstack([upper_rows, lower_rows]))

    is_finite = np.abs(mu) > MASSLESS_DAMPED * np.abs(mu).max()
    roots = s0 * (1 + 1 / mu[is_finite].astype(complex))
    return roots, vectors[:size, is_finite].astype(complex)


def first_roots(dynamics: Dynamics) -> tuple[Array, Array]:
    """The roots with Im s ≥ 0 and their vectors, without the loss factor and the drag.

    Only the drag of a swirling liquid is included, roughly, as constant matrices.
    """
    if dynamics.has_swirl:
        dynamics = with_constant_drag(dynamics)
    if _is_conservative(dynamics):
        return _undamped_roots(dynamics)

    s0 = np.sqrt(dynamics.system.shift)
    s, vectors = quadratic_roots(dynamics.M, dynamics.C, dynamics.K, s0)
    is_kept = _one_root_a_mode(s, dynamics.speed) if dynamics.turning else s.imag >= 0
    return s[is_kept], vectors[:, is_kept]


def _is_conservative(dynamics: Dynamics) -> bool:
    """Whether the rotor is at rest and undamped, with symmetric and definite matrices."""
    if dynamics.speed or dynamics.C.any():
        return False
    is_symmetric = np.allclose(dynamics.K, dynamics.K.T, rtol=1e-9, atol=1e-12)
    return is_symmetric and dynamics.system.has_definite_matrices


def _one_root_a_mode(s: Array, speed: float) -> Array:
    """Which of the roots `s` in turning axes to keep, at a `speed` in rad/s.

    Those are one of each conjugate pair, and the overdamped ones. A mode that is locked to the spin
    has two small real roots, of which the slower to die away stands for it.
    """
    is_real = s.imag == 0
    is_overdamped = is_real & (np.abs(s) > FAR_ABOVE_SPIN * speed)
    is_kept = (s.imag > 0) | is_overdamped
    locked = np.flatnonzero(is_real & (np.abs(s) < speed))
    slowest_first = locked[np.argsort(-s[locked].real)]
    locked_modes = (len(locked) + 1) // 2
    is_kept[slowest_first[:locked_modes]] = True
    return is_kept


def _undamped_roots(dynamics: Dynamics) -> tuple[Array, Array]:
    """Solve an undamped rotor at rest for its elastic roots s = iω, and their vectors.

    The eigenproblem is M q = μ (K + shift M) q, with μ = 1 / (ω² + shift). The system's shift, in
    (rad/s)², keeps the right side positive definite.
    """
    shift = dynamics.system.shift
    elastic = slice(dynamics.system.rigid, None)
    mass = dynamics.M[elastic, elastic]
    mu, shapes = linalg.eigh(mass, dynamics.K[elastic, elastic] + shift * mass)
    lowest_first = np.flatnonzero(mu > MASSLESS_UNDAMPED * mu.max())[::-1]

    omega = np.sqrt(np.maximum(1 / mu[lowest_first] - shift, 0))
    vectors = np.zeros((len(dynamics.M), len(omega)), dtype=complex)
    vectors[elastic] = shapes[:, lowest_first]
    return 1j * omega, vectors


def refine(
    dynamics: Dynamics, s: Array, vectors: Array, sizes: Array
) -> tuple[Array, Array, Array]:
    """Add the loss factor and the drag to some of the `first_roots`, by Newton's method.

    Args:
        dynamics: The equations.
        s: The roots without those terms, in 1/s.
        vectors: Their vectors, in columns.
        sizes: Their moduli as seen from fixed axes, in 1/s.

    Returns:
        The roots, their vectors, and whether each has converged. One that has not is only an
        estimate, good enough to tell whether its mode is overdamped.
    """
    if not (dynamics.has_drag or dynamics.has_loss):
        return s, vectors, np.ones(len(s), dtype=bool)

    newton = _Newton(dynamics, s, vectors, sizes)
    for index in range(len(s)):
        newton.settle(index)
    # Heavy drag moves a root too far for Newton's method, which is given a better start.
    for index, vector in enumerate(vectors.T):
        if not newton.settled[index]:
            newton.restart(index, estimate_root(dynamics, s[index], vector), vector)
    return newton.s, newton.vectors, newton.settled


class _Newton:
    """Newton's method for some roots. A step solves the quadratic eigenproblem that holds near one.

    Attributes:
        s: The roots so far, in 1/s.
        vectors: Their vectors, in columns.
        settled: Whether each has converged.
    """

    def __init__(self, dynamics: Dynamics, s: Array, vectors: Array, sizes: Array) -> None:
        self.s = s.copy()
        self.vectors = vectors.copy()
        self.settled = np.zeros(len(s), dtype=bool)
        self._dynamics = dynamics
        self._sizes = sizes
        self._senses = np.array([dynamics.strain_sense(root.imag) for root in s])
        self._weights = np.sqrt(np.abs(dynamics.M.diagonal()))[:, None]

    def settle(self, index: int) -> None:
        """Step one root until it has settled, is lost, or has taken MAX_NEWTON_STEPS."""
        for _ in range(MAX_NEWTON_STEPS):
            if self.settled[index] or not self._step(index):
                return

    def restart(self, index: int, estimate: complex, vector: Array) -> None:
        """Try one root again from an estimate and its first vector, and keep those if it fails."""
        self.s[index] = estimate
        self.vectors[:, index] = vector
        if abs(estimate.imag) > OFF_REAL_AXIS * abs(estimate):
            self.settle(index)
        if not self.settled[index]:
            self.s[index] = estimate
            self.vectors[:, index] = vector

    def _step(self, index: int) -> bool:
        """Move a root and its neighbours. False if no new root has its shape."""
        dynamics = self._dynamics
        start = self.s[index]
        sense = self._senses[index]
        C, K = dynamics.linearised(start, sense, SLOPE_STEP * self._sizes[index])
        roots, shapes = quadratic_roots(dynamics.M, C, K, np.sqrt(dynamics.system.shift))

        # Without drag these equations hold for every s, and one step is exact for all roots.
        reach = self._sizes[index] if dynamics.has_drag else np.inf
        is_near = np.abs(self.s - start) < SHARED_STEP * reach
        successors = self._match(np.flatnonzero(is_near & (self._senses == sense)), roots, shapes)
        if index not in successors:
            return False
        for old, new in successors.items():
            if not self.settled[old]:
                self.s[old] = roots[new]
                self.vectors[:, old] = shapes[:, new]
                self.settled[old] = abs(roots[new] - start) < SETTLED * reach
        return True

    def _match(self, group: Array, roots: Array, shapes: Array) -> dict[int, int]:
        """For each of a `group` of our roots, its successor among the new `roots`."""
        alike = likeness(self._weights * self.vectors[:, group], self._weights * shapes)
        # A root and its conjugate can have one shape, so distance counts too.
        distance = np.abs(roots - self.s[group, None]) / self._sizes[group, None]
        matches = match_modes(alike / (1 + distance**2), LEAST_LIKENESS)
        return {int(group[member]): new for member, new in matches.items()}


def estimate_root(dynamics: Dynamics, undragged: complex, vector: Array) -> complex:
    """A mode's root with the drag, if the mode kept its shape (Rayleigh's quotient).

    The drag is taken as the damper and the mass that give its value at the frequency |s|. That
    leaves one quadratic equation, whose root gives the next |s|. Of an overdamped mode's two real
    roots, this is the slower.

    Args:
        dynamics: The equations.
        undragged: The root without the drag, in 1/s.
        vector: The mode's vector.
    """

    def modal(matrix: Array) -> complex:
        return np.vdot(vector, matrix @ vector)

    undragged_terms = np.array([modal(dynamics.M), modal(dynamics.C), modal(dynamics.K)])
    root = undragged
    for _ in range(MAX_NEWTON_STEPS):
        frequency = max(abs(root), 1e-9 * abs(undragged), 1e-6 * dynamics.speed)
        points = np.array([-1j, 1e-6j, 1j])  # as parts of that frequency
        drags = [modal(dynamics.drag(frequency * point)) for point in points]
        # The parabola m s² + c s + k through those three values. It adds to the mode's own.
        drag_terms = np.linalg.solve(np.vander(points), drags) / [frequency**2, frequency, 1]
        candidates = np.roots(undragged_terms + drag_terms)
        previous = root
        root = candidates[np.abs(candidates - undragged).argmin()]
        if abs(root - previous) < SETTLED * abs(root):
            break
    return root  # an estimate either way, which `refine` never passes off as converged
