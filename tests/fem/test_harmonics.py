"""The half-plane's elements against closed forms."""

import numpy as np
import pytest
from scipy import optimize, sparse, special
from scipy.sparse.linalg import eigsh

from fesolve import Material
from fesolve.fem.harmonics import HalfPlane
from fesolve.geometry import Ring
from fesolve.meshing.meridian import mesh_rings, mesh_union
from fesolve.meshing.meridian_sizes import find_corners, solid_bands
from fesolve.meshing.sizes import Band

UNIT = Material(youngs_modulus=1, poisson_ratio=0.33, density=1)
STEPPED = [Ring(0, 3, (0, 0), (1, 1), UNIT), Ring(3, 5, (0, 0.5), (2, 1.5), UNIT)]


def plane_of(rings):
    return HalfPlane(mesh_rings(rings, solid_bands(rings)))


def matrices(plane, m):
    ones = np.ones(len(plane.cell_nodes))
    mass = sparse.kron(plane.scalar_mass(m, ones), sparse.eye_array(3))
    return plane.stiffness(m, ones, UNIT.poisson_ratio * ones), mass


def test_rigid_motions_cost_no_energy_and_carry_the_whole_mass():
    plane = plane_of(STEPPED)
    r, z = plane.nodes.T
    tilt = np.column_stack([z, -z, -r]).ravel()
    shift = np.tile([1.0, -1, 0], len(r))
    stiffness, mass = matrices(plane, 1)
    assert np.abs(stiffness @ tilt).max() < 1e-10
    assert shift @ mass @ shift == pytest.approx(sum(ring.volume for ring in STEPPED))
    twist = np.column_stack([0 * r, r, 0 * r]).ravel()
    assert np.abs(matrices(plane, 0)[0] @ twist).max() < 1e-10


def free_plate(m, nu):
    """ω R² √(ρt/D) = λ² of w = J(λr) + c I(λr), with no moment and no shear at the rim."""

    def determinant(lam):
        columns = []
        for bessel, sign in ((special.jvp, -1), (special.ivp, 1)):
            w, slope, curvature = (lam**n * bessel(m, lam, n) for n in range(3))
            moment = curvature + nu * (slope - m**2 * w)
            shear = sign * lam**2 * slope - (1 - nu) * m**2 * (slope - w)
            columns.append([moment, shear])
        return np.linalg.det(columns)

    return optimize.brentq(determinant, m, m + 1) ** 2


@pytest.mark.parametrize("m", [2, 3])
def test_a_thin_free_plate_has_kirchhoffs_frequencies(m):
    """Shear lowers them by less than t/R."""
    kirchhoff = free_plate(m, UNIT.poisson_ratio)
    thickness = 0.004
    plane = plane_of([Ring(0, thickness, (0, 0), (1, 1), UNIT)])
    regular = plane.regular_fields(m)
    stiffness, mass = (regular.T @ matrix @ regular for matrix in matrices(plane, m))
    omega = np.sqrt(eigsh(stiffness, 1, mass, sigma=0)[0][0])
    rigidity = thickness**3 / (12 * (1 - UNIT.poisson_ratio**2))
    assert omega * np.sqrt(thickness / rigidity) == pytest.approx(kirchhoff, rel=3e-3)


def test_sound_in_a_cylinder_converges_at_the_sixth_order():
    """The lowest wave of harmonic 1 has kR at the first root of J₁′."""
    ring = Ring(0, 1, (0, 0), (1, 1))
    errors = []
    for size in (0.5, 0.25):
        plane = HalfPlane(mesh_union([ring], [Band((0, 1), (0, 1), size)]))
        free = ~plane.on_axis
        laplacian = plane.laplacian(1)[free][:, free]
        mass = plane.scalar_mass(1, np.ones(len(plane.cell_nodes)))[free][:, free]
        errors.append(eigsh(laplacian, 1, mass, sigma=0)[0][0] - special.jnp_zeros(1, 1)[0] ** 2)
    assert 0 < errors[1] < errors[0] / 2**5


def test_cubics_are_interpolated_exactly():
    plane = plane_of(STEPPED)
    points = np.random.default_rng(0).uniform([0, 0], [1, 3], (200, 2))
    r, z = plane.nodes.T
    cubic = plane.interpolation(points) @ (r**2 * z)
    assert cubic == pytest.approx(points[:, 0] ** 2 * points[:, 1], abs=1e-10)
    by_r, _ = plane.slopes(*plane.locate(points))
    assert by_r @ (r**2 * z) == pytest.approx(2 * points.prod(axis=1), abs=1e-9)
    assert np.abs(plane.cubic_part @ (r * z)).max() < 1e-10


def test_only_the_root_of_a_shoulder_is_reentrant():
    found = [(corner.r, corner.z) for corner in find_corners(STEPPED) if corner.is_reentrant]
    assert found == [(1, 3)]
