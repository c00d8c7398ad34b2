"""The tools that cut keyways and holes, as OpenCASCADE volumes."""

import math

import gmsh

from fesolve.geometry.recesses import KeywayRecess, Recess
from fesolve.meshing.frame import ANGLE_DIGITS
from fesolve.meshing.session import POINT, SURFACE, VOLUME, X_AXIS, Z_AXIS, Entity, only_volumes

occ = gmsh.model.occ
Point = tuple[float, float, float]

PAST_THE_SHAFT = 1.3  # a tool reaches out to this many times the widest radius that it cuts
HOLE_SEAM = 0.9  # rad about the hole's axis: clear of the planes of symmetry
SHORTEST_STRAIGHT = 1e-6  # in the model's unit; a keyway with less is only its two ends


def figure(corners: list[Point], arcs: dict[int, Point]) -> Entity:
    """A flat face with these corners, of which repeated ones count once.

    Args:
        corners: In order round it.
        arcs: By the number of its first corner, a point on each side that is an arc.
    """
    tags = {corner: occ.addPoint(*corner) for corner in dict.fromkeys(corners)}
    sides = []
    for k, (start, end) in enumerate(zip(corners, [*corners[1:], corners[0]])):
        if k in arcs:
            on_arc = occ.addPoint(*arcs[k])
            sides.append(occ.addCircleArc(tags[start], on_arc, tags[end], center=False))
            occ.remove([(POINT, on_arc)])
        elif start != end:
            sides.append(occ.addLine(tags[start], tags[end]))
    return SURFACE, occ.addPlaneSurface([occ.addCurveLoop(sides)])


def recess_tool(recess: Recess, widest: float, unit: float, turn: float) -> list[Entity]:
    """The volume that a recess takes from a shaft whose radius is at most `widest` there.

    Args:
        recess: The keyway or the hole.
        widest: In m.
        unit: The model's unit of length, in m.
        turn: The angle in rad of the model's x axis from the rotor's.
    """
    top = PAST_THE_SHAFT * widest / unit
    if isinstance(recess, KeywayRecess):
        tool = _keyway(recess, top, unit)
    else:
        tool = [(VOLUME, occ.addCylinder(-top, 0, 0, 2 * top, 0, 0, recess.half_width / unit))]
        occ.rotate(tool, *X_AXIS, HOLE_SEAM)
    occ.translate(tool, 0, 0, recess.position / unit)
    occ.rotate(tool, *Z_AXIS, round(recess.angle - turn, ANGLE_DIGITS))
    return tool


def _keyway(keyway: KeywayRecess, top: float, unit: float) -> list[Entity]:
    """The cutter's section, drawn along the straight part and turned about its axis at each end."""
    ends = keyway.part.ends
    if ends == "runout":
        top = (keyway.core + keyway.part.cutter_radius) / unit
    half_straight = keyway.half_straight / unit

    def section(z: float, is_half: bool = False) -> list[Entity]:
        return [_cutter_section(keyway, top, z, unit, is_half)]

    pieces = []
    if half_straight > SHORTEST_STRAIGHT:
        pieces += occ.extrude(section(-half_straight), 0, 0, 2 * half_straight)
    else:
        half_straight = 0.0
    for side in (-1, 1):
        z = side * half_straight
        if ends == "round":
            end_mill_axis = (0, 0, z, 1, 0, 0)
            pieces += occ.revolve(section(z, is_half=True), *end_mill_axis, side * math.pi)
        elif ends == "runout":
            disc_cutter_axis = (top, 0, z, 0, 1, 0)
            pieces += occ.revolve(section(z), *disc_cutter_axis, side * math.pi / 2)
    first, *others = only_volumes(pieces)
    if not others:
        return [first]
    whole, _ = occ.fuse([first], others)
    return whole


def _cutter_section(
    keyway: KeywayRecess, top: float, z: float, unit: float, is_half: bool
) -> Entity:
    """The keyway's section at z from its floor up to `top`, or the half of it at y > 0."""
    floor = keyway.core / unit
    side = keyway.half_width / unit
    radius = keyway.part.root_radius / unit
    sag = radius * (1 - math.sqrt(0.5))  # from the floor, and from the side, to the arc's middle

    corners = [(floor, side - radius, z), (floor + radius, side, z), (top, side, z)]
    arcs = {0: (floor + sag, side - sag, z)}
    if is_half:
        corners += [(top, 0.0, z), (floor, 0.0, z)]
    else:
        corners += [(x, -y, z) for x, y, _ in reversed(corners)]
        arcs[4] = (floor + sag, sag - side, z)
    return figure(corners, arcs if radius else {})
