"""The stages of a diagnosis from frequencies: set the problem up, search, and report."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from fesolve.analysis.held_tables import speed_warnings
from fesolve.arrays import Array
from fesolve.diagnosis.cracks import NO_CRACKS
from fesolve.diagnosis.domain import Domain
from fesolve.diagnosis.frequencies.evidence import USUAL_NOISE, Shifts
from fesolve.diagnosis.frequencies.other_causes import other_causes
from fesolve.diagnosis.frequencies.suggestions import helpful_modes, suggestion
from fesolve.diagnosis.frequencies.twin import Twin
from fesolve.diagnosis.search.answer import CRACK_PRICE, Answer
from fesolve.diagnosis.search.minima import find_answers
from fesolve.diagnosis.search.problem import Problem
from fesolve.diagnosis.search.verdict import MIRROR_NOTE, Judgement, judge
from fesolve.results import FittedMode, HeldOut, Mode
from fesolve.signals.tables import Measured

FIRST_ANGLES = np.radians([0, 45, 90])  # to start from, on bearings that feel a crack's angle
PLACES = 120
PLACES_IF_SLOW = 40  # for a rotor that spins or is damped
MARGINAL_MISFIT = 30 * CRACK_PRICE  # of no crack; a few times the noise would explain it
SOLID_TOLERANCE = 0.1  # of a shift, between the beam and the 3D model


@dataclass(frozen=True)
class Conditions:
    """How the frequencies were measured, and what is allowed for.

    Attributes:
        speed: The spin, in rad/s.
        frozen: Whether the cracks stand still while the shaft spins.
        noise: The least standard deviation of a ratio of frequencies, if it is known.
        drift: Whether all frequencies may also have changed by a common factor.
        absolute: Whether the cracked frequencies are fitted, and not their ratios.
        own_angles: Whether each crack has an angle of its own.
    """

    speed: float
    frozen: bool
    noise: float | None
    drift: bool
    absolute: bool
    own_angles: bool


@dataclass(frozen=True, eq=False)
class Outcome:
    """What a search or a learner has made of a table.

    Attributes:
        method: The search's or the learner's name.
        judgement: The verdict, the cracks and the warnings.
        answer: The cracks whose shifts are set beside the measured ones.
        suggested_modes_hz: The modes whose measurement would help most.
        held_out: The errors of a learner that was trained for this table.
        minima: All the answers at which a search has ended.
    """

    method: str
    judgement: Judgement
    answer: Answer
    suggested_modes_hz: list[float] = field(default_factory=list)
    held_out: list[HeldOut] = field(default_factory=list)
    minima: list[Answer] = field(default_factory=list)


def set_up(domain: Domain, rows: list[Measured], conditions: Conditions) -> tuple[Problem, Shifts]:
    """Build the twin, match the rows to its modes, and state the least-squares problem."""
    highest = math.tau * max(row.intact for row in rows)
    twin = Twin(domain, len(rows), highest, conditions.speed, conditions.frozen)
    evidence = Shifts(twin, rows, conditions.noise, conditions.drift, conditions.absolute)
    angles = FIRST_ANGLES if twin.feels_angle and not conditions.frozen else np.zeros(1)
    places = PLACES if twin.is_plain else PLACES_IF_SLOW
    return Problem(evidence, domain, angles, conditions.own_angles, places), evidence


def by_search(problem: Problem, evidence: Shifts, method: str, least: int, most: int) -> Outcome:
    """Fit `least` to `most` cracks by one of the `SEARCHES`, and weigh other causes against them."""
    rows = len(evidence.rows)
    # A fit needs more values than unknowns.
    affordable = max(1, (rows - 1) // 2)  # each crack needs two rows, and one is to spare
    answers = find_answers(problem, least, max(least, min(most, affordable)), method)

    # A drift is one more unknown, so it uses up one of the measured values.
    values = rows - 1 if evidence.allows_drift else rows
    with_angle = problem.own_angles or len(problem.angles) > 1
    judgement = judge(problem, answers, values, with_angle)
    best = judgement.best.answer

    causes = [] if judgement.verdict == "intact" else other_causes(evidence, best)
    if causes:
        judgement = replace(judgement, verdict="undetermined")
    warnings = causes + judgement.warnings + _assumed_noise(problem, evidence, best)

    helpful = helpful_modes(problem, evidence, judgement) if _is_open(judgement) else []
    if helpful:
        warnings.append(suggestion(helpful))
    return Outcome(
        method=method,
        judgement=replace(judgement, warnings=warnings),
        answer=best,
        suggested_modes_hz=[family.hz for family in helpful],
        minima=answers,
    )


def _is_open(judgement: Judgement) -> bool:
    """Whether more modes could settle something. None can tell a crack from its mirror image."""
    has_rival = any(MIRROR_NOTE not in rival.note for rival in judgement.alternatives)
    return judgement.verdict == "undetermined" or has_rival


def _assumed_noise(problem: Problem, evidence: Shifts, best: Answer) -> list[str]:
    """A warning if the cracks rest on a level of noise that the user has not given."""
    if not (best.cracks.count and evidence.assumes_noise):
        return []
    if problem.answer(NO_CRACKS).misfit >= MARGINAL_MISFIT:
        return []
    return [
        f"The verdict assumes a scatter of {100 * USUAL_NOISE:g} %, and would not stand a few "
        "times that. Give your own as --noise."
    ]


def solid_shifts(evidence: Shifts, modes: list[Mode]) -> Array:
    """The shifts of a 3D solution's `modes`, in the twin's order, with NaN where there is none."""
    known = [mode for mode in modes if mode.crack_shift is not None]
    shifts = np.full(evidence.twin.mode_count, np.nan)
    for family in set(evidence.families):
        alike = [mode for mode in known if mode.kind == family.kind and mode.whirl == family.whirl]
        alike.sort(key=lambda mode: abs((mode.intact_frequency_hz or 0.0) - family.hz))
        nearest = [mode.crack_shift or 0.0 for mode in alike[: len(family.columns)]]
        for column, shift in zip(family.columns, sorted(nearest, reverse=True)):
            shifts[column] = shift
    return shifts


def fitted_modes(evidence: Shifts, fitted: Array, solid: Array | None) -> list[FittedMode]:
    """Each row of the table beside its mode, with its `fitted` shift and any from the `solid`."""
    modes = []
    for i, (row, family) in enumerate(zip(evidence.rows, evidence.families)):
        mode = FittedMode(
            kind=family.kind,
            whirl=family.whirl,
            intact_hz=row.intact,
            cracked_hz=row.cracked,
            model_intact_hz=family.hz,
            measured_shift=evidence.measured[i],
            fitted_shift=fitted[i],
            solid_shift=None if solid is None or np.isnan(solid[i]) else solid[i],
        )
        modes.append(mode)
    return modes


def model_warnings(evidence: Shifts, fitted: Array, solid: Array | None) -> list[str]:
    """Where the twin is doubtful, given each row's `fitted` shift and any from the `solid`."""
    twin = evidence.twin
    warnings = speed_warnings(twin.domain.case, twin.speed, twin.speed)
    if twin.is_averaged:
        warnings.append(
            "On unequal bearings a spinning crack is taken as the mean of its two planes."
        )
    allowed = SOLID_TOLERANCE * fitted + evidence.sigmas
    if solid is not None and not (np.abs(solid - fitted) <= allowed).all():
        warnings.append(
            "The 3D model does not confirm the beam's shifts for this crack, so the intervals are "
            "too narrow."
        )
    return warnings
