"""The cycles of K that drive a crack, on a grid of depths and aspects.

Each point of the front sees its own K as the shaft turns, whose cycles are counted by rainflow. A
steady torque adds no range. One that alternates counts by the energy that it releases, with no
friction between the faces: ΔK = √(ΔK_I² + ΔK_T²).
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fesolve.analysis.life.duty import Block
from fesolve.arrays import Array
from fesolve.fracture.growth.front import shape_factors
from fesolve.fracture.growth.growing import GrowingCrack
from fesolve.fracture.growth.rainflow import cycles_of
from fesolve.fracture.loads import FZ, MZ

MOST_CYCLES = 6  # of one block
LEAST_CYCLE = 1e-3  # of the block's largest range, below which a cycle is not worth counting
USUAL_EXPONENT = 3  # by which the points of a front are ranked
ASPECT_STEP = 0.05
ROUNDEST = 1.2  # an aspect that no growing crack passes
DEEPEST, SURFACE = 0, -1  # among the points of a front


@dataclass(frozen=True, eq=False)
class Driving:
    """What drives a crack under the nominal loads. Each array starts with (depths, aspects).

    Attributes:
        depths: In m, rising.
        aspects: Evenly spaced from 0. A front that keeps its shape has only the one.
        ranges: (…, points, cycles), ΔK in Pa √m. The points are the deepest and the harder driven of
            those near the surface. A front that keeps its shape has only its hardest driven point.
        ratios: R = K min / K max of the same cycles, from −1 up.
        per_hour: (cycles,), how often each comes.
        peak: The largest K anywhere on the front, with that of the torque.
        twisted: The part of the largest range that alternating torque makes.
        shape: (…, 2), the `shape_factors` of the point near the surface.
    """

    depths: Array
    aspects: Array
    ranges: Array
    ratios: Array
    per_hour: Array
    peak: Array
    twisted: Array
    shape: Array

    def cell(self, depth: Array) -> Array:
        """For each depth, the number of the grid's last depth that is not past it."""
        return np.clip(np.searchsorted(self.depths, depth, "right") - 1, 0, len(self.depths) - 2)

    def at(self, depth: Array, aspect: Array, *fields: Array) -> list[Array]:
        """Interpolate some of the arrays linearly, to each pair of a depth and an aspect."""
        row = self.cell(depth)
        down = (depth - self.depths[row]) / (self.depths[row + 1] - self.depths[row])
        down = np.clip(down, 0, 1)
        corners = [(row, np.zeros_like(row), 1 - down), (row + 1, np.zeros_like(row), down)]
        if len(self.aspects) > 1:
            column = np.minimum(aspect // ASPECT_STEP, len(self.aspects) - 2).astype(int)
            across = aspect / ASPECT_STEP - column
            corners = [
                (i, column + side, weight * share)
                for i, _, weight in corners
                for side, share in enumerate((1 - across, across))
            ]
        return [np.sum([(field[i, j].T * w).T for i, j, w in corners], axis=0) for field in fields]


@dataclass(frozen=True, eq=False)
class _Cycles:
    """One block's cycles on the grid: (depths, aspects, points, cycles), and its `peak` K."""

    ranges: Array
    ratios: Array
    twisting: Array
    peak: Array


def drive(
    crack: GrowingCrack, depths: Array, blocks: Sequence[Block], counts_compression: bool
) -> Driving:
    """Count the cycles of K.

    Args:
        crack: The crack.
        depths: Those of the grid, in m.
        blocks: The loads. A block's may have one set for each depth, along a first axis.
        counts_compression: Whether K below zero is part of the range.
    """
    aspects = np.zeros(1)
    if crack.evolves:
        steps = np.ceil(max(ROUNDEST, crack.first_aspect) / ASPECT_STEP - 1e-9)
        aspects = ASPECT_STEP * np.arange(steps + 1)
    fronts = crack.fronts(depths, aspects)
    counted = [_count(fronts.intensities, block, counts_compression) for block in blocks]
    ranges = np.concatenate([cycles.ranges for cycles in counted], axis=-1)
    ratios = np.concatenate([cycles.ratios for cycles in counted], axis=-1)
    per_hour = np.concatenate(
        [np.full(own.ranges.shape[-1], block.per_hour) for own, block in zip(counted, blocks)]
    )

    points = _leading_points(ranges**USUAL_EXPONENT @ per_hour, crack.evolves)[..., None]
    largest = ranges.max(axis=(-2, -1))
    twisting = np.max([cycles.twisting.max(axis=-1) for cycles in counted], axis=0)
    return Driving(
        depths=depths,
        aspects=aspects,
        ranges=np.take_along_axis(ranges, points, axis=2),
        ratios=np.take_along_axis(ratios, points, axis=2),
        per_hour=per_hour,
        peak=np.max([cycles.peak for cycles in counted], axis=0),
        twisted=np.divide(twisting, largest, out=np.zeros_like(largest), where=largest > 0),
        shape=np.stack(shape_factors(fronts.near_surface, depths[:, None], aspects), axis=-1),
    )


def _count(intensities: Array, block: Block, counts_compression: bool) -> _Cycles:
    """The cycles that one block makes at each point of each front."""
    opening, torsion = _signals(intensities, block.loads)
    opening_ripple, torsion_ripple = _signals(intensities, block.ripple)
    crest = opening_ripple.max(axis=-1, keepdims=True)
    tops, bottoms = cycles_of(opening, MOST_CYCLES)
    tops = tops + crest
    bottoms = bottoms + opening_ripple.min(axis=-1, keepdims=True)

    ranges = tops - bottoms if counts_compression else tops.clip(0) - bottoms.clip(0)
    ratios = np.divide(bottoms, tops, out=np.full_like(tops, -1), where=tops > 0).clip(-1)
    twisting = np.ptp(torsion, axis=-1) + np.ptp(torsion_ripple, axis=-1)
    ranges[..., 0] = np.hypot(ranges[..., 0], twisting)

    sizes = ranges.max(axis=(1, 2))
    matters = (sizes > LEAST_CYCLE * sizes[:, :1]).any(axis=0)
    matters[0] = True
    largest_torsion = np.abs(torsion) + np.abs(torsion_ripple).max(axis=-1, keepdims=True)
    peak = np.hypot((opening + crest).clip(0), largest_torsion).max(axis=(-2, -1))
    return _Cycles(ranges[..., matters], ratios[..., matters], twisting, peak)


def _signals(intensities: Array, loads: Array) -> tuple[Array, Array]:
    """K I, and the torque's K, at each instant: (depths, aspects, points, instants) each."""
    by_depth = np.swapaxes(loads, -2, -1)[..., None, :, :]
    opening = intensities[..., :-1] @ by_depth[..., FZ:MZ, :]
    return opening, intensities[..., -1:] @ by_depth[..., MZ:, :]


def _leading_points(damage: Array, evolves: bool) -> Array:
    """The numbers of the points that set the growth, from each point's `damage` in an hour."""
    if not evolves:
        return damage.argmax(axis=-1, keepdims=True)
    near_surface = 1 + damage[..., 1:].argmax(axis=-1, keepdims=True)
    return np.concatenate([np.zeros_like(near_surface), near_surface], axis=-1)
