"""The stress in fillets and grooves, on the half-plane of the body of revolution.

The shaft is lengthened by a plain bar at each end, and loaded there. Tension, torsion and spin are
harmonic 0, and bending is harmonic 1. Only the parts that are of one piece with the shaft count.
"""

import math

import numpy as np

from fesolve import geometry
from fesolve.analysis.stress.notch_field import MOMENT_Y, SPIN, TENSION, TORQUE, NotchField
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

ARM = 3  # radii of plain bar at each end, over which the loads spread out
# The cells' sizes in a mesh of scale 1.
ALONG_AN_ARC = 1 / 4  # of its radius
IN_A_WALL = 1.0  # of its thickness
MOST_ALONG, MOST_ACROSS = 200, 30  # cells in one ring
HELD_ON_AXIS = {0: (True, True, False), 1: (False, False, True)}  # U, V and W, by harmonic
SHOWN = 1.0  # radii to each side of a notch


def turned_fields(case: Case, notches: list[Notch], scale: float) -> list[NotchField]:
    """Solve for some `notches` that have a root radius, with cells `scale` times the usual size."""
    rings = _loaded_rings(case)
    of_discs = set(geometry.profile_of(case).mounted)
    bands = [_ring_band(ring, is_disc=ring in of_discs) for ring in rings]
    bands += [band for notch in notches for arc in _arcs(notch.rings) for band in _arc_bands(arc)]
    mesh = mesh_rings(rings, bands, scale)

    def in_each_cell(name: str) -> Array:
        return np.array([getattr(ring.material, name) for ring in rings])[mesh.ring]

    plane = CurvedPlane(
        mesh, _arcs(rings), in_each_cell("shear_modulus"), in_each_cell("poisson_ratio")
    )
    stresses = _unit_stresses(plane, in_each_cell("density"))
    return [_near(notch, plane, stresses) for notch in notches]


def _loaded_rings(case: Case) -> list[Ring]:
    """The shaft and its integral discs, with a plain bar at each end."""
    shaft = geometry.merged(geometry.shaft_rings(case))
    rings = list(shaft)
    for disc in case.discs:
        if disc.is_integral:
            rings += geometry.disc_rings(case, disc)
    for ring, z, outwards in ((shaft[0], 0.0, -1), (shaft[-1], case.length, 1)):
        inner, outer = ring.radii(z)
        first, last = sorted((z, round(z + outwards * ARM * outer, 9)))
        rings.append(Ring(first, last, (inner, inner), (outer, outer), ring.material))
    return rings


def _arcs(rings: list[Ring] | tuple[Ring, ...]) -> list[Edge]:
    return [ring.outer_edge for ring in rings if ring.outer_arc]


def _ring_band(ring: Ring, is_disc: bool) -> Band:
    wall = (sum(ring.outer) - sum(ring.inner)) / 2
    length = ring.z1 - ring.z0
    is_plate = is_disc and length < wall
    size = max(IN_A_WALL * (length if is_plate else wall), length / MOST_ALONG, wall / MOST_ACROSS)
    return Band((min(ring.inner), max(ring.outer)), (ring.z0, ring.z1), size)


def _arc_bands(arc: Edge) -> list[Band]:
    """A box round each half of an arc. A gentle arc takes the cells of a tighter one."""
    size = ALONG_AN_ARC * min(arc.arc, arc.start[0] / 2, 2 * math.dist(arc.start, arc.end))
    bands = []
    for shares in ((0.0, 0.5), (0.5, 1.0)):
        r, z = zip(*map(arc.point, shares))
        bands.append(Band((min(r), max(r)), (min(z), max(z)), size))
    return bands


def _unit_stresses(plane: CurvedPlane, densities: Array) -> Array:
    """The stress at θ = 0 under each unit load: (nodes, 5, 6). A moment about x gives none there."""
    r, z = plane.nodes.T

    def on_ends(power: int) -> Array:
        """Equal and opposite tractions in proportion to rᵖ, whose force or moment is 1."""
        ends = [plane.face_forces(end, power) for end in (z.min(), z.max())]
        first, last = (forces / (forces @ r**power) for forces in ends)
        return last - first

    round_loads = np.zeros((len(r), 3, 3))
    round_loads[:, AXIAL, 0] = on_ends(0)
    round_loads[:, AROUND, 1] = on_ends(1)
    round_loads[:, RADIAL, 2] = plane.centrifugal_forces(densities)
    moment = np.zeros((len(r), 3, 1))
    moment[:, AXIAL, 0] = -on_ends(1)  # a moment about +y compresses the side at +x

    zero, one = np.zeros(len(r)), np.ones(len(r))
    slide_and_turn = np.array([[zero, zero, one], [zero, r, zero]]).T
    shift_and_tilt = np.array([[one, -one, zero], [z, -z, -r]]).T
    stresses = np.zeros((len(r), 5, 3, 3))
    stresses[:, [TENSION, TORQUE, SPIN]] = _solve(plane, 0, round_loads, slide_and_turn)
    bending = _solve(plane, 1, moment, shift_and_tilt)[:, 0]
    bending[:, AROUND, [RADIAL, AXIAL]] = bending[:, [RADIAL, AXIAL], AROUND] = (
        0  # they go as sin θ
    )
    stresses[:, MOMENT_Y] = bending
    return as_components(stresses)


def _solve(plane: CurvedPlane, harmonic: int, loads: Array, rigid: Array) -> Array:
    """The stress under balanced `loads`, given with the `rigid` motions as (nodes, 3, columns)."""
    is_held = np.zeros((len(plane.nodes), 3), dtype=bool)
    is_held[plane.nodes[:, 0] < ON_THE_AXIS] = HELD_ON_AXIS[harmonic]
    supports = determinate_supports(rigid.reshape(is_held.size, -1))
    held = np.concatenate([np.flatnonzero(is_held), supports])
    by_unknown = loads.reshape(is_held.size, -1)
    motions = static_response(plane.stiffness(harmonic), by_unknown, held, factorize, block=3)
    if harmonic:  # the solution has V = −U on the axis only nearly, and the strain has (U + V)/r
        on_axis = 3 * np.flatnonzero(is_held[:, AXIAL])
        motions[on_axis + AROUND] = -motions[on_axis + RADIAL]
    return plane.stress(harmonic, motions)


def _near(notch: Notch, plane: CurvedPlane, stresses: Array) -> NotchField:
    """The part of the solution that lies round one notch."""
    reach = SHOWN * max(notch.rings[0].outer)
    z = plane.nodes[plane.cells, 1]
    is_near = (notch.span[0] - reach < z.max(axis=1)) & (z.min(axis=1) < notch.span[1] + reach)
    nodes, cells = np.unique(plane.cells[is_near][:, QUARTERS], return_inverse=True)
    r, z = plane.nodes[nodes].T
    grid = Grid(np.column_stack([r, 0 * r, z]), {"triangle": cells.reshape(-1, 3)}, {})
    is_on_root = np.any([plane.on_arc(arc) for arc in _arcs(notch.rings)], axis=0)
    return NotchField(grid, stresses[nodes], np.flatnonzero(is_on_root[nodes]), is_round=True)
