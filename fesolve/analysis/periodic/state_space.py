"""A system as E ẋ = A x + force, for work in time. The state is q, q̇ and the liquid's memory."""

import numpy as np
from scipy import linalg

from fesolve.arrays import Array
from fesolve.elements.liquid.impedance import Impedance
from fesolve.reduction.system import System


def passive_fit(drag: Impedance, low: float, high: float) -> tuple[Array, Array]:
    """Rates λ and matrices R ≥ 0 of Z(s) ≈ R₀ + s R₁ + Σ R s λ/(s + λ), between two ω in rad/s."""
    rates = np.geomspace(low / 2, 2 * high, 2 + int(1.5 * np.log10(4 * high / low)))
    s = 1j * np.geomspace(low / 4, 4 * high, 4 * len(rates))[:, None]
    exact = np.array([drag(at).ravel() for at in s[:, 0]])
    weight = 1 / np.linalg.norm(exact, axis=1, keepdims=True)
    terms, exact = weight * np.hstack([s**0, s, s * rates / (s + rates)]), weight * exact
    scale = np.linalg.norm(terms, axis=0)
    terms, exact = (np.vstack([part.real, part.imag]) for part in (terms / scale, exact))
    fitted = np.linalg.lstsq(terms, exact)[0] / scale[:, None]
    values, vectors = np.linalg.eigh(fitted.reshape(len(scale), *[drag.x.shape[1]] * 2))
    return rates, vectors * np.maximum(values, 0)[:, None] @ np.swapaxes(vectors, 1, 2)


class StateSpace:
    """For motions near `speed` in rad/s. `slowest` is the first natural frequency, in rad/s."""

    def __init__(self, system: System, speed: float) -> None:
        self.system, n, rigid = system, len(system.mass), system.rigid
        self.slowest = system.lowest_frequency
        self._rates, self._drag = np.zeros(0), np.zeros((2, 0, 0))
        if system.drag:
            modes = system.drag.on(np.eye(n, rigid + system.converged))
            low, high = sorted((speed, self.slowest))
            self._rates, self._drag = passive_fit(modes, low / 2, 10 * high)
        # The loss factor's viscous equivalent gives each mode the damping that it has at rest.
        omega = np.sqrt(np.maximum(1 - system.shift * system.mass.diagonal(), 1e-30))
        per_root = (system.mass.diagonal() ** 0.5 / omega) ** 0.5 * (np.arange(n) >= rigid)
        self._per_frequency = np.outer(per_root, per_root)

    def __call__(self, speed: float) -> tuple[Array, Array]:
        """E and A. The force enters the second block of rows."""
        system, n, m = self.system, len(self.system.mass), self._drag.shape[1]
        assert system.spin is not None
        K, C = system.matrices(speed)
        C += system.loss * self._per_frequency
        K -= speed * system.spin.turn * self._per_frequency  # that damping turns with the shaft
        E = linalg.block_diag(np.eye(n), system.mass, np.eye(m * len(self._rates)))
        A = np.zeros_like(E)
        A[:n, n : 2 * n], A[n : 2 * n, :n], A[n : 2 * n, n : 2 * n] = np.eye(n), -K, -C
        wet = slice(n, n + m)
        A[wet, wet] -= self._drag[0]
        E[wet, wet] += self._drag[1]
        for k, (rate, mass) in enumerate(zip(self._rates, self._drag[2:])):
            lagging = slice(
                2 * n + k * m, 2 * n + (k + 1) * m
            )  # the velocity of liquid dragged along
            A[wet, wet] -= rate * mass
            A[wet, lagging], A[lagging, wet] = rate * mass, rate * np.eye(m)
            A[lagging, lagging] = -rate * np.eye(m)
        return E, A
