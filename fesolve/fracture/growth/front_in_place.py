"""A straight or elliptical crack among a shaft's features, solved in 3D where it stands.

Lengths are in radii of the cracked section, and its E = 1.
"""

import numpy as np
from numpy.polynomial import legendre
from scipy.spatial import KDTree

from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.errors import OutOfReach
from fesolve.fracture.bar import LoadedBar
from fesolve.fracture.growth.front import NEAR_SURFACE, front_size
from fesolve.fracture.growth.release import DomainIntegral, SampledFront
from fesolve.fracture.loads import FZ, MX, MY, MZ
from fesolve.fracture.solution import CrackedBar
from fesolve.geometry.cracks import Cut, cuts
from fesolve.meshing.mesh import Piece
from fesolve.parts.settings import MeshSettings

FRONT_PLACES = 1201  # odd, so that one is the deepest point
DEGREE = 7  # of the polynomials for G along the front
IN_PLANE = 1e-7  # a node that is so near the crack's plane lies in it
LEAST_REACH = 1e-6  # of the domain integral, where the front meets a surface
LEAST_SQUARED_K = 1e-6  # keeps K under tension, by which the others are divided, above zero


def solve_in_place(bar: Case) -> dict[str, Array]:
    """Solve the one crack of a unit `bar`.

    Returns:
        `intensities`: (3, 4), K at the deepest point and near the surface at +y and at −y, per unit
        Fz, Mx, My and Mz. On a straight front those two are the most loaded points of each side.
        `near_surface`: The mean of those two points' distances from y = 0.
        `compliance`: The diagonal of the compliance that the crack adds.

    Raises:
        OutOfReach: If it cannot be meshed, or runs between two materials.
    """
    cut = cuts(bar)[0]
    size = front_size(cut.shape.front_size, cut.shape.depth, cut.shape.tip, cut.section.inner)
    meshed = CrackedBar.of(bar.model_copy(update={"mesh": MeshSettings(front_size=size)}))
    solved = meshed.solve()
    places, front = _sampled(cut, _boundary_points(meshed, solved.bar.piece))
    intensities = _intensities(solved.bar, front, cut.section.material.poisson_ratio)
    followed = _followed_points(places, intensities, is_straight=cut.crack.aspect is None)
    return {
        "intensities": intensities[followed],
        "near_surface": np.array(np.abs(front.points[followed[1:], 1]).mean()),
        "compliance": solved.compliance.diagonal().copy(),
    }


def _intensities(bar: LoadedBar, front: SampledFront, nu: float) -> Array:
    """(places, 4), K along the `front` per unit Fz, Mx, My and Mz.

    Two loads together release G = (1 − ν²) K₁ K₂. Pairing a bending moment with tension gives its
    K with the right sign.
    """
    integral = DomainIntegral(bar.piece, front, nu)
    fields = bar.displacements.reshape(-1, 3, 6)
    terms = legendre.legvander(2 * np.linspace(0, 1, len(front.points)) - 1, DEGREE)

    def k_product(first: int, second: int) -> Array:
        coefficients = integral.release_rate(fields[..., first], fields[..., second], terms)
        return terms @ coefficients / (1 - nu**2)

    tension = np.sqrt(np.maximum(k_product(FZ, FZ), LEAST_SQUARED_K))
    about_x = k_product(FZ, MX) / tension
    about_y = k_product(FZ, MY) / tension
    torsion = np.sqrt(np.maximum(k_product(MZ, MZ), 0))
    return np.column_stack([tension, about_x, about_y, torsion])


def _boundary_points(meshed: CrackedBar, piece: Piece) -> Array:
    """The nodes that the domain integral must leave in place: on surfaces, and in other metals.

    Faces in the crack's own plane may slide along themselves.
    """
    faces = piece.faces(piece.boundary)
    is_in_plane = np.abs(piece.points[faces, 2] - meshed.cut.crack.position) < IN_PLANE
    own = meshed.cut.section.material
    is_other = [
        (region.material.youngs_modulus, region.material.poisson_ratio)
        != (own.youngs_modulus, own.poisson_ratio)
        for region in meshed.mesh.regions
        if region.material
    ]
    in_other_metal = piece.cells[np.array(is_other)[piece.region]]
    return piece.points[np.union1d(faces[~is_in_plane.all(axis=1)], in_other_metal)]


def _sampled(cut: Cut, boundary: Array) -> tuple[Array, SampledFront]:
    """Evenly spaced places on the front, between the points where it leaves the metal.

    Args:
        cut: The crack.
        boundary: (nodes, 3), the points that the domain integral must not move.

    Returns:
        Each place's share of the way from the deepest point to the surface, which is negative at
        y < 0. Then the places themselves.
    """
    # Denser towards the ends, where an ellipse runs steeply in x.
    along = np.sin(np.linspace(-np.pi / 2, np.pi / 2, FRONT_PLACES))
    polygon = np.column_stack(cut.shape.front_point(along))
    first, last = _ends_in_metal(cut, polygon)

    # Lengths of arc count from the deepest point.
    polygon_arc = np.append(0, np.cumsum(np.linalg.norm(np.diff(polygon, axis=0), axis=1)))
    polygon_arc -= polygon_arc[FRONT_PLACES // 2]
    arc = np.linspace(polygon_arc[first], polygon_arc[last], FRONT_PLACES)
    spacing = arc[1] - arc[0]
    x, y = (np.interp(arc, polygon_arc, values) for values in polygon.T)
    points = np.column_stack([x, y, np.full_like(x, cut.crack.position)])
    normals = np.cross([0, 0, 1], np.gradient(points, arc, axis=0))

    reach, _ = KDTree(boundary).query(points)
    if np.median(reach) < 2 * spacing:
        raise OutOfReach("runs between two materials, where K is not defined.", "crack")
    shares = arc / np.where(arc < 0, -arc[0], arc[-1])
    return shares, SampledFront(points, normals, spacing, np.maximum(reach, LEAST_REACH))


def _ends_in_metal(cut: Cut, polygon: Array) -> tuple[int, int]:
    """The first and the last point of the unbroken stretch of front round the `polygon`'s middle."""
    middle = len(polygon) // 2
    outside = np.flatnonzero([not cut.is_metal(x, y) for x, y in polygon])
    first = outside[outside <= middle].max(initial=-1) + 1
    last = outside[outside >= middle].min(initial=len(polygon)) - 1
    if not first < middle <= last:
        raise OutOfReach("has its deepest point in a recess, where it cannot grow.", "crack")
    return int(first), int(last)


def _followed_points(places: Array, intensities: Array, is_straight: bool) -> list[int]:
    """The indices of the three places whose growth is followed: the deepest, and one on each side.

    On an ellipse those two lie near the surface. On a straight front they are where K is greatest in
    rotating bending.
    """
    points = [int(np.abs(places - wanted).argmin()) for wanted in (0, NEAR_SURFACE, -NEAR_SURFACE)]
    if not is_straight:
        return points
    deepest, right, left = points
    in_rotating_bending = np.hypot(intensities[:, 1], intensities[:, 2])
    return [
        deepest,
        deepest + int(in_rotating_bending[deepest : right + 1].argmax()),
        left + int(in_rotating_bending[left : deepest + 1].argmax()),
    ]
