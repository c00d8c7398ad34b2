"""Triangles on a body's surface, whose corners lie exactly on it."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from fesolve.arrays import Array

SIDES = [[0, 1], [1, 2], [2, 0]]  # of a triangle, by its corners

# As multiples of a surface's tolerance:
ON_SHAPE = 5  # a point so close to a keyway or a hole lies on it
FITTED = 10  # the uncertainty of a size that is fitted to points, such as an arc's radius

MOST_DIGITS = 9  # of a length in m


@dataclass(frozen=True, eq=False)
class Surface:
    """The whole surface of a body.

    Attributes:
        points: x, y, z in m.
        triangles: Three points for each.
        tolerance: How far a point may be off the true surface, in m.
        face: The number of the face that each triangle belongs to.
        is_round: Whether each triangle lies on a surface of revolution about z.
    """

    points: Array
    triangles: Array
    tolerance: float
    face: Array
    is_round: Array

    @classmethod
    def unplaced(cls, points: Array, triangles: Array, tolerance: float, face: Array) -> "Surface":
        """Make a surface whose axis is not known yet, so that no triangle counts as round."""
        return cls(points, triangles, tolerance, face, np.zeros(len(triangles), dtype=bool))

    @property
    def size(self) -> float:
        """The diagonal of the box round it, in m."""
        return float(np.linalg.norm(np.ptp(self.points, axis=0)))

    @cached_property
    def corners(self) -> Array:
        """The points of each triangle: (triangles, 3, 3)."""
        return self.points[self.triangles]

    @cached_property
    def radii(self) -> Array:
        """Each point's distance from the z axis, in m."""
        return np.hypot(self.points[:, 0], self.points[:, 1])

    @cached_property
    def areas(self) -> Array:
        """The area of each triangle, in m²."""
        return np.linalg.norm(self._area_vectors, axis=1)

    @cached_property
    def normals(self) -> Array:
        """A unit normal of each triangle, which may point in or out."""
        return self._area_vectors / np.maximum(self.areas, np.finfo(float).tiny)[:, None]

    @cached_property
    def _area_vectors(self) -> Array:
        first, second, third = np.moveaxis(self.corners, 1, 0)
        return np.cross(second - first, third - first) / 2

    @cached_property
    def z_range(self) -> tuple[Array, Array]:
        """The least and the greatest z of each triangle."""
        return self.corners[..., 2].min(axis=1), self.corners[..., 2].max(axis=1)

    @cached_property
    def is_level(self) -> Array:
        """Whether each triangle lies in a plane across the axis."""
        return self.z_range[1] - self.z_range[0] < self.tolerance

    @cached_property
    def neighbours(self) -> Array:
        """Each pair of triangles that share a side."""
        sides = np.sort(self.triangles[:, SIDES].reshape(-1, 2), axis=1)
        order = np.lexsort(sides.T)
        is_shared = (np.diff(sides[order], axis=0) == 0).all(axis=1)
        pairs_of_sides = np.column_stack([order[:-1][is_shared], order[1:][is_shared]])
        return pairs_of_sides // len(SIDES)

    def patches(self, is_joined: Array) -> Array:
        """Number each triangle's patch. `is_joined` says which pairs of `neighbours` share one."""
        return components(self.neighbours[is_joined], len(self.triangles))

    def points_of(self, chosen: Array) -> Array:
        """The x, y and z of the points of some `chosen` triangles, each once."""
        return self.points[np.unique(self.triangles[chosen])]

    def rim(self, chosen: Array) -> Array:
        """The sides, as pairs of points, that bound some `chosen` triangles."""
        sides = np.sort(self.triangles[chosen][:, SIDES].reshape(-1, 2), axis=1)
        distinct, uses = np.unique(sides, axis=0, return_counts=True)
        return distinct[uses == 1]

    def meridian(self, chosen: Array) -> Array:
        """The (r, z) of the points of some `chosen` triangles."""
        own = np.unique(self.triangles[chosen])
        return np.column_stack([self.radii[own], self.points[own, 2]])

    def section(self, z: float) -> tuple[Array, Array]:
        """The triangles that the plane at z cuts, and the x, y of each cut's ends: (cuts, 2, 2)."""
        cut = np.flatnonzero((self.z_range[0] < z) & (z <= self.z_range[1]))
        sides = self.corners[cut][:, SIDES]
        is_below = sides[..., 2] < z
        crossing = sides[is_below[..., 0] != is_below[..., 1]]
        start, end = crossing[:, 0], crossing[:, 1]
        share = (z - start[:, 2:]) / (end[:, 2:] - start[:, 2:])
        return cut, (start + share * (end - start))[:, :2].reshape(-1, 2, 2)

    def leftover(self, is_chosen: Array) -> dict[str, Any]:
        """The fields of a `Leftover` for the triangles that `is_chosen` marks."""
        r, z = self.meridian(is_chosen).T
        # A flat comes nearest to the axis between its corners.
        middles = self.corners[is_chosen][:, SIDES].mean(axis=2)
        r = np.append(r, np.hypot(middles[..., 0], middles[..., 1]))
        faces = np.unique(self.face[is_chosen])
        width = min(self._width(is_chosen & (self.face == face)) for face in faces)
        return {"r": (r.min(), r.max()), "z": (z.min(), z.max()), "width": width}

    def _width(self, chosen: Array) -> float:
        """Twice a patch's area over its perimeter, in m. For a long strip that is its width."""
        ends = self.points[self.rim(chosen)]
        perimeter = np.linalg.norm(ends[:, 0] - ends[:, 1], axis=1).sum()
        return 2 * self.areas[chosen].sum() / max(perimeter, self.tolerance)


def as_complex(vectors: Array) -> Array:
    """Write the x and y of points or vectors as x + iy, whose argument is the angle round the axis."""
    return vectors[..., 0] + 1j * vectors[..., 1]


def turned_coordinates(points: Array, angle: float) -> tuple[Array, Array, Array]:
    """The x, y and z of some points, in axes whose x lies at an `angle` in rad."""
    across = as_complex(points) * np.exp(-1j * angle)
    return across.real, across.imag, points[..., 2]


def components(pairs: Array, count: int) -> Array:
    """Number the connected component of each of `count` vertices in a graph whose edges are `pairs`."""
    links = sparse.coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(count, count))
    _, labels = connected_components(links, directed=False)
    return labels


def members(group: Array) -> list[Array]:
    """For each distinct value in `group`, in rising order, list the indices that have it."""
    if not len(group):
        return []
    order = np.argsort(group, kind="stable")
    starts = np.flatnonzero(np.diff(group[order])) + 1
    return np.split(order, starts)


def tidy(length: float, tolerance: float) -> float:
    """Round a length in m to the last decimal place that a `tolerance` leaves sure."""
    digits = min(MOST_DIGITS, -math.floor(math.log10(tolerance)))
    return round(float(length), digits) + 0.0  # adding 0 turns −0 into 0


def angle_key(angle: float, period: float) -> dict[str, Any]:
    """Write an `angle` in rad as a case's key, modulo a `period` in degrees. 0 needs no key."""
    degrees = round(math.degrees(angle), 2) % period
    return {"angle": f"{degrees:g} deg"} if degrees else {}
