"""The two neural networks of Yadao 2016, chapter 6."""

import logging
import warnings

import numpy as np
from scipy.spatial.distance import cdist
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPRegressor

from fesolve.arrays import Array
from fesolve.diagnosis.learners.base import Learner, cluster_centres, ridge, spacing, with_bias

log = logging.getLogger(__name__)

RADIAL_WIDTH = 3  # in spacings of the centres
RADIAL_RIDGE = 1e-3


class BackPropagation(Learner):
    """A network of tanh layers and a linear output: h ← tanh(h W + b), layer by layer.

    It is trained by Adam, or by L-BFGS if there is one hidden layer.

    Args:
        layers: How many units each hidden layer has.
        epochs: The most passes over the samples.
        random_state: The seed of the first weights.

    Attributes:
        converged_: False if the training used all its epochs, with the loss still falling.
    """

    def __init__(
        self, layers: tuple[int, ...] = (64, 64, 64), epochs: int = 300, random_state: int = 0
    ) -> None:
        self.layers = layers
        self.epochs = epochs
        self.random_state = random_state

    def _fit(self, X: Array, Y: Array) -> None:
        self.gains_ = 1 / np.maximum(X.std(axis=0), 1e-9)
        network = MLPRegressor(
            hidden_layer_sizes=self.layers,
            activation="tanh",
            solver="adam" if len(self.layers) > 1 else "lbfgs",
            learning_rate_init=2e-3,
            max_iter=self.epochs,
            n_iter_no_change=30,
            random_state=self.random_state,
        )
        # The epochs are a budget: it is the error on held-out cases that judges the network.
        with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
            network.fit(X * self.gains_, Y if Y.shape[1] > 1 else Y[:, 0])
        self.converged_ = network.n_iter_ < self.epochs
        if not self.converged_:
            log.debug("The network was still learning after its %d epochs", self.epochs)
        for k, (weights, biases) in enumerate(zip(network.coefs_, network.intercepts_)):
            setattr(self, f"layer_{k}_", np.vstack([weights, biases]))

    def _predict(self, X: Array) -> Array:
        signals = X * self.gains_
        for k in range(len(self.layers)):
            signals = np.tanh(self._weighted(signals, k))
        return self._weighted(signals, len(self.layers))

    def _weighted(self, signals: Array, k: int) -> Array:
        """The sums h W + b of layer k, whose array holds W and then b as its last row."""
        layer = getattr(self, f"layer_{k}_")
        return signals @ layer[:-1] + layer[-1]


class RadialBasis(Learner):
    """y = Σ wⱼ exp(−|x − cⱼ|² / σⱼ²) + b (Yadao 2016, eqs. 6.12 to 6.17).

    The centres cⱼ are those of k-means, and σⱼ is three times the RMS distance to the nearest
    others. The weights come from ridge regression.

    Args:
        units: How many centres there are, at most.
        neighbours: How many of the nearest centres set a unit's width.
        random_state: The seed of k-means.
    """

    def __init__(self, units: int = 400, neighbours: int = 3, random_state: int = 0) -> None:
        self.units = units
        self.neighbours = neighbours
        self.random_state = random_state

    def _fit(self, X: Array, Y: Array) -> None:
        self.centres_ = cluster_centres(X, self.units, self.random_state)
        self.widths_ = RADIAL_WIDTH * spacing(self.centres_, self.neighbours)
        self.weights_ = ridge(self._hidden(X), Y, RADIAL_RIDGE)

    def _predict(self, X: Array) -> Array:
        return self._hidden(X) @ self.weights_

    def _hidden(self, X: Array) -> Array:
        """Return each unit's Gaussian response to each sample, and a last column of ones for b."""
        distances = cdist(X, self.centres_) / self.widths_
        return with_bias(np.exp(-(distances**2)))
