from dataclasses import replace

import meshio
import numpy as np
import pytest
from pytest import approx
from random_rotors import outcome
from rotors import CLAMP, COARSE, rod

import fesolve
from fesolve.meshing.checks import check_mesh
from fesolve.meshing.generate import generate_mesh

CRACKED = rod(0.08, support=CLAMP, crack=[{"position": 0.04, "depth": 0.012}], mesh=COARSE)


@pytest.mark.parametrize("seed", [0, 5, 16, 22])
def test_a_random_rotor_solves_or_is_refused_before_meshing(seed):
    assert outcome(seed).startswith(("solved", "refused"))


def test_a_mesh_too_large_for_memory_is_refused_at_once():
    with pytest.raises(fesolve.InputError, match=r"mesh: would have about.*Enlarge mesh.size"):
        fesolve.mesh(rod(mesh={"size": "0.05 mm"}))


@pytest.mark.parametrize("size", [0.0075, 0.0086])
def test_a_coarse_rod_stays_round(size):
    mesh = generate_mesh(rod(mesh={"size": size}))
    assert mesh.volumes().sum() == approx(np.pi * 0.01**2 * 0.4, rel=1e-3)
    assert mesh.min_scaled_jacobian > 0.2


def test_the_checks_catch_a_spoilt_mesh():
    mesh = generate_mesh(CRACKED)
    for spoilt, words in (
        (replace(mesh, points=mesh.points * [1, -1, 1]), "inside out"),
        (replace(mesh, points=mesh.points * 1.02), "volume"),
        (replace(mesh, fronts={0: np.unique(mesh.crack_faces[0])}), "open lip"),
    ):
        with pytest.raises(fesolve.SolverError, match=words):
            check_mesh(spoilt)


def test_exports_hold_the_open_crack(tmp_path):
    result = fesolve.mesh(CRACKED, output=tmp_path)
    for suffix in ("msh", "inp", "xdmf", "vtu"):
        grid = meshio.read(tmp_path / f"mesh.{suffix}")
        assert (len(grid.get_cells_type("tetra10")), 3 * len(grid.points)) == (
            result.cells,
            result.unknowns,
        )
        assert len(np.unique(grid.points, axis=0)) < len(grid.points)
