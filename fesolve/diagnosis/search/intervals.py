"""The 95 % intervals of an answer by profile likelihood, and the rivals that lie outside them."""

from dataclasses import dataclass

import numpy as np

from fesolve.arrays import Array
from fesolve.diagnosis.cracks import DEPTH, POSITION, Cracks
from fesolve.diagnosis.search.answer import Answer
from fesolve.diagnosis.search.problem import Problem
from fesolve.diagnosis.statistics import INTERVAL_RISE, RIVAL_RISE

MOST_FINDINGS = 7
FIRST_STEP = 0.002  # of the length, or of the diameter
PROFILE_TOLERANCE = 1e-2  # on χ², which is enough to place the end of an interval
SLACK = 1e-4  # in m and in a/D, so that an answer on a bound counts as inside


@dataclass(frozen=True, eq=False)
class Intervals:
    """The low and high end for each crack, as (cracks, 2): of its `position` in m and its `depth` a/D."""

    position: Array
    depth: Array

    def hold(self, cracks: Cracks) -> bool:
        """Whether a set has as many cracks, and each lies within its intervals."""
        if cracks.count != len(self.position):
            return False
        return _is_within(cracks.position, self.position) and _is_within(cracks.depth, self.depth)


def _is_within(values: Array, intervals: Array) -> bool:
    low, high = intervals.T
    return bool(np.all((low - SLACK <= values) & (values <= high + SLACK)))


@dataclass(frozen=True, eq=False)
class Finding:
    """An answer with its intervals."""

    answer: Answer
    intervals: Intervals


def distinct_findings(problem: Problem, answers: list[Answer], widen: float) -> list[Finding]:
    """The best answer, then those nearly as good that lie outside all earlier intervals.

    Args:
        problem: What the answers explain.
        answers: The local minima.
        widen: The factor on every threshold of χ². It is above 1 if the noise is understated.
    """
    # Rounding keeps answers that tie, such as mirror images, in the order in which they came.
    answers = sorted(answers, key=lambda answer: round(answer.score, 2))
    best = answers[0]
    findings: list[Finding] = []
    for answer in answers:
        is_rival = answer.score < best.score + widen * RIVAL_RISE
        is_known = any(finding.intervals.hold(answer.cracks) for finding in findings)
        # A further crack that is too shallow to matter only repeats an answer with fewer.
        is_padded = (
            answer.cracks.count > best.cracks.count and answer.score > best.score + RIVAL_RISE / 2
        )
        if is_rival and not is_known and not is_padded:
            findings.append(Finding(answer, profile_intervals(problem, answer, widen)))
        if len(findings) == MOST_FINDINGS:
            break
    return findings


def profile_intervals(problem: Problem, answer: Answer, widen: float) -> Intervals:
    """For each position and depth x, the range in which min χ²(x) − χ²(answer) ≤ 3.84 `widen`.

    The minimum is over all the other unknowns.
    """
    lowest, highest = problem.bounds(answer.cracks)
    rise = widen * INTERVAL_RISE

    def ends_of(column: int) -> Array:
        ends = np.empty((answer.cracks.count, 2))
        for crack in range(answer.cracks.count):
            held = (crack, column)
            ends[crack, 0] = _interval_end(problem, answer, held, lowest[held], rise)
            ends[crack, 1] = _interval_end(problem, answer, held, highest[held], rise)
        return ends

    return Intervals(position=ends_of(POSITION), depth=ends_of(DEPTH))


def _interval_end(
    problem: Problem, answer: Answer, held: tuple[int, int], bound: float, rise: float
) -> float:
    """Move one number towards its `bound`, refitting the others, until χ² has gone up by `rise`.

    The height h = √(Δχ² / rise) is 1 at the end. Near a minimum χ² is quadratic, so h is linear
    in the distance, which both aims the next step and interpolates the last.

    Args:
        problem: What the answer explains.
        answer: The minimum to start from.
        held: The number that is moved: (crack, column).
        bound: Its limit, which is returned if χ² has not risen enough there.
        rise: Δχ² at the end of the interval.
    """
    _, column = held
    values = answer.cracks.to_array()
    start = values[held]
    direction = np.sign(bound - start)
    reach = abs(bound - start)
    step = FIRST_STEP * problem.typical_sizes[column]
    last_distance = 0.0
    last_height = 0.0
    while last_distance < reach:
        distance = min(last_distance + step, reach)
        values[held] = start + direction * distance
        refitted = problem.refine(Cracks.from_array(values), answer.view, held, PROFILE_TOLERANCE)
        height = np.sqrt(max(refitted.misfit - answer.misfit, 0) / rise)
        # A refit that has not converged overstates χ², and must not cut the interval short.
        if height > 1 and refitted.converged:
            share = (1 - last_height) / (height - last_height)
            return start + direction * (last_distance + share * (distance - last_distance))
        # Aim 10 % past the end, but let the distance grow by no less than 30 % and at most treble.
        growth_to_just_past_end = 1.1 / (height + 1e-9) - 1
        step = distance * float(np.clip(growth_to_just_past_end, 0.3, 2))
        values = refitted.cracks.to_array()
        last_distance = distance
        last_height = min(height, 1.0)
    return bound
