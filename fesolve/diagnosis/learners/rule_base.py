"""The rule base of Yadao 2016, section 8.2: a table of known cases to look answers up in."""

import numpy as np
from scipy.spatial import KDTree

from fesolve.arrays import Array
from fesolve.diagnosis.learners.base import Learner


class RuleBase(Learner):
    """One rule for each sample: y = Σ (yₖ / dₖ) / Σ (1 / dₖ) over the nearest, at distances dₖ.

    Args:
        neighbours: How many rules answer.
    """

    def __init__(self, neighbours: int = 5) -> None:
        self.neighbours = neighbours

    def matches(self, X: Array) -> tuple[Array, Array]:
        """The rules that answer each row of `X`.

        Returns:
            Their distances and their training samples' indices, each as (rows, neighbours).
        """
        return self._nearest(self._scaled(X))

    def _fit(self, X: Array, Y: Array) -> None:
        self.conditions_ = X
        self.conclusions_ = Y

    def _predict(self, X: Array) -> Array:
        distances, rules = self._nearest(X)
        weights = 1 / (distances[..., None] + 1e-12)
        return (weights * self.conclusions_[rules]).sum(axis=1) / weights.sum(axis=1)

    def _nearest(self, X: Array) -> tuple[Array, Array]:
        """Return the distances and indices of the nearest rules, each as (rows, neighbours)."""
        count = min(self.neighbours, len(self.conditions_))
        return KDTree(self.conditions_).query(X, k=np.arange(1, count + 1))
