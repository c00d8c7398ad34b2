"""`static` at a speed, and the limits of linear theory."""

import math
import re

import pytest
from pytest import approx
from rotors import CLAMP, bearings, pins, rigidity, rod

import fesolve

EI, AREA = rigidity(), math.pi * 0.01**2


def force(position, magnitude, direction="x"):
    return {"position": position, "magnitude": magnitude, "direction": direction}


def warnings(case, **options):
    return " ".join(fesolve.static(case, model="beam", **options).warnings)


def stated_per_cent(text):
    return float(re.search(r"by about ([\d.]+) %", text)[1])


def test_bearings_are_taken_at_the_speed():
    """A stiff shaft on two bearings moves by K⁻¹ F/2, and each pushes back with F/2."""
    table = {"speeds": ["0 rpm", "2000 rpm"], "kxx": [1e4, 3e4], "kyy": [1e4, 3e4]}
    support = bearings(0, 0.1, **table, kxy=[0, 2e4], kyx=[0, -2e4])
    case = rod(0.1, 0.05, support=support, force=[force(0.05, 10)])
    result = fesolve.static(case, speed="1000 rpm", model="beam")
    moved = 5 / complex(2e4, -1e4)
    assert (result.deflection[0].x_m, result.deflection[0].y_m) == approx((moved.real, moved.imag))
    for reaction in result.reactions:
        assert (reaction.force_x_n, reaction.force_y_n) == approx((-5, 0), abs=1e-6)
    assert result.speed_rpm == approx(1000)


@pytest.mark.parametrize(("slope", "is_warned"), [(0.08, False), (0.12, True)])
def test_a_large_slope_is_not_linear(slope, is_warned):
    """Half the length overhangs the clamp, so that the deflection alone would pass."""
    clamp = [{"position": 0.4, "kind": "clamped"}]
    case = rod(0.8, support=clamp, force=[force(0.8, slope * 2 * EI / 0.4**2)])
    assert ("too large to be linear" in warnings(case)) == is_warned


def test_a_large_twist_is_not_linear():
    torque = [{"position": 0.4, "magnitude": 5000, "direction": "z"}]
    assert "twist" in warnings(rod(support=CLAMP, moment=torque))


def test_two_clamps_stretch_the_shaft_long_before():
    """With δ at midspan ∫w′² is 4.8 δ²/L, and tension stiffens the span by 0.06 (δ/r)²."""
    length, deflection, gyration = 1.0, 0.004, 0.005
    load = [force(length / 2, 192 * EI * deflection / length**3)]
    clamps = [{"position": z, "kind": "clamped"} for z in (0, length)]
    told = warnings(rod(length, support=clamps, force=load))
    assert stated_per_cent(told) == approx(6 * (deflection / gyration) ** 2, rel=0.05)
    assert not warnings(rod(length, support=[*CLAMP, *pins(length)], force=load))


def test_an_axial_load_softens_by_its_part_of_euler_s():
    euler = math.pi**2 * EI / 2**2  # of a cantilever 1 m long
    thrust = force(1, -0.2 * euler, "z")
    told = warnings(rod(1, support=CLAMP, force=[thrust, force(1, 1)]))
    assert "soften" in told
    assert stated_per_cent(told) == approx(20, rel=0.06)
    assert not warnings(rod(1, support=CLAMP, force=[thrust]))
