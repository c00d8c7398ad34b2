"""The mesh, with its cracks open, for other programs. Lengths are in m."""

import meshio
import numpy as np

from fesolve.meshing.mesh import RotorMesh
from fesolve.output.folder import Folder
from fesolve.output.paraview import write_vtu
from fesolve.structure import Grid


def _names(mesh: RotorMesh) -> list[str]:
    kinds = ["liquid" if region.wet else region.kind for region in mesh.regions]
    return [f"{kind}_{kinds[:i].count(kind) + 1}" for i, kind in enumerate(kinds)]


def _whole(mesh: RotorMesh) -> meshio.Mesh:
    """Solid and liquid on shared nodes, with each cell's region."""
    solid, liquid = mesh.solid(cracked=True), mesh.liquid(cracked=True)
    number = np.full(len(mesh.points), -1)
    number[solid.origin] = np.arange(len(solid.points))
    own = liquid.origin[number[liquid.origin] < 0]
    number[own] = len(solid.points) + np.arange(len(own))
    cells = np.vstack([solid.cells, number[liquid.origin][liquid.cells]])
    region = np.concatenate([solid.region, liquid.region])
    return meshio.Mesh(
        np.vstack([solid.points, mesh.points[own]]),
        [("tetra10", cells)],
        cell_data={"region": [region]},
    )


def write_msh(folder: Folder, mesh: RotorMesh) -> None:
    grid = _whole(mesh)
    tags = grid.cell_data.pop("region")[0] + 1
    grid.cell_data = {"gmsh:physical": [tags], "gmsh:geometrical": [tags]}
    grid.field_data = {
        name: np.array([tag, 3]) for tag, name in enumerate(_names(mesh), start=1) if tag in tags
    }
    with folder.file("mesh.msh") as path:
        meshio.write(path, grid, file_format="gmsh22", binary=False)


def write_exports(folder: Folder, mesh: RotorMesh) -> None:
    grid = _whole(mesh)
    regions = {"tetra10": grid.cell_data["region"][0]}
    write_vtu(folder, "mesh.vtu", Grid(grid.points, {"tetra10": grid.cells[0].data}, regions), {})
    with folder.file("mesh.xdmf") as path:
        meshio.write(path, grid, file_format="xdmf", data_format="XML")

    solid, names = mesh.solid(cracked=True), _names(mesh)
    elastic = np.array([region.material is not None for region in mesh.regions])[solid.region]
    regions = solid.region[elastic]
    deck = meshio.Mesh(
        solid.points,
        [("tetra10", solid.cells[elastic])],
        point_sets={
            f"clamp_{i}": mesh.clamped_nodes(solid, z)
            for i, z in enumerate(mesh.layout.clamps, start=1)
        },
        cell_sets={names[k]: [np.flatnonzero(regions == k)] for k in np.unique(regions)},
    )
    with folder.file("mesh.inp") as path:
        # CalculiX reads 20 characters of a number, and knows only the plain element.
        meshio.write(path, deck, file_format="abaqus", float_fmt=".12e")
        path.write_text(path.read_text().replace("C3D10MH", "C3D10"))
