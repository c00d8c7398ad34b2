"""The start-point study of Nahvi & Silani 2009: where a pattern search ends from each start."""

import numpy as np

from fesolve.diagnosis.cracks import Cracks
from fesolve.diagnosis.domain import Domain
from fesolve.diagnosis.search.answer import Answer, View
from fesolve.diagnosis.search.intervals import Finding
from fesolve.diagnosis.search.minima import poll_from
from fesolve.diagnosis.search.problem import SHALLOWEST, Problem
from fesolve.diagnosis.statistics import RIVAL_RISE
from fesolve.results.searches import Search, SearchEnd, SearchStep

SHARES = np.linspace(0, 1, 10_001)  # of the searched shaft, by which a z is turned into its share

Start = tuple[float, float]  # the z and the depth of a first guess, in m


def study_starts(
    problem: Problem, best: Finding, answers: list[Answer], starts: list[Start], is_adaptive: bool
) -> list[Search]:
    """The searches for one crack, each with its history.

    Args:
        problem: What was to be explained.
        best: The answer of all the restarts together, by which each search is judged.
        answers: Where those restarts ended.
        starts: The user's own starts. If there are any, they are searched from and listed instead.
        is_adaptive: Whether their directions are random, and not the axes.
    """
    view = best.answer.view if best.answer.view.is_linear else problem.evidence.views[0]
    if starts:
        answers = [_search_from(problem, start, view, is_adaptive) for start in starts]
    elif best.answer.cracks.count == 1:
        answers = [own for own in answers if own.history and own.cracks.count == 1]
        answers = [own for own in answers if own.view == view]
        answers.sort(key=lambda own: own.history[0].cracks.position[0])
    else:
        answers = []
    return [_search_row(problem.domain, answer, _outcome(answer, best)) for answer in answers]


def _search_from(problem: Problem, start: Start, view: View, is_adaptive: bool) -> Answer:
    """One search. A start outside the searched shaft or depths is moved to the nearest inside."""
    domain = problem.domain
    z, depth = start
    along = np.interp(z, domain.spread(SHARES), SHARES)
    down = np.interp(depth / domain.diameter(z), [SHALLOWEST, domain.deepest], [0, 1])
    directions = np.random.default_rng(0) if is_adaptive else None
    return poll_from(problem, Cracks.of(along, down), view, directions)


def _outcome(answer: Answer, best: Finding) -> SearchEnd:
    if answer.score >= best.answer.score + RIVAL_RISE:
        return "failed"
    return "best" if best.intervals.hold(answer.cracks) else "rival"


def _search_row(domain: Domain, answer: Answer, outcome: SearchEnd) -> Search:
    history = []
    for stop in answer.history:
        (z,) = stop.cracks.position
        step = SearchStep(
            evaluations=stop.evaluations,
            position_m=z,
            depth_m=stop.cracks.depth[0] * domain.diameter(z),
            chi_squared=stop.misfit,
        )
        history.append(step)
    start, end = history[0], history[-1]
    return Search(
        start_position_m=start.position_m,
        start_depth_m=start.depth_m,
        position_m=end.position_m,
        depth_m=end.depth_m,
        chi_squared=end.chi_squared,
        outcome=outcome,
        history=history,
    )
