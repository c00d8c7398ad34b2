"""A CAD solid with its cracks and its liquid, as conforming OpenCASCADE volumes."""

import math
import tempfile
from pathlib import Path

import gmsh

from fesolve.cad.drawing import Drawing
from fesolve.geometry import Tank
from fesolve.meshing import session, shapes
from fesolve.meshing.frame import Frame
from fesolve.meshing.layout import Layout
from fesolve.meshing.mesh import Region
from fesolve.meshing.session import POINT, SURFACE, VOLUME, Z_AXIS, Entity, only_volumes
from fesolve.meshing.shapes import Roles
from fesolve.parts.substances import Material

occ = gmsh.model.occ

FUZZ = 1e-5  # shapes so close, in the model's unit, coincide; the keys' sizes are rounded
FINEST_CURVE = 1 / 60  # the least cell that a surface's curvature may ask for, in that unit
MOST_REFINED = 8  # a front may have cells so many times smaller than its usual ones


def build_drawn(
    drawing: Drawing, material: Material, cells_per_turn: float, layout: Layout, frame: Frame
) -> shapes.Shapes:
    """Build a file's solid in the current Gmsh model, with what the `layout` of its keys adds.

    Args:
        drawing: The file.
        material: The solid's.
        cells_per_turn: How many cells follow a whole turn of any curved surface.
        layout: The cracks, clamps and liquid, and the outlines of wet rigid discs.
        frame: Gmsh's axes.
    """
    additions = _additions(layout, frame)
    gmsh.option.setNumber("Geometry.ToleranceBoolean", FUZZ)
    metal = _imported(drawing, frame)
    # Of two that overlap, the later one claims the fragments that they share.
    roles: Roles = {_tank(layout.tank, frame): Region("liquid")} if layout.tank else {}
    roles |= dict.fromkeys(metal, Region("shaft", material))
    roles |= dict.fromkeys(_sections(layout, metal, drawing.radius, frame))
    roles |= additions

    built = shapes.fragmented(roles)
    if layout.tank:
        _drain_closed(built.volumes, layout.tank.radius / frame.unit)
    gmsh.option.setNumber("Mesh.MeshSizeFromCurvature", cells_per_turn)
    gmsh.option.setNumber("Mesh.MeshSizeMin", _least_size(layout, frame))
    return built


def _least_size(layout: Layout, frame: Frame) -> float:
    """Gmsh's least size holds for every cell, so it must lie well below those at the cracks."""
    at_fronts = [cut.shape.front_size / frame.unit for cut in layout.cuts.values()]
    return min([FINEST_CURVE, *(size / MOST_REFINED for size in at_fronts)])


def _additions(layout: Layout, frame: Frame) -> Roles:
    """Build the rotor that the keys give, and keep only its cracks, notches and disc outlines."""
    if not (layout.cuts or layout.outlines):
        return {}
    keyed = shapes.build(layout, frame)
    everything = gmsh.model.getEntities()
    wanted: Roles = {
        (VOLUME, tag): region
        for tag, region in keyed.volumes.items()
        if region.kind in ("notch", "outline")
    }
    for _, surface in gmsh.model.getEntities(SURFACE):
        beside = [keyed.volumes[tag].kind for tag in session.volumes_beside(surface)]
        is_slant_plane = beside == ["shaft", "shaft"] and not session.is_level(surface)
        if is_slant_plane:
            wanted[SURFACE, surface] = None
    for index, tags in keyed.crack_faces.items():
        wanted |= {(SURFACE, tag): index for tag in tags}
    copies = {occ.copy([entity])[0]: role for entity, role in wanted.items()}
    occ.remove(sorted(everything, reverse=True))
    return copies


def _imported(drawing: Drawing, frame: Frame) -> list[Entity]:
    """The file's solid, in Gmsh's axes."""
    gmsh.option.setNumber("Geometry.OCCScaling", drawing.scale / frame.unit)
    with tempfile.TemporaryDirectory(prefix="fesolve-") as folder:
        path = Path(folder, "rotor.brep")
        path.write_bytes(drawing.arrays["brep"].tobytes())
        metal = only_volumes(occ.importShapes(str(path)))
    occ.rotate(metal, *Z_AXIS, -frame.turn)
    return metal


def _tank(tank: Tank, frame: Frame) -> Entity:
    top = tank.top / frame.unit
    depth = (tank.bottom - tank.top) / frame.unit
    return VOLUME, occ.addCylinder(0, 0, top, 0, 0, depth, tank.radius / frame.unit)


def _sections(layout: Layout, metal: list[Entity], radius: float, frame: Frame) -> list[Entity]:
    """The metal's section at each clamp between its ends, and at each crack that lies across it."""
    planes = [z for z in layout.clamps if 0 < z < layout.shaft[-1].z1]
    for cut in layout.cuts.values():
        if not (cut.shape.removes_metal or cut.shape.slope):
            planes.append(cut.crack.position)
    reach = 2 * radius / frame.unit
    faces = []
    for z in dict.fromkeys(planes):
        plane = [(SURFACE, occ.addDisk(0, 0, z / frame.unit, reach, reach))]
        section, _ = occ.intersect(plane, occ.copy(metal))
        faces += section
    return faces


def _drain_closed(volumes: dict[int, Region], tank_radius: float) -> None:
    """Remove, in place, each volume of liquid that does not reach the tank's side, as in a bore."""
    for tag, region in list(volumes.items()):
        if region.kind == "liquid" and _greatest_radius(tag) < tank_radius * (1 - FUZZ):
            occ.remove([(VOLUME, tag)], recursive=True)
            del volumes[tag]
    occ.synchronize()


def _greatest_radius(volume: int) -> float:
    """The distance from the axis of a volume's farthest corner, in the model's unit."""
    corners = gmsh.model.getBoundary([(VOLUME, volume)], recursive=True)
    places = [gmsh.model.getValue(POINT, tag, []) for _, tag in corners]
    return max(math.hypot(x, y) for x, y, _ in places)
