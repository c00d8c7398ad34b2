"""Weighing cracks against their rivals, alone and together with one.

Each account of the table gets a score: its χ², plus a price for each thing that it assumes. Its
probability is in proportion to exp(−score/2).
"""

import functools

import numpy as np

from fesolve.arrays import Array
from fesolve.diagnosis.cracks import NO_CRACKS, Cracks
from fesolve.diagnosis.frequencies.changes import combined
from fesolve.diagnosis.frequencies.evidence import Shifts
from fesolve.diagnosis.frequencies.rivals import Rival, temperatures
from fesolve.diagnosis.search.answer import PLAIN_VIEW, Answer, OtherCause, best_first, price_of
from fesolve.diagnosis.search.problem import Problem
from fesolve.diagnosis.statistics import RIVAL_RISE

MOST_STEPS = 8
DIFFERENCE_STEP = 1e-3  # of an amount's spread
LONGEST_STEP = 2.0  # likewise
SETTLED = 0.05  # the fall in χ² at which to stop
SETTLED_PART = 0.005  # the same, as a part of χ²
HOPELESS = 40.0  # χ² above twice the best score, at which a fit is given up
COINCIDENCE_PRICE = 1.0  # for a crack and another change that came at the same time
RIVALS_WITH_CRACK = 3  # the rivals that are fitted together with a crack
RIVALS_WITH_TEMPERATURE = 3  # and those that are fitted together with temperature
KEPT_RIVALS = 256


def without_cracks(problem: Problem, rivals: list[Rival], to_beat: float) -> list[Answer]:
    """No change, each rival alone, and the best of those with temperature. The best come first.

    `to_beat` is the score of some known answer. A fit that cannot come near it is cut short.
    """
    assert isinstance(problem.evidence, Shifts)
    unchanged = problem.answer(NO_CRACKS)
    to_beat = min(to_beat, unchanged.score)
    alone = []
    for rival in rivals:
        alone.append(fit_rival(problem, rival, unchanged, to_beat))
        to_beat = min(to_beat, alone[-1].score)

    warming = temperatures(problem.evidence.tuning.changes)[0]
    both = [rival.joined(warming) for rival in rivals if rival.kind != warming.kind]
    affordable = [rival for rival in both if rival.price < to_beat + RIVAL_RISE]
    nothing = problem.predicted(NO_CRACKS)
    by_estimate = sorted(
        affordable, key=lambda own: _estimated_score(problem, own, NO_CRACKS, nothing)[0]
    )
    with_temperature = [
        fit_rival(problem, rival, unchanged, to_beat)
        for rival in by_estimate[:RIVALS_WITH_TEMPERATURE]
    ]
    better = [answer for answer in with_temperature if answer.score < best_first(alone)[0].score]
    return best_first([unchanged, *alone, *better])


def beside_cracks(
    problem: Problem, rivals: list[Rival], answers: list[Answer], to_beat: float
) -> list[Answer]:
    """Cracks together with one rival, for those rivals with the best estimated scores.

    `answers` are all those so far, the best first. The best with cracks is one start, and the
    table's best single crack beside each rival is another. `to_beat` is any better score.
    """
    cracked = next(answer for answer in answers if answer.cracks.count)
    to_beat = min(to_beat, answers[0].score)
    starts = []
    predicted = problem.predicted(cracked.cracks)
    for rival in rivals:
        if price_of(1) + rival.price + COINCIDENCE_PRICE < to_beat + RIVAL_RISE:
            estimate, cracks = _estimated_score(problem, rival, cracked.cracks, predicted)
            starts.append((estimate, rival, cracks))
    starts.sort(key=lambda start: start[0])

    found: dict[str, Answer] = {}
    for estimate, rival, cracks in starts:
        if len(found) == RIVALS_WITH_CRACK or _is_hopeless(estimate, to_beat):
            break
        if rival.name not in found:
            found[rival.name] = fit_rival(problem, rival, problem.answer(cracks), to_beat)
    return list(found.values())


def _estimated_score(
    problem: Problem, rival: Rival, cracks: Cracks, shifts: Array
) -> tuple[float, Cracks]:
    """About the score of a rival that is taken as linear, and the cracks beside it.

    Args:
        problem: What is to be explained.
        rival: The other cause.
        cracks: One set to try beside it, which may be empty. Unless it is, the table's best single
            crack is tried too, and the better of the two is returned.
        shifts: What those `cracks` alone do to all the twin's modes.
    """
    assert isinstance(problem.evidence, Shifts)
    linear = _at_start(problem.evidence, rival)
    candidates = [(shifts, cracks)]
    if cracks.count:
        candidates.append(problem.with_evidence(linear).best_in_table())
    scores = []
    for predicted, candidate in candidates:
        likeliest_amounts = rival.spreads * linear.likeliest(predicted, PLAIN_VIEW)
        amounts = np.maximum(likeliest_amounts, rival.least)
        with_rival = predicted + linear.offset + (amounts / rival.spreads) @ linear.slopes
        misfit = problem.misfits(with_rival, PLAIN_VIEW) + _prior(rival, amounts)
        scores.append(float(misfit) + rival.price + price_of(candidate.count))
    _, best_cracks = candidates[int(np.argmin(scores))]
    return min(scores), best_cracks


def fit_rival(problem: Problem, rival: Rival, start: Answer, to_beat: float) -> Answer:
    """The amounts of a rival, and any cracks near those of `start`, that fit best together.

    Each step takes the rival as linear in its amounts, which makes them one more error of the
    measurements. The cracks are fitted under that error, and the amounts then follow.

    Args:
        problem: What is to be explained.
        rival: The cause other than a crack.
        start: Its cracks are the first guess. If it has none, the rival is fitted alone.
        to_beat: The score of a known answer. A fit that cannot come near it is cut short.
    """
    evidence = problem.evidence
    assert isinstance(evidence, Shifts)
    cracks = start.cracks
    amounts = rival.start
    tried: list[Answer] = []
    for _ in range(MOST_STEPS):
        if tried or cracks.count:
            linear = _linearised(evidence, rival, cracks, amounts)
        else:
            linear = _at_start(evidence, rival)  # the same, but cached
        linear_problem = problem.with_evidence(linear)
        if cracks.count:
            cracks = linear_problem.refine(cracks, PLAIN_VIEW).cracks
        predicted = linear_problem.predicted(cracks)

        # The step is in standard deviations of the amounts.
        step = linear.likeliest(predicted, PLAIN_VIEW) - amounts / rival.spreads
        step /= max(1.0, np.abs(step).max() / LONGEST_STEP)
        amounts = np.maximum(amounts + rival.spreads * step, rival.least)

        # The step is judged without the linear approximation.
        shifts = _shifts(evidence, rival, cracks, amounts[np.newaxis])[0]
        misfit = float(problem.misfits(shifts, PLAIN_VIEW)) + _prior(rival, amounts)
        least_fall = max(SETTLED, SETTLED_PART * misfit)
        is_settled = bool(tried) and tried[-1].misfit - misfit < least_fall
        cause = _other_cause(rival, amounts, shifts, has_cracks=bool(cracks.count))
        tried.append(Answer(cracks.by_position(), PLAIN_VIEW, misfit, other=cause, evidence=linear))
        if is_settled:
            break
        linear_misfit = float(linear_problem.misfits(predicted, PLAIN_VIEW))
        if _is_hopeless(linear_misfit, to_beat):
            break
    return best_first(tried)[0]


def _is_hopeless(estimate: float, to_beat: float) -> bool:
    """Whether a linear estimate of a score is so high that no fit would bring it near the best."""
    return estimate > 2 * to_beat + HOPELESS


def _other_cause(rival: Rival, amounts: Array, shifts: Array, has_cracks: bool) -> OtherCause:
    return OtherCause(
        kind=rival.kind,
        name=rival.name,
        detail=rival.describe(amounts),
        unknowns=len(amounts),
        price=rival.price + (COINCIDENCE_PRICE if has_cracks else 0.0),
        predicted=shifts,
    )


def _prior(rival: Rival, amounts: Array) -> float:
    """The χ² of the amounts themselves, against their expected spreads."""
    return float(((amounts / rival.spreads) ** 2).sum())


def _shifts(evidence: Shifts, rival: Rival, cracks: Cracks, amounts: Array) -> Array:
    """The shifts with one set of cracks and the rival's `amounts`, which are (sets, changes)."""
    return evidence.twin.shifts(cracks.as_batch(), combined(rival.changes, amounts))


@functools.lru_cache(maxsize=KEPT_RIVALS)
def _at_start(evidence: Shifts, rival: Rival) -> Shifts:
    """The evidence beside a rival that is linear about its start. Each stage asks for it."""
    return _linearised(evidence, rival, NO_CRACKS, rival.start)


def _linearised(evidence: Shifts, rival: Rival, cracks: Cracks, amounts: Array) -> Shifts:
    """The evidence for cracks beside a rival that is linear about these `amounts` and `cracks`."""
    steps = DIFFERENCE_STEP * np.diag(rival.spreads)
    shifts = _shifts(evidence, rival, cracks, np.vstack([amounts, amounts + steps]))
    slopes = (shifts[1:] - shifts[0]) / DIFFERENCE_STEP
    alone = _shifts(evidence, rival, NO_CRACKS, amounts[np.newaxis]) if cracks.count else shifts
    alteration = combined(rival.changes, amounts[np.newaxis])
    return evidence.beside(alteration, alone[0], amounts / rival.spreads, slopes)
