"""A joint's piece of the rotor as an elastic solid on the half-plane, one harmonic at a time.

A field of harmonic m is u_r = U cos mθ, u_θ = V sin mθ, u_z = W cos mθ, with (U, V, W) at each
node. A section has two rigid motions in each of the harmonics 0 and 1, and none in any other.
"""

import functools
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fesolve.arrays import Array, Sparse
from fesolve.fem.contact import RingSprings
from fesolve.fem.fenics import basix
from fesolve.fem.forms import lame
from fesolve.fem.harmonic_forms import DEGREE, ring_factor
from fesolve.fem.harmonics import HalfPlane
from fesolve.fem.sections import per_component
from fesolve.geometry.rings import Ring
from fesolve.meshing.meridian import mesh_rings
from fesolve.meshing.meridian_sizes import solid_bands
from fesolve.models.beam.joints.fit import Energy
from fesolve.models.beam.joints.joint import Joint, material_constants

_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(32)  # through each ring of a section
MESH_SCALE = 0.7  # at which a step's own flexibility is within about half a per cent
ON_A_PLANE = 1e-9


def rigid_fields(harmonic: int, r: Array) -> Array:
    """(U, V, W) of a section's rigid motions at each radius: (radii, 3, motions).

    Harmonic 0 has the shift along z and the turn about z. Harmonic 1 has the shift along x and the
    turn about y.
    """
    one = np.ones_like(r)
    zero = np.zeros_like(r)
    if harmonic == 0:
        return np.transpose([[zero, zero, one], [zero, r, zero]])
    if harmonic == 1:
        return np.transpose([[one, -one, zero], [zero, zero, -r]])
    return np.empty((len(r), 3, 0))


@dataclass(frozen=True, eq=False)
class Plane:
    """A section across the piece, as Gauss points along its radius.

    Attributes:
        r: Their radii.
        masses: ρ r dr at each.
        rows: From the nodes' (U, V, W) to those at the points.
    """

    r: Array
    masses: Array
    rows: Sparse

    def inertias(self, harmonic: int) -> Array:
        """Its inertia per length in each rigid motion."""
        squared_motions = (rigid_fields(harmonic, self.r) ** 2).sum(axis=1)
        return ring_factor(harmonic) * self.masses @ squared_motions

    def mean(self, harmonic: int) -> Sparse:
        """The two rows that give the rigid motion nearest to a field, weighted by mass."""
        return self._means[harmonic]

    @functools.cached_property
    def _means(self) -> list[Sparse]:
        means = []
        for harmonic in (0, 1):
            momenta = self.masses[:, None, None] * rigid_fields(harmonic, self.r)
            fit = ring_factor(harmonic) * momenta.reshape(-1, 2) / self.inertias(harmonic)
            means.append(sparse.csr_array(fit.T) @ self.rows)
        return means

    def warping(self, harmonic: int, fields: Array) -> Array:
        """∫ ρ wᵢ·wⱼ dA for `fields` in columns, where w is what their mean motions leave out."""
        rigid = rigid_fields(harmonic, self.r).reshape(-1, 2)
        rest = self.rows @ fields - rigid @ (self.mean(harmonic) @ fields)
        return ring_factor(harmonic) * (rest.T * np.repeat(self.masses, 3)) @ rest

    def kinetic(self, field: Array) -> float:
        """∫ ρ |u|² r dr of one field."""
        return float(np.repeat(self.masses, 3) @ (self.rows @ field) ** 2)


class JointSolid:
    """The mesh of a joint's piece, with its materials and its clamps.

    Attributes:
        rings: The piece's rings, band by band.
    """

    def __init__(self, joint: Joint) -> None:
        self.joint = joint
        self.rings = [ring for band in joint.bands for ring in band.rings]
        mesh = mesh_rings(self.rings, solid_bands(self.rings, joint.clamps), MESH_SCALE)
        self._space = HalfPlane(mesh)
        self._springs = RingSprings.on(self._space)
        of_rings = np.array([material_constants(ring) for ring in self.rings])
        self._modulus, self._nu, self._density = of_rings[mesh.ring].T

    def plane(self, rings: list[Ring], z: float) -> Plane:
        """The section at z through some `rings`."""
        radii = []
        masses = []
        for ring in rings:
            inner, outer = ring.radii(z)
            r = inner + (outer - inner) * (_POINTS + 1) / 2
            _, _, density = material_constants(ring)
            radii.append(r)
            masses.append(density * r * (outer - inner) * _WEIGHTS / 2)
        r = np.concatenate(radii)
        # At a face, two parts that touch may move apart. The section is that of these rings.
        within = np.clip(z, rings[0].z0 + ON_A_PLANE, rings[0].z1 - ON_A_PLANE)
        rows = self._space.interpolation(np.column_stack([r, np.full(len(r), within)]))
        return Plane(r, np.concatenate(masses), per_component(rows))

    def stiffness(self, harmonic: int) -> Sparse:
        """K on the nodes' (U, V, W)."""
        of_cells = self._space.stiffness(harmonic, self._modulus, self._nu)
        return of_cells + self._springs.stiffness(harmonic) if self._springs else of_cells

    def mass(self, harmonic: int) -> Sparse:
        """M on the nodes' (U, V, W)."""
        return per_component(self._space.scalar_mass(harmonic, self._density))

    def allowed_fields(self, harmonic: int) -> Sparse:
        """A basis, in columns, of the fields that are regular on the axis and rigid at each clamp."""
        r = self._space.nodes[:, 0]
        regular = self._space.regular_fields(harmonic)
        is_tied = np.zeros(3 * len(r))
        rigid_columns = []
        for z in self.joint.clamps:
            is_held = self._is_clamped(z)
            is_tied += np.repeat(is_held, 3)
            fields = rigid_fields(harmonic, r) * is_held[:, None, None]
            rigid_columns.append(sparse.csr_array(fields.reshape(len(is_tied), -1)))
        # The regular fields that move no clamped node, and then each clamp's rigid motions.
        untied = np.flatnonzero(is_tied @ abs(regular) == 0)
        return sparse.hstack([regular[:, untied], *rigid_columns], format="csr")

    def _is_clamped(self, z: float) -> Array:
        """Whether each node is in the part of the shaft's section at z that both sides share."""
        sides = [band.shaft.radii(z) for band in self.joint.bands if band.z0 <= z <= band.z1]
        inner = max(inner for inner, _ in sides) - ON_A_PLANE
        outer = min(outer for _, outer in sides) + ON_A_PLANE
        r, node_z = self._space.nodes.T
        is_shrunk = np.array([bool(ring.contact) for ring in self.rings])[self._space.mesh.ring]
        in_section = (np.abs(node_z - z) < ON_A_PLANE) & (inner < r) & (r < outer)
        return in_section & ~self._space.nodes_of(is_shrunk)

    def energy(self, harmonic: int, fields: Array) -> Energy:
        """Twice the energy of the metal and of its fits, for `fields` in columns."""
        of_metal = self._strain_energy(harmonic, fields)
        if self._springs is None:
            return of_metal
        springs = self._springs
        jumps = (per_component(springs.jumps) @ fields).reshape(len(springs.z), 3, -1)
        products = _products(ring_factor(harmonic) * springs.rates, np.swapaxes(jumps, 0, 1))
        return Energy(
            np.concatenate([of_metal.z, springs.z]),
            np.concatenate([of_metal.ring, self._space.mesh.ring[springs.cells[:, 1]]]),
            np.concatenate([of_metal.products, products]),
        )

    def _strain_energy(self, harmonic: int, fields: Array) -> Energy:
        """σᵢ : εⱼ = λ tr εᵢ tr εⱼ + 2μ εᵢ : εⱼ over the piece, for `fields` in columns."""
        space = self._space
        points, weights = basix.make_quadrature(basix.CellType.triangle, 2 * DEGREE + 1)
        cell_count = len(space.cell_nodes)
        cells = np.repeat(np.arange(cell_count), len(points))
        reference = np.tile(points, (cell_count, 1))
        values = space.rows(cells, space.element.tabulate(0, reference)[0, :, :, 0])
        r, z = (values @ space.nodes).T
        corners = space.mesh.points[space.mesh.triangles]
        jacobians = np.abs(np.linalg.det(corners[:, 1:] - corners[:, :1]))
        volumes = ring_factor(harmonic) * r * np.outer(jacobians, weights).ravel()

        normal, shear = _strains(harmonic, r, [values, *space.slopes(cells, reference)], fields)
        lam, mu = lame(self._modulus[cells], self._nu[cells])
        products = _products(volumes * lam, normal.sum(axis=0, keepdims=True))
        products += _products(volumes * 2 * mu, normal) + _products(volumes * mu, shear)
        return Energy(z, space.mesh.ring[cells], products)


def _strains(m: int, r: Array, rows: list[Sparse], fields: Array) -> tuple[Array, Array]:
    """(ε_rr, ε_θθ, ε_zz) and (γ_rz, γ_rθ, γ_θz) at some radii, each as (3, points, fields).

    The `rows` give a nodal field's values there, its slopes along r and its slopes along z.
    """
    values, by_r, by_z = rows
    U, V, W = np.moveaxis(fields.reshape(-1, 3, fields.shape[1]), 1, 0)
    over_r = sparse.diags_array(1 / r) @ values
    normal = [by_r @ U, over_r @ (U + m * V), by_z @ W]
    shear = [by_z @ U + by_r @ W, by_r @ V - over_r @ (V + m * U), by_z @ V - m * over_r @ W]
    return np.array(normal), np.array(shear)


def _products(weights: Array, strains: Array) -> Array:
    """The weighted sum over the components of each two fields' strains: (points, fields, fields)."""
    return np.einsum("p,cpi,cpj->pij", weights, strains, strains)
