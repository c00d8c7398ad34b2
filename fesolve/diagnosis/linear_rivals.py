"""The causes other than a crack, each taken as linear in its size, as plain arrays.

They are weighed as `frequencies/causes.py` weighs them, but for many tables at once, and with no
model of the rotor at hand. A linear cause can be as large as it likes, so it is if anything too
strong a rival.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import logsumexp

from fesolve.arrays import Array
from fesolve.diagnosis.cracks import NO_CRACKS
from fesolve.diagnosis.frequencies.changes import combined
from fesolve.diagnosis.frequencies.evidence import Shifts
from fesolve.diagnosis.frequencies.rivals import (
    FIRST_AMOUNT,
    MASS_PLACES,
    MASS_SPREAD,
    RIVAL_PRICE,
    UNKNOWN_PRICE,
    Rival,
    rivals_of,
)
from fesolve.geometry.inertia import rotor_body

SLOPE_STEP = 1e-3  # of an amount's spread
ANY_MASS = "added or lost mass along the shaft"

# Turns shifts along the last axis into values whose errors are independent, with a variance of 1.
Whiten = Callable[[Array], Array]


@dataclass(frozen=True, eq=False)
class LinearRivals:
    """Some causes. Those with fewer amounts than others are padded with slopes of 0.

    Attributes:
        names: Of each. Several may share one, and the best of them then counts.
        slopes: What one standard deviation of each amount adds: (causes, amounts, modes).
        least: The lowest that each amount can be.
        prices: The fall in χ² that each must earn.
    """

    names: Array
    slopes: Array
    least: Array
    prices: Array

    @classmethod
    def of(cls, evidence: Shifts) -> "LinearRivals":
        """No change, the rivals of the evidence's rotor, and a mass at each of many places."""
        rivals = rivals_of(evidence)
        masses = _masses_along_the_shaft(evidence)
        names = ["no change", *(rival.name for rival in rivals), *[ANY_MASS] * len(masses)]
        prices = [
            0,
            *(rival.price for rival in rivals),
            *[RIVAL_PRICE + UNKNOWN_PRICE] * len(masses),
        ]
        most = max(len(rival.changes) for rival in rivals)
        slopes = np.zeros((len(names), most, evidence.twin.mode_count))
        least = np.full((len(names), most), -np.inf)
        for k, rival in enumerate(rivals, start=1):
            slopes[k, : len(rival.changes)] = _slopes(evidence, rival)
            least[k, : len(rival.changes)] = rival.least / rival.spreads
        slopes[-len(masses) :, 0] = masses
        return cls(np.array(names), slopes, least, np.array(prices, dtype=float))

    def scores(self, measured: Array, whiten: Whiten) -> Array:
        """Each cause's least χ² + price, as (causes, tables), for whitened `measured` in rows.

        For its whitened slopes S, the amounts u make |measured − Sᵀu|² + |u|² least.
        """
        S = whiten(self.slopes)
        normal = S @ S.swapaxes(1, 2) + np.eye(S.shape[1])
        amounts = np.maximum(np.linalg.solve(normal, S @ measured.T), self.least[..., None])
        misfits = ((measured.T - S.swapaxes(1, 2) @ amounts) ** 2).sum(axis=1)
        return misfits + (amounts**2).sum(axis=1) + self.prices[:, None]

    def crack_probability(self, scores: Array, crack_score: Array | float) -> Array:
        """For each table, that of a crack with its `crack_score` against all these causes."""
        by_name = [scores[self.names == name].min(axis=0) for name in np.unique(self.names)]
        everything = np.vstack([crack_score, *by_name])
        return np.exp(-everything[0] / 2 - logsumexp(-everything / 2, axis=0))


def _slopes(evidence: Shifts, rival: Rival) -> Array:
    amounts = np.vstack([rival.start, rival.start + SLOPE_STEP * np.diag(rival.spreads)])
    shifts = evidence.twin.shifts(NO_CRACKS.as_batch(), combined(rival.changes, amounts))
    return (shifts[1:] - shifts[0]) / SLOPE_STEP


def _masses_along_the_shaft(evidence: Shifts) -> Array:
    """The shifts that a mass of the expected size would make at each place: (places, modes)."""
    case = evidence.twin.domain.case
    at_places = [
        evidence.tuning.changes.mass_at(z) for z in np.linspace(0, case.length, MASS_PLACES)
    ]
    small = FIRST_AMOUNT * MASS_SPREAD * rotor_body(case).mass
    return (
        evidence.twin.modes.shifts(combined(at_places, small * np.eye(MASS_PLACES))) / FIRST_AMOUNT
    )
