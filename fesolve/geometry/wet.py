"""Where the rotor meets the liquid, and the shape of that liquid. z points down into it."""

import math
from dataclasses import dataclass

from fesolve.geometry.edges import GAUSS_RULE
from fesolve.geometry.profile import profile_of
from fesolve.geometry.rings import Ring, cut_off, greatest_radius, merged, overlapping
from fesolve.parts.tables import CaseTables

_AXIS = (0.0, 0.0)  # as the inner edge of a ring


def wet_outline(case: CaseTables) -> list[Ring]:
    """List the rings of the rotor's outline that stand in the liquid. Empty if the case is dry."""
    if case.fluid is None:
        return []
    return overlapping(profile_of(case).outline, *case.fluid.span)


def flooded_bore(case: CaseTables) -> list[Ring]:
    """List the rings of liquid inside the shaft. A bore floods from an open end within the liquid."""
    wet = wet_outline(case)
    if case.fluid is None or not wet:
        return []
    top, bottom = case.fluid.span

    flooded = []
    if wet[0].z0 > top:
        flooded += _open_bores(wet, downwards=True)
    if wet[-1].z1 < bottom:
        flooded += _open_bores(wet, downwards=False)

    # A bore that is open at both ends has been found twice.
    bores = {ring.z0: Ring(ring.z0, ring.z1, _AXIS, ring.inner) for ring in flooded}
    return [bores[z] for z in sorted(bores)]


def _open_bores(wet: list[Ring], downwards: bool) -> list[Ring]:
    """Follow the bore from one end of the `wet` rings, and list those passed until it closes."""
    passed = []
    for ring in wet if downwards else reversed(wet):
        entry_radius, exit_radius = ring.inner if downwards else reversed(ring.inner)
        if entry_radius == 0:
            break
        passed.append(ring)
        if exit_radius == 0:
            break
    return passed


def flooded_pockets(case: CaseTables) -> list[Ring]:
    """List the rings of liquid within the rotor's outline, as under an overhanging rim.

    A pocket is flooded if a way leads to it from outside. A groove that a hub covers stays empty.
    """
    profile = profile_of(case)
    if case.fluid is None or not profile.pockets:
        return []
    closed = cut_off(profile.pockets, _space_round(profile.outline))
    flooded = [pocket for pocket in profile.pockets if pocket not in closed]
    return overlapping(flooded, *case.fluid.span)


def _space_round(outline: tuple[Ring, ...]) -> list[Ring]:
    """Rings of the space round an outline, and beyond its two ends. How far they reach is arbitrary."""
    far = 2 * greatest_radius(outline)
    wall = (far, far)
    top = outline[0].z0
    bottom = outline[-1].z1
    beside = [Ring(ring.z0, ring.z1, ring.outer, wall) for ring in outline]
    return [*beside, Ring(top - 1, top, _AXIS, wall), Ring(bottom, bottom + 1, _AXIS, wall)]


@dataclass(frozen=True)
class Strip:
    """A thin slice of the wet rotor.

    Attributes:
        z: Where it is, in m.
        width: The length along z that it stands for, in m.
        radius: The rotor's outer radius there, in m.
        flooded: The radius of the liquid in the bore, in m. 0 if there is none.
        pockets: The area of the liquid in pockets within that outer radius, in m².
    """

    z: float
    width: float
    radius: float
    flooded: float
    pockets: float = 0.0

    @property
    def displaced(self) -> float:
        """The volume of liquid that it displaces, in m³."""
        return (math.pi * (self.radius**2 - self.flooded**2) - self.pockets) * self.width


def wet_strips(case: CaseTables, panels: int = 16) -> list[Strip]:
    """Slice the wet rotor at Gauss points, so that a sum over the strips is an integral along it.

    Args:
        case: The case. If it is dry there are no strips.
        panels: Into about how many panels the wet length is divided. Each has three strips.
    """
    wet = wet_outline(case)
    if not wet:
        return []
    wet_length = wet[-1].z1 - wet[0].z0
    flooded_starts = {bore.z0 for bore in flooded_bore(case)}
    pockets = flooded_pockets(case)

    strips = []
    for ring in wet:
        count = math.ceil(panels * (ring.z1 - ring.z0) / wet_length)
        own_pockets = [pocket for pocket in pockets if pocket.z0 == ring.z0]
        strips += _ring_strips(ring, count, ring.z0 in flooded_starts, own_pockets)
    return strips


def _ring_strips(ring: Ring, panels: int, is_flooded: bool, pockets: list[Ring]) -> list[Strip]:
    """Slice one wet ring into `panels` of equal length, with a strip at each of their Gauss points."""
    panel_length = (ring.z1 - ring.z0) / panels
    strips = []
    for panel in range(panels):
        for point, weight in GAUSS_RULE:
            z = ring.z0 + (panel + point) * panel_length
            inner, outer = ring.radii(z)
            gaps = [pocket.radii(z) for pocket in pockets]
            in_pockets = math.pi * sum(high**2 - low**2 for low, high in gaps)
            flooded = inner if is_flooded else 0.0
            strips.append(Strip(z, weight * panel_length, outer, flooded, in_pockets))
    return strips


@dataclass(frozen=True)
class Tank:
    """The liquid's extent. Open water is cut off far away, by a boundary without stress.

    Attributes:
        radius: Of the vessel, or of the cut-off, in m.
        top: The z of its upper end, in m.
        bottom: The z of its lower end, in m.
        open_side: Whether the side is free of stress, and not a rigid wall.
        open_top: The same for the upper end, where it is a free surface.
        open_bottom: The same for the lower end.
        rings: The liquid itself: round the rotor, in its bore and pockets, and above and below it.
    """

    radius: float
    top: float
    bottom: float
    open_side: bool
    open_top: bool
    open_bottom: bool
    rings: tuple[Ring, ...]

    @property
    def is_closed(self) -> bool:
        """Whether it has rigid walls all round."""
        return not (self.open_side or self.open_top or self.open_bottom)


def tank(case: CaseTables, far: float) -> Tank:
    """Find the liquid's extent in a wet case.

    Args:
        case: A case whose rotor stands in its liquid.
        far: How far open water reaches, in units of the rotor's largest wet radius.
    """
    fluid = case.fluid
    assert fluid is not None
    wet = merged(wet_outline(case))
    rotor_top = wet[0].z0
    rotor_bottom = wet[-1].z1

    reach = far * greatest_radius(wet)
    radius = reach if fluid.vessel_diameter is None else fluid.vessel_diameter / 2
    top = rotor_top - reach if fluid.surface is None else fluid.span[0]
    bottom = rotor_bottom + reach if fluid.floor is None else fluid.span[1]

    wall = (radius, radius)
    rings = [Ring(ring.z0, ring.z1, ring.outer, wall, inner_arc=ring.outer_arc) for ring in wet]
    rings += flooded_bore(case) + flooded_pockets(case)
    if top < rotor_top:
        rings.append(Ring(top, rotor_top, _AXIS, wall))
    if rotor_bottom < bottom:
        rings.append(Ring(rotor_bottom, bottom, _AXIS, wall))

    return Tank(
        radius=radius,
        top=top,
        bottom=bottom,
        open_side=fluid.vessel_diameter is None,
        open_top=not fluid.lid,
        open_bottom=fluid.floor is None,
        rings=tuple(rings),
    )
