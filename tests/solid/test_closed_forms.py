import math

import numpy as np
import pytest
from pytest import approx
from rotors import CLAMP, COARSE, RHO, E, G, bearings, hz, pins, rigidity, rod, span
from scipy.special import jnp_zeros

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


def test_acoustic_modes_of_a_closed_cylinder():
    """A short stiff pin stands in the lid; the liquid rings at c/2H, c j′₁₁/2πR and their mixture."""
    c, R, H = 1500, 0.1, 0.2
    fluid = {"density": 1000, "sound_speed": c, "model": "acoustic", "lid": True}
    fluid |= {"vessel_diameter": 2 * R, "surface": 0.005, "floor": 0.005 + H}
    result = fesolve.modal(rod(0.01, 0.01, support=CLAMP, fluid=fluid), modes=5)
    along, across = c / (2 * H), c * jnp_zeros(1, 1)[0] / (math.tau * R)
    both = math.hypot(along, across)
    assert hz(result, "acoustic") == approx([along, across, across, both, both], rel=2e-3)


def test_added_mass_in_a_long_narrow_annulus():
    L, R, gap = 0.4, 0.01, 1.25
    fluid = {"name": "water", "model": "acoustic", "lid": True, "surface": 0, "floor": L}
    case = rod(L, support=pins(0, L), fluid=fluid | {"vessel_diameter": 2 * R * gap})
    mode = next(m for m in fesolve.modal(case, modes=2).modes if m.kind == "bending")
    H = (gap**2 + 1) / (gap**2 - 1)
    assert (mode.dry_frequency_hz / mode.frequency_hz) ** 2 - 1 == approx(H * 998.2 / RHO, rel=0.02)


def test_an_undamped_resonance_is_unbounded():
    unbalance = [{"position": 0.4, "magnitude": 1e-5}]
    case = rod(
        support=CLAMP, unbalance=unbalance, harmonic=span(50, 120, spinning=False), mesh=COARSE
    )
    result = fesolve.harmonic(case)
    assert [peak.amplitude_m for peak in result.peaks] == [None]
    assert any("unbounded" in warning for warning in result.warnings)
