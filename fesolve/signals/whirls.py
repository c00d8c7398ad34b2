"""The full spectrum: x + iy = Σ rₙ exp(inθ), by the routes of Shravankumar 2014, section 4.2."""

from collections.abc import Sequence

import numpy as np
from scipy import linalg

from fesolve.arrays import Array
from fesolve.errors import InputError, choose

ROUTES = ("least-squares", "complex-dft", "real-dfts", "half-spectra", "filtered-orbit")


class HarmonicFit:
    """Least squares for real signals Re Σ aₙ exp(inθ) up to order `count`, fed piece by piece."""

    def __init__(self, signals: int, count: int) -> None:
        self._moments = np.zeros(2 * count + 1, dtype=complex)
        self._products = np.zeros((count + 1, signals), dtype=complex)
        self._squares = np.zeros(signals)

    def add(self, theta: Array, samples: Array) -> None:
        """`samples` has a column for each signal."""
        wave, turn = np.ones(len(theta), dtype=complex), np.exp(-1j * theta)
        for n in range(len(self._moments)):
            self._moments[n] += wave.sum()
            if n < len(self._products):
                self._products[n] += [1, 1j] @ (wave.view(float).reshape(-1, 2).T @ samples)
            wave *= turn
        self._squares += np.einsum("ij,ij->j", samples, samples)

    def solve(self) -> tuple[Array, Array]:
        """The aₙ in rows, and for each signal the standard error of their real or imaginary part."""
        right, samples = (
            np.vstack([self._products[:0:-1].conj(), self._products]),
            self._moments[0].real,
        )
        both = linalg.lstsq(linalg.toeplitz(self._moments), right)[0]
        rest = np.maximum(self._squares - (right.conj() * both).sum(axis=0).real, 0)
        amplitudes = 2 * both[len(both) // 2 :]
        amplitudes[0] = amplitudes[0].real / 2
        return amplitudes, np.sqrt(2 * rest / max(samples - len(both), 1) / samples)


def whirls_of(X: Array, Y: Array) -> Array:
    """rₙ from −N to N, given the amplitudes of x and y from 0 to N."""
    whirls = np.concatenate([(X.conj() + 1j * Y.conj())[:0:-1], X + 1j * Y]) / 2
    whirls[len(X) - 1] *= 2
    return whirls


def _from_ellipses(X: Array, Y: Array) -> Array:
    """Each order's orbit has semi-axes A and B, with B below 0 if it is travelled backward."""
    axis = np.arctan2(2 * (X * Y.conj()).real, np.abs(X) ** 2 - np.abs(Y) ** 2) / 2
    along, across = X * np.cos(axis) + Y * np.sin(axis), Y * np.cos(axis) - X * np.sin(axis)
    A, phase = np.abs(along), np.angle(along)
    B = -(across * np.exp(-1j * phase)).imag
    forward, backward = ((A + s * B) / 2 * np.exp(1j * (axis + s * phase)) for s in (1, -1))
    return np.concatenate([backward[:0:-1], forward[:1] + backward[:1], forward[1:]])


def full_spectrum(
    x: Array, y: Array, theta: Array, orders: Sequence[int], route: str = "least-squares"
) -> Array:
    """The complex whirl at each of the signed `orders`, from samples at the shaft angles `theta`.

    The default needs one turn or more, sampled anyhow. The routes "complex-dft", "real-dfts",
    "half-spectra" and "filtered-orbit" need even samples of whole turns.
    """
    x, y, theta = (np.asarray(values, dtype=float) for values in (x, y, theta))
    n, size = np.asarray(orders, dtype=int), len(theta)
    count, route = int(np.abs(n).max()), choose(route, ROUTES, "route")
    turns = np.ptp(theta) * size / max(size - 1, 1) / (2 * np.pi)
    if not x.shape == y.shape == theta.shape or turns < 0.999 or size <= 2 * count * turns:
        raise InputError(
            f"needs a value for each x and y, over a turn or more, with over {2 * count} in a turn.",
            "theta",
        )
    if route == "least-squares":
        fit = HarmonicFit(2, count)
        fit.add(theta, np.column_stack([x, y]))
        return whirls_of(*fit.solve()[0].T)[count + n]
    if abs(turns - round(turns)) > 1e-6 or np.ptp(np.diff(theta)) > 1e-6:
        raise InputError("needs even samples of whole turns. Use 'least-squares'.", "route")
    if route == "complex-dft":
        return np.fft.fft(x + 1j * y)[n * round(turns)] / size * np.exp(-1j * n * theta[0])
    k = np.arange(count + 1)
    X, Y = (
        np.fft.rfft([x, y])[:, k * round(turns)]
        * np.where(k, 2, 1)
        / size
        * np.exp(-1j * k * theta[0])
    )
    if route == "half-spectra":
        (A, B), (a, b) = np.abs([X, Y])[:, np.abs(n)], np.angle([X, Y])[:, np.abs(n)]
        sense = np.where(n < 0, -1, 1)
        return (A * np.exp(1j * sense * a) + 1j * B * np.exp(1j * sense * b)) / np.where(n, 2, 1)
    return (whirls_of(X, Y) if route == "real-dfts" else _from_ellipses(X, Y))[count + n]
