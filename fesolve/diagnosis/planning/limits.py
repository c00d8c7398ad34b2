"""The smallest crack that `identify frequencies` finds at each place, by rehearsing it.

For one place and depth, noisy tables are simulated and judged by the diagnosis's own rules: the
best crack must outweigh no change and all other causes, and its place must be fixed. To make that
quick, the best crack is read from a table, and each other cause is taken as linear in its size.
"""

import math
from dataclasses import replace

import numpy as np
from scipy.ndimage import minimum_filter1d
from scipy.special import ndtri
from scipy.stats import qmc

from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.diagnosis.causes import SURE
from fesolve.diagnosis.cracks import Cracks
from fesolve.diagnosis.domain import Domain
from fesolve.diagnosis.frequencies.evidence import SMALL_DRIFT, Shifts
from fesolve.diagnosis.frequencies.identify import Conditions, set_up
from fesolve.diagnosis.linear_rivals import LinearRivals
from fesolve.diagnosis.planning.modes import TappedModes, modes_to_measure
from fesolve.diagnosis.search.answer import PLAIN_VIEW, price_of
from fesolve.diagnosis.search.verdict import MOST_ZONES, VAGUE_INTERVAL, ZONES
from fesolve.diagnosis.statistics import INTERVAL_RISE, RIVAL_RISE
from fesolve.models.registry import create_model

RATE = 0.9  # at which a crack at the limit is found
TRIALS = 128  # at each place and depth. Sobol's points want a power of two.
SHALLOWEST = 0.02  # a/D
BISECTIONS = 7
TURNS = 4  # angles of the crack, on bearings that feel it


class Rehearsal:
    """A tap test of some modes, rehearsed on simulated cracks.

    Args:
        domain: The intact rotor.
        modes: What will be measured.
        noise: The standard deviation of each ratio of frequencies. By default 0.05 %.
    """

    def __init__(self, domain: Domain, modes: TappedModes, noise: float | None) -> None:
        conditions = Conditions(
            speed=0.0, frozen=False, noise=noise, drift=False, absolute=False, own_angles=False
        )
        self.domain = domain
        self._problem, self._evidence = set_up(domain, modes.as_table(), conditions)
        self._rivals = LinearRivals.of(self._evidence)
        twin = self._evidence.twin
        turns = TURNS if twin.feels_angle else 1
        self._angles = (np.arange(turns) + 0.5) * math.pi / 2 / turns

        # The same draws serve every place and depth, so that the limit is a smooth curve.
        rows = len(modes.hz)
        draws = ndtri(qmc.Sobol(rows + 1, seed=0).random(TRIALS))
        self._errors = np.zeros((TRIALS, twin.mode_count))
        drift = SMALL_DRIFT * draws[:, :1]
        self._errors[:, self._evidence.columns] = drift + self._evidence.sigmas * draws[:, 1:]

    def limit(self, z: float) -> float | None:
        """The least a/D that is found at z in m at the `RATE`, or None if none is."""
        low, high = SHALLOWEST, self.domain.deepest
        is_reached = False
        for _ in range(BISECTIONS):
            depth = math.sqrt(low * high)
            if self.rate(z, depth) >= RATE:
                high = depth
                is_reached = True
            else:
                low = depth
        return high if is_reached or self.rate(z, high) >= RATE else None

    def rate(self, z: float, depth: float) -> float:
        """The share of tests that call a crack at z in m, of that a/D and any angle, a crack."""
        cracks = Cracks.of(z, depth, self._angles[:, None])
        exact = self._evidence.predict(cracks)
        # The beam's errors go with the shifts, but differ little from angle to angle.
        middle = len(exact) // 2
        evidence = self._evidence_of(exact[middle]).allowing_for(cracks[middle])
        origin = evidence.residuals(np.zeros_like(exact[middle]), PLAIN_VIEW)

        def whiten(shifts: Array) -> Array:
            return evidence.residuals(shifts, PLAIN_VIEW) - origin

        measured = whiten(np.repeat(exact, TRIALS // len(exact), axis=0) + self._errors)
        by_place = _least_by_place(whiten(self._problem.table), measured)
        least = np.minimum(by_place.min(axis=1), (whiten(self._errors) ** 2).sum(axis=1))
        scores = self._rivals.scores(measured, whiten)
        is_sure = self._rivals.crack_probability(scores, least + price_of(1)) >= SURE
        return float(self._are_placed(by_place[is_sure]).sum() / TRIALS)

    def _evidence_of(self, shifts: Array) -> Shifts:
        evidence = self._evidence
        own = zip(evidence.rows, shifts[evidence.columns])
        return evidence.for_rows([replace(row, cracked=row.intact * (1 - s)) for row, s in own])

    def _are_placed(self, by_place: Array) -> Array:
        """Whether each profile of χ² along the shaft fixes the place well enough for a verdict."""
        positions = self._problem.positions / self.domain.length
        rises = by_place - by_place.min(axis=1, keepdims=True)
        is_minimum = rises == minimum_filter1d(rises, 3, axis=1, mode="nearest")
        placed = []
        for rise, is_own_minimum in zip(rises, is_minimum):
            valleys = np.cumsum(rise > INTERVAL_RISE)
            is_inside = (valleys == valleys[rise.argmin()]) & (rise <= INTERVAL_RISE)
            is_rival = is_own_minimum & (rise < RIVAL_RISE) & ~is_inside
            zones = len(set(np.round(ZONES * positions[is_rival])))
            placed.append(np.ptp(positions[is_inside]) <= VAGUE_INTERVAL and zones <= MOST_ZONES)
        return np.array(placed)


def _least_by_place(table: Array, measured: Array) -> Array:
    """The least |table − measured|² over depth and angle, as (rows of `measured`, positions)."""
    by_place = table.reshape(len(table), -1, table.shape[-1])
    misfits = (by_place**2).sum(axis=-1, keepdims=True) - 2 * by_place @ measured.T
    return (misfits.min(axis=1) + (measured**2).sum(axis=1)).T


def detectable_depth(case: Case, position: float, noise: float | None = None) -> float | None:
    """The depth in m of the straight crack that the tap test of `plan` finds nine times in ten.

    Args:
        case: The rotor. Its own cracks are set aside.
        position: The crack's z, in m.
        noise: The standard deviation of a ratio of frequencies. By default 0.05 %.

    Returns:
        The depth, or None if no crack there is found so often.
    """
    domain = Domain.of(case)
    modes = modes_to_measure(create_model(domain.case, "beam"))
    z = float(np.clip(position, *domain.stretch(position)))
    depth = Rehearsal(domain, modes, noise).limit(z)
    return None if depth is None else depth * domain.diameter(position)
