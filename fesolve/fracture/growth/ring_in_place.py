"""A circumferential crack among a shaft's fillets, grooves and discs, solved on the half-plane.

The bar is clamped at its first end and loaded at its last. It is solved whole, and then on the same
mesh with the points behind the front parted. Lengths are in radii of the cracked section, and its
E = 1.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from fesolve import geometry
from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.fem.contact import RingSprings
from fesolve.fem.harmonic_forms import ring_factor
from fesolve.fem.harmonics import AROUND, AXIAL, HalfPlane
from fesolve.fem.sections import gauss_rule
from fesolve.geometry import Ring
from fesolve.meshing.meridian import MeridianMesh, mesh_rings
from fesolve.meshing.meridian_sizes import solid_bands
from fesolve.meshing.sizes import Band

# As parts of the depth or the ligament, whichever is less.
SIZE_AT_FRONT = 1e-3
SIZE_AT_MOUTH = 0.2
SPLIT_LENGTH = 0.2  # of the rings that meet at the front, to give the mesh a point there
MESH_SCALE = 0.8
END_POINTS = 24  # of Gauss's rule over the loaded end
SAME_PLACE = 1e-9
TENSION, BENDING, TORSION = range(3)  # the loads


def ring_compliances(bar: Case) -> Array:
    """The compliances that the one crack of a unit `bar` adds in tension, bending and torsion."""
    crack = bar.crack[0]
    section = geometry.section_at(bar, crack.position)
    front = section.outer - crack.a
    detail = min(crack.a, front - section.inner)

    profile = geometry.profile_of(bar)
    whole_rings = geometry.merged(profile.shaft)
    mounted = geometry.merged(profile.mounted)
    shaft = _split_at_front(whole_rings, crack.position, front, SPLIT_LENGTH * detail)
    plane = (crack.position, crack.position)
    bands = [
        *solid_bands(whole_rings + mounted),
        Band((front, front), plane, SIZE_AT_FRONT * detail),
        Band((front, section.outer), plane, SIZE_AT_MOUTH * crack.a),
    ]
    rings = shaft + mounted
    whole = mesh_rings(rings, bands, MESH_SCALE, planes=[crack.position])
    parted = _parted(whole, whole.ring < len(shaft), crack.position, front)
    return _flexibilities(bar, rings, parted) - _flexibilities(bar, rings, whole)


def _split_at_front(rings: list[Ring], z: float, front: float, length: float) -> list[Ring]:
    """The rings, with a short one beyond the plane at z split at the radius `front`."""
    found = []
    for ring in geometry.split(rings, [z, z + length]):
        if abs(ring.z0 - z) < SAME_PLACE:
            core = replace(ring, outer=(front, front), outer_arc=0.0)
            found += [core, replace(ring, inner=(front, front), inner_arc=0.0)]
        else:
            found.append(ring)
    return found


def _parted(mesh: MeridianMesh, in_shaft: Array, z: float, front: float) -> MeridianMesh:
    """The mesh with a twin of each point on the crack's face, for the cells beyond it."""
    is_beyond = mesh.centres[:, 1] > z
    shared = np.intersect1d(
        mesh.triangles[in_shaft & is_beyond], mesh.triangles[in_shaft & ~is_beyond]
    )
    lips = shared[mesh.points[shared, 0] > front + SAME_PLACE]
    twin = np.arange(len(mesh.points))
    twin[lips] = len(mesh.points) + np.arange(len(lips))
    triangles = np.where(is_beyond[:, None], twin[mesh.triangles], mesh.triangles)
    return replace(mesh, points=np.vstack([mesh.points, mesh.points[lips]]), triangles=triangles)


def _flexibilities(bar: Case, rings: list[Ring], mesh: MeridianMesh) -> Array:
    """The work of a unit tension, bending moment and torque at the bar's last end."""
    plane = HalfPlane(mesh)
    springs = RingSprings.on(plane)
    materials = [ring.material for ring in rings if ring.material]
    moduli = np.array([material.youngs_modulus for material in materials])[mesh.ring]
    ratios = np.array([material.poisson_ratio for material in materials])[mesh.ring]
    is_clamped = np.repeat(plane.nodes[:, 1] < SAME_PLACE, 3)

    def works(harmonic: int, forces: Array) -> Array:
        stiffness = plane.stiffness(harmonic, moduli, ratios)
        if springs:
            stiffness = stiffness + springs.stiffness(harmonic)
        # Of the fields that are regular on the axis, keep those that leave the clamp still.
        regular = plane.regular_fields(harmonic)
        moves_clamp = abs(regular).T @ is_clamped
        free = regular[:, moves_clamp == 0]
        loads = free.T @ (ring_factor(harmonic) * forces)
        motions = spsolve(sparse.csc_array(free.T @ stiffness @ free), loads)
        return (loads * motions.reshape(loads.shape)).sum(axis=0)

    forces = _end_forces(bar, plane)
    tension, torsion = works(0, forces[:, [TENSION, TORSION]])
    (bending,) = works(1, forces[:, [BENDING]])
    return np.array([tension, bending, torsion])


def _end_forces(bar: Case, plane: HalfPlane) -> Array:
    """(unknowns, 3), the nodal forces per radian of the beam's stresses under the three loads."""
    end = geometry.section_at(bar, bar.length)
    places, weights = gauss_rule(END_POINTS)
    wall = end.outer - end.inner
    r = end.inner + places * wall
    tractions = np.zeros((END_POINTS, 3, 3))
    tractions[:, AXIAL, TENSION] = 1 / end.area
    tractions[:, AXIAL, BENDING] = r / end.second_moment
    tractions[:, AROUND, TORSION] = r / (2 * end.second_moment)
    at_end = plane.interpolation(np.column_stack([r, np.full(END_POINTS, bar.length)]))
    weighted = (r * weights * wall)[:, None] * tractions.reshape(END_POINTS, -1)
    return (at_end.T @ weighted).reshape(-1, 3)
