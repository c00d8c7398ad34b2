"""The growth of one crack in its rotor, from the loads to the end of its life."""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.interpolate import PchipInterpolator

from fesolve.analysis.life.driving import Driving, drive
from fesolve.analysis.life.duty import Block, Schedule
from fesolve.analysis.life.march import End, Limits, Lives, Samples, march
from fesolve.analysis.life.rotor import LifeRotor
from fesolve.analysis.life.snapshots import DepthSeries, Snapshot
from fesolve.analysis.life.starts import start_blocks
from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.errors import InputError, OutOfReach
from fesolve.fracture.growth.growing import GrowingCrack
from fesolve.fracture.growth.laws import Paris, growth_law
from fesolve.fracture.loads import FZ, MZ
from fesolve.parts.fatigue import Fatigue
from fesolve.parts.units import mm

USUAL_STEP = 0.03  # by which the depth grows in one step, as a part of itself
ROUGH_STEP = 0.1  # of the rough growth that gives each solved depth its aspect
LIGHTEST_LOAD = (
    2.5  # no sample's load lies further below the nominal than this power of its scatter
)
ROUGH_LAW = Paris("That of the rough growth.", coefficient=1, exponent=3)


@dataclass(frozen=True)
class Settings:
    """How a life is followed.

    Attributes:
        schedule: The duty.
        until: A depth in m at which to stop.
        step: The part by which the depth grows in one step.
    """

    schedule: Schedule
    until: float | None = None
    step: float = USUAL_STEP


@dataclass(frozen=True, eq=False)
class Path:
    """A crack's growth under the nominal loads and law, with a value for each step.

    Attributes:
        depth: In m.
        aspect: a/c.
        hours: Since the first step.
        end: Why it stops there.
    """

    depth: Array
    aspect: Array
    hours: Array
    end: End

    @property
    def life(self) -> float:
        """The hours to the end. Infinite if the crack is arrested."""
        return math.inf if self.end == End.ARRESTED else float(self.hours[-1])


def require_fatigue(case: Case) -> Fatigue:
    """The case's `[fatigue]`.

    Raises:
        InputError: If it has none.
    """
    if case.fatigue is None:
        raise InputError(
            "is missing, and no law of growth is assumed. Add [fatigue] with a `law`, such as "
            '"ferrite-pearlite" for a plain carbon steel, or a `coefficient` and an `exponent`.',
            "fatigue",
        )
    return case.fatigue


class Growth:
    """All that drives one crack, from a least depth to its last. `path` and `lives` grow it.

    Attributes:
        case: The rotor.
        crack: The crack.
        settings: The duty, and where to stop.
        fatigue: The case's table.
        law: Its law of growth.
        rotor: The beam round the crack.
        snapshots: Its steady motion at each of the depths that were solved.
        runs_away: Whether it has no stable, steady motion just past the last of those.
        driving: The cycles of K.
        limits: What ends the life.
    """

    def __init__(
        self, case: Case, crack: GrowingCrack, settings: Settings, shallowest: float
    ) -> None:
        """Solve the loads and count the cycles, from the `shallowest` depth in m that is wanted.

        Raises:
            InputError: If the case has no `[fatigue]`, or its loads have no bound.
            OutOfReach: If the crack is already deeper than K is known.
            SolverError: If the rotor has no steady motion with the crack as it is.
        """
        self.case = case
        self.crack = crack
        self.settings = settings
        self.fatigue = require_fatigue(case)
        self.law = growth_law(self.fatigue)
        last = self._last_depth()

        schedule = settings.schedule
        self.rotor = LifeRotor(case, crack, schedule.speeds)
        self._starts = [
            block for starting in schedule.starting for block in start_blocks(self.rotor, starting)
        ]
        depth = crack.cut.crack.a
        # The grid needs some width, even if the life ends at the depth at which it starts.
        shallowest = min(shallowest, depth / (1 + settings.step))
        self.snapshots, self.runs_away = self._solve_depths(shallowest, last)
        depths = _grid([snapshot.depth for snapshot in self.snapshots], settings.step)
        self.driving = self._drive(depths, self._running_blocks(depths))
        self.limits = Limits(
            toughness=self.fatigue.toughness or math.inf,
            yield_strength=self.fatigue.yield_strength or math.inf,
            depth=float(depths[-1]),
            ligament_stress=self._ligament_stress(depths),
        )

    def path(self, depth: float) -> Path:
        """The nominal growth from a `depth` in m, with the case's first aspect."""
        lives = self.lives(Samples.nominal(depth))
        depths, aspects, hours = lives.path.T
        return Path(depths, aspects, hours, End(lives.ends[0]))

    def lives(self, samples: Samples) -> Lives:
        """Grow each sample to its end."""
        return march(self.driving, self.law, self.limits, samples, self.crack.first_aspect)

    @property
    def cycles_an_hour(self) -> float:
        """The shaft's turns in an hour of steady running, or the starts if it never runs steadily."""
        schedule = self.settings.schedule
        turns = sum(running.turns_an_hour for running in schedule.running)
        return turns or sum(starting.per_hour for starting in schedule.starting)

    def blocks(self, snapshot: Snapshot) -> list[Block]:
        """All the loads on the crack at one depth: a block for each steady speed, then the starts'."""
        assert snapshot.turns is not None
        steady = [
            Block(running.load_factor * turn.loads, running.turns_an_hour)
            for running, turn in zip(self.settings.schedule.running, snapshot.turns)
        ]
        return steady + self._starts

    def _last_depth(self) -> float:
        """The depth in m at which the growth stops at the latest."""
        crack = self.crack
        depth = crack.cut.crack.a
        if depth > crack.deepest * (1 + 1e-9):
            raise OutOfReach(
                f"{mm(depth)} is past the {mm(crack.deepest)} up to which K is known in this "
                "section: the crack is all but through. Take it that no life is left.",
                f"crack.{crack.index}.depth",
            )
        return max(depth, min(self.settings.until or math.inf, crack.deepest))

    def _solve_depths(self, shallowest: float, last: float) -> tuple[list[Snapshot], bool]:
        """Solve the rotor from the `shallowest` depth to the `last` in m, as `DepthSeries` does."""
        crack = self.crack
        depth = crack.cut.crack.a
        aspect = crack.first_aspect
        speeds = [running.speed for running in self.settings.schedule.running]
        first = Snapshot(depth, aspect, self.rotor.turns(depth, aspect, speeds))
        series = DepthSeries(self.rotor, speeds, first, self._foresee_aspects(first, last))
        return series.solve(shallowest, last, self._fails_at)

    def _foresee_aspects(self, first: Snapshot, last: float) -> Callable[[float], float]:
        """A function that gives roughly the crack's aspect at a depth, up to the `last` in m.

        The loads at a depth depend a little on the aspect there, which is not yet known. So it is
        taken from a rough growth under the `first` loads, with no threshold and no end.
        """
        if not (self.crack.evolves and last > first.depth):
            return lambda depth: first.aspect
        grid = _grid([first.depth, last], ROUGH_STEP)
        driving = self._drive(grid, self.blocks(first))
        no_limits = Limits(math.inf, math.inf, last, np.zeros_like(grid))
        rough = march(driving, ROUGH_LAW, no_limits, Samples.nominal(first.depth), first.aspect)
        depths, aspects, _ = rough.path.T
        return lambda depth: float(np.interp(depth, depths, aspects))

    def _fails_at(self, snapshot: Snapshot) -> bool:
        """Whether even the most lightly loaded sample breaks or yields at a snapshot."""
        fatigue = self.fatigue
        lightest = (1 + fatigue.load_scatter) ** -LIGHTEST_LOAD
        loads = lightest * np.vstack([block.loads for block in self.blocks(snapshot)])
        front = self.crack.fronts(np.array([snapshot.depth]), np.array([snapshot.aspect]))
        opening = front.intensities[0, 0, :, :-1] @ loads[:, FZ:MZ].T
        if opening.max() > (fatigue.toughness or math.inf):
            return True
        if fatigue.yield_strength is None:
            return False
        stress = self.crack.ligament_stress(snapshot.depth, snapshot.aspect, loads)
        return stress > fatigue.yield_strength

    def _running_blocks(self, depths: Array) -> list[Block]:
        """The blocks, with the loads of steady running interpolated to some `depths` in m."""
        solved_depths = [snapshot.depth for snapshot in self.snapshots]
        by_snapshot = [self.blocks(snapshot) for snapshot in self.snapshots]
        blocks = by_snapshot[0]
        for number in range(len(self.settings.schedule.running)):
            loads = np.array([at_depth[number].loads for at_depth in by_snapshot])
            loads_at = PchipInterpolator(solved_depths, loads)
            blocks[number] = replace(blocks[number], loads=loads_at(depths))
        return blocks

    def _drive(self, depths: Array, blocks: list[Block]) -> Driving:
        return drive(self.crack, depths, blocks, self.fatigue.compression == "counted")

    def _ligament_stress(self, depths: Array) -> Array:
        """The largest nominal stress on the ligament at some depths, if there is a limit to it."""
        if self.fatigue.yield_strength is None:
            return np.zeros_like(depths)
        stresses = []
        for snapshot in self.snapshots:
            loads = np.vstack([block.loads for block in self.blocks(snapshot)])
            stresses.append(self.crack.ligament_stress(snapshot.depth, snapshot.aspect, loads))
        solved_depths = [snapshot.depth for snapshot in self.snapshots]
        # The 1 Pa keeps the logarithm of an unloaded shaft's stress finite.
        return np.expm1(PchipInterpolator(solved_depths, np.log1p(stresses))(depths))


def _grid(solved_depths: list[float], step: float) -> Array:
    """Some depths, with as many between them as keep each ratio of neighbours within 1 + `step`."""
    pieces = []
    for low, high in itertools.pairwise(solved_depths):
        cells = math.ceil(math.log(high / low) / math.log(1 + step) - 1e-9)
        pieces.append(np.geomspace(low, high, max(cells, 1) + 1)[:-1])
    return np.append(np.concatenate(pieces), solved_depths[-1])
