"""The learners of Yadao 2016, as scikit-learn regressors of any number of inputs and outputs.

Each keeps what it has learnt in arrays, so that it can be saved without pickle.
"""

import warnings
from typing import Any, Self

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist
from scipy.special import softmax
from sklearn.base import BaseEstimator, RegressorMixin, clone
from sklearn.cluster import KMeans
from sklearn.exceptions import ConvergenceWarning
from sklearn.model_selection import KFold, cross_val_predict
from sklearn.neural_network import MLPRegressor
from sklearn.utils.validation import check_is_fitted, validate_data

from fesolve.arrays import Array
from fesolve.errors import choose

SETS = ("gaussian", "triangular", "trapezoidal")


def log_membership(shape: str, distance: Array) -> Array:
    """Of a set, at `distance` from its centre in widths. Each shape is ½ at half a width."""
    if choose(shape, SETS, "sets") == "gaussian":
        return -4 * np.log(2) * distance**2
    slope = 1 if shape == "triangular" else 2
    with np.errstate(divide="ignore"):
        return np.log(np.clip(0.5 + slope * (0.5 - np.abs(distance)), 0, 1))


def ridge(terms: Array, targets: Array, weight: float) -> Array:
    return np.linalg.solve(terms.T @ terms + weight * np.eye(terms.shape[1]), terms.T @ targets)


def centres(X: Array, count: int, seed: int) -> Array:
    count = max(1, min(count, len(np.unique(X, axis=0)) // 4))
    return KMeans(count, n_init=1, max_iter=30, random_state=seed).fit(X).cluster_centers_


def spacing(points: Array, neighbours: int) -> Array:
    """Each point's RMS distance to its nearest others."""
    nearest = np.sort(cdist(points, points), axis=1)[:, 1 : neighbours + 1]
    return np.sqrt((nearest**2).mean(axis=1)) if nearest.size else np.ones(1)


class Learner(RegressorMixin, BaseEstimator):
    """Standardises the outputs. Inputs keep their relative scale, so give them comparable ones."""

    def fit(self, X: Array, y: Array) -> Self:
        X, y = validate_data(self, X, y, multi_output=True, y_numeric=True, dtype=float)
        self.centre_, self.scale_ = X.mean(axis=0), np.array(X.std(axis=0).max() or 1.0)
        self.mean_, self.spread_ = y.mean(axis=0), np.where(y.std(axis=0) > 0, y.std(axis=0), 1.0)
        self._fit(
            (X - self.centre_) / self.scale_, ((y - self.mean_) / self.spread_).reshape(len(y), -1)
        )
        return self

    def _inputs(self, X: Array) -> Array:
        check_is_fitted(self)
        return (validate_data(self, X, reset=False, dtype=float) - self.centre_) / self.scale_

    def predict(self, X: Array) -> Array:
        """NaN where no fuzzy rule fires."""
        X = self._inputs(X)
        scaled = np.vstack([self._predict(part) for part in np.array_split(X, 1 + len(X) // 200)])
        return scaled.reshape(len(X), *np.shape(self.mean_)) * self.spread_ + self.mean_


class Mamdani(Learner):
    """Even sets, Wang-Mendel rules, min-max inference and the centroid."""

    def __init__(self, sets: str = "gaussian", input_sets: int = 11, output_sets: int = 46) -> None:
        self.sets, self.input_sets, self.output_sets = sets, input_sets, output_sets

    def _fit(self, X: Array, Y: Array) -> None:
        self.low_, self.width_ = X.min(axis=0), np.ptp(X, axis=0) / (self.input_sets - 1) + 1e-12
        self.first_, self.step_ = Y.min(axis=0), np.ptp(Y, axis=0) / (self.output_sets - 1) + 1e-12
        x, y = (X - self.low_) / self.width_, (Y - self.first_) / self.step_
        # Each sample names its nearest sets, and the one that fits them best wins a contested cell.
        order = np.argsort(((x - x.round()) ** 2).sum(axis=1))
        self.rules_, winners = np.unique(x[order].round(), axis=0, return_index=True)
        self.conclusions_ = y[order][winners].round().astype(int)

    def _predict(self, X: Array) -> Array:
        # The least membership is that of the farthest input.
        strengths = log_membership(
            self.sets, cdist((X - self.low_) / self.width_, self.rules_, "chebyshev")
        )
        with np.errstate(invalid="ignore"):
            strengths = np.exp(
                strengths
                - (self.sets == "gaussian")
                * np.maximum(strengths.max(axis=1, keepdims=True), -1e300)
            )
        axis = np.linspace(-1, self.output_sets, 4 * self.output_sets + 5)
        sets, outputs = (
            np.exp(log_membership(self.sets, axis - np.arange(self.output_sets)[:, None])),
            [],
        )
        for conclusions in self.conclusions_.T:
            levels = [
                strengths[:, conclusions == k].max(axis=1, initial=0)
                for k in range(self.output_sets)
            ]
            merged = np.minimum(np.transpose(levels)[..., None], sets).max(axis=1)
            outputs.append(merged @ axis / np.where(merged.any(axis=1), merged.sum(axis=1), np.nan))
        return self.first_ + self.step_ * np.transpose(outputs)


class Sugeno(Learner):
    """Of order zero: rules at k-means centres, product strengths, and constants by least squares."""

    def __init__(self, sets: str = "gaussian", rules: int = 400, random_state: int = 0) -> None:
        self.sets, self.rules, self.random_state = sets, rules, random_state

    def _strengths(self, X: Array) -> Array:
        logs = sum(
            log_membership(self.sets, np.subtract.outer(x, c) / self.width_)
            for x, c in zip(X.T, self.centres_.T)
        )
        with np.errstate(invalid="ignore"):
            return softmax(logs, axis=1)

    def _fit(self, X: Array, Y: Array) -> None:
        self.centres_ = centres(X, self.rules, self.random_state)
        self.width_ = np.array(1.65 * np.median(spacing(self.centres_, 3)))  # σ is 0.7 spacings
        self.constants_ = ridge(np.nan_to_num(self._strengths(X)), Y, 1e-2)

    def _predict(self, X: Array) -> Array:
        return self._strengths(X) @ self.constants_


class BackPropagation(Learner):
    """tanh layers and a linear output, trained by Adam, or by L-BFGS if there is one layer."""

    def __init__(
        self, layers: tuple[int, ...] = (64, 64, 64), epochs: int = 300, random_state: int = 0
    ) -> None:
        self.layers, self.epochs, self.random_state = layers, epochs, random_state

    def _fit(self, X: Array, Y: Array) -> None:
        solver, self.gains_ = (
            "adam" if self.layers[1:] else "lbfgs",
            1 / np.maximum(X.std(axis=0), 1e-9),
        )
        network = MLPRegressor(
            hidden_layer_sizes=self.layers,
            activation="tanh",
            solver=solver,
            learning_rate_init=2e-3,
            max_iter=self.epochs,
            n_iter_no_change=30,
            random_state=self.random_state,
        )
        with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
            network.fit(X * self.gains_, Y if Y.shape[1] > 1 else Y[:, 0])
        for k, layer in enumerate(zip(network.coefs_, network.intercepts_)):
            setattr(self, f"layer_{k}_", np.vstack(layer))

    def _predict(self, X: Array) -> Array:
        X = X * self.gains_
        for k in range(len(self.layers) + 1):
            weights = getattr(self, f"layer_{k}_")
            X = (np.tanh(X) if k else X) @ weights[:-1] + weights[-1]
        return X


class RadialBasis(Learner):
    """Gaussian units at k-means centres, three spacings wide, with a bias and a ridge."""

    def __init__(self, units: int = 400, neighbours: int = 3, random_state: int = 0) -> None:
        self.units, self.neighbours, self.random_state = units, neighbours, random_state

    def _hidden(self, X: Array) -> Array:
        return np.column_stack(
            [np.exp(-((cdist(X, self.centres_) / self.widths_) ** 2)), np.ones(len(X))]
        )

    def _fit(self, X: Array, Y: Array) -> None:
        self.centres_ = centres(X, self.units, self.random_state)
        self.widths_ = 3 * spacing(self.centres_, self.neighbours)
        self.weights_ = ridge(self._hidden(X), Y, 1e-3)

    def _predict(self, X: Array) -> Array:
        return self._hidden(X) @ self.weights_


def bell_strengths(X: Array, sets: Array) -> tuple[Array, Array]:
    """Normalised products of 1/(1 + |(x − c)/a|²ᵇ) for `sets` (log a, log b, c), and d log / d sets."""
    a, b, offset = np.exp(sets[0]), np.exp(sets[1]), X[:, None] - sets[2]
    power = b * np.log((offset / a) ** 2 + 1e-12)
    softplus = np.logaddexp(0, power)
    outside = np.exp(power - softplus)
    slopes = np.array(
        [2 * b * outside, -power * outside, 2 * b * outside * offset / (offset**2 + 1e-12 * a**2)]
    )
    return softmax(-softplus.sum(axis=2), axis=1), slopes


class Manfis(Learner):
    """One first-order Sugeno network for each output. Least squares and gradient steps alternate."""

    def __init__(self, rules: int = 60, epochs: int = 12, random_state: int = 0) -> None:
        self.rules, self.epochs, self.random_state = rules, epochs, random_state

    def _fit(self, X: Array, Y: Array) -> None:
        c = centres(X, min(self.rules, len(X) // (2 * X.shape[1] + 2)), self.random_state)
        start = np.array([0 * c + np.log(np.median(spacing(c, 3))), 0 * c, c])
        held = np.random.default_rng(self.random_state).permutation(len(X)) < len(X) // 6
        self.sets_, self.linear_ = map(
            np.array, zip(*(self._train(X, y, start, held) for y in Y.T))
        )

    def _train(self, X: Array, y: Array, sets: Array, held: Array) -> tuple[Array, Array]:
        """Keeps the epoch that is best on the `held` samples."""
        affine, tried, moment = np.column_stack([X, np.ones(len(X))]), [], 0 * sets
        for _ in range(self.epochs + 1):
            strengths, slopes = bell_strengths(X, sets)
            terms = (strengths[..., None] * affine[:, None]).reshape(len(X), -1)
            linear = ridge(terms[~held], y[~held], 1e-2).reshape(len(sets[0]), -1)
            each = affine @ linear.T
            output = (strengths * each).sum(axis=1)
            tried.append((np.abs(output - y)[held].sum(), sets, linear))
            pull = ((output - y) * ~held)[:, None] * strengths * (each - output[:, None])
            moment = 0.5 * moment + np.einsum("nr,pnri->pri", pull, slopes)
            size = np.abs(moment).mean(axis=(1, 2), keepdims=True) + 1e-30
            sets = (
                sets
                - 0.03
                * np.tanh(moment / size)
                * np.array([1, 1, np.exp(sets[0].mean())])[:, None, None]
            )
        return min(tried, key=lambda epoch: epoch[0])[1:]

    def _predict(self, X: Array) -> Array:
        affine = np.column_stack([X, np.ones(len(X))])
        networks = zip(self.sets_, self.linear_)
        return np.column_stack(
            [
                (bell_strengths(X, sets)[0] * (affine @ linear.T)).sum(axis=1)
                for sets, linear in networks
            ]
        )


class RuleBase(Learner):
    """One rule for each sample. The nearest answer, weighted by their inverse distances."""

    def __init__(self, neighbours: int = 5) -> None:
        self.neighbours = neighbours

    def _fit(self, X: Array, Y: Array) -> None:
        self.conditions_, self.conclusions_ = X, Y

    def _nearest(self, X: Array) -> tuple[Array, Array]:
        return KDTree(self.conditions_).query(
            X, 1 + np.arange(min(self.neighbours, len(self.conditions_)))
        )

    def matches(self, X: Array) -> tuple[Array, Array]:
        """For each row, the distances to the rules that answer it, and their training samples' indices."""
        return self._nearest(self._inputs(X))

    def _predict(self, X: Array) -> Array:
        distances, rules = self._nearest(X)
        weights = 1 / (distances[..., None] + 1e-12)
        return (weights * self.conclusions_[rules]).sum(axis=1) / weights.sum(axis=1)


class Stack(Learner):
    """`second` sees the inputs and `first`'s answers, which in training are out of fold."""

    def __init__(self, first: Any = None, second: Any = None, folds: int = 3) -> None:
        self.first, self.second, self.folds = first, second, folds

    def _fit(self, X: Array, Y: Array) -> None:
        interim = cross_val_predict(
            self.first, X, Y, cv=KFold(self.folds, shuffle=True, random_state=0)
        )
        self.first_, self.second_ = (
            clone(self.first).fit(X, Y),
            clone(self.second).fit(np.column_stack([X, interim]), Y),
        )

    def _predict(self, X: Array) -> Array:
        return self.second_.predict(np.column_stack([X, self.first_.predict(X)]))


LEARNERS = {
    **{f"mamdani{'' if sets == 'gaussian' else '-' + sets}": Mamdani(sets) for sets in SETS},
    **{f"sugeno{'' if sets == 'gaussian' else '-' + sets}": Sugeno(sets) for sets in SETS},
    "bpnn": BackPropagation(),
    "rbfnn": RadialBasis(),
    "manfis": Manfis(),
    "rule-base": RuleBase(),
    "hybrid-fuzzy": Stack(Mamdani(), Sugeno()),
    "hybrid-bpnn-rbfnn": Stack(BackPropagation(), RadialBasis()),
    "hybrid-fuzzy-rule-base": Stack(Mamdani(), RuleBase()),
}


def learner(name: str) -> Learner:
    """A new scikit-learn regressor, such as "manfis". `set_params` changes its settings."""
    return clone(LEARNERS[choose(name, LEARNERS, "method")])
