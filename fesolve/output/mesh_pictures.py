"""Pictures of the 3D mesh: the whole rotor's, and close-ups of its cracks."""

from dataclasses import dataclass, replace

import numpy as np

from fesolve.arrays import Array
from fesolve.meshing.mesh import RotorMesh
from fesolve.output.camera import Camera, visible
from fesolve.output.svg import Panel, Window
from fesolve.output.triangles import cut_tetrahedra, outer_faces
from fesolve.results.display.figures import RED

METAL = (221, 225, 231)  # red, green and blue
CRACKED = (240, 138, 138)
EDGE = "#39424e"
ROUND_A_FACE = [0, 3, 1, 4, 2, 5]  # the nodes of a six-node triangle
WIDTH = 860  # pixels
MOST_HEIGHT = 380
CLOSE_UP_HEIGHT = 340
# A close-up shows this much round its crack, in radii of the shaft.
CLOSE_UP_RADIUS = 1.15
CLOSE_UP_HALF_LENGTH = 1.6
OFF_THE_AXIS = 1e-4  # radii; a plane through nodes would cut the cells unevenly


@dataclass(frozen=True, eq=False)
class CellView:
    """Cells as flat polygons, to be drawn in order.

    Attributes:
        polygons: Their corners, to the right and upwards: (polygons, corners, 2).
        fills: The colour of each, such as "#dde1e7".
        extent: Points that the picture is to hold.
        crack_lines: Where a crack's face is cut, as polygons of no area.
    """

    polygons: Array
    fills: list[str]
    extent: Array
    crack_lines: Array | tuple[()] = ()


def draw_mesh(mesh: RotorMesh) -> list[Panel]:
    """The cells on the rotor's surface."""
    solid = mesh.solid(cracked=True)
    faces, _ = outer_faces(solid.cells)
    seen = Camera().see(solid.points)
    view = _lit_faces(seen, faces, np.zeros(len(faces), dtype=bool), seen[:, :2])
    return [_draw(view, MOST_HEIGHT)]


def draw_crack(mesh: RotorMesh, index: int) -> list[Panel]:
    """The two close-ups of the crack `index`."""
    return [_draw(view, CLOSE_UP_HEIGHT) for view in crack_views(mesh, index)]


def crack_views(mesh: RotorMesh, index: int) -> tuple[CellView, CellView]:
    """The mesh cut along the shaft through the crack `index`, and across the shaft at it."""
    cut = mesh.layout.cuts[index]
    x, y, z = mesh.points.T
    # In the crack's axes and in radii: x points at the mouth, and z is measured from the crack.
    points = np.column_stack([*cut.to_crack_axes(x, y), z - cut.crack.position]) / cut.section.outer
    is_near = np.abs(points[mesh.cells[:, :4], 2]).min(axis=1) < CLOSE_UP_HALF_LENGTH
    is_shown = is_near & ~mesh.where("liquid")
    return _lengthwise(mesh, index, points, is_shown), _crosswise(mesh, index, points, is_shown)


def _lengthwise(mesh: RotorMesh, index: int, points: Array, is_shown: Array) -> CellView:
    distances = points[:, 1] - OFF_THE_AXIS
    z_and_x = points[:, [2, 0]] * [1, -1]  # with the mouth at the bottom
    section = cut_tetrahedra(mesh.cells[is_shown], distances)
    is_notch = mesh.where("notch")[is_shown][section.cells]
    corner = np.array([CLOSE_UP_HALF_LENGTH, CLOSE_UP_RADIUS])
    view = CellView(section.of(z_and_x), _fills(is_notch, 1.0), np.array([-corner, corner]))
    if index not in mesh.crack_faces:
        return view
    # Each triangle of the crack's face is cut as a flat tetrahedron, into a line.
    trace = cut_tetrahedra(mesh.crack_faces[index][:, [0, 1, 2, 2]], distances)
    return replace(view, crack_lines=trace.of(z_and_x))


def _crosswise(mesh: RotorMesh, index: int, points: Array, is_shown: Array) -> CellView:
    """Look at the part before the crack, from the shaft's far end."""
    centres = mesh.points[mesh.cells[:, :4]].mean(axis=1)
    is_before = is_shown & ~mesh.layout.cuts[index].is_beyond(*centres.T)
    faces, cells = outer_faces(mesh.cells[is_before])
    is_cracked = mesh.where("notch")[is_before][cells]
    if index in mesh.crack_faces:
        is_cracked |= np.isin(faces, mesh.crack_faces[index]).all(axis=1)
    seen = np.column_stack([points[:, 1], -points[:, 0], points[:, 2]])
    corner = np.full(2, CLOSE_UP_RADIUS)
    return _lit_faces(seen, faces, is_cracked, np.array([-corner, corner]))


def _lit_faces(seen: Array, faces: Array, is_cracked: Array, extent: Array) -> CellView:
    """The six-node `faces` that are turned to the eye, from back to front."""
    shown, brightness = visible(seen, faces)
    polygons = seen[faces[shown][:, ROUND_A_FACE], :2]
    return CellView(polygons, _fills(is_cracked[shown], brightness[:, None]), extent)


def _fills(is_cracked: Array, brightness: Array | float) -> list[str]:
    colours = brightness * np.where(is_cracked[:, None], CRACKED, METAL)
    return [f"#{bytes(colour).hex()}" for colour in colours.astype(int).tolist()]


def _draw(view: CellView, most_height: int) -> Panel:
    window = Window.around(view.extent, WIDTH, most_height)
    panel = Panel(window.width, window.height)
    edges = {"stroke": EDGE, "stroke_width": 0.4, "stroke_linejoin": "round"}
    panel.polygons(window.place(view.polygons), view.fills, **edges)
    for line in view.crack_lines:
        panel.line(window.place(line), RED, stroke_width=3)
    return panel
