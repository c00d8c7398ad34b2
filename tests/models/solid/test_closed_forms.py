import math

import numpy as np
import pytest
from pytest import approx
from rotors import CLAMP, COARSE, RHO, E, G, bearings, hz, pins, rigidity, rod, span

import fesolve

BOTH = pytest.mark.parametrize("model", ["solid", "beam"])


@BOTH
def test_a_free_rod_has_six_rigid_modes_and_whole_pairs(model):
    L, d = 0.6, 0.02
    result = fesolve.modal(rod(L, d), modes=14, model=model)
    assert list(hz(result, "rigid")) == [0] * 6
    bending = hz(result, "bending")
    assert bending[::2] == approx(bending[1::2], rel=3e-4)
    # Euler-Bernoulli, less Goens's first correction for shear and rotary inertia.
    slender = 4.7300**2 / L**2 * d / 4 * math.sqrt(E / RHO) / math.tau
    assert bending[0] == approx(slender / math.sqrt(1 + 4.94 * (d / L) ** 2), rel=1e-3)
    assert hz(result, "torsion")[0] == approx(math.sqrt(G / RHO) / (2 * L), rel=1e-3)
    assert hz(result, "axial")[0] == approx(math.sqrt(E / RHO) / (2 * L), rel=1e-3)


def test_frequencies_converge_at_the_fourth_order():
    """Quadratic cells. Torsion of a round bar is exact in elasticity, so its error is known."""
    L, sizes, errors, unknowns = 0.04, (0.01, 0.0062, 0.004), [], []
    for size in sizes:
        result = fesolve.modal(rod(L, 0.02, mesh={"size": size}), modes=12)
        errors.append(abs(hz(result, "torsion")[1] / (math.sqrt(G / RHO) / L) - 1))
        unknowns.append(result.cells)
    assert -3 * np.polyfit(np.log(unknowns), np.log(errors), 1)[0] == approx(4, abs=0.8)


@BOTH
def test_a_cantilever_bends_twists_and_stretches(model):
    L, F, T = 0.4, 100, 5
    forces = [{"position": L, "magnitude": F, "direction": axis} for axis in "yz"]
    moments = [{"position": L, "magnitude": T, "direction": "z"}]
    result = fesolve.static(rod(L, support=CLAMP, force=forces, moment=moments), model=model)
    tip, (clamp,) = result.deflection[-1], result.reactions
    assert tip.y_m == approx(F * L**3 / (3 * rigidity()), rel=5e-3)
    assert tip.z_m == approx(F * L / (E * math.pi * 0.01**2), rel=5e-3)
    assert result.twist_rad == approx(T * L / (2 * rigidity() * G / E), rel=2e-3)
    assert (clamp.force_y_n, clamp.force_z_n) == approx((-F, -F), rel=1e-5)
    assert (clamp.moment_x_n_m, clamp.moment_z_n_m) == approx((F * L, -T), rel=1e-5)


@pytest.mark.parametrize("model", ["solid", "beam", "lumped"])
def test_a_pinned_shaft_sags_under_its_weight(model):
    L, w = 0.6, RHO * 9.81 * math.pi * 0.01**2
    result = fesolve.static(rod(L, support=pins(0, L), orientation="horizontal"), model=model)
    assert result.max_deflection_m == approx(5 * w * L**4 / (384 * rigidity()), rel=5e-3)
    assert [r.force_x_n for r in result.reactions] == approx([-w * L / 2] * 2, rel=2e-3)


@BOTH
def test_a_stiff_rotor_bounces_on_its_bearings(model):
    k, c, disc = 1e4, 4, {"position": 0.05, "mass": 2}
    support = bearings(0, 0.1, kxx=k, kyy=2 * k, cxx=c, cyy=c)
    case = rod(0.1, 0.03, support=support, disc=[disc], mesh=COARSE)
    mass = 2 + RHO * math.pi * 0.015**2 * 0.1
    first = fesolve.modal(case, modes=2, model=model).modes[2]
    assert first.frequency_hz == approx(math.sqrt(2 * k / mass) / math.tau, rel=2e-3)
    assert first.damping_ratio == approx(c / math.sqrt(2 * k * mass), rel=3e-3)


def test_an_undamped_resonance_is_unbounded():
    unbalance = [{"position": 0.4, "magnitude": 1e-5}]
    case = rod(
        support=CLAMP, unbalance=unbalance, harmonic=span(50, 120, spinning=False), mesh=COARSE
    )
    result = fesolve.harmonic(case)
    assert [peak.amplitude_m for peak in result.peaks] == [None]
    assert any("unbounded" in warning for warning in result.warnings)
