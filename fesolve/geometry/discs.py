"""The rings of a disc: its outline, less the shaft that passes through it."""

import bisect
import itertools
import math

from fesolve.geometry.edges import Edge, Point
from fesolve.geometry.rings import SAME_RADIUS, Ring, overlapping
from fesolve.parts.disc_profile import sides_of
from fesolve.parts.ranges import to_nanometre
from fesolve.parts.rotor import Disc

# A point of a profile this near to the shaft's surface, as a part of its radius, lies on it.
ON_THE_SHAFT = 1e-3


def rings_outside(disc: Disc, shaft: list[Ring]) -> list[Ring]:
    """List the rings of a disc's shape outside the `shaft`, whose edges are straight.

    They come in order along z. A rim that overhangs the web makes several at one z.
    """
    tolerance = ON_THE_SHAFT if disc.profile else 0.0
    rings = []
    for ring in _own_rings(disc):
        for core in overlapping(shaft, ring.z0, ring.z1):
            rings += _outside(ring.between(core.z0, core.z1), core.outer_edge, tolerance)
    return sorted(rings, key=lambda ring: (ring.z0, sum(ring.inner)))


def _own_rings(disc: Disc) -> list[Ring]:
    """The disc's shape, cut across at each corner. A plain disc reaches in to the axis."""
    assert disc.diameter is not None
    if disc.profile is None:
        return [Ring(*disc.span, (0.0, 0.0), (disc.diameter / 2, disc.diameter / 2))]

    return _rings_of_polygon([(r, to_nanometre(disc.position + z)) for r, z in disc.profile])


def _rings_of_polygon(corners: list[Point]) -> list[Ring]:
    """Cut a polygon of (r, z) corners into rings, by a plane through each corner."""
    sides = [sorted(side, key=lambda point: point[1]) for side in sides_of(corners)]  # z rising
    edges = [Edge(start, end) for start, end in sides]
    rings = []
    for z0, z1 in itertools.pairwise(sorted({z for _, z in corners})):
        crossing = [edge for edge in edges if edge.start[1] <= z0 and z1 <= edge.end[1]]
        radii = sorted(((edge.radius(z0), edge.radius(z1)) for edge in crossing), key=sum)
        # Going outwards, the edges enter and leave the metal in turn.
        for inner, outer in zip(radii[::2], radii[1::2]):
            if sum(outer) - sum(inner) > SAME_RADIUS:
                rings.append(Ring(z0, z1, inner, outer))
    return rings


def _outside(ring: Ring, surface: Edge, tolerance: float) -> list[Ring]:
    """The parts of a ring outside the shaft's `surface`, which is a line between the same planes."""
    planes = {ring.z0, ring.z1}
    for radii in (ring.inner, ring.outer):
        first, last = _clearances(radii, surface, ring, tolerance)
        if first * last < 0:  # this edge crosses the surface
            planes.add(to_nanometre(ring.z0 + (ring.z1 - ring.z0) * first / (first - last)))

    parts = []
    for z0, z1 in itertools.pairwise(sorted(planes)):
        part = ring.between(z0, z1)
        on_shaft = (surface.radius(z0), surface.radius(z1))
        inner = _raised(part.inner, on_shaft, _clearances(part.inner, surface, part, tolerance))
        outer = _raised(part.outer, on_shaft, _clearances(part.outer, surface, part, tolerance))
        if outer != on_shaft:
            parts.append(Ring(z0, z1, inner, outer))
    return parts


def _clearances(
    radii: tuple[float, float], surface: Edge, ring: Ring, tolerance: float
) -> list[float]:
    """How far an edge's ends stand outside the `surface`. It is 0 for one that is nearly on it."""
    gaps = [r - surface.radius(z) for r, z in zip(radii, (ring.z0, ring.z1))]
    return [0.0 if abs(gap) < tolerance * r else gap for gap, r in zip(gaps, radii)]


def _raised(
    radii: tuple[float, float], on_shaft: tuple[float, float], clearances: list[float]
) -> tuple[float, float]:
    """An edge's two radii, or the shaft's wherever it does not stand clear of it."""
    first = radii[0] if clearances[0] > 0 else on_shaft[0]
    last = radii[1] if clearances[1] > 0 else on_shaft[1]
    return first, last


def spread_through(rings: list[Ring], count: int) -> list[Point]:
    """Pick points (r, z) in the metal of a disc, each of which stands for an equal volume."""
    candidates = []  # in each ring, the middles of `count` annuli of equal area
    for ring in rings:
        z = (ring.z0 + ring.z1) / 2
        inner, outer = ring.radii(z)
        for k in range(count):
            r = math.sqrt(inner**2 + (k + 0.5) / count * (outer**2 - inner**2))
            candidates.append(((r, z), ring.volume))
    points, volumes = zip(*sorted(candidates))
    cumulative = list(itertools.accumulate(volumes))
    quantiles = [(k + 0.5) / count * cumulative[-1] for k in range(count)]
    return [points[bisect.bisect(cumulative, quantile)] for quantile in quantiles]
