"""Repairs to a mesh of ten-node tetrahedra after it has been curved to the geometry."""

import numpy as np

from fesolve.arrays import Array
from fesolve.meshing.tetra import EDGES, Tetrahedra

_LEAST_JACOBIAN = 0.15


def split_caps(points: Array, cells: Array, inside: Array) -> tuple[Array, Array, Array]:
    """Halve the cells round each cap's one inner edge. Returns points, cells and their parents.

    A cap has two faces on one smooth surface, so curving flattens it. `inside` lists the nodes
    that lie on no surface.
    """
    parents, is_inner = np.arange(len(cells)), np.isin(cells[:, 4:], inside)
    caps = (is_inner.sum(axis=1) == 1) & (Tetrahedra(points, cells).scaled_jacobians() < 0.25)
    for middle in np.unique(cells[caps, 4:][is_inner[caps]]):
        around, edge = np.nonzero(cells[:, 4:] == middle)
        corners, halves = np.unique(cells[around, :4]), np.repeat(cells[around], 2, axis=0)
        for half, end in zip(halves, np.asarray(EDGES)[edge].ravel()):
            half[end] = middle
            for k, (a, b) in enumerate(EDGES):
                if end in (a, b):
                    half[4 + k] = len(points) + np.searchsorted(corners, half[a + b - end])

        tries = []
        for share in (0.0, 0.5, 1.0):
            centre = (1 - share) * points[middle] + share * points[corners].mean(axis=0)
            moved = np.vstack([points, (centre + points[corners]) / 2])
            moved[middle] = centre
            tries.append((Tetrahedra(moved, halves).scaled_jacobians().min(), moved))
        quality, moved = max(tries, key=lambda attempt: attempt[0])
        if quality > Tetrahedra(points, cells[around]).scaled_jacobians().min():
            points, cells = moved, np.vstack([np.delete(cells, around, axis=0), halves])
            parents = np.append(np.delete(parents, around), np.repeat(parents[around], 2))
    return points, cells, parents


def straighten(points: Array, cells: Array, share: float) -> None:
    middles = points[cells[:, EDGES]].mean(axis=2)
    points[cells[:, 4:]] += share * (middles - points[cells[:, 4:]])


def untangle(points: Array, cells: Array) -> float:
    """Relax the edges of cells that curving has nearly folded. Returns the least scaled Jacobian."""
    quality = Tetrahedra(points, cells).scaled_jacobians()
    for _ in range(60):
        folded = cells[quality < _LEAST_JACOBIAN]
        if not len(folded):
            break
        straighten(points, folded, 0.3)
        touched = np.isin(cells[:, 4:], folded[:, 4:]).any(axis=1)
        quality[touched] = Tetrahedra(points, cells[touched]).scaled_jacobians()
    return float(quality.min())


def quarter_points(points: Array, cells: Array, on_front: Array) -> None:
    """Give the edges that leave a front its √r displacement (Barsoum 1976)."""
    for k, edge in enumerate(EDGES):
        for tip, far in (cells[:, edge].T, cells[:, edge[::-1]].T):
            leaves = on_front[tip] & ~on_front[far]
            points[cells[leaves, 4 + k]] = 0.75 * points[tip[leaves]] + 0.25 * points[far[leaves]]
