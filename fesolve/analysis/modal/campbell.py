"""Modes followed over speed by their shapes, and the speeds at which they meet the spin."""

import functools
import itertools

import numpy as np
from scipy.optimize import brentq, linear_sum_assignment

from fesolve.analysis.modal.modes import EQUAL, Modes, shape_likeness, solve_modes, whole_pairs
from fesolve.analysis.modal.shapes import Sampler
from fesolve.analysis.modal.table import damping_ratios
from fesolve.arrays import Array
from fesolve.parts.units import RPM
from fesolve.reduction.system import System
from fesolve.results import Branch, CriticalSpeed

Place = tuple[Modes, int]  # one of some modes


def _scores(modes: Modes, later: Modes) -> Array:
    # A straight-line mode is as like one whirl as the other; then the nearer frequency decides.
    apart = np.subtract.outer(modes.s.imag, later.s.imag) / np.add.outer(modes.s.imag, later.s.imag)
    return shape_likeness(modes, later) - apart**2


class Campbell:
    """The lowest `count` modes at the first of some `speeds` in rad/s; by default whole pairs."""

    def __init__(
        self, system: System, turning: bool, speeds: Array, count: int, pairs: bool
    ) -> None:
        self.system, self.speeds, self._turning = system, speeds, turning
        # A turning crack locks a forward whirl to the spin over a band of speeds.
        self.locks = turning and bool(system.case.open_cracks)
        sampler = Sampler(system)
        self._modes = functools.cache(lambda speed: solve_modes(system, speed, turning, sampler))
        first = self._modes(speeds[0])
        count = min(whole_pairs(first, count) if pairs else count, len(first.s))
        self.paths: list[list[Place | None]] = [[(first, i)] for i in range(count)]
        self._last: list[Place] = [(first, i) for i in range(count)]
        for speed in speeds[1:]:
            self._follow(self._modes(speed))

    def _follow(self, modes: Modes) -> None:
        scores = {earlier: _scores(earlier, modes) for earlier in {m for m, _ in self._last}}
        table = np.reshape([scores[m][i] for m, i in self._last], (len(self._last), len(modes.s)))
        found = {k: j for k, j in zip(*linear_sum_assignment(-table)) if table[k, j] > 0.15}
        for k, path in enumerate(self.paths):
            path.append((modes, found[k]) if k in found else None)
            self._last[k] = path[-1] or self._last[k]

    @property
    def misses_modes(self) -> bool:
        """Whether a mode that is not followed lies below the last speed."""
        last = self._modes(self.speeds[-1])
        followed = [i for modes, i in self._last if modes is last]
        return bool((np.delete(last.s.imag, followed) < last.speed).any())

    def branches(self) -> list[Branch]:
        ratios, branches = functools.cache(damping_ratios), []
        for number, (path, (modes, i)) in enumerate(zip(self.paths, self._last), start=1):
            whirls = [at and at[0].whirls[at[1]] for at in path]
            branches.append(
                Branch(
                    number=number,
                    kind=modes.kinds[i],
                    whirl=max(whirls[1:], key=whirls.count),
                    speed_rpm=(self.speeds * RPM).tolist(),
                    frequency_hz=[at and at[0].frequencies_hz[at[1]] for at in path],
                    damping_ratio=[at and ratios(at[0])[at[1]] for at in path],
                    whirls=whirls,
                )
            )
        return branches

    def critical_speeds(self) -> list[CriticalSpeed]:
        """Both ends of a locked band count."""
        found = []
        for number, path in enumerate(self.paths, start=1):
            for before, after in itertools.pairwise(path):
                if before and after:
                    margins = (1e-7, -1e-7) if self.locks else (0.0,)
                    ends = [
                        at for margin in margins if (at := self._crossing(before, after, margin))
                    ]
                    if (
                        len(ends) == 2
                        and abs(ends[1][0].speed / ends[0][0].speed - 1) < EQUAL / 100
                    ):
                        ends.pop()
                    found += [_critical(number, *at) for at in ends]
        return sorted(found, key=lambda critical: critical.speed_rpm)

    def _crossing(self, before: Place, after: Place, margin: float) -> Place | None:
        def place(speed: float) -> Place:
            known = {at[0].speed: at for at in (before, after)}
            if speed in known:
                return known[speed]
            modes = self._modes(speed)
            scores = [_scores(at, modes)[i] for at, i in (before, after)]
            return modes, int(np.argmax(scores[0] + scores[1]))

        def excess(speed: float) -> float:
            modes, i = place(speed)
            return modes.s[i].imag - speed * (1 + margin)

        low, high = before[0].speed, after[0].speed
        if (excess(low) > 0) == (excess(high) > 0):
            return None
        return place(brentq(excess, low, high, rtol=1e-6))


def _critical(branch: int, modes: Modes, i: int) -> CriticalSpeed:
    return CriticalSpeed(
        speed_rpm=modes.speed * RPM,
        frequency_hz=modes.speed * RPM / 60,
        branch=branch,
        kind=modes.kinds[i],
        whirl=modes.whirls[i],
        damping_ratio=damping_ratios(modes)[i],
    )


def instability_warnings(
    branches: list[Branch], criticals: list[CriticalSpeed], locks: bool
) -> list[str]:
    found = []
    for branch in branches:
        speeds = [
            s for s, ratio in zip(branch.speed_rpm, branch.damping_ratio) if (ratio or 0) < -1e-7
        ]
        ends = [c.speed_rpm for c in criticals if c.branch == branch.number]
        if locks and len(ends) == 2 and not any(s < ends[0] or s > ends[1] for s in speeds):
            found.append(
                f"Branch {branch.number} is locked to the spin from {ends[0]:.5g} to {ends[1]:.5g} rpm. "
                "An open crack makes it unstable there, unless it is well damped."
            )
        elif speeds:
            found.append(
                f"Branch {branch.number} is unstable at speeds from {speeds[0]:.5g} to {speeds[-1]:.5g} rpm."
            )
        if None in branch.frequency_hz:
            found.append(
                f"Branch {branch.number} is lost at some speeds: it is overdamped there, or has risen "
                "past the modes that were solved. Ask for more modes or points."
            )
    return found
