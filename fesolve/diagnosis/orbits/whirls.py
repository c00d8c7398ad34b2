"""The evidence of a running machine: its whirls over speed, and least squares on them.

The probe's orbit is x + iy = Σ rₙ exp(inθ), with θ the shaft's angle from the keyphasor. The
complex rₙ is the whirl of order n: forward if n > 0, and backward if n < 0.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fesolve.arrays import Array
from fesolve.signals.tracking import Reading

OWN_ERROR = 0.01  # of a line: how good a probe's calibration and the model are
LEAKAGE = 3e-5  # of a speed's largest line into its others
LEAST_SIGMA = 1e-15  # m
SINGULAR = 1e-7  # a singular value of unit columns below which a direction is undetermined


@dataclass(frozen=True, eq=False)
class LinearFit:
    """The best real `multiples` of some columns, and the whitened `residuals` that they leave."""

    multiples: Array
    residuals: Array

    @property
    def misfit(self) -> float:
        """χ², the sum of the squared residuals."""
        return float(self.residuals @ self.residuals)


@dataclass(frozen=True, eq=False)
class Whirls:
    """What the probes measured.

    Attributes:
        speeds: In rad/s.
        orders: The signed orders n.
        values: rₙ in m, as (speeds, orders).
        noise: The standard error of each, in m. A missing value has an infinite one.
        slow_roll: The index of the speed, if any, whose harmonics are taken from those of all
            speeds, in the data and in the model alike. That removes runout.
        model_errors: What one standard deviation of each doubt in the model does to its whirls, as
            (doubts, speeds, orders).
        shift: What `doubted` has added to the measured values, in m.
    """

    speeds: Array
    orders: Array
    values: Array
    noise: Array
    slow_roll: int | None = None
    model_errors: Array | None = None
    shift: Array | float = 0.0

    @classmethod
    def of(cls, readings: list[Reading], orders: Array | None = None) -> "Whirls":
        """Gather readings at the given `orders`, or else at all but 0, which hides in the probes' gap."""
        if orders is None:
            measured = set().union(*(reading.whirls for reading in readings))
            orders = np.array(sorted(measured - {0}))
        values = []
        noise = []
        for reading in readings:
            values.append([reading.whirls.get(n, 0j) for n in orders])
            noise.append([reading.errors.get(n, np.inf) for n in orders])
        speeds = np.array([reading.speed for reading in readings])
        return cls(speeds, orders, np.array(values), np.array(noise))

    def from_series(self, series: Array) -> Array:
        """The whirls at these orders, from a series of x and y: (..., orders from 0, 2).

        With x = Re Σ Xₙ exp(inθ) and y likewise, rₙ = (Xₙ + iYₙ)/2 and r₋ₙ = (X̄ₙ + iȲₙ)/2.
        """
        amplitudes = series[..., np.abs(self.orders), :]
        signed = np.where(self.orders[:, None] > 0, amplitudes, amplitudes.conj())
        return (signed[..., 0] + 1j * signed[..., 1]) / 2

    def only(self, where: Array) -> "Whirls":
        """These whirls, with all orders but those `where` it is true taken as not measured."""
        return replace(self, noise=np.where(where, self.noise, np.inf))

    def doubted(self, slopes: Array, point: Array) -> "Whirls":
        """The whirls for a model that has doubts u, and is linear in them about `point`.

        Args:
            slopes: The model's derivatives by u, which has a standard deviation of 1.
            point: The u for which the model is solved.
        """
        shift = np.tensordot(point, slopes, axes=1)
        return replace(self, values=self.values + shift, model_errors=slopes, shift=shift)

    def with_likeliest_errors(self, predicted: Array) -> Array:
        """What the model has `predicted`, after its doubts have moved to their likeliest values."""
        if self.model_errors is None:
            return predicted
        errors = self.likeliest_errors(predicted)
        return predicted + np.tensordot(errors, self.model_errors, axes=1) - self.shift

    def likeliest_errors(self, predicted: Array) -> Array:
        """The doubts u of least χ² + |u|², given what the model has `predicted`."""
        assert self.model_errors is not None
        S = self._scaled(self.model_errors)
        pull = S @ self._scaled(self.values - predicted)
        return np.linalg.solve(S @ S.T + np.eye(len(S)), pull)

    @cached_property
    def _model_directions(self) -> tuple[Array, Array]:
        """V and 1 − 1/√(1 + s²), for the singular values s and vectors V of the scaled doubts."""
        assert self.model_errors is not None
        _, sizes, directions = np.linalg.svd(self._scaled(self.model_errors), full_matrices=False)
        return directions, 1 - 1 / np.sqrt(1 + sizes**2)

    @property
    def is_harmonic(self) -> Array:
        """For each order, whether it is one that unbalance and a bow cannot make."""
        return np.abs(self.orders) > 1

    @cached_property
    def sigmas(self) -> Array:
        """Each value's whole error in m: σ² = noise² + OWN_ERROR² (|rₙ|² + |r₋ₙ|²) + leakage²."""
        noise = self.noise
        if self.slow_roll is not None:
            noise = np.hypot(noise, noise[self.slow_roll])
        # Probes that differ a little pass each whirl on to its opposite.
        is_same_line = np.abs(self.orders) == np.abs(self.orders)[:, None]
        measured = self.values - self.shift
        line_sizes = np.sqrt(np.abs(self._less_slow_roll(measured)) ** 2 @ is_same_line)
        leakage = LEAKAGE * np.abs(measured).max(axis=1, keepdims=True) + LEAST_SIGMA
        return np.sqrt(noise**2 + (OWN_ERROR * line_sizes) ** 2 + leakage**2)

    def _less_slow_roll(self, values: Array) -> Array:
        if self.slow_roll is None:
            return values
        at_slow_roll = values[..., [self.slow_roll], :]
        return values - np.where(self.is_harmonic, at_slow_roll, 0)

    def whiten(self, values: Array) -> Array:
        """Divide whirls by their errors σ, so that their squares add up to χ².

        Any slow roll is taken away first. The last two axes, (speeds, orders), become one, with all
        the real parts and then all the imaginary ones. What the model's doubts could make counts less.
        """
        scaled = self._scaled(values)
        if self.model_errors is None:
            return scaled
        directions, shares = self._model_directions
        return scaled - (scaled @ directions.T * shares) @ directions

    def _scaled(self, values: Array) -> Array:
        scaled = self._less_slow_roll(values) / self.sigmas
        flat = scaled.reshape(*values.shape[:-2], -1)
        return np.concatenate([flat.real, flat.imag], axis=-1)

    def misfit(self, predicted: Array | float, where: Array | bool = True) -> float:
        """χ² = Σ |measured − predicted|² / σ², over all orders or only `where` it is true."""
        residuals = self.whiten(np.where(where, self.values - predicted, 0))
        return float(residuals @ residuals)

    def size_of(self, change: Array) -> float:
        """Σ |change|² / σ², with no allowance for the model's doubts."""
        scaled = self._scaled(change)
        return float(scaled @ scaled)

    def count(self, where: Array | bool = True) -> int:
        """How many real numbers were measured, at all orders or only `where` it is true."""
        return 2 * int((np.isfinite(self.noise) & where).sum())

    def runout(self) -> Array:
        """The best account of each order by one value at all speeds: Σ (r/σ²) / Σ (1/σ²)."""
        weights = self.sigmas**-2.0
        return (weights * self.values).sum(axis=0) / (weights.sum(axis=0) + 1e-300)

    def solve(self, columns: Array, known: Array | float = 0.0) -> LinearFit:
        """The real x of least χ² for the prediction known + Σ xⱼ columnⱼ.

        Args:
            columns: The whirls per unit of each unknown, as (unknowns, speeds, orders).
            known: The part of the whirls that needs no fitting.
        """
        terms, sizes = self._unit_terms(columns)
        target = self.whiten(self.values - known)
        scaled_multiples = np.linalg.lstsq(terms, target, rcond=1e-11)[0]
        return LinearFit(scaled_multiples / sizes, target - terms @ scaled_multiples)

    def likeness(self, candidates: Array, columns: Array, known: Array) -> Array:
        """How much of the whirls each of the `candidates` explains, beside the `columns` of `solve`.

        It is the root of the fall in χ², with the sign of the multiple that the candidate needs.
        """
        terms, _ = self._unit_terms(columns)
        whitened = self.whiten(candidates).T
        own_parts = whitened - terms @ np.linalg.lstsq(terms, whitened, rcond=1e-11)[0]
        sizes = np.linalg.norm(own_parts, axis=0) + 1e-300
        return self.whiten(self.values - known) @ own_parts / sizes

    def standard_errors(self, slopes: Array, residuals: Array) -> Array:
        """The standard error of each unknown of a fit, or infinity if it is undetermined.

        The unknowns follow the whitened data by the pseudo-inverse J⁺, so the variance of unknown
        j is Σᵢ (J⁺ⱼᵢ eᵢ)². Here eᵢ is value i's whitened noise, or its residual if that is larger.
        Each of the model's doubts adds the square of the change that it would make.

        Args:
            slopes: The whirls' derivatives by the unknowns, as (unknowns, speeds, orders).
            residuals: The fit's whitened residuals.
        """
        terms, sizes = self._unit_terms(slopes)
        U, singular_values, Vt = np.linalg.svd(terms, full_matrices=False)
        pseudo_inverse = (Vt.T / np.maximum(singular_values, SINGULAR)) @ U.T

        noise = np.where(np.isinf(self.noise), 0, self.noise) / self.sigmas
        noise_of_both_parts = np.tile(noise.ravel(), 2)
        scatter = np.maximum(noise_of_both_parts, np.abs(residuals))
        changes = pseudo_inverse * scatter
        if self.model_errors is not None:
            changes = np.hstack([changes, pseudo_inverse @ self.whiten(self.model_errors).T])
        errors = np.linalg.norm(changes, axis=1) / np.maximum(sizes, 1e-100)

        # An unknown is undetermined if it takes part in a change that leaves the whirls as they are.
        unseen_directions = Vt[singular_values < SINGULAR]
        is_undetermined = (np.abs(unseen_directions) > 0.01).any(axis=0)
        return np.where(is_undetermined, np.inf, errors)

    def _unit_terms(self, columns: Array) -> tuple[Array, Array]:
        """The whitened columns scaled to unit length, and the lengths that they had."""
        terms = self.whiten(columns).T
        sizes = np.linalg.norm(terms, axis=0) + 1e-300
        return terms / sizes, sizes
