"""Telling the discs from the shaft, in a row of slabs with straight edges."""

import itertools
import math
from dataclasses import replace
from typing import Any

from fesolve.cad.curves import Curve
from fesolve.cad.slabs import Slab
from fesolve.parts.ranges import to_nanometre

Point = tuple[float, float]  # r and z, in m
Side = tuple[Point, Point]

LEAST_RATIO = 2.0  # of a disc's diameter to that of the shaft beside it
STRAIGHT_ON = 1e-4  # rad; an outline that bends less has no corner


def separate_discs(slabs: list[Slab]) -> tuple[list[Slab], list[dict[str, Any]]]:
    """Give the slabs of the shaft alone, and a `[[disc]]` table for each disc on it."""
    shaft = list(slabs)
    discs = []
    for run in _wide_runs(slabs):
        own = slabs[run.start : run.stop]
        seat = _seat_radius(slabs, run)
        if seat is None or not _has_proportions_of_a_disc(own):
            continue
        disc = _disc_keys(own, seat)
        if disc:
            discs.append(disc)
            shaft[run.start : run.stop] = [_within(slab, seat) for slab in own]
    return shaft, sorted(discs, key=lambda disc: disc["position"])


def _rim(slab: Slab) -> float:
    """A slab's greatest radius, in m."""
    return max(slab.edges[-1].r)


def _wide_runs(slabs: list[Slab]) -> list[range]:
    """The indices of each run of slabs that is much wider than the shaft beside it, widest first."""
    runs = []
    seen: set[int] = set()
    widest_first = sorted(range(len(slabs)), key=lambda index: -_rim(slabs[index]))
    for peak in widest_first:
        if peak in seen:
            continue
        run = _run_round(slabs, peak)
        if seen.isdisjoint(run):  # or else it is the shaft that carries a wider run
            runs.append(run)
        seen.update(run)
    return runs


def _run_round(slabs: list[Slab], peak: int) -> range:
    """The slabs on both sides of the one at index `peak` that are too wide to be its shaft."""

    def belongs(index: int) -> bool:
        return 0 <= index < len(slabs) and LEAST_RATIO * _rim(slabs[index]) > _rim(slabs[peak])

    first = last = peak
    while belongs(first - 1):
        first -= 1
    while belongs(last + 1):
        last += 1
    return range(first, last + 1)


def _seat_radius(slabs: list[Slab], run: range) -> float | None:
    """The greater radius of the shaft just before and after a run. None if it is the whole rotor."""
    radii = []
    if run.start > 0:
        radii.append(slabs[run.start - 1].outside.r[1])
    if run.stop < len(slabs):
        radii.append(slabs[run.stop].outside.r[0])
    return max(radii, default=None)


def _has_proportions_of_a_disc(slabs: list[Slab]) -> bool:
    """Whether a run is shorter than its radius, or has an overhanging rim, which no segment has."""
    length = slabs[-1].z[1] - slabs[0].z[0]
    is_short = length <= max(map(_rim, slabs))
    return is_short or any(slab.overhangs for slab in slabs)


def _within(slab: Slab, seat: float) -> Slab:
    """The part of a slab that lies within the radius of a disc's `seat`."""
    first, last = (min(r, seat) for r in slab.outside.r)
    return replace(slab, edges=(slab.bore, Curve(slab.z, (first, last))))


def _disc_keys(slabs: list[Slab], seat: float) -> dict[str, Any] | None:
    """The keys of all that lies outside the radius of the `seat`. None unless it has one outline."""
    has_hub = any(max(slab.outside.r) > seat for slab in slabs)
    bore_reaches_seat = any(max(slab.bore.r) >= seat for slab in slabs)
    if bore_reaches_seat or not has_hub:
        return None
    lengthwise = _lengthwise_sides(slabs, seat)
    loop = _closed_loop(lengthwise + _radial_sides(lengthwise))
    if loop is None:
        return None

    corners = _corners(loop)
    radii = {r for r, _ in corners}
    planes = {z for _, z in corners}
    middle = to_nanometre((min(planes) + max(planes)) / 2)
    is_rectangle = len(corners) == 4 and len(radii) == 2 and len(planes) == 2
    if is_rectangle:
        width = to_nanometre(max(planes) - min(planes))
        return {"position": middle, "diameter": 2 * max(radii), "width": width}
    return {"position": middle, "profile": [[r, to_nanometre(z - middle)] for r, z in corners]}


def _lengthwise_sides(slabs: list[Slab], seat: float) -> list[Side]:
    """The sides of a disc's section that cross a slab: its bore, and each edge outside that."""
    sides = []
    for slab in slabs:
        has_hub = max(slab.outside.r) > seat
        radii = [(seat, seat), slab.outside.r] if has_hub else []
        radii += [edge.r for edge in slab.overhangs]
        for first, last in radii:
            start = (max(first, seat), slab.z[0])
            end = (max(last, seat), slab.z[1])
            sides.append((start, end))
    return sides


def _radial_sides(lengthwise: list[Side]) -> list[Side]:
    """The sides that lie in the planes between the slabs, and join the `lengthwise` ones.

    Going outwards in such a plane, every other interval between the ends of the lengthwise sides
    has metal on one side only, and so is part of the outline.
    """
    radii_at: dict[float, list[float]] = {}
    for r, z in itertools.chain(*lengthwise):
        radii_at.setdefault(z, []).append(r)
    sides = []
    for z, radii in radii_at.items():
        radii.sort()
        for inner, outer in zip(radii[::2], radii[1::2]):
            if inner != outer:
                sides.append(((inner, z), (outer, z)))
    return sides


def _closed_loop(sides: list[Side]) -> list[Point] | None:
    """Chain some sides into one polygon. None if they leave a gap, or make more than one."""
    unused = list(sides)
    start, current = unused.pop()
    loop = [start]
    while current != start:
        loop.append(current)
        side = next((side for side in unused if current in side), None)
        if side is None:
            return None
        unused.remove(side)
        current = side[0] if side[1] == current else side[1]
    return None if unused else loop


def _corners(loop: list[Point]) -> list[Point]:
    """Those points of a closed outline at which it bends."""
    sides = itertools.pairwise([loop[-1], *loop, loop[0]])
    headings = [math.atan2(end[1] - start[1], end[0] - start[0]) for start, end in sides]
    bends = [
        math.remainder(after - before, math.tau) for before, after in itertools.pairwise(headings)
    ]
    return [point for point, bend in zip(loop, bends) if abs(bend) > STRAIGHT_ON]
