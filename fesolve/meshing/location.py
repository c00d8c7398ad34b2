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
WELL_INSIDE = 1e-9
SEARCH_ON_BELOW = -0.02
START_INSIDE_BY = 0.02  # the Jacobian of a quarter-point cell vanishes on the front
LONGEST_STEP = 0.3
SETTLED_STEP = 1e-3
LAST_STEP = 1e-7  # the one after it would be lost in rounding
UNSETTLED_PENALTY = 0.05


@dataclass(frozen=True, eq=False)
class Locations:
    """For each point, the number of a `cell` and four barycentric `coordinates` in it."""

    cell: Array
    coordinates: Array

    @property
    def depth(self) -> Array:
        """Each point's least coordinate, which is negative outside its cell."""
        return self.coordinates.min(axis=1)

    def replace(self, is_chosen: Array, better: "Locations") -> None:
        """Put `better` locations in the place of those of the chosen points."""
        self.cell[is_chosen] = better.cell
        self.coordinates[is_chosen] = better.coordinates


class Locator:
    """Locates points in a mesh of ten-node tetrahedra."""

    def __init__(self, points: Array, cells: Array) -> None:
        self.points = points
        self.cells = cells
        self.centres = KDTree(points[cells[:, :4]].mean(axis=1))

    def __call__(self, targets: Array) -> Locations:
        """Where each of the (n, 3) `targets` lies. One outside the mesh gets a cell close by."""
        candidates, straight = self._likeliest(targets, FEW_CANDIDATES)
        # Most targets lie in the likeliest cell, and need no other.
        first, unsettled = self._in_cells(targets, candidates[:, :1], straight[:, :1])
        found = Locations(candidates[:, 0].copy(), first[:, 0])

        is_doubtful = unsettled[:, 0] | (found.depth < WELL_INSIDE)
        if is_doubtful.any():
            own = (targets[is_doubtful], candidates[is_doubtful], straight[is_doubtful])
            found.replace(is_doubtful, self._deepest(*own))

        is_lost = found.depth < SEARCH_ON_BELOW
        if is_lost.any():
            lost = targets[is_lost]
            found.replace(is_lost, self._deepest(lost, *self._likeliest(lost, MANY_CANDIDATES)))
        return found

    def _likeliest(self, targets: Array, count: int) -> tuple[Array, Array]:
        """Of the `count` nearest cells, the k that would hold each target best if they were straight.

        Returns:
            Their numbers (n, k), and the target's barycentric coordinates in each (n, k, 4).
        """
        _, candidates = self.centres.query(targets, k=min(count, len(self.cells)))
        straight = _in_straight_cells(targets, self.points[self.cells[candidates, :4]])

        rows = np.arange(len(targets))
        likeliest = np.argsort(-straight.min(axis=-1), axis=1)[:, :NEWTON_CANDIDATES]
        return candidates[rows[:, None], likeliest], straight[rows[:, None], likeliest]

    def _in_cells(self, targets: Array, candidates: Array, straight: Array) -> tuple[Array, Array]:
        """`_in_curved_cells` for the cells with these numbers."""
        return _in_curved_cells(targets, self.points[self.cells[candidates]], straight)

    def _deepest(self, targets: Array, candidates: Array, straight: Array) -> Locations:
        """The one of its `_likeliest` cells that each target lies deepest inside."""
        curved, unsettled = self._in_cells(targets, candidates, straight)
        # Far outside a curved cell the map has no inverse, and the straight cell is the better guide.
        curved[unsettled] = straight[unsettled]
        best = np.argmax(curved.min(axis=-1) - UNSETTLED_PENALTY * unsettled, axis=1)
        rows = np.arange(len(targets))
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
        if np.abs(step).max(initial=0) < LAST_STEP:
            break
    return coordinates, np.abs(step).max(axis=-1) > SETTLED_STEP
