"""The solid's estimates of its own error, against closed forms."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from pytest import approx
from rotors import CLAMP, COARSE, RHO, E, G, rod

import fesolve
from fesolve.fem.recovery import StrainJumps
from fesolve.meshing.element import NODES
from fesolve.meshing.tetra import Tetrahedra

# Two cells that share the face z = 0, without sharing the numbers of its mid-side nodes.
UPPER = np.array([[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1.0]])
LOWER = np.array([[0, 0, 0], [0, 1, 0], [1, 0, 0], [0, 0, -1.0]])
POINTS = np.vstack([NODES @ UPPER, NODES @ LOWER])
PAIR = Tetrahedra(POINTS, np.array([range(10), [0, 2, 1, *range(13, 20)]]))


@settings(max_examples=20, derandomize=True, deadline=None)
@given(arrays(float, (3, 3, 3), elements=st.floats(-1, 1)))
def test_a_field_that_the_cells_hold_exactly_has_no_error(curvatures):
    quadratic = np.einsum("kij,ni,nj->nk", curvatures, POINTS, POINTS)
    assert StrainJumps(PAIR, np.ones(2), np.full(2, 0.3)).energy(quadratic) < 1e-24


def test_a_kink_counts_within_a_material_but_not_between_two():
    """ε_zz is ±1, and so is its jump at the three shared corners: ∫ Δ² = V (3 + 9) / 20 in each."""
    kink = np.abs(POINTS) * [0, 0, 1]
    assert StrainJumps(PAIR, np.ones(2), np.zeros(2)).energy(kink) == approx(2 / 6 * 12 / 20)
    assert StrainJumps(PAIR, np.array([1.0, 2.0]), np.zeros(2)).energy(kink) < 1e-24


def test_a_thin_ring_is_too_stiff_by_about_its_estimate_and_is_warned_of():
    """Hoppe's formula gives a thin ring's lowest oval mode."""
    radius = 0.05
    wall = 0.002
    ring = {"length": 0.006, "diameter": 2 * radius + wall, "bore": 2 * radius - wall}
    result = fesolve.modal(rod(0.1, mesh=COARSE).with_values({"shaft": [ring]}), modes=2)
    lowest = next(mode for mode in result.modes if mode.kind != "rigid")
    exact_hz = np.sqrt(E / (12 * RHO)) * wall / radius**2 * 6 / np.sqrt(5) / (2 * np.pi)
    error = lowest.frequency_hz / exact_hz - 1
    assert 0.01 < lowest.error_estimate / 2 < error < lowest.error_estimate
    assert "% off" in " ".join(result.warnings)


def test_a_plain_rod_twists_within_its_estimate_and_has_no_warning():
    result = fesolve.modal(rod(0.1, support=CLAMP, mesh=COARSE), modes=5)
    twisting = next(mode for mode in result.modes if mode.kind == "torsion")
    assert abs(twisting.frequency_hz / (np.sqrt(G / RHO) / 0.4) - 1) < twisting.error_estimate
    assert not result.warnings
