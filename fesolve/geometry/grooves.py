"""Turning a groove into a row of rings."""

import itertools
import math
from dataclasses import replace

from fesolve.errors import InputError
from fesolve.geometry.edges import Edge, Point
from fesolve.geometry.rings import SAME_RADIUS, Ring, overlapping
from fesolve.parts.ranges import to_nanometre
from fesolve.parts.turned import Groove
from fesolve.parts.units import mm

BISECTIONS = 50
LEAST_FLOOR = 1e-3  # of the root radius; a groove with less flat floor is a U
THINNEST_WALL = 0.02  # left under a groove, as a part of the wall without it


def groove_rings(shaft: list[Ring], groove: Groove, place: str) -> list[Ring]:
    """List the rings of what is left of the `shaft` where a groove is cut, in order along z.

    Raises:
        InputError: At `place`, if the groove cuts through the wall or runs off the shaft's end.
    """
    under_middle = [ring for ring in shaft if ring.z0 <= groove.position <= ring.z1]
    surface = min(ring.radii(groove.position)[1] for ring in under_middle)
    root = surface - groove.depth
    highest = max(max(ring.outer) for ring in under_middle)

    pieces = []
    for edge in _tool(groove, root, highest):
        for ring in overlapping(shaft, edge.start[1], edge.end[1]):
            pieces += _under(ring, edge, groove, place)
    cut = _run_through(pieces, groove.position)
    if not cut:
        raise InputError("is too small to cut anything. Make it larger, or remove it.", place)
    if cut[0].z0 <= shaft[0].z0 or cut[-1].z1 >= shaft[-1].z1:
        raise InputError(
            "runs off the shaft's end. Move it inwards, or write that end as a thinner segment.",
            f"{place}.position",
        )
    return cut


def _tool(groove: Groove, root: float, highest: float) -> list[Edge]:
    """The edges of the tool in order along z, from its `root` radius up to the `highest` one."""
    half = _half_of_v(groove, highest - root) if groove.opening_angle else _half_of_slot(groove)

    def placed(point: Point, side: int) -> Point:
        height, offset = point
        return root + height, to_nanometre(groove.position + side * offset)

    before = [Edge(placed(e.end, -1), placed(e.start, -1), e.arc) for e in reversed(half)]
    after = [Edge(placed(e.start, 1), placed(e.end, 1), e.arc) for e in half]
    return [edge for edge in (*before, *after) if edge.start[1] < edge.end[1]]


def _half_of_slot(groove: Groove) -> list[Edge]:
    """The floor and one corner, as (height, offset) from the middle of the root."""
    assert groove.width is not None
    half_width = groove.width / 2
    radius = groove.root_radius
    if half_width - radius < LEAST_FLOOR * radius:
        return [Edge((0.0, 0.0), (half_width, half_width), half_width)]
    foot = (0.0, half_width - radius)
    return [Edge((0.0, 0.0), foot), Edge(foot, (radius, half_width), radius)]


def _half_of_v(groove: Groove, height: float) -> list[Edge]:
    """Half of the tip's arc, and the flank that is tangent to it, up to a `height`."""
    assert groove.opening_angle is not None
    half_angle = groove.opening_angle / 2
    radius = groove.root_radius
    tangent = (radius * (1 - math.sin(half_angle)), radius * math.cos(half_angle))
    rise = max(height - tangent[0], 0.0)
    top = (tangent[0] + rise, tangent[1] + rise * math.tan(half_angle))
    return [Edge((0.0, 0.0), tangent, radius), Edge(tangent, top)]


def _under(ring: Ring, tool: Edge, groove: Groove, place: str) -> list[Ring]:
    """What is left of a ring where an edge of the `tool` lies below its surface: one ring or none."""

    def depth(z: float) -> float:
        return ring.radii(z)[1] - tool.radius(z)

    first, last = ring.z0, ring.z1
    if max(depth(first), depth(last)) < SAME_RADIUS:
        return []
    if min(depth(first), depth(last)) < -SAME_RADIUS:
        inside, outside = (first, last) if depth(first) > 0 else (last, first)
        deep_end = inside
        for _ in range(BISECTIONS):
            middle = (inside + outside) / 2
            inside, outside = (middle, outside) if depth(middle) > 0 else (inside, middle)
        first, last = sorted((deep_end, to_nanometre(inside)))
    if first == last:
        return []

    uncut = ring.between(first, last)
    # Where the tool leaves the metal, the two meet exactly, although that z was rounded.
    outer = [
        surface if z not in (ring.z0, ring.z1) or depth(z) < SAME_RADIUS else tool.radius(z)
        for z, surface in zip((first, last), uncut.outer)
    ]
    for bore, floor, surface in zip(uncut.inner, outer, uncut.outer):
        if floor - bore < THINNEST_WALL * (surface - bore):
            raise InputError(
                f"{mm(groove.depth)} leaves too little of the shaft, whose wall is "
                f"{mm(surface - bore)} thick there. Make it shallower.",
                f"{place}.depth",
            )
    return [replace(uncut, outer=(outer[0], outer[1]), outer_arc=tool.arc)]


def _run_through(pieces: list[Ring], z: float) -> list[Ring]:
    """The unbroken row of `pieces` that holds z. A V's flanks cut nothing once they have emerged."""
    runs = [pieces[:1]]
    for before, after in itertools.pairwise(pieces):
        if before.z1 != after.z0:
            runs.append([])
        runs[-1].append(after)
    return next((run for run in runs if run and run[0].z0 <= z <= run[-1].z1), [])
