"""The mean motion of the shaft's cross-sections, read from the 3D displacement."""

import numpy as np
from scipy import sparse

from fesolve.arrays import Array, Sparse
from fesolve.case.case import Case
from fesolve.geometry import section_at, shaft_rings
from fesolve.meshing.tetra import Tetrahedra
from fesolve.structure import rigid_motions, transport

_RADII, _ANGLES = 3, 16


def per_component(matrix: Sparse) -> Sparse:
    return sparse.kron(matrix, sparse.eye_array(3), format="csr")


class SectionMeans:
    """The rigid motion that fits each section best. Transposed, it spreads a load over one."""

    def __init__(self, case: Case, shaft: Tetrahedra) -> None:
        self.case, self.shaft, self.rings = case, shaft, shaft_rings(case)
        self.turn = next((crack.angle for crack in case.open_cracks.values()), 0.0)
        self._known: dict[bytes, Sparse] = {}

    def __call__(self, z: Array) -> Sparse:
        if not len(z):
            return sparse.csr_array((0, 3 * len(self.shaft.points)))
        if z.tobytes() not in self._known:
            self._known[z.tobytes()] = self._rows(z)
        return self._known[z.tobytes()]

    def _rows(self, stations: Array) -> Sparse:
        abscissae, weights = np.polynomial.legendre.leggauss(_RADII)
        angles = self.turn + 2 * np.pi * (np.arange(_ANGLES) + 0.5) / _ANGLES
        circle = np.column_stack([np.cos(angles), np.sin(angles), np.zeros(_ANGLES)])
        offsets, targets = [], []
        for z in stations:
            section = section_at(self.case, z, self.rings)
            r = np.sqrt(
                section.inner**2 + (abscissae + 1) / 2 * (section.outer**2 - section.inner**2)
            )
            offsets.append((r[:, None, None] * circle).reshape(-1, 3))
            # What stands at a crack belongs to the side before it.
            before = np.clip(z - 1e-6 * section.outer, 0.0, self.case.length)
            targets.append(offsets[-1] + [0, 0, before])
        values, inside = self.shaft.interpolation(np.vstack(targets))
        fits = []
        for z, points, present in zip(stations, offsets, inside.reshape(len(stations), -1)):
            # Points in a notch are left out; the small weight serves where hardly any remain.
            weight = np.repeat(np.repeat(weights, _ANGLES) * (present + 1e-6), 3)
            motions = rigid_motions(points).reshape(-1, 6)
            fit = np.linalg.solve((motions.T * weight) @ motions, motions.T * weight)
            fit[np.abs(fit) < 1e-10 * np.abs(fit).max(axis=1, keepdims=True)] = 0
            beyond = z - np.clip(z, 0.0, self.case.length)  # a rigid disc may overhang the end
            fits.append(sparse.csr_array(transport(np.array(beyond)) @ fit))
        return sparse.csr_array(sparse.block_diag(fits, format="csr") @ per_component(values))
