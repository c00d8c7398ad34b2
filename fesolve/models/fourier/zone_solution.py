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
import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import linalg

from fesolve.arrays import Array
from fesolve.cache import cached
from fesolve.case.case import Case
from fesolve.fem.contact import contact_stiffness
from fesolve.fem.forms import Forms
from fesolve.fem.sections import per_component
from fesolve.geometry.cracks import Cut
from fesolve.meshing.layout import lay_out
from fesolve.meshing.mesh import Piece, RotorMesh
from fesolve.meshing.mirrored import mirrored_mesh
from fesolve.meshing.size_rules import plan_sizes
from fesolve.meshing.sizes import Front, Sizes
from fesolve.models.fourier.interfaces import Interfaces
from fesolve.models.fourier.symmetry import SymmetricBody
from fesolve.structure import rigid_motions

log = logging.getLogger(__name__)

# Of the solid's sizes. For as many unknowns, a coarser front and slower growth are more exact.
FRONT_SCALE = 2.0
GROWTH_SCALE = 0.85
# The front of a shallow or a very deep crack cannot be so coarse.
FEWEST_CELLS_IN_DEPTH = 6
FEWEST_CELLS_IN_LIGAMENT = 14  # if that is one radius, and more as it narrows
# A way of opening is kept if it adds this part to the zone's flexibility,
LEAST_GAIN = 1e-4
# or, for a small crack, this part of what the foremost adds.
LEAST_RELATIVE_GAIN = 1e-3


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

    @property
    def of_cracks(self) -> slice:
        """Which of the ways open the cracks."""
        return slice(int(self.ways_of_recesses), None)


@functools.lru_cache(maxsize=8)
def zone_solution(interfaces: Interfaces) -> ZoneSolution:
    """The solution of the zone that has these `interfaces`, from the cache if it is there."""

    def compute() -> dict[str, Array]:
        log.info(
            "Solving a zone round a crack, a keyway or a hole in 3D; the result is kept for next time"
        )
        return vars(_solve(interfaces))

    key = (
        interfaces.piece.to_dict(),
        interfaces.z,
        interfaces.stations,
        interfaces.highest_harmonic,
    )
    return ZoneSolution(**cached("zone", key, compute))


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


def _solve(interfaces: Interfaces) -> ZoneSolution:
    mesh, mirrors = _mesh(interfaces.piece)
    pieces = [mesh.round_solid]
    pieces += [mesh.solid(cracked=False)] if mesh.layout.recesses else []
    pieces += [mesh.solid(cracked=True)] if mesh.layout.cuts else []
    stages: list[_Loaded] = []
    for piece in pieces:
        stages.append(_load(mesh, piece, mirrors, interfaces, stages[-1] if stages else None))

    piece = pieces[-1]
    ways = [_ways(interfaces, stages[0], *pair, piece) for pair in itertools.pairwise(stages)]
    openings, fields = (np.concatenate(arrays, axis=-1) for arrays in zip(*ways))
    mass = Forms(piece).scalar_mass(_in_each_cell(mesh, piece, "density"))
    return ZoneSolution(
        points=piece.points,
        cells=piece.cells,
        shear_moduli=_in_each_cell(mesh, piece, "shear_modulus"),
        min_scaled_jacobian=np.array(mesh.min_scaled_jacobian),
        openings=openings,
        fields=fields,
        inertia=(mass @ fields.reshape(len(fields), -1)).reshape(fields.shape),
        ways_of_recesses=np.array(ways[0][0].shape[1] if mesh.layout.recesses else 0),
    )


def _ways(
    interfaces: Interfaces, round_: _Loaded, before: _Loaded, after: _Loaded, piece: Piece
) -> tuple[Array, Array]:
    """L and Φ of what one stage adds to the stage `before` it, with Φ on the nodes of `piece`."""
    loads = interfaces.admissible_loads
    flexibility = _symmetric(loads.T @ round_.motions)
    added_motions = after.motions - before.motions

    # ΔF t = gain F t. Scaled so, each of these loads opens the cracks by one unit of a.
    gains, mixtures = linalg.eigh(_symmetric(loads.T @ added_motions), flexibility)
    is_kept = gains > min(LEAST_GAIN, LEAST_RELATIVE_GAIN * gains.max())
    opening_loads = mixtures[:, is_kept] / np.sqrt(gains[is_kept])
    openings = added_motions @ opening_loads

    # Φ is the shape that the opening loads add, less the round zone's under the closing loads F⁻¹L,
    # which move the interfaces just as far. So Φ leaves the interfaces at rest.
    closing_loads = np.linalg.solve(flexibility, loads.T @ openings)
    fields = after.shapes(opening_loads, piece) - before.shapes(opening_loads, piece)
    fields -= round_.shapes(closing_loads, piece)
    if not interfaces.is_clamped:  # each solution then has an arbitrary rigid motion too
        drift = openings - round_.motions @ closing_loads
        rigid_drift = np.linalg.lstsq(interfaces.rigid_motions(about=0.0), drift)[0]
        fields -= rigid_motions(piece.points) @ rigid_drift
    return openings, fields


def _mesh(rotor: Case) -> tuple[RotorMesh, list[int]]:
    """The zone's mesh and its mirrors."""
    layout = lay_out(rotor)
    sizes = plan_sizes(layout, rotor.mesh)
    features = list(sizes.features)
    for place, feature in enumerate(features):
        if isinstance(feature, Front) and rotor.mesh.front_size is None:
            scale = _front_size(feature.cut) / feature.cut.shape.front_size
            features[place] = replace(feature, size=scale * feature.size)
    # All of a narrow ligament is strained hard, so the cells must stay small across it.
    one_sided = [cut for cut in layout.cuts.values() if not cut.shape.is_round]
    ligament = min((cut.shape.ligament / cut.section.outer for cut in one_sided), default=1.0)
    growth = GROWTH_SCALE * min(1.0, math.sqrt(ligament)) * sizes.growth
    return mirrored_mesh(rotor, Sizes(features, growth))


def _front_size(cut: Cut) -> float:
    """The size that leaves a crack's compliance about 2 % low, whatever its depth."""
    if cut.shape.is_round:
        return cut.shape.front_size
    radius = cut.section.outer
    ligament = cut.shape.ligament
    return min(
        FRONT_SCALE * cut.shape.front_size,
        cut.shape.depth / FEWEST_CELLS_IN_DEPTH,
        ligament**2 / radius / FEWEST_CELLS_IN_LIGAMENT,
    )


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
    at_samples = per_component(piece.interpolation(interfaces.points)[0])
    loads = at_samples.T @ (interfaces.projection.T @ interfaces.admissible_loads)
    clamped = [mesh.clamped_nodes(piece, z) for z in interfaces.piece.positions("support")]
    displacements = body.solve(loads, np.concatenate([np.empty(0, dtype=int), *clamped]))
    motions = interfaces.projection @ (at_samples @ displacements)
    return _Loaded(piece, body, displacements.reshape(len(piece.points), 3, -1), motions)


def _in_each_cell(mesh: RotorMesh, piece: Piece, name: str) -> Array:
    """The value of a property of `Material` in each cell of a `piece` of the mesh."""
    return np.array([getattr(region.material, name) for region in mesh.regions])[piece.region]


def _symmetric(matrix: Array) -> Array:
    return (matrix + matrix.T) / 2
