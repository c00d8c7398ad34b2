"""Rings of ever smaller triangles round the edges of a wall that jut into the liquid.

Inviscid flow round such an edge is singular, down to the thickness of the boundary layer. A cell
that is longer than that holds the liquid back, and that shows as damping which is not there.
"""

import itertools
import math

import numpy as np

from fesolve.arrays import Array

RING_RATIO = 1 / 3  # of each ring's radius to the next one's
LEAST_ANGLE = math.radians(200)  # of the liquid at a vertex that is graded


def grade_into_corners(
    points: Array, triangles: Array, walls: Array, smallest: float
) -> tuple[Array, Array]:
    """The points and triangles of a plane mesh, graded into its re-entrant corners.

    Args:
        points: Two coordinates each, in m.
        triangles: Three point numbers each.
        walls: The boundary's edges among which to look for corners, as pairs of point numbers.
        smallest: The size that the innermost triangles are to reach, in m.
    """
    # At each point, the sum of the angles of the triangles that meet there.
    angles = np.bincount(triangles.ravel(), _angles(points[triangles]).ravel())
    on_wall = np.unique(walls)
    for corner in on_wall[angles[on_wall] > LEAST_ANGLE]:
        points, triangles = _grade(points, triangles, corner, smallest)
    return points, triangles


def _angles(corners: Array) -> Array:
    """Each triangle's angle at each of its corners, in rad."""
    # Each side as a complex number, so that the argument of a quotient is the angle between two.
    to_next = (np.roll(corners, -1, axis=1) - corners) @ [1, 1j]
    to_previous = (np.roll(corners, 1, axis=1) - corners) @ [1, 1j]
    return np.abs(np.angle(to_previous / to_next))


def _grade(points: Array, triangles: Array, corner: int, smallest: float) -> tuple[Array, Array]:
    """Divide each edge that leaves the `corner` geometrically, and join the new points."""
    touches = (triangles == corner).any(axis=1)
    fan = triangles[touches]
    opposite_edges = fan[fan != corner].reshape(-1, 2)
    neighbours = np.unique(opposite_edges)
    new_points = _points_on_spokes(points[corner], points[neighbours], smallest)

    ring_count = new_points.shape[1]
    new_numbers = len(points) + np.arange(len(neighbours) * ring_count)
    new_numbers = new_numbers.reshape(len(neighbours), ring_count)
    spokes = {end: [end, *inner] for end, inner in zip(neighbours, new_numbers)}
    pieces = []
    for left, right in opposite_edges:
        pieces += _fill_between(spokes[left], spokes[right], corner)
    return np.vstack([points, new_points.reshape(-1, 2)]), np.vstack([triangles[~touches], pieces])


def _points_on_spokes(corner: Array, ends: Array, smallest: float) -> Array:
    """Points on the edges from a `corner` to some `ends`, from the outside in: (ends, rings, 2)."""
    spokes = ends - corner
    size = np.linalg.norm(spokes, axis=1).mean()
    ring_count = max(0, math.ceil(math.log(smallest / size) / math.log(RING_RATIO)))
    shares = RING_RATIO ** np.arange(1, ring_count + 1)
    return corner + shares[:, None] * spokes[:, None]


def _fill_between(left: list[int], right: list[int], corner: int) -> list[tuple[int, int, int]]:
    """The triangles between two spokes, whose points are listed from the outside to the `corner`."""
    pieces = []
    for (outer_left, outer_right), (inner_left, inner_right) in itertools.pairwise(
        zip(left, right)
    ):
        pieces.append((outer_left, outer_right, inner_right))
        pieces.append((outer_left, inner_right, inner_left))
    pieces.append((left[-1], right[-1], corner))
    return pieces
