import math

import pytest
from pytest import approx
from rotors import CLAMP, RHO, bearings, example, hz, pins, rigidity, rod

import fesolve

LINE = RHO * math.pi * 0.01**2


def test_the_overhung_model_on_the_example():
    """K = 3EI/L³ under the disc and 0.2427 of the shaft, with L to the shaft's end."""
    mass = RHO * math.pi * 0.055**2 * 0.02 + 0.2427 * LINE * 0.8
    result = fesolve.modal(example(fluid=None, crack=None), model="lumped")
    assert hz(result) == approx(
        [math.sqrt(3 * rigidity() / 0.8**3 / mass) / math.tau] * 2, rel=1e-6
    )


@pytest.mark.parametrize(
    ("support", "roots"),
    [
        (pins(0, 1), (math.pi, math.tau)),
        ([*CLAMP, {"position": 1, "kind": "clamped"}], (4.73004, 7.85320)),
    ],
)
def test_both_kinds_of_ends(support, roots):
    found = hz(fesolve.modal(rod(1, support=support), model="lumped", modes=4))
    assert found[::2] == approx(
        [k**2 * math.sqrt(rigidity() / LINE) / math.tau for k in roots], rel=1e-5
    )


def test_a_crack_between_supports_acts_as_in_a_plain_beam():
    plain = {"crack_compliance": "strip", "shear": False, "rotary_inertia": False}
    case = rod(
        1,
        support=pins(0, 1),
        disc=[{"position": 0.5, "mass": 1}],
        crack=[{"position": 0.3, "depth": 0.007}],
        beam=plain,
    )
    lumped, beam = (
        hz(fesolve.modal(case, model=model, modes=4), "bending") for model in ("lumped", "beam")
    )
    assert lumped == approx(beam, rel=2e-4)


def test_the_comparison_goes_on_without_it():
    rows = fesolve.run(rod(support=bearings(0, 0.3, kxx=1e6, kyy=1e6)), model="beam").comparison
    (absent,) = (row for row in rows if row.model == "lumped")
    assert absent.value is None
    assert "need one clamped end" in absent.note
