"""Which further modes would best tell the answers that remain possible apart."""

import numpy as np

from fesolve.arrays import Array
from fesolve.diagnosis.frequencies.evidence import Shifts
from fesolve.diagnosis.frequencies.tracked_modes import Family
from fesolve.diagnosis.search.problem import Problem
from fesolve.diagnosis.search.verdict import Judgement
from fesolve.diagnosis.statistics import RIVAL_RISE

MOST_SUGGESTIONS = 3
LEAST_RANGE = 2  # standard deviations of a shift


def helpful_modes(problem: Problem, evidence: Shifts, judgement: Judgement) -> list[Family]:
    """The modes, not yet measured in full, whose shifts differ most among the possible answers."""
    shifts = _possible_shifts(problem, judgement)
    ranges = {}
    for family in evidence.twin.families:
        is_measured_in_full = evidence.families.count(family) == len(family.columns)
        if not is_measured_in_full:
            ranges[family] = np.ptp(shifts[:, family.columns], axis=0).max()
    helpful = [family for family in ranges if ranges[family] > LEAST_RANGE * evidence.sigmas.mean()]
    return sorted(helpful, key=lambda family: -ranges[family])[:MOST_SUGGESTIONS]


def _possible_shifts(problem: Problem, judgement: Judgement) -> Array:
    """The shifts of the best answer and its rivals, and of each single crack that fits as well."""
    findings = [judgement.best, *judgement.rivals]
    shifts = [problem.predicted(finding.answer.cracks) for finding in findings]
    if judgement.best.answer.cracks.count < 2:
        # Both arrays are over (positions, depths): Δχ², and one crack's shifts at the first angle.
        is_possible = problem.landscape(judgement.best.answer) < RIVAL_RISE
        shifts.extend(problem.table[:, :, 0][is_possible])
    return np.array(shifts)


def suggestion(families: list[Family]) -> str:
    """The warning that names the modes to measure."""
    names = []
    for family in families:
        planes = ", both planes" if len(family.columns) > 1 else ""
        names.append(f"{family.hz:.4g} Hz ({family.whirl or family.kind}{planes})")
    return f"These modes would help most: {', '.join(names)}."
