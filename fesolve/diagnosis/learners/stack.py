"""The hybrids of Yadao 2016, sections 5.5, 6.5 and 8.3: two learners in a row."""

import numpy as np
from sklearn.base import clone
from sklearn.model_selection import KFold, cross_val_predict

from fesolve.arrays import Array
from fesolve.diagnosis.learners.base import Learner


class Stack(Learner):
    """The second learner sees the inputs and the first one's answers.

    In training those answers are out of fold. Otherwise the second would learn to trust a first
    that has memorised the samples.

    Args:
        first: The learner that gives the interim answers.
        second: The learner that gives the final ones.
        folds: Into how many parts the samples are split for the interim answers.
    """

    def __init__(
        self, first: Learner | None = None, second: Learner | None = None, folds: int = 3
    ) -> None:
        self.first = first
        self.second = second
        self.folds = folds

    def _fit(self, X: Array, Y: Array) -> None:
        folds = KFold(self.folds, shuffle=True, random_state=0)
        # Each sample is answered by a copy of the first learner that was trained on the other folds.
        interim = cross_val_predict(self.first, X, Y, cv=folds)
        self.first_ = clone(self.first).fit(X, Y)
        self.second_ = clone(self.second).fit(np.column_stack([X, interim]), Y)

    def _predict(self, X: Array) -> Array:
        interim = self.first_.predict(X)
        return self.second_.predict(np.column_stack([X, interim]))
