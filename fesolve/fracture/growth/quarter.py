"""A straight or elliptical crack in a plain bar, solved in 3D on a quarter of the bar.

The quarter lies at y > 0, before the crack's plane. Its far end carries the beam's own stresses,
each of unit size at the surface: tension σ = 1, bending σ = x and σ = y, and torsion τ = r. Each
load is even or odd about the two planes of symmetry, which sets what is held there. Lengths are in
radii, and E = 1.
"""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre

from fesolve.arrays import Array
from fesolve.errors import SolverError
from fesolve.fem.factorization import factorize
from fesolve.fem.forms import Forms
from fesolve.fracture.bar import arm_length, unit_bar
from fesolve.fracture.growth.front import Front, front_size
from fesolve.fracture.growth.release import DomainIntegral, SampledFront
from fesolve.fracture.growth.surface_table import ACROSS as BENDING_ACROSS
from fesolve.fracture.growth.surface_table import OPENING, POISSON_RATIO, TENSION, TORSION
from fesolve.geometry.cracks import cuts
from fesolve.meshing.element import NODES, shape_and_gradient
from fesolve.meshing.layout import lay_out
from fesolve.meshing.mirrored import ACROSS, ALONG, mirrored_mesh
from fesolve.meshing.size_rules import plan_sizes
from fesolve.meshing.tetra import Tetrahedra
from fesolve.parts.crack import Crack
from fesolve.parts.rotor import Segment
from fesolve.parts.settings import MeshSettings

FRONT_PLACES = 1500
DEGREE = 7  # of the polynomials for G along the whole front
ON_PLANE = 1e-7
X, Y, Z = range(3)


@dataclass(frozen=True)
class _Symmetry:
    """The directions that are held under some `loads`.

    They are held on the side y = 0, on the ligament, and at the loaded end. Those at the end carry
    no net force, and only stop rigid motion.
    """

    loads: list[int]
    on_side: list[int]
    on_ligament: list[int]
    at_end: list[int]


_SYMMETRIES = (
    _Symmetry([TENSION, OPENING], on_side=[Y], on_ligament=[Z], at_end=[X, Y]),
    _Symmetry([BENDING_ACROSS], on_side=[X, Z], on_ligament=[Z], at_end=[X, Y]),
    _Symmetry([TORSION], on_side=[X, Z], on_ligament=[X, Y], at_end=[Z]),
)


@dataclass(frozen=True, eq=False)
class FrontSolution:
    """What one 3D solution says of a crack.

    Attributes:
        intensities: (places, 4), K I under tension and the two bendings, then the K I that would
            release as much energy as torsion does.
        works: (4, 4), the work of each load on the jump that each makes across the crack.
    """

    intensities: Array
    works: Array


@dataclass(frozen=True, eq=False)
class _Quarter:
    """The mesh, its crack's `face`, the nodes of the `ligament`, and the z of the crack's plane."""

    body: Tetrahedra
    face: Array
    ligament: Array
    plane: float


def solve_front(front: Front, bore: float, along: Array, refinement: float = 1.0) -> FrontSolution:
    """Solve a crack that does not reach the bore.

    Args:
        front: The crack.
        bore: The bore's radius over the bar's.
        along: The places on the front at which K is wanted.
        refinement: A number that divides every cell size.

    Raises:
        SolverError: If the quarter cannot be meshed.
    """
    quarter = _mesh_quarter(front, bore, refinement)
    displacements = _displacements(quarter)
    # The other lip moves as far the other way, and the other half of the face does as much work.
    face_forces = _stress_forces(quarter.body.points, quarter.face)
    works = -4 * np.einsum("ani,bni->ab", face_forces, displacements)
    return FrontSolution(_intensities(quarter, front, bore, displacements, along), works)


def _mesh_quarter(front: Front, bore: float, refinement: float) -> _Quarter:
    """Mesh the whole bar by mirroring, and keep the quarter that was mirrored."""
    plane = round(arm_length(bore), 6)
    crack = Crack(position=plane, depth=front.depth)
    if front.aspect:
        crack = crack.model_copy(update={"shape": "elliptical", "aspect": front.aspect})
    shaft = Segment(length=2 * plane, diameter=2, bore=2 * bore)
    case = unit_bar([shaft], POISSON_RATIO).model_copy(update={"crack": (crack,), "support": ()})

    size = front_size(cuts(case)[0].shape.front_size, front.depth, 1 - front.depth, bore)
    settings = MeshSettings(front_size=size, refinement=refinement)
    mesh, mirrors = mirrored_mesh(case, plan_sizes(lay_out(case), settings))
    if mirrors != [ACROSS, ALONG]:
        raise SolverError("A quarter of the cracked bar could not be meshed.")

    # The quarter's own cells come before their images.
    cells = mesh.cells[: len(mesh.cells) // 4]
    nodes = np.unique(cells)
    face = mesh.crack_faces[0]
    points = mesh.points[nodes]
    is_in_plane = np.abs(points[:, Z] - plane) < ON_PLANE
    return _Quarter(
        body=Tetrahedra(points, np.searchsorted(nodes, cells)),
        face=np.searchsorted(nodes, face[np.isin(face, nodes).all(axis=1)]),
        ligament=is_in_plane & ~np.isin(nodes, mesh.lips(0)),
        plane=plane,
    )


def _triangle_rule() -> tuple[Array, Array, Array]:
    """A six-node triangle's shape functions, their slopes and the weights, at its Gauss points."""
    import basix  # comes with DOLFINx, which a plain install lacks

    points, weights = basix.make_quadrature(basix.CellType.triangle, 5)
    # The triangle is the face ζ = 0 of the reference tetrahedron.
    on_face = np.flatnonzero(NODES[:, 3] == 0)
    at = np.column_stack([1 - points.sum(axis=1), points, np.zeros(len(points))])
    values, slopes = shape_and_gradient(at)
    return values[:, on_face], slopes[:, on_face, :2], weights


def _stress_forces(points: Array, triangles: Array) -> Array:
    """The nodal forces of the four stresses on some triangles that face +z: (4, nodes, 3)."""
    values, slopes, weights = _triangle_rule()
    corners = points[triangles][..., :Z]
    areas = weights * np.abs(np.linalg.det(np.einsum("tnx,qnd->tqxd", corners, slopes)))
    x, y = np.einsum("tnx,qn->xtq", corners, values)

    tractions = np.zeros((4, *x.shape, 3))
    tractions[TENSION, ..., Z] = 1
    tractions[OPENING, ..., Z] = x
    tractions[BENDING_ACROSS, ..., Z] = y
    tractions[TORSION, ..., X] = -y
    tractions[TORSION, ..., Y] = x
    forces = np.zeros((4, len(points), 3))
    for total, traction in zip(forces, tractions):
        np.add.at(total, triangles, np.einsum("tq,qn,tqi->tni", areas, values, traction))
    return forces


def _displacements(quarter: _Quarter) -> Array:
    """The quarter's displacements under each of the four loads: (4, nodes, 3)."""
    body = quarter.body
    count = len(body.cells)
    stiffness = Forms(body).stiffness(np.ones(count), np.full(count, POISSON_RATIO))
    is_at_end = np.abs(body.points[:, Z]) < ON_PLANE
    is_on_side = np.abs(body.points[:, Y]) < ON_PLANE
    boundary = body.faces(body.boundary)
    forces = -_stress_forces(body.points, boundary[is_at_end[boundary].all(axis=1)])

    displacements = np.zeros((4, 3 * len(body.points)))
    for symmetry in _SYMMETRIES:
        loads = symmetry.loads
        is_held = np.zeros(body.points.shape, dtype=bool)
        is_held[np.ix_(is_on_side, symmetry.on_side)] = True
        is_held[np.ix_(quarter.ligament, symmetry.on_ligament)] = True
        is_held[np.ix_(is_at_end, symmetry.at_end)] = True
        free = np.flatnonzero(~is_held)
        solve = factorize(stiffness[free][:, free])
        free_forces = forces[loads].reshape(len(loads), -1)[:, free]
        displacements[np.ix_(loads, free)] = solve(free_forces.T).T
    return displacements.reshape(forces.shape)


def _intensities(
    quarter: _Quarter, front: Front, bore: float, displacements: Array, along: Array
) -> Array:
    """K at some places, from G = (1 − ν²) K₁ K₂ / E for each load paired with tension."""
    places = (np.arange(FRONT_PLACES) + 0.5) / FRONT_PLACES
    integral = DomainIntegral(
        quarter.body, _sampled(front, bore, quarter.plane, places), POISSON_RATIO
    )
    even = slice(0, None, 2)
    odd = slice(1, None, 2)

    def product(first: int, second: int, parity: slice) -> Array:
        """K₁ K₂ of two loads, as a sum of the Legendre polynomials that have this parity in y."""
        terms = legendre.legvander(places, DEGREE)[:, parity]
        rate = integral.release_rate(displacements[first], displacements[second], terms)
        both_sides = 2 * legendre.legvander(along, DEGREE)[:, parity] @ rate
        return both_sides / (1 - POISSON_RATIO**2)

    tension = np.sqrt(product(TENSION, TENSION, even))
    opening = product(TENSION, OPENING, even) / tension
    across = product(TENSION, BENDING_ACROSS, odd) / tension
    # Torsion leaves the tip of a deep, narrow crack unloaded, and the fit may dip below zero there.
    torsion = np.sqrt(np.maximum(product(TORSION, TORSION, even), 0))
    return np.column_stack([tension, opening, across, torsion])


def _sampled(front: Front, bore: float, plane: float, places: Array) -> SampledFront:
    """The `places` of a front that lies at z = `plane`, with their distances from a surface."""
    points = front.points(places)
    radii = np.linalg.norm(points, axis=1)
    return SampledFront(
        points=np.column_stack([points, np.full(len(places), plane)]),
        normals=np.pad(front.normals(places), ((0, 0), (0, 1))),
        spacing=front.arc[-1] / len(places),
        reach=np.minimum(1 - radii, radii - bore) if bore else 1 - radii,
    )
