"""Recognising a keyway: find its floor, measure it, and try each kind of end in turn."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from fesolve.arrays import Array
from fesolve.cad.slabs import Slab, shaft_radius
from fesolve.cad.surface import ON_SHAPE, Surface, angle_key, tidy, turned_coordinates
from fesolve.errors import InputError
from fesolve.parts.recess import Keyway

Keys = dict[str, Any]

ALONG_THE_AXIS = 0.01  # the greatest axial component of a floor's unit normal
FACING_OUT = 0.8  # its least radial component
FLOORS_TRIED = 40  # of the largest triangles
SHORTEST_SLOT = 1.05  # times its width; a shorter one is a blind hole
SAME_ANGLE = 0.01  # rad
PAST_THE_ROOT = 0.999  # of the root radius, so that the points at the ends of its arc count
OFF_THE_SIDES = 0.9  # of the half width; points nearer to the sides fix a round end poorly


@dataclass(frozen=True, eq=False)
class _Slot:
    """What is measured of some faces that have a flat floor. Lengths are in m.

    Attributes:
        angle: The direction in which the floor faces, in rad.
        floor: The floor's distance from the axis.
        flat: The first and the last z of its flat part.
        width: That of all the faces together.
        root_radius: Half of what the flat part lacks of that width.
        heights: Each point's height above the floor.
        y: Each point's distance from the middle, across the slot.
        z: Each point's place along the shaft.
    """

    angle: float
    floor: float
    flat: tuple[float, float]
    width: float
    root_radius: float
    heights: Array
    y: Array
    z: Array


class _Ends(NamedTuple):
    """The `keys` of one kind of end, and the `first` and the `last` z that the keyway then has."""

    keys: Keys
    first: float
    last: float


def keyway_keys(surface: Surface, triangles: Array, slabs: list[Slab]) -> Keys | None:
    """The keys of the keyway whose floor and sides are some `triangles`, if there is one."""
    slot = _measure(surface, triangles)
    if slot is None:
        return None
    allowed = ON_SHAPE * surface.tolerance
    has_sides = slot.heights.max() > slot.root_radius + allowed
    if not has_sides:
        return None
    for ends in _possible_ends(slot, slabs):
        keys = _keys(slot, ends, slabs, surface.tolerance)
        try:
            keyway = Keyway(**keys)
        except InputError:
            continue
        is_long_enough = ends.last - ends.first > SHORTEST_SLOT * slot.width
        if is_long_enough and _distances_from(keyway, slot).max() < allowed:
            return keys
    return None


def _measure(surface: Surface, triangles: Array) -> _Slot | None:
    """Measure some triangles in the axes of their floor. None if they have no floor."""
    found = _find_floor(surface, triangles)
    if found is None:
        return None
    angle, floor_points = found
    floor_x, floor_y, floor_z = turned_coordinates(floor_points, angle)
    x, y, z = turned_coordinates(surface.points_of(triangles), angle)
    return _Slot(
        angle=angle,
        floor=floor_x.mean(),
        flat=(floor_z.min(), floor_z.max()),
        width=np.ptp(y),
        root_radius=(np.ptp(y) - np.ptp(floor_y)) / 2,
        heights=x - floor_x.mean(),
        y=y,
        z=z,
    )


def _find_floor(surface: Surface, triangles: Array) -> tuple[float, Array] | None:
    """The angle and the points of a flat that faces away from the axis, and is centred on it."""
    candidates = _facing_outwards(surface, triangles)
    largest_first = candidates[np.argsort(-surface.areas[candidates])]
    for triangle in largest_first[:FLOORS_TRIED]:
        points = surface.points_of(_coplanar(surface, candidates, triangle))
        normal = surface.normals[triangle]
        outwards = normal * np.sign(normal @ points[0])
        angle = math.atan2(outwards[1], outwards[0])
        _, y, _ = turned_coordinates(points, angle)
        is_centred = abs(y.min() + y.max()) < SAME_ANGLE * np.ptp(y)
        if is_centred:
            return angle, points
    return None


def _facing_outwards(surface: Surface, triangles: Array) -> Array:
    """Those of some `triangles` that are parallel to the axis, with a nearly radial normal."""
    normals = surface.normals[triangles]
    middles = surface.corners[triangles].mean(axis=1)[:, :2]
    radial_times_r = np.abs((normals[:, :2] * middles).sum(axis=1))
    is_radial = radial_times_r > FACING_OUT * np.linalg.norm(middles, axis=1)
    return triangles[is_radial & (np.abs(normals[:, 2]) < ALONG_THE_AXIS)]


def _coplanar(surface: Surface, candidates: Array, triangle: int) -> Array:
    """Those of the `candidates` that lie in the plane of one `triangle`."""
    normal = surface.normals[triangle]
    parallel = candidates[np.abs(surface.normals[candidates] @ normal) > math.cos(SAME_ANGLE)]
    offsets = (surface.corners[parallel] - surface.corners[triangle, 0]) @ normal
    return parallel[np.abs(offsets).max(axis=1) < surface.tolerance]


def _possible_ends(slot: _Slot, slabs: list[Slab]) -> Iterator[_Ends]:
    """Each way in which the slot may end: open, round, or in a run-out."""
    yield _Ends({"ends": "open"}, slot.z.min(), slot.z.max())
    yield from _round_ends(slot)
    yield from _runouts(slot, depth=shaft_radius(slabs, sum(slot.flat) / 2) - slot.floor)


def _round_ends(slot: _Slot) -> Iterator[_Ends]:
    """The ends that an end mill leaves. Either may lie in the air, past a shoulder or the shaft."""
    radius = slot.width / 2
    is_above_root = slot.heights >= PAST_THE_ROOT * slot.root_radius
    is_on_an_end = is_above_root & (np.abs(slot.y) < OFF_THE_SIDES * radius)
    z = slot.z[is_on_an_end]
    from_centre = np.sqrt(radius**2 - slot.y[is_on_an_end] ** 2)
    # The centre of each end follows from its wall. If it has none, it is where the faces stop.
    first_centres = [(z + from_centre).min(initial=slot.z.max()), slot.z.min()]
    last_centres = [(z - from_centre).max(initial=slot.z.min()), slot.z.max()]
    for first, last in itertools.product(first_centres, last_centres):
        yield _Ends({}, first - radius, last + radius)


def _runouts(slot: _Slot, depth: float) -> Iterator[_Ends]:
    """The ends that a disc cutter leaves in a slot of this `depth` in m, if its floor rises.

    A floor that rises by h over the distance s lies on a cutter of diameter (s² + h²) / h.
    """
    past_flat = np.maximum(slot.flat[0] - slot.z, slot.z - slot.flat[1])
    is_between_roots = np.abs(slot.y) <= slot.width / 2 - PAST_THE_ROOT * slot.root_radius
    on_ramp = np.flatnonzero(is_between_roots & (past_flat > 0))
    if not len(on_ramp) or slot.heights[on_ramp].max() <= 0:
        return
    farthest = on_ramp[past_flat[on_ramp].argmax()]
    rise = slot.heights[farthest]
    diameter = (past_flat[farthest] ** 2 + rise**2) / rise
    end_length = math.sqrt(max(depth * (diameter - depth), 0.0))
    keys = {"ends": "runout", "cutter_diameter": float(f"{diameter:.5g}")}
    yield _Ends(keys, slot.flat[0] - end_length, slot.flat[1] + end_length)


def _keys(slot: _Slot, ends: _Ends, slabs: list[Slab], tolerance: float) -> Keys:
    """The `[[keyway]]` table of a slot with these ends, with sizes rounded to a `tolerance` in m."""
    middle = (ends.first + ends.last) / 2
    sizes = {
        "position": middle,
        "length": ends.last - ends.first,
        "width": slot.width,
        "depth": shaft_radius(slabs, middle) - slot.floor,
        "root_radius": slot.root_radius if slot.root_radius > ON_SHAPE * tolerance else 0.0,
    }
    rounded = {key: tidy(size, tolerance) for key, size in sizes.items() if size}
    return rounded | ends.keys | angle_key(slot.angle, period=360)


def _distances_from(keyway: Keyway, slot: _Slot) -> Array:
    """The distance in m of each of a slot's points from the surface of a `keyway`."""
    half_straight = keyway.length / 2 - keyway.end_length
    past_straight = np.abs(slot.z - keyway.position) - half_straight
    into_end = np.maximum(past_straight, 0)

    # Each point's place in the cutter's own section.
    sideways = np.hypot(slot.y, into_end) if keyway.ends == "round" else np.abs(slot.y)
    heights = slot.heights
    if keyway.ends == "runout":
        heights = keyway.cutter_radius - np.hypot(keyway.cutter_radius - heights, into_end)
    distances = _from_rounded_corner(sideways - keyway.width / 2, heights, keyway.root_radius)

    if keyway.ends == "open":  # a point may also lie on a flat end
        return np.minimum(distances, np.abs(past_straight))
    return distances


def _from_rounded_corner(outside_wall: Array, heights: Array, radius: float) -> Array:
    """The distance of points from a wall and a floor that an arc of this `radius` joins.

    That outline lies one radius outside the sharp corner which has its vertex at the arc's centre.
    """
    from_centre = np.column_stack([outside_wall + radius, radius - heights])
    outside_sharp_corner = np.linalg.norm(from_centre.clip(min=0), axis=1)
    inside_sharp_corner = from_centre.max(axis=1).clip(max=0)  # 0 or negative
    return np.abs(outside_sharp_corner + inside_sharp_corner - radius)
