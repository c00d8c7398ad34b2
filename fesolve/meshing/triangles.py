"""Steps that the meshers of the (r, z) half-plane share. A triangle is three point numbers."""

import numpy as np

from fesolve.arrays import Array

SIDES = np.array([(0, 1), (1, 2), (2, 0)])  # in a six-node triangle, node 3 + k lies on side k


def signed_areas(points: Array, triangles: Array) -> Array:
    """The area of each triangle, which is negative if its corners go clockwise."""
    first, second, third = np.moveaxis(points[triangles], 1, 0)
    return np.linalg.det(np.stack([second - first, third - first], axis=1)) / 2


def swept_volumes(points: Array, triangles: Array) -> Array:
    """The volume in m³ that each triangle sweeps round the axis: 2π r A, by Pappus' theorem."""
    centroid_radii = points[triangles, 0].mean(axis=1)
    return 2 * np.pi * centroid_radii * np.abs(signed_areas(points, triangles))


def without_unused_points(points: Array, triangles: Array) -> tuple[Array, Array]:
    """The points that some triangle uses, and the triangles with those numbered afresh."""
    used, renumbered = np.unique(triangles, return_inverse=True)
    return points[used], renumbered.reshape(-1, 3)
