"""The 95 % intervals of an answer by profile likelihood, and the rivals that lie outside them."""

import itertools
from dataclasses import dataclass

import numpy as np

from fesolve.arrays import Array
from fesolve.diagnosis.cracks import DEPTH, POSITION, Cracks
from fesolve.diagnosis.search.answer import Answer, price_of
from fesolve.diagnosis.search.problem import Problem
from fesolve.diagnosis.statistics import RIVAL_RISE, joint_rise

MOST_FINDINGS = 8
NOTABLE_DEPTH = 0.15  # a/D
LEAST_GAIN = 0.1  # of χ², which is more than a fit leaves unconverged
LIKE_MINIMUM_RISE = 2.0  # of χ²
SAME_VALLEY = 0.02  # of the length, within which two minima count as one
FIRST_STEP = 0.005  # of the length, or of the diameter
PROFILE_TOLERANCE = 1e-2  # on χ², which is enough to place the end of an interval
SLACK = 1e-4  # in m and in a/D, so that an answer on a bound counts as inside
# How a `_Walk` aims its next step.
OVERSHOOT = 1.1  # it aims a little past the end, so that the end can be interpolated
LEAST_GROWTH = 1.3  # of its distance from the start, in one step
MOST_GROWTH = 3
TINY_HEIGHT = 1e-9  # avoids a division by 0 where χ² is flat
JUST_INSIDE = 0.999  # the greatest height of a point that is not taken as past the end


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

    def joined(self, other: "Intervals") -> "Intervals":
        """The intervals that span these and the `other`."""
        return Intervals(_span(self.position, other.position), _span(self.depth, other.depth))


def _span(intervals: Array, others: Array) -> Array:
    ends = np.hstack([intervals, others])
    return np.column_stack([ends.min(axis=1), ends.max(axis=1)])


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
        is_likely = answer.score < best.score + widen * RIVAL_RISE
        if (is_likely or _fits_better(answer, best)) and _is_new(answer, findings):
            findings.append(Finding(answer, _whole_intervals(problem, answer, answers, widen)))
        if len(findings) == MOST_FINDINGS:
            break
    return findings


def _fits_better(answer: Answer, best: Answer) -> bool:
    """Whether an answer has more cracks, all deep enough to matter, and fits better than the best.

    Two cracks can do nearly what one does at a third place. Their price decides which answer is
    the best, but it is no evidence against them.
    """
    if not answer.cracks.count > best.cracks.count > 0:
        return False
    further_price = price_of(answer.cracks.count) - price_of(best.cracks.count)
    is_better = answer.score - further_price < best.score - LEAST_GAIN
    return is_better and bool(answer.cracks.depth.min() > NOTABLE_DEPTH)


def _is_new(answer: Answer, findings: list[Finding]) -> bool:
    """Whether an answer says something of the cracks that no better one does."""
    return not any(finding.intervals.hold(answer.cracks) for finding in findings)


def _whole_intervals(
    problem: Problem, answer: Answer, answers: list[Answer], widen: float
) -> Intervals:
    """An answer's intervals, joined to those of the farthest like minimum that they hold.

    A profile keeps to the valley in which it starts. A second valley inside its intervals is not
    listed as a rival, and yet may lead out of them.
    """
    intervals = profile_intervals(problem, answer, widen)

    def distance(other: Answer) -> float:
        along = np.abs(other.cracks.position - answer.cracks.position) / problem.domain.length
        return float(along.max(initial=0))

    alike = [
        other
        for other in answers
        if other.evidence is answer.evidence
        and other.view == answer.view
        and other.score < answer.score + LIKE_MINIMUM_RISE
        and intervals.hold(other.cracks)
    ]
    farthest = max(alike, key=distance, default=answer)
    if distance(farthest) < SAME_VALLEY:
        return intervals
    return intervals.joined(profile_intervals(problem, farthest, widen))


def profile_intervals(problem: Problem, answer: Answer, widen: float) -> Intervals:
    """For each position and depth x, the range in which min χ²(x) − χ²(answer) stays small.

    The minimum is over all the other unknowns. The rise is such that all the answer's intervals
    hold together in 95 %, times `widen`.
    """
    if answer.evidence and answer.cracks.count:
        problem = problem.under(answer)
        answer = problem.answer(answer.cracks, answer.view)
    lowest, highest = problem.bounds(answer.cracks)
    numbers = list(itertools.product(range(answer.cracks.count), (POSITION, DEPTH)))
    walks = []
    for crack, column in numbers:
        first_step = FIRST_STEP * problem.typical_sizes[column]
        for bound in (lowest[crack, column], highest[crack, column]):
            walks.append(_Walk(answer.cracks, (crack, column), bound, first_step))

    # All walks take each step together, since a batch is far cheaper than its members one by one.
    while going := [walk for walk in walks if walk.end is None]:
        starts = [walk.next_start() for walk in going]
        held = [walk.held for walk in going]
        refits = problem.refine_all(starts, answer.view, held, PROFILE_TOLERANCE)
        rise_at_end = widen * joint_rise(len(numbers))
        for walk, refitted in zip(going, refits):
            rise = max(refitted.misfit - answer.misfit, 0)
            walk.arrive(refitted, height=np.sqrt(rise / rise_at_end))

    # The axes are the crack, its position or depth, and the low or high end.
    ends = np.reshape([walk.end for walk in walks], (answer.cracks.count, 2, 2))
    return Intervals(position=ends[:, POSITION], depth=ends[:, DEPTH])


class _Walk:
    """Moves one number towards its bound, while the others are refitted, until χ² has risen enough.

    The height h = √(Δχ² / rise) is 1 at the end. Near a minimum χ² is quadratic, so h is linear
    in the distance, which both aims the next step and interpolates the last.

    Args:
        cracks: The minimum to start from.
        held: The number that is moved: (crack, column).
        bound: Its limit, which is the end if χ² has not risen enough there.
        step: How far it moves first.

    Attributes:
        end: That end of the interval, once it is found.
    """

    def __init__(self, cracks: Cracks, held: tuple[int, int], bound: float, step: float) -> None:
        self.held = held
        self.end: float | None = None
        self._values = cracks.to_array()
        self._start = self._values[held]
        self._bound = bound
        self._direction = np.sign(bound - self._start)
        self._reach = abs(bound - self._start)
        self._distance = min(step, self._reach)
        self._last_distance = 0.0
        self._last_height = 0.0

    def next_start(self) -> Cracks:
        """The cracks to refit next."""
        values = self._values.copy()
        values[self.held] = self._start + self._direction * self._distance
        return Cracks.from_array(values)

    def arrive(self, refitted: Answer, height: float) -> None:
        """Take in the refit of `next_start`, and either end or aim the next step."""
        # A refit that has not converged overstates χ², and must not cut the interval short.
        if height > 1 and refitted.converged:
            share = (1 - self._last_height) / (height - self._last_height)
            distance = self._last_distance + share * (self._distance - self._last_distance)
            self.end = self._start + self._direction * distance
        elif self._distance >= self._reach:
            self.end = self._bound
        growth = np.clip(OVERSHOOT / (height + TINY_HEIGHT), LEAST_GROWTH, MOST_GROWTH)
        self._values = refitted.cracks.to_array()
        self._last_distance = self._distance
        self._last_height = min(height, JUST_INSIDE)
        self._distance = min(growth * self._distance, self._reach)
