"""Unfolding curved cells by bending the edges inside the mesh, which leaves its surfaces true.

Gmsh curves only the edges on a surface. A bore then bulges into the thin cells of a tube's wall, as
a shaft does into a narrow gap of liquid, and folds them. Straightening those edges again would fill
the bore with metal. Instead the inner edges are bent to follow, by making

    Σ log(1 + e²),   e = how far det J / det J₀ lies outside FAIR_RATIOS,

least over their mid-side nodes. The sum runs over the nodes and Gauss points of the cells, and J₀ is
the Jacobian of the same cell with straight edges. The logarithm keeps a few hopeless slivers from
dragging the sound cells along.
"""

import numpy as np
from scipy import optimize

from fesolve.arrays import Array
from fesolve.meshing.element import EDGES, NODES, gauss_points, shape_gradient

FAIR_RATIOS = (0.5, 1.6)
MOST_STEPS = 60


def unfold(points: Array, cells: Array, is_folded: Array, may_move: Array) -> None:
    """Move the mid-side nodes in and beside the folded cells, in place.

    This is a best effort: the caller measures the cells afterwards.

    Args:
        points: The coordinates of the nodes.
        cells: Ten nodes for each cell.
        is_folded: Which cells need it.
        may_move: (nodes, 3), along which axes each node may move without leaving its surface.
    """
    nearby = cells[sharing_an_edge(cells, cells[is_folded])]
    is_variable = np.zeros_like(may_move)
    is_variable[nearby[:, 4:]] = may_move[nearby[:, 4:]]
    if not is_variable.any():
        return
    node_moves = is_variable.any(axis=1)
    affected = cells[node_moves[cells].any(axis=1)]
    nodes, patch_cells = np.unique(affected, return_inverse=True)
    patch = _Patch(points[nodes], patch_cells.reshape(affected.shape), is_variable[nodes])
    if not patch.straight_determinants.all():
        return  # no bending mends a cell whose corners lie in one plane
    best = optimize.minimize(
        patch.distortion,
        np.zeros(patch.is_variable.sum()),
        jac=True,
        method="L-BFGS-B",
        options={"maxiter": MOST_STEPS},
    )
    points[nodes] = patch.moved(best.x)


def sharing_an_edge(cells: Array, others: Array) -> Array:
    """Which of `cells` have an edge in common with any of the `others`."""
    is_theirs = np.zeros(cells.max() + 1, dtype=bool)
    is_theirs[others[:, 4:]] = True
    return is_theirs[cells[:, 4:]].any(axis=1)


class _Patch:
    """Some cells, whose distortion is a function of the coordinates that `is_variable` picks."""

    def __init__(self, points: Array, cells: Array, is_variable: Array) -> None:
        self.points = points
        self.cells = cells
        self.is_variable = is_variable
        samples = np.vstack([NODES, gauss_points()])
        self.slopes = np.ascontiguousarray(shape_gradient(samples).T)  # (direction, node, sample)

        corners = points[cells[:, :4]]
        self.straight_determinants = np.linalg.det(corners[:, 1:] - corners[:, :1])[:, None]
        # A node moves in units of the least height of its cells, which conditions the problem.
        edge_lengths = np.linalg.norm(corners[:, EDGES[:, 0]] - corners[:, EDGES[:, 1]], axis=2)
        heights = np.abs(self.straight_determinants) / edge_lengths.max(axis=1, keepdims=True) ** 2
        least_heights = np.full(points.shape, np.inf)
        np.minimum.at(least_heights, cells, heights[..., None])  # over all the cells at a node
        self.units = least_heights[is_variable]

    def moved(self, shifts: Array) -> Array:
        """All points, with the variable coordinates shifted."""
        points = self.points.copy()
        points[self.is_variable] += self.units * shifts
        return points

    def distortion(self, shifts: Array) -> tuple[float, Array]:
        """The sum to make least, and its gradient. The derivative of det J by J is J's cofactors."""
        points = self.moved(shifts)
        # The rows of J, each as (direction, cell, sample).
        x, y, z = (coordinate[self.cells] @ self.slopes for coordinate in points.T)
        cofactors = (_cross(y, z), _cross(z, x), _cross(x, y))
        ratios = (x * cofactors[0]).sum(axis=0) / self.straight_determinants
        excess = ratios - np.clip(ratios, *FAIR_RATIOS)

        # The chain rule: the derivative by det J, then by each row of J, then by the nodes.
        by_determinant = 2 * excess / (1 + excess**2) / self.straight_determinants
        gradient = np.empty_like(points)
        for axis, row in enumerate(cofactors):
            by_node = ((by_determinant * row) @ np.swapaxes(self.slopes, 1, 2)).sum(axis=0)
            # `bincount` adds up what the cells give to each node.
            gradient[:, axis] = np.bincount(self.cells.ravel(), by_node.ravel(), len(points))
        return float(np.log1p(excess**2).sum()), self.units * gradient[self.is_variable]


def _cross(a: Array, b: Array) -> Array:
    """The cross product along the first axis, without the copies that `np.cross` makes."""
    return np.array(
        [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
    )
