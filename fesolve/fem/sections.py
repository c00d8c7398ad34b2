"""The mean motion of the shaft's cross-sections, read from the 3D displacement."""

import numpy as np
from scipy import sparse

from fesolve.arrays import Array, Sparse
from fesolve.case.case import Case
from fesolve.geometry import section_at
from fesolve.meshing.tetra import Tetrahedra
from fesolve.structure import circles, rigid_motions, transport

RADII = 3
ANGLES = 16
JUST_BEFORE = 1e-6  # of the radius: what stands at a crack belongs to the side before it
ABSENT_WEIGHT = 1e-6  # of a point in a notch, so that a section with hardly any left has a fit
ROUNDING = 1e-10


def per_component(matrix: Sparse) -> Sparse:
    """A matrix on scalar fields, as the one that treats each component of a vector field alike."""
    return sparse.kron(matrix, sparse.eye_array(3), format="csr")


class SectionMeans:
    """The rigid motion that fits each section best. Transposed, it spreads a load over one.

    Args:
        case: The rotor.
        shaft: The cells that bear load.
    """

    def __init__(self, case: Case, shaft: Tetrahedra) -> None:
        self.case = case
        self.shaft = shaft
        # The points turn with the first crack, as the mesh does.
        turn = next((crack.angle for crack in case.open_cracks.values()), 0.0)
        self._angles = turn + 2 * np.pi * (np.arange(ANGLES) + 0.5) / ANGLES

    def __call__(self, stations: Array) -> Sparse:
        """Six rows on the nodes' displacements for the section at each z in `stations`, in m."""
        if not len(stations):
            return sparse.csr_array((0, 3 * len(self.shaft.points)))
        offsets, weights, centres = zip(*(self._quadrature(z) for z in stations))
        points = np.vstack([offset + centre for offset, centre in zip(offsets, centres)])
        at_points, is_inside = self.shaft.interpolation(points)
        is_inside = is_inside.reshape(len(stations), -1)
        fits = []
        for i, z in enumerate(stations):
            fit = _rigid_fit(offsets[i], weights[i] * (is_inside[i] + ABSENT_WEIGHT))
            overhang = z - np.clip(z, 0.0, self.case.length)  # of a rigid disc, past the end
            fits.append(sparse.csr_array(transport(np.array(overhang)) @ fit))
        return sparse.csr_array(sparse.block_diag(fits, format="csr") @ per_component(at_points))

    def _quadrature(self, z: float) -> tuple[Array, Array, Array]:
        """Gauss points of the section at z, from its centre; their weights; and that centre."""
        section = section_at(self.case, z)
        abscissae, weights = np.polynomial.legendre.leggauss(RADII)
        area_shares = (abscissae + 1) / 2
        r = np.sqrt(section.inner**2 + area_shares * (section.outer**2 - section.inner**2))
        offsets = circles(np.column_stack([r, np.zeros(RADII)]), self._angles)
        centre_z = np.clip(z - JUST_BEFORE * section.outer, 0.0, self.case.length)
        return offsets, np.repeat(weights, ANGLES), np.array([0, 0, centre_z])


def _rigid_fit(offsets: Array, weights: Array) -> Array:
    """From the displacements of points to the six rigid motions that fit them by least squares."""
    motions = rigid_motions(offsets).reshape(-1, 6)
    weighted = motions.T * np.repeat(weights, 3)
    fit = np.linalg.solve(weighted @ motions, weighted)
    fit[np.abs(fit) < ROUNDING * np.abs(fit).max(axis=1, keepdims=True)] = 0
    return fit
