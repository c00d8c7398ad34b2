"""The intact rotor's elastic body on the half-plane."""

from collections.abc import Iterable

import numpy as np
from scipy import sparse

from fesolve import geometry
from fesolve.arrays import Array, Sparse
from fesolve.case.case import Case
from fesolve.fem.contact import RingSprings
from fesolve.fem.harmonics import HalfPlane
from fesolve.fem.sections import per_component
from fesolve.geometry import Ring
from fesolve.meshing.meridian import mesh_rings
from fesolve.meshing.meridian_sizes import solid_bands
from fesolve.parts.tables import clamp_positions

ON_A_PLANE = 1e-10  # m


def elastic_rings(case: Case) -> list[Ring]:
    """The shaft, and the discs and sleeves that are not rigid."""
    profile = geometry.profile_of(case)
    return geometry.merged(profile.shaft) + geometry.merged(profile.mounted)


class Body:
    """The mesh of a rotor's profile, and the matrices of each harmonic on U, V and W at its nodes.

    Args:
        case: The rotor.
        omega: The highest frequency to resolve, in rad/s.
        scale: Multiplies the cells' sizes.
        planes: The z in m of further sections that must be edges of cells. The clamps' are.
    """

    def __init__(
        self, case: Case, omega: float, scale: float, planes: Iterable[float] = ()
    ) -> None:
        self.case = case
        self.clamps = clamp_positions(case)
        self._rings = elastic_rings(case)
        bands = solid_bands(self._rings, self.clamps, omega)
        self.plane = HalfPlane(mesh_rings(self._rings, bands, scale, [*self.clamps, *planes]))
        self.springs = RingSprings.on(self.plane)
        self.moduli = self.in_each_cell("youngs_modulus")
        self.poisson_ratios = self.in_each_cell("poisson_ratio")
        self.loss_factors = self.in_each_cell("loss_factor")
        # Of harmonic 1 and all higher ones. That of harmonic 0 is twice as large.
        self._scalar_mass = self.plane.scalar_mass(1, self.in_each_cell("density"))

    def in_each_cell(self, name: str) -> Array:
        """The value of a property of `Material` in each triangle."""
        by_ring = np.array([getattr(ring.material, name) for ring in self._rings])
        return by_ring[self.plane.mesh.ring]

    def cells_between(self, z0: float, z1: float) -> Array:
        """Whether each triangle lies between two planes of the mesh."""
        z = self.plane.mesh.centres[:, 1]
        return (z0 < z) & (z < z1)

    def cells_touching(self, z0: float, z1: float) -> Array:
        """Whether each triangle has a part between any two z."""
        z = self.plane.mesh.points[self.plane.mesh.triangles, 1]
        return (z0 < z.max(axis=1)) & (z.min(axis=1) < z1)

    def stiffness(self, harmonic: int, weights: Array | float = 1.0) -> Sparse:
        """K, with each triangle's share multiplied by its weight."""
        of_cells = self.plane.stiffness(harmonic, weights * self.moduli, self.poisson_ratios)
        if self.springs is None:
            return of_cells
        return of_cells + self.springs.stiffness(harmonic, weights * np.ones(len(self.moduli)))

    def mass(self, harmonic: int, components: Array | None = None) -> Sparse:
        """M = ∫ ρ v·u dV, or ∫ ρ v·A u dV with A a 3 × 3 on the `components` U, V and W."""
        scalar = self._scalar_mass if harmonic else 2 * self._scalar_mass
        if components is None:
            return per_component(scalar)
        return sparse.kron(scalar, sparse.csr_array(components), format="csr")

    def clamped_nodes(self, z: float) -> Array:
        """Whether each node lies in the shaft's section at z."""
        section = geometry.section_at(self.case, z)
        r, height = self.plane.nodes.T
        in_section = (section.inner - ON_A_PLANE < r) & (r < section.outer + ON_A_PLANE)
        in_plane = np.abs(height - z) < ON_A_PLANE
        # A part that is shrunk on has nodes of its own on the shaft's surface, which stay free.
        ring_is_shrunk = np.array([bool(ring.contact) for ring in self._rings])
        on_shrunk_part = self.plane.nodes_of(ring_is_shrunk[self.plane.mesh.ring])
        return in_section & in_plane & ~on_shrunk_part
