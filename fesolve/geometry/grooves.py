"""Turning a groove into a row of rings."""

import itertools
import math
from dataclasses import replace

from fesolve.errors import InputError
from fesolve.geometry.bisection import last_inside
from fesolve.geometry.edges import Edge, Point
from fesolve.geometry.rings import SAME_RADIUS, Ring, greatest_radius, overlapping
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
    highest = greatest_radius(under_middle)

    pieces = []
    for edge in _tool(groove, root, highest):
        for ring in overlapping(shaft, edge.start[1], edge.end[1]):
            piece = _left_under(ring, edge)
            if piece:
                _check_wall(piece, ring, groove, place)
                pieces.append(piece)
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
    is_a_u = half_width - radius < LEAST_FLOOR * radius
    if is_a_u:
        return [Edge((0.0, 0.0), (half_width, half_width), half_width)]
    foot = (0.0, half_width - radius)
    return [Edge((0.0, 0.0), foot), Edge(foot, (radius, half_width), radius)]


def _half_of_v(groove: Groove, height: float) -> list[Edge]:
    """Half of the tip's arc, and the flank that is tangent to it, up to a `height`."""
    assert groove.opening_angle is not None
    half_angle = groove.opening_angle / 2
    radius = groove.root_radius
    arc_height = radius * (1 - math.sin(half_angle))
    arc_width = radius * math.cos(half_angle)
    flank_height = max(height - arc_height, 0.0)
    tangent = (arc_height, arc_width)
    top = (arc_height + flank_height, arc_width + flank_height * math.tan(half_angle))
    return [Edge((0.0, 0.0), tangent, radius), Edge(tangent, top)]


def _depth(ring: Ring, tool: Edge, z: float) -> float:
    """How far an edge of the `tool` lies below a ring's surface at z, in m."""
    return ring.outer_edge.radius(z) - tool.radius(z)


def _cut_span(ring: Ring, tool: Edge) -> tuple[float, float] | None:
    """The first and the last z at which the `tool` lies below a ring's surface, if it does."""
    at_start = _depth(ring, tool, ring.z0)
    at_end = _depth(ring, tool, ring.z1)
    if max(at_start, at_end) < SAME_RADIUS:
        return None
    if min(at_start, at_end) >= -SAME_RADIUS:
        return ring.z0, ring.z1
    in_metal, in_air = (ring.z0, ring.z1) if at_start > 0 else (ring.z1, ring.z0)
    emerges = last_inside(lambda z: _depth(ring, tool, z) > 0, in_metal, in_air, BISECTIONS)
    first, last = sorted((in_metal, to_nanometre(emerges)))
    return (first, last) if first < last else None


def _left_under(ring: Ring, tool: Edge) -> Ring | None:
    """What is left of a ring under one edge of the `tool`. None if that edge cuts nothing from it."""
    span = _cut_span(ring, tool)
    if span is None:
        return None

    def radius(z: float, surface: float) -> float:
        # Where the tool leaves the metal, the two meet exactly, although that z was rounded.
        is_on_surface = z not in (ring.z0, ring.z1) or _depth(ring, tool, z) < SAME_RADIUS
        return surface if is_on_surface else tool.radius(z)

    uncut = ring.between(*span)
    outer = (radius(uncut.z0, uncut.outer[0]), radius(uncut.z1, uncut.outer[1]))
    return replace(uncut, outer=outer, outer_arc=tool.arc)


def _check_wall(piece: Ring, ring: Ring, groove: Groove, place: str) -> None:
    """Refuse a groove that leaves a `piece` with too little of the wall of the `ring` that it cuts."""
    uncut = ring.between(piece.z0, piece.z1)
    for bore, floor, surface in zip(uncut.inner, piece.outer, uncut.outer):
        if floor - bore < THINNEST_WALL * (surface - bore):
            raise InputError(
                f"{mm(groove.depth)} leaves too little of the shaft, whose wall is "
                f"{mm(surface - bore)} thick there. Make it shallower.",
                f"{place}.depth",
            )


def _run_through(pieces: list[Ring], z: float) -> list[Ring]:
    """The unbroken row of `pieces` that holds z. A V's flanks cut nothing once they have emerged."""
    runs = [pieces[:1]]
    for before, after in itertools.pairwise(pieces):
        if before.z1 != after.z0:
            runs.append([])
        runs[-1].append(after)
    return next((run for run in runs if run and run[0].z0 <= z <= run[-1].z1), [])
