"""Every exported grid encloses the rotor's volume, with no cell inside out, as VTK reads it.

Those of the liquid and the cycles are checked with the main job, in tests/cli.
"""

import math

import meshio
import numpy as np
import pytest
import pyvista
from pytest import approx
from rotors import CLAMP, COARSE, assert_fills, rod

import fesolve
from fesolve.output.vtu import VtuWriter
from fesolve.structure import Grid, circles

DISC = [{"position": 0.09, "diameter": 0.05, "width": 0.02}]
CRACK = [{"position": 0.04, "depth": 0.005}]
METAL = math.pi * (0.01**2 * 0.08 + 0.025**2 * 0.02)


def rotor(**tables):
    return rod(0.1, disc=DISC, support=CLAMP, mesh=COARSE, **tables)


def test_the_mesh_files(tmp_path):
    water = {"density": 1000, "sound_speed": 1500, "model": "acoustic", "vessel_diameter": 0.1}
    fesolve.mesh(
        rotor(crack=CRACK, fluid=water | {"surface": 0.06, "floor": 0.12}), output=tmp_path
    )
    with_liquid = math.pi * (0.01**2 * 0.06 + 0.05**2 * 0.06)
    assert_fills(pyvista.read(tmp_path / "mesh.vtu"), with_liquid)
    for name, volume in {"msh": with_liquid, "xdmf": with_liquid, "inp": METAL}.items():
        mesh = meshio.read(tmp_path / f"mesh.{name}", "gmsh" if name == "msh" else None)
        cells = {pyvista.CellType.QUADRATIC_TETRA: mesh.cells_dict["tetra10"]}
        assert_fills(pyvista.UnstructuredGrid(cells, mesh.points), volume)


def test_the_fourier_model_s_file(tmp_path):
    fesolve.static(rotor(), model="fourier", output=tmp_path)
    assert_fills(pyvista.read(tmp_path / "fourier.vtu"), METAL)


@pytest.mark.parametrize("bore", [0, 0.01])
def test_the_beam_s_skin_is_closed_and_faces_outwards(tmp_path, bore):
    fesolve.static(rod(0.1, bore=bore, disc=DISC, support=CLAMP), model="beam", output=tmp_path)
    grid = pyvista.read(tmp_path / "beam.vtu")
    quads = grid.points[grid.cells_dict[pyvista.CellType.QUAD]]
    areas = np.cross(quads[:, 2] - quads[:, 0], quads[:, 3] - quads[:, 1]) / 2
    # By the divergence theorem, ∮ x n dA is the volume times the identity about any origin.
    moments = (quads.mean(axis=1) + 1).T @ areas
    volume = METAL - math.pi * (bore / 2) ** 2 * 0.1
    assert moments / volume == approx(np.eye(3), abs=0.015)


def test_wedges_that_turn_either_way_fill_a_cube(tmp_path):
    square = [[0, 0], [1, 0], [1, 1], [0, 1]]
    points = np.array([[x, y, z] for z in (0.0, 1.0) for x, y in square])
    wedges = np.array([[0, 1, 2, 4, 5, 6], [7, 6, 4, 3, 2, 0]])
    for seed in range(10):
        order = np.random.default_rng(seed).permutation(8)
        grid = Grid(points[order], {"wedge": order.argsort()[wedges]}, {"wedge": np.array([3, 5])})
        VtuWriter(grid).write(tmp_path / "cube.vtu", {"x": grid.points[:, 0]})
        cube = pyvista.read(tmp_path / "cube.vtu")
        assert_fills(cube, 1, rel=1e-12)
        assert cube["region"].tolist() == [3, 3, 3, 5, 5, 5]
        assert cube["x"] == approx(cube.points[:, 0])
        # A face that the two wedges split differently would count as outside.
        assert cube.extract_surface(algorithm="dataset_surface").area == approx(6)


def test_a_revolved_cylinder_has_no_faces_inside(tmp_path):
    angles = np.arange(6) * math.pi / 3
    points = circles(np.array([[0.0, 0], [1, 0], [1, 1], [0, 1]]), angles)
    triangles = 6 * np.array([[0, 1, 2], [0, 3, 2]])
    wedges = np.vstack([np.hstack([triangles + k, triangles + (k + 1) % 6]) for k in range(6)])
    VtuWriter(Grid(points, {"wedge": wedges}, {})).write(tmp_path / "prism.vtu", {})
    prism = pyvista.read(tmp_path / "prism.vtu")
    hexagon = 3 * math.sqrt(3) / 2
    assert_fills(prism, hexagon, rel=1e-12)
    assert prism.extract_surface(algorithm="dataset_surface").area == approx(2 * hexagon + 6)
