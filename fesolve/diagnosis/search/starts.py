"""Starting points for least squares, read from the table of single cracks.

The effects of small cracks add, so the table also tells what two cracks or more would do.
"""

import itertools
from dataclasses import replace

import numpy as np
from scipy.ndimage import minimum_filter

from fesolve.arrays import Array
from fesolve.diagnosis.cracks import Cracks
from fesolve.diagnosis.domain import Domain
from fesolve.diagnosis.search.answer import Answer, View
from fesolve.diagnosis.search.problem import Problem

SINGLE_STARTS = 8
EXTENDED_ANSWERS = 3  # of those with one crack less
STARTS_PER_ANSWER = 2
PAIR_PLACES = 60  # about so many z are tried for each crack of a pair
PAIR_STARTS = 20
PAIR_STARTS_IN_OTHER_VIEWS = 8
RANDOM_STARTS = 120
RANDOM_DEPTH = 0.9  # of the mean depth in the best answer with one crack less
TURNS = (0.5, 1.1)  # rad, by which the last crack starts out of the others' plane


def starts_for(problem: Problem, count: int, view: View, fewer: list[Answer]) -> list[Cracks]:
    """Sets of `count` cracks to start from.

    Args:
        problem: What is to be explained.
        count: How many cracks each set has.
        view: How the measurements are read. Less likely views get fewer starts.
        fewer: The answers with one crack less, the best first.
    """
    if count == 1:
        return _with_one_more(problem, fewer[0].cracks, view, SINGLE_STARTS)

    starts = []
    in_this_view = [answer for answer in fewer if answer.view == view]
    for answer in in_this_view[:EXTENDED_ANSWERS]:
        starts += _with_one_more(problem, answer.cracks, view, STARTS_PER_ANSWER)

    rank = problem.evidence.views.index(view)
    if count == 2 and view.is_linear:
        most = PAIR_STARTS if rank == 0 else PAIR_STARTS_IN_OTHER_VIEWS
        starts += _pairs(problem, view, most)
    if count > 2:  # χ² has too many minima for the table to find them all
        starts += _random_sets(problem, count, RANDOM_STARTS // (1 + rank), fewer[0].cracks)

    if problem.own_angles:
        return _turned(starts)
    return starts


def _with_one_more(problem: Problem, cracks: Cracks, view: View, most: int) -> list[Cracks]:
    """The `cracks` with one added, at each of the `most` best places along the shaft."""
    misfits = problem.misfits(problem.table + problem.predicted(cracks), view)
    least_by_place = misfits.min(axis=(1, 2))
    starts = []
    for (place,) in _local_minima(problem.domain, problem.positions, least_by_place, most):
        depth, angle = np.unravel_index(misfits[place].argmin(), misfits[place].shape)
        added = Cracks.of(problem.positions[place], problem.depths[depth], problem.angles[angle])
        starts.append(cracks.joined(added))
    return starts


def _pairs(problem: Problem, view: View, most: int) -> list[Cracks]:
    """The `most` best pairs of parallel cracks, on a coarser grid than the table's."""
    stride = round(len(problem.positions) / PAIR_PLACES) or 1
    positions = problem.positions[::stride]
    every_other = slice(1, None, 2)
    depths = problem.depths[every_other]
    by_angle = np.moveaxis(problem.table[::stride, every_other], 2, 0)
    # The axes are the angle, the first crack's place and depth, and the second's place and depth.
    misfits = np.array([_pair_misfits(problem, view, table) for table in by_angle])
    angle_and_depths = (0, 2, 4)

    is_in_order = positions[:, None] < positions  # each pair once
    least_by_places = np.where(is_in_order, misfits.min(axis=angle_and_depths), np.inf)
    starts = []
    for first, second in _local_minima(problem.domain, positions, least_by_places, most):
        there = misfits[:, first, :, second, :]
        angle, *two_depths = np.unravel_index(there.argmin(), there.shape)
        starts.append(
            Cracks.of(positions[[first, second]], depths[two_depths], problem.angles[angle])
        )
    return starts


def _pair_misfits(problem: Problem, view: View, table: Array) -> Array:
    """χ² of each two cracks of a `table`, as (places, depths, places, depths).

    If r₀ are the residuals of no crack, and rₐ and r_b those of each crack alone, the pair has
    rₐ + r_b − r₀ = hₐ + h_b with h = r − r₀/2. So χ² = |hₐ|² + |h_b|² + 2 hₐ·h_b, and one matrix
    product gives it for all pairs.
    """
    places, depths, values = table.shape
    of_no_crack = problem.evidence.residuals(np.zeros(values), view)
    halves = problem.evidence.residuals(table, view) - of_no_crack / 2
    halves = halves.reshape(places * depths, -1)
    squares = (halves**2).sum(axis=1)
    misfits = squares[:, None] + squares + 2 * halves @ halves.T
    return misfits.reshape(places, depths, places, depths)


def _random_sets(problem: Problem, count: int, sets: int, fewer: Cracks) -> list[Cracks]:
    """Cracks at seeded random places, a little shallower than the `fewer` that fit best."""
    shares = np.random.default_rng(0).random((sets, count))
    depth = RANDOM_DEPTH * fewer.depth.mean()
    return [Cracks.of(z, depth, problem.angles[0]) for z in problem.domain.spread(shares)]


def _turned(starts: list[Cracks]) -> list[Cracks]:
    """Each start with its last crack turned. By symmetry, parallel cracks would stay parallel."""
    turned = []
    for cracks in starts:
        for turn in TURNS:
            angle = cracks.angle.copy()
            angle[-1] += turn
            turned.append(replace(cracks, angle=angle))
    return turned


def _local_minima(
    domain: Domain, positions: Array, values: Array, most: int
) -> list[tuple[int, ...]]:
    """The indices of the `most` lowest values that no neighbour on the same stretch undercuts.

    Each axis of `values` runs over the `positions`. A fit cannot move a crack past a step or a
    support, so a valley that crosses one needs a start on each side.
    """
    stretch_starts = [domain.stretch(z)[0] for z in positions]
    first_indices = np.flatnonzero(np.diff(stretch_starts)) + 1
    stretches = np.split(np.arange(len(positions)), first_indices)
    is_minimum = np.zeros(values.shape, dtype=bool)
    for on_each_axis in itertools.product(stretches, repeat=values.ndim):
        block = np.ix_(*on_each_axis)
        least_around = minimum_filter(values[block], size=3, mode="nearest")
        is_minimum[block] = values[block] == least_around
    indices = [tuple(index) for index in np.argwhere(is_minimum & np.isfinite(values))]
    return sorted(indices, key=lambda index: values[index])[:most]
