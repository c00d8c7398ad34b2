"""How the points of a beam rotor move."""

import functools

import numpy as np

from fesolve.arrays import Array, Sparse
from fesolve.models.beam.slabs import HAIR, Slabs
from fesolve.structure import PlaneSections, Sections

JUST_OUTSIDE = 1e-3  # of a radius


class BeamDeformation(PlaneSections):
    """Plane sections, except that the exposed face of a step moves with the thicker part.

    A step is a hinge, and the section at its z is the one on the thinner side. Liquid that pressed
    on the face through that section would put its added mass on the wrong side of the hinge.
    """

    def __init__(self, slabs: Slabs, sections: Sections) -> None:
        case = slabs.case
        super().__init__(case, sections, [disc for disc in case.discs if disc.rigid])
        self._slabs = slabs

    def motion_at(self, points: Array) -> Sparse:
        """The rows that give ux, uy and uz at each of some `points`, (points, 3) in m."""
        radius = np.hypot(points[:, 0], points[:, 1])
        moved = points.copy()
        for face, side, bore, rim in self._faces:
            is_bare = (radius > (1 + JUST_OUTSIDE) * rim) | (radius < (1 - JUST_OUTSIDE) * bore)
            is_on_face = np.abs(points[:, 2] - face) < 2 * HAIR
            moved[is_bare & is_on_face, 2] = face + 2 * HAIR * side
        return super().motion_at(moved)

    @functools.cached_property
    def _faces(self) -> Array:
        """For each face: its z, its heavier side, and the bore and the rim on the other side."""
        slabs = self._slabs
        faces = slabs.edges[1:-1]
        sides = slabs.heavier_side(faces)
        lighter = slabs.layers(faces, slabs.slab(faces - HAIR * sides))
        return np.column_stack([faces, sides, lighter.bore, lighter.rim])
