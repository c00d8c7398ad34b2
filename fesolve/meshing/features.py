"""The places in a shaft's profile that need small cells, however its segments are written.

A flange or a drum's end plate bends like a disc, and the root of a groove or of a steep cone
concentrates stress like a shoulder. Missing either makes the 3D model too stiff. Lengths are in m.
"""

import collections
import itertools
import math
from dataclasses import dataclass

from fesolve.geometry import Ring

SMALLEST_STEP = 0.02  # a lower one, as a part of the outer radius, concentrates little stress
SMALLEST_KINK = math.radians(20)  # nor does a smaller turn of the outline
SMALLEST_BORE = 0.3  # nor a corner nearer the axis, as a part of the outer radius

LOW_STEP = 0.1  # as a part of its radius
DIGITS = 11  # of a radius in m; a smaller step is round-off

THICKEST_PLATE = 0.35  # as a part of its radius
ANNULUS_RATIO = 1.5  # of outer to inner radius, in each annulus of a plate
INNERMOST_ANNULUS = 0.02  # as a part of the outer radius; what is inside counts as one more


def notch_circles(shaft: list[Ring]) -> set[tuple[float, float]]:
    """The (r, z) of each re-entrant corner of the shaft, on its outside or in its bore."""
    circles = set()
    for left, right in itertools.pairwise(shaft):
        outer = min(left.outer[1], right.outer[0])
        outer_step = abs(left.outer[1] - right.outer[0])
        outer_kink = _slope(right, right.outer) - _slope(left, left.outer)
        if outer_step > SMALLEST_STEP * right.outer[0] or outer_kink > SMALLEST_KINK:
            circles.add((outer, right.z0))

        bore = max(left.inner[1], right.inner[0])
        bore_step = abs(left.inner[1] - right.inner[0])
        bore_kink = _slope(left, left.inner) - _slope(right, right.inner)
        bore_has_corner = bore_step > SMALLEST_STEP * outer or bore_kink > SMALLEST_KINK
        if bore_has_corner and bore > SMALLEST_BORE * outer:
            circles.add((bore, right.z0))
    return circles


def _slope(ring: Ring, radii: tuple[float, float]) -> float:
    """The angle from the axis of a ring's outside or bore, in rad."""
    return math.atan2(radii[1] - radii[0], ring.z1 - ring.z0)


def low_steps(rotor: list[Ring]) -> set[tuple[float, float]]:
    """The (r, z) of each step, inside or out, that is lower than `LOW_STEP`.

    A chord of the usual length would sag through such a step, so it needs short edges.
    """
    ending: dict[float, set[float]] = collections.defaultdict(set)
    starting: dict[float, set[float]] = collections.defaultdict(set)
    for ring in rotor:
        starting[ring.z0] |= {round(ring.inner[0], DIGITS), round(ring.outer[0], DIGITS)}
        ending[ring.z1] |= {round(ring.inner[1], DIGITS), round(ring.outer[1], DIGITS)}
    circles = set()
    for z, before in ending.items():
        after = starting[z]
        # A radius that is on one side of the plane only is the foot or the top of a step.
        for one, other in itertools.product(before - after, after - before):
            if abs(one - other) < LOW_STEP * min(one, other):
                circles.add((min(one, other), z))
    return circles


@dataclass(frozen=True, order=True)
class Plate:
    """An annulus over the interval `r`, in which the metal spans only the interval `z`."""

    r: tuple[float, float]
    z: tuple[float, float]

    @property
    def thickness(self) -> float:
        """Along the axis."""
        return self.z[1] - self.z[0]


def plates(shaft: list[Ring]) -> list[Plate]:
    """The annuli of the shaft that are thin along its axis, with both faces free."""
    found = set()
    for i, ring in enumerate(shaft):
        for annulus in _annuli(ring):
            middle = sum(annulus) / 2
            thickest = THICKEST_PLATE * annulus[1]
            span = _metal_through(shaft, i, middle, thickest)
            if span and span[1] - span[0] < thickest:
                found.add(Plate(annulus, span))
    return sorted(found)


def _annuli(ring: Ring) -> list[tuple[float, float]]:
    """Intervals of r that cover a ring, each narrower than the one outside it."""
    radii = [max(ring.outer)]
    least = max(min(ring.inner), INNERMOST_ANNULUS * radii[0])
    while radii[-1] / ANNULUS_RATIO > least:
        radii.append(radii[-1] / ANNULUS_RATIO)
    radii.append(min(ring.inner))
    return list(itertools.pairwise(reversed(radii)))


def _metal_through(
    shaft: list[Ring], index: int, r: float, far_enough: float
) -> tuple[float, float] | None:
    """The unbroken stretch of z over which the radius r is metal, through the ring `index`.

    It is followed into the rings on each side, until it is longer than `far_enough`.
    """
    span = metal_in(shaft[index], r)
    if span is None:
        return None
    first, last = span
    for ring in reversed(shaft[:index]):
        before = metal_in(ring, r)
        if before is None or before[1] < first or last - first > far_enough:
            break
        first = before[0]
    for ring in shaft[index + 1 :]:
        after = metal_in(ring, r)
        if after is None or after[0] > last or last - first > far_enough:
            break
        last = after[1]
    return first, last


def metal_in(ring: Ring, r: float) -> tuple[float, float] | None:
    """The stretch of z over which the radius r lies between a ring's bore and its outside."""
    first = ring.z0
    last = ring.z1
    outside_the_bore = [r - inner for inner in ring.inner]
    inside_the_surface = [outer - r for outer in ring.outer]
    for at_start, at_end in (outside_the_bore, inside_the_surface):  # each is linear in z
        if at_start <= 0 and at_end <= 0:
            return None
        if at_start < 0 or at_end < 0:
            crossing = ring.z0 + (ring.z1 - ring.z0) * at_start / (at_start - at_end)
            if at_start < 0:
                first = max(first, crossing)
            else:
                last = min(last, crossing)
    return (first, last) if first < last else None
