import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from fesolve.elements.liquid.strip import fluid_function, twist_function

ROOT_I = 1j**0.5


@pytest.mark.parametrize("ratio", [1.1, 2, 13])
def test_limits(ratio):
    assert fluid_function(1e6 * ROOT_I, ratio) == approx((ratio**2 + 1) / (ratio**2 - 1), rel=1e-4)
    # Creeping flow between cylinders (Frazer 1926), and Couette's torque.
    k, drag = 0.02 * ROOT_I / ratio, 4 / (math.log(ratio) - (ratio**2 - 1) / (ratio**2 + 1))
    assert (k**2 * fluid_function(k, ratio)).real == approx(drag, rel=1e-3)
    assert twist_function(k, ratio) == approx(2 / (1 - ratio**-2), rel=1e-3)


def test_a_wide_vessel_is_open_water():
    assert fluid_function(5 * ROOT_I, 1e4) == approx(fluid_function(5 * ROOT_I), rel=1e-6)


@given(st.floats(-1, 9), st.floats(1.01, 100))
def test_mass_and_damping_are_positive(log_kR, ratio):
    H = fluid_function(10**log_kR * ROOT_I, ratio)
    assert H.real > 1 > 0 > H.imag
