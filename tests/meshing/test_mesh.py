"""Meshes against the exact geometry, and the checks and refusals that guard them."""

from dataclasses import replace

import meshio
import numpy as np
import pytest
from pytest import approx
from random_rotors import BODIES, outcome, random_rotor, rotor_of_kind
from rotors import CLAMP, COARSE, RHO, E, hz, rod

import fesolve
from fesolve.errors import TooLarge
from fesolve.meshing import budget
from fesolve.meshing.checks import check_mesh
from fesolve.meshing.generate import generate_mesh

CRACKED = rod(0.08, support=CLAMP, crack=[{"position": 0.04, "depth": 0.012}], mesh=COARSE)


@pytest.mark.parametrize("seed", [0, 2, 5])
def test_a_random_rotor_solves(seed):
    """These have no two features close together, so none may be refused."""
    assert outcome(random_rotor(seed) | {"mesh": COARSE}, solve=True).startswith("solved")


@pytest.mark.parametrize("kind", BODIES)
def test_a_random_body_of_each_kind_meshes(kind):
    assert outcome(rotor_of_kind(kind, seed=1) | {"mesh": COARSE}).startswith("meshed")


def test_a_notch_that_grazes_a_shoulder_is_refused_by_name():
    shaft = [{"length": 0.05, "diameter": 0.02}, {"length": 0.05, "diameter": 0.03}]
    slot = {"position": 0.04905, "depth": 0.004, "shape": "slot", "width": 0.002}
    with pytest.raises(fesolve.OutOfReach, match=r"crack.0: .* meets the start of shaft.1"):
        generate_mesh(rod(shaft=shaft, crack=[slot]))


def test_a_mesh_too_large_for_any_memory_is_refused_at_once():
    with pytest.raises(TooLarge, match=r"mesh: would have about.*Enlarge mesh.size"):
        fesolve.mesh(rod(mesh={"size": "0.05 mm"}))


def test_the_refusal_follows_the_memory_that_the_process_may_use(monkeypatch):
    monkeypatch.setattr(budget, "usable_memory", lambda: 1e7)
    with pytest.raises(TooLarge, match=r"mesh.quality = 'coarse'"):
        generate_mesh(rod())


@pytest.mark.parametrize("size", [0.0075, 0.0086])
def test_a_coarse_rod_stays_round(size):
    mesh = generate_mesh(rod(mesh={"size": size}))
    assert mesh.volumes().sum() == approx(np.pi * 0.01**2 * 0.4, rel=1e-3)
    assert mesh.min_scaled_jacobian > 0.2


@pytest.mark.parametrize("ratio", [0.6, 0.7, 0.8, 0.9])
def test_a_coarse_tube_keeps_its_bore(ratio):
    """Straightening the bore's edges, to unfold the cells, would add 1 to 4 % of metal."""
    mesh = generate_mesh(rod(0.1, 0.05, bore=0.05 * ratio, support=CLAMP, mesh=COARSE))
    assert mesh.volumes().sum() == approx(np.pi * 0.025**2 * (1 - ratio**2) * 0.1, rel=2e-3)


def test_a_coarse_tube_twists_as_theory_says():
    """A clamped tube's first torsional mode is √(G/ρ)/4L exactly, whatever its wall."""
    result = fesolve.modal(rod(0.2, 0.05, bore=0.04, support=CLAMP, mesh=COARSE), modes=5)
    assert hz(result, "torsion")[0] == approx(np.sqrt(E / 2.6 / RHO) / 0.8, rel=1e-3)


def test_the_checks_catch_a_spoilt_mesh():
    mesh = generate_mesh(CRACKED)
    for spoilt, words in (
        (replace(mesh, points=mesh.points * [1, -1, 1]), "inside out"),
        (replace(mesh, points=mesh.points * [1.01, 1.01, 1]), "volume"),
        (replace(mesh, cells=np.vstack([mesh.cells, mesh.cells[:50]])), "more than two cells"),
        (replace(mesh, fronts={0: np.unique(mesh.crack_faces[0])}), "open lip"),
    ):
        with pytest.raises(fesolve.SolverError, match=words):
            check_mesh(spoilt)


def test_the_checks_catch_two_volumes_that_failed_to_join():
    mesh = generate_mesh(CRACKED)
    opened = mesh.solid(cracked=True)
    parts = {"points": opened.points, "cells": opened.cells, "region": opened.region}
    with pytest.raises(fesolve.SolverError, match=r"slit near z = 0.0(4|39)"):
        check_mesh(replace(mesh, crack_faces={}, **parts))


def test_exports_hold_the_open_crack(tmp_path):
    result = fesolve.mesh(CRACKED, output=tmp_path)
    for suffix in ("msh", "inp", "xdmf", "vtu"):
        grid = meshio.read(tmp_path / f"mesh.{suffix}")
        assert len(grid.get_cells_type("tetra10")) == result.cells
        assert 3 * len(grid.points) == result.unknowns
        assert len(np.unique(grid.points, axis=0)) < len(grid.points)


def test_a_flange_written_as_a_segment_bends_like_the_same_disc():
    """Without cells as small as a disc gets, its first plate modes are tens of percent too high."""
    arm = {"length": 0.02, "diameter": 0.02}
    plate = {"length": 0.002, "diameter": 0.1}
    disc = {"position": 0.021, "width": 0.002, "diameter": 0.1}
    as_segment = rod(shaft=[arm, plate], support=CLAMP, mesh=COARSE)
    as_disc = rod(0.022, disc=[disc], support=CLAMP, mesh=COARSE)
    assert hz(fesolve.modal(as_segment, modes=3)) == approx(
        hz(fesolve.modal(as_disc, modes=3)), rel=0.02
    )


@pytest.mark.parametrize(("bore", "end_bore"), [(0, 0.02), (0.01, 0), (0.001, 0.02)])
def test_a_conical_bore_meshes_even_to_its_point(bore, end_bore):
    shaft = [{"length": 0.06, "diameter": 0.03, "bore": bore, "end_bore": end_bore}]
    frustum = np.pi * 0.06 * (bore**2 + bore * end_bore + end_bore**2) / 12
    volume = generate_mesh(rod(shaft=shaft, mesh=COARSE)).volumes().sum()
    assert volume == approx(np.pi * 0.015**2 * 0.06 - frustum, rel=3e-3)


@pytest.mark.parametrize("step", [{"diameter": 0.03001}, {"bore": 0.0201}])
def test_a_step_as_low_as_a_fit_keeps_the_shaft_round(step):
    first = {"length": 0.04, "diameter": 0.03, "bore": 0.02}
    mesh = generate_mesh(rod(shaft=[first, first | step], mesh=COARSE))
    assert mesh.volumes().sum() == approx(sum(ring.volume for ring in mesh.layout.shaft), rel=3e-3)
