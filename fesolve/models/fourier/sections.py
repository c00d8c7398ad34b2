"""The mean motion of the shaft's sections, read from the harmonics 0 and 1.

The rigid motion that fits a section of area A and second moment I best is

    ux = ∫ (U − V)/2 dA / A      θy = −∫ r W/2 dA / I      from the family towards x,
    uz = ∫ W dA / A              θz = ∫ r V dA / 2I        from harmonic 0,

and the family towards y gives uy and −θx as that towards x gives ux and θy.
"""

import numpy as np
from scipy import sparse

from fesolve.arrays import Array, Sparse
from fesolve.case.case import Case
from fesolve.fem.harmonics import AROUND, AXIAL, RADIAL
from fesolve.fem.sections import gauss_rule
from fesolve.geometry import section_at
from fesolve.geometry.seats import seats
from fesolve.models.fourier.space import AXISYMMETRIC, TOWARDS_X, TOWARDS_Y, Family, HarmonicSpace
from fesolve.structure import ABOUT_X, ABOUT_Y, ABOUT_Z, ALONG_X, ALONG_Y, ALONG_Z, transport

# A section's motion, the family and the component of it that count, and their weight at each point.
Term = tuple[int, Family, int, Array]

RADII = 12  # Gauss points across a section
PLANES_IN_A_SEAT = 3


_ACROSS = gauss_rule(RADII)


class HarmonicSections:
    """Gives the six rows of each section at some z. Transposed, they spread a load over it."""

    def __init__(self, case: Case, space: HarmonicSpace) -> None:
        self._case = case
        self._space = space
        self._seats = seats(case)
        self._known: dict[bytes, Sparse] = {}  # the cracked and the intact rotor ask for the same

    def __call__(self, z: Array) -> Sparse:
        """At a seat the rows give the mean over its length."""
        key = z.tobytes()
        if key not in self._known:
            spans = [self._seats.get(position, (position, position)) for position in z.tolist()]
            self._known[key] = self.means(z, spans, PLANES_IN_A_SEAT)
        return self._known[key]

    def means(self, z: Array, spans: list[tuple[float, float]], planes: int) -> Sparse:
        """The mean motion over each span of the shaft, carried rigidly to its z.

        Args:
            z: Where each mean is wanted, in m. It may lie past an end, as a rigid disc can.
            spans: The first and last z of each. They are equal for a single section.
            planes: How many sections stand for a span that has a length.
        """
        if not len(z):
            return sparse.csr_array((0, self._space.size))
        over_a_length = gauss_rule(planes)
        station_of_plane = []
        z_of_plane = []
        weight_of_plane = []
        for station, (first, last) in enumerate(spans):
            places, weights = over_a_length if last > first else (np.zeros(1), np.ones(1))
            station_of_plane += [station] * len(places)
            z_of_plane += list(first + places * (last - first))
            weight_of_plane += list(weights)
        on_shaft = np.clip(z_of_plane, 0, self._case.length)
        to_station = transport(z[station_of_plane] - on_shaft)
        blocks = np.array(weight_of_plane)[:, None, None] * to_station
        # Six rows for each station, with the weighted 6 × 6 of each of its planes side by side.
        starts = np.searchsorted(station_of_plane, np.arange(len(z) + 1))
        gather = sparse.bsr_array((blocks, np.arange(len(blocks)), starts)).tocsr()
        gather.eliminate_zeros()
        return gather @ self._planes(on_shaft)

    def _planes(self, z: Array) -> Sparse:
        """The six rows of the single section at each z."""
        sections = [section_at(self._case, position) for position in z]
        inner = np.array([section.inner for section in sections])[:, None]
        outer = np.array([section.outer for section in sections])[:, None]
        places, weights = _ACROSS
        r = inner + places * (outer - inner)
        dA = r * weights  # but for a factor, which each quotient cancels
        per_area = dA / dA.sum(axis=1, keepdims=True)
        per_polar_moment = r * dA / (r**2 * dA).sum(axis=1, keepdims=True)
        return self._weighted_sums(
            r,
            z,
            [
                (ALONG_X, TOWARDS_X, RADIAL, per_area / 2),
                (ALONG_X, TOWARDS_X, AROUND, -per_area / 2),
                (ALONG_Y, TOWARDS_Y, RADIAL, per_area / 2),
                (ALONG_Y, TOWARDS_Y, AROUND, -per_area / 2),
                (ALONG_Z, AXISYMMETRIC, AXIAL, per_area),
                (ABOUT_X, TOWARDS_Y, AXIAL, per_polar_moment),
                (ABOUT_Y, TOWARDS_X, AXIAL, -per_polar_moment),
                (ABOUT_Z, AXISYMMETRIC, AROUND, per_polar_moment),
            ],
        )

    def _weighted_sums(self, r: Array, z: Array, terms: list[Term]) -> Sparse:
        """Six rows for each z, which sum the `terms` over its radii `r`, (z, RADII) in m."""
        space = self._space
        points = np.column_stack([r.ravel(), np.repeat(z, RADII)])
        at_points = space.plane.interpolation(points).tocoo()
        plane_of_entry = at_points.row // RADII
        rows = []
        columns = []
        values = []
        for motion, family, component, weight in terms:
            first_node = space.families.index(family) * len(space.plane.nodes)
            rows.append(6 * plane_of_entry + motion)
            columns.append(3 * (first_node + at_points.col) + component)
            values.append(weight.ravel()[at_points.row] * at_points.data)
        entries = (np.concatenate(values), (np.concatenate(rows), np.concatenate(columns)))
        nodal = sparse.csr_array(entries, shape=(6 * len(z), space.to_nodal.shape[0]))
        return nodal @ space.to_nodal
