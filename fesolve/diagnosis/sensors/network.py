"""Bejarano's inverse model: a network of one hidden layer, from the peaks' changes to the crack."""

import logging
from dataclasses import dataclass

import numpy as np
from sklearn.model_selection import GridSearchCV

from fesolve.diagnosis.cracks import Cracks
from fesolve.diagnosis.learners.features import (
    constant_guess_errors,
    features,
    held_out_errors,
    targets,
)
from fesolve.diagnosis.learners.networks import BackPropagation
from fesolve.diagnosis.sensors.evidence import PeakChanges
from fesolve.results import HeldOut

log = logging.getLogger(__name__)

HIDDEN_UNITS = (2, 4, 8, 16)
EPOCHS = 400
FOLDS = 3
TRAINING_CASES = 600
HELD_OUT_CASES = 300
SHALLOWEST = 0.1  # a/D in training


@dataclass(frozen=True, eq=False)
class NetworkAnswer:
    """The network's `crack`, the `hidden_units` that cross-validation chose, and its errors."""

    crack: Cracks
    hidden_units: int
    held_out: list[HeldOut]


def ask_network(evidence: PeakChanges) -> NetworkAnswer:
    """Train a network on simulated cracks with noise, and give it the measured changes."""
    log.info("Training the network")
    domain = evidence.domain
    random = np.random.default_rng(0)
    shape = (TRAINING_CASES + HELD_OUT_CASES, 1)
    positions = domain.spread(random.random(shape))
    cracks = Cracks.of(positions, depth=random.uniform(SHALLOWEST, domain.deepest, shape))
    changes = evidence.predict(cracks)
    X = features(changes + evidence.noise * random.standard_normal(changes.shape), "shifts")
    truth = targets(cracks, domain.length)

    sizes = {"layers": [(units,) for units in HIDDEN_UNITS]}
    # This tries each size by cross-validation, and then trains the best on all the cases.
    network = GridSearchCV(BackPropagation(epochs=EPOCHS), sizes, cv=FOLDS)
    network.fit(X[:TRAINING_CASES], truth[:TRAINING_CASES, 0])

    unseen = truth[TRAINING_CASES:]
    found = network.predict(X[TRAINING_CASES:]).reshape(unseen.shape)
    place, depth = network.predict(features(evidence.measured[np.newaxis], "shifts"))[0]
    return NetworkAnswer(
        crack=Cracks.of(
            position=np.clip(place, 0, 1) * domain.length,
            depth=np.clip(depth, 0, domain.deepest),
            angle=evidence.angle,
        ),
        hidden_units=network.best_params_["layers"][0],
        held_out=[held_out_errors("network", found, unseen), constant_guess_errors(truth, unseen)],
    )
