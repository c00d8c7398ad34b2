"""A zone's cracks, keyways and holes as a few unknowns a beside the harmonics u.

The harmonics move the zone's interfaces by b = E u. Of that, the cracks give L a and the metal the
rest. With S the stiffness that the half-plane's own cells give the intact zone, its energy is

    ½ (b − L a)ᵀ S (b − L a) + ½ k aᵀa

where k is the modulus times the radius. The harmonics count ½ bᵀS b already, so the zone adds the
other terms. As the cracks add flexibility, and take no stiffness away, the sum stays positive
however deep they are.
"""

from functools import cached_property, lru_cache

import numpy as np
from scipy import sparse

from fesolve.arrays import Array, Sparse
from fesolve.fem.sections import SectionMeans
from fesolve.meshing.tetra import Tetrahedra
from fesolve.models.fourier.interfaces import Interfaces
from fesolve.models.fourier.rotor import HarmonicRotor
from fesolve.models.fourier.statics import determinate_supports, static_response
from fesolve.models.fourier.zone_solution import zone_solution
from fesolve.models.fourier.zones import Zone
from fesolve.structure import ABOUT_X, factorize_small, rotation


def interfaces_of(zone: Zone) -> Interfaces:
    """A zone's interfaces, in its own units and axes."""
    z = tuple(map(zone.local, zone.interfaces))
    stations = tuple(map(zone.local, zone.stations))
    return _shared_interfaces(zone.piece, z, zone.highest_harmonic, stations)


# A sweep meets the same zones at each point, and one object keeps what it has worked out.
_shared_interfaces = lru_cache(maxsize=8)(Interfaces)


class PlacedZone:
    """A zone's 3D solution, scaled, turned and moved to its place on a rotor.

    Its amplitudes a are in m.

    Args:
        zone: Its plan.
        rotor: The round rotor.
        cracked: Whether its cracks can open. If not, it has the amplitudes of its recesses alone.

    Attributes:
        size: How many amplitudes it has.
        mesh: The cracked mesh in the rotor's axes.
        fields: Φ, the displacement of its nodes per amplitude: (nodes, 3, amplitudes).
        inertia: Its mass matrix times Φ, in kg.
        opening_stiffness: k in N/m.
    """

    def __init__(self, zone: Zone, rotor: HarmonicRotor, cracked: bool = True) -> None:
        self.zone = zone
        self._rotor = rotor
        self._interfaces = interfaces_of(zone)
        self.solution = zone_solution(self._interfaces, zone.is_extrapolated)
        all_ways = self.solution.openings.shape[1]
        self.size = all_ways if cracked else int(self.solution.ways_of_recesses)
        self._openings = self.solution.openings[:, : self.size]
        self._own_fields = self.solution.fields[..., : self.size]
        self._radius = zone.section.outer
        self._turn = rotation(zone.angle)[:3, :3]

        material = zone.section.material
        self.mesh = Tetrahedra(self._placed(self.solution.points), self.solution.cells)
        self.fields = self._turn @ self._own_fields
        own_inertia = self.solution.inertia[..., : self.size]
        self.inertia = material.density * self._radius**3 * (self._turn @ own_inertia)
        self.opening_stiffness = material.youngs_modulus * self._radius

    def _placed(self, points: Array) -> Array:
        """Points of the zone's own axes in the rotor's."""
        return self._radius * points @ self._turn.T + [0, 0, self.zone.span[0]]

    def holds(self, z: Array) -> Array:
        """Whether each z in m lies within the zone."""
        first, last = self.zone.span
        return (first < z) & (z < last)

    def motion_at(self, points: Array) -> Array:
        """Φ at some `points` within the zone: (3 × points, amplitudes)."""
        own_points = (points - [0, 0, self.zone.span[0]]) @ self._turn / self._radius
        rows, _ = self.solution.mesh.interpolation(own_points)
        by_node = self.fields.reshape(len(self.fields), -1)
        return (rows @ by_node).reshape(-1, self.size)

    def sections(self, z: Array) -> Array:
        """The mean of Φ over the sections at some z within the zone: (6 × z, amplitudes)."""
        local_z = (z - self.zone.span[0]) / self._radius
        # Rounding must not move a section from one side of a crack to the other.
        for index, crack in zip(self.zone.cracks, self.zone.piece.crack):
            local_z[z == self._rotor.case.crack[index].position] = crack.position
        own_fields = self._own_fields.reshape(-1, self.size)
        means = (self._section_means(local_z) @ own_fields).reshape(len(z), 6, self.size)
        means[:, ABOUT_X:] /= self._radius  # the three rotations, from per radius to per m
        return (rotation(self.zone.angle) @ means).reshape(-1, self.size)

    @cached_property
    def _section_means(self) -> SectionMeans:
        return SectionMeans(self.zone.piece, self.solution.mesh)

    @cached_property
    def stiffness(self) -> tuple[Sparse, Array]:
        """What the zone adds to K: −EᵀS L between u and a, and LᵀS L + k I on a alone."""
        admissible = self._interfaces.admissible_loads
        rows = sparse.csr_array(admissible.T) @ self._interface_rows()
        openings = admissible.T @ self._openings
        closing_loads = np.linalg.solve(self._flexibility(rows), openings)
        coupling = -rows.T @ sparse.csr_array(closing_loads)
        own = openings.T @ closing_loads + self.opening_stiffness * np.eye(self.size)
        return sparse.csr_array(coupling), (own + own.T) / 2

    def _interface_rows(self) -> Sparse:
        """E, the rows that give the interfaces' motion b from the harmonics u.

        If the zone holds a clamp, b is relative to the clamped section, so that the clamp feels the
        loads on the interfaces.
        """
        interfaces = self._interfaces
        radii = self._radius * interfaces.circles[:, 0]
        circles_per_interface = len(radii) // len(interfaces.z)
        # The zone's lengths are rounded, and its interfaces must lie on the half-plane's edges.
        z = np.repeat(self.zone.interfaces, circles_per_interface)
        theta = interfaces.theta + self.zone.angle
        own_shapes = interfaces.projection.T.reshape(len(radii), len(theta), 3, -1)
        rows = self._rotor.space.sums_round_circles(
            np.column_stack([radii, z]), theta, self._turn @ own_shapes
        )
        if self.zone.clamps:
            clamp = self.zone.clamps[0]
            carried = sparse.csr_array(rows @ self._rotor.rigid_motions_about(clamp))
            rows -= carried @ self._rotor.sections(np.array([clamp]))
        return rows

    def _flexibility(self, rows: Sparse) -> Array:
        """S⁻¹: the motion along `rows` under the loads along them, of the zone's cells alone."""
        unknowns, stiffness = self._rotor.stiffness_between(*self.zone.span)
        if self.zone.clamps:
            clamped = np.concatenate([self._rotor.clamps[z] for z in self.zone.clamps])
            held = np.flatnonzero(np.isin(unknowns, clamped))
        else:
            rigid = self._rotor.rigid_motions_about(self.zone.span[0])[unknowns]
            held = determinate_supports(rigid / np.abs(rigid).max(axis=0))
        loads = rows[:, unknowns].T.toarray()
        return loads.T @ static_response(stiffness, loads, held, factorize_small)
