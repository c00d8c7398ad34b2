"""A series of tap tests: each date's diagnosis and alarm, on one twin."""

import logging
from dataclasses import dataclass, replace

import numpy as np

from fesolve.arrays import Array
from fesolve.diagnosis.causes import SURE, crack_share
from fesolve.diagnosis.domain import Domain
from fesolve.diagnosis.frequencies.evidence import Shifts
from fesolve.diagnosis.frequencies.identify import (
    Conditions,
    Outcome,
    by_search,
    model_warnings,
    set_up,
)
from fesolve.diagnosis.search.answer import PLAIN_VIEW
from fesolve.diagnosis.search.problem import Problem
from fesolve.diagnosis.trend import alarm
from fesolve.diagnosis.trend.dates import as_text
from fesolve.diagnosis.trend.sightings import Landscapes, Series, Sighting
from fesolve.diagnosis.trend.visits import Visit
from fesolve.signals.tables import Measured

log = logging.getLogger(__name__)

# The grid on which one place is fitted across the dates.
FINE_PLACES = 2000  # along the whole shaft, of which only those near an answer are kept
MOST_PLACES = 90
DEPTHS = 201
ANGLES = np.radians(np.linspace(0, 90, 10))
LEADING_DATES = 3  # the most telling ones, whose answers say where to look
MARGIN = 0.005  # of the length, round an answer's doubled interval


@dataclass(frozen=True, eq=False)
class _Dated:
    """One date's `evidence`, the `outcome` of its search, and its alarm's `statistic`."""

    evidence: Shifts
    outcome: Outcome
    statistic: float


class Watch:
    """Judges tables of one rotor, on a twin that is tuned once.

    Args:
        domain: The intact rotor, and where a crack may be.
        rows: A table to tune the twin to.
        conditions: How all tables were measured.
        false_rate: How often the alarm may sound on a rotor that has not changed.
    """

    def __init__(
        self, domain: Domain, rows: list[Measured], conditions: Conditions, false_rate: float
    ) -> None:
        self.problem, self.first = set_up(domain, rows, conditions)
        self._conditions = conditions
        self._false_rate = false_rate
        self._thresholds: dict[tuple[float, ...], float] = {}

    def evidence(self, rows: list[Measured]) -> Shifts:
        """The evidence of one date's table, which may have modes of its own."""
        noise, drift = self._conditions.noise, self._conditions.drift
        return Shifts(self.first.twin, rows, noise, drift, tuning=self.first.tuning)

    def statistic(self, evidence: Shifts) -> tuple[float, float]:
        """The alarm's statistic for a table, and its threshold. `alarm.py` defines both."""
        # The errors are those of a rotor that has not changed, as the false rate assumes.
        unchanged = evidence.for_rows([replace(row, cracked=row.intact) for row in evidence.rows])
        shifts = np.zeros(evidence.twin.mode_count)
        shifts[unchanged.columns] = _in_columns(evidence, unchanged.columns)
        # Against shifts of 0, the residuals are just the whitened shifts.
        measured = unchanged.residuals(shifts, PLAIN_VIEW)
        cracks = unchanged.residuals(self.problem.table, PLAIN_VIEW).reshape(-1, len(measured))

        # Tables of the same modes, whose errors agree within a tenth, share a threshold.
        order = np.argsort(unchanged.columns)
        rough_errors = np.log(unchanged.sigmas[order]).round(1)
        key = (*unchanged.columns[order], *rough_errors)
        if key not in self._thresholds:
            self._thresholds[key] = alarm.threshold(
                cracks, self._false_rate, lambda noise: _with_pairs_sorted(unchanged, noise)
            )
        (statistic,) = alarm.statistic(cracks, measured[np.newaxis])
        return float(statistic), self._thresholds[key]


def _with_pairs_sorted(unchanged: Shifts, noise: Array) -> Array:
    """Whitened `noise` in rows, once the lower peak of each pair is taken for its weak plane.

    That makes noise look a little like a crack, which also lowers the weak plane more.
    """
    of_rows = np.eye(unchanged.twin.mode_count)[unchanged.columns]
    whitening = unchanged.residuals(of_rows, PLAIN_VIEW)  # Wᵀ, since nothing has changed
    intact = np.array([row.intact for row in unchanged.rows])
    hz = intact * (1 - noise @ np.linalg.inv(whitening))
    for family in set(unchanged.families):
        rows = [k for k, own in enumerate(unchanged.families) if own is family]
        rows.sort(key=lambda k: unchanged.columns[k])
        hz[:, rows] = np.sort(hz[:, rows], axis=1)
    return (1 - hz / intact) @ whitening


def _in_columns(evidence: Shifts, columns: Array) -> Array:
    """The measured shifts of the modes in those `columns`."""
    by_column = dict(zip(evidence.columns, evidence.measured))
    return np.array([by_column[column] for column in columns])


def follow_taps(
    domain: Domain, visits: list[Visit], conditions: Conditions, false_rate: float
) -> Series:
    """Diagnose each date for one crack, and map the misfits of all if any raises the alarm."""
    fullest = max(visits, key=lambda visit: (max(r.intact for r in visit.rows), len(visit.rows)))
    watch = Watch(domain, fullest.rows, conditions, false_rate)
    sightings = []
    dated = []
    for visit in visits:
        log.info("Diagnosing %s", as_text(visit.date))
        evidence = watch.evidence(visit.rows)
        outcome = by_search(watch.problem.with_evidence(evidence), evidence, "fit", least=0, most=1)
        statistic, threshold = watch.statistic(evidence)
        stands_out = statistic / _widening(outcome) > threshold
        is_alarm = stands_out and crack_share(outcome.causes) >= SURE
        sightings.append(_sighting(visit, outcome, is_alarm, evidence.warnings))
        dated.append(_Dated(evidence, outcome, statistic))

    alarming = [own for own, sighting in zip(dated, sightings) if sighting.is_alarm]
    landscapes = _landscapes(watch, dated, _likely_places(domain, alarming)) if alarming else None
    return Series(sightings, landscapes, model_warnings(watch.first, watch.first.measured, None))


def _widening(outcome: Outcome) -> float:
    """χ²/ν if the fit is poor, since the noise is then taken to be understated; else 1."""
    judgement = outcome.judgement
    if judgement.fit != "poor":
        return 1.0
    return outcome.answer.misfit / max(judgement.degrees_of_freedom, 1)


def _sighting(visit: Visit, outcome: Outcome, is_alarm: bool, warnings: list[str]) -> Sighting:
    judgement = outcome.judgement
    return Sighting(
        date=visit.date,
        hours=visit.hours,
        verdict=judgement.verdict,
        is_alarm=is_alarm,
        causes=outcome.causes,
        fit=judgement.fit,
        chi_squared=judgement.chi_squared,
        degrees_of_freedom=judgement.degrees_of_freedom,
        hidden_depth=judgement.detectable_relative_depth,
        warnings=warnings + judgement.warnings,
    )


def _likely_places(domain: Domain, alarming: list[_Dated]) -> Array:
    """A fine grid of z in m, round each answer and rival of the most telling dates."""
    places = domain.positions(FINE_PLACES)
    is_likely = np.zeros(len(places), dtype=bool)
    for own in sorted(alarming, key=lambda own: -own.statistic)[:LEADING_DATES]:
        judgement = own.outcome.judgement
        for finding in (judgement.best, *judgement.rivals):
            for low, high in finding.intervals.position:
                reach = high - low + MARGIN * domain.length
                is_likely |= np.abs(places - (low + high) / 2) <= reach
    likely = places[is_likely] if is_likely.any() else places
    return likely[:: 1 + len(likely) // MOST_PLACES]


def _landscapes(watch: Watch, dated: list[_Dated], positions: Array) -> Landscapes:
    """Each date's χ², with whatever else than a crack its own diagnosis takes to have changed."""
    log.info("Fitting one place to all dates")
    coarse = watch.problem
    fine = Problem(watch.first, coarse.domain, ANGLES if len(coarse.angles) > 1 else coarse.angles)
    fine.positions = positions
    fine.depths = np.linspace(0, coarse.domain.deepest, DEPTHS)
    misfits = []
    for own in dated:
        best = own.outcome.answer
        problem = fine.with_evidence(own.evidence.allowing_for(best.cracks)).under(best)
        misfits.append(problem.landscape(best) / _widening(own.outcome))
    return Landscapes(positions, fine.depths, np.array(misfits))
