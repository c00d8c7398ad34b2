"""The cell sizes of a zone's 3D mesh."""

import math
from dataclasses import replace

from fesolve.case.case import Case
from fesolve.geometry.cracks import Cut
from fesolve.meshing.layout import lay_out
from fesolve.meshing.mesh import RotorMesh
from fesolve.meshing.mirrored import mirrored_mesh
from fesolve.meshing.recess_sizes import Root
from fesolve.meshing.size_rules import plan_sizes
from fesolve.meshing.sizes import Band, Feature, Front, Sizes

# Of the solid's sizes. For as many unknowns, a coarser front and slower growth are more exact.
FRONT_SCALE = 2.0
GROWTH_SCALE = 0.85
# The front of a shallow or a very deep crack cannot be so coarse.
FEWEST_CELLS_IN_DEPTH = 6
FEWEST_CELLS_IN_LIGAMENT = 14  # if that is one radius, and more as it narrows


def zone_mesh(rotor: Case, coarsening: float | None = None) -> tuple[RotorMesh, list[int]]:
    """Mesh a zone, and list its mirrors.

    Args:
        rotor: The zone as a rotor.
        coarsening: For one mesh of a series, what the sizes at cracks and recesses are multiplied by.
    """
    sizes = _usual_sizes(rotor)
    if coarsening is None:
        return mirrored_mesh(rotor, sizes)
    features = [
        feature if _follows_a_curve(feature) else replace(feature, size=coarsening * feature.size)
        for feature in sizes.features
    ]
    return mirrored_mesh(rotor, Sizes(features, coarsening * sizes.growth), keeps_sizes=True)


def _follows_a_curve(feature: Feature) -> bool:
    """Whether larger cells would lose the round shape of the rotor, or of a keyway's root."""
    if isinstance(feature, Root):
        return bool(feature.keyway.part.root_radius)
    return isinstance(feature, Band)


def _usual_sizes(rotor: Case) -> Sizes:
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
    return Sizes(features, GROWTH_SCALE * min(1.0, math.sqrt(ligament)) * sizes.growth)


def _front_size(cut: Cut) -> float:
    """The size that leaves a crack's compliance about 2 % low, whatever its depth."""
    if cut.shape.is_round:
        return cut.shape.front_size
    return min(
        FRONT_SCALE * cut.shape.front_size,
        cut.shape.depth / FEWEST_CELLS_IN_DEPTH,
        cut.shape.ligament**2 / cut.section.outer / FEWEST_CELLS_IN_LIGAMENT,
    )
