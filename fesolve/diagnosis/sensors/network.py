"""Bejarano's inverse model: networks of one hidden layer, from the peaks' changes to the crack.

The thesis has one network with two linear outputs. That fails wherever two places give nearly the
same changes, since least squares then answers with a point between them. So here a first network
gives the probability of each short piece of shaft, and the answer is the median. A second one
takes those probabilities too, and gives the logarithm of the depth.
"""

import logging
import warnings
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.metrics import log_loss
from sklearn.neural_network import MLPClassifier, MLPRegressor

from fesolve.arrays import Array
from fesolve.diagnosis.cracks import Cracks
from fesolve.diagnosis.learners.features import constant_guess_errors, held_out_errors, targets
from fesolve.diagnosis.sensors.evidence import PeakChanges
from fesolve.diagnosis.sensors.information import best_answers, random_cracks
from fesolve.results import HeldOut

log = logging.getLogger(__name__)

HIDDEN_UNITS = (8, 16, 48)
PIECES = 48
TRAINING_CASES = 20_000
CHOOSING_CASES = 2000  # held back, to choose the number of hidden units by
HELD_OUT_CASES = 1000
# The stages of the training: Adam's rate, and the passes over the cases.
FIRST_STAGE = (2e-2, 2)
LATER_STAGES = ((1e-2, 6), (2e-3, 3))
MOST_COMPONENTS = 8
NOISE_REACH = 4.0  # standard deviations; the direction of a smaller change means little
PROBABILITY_WEIGHT = 4.0  # which makes a probability as large an input as a feature

Network = TypeVar("Network", MLPClassifier, MLPRegressor)


@dataclass(frozen=True, eq=False)
class NetworkAnswer:
    """The network's `crack`, the `hidden_units` that were chosen for it, and its errors.

    `held_out` holds the network's errors and a constant guess's. `best_possible` holds those that
    the noise leaves to any method.
    """

    crack: Cracks
    hidden_units: int
    held_out: list[HeldOut]
    best_possible: HeldOut


class _Features:
    """Turns changes, each over its standard deviation, into a network's inputs.

    All peaks change much alike, so what tells the place is small differences between them. The
    principal components of the `known` changes bring those out. The inputs are the components'
    direction, their own sizes on a scale that is logarithmic beyond the noise, and the whole size.
    """

    def __init__(self, known: Array) -> None:
        directions = known / np.linalg.norm(known, axis=1, keepdims=True)
        self._axes = np.linalg.svd(directions, full_matrices=False).Vh[:MOST_COMPONENTS]
        unscaled = self._unscaled(known)
        self._mean = unscaled.mean(axis=0)
        self._spread = unscaled.std(axis=0)

    def __call__(self, changes: Array) -> Array:
        return ((self._unscaled(changes) - self._mean) / self._spread).astype(np.float32)

    def _unscaled(self, changes: Array) -> Array:
        components = changes @ self._axes.T
        size = np.hypot(np.linalg.norm(components, axis=1, keepdims=True), NOISE_REACH)
        return np.hstack([components / size, np.arcsinh(components / NOISE_REACH), np.log(size)])


class _Networks:
    """The two networks, trained on `changes` in standard deviations.

    Args:
        changes: Those of each case, as (cases, peaks).
        shares: How far along the searched shaft each case's crack lies, from 0 to 1.
        depths: Its a/D.
    """

    def __init__(self, changes: Array, shares: Array, depths: Array) -> None:
        self._features = _Features(changes)
        inputs = self._features(changes)
        pieces = (PIECES * shares).astype(int)
        self._place = _trained(_best_size(inputs, pieces), inputs, pieces, LATER_STAGES)
        self.hidden_units = self._place.hidden_layer_sizes[0]

        log_depths = np.log(depths).astype(np.float32)
        self._typical = log_depths.mean()
        self._spread = log_depths.std()
        self._depth = _trained(
            MLPRegressor(**_settings(self.hidden_units)),
            self._with_probabilities(inputs),
            (log_depths - self._typical) / self._spread,
            (FIRST_STAGE, *LATER_STAGES),
        )

    def predict(self, changes: Array) -> tuple[Array, Array]:
        """The share along the shaft and the depth a/D, for each row of `changes`."""
        inputs = self._features(changes)
        edges = np.linspace(0, 1, PIECES + 1)
        below_edges = np.pad(self._place.predict_proba(inputs).cumsum(axis=1), ((0, 0), (1, 0)))
        shares = np.array([np.interp(0.5, below, edges) for below in below_edges])
        scaled = self._depth.predict(self._with_probabilities(inputs))
        return shares, np.exp(self._typical + self._spread * scaled)

    def _with_probabilities(self, inputs: Array) -> Array:
        return np.hstack([inputs, PROBABILITY_WEIGHT * self._place.predict_proba(inputs)])


def _settings(units: int) -> dict[str, object]:
    """Those of scikit-learn's network. With a warm start, each fit goes on from the last."""
    return {
        "hidden_layer_sizes": (units,),
        "activation": "tanh",
        "warm_start": True,
        "random_state": 0,
    }


def _trained(
    network: Network, inputs: Array, outputs: Array, stages: tuple[tuple[float, int], ...]
) -> Network:
    """Train a network further, at each stage's rate for its number of passes."""
    # The passes are a budget: it is the error on held-out cases that judges the network.
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        # scikit-learn swallows a Ctrl-C during training, and says so in a warning.
        warnings.filterwarnings("error", "Training interrupted")
        for rate, passes in stages:
            try:
                network.set_params(learning_rate_init=rate, max_iter=passes).fit(inputs, outputs)
            except UserWarning:
                raise KeyboardInterrupt from None
    return network


def _best_size(inputs: Array, pieces: Array) -> MLPClassifier:
    """Start a network of each size, and keep the one that does best on cases held back."""
    held, kept = slice(CHOOSING_CASES), slice(CHOOSING_CASES, None)
    networks = [
        _trained(MLPClassifier(**_settings(units)), inputs[kept], pieces[kept], (FIRST_STAGE,))
        for units in HIDDEN_UNITS
    ]
    return min(networks, key=lambda own: log_loss(pieces[held], own.predict_proba(inputs[held])))


def ask_network(evidence: PeakChanges) -> NetworkAnswer:
    """Train the networks on simulated cracks with noise, and give them the measured changes."""
    log.info("Training the network")
    domain = evidence.domain
    random = np.random.default_rng(0)

    def simulate(cases: int) -> tuple[Array, Cracks, Array]:
        shares, cracks = random_cracks(domain, cases, random)
        exact = evidence.predict(cracks) / evidence.sigmas
        return shares, cracks, exact + random.standard_normal(exact.shape)

    def answers(changes: Array) -> Cracks:
        shares, depths = networks.predict(changes)
        depths = np.minimum(depths, domain.deepest)
        return Cracks.of(domain.spread(shares), depths, evidence.crack.angle)[:, np.newaxis]

    shares, known, changes = simulate(TRAINING_CASES)
    networks = _Networks(changes, shares, known.depth[:, 0])

    _, unseen, changes = simulate(HELD_OUT_CASES)
    truth = targets(unseen, domain.length)
    known_truth = targets(known, domain.length)
    best = best_answers(evidence.predict(known) / evidence.sigmas, known_truth, changes)
    return NetworkAnswer(
        crack=answers(evidence.measured[np.newaxis] / evidence.sigmas)[0],
        hidden_units=networks.hidden_units,
        held_out=[
            held_out_errors("network", targets(answers(changes), domain.length), truth),
            constant_guess_errors(known_truth, truth),
        ],
        best_possible=held_out_errors("best possible", best, truth),
    )
