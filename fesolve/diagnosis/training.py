"""Simulated cracks to train a learner on, and its errors on others that it has not seen."""

import logging
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline

from fesolve.arrays import Array
from fesolve.diagnosis.domain import Domain
from fesolve.diagnosis.evidence import Shifts
from fesolve.diagnosis.learners import learner
from fesolve.diagnosis.search import Search
from fesolve.diagnosis.trained import TrainedModel, features, rotor_tables
from fesolve.diagnosis.twin import Twin
from fesolve.errors import InputError
from fesolve.results import HeldOut
from fesolve.signals.tables import Measured

log = logging.getLogger(__name__)
DEPTHS, APART = (0.1, 0.4), 0.1  # a/D; and the least distance between two cracks, over the length
THESIS = (
    "The thesis's five inputs cannot determine the cracks: both frequencies weigh a crack by one mode shape, "
    "and the amplitudes hardly change. Use several modes' shifts."
)


def random_cracks(domain: Domain, count: int, samples: int, random: np.random.Generator) -> Array:
    z = np.sort(domain.spread(random.random((50 * samples, count))), axis=1)
    z = z[(np.diff(z) >= APART * domain.case.length).all(axis=1)][:samples]
    if len(z) < samples:
        raise InputError(
            f"has no room for {count} cracks {APART} of the length apart. Widen it.", "between"
        )
    return np.stack([z, random.uniform(*DEPTHS, z.shape), 0 * z], axis=-1)


def thesis_inputs(twin: Twin, shifts: Array, noise: float, random: np.random.Generator) -> Array:
    """Relative frequency and peak of the first mode in each plane, and the viscosity in St.

    One mode stands for the rotor. Its drag depends on ω/ν alone, which gives other viscosities.
    """
    system, fluid = twin.system, twin.domain.case.fluid
    if not (system.drag and fluid):
        raise InputError("the thesis's inputs need a viscous liquid. Add a [fluid].", "inputs")
    j, first = system.rigid, system.lowest_frequency
    nu, ratios = (
        np.exp(random.uniform(np.log(6.33e-6), np.log(2.9e-4), (len(shifts), 1))),
        np.geomspace(1e3, 2e5, 9) * first,
    )
    drag = CubicSpline(
        np.log(ratios),
        [system.drag(1j * r * fluid.nu)[j, j] / (r * fluid.nu * system.mass[j, j]) for r in ratios],
    )
    Z = drag(np.log(first * (1 - shifts) / nu))
    frequencies = (1 - shifts) / np.sqrt(1 + Z.imag) + noise * random.standard_normal(shifts.shape)
    return np.hstack(
        [frequencies, (1 + 0.02 * random.standard_normal(shifts.shape)) / Z.real, 1e4 * nu]
    )


@dataclass(frozen=True, eq=False)
class Training:
    """`columns` are the twin's modes that will be measured, with `noise` on each ratio."""

    twin: Twin
    columns: list[int]
    noise: Array | float
    count: int

    def simulate(
        self, samples: int, random: np.random.Generator, inputs: str = "shifts"
    ) -> tuple[Array, Array]:
        """Inputs, and z/L and a/D of each crack."""
        cracks = random_cracks(self.twin.domain, self.count, samples, random)
        shifts = self.twin.shifts(cracks)[:, self.columns]
        values = shifts + self.noise * random.standard_normal(shifts.shape)
        if inputs == "thesis":
            values = thesis_inputs(self.twin, shifts[:, :2], float(np.mean(self.noise)), random)
        return values, cracks[..., :2] / [self.twin.domain.case.length, 1]

    @property
    def modes_hz(self) -> list[float]:
        return [
            family.hz for j in self.columns for family in self.twin.families if j in family.columns
        ]

    def train(
        self, method: str, samples: int, seed: int, inputs: str = "shifts", fits: int = 0
    ) -> tuple[TrainedModel, list[HeldOut]]:
        """With the errors of a constant guess beside its own, and those of so many model `fits`."""
        estimator, random = learner(method), np.random.default_rng(seed)
        log.info("Simulating %d cases", samples)
        (values, cracks), (unseen, truth) = (
            self.simulate(n, random, inputs) for n in (samples, max(300, samples // 5))
        )
        log.info("Training")
        X = features(values, inputs)
        estimator.fit(X, cracks.reshape(samples, -1))
        found = estimator.predict(features(unseen, inputs)).reshape(truth.shape)
        margins = np.nanpercentile(
            np.vstack([np.abs(found - truth), np.ones((1, self.count, 2))]), 95, axis=0
        )
        rotor, ranges = (
            rotor_tables(self.twin.domain.case),
            np.array([X.min(axis=0), X.max(axis=0)]),
        )
        rows = [
            errors(method, found, truth),
            errors("constant guess", cracks.mean(axis=0) + 0 * truth, truth),
        ]
        if fits and inputs == "shifts":
            log.info("Fitting the model to %d of the held-out cases", fits)
            rows.append(errors("model fit", self.fit(unseen[:fits]), truth[:fits]))
        return TrainedModel(method, inputs, rotor, self.modes_hz, estimator, ranges, margins), rows

    def searches(self, values: Array) -> list[Search]:
        """One for each row of shifts. They share a table."""
        found: list[Search] = []
        for shifts in values:
            rows = [Measured("", hz, hz * (1 - shift)) for hz, shift in zip(self.modes_hz, shifts)]
            evidence = Shifts(
                self.twin, rows, float(np.mean(self.noise)), drift=False, absolute=False
            )
            found.append(Search(evidence, self.twin.domain, np.zeros(1)))
            found[-1].table = found[0].table
        return found

    def fit(self, values: Array) -> Array:
        best = [
            search.up_to(self.count, self.count)[0].cracks[:, :2]
            for search in self.searches(values)
        ]
        return np.array(best) / [self.twin.domain.case.length, 1]


def errors(method: str, found: Array, truth: Array) -> HeldOut:
    answered = ~np.isnan(found).any(axis=(1, 2))
    misses = np.abs(found - truth)[answered].reshape(-1, 2)
    position, depth = misses.mean(axis=0) if len(misses) else (None, None)
    return HeldOut(
        method=method,
        cases=len(truth),
        unanswered=int((~answered).sum()),
        position_error=position,
        depth_error=depth,
    )
