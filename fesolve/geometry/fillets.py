"""Finding a rotor's shoulders, and rounding the foot of one."""

import itertools
import math
from dataclasses import dataclass, replace

from fesolve.errors import InputError
from fesolve.geometry.rings import Ring, stacks, touches
from fesolve.parts.ranges import to_nanometre
from fesolve.parts.turned import Fillet
from fesolve.parts.units import mm

AT_A_SHOULDER = 1e-6  # m; a fillet's position may miss it by this much
LOWEST_SHOULDER = 1e-3  # as a part of its radius
LEAST_FACE = 0.02  # of a fillet's radius; with less face left above it, the arc runs to the edge
MOST_NAMED = 8  # shoulders in one message
JUST_OFF = 1e-10  # m; less than any segment's length


@dataclass(frozen=True)
class Shoulder:
    """A face that rises from the shaft's surface.

    Attributes:
        z: Where it is, in m.
        foot: The shaft's radius on its low side, in m.
        top: The radius of its outer edge, in m.
        facing: The direction along z of its low side: 1 or −1.
    """

    z: float
    foot: float
    top: float
    facing: int


def shoulders(shaft: list[Ring], integral: list[Ring]) -> list[Shoulder]:
    """List the shoulders of a `shaft` with the rings of its `integral` discs and sleeves."""
    found = []
    for before, after in itertools.pairwise(stacks([*shaft, *integral])):
        z = after[0].z0
        for low_side, high_side, facing in ((before, after, -1), (after, before, 1)):
            foot = low_side[0].radii(z)[1]
            # The face ends at its own edge, or where metal on the low side covers it.
            edge = _solid_core(high_side)[-1].radii(z)[1]
            top = min([edge, *(ring.radii(z)[0] for ring in low_side[1:])])
            if top - foot > LOWEST_SHOULDER * foot:
                found.append(Shoulder(z, foot, top, facing))
    return found


def _solid_core(stack: list[Ring]) -> list[Ring]:
    """The shaft's ring, and those round it up to the first gap."""
    core = stack[:1]
    for ring in stack[1:]:
        if not touches(core[-1], ring):
            break
        core.append(ring)
    return core


def shoulder_of(fillet: Fillet, candidates: list[Shoulder], place: str) -> Shoulder:
    """Find the shoulder at which a fillet stands.

    Raises:
        InputError: At `place`, if there is none.
    """
    nearest = sorted(candidates, key=lambda shoulder: abs(shoulder.z - fillet.position))
    if nearest and abs(nearest[0].z - fillet.position) <= AT_A_SHOULDER:
        return nearest[0]
    places = ", ".join(map(mm, sorted(shoulder.z for shoulder in nearest[:MOST_NAMED])))
    remedy = f"This shaft has them at {places}." if nearest else "This shaft has none."
    raise InputError(
        f"there is no shoulder at {mm(fillet.position)}. A fillet needs a step in the shaft, or a "
        f"face of an integral disc or sleeve, that rises from the bare shaft. {remedy}",
        f"{place}.position",
    )


def fillet_ring(shaft: list[Ring], shoulder: Shoulder, radius: float, place: str) -> Ring:
    """Give the ring of shaft under a fillet, whose outer edge is the arc.

    Args:
        shaft: The rings without fillets, with equal cylinders merged.
        shoulder: Where it stands.
        radius: Of the arc, in m.
        place: The fillet's name, for a refusal.

    Raises:
        InputError: If the arc is longer than the segment that it lies on.
    """
    facing = shoulder.facing
    just_off = shoulder.z + facing * JUST_OFF
    base = next(ring for ring in shaft if ring.z0 < just_off < ring.z1)
    rise = facing * base.outer_edge.slopes[0]  # of the shaft's surface, away from the shoulder
    top, along_surface = _ends_of_arc(shoulder, radius, rise)
    toe = to_nanometre(shoulder.z + facing * along_surface * math.cos(rise))
    if not base.z0 <= toe <= base.z1:
        raise InputError(
            f"{mm(radius)} reaches to {mm(toe)}, past the end of the length of shaft that it lies "
            f"on ({mm(base.z0)} to {mm(base.z1)}). Make it smaller.",
            f"{place}.radius",
        )
    plain = base.between(*sorted((shoulder.z, toe)))
    outer = (top, plain.outer[1]) if facing > 0 else (plain.outer[0], top)
    return replace(plain, outer=outer, outer_arc=radius)


def _ends_of_arc(shoulder: Shoulder, radius: float, rise: float) -> tuple[float, float]:
    """Find where a fillet ends on the shoulder's face, and where on the shaft.

    Args:
        shoulder: Where it stands.
        radius: Of the arc, in m.
        rise: The slope of the shaft's surface away from the shoulder, in rad.

    Returns:
        The r of its upper end, and the distance along the surface to its toe, both in m.
    """
    corner_angle = math.pi / 2 - rise
    # A full arc touches both faces of the corner at this distance from it.
    tangent_length = radius / math.tan(corner_angle / 2)
    step = shoulder.top - shoulder.foot
    if step >= tangent_length + LEAST_FACE * radius:
        return shoulder.foot + tangent_length, tangent_length
    if step >= tangent_length:
        return shoulder.top, tangent_length
    # The shoulder is too low for a full arc. The arc passes through its edge, this far off the surface.
    above = step * math.cos(rise)
    return shoulder.top, step * math.sin(rise) + math.sqrt(above * (2 * radius - above))
