"""Simulated cracks to train a learner on, and its errors on others that it has not seen."""

import logging
from dataclasses import dataclass

import numpy as np

from fesolve.arrays import Array
from fesolve.diagnosis.cracks import Cracks
from fesolve.diagnosis.domain import Domain
from fesolve.diagnosis.frequencies.evidence import Shifts
from fesolve.diagnosis.frequencies.twin import Twin
from fesolve.diagnosis.learners.atlas import angles_to_try
from fesolve.diagnosis.learners.features import (
    constant_guess_errors,
    features,
    held_out_errors,
    targets,
)
from fesolve.diagnosis.learners.registry import learner
from fesolve.diagnosis.learners.thesis import THESIS_WARNING, thesis_inputs
from fesolve.diagnosis.learners.trained import TrainedModel, rotor_tables
from fesolve.diagnosis.search.minima import find_answers
from fesolve.diagnosis.search.problem import Problem
from fesolve.errors import InputError
from fesolve.results import HeldOut
from fesolve.signals.tables import Measured

log = logging.getLogger(__name__)

DEPTH_RANGE = (0.1, 0.4)  # a/D
LEAST_APART = 0.1  # of the length, between two cracks
DRAWS_PER_SAMPLE = 50  # since those with two cracks too close are thrown away
FEWEST_HELD_OUT = 300
USEFUL_ERROR = 0.6  # of a constant guess's error in position


@dataclass(frozen=True, eq=False)
class Samples:
    """Simulated cases: their noisy `values` in rows, and their `truth` as (cases, cracks, z/L and a/D)."""

    values: Array
    truth: Array


@dataclass(frozen=True, eq=False)
class Training:
    """What a learner is to be trained for.

    Attributes:
        twin: The rotor.
        columns: Which of its modes will be measured.
        noise: The standard deviation of their shifts: one for all, or one for each.
        count: How many cracks each case has.
    """

    twin: Twin
    columns: list[int]
    noise: Array | float
    count: int

    @classmethod
    def on_bending_pairs(cls, domain: Domain, pairs: int, noise: float, count: int) -> "Training":
        """For the lowest bending modes in both planes."""
        twin = Twin(domain, 3 * pairs + 2)  # torsional and axial modes lie among them
        return cls(twin, twin.bending_columns[: 2 * pairs], noise, count)

    @property
    def modes_hz(self) -> list[float]:
        """The intact frequency of each mode that will be measured."""
        by_column = [family.hz for family in self.twin.families for _ in family.columns]
        return [by_column[column] for column in self.columns]

    def simulate(self, cases: int, random: np.random.Generator, inputs: str = "shifts") -> Samples:
        """So many cases of random cracks, with the `inputs` "shifts" or "thesis"."""
        cracks = _random_cracks(self.twin.domain, self.count, cases, random)
        if self.twin.feels_angle:
            angle = random.uniform(0, np.pi, (cases, 1))
            cracks = Cracks.of(cracks.position, cracks.depth, angle)
        shifts = self.twin.shifts(cracks)[:, self.columns]
        values = shifts + self.noise * random.standard_normal(shifts.shape)
        if inputs == "thesis":
            values = thesis_inputs(self.twin.system, shifts[:, :2], self._mean_noise, random)
        return Samples(values, targets(cracks, self.twin.domain.length))

    def draw(self, samples: int, seed: int, inputs: str = "shifts") -> tuple[Samples, Samples]:
        """So many cases to train on, and a fifth as many others to hold out."""
        log.info("Simulating %d cases", samples)
        random = np.random.default_rng(seed)
        known = self.simulate(samples, random, inputs)
        unseen = self.simulate(max(FEWEST_HELD_OUT, samples // 5), random, inputs)
        return known, unseen

    def train(
        self, method: str, known: Samples, unseen: Samples, inputs: str = "shifts"
    ) -> tuple[TrainedModel, list[HeldOut]]:
        """Train the learner called `method` on the `known` cases.

        Returns:
            The model; and its errors on the `unseen` cases, followed by those of a constant guess.
        """
        log.info("Training")
        X = features(known.values, inputs)
        estimator = learner(method).fit(X, known.truth.reshape(len(X), -1))
        found = estimator.predict(features(unseen.values, inputs)).reshape(unseen.truth.shape)
        model = TrainedModel(
            method=method,
            inputs=inputs,
            rotor=rotor_tables(self.twin.domain.case),
            modes_hz=self.modes_hz,
            estimator=estimator,
            ranges=np.array([X.min(axis=0), X.max(axis=0)]),
            margins=_margins(np.abs(found - unseen.truth)),
        )
        own = held_out_errors(method, found, unseen.truth)
        return model, [own, constant_guess_errors(known.truth, unseen.truth)]

    def problems(self, values: Array) -> list[Problem]:
        """The least-squares problem for each row of shifts. They share one table."""
        evidences = [self._evidence(shifts) for shifts in values]
        first = Problem(evidences[0], self.twin.domain, angles_to_try(self.twin))
        return [first.with_evidence(evidence) for evidence in evidences]

    def fit(self, values: Array) -> Array:
        """What the model's own fit makes of rows of shifts: (rows, cracks, z/L and a/D)."""
        found = []
        for problem in self.problems(values):
            best = find_answers(problem, least=self.count, most=self.count)[0]
            found.append(targets(best.cracks, self.twin.domain.length))
        return np.array(found)

    def fit_errors(self, unseen: Samples, cases: int) -> HeldOut:
        """The errors of the model's own fit on the first of the `unseen` cases."""
        log.info("Fitting the model to %d of the held-out cases", cases)
        return held_out_errors("model fit", self.fit(unseen.values[:cases]), unseen.truth[:cases])

    @property
    def _mean_noise(self) -> float:
        return float(np.mean(self.noise))

    def _evidence(self, shifts: Array) -> Shifts:
        rows = [Measured("", hz, hz * (1 - shift)) for hz, shift in zip(self.modes_hz, shifts)]
        return Shifts(self.twin, rows, self._mean_noise, is_steady=True)


def _random_cracks(domain: Domain, count: int, cases: int, random: np.random.Generator) -> Cracks:
    """A batch of parallel cracks by rising z, evenly spread over the domain and `DEPTH_RANGE`."""
    drawn = np.sort(domain.spread(random.random((DRAWS_PER_SAMPLE * cases, count))), axis=1)
    is_apart = (np.diff(drawn) >= LEAST_APART * domain.length).all(axis=1)
    positions = drawn[is_apart][:cases]
    if len(positions) < cases:
        raise InputError(
            f"has no room for {count} cracks {LEAST_APART} of the length apart. Widen it.",
            "between",
        )
    return Cracks.of(positions, depth=random.uniform(*DEPTH_RANGE, positions.shape))


def _margins(errors: Array) -> Array:
    """The 95th percentile over the cases. One more case is wholly wrong, in case none was answered."""
    wholly_wrong = np.ones((1, *errors.shape[1:]))
    return np.nanpercentile(np.vstack([errors, wholly_wrong]), 95, axis=0)


def training_warnings(inputs: str, own: HeldOut, constant: HeldOut) -> list[str]:
    """What is amiss with a learner, given its `own` held-out errors and a `constant` guess's."""
    warnings = [THESIS_WARNING] if inputs == "thesis" else []
    if own.unanswered:
        warnings.append(
            f"No rule fired for {own.unanswered} held-out cases. Gaussian sets always fire."
        )
    is_useless = (own.position_error or 0) > USEFUL_ERROR * (constant.position_error or 0)
    if is_useless and inputs != "thesis":
        warnings.append(
            "The learner is little better than a constant guess. On a symmetric rotor, keep to "
            "one half with --between."
        )
    return warnings
