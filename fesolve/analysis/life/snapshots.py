"""The rotor's steady motion at a series of crack depths, which lie closer where the loads change fast.

The solution at one depth is called a snapshot. The growth interpolates the loads between them.
"""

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

# The first depths lie at most this part of the radius apart, and at most in this ratio.
FIRST_SPACING = 0.15
WIDEST_RATIO = 3.0
LONGEST_LAST_STEP = 1.2  # times the usual, which avoids a sliver at the end

# A depth is added between two whose loads differ by this part.
LOAD_CHANGE = 0.04
# So it is if the 2X amplitude changes by more than this power of the depth, and this factor too.
STEEPEST_POWER = 6
LEAST_2X_FACTOR = 1.5
# None is added between depths that differ by less than the first part, while the crack grows as slowly
# as at first. Where it is faster, less of the life is at stake, and the limit rises to the second.
CLOSEST_WHEN_SLOW = 0.003
CLOSEST_WHEN_FAST = 0.04
MOST_ADDED = 30

# A disturbance that grows by less than this in a turn is held by damping that a case seldom gives.
RUNAWAY_MULTIPLIER = 1.01
FASTEST_JUDGED = 100  # times the first rate of growth, past which less than 1 % of the life is left
LEAST_STRESS = 1.0  # Pa, which gives an unloaded crack a rate to compare with
BENDING_TERMS = slice(1, 3)  # Mx and My, among the loads for which a front gives K


@dataclass(frozen=True, eq=False)
class Snapshot:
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
        return self.turns is None or max(self.multipliers, default=0) > RUNAWAY_MULTIPLIER


class DepthSeries:
    """Chooses the depths at which the rotor is solved, and solves it there.

    Args:
        rotor: The rotor.
        speeds: Its steady speeds, in rad/s.
        first: The crack as it is now.
        aspect_at: The crack's aspect at a depth in m.
    """

    def __init__(
        self,
        rotor: LifeRotor,
        speeds: list[float],
        first: Snapshot,
        aspect_at: Callable[[float], float],
    ) -> None:
        self._rotor = rotor
        self._speeds = speeds
        self._first = first
        self._aspect_at = aspect_at
        self._first_rate = self._growth_rate(first)

    def solve(
        self, shallowest: float, deepest: float, has_failed: Callable[[Snapshot], bool]
    ) -> tuple[list[Snapshot], bool]:
        """Solve the rotor from the `shallowest` depth to the `deepest`, in m.

        Args:
            shallowest: It is less than the first depth, for the sake of the scatter.
            deepest: Where the series ends at the latest.
            has_failed: Whether the life has surely ended at a snapshot, so that no more are wanted.

        Returns:
            The snapshots in order of depth, and whether the motion runs away just past the last.
        """
        snapshots = [*self._shallower(shallowest), self._first, *self._deeper(deepest, has_failed)]
        snapshots = self._refined(snapshots)
        if self._has_run_away(snapshots[-1]):
            return snapshots[:-1], True
        return snapshots, False

    def _shallower(self, shallowest: float) -> list[Snapshot]:
        """Those before the first. They serve only the scatter, so one that fails takes its motion."""
        depths = self._spaced_depths(shallowest, self._first.depth)[:-1]
        snapshots = [self._solve_at(depth) for depth in depths]
        return [replace(each, turns=each.turns or self._first.turns) for each in snapshots]

    def _deeper(self, deepest: float, has_failed: Callable[[Snapshot], bool]) -> list[Snapshot]:
        """Those after the first, up to one at which the life has ended."""
        snapshots = []
        for depth in self._spaced_depths(self._first.depth, deepest)[1:]:
            log.info("Loads at a depth of %s", mm(round(depth, 5)))
            snapshot = self._solve_at(depth)
            snapshots.append(snapshot)
            if self._has_run_away(snapshot) or has_failed(snapshot):
                break
        return snapshots

    def _refined(self, snapshots: list[Snapshot]) -> list[Snapshot]:
        """Add snapshots between those that are too unlike. One that runs away ends the series."""
        for _ in range(MOST_ADDED):
            gap = self._first_wide_gap(snapshots)
            if gap is None:
                break
            before = snapshots[: gap + 1]
            after = snapshots[gap + 1 :]
            added = self._solve_at(math.sqrt(before[-1].depth * after[0].depth))
            if self._has_run_away(added):
                snapshots = [*before, added]
            elif added.turns is not None:
                snapshots = [*before, added, *after]
        return snapshots

    def _solve_at(self, depth: float) -> Snapshot:
        aspect = self._aspect_at(depth)
        try:
            turns = self._rotor.turns(depth, aspect, self._speeds)
        except SolverError:
            return Snapshot(depth, aspect, turns=None)
        snapshot = Snapshot(depth, aspect, turns)
        is_judged = self._growth_rate(snapshot) < FASTEST_JUDGED * self._first_rate
        return replace(snapshot, is_judged=is_judged)

    def _has_run_away(self, snapshot: Snapshot) -> bool:
        """Whether growth has cost the rotor its steady motion, or made a stable one unstable."""
        if snapshot.depth <= self._first.depth:
            return False
        return snapshot.turns is None or (snapshot.runs_away and not self._first.runs_away)

    def _spaced_depths(self, low: float, high: float) -> list[float]:
        """Depths from `low` to `high`, at even ratios while they are small and at even steps later."""
        longest_step = FIRST_SPACING * self._rotor.crack.section.outer
        depths = [low]
        while depths[-1] < high:
            step = min((WIDEST_RATIO - 1) * depths[-1], longest_step)
            is_last = high - depths[-1] < LONGEST_LAST_STEP * step
            depths.append(high if is_last else depths[-1] + step)
        return depths

    def _first_wide_gap(self, snapshots: list[Snapshot]) -> int | None:
        """The number of the shallowest snapshot that needs another between it and the next."""
        for number, (low, high) in enumerate(itertools.pairwise(snapshots)):
            are_unlike = self._has_run_away(high) or self._motions_differ(low, high)
            if are_unlike and high.depth / low.depth - 1 > self._closest_spacing(low, high):
                return number
        return None

    def _closest_spacing(self, low: Snapshot, high: Snapshot) -> float:
        """The relative difference in depth under which two snapshots get none between them."""
        slowest = min(self._growth_rate(each) for each in (low, high) if each.turns is not None)
        spacing = CLOSEST_WHEN_SLOW * slowest / self._first_rate
        return float(np.clip(spacing, CLOSEST_WHEN_SLOW, CLOSEST_WHEN_FAST))

    def _motions_differ(self, low: Snapshot, high: Snapshot) -> bool:
        """Whether at any speed the loads change much, or the 2X amplitude passes a resonance."""
        stress = self._rotor.stress
        for before, after in zip(low.turns or [], high.turns or []):
            largest_stress = max(stress(before.loads), stress(after.loads))
            if stress(after.loads - before.loads) > LOAD_CHANGE * largest_stress:
                return True
            if _passes_2x_resonance(before, after, high.depth / low.depth):
                return True
        return False

    def _growth_rate(self, snapshot: Snapshot) -> float:
        """Roughly (da/dN)/a, by Paris' law with K in bending. Only its ratios mean anything."""
        rotor = self._rotor
        front = rotor.crack.fronts(np.array([snapshot.depth]), np.array([snapshot.aspect]))
        stress = max((rotor.stress(turn.loads) for turn in snapshot.turns or []), default=0.0)
        intensity = np.abs(front.intensities[..., BENDING_TERMS]).max() * max(stress, LEAST_STRESS)
        return float(intensity**USUAL_EXPONENT / snapshot.depth)


def _passes_2x_resonance(before: Turn, after: Turn, depth_ratio: float) -> bool:
    """Whether the 2X amplitude changes faster than the crack's growth alone would change it."""
    loads_cycle = np.ptp(before.loads, axis=0).any()
    if not (loads_cycle and before.second_order and after.second_order):
        return False
    change = abs(math.log(after.second_order / before.second_order))
    return change > max(STEEPEST_POWER * math.log(depth_ratio), math.log(LEAST_2X_FACTOR))
