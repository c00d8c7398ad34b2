"""The rotor's steady motion at a series of depths, which lie closer where the loads change fast."""

import itertools
import logging
import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from fesolve.analysis.life.driving import USUAL_EXPONENT
from fesolve.analysis.life.rotor import LifeRotor, Turn
from fesolve.errors import SolverError
from fesolve.parts.units import mm

log = logging.getLogger(__name__)

FIRST_SPACING = 0.15  # of the radius
WIDEST_RATIO = 3.0  # of two neighbouring depths
# Two depths are no closer than this part while the crack is as slow as at first. Where it has become
# faster, less of the life is at stake, and they may stand up to the second part apart.
CLOSEST = (0.003, 0.04)
MOST_ADDED = 30
ROUGH = 0.04  # a depth is added between two whose loads differ by this part
STEEPEST_POWER = 6  # or between which the second order changes faster than this power of the depth
# A disturbance that grows more slowly in a turn is held by damping that a case seldom gives.
RUNAWAY = 1.01
FASTEST_JUDGED = 100  # times the first pace, past which less than 1 % of the life is left


@dataclass(frozen=True, eq=False)
class Rung:
    """The rotor with its crack at one depth.

    Attributes:
        depth: In m.
        aspect: The crack's a/c there.
        turns: The motion at each steady speed, or None if none was found.
        is_judged: Whether the stability of that motion matters to the life.
    """

    depth: float
    aspect: float
    turns: list[Turn] | None
    is_judged: bool = True

    @property
    def multipliers(self) -> list[float]:
        """For each speed, the most that a disturbance grows in a turn, if that is judged."""
        return [turn.multiplier for turn in self.turns or []] if self.is_judged else []

    @property
    def runs_away(self) -> bool:
        """Whether the rotor has no steady motion to settle to, at one of its speeds."""
        return self.turns is None or max(self.multipliers, default=0) > RUNAWAY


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
    fails_at: Callable[[Rung], bool],
) -> Ladder:
    """Solve the rotor over a range of depths.

    Args:
        rotor: The rotor.
        speeds: Its steady speeds, in rad/s.
        first: The crack as it is now. If even that runs away, no later depth is held to account.
        span: The least and the greatest depth that are wanted, in m.
        aspect_at: The crack's aspect at a depth.
        fails_at: Whether the life has surely ended before a rung, so that no more are wanted.
    """
    first_pace = _pace(rotor, first)

    def solve(depth: float) -> Rung:
        aspect = aspect_at(depth)
        try:
            rung = Rung(depth, aspect, rotor.turns(depth, aspect, speeds))
        except SolverError:
            return Rung(depth, aspect, None)
        return replace(rung, is_judged=_pace(rotor, rung) < FASTEST_JUDGED * first_pace)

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
        if is_past_end(rungs[-1]) or fails_at(rungs[-1]):
            break

    for _ in range(MOST_ADDED):
        gap = _first_rough_gap(rotor, rungs, is_past_end, first_pace)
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
    rotor: LifeRotor, rungs: list[Rung], is_past_end: Callable[[Rung], bool], first_pace: float
) -> int | None:
    """The number of the shallowest rung that is too unlike the next."""
    for number, (low, high) in enumerate(itertools.pairwise(rungs)):
        ratio = high.depth / low.depth
        pairs = zip(low.turns or [], high.turns or [])
        if not (is_past_end(high) or any(_differ(rotor, *pair, ratio) for pair in pairs)):
            continue
        slowest = min(_pace(rotor, rung) for rung in (low, high) if rung.turns is not None)
        if ratio - 1 > np.clip(CLOSEST[0] * slowest / first_pace, *CLOSEST):
            return number
    return None


def _pace(rotor: LifeRotor, rung: Rung) -> float:
    """Roughly how fast the depth's logarithm grows at a rung, on no particular scale."""
    front = rotor.crack.fronts(np.array([rung.depth]), np.array([rung.aspect]))
    stress = max((rotor.stress(turn.loads) for turn in rung.turns or []), default=0.0)
    intensity = np.abs(front.intensities[..., 1:3]).max() * max(stress, 1.0)
    return float(intensity**USUAL_EXPONENT / rung.depth)


def _differ(rotor: LifeRotor, low: Turn, high: Turn, ratio: float) -> bool:
    """Whether the loads change much between two depths, or the second order passes a resonance."""
    size = max(rotor.stress(low.loads), rotor.stress(high.loads))
    if rotor.stress(high.loads - low.loads) > ROUGH * size:
        return True
    if not (np.ptp(low.loads, axis=0).any() and low.second_order and high.second_order):
        return False
    change = math.log(high.second_order / low.second_order)
    return abs(change) > max(STEEPEST_POWER * math.log(ratio), math.log(1.5))
