"""Repairs to a mesh of ten-node tetrahedra after its edges have been curved to the geometry.

A cell's first four nodes are its corners, and the other six lie on its edges. Its quality is its
scaled Jacobian, which is 1 with straight edges and negative if it folds.
"""

import numpy as np

from fesolve.arrays import Array
from fesolve.meshing.element import EDGES
from fesolve.meshing.tetra import Tetrahedra
from fesolve.meshing.unfolding import sharing_an_edge, unfold

FLAT_CAP = 0.25  # a cap of lower quality is split
NEARLY_FOLDED = 0.15  # a cell of lower quality has its edges relaxed
UNFOLDINGS = 2  # the second pass mends the few cells that the first sacrificed to the others
RELAXATION = 0.3  # of an edge's curvature, given up in each round
MOST_RELAXATIONS = 60


def split_caps(points: Array, cells: Array, interior_nodes: Array) -> tuple[Array, Array, Array]:
    """Halve the cells round the one inner edge of each flat cap, unless they are better whole.

    A cap has two faces on one smooth surface, so curving flattens it.

    Args:
        points: The coordinates of the nodes.
        cells: Ten nodes for each cell.
        interior_nodes: The mid-side nodes that lie on no surface.

    Returns:
        The new points and cells, and for each new cell the old one that it came from.
    """
    parents = np.arange(len(cells))
    for middle in _inner_edges_of_flat_caps(points, cells, interior_nodes):
        around, edges = np.nonzero(cells[:, 4:] == middle)
        corners = np.unique(cells[around, :4])
        halves = _halved(cells[around], edges, corners, first_new_node=len(points))
        quality, moved = _best_placement(points, halves, middle, corners)
        before = _qualities(points, cells[around]).min()
        # Bending its inner edge cannot unfold a cap, but it can unfold the halves.
        if quality > before or before < NEARLY_FOLDED:
            points = moved
            cells = np.vstack([np.delete(cells, around, axis=0), halves])
            parents = np.append(np.delete(parents, around), np.repeat(parents[around], 2))
    return points, cells, parents


def _qualities(points: Array, cells: Array) -> Array:
    return Tetrahedra(points, cells).scaled_jacobians()


def _inner_edges_of_flat_caps(points: Array, cells: Array, interior_nodes: Array) -> Array:
    """Return the mid-side node of the one inner edge of each cap whose quality is below FLAT_CAP."""
    is_interior = np.zeros(len(points), dtype=bool)
    is_interior[interior_nodes] = True
    inner_edge_counts = is_interior[cells[:, 4:]].sum(axis=1)
    caps = cells[inner_edge_counts == 1]
    middles = caps[_qualities(points, caps) < FLAT_CAP, 4:]
    return np.unique(middles[is_interior[middles]])


def _halved(cells: Array, edges: Array, corners: Array, first_new_node: int) -> Array:
    """Two cells for each of `cells`, split at the mid-side node of the edge that they share.

    Args:
        cells: The cells round the edge.
        edges: Which of its six edges that is in each cell.
        corners: The sorted corners of all these cells.
        first_new_node: Node `first_new_node` + i lies halfway from the middle to `corners[i]`.
    """
    halves = []
    for cell, edge in zip(cells, edges):
        middle = cell[4 + edge]
        for replaced in EDGES[edge]:  # in each half, the middle takes the place of one end
            half = cell.copy()
            half[replaced] = middle
            # The three edges that meet at the middle are new, and need new mid-side nodes.
            for k, (one_end, other_end) in enumerate(EDGES):
                if replaced in (one_end, other_end):
                    kept = other_end if replaced == one_end else one_end
                    half[4 + k] = first_new_node + np.searchsorted(corners, half[kept])
            halves.append(half)
    return np.array(halves)


def _best_placement(
    points: Array, halves: Array, middle: int, corners: Array
) -> tuple[float, Array]:
    """Try the new corner `middle` where it is, at the centre of the `corners`, and halfway.

    Returns:
        The least quality of the `halves` at the best place, and all points with the new ones.
    """
    trials = []
    for share in (0.0, 0.5, 1.0):
        place = (1 - share) * points[middle] + share * points[corners].mean(axis=0)
        moved = np.vstack([points, (place + points[corners]) / 2])
        moved[middle] = place
        trials.append((_qualities(moved, halves).min(), moved))
    return max(trials, key=lambda trial: trial[0])


def straighten(points: Array, cells: Array, share: float = 1.0) -> None:
    """Move the mid-side nodes of `cells` by a `share` of the way to their edges' chords, in place."""
    on_chords = points[cells[:, EDGES]].mean(axis=2)
    points[cells[:, 4:]] += share * (on_chords - points[cells[:, 4:]])


def untangle(points: Array, cells: Array, may_move: Array) -> float:
    """Repair the cells that curving has nearly folded, in place.

    Inner edges are bent first. Only where that fails do the surfaces give up some of their curvature.

    Args:
        points: The coordinates of the nodes.
        cells: Ten nodes for each cell.
        may_move: (nodes, 3), along which axes each node may move without leaving its surface.

    Returns:
        The least quality that is left. It is for the caller to refuse a cell that still folds.
    """
    quality = _qualities(points, cells)
    for _ in range(UNFOLDINGS):
        if quality.min() >= NEARLY_FOLDED:
            break
        unfold(points, cells, quality < NEARLY_FOLDED, may_move)
        quality = _qualities(points, cells)
    for _ in range(MOST_RELAXATIONS):
        folded = cells[quality < NEARLY_FOLDED]
        if not len(folded):
            break
        straighten(points, folded, RELAXATION)
        changed = sharing_an_edge(cells, folded)
        quality[changed] = _qualities(points, cells[changed])
    return float(quality.min())


def quarter_points(points: Array, cells: Array, on_front: Array) -> None:
    """Move the mid-side node of each edge that leaves a front to a quarter of its length, in place.

    The displacement along that edge then varies as √r, as it does at a crack (Barsoum 1976).
    """
    for k, edge in enumerate(EDGES):
        for tip_corner, far_corner in (edge, edge[::-1]):
            leaving = cells[on_front[cells[:, tip_corner]] & ~on_front[cells[:, far_corner]]]
            tips = points[leaving[:, tip_corner]]
            far_ends = points[leaving[:, far_corner]]
            points[leaving[:, 4 + k]] = 0.75 * tips + 0.25 * far_ends
