"""The damped modes of a system: the roots s of det(s² M + s (C + Z(s)) + K) = 0."""

import numpy as np
from scipy import linalg
from scipy.optimize import linear_sum_assignment

from fesolve.analysis.dynamics import Dynamics
from fesolve.arrays import Array


def quadratic_roots(M: Array, C: Array, K: Array, s0: float) -> tuple[Array, Array]:
    """All finite roots, and their vectors in columns. `s0` is of the size of the lowest."""
    # Solving for 1/(s − s₀) keeps the low roots accurate beside nearly massless coordinates.
    n = len(K)
    lower = -np.linalg.solve(s0**2 * M + s0 * C + K, np.hstack([s0**2 * M, 2 * s0**2 * M + s0 * C]))
    mu, vectors = np.linalg.eig(np.vstack([np.eye(n, 2 * n, n), lower]))
    finite = np.abs(mu) > 1e-9 * np.abs(mu).max()
    return s0 * (1 + 1 / mu[finite].astype(complex)), vectors[:n, finite].astype(complex)


def first_roots(dynamics: Dynamics) -> tuple[Array, Array]:
    """The roots with Im s ≥ 0, before `refine` adds the terms that depend on s."""
    M, C, K, rigid = dynamics.M, dynamics.C, dynamics.K, dynamics.system.rigid
    s0 = np.sqrt(dynamics.system.shift)
    if not (dynamics.speed or C.any()) and np.allclose(K, K.T, rtol=1e-9, atol=1e-12):
        mu, vectors = linalg.eigh(M[rigid:, rigid:], (K + s0**2 * M)[rigid:, rigid:])
        real = mu[::-1] > 1e-15 * mu.max()
        omega = np.sqrt(np.maximum(1 / mu[::-1][real] - s0**2, 0))
        return 1j * omega, np.vstack(
            [np.zeros((rigid, len(omega)), complex), vectors[:, ::-1][:, real]]
        )
    s, vectors = quadratic_roots(M, C, K, s0)
    keep = s.imag > 0
    if dynamics.turning:
        # A mode that is locked to the spin has two real roots. The slower to die stands for it.
        locked = np.flatnonzero((s.imag == 0) & (np.abs(s) < dynamics.speed))
        keep[locked[np.argsort(-s[locked].real)][: (len(locked) + 1) // 2]] = True
    return s[keep], vectors[:, keep]


def likeness(a: Array, b: Array) -> Array:
    """The modal assurance criterion between the columns of `a` and of `b`."""
    size = np.outer(np.linalg.norm(a, axis=0), np.linalg.norm(b, axis=0))
    return (np.abs(a.conj().T @ b) / np.maximum(size, 1e-300)) ** 2


def refine(dynamics: Dynamics, s: Array, vectors: Array, sizes: Array) -> tuple[Array, Array]:
    """Add the loss factor and the drag, by Newton's method. A root that is lost becomes NaN.

    `sizes` are the roots' moduli in fixed axes. Roots that are near each other share a step.
    """
    if not (dynamics.has_drag or dynamics.has_loss):
        return s, vectors
    s, vectors = s.copy(), vectors.copy()
    weight = np.sqrt(np.abs(dynamics.M.diagonal()))[:, None]
    senses = np.array([dynamics.strain_sense(root.imag) for root in s])
    settled = np.zeros(len(s), dtype=bool)
    for j in range(len(s)):
        for _ in range(25):
            if settled[j]:
                break
            at, reach = s[j], sizes[j] if dynamics.has_drag else np.inf
            C, K = dynamics.linearised(at, senses[j], 1e-3 * sizes[j])
            roots, shapes = quadratic_roots(dynamics.M, C, K, np.sqrt(dynamics.system.shift))
            near = np.flatnonzero((senses == senses[j]) & (np.abs(s - at) < 0.03 * reach))
            # A root and its conjugate can have one shape, so distance counts too.
            distance = np.abs(roots - s[near, None]) / sizes[near, None]
            alike = likeness(weight * vectors[:, near], weight * shapes) / (1 + distance**2)
            match = {
                near[i]: k for i, k in zip(*linear_sum_assignment(-alike)) if alike[i, k] > 0.1
            }
            if j not in match:
                break
            for i, k in match.items():
                if not settled[i]:
                    s[i], vectors[:, i] = roots[k], shapes[:, k]
                    settled[i] = abs(s[i] - at) < 3e-3 * reach
        if not settled[j]:
            s[j] = np.nan
    return s, vectors
