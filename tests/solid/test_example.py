"""The main example against a separate DOLFINx program, whose values are in docs/validation.md."""

import pytest
from pytest import approx
from rotors import example, hz

import fesolve


def test_dry_frequencies_and_crack_shifts():
    modes = fesolve.modal(example(fluid=None), modes=6).modes
    assert [(m.kind, m.plane) for m in modes] == [
        *[("bending", "weak"), ("bending", "strong")] * 2,
        ("torsion", None),
        ("bending", "weak"),
    ]
    intact = [11.194, 11.194, 103.77, 103.77, 130.69, 308.64]
    assert [m.intact_frequency_hz for m in modes] == approx(intact, rel=1e-3)
    shifts = [0.897, 0.113, 0.766, 0.092, 0.226, 0.744]
    assert [100 * m.crack_shift for m in modes] == approx(shifts, rel=0.03)
    assert all(m.damping_ratio is None for m in modes)


def test_inviscid_water():
    case = example(crack=None, fluid__density=1000, fluid__model="acoustic")
    assert hz(fesolve.modal(case, modes=4)) == approx([10.92, 10.92, 101.8, 101.8], rel=2e-3)


@pytest.mark.parametrize("model", ["solid", "beam"])
@pytest.mark.parametrize(
    ("density", "stokes", "peak_hz", "per_eccentricity"),
    [
        (1000, 0.01, 10.904, 319),
        (1123, 0.0633, 10.849, 112.3),
        (1193, 0.541, 10.758, 35.18),
        (1232, 2.9, 10.605, 13.89),
    ],
)
def test_viscous_peaks(model, density, stokes, peak_hz, per_eccentricity):
    case = example(crack=None, fluid__density=density, fluid__kinematic_viscosity=f"{stokes} St")
    (peak,) = fesolve.harmonic(case, model=model).peaks
    assert peak.frequency_hz == approx(peak_hz, rel=1.5e-3)
    assert peak.amplitude_per_eccentricity == approx(per_eccentricity, rel=0.03)
