"""Each spinning analysis in a swirling liquid. Strips stand in for the solved flow, to be quick."""

import math

import numpy as np
import pytest
from pytest import approx
from rotors import hz, span, whirls

import fesolve
from fesolve.analysis.periodic.porting import ported_rotor
from fesolve.analysis.periodic.transient import floquet_multiplier
from fesolve.models.registry import create_model
from fesolve.parts.units import RPM
from fesolve.validation.swirl import shaft_in_annulus, strip_function

CASE = shaft_in_annulus(model="strip")
UNBALANCED = {"unbalance": [{"position": 0.8, "magnitude": 1e-5}]}
CRACKED = {"crack": [{"position": 0.7, "depth": 0.006, "breathing": "cosine"}]}
# The slender beam's mass per length over the displaced one, and its dry frequency in rad/s.
MASS_RATIO = 7850 / 900
DRY = (math.pi / 1.6) ** 2 * 0.005 * math.sqrt(200e9 / 7850)
PER_RATE = 0.01**2 / 2e-4  # a²/ν


def balance(omega, speed):
    """The slender beam's dynamic stiffness in a forward whirl, over its stiffness."""
    H = strip_function(1.5, omega * PER_RATE, speed * PER_RATE)
    return 1 - (omega / DRY) ** 2 * (1 + H / MASS_RATIO)


@pytest.fixture(scope="module")
def diagram():
    return fesolve.campbell(CASE, start="300 rad/s", stop="500 rad/s", points=2, modes=2)


def test_at_the_onset_the_forward_whirl_needs_no_force(diagram):
    speed = diagram.onset_rpm / RPM
    assert np.abs([balance(omega, speed) for omega in np.linspace(125, 140, 61)]).min() < 3e-3


def test_a_doubtful_flow_has_the_answer_at_rest_beside_it(diagram):
    assert diagram.swirl[-1].regime == "Taylor vortices"
    assert any("With the liquid at rest: onset" in warning for warning in diagram.warnings)
    onset = diagram.liquid_at_rest[0]
    assert (onset.with_swirl, onset.at_rest) == (diagram.onset_rpm, None)

    options = {"model": "beam", "modes": 2, "speed": "350 rad/s", "references": False}
    beside = fesolve.modal(CASE, **options).liquid_at_rest
    still = fesolve.modal(CASE.with_values({"fluid.swirl": False}), **options)
    assert [row.at_rest for row in beside if row.unit == "Hz"] == approx(
        hz(still, "bending"), rel=1e-4
    )
    assert hz(still, "bending") == approx([12.83, 12.83], rel=1e-3)
    assert not still.swirl and "fluid.swirl is false" in still.warnings[0]


@pytest.mark.parametrize("part", [0.97, 1.03])
def test_motion_in_time_grows_above_the_onset(diagram, part):
    speed = part * diagram.onset_rpm / RPM
    rotor = ported_rotor(create_model(CASE, "beam"), speed, speed)
    multiplier = floquet_multiplier(rotor, speed, np.zeros((1, 0)))
    assert (multiplier > 1) == (part > 1)


def test_time_integration_agrees_with_harmonic_balance():
    case = CASE.with_values(CRACKED | UNBALANCED | {"orientation": "horizontal"})
    balanced, integrated = (
        whirls(fesolve.orbit(case, speed="60 rad/s", integrate=flag)) for flag in (False, True)
    )
    for order in (0, 1, 2, 3):
        assert integrated[order] == approx(balanced[order], rel=0.01)


@pytest.mark.parametrize("model", ["beam", "lumped"])
def test_the_unbalance_peak_is_that_of_one_mode(model):
    case = CASE.with_values(UNBALANCED | {"harmonic": span(10, 20, 2, probe=0.8)})
    (peak,) = fesolve.harmonic(case, model=model).peaks
    omega = math.tau * peak.frequency_hz
    modal_mass = 7850 * math.pi * 0.01**2 * 1.6 / 2
    expected = 1e-5 * (omega / DRY) ** 2 / (modal_mass * abs(balance(omega, omega)))
    assert peak.amplitude_m == approx(expected, rel=0.01)


def test_a_crack_is_found_from_the_whirls(tmp_path):
    options = {"speed": "150 rad/s"}
    cracked = CASE.with_values({"crack": [{"position": 0.3, "depth": 0.008}]})
    modes = fesolve.modal(cracked, model="beam", modes=8, **options).modes
    rows = [f"{m.intact_frequency_hz},{m.frequency_hz}" for m in modes if m.kind == "bending"]
    table = tmp_path / "whirls.csv"
    table.write_text("\n".join(["intact_hz,cracked_hz", *rows]))
    result = fesolve.identify_frequencies(
        CASE, table, noise=2e-4, cracks=1, between=(0, 0.8), **options
    )
    (crack,) = result.cracks
    assert (crack.position_m, crack.depth_m) == approx((0.3, 0.008), rel=0.03)
    assert result.swirl[0].regime == "laminar"
