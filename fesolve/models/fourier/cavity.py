"""The liquid's pressure in harmonics, on a mesh of its own part of the half-plane."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy import sparse

from fesolve import geometry
from fesolve.arrays import Array, Sparse
from fesolve.case.case import Case
from fesolve.fem.harmonic_forms import ring_factor
from fesolve.fem.harmonics import AXIAL, RADIAL, HalfPlane
from fesolve.fem.sections import gauss_rule
from fesolve.meshing.meridian import mesh_union
from fesolve.meshing.meridian_sizes import liquid_bands
from fesolve.models.fourier.space import Family, HarmonicSpace, block_diagonal, polar_axes
from fesolve.structure import Cavity, circles

OPEN_WATER = 100  # radii of the rotor; the cut-off lowers an added mass by under 2/100²
POINTS_ON_AN_EDGE = 5
FEWEST_ANGLES = 16
ON_A_WALL = 1e-9  # of the tank's size


class HarmonicLiquid:
    """The liquid of a wet case. `structure/cavity.py` has its equations.

    Args:
        case: The rotor and its liquid.
        omega: The highest frequency to resolve, in rad/s.
        scale: Multiplies the cells' sizes.

    Attributes:
        plane: The elements of the pressure.
        wall: The (r, z) in m of Gauss points along the rotor's wet wall.
    """

    def __init__(self, case: Case, omega: float, scale: float) -> None:
        assert case.fluid is not None
        self.fluid = case.fluid
        self.tank = geometry.tank(case, OPEN_WATER)
        wavelength = 2 * np.pi * self.fluid.c / omega if self.is_compressible else np.inf
        bands = liquid_bands(self.tank, geometry.merged(geometry.wet_outline(case)), wavelength)
        self.plane = HalfPlane(mesh_union(self.tank.rings, bands, scale))
        self.wall, self._normals = self._wall_points()

    @property
    def is_compressible(self) -> bool:
        """Open water is cut off far away, where a compressible liquid would ring falsely."""
        return not self.tank.open_side

    def _on_tank(self, points: Array) -> Array:
        """Whether each (r, z) lies on the axis, the side, the top and the bottom: (4, ...)."""
        tank = self.tank
        r, z = np.moveaxis(points, -1, 0)
        distances = np.abs([r, r - tank.radius, z - tank.top, z - tank.bottom])
        return distances < ON_A_WALL * (tank.radius + tank.bottom - tank.top)

    def _wall_points(self) -> tuple[Array, Array]:
        """Gauss points on the rotor's wall, and at each the normal out of the rotor times r ds."""
        edges = self.plane.mesh.points[self.plane.mesh.boundary]
        # The boundary is the rotor's, except for edges with both ends on one side of the tank.
        along_each_side = self._on_tank(edges).all(axis=2)
        is_the_tanks = along_each_side.any(axis=0)
        start, end = np.moveaxis(edges[~is_the_tanks], 1, 0)
        places, weights = gauss_rule(POINTS_ON_AN_EDGE)
        points = start[:, None] + places[:, None] * (end - start)[:, None]
        along_r, along_z = (end - start).T
        into_liquid = np.column_stack([-along_z, along_r])  # the liquid lies to an edge's left
        normals = into_liquid[:, None] * (weights * points[..., 0])[..., None]
        return points.reshape(-1, 2), normals.reshape(-1, 2)

    def free_nodes(self, harmonic: int) -> Array:
        """The nodes whose pressure is unknown: those off a free surface and, for m > 0, the axis."""
        tank = self.tank
        holds_zero = np.array([harmonic > 0, tank.open_side, tank.open_top, tank.open_bottom])
        on_each_side = self._on_tank(self.plane.nodes)
        is_held = on_each_side[holds_zero].any(axis=0)
        return np.flatnonzero(~is_held)

    def laplacian(self, harmonic: int) -> Sparse:
        """H = ∫ ∇q·∇p dV of one family, on its free nodes."""
        free = self.free_nodes(harmonic)
        return self.plane.laplacian(harmonic)[free][:, free]

    def compressibility(self, harmonic: int) -> Sparse:
        """Q = ∫ q p / c² dV of one family, on its free nodes, with c the speed of sound."""
        free = self.free_nodes(harmonic)
        per_cell = np.full(len(self.plane.cell_nodes), self.fluid.c**-2)
        return self.plane.scalar_mass(harmonic, per_cell)[free][:, free]

    @cached_property
    def _wall_pressures(self) -> Sparse:
        return self.plane.interpolation(self.wall)

    def coupling(self, harmonic: int, solid: HalfPlane, is_elastic: Array) -> Sparse:
        """C of one family, on U, V and W at the nodes of the `solid`.

        Args:
            harmonic: m.
            solid: The rotor's elements.
            is_elastic: Whether each point of the `wall` moves with them.
        """
        displacements = solid.interpolation(self.wall[is_elastic])
        pressures = self._wall_pressures[is_elastic][:, self.free_nodes(harmonic)]
        coupling = sparse.csr_array((3 * len(solid.nodes), pressures.shape[1]))
        for component, normal in zip((RADIAL, AXIAL), self._normals[is_elastic].T):
            on_component = sparse.csr_array(np.eye(3)[:, [component]])
            coupling += sparse.kron((displacements.T * normal) @ pressures, on_component)
        return ring_factor(harmonic) * coupling

    def local_coupling(
        self, families: list[Family], is_chosen: Array, motion_at: Callable[[Array], Sparse]
    ) -> Sparse:
        """C of all `families`, for a motion that is no harmonic, such as a crack's or a rigid disc's.

        Args:
            families: Those of the pressure.
            is_chosen: Whether the motion reaches each point of the `wall`.
            motion_at: Gives the rows for ux, uy and uz at some points, (points, 3) in m.
        """
        count = max(FEWEST_ANGLES, 2 * len(families))
        theta = 2 * np.pi * (np.arange(count) + 0.5) / count
        points = circles(self.wall[is_chosen], theta)
        axes = polar_axes(theta)[:, :, [RADIAL, AXIAL]]
        normals = np.einsum("axc,pc->pax", axes, self._normals[is_chosen]) * 2 * np.pi / count
        # One row for each point, which takes n·u dA from its three displacements.
        starts = np.arange(len(points) + 1)
        along_normals = sparse.bsr_array((normals.reshape(-1, 1, 3), starts[:-1], starts))
        outflow = along_normals.tocsr() @ motion_at(points)
        columns = []
        for family in families:
            at_wall = self._wall_pressures[is_chosen][:, self.free_nodes(family.harmonic)]
            columns.append(outflow.T @ sparse.kron(at_wall, family.waves(theta)[:, [RADIAL]]))
        return sparse.hstack(columns, format="csr")

    def harmonic_coupling(self, space: HarmonicSpace, is_elastic: Array) -> Sparse:
        """C of all the families of a `space`, on its unknowns."""
        blocks = [self.coupling(m, space.plane, is_elastic) for m in range(space.highest + 1)]
        nodal = block_diagonal([blocks[family.harmonic] for family in space.families])
        return sparse.csr_array(space.to_nodal.T @ nodal)

    def cavity(self, families: list[Family], coupling: Sparse) -> Cavity:
        """The cavity whose unknowns are the free pressures of each of the `families` in turn."""
        harmonics = range(families[-1].harmonic + 1)

        def for_all(of_harmonic: Callable[[int], Sparse]) -> Sparse:
            blocks = [of_harmonic(harmonic) for harmonic in harmonics]
            return block_diagonal([blocks[family.harmonic] for family in families])

        compressibility = for_all(self.compressibility)
        # A uniform pressure lies wholly in harmonic 0, whose unknowns come first.
        uniform = np.zeros(compressibility.shape[0])
        uniform[: len(self.free_nodes(0))] = 1
        root_of_energy = np.sqrt(compressibility.diagonal() / self.fluid.density)
        return Cavity(
            laplacian=for_all(self.laplacian),
            compressibility=compressibility if self.is_compressible else None,
            coupling=coupling,
            density=self.fluid.density,
            is_closed=self.tank.is_closed,
            uniform=uniform,
            samples=sparse.diags_array(root_of_energy, format="csr"),
        )
