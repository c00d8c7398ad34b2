"""Swirl by strips, against a separate calculation and against closed forms. F = −Z ξ."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from fesolve.elements.liquid.regime import Gaps
from fesolve.elements.liquid.strip import strip_liquid
from fesolve.geometry import Strip
from fesolve.parts.substances import Fluid
from fesolve.validation.swirl import FLUID_FUNCTIONS, SPINS, strip_function

RHO, A = 1000.0, 0.05


def liquid(gap, nu, **more):
    bore = {"vessel_diameter": 2 * (A + gap), "surface": 0, "floor": 1}
    fluid = Fluid(density=RHO, kinematic_viscosity=nu, model="strip", **bore, **more)
    return strip_liquid(fluid, [Strip(z=0.5, width=1.0, radius=A, flooded=0.0)])


def forward(liquid, omega, speed):
    return (liquid.dynamic_stiffness(1j * omega, speed) @ [1, -1j, 0])[0]


@pytest.mark.parametrize(("ratio", "whirl"), FLUID_FUNCTIONS)
def test_the_fluid_function_of_a_spinning_cylinder(ratio, whirl):
    found = [strip_function(ratio, whirl, spin * whirl) for spin in SPINS]
    assert found == approx(FLUID_FUNCTIONS[ratio, whirl], rel=2e-3)


@pytest.mark.parametrize("omega", [-1.0, 0.0, 0.2, 1.0, 3.0])
def test_a_thin_film_has_sommerfelds_damping_and_its_inertia(omega):
    """Both limits are for c/a → 0, and the gap is a thousandth of the radius."""
    gap, nu, speed = A / 1000, 1e-5, 1.0
    Z = forward(liquid(gap, nu), omega, speed)
    assert Z.imag == approx(
        (omega - speed / 2) * 12 * math.pi * RHO * nu * (A / gap) ** 3, rel=5e-3
    )
    inertia = 6 * omega**2 / 5 - 6 * omega * speed / 5 + speed**2 / 5
    assert -Z.real / (RHO * math.pi * A**3 / gap) == approx(inertia, rel=5e-3, abs=2e-3)


@pytest.mark.parametrize("reynolds", [3e3, 3e4, 3e5])
def test_a_turbulent_film_follows_bulk_flow(reynolds):
    """Fritz's inertia, and Blasius's friction on both walls, at a whirl near half the spin."""
    gap, nu = A / 100, 1e-6
    speed = reynolds * nu / (A * gap)
    added_mass = RHO * math.pi * A**3 / gap
    friction_rate = 1.75 * 0.079 * reynolds**-0.25 * speed * A / (2 * gap)
    relative = 0.1 * speed
    Z = forward(liquid(gap, nu), speed / 2 + relative, speed)
    assert Z.imag == approx(added_mass * friction_rate * relative, rel=0.03)
    # The walls' layers add some inertia, as they add a fifth in laminar flow.
    assert 1 < -Z.real / (added_mass * relative**2) < 1.2
    assert abs(forward(liquid(gap, nu), speed / 2, speed)) < 1e-9 * added_mass * speed**2


@given(st.floats(-2, 1), st.floats(-7, -2), st.floats(0, 4))
def test_without_spin_the_liquid_is_at_rest(log_gap, log_nu, log_omega):
    values = (A * 10**log_gap, 10**log_nu)
    omega = 10**log_omega
    at_rest = forward(liquid(*values, swirl=False), omega, 100.0)
    assert forward(liquid(*values), omega, 0.0) == at_rest
    assert forward(liquid(*values), omega, 1e-7 * omega) == approx(at_rest, rel=1e-5)


@given(st.floats(-2, 1), st.floats(0, 6), st.complex_numbers(max_magnitude=3))
def test_turning_axes_see_the_same_whirl(log_gap, log_reynolds, ratio):
    drag = liquid(A * 10**log_gap, 1e-5).drag
    speed = 1e-5 * 10**log_reynolds / A**2
    s = speed * (abs(ratio.real) + 0.01 + 1j * ratio.imag)
    whirl = np.array([1, -1j, 0])
    assert drag.turning(s - 1j * speed, speed) @ whirl == approx(drag.fixed(s, speed) @ whirl)


def test_the_force_does_not_jump_where_the_flow_turns_turbulent():
    gap, nu = A / 10, 1e-6
    speeds = np.geomspace(900, 2200, 90) * nu / (A * gap)
    Z = np.array([forward(liquid(gap, nu), -speed, speed) / speed**2 for speed in speeds])
    assert np.abs(np.diff(Z) / Z[1:]).max() < 0.01


@pytest.mark.parametrize(("gap", "critical"), [(0.002, 41.2 / 0.002**0.5), (0.5, 76.4)])
def test_taylor_vortices_begin_at_the_published_speed(gap, critical):
    gaps = Gaps(np.array([1.0]), np.array([100.0]), 1 + gap)
    below, above = (gaps.state(part * critical / gap) for part in (0.97, 1.03))
    assert (below.regime, below.is_trusted) == ("laminar", True)
    assert (above.regime, above.is_trusted) == ("Taylor vortices", False)
    assert above.taylor == approx(1.03 * critical * gap**0.5)


def test_turbulence_has_a_settled_model_only_in_a_narrow_gap():
    narrow, wide = (Gaps(np.ones(1), np.ones(1), bore).state(1e6) for bore in (1.1, 3.0))
    assert (narrow.regime, narrow.is_trusted, narrow.reynolds) == ("turbulent", True, approx(1e5))
    assert (wide.regime, wide.is_trusted, wide.reynolds) == ("turbulent", False, approx(1e6))
