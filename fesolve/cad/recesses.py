"""Keyways and cross holes, among the faces that the body of revolution does not explain.

The keys of each are guessed from a few measures. They are kept only if every point of the faces lies
on the shape that they describe.
"""

import itertools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from fesolve.arrays import Array
from fesolve.cad.slabs import Slab
from fesolve.cad.surface import Surface, members, tidy
from fesolve.errors import InputError
from fesolve.parts.recess import Keyway

Keys = dict[str, Any]

ON_SHAPE = 5  # tolerances
ALONG_THE_AXIS = 0.01  # the most that a floor's normal points that way
FACING_OUT = 0.8  # the least that it points along the radius
FLOORS_TRIED = 40  # of the largest triangles
SHORTEST_SLOT = 1.05  # widths; a shorter one is a blind hole
SAME_ANGLE = 0.01  # rad
MOST_TRIED = 100  # groups of faces; no rotor has more keyways and holes


def find_recesses(
    surface: Surface, is_left: Array, slabs: list[Slab]
) -> tuple[dict[str, list[Keys]], list[Keys]]:
    """Sort the triangles that are left into the tables "keyway" and "hole", and `Leftover`s."""
    group = surface.patches(is_left[surface.neighbours].all(axis=1))
    left = np.flatnonzero(is_left)
    groups = [left[own] for own in members(group[left])]
    tables: dict[str, list[Keys]] = {"keyway": [], "hole": []}
    holes: dict[tuple[Any, ...], list[Array]] = {}
    unknown = groups[MOST_TRIED:]
    for triangles in groups[:MOST_TRIED]:
        if keyway := _keyway(surface, triangles, slabs):
            tables["keyway"].append(keyway)
        elif hole := _hole(surface, triangles):
            holes.setdefault(tuple(hole.items()), []).append(triangles)
        else:
            unknown.append(triangles)

    # In a tube a hole has two walls to pass.
    for keys, parts in holes.items():
        if _goes_through(dict(keys), _points_of(surface, np.concatenate(parts)), slabs):
            tables["hole"].append(dict(keys))
        else:
            unknown += parts
    for rows in tables.values():
        rows.sort(key=lambda keys: keys["position"])
    numbers = np.arange(len(is_left))
    return tables, [surface.leftover(np.isin(numbers, triangles)) for triangles in unknown]


def _points_of(surface: Surface, triangles: Array) -> Array:
    return surface.points[np.unique(surface.triangles[triangles])]


def _turned(points: Array, angle: float) -> tuple[Array, Array, Array]:
    """The x, y and z of some points, in axes whose x lies at an `angle`."""
    across = (points[..., 0] + 1j * points[..., 1]) * np.exp(-1j * angle)
    return across.real, across.imag, points[..., 2]


def _radius_at(slabs: list[Slab], z: float) -> float:
    slab = next((slab for slab in slabs if z <= slab.z[1]), slabs[-1])
    return slab.outside.radius(min(max(z, slab.z[0]), slab.z[1]))


def _angle_key(angle: float, period: float) -> Keys:
    degrees = round(math.degrees(angle), 2) % period
    return {"angle": f"{degrees:g} deg"} if degrees else {}


def _hole(surface: Surface, triangles: Array) -> Keys | None:
    """The keys of a cylinder across the axis, if the triangles lie on one.

    With y′ across a hole at the angle φ, y′² + (z − c)² = a² is linear in cos 2φ, sin 2φ, c and a² − c².
    """
    points = _points_of(surface, triangles)
    middle = points[:, 2].mean()
    x, y, z = (points - (0, 0, middle)).T
    terms = np.column_stack([(x**2 - y**2) / 2, x * y, 2 * z, np.ones(len(z))])
    cos, sin, centre, _ = np.linalg.lstsq(terms, (x**2 + y**2) / 2 + z**2)[0]
    angle = math.atan2(sin, cos) / 2
    radii = np.hypot(_turned(points, angle)[1], z - centre)
    if np.ptp(radii) > ON_SHAPE * surface.tolerance or np.ptp(z) < radii.mean():
        return None
    sizes = {"position": middle + centre, "diameter": 2 * radii.mean()}
    keys = {key: tidy(size, 10 * surface.tolerance) for key, size in sizes.items()}
    return keys | _angle_key(angle, 180)


def _goes_through(hole: Keys, points: Array, slabs: list[Slab]) -> bool:
    """Whether a hole's points reach the shaft's surface on two opposite sides."""
    across = points[:, 0] + 1j * points[:, 1]
    farthest = across[np.abs(across).argmax()]
    opposite = across[(across / farthest).real < 0]
    radius = _radius_at(slabs, hole["position"])
    return len(opposite) > 0 and np.abs(opposite).max() > 0.99 * radius


def _keyway(surface: Surface, triangles: Array, slabs: list[Slab]) -> Keys | None:
    """The keys of the keyway whose floor and sides are the triangles, if there is one."""
    floor = _floor(surface, triangles)
    if floor is None:
        return None
    angle, floor_points = floor
    tolerance = surface.tolerance
    floor_x, floor_y, floor_z = _turned(floor_points, angle)
    x, y, z = _turned(_points_of(surface, triangles), angle)
    heights = x - floor_x.mean()
    width = np.ptp(y)
    root_radius = (width - np.ptp(floor_y)) / 2
    local = np.column_stack([heights, y, z])
    flat = (floor_z.min(), floor_z.max())

    depth = _radius_at(slabs, sum(flat) / 2) - floor_x.mean()
    for ends, first, last in _possible_ends(local, flat, width, root_radius, depth):
        middle = (first + last) / 2
        sizes = {"position": middle, "length": last - first, "width": width}
        sizes["depth"] = _radius_at(slabs, middle) - floor_x.mean()
        sizes["root_radius"] = root_radius if root_radius > ON_SHAPE * tolerance else 0.0
        keys = {key: tidy(size, tolerance) for key, size in sizes.items() if size} | ends
        keys |= _angle_key(angle, 360)
        try:
            misses = _off_keyway(Keyway(**keys), local)
        except InputError:
            continue
        has_sides = heights.max() > root_radius + ON_SHAPE * tolerance
        is_slot = last - first > SHORTEST_SLOT * width
        if has_sides and is_slot and misses.max() < ON_SHAPE * tolerance:
            return keys
    return None


def _floor(surface: Surface, triangles: Array) -> tuple[float, Array] | None:
    """The angle and the points of a flat that faces away from the axis, and is centred on it."""
    normals = surface.normals[triangles]
    middles = surface.corners[triangles].mean(axis=1)[:, :2]
    radial = np.abs((normals[:, :2] * middles).sum(axis=1))
    faces_out = radial > FACING_OUT * np.linalg.norm(middles, axis=1)
    along_axis = triangles[faces_out & (np.abs(normals[:, 2]) < ALONG_THE_AXIS)]
    for triangle in along_axis[np.argsort(-surface.areas[along_axis])][:FLOORS_TRIED]:
        normal = surface.normals[triangle]
        parallel = along_axis[np.abs(surface.normals[along_axis] @ normal) > math.cos(SAME_ANGLE)]
        offsets = (surface.corners[parallel] - surface.corners[triangle, 0]) @ normal
        flat = parallel[np.abs(offsets).max(axis=1) < surface.tolerance]
        points = _points_of(surface, flat)
        outwards = normal * np.sign(normal @ points[0])
        angle = math.atan2(outwards[1], outwards[0])
        y = _turned(points, angle)[1]
        if abs(y.min() + y.max()) < SAME_ANGLE * np.ptp(y):
            return angle, points
    return None


def _possible_ends(
    local: Array, flat: tuple[float, float], width: float, root_radius: float, depth: float
) -> Iterator[tuple[Keys, float, float]]:
    """Each kind of end, with the first and the last z that the keyway would then have.

    Either end may also lie in the air, past a shoulder or the shaft's end.

    Args:
        local: Each point's height above the floor, its y across the keyway, and its z.
        flat: The first and the last z of the flat floor.
        width: The keyway's, in m.
        root_radius: Likewise.
        depth: Likewise.
    """
    heights, y, z = local.T
    half = width / 2
    yield {"ends": "open"}, z.min(), z.max()

    on_end = (heights >= 0.999 * root_radius) & (np.abs(y) < 0.9 * half)
    beyond_centre = np.sqrt(half**2 - y[on_end] ** 2)
    firsts = [(z[on_end] + beyond_centre).min(initial=z.max()), z.min()]
    lasts = [(z[on_end] - beyond_centre).max(initial=z.min()), z.max()]
    for first, last in itertools.product(firsts, lasts):
        yield {}, first - half, last + half

    # The floor of a run-out rises by h over the distance s, on a cutter of radius (s² + h²) / 2h.
    beyond = np.maximum(flat[0] - z, z - flat[1])
    on_floor = np.flatnonzero((np.abs(y) <= half - 0.999 * root_radius) & (beyond > 0))
    if len(on_floor) and heights[on_floor].max() > 0:
        top = on_floor[beyond[on_floor].argmax()]
        cutter = (beyond[top] ** 2 + heights[top] ** 2) / heights[top]
        reach = math.sqrt(max(depth * (cutter - depth), 0.0))
        ends = {"ends": "runout", "cutter_diameter": float(f"{cutter:.5g}")}
        yield ends, flat[0] - reach, flat[1] + reach


def _off_keyway(keyway: Keyway, local: Array) -> Array:
    """The distance in m of each point, given as in `_possible_ends`, from a keyway's surface."""
    heights, y, z = local.T
    beyond = np.abs(z - keyway.position) - (keyway.length / 2 - keyway.end_length)
    past_end = np.maximum(beyond, 0)
    outside_wall = (
        np.hypot(y, past_end) if keyway.ends == "round" else np.abs(y)
    ) - keyway.width / 2
    if keyway.ends == "runout":
        heights = keyway.cutter_radius - np.hypot(keyway.cutter_radius - heights, past_end)

    # From the centre of the corner's arc, towards the wall and towards the floor.
    radius = keyway.root_radius
    from_centre = np.column_stack([outside_wall + radius, radius - heights])
    reach = np.linalg.norm(from_centre.clip(0), axis=1) + from_centre.max(axis=1).clip(max=0)
    misses = np.abs(reach - radius)
    return np.minimum(misses, np.abs(beyond)) if keyway.ends == "open" else misses
