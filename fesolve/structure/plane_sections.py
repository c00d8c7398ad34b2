"""The deformation of a model that knows only its sections, such as a beam."""

from collections.abc import Sequence

import numpy as np

from fesolve import geometry
from fesolve.arrays import Array, Sparse
from fesolve.case.case import Case
from fesolve.parts.rotor import Disc
from fesolve.structure.deformation import Deformation, Fields, Grid
from fesolve.structure.kinematics import Sections, carried_by_sections, circles

SKIN_SLICES = 60  # along the shaft
SKIN_ANGLES = 24
ON_A_FACE = 1e-9  # m
OUTSIDE_THE_SHAFT = 1.001  # of its radius


class PlaneSections(Deformation):
    """Each point moves with the section at its z, or with the section that its rigid disc is on.

    Args:
        case: The rotor.
        sections: The model's rows for the motions of sections.
        rigid_discs: The discs that move as one body.
    """

    has_plane_sections = True

    def __init__(self, case: Case, sections: Sections, rigid_discs: Sequence[Disc] = ()) -> None:
        self.case = case
        self.sections = sections
        self.rigid_discs = [disc for disc in rigid_discs if disc.width]

    def motion_at(self, points: Array) -> Sparse:
        """The rows that give ux, uy and uz at each of some `points`, (points, 3) in m."""
        radius = np.hypot(points[:, 0], points[:, 1])
        z = points[:, 2]
        carrier_z = z.copy()
        for disc in self.rigid_discs:
            first_face, last_face = disc.span
            hub = geometry.section_at(self.case, disc.position).outer
            between_faces = (first_face - ON_A_FACE <= z) & (z <= last_face + ON_A_FACE)
            carrier_z[between_faces & (radius > OUTSIDE_THE_SHAFT * hub)] = disc.position
        stations, station = np.unique(carrier_z, return_inverse=True)
        offsets = points - np.outer(carrier_z, [0, 0, 1])
        return carried_by_sections(offsets, station, len(stations)) @ self.sections(stations)

    def fields(self) -> Fields:
        """The displacement of the rotor's surface."""
        skin = _skin(self.case)
        return _SkinFields(skin, self.motion_at(skin.points))


class _SkinFields(Fields):
    def __init__(self, skin: Grid, rows: Sparse) -> None:
        self.rotor = skin
        self._rows = rows

    def displacement(self, unknowns: Array) -> Array:
        return (self._rows @ unknowns).reshape(-1, 3)


def _skin(case: Case) -> Grid:
    """The rotor's surface, as its outline revolved into quadrilaterals."""
    loop = _outline_loop(case)
    theta = 2 * np.pi * np.arange(SKIN_ANGLES) / SKIN_ANGLES
    radius = loop[:, 0]
    is_off_axis = radius + np.roll(radius, -1) > 0
    edge_start = np.flatnonzero(is_off_axis)[:, None]
    edge_end = (edge_start + 1) % len(loop)
    this_angle = np.arange(SKIN_ANGLES)
    next_angle = (this_angle + 1) % SKIN_ANGLES
    corners = [
        edge_start * SKIN_ANGLES + this_angle,
        edge_start * SKIN_ANGLES + next_angle,
        edge_end * SKIN_ANGLES + next_angle,
        edge_end * SKIN_ANGLES + this_angle,
    ]
    quads = np.stack(corners, axis=2).reshape(-1, 4)
    return Grid(circles(loop, theta), {"quad": quads}, regions={})


def _outline_loop(case: Case) -> Array:
    """The (r, z) of a path along the rotor's outside and back through its bore."""
    planes = [*np.linspace(0, case.length, SKIN_SLICES + 1), *case.positions("crack")]
    outside = []
    bore = []
    for ring in geometry.split(geometry.outline(case), planes):
        outside += ring.outer_edge.points()
        bore += [(ring.inner[0], ring.z0), (ring.inner[1], ring.z1)]
    loop = np.array(outside + bore[::-1])
    is_new = (loop != np.roll(loop, 1, axis=0)).any(axis=1)
    return loop[is_new]
