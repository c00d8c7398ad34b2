"""The full spectrum: an orbit as a sum of circular whirls, x + iy = Σ rₙ exp(inθ).

θ is the shaft's angle. A whirl with n > 0 runs forward, with the spin, and one with n < 0
backward. The routes from samples to the rₙ are those of Shravankumar 2014, section 4.2.
"""

from collections.abc import Sequence

import numpy as np
from scipy import linalg

from fesolve.arrays import Array
from fesolve.errors import InputError, choose

ROUTES = ("least-squares", "complex-dft", "real-dfts", "half-spectra", "filtered-orbit")
_EVEN = 1e-6  # the error, in turns or in rad, up to which samples count as even


class HarmonicFit:
    """A least-squares fit of real signals by Re Σ aₙ exp(inθ), for n from 0 to `highest_order`.

    Only the sums of the normal equations are kept, so a long record can be fed piece by piece.
    With N the highest order, a signal y is written as Σ cₙ exp(inθ) for n from −N to N. Then

        Σₘ wₙ₋ₘ cₘ = pₙ        wₖ = Σ exp(−ikθ)        pₙ = Σ y exp(−inθ)

    where the last two sums run over the samples. The terms of negative orders are the conjugates
    of the positive ones, so w is kept from 0 to 2N and p from 0 to N.
    """

    def __init__(self, signal_count: int, highest_order: int) -> None:
        self._wave_sums = np.zeros(2 * highest_order + 1, dtype=complex)  # w
        self._projections = np.zeros((highest_order + 1, signal_count), dtype=complex)  # p
        self._squares = np.zeros(signal_count)  # Σ y², for the errors

    def add(self, theta: Array, samples: Array) -> None:
        """Add `samples`, with a column for each signal, at the angles `theta` in rad to the sums."""
        one_order_up = np.exp(-1j * theta)
        wave = np.ones(len(theta), dtype=complex)  # exp(−i order θ)
        for order in range(len(self._wave_sums)):
            self._wave_sums[order] += wave.sum()
            if order < len(self._projections):
                # This is wave @ samples. As two real products it costs half as much. The view
                # shows each complex number as its two floats, without a copy.
                real_and_imaginary_rows = wave.view(float).reshape(-1, 2).T
                real, imaginary = real_and_imaginary_rows @ samples
                self._projections[order] += real + 1j * imaginary
            wave *= one_order_up
        self._squares += np.einsum("ij,ij->j", samples, samples)

    def solve(self) -> tuple[Array, Array]:
        """Solve the normal equations.

        Returns:
            The aₙ, with a row for each order and a column for each signal; and for each signal
            the standard error of the real or the imaginary part of an aₙ.
        """
        negative_orders = self._projections[:0:-1].conj()
        projections = np.vstack([negative_orders, self._projections])
        # `toeplitz` builds the matrix of the wₙ₋ₘ from its first column.
        two_sided = linalg.lstsq(linalg.toeplitz(self._wave_sums), projections)[0]

        amplitudes = 2 * two_sided[len(negative_orders) :]
        amplitudes[0] = amplitudes[0].real / 2  # the mean has no twin at a negative order

        sample_count = self._wave_sums[0].real
        explained = (projections.conj() * two_sided).sum(axis=0).real
        unexplained = np.maximum(self._squares - explained, 0)
        variance = unexplained / max(sample_count - len(two_sided), 1)
        return amplitudes, np.sqrt(2 * variance / sample_count)


def whirls_of(X: Array, Y: Array) -> Array:
    """Return the whirls rₙ for n from −N to N, given the amplitudes of x and y from 0 to N.

    With x = Re Σ Xₙ exp(inθ) and y likewise, rₙ = (Xₙ + iYₙ)/2 and r₋ₙ = (X̄ₙ + iȲₙ)/2.
    """
    forward = (X + 1j * Y) / 2
    backward = (X.conj() + 1j * Y.conj()) / 2
    centre = 2 * forward[:1]
    return np.concatenate([backward[:0:-1], centre, forward[1:]])


def full_spectrum(
    x: Array, y: Array, theta: Array, orders: Sequence[int], route: str = "least-squares"
) -> Array:
    """Split a sampled orbit into circular whirls: x + iy = Σ rₙ exp(inθ).

    Args:
        x: The samples of one probe, in any unit of length.
        y: The samples of the probe that stands a quarter turn further in the sense of the spin.
        theta: The shaft's angle at each sample, in rad.
        orders: The wanted n. A positive one is a forward whirl, a negative one a backward whirl.
        route: "least-squares" needs one turn or more, sampled anyhow. "complex-dft",
            "real-dfts", "half-spectra" and "filtered-orbit" need even samples of whole turns.
            All five give the same whirls (Shravankumar 2014, section 4.2).

    Returns:
        The complex rₙ for each of the `orders`, in the unit of x and y. Its size is the whirl's
        radius, and its angle is where the whirl stands at θ = 0.

    Raises:
        InputError: If the samples are too few for the highest order, or do not suit the route.

    Example:
        An ellipse with the semi-axes 3 and 1 is a forward circle of 2 and a backward one of 1.

        >>> import numpy as np
        >>> import fesolve
        >>> theta = np.linspace(0, 10, 100)
        >>> whirls = fesolve.full_spectrum(3 * np.cos(theta), np.sin(theta), theta, [1, -1])
        >>> abs(whirls).round(6).tolist()
        [2.0, 1.0]
    """
    route = choose(route, ROUTES, "route")
    x = np.asarray(x, dtype=float)
    y = np.asarray(y, dtype=float)
    theta = np.asarray(theta, dtype=float)
    wanted = np.asarray(orders, dtype=int)
    highest = int(np.abs(wanted).max())

    # Each sample stands for one step of angle, so n samples cover n steps.
    turns = np.ptp(theta) * len(theta) / max(len(theta) - 1, 1) / (2 * np.pi)
    is_aliased = len(theta) <= 2 * highest * turns
    if not x.shape == y.shape == theta.shape or turns < 0.999 or is_aliased:
        raise InputError(
            "needs a value for each x and y, over a turn or more, "
            f"with over {2 * highest} in a turn.",
            "theta",
        )
    if route == "least-squares":
        fit = HarmonicFit(2, highest)
        fit.add(theta, np.column_stack([x, y]))
        X, Y = fit.solve()[0].T
        return whirls_of(X, Y)[highest + wanted]

    if abs(turns - round(turns)) > _EVEN or np.ptp(np.diff(theta)) > _EVEN:
        raise InputError("needs even samples of whole turns. Use 'least-squares'.", "route")
    if route == "complex-dft":
        lines = np.fft.fft(x + 1j * y)[wanted * round(turns)] / len(theta)
        return lines * np.exp(-1j * wanted * theta[0])

    X = _real_dft(x, theta[0], round(turns), highest)
    Y = _real_dft(y, theta[0], round(turns), highest)
    if route == "half-spectra":
        return _from_half_spectra(X, Y, wanted)
    if route == "filtered-orbit":
        return _from_ellipses(X, Y)[highest + wanted]
    return whirls_of(X, Y)[highest + wanted]


def _real_dft(signal: Array, first_angle: float, turns: int, highest: int) -> Array:
    """Return the aₙ of signal = Re Σ aₙ exp(inθ), from even samples of whole `turns`."""
    orders = np.arange(highest + 1)
    lines = np.fft.rfft(signal)[orders * turns] / len(signal)
    lines[1:] *= 2  # for the twin at the negative frequency
    return lines * np.exp(-1j * orders * first_angle)


def _from_half_spectra(X: Array, Y: Array, orders: Array) -> Array:
    """Return the whirls from only the size and the phase of each probe's lines."""
    x_lines = X[np.abs(orders)]
    y_lines = Y[np.abs(orders)]
    sense = np.where(orders < 0, -1, 1)
    x_part = np.abs(x_lines) * np.exp(1j * sense * np.angle(x_lines))
    y_part = np.abs(y_lines) * np.exp(1j * sense * np.angle(y_lines))
    return (x_part + 1j * y_part) / np.where(orders == 0, 1, 2)


def _from_ellipses(X: Array, Y: Array) -> Array:
    """Return the whirls from −N to N, from the ellipse that each order traces by itself.

    An ellipse with the semi-axes A and B is a forward circle of (A + B)/2 and a backward one of
    (A − B)/2. B is negative if the ellipse is travelled backward.
    """
    tilt = np.arctan2(2 * (X * Y.conj()).real, np.abs(X) ** 2 - np.abs(Y) ** 2) / 2
    along_major = X * np.cos(tilt) + Y * np.sin(tilt)
    along_minor = Y * np.cos(tilt) - X * np.sin(tilt)
    phase = np.angle(along_major)
    major = np.abs(along_major)
    minor = -(along_minor * np.exp(-1j * phase)).imag

    forward = (major + minor) / 2 * np.exp(1j * (tilt + phase))
    backward = (major - minor) / 2 * np.exp(1j * (tilt - phase))
    centre = forward[:1] + backward[:1]
    return np.concatenate([backward[:0:-1], centre, forward[1:]])
