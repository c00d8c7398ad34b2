"""What the learners share: scikit-learn's interface, scaling, centres and ridge regression.

A learner keeps what it has learnt in arrays whose names end in an underscore. A saved model holds
those arrays by name, so they need no pickle, and their names are part of the file format.
"""

from typing import Self

import numpy as np
from scipy.spatial.distance import cdist
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.cluster import KMeans
from sklearn.linear_model import ridge_regression
from sklearn.utils.validation import check_is_fitted, validate_data

from fesolve.arrays import Array

ROWS_AT_ONCE = 200  # in a prediction, which bounds its memory
SAMPLES_PER_CENTRE = 4  # at the least


class Learner(RegressorMixin, BaseEstimator):
    """A scikit-learn regressor of any number of inputs and outputs.

    Each output is standardised. The inputs are centred and share one scale, so that distances
    between samples keep their meaning: give inputs of comparable sizes.
    A subclass writes `_fit` and `_predict` on the scaled values.
    """

    def fit(self, X: Array, y: Array) -> Self:
        """Learn the outputs `y`, (samples,) or (samples, outputs), from `X`, (samples, inputs)."""
        # scikit-learn's check: it gives finite float arrays, and notes the number of inputs.
        X, y = validate_data(self, X, y, multi_output=True, y_numeric=True, dtype=float)
        self.centre_ = X.mean(axis=0)
        self.scale_ = np.array(X.std(axis=0).max() or 1.0)
        self.mean_ = y.mean(axis=0)
        self.spread_ = np.where(y.std(axis=0) > 0, y.std(axis=0), 1.0)
        inputs = (X - self.centre_) / self.scale_
        outputs = (y - self.mean_) / self.spread_
        self._fit(inputs, outputs.reshape(len(y), -1))
        return self

    def predict(self, X: Array) -> Array:
        """The outputs for `X`, which is (samples, inputs). They are NaN where no fuzzy rule fires."""
        inputs = self._scaled(X)
        parts = np.array_split(inputs, 1 + len(inputs) // ROWS_AT_ONCE)
        outputs = np.vstack([self._predict(part) for part in parts])
        return outputs.reshape(len(inputs), *np.shape(self.mean_)) * self.spread_ + self.mean_

    def _scaled(self, X: Array) -> Array:
        """Check the inputs against those of the training, and scale them in the same way."""
        check_is_fitted(self)
        X = validate_data(self, X, reset=False, dtype=float)
        return (X - self.centre_) / self.scale_

    def _fit(self, X: Array, Y: Array) -> None:
        """Learn from scaled inputs (samples, inputs) and outputs (samples, outputs)."""
        raise NotImplementedError

    def _predict(self, X: Array) -> Array:
        """The scaled outputs (samples, outputs) for scaled inputs."""
        raise NotImplementedError


def ridge(terms: Array, targets: Array, penalty: float) -> Array:
    """The weights W, as (terms, outputs), that minimise |terms W − targets|² + penalty |W|²."""
    weights = ridge_regression(terms, targets, alpha=penalty, solver="cholesky")
    return weights.reshape(-1, terms.shape[1]).T


def cluster_centres(X: Array, count: int, seed: int) -> Array:
    """The centres of k-means: `count` of them, or fewer if there are few distinct samples."""
    distinct = len(np.unique(X, axis=0))
    count = max(1, min(count, distinct // SAMPLES_PER_CENTRE))
    return KMeans(count, n_init=1, max_iter=30, random_state=seed).fit(X).cluster_centers_


def spacing(points: Array, neighbours: int = 3) -> Array:
    """Each point's RMS distance to its nearest `neighbours`. A lone point has 1."""
    distances = np.sort(cdist(points, points), axis=1)
    nearest = distances[:, 1 : neighbours + 1]  # the first is to the point itself
    if not nearest.size:
        return np.ones(1)
    return np.sqrt((nearest**2).mean(axis=1))


def with_bias(X: Array) -> Array:
    """The columns of `X`, and one of ones."""
    return np.column_stack([X, np.ones(len(X))])
