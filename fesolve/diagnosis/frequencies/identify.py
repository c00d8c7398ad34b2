"""The stages of a diagnosis from frequencies: set the problem up, search, and report."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from fesolve.analysis.held_tables import speed_warnings
from fesolve.arrays import Array
from fesolve.diagnosis.causes import CRACK, NO_CHANGE, SURE, answer_causes, crack_share
from fesolve.diagnosis.cracks import NO_CRACKS
from fesolve.diagnosis.domain import Domain
from fesolve.diagnosis.frequencies.causes import beside_cracks, without_cracks
from fesolve.diagnosis.frequencies.evidence import SMALL_DRIFT, USUAL_NOISE, Shifts, shift_sigma
from fesolve.diagnosis.frequencies.rivals import rivals_of
from fesolve.diagnosis.frequencies.suggestions import helpful_modes, next_measurement, suggestion
from fesolve.diagnosis.frequencies.tuning import tune
from fesolve.diagnosis.frequencies.twin import Twin
from fesolve.diagnosis.search.answer import CRACK_PRICE, PLAIN_VIEW, Answer, best_first
from fesolve.diagnosis.search.minima import find_answers
from fesolve.diagnosis.search.problem import Problem
from fesolve.diagnosis.search.verdict import MIRROR_NOTE, Judgement, judge
from fesolve.results import FittedMode, HeldOut, Mode
from fesolve.results.diagnosis import Cause
from fesolve.signals.tables import Measured

FIRST_ANGLES = np.radians([15, 45, 75])  # to start from, on bearings that feel a crack's angle
PLACES = 120
PLACES_AT_EACH_ANGLE = 60
PLACES_IF_SLOW = 40  # for a rotor that spins or is damped
MARGINAL_MISFIT = 30 * CRACK_PRICE  # of no crack; a few times the noise would explain it
DOUBTFUL = 1 / 3  # the probability of a crack above which a shaft is not called intact
SOLID_TOLERANCE = 0.1  # of a shift, between the beam and the 3D model


@dataclass(frozen=True)
class Conditions:
    """How the frequencies were measured, and what is allowed for.

    Attributes:
        speed: The spin, in rad/s.
        frozen: Whether the cracks stand still while the shaft spins.
        noise: The least standard deviation of a ratio of frequencies, if it is known.
        drift: Whether all frequencies may also have changed by a large common factor.
        absolute: Whether the cracked frequencies are fitted, and not their ratios.
        own_angles: Whether each crack has an angle of its own.
    """

    speed: float = 0.0
    frozen: bool = False
    noise: float | None = None
    drift: bool = False
    absolute: bool = False
    own_angles: bool = False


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
        causes: The crack and its rivals, the likeliest first.
        next_measurement: What would best tell the two likeliest apart.
    """

    method: str
    judgement: Judgement
    answer: Answer
    suggested_modes_hz: list[float] = field(default_factory=list)
    held_out: list[HeldOut] = field(default_factory=list)
    minima: list[Answer] = field(default_factory=list)
    causes: list[Cause] = field(default_factory=list)
    next_measurement: str | None = None


def set_up(domain: Domain, rows: list[Measured], conditions: Conditions) -> tuple[Problem, Shifts]:
    """Build the twin, tune it to the intact frequencies, and state the least-squares problem."""
    highest = math.tau * max(row.intact for row in rows)
    twin = Twin(domain, len(rows), highest, conditions.speed, conditions.frozen)
    tuning = None
    if not conditions.absolute:
        noise = np.array([shift_sigma(row, conditions.noise) for row in rows]) / math.sqrt(2)
        tuning = tune(twin, rows, noise)
        twin = tuning.twin
    evidence = Shifts(
        twin, rows, conditions.noise, conditions.drift, conditions.absolute, tuning=tuning
    )
    angles = FIRST_ANGLES if twin.feels_angle and not conditions.frozen else np.zeros(1)
    if not twin.is_plain:
        places = PLACES_IF_SLOW
    elif len(angles) > 1:
        places = PLACES_AT_EACH_ANGLE
    else:
        places = PLACES
    return Problem(evidence, domain, angles, conditions.own_angles, places), evidence


def by_search(problem: Problem, evidence: Shifts, method: str, least: int, most: int) -> Outcome:
    """Fit `least` to `most` cracks by one of the `SEARCHES`, and weigh other causes against them."""
    # The search is repeated for each tuning that fits the intact frequencies about as well.
    problems = [problem]
    for tuning in evidence.tuning.rivals:
        places = len(problem.positions)
        other = evidence.under(tuning)
        problems.append(Problem(other, problem.domain, problem.angles, problem.own_angles, places))
    answers: list[Answer] = []
    best_scores: list[float] = []
    for tuned_problem in problems:
        to_beat = min(best_scores, default=np.inf)
        found = _all_answers(tuned_problem, method, least, most, to_beat)
        answers += found
        best_scores.append(found[0].score)
    problem = problems[best_scores.index(min(best_scores))]
    answers = best_first(answers)

    # A large drift is one more unknown, so it uses up one of the measured values.
    values = len(evidence.rows) - 1 if evidence.allows_drift else len(evidence.rows)
    causes = answer_causes(answers, values)
    allowed = [answer for answer in answers if answer.cracks.count >= least]
    with_angle = problem.own_angles or len(problem.angles) > 1
    judgement = judge(problem, allowed, values, with_angle)
    best = judgement.best.answer

    objections = _swapped_columns(evidence, judgement) + _against_verdict(best, causes)
    if objections:
        judgement = replace(judgement, verdict="undetermined")
    warnings = objections + _other_change(best, objections) + judgement.warnings
    warnings += _assumed_noise(problem, evidence, best)

    helpful = helpful_modes(problem, evidence, judgement) if _is_open(judgement) else []
    if helpful:
        warnings.append(suggestion(helpful))
    return Outcome(
        method=method,
        judgement=replace(judgement, warnings=warnings),
        answer=best,
        suggested_modes_hz=[family.hz for family in helpful],
        minima=answers,
        causes=causes,
        next_measurement=next_measurement(problem, evidence, answers, causes),
    )


def _all_answers(
    problem: Problem, method: str, least: int, most: int, to_beat: float
) -> list[Answer]:
    """The answers with cracks, with a rival and with both, for one tuning. The best come first.

    `to_beat` is the best score under other tunings.
    """
    assert isinstance(problem.evidence, Shifts)
    _, likely_crack = problem.best_in_table()
    evidence = problem.evidence.allowing_for(likely_crack)
    problem = problem.with_evidence(evidence)
    rivals = rivals_of(evidence)
    first = problem.refine(likely_crack, PLAIN_VIEW)
    uncracked = without_cracks(problem, rivals, min(first.score, to_beat))
    if least:  # the user knows that something has changed
        uncracked = [answer for answer in uncracked if answer.other]

    affordable = max(1, (len(evidence.rows) - 1) // 2)  # two rows for each crack, and one to spare
    most = max(least, min(most, affordable))
    found = find_answers(problem, least, most, method, min(uncracked[0].score, to_beat))
    cracked = [answer for answer in found if answer.cracks.count] or [first]
    answers = best_first(uncracked + cracked)
    together = beside_cracks(problem, rivals, answers, to_beat)
    converged = cracked[0].converged  # these have started from it
    answers += [replace(own, converged=converged) for own in together if own.cracks.count >= least]
    cost = evidence.tuning.cost
    return best_first(
        [replace(own, evidence=own.evidence or evidence, surcharge=cost) for own in answers]
    )


def _swapped_columns(evidence: Shifts, judgement: Judgement) -> list[str]:
    """A warning if all frequencies have risen by more than a small drift, or most have unexplained."""
    has_risen = evidence.measured < -evidence.sigmas
    if has_risen.all() and evidence.measured.mean() < -2 * SMALL_DRIFT:
        return ["Every frequency has risen, which no crack does. Are the two columns swapped?"]
    if judgement.fit == "poor" and has_risen.mean() > 1 / 2:
        return ["Most frequencies have risen, which no crack does. Are the two columns swapped?"]
    return []


def _against_verdict(best: Answer, causes: list[Cause]) -> list[str]:
    """Why the causes let the shaft be called neither cracked nor intact, if they do."""
    probability = crack_share(causes)
    rival = next(cause for cause in causes if cause.kind != CRACK)
    named = f"{rival.cause} ({rival.detail})" if rival.detail else rival.cause
    if best.cracks.count:
        if probability >= SURE:
            return []
        return [f"Another cause fits about as well as a crack: {named}."]
    if rival.kind not in (NO_CHANGE, "temperature"):
        return [f"The likeliest cause is not a crack: {named}. Check that, and measure again."]
    if probability > DOUBTFUL:
        return [f"A crack fits about as well as {named}."]
    return []


def _other_change(best: Answer, objections: list[str]) -> list[str]:
    """A warning that names what else the best answer takes to have changed."""
    if not best.other or (objections and not best.cracks.count):
        return []
    advice = " --drift allows for that." if best.other.kind == "temperature" else ""
    return [f"This answer assumes another change: {best.other.name} ({best.other.detail}).{advice}"]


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
    untuned = {family.columns: family.hz for family in evidence.tuning.untuned.families}
    for i, (row, family) in enumerate(zip(evidence.rows, evidence.families)):
        mode = FittedMode(
            kind=family.kind,
            whirl=family.whirl,
            intact_hz=row.intact,
            cracked_hz=row.cracked,
            model_intact_hz=untuned[family.columns],
            measured_shift=evidence.measured[i],
            fitted_shift=fitted[i],
            solid_shift=None if solid is None or np.isnan(solid[i]) else solid[i],
        )
        modes.append(mode)
    return modes


def model_warnings(evidence: Shifts, fitted: Array, solid: Array | None) -> list[str]:
    """Where the twin is doubtful, given each row's `fitted` shift and any from the `solid`."""
    twin = evidence.twin
    warnings = evidence.tuning.warnings + speed_warnings(twin.domain.case, twin.speed, twin.speed)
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
