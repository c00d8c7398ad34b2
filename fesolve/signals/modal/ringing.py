"""Free decays, and the model of one mode that rings in them.

Time is counted in samples here, so a pole s = −σ + iω is in radians per sample.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fesolve.arrays import Array

# The powers of the amplitude with which a pole may drift, in the order in which they are tried.
# A cubic spring gives 2, and quadratic damping 1. The others take up friction and the rest.
DRIFT_POWERS = (2.0, 1.0, 0.5, 4.0)
DRIFT_SPAN = 8.0  # time constants, after which a drifting mode counts as silent
LINEAR_SPAN = 16.0  # the same for a linear one
SAMPLES_FOR_RESOLUTION = 4000
LEAST_EXPONENT = -120.0
LARGEST_EXPONENT = 6.0


@dataclass(frozen=True, eq=False)
class Decays:
    """What rang after each tap.

    Attributes:
        values: By tap, sample and channel. Zeros follow the end of a shorter decay.
        lengths: How many samples each tap's decay has.
        step: The time between samples, in s.
        lowest: The lowest frequency that the data hold, in radians per sample.
        highest: The highest, likewise.
    """

    values: Array
    lengths: Array
    step: float
    lowest: float = 0.0
    highest: float = np.pi

    @property
    def length(self) -> int:
        """The number of samples in the longest decay."""
        return self.values.shape[1]

    @cached_property
    def resolutions(self) -> Array:
        """Each channel's least step between two values, as a converter's rounding sets it."""
        first = self.values[0, : min(self.lengths[0], SAMPLES_FOR_RESOLUTION)]
        steps = np.diff(np.sort(first, axis=0), axis=0)
        least = np.min(steps, axis=0, where=steps > 0, initial=np.inf)
        return np.where(np.isfinite(least), least, 0.0)

    @property
    def to_hz(self) -> float:
        """The frequency in Hz of one radian per sample."""
        return 1 / (2 * np.pi * self.step)


@dataclass(frozen=True, eq=False)
class Ringing:
    """The motion 2 Re(A exp(φ(t))) of one mode, with its own amplitude A for each tap and channel.

    A linear mode has φ = s t, and all taps share s. In a drifting mode the pole follows powers p of
    the falling amplitude a = exp(−pace t), as averaging gives it for a weakly nonlinear oscillator.
    Then φ = s t + Σ cₚ (aᵖ − 1), and each tap has its own complex s and cₚ.

    Attributes:
        pole: s, or for a drifting mode the mean of dφ/dt, weighted by the energy.
        coefficients: For each tap, s and then the cₚ.
        pace: The decay rate that defines a. It is never below one over the record's length.
        sweep: The standard deviation of dφ/dt about `pole`.
        amplitudes: A, by tap and channel.
    """

    pole: complex
    coefficients: Array
    pace: float
    sweep: float
    amplitudes: Array

    @classmethod
    def linear(cls, pole: complex, decays: Decays) -> "Ringing":
        """Make a linear mode that is yet to be fitted."""
        taps, length, channels = decays.values.shape
        return cls(
            pole=pole,
            coefficients=np.full((taps, 1), pole, dtype=complex),
            pace=max(-pole.real, 1 / length),
            sweep=0.0,
            amplitudes=np.zeros((taps, channels), dtype=complex),
        )

    @property
    def terms(self) -> int:
        """How many terms φ has."""
        return self.coefficients.shape[1]

    @property
    def drifts(self) -> bool:
        """Whether its pole may change with the amplitude, and from tap to tap."""
        return self.terms > 1

    @property
    def omega(self) -> float:
        """The damped frequency, in radians per sample."""
        return self.pole.imag

    @property
    def width(self) -> float:
        """Half the width of its peak in the spectrum."""
        return max(self.pace, -self.pole.real, self.sweep)

    @property
    def unknowns(self) -> int:
        """How many complex numbers are fitted for it."""
        return self.amplitudes.size + (self.coefficients.size if self.drifts else 1)

    def with_terms(self, terms: int) -> "Ringing":
        """Return the same motion, with room for at least so many terms."""
        added = max(terms - self.terms, 0)
        return replace(self, coefficients=np.pad(self.coefficients, ((0, 0), (0, added))))

    def term_values(self, times: Array) -> Array:
        """Return what multiplies each coefficient in φ, along a new last axis."""
        powers = DRIFT_POWERS[: self.terms - 1]
        drifts = [np.expm1(-power * self.pace * times) for power in powers]
        return np.stack([times, *drifts], axis=-1)

    def term_rates(self, times: Array) -> Array:
        """Return the same for dφ/dt, which is the pole at those times."""
        rates = [power * self.pace for power in DRIFT_POWERS[: self.terms - 1]]
        drifts = [-rate * np.exp(-rate * times) for rate in rates]
        return np.stack([np.ones_like(times), *drifts], axis=-1)

    @property
    def span(self) -> float:
        """The number of samples after which it is silent."""
        return (DRIFT_SPAN if self.drifts else LINEAR_SPAN) / self.pace

    def wave(self, length: int) -> Array:
        """Return exp(φ) by tap and sample, for `length` samples or until it is silent."""
        count = min(length, int(self.span) + 1)
        if self.drifts:
            times = np.arange(count, dtype=float)
            return bounded_exp(self.coefficients @ self.term_values(times).T)
        # exp(s (jn + k)) = exp(s jn) exp(s k), which is far quicker than an exponential per sample.
        n = math.isqrt(count) + 1
        steps = self.pole * np.arange(n)
        return np.outer(np.exp(n * steps), np.exp(steps)).reshape(1, -1)[:, :count]

    @cached_property
    def size(self) -> float:
        """The root of the sum of its squared amplitudes."""
        return float(np.linalg.norm(self.amplitudes))

    @property
    def energy(self) -> float:
        """A measure of its squared motion, summed over time."""
        return self.size**2 / self.width

    def distance(self, other: "Ringing") -> float:
        """Return how far apart two peaks are. At 1, they meet at their half-power points."""
        return abs(self.omega - other.omega) / (self.width + other.width)


def split(group: list[Ringing], index: int, decays: Decays) -> list[Ringing]:
    """Return a group in which two linear modes take the place of one."""
    mode = group[index]
    offset = 1j * max(0.5 * mode.width, mode.sweep)
    halves = [Ringing.linear(mode.pole + side * offset, decays) for side in (-1, 1)]
    return [*group[:index], *halves, *group[index + 1 :]]


def bounded_exp(exponent: Array) -> Array:
    """Return exp of a complex array, held back where a wild trial would overflow."""
    real = np.clip(exponent.real, LEAST_EXPONENT, LARGEST_EXPONENT)
    return np.exp(real + 1j * exponent.imag)
