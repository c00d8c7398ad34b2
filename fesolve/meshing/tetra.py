"""Ten-node tetrahedra, in VTK's node order."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from fesolve.arrays import Array, Sparse

EDGES = np.array([(0, 1), (1, 2), (0, 2), (0, 3), (1, 3), (2, 3)])
# Face i lies opposite corner i. Corners come first, ordered so that the normal points out.
FACES = np.array([(1, 2, 3, 5, 9, 8), (0, 3, 2, 7, 9, 6), (0, 1, 3, 4, 8, 7), (0, 2, 1, 6, 5, 4)])
# Points are given by their four barycentric coordinates.
NODES = np.vstack([np.eye(4), np.eye(4)[EDGES].mean(axis=1)])
GAUSS = (5 - 5**0.5) / 20 + np.eye(4) / 5**0.5


def shape(points: Array) -> Array:
    """The ten shape functions at each point."""
    edges = 4 * points[..., EDGES[:, 0]] * points[..., EDGES[:, 1]]
    return np.concatenate([points * (2 * points - 1), edges], axis=-1)


def shape_gradient(points: Array) -> Array:
    """Their derivatives along the reference axes: (..., 10, 3)."""
    slope = np.vstack([-np.ones(3), np.eye(3)])
    at, (a, b) = points[..., None], EDGES.T
    edges = 4 * (at[..., a, :] * slope[b] + at[..., b, :] * slope[a])
    return np.concatenate([(4 * at - 1) * slope, edges], axis=-2)


def determinant(m: Array) -> Array:
    return np.einsum("...i,...i", m[..., 0, :], np.cross(m[..., 1, :], m[..., 2, :]))


def triangle_areas(points: Array, triangles: Array) -> Array:
    """Areas of curved six-node triangles, by the mid-side rule."""
    slopes = shape_gradient(NODES[[4, 5, 6]])[:, [0, 1, 2, 4, 5, 6], :2]
    tangents = np.einsum("tnx,qnd->tqdx", points[triangles], slopes)
    return np.linalg.norm(np.cross(tangents[:, :, 0], tangents[:, :, 1]), axis=-1).sum(axis=1) / 6


def face_keys(faces: Array) -> Array:
    """One comparable value for each face, whatever the order of its corners."""
    corners = np.ascontiguousarray(np.sort(faces[:, :3], axis=1), dtype=np.int32)
    return corners.view("V12").ravel()


@dataclass(frozen=True, eq=False)
class Tetrahedra:
    """`points` in m, and ten point numbers for each of the `cells`."""

    points: Array
    cells: Array

    def jacobians(self, at: Array) -> Array:
        """∂x/∂ξ in every cell at the barycentric points: (cells, points, 3, 3)."""
        return np.einsum(
            "cnx,qnd->cqxd", self.points[self.cells], shape_gradient(at), optimize=True
        )

    def volumes(self) -> Array:
        return determinant(self.jacobians(GAUSS)).mean(axis=1) / 6

    def scaled_jacobians(self) -> Array:
        """Least over greatest det J in each cell: 1 with straight edges, negative if it folds."""
        det = determinant(self.jacobians(np.vstack([NODES, GAUSS])))
        return det.min(axis=1) / np.maximum(np.abs(det).max(axis=1), 1e-300)

    @cached_property
    def boundary(self) -> Array:
        """The faces that belong to one cell only, as 4 × cell + face."""
        keys = face_keys(self.cells[:, FACES].reshape(-1, 6))
        _, first, count = np.unique(keys, return_index=True, return_counts=True)
        return np.sort(first[count == 1])

    def faces(self, numbers: Array) -> Array:
        """The six nodes of each of the numbered faces."""
        return self.cells[numbers[:, None] // 4, FACES[numbers % 4]]

    @cached_property
    def _tree(self) -> KDTree:
        return KDTree(self.points[self.cells[:, :4]].mean(axis=1))

    def interpolation(self, targets: Array) -> tuple[Sparse, Array]:
        """The matrix from nodal values to values at `targets`, and which targets lie in the mesh.

        A target outside takes its value from the boundary of a cell close by.
        """
        cell, at = self._locate(targets, 12)
        lost = at.min(axis=1) < -0.02
        if lost.any():
            cell[lost], at[lost] = self._locate(targets[lost], 150)
        inside = at.min(axis=1) > -0.05
        at[~inside] = np.maximum(at[~inside], 0)
        weights = shape(at / at.sum(axis=1, keepdims=True))
        rows = np.arange(0, weights.size + 1, 10)
        size = (len(targets), len(self.points))
        return sparse.csr_array((weights.ravel(), self.cells[cell].ravel(), rows), size), inside

    def _locate(self, targets: Array, candidates: int) -> tuple[Array, Array]:
        near = self._tree.query(targets, k=min(candidates, len(self.cells)))[1]
        corners = self.points[self.cells[near, :4]]
        edges = np.swapaxes(corners[..., 1:, :] - corners[..., :1, :], -1, -2)
        xi = np.linalg.solve(edges, (targets[:, None] - corners[..., 0, :])[..., None])[..., 0]
        straight = np.concatenate([1 - xi.sum(axis=-1, keepdims=True), xi], axis=-1)
        # Curvature can move a point to a neighbour, so Newton's method tries the best three.
        rows = np.arange(len(targets))[:, None]
        best = np.argsort(-straight.min(axis=-1), axis=1)[:, :3]
        near, straight = near[rows, best], straight[rows, best]
        nodes, at = self.points[self.cells[near]], np.clip(straight, 0.02, None)
        at /= at.sum(axis=-1, keepdims=True)
        for _ in range(8):
            miss = targets[:, None] - np.einsum("pkn,pknx->pkx", shape(at), nodes)
            jacobian = np.swapaxes(nodes, -1, -2) @ shape_gradient(at)
            jacobian[determinant(jacobian) == 0] = np.eye(3)
            step = np.clip(np.linalg.solve(jacobian, miss[..., None])[..., 0], -0.3, 0.3)
            at = at + np.concatenate([-step.sum(axis=-1, keepdims=True), step], axis=-1)
        failed = np.abs(step).max(axis=-1) > 1e-3
        at[failed] = straight[failed]
        choice = np.argmax(at.min(axis=-1) - 0.05 * failed, axis=1)
        return near[rows[:, 0], choice], at[rows[:, 0], choice]
