"""The rotor, its cracks, its recesses and its liquid as conforming OpenCASCADE volumes."""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import gmsh

from fesolve.geometry import Ring, greatest_radius
from fesolve.geometry.cracks import Cut
from fesolve.geometry.cracks.primitives import Ellipse, Face, Prism, Rectangle
from fesolve.meshing.frame import Frame
from fesolve.meshing.layout import Layout
from fesolve.meshing.mesh import Region
from fesolve.meshing.recess_shapes import Point, figure, recess_tool
from fesolve.meshing.session import (
    SURFACE,
    X_AXIS,
    Z_AXIS,
    Entity,
    meridian,
    only_volumes,
    surfaces_of,
    volumes_beside,
)

occ = gmsh.model.occ

# What each entity stands for. A volume has its region, and a crack's face the index of that crack.
# A face that only divides the metal has None.
Roles = dict[Entity, Region | int | None]


@dataclass(frozen=True)
class Shapes:
    """Gmsh's tags: each volume's region, and the surfaces of each crack of no width."""

    volumes: dict[int, Region]
    crack_faces: dict[int, list[int]]


def build(layout: Layout, frame: Frame) -> Shapes:
    """Build the layout in the current Gmsh model, so that bodies which touch share their surfaces."""
    roles: Roles = dict(_bodies(layout, frame.unit))
    # Notches and recesses come after the shaft, and so claim the fragments that they share with it.
    for index in layout.cuts:
        roles |= _crack(layout, index, frame)
    for index in range(len(layout.recesses)):
        roles |= _recess(layout, index, frame)
    return fragmented(roles)


def _crack(layout: Layout, index: int, frame: Frame) -> Roles:
    """Build one crack: the metal that a notch removes, or the face of a crack of no width."""
    cut = layout.cuts[index]
    tool = cut.shape.tool(layout.widest_at(cut))
    if isinstance(tool, Prism):
        prism = functools.partial(_prism, cut, tool, frame)
        return _removed(layout, layout.rings_at(cut), prism, Region("notch", index=index), frame)
    if cut.shape.slope:
        return _slanted_faces(layout, index, tool, frame)
    return dict.fromkeys(_crack_face(cut, tool, frame), index)


def _recess(layout: Layout, index: int, frame: Frame) -> Roles:
    """Build the metal that one keyway or hole removes."""
    recess = layout.recesses[index]
    first, last = recess.span
    rings = [ring for ring in layout.shaft if ring.z0 < last and first < ring.z1]
    cutter = functools.partial(recess_tool, recess, greatest_radius(rings), frame.unit, frame.turn)
    return _removed(layout, rings, cutter, Region("recess", index=index), frame)


def fragmented(roles: Roles) -> Shapes:
    """Cut some entities by each other, and give each fragment the role of the last that has it."""
    shapes = Shapes(volumes={}, crack_faces={})
    for role, fragments in zip(roles.values(), _fragment(list(roles))):
        tags = [tag for _, tag in fragments]
        if isinstance(role, Region):
            shapes.volumes.update(dict.fromkeys(tags, role))
        elif role is not None:
            shapes.crack_faces.setdefault(role, []).extend(tags)
    _drain_covered(shapes.volumes)
    for tags in shapes.crack_faces.values():  # a crack has no face inside a keyway or a hole
        tags[:] = [tag for tag in tags if _kinds_beside(tag, shapes.volumes) != {"recess"}]
    return shapes


def _kinds_beside(surface: int, volumes: dict[int, Region]) -> set[str]:
    """The kinds of the volumes on the two sides of a surface."""
    return {volumes[tag].kind for tag in volumes_beside(surface)}


def _drain_covered(volumes: dict[int, Region]) -> None:
    """Make dry, in place, each notch and recess that a hub shuts off from the liquid round it.

    The liquid spreads through shared surfaces. It fills all of a notch or recess that it enters.
    """
    unreached = {tag: (region.kind, region.index) for tag, region in volumes.items() if region.wet}
    surfaces = {tag: surfaces_of(tag) for tag in volumes}
    flooded = [tag for tag, region in volumes.items() if region.kind == "liquid"]
    while flooded:
        wet_surfaces = surfaces[flooded.pop()]
        entered = {name for tag, name in unreached.items() if surfaces[tag] & wet_surfaces}
        flooded += [tag for tag, name in unreached.items() if name in entered]
        unreached = {tag: name for tag, name in unreached.items() if name not in entered}
    for tag in unreached:
        volumes[tag] = replace(volumes[tag], wet=False)


def _fragment(entities: list[Entity]) -> list[list[Entity]]:
    """Cut the entities by each other. Returns the fragments of each."""
    fragments = [entities]
    if len(entities) > 1:
        _, fragments = occ.fragment(entities[:1], entities[1:])
    occ.synchronize()
    return fragments


def _bodies(layout: Layout, unit: float) -> dict[Entity, Region]:
    """The shaft, discs, outlines and liquid as volumes of revolution."""
    bodies = [([ring], Region("shaft", ring.material)) for ring in layout.shaft]
    for rings in layout.disc_bodies:
        bodies.append((rings, Region("disc", rings[0].material, contact=rings[0].contact)))
    bodies += [(rings, Region("outline", index=i)) for i, rings in layout.outlines.items()]
    if layout.tank:
        bodies.append((list(layout.tank.rings), Region("liquid")))
    volumes: dict[Entity, Region] = {}
    for rings, region in bodies:
        volumes |= dict.fromkeys(_revolve(rings, unit), region)
    return volumes


def _revolve(rings: list[Ring], unit: float) -> list[Entity]:
    faces = meridian(rings, unit)
    volumes = only_volumes(occ.revolve(faces, *Z_AXIS, math.tau))
    occ.remove(faces, recursive=True)
    return volumes


def _crack_face(cut: Cut, face: Face, frame: Frame) -> list[Entity]:
    """The part of the shaft's section that a crack of no width parts."""
    z = cut.crack.position / frame.unit

    def placed(outline: Rectangle | Ellipse) -> list[Entity]:
        surface = [(SURFACE, _flat_figure(outline, z, frame.unit))]
        occ.rotate(surface, *Z_AXIS, frame.angle_of(cut))
        return surface

    def disc(radius: float) -> list[Entity]:
        return [(SURFACE, occ.addDisk(0, 0, z, radius / frame.unit, radius / frame.unit))]

    outline = placed(face.outline)
    section = disc(cut.section.outer)
    if cut.section.inner:
        section, _ = occ.cut(section, disc(cut.section.inner))
    for hole in face.holes:
        section, _ = occ.cut(section, placed(hole))
    cracked, _ = occ.intersect(section, outline)
    return cracked


def _flat_figure(outline: Rectangle | Ellipse, z: float, unit: float) -> int:
    """Make a rectangle or an ellipse in the plane at z, and return its tag."""
    if isinstance(outline, Rectangle):
        y_length = outline.y_length / unit
        corner = (outline.x_start / unit, -y_length / 2, z)
        return occ.addRectangle(*corner, outline.x_length / unit, y_length)
    centre = (outline.x_centre / unit, 0, z)
    along_x = outline.x_semi_axis / unit
    along_y = outline.y_semi_axis / unit
    # OpenCASCADE wants the major axis first. The ellipse's own seam lies at its positive end.
    if along_x >= along_y:
        return occ.addDisk(*centre, along_x, along_y)
    return occ.addDisk(*centre, along_y, along_x, zAxis=[0, 0, 1], xAxis=[0, 1, 0])


def _slanted_faces(layout: Layout, index: int, face: Face, frame: Frame) -> Roles:
    """The face of a slant crack, and the rest of its plane within the rings that it reaches.

    With only the face embedded, cells would straddle the plane beside the front.
    """
    cut = layout.cuts[index]
    reach = 2 * layout.widest_at(cut)
    whole_plane = Rectangle(-reach, 2 * reach, 2 * reach / math.cos(cut.crack.slant))

    def placed(outline: Rectangle | Ellipse) -> list[Entity]:
        surface = [(SURFACE, _flat_figure(outline, 0.0, frame.unit))]
        occ.rotate(surface, *X_AXIS, cut.crack.slant)
        occ.rotate(surface, *Z_AXIS, frame.angle_of(cut))
        occ.translate(surface, 0, 0, cut.crack.position / frame.unit)
        return surface

    roles: Roles = {}
    for ring in layout.rings_at(cut):
        uncracked, _ = occ.cut(placed(whole_plane), placed(face.outline))
        for surfaces, role in ((uncracked, None), (placed(face.outline), index)):
            inside, _ = occ.intersect(surfaces, _revolve([ring], frame.unit))
            roles |= dict.fromkeys(inside, role)
    return roles


def _removed(
    layout: Layout,
    rings: list[Ring],
    tool: Callable[[], list[Entity]],
    region: Region,
    frame: Frame,
) -> Roles:
    """The metal that a `tool` removes from each of some `rings`, as a `region` in their material."""
    volumes: Roles = {}
    for ring in rings:
        # The shaft is split at both ends of the liquid, so a ring is wholly wet or dry.
        is_wet = layout.tank is not None and layout.tank.top <= ring.z0 < layout.tank.bottom
        removed, _ = occ.intersect(_revolve([ring], frame.unit), tool())
        own = replace(region, material=ring.material, wet=is_wet)
        volumes |= dict.fromkeys(only_volumes(removed), own)
    return volumes


def _prism(cut: Cut, prism: Prism, frame: Frame) -> list[Entity]:
    """The tool that cuts a notch: its section in the x-z plane, extruded along y."""
    unit = frame.unit

    def on_end(x: float, z: float) -> Point:
        return x / unit, -prism.half_length / unit, (cut.crack.position + z) / unit

    corners = [on_end(*corner) for corner in prism.corners]
    end_face = figure(corners, {side: on_end(*point) for side, point in prism.arcs})
    volumes = only_volumes(occ.extrude([end_face], 0, 2 * prism.half_length / unit, 0))
    occ.rotate(volumes, *Z_AXIS, frame.angle_of(cut))
    return volumes
