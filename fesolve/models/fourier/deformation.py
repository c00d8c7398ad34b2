"""The motion of each point and section of the rotor, u = u_h + Φ a."""

import itertools
from collections.abc import Callable, Sequence

import numpy as np
from scipy import sparse

from fesolve import geometry
from fesolve.arrays import Array, Sparse
from fesolve.models.fourier.cavity import HarmonicLiquid
from fesolve.models.fourier.fields import FourierFields
from fesolve.models.fourier.rotor import HarmonicRotor
from fesolve.models.fourier.zone import PlacedZone
from fesolve.structure import Deformation, Fields, PlaneSections

ON_A_SURFACE = 1e-9  # m


class FourierDeformation(Deformation):
    """The unknowns are those of the harmonics, and then each zone's amplitudes.

    Args:
        rotor: The intact rotor.
        zones: The zones of its cracks. The intact rotor has none.
        liquid: The liquid round it, if its pressure is meshed.
    """

    has_plane_sections = False

    def __init__(
        self, rotor: HarmonicRotor, zones: Sequence[PlacedZone], liquid: HarmonicLiquid | None
    ) -> None:
        self.rotor = rotor
        self.zones = zones
        self.liquid = liquid
        ends = np.cumsum([rotor.space.size, *(zone.size for zone in zones)]).tolist()
        self.size = ends[-1]
        self.amplitudes = [slice(start, stop) for start, stop in itertools.pairwise(ends)]
        self._rigid_discs = [disc for disc in rotor.case.discs if disc.rigid and disc.width]
        self._known_sections: dict[bytes, Sparse] = {}

    def sections(self, z: Array) -> Sparse:
        """The six rows of the section at each z in m."""
        key = z.tobytes()
        if key not in self._known_sections:
            of_cracks = self._in_zones(z, 6, lambda zone, chosen: zone.sections(z[chosen]))
            self._known_sections[key] = self.padded(self.rotor.sections(z)) + of_cracks
        return self._known_sections[key]

    def motion_at(self, points: Array) -> Sparse:
        """The rows that give ux, uy and uz at each of some `points`, (points, 3) in m."""
        is_elastic = ~self.on_rigid_disc(points)
        harmonics = _scattered(self.rotor.space.motion_at(points[is_elastic]), is_elastic, 3)
        return self.padded(harmonics) + self.local_motion_at(points)

    def local_motion_at(self, points: Array) -> Sparse:
        """The part of `motion_at` that the cracks and the rigid discs give."""
        is_rigid = self.on_rigid_disc(points)
        z = np.where(is_rigid, np.nan, points[:, 2])  # NaN lies in no zone
        rows = self._in_zones(z, 3, lambda zone, chosen: zone.motion_at(points[chosen]))
        if is_rigid.any():
            discs = PlaneSections(self.rotor.case, self.sections, self._rigid_discs)
            rows += _scattered(discs.motion_at(points[is_rigid]), is_rigid, 3)
        return rows

    def on_rigid_disc(self, points: Array) -> Array:
        """Whether each point belongs to a rigid disc, and so lies outside the mesh."""
        case = self.rotor.case
        r = np.hypot(points[:, 0], points[:, 1])
        z = points[:, 2]
        found = np.zeros(len(points), dtype=bool)
        for disc in self._rigid_discs:
            for ring in geometry.disc_rings(case, disc):
                between_faces = (ring.z0 - ON_A_SURFACE <= z) & (z <= ring.z1 + ON_A_SURFACE)
                hub = np.interp(z, (ring.z0, ring.z1), ring.inner)
                past_an_end = (z < -ON_A_SURFACE) | (z > case.length + ON_A_SURFACE)
                found |= between_faces & ((r > hub + ON_A_SURFACE) | past_an_end)
        return found

    def _in_zones(
        self, z: Array, rows_each: int, of_zone: Callable[[PlacedZone, Array], Array]
    ) -> Sparse:
        """Rows on all the unknowns for each z, which are zero unless it lies within a zone.

        Args:
            z: In m.
            rows_each: How many rows a z has: three for a point, and six for a section.
            of_zone: Gives the rows on a zone's amplitudes, from it and a mask of the z within it.
        """
        blocks = [sparse.csr_array((rows_each * len(z), self.rotor.space.size))]
        for zone in self.zones:
            is_inside = zone.holds(z)
            own = of_zone(zone, is_inside) if is_inside.any() else np.zeros((0, zone.size))
            blocks.append(_scattered(sparse.csr_array(own), is_inside, rows_each))
        return sparse.hstack(blocks, format="csr")

    def padded(self, matrix: Sparse, square: bool = False) -> Sparse:
        """Rows on the harmonics, or a `square` matrix on them, with zeros for the amplitudes."""
        rows = self.size if square else matrix.shape[0]
        starts = np.pad(matrix.indptr, (0, rows - matrix.shape[0]), mode="edge")
        return sparse.csr_array((matrix.data, matrix.indices, starts), shape=(rows, self.size))

    def fields(self) -> Fields:
        """The whole rotor in 3D."""
        return FourierFields(self.rotor, list(zip(self.zones, self.amplitudes)), self.liquid)


def _scattered(rows: Sparse, is_chosen: Array, rows_each: int) -> Sparse:
    """The `rows` of some chosen items, among empty rows for the others."""
    lengths = np.zeros((len(is_chosen), rows_each), dtype=int)
    lengths[is_chosen] = np.diff(rows.indptr).reshape(-1, rows_each)
    starts = np.concatenate([[0], np.cumsum(lengths)])
    return sparse.csr_array((rows.data, rows.indices, starts), (lengths.size, rows.shape[1]))
