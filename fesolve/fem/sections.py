"""The mean motion of the shaft's cross-sections, read from the 3D displacement.

The mean is the rigid motion that fits a section best, by a Gauss rule in r² and an even one in θ.
A force on the section acts at the points of that rule. Forces at points sink in without limit as
the mesh is refined, so wherever something acts the points are kept closer than the mesh's nodes.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fesolve.arrays import Array, Sparse
from fesolve.case.case import Case
from fesolve.geometry import section_at
from fesolve.geometry.inertia import disc_body
from fesolve.geometry.seats import seats
from fesolve.meshing.tetra import Tetrahedra
from fesolve.structure import circles, rigid_motions, transport

# The fewest points, which serve where a section's motion is only read.
FEWEST_RADII = 3
FEWEST_ANGLES = 16
FEWEST_PLANES_IN_A_SEAT = 3
POINTS_PER_EDGE = 4  # of a cell, where something acts
SAME_PLACE = 1e-9  # m
JUST_BEFORE = 1e-6  # of the radius: what stands at a crack belongs to the side before it
ABSENT_WEIGHT = 1e-6  # of a point in a notch, so that a section with hardly any left has a fit
ROUNDING = 1e-10


def per_component(matrix: Sparse) -> Sparse:
    """A matrix on scalar fields, as the one that treats each component of a vector field alike."""
    # This is the Kronecker product with the identity, which `sparse.kron` takes longer to form.
    tripled = sparse.csr_array(matrix)[np.repeat(np.arange(matrix.shape[0]), 3)]
    component = np.tile(np.arange(3, dtype=np.int32), matrix.shape[0])
    columns = 3 * tripled.indices + np.repeat(component, np.diff(tripled.indptr))
    shape = (3 * matrix.shape[0], 3 * matrix.shape[1])
    return sparse.csr_array((tripled.data, columns, tripled.indptr), shape=shape)


@dataclass(frozen=True, eq=False)
class _Plane:
    """One section's part in a mean.

    Attributes:
        station: The number of the mean.
        to_station: The 6 × 6 that carries its motion rigidly there, times its share.
        z: Where it is, in m.
        offsets: Its Gauss points, from its centre, in m.
        weights: Their weights.
    """

    station: int
    to_station: Array
    z: float
    offsets: Array
    weights: Array


class SectionMeans:
    """The mean motions of sections. Transposed, they spread a load over one.

    At the seat of a pin, a bearing or a rigid disc the mean is also taken over the seat's length.

    Args:
        case: The rotor.
        shaft: The cells that bear load.
    """

    def __init__(self, case: Case, shaft: Tetrahedra) -> None:
        self.case = case
        self.shaft = shaft
        self._seats = seats(case)
        self._loaded = _loaded_places(case)
        # The points turn with the first crack, as the mesh does.
        self._turn = next(iter(case.weak_angles), 0.0)

    def __call__(self, stations: Array) -> Sparse:
        """Six rows on the nodes' displacements for the section at each z in `stations`, in m."""
        if not len(stations):
            return sparse.csr_array((0, 3 * len(self.shaft.points)))
        planes = [plane for i, z in enumerate(stations) for plane in self._planes(i, z)]
        points = np.vstack([plane.offsets + np.array([0, 0, plane.z]) for plane in planes])
        at_points, is_inside = self.shaft.interpolation(points)

        fits: list[list[Array]] = [[] for _ in stations]
        bounds = np.cumsum([len(plane.weights) for plane in planes])
        for plane, is_present in zip(planes, np.split(is_inside, bounds)):
            fit = _rigid_fit(plane.offsets, plane.weights * (is_present + ABSENT_WEIGHT))
            fits[plane.station].append(plane.to_station @ fit)
        from_points = sparse.block_diag([sparse.csr_array(np.hstack(own)) for own in fits], "csr")
        return sparse.csr_array(from_points @ per_component(at_points))

    def _planes(self, station: int, z: float) -> list[_Plane]:
        """The sections that stand for the mean at z: one, or several along a seat."""
        is_loaded = (np.abs(self._loaded - z) < SAME_PLACE).any()
        spacing = self._edge_length(z) / POINTS_PER_EDGE if is_loaded else math.inf
        for position, (first, last) in self._seats.items():
            if abs(position - z) < SAME_PLACE:
                count = max(FEWEST_PLANES_IN_A_SEAT, math.ceil((last - first) / spacing))
                places, shares = gauss_rule(count)
                return [
                    self._plane(station, z, first + place * (last - first), share, spacing)
                    for place, share in zip(places, shares)
                ]
        on_shaft = float(np.clip(z, 0.0, self.case.length))  # a rigid disc may overhang the end
        return [self._plane(station, z, on_shaft, 1.0, spacing)]

    def _plane(
        self, station: int, station_z: float, z: float, share: float, spacing: float
    ) -> _Plane:
        """The section at z, with its points at most about `spacing` apart, in m."""
        section = section_at(self.case, z)
        radii = max(FEWEST_RADII, math.ceil((section.outer - section.inner) / spacing))
        # A multiple of four treats x and y alike.
        angles = max(FEWEST_ANGLES, 4 * math.ceil(np.pi / 2 * section.outer / spacing))
        area_shares, weights = gauss_rule(radii)
        r = np.sqrt(section.inner**2 + area_shares * (section.outer**2 - section.inner**2))
        theta = self._turn + 2 * np.pi * (np.arange(angles) + 0.5) / angles
        return _Plane(
            station=station,
            to_station=share * transport(np.array(station_z - z)),
            z=max(z - JUST_BEFORE * section.outer, 0.0),
            offsets=circles(np.column_stack([r, np.zeros(radii)]), theta),
            weights=np.repeat(weights, angles),
        )

    def _edge_length(self, z: float) -> float:
        """That of the cells which cover most of the section at z, in m."""
        corners = self.shaft.points[self.shaft.cells[:, :4]]
        distances = np.maximum(corners[..., 2].min(axis=1) - z, z - corners[..., 2].max(axis=1))
        corners = corners[distances <= max(distances.min(), 0.0) + SAME_PLACE]
        radius = np.hypot(corners[..., 0], corners[..., 1]).min(axis=1)
        corners = corners[radius <= max(section_at(self.case, z).outer, radius.min())]
        lengths = np.linalg.norm(corners[:, 1:] - corners[:, :1], axis=2).mean(axis=1)
        return float(np.average(lengths, weights=lengths**2))


def _loaded_places(case: Case) -> Array:
    """The z in m of the pins, the bearings and the rigid discs."""
    places = [support.position for support in case.support if support.kind != "clamped"]
    places += case.positions("seal")
    for disc in case.discs:
        if disc.rigid:
            places += [disc.position, disc_body(case, disc).centre]
    return np.array(places)


def gauss_rule(count: int) -> tuple[Array, Array]:
    """The points and weights of Gauss's rule on the interval from 0 to 1."""
    points, weights = np.polynomial.legendre.leggauss(count)
    return (points + 1) / 2, weights / 2


def _rigid_fit(offsets: Array, weights: Array) -> Array:
    """From the displacements of points to the six rigid motions that fit them by least squares."""
    motions = rigid_motions(offsets).reshape(-1, 6)
    weighted = motions.T * np.repeat(weights, 3)
    fit = np.linalg.solve(weighted @ motions, weighted)
    fit[np.abs(fit) < ROUNDING * np.abs(fit).max(axis=1, keepdims=True)] = 0
    return fit
