"""The weak forms against manufactured solutions on a unit cube.

A smooth field is chosen, the load that it needs is derived by hand, and the field is recovered
from that load. With quadratic cells the error in the mean square falls at least as h³.
"""

import numpy as np
import pytest
from pytest import approx

from fesolve.fem.factorization import factorize
from fesolve.fem.fenics import MPI, dolfinx
from fesolve.fem.forms import Forms, lame
from fesolve.fem.sections import per_component
from fesolve.meshing.element import EDGES
from fesolve.meshing.tetra import Tetrahedra

DIVISIONS = (3, 6)
E, NU, RHO = 3.0, 0.3, 2.0


def cube(divisions, bent=1):
    """Ten-node tetrahedra. A smooth map bends those inside, so that the cells are curved."""
    linear = dolfinx.mesh.create_unit_cube(MPI.COMM_SELF, *[divisions] * 3)
    corners = linear.geometry.x[linear.geometry.dofmaps[0]]
    nodes = np.concatenate([corners, corners[:, EDGES].mean(axis=2)], axis=1).reshape(-1, 3)
    points, cells = np.unique(nodes.round(12), axis=0, return_inverse=True)
    bulge = np.sin(np.pi * points).prod(axis=1, keepdims=True)
    return Tetrahedra(points + bent * bulge * [0.05, -0.03, 0.04], cells.reshape(-1, 10))


def everywhere(mesh, value):
    return np.full(len(mesh.cells), value)


def relative_error(matrix, load, exact, is_given, mass):
    """Solve with the exact values where they are given, and compare in the norm of `mass`."""
    free = np.flatnonzero(~is_given)
    found = np.where(is_given, exact, 0.0)
    solve = factorize(matrix[free][:, free], definite=False, symmetric=True)
    found[free] = solve((load - matrix @ found)[free, None])[:, 0]
    error = found - exact
    return np.sqrt(error @ mass @ error / (exact @ mass @ exact))


def elastic_error(divisions):
    """For u = a sin(k·x), −∇·σ − ρω²u = (μ k² a + (λ + μ)(k·a) k − ρω² a) sin(k·x)."""
    a = np.array([1.0, -0.5, 0.7])
    k = np.array([2.0, 1.0, 3.0])
    omega = 1.5
    lam, mu = lame(E, NU)
    force = mu * (k @ k) * a + (lam + mu) * (k @ a) * k - RHO * omega**2 * a

    mesh = cube(divisions)
    forms = Forms(mesh)
    wave = np.sin(mesh.points @ k)
    unit_mass = per_component(forms.scalar_mass(everywhere(mesh, 1.0)))
    mass = per_component(forms.scalar_mass(everywhere(mesh, RHO)))
    matrix = forms.stiffness(everywhere(mesh, E), everywhere(mesh, NU)) - omega**2 * mass
    on_boundary = np.isin(np.arange(len(wave)), mesh.faces(mesh.boundary))
    load = unit_mass @ np.outer(wave, force).ravel()
    exact = np.outer(wave, a).ravel()
    return relative_error(matrix, load, exact, np.repeat(on_boundary, 3), unit_mass)


def acoustic_error(divisions):
    """The plane wave p = sin(k·x) at ω = c|k|, which is given on z = 0 and driven by the other walls.

    Those move with the liquid, by u = ∇p/ρω², so that H p − ω² Q p = ω² ρ Cᵀ u with n outwards.
    """
    k = np.array([0.5, 0.7, 0.6])
    c = 2.0
    omega = c * np.linalg.norm(k)

    mesh = cube(divisions)
    forms = Forms(mesh)
    compressibility = forms.scalar_mass(everywhere(mesh, c**-2))
    matrix = forms.laplacian() - omega**2 * compressibility
    wall_motion = np.outer(np.cos(mesh.points @ k), k).ravel() / (RHO * omega**2)
    load = omega**2 * RHO * forms.coupling(mesh.boundary).T @ wall_motion
    is_given = mesh.points[:, 2] < 1e-9
    return relative_error(matrix, load, np.sin(mesh.points @ k), is_given, compressibility)


@pytest.mark.parametrize("error", [elastic_error, acoustic_error])
def test_a_manufactured_solution_is_found_at_the_third_order(error):
    """The error at the nodes may fall as h⁴ on so regular a mesh. A wrong term would stop its fall."""
    coarse, fine = (error(divisions) for divisions in DIVISIONS)
    assert 2.8 < np.log2(coarse / fine) < 4.3
    assert fine < 1e-3


def test_the_coupling_obeys_the_divergence_theorem():
    """For u = x and p = 1, ∮ p u·n is three times the volume."""
    mesh = cube(2)
    coupling = Forms(mesh).coupling(mesh.boundary)
    assert mesh.points.ravel() @ coupling.sum(axis=1) == approx(3, rel=1e-12)


def test_a_uniform_tension_stiffens_as_in_a_string():
    """Under the stress σ along z alone, the slope ∂p/∂z = 1 has the energy σ times the volume."""
    mesh = cube(1, bent=0)
    strain = 1e-3
    stretched = (mesh.points * [-NU, -NU, 1] * strain).ravel()
    prestress = Forms(mesh).prestress(everywhere(mesh, E), everywhere(mesh, NU), stretched)
    x, _, z = mesh.points.T
    assert z @ prestress @ z == approx(E * strain, rel=1e-9)
    assert x @ prestress @ x == approx(0, abs=1e-12)
