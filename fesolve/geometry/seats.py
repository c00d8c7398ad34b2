"""The length of shaft over which a pin, a bearing or a rigid disc acts in the 3D models.

Its force is spread evenly over that length, and it feels the mean motion there. A stated length
gives the results a limit that does not depend on how the mesh happens to cut one section.
"""

from typing import TYPE_CHECKING

from fesolve import geometry
from fesolve.parts.ranges import to_nanometre
from fesolve.parts.tables import clamp_positions
from fesolve.parts.units import mm

if TYPE_CHECKING:
    from fesolve.case.case import Case

SEAT_LENGTH = 1 / 20  # of the shaft's diameter
# A mesh would need slivers for a seat that ends nearer than this to an edge, in diameters.
CLEARANCE = 0.005


def seats(case: "Case") -> dict[float, tuple[float, float]]:
    """The first and last z in m of each seat, by the position of what stands on it.

    A seat is centred on that position. What stands at or beside the shaft's end, a shoulder, a
    clamp, a crack or another seat has none, and acts on its one section.
    """
    positions = {support.position for support in case.support if support.kind != "clamped"}
    positions |= {disc.position for disc in case.discs if disc.rigid}
    edges = _edges(case)
    found = {}
    for z in sorted(positions):
        diameter = 2 * geometry.section_at(case, z).outer
        half = SEAT_LENGTH * diameter / 2
        reach = half + CLEARANCE * diameter
        meets_edge = any(first - reach < z < last + reach for first, last in edges)
        meets_seat = any(0 < abs(other - z) < 2 * reach for other in positions)
        if 0 < z < case.length and not meets_edge and not meets_seat:
            found[z] = (to_nanometre(z - half), to_nanometre(z + half))
    return found


def seat_warnings(case: "Case") -> list[str]:
    """Warnings of rigid discs so near a clamp that the length of their seat shows in the result."""
    clamps = clamp_positions(case)
    found = []
    for name, disc in zip(case.disc_names, case.discs):
        gap = min((abs(disc.position - z) for z in clamps), default=case.length)
        if disc.rigid and clamps and 0 < gap < 2 * geometry.section_at(case, disc.position).outer:
            found.append(
                f"{name} is {mm(gap)} from a clamp, so its own modes depend on how it is "
                "seated, by 1 % or more. Draw its hub as a solid disc."
            )
    return found


def _edges(case: "Case") -> list[tuple[float, float]]:
    """The first and last z of everything at which a mesh has an edge."""
    planes = [z for ring in geometry.merged(geometry.outline(case)) for z in (ring.z0, ring.z1)]
    planes += [ring.z0 for ring in geometry.merged(geometry.shaft_rings(case))]
    planes += clamp_positions(case)
    planes += case.fluid.span if case.fluid else ()
    return [(z, z) for z in planes] + [crack.span for crack in case.open_cracks.values()]
