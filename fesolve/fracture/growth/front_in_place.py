"""A straight or elliptical crack among a shaft's features, solved in 3D where it stands.

Lengths are in radii of the cracked section, and its E = 1.
"""

import numpy as np
from numpy.polynomial import legendre
from scipy.spatial import KDTree

from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.errors import OutOfReach
from fesolve.fracture.growth.front import NEAR_SURFACE, front_size
from fesolve.fracture.growth.release import DomainIntegral, SampledFront
from fesolve.fracture.loads import FZ, MX, MY, MZ
from fesolve.fracture.solution import CrackedBar
from fesolve.geometry.cracks import Cut, cuts
from fesolve.meshing.mesh import Piece
from fesolve.parts.settings import MeshSettings

FRONT_PLACES = 1201  # odd, so that one is the deepest point
DEGREE = 7  # of the polynomials for G along the front
IN_PLANE = 1e-7
LEAST_REACH = 1e-6


def solve_in_place(bar: Case) -> dict[str, Array]:
    """Solve the one crack of a unit `bar`.

    Returns:
        `intensities`: (3, 4), K at the deepest point and near the surface at +y and at −y, per unit
        Fz, Mx, My and Mz. On a straight front those two are the most loaded points of each side.
        `near_surface`: How far they are from y = 0, in the mean.
        `compliance`: The diagonal of what the crack adds.

    Raises:
        OutOfReach: If it cannot be meshed, or runs between two materials.
    """
    cut = cuts(bar)[0]
    size = front_size(cut.shape.front_size, cut.shape.depth, cut.shape.tip, cut.section.inner)
    meshed = CrackedBar.of(bar.model_copy(update={"mesh": MeshSettings(front_size=size)}))
    solved = meshed.solve()
    piece = solved.bar.piece
    places, front = _sampled(cut, _boundary_points(meshed, piece))

    nu = cut.section.material.poisson_ratio
    integral = DomainIntegral(piece, front, nu)
    fields = solved.bar.displacements.reshape(-1, 3, 6)
    terms = legendre.legvander(2 * np.linspace(0, 1, len(places)) - 1, DEGREE)

    def product(first: int, second: int) -> Array:
        return (
            terms
            @ integral.release_rate(fields[..., first], fields[..., second], terms)
            / (1 - nu**2)
        )

    tension = np.sqrt(product(FZ, FZ).clip(LEAST_REACH))
    torsion = np.sqrt(product(MZ, MZ).clip(0))
    along = np.column_stack(
        [tension, product(FZ, MX) / tension, product(FZ, MY) / tension, torsion]
    )
    points = _followed_points(places, along, is_straight=cut.crack.aspect is None)
    return {
        "intensities": along[points],
        "near_surface": np.array(np.abs(front.points[points[1:], 1]).mean()),
        "compliance": solved.compliance.diagonal().copy(),
    }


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
    """The front from the deepest point to where it leaves the metal on each side.

    Returns:
        For each place, its share of the way to the surface, negative at y < 0; and the places.
    """
    # Denser towards the ends, where an ellipse runs steeply in x.
    along = np.sin(np.linspace(-np.pi / 2, np.pi / 2, FRONT_PLACES))
    polygon = np.column_stack(cut.shape.front_point(along))
    middle = FRONT_PLACES // 2
    gaps = np.flatnonzero([not cut.is_metal(x, y) for x, y in polygon])
    first = gaps[gaps <= middle].max(initial=-1) + 1
    last = gaps[gaps >= middle].min(initial=FRONT_PLACES)
    if not first < middle < last:
        raise OutOfReach("has its deepest point in a recess, where it cannot grow.", "crack")

    arc = np.append(0, np.cumsum(np.linalg.norm(np.diff(polygon, axis=0), axis=1)))
    arc -= arc[middle]
    even = np.linspace(arc[first], arc[last - 1], FRONT_PLACES)
    x, y = (np.interp(even, arc, values) for values in polygon.T)
    points = np.column_stack([x, y, np.full_like(x, cut.crack.position)])
    tangents = np.gradient(points, even, axis=0)
    normals = np.cross([0, 0, 1], tangents)
    reach = KDTree(boundary).query(points)[0]
    if np.median(reach) < 2 * (even[1] - even[0]):
        raise OutOfReach("runs between two materials, where K is not defined.", "crack")
    places = even / np.where(even < 0, -even[0], even[-1])
    return places, SampledFront(points, normals, even[1] - even[0], reach.clip(LEAST_REACH))


def _followed_points(places: Array, intensities: Array, is_straight: bool) -> list[int]:
    """The numbers of the deepest place, and of one on each side."""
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
