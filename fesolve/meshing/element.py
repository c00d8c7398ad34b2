"""The ten-node reference tetrahedron, in VTK's node order. Basix gives its functions and quadrature.

A point in it is given by four barycentric coordinates, of which the last three are ξ, η and ζ.
"""

import functools
from typing import Any

import numpy as np

from fesolve.arrays import Array

# Node 4 + k lies on edge k.
EDGES = np.array([(0, 1), (1, 2), (0, 2), (0, 3), (1, 3), (2, 3)])
# Face i lies opposite corner i. Corners come first, ordered so that the normal points out.
FACES = np.array([(1, 2, 3, 5, 9, 8), (0, 3, 2, 7, 9, 6), (0, 1, 3, 4, 8, 7), (0, 2, 1, 6, 5, 4)])
NODES = np.vstack([np.eye(4), np.eye(4)[EDGES].mean(axis=1)])


def barycentric(reference: Array) -> Array:
    """The four barycentric coordinates of points given as (..., 3) values of ξ, η and ζ."""
    return np.concatenate([1 - reference.sum(axis=-1, keepdims=True), reference], axis=-1)


@functools.cache
def gauss_points() -> Array:
    """The four points, of equal weight, that integrate a quadratic exactly."""
    import basix  # comes with DOLFINx, which a plain install lacks

    points, _ = basix.make_quadrature(basix.CellType.tetrahedron, 2)
    return barycentric(points)


def shape(points: Array) -> Array:
    """The ten shape functions at (..., 4) barycentric points: (..., 10)."""
    return _tabulate(points, derivatives=0)[0]


def shape_gradient(points: Array) -> Array:
    """The shape functions' derivatives along ξ, η and ζ: (..., 10, 3)."""
    return shape_and_gradient(points)[1]


def shape_and_gradient(points: Array) -> tuple[Array, Array]:
    """`shape` and `shape_gradient` at the cost of one."""
    table = _tabulate(points, derivatives=1)
    return table[0], np.moveaxis(table[1:], 0, -1)


def _tabulate(points: Array, derivatives: int) -> Array:
    """The values, then any first derivatives, along the first axis: (1 or 4, ..., 10)."""
    element, vtk_order = _lagrange_element()
    reference = np.ascontiguousarray(points[..., 1:].reshape(-1, 3), dtype=float)
    table = element.tabulate(derivatives, reference)[:, :, vtk_order, 0]
    return table.reshape(len(table), *points.shape[:-1], len(NODES))


@functools.cache
def _lagrange_element() -> tuple[Any, Array]:
    """Basix's quadratic element, and which of its functions belongs to each of `NODES`."""
    import basix  # comes with DOLFINx, which a plain install lacks

    element = basix.create_element(basix.ElementFamily.P, basix.CellType.tetrahedron, 2)
    distances = np.linalg.norm(NODES[:, None] - barycentric(element.points), axis=-1)
    return element, distances.argmin(axis=1)
