"""Modes followed over speed by their shapes, and the speeds at which they meet the spin."""

import functools
import itertools
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from fesolve.analysis.held_tables import rests_on_held_values
from fesolve.analysis.modal.matching import shape_likeness, whole_pairs
from fesolve.analysis.modal.modes import EQUAL, NEUTRAL, Modes, modes_by_speed
from fesolve.analysis.modal.onset import Onset, onset_of_instability
from fesolve.analysis.modal.table import damping_ratios, missing_modes
from fesolve.analysis.modal.tracking import match_modes
from fesolve.arrays import Array
from fesolve.errors import SolverError
from fesolve.parts.units import RPM
from fesolve.reduction.system import System
from fesolve.results import Branch, CriticalSpeed

LEAST_SCORE = 0.15  # of a mode as a branch's next point; below it the branch is lost
SPEED_TOLERANCE = 1e-6  # of a critical speed, as a part of it
# A locked whirl has exactly the spin's frequency, so its band ends where it leaves this margin.
LOCKED = 1e-7
NARROWEST_BAND = EQUAL / 100  # as a part of the speed; a narrower one is a single critical speed


class _Point(NamedTuple):
    """A point of a branch: one of the modes at one speed."""

    modes: Modes
    mode: int

    @property
    def speed(self) -> float:
        return self.modes.speed

    @property
    def omega(self) -> float:
        return self.modes.s[self.mode].imag


def _scores(modes: Modes, later: Modes) -> Array:
    """How well each of `modes` (in rows) is continued by each of those at a `later` speed."""
    # A straight-line mode is as like one whirl as the other; then the nearer frequency decides.
    apart = np.subtract.outer(modes.s.imag, later.s.imag) / np.add.outer(modes.s.imag, later.s.imag)
    return shape_likeness(modes, later) - apart**2


class Campbell:
    """The Campbell diagram: branches of natural frequency over speed.

    Args:
        system: The rotor, reduced for spinning.
        turning: Whether its equations are in axes that turn with the shaft.
        speeds: Rising speeds, in rad/s.
        count: How many of the lowest modes at the first speed to follow.
        pairs: Whether to follow one more, if that completes a bending pair.

    Attributes:
        locks: Whether a turning crack locks the forward whirls to the spin over bands of speed.
        count: How many modes are followed from the first speed.
    """

    def __init__(
        self, system: System, turning: bool, speeds: Array, count: int, pairs: bool
    ) -> None:
        self.system = system
        self.turning = turning
        self.speeds = speeds
        self.locks = turning and bool(system.case.weak_angles)
        self._modes_at = modes_by_speed(system, turning)

        first = self._modes_at(speeds[0])
        if pairs:
            count = whole_pairs(first, count)
        self.count = count
        self._last_seen = [_Point(first, mode) for mode in range(min(count, len(first.s)))]
        # Each branch's point at each speed, or None where it is lost.
        self._paths: list[list[_Point | None]] = [[point] for point in self._last_seen]
        self._yet_to_appear = len(first.overdamped)
        for step, speed in enumerate(speeds[1:], start=1):
            self._extend_to(self._modes_at(speed))
            self._begin_branches(self._modes_at(speed), step)

    def _extend_to(self, modes: Modes) -> None:
        """Continue each branch, from where it was last seen, with one of the next speed's modes."""
        earlier_sets = {point.modes for point in self._last_seen}
        scores = {earlier: _scores(earlier, modes) for earlier in earlier_sets}
        table = np.zeros((len(self._paths), len(modes.s)))
        for branch, point in enumerate(self._last_seen):
            table[branch] = scores[point.modes][point.mode]

        successors = match_modes(table, LEAST_SCORE)
        for branch, path in enumerate(self._paths):
            if branch in successors:
                self._last_seen[branch] = _Point(modes, successors[branch])
                path.append(self._last_seen[branch])
            else:
                path.append(None)

    def _begin_branches(self, modes: Modes, step: int) -> None:
        """Follow a root that was overdamped at the first speed, once it whirls below the spin.

        The whirl of an oil film or of a liquid in a narrow gap begins so.
        """
        followed = {point.mode for point in self._last_seen if point.modes is modes}
        for mode in np.flatnonzero(modes.s.imag < modes.speed).tolist():
            if self._yet_to_appear and mode not in followed and modes.whirls[mode] == "forward":
                self._yet_to_appear -= 1
                point = _Point(modes, mode)
                before_it_began: list[_Point | None] = [None] * step
                self._last_seen.append(point)
                self._paths.append([*before_it_began, point])

    @functools.cached_property
    def onset(self) -> Onset | None:
        """The lowest speed at which any solved root grows, followed or not. None if none does."""
        return onset_of_instability(self._modes_at, self.speeds)

    def _misses_modes(self) -> bool:
        """Whether a mode that is not followed lies below the last speed."""
        last = self._modes_at(self.speeds[-1])
        followed = [point.mode for point in self._last_seen if point.modes is last]
        other_frequencies = np.delete(last.s.imag, followed)
        return bool((other_frequencies < last.speed).any())

    def branches(self) -> list[Branch]:
        """Each followed mode over all the speeds, with None where it is lost."""
        ratios = functools.cache(damping_ratios)
        branches = []
        for number, (path, last) in enumerate(zip(self._paths, self._last_seen), start=1):
            whirls = [at.modes.whirls[at.mode] if at else None for at in path]
            # The first speed may be rest, or so near it that a whirl means nothing.
            seen = [whirl for whirl, at in zip(whirls[1:], path[1:]) if at]
            branch = Branch(
                number=number,
                kind=last.modes.kinds[last.mode],
                whirl=max(seen, key=seen.count, default=None),  # the commonest
                speed_rpm=(self.speeds * RPM).tolist(),
                frequency_hz=[at.modes.frequencies_hz[at.mode] if at else None for at in path],
                damping_ratio=[ratios(at.modes)[at.mode] if at else None for at in path],
                whirls=whirls,
            )
            branches.append(branch)
        return branches

    def critical_speeds(self) -> list[CriticalSpeed]:
        """Where a branch's frequency is the spin's, from the lowest. A locked band has two.

        Those that come only from holding a bearing's table beyond its ends are left to `warnings`.
        """
        return [critical for critical, is_held in self._criticals if not is_held]

    def warnings(self) -> list[str]:
        """What the branches and the critical speeds leave out."""
        first = self._modes_at(self.speeds[0])
        warnings = []
        if first.overdamped or first.unconverged:
            missing = missing_modes(first, self.count)
            warnings += [f"At {first.speed * RPM:.0f} rpm: {warning}" for warning in missing]
        held = [critical for critical, is_held in self._criticals if is_held]
        if held:
            named = ", ".join(f"{each.speed_rpm:.5g} rpm (branch {each.branch})" for each in held)
            warnings.append(
                f"A branch meets the spin at {named} only with a bearing's end values held outside "
                "its table, so that is not listed as a critical speed. Widen the table."
            )
        if self._misses_modes():
            warnings.append(
                "Higher modes have critical speeds in this range too. Ask for more modes."
            )
        return warnings

    @functools.cached_property
    def _criticals(self) -> list[tuple[CriticalSpeed, bool]]:
        """Every crossing from the lowest, and whether it rests on a table's held values."""
        found = []
        for number, path in enumerate(self._paths, start=1):
            for before, after in itertools.pairwise(path):
                if not (before and after):
                    continue
                for point in self._crossings(before, after):
                    is_held = rests_on_held_values(point.modes, point.mode)
                    found.append((_critical(number, point), is_held))
        return sorted(found, key=lambda entry: entry[0].speed_rpm)

    def _crossings(self, before: _Point, after: _Point) -> list[_Point]:
        """Where a branch meets the spin between two of its points."""
        margins = (LOCKED, -LOCKED) if self.locks else (0.0,)
        crossings = [self._crossing(before, after, margin) for margin in margins]
        ends = [point for point in crossings if point]
        if len(ends) == 2 and abs(ends[1].speed / ends[0].speed - 1) < NARROWEST_BAND:
            return ends[:1]
        return ends

    def _crossing(self, before: _Point, after: _Point, margin: float) -> _Point | None:
        """Where a branch's frequency is 1 + `margin` times the speed, if it passes that."""

        def point_at(speed: float) -> _Point:
            for end in (before, after):
                if speed == end.speed:
                    return end
            modes = self._modes_at(speed)
            if not len(modes.s):
                raise SolverError(
                    f"No mode vibrates at {speed * RPM:.5g} rpm. Ask for more points."
                )
            from_before = _scores(before.modes, modes)[before.mode]
            from_after = _scores(after.modes, modes)[after.mode]
            return _Point(modes, int(np.argmax(from_before + from_after)))

        def excess(speed: float) -> float:
            return point_at(speed).omega - speed * (1 + margin)

        if (excess(before.speed) > 0) == (excess(after.speed) > 0):
            return None
        # Brent's method finds the zero between two speeds at which the signs differ.
        return point_at(brentq(excess, before.speed, after.speed, rtol=SPEED_TOLERANCE))


def _critical(branch: int, point: _Point) -> CriticalSpeed:
    modes, mode = point
    return CriticalSpeed(
        speed_rpm=modes.speed * RPM,
        frequency_hz=modes.speed * RPM / 60,
        branch=branch,
        kind=modes.kinds[mode],
        whirl=modes.whirls[mode],
        damping_ratio=damping_ratios(modes)[mode],
    )


def instability_warnings(
    branches: list[Branch], criticals: list[CriticalSpeed], locks: bool
) -> list[str]:
    """Where each branch is unstable, locked to the spin, or lost.

    Args:
        branches: The diagram's branches.
        criticals: Its critical speeds.
        locks: Whether a turning crack can lock a whirl to the spin.
    """
    warnings = []
    for branch in branches:
        unstable = [
            rpm
            for rpm, ratio in zip(branch.speed_rpm, branch.damping_ratio)
            if ratio is not None and ratio < -NEUTRAL
        ]
        band = [critical.speed_rpm for critical in criticals if critical.branch == branch.number]
        if locks and len(band) == 2 and all(band[0] <= rpm <= band[1] for rpm in unstable):
            warnings.append(
                f"Branch {branch.number} is locked to the spin from {band[0]:.5g} to {band[1]:.5g} "
                "rpm. An open crack makes it unstable there, unless it is well damped."
            )
        elif unstable:
            warnings.append(
                f"Branch {branch.number} is unstable at speeds from {unstable[0]:.5g} to "
                f"{unstable[-1]:.5g} rpm."
            )
        if None in branch.frequency_hz:
            warnings.append(
                f"Branch {branch.number} is lost at some speeds: it is overdamped there, or has "
                "risen past the modes that were solved. Ask for more modes or points."
            )
    return warnings
