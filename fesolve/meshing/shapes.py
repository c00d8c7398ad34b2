"""The rotor, its cracks and its liquid as conforming OpenCASCADE volumes."""

import math
from dataclasses import dataclass

import gmsh

from fesolve.geometry import Ring
from fesolve.geometry.cracks import Cut
from fesolve.geometry.cracks.primitives import Ellipse, Face, Prism, Rectangle
from fesolve.meshing.frame import Frame
from fesolve.meshing.layout import Layout
from fesolve.meshing.mesh import Region
from fesolve.meshing.session import Entity, meridian, polygon

occ = gmsh.model.occ
Z_AXIS = (0, 0, 0, 0, 0, 1)  # a point on it and its direction


@dataclass(frozen=True)
class Shapes:
    """Gmsh's tags: each volume's region, and the surfaces of each crack of no width."""

    volumes: dict[int, Region]
    crack_faces: dict[int, list[int]]


def build(layout: Layout, frame: Frame) -> Shapes:
    """Build the layout in the current Gmsh model, so that bodies which touch share their surfaces."""
    volumes = _bodies(layout, frame.unit)
    roles: dict[Entity, Region | int] = dict(volumes)  # a region, or the index of a face's crack
    for i, cut in layout.cuts.items():
        tool = cut.shape.tool(layout.widest_at(cut))
        if isinstance(tool, Face):
            roles |= dict.fromkeys(_crack_face(cut, tool, frame), i)
        else:
            roles |= _notch(layout, i, tool, frame)

    shapes = Shapes(volumes={}, crack_faces={})
    # Notches come after the shaft, and so claim the fragments that they share with it.
    for role, fragments in zip(roles.values(), _fragment(list(roles))):
        tags = [tag for _, tag in fragments]
        if isinstance(role, Region):
            shapes.volumes.update(dict.fromkeys(tags, role))
        else:
            shapes.crack_faces.setdefault(role, []).extend(tags)
    return shapes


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
    volumes = _volumes(occ.revolve(faces, *Z_AXIS, math.tau))
    occ.remove(faces, recursive=True)
    return volumes


def _volumes(entities: list[Entity]) -> list[Entity]:
    return [(dimension, tag) for dimension, tag in entities if dimension == 3]


def _crack_face(cut: Cut, face: Face, frame: Frame) -> list[Entity]:
    """The part of the shaft's section that a crack of no width parts."""
    z = cut.crack.position / frame.unit

    def placed(figure: Rectangle | Ellipse) -> list[Entity]:
        surface = [(2, _flat_figure(figure, z, frame.unit))]
        occ.rotate(surface, *Z_AXIS, frame.angle_of(cut))
        return surface

    def disc(radius: float) -> list[Entity]:
        return [(2, occ.addDisk(0, 0, z, radius / frame.unit, radius / frame.unit))]

    outline = placed(face.outline)
    section = disc(cut.section.outer)
    if cut.section.inner:
        section, _ = occ.cut(section, disc(cut.section.inner))
    for hole in face.holes:
        section, _ = occ.cut(section, placed(hole))
    cracked, _ = occ.intersect(section, outline)
    return cracked


def _flat_figure(figure: Rectangle | Ellipse, z: float, unit: float) -> int:
    if isinstance(figure, Rectangle):
        y_length = figure.y_length / unit
        corner = (figure.x_start / unit, -y_length / 2, z)
        return occ.addRectangle(*corner, figure.x_length / unit, y_length)
    centre = (figure.x_centre / unit, 0, z)
    along_x = figure.x_semi_axis / unit
    along_y = figure.y_semi_axis / unit
    # OpenCASCADE wants the major axis first. The ellipse's own seam lies at its positive end.
    if along_x >= along_y:
        return occ.addDisk(*centre, along_x, along_y)
    return occ.addDisk(*centre, along_y, along_x, zAxis=[0, 0, 1], xAxis=[0, 1, 0])


def _notch(layout: Layout, index: int, prism: Prism, frame: Frame) -> dict[Entity, Region]:
    """The metal that a notch removes, from each ring of the shaft that it reaches."""
    cut = layout.cuts[index]
    volumes: dict[Entity, Region] = {}
    for ring in layout.rings_at(cut):
        # The shaft is split at both ends of the liquid, so a ring is wholly wet or dry.
        is_wet = layout.tank is not None and layout.tank.top <= ring.z0 < layout.tank.bottom
        removed, _ = occ.intersect(_revolve([ring], frame.unit), _prism(cut, prism, frame))
        volumes |= dict.fromkeys(removed, Region("notch", ring.material, index, is_wet))
    return volumes


def _prism(cut: Cut, prism: Prism, frame: Frame) -> list[Entity]:
    unit = frame.unit
    y = -prism.half_length / unit
    end_face = polygon((x / unit, y, (cut.crack.position + z) / unit) for x, z in prism.corners)
    volumes = _volumes(occ.extrude([end_face], 0, 2 * prism.half_length / unit, 0))
    occ.rotate(volumes, *Z_AXIS, frame.angle_of(cut))
    return volumes
