"""The stress in fillets and grooves, on the half-plane of the body of revolution.

The shaft is lengthened by a plain bar at each end, and loaded there. Tension, torsion and spin are
harmonic 0, and bending is harmonic 1. Only the parts that are of one piece with the shaft count.
"""

import math
from collections.abc import Iterable

import numpy as np

from fesolve import geometry
from fesolve.analysis.stress.notch_field import (
    MOMENT_Y,
    SPIN,
    TENSION,
    TORQUE,
    UNIT_LOADS,
    NotchField,
)
from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.fem.curved_harmonics import QUARTERS, CurvedPlane
from fesolve.fem.factorization import factorize
from fesolve.fem.harmonics import AROUND, AXIAL, ON_THE_AXIS, RADIAL
from fesolve.geometry import Edge, Ring
from fesolve.geometry.notches import Notch
from fesolve.meshing.meridian import mesh_rings
from fesolve.meshing.sizes import Band
from fesolve.models.fourier.statics import determinate_supports, static_response
from fesolve.structure import Grid
from fesolve.structure.stress import as_components

PLAIN_END = 3  # radii of plain bar at each end, over which the loads spread out
# The cells' sizes in a mesh of scale 1: per radius of an arc, and per thickness of a ring.
ARC_CELL_SIZE = 1 / 4
RING_CELL_SIZE = 1.0
# The most cells along and across one ring.
MOST_CELLS_ALONG = 200
MOST_CELLS_ACROSS = 30
# By harmonic, whether the radial, the circumferential and the axial amplitude vanish on the axis.
HELD_ON_AXIS = {0: (True, True, False), 1: (False, False, True)}
KEPT_RADII = 1.0  # how much of the solution is kept on each side of a notch
# The power of r to which a traction on an end face is proportional.
UNIFORM, LINEAR = 0, 1


def turned_fields(case: Case, notches: list[Notch], scale: float) -> list[NotchField]:
    """Solve for some `notches` that have a root radius, with cells `scale` times the usual size."""
    rings = _loaded_rings(case)
    mesh = mesh_rings(rings, _size_bands(case, rings, notches), scale)

    materials = [ring.material or case.material for ring in rings]
    shear_moduli = np.array([material.shear_modulus for material in materials])[mesh.ring]
    poisson_ratios = np.array([material.poisson_ratio for material in materials])[mesh.ring]
    densities = np.array([material.density for material in materials])[mesh.ring]
    plane = CurvedPlane(mesh, _arcs(rings), shear_moduli, poisson_ratios)

    # On the half-plane at θ = 0, the radial, circumferential and axial directions are x, y and z.
    # A moment about x gives no stress there.
    stresses = np.zeros((len(plane.nodes), len(UNIT_LOADS), 3, 3))
    stresses[:, [TENSION, TORQUE, SPIN]] = _axisymmetric_stresses(plane, densities)
    stresses[:, MOMENT_Y] = _bending_stress(plane)
    components = as_components(stresses)
    return [_field_round(notch, plane, components) for notch in notches]


def _loaded_rings(case: Case) -> list[Ring]:
    """The shaft and its integral discs, with a plain bar at each end."""
    shaft = geometry.merged(geometry.shaft_rings(case))
    rings = list(shaft)
    for disc in case.discs:
        if disc.is_integral:
            rings += geometry.disc_rings(case, disc)
    for ring, z, outwards in ((shaft[0], 0.0, -1), (shaft[-1], case.length, 1)):
        inner, outer = ring.radii(z)
        first, last = sorted((z, round(z + outwards * PLAIN_END * outer, 9)))
        rings.append(Ring(first, last, (inner, inner), (outer, outer), ring.material))
    return rings


def _arcs(rings: Iterable[Ring]) -> list[Edge]:
    """Those of the rings' outer edges that are circular arcs."""
    return [ring.outer_edge for ring in rings if ring.outer_arc]


def _size_bands(case: Case, rings: list[Ring], notches: list[Notch]) -> list[Band]:
    """The boxes in (r, z) that set the cells' sizes: one for each ring, and finer ones at the arcs."""
    disc_rings = set(geometry.profile_of(case).mounted)
    bands = [_ring_band(ring, is_disc=ring in disc_rings) for ring in rings]
    for notch in notches:
        for arc in _arcs(notch.rings):
            bands += _arc_bands(arc)
    return bands


def _ring_band(ring: Ring, is_disc: bool) -> Band:
    """A box round a ring, with cells as large as it is thick. A thin disc's thickness is along z."""
    wall = (sum(ring.outer) - sum(ring.inner)) / 2
    length = ring.z1 - ring.z0
    thickness = min(length, wall) if is_disc else wall
    size = max(RING_CELL_SIZE * thickness, length / MOST_CELLS_ALONG, wall / MOST_CELLS_ACROSS)
    return Band((min(ring.inner), max(ring.outer)), (ring.z0, ring.z1), size)


def _arc_bands(arc: Edge) -> list[Band]:
    """A box round each half of an arc, with cells that resolve it."""
    shaft_radius = arc.start[0]
    chord = math.dist(arc.start, arc.end)
    # The cells of a gentle arc must still be small beside the shaft, and beside the arc's length.
    size = ARC_CELL_SIZE * min(arc.arc, shaft_radius / 2, 2 * chord)
    start, middle, end = arc.point(0.0), arc.point(0.5), arc.point(1.0)
    bands = []
    for corners in ((start, middle), (middle, end)):
        r, z = zip(*corners)
        bands.append(Band((min(r), max(r)), (min(z), max(z)), size))
    return bands


def _end_forces(plane: CurvedPlane, power: int) -> Array:
    """The nodal forces of equal and opposite tractions on the two end faces, in proportion to rᵖ.

    On the last face their force is 1 N if the `power` p is 0, and their moment 1 N·m if it is 1.
    """
    r, z = plane.nodes.T

    def on_face(face_z: float) -> Array:
        forces = plane.face_forces(face_z, power)
        return forces / (forces @ r**power)

    return on_face(z.max()) - on_face(z.min())


def _axisymmetric_stresses(plane: CurvedPlane, densities: Array) -> Array:
    """The stress tensors of harmonic 0, under unit tension, torque and spin: (nodes, 3, 3, 3)."""
    r, _ = plane.nodes.T
    tension, torque, spin = np.zeros((3, len(r), 3))
    tension[:, AXIAL] = _end_forces(plane, UNIFORM)
    torque[:, AROUND] = _end_forces(plane, LINEAR)
    spin[:, RADIAL] = plane.centrifugal_forces(densities)

    slide, turn = np.zeros((2, len(r), 3))
    slide[:, AXIAL] = 1
    turn[:, AROUND] = r
    return _solve(plane, 0, loads=[tension, torque, spin], rigid_motions=[slide, turn])


def _bending_stress(plane: CurvedPlane) -> Array:
    """The stress tensor of harmonic 1 at θ = 0, under a unit moment about y: (nodes, 3, 3)."""
    r, z = plane.nodes.T
    moment = np.zeros((len(r), 3))
    moment[:, AXIAL] = -_end_forces(plane, LINEAR)  # a moment about +y compresses the side at +x

    one = np.ones_like(r)
    shift = np.column_stack([one, -one, np.zeros_like(r)])  # along x
    tilt = np.column_stack([z, -z, -r])  # about y
    stress = _solve(plane, 1, loads=[moment], rigid_motions=[shift, tilt])[:, 0]
    # The shears that involve θ go as sin θ, and so vanish on this half-plane.
    stress[:, AROUND, [RADIAL, AXIAL]] = 0
    stress[:, [RADIAL, AXIAL], AROUND] = 0
    return stress


def _solve(
    plane: CurvedPlane, harmonic: int, loads: list[Array], rigid_motions: list[Array]
) -> Array:
    """Solve the free body for one harmonic.

    Args:
        plane: The mesh of the half-plane.
        harmonic: 0 or 1.
        loads: The nodal forces (nodes, 3) of each load, which must be in balance.
        rigid_motions: The amplitudes (nodes, 3) of each rigid motion that this harmonic has.

    Returns:
        The amplitudes of the stress tensor in Pa: (nodes, loads, 3, 3).
    """
    is_on_axis = plane.nodes[:, 0] < ON_THE_AXIS
    is_held = np.zeros((len(plane.nodes), 3), dtype=bool)
    is_held[is_on_axis] = HELD_ON_AXIS[harmonic]
    supports = determinate_supports(np.column_stack([motion.ravel() for motion in rigid_motions]))
    held = np.concatenate([np.flatnonzero(is_held), supports])

    forces = np.column_stack([load.ravel() for load in loads])
    displacements = static_response(plane.stiffness(harmonic), forces, held, factorize, block=3)
    if harmonic == 1:
        # The hoop strain (U + V)/r needs V = −U on the axis, which the solution has only nearly.
        first_unknowns = 3 * np.flatnonzero(is_on_axis)
        displacements[first_unknowns + AROUND] = -displacements[first_unknowns + RADIAL]
    return plane.stress(harmonic, displacements)


def _field_round(notch: Notch, plane: CurvedPlane, stresses: Array) -> NotchField:
    """Cut out the part of the solution that lies round one notch. Its peak is sought on its arcs."""
    reach = KEPT_RADII * max(notch.rings[0].outer)
    first, last = notch.span
    z_by_cell = plane.nodes[plane.cells, 1]
    is_near = (first - reach < z_by_cell.max(axis=1)) & (z_by_cell.min(axis=1) < last + reach)

    # Each quadratic cell is drawn as four plain triangles.
    triangles = plane.cells[is_near][:, QUARTERS]
    nodes, renumbered = np.unique(triangles, return_inverse=True)
    r, z = plane.nodes[nodes].T
    points = np.column_stack([r, np.zeros_like(r), z])
    grid = Grid(points, {"triangle": renumbered.reshape(-1, 3)}, regions={})

    is_on_arcs = np.any([plane.on_arc(arc) for arc in _arcs(notch.rings)], axis=0)
    return NotchField(grid, stresses[nodes], np.flatnonzero(is_on_arcs[nodes]), is_round=True)
