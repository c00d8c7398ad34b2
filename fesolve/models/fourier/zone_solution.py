"""What the cracks add to a zone, from its 3D mesh solved with them and without them.

Under the loads t on its interfaces the zone moves there by b = F t, and the cracks add ΔF to that
flexibility. Both solutions share one mesh, so its error away from the cracks cancels. ΔF has a low
rank, ΔF = L Lᵀ: each column of L is the motion b that one way of opening the cracks adds. To open
them by the amplitudes a takes the energy ½ aᵀa.

Keyways and holes are a first stage of the same kind, from the round zone to the intact one. The
cracks are the second, and their columns of L follow.

Everything here is in the zone's own units and axes.
"""

import functools
import itertools
import logging
from dataclasses import dataclass

import numpy as np
from scipy import linalg

from fesolve.arrays import Array
from fesolve.cache import cached
from fesolve.errors import SolverError
from fesolve.fem.contact import contact_stiffness
from fesolve.fem.forms import Forms
from fesolve.fem.sections import per_component
from fesolve.meshing.mesh import Piece, RotorMesh
from fesolve.meshing.tetra import Tetrahedra
from fesolve.models.fourier.interfaces import Interfaces
from fesolve.models.fourier.symmetry import SymmetricBody
from fesolve.models.fourier.zone_mesh import zone_mesh
from fesolve.structure import rigid_motions

log = logging.getLogger(__name__)

# The sizes of the two meshes of an extrapolated zone, over those of a zone that has only one.
FINER = 1.2
COARSER = 2.2
MOST_ADDED = 0.15  # by extrapolation, to the flexibility of one way
# A way of opening is kept if its gain, the part that it adds to the zone's flexibility, exceeds
# either of these. The second keeps the ways of a small crack, whose gains are all small.
LEAST_GAIN = 1e-4
LEAST_RELATIVE_GAIN = 1e-3  # of the largest gain


@dataclass(frozen=True, eq=False)
class ZoneSolution:
    """The ways in which a zone's cracks open.

    Attributes:
        points: The nodes of the cracked mesh.
        cells: Its ten-node tetrahedra.
        shear_moduli: That of each cell.
        min_scaled_jacobian: The quality of the worst cell.
        openings: L.
        fields: Φ, (nodes, 3, ways): each opening while the interfaces are held still.
        inertia: The mass matrix times Φ.
        ways_of_recesses: How many of the ways belong to the keyways and holes. They come first.
    """

    points: Array
    cells: Array
    shear_moduli: Array
    min_scaled_jacobian: Array
    openings: Array
    fields: Array
    inertia: Array
    ways_of_recesses: Array

    @functools.cached_property
    def mesh(self) -> Tetrahedra:
        """The cracked mesh, which keeps its search tree from one point of a sweep to the next."""
        return Tetrahedra(self.points, self.cells)

    @property
    def of_cracks(self) -> slice:
        """Which of the ways open the cracks."""
        return slice(int(self.ways_of_recesses), None)


@functools.lru_cache(maxsize=8)
def zone_solution(interfaces: Interfaces, is_extrapolated: bool = False) -> ZoneSolution:
    """The solution of the zone that has these `interfaces`, from the cache if it is there.

    If it `is_extrapolated`, two coarser meshes take the place of one. That costs about as much, and
    leaves a third of the error.
    """

    def compute() -> dict[str, Array]:
        log.info(
            "Solving a zone round a crack, a keyway or a hole in 3D; the result is kept for next time"
        )
        return vars(_solve(interfaces, is_extrapolated))

    key = (
        interfaces.piece.to_dict(),
        interfaces.z,
        interfaces.stations,
        interfaces.highest_harmonic,
    )
    return ZoneSolution(**cached("zone", (key, is_extrapolated), compute))


@dataclass(frozen=True, eq=False)
class _Loaded:
    """A zone under each of its admissible loads.

    Attributes:
        piece: Its mesh.
        body: Its stiffness.
        displacements: (nodes, 3, loads).
        motions: b, with a column for each load.
    """

    piece: Piece
    body: SymmetricBody
    displacements: Array
    motions: Array

    def shapes(self, mixtures: Array, later: Piece) -> Array:
        """The displacements under `mixtures` of the loads, on the nodes of this or a `later` piece."""
        shapes = self.displacements @ mixtures
        return shapes if later is self.piece else shapes[self.piece.nodes_under(later)]


def _stages(interfaces: Interfaces, coarsening: float | None) -> tuple[RotorMesh, list[_Loaded]]:
    """Solve the zone on one mesh: round, then with its recesses, then with its cracks too."""
    mesh, mirrors = zone_mesh(interfaces.piece, coarsening)
    pieces = [mesh.round_solid]
    if mesh.layout.recesses:
        pieces.append(mesh.solid(cracked=False))
    if mesh.layout.cuts:
        pieces.append(mesh.solid(cracked=True))
    stages: list[_Loaded] = []
    for piece in pieces:
        before = stages[-1] if stages else None
        stages.append(_load(mesh, piece, mirrors, interfaces, before))
    return mesh, stages


def _added_on_coarser_mesh(interfaces: Interfaces) -> list[Array] | None:
    """The motions that each stage adds there. None if cells so large cannot follow the shape."""
    try:
        _, stages = _stages(interfaces, COARSER)
    except SolverError:
        return None
    return [after.motions - before.motions for before, after in itertools.pairwise(stages)]


def _solve(interfaces: Interfaces, is_extrapolated: bool) -> ZoneSolution:
    """Mesh the zone, solve its stages, and gather the ways that each adds to the one before."""
    coarser = _added_on_coarser_mesh(interfaces) if is_extrapolated else None
    mesh, stages = _stages(interfaces, FINER if coarser else None)
    round_stage = stages[0]
    piece = stages[-1].piece

    openings_by_stage = []
    fields_by_stage = []
    for number, pair in enumerate(itertools.pairwise(stages)):
        on_coarser = coarser[number] if coarser else None
        own_openings, own_fields = _ways(interfaces, round_stage, pair, piece, on_coarser)
        openings_by_stage.append(own_openings)
        fields_by_stage.append(own_fields)
    openings = np.concatenate(openings_by_stage, axis=-1)
    fields = np.concatenate(fields_by_stage, axis=-1)
    ways_of_recesses = openings_by_stage[0].shape[1] if mesh.layout.recesses else 0

    mass = Forms(piece).scalar_mass(_in_each_cell(mesh, piece, "density"))
    return ZoneSolution(
        points=piece.points,
        cells=piece.cells,
        shear_moduli=_in_each_cell(mesh, piece, "shear_modulus"),
        min_scaled_jacobian=np.array(mesh.min_scaled_jacobian),
        openings=openings,
        fields=fields,
        inertia=(mass @ fields.reshape(len(fields), -1)).reshape(fields.shape),
        ways_of_recesses=np.array(ways_of_recesses),
    )


def _ways(
    interfaces: Interfaces,
    round_stage: _Loaded,
    pair: tuple[_Loaded, _Loaded],
    piece: Piece,
    coarser: Array | None,
) -> tuple[Array, Array]:
    """L and Φ of what one stage adds to the one before it.

    Args:
        interfaces: The zone's.
        round_stage: The first stage.
        pair: The stage before, and the one that adds.
        piece: The mesh on whose nodes Φ is wanted.
        coarser: The motions that this stage adds on the coarser mesh, if there is one.
    """
    before, after = pair
    loads = interfaces.admissible_loads
    flexibility = _symmetric(loads.T @ round_stage.motions)
    added_motions = after.motions - before.motions

    # ΔF t = gain F t. Scaled so, each of these loads opens the cracks by one unit of a.
    gains, mixtures = linalg.eigh(_symmetric(loads.T @ added_motions), flexibility)
    is_kept = gains > min(LEAST_GAIN, LEAST_RELATIVE_GAIN * gains.max())
    opening_loads = mixtures[:, is_kept] / np.sqrt(gains[is_kept])
    if coarser is not None:
        # Each way's flexibility is 1 here, and its error is in proportion to the cell size.
        on_coarser = np.diagonal(opening_loads.T @ loads.T @ coarser @ opening_loads)
        missing = (1 - on_coarser) * FINER / (COARSER - FINER)
        opening_loads *= np.sqrt(1 + np.clip(missing, 0, MOST_ADDED))
    openings = added_motions @ opening_loads

    # Φ is the shape that the opening loads add, less the round zone's under the closing loads F⁻¹L,
    # which move the interfaces just as far. So Φ leaves the interfaces at rest.
    closing_loads = np.linalg.solve(flexibility, loads.T @ openings)
    fields = after.shapes(opening_loads, piece) - before.shapes(opening_loads, piece)
    fields -= round_stage.shapes(closing_loads, piece)
    if not interfaces.is_clamped:  # each solution then has an arbitrary rigid motion too
        drift = openings - round_stage.motions @ closing_loads
        rigid_drift = np.linalg.lstsq(interfaces.rigid_motions(about=0.0), drift)[0]
        fields -= rigid_motions(piece.points) @ rigid_drift
    return openings, fields


def _load(
    mesh: RotorMesh,
    piece: Piece,
    mirrors: list[int],
    interfaces: Interfaces,
    before: _Loaded | None,
) -> _Loaded:
    """Solve one stage of the zone, which may share its matrix with the stage `before` it."""
    moduli = _in_each_cell(mesh, piece, "youngs_modulus")
    ratios = _in_each_cell(mesh, piece, "poisson_ratio")
    springs = contact_stiffness(mesh, piece) if len(mesh.twinned) else None
    body = SymmetricBody(piece, mirrors, moduli, ratios, before.body if before else None, springs)
    interpolation, _ = piece.interpolation(interfaces.points)
    at_samples = per_component(interpolation)
    loads = at_samples.T @ (interfaces.projection.T @ interfaces.admissible_loads)
    by_clamp = [mesh.clamped_nodes(piece, z) for z in interfaces.piece.positions("support")]
    clamped_nodes = np.concatenate(by_clamp) if by_clamp else np.empty(0, dtype=int)
    displacements = body.solve(loads, clamped_nodes)
    motions = interfaces.projection @ (at_samples @ displacements)
    return _Loaded(piece, body, displacements.reshape(len(piece.points), 3, -1), motions)


def _in_each_cell(mesh: RotorMesh, piece: Piece, name: str) -> Array:
    """The value of a property of `Material` in each cell of a `piece` of the mesh."""
    return np.array([getattr(region.material, name) for region in mesh.regions])[piece.region]


def _symmetric(matrix: Array) -> Array:
    return (matrix + matrix.T) / 2
