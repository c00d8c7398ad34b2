"""Pictures of the 3D mesh: the whole rotor's, and close-ups of its cracks."""

from typing import Any

import matplotlib
import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgb

from fesolve.arrays import Array
from fesolve.meshing.mesh import RotorMesh
from fesolve.output.camera import Camera, frame, page_for, visible
from fesolve.output.triangles import cut_tetrahedra, outer_faces
from fesolve.results.display.figures import RED
from fesolve.results.display.plotting import STYLE, WIDTH, Page

METAL = to_rgb("#dde1e7")
CRACKED = to_rgb("#f08a8a")
EDGE = "#39424e"
ROUND_A_FACE = [0, 3, 1, 4, 2, 5]  # the nodes of a six-node triangle
TITLE_HEIGHT = 0.3  # inches
CLOSE_UP_HEIGHT = 2.9
# A close-up shows this much round its crack, in radii of the shaft.
CLOSE_UP_RADIUS = 1.15
CLOSE_UP_HALF_LENGTH = 1.6
OFF_THE_AXIS = 1e-4  # radii; a plane through nodes would cut the cells unevenly


def draw_mesh(mesh: RotorMesh) -> Any:
    """The cells on the rotor's surface, as a Matplotlib figure."""
    solid = mesh.solid(cracked=True)
    faces, _ = outer_faces(solid.cells)
    seen = Camera().see(solid.points)
    with matplotlib.rc_context(STYLE):
        page, height = page_for(seen, 1.0, TITLE_HEIGHT)
        page.text(0.01, 0.97, "The rotor's mesh", va="top", fontsize=STYLE["axes.titlesize"])
        ax = page.add_axes((0, 0, 1, height / page.get_figheight()))
        _paint(ax, seen, faces, np.tile(METAL, (len(faces), 1)))
        frame(ax, seen)
    return page


def draw_crack(mesh: RotorMesh, index: int) -> Any:
    """The mesh cut along the shaft through the crack `index`, and across the shaft at it."""
    cut = mesh.layout.cuts[index]
    x, y, z = mesh.points.T
    # In the crack's axes and in radii: x points at the mouth, and z is measured from the crack.
    points = np.column_stack([*cut.to_crack_axes(x, y), z - cut.crack.position]) / cut.section.outer
    is_metal = ~mesh.where("liquid")
    with matplotlib.rc_context(STYLE):
        page = Page(figsize=(WIDTH, CLOSE_UP_HEIGHT))
        along = page.add_axes((0.01, 0.01, 0.56, 0.88))
        across = page.add_axes((0.59, 0.01, 0.40, 0.88))
        _draw_lengthwise(along, mesh, index, points, is_metal)
        _draw_crosswise(across, mesh, index, points, is_metal)
        along.set_title(f"Crack {index}, in red: cut along the shaft", loc="left")
        across.set_title("and across it", loc="left")
    return page


def _draw_lengthwise(ax: Any, mesh: RotorMesh, index: int, points: Array, is_metal: Array) -> None:
    distances = points[:, 1] - OFF_THE_AXIS
    z_and_x = points[:, [2, 0]]
    section = cut_tetrahedra(mesh.cells[is_metal], distances)
    is_notch = mesh.where("notch")[is_metal][section.cells]
    _outline(ax, section.of(z_and_x), np.where(is_notch[:, None], CRACKED, METAL))
    if index in mesh.crack_faces:
        # Each triangle of the crack's face is cut as a flat tetrahedron, into a line.
        trace = cut_tetrahedra(mesh.crack_faces[index][:, [0, 1, 2, 2]], distances)
        lines = PolyCollection(trace.of(z_and_x), edgecolors=RED, linewidths=1.6)
        ax.add_collection(lines, autolim=False)
    frame(ax, np.array([[-1], [1]]) * [CLOSE_UP_HALF_LENGTH, CLOSE_UP_RADIUS])


def _draw_crosswise(ax: Any, mesh: RotorMesh, index: int, points: Array, is_metal: Array) -> None:
    """Look at the part before the crack, from the shaft's far end."""
    corners = mesh.cells[:, :4]
    is_beyond = mesh.layout.cuts[index].is_beyond(*mesh.points[corners].mean(axis=1).T)
    is_near = np.abs(points[corners, 2]).min(axis=1) < CLOSE_UP_HALF_LENGTH
    is_shown = is_metal & is_near & ~is_beyond
    faces, cells = outer_faces(mesh.cells[is_shown])
    is_cracked = mesh.where("notch")[is_shown][cells]
    if index in mesh.crack_faces:
        is_cracked |= np.isin(faces, mesh.crack_faces[index]).all(axis=1)
    seen = np.column_stack([-points[:, 1], points[:, 0], points[:, 2]])
    _paint(ax, seen, faces, np.where(is_cracked[:, None], CRACKED, METAL))
    frame(ax, np.array([[-1, -1], [1, 1]]) * CLOSE_UP_RADIUS)


def _paint(ax: Any, seen: Array, faces: Array, colours: Array) -> None:
    """Paint six-node faces from back to front, each in its own colour."""
    shown, brightness = visible(seen, faces)
    _outline(ax, seen[faces[shown][:, ROUND_A_FACE], :2], brightness[:, None] * colours[shown])


def _outline(ax: Any, polygons: Array, colours: Array) -> None:
    cells = PolyCollection(polygons, facecolors=colours, edgecolors=EDGE, linewidths=0.25)
    ax.add_collection(cells, autolim=False)
