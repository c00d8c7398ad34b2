"""Triangles on a body's surface, whose corners lie exactly on it."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from fesolve.arrays import Array

SIDES = [[0, 1], [1, 2], [2, 0]]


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
        """Of the triangles, in m²."""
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
        return np.column_stack([order[:-1][is_shared], order[1:][is_shared]]) // 3

    def patches(self, is_joined: Array) -> Array:
        """Number each triangle's patch. `is_joined` says which pairs of `neighbours` share one."""
        return components(self.neighbours[is_joined], len(self.triangles))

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

    def leftover(self, chosen: Array) -> dict[str, Any]:
        """The fields of a `Leftover` for some `chosen` triangles."""
        r, z = self.meridian(chosen).T
        # A flat comes nearest to the axis between its corners.
        middles = self.corners[chosen][:, SIDES].mean(axis=2)
        r = np.append(r, np.hypot(middles[..., 0], middles[..., 1]))
        widths = []
        for face in np.unique(self.face[chosen]):
            own = chosen & (self.face == face)
            ends = self.points[self.rim(own)]
            perimeter = np.linalg.norm(ends[:, 0] - ends[:, 1], axis=1).sum()
            widths.append(2 * self.areas[own].sum() / max(perimeter, self.tolerance))
        return {"r": (r.min(), r.max()), "z": (z.min(), z.max()), "width": min(widths)}


def components(pairs: Array, count: int) -> Array:
    """Number the group of each of `count` things, of which each of the `pairs` are in one group."""
    links = sparse.coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(count, count))
    return connected_components(links, directed=False)[1]


def members(group: Array) -> list[Array]:
    """List the indices that have each value of `group`."""
    order = np.argsort(group, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(group[order])) + 1) if len(group) else []


def tidy(length: float, tolerance: float) -> float:
    """Round a length in m to the last decimal place that a `tolerance` leaves sure."""
    return round(float(length), min(9, -math.floor(math.log10(tolerance)))) + 0.0
