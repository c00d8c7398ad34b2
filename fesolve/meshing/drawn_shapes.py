"""A CAD solid with its cracks and its liquid, as conforming OpenCASCADE volumes."""

import tempfile
from pathlib import Path

import gmsh

from fesolve.cad.drawing import Drawing
from fesolve.geometry import Tank
from fesolve.meshing import shapes
from fesolve.meshing.frame import Frame
from fesolve.meshing.generate import LEVEL
from fesolve.meshing.layout import Layout
from fesolve.meshing.mesh import Region
from fesolve.meshing.recess_shapes import only_volumes
from fesolve.meshing.session import Entity
from fesolve.parts.substances import Material

occ = gmsh.model.occ

# A region, the index of a face's crack, or None for a face that only divides the metal.
Roles = dict[Entity, Region | int | None]

FUZZ = 1e-5  # in the model's unit; the keys' sizes are the file's, rounded
FINEST_CURVE = 1 / 60  # the least cell that a surface's curvature may ask for, likewise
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
    """Copies of the cracks' faces, the notches and the outlines, from the rotor that the keys give."""
    if not (layout.cuts or layout.outlines):
        return {}
    keyed = shapes.build(layout, frame)
    everything = gmsh.model.getEntities()
    wanted: Roles = {
        (3, tag): region
        for tag, region in keyed.volumes.items()
        if region.kind in ("notch", "outline")
    }
    for _, surface in gmsh.model.getEntities(2):
        beside = [keyed.volumes[tag].kind for tag in gmsh.model.getAdjacencies(2, surface)[0]]
        _, _, lowest, _, _, highest = gmsh.model.getBoundingBox(2, surface)
        if beside == ["shaft", "shaft"] and highest - lowest > LEVEL:  # the plane of a slant crack
            wanted[2, surface] = None
    for index, tags in keyed.crack_faces.items():
        wanted |= {(2, tag): index for tag in tags}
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
    occ.rotate(metal, *shapes.Z_AXIS, -frame.turn)
    return metal


def _tank(tank: Tank, frame: Frame) -> Entity:
    top, depth, radius = (
        size / frame.unit for size in (tank.top, tank.bottom - tank.top, tank.radius)
    )
    return 3, occ.addCylinder(0, 0, top, 0, 0, depth, radius)


def _sections(layout: Layout, metal: list[Entity], radius: float, frame: Frame) -> list[Entity]:
    """The metal's section at each clamp between its ends, and at each crack that lies across it."""
    planes = [z for z in layout.clamps if 0 < z < layout.shaft[-1].z1]
    for cut in layout.cuts.values():
        if not (cut.shape.removes_metal or cut.shape.slope):
            planes.append(cut.crack.position)
    reach = 2 * radius / frame.unit
    faces = []
    for z in dict.fromkeys(planes):
        plane = [(2, occ.addDisk(0, 0, z / frame.unit, reach, reach))]
        faces += occ.intersect(plane, occ.copy(metal))[0]
    return faces


def _drain_closed(volumes: dict[int, Region], tank_radius: float) -> None:
    """Remove, in place, each volume of liquid that does not reach the tank's side, as in a bore."""
    for tag, region in list(volumes.items()):
        if region.kind != "liquid":
            continue
        corners = gmsh.model.getBoundary([(3, tag)], recursive=True)
        reach = max(abs(complex(*gmsh.model.getValue(0, corner, [])[:2])) for _, corner in corners)
        if reach < tank_radius * (1 - FUZZ):
            occ.remove([(3, tag)], recursive=True)
            del volumes[tag]
    occ.synchronize()
