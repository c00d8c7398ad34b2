"""A matrix that is a rational function of the Laplace variable, in a form that is quick to evaluate."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from fesolve.arrays import Array


@dataclass(frozen=True, eq=False)
class Rational:
    """P₀ + t P₁ + t² P₂ + t³ Σₖ lₖ rₖᵀ / (t + μₖ), with t = s/Ω − 1.

    A flow's rates of decay span many decades. Written about s = Ω, neither the fast nor the slow
    ones give large terms that cancel.

    Attributes:
        polynomial: P₀, P₁ and P₂.
        rates: The μₖ.
        left: The lₖ, in columns.
        right: The rₖ, in rows.
    """

    polynomial: Array
    rates: Array
    left: Array
    right: Array

    def __call__(self, s_over_spin: complex) -> Array:
        """The matrix at this s/Ω."""
        t = s_over_spin - 1
        constant, linear, quadratic = self.polynomial
        poles = (self.left * (t**3 / (t + self.rates))) @ self.right
        return constant + t * linear + t**2 * quadratic + poles

    def __sub__(self, other: "Rational") -> "Rational":
        return Rational(
            polynomial=self.polynomial - other.polynomial,
            rates=np.concatenate([self.rates, other.rates]),
            left=np.hstack([self.left, -other.left]),
            right=np.vstack([self.right, other.right]),
        )

    @classmethod
    def condensed(
        cls, direct: Sequence[Array], left: Sequence[Array], rates: Array, right: Sequence[Array]
    ) -> Self:
        """D(t) − L(t) diag(1/(t + μ)) R(t), given the polynomials' coefficients from t⁰ up.

        The `direct` D and the `right` R are quadratic, the `left` L is linear, and μ are the `rates`.
        """
        polynomial = np.array(direct, dtype=complex)
        # These are the terms up to t² of the series 1/(t + μ) = Σ (−t)ⁿ / μⁿ⁺¹.
        for i, j, n in itertools.product(range(2), range(3), range(3)):
            if i + j + n <= 2:
                polynomial[i + j + n] -= (left[i] * (-1) ** n / rates ** (n + 1)) @ right[j]
        column = rates[:, None]
        return cls(
            polynomial,
            rates,
            left=left[0] / rates - left[1],
            right=right[0] / column**2 - right[1] / column + right[2],
        )
