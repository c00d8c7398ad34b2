"""Motions that repeat each turn, as Re Σ aₙ exp(inθ) over the orders n ≥ 0, with the aₙ in rows."""

import numpy as np

from fesolve.arrays import Array


def synthesise(amplitudes: Array, theta: Array) -> Array:
    return (np.exp(1j * np.outer(theta, np.arange(len(amplitudes)))) @ amplitudes).real


def analyse(samples: Array, count: int) -> Array:
    """The amplitudes up to order `count`, from even samples of one turn."""
    amplitudes = np.fft.rfft(samples, axis=0)[: count + 1] * 2 / len(samples)
    amplitudes[0] /= 2
    return amplitudes


def one_turn(samples: int) -> Array:
    return 2 * np.pi * np.arange(samples) / samples
