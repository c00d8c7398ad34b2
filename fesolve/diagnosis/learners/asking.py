"""Asking a learner about a table of frequencies.

The learner names the cracks. The model's own fit judges whether there are any, and checks it.
"""

import math
from dataclasses import replace

import numpy as np

from fesolve.arrays import Array
from fesolve.diagnosis.causes import SURE
from fesolve.diagnosis.cracks import NO_CRACKS, Cracks
from fesolve.diagnosis.domain import Domain
from fesolve.diagnosis.frequencies.evidence import Shifts
from fesolve.diagnosis.frequencies.identify import Outcome
from fesolve.diagnosis.learners.atlas import AtlasEvidence
from fesolve.diagnosis.learners.trained import TrainedModel
from fesolve.diagnosis.learners.training import Training
from fesolve.diagnosis.linear_rivals import LinearRivals
from fesolve.diagnosis.rows import alternative_row
from fesolve.diagnosis.search.answer import PLAIN_VIEW
from fesolve.diagnosis.search.intervals import Intervals
from fesolve.diagnosis.search.minima import find_answers
from fesolve.diagnosis.search.problem import Problem
from fesolve.diagnosis.search.verdict import Judgement, found_cracks, judge
from fesolve.errors import InputError
from fesolve.results import Alternative, FoundCrack

SAMPLES = 3000  # for a learner that is trained for one table
SAME_MODE = 0.03  # between a saved intact frequency and the twin's
VAGUE_INTERVAL = 0.6  # of the length
NO_RULE = "No rule fired, so this learner has no answer. Use Gaussian sets, or --method fit."


def by_new_learner(problem: Problem, evidence: Shifts, method: str, count: int) -> Outcome:
    """Train the learner called `method` for `count` cracks on the table's own modes, and ask it."""
    by_mode = np.argsort(evidence.columns)
    training = Training(
        evidence.twin, list(evidence.columns[by_mode]), evidence.sigmas[by_mode], count
    )
    model, held_out = training.train(method, *training.draw(SAMPLES, seed=0))
    outcome = ask(problem, model, evidence.measured[by_mode], LinearRivals.of(evidence))
    return replace(outcome, held_out=held_out)


def by_saved_learner(problem: Problem, evidence: Shifts, model: TrainedModel) -> Outcome:
    """Ask a learner that was trained before, and check it on the beam itself.

    Raises:
        InputError: If it is for another rotor, or the table lacks one of its modes.
    """
    model.require_rotor(problem.domain.case)
    shifts = evidence.measured[_rows_for(model, evidence)]
    return ask(problem, model, shifts, LinearRivals.of(evidence))


def _rows_for(model: TrainedModel, evidence: Shifts) -> list[int]:
    """The table's row for each of the model's modes, which are the lowest bending modes in order.

    They go by that order, since another version's beam may give them slightly other frequencies.
    """
    row_of_column = {column: row for row, column in enumerate(evidence.columns)}
    columns = evidence.twin.bending_columns
    rows = []
    for k, hz in enumerate(model.modes_hz):
        row = row_of_column.get(columns[k]) if k < len(columns) else None
        if row is None:
            raise InputError(
                f"needs both planes of the mode at {hz:.4g} Hz. Add them, or train on fewer --pairs.",
                "trained",
            )
        own_hz = evidence.families[row].hz
        if not math.isclose(own_hz, hz, rel_tol=SAME_MODE):
            raise InputError(
                f"knows a mode at {hz:.4g} Hz, which the beam has at {own_hz:.4g} Hz. Train it again.",
                "trained",
            )
        rows.append(row)
    return rows


def ask(problem: Problem, model: TrainedModel, shifts: Array, rivals: LinearRivals) -> Outcome:
    """The learner's answer for its inputs `shifts`, which are some of the problem's evidence."""
    evidence = problem.evidence
    assert isinstance(evidence, Shifts | AtlasEvidence)
    count = len(model.margins)
    fitted = judge(problem, find_answers(problem, least=0, most=count), len(evidence.measured))
    best = fitted.best.answer
    if not fitted.cracks:
        return Outcome(model.method, fitted, best)

    # The learner was trained without a drift, so the likeliest one is taken out for it.
    shifts = shifts + evidence.drift(problem.predicted(best.cracks), best.view)
    (guess,) = model.predict(shifts)
    if np.isnan(guess).any():
        warnings = [*fitted.warnings, NO_RULE]
        unanswered = replace(fitted, verdict="undetermined", cracks=[], warnings=warnings)
        return Outcome(model.method, unanswered, problem.answer(NO_CRACKS))

    cracks, intervals = in_domain(problem.domain, guess, model.margins)
    learnt = found_cracks(problem.domain, cracks, intervals)
    alternatives = _fits_that_disagree(fitted, learnt)

    objections = _stronger_rival(problem, rivals, best.score)
    if model.is_outside(shifts)[0]:
        objections.append("These shifts lie outside the range that the learner was trained on.")
    if np.ptp(intervals.position, axis=1).max() > VAGUE_INTERVAL * problem.domain.length:
        objections.append(
            "This learner does not fix the place. Train it with --between, or use --method fit."
        )
    if len(alternatives) == 1 + len(fitted.alternatives):
        objections.append("The model's own fit disagrees with the learner. Use --method fit.")

    # The χ² of a learner's answer would say more of the learner than of the data.
    judgement = replace(
        fitted,
        verdict="undetermined" if objections else fitted.verdict,
        cracks=learnt,
        alternatives=alternatives,
        fit=None,
        chi_squared=None,
        warnings=objections + fitted.warnings,
    )
    return Outcome(model.method, judgement, problem.answer(cracks))


def _stronger_rival(problem: Problem, rivals: LinearRivals, crack_score: float) -> list[str]:
    """A warning that names another cause, unless a crack of that score outweighs them all."""
    of_no_crack = problem.evidence.residuals(problem.predicted(NO_CRACKS), PLAIN_VIEW)

    def whiten(shifts: Array) -> Array:
        return problem.evidence.residuals(shifts, PLAIN_VIEW) - of_no_crack

    scores = rivals.scores(-of_no_crack[np.newaxis], whiten)
    if rivals.crack_probability(scores, crack_score)[0] >= SURE:
        return []
    return [f"Another cause fits about as well: {rivals.names[scores.argmin()]}. Use --method fit."]


def in_domain(domain: Domain, guess: Array, margins: Array) -> tuple[Cracks, Intervals]:
    """A learner's `guess` and its `margins`, both (cracks, z/L and a/D), held to what can be."""
    limits = [1.0, domain.deepest]
    places, depths = np.clip(guess, 0, limits).T
    low_places, low_depths = np.clip(guess - margins, 0, limits).T
    high_places, high_depths = np.clip(guess + margins, 0, limits).T
    intervals = Intervals(
        position=domain.length * np.column_stack([low_places, high_places]),
        depth=np.column_stack([low_depths, high_depths]),
    )
    return Cracks.of(domain.length * places, depths), intervals


def _fits_that_disagree(fitted: Judgement, learnt: list[FoundCrack]) -> list[Alternative]:
    """Those of the model's own answers that lie outside the learner's intervals."""
    answers = [(fitted.cracks, fitted.best.answer.misfit)]
    answers += [(rival.cracks, rival.chi_squared) for rival in fitted.alternatives]
    return [
        alternative_row(cracks, misfit, note="the model's fit")
        for cracks, misfit in answers
        if not _agree(learnt, cracks)
    ]


def _agree(learnt: list[FoundCrack], fitted: list[FoundCrack]) -> bool:
    """Tell whether each crack of the model's fit lies within the learner's intervals for it."""
    if len(learnt) != len(fitted):
        return False
    for guess, crack in zip(learnt, fitted):
        first, last = guess.position_interval_m
        shallowest, deepest = guess.depth_interval_m
        if not (first <= crack.position_m <= last and shallowest <= crack.depth_m <= deepest):
            return False
    return True
