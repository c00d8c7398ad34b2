"""Bejarano's route: from changes in the peaks that sensors read at one speed, to the crack."""

import logging

import numpy as np
from scipy.interpolate import RegularGridInterpolator
from sklearn.model_selection import GridSearchCV

from fesolve.analysis.periodic.balance import balance
from fesolve.analysis.periodic.porting import ported_rotor
from fesolve.analysis.periodic.readings import order_rows, stations
from fesolve.analysis.static.deflection import solve_static
from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.diagnosis.domain import Domain
from fesolve.diagnosis.evidence import whitening
from fesolve.diagnosis.learners import BackPropagation
from fesolve.diagnosis.trained import features
from fesolve.diagnosis.training import errors
from fesolve.errors import InputError, suggest
from fesolve.models.registry import create_model
from fesolve.results import HeldOut
from fesolve.signals.tables import PeakChange

log = logging.getLogger(__name__)
SIZES = (2, 4, 8, 16)  # of the hidden layer


def readings(case: Case, speed: float, rows: list[PeakChange]) -> Array:
    rotor = ported_rotor(create_model(case, "beam"), 4 * speed, speed)
    state, sag = balance(rotor, speed, 3)[0], solve_static(rotor.system, speed)
    at = rotor.sections(stations(case))[:, :2]
    found = order_rows(
        case, np.moveaxis(at @ state.T, 2, 0), at[..., : len(sag)] @ sag @ [1, 1j], speed, 12
    )
    known = {(row.sensor.lower(), row.order): row.reading for row in found}
    for row in rows:
        if (row.sensor.lower(), row.order) not in known:
            names = ["probe", *(sensor.name for sensor in case.sensor)]
            raise InputError(
                f"the case has no order {row.order} of {row.sensor!r}. {suggest(row.sensor, names)}",
                row.place,
            )
    return np.array([known[row.sensor.lower(), row.order] for row in rows])


class PeakChanges:
    """The evidence: each peak's relative change, beside the beam's over a grid of cracks.

    The crack is straight, at a known `angle` to the sensors, and breathes by a known law.
    """

    def __init__(
        self,
        domain: Domain,
        rows: list[PeakChange],
        speed: float,
        noise: float,
        angle: float,
        law: str,
    ) -> None:
        self.domain, self.noise, self.views = domain, noise, {"": 0.0}
        intact = readings(domain.case, speed, rows)
        for row in (row for row, value in zip(rows, intact) if not value):
            raise InputError(
                f"the intact rotor has no order {row.order} there to change. Remove the row.",
                row.place,
            )
        z, depths, table = (
            np.concatenate(domain.positions(24)),
            domain.deepest * np.linspace(0.1, 1, 7),
            [],
        )
        for k, at in enumerate(z):
            if k % 8 == 0:
                log.info("Simulating cracks at place %d of %d", k + 1, len(z))
            table.append(
                [
                    readings(domain.cracked(np.array([[at, a, angle]]), law), speed, rows)
                    for a in depths
                ]
            )
        # Near a resonance the inverse of an amplitude is the smoother.
        smooth = (intact / np.array(table) - 1) / depths[:, None] ** 2.5
        self._table = RegularGridInterpolator(
            (z, depths), smooth, "cubic", bounds_error=False, fill_value=None
        )
        self.measured = np.array([row.cracked / row.intact - 1 for row in rows])
        self._whiten = whitening(self.measured, np.full(len(rows), noise))

    def predict(self, cracks: Array) -> Array:
        return (
            1 / np.maximum(1 + self._table(cracks[:, 0, :2]) * cracks[:, 0, 1:2] ** 2.5, 1e-3) - 1
        )

    def residuals(self, predicted: Array, view: int) -> Array:
        return (predicted - self.measured) @ self._whiten.T

    def by_network(self, samples: int = 900) -> tuple[Array, int, list[HeldOut]]:
        """The network's z and a/D, its hidden units as cross-validation chose them, and its errors."""
        log.info("Training the network")
        random, L = np.random.default_rng(0), self.domain.case.length
        cracks = np.column_stack(
            [
                self.domain.spread(random.random(samples)),
                random.uniform(0.1, self.domain.deepest, samples),
            ]
        )
        values = self.predict(cracks[:, None])
        X, Y = (
            features(values + self.noise * random.standard_normal(values.shape), "shifts"),
            cracks / [L, 1],
        )
        split = 2 * samples // 3
        choice = GridSearchCV(
            BackPropagation(epochs=400), {"layers": [(n,) for n in SIZES]}, cv=3
        ).fit(X[:split], Y[:split])
        truth = Y[split:, None]
        rows = [
            errors("network", choice.predict(X[split:])[:, None], truth),
            errors("constant guess", Y.mean(axis=0) + 0 * truth, truth),
        ]
        return (
            choice.predict(features(self.measured[None], "shifts"))[0] * [L, 1],
            choice.best_params_["layers"][0],
            rows,
        )
