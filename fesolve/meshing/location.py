"""Finding the curved cell that holds a point, and the point's place in it.

DOLFINx's own search misses points in such a mesh; scripts/benchmark_libraries.py compares the two.
"""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from fesolve.arrays import Array
from fesolve.meshing.element import barycentric, shape_and_gradient

# How many cells, nearest by their centres, are tried at first, and then for points still outside.
FEW_CANDIDATES = 12
MANY_CANDIDATES = 150
# Curvature can move a point into a neighbour, so Newton's method runs in more than one cell.
NEWTON_CANDIDATES = 3
NEWTON_STEPS = 8
# The rest are in barycentric coordinates, which are negative outside a cell.
SEARCH_ON_BELOW = -0.02
START_INSIDE_BY = 0.02  # the Jacobian of a quarter-point cell vanishes on the front
LONGEST_STEP = 0.3
SETTLED_STEP = 1e-3
UNSETTLED_PENALTY = 0.05


@dataclass(frozen=True, eq=False)
class Locations:
    """For each point, the number of a `cell` and four barycentric `coordinates` in it."""

    cell: Array
    coordinates: Array


class Locator:
    """Locates points in a mesh of ten-node tetrahedra."""

    def __init__(self, points: Array, cells: Array) -> None:
        self.points = points
        self.cells = cells
        self.centres = KDTree(points[cells[:, :4]].mean(axis=1))

    def __call__(self, targets: Array) -> Locations:
        """Where each of the (n, 3) `targets` lies. One outside the mesh gets a cell close by."""
        found = self._search(targets, FEW_CANDIDATES)
        lost = found.coordinates.min(axis=1) < SEARCH_ON_BELOW
        if lost.any():
            again = self._search(targets[lost], MANY_CANDIDATES)
            found.cell[lost] = again.cell
            found.coordinates[lost] = again.coordinates
        return found

    def _search(self, targets: Array, count: int) -> Locations:
        """Of the `count` nearest cells, the one that each target lies deepest inside."""
        _, candidates = self.centres.query(targets, k=min(count, len(self.cells)))
        straight = _in_straight_cells(targets, self.points[self.cells[candidates, :4]])

        rows = np.arange(len(targets))
        likeliest = np.argsort(-straight.min(axis=-1), axis=1)[:, :NEWTON_CANDIDATES]
        candidates = candidates[rows[:, None], likeliest]
        straight = straight[rows[:, None], likeliest]

        curved, unsettled = _in_curved_cells(targets, self.points[self.cells[candidates]], straight)
        # Far outside a curved cell the map has no inverse, and the straight cell is the better guide.
        curved[unsettled] = straight[unsettled]
        best = np.argmax(curved.min(axis=-1) - UNSETTLED_PENALTY * unsettled, axis=1)
        return Locations(candidates[rows, best], curved[rows, best])


def _in_straight_cells(targets: Array, corners: Array) -> Array:
    """Barycentric coordinates of (n, 3) targets in cells given by (n, k, 4, 3) corners."""
    edges = np.swapaxes(corners[..., 1:, :] - corners[..., :1, :], -1, -2)
    offsets = targets[:, None] - corners[..., 0, :]
    return barycentric(np.linalg.solve(edges, offsets[..., None])[..., 0])


def _in_curved_cells(targets: Array, nodes: Array, guess: Array) -> tuple[Array, Array]:
    """Find each target's place in each of its k candidate cells, by Newton's method.

    A cell maps the reference point ξ to x(ξ) = Σ Nᵢ(ξ) xᵢ, with the shape functions Nᵢ and its
    nodes xᵢ. This solves x(ξ) = target. ξ is the last three of the four barycentric coordinates.

    Args:
        targets: The points: (n, 3).
        nodes: Those of each target's candidate cells: (n, k, 10, 3).
        guess: The barycentric coordinates to start from: (n, k, 4).

    Returns:
        The (n, k, 4) barycentric coordinates, and whether each of the (n, k) is still unsettled.
    """
    coordinates = np.clip(guess, START_INSIDE_BY, None)
    coordinates /= coordinates.sum(axis=-1, keepdims=True)
    nodes_by_axis = np.swapaxes(nodes, -1, -2)
    wanted = targets[:, None, :, None]  # as a column, for each candidate
    for _ in range(NEWTON_STEPS):
        shape_values, shape_gradients = shape_and_gradient(coordinates)
        reached = nodes_by_axis @ shape_values[..., None]
        jacobian = nodes_by_axis @ shape_gradients
        # One singular matrix would stop the solve of them all, so any other stands in for it.
        jacobian[np.linalg.det(jacobian) == 0] = np.eye(3)
        full_step = np.linalg.solve(jacobian, wanted - reached)[..., 0]
        step = np.clip(full_step, -LONGEST_STEP, LONGEST_STEP)
        coordinates = barycentric(coordinates[..., 1:] + step)
    return coordinates, np.abs(step).max(axis=-1) > SETTLED_STEP
