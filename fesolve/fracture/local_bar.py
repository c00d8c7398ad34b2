"""A crack where it stands: in a bar that is cut from the rotor, with the features round it.

The bar's units are the radius and the modulus of the section at the crack, and its x axis points at
the crack's mouth. `surroundings.is_local` tells whether a crack needs this, and
`compliance.solved_in_place` keeps the results.
"""

import math

from fesolve.case.case import Case
from fesolve.fracture.excerpt import Excerpt
from fesolve.fracture.solution import CrackedBar
from fesolve.fracture.surroundings import widened
from fesolve.geometry.cracks import cut_of
from fesolve.parts.settings import MeshSettings

ARM = 3.0  # radii from the crack to each end of a solid bar; a thin tube stays oval for longer
PAST_AN_END = 2.0  # radii of plain bar that carry the loads in, where the shaft ends too soon


def local_case(case: Case, index: int) -> Case:
    """Cut out the bar round one crack, without the others. It is clamped at its first end."""
    crack = case.crack[index]
    cut = cut_of(case, crack)
    radius = cut.section.outer
    wall = 1 - cut.section.inner / radius
    first, last = widened(case, cut.shape.span, ARM * radius / math.sqrt(wall))
    if first == 0:
        first -= PAST_AN_END * radius
    if last == case.length:
        last += PAST_AN_END * radius
    bar = Excerpt(case, (first, last), cut.section, crack.angle).rotor([crack], clamps=[first])
    return bar.model_copy(update={"mesh": MeshSettings()})


def local_bar(case: Case, index: int, quality: str = "coarse") -> CrackedBar:
    """Mesh the `local_case` of a crack with a `mesh.quality`.

    Raises:
        OutOfReach: If it cannot be meshed. The message has the bar's own numbers and units.
    """
    bar = local_case(case, index)
    return CrackedBar.of(bar.model_copy(update={"mesh": MeshSettings(quality=quality)}))
