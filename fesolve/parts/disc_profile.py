"""Reading and checking the outline of a disc's section."""

import itertools

from fesolve.errors import InputError
from fesolve.parts import ranges, units

Point = tuple[float, float]  # r and z, in m
Outline = tuple[Point, ...]

MOST_POINTS = 100
_ADVICE = 'Give [r, z] points in order round the section, like [["15 mm", "-20 mm"], ...].'


def read_outline(given: object) -> Outline:
    """Read [r, z] points as a polygon in m, without repeated points.

    Raises:
        InputError: If they are not the corners of one polygon that does not cross itself.
    """
    if not isinstance(given, list | tuple):
        raise InputError(f"is not a list of points. {_ADVICE}", "profile")
    if len(given) > MOST_POINTS:
        raise InputError(f"has {len(given)} points. The limit is {MOST_POINTS}.", "profile")
    points = [_read_point(point, f"profile.{index}") for index, point in enumerate(given)]
    corners = tuple(start for start, end in sides_of(points) if start != end)
    twice_area = sum(_cross(corners[0], *side) for side in sides_of(corners))
    if len(corners) < 3 or twice_area == 0:
        raise InputError(f"encloses no area. {_ADVICE}", "profile")
    for one, other in itertools.combinations(sides_of(corners), 2):
        if _separates(one, other) and _separates(other, one):
            (r, z), _ = one
            raise InputError(
                f"crosses itself on the side from r = {units.mm(r)}, z = {units.mm(z)}. {_ADVICE}",
                "profile",
            )
    return corners


def sides_of(corners: Outline | list[Point]) -> list[tuple[Point, Point]]:
    """List the two ends of each side of a closed polygon."""
    return list(zip(corners, [*corners[1:], *corners[:1]]))


def _read_point(given: object, place: str) -> Point:
    if not isinstance(given, list | tuple) or len(given) != 2:
        raise InputError(f"is not a pair [r, z]. {_ADVICE}", place)
    try:
        r, z = map(units.length, given)
    except ValueError as error:
        raise InputError(str(error), place) from None
    if r < 0:
        raise InputError(f"its radius, {units.mm(r)}, is below 0. The order is [r, z].", place)
    if max(r, abs(z)) > ranges.LARGEST_SIZE / 2:
        raise InputError("is too far out. A bare number is in metres.", place)
    return r, ranges.to_nanometre(z)


def _cross(origin: Point, first: Point, second: Point) -> float:
    """Twice the signed area of a triangle."""
    first_r, first_z = first[0] - origin[0], first[1] - origin[1]
    second_r, second_z = second[0] - origin[0], second[1] - origin[1]
    return first_r * second_z - first_z * second_r


def _separates(line: tuple[Point, Point], side: tuple[Point, Point]) -> bool:
    """Whether the ends of a `side` lie on opposite sides of a `line`."""
    return _cross(*line, side[0]) * _cross(*line, side[1]) < 0
