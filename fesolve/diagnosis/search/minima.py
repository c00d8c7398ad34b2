"""The global search: the local minima of χ², for one number of cracks after another."""

from dataclasses import replace

import numpy as np

from fesolve.arrays import Array
from fesolve.diagnosis.cracks import NO_CRACKS, POSITION, Cracks
from fesolve.diagnosis.search.answer import Answer, Stop, View, best_first, price_of
from fesolve.diagnosis.search.pattern_search import pattern_search
from fesolve.diagnosis.search.problem import SHALLOWEST, Problem
from fesolve.diagnosis.search.starts import starts_for
from fesolve.diagnosis.statistics import RIVAL_RISE

SEARCHES = ("fit", "pattern-search", "mesh-adaptive")
RESTARTS_PER_CRACK = 12  # of a pattern search


def find_answers(
    problem: Problem, least: int, most: int, method: str = "fit", to_beat: float = np.inf
) -> list[Answer]:
    """The local minima with `least` to `most` cracks, the best first.

    χ² cannot fall below zero, so the search ends once one more crack could not earn enough of its
    price to be a rival.

    Args:
        problem: What is to be explained.
        least: The fewest cracks in an answer. With 0, the intact rotor is one of the answers.
        most: The most cracks in an answer.
        method: One of `SEARCHES`.
        to_beat: The score of an answer that is known already.
    """
    latest = [problem.answer(NO_CRACKS)]
    answers = list(latest) if least == 0 else []
    for count in range(1, most + 1):
        if count > least:
            to_beat = min(to_beat, latest[0].score)
            if to_beat + RIVAL_RISE < price_of(count):
                break
        if method == "fit":
            latest = _by_least_squares(problem, count, fewer=latest)
        else:
            latest = _by_pattern_search(problem, count, is_adaptive=method == "mesh-adaptive")
        if count >= least:
            answers += latest
    return best_first(answers)


def _by_least_squares(problem: Problem, count: int, fewer: list[Answer]) -> list[Answer]:
    """The minima with `count` cracks, given those with one crack less."""
    answers = []
    for view in problem.evidence.views:
        starts = starts_for(problem, count, view, fewer)
        for refined in problem.refine_all(starts, view, reach=2 * RIVAL_RISE):
            answers.append(replace(refined, cracks=refined.cracks.by_position()))
    return best_first(answers)


def _by_pattern_search(problem: Problem, count: int, is_adaptive: bool) -> list[Answer]:
    """The minima with `count` cracks, from random starts whose first crack walks along the shaft."""
    random = np.random.default_rng(0)
    directions = random if is_adaptive else None
    restarts = RESTARTS_PER_CRACK * count
    linear_views = [view for view in problem.evidence.views if view.is_linear]
    answers = []
    for view in linear_views:
        for restart in range(restarts):
            start = random.random((count, 3))
            start[0, POSITION] = (restart + 0.5) / restarts
            answers.append(poll_from(problem, Cracks.from_array(start), view, directions))
    return best_first(answers)


def poll_from(
    problem: Problem, start: Cracks, view: View, directions: np.random.Generator | None
) -> Answer:
    """One pattern search. The numbers of `start` are shares of their ranges, from 0 to 1."""
    domain = problem.domain
    unknowns = problem.unknowns(Cracks.of(np.zeros(start.count), depth=0))

    def cracks_at(points: Array) -> Cracks:
        shares = unknowns.cracks(points)
        return Cracks(
            position=domain.spread(shares.position),
            depth=SHALLOWEST + shares.depth * (domain.deepest - SHALLOWEST),
            angle=problem.angles[0] + np.pi * shares.angle,
        )

    def misfits(points: Array) -> Array:
        return problem.misfits(problem.evidence.predict(cracks_at(points)), view)

    minimum = pattern_search(misfits, start.to_array()[unknowns.is_free], directions)
    history = tuple(
        Stop(move.evaluations, cracks_at(move.point[np.newaxis])[0], move.value)
        for move in minimum.history
    )
    return replace(problem.answer(history[-1].cracks, view, minimum.converged), history=history)
