"""The exact modes of a uniform Euler-Bernoulli beam that is clamped at both ends."""

import numpy as np
from scipy.optimize import newton

from fesolve.arrays import Array


def clamped_roots(count: int) -> Array:
    """The first `count` roots βL of cos βL cosh βL = 1, which lie near (n + ½) π."""

    def residual(root: float) -> float:
        return np.cos(root) - 1 / np.cosh(root)

    guesses = (np.arange(1, count + 1) + 0.5) * np.pi
    return np.array([newton(residual, guess) for guess in guesses])


def clamped_modes(fraction: Array, roots: Array) -> list[Array]:
    """The shapes Φ = cosh x − cos x − σ (sinh x − sin x), where x = βz.

    Here σ = (cosh βL − cos βL) / (sinh βL − sin βL). That is so nearly 1 that cosh x − σ sinh x
    would lose every digit in a high mode, so it is written as two exponentials, one of which dies
    away from each end.

    Args:
        fraction: The places z/L.
        roots: βL of each mode.

    Returns:
        Φ and its first two derivatives with respect to z/L, each of shape (places, modes).
    """
    x = np.outer(fraction, roots)
    decay = np.exp(-roots)
    # (1 − σ) exp(βL), which is of the order of 1.
    far_amplitude = (
        2 * (np.cos(roots) - np.sin(roots) - decay) / (1 - decay**2 - 2 * decay * np.sin(roots))
    )
    sigma = 1 - far_amplitude * decay
    rising = far_amplitude * np.exp(x - roots) / 2
    falling = (1 + sigma) * np.exp(-x) / 2
    wave = sigma * np.sin(x) - np.cos(x)
    wave_slope = sigma * np.cos(x) + np.sin(x)
    return [
        rising + falling + wave,
        roots * (rising - falling + wave_slope),
        roots**2 * (rising + falling - wave),
    ]
