"""Which further modes would best tell the answers that remain possible apart."""

import numpy as np

from fesolve.arrays import Array
from fesolve.diagnosis.causes import CRACK, cause_name
from fesolve.diagnosis.frequencies.evidence import Shifts
from fesolve.diagnosis.frequencies.tracked_modes import Family
from fesolve.diagnosis.search.answer import Answer
from fesolve.diagnosis.search.problem import Problem
from fesolve.diagnosis.search.verdict import Judgement
from fesolve.diagnosis.statistics import RIVAL_RISE
from fesolve.results.diagnosis import Cause

MOST_SUGGESTIONS = 3
LEAST_RANGE = 2  # standard deviations of a shift
TELLING_GAP = 3  # likewise, between what two causes predict
LEAST_PROBABILITY = 0.02  # of a cause that is worth a measurement
LEAST_ALIKE_PROBABILITY = 0.15  # the same, if it agrees with the first on whether there is a crack
DIRECT_CHECKS = {
    "temperature": "measure again at the temperature of the first measurement",
    "bearing": "turn the shaft by 90° and tap again: a crack's weak plane turns with it, and a "
    "bearing's stays",
    "clamp": "tighten the clamp and tap again",
    "fit": "tap with a sensor on the rim and one on the shaft beside it, which a loose fit lets differ",
    "mass": "weigh the rotor, or look there for deposits and lost parts",
}
LESS_NOISE = "repeat the taps and average them, to lower the noise"


def helpful_modes(problem: Problem, evidence: Shifts, judgement: Judgement) -> list[Family]:
    """The modes, not yet measured in full, whose shifts differ most among the possible answers."""
    shifts = _possible_shifts(problem, judgement)
    ranges = {own: np.ptp(shifts[:, own.columns], axis=0).max() for own in _unmeasured(evidence)}
    helpful = [family for family in ranges if ranges[family] > LEAST_RANGE * evidence.sigmas.mean()]
    return sorted(helpful, key=lambda family: -ranges[family])[:MOST_SUGGESTIONS]


def _unmeasured(evidence: Shifts) -> list[Family]:
    """The modes of which the table lacks a plane or more."""
    families = evidence.twin.families
    return [own for own in families if evidence.families.count(own) < len(own.columns)]


def _possible_shifts(problem: Problem, judgement: Judgement) -> Array:
    """The shifts of the best answer and its rivals, and of each single crack that fits as well."""
    findings = [judgement.best, *judgement.rivals]
    shifts = [problem.explained(finding.answer) for finding in findings]
    if judgement.best.answer.cracks.count < 2 and not judgement.best.answer.other:
        # Both arrays are over (positions, depths): Δχ², and one crack's shifts at the first angle.
        is_possible = problem.landscape(judgement.best.answer) < RIVAL_RISE
        shifts.extend(problem.table[:, :, 0][is_possible])
    return np.array(shifts)


def suggestion(families: list[Family]) -> str:
    """The warning that names the modes to measure."""
    return f"These modes would help most: {', '.join(map(_named, families))}."


def _named(family: Family) -> str:
    planes = ", both planes" if len(family.columns) > 1 else ""
    return f"{family.hz:.4g} Hz ({family.whirl or family.kind}{planes})"


def next_measurement(
    problem: Problem, evidence: Shifts, answers: list[Answer], causes: list[Cause]
) -> str | None:
    """What would best tell the two likeliest `causes` apart. None if the first is beyond doubt.

    If one has a crack, the other is the likeliest without, unless that is ruled out. A mode that
    is not yet measured is named if the two causes shift it differently enough. Otherwise it is a
    direct check of the cause that is no crack. `answers` has the best first.
    """
    leader, *others = causes
    opposed = next(cause for cause in others if (cause.kind == CRACK) != (leader.kind == CRACK))
    if opposed.probability >= LEAST_PROBABILITY:
        second = opposed
    elif others[0].probability >= LEAST_ALIKE_PROBABILITY:
        second = others[0]
    else:
        return None
    leading_answer = _best_answer_of(leader, answers)
    second_answer = _best_answer_of(second, answers)
    difference = problem.explained(leading_answer) - problem.explained(second_answer)
    difference -= difference[evidence.columns].mean()  # which a drift would make up

    gaps = {own: np.abs(difference[list(own.columns)]).max() for own in _unmeasured(evidence)}
    purpose = f"To tell {leader.cause} from {second.cause}"
    if gaps and max(gaps.values()) > TELLING_GAP * evidence.sigmas.mean():
        family = max(gaps, key=lambda own: gaps[own])
        return f"{purpose}, measure the mode at {_named(family)}: they differ by {gaps[family]:.2%} there."
    for answer in (leading_answer, second_answer):
        if answer.other:
            return f"{purpose}, {DIRECT_CHECKS[answer.other.kind]}."
    return f"{purpose}, {LESS_NOISE}."


def _best_answer_of(cause: Cause, answers: list[Answer]) -> Answer:
    """The first of the `answers` that has this cause."""
    return next(answer for answer in answers if cause_name(answer) == cause.cause)
