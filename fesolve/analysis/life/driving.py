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

MOST_CYCLES = 6  # that are counted in one block
LEAST_CYCLE = 1e-3  # of the block's largest range, below which a cycle is not worth counting
USUAL_EXPONENT = 3  # of Paris' law, by which the points of a front are ranked
ASPECT_STEP = 0.05  # between the grid's aspects a/c
ROUNDEST = 1.2  # an aspect that no growing crack passes
DEEPEST, SURFACE = 0, -1  # among the points of a front
LARGEST = 0  # among the cycles of a block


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
        corners = self._corners(depth, aspect)
        values = []
        for field in fields:
            # The pairs lie along the first axis, which the transposes bring under the weights.
            weighted = [(field[row, column].T * weight).T for row, column, weight in corners]
            values.append(np.sum(weighted, axis=0))
        return values

    def _corners(self, depth: Array, aspect: Array) -> list[tuple[Array, Array, Array]]:
        """The row, the column and the weight of each corner of the grid's cell round each pair."""
        row = self.cell(depth)
        down = (depth - self.depths[row]) / (self.depths[row + 1] - self.depths[row])
        down = np.clip(down, 0, 1)
        if len(self.aspects) == 1:
            column = np.zeros_like(row)
            return [(row, column, 1 - down), (row + 1, column, down)]
        column = np.minimum(aspect // ASPECT_STEP, len(self.aspects) - 2).astype(int)
        across = aspect / ASPECT_STEP - column
        return [
            (row, column, (1 - down) * (1 - across)),
            (row, column + 1, (1 - down) * across),
            (row + 1, column, down * (1 - across)),
            (row + 1, column + 1, down * across),
        ]


@dataclass(frozen=True, eq=False)
class _Cycles:
    """One block's cycles. Each array starts with (depths, aspects).

    Attributes:
        ranges: (…, points, cycles), ΔK in Pa √m, from the largest cycle.
        ratios: R of the same cycles.
        twisting: (…, points), the range of the torque's K.
        peak: The largest K anywhere on the front.
    """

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
    aspects = _aspect_grid(crack)
    fronts = crack.fronts(depths, aspects)
    counted = [_count(fronts.intensities, block, counts_compression) for block in blocks]
    ranges = np.concatenate([cycles.ranges for cycles in counted], axis=-1)
    ratios = np.concatenate([cycles.ratios for cycles in counted], axis=-1)
    per_hour = np.concatenate(
        [np.full(own.ranges.shape[-1], block.per_hour) for own, block in zip(counted, blocks)]
    )

    damage_per_hour = ranges**USUAL_EXPONENT @ per_hour
    points = _leading_points(damage_per_hour, crack.evolves)[..., None]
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


def _aspect_grid(crack: GrowingCrack) -> Array:
    """Even steps of a/c from 0 to the roundest that the crack can be, or 0 alone if its shape is fixed."""
    if not crack.evolves:
        return np.zeros(1)
    steps = np.ceil(max(ROUNDEST, crack.first_aspect) / ASPECT_STEP - 1e-9)
    return ASPECT_STEP * np.arange(steps + 1)


def _count(intensities: Array, block: Block, counts_compression: bool) -> _Cycles:
    """The cycles that one block makes at each point of each front."""
    opening, torsion = _histories_of_k(intensities, block.loads)
    opening_ripple, torsion_ripple = _histories_of_k(intensities, block.ripple)

    # The ripple raises each cycle's top by its crest, and lowers its bottom by its trough.
    crest = opening_ripple.max(axis=-1, keepdims=True)
    trough = opening_ripple.min(axis=-1, keepdims=True)
    tops, bottoms = cycles_of(opening, MOST_CYCLES)
    tops = tops + crest
    bottoms = bottoms + trough
    ranges = tops - bottoms if counts_compression else tops.clip(0) - bottoms.clip(0)
    ratios = np.divide(bottoms, tops, out=np.full_like(tops, -1), where=tops > 0).clip(-1)

    twisting = np.ptp(torsion, axis=-1) + np.ptp(torsion_ripple, axis=-1)
    ranges[..., LARGEST] = np.hypot(ranges[..., LARGEST], twisting)

    largest_opening = (opening + crest).clip(0)
    largest_torsion = np.abs(torsion) + np.abs(torsion_ripple).max(axis=-1, keepdims=True)
    peak = np.hypot(largest_opening, largest_torsion).max(axis=(-2, -1))
    is_kept = _worth_counting(ranges)
    return _Cycles(ranges[..., is_kept], ratios[..., is_kept], twisting, peak)


def _worth_counting(ranges: Array) -> Array:
    """Whether each cycle is the largest, or at some depth not negligible beside it."""
    by_depth = ranges.max(axis=(1, 2))
    is_kept = (by_depth > LEAST_CYCLE * by_depth[:, [LARGEST]]).any(axis=0)
    is_kept[LARGEST] = True
    return is_kept


def _histories_of_k(intensities: Array, loads: Array) -> tuple[Array, Array]:
    """K I, and the torque's K, at each instant: (depths, aspects, points, instants) each.

    Args:
        intensities: (depths, aspects, points, 4), K per unit of Fz, Mx, My and Mz.
        loads: (instants, 6), or (depths, instants, 6) if each depth has its own.
    """
    by_load = np.swapaxes(loads, -2, -1)[..., None, :, :]  # with an axis for the aspects
    opening = intensities[..., :-1] @ by_load[..., FZ:MZ, :]
    torsion = intensities[..., -1:] @ by_load[..., MZ:, :]
    return opening, torsion


def _leading_points(damage: Array, evolves: bool) -> Array:
    """The numbers of the points that set the growth, from each point's `damage` in an hour."""
    if not evolves:
        return damage.argmax(axis=-1, keepdims=True)
    near_surface = 1 + damage[..., 1:].argmax(axis=-1, keepdims=True)
    return np.concatenate([np.zeros_like(near_surface), near_surface], axis=-1)
