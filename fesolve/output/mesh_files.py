"""The mesh, with its cracks open, for other programs. Lengths are in m."""

from collections import Counter

import numpy as np

from fesolve.arrays import Array
from fesolve.meshing.mesh import RotorMesh
from fesolve.output.folder import Folder
from fesolve.output.vtu import VtuWriter
from fesolve.structure import Grid

TETRA = "tetra10"
GMSH_TETRA = 11  # Gmsh's number for it
GMSH_ORDER = [0, 1, 2, 3, 4, 5, 6, 7, 9, 8]  # of its nodes, from VTK's


def write_msh(folder: Folder, mesh: RotorMesh) -> None:
    """Write mesh.msh in Gmsh's text format 2.2, with a physical volume for each region.

    The main job writes it too, and meshio, which goes line by line, takes several times as long.
    """
    grid = _whole(mesh)
    tags = grid.regions[TETRA] + 1
    names = _region_names(mesh)
    volumes = [f'3 {tag} "{names[tag - 1]}"' for tag in np.unique(tags)]
    nodes = np.column_stack([np.arange(len(grid.points)) + 1, grid.points])
    cells = grid.cells[TETRA][:, GMSH_ORDER] + 1
    elements = np.column_stack([np.arange(len(cells)) + 1, tags, tags, cells])
    # An element has its number, its type, two tags (physical and geometrical), and its nodes.
    element_line = f"%d {GMSH_TETRA} 2 %d %d" + " %d" * len(GMSH_ORDER)
    sections = {
        "MeshFormat": "2.2 0 8",
        "PhysicalNames": "\n".join([str(len(volumes)), *volumes]),
        "Nodes": _counted_lines("%d %.16e %.16e %.16e", nodes),
        "Elements": _counted_lines(element_line, elements),
    }
    text = "".join(f"${name}\n{body}\n$End{name}\n" for name, body in sections.items())
    folder.write_text("mesh.msh", text)


def write_vtu(folder: Folder, mesh: RotorMesh) -> None:
    """Write mesh.vtu, for ParaView."""
    with folder.file("mesh.vtu") as path:
        VtuWriter(_whole(mesh)).write(path, {})


def write_xdmf(folder: Folder, mesh: RotorMesh) -> None:
    """Write mesh.xdmf, with its numbers in the file itself."""
    import meshio

    grid = _whole(mesh)
    whole = meshio.Mesh(grid.points, grid.cells, cell_data={"region": [grid.regions[TETRA]]})
    with folder.file("mesh.xdmf") as path:
        meshio.write(path, whole, file_format="xdmf", data_format="XML")


def write_inp(folder: Folder, mesh: RotorMesh) -> None:
    """Write mesh.inp for Abaqus and CalculiX: the metal, with sets for its regions and clamps."""
    import meshio

    solid = mesh.solid(cracked=True)
    is_metal = np.array([region.material is not None for region in mesh.regions])[solid.region]
    regions = solid.region[is_metal]
    names = _region_names(mesh)
    clamps = {
        f"clamp_{number}": mesh.clamped_nodes(solid, position)
        for number, position in enumerate(mesh.layout.clamps, start=1)
    }
    cell_sets = {names[index]: [np.flatnonzero(regions == index)] for index in np.unique(regions)}
    deck = meshio.Mesh(
        solid.points, {TETRA: solid.cells[is_metal]}, point_sets=clamps, cell_sets=cell_sets
    )
    with folder.file("mesh.inp") as path:
        # CalculiX reads 20 characters of a number, and knows only the plain element.
        meshio.write(path, deck, file_format="abaqus", float_fmt=".12e")
        path.write_text(path.read_text().replace("C3D10MH", "C3D10"))


def _region_names(mesh: RotorMesh) -> list[str]:
    """Each region's kind and its number among that kind, such as "disc_2"."""
    counts: Counter[str] = Counter()
    names = []
    for region in mesh.regions:
        kind = "liquid" if region.wet else region.kind
        counts[kind] += 1
        names.append(f"{kind}_{counts[kind]}")
    return names


def _whole(mesh: RotorMesh) -> Grid:
    """The solid and the liquid together, sharing the nodes of the wet wall."""
    solid = mesh.solid(cracked=True)
    liquid = mesh.liquid(cracked=True)
    # Each piece knows the `origin` of its nodes in the whole mesh. The solid's are numbered first.
    new_number = np.full(len(mesh.points), -1)
    new_number[solid.origin] = np.arange(len(solid.points))
    liquid_only = liquid.origin[new_number[liquid.origin] < 0]
    new_number[liquid_only] = len(solid.points) + np.arange(len(liquid_only))

    points = np.vstack([solid.points, mesh.points[liquid_only]])
    cells = np.vstack([solid.cells, new_number[liquid.origin][liquid.cells]])
    regions = np.concatenate([solid.region, liquid.region])
    return Grid(points, {TETRA: cells}, {TETRA: regions})


def _counted_lines(line_format: str, rows: Array) -> str:
    """The number of rows, and then a line for each."""
    lines = f"\n{line_format}" * len(rows) % tuple(rows.ravel().tolist())
    return f"{len(rows)}{lines}"
