"""The unknowns of all the harmonics, and the displacement that they stand for."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from fesolve.arrays import Array, Sparse
from fesolve.fem.harmonics import AROUND, AXIAL, RADIAL, HalfPlane
from fesolve.fem.sections import per_component
from fesolve.structure import ABOUT_X, ABOUT_Y, ABOUT_Z, ALONG_X, ALONG_Y, ALONG_Z

ROUNDING = 1e-12  # of the largest entry


class Family(NamedTuple):
    """The fields of one `harmonic` m whose radial part is cos mθ or, if `is_sine`, sin mθ."""

    harmonic: int
    is_sine: bool = False

    def waves(self, theta: Array) -> Array:
        """What multiplies U, V and W at each angle: (angles, 3). A pressure goes as U does."""
        if not self.harmonic:
            return np.ones((len(theta), 3))
        phase = self.harmonic * theta - (np.pi / 2 if self.is_sine else 0.0)
        return np.column_stack([np.cos(phase), np.sin(phase), np.cos(phase)])


AXISYMMETRIC = Family(0)
TOWARDS_X = Family(1)
TOWARDS_Y = Family(1, is_sine=True)


def families_up_to(highest: int) -> list[Family]:
    """Harmonic 0, and the cosine and the sine family of each other one."""
    pairs = [Family(m, is_sine) for m in range(1, highest + 1) for is_sine in (False, True)]
    return [AXISYMMETRIC, *pairs]


def polar_axes(theta: Array) -> Array:
    """The unit vectors along r, θ and z, as columns in x, y, z: (angles, 3, 3)."""
    axes = np.zeros((len(theta), 3, 3))
    axes[:, 0, RADIAL] = np.cos(theta)
    axes[:, 1, RADIAL] = np.sin(theta)
    axes[:, 0, AROUND] = -np.sin(theta)
    axes[:, 1, AROUND] = np.cos(theta)
    axes[:, 2, AXIAL] = 1
    return axes


def to_half_plane(points: Array) -> tuple[Array, Array]:
    """The (r, z) and the θ of points (x, y, z)."""
    x, y, z = points.T
    return np.column_stack([np.hypot(x, y), z]), np.arctan2(y, x)


def block_diagonal(blocks: Sequence[Sparse]) -> Sparse:
    """As `sparse.block_diag`, but by joining the rows' arrays, which is ten times as quick."""
    blocks = [sparse.csr_array(block) for block in blocks]
    first_columns = np.cumsum([0, *(block.shape[1] for block in blocks)])
    columns = [block.indices + first for block, first in zip(blocks, first_columns)]
    row_lengths = np.concatenate([[0], *(np.diff(block.indptr) for block in blocks)])
    arrays = (
        np.concatenate([block.data for block in blocks]),
        np.concatenate(columns).astype(np.int32),
        np.cumsum(row_lengths).astype(np.int32),
    )
    return sparse.csr_array(arrays, shape=(len(row_lengths) - 1, first_columns[-1]))


class HarmonicSpace:
    """Some harmonics on one half-plane.

    The unknowns are those of each family in turn, less what the axis forbids. The "nodal" form of
    a vector has them all: U, V and W at each node of each family.

    Args:
        plane: The elements.
        is_active: For each harmonic from 0, whether it is solved for in each cell. It is zero
            in the others.

    Attributes:
        to_nodal: The matrix from the unknowns to the nodal form.
    """

    def __init__(self, plane: HalfPlane, is_active: Array) -> None:
        self.plane = plane
        self.is_active = is_active
        self.highest = len(is_active) - 1
        self.families = families_up_to(self.highest)
        self._regular = [self._fields(harmonic) for harmonic in range(self.highest + 1)]
        self.to_nodal = block_diagonal([self._regular[each.harmonic] for each in self.families])
        self.size = self.to_nodal.shape[1]

    def _fields(self, harmonic: int) -> Sparse:
        """The basis of one family: what is regular on the axis, and zero in the idle cells."""
        regular = self.plane.regular_fields(harmonic)
        is_idle = np.zeros(len(self.plane.nodes))
        is_idle[self.plane.cell_nodes[~self.is_active[harmonic]]] = 1
        idle_entries = abs(regular).T @ np.repeat(is_idle, 3)  # how many each column has
        return regular[:, idle_entries == 0]

    def matrix(self, of_harmonic: Callable[[int], Sparse]) -> Sparse:
        """The matrix on the unknowns of a form that couples no two families.

        Args:
            of_harmonic: Gives its matrix on U, V and W at each node, for a harmonic.
        """
        blocks = [self.restricted(m, of_harmonic(m)) for m in range(self.highest + 1)]
        return block_diagonal([blocks[family.harmonic] for family in self.families])

    def restricted(self, harmonic: int, matrix: Sparse) -> Sparse:
        """A matrix on U, V and W at each node, on the unknowns of one family."""
        regular = self._regular[harmonic]
        return sparse.csr_array(regular.T.tocsr() @ matrix @ regular)

    def nodal(self, unknowns: Array) -> Array:
        """The nodal form of one vector: (families, nodes, 3)."""
        return (self.to_nodal @ unknowns).reshape(len(self.families), -1, 3)

    @cached_property
    def from_nodal(self) -> Sparse:
        """The inverse of `to_nodal`, for fields that are regular on the axis."""
        # A column has one entry of ±1, or two where the axis ties V to U.
        entries = abs(self.to_nodal).sum(axis=0)
        return sparse.csr_array((self.to_nodal / entries).T)

    @cached_property
    def node_of_unknown(self) -> Array:
        """The node of the half-plane that each unknown belongs to."""
        # The first entry in an unknown's row is at 3 (family × nodes + node) + component.
        first_entries = self.from_nodal.indptr[:-1]
        nodal_places = self.from_nodal.indices[first_entries]
        return (nodal_places // 3) % len(self.plane.nodes)

    @cached_property
    def harmonic_of_unknown(self) -> Array:
        """The harmonic that each unknown belongs to."""
        harmonics = [family.harmonic for family in self.families]
        return np.repeat(harmonics, [self._regular[m].shape[1] for m in harmonics])

    def rigid_motions(self) -> Array:
        """The unknowns of the six rigid motions about the origin, in columns."""
        r, z = self.plane.nodes.T
        zero = np.zeros(len(r))
        one = np.ones(len(r))
        shift = np.column_stack([one, -one, zero])
        tilt = np.column_stack([z, -z, -r])  # about the axis that lies 90° ahead of the shift
        fields = {
            ALONG_X: (TOWARDS_X, shift),
            ALONG_Y: (TOWARDS_Y, shift),
            ALONG_Z: (AXISYMMETRIC, np.column_stack([zero, zero, one])),
            ABOUT_X: (TOWARDS_Y, -tilt),
            ABOUT_Y: (TOWARDS_X, tilt),
            ABOUT_Z: (AXISYMMETRIC, np.column_stack([zero, r, zero])),
        }
        nodal = np.zeros((len(self.families), len(r), 3, 6))
        for motion, (family, field) in fields.items():
            nodal[self.families.index(family), :, :, motion] = field
        return self.from_nodal @ nodal.reshape(-1, 6)

    def motion_at(self, points: Array) -> Sparse:
        """The rows that give ux, uy and uz at each of some `points`, (points, 3) in m."""
        on_plane, theta = to_half_plane(points)
        cells, reference = self.plane.locate(on_plane)
        values = self.plane.element.tabulate(0, reference)[0, :, :, 0]
        is_active = self.is_active[[family.harmonic for family in self.families]][:, cells]
        point, family = np.nonzero(is_active.T)
        # For each point and each family that is active there, the 3 × 3 from (U, V, W) to x, y, z.
        waves = np.array([each.waves(theta) for each in self.families])
        to_xyz = polar_axes(theta)[point] * waves[family, point, None, :]
        # A point's three rows have that block, times the shape function, at each node of its cell.
        blocks = values[point, :, None, None] * to_xyz[:, None]
        columns = self.plane.cell_nodes[cells[point]] + len(self.plane.nodes) * family[:, None]
        starts = values.shape[1] * np.searchsorted(point, np.arange(len(points) + 1))
        shape = (3 * len(points), self.to_nodal.shape[0])
        rows = sparse.bsr_array((blocks.reshape(-1, 3, 3), columns.ravel(), starts), shape=shape)
        return rows.tocsr() @ self.to_nodal

    def loads_of(self, points: Array, forces: Array) -> Array:
        """The transpose of `motion_at` times some `forces` (points, 3, columns), without forming it."""
        on_plane, theta = to_half_plane(points)
        spread = self.plane.interpolation(on_plane).T.tocsr()
        polar_forces = np.swapaxes(polar_axes(theta), 1, 2) @ forces
        nodal = []
        for family in self.families:
            own = family.waves(theta)[:, :, None] * polar_forces
            nodal.append(spread @ own.reshape(len(points), -1))
        return self.to_nodal.T @ np.reshape(nodal, (-1, forces.shape[2]))

    def sums_round_circles(self, on_plane: Array, theta: Array, weights: Array) -> Sparse:
        """The rows that give weighted sums of the displacement at points on some circles.

        Each circle's sum over θ is taken first, which is far quicker than going by `motion_at`.

        Args:
            on_plane: The (r, z) of each circle, in m.
            theta: The angles of the points on each.
            weights: On ux, uy and uz of each point in each sum: (circles, angles, 3, sums).
        """
        at_circles = per_component(self.plane.interpolation(on_plane))
        polar_weights = np.swapaxes(polar_axes(theta), 1, 2) @ weights
        waves = np.array([family.waves(theta) for family in self.families])
        on_components = np.einsum("fak,caks->fsck", waves, polar_weights)
        # Most sums see only one family, and the rest of their weights are rounding errors.
        on_components[np.abs(on_components) < ROUNDING * np.abs(on_components).max()] = 0
        by_family = [
            sparse.csr_array(own.reshape(len(own), -1)) @ at_circles for own in on_components
        ]
        return sparse.hstack(by_family, format="csr") @ self.to_nodal
