"""A mesh of curved ten-node tetrahedra, in VTK's node order."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from fesolve.arrays import Array, Sparse
from fesolve.meshing.element import FACES, NODES, gauss_points, shape, shape_gradient
from fesolve.meshing.location import Locator

# A point whose least barycentric coordinate is below this lies outside the mesh.
OUTSIDE_BELOW = -0.05


@dataclass(frozen=True, eq=False)
class Tetrahedra:
    """`points` in m, and ten point numbers for each of the `cells`."""

    points: Array
    cells: Array

    def jacobians(self, at: Array) -> Array:
        """∂x/∂ξ in every cell at the barycentric points `at`: (cells, points, 3, 3)."""
        nodes = self.points[self.cells]
        # The sum over the nodes n, for each cell c, point q, coordinate x and direction d.
        return np.einsum("cnx,qnd->cqxd", nodes, shape_gradient(at), optimize=True)

    def determinants(self, at: Array) -> Array:
        """The determinant of ∂x/∂ξ in every cell at the barycentric points `at`: (cells, points)."""
        # One contiguous array for each entry of the Jacobian is several times quicker than `det`.
        slopes = np.ascontiguousarray(shape_gradient(at).T)  # (direction, node, point)
        x, y, z = (coordinate[self.cells] @ slopes for coordinate in self.points.T)
        return (
            x[0] * (y[1] * z[2] - y[2] * z[1])
            + x[1] * (y[2] * z[0] - y[0] * z[2])
            + x[2] * (y[0] * z[1] - y[1] * z[0])
        )

    @cached_property
    def gauss_determinants(self) -> Array:
        """The determinants at the four Gauss points, where stiffness is integrated."""
        return self.determinants(gauss_points())

    def volumes(self) -> Array:
        """The volume of each cell in m³. That of the reference cell is 1/6."""
        return self.gauss_determinants.mean(axis=1) / 6

    def scaled_jacobians(self) -> Array:
        """Least over greatest det J in each cell: 1 with straight edges, negative if it folds."""
        determinants = self.determinants(np.vstack([NODES, gauss_points()]))
        greatest = np.maximum(np.abs(determinants).max(axis=1), np.finfo(float).tiny)
        return determinants.min(axis=1) / greatest

    def all_face_keys(self) -> Array:
        """The `face_keys` of every face, numbered 4 × cell + face."""
        return face_keys(self.cells[:, FACES].reshape(-1, 6))

    @cached_property
    def boundary(self) -> Array:
        """The faces that belong to one cell only, numbered 4 × cell + face."""
        keys = self.all_face_keys()
        order = np.argsort(keys)
        differs = np.diff(keys[order]) != 0
        differs_from_previous = np.append(True, differs)
        differs_from_next = np.append(differs, True)
        return np.sort(order[differs_from_previous & differs_from_next])

    def faces(self, numbers: Array) -> Array:
        """The six nodes of each of the faces numbered 4 × cell + face, corners first."""
        cell, face = np.divmod(numbers, len(FACES))
        return self.cells[cell[:, None], FACES[face]]

    @cached_property
    def _locator(self) -> Locator:
        return Locator(self.points, self.cells)

    def interpolation(self, targets: Array) -> tuple[Sparse, Array]:
        """The matrix from nodal values to values at `targets`, and which targets lie in the mesh.

        Args:
            targets: (n, 3) points in m. One outside takes its value from the boundary of a cell
                close by.
        """
        found = self._locator(targets)
        is_inside = found.coordinates.min(axis=1) > OUTSIDE_BELOW
        coordinates = np.where(is_inside[:, None], found.coordinates, found.coordinates.clip(0))
        weights = shape(coordinates / coordinates.sum(axis=1, keepdims=True))
        columns = self.cells[found.cell]
        # Row i holds target i's ten weights, in the columns of its cell's nodes. The compressed
        # format takes all rows' entries in one list, and the place at which each row starts.
        row_starts = np.arange(0, weights.size + 1, len(NODES))
        size = (len(targets), len(self.points))
        return sparse.csr_array((weights.ravel(), columns.ravel(), row_starts), size), is_inside


def face_keys(faces: Array) -> Array:
    """One integer for each six-node face, whatever the order of its nodes.

    Two edges fix a face, so the least and the greatest of its mid-side nodes name it.
    """
    first, second, third = faces[:, 3:].T.astype(np.int64)
    least = np.minimum(np.minimum(first, second), third)
    greatest = np.maximum(np.maximum(first, second), third)
    return least * 2**32 + greatest


def triangle_areas(points: Array, triangles: Array) -> Array:
    """The areas of curved six-node triangles, by the mid-side rule."""
    own_nodes = [0, 1, 2, 4, 5, 6]  # of the reference cell's face ζ = 0
    slopes = shape_gradient(NODES[own_nodes[3:]])[:, own_nodes]
    along_xi = slopes[..., 0] @ points[triangles]
    along_eta = slopes[..., 1] @ points[triangles]
    stretch = np.linalg.norm(np.cross(along_xi, along_eta), axis=-1)
    return stretch.mean(axis=1) / 2
