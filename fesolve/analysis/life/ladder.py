"""The rotor's steady motion at a series of depths, which lie closer where the loads change fast."""

import itertools
import logging
import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from fesolve.analysis.life.rotor import LifeRotor, Turn
from fesolve.errors import SolverError
from fesolve.parts.units import mm

log = logging.getLogger(__name__)

FIRST_SPACING = 0.15  # of the radius
WIDEST_RATIO = 3.0  # of two neighbouring depths
CLOSEST_RATIO = 1.003
MOST_ADDED = 30
ROUGH = 0.04  # a depth is added between two whose loads differ by this part
STEEPEST_POWER = 6  # or between which the second order changes faster than this power of the depth
# A disturbance that grows more slowly in a turn is held by damping that a case seldom gives.
RUNAWAY = 1.01


@dataclass(frozen=True, eq=False)
class Rung:
    """A `depth` in m, the `aspect` there, and the motion at each steady speed, or None if unknown."""

    depth: float
    aspect: float
    turns: list[Turn] | None

    @property
    def runs_away(self) -> bool:
        """Whether the rotor has no steady motion to settle to, at one of its speeds."""
        return self.turns is None or any(turn.multiplier > RUNAWAY for turn in self.turns)


@dataclass(frozen=True, eq=False)
class Ladder:
    """The `rungs` in order of depth, and whether the motion `runs_away` just past the last."""

    rungs: list[Rung]
    runs_away: bool


def climb(
    rotor: LifeRotor,
    speeds: list[float],
    first: Rung,
    span: tuple[float, float],
    aspect_at: Callable[[float], float],
    is_spent: Callable[[Rung], bool],
) -> Ladder:
    """Solve the rotor over a range of depths.

    Args:
        rotor: The rotor.
        speeds: Its steady speeds, in rad/s.
        first: The crack as it is now. If even that runs away, no later depth is held to account.
        span: The least and the greatest depth that are wanted, in m.
        aspect_at: The crack's aspect at a depth.
        is_spent: Whether the life has surely ended before a rung, so that no more are wanted.
    """

    def solve(depth: float) -> Rung:
        aspect = aspect_at(depth)
        try:
            return Rung(depth, aspect, rotor.turns(depth, aspect, speeds))
        except SolverError:
            return Rung(depth, aspect, None)

    def is_past_end(rung: Rung) -> bool:
        if rung.depth <= first.depth:
            return False
        return rung.turns is None or (rung.runs_away and not first.runs_away)

    radius = rotor.crack.section.outer
    shallower = [solve(depth) for depth in _depths(span[0], first.depth, radius)[:-1]]
    # A depth that the crack has passed only serves the scatter, so it may borrow the first loads.
    rungs = [replace(rung, turns=rung.turns or first.turns) for rung in shallower] + [first]
    for depth in _depths(first.depth, span[1], radius)[1:]:
        log.info("Loads at a depth of %s", mm(round(depth, 5)))
        rungs.append(solve(depth))
        if is_past_end(rungs[-1]) or is_spent(rungs[-1]):
            break

    for _ in range(MOST_ADDED):
        gap = _first_rough_gap(rotor, rungs, is_past_end)
        if gap is None:
            break
        added = solve(math.sqrt(rungs[gap].depth * rungs[gap + 1].depth))
        if is_past_end(added):
            rungs[gap + 1 :] = [added]
        elif added.turns is not None:
            rungs.insert(gap + 1, added)

    if is_past_end(rungs[-1]):
        return Ladder(rungs[:-1], runs_away=True)
    return Ladder(rungs, runs_away=False)


def _depths(low: float, high: float, radius: float) -> list[float]:
    """Depths from `low` to `high`, at even ratios while they are small and at even steps later."""
    depths = [low]
    while depths[-1] < high:
        step = min((WIDEST_RATIO - 1) * depths[-1], FIRST_SPACING * radius)
        is_last = high - depths[-1] < 1.2 * step  # which avoids a sliver at the end
        depths.append(high if is_last else depths[-1] + step)
    return depths


def _first_rough_gap(
    rotor: LifeRotor, rungs: list[Rung], is_past_end: Callable[[Rung], bool]
) -> int | None:
    """The number of the shallowest rung that is too unlike the next."""
    for number, (low, high) in enumerate(itertools.pairwise(rungs)):
        ratio = high.depth / low.depth
        if ratio < CLOSEST_RATIO:
            continue
        if is_past_end(high):
            return number
        assert low.turns is not None and high.turns is not None
        if any(_differ(rotor, *pair, ratio) for pair in zip(low.turns, high.turns)):
            return number
    return None


def _differ(rotor: LifeRotor, low: Turn, high: Turn, ratio: float) -> bool:
    """Whether the loads change much between two depths, or the second order passes a resonance."""
    size = max(rotor.stress(low.loads), rotor.stress(high.loads))
    if rotor.stress(high.loads - low.loads) > ROUGH * size:
        return True
    if not (np.ptp(low.loads, axis=0).any() and low.second_order and high.second_order):
        return False
    change = math.log(high.second_order / low.second_order)
    return abs(change) > max(STEEPEST_POWER * math.log(ratio), math.log(1.5))
