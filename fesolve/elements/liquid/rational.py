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
        """Rewrite D(t) − L(t) diag(1/(t + μ)) R(t), which is left when inner unknowns are eliminated.

        Args:
            direct: D₀, D₁ and D₂, the coefficients of 1, t and t² in D.
            left: L₀ and L₁.
            rates: The μ.
            right: R₀, R₁ and R₂.
        """
        # The polynomial is the Taylor series up to t², with 1/(t + μ) = Σ (−t)ⁿ / μⁿ⁺¹.
        polynomial = np.array(direct, dtype=complex)
        for i, j, n in itertools.product(range(2), range(3), range(3)):
            power = i + j + n
            if power <= 2:
                polynomial[power] -= (left[i] * (-1) ** n / rates ** (n + 1)) @ right[j]
        # The remainder keeps each pole's residue: l = L(−μ)/μ and r = R(−μ)/μ².
        mu = rates[:, None]
        return cls(
            polynomial,
            rates,
            left=left[0] / rates - left[1],
            right=right[0] / mu**2 - right[1] / mu + right[2],
        )
