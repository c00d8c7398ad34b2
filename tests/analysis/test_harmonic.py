import math

import numpy as np
import pytest
from pytest import approx
from rotors import CLAMP, COARSE, STEEL, bearings, example, pins, rigidity, rod, span

import fesolve

LIGHT = STEEL | {"density": 1e-3}
SHAKER = [{"position": 0.1, "magnitude": 1, "direction": "x", "kind": "harmonic"}]
WATER = {"name": "water", "vessel_diameter": 0.08, "surface": 0.1, "floor": 0.22}


@pytest.mark.parametrize(
    "tables",
    [
        {"support": CLAMP, "material": STEEL | {"loss_factor": 0.01}},
        {"support": bearings(0, 0.15, kxx=1e6, kyy=2e6, kxy=1e4, cxx=50, cyy=20)},
        {"support": CLAMP, "fluid": WATER},
        {"support": pins(0, 0.2), "fluid": WATER | {"model": "acoustic"}},
    ],
    ids=["loss factor", "bearings", "viscous", "acoustic"],
)
def test_the_reduced_response_matches_the_direct_solve(tables):
    crack = [{"position": 0.06, "depth": 0.005, "angle": "30 deg"}]
    harmonic = span(50, 2500, probe=0.17)
    case = rod(0.2, crack=crack, force=SHAKER, harmonic=harmonic, mesh=COARSE, **tables)
    checks = fesolve.harmonic(case, direct=True).direct_check
    assert len(checks) >= 2
    assert max(check.difference for check in checks) < 5e-3


@pytest.mark.parametrize("model", ["beam", "lumped"])
def test_one_mass_with_a_loss_factor(model):
    """δ/ε = r²/|1 − r² + iη|, whose peak is √(1 + η²)/η at r² = 1 + η²."""
    L, m, eta = 1.0, 2.0, 0.02
    f0 = math.sqrt(3 * rigidity() / L**3 / m) / math.tau
    case = rod(
        L,
        beam={"step_compliance": False},
        material=LIGHT | {"loss_factor": eta},
        support=CLAMP,
        disc=[{"position": L, "mass": m}],
        unbalance=[{"position": L, "eccentricity": 1e-5, "phase": "20 deg"}],
        harmonic=span(0.5 * f0, 2 * f0, 7, spinning=False),
    )
    result = fesolve.harmonic(case, model=model)
    (peak,) = result.peaks
    assert peak.frequency_hz == approx(f0 * math.hypot(1, eta), rel=2e-4)
    assert peak.amplitude_per_eccentricity == approx(math.hypot(1, eta) / eta, rel=1e-3)
    x, y = (next(c for c in result.curves if c.component == axis) for axis in "xy")
    assert x.phase_deg[0] == approx(20 - math.degrees(math.atan(eta / 0.75)), abs=0.01)
    assert y.phase_deg[0] == approx(x.phase_deg[0] - 90)


def test_peaks_do_not_depend_on_the_grid():
    water = {"fluid__kinematic_viscosity": "0.01 St", "fluid__model": "strip"}
    few, many = (
        fesolve.harmonic(example(harmonic__points=n, **water), model="lumped").peaks
        for n in (2, 900)
    )
    assert len(few) == 2
    assert [p.amplitude_m for p in few] == approx([p.amplitude_m for p in many], rel=1e-5)


def test_a_sensor_reads_its_own_quantity():
    sensors = [
        {"name": q, "position": 0.2, "quantity": q} for q in ("displacement", "acceleration")
    ]
    case = rod(0.2, support=CLAMP, force=SHAKER, sensor=sensors, harmonic=span(10, 100))
    x, a = fesolve.harmonic(case, model="beam").curves
    assert a.unit == "m/s^2"
    assert a.amplitude == approx((math.tau * np.array(x.frequencies_hz)) ** 2 * x.amplitude)


def test_the_beam_is_meshed_for_the_top_of_the_range():
    """The 20th mode of a pinned Euler-Bernoulli beam is at 400 times the first."""
    length = 2.0
    first = math.pi / 2 / length**2 * math.sqrt(rigidity() / (7850 * math.pi * 1e-4))
    case = rod(
        length,
        material=STEEL | {"loss_factor": 0.002},
        support=pins(0, length),
        beam={"shear": False, "rotary_inertia": False},
        force=[SHAKER[0] | {"position": 0.05}],
        harmonic=span(380 * first, 420 * first, 3),
    )
    (peak,) = fesolve.harmonic(case, model="beam").peaks
    assert peak.frequency_hz == approx(400 * first, rel=2e-3)
