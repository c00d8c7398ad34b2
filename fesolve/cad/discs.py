"""Parting the discs from the shaft, in a row of slabs with straight edges."""

import itertools
import math
from dataclasses import replace
from typing import Any

from fesolve.cad.curves import Curve
from fesolve.cad.slabs import Slab

Point = tuple[float, float]  # r and z, in m

LEAST_RATIO = 2.0  # of a disc's diameter to that of the shaft beside it
STRAIGHT_ON = 1e-4  # rad; an outline that bends less has no corner


def part_discs(slabs: list[Slab]) -> tuple[list[Slab], list[dict[str, Any]]]:
    """Give the slabs of the shaft alone, and a `[[disc]]` table for each disc on it.

    A disc is much wider than the shaft beside it. It is also shorter than its radius, unless it has
    a rim that overhangs, which no segment can describe.
    """
    shaft = list(slabs)
    discs = []
    tried: set[int] = set()
    for peak in sorted(range(len(slabs)), key=lambda index: -_rim(slabs[index])):
        if peak in tried:
            continue
        run = _run_round(slabs, peak)
        is_free = tried.isdisjoint(run)
        tried.update(run)
        beside = [slabs[run.start - 1].outside.r[1]] if run.start else []
        beside += [slabs[run.stop].outside.r[0]] if run.stop < len(slabs) else []
        own = [slabs[index] for index in run]
        is_short = own[-1].z[1] - own[0].z[0] <= _rim(slabs[peak])
        overhangs = any(len(slab.edges) > 2 for slab in own)
        if not (is_free and beside and (is_short or overhangs)):
            continue
        seat = max(beside)
        disc = _disc_keys(own, seat)
        if disc:
            discs.append(disc)
            shaft[run.start : run.stop] = [_under(slab, seat) for slab in own]
    return shaft, sorted(discs, key=lambda disc: disc["position"])


def _rim(slab: Slab) -> float:
    return max(slab.edges[-1].r)


def _run_round(slabs: list[Slab], peak: int) -> range:
    """The slabs round the widest one of a disc that are too wide to be its shaft."""

    def belongs(index: int) -> bool:
        return 0 <= index < len(slabs) and LEAST_RATIO * _rim(slabs[index]) > _rim(slabs[peak])

    first = last = peak
    while belongs(first - 1):
        first -= 1
    while belongs(last + 1):
        last += 1
    return range(first, last + 1)


def _under(slab: Slab, seat: float) -> Slab:
    """What a slab has within the radius of a disc's `seat`."""
    first, last = (min(r, seat) for r in slab.outside.r)
    return replace(slab, edges=(slab.edges[0], Curve(slab.z, (first, last))))


def _disc_keys(slabs: list[Slab], seat: float) -> dict[str, Any] | None:
    """The keys of all that lies outside the radius of the `seat`. None unless it has one outline."""
    has_hub = any(max(slab.outside.r) > seat for slab in slabs)
    if not has_hub or any(max(slab.edges[0].r) >= seat for slab in slabs):
        return None
    corners = _outline(slabs, seat)
    if corners is None:
        return None
    radii, places = ({point[k] for point in corners} for k in (0, 1))
    middle = round((min(places) + max(places)) / 2, 9)
    if len(radii) == len(places) == 2 and len(corners) == 4:
        width = round(max(places) - min(places), 9)
        return {"position": middle, "diameter": 2 * max(radii), "width": width}
    return {"position": middle, "profile": [[r, round(z - middle, 9)] for r, z in corners]}


def _outline(slabs: list[Slab], seat: float) -> list[Point] | None:
    """The corners of the metal outside the `seat`, in order. None if it has a hole or is in parts."""
    sides: list[tuple[Point, Point]] = []
    radii_at: dict[float, list[float]] = {}
    for slab in slabs:
        has_hub = max(slab.outside.r) > seat
        edges = [(seat, seat), slab.outside.r] if has_hub else []
        for first, last in edges + [edge.r for edge in slab.edges[2:]]:
            start, end = (max(first, seat), slab.z[0]), (max(last, seat), slab.z[1])
            sides.append((start, end))
            for r, z in (start, end):
                radii_at.setdefault(z, []).append(r)
    # Along a plane, every other stretch between the edges' ends has metal on just one side.
    for z, radii in radii_at.items():
        radii.sort()
        sides += [((a, z), (b, z)) for a, b in zip(radii[::2], radii[1::2]) if a != b]

    loop = list(sides.pop())
    while loop[-1] != loop[0]:
        side = next((side for side in sides if loop[-1] in side), None)
        if side is None:
            return None
        sides.remove(side)
        loop.append(side[0] if side[1] == loop[-1] else side[1])
    return None if sides else _corners(loop[:-1])


def _corners(loop: list[Point]) -> list[Point]:
    """Those points of a closed outline at which it bends."""
    sides = itertools.pairwise([loop[-1], *loop, loop[0]])
    headings = [math.atan2(end[1] - start[1], end[0] - start[0]) for start, end in sides]
    bends = [
        math.remainder(after - before, math.tau) for before, after in itertools.pairwise(headings)
    ]
    return [point for point, bend in zip(loop, bends) if abs(bend) > STRAIGHT_ON]
