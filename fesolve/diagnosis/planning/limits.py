"""The smallest crack that `identify frequencies` finds at each place, by rehearsing it.

For one place and depth, noisy tables are simulated and judged by the diagnosis's own rules: the
best crack must outweigh no change and all other causes, and its place must be fixed. To make that
quick, the best crack is read from a table, and each other cause is taken as linear in its size.
"""

import itertools
import math
from dataclasses import replace

import numpy as np
from scipy.ndimage import minimum_filter1d
from scipy.special import ndtri
from scipy.stats import qmc

from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.diagnosis.calibration.keys import Calibrated
from fesolve.diagnosis.causes import SURE
from fesolve.diagnosis.cracks import Cracks
from fesolve.diagnosis.domain import Domain
from fesolve.diagnosis.frequencies.changes import X, Y, combined
from fesolve.diagnosis.frequencies.evidence import SMALL_DRIFT, Shifts
from fesolve.diagnosis.frequencies.identify import Conditions, set_up
from fesolve.diagnosis.linear_rivals import LinearRivals, Whiten
from fesolve.diagnosis.planning.modes import TappedModes, modes_to_measure
from fesolve.diagnosis.search.answer import PLAIN_VIEW, price_of
from fesolve.diagnosis.search.problem import Problem
from fesolve.diagnosis.search.verdict import MOST_ZONES, VAGUE_INTERVAL, ZONES
from fesolve.diagnosis.statistics import INTERVAL_RISE, RIVAL_RISE
from fesolve.models.registry import create_model
from fesolve.signals.tables import Measured

RATE = 0.9  # at which a crack at the limit is found
TRIALS = 128  # at each place and depth. Sobol's points want a power of two.
SHALLOWEST = 0.02  # a/D
BISECTIONS = 7
BEARING_ERROR = 0.17  # in the logarithm of a stiffness that has not been calibrated
NEGLIGIBLE_ERROR = 0.02
TURNS = 4  # angles of the crack, on bearings that feel it


class Rehearsal:
    """A tap test of some modes, rehearsed on simulated cracks.

    Near a bearing the limit depends much on its stiffness, which a case seldom has right. So the
    trials are shared among machines whose bearings are stiffer and softer, and unequal.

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
        problem, evidence = set_up(domain, modes.as_table(), conditions)
        machines = [set_up(domain, rows, conditions) for rows in _with_other_bearings(evidence)]
        if not machines:  # no bearing is in doubt
            machines = [(problem, evidence)]
        # The same draws serve every place and depth, so that the limit is a smooth curve.
        dimensions = len(modes.hz) + 1  # each row's noise, and one drift
        uniform = qmc.Sobol(dimensions, seed=0).random(TRIALS)
        draws = ndtri(uniform)  # standard normal
        shares = np.split(draws, len(machines))
        self._machines = [_Machine(*machine, own) for machine, own in zip(machines, shares)]

    def limit(self, z: float) -> float | None:
        """The least a/D that is found at z in m at the `RATE`, or None if none is."""
        low, high = SHALLOWEST, self.domain.deepest
        is_reached = False
        for _ in range(BISECTIONS):
            depth = math.sqrt(low * high)
            if self._is_found(z, depth):
                high = depth
                is_reached = True
            else:
                low = depth
        return high if is_reached or self._is_found(z, high) else None

    def _is_found(self, z: float, depth: float) -> bool:
        """Whether a crack at z in m, of that a/D and any angle, is found at the `RATE` or more."""
        misses = itertools.accumulate(machine.misses(z, depth) for machine in self._machines)
        return all(so_far <= (1 - RATE) * TRIALS for so_far in misses)


def _with_other_bearings(evidence: Shifts) -> list[list[Measured]]:
    """The intact tables of machines whose bearings are off: all one way, and each way in turn.

    Half of them are stiffer in one plane and softer in the other. That parts each pair of modes
    already, so a crack between the two planes no longer shows by parting it.
    """
    changes = evidence.tuning.changes
    calibrated = Calibrated.of(evidence.twin.domain.case)
    places = [evidence.twin.system.bearings[index].station.place for index in changes.springs]
    errors = np.array([_stiffness_error(calibrated, place) for place in places])
    if not (errors > NEGLIGIBLE_ERROR).any():
        return []
    count = len(errors)
    patterns: list[Array] = [np.ones(count)]  # all stiffer
    if count > 1:
        patterns.append((-1.0) ** np.arange(count))  # stiffer and softer in turn
    amounts = errors * np.vstack([patterns, np.negative(patterns)])
    along_x = np.vstack([amounts, amounts])
    along_y = np.vstack([amounts, -amounts])
    bearings = [changes.bearing(index, axes) for axes in (X, Y) for index in changes.springs]
    machines = combined(bearings, np.hstack([along_x, along_y]))
    tables = []
    for shifts in evidence.twin.modes.shifts(machines)[:, evidence.columns]:
        hz = [row.intact * (1 - shift) for row, shift in zip(evidence.rows, shifts)]
        tables.append([replace(row, intact=f, cracked=f) for row, f in zip(evidence.rows, hz)])
    return tables


def _stiffness_error(calibrated: Calibrated, place: str) -> float:
    """The relative error of the bearing at a `place` in the case: its calibration's, or the usual."""
    own = [key in (f"{place}.kxx", f"{place}.kyy") for key in calibrated.keys]
    if not any(own):
        return BEARING_ERROR
    return min(BEARING_ERROR, float((calibrated.errors[own] / calibrated.values[own]).max()))


class _Machine:
    """One machine's trials. Each row of `draws` is a drift and each row's noise, in deviations."""

    def __init__(self, problem: Problem, evidence: Shifts, draws: Array) -> None:
        self.domain = problem.domain
        self._problem = problem
        self._evidence = evidence
        self._rivals = LinearRivals.of(evidence)
        turns = TURNS if evidence.twin.feels_angle else 1
        self._angles = (np.arange(turns) + 0.5) * math.pi / 2 / turns
        self._errors = np.zeros((len(draws), evidence.twin.mode_count))
        drift = SMALL_DRIFT * draws[:, :1]
        self._errors[:, evidence.columns] = drift + evidence.sigmas * draws[:, 1:]

    def misses(self, z: float, depth: float) -> int:
        """How many of its trials do not call a crack at z in m, of that a/D, a crack."""
        trials = len(self._errors)
        cracks = Cracks.of(z, depth, self._angles[:, None])
        exact = self._evidence.predict(cracks)
        # The beam's errors go with the shifts, but differ little from angle to angle.
        middle = len(exact) // 2
        evidence = self._evidence_of(exact[middle]).allowing_for(cracks[middle])
        of_no_shift = evidence.residuals(np.zeros_like(exact[middle]), PLAIN_VIEW)

        def whiten(shifts: Array) -> Array:
            return evidence.residuals(shifts, PLAIN_VIEW) - of_no_shift

        tables = np.repeat(exact, trials // len(exact), axis=0) + self._errors
        return trials - self._count_found(tables, whiten)

    def _count_found(self, tables: Array, whiten: Whiten) -> int:
        """How many of the simulated `tables` of shifts the diagnosis calls cracked.

        A crack with the shifts c has χ² = |W c − W m|² for a table m, where `whiten` applies W. The
        best crack is one of the twin's table, or else the true one, which leaves only the errors.
        """
        measured = whiten(tables)
        by_place = _least_by_place(whiten(self._problem.table), measured)
        least = np.minimum(by_place.min(axis=1), (whiten(self._errors) ** 2).sum(axis=1))
        scores = self._rivals.scores(measured, whiten)
        is_sure = self._rivals.crack_probability(scores, least + price_of(1)) >= SURE
        return int(self._are_placed(by_place[is_sure]).sum())

    def _evidence_of(self, shifts: Array) -> Shifts:
        evidence = self._evidence
        own = zip(evidence.rows, shifts[evidence.columns])
        return evidence.for_rows([replace(row, cracked=row.intact * (1 - s)) for row, s in own])

    def _are_placed(self, by_place: Array) -> Array:
        """Whether each profile of χ² along the shaft fixes the place well enough for a verdict.

        The rule is that of `search/verdict.py`: the best place's interval must be narrow, and the
        rivals outside it must lie in few zones. `by_place` is χ² as (trials, positions).
        """
        positions = self._problem.positions / self.domain.length
        rises = by_place - by_place.min(axis=1, keepdims=True)
        is_minimum = rises == minimum_filter1d(rises, 3, axis=1, mode="nearest")
        placed = []
        for rise, is_own_minimum in zip(rises, is_minimum):
            # The count of high points so far stays the same along a valley, and so numbers it.
            valleys = np.cumsum(rise > INTERVAL_RISE)
            is_inside = (valleys == valleys[rise.argmin()]) & (rise <= INTERVAL_RISE)
            is_narrow = np.ptp(positions[is_inside]) <= VAGUE_INTERVAL
            is_rival = is_own_minimum & (rise < RIVAL_RISE) & ~is_inside
            zones = len(set(np.round(ZONES * positions[is_rival])))
            placed.append(is_narrow and zones <= MOST_ZONES)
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
