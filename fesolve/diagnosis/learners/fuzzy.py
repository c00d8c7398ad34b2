"""Fuzzy inference after Mamdani and after Takagi and Sugeno (Yadao 2016, chapter 5)."""

import numpy as np
from scipy.spatial.distance import cdist
from scipy.special import softmax

from fesolve.arrays import Array
from fesolve.diagnosis.learners.base import Learner, cluster_centres, ridge, spacing
from fesolve.errors import choose

SETS = ("gaussian", "triangular", "trapezoidal")
POINTS_PER_SET = 4  # along an output, for the centroid
SUGENO_WIDTH = 1.65  # in spacings of the rules, which makes a Gaussian's σ 0.7 spacings
SUGENO_RIDGE = 1e-2


def log_membership(shape: str, distance: Array) -> Array:
    """The logarithm of the membership μ in a set, at a `distance` d from its centre in widths.

    Each shape is 1 at the centre and ½ at half a width:

        gaussian      μ = 2^(−4d²)
        triangular    μ = 1 − |d|, held to 0 … 1
        trapezoidal   μ = 3/2 − 2|d|, held to 0 … 1
    """
    shape = choose(shape, SETS, "sets")
    if shape == "gaussian":
        return -4 * np.log(2) * distance**2
    slope = 1 if shape == "triangular" else 2
    membership = np.clip(0.5 + slope * (0.5 - np.abs(distance)), 0, 1)
    with np.errstate(divide="ignore"):
        return np.log(membership)


class Mamdani(Learner):
    """Mamdani's min-max inference on evenly spaced sets (Yadao 2016, eqs. 5.4 to 5.8).

    A rule's strength is the least membership of the inputs in its sets. It clips the output set
    that it concludes. The clipped sets merge by their maximum, and the answer is the centroid.
    The rules are Wang and Mendel's: each sample names its nearest sets.

    Args:
        sets: The sets' shape, one of `SETS`.
        input_sets: How many sets cover each input's range.
        output_sets: How many cover each output's.
    """

    def __init__(self, sets: str = "gaussian", input_sets: int = 11, output_sets: int = 46) -> None:
        self.sets = sets
        self.input_sets = input_sets
        self.output_sets = output_sets

    def _fit(self, X: Array, Y: Array) -> None:
        # Set k of an input is centred at low_ + k width_, and of an output at first_ + k step_.
        self.low_ = X.min(axis=0)
        self.width_ = np.ptp(X, axis=0) / (self.input_sets - 1) + 1e-12
        self.first_ = Y.min(axis=0)
        self.step_ = np.ptp(Y, axis=0) / (self.output_sets - 1) + 1e-12
        inputs = (X - self.low_) / self.width_
        outputs = (Y - self.first_) / self.step_

        # Of the samples that name the same input sets, the one nearest their centres wins.
        nearest_first = np.argsort(((inputs - inputs.round()) ** 2).sum(axis=1))
        self.rules_, winners = np.unique(inputs[nearest_first].round(), axis=0, return_index=True)
        self.conclusions_ = outputs[nearest_first][winners].round().astype(int)

    def _predict(self, X: Array) -> Array:
        strengths = self._strengths(X)
        centroids = [self._centroid(strengths, concluded) for concluded in self.conclusions_.T]
        return self.first_ + self.step_ * np.transpose(centroids)

    def _strengths(self, X: Array) -> Array:
        """How strongly each rule fires: (samples, rules)."""
        # The least membership is that of the input which is farthest from its set.
        # Chebyshev's distance is just that: the largest difference in any one input.
        farthest = cdist((X - self.low_) / self.width_, self.rules_, "chebyshev")
        logs = log_membership(self.sets, farthest)
        if self.sets == "gaussian":  # relative to the strongest, or all could underflow
            logs = logs - np.maximum(logs.max(axis=1, keepdims=True), -1e300)
        return np.exp(logs)

    def _centroid(self, strengths: Array, concluded: Array) -> Array:
        """One output, counted in sets, given the set that each rule has `concluded` for it."""
        centres = np.arange(self.output_sets)
        axis = np.linspace(-1, self.output_sets, POINTS_PER_SET * (self.output_sets + 1) + 1)
        memberships = np.exp(log_membership(self.sets, axis - centres[:, None]))
        levels = [strengths[:, concluded == k].max(axis=1, initial=0) for k in centres]
        clipped = np.minimum(np.transpose(levels)[..., None], memberships)
        merged = clipped.max(axis=1)
        area = np.where(merged.any(axis=1), merged.sum(axis=1), np.nan)
        return merged @ axis / area


class Sugeno(Learner):
    """Takagi-Sugeno inference of order zero: y = Σ wₖ Qₖ / Σ wₖ (Yadao 2016, eqs. 5.9 and 5.10).

    The strength wₖ of a rule is the product of the inputs' memberships. The rules stand at the
    centres of k-means, and their constants Qₖ come from ridge regression.

    Args:
        sets: The sets' shape, one of `SETS`.
        rules: How many rules there are, at most.
        random_state: The seed of k-means.
    """

    def __init__(self, sets: str = "gaussian", rules: int = 400, random_state: int = 0) -> None:
        self.sets = sets
        self.rules = rules
        self.random_state = random_state

    def _fit(self, X: Array, Y: Array) -> None:
        self.centres_ = cluster_centres(X, self.rules, self.random_state)
        self.width_ = np.array(SUGENO_WIDTH * np.median(spacing(self.centres_)))
        self.constants_ = ridge(np.nan_to_num(self._strengths(X)), Y, SUGENO_RIDGE)

    def _predict(self, X: Array) -> Array:
        return self._strengths(X) @ self.constants_

    def _strengths(self, X: Array) -> Array:
        """wₖ / Σ wₖ as (samples, rules), or NaN where no rule fires. Logarithms avoid underflow."""
        logs = np.zeros((len(X), len(self.centres_)))
        for values, centres in zip(X.T, self.centres_.T):
            logs += log_membership(self.sets, np.subtract.outer(values, centres) / self.width_)
        with np.errstate(invalid="ignore"):
            return softmax(logs, axis=1)  # exp(logs) / Σ exp(logs)
