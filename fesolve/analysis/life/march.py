"""Integrates the law of growth step by step until a crack's life ends, for many samples at once.

A sample's state is its depth a, the square of its aspect a/c, and its hours so far. Each step of the
midpoint rule moves the faster of the two points of the front by about one cell of the grid, so a
crack may widen while its deepest point stands still.
"""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from fesolve.analysis.life.driving import DEEPEST, SURFACE, Driving
from fesolve.arrays import Array
from fesolve.errors import SolverError
from fesolve.fracture.growth.laws import Law

MOST_STEPS = 50_000
GROWING = -1  # in place of an `End`
DEPTH, ASPECT_SQUARED, HOURS = range(3)  # the columns of a state


class End(IntEnum):
    """Why a life ends. The first three are the columns of `_March.usage`."""

    TOUGHNESS = 0
    LIGAMENT = 1
    DEPTH = 2
    ARRESTED = 3


@dataclass(frozen=True, eq=False)
class Limits:
    """What ends a life. One that is not checked is infinite.

    Attributes:
        toughness: In Pa √m.
        yield_strength: In Pa.
        depth: In m.
        ligament_stress: At each depth of the grid, in Pa under the nominal loads.
    """

    toughness: float
    yield_strength: float
    depth: float
    ligament_stress: Array


@dataclass(frozen=True, eq=False)
class Samples:
    """The values that differ between samples, with an entry for each.

    Attributes:
        depth: The first depth, in m.
        load: The factor on all loads.
        deviate: By how many standard deviations the law's rate lies above its mean.
    """

    depth: Array
    load: Array
    deviate: Array

    @classmethod
    def nominal(cls, depth: float) -> "Samples":
        """One sample, with the loads and the law as they are given."""
        return cls(np.array([depth]), np.ones(1), np.zeros(1))


@dataclass(frozen=True, eq=False)
class Lives:
    """How each sample fared.

    Attributes:
        hours: Until its end. Infinite if it is arrested.
        ends: Its `End`.
        path: (steps, 3), the first sample's depth in m, aspect and hours after each step.
    """

    hours: Array
    ends: Array
    path: Array


def march(driving: Driving, law: Law, limits: Limits, samples: Samples, aspect: float) -> Lives:
    """Grow each sample from its first depth and the first `aspect`.

    Raises:
        SolverError: If a crack has neither ended nor stopped after MOST_STEPS.
    """
    count = len(samples.depth)
    states = np.column_stack([samples.depth, np.full(count, aspect**2), np.zeros(count)])
    ends = np.full(count, GROWING)
    path = [states[0].copy()]
    usage = _March(driving, law, limits, samples.load, samples.deviate).usage(states)
    has_failed = usage.max(axis=1) >= 1
    ends[has_failed] = usage[has_failed].argmax(axis=1)

    alive = np.flatnonzero(~has_failed)
    for _ in range(MOST_STEPS):
        if not len(alive):
            break
        growing = _March(driving, law, limits, samples.load[alive], samples.deviate[alive])
        states[alive], ends[alive] = growing.advance(states[alive])
        first_has_moved = (states[0] != path[-1]).any()
        if first_has_moved:
            path.append(states[0].copy())
        alive = alive[ends[alive] == GROWING]
    else:
        raise SolverError("The crack's growth did not come to an end.")

    steps = np.array(path)
    aspects = np.sqrt(steps[:, ASPECT_SQUARED])
    hours = np.where(ends == End.ARRESTED, np.inf, states[:, HOURS])
    return Lives(hours, ends, np.column_stack([steps[:, DEPTH], aspects, steps[:, HOURS]]))


def front_speeds(
    driving: Driving, law: Law, depth: Array, aspect: Array, load: Array, deviate: Array
) -> Array:
    """How fast each of the front's points advances, in m an hour: (samples, points)."""
    ranges, ratios = driving.at(depth, aspect, driving.ranges, driving.ratios)
    ranges = load[:, None, None] * ranges
    grows = ranges > law.threshold(ratios, depth[:, None, None])
    return (grows * law.rate(ranges, ratios, deviate[:, None, None])) @ driving.per_hour


def _first_limit(before: Array, after: Array) -> tuple[Array, Array]:
    """From the usage before and after a step, the limit that each sample meets first.

    Returns:
        Its `End`, and the share of the step at which it is met. That is infinite if none is.
    """
    shares = np.divide(
        1 - before, after - before, out=np.full_like(after, np.inf), where=after >= 1
    )
    return shares.argmin(axis=1), shares.min(axis=1)


@dataclass(frozen=True, eq=False)
class _March:
    """The samples that are still growing. A `states` has a row for each."""

    driving: Driving
    law: Law
    limits: Limits
    load: Array
    deviate: Array

    def advance(self, states: Array) -> tuple[Array, Array]:
        """Take one step, cut short at a limit. Gives the states, and each one's `End` or GROWING."""
        depths = self.driving.depths
        cell = self.driving.cell(states[:, DEPTH])
        length = np.log(depths[cell + 1] / depths[cell])
        first_rates = self._rates(states)
        after = self._step(states, first_rates, length)
        is_stalled = (after == states).all(axis=1)

        limit, share = _first_limit(self.usage(states), self.usage(after))
        has_ended = np.isfinite(share)
        if has_ended.any():
            after = self._step(states, first_rates, length * np.minimum(share, 1))
            after[has_ended & (limit == End.DEPTH), DEPTH] = self.limits.depth
        ends = np.select([has_ended, is_stalled], [limit, End.ARRESTED], default=GROWING)
        return after, ends

    def usage(self, states: Array) -> Array:
        """(samples, 3), how much of the toughness, the yield strength and the depth is used."""
        limits = self.limits
        depth = states[:, DEPTH]
        (peak,) = self.driving.at(depth, np.sqrt(states[:, ASPECT_SQUARED]), self.driving.peak)
        stress = np.interp(depth, self.driving.depths, limits.ligament_stress)
        return np.column_stack(
            [
                self.load * peak / limits.toughness,
                self.load * stress / limits.yield_strength,
                depth / limits.depth,
            ]
        )

    def _step(self, states: Array, first_rates: Array, length: Array) -> Array:
        """One step of the midpoint rule, over a `length` in the logarithm of the depth."""
        middle = self._bounded(states + length[:, None] / 2 * first_rates)
        return self._bounded(states + length[:, None] * self._rates(middle))

    def _bounded(self, states: Array) -> Array:
        """The states, with each aspect brought within the grid's."""
        states[:, ASPECT_SQUARED] = states[:, ASPECT_SQUARED].clip(0, self.driving.aspects[-1] ** 2)
        return states

    def _rates(self, states: Array) -> Array:
        """The change of the states while the faster point advances by the depth. 0 if none moves.

        If the deepest point moves by da, and the one at y near the surface by dn along its normal,
        the ellipse through both has d(aspect²) = 2 lever (da − slope dn) / a. The lever is (a/y)²,
        and slope dn is the deepening that would go with dn if the aspect did not change.
        """
        driving = self.driving
        depth = states[:, DEPTH]
        aspect = np.sqrt(states[:, ASPECT_SQUARED])
        speeds = front_speeds(driving, self.law, depth, aspect, self.load, self.deviate)
        (shape,) = driving.at(depth, aspect, driving.shape)
        lever, slope = shape.T
        sideways = slope * speeds[:, SURFACE]
        fastest = np.maximum(speeds[:, DEEPEST], sideways)
        # A front cannot bow backwards, so the ends of a straight one take its middle along.
        deepening = np.where(aspect > 0, speeds[:, DEEPEST], fastest)

        hours = np.divide(depth, fastest, out=np.zeros_like(depth), where=fastest > 0)
        rates = [deepening, 2 * lever * (deepening - sideways) / depth, np.ones_like(depth)]
        return np.column_stack(rates) * hours[:, None]
