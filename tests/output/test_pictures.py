"""The report's own drawing: triangles as pixels, and the colours and ticks of a scale."""

import subprocess
import sys

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from fesolve.output.colour_scale import ColourScale, round_values
from fesolve.output.fields import largest_von_mises
from fesolve.output.raster import SHARPNESS, rasterise
from fesolve.structure.stress import von_mises

SQUARE = np.array([(0.0, 0.0), (10, 0), (10, 10), (0, 10)])


@given(st.floats(0.5, 9.5), st.floats(0.5, 9.5))
def test_triangles_leave_no_gap_and_keep_a_linear_field(x, y):
    fan = np.array([[(x, y), SQUARE[k - 1], SQUARE[k]] for k in range(4)])
    raster = rasterise(fan, fan @ [3, -2] + 1, 10, 10)
    assert raster.is_covered.all()
    down, right = (np.indices(raster.is_covered.shape) + 0.5) / SHARPNESS
    assert raster.values == approx((3 * right - 2 * down + 1).ravel(), abs=1e-9)


def test_a_later_triangle_hides_an_earlier_one_and_the_image_clips_both():
    beyond_the_image = np.array([(-50.0, -50.0), (200, -50), (-50, 200)])
    half = 4 * SQUARE[[0, 1, 3]]
    flat = np.zeros((3, 2))
    raster = rasterise(np.array([beyond_the_image, flat, half]), np.zeros((3, 3)), 40, 40)
    assert raster.is_covered.all()
    assert set(raster.triangles) == {0, 2}
    assert (raster.triangles == 2).mean() == approx(0.5, abs=1 / (40 * SHARPNESS))


def test_a_scale_has_bands_of_equal_width_and_clips():
    scale = ColourScale("pressure (Pa)", "RdBu_r", -2, 2, bands=4)
    below, first, second, last, above = scale.colours(np.array([-9, -1.1, -0.9, 1.1, 9])).tolist()
    assert below == first != second and last == above
    assert first[2] > first[0] and last[0] > last[2]  # from blue to red


def test_ticks_are_round_and_reach_the_ends():
    assert round_values(0, 0.3, 3) == approx([0, 0.1, 0.2, 0.3])
    assert round_values(-130, 130, 6) == approx([-100, -50, 0, 50, 100])


def test_the_largest_von_mises_stress_is_that_of_a_sampled_cycle():
    stress = np.random.default_rng(0).normal(size=(5, 6, 2)) @ [1, 1j]
    phasors = np.exp(1j * np.linspace(0, np.pi, 2000))
    sampled = von_mises((phasors[:, None, None] * stress).real).max(axis=0)
    assert largest_von_mises(stress) == approx(sampled, rel=1e-6)


def test_the_report_is_written_without_matplotlib():
    code = "import sys, fesolve.output.write; assert 'matplotlib' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], check=True)
