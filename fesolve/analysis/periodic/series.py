"""Motions that repeat each turn, as Fourier series in the shaft's angle θ.

A series is an array whose row n is the complex amplitude aₙ of order n ≥ 0:

    x(θ) = Re Σ aₙ exp(inθ)
"""

import numpy as np

from fesolve.arrays import Array


def synthesise(amplitudes: Array, theta: Array) -> Array:
    """The values of a series, with one row for each angle `theta` in rad."""
    orders = np.arange(len(amplitudes))
    waves = np.exp(1j * np.outer(theta, orders))
    return (waves @ amplitudes).real


def analyse(samples: Array, count: int) -> Array:
    """The series up to order `count`, from evenly spaced samples of one turn, in rows."""
    amplitudes = np.fft.rfft(samples, axis=0)[: count + 1] * 2 / len(samples)
    amplitudes[0] /= 2  # the mean has no negative order to share with
    return amplitudes


def one_turn(samples: int) -> Array:
    """Evenly spaced angles in rad, from 0 to just short of 2π."""
    return 2 * np.pi * np.arange(samples) / samples


def product_matrix(samples: Array, orders: Array) -> Array:
    """How multiplying by a matrix T(θ) that repeats each turn mixes the orders of a motion.

    A product in time is a convolution of the orders: (T x)ₙ = Σₘ Tₙ₋ₘ xₘ.

    Args:
        samples: T at evenly spaced angles of one turn: (angles, rows, columns).
        orders: The signed orders of a two-sided series, x(θ) = Σ xₘ exp(imθ).

    Returns:
        Tₙ₋ₘ for each pair of the orders: (n, m, rows, columns).
    """
    coefficients = np.fft.fft(samples, axis=0) / len(samples)
    return coefficients[orders[:, None] - orders]


def join_blocks(blocks: Array) -> Array:
    """One matrix from its blocks, given as (block rows, block columns, rows, columns)."""
    block_rows, _, rows, _ = blocks.shape
    return np.swapaxes(blocks, 1, 2).reshape(block_rows * rows, -1)
