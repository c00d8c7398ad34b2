"""Bringing a fillet's toe onto a crack that stands just beside it, where cells would be slivers.

The toe is where cracks start, and where the arc has all but joined the shaft. So the radius is
changed a little and the crack stays where it is. A twentieth of the radius changes the stress at a
fillet by about 2 % at most, and the frequencies by far less than the mesh's own error.
"""

from fesolve.case.case import Case
from fesolve.geometry import Notch, profile_of
from fesolve.geometry.cracks import cuts
from fesolve.meshing.slivers import CLEARANCE

MOST_CHANGE = 0.05  # of a fillet's radius
ROUND_OFF = 1e-9


def toes_onto_cracks(case: Case) -> Case:
    """Give the case with each fillet ending at a crack that is too near to its toe to be meshed."""
    fillets = list(case.fillet)
    # The profile lists its fillets first, and in their order.
    for index, notch in enumerate(profile_of(case).notches[: len(fillets)]):
        for cut in cuts(case).values():
            distance = abs(cut.crack.position - notch.least_z)
            if not 0 < distance < CLEARANCE * 2 * cut.section.outer:
                continue
            radius = _radius_reaching(notch, cut.crack.position)
            if abs(radius / notch.root_radius - 1) <= MOST_CHANGE:
                fillets[index] = fillets[index].model_copy(update={"radius": radius})
    if fillets == list(case.fillet):
        return case
    return case.model_copy(update={"fillet": tuple(fillets)})


def _radius_reaching(fillet: Notch, toe: float) -> float:
    """The radius in m with which a fillet on a cylinder ends at the z of a new `toe`."""
    (ring,) = fillet.rings
    length = abs(toe - fillet.position)
    height = max(ring.outer) - min(ring.outer)
    is_quarter_circle = height > fillet.root_radius * (1 - ROUND_OFF)
    if is_quarter_circle:
        return length
    # On a lower shoulder the arc passes through its rim: R² = length² + (R − height)².
    return (length**2 + height**2) / (2 * height)
