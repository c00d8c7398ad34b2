"""The ten-node tetrahedron, and finding points in curved ones."""

import numpy as np
from pytest import approx
from rotors import COARSE, rod

from fesolve.meshing.element import NODES, gauss_points, shape, shape_gradient
from fesolve.meshing.generate import generate_mesh
from fesolve.meshing.tetra import Tetrahedra, triangle_areas

REFERENCE = Tetrahedra(NODES[:, 1:], np.arange(10)[None])


def test_the_shape_functions_are_in_the_order_of_the_nodes():
    assert shape(NODES) == approx(np.eye(10), abs=1e-14)


def test_a_quadratic_has_its_exact_gradient_and_integral():
    """For f = ξη the gradient is (η, ξ, 0), and the mean over the cell is 1/20."""
    at_nodes = NODES[:, 1] * NODES[:, 2]
    points = gauss_points()
    assert at_nodes @ shape_gradient(points) == approx(points[:, [2, 1, 0]] * [1, 1, 0], abs=1e-14)
    assert (shape(points) @ at_nodes).mean() == approx(1 / 20)


def test_the_reference_cell_has_its_volume_and_areas():
    assert REFERENCE.volumes() == approx([1 / 6])
    assert REFERENCE.scaled_jacobians() == approx([1])
    areas = triangle_areas(REFERENCE.points, REFERENCE.faces(REFERENCE.boundary))
    assert areas == approx([3**0.5 / 2, 0.5, 0.5, 0.5])


def test_points_are_found_in_curved_and_quarter_point_cells():
    """Interpolating the nodes' own coordinates must give back each point."""
    case = rod(0.03, bore=0.008, crack=[{"position": 0.015, "depth": 0.004}], mesh=COARSE)
    solid = generate_mesh(case).solid(cracked=True)
    places = np.random.default_rng(0).dirichlet(np.ones(4), len(solid.cells))
    targets = np.einsum("cn,cnx->cx", shape(places), solid.points[solid.cells])
    matrix, is_inside = solid.interpolation(np.vstack([targets, [[0, 0, 0.01], [0.012, 0, 0.01]]]))
    assert is_inside.tolist() == [True] * len(targets) + [False, False]
    assert (matrix @ solid.points)[:-2] == approx(targets, abs=1e-8)
