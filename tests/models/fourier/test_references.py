"""The fourier model against the values of a separate 3D program, which docs/validation.md lists."""

import numpy as np
import pytest
from rotors import CLAMP, E, example, hz, rod

import fesolve

INTACT_HZ = np.array([11.194, 11.194, 103.77, 103.77, 130.69, 308.64])
SHIFTS = np.array([0.897, 0.113, 0.766, 0.092, 0.226, 0.744]) / 100
# By a/D: a straight crack's compliance times E R, and times E R³ about x, y and z.
COMPLIANCES = {
    0.1: (0.0094, 0.0067, 0.1228, 0.0375),
    0.3: (0.1994, 0.2357, 1.622, 0.5108),
    0.5: (1.456, 1.285, 6.908, 1.991),
    0.7: (11.97, 5.199, 31.21, 6.971),
}


def test_the_example_has_the_reference_frequencies_within_its_estimates():
    result = fesolve.modal(example(fluid=None), model="fourier", modes=6)
    exact = INTACT_HZ * (1 - SHIFTS)
    assert [mode.intact_frequency_hz for mode in result.modes] == pytest.approx(INTACT_HZ, rel=3e-4)
    assert hz(result) == pytest.approx(exact, rel=3e-4)
    assert [mode.crack_shift for mode in result.modes] == pytest.approx(SHIFTS, rel=0.03)
    estimates = np.array([mode.error_estimate for mode in result.modes])
    good_to = 1e-4  # the reference itself
    assert (np.abs(hz(result) / exact - 1) < estimates + good_to).all()
    assert estimates.max() < 1e-3


def tip_motions(cracks):
    """The stretch, the two tilts and the twist of a cantilever's tip, each under its unit load."""

    def tip(**loads):
        case = rod(0.12, support=CLAMP, crack=cracks, **loads)
        return fesolve.static(case, model="fourier").deflection[-1]

    def unit(direction):
        return {"position": 0.12, "direction": direction, "magnitude": 1}

    # By the crack's symmetry, these three do no work on each other.
    apart = tip(force=[unit("z")], moment=[unit("x"), unit("z")])
    weak = tip(moment=[unit("y")])
    return np.array([apart.z_m, apart.rotation_x_rad, weak.rotation_y_rad, apart.twist_rad])


@pytest.fixture(scope="module")
def intact_tip():
    return tip_motions([])


@pytest.mark.parametrize("depth", COMPLIANCES)
def test_a_crack_adds_the_reference_compliance(depth, intact_tip):
    radius = 0.01
    added = tip_motions([{"position": 0.06, "depth": 2 * radius * depth}]) - intact_tip
    dimensionless = added * E * radius ** np.array([1, 3, 3, 3])
    assert dimensionless == pytest.approx(COMPLIANCES[depth], rel=0.03)


def test_the_inviscid_frequencies_in_water():
    case = example(crack=None, fluid__density=1000, fluid__model="acoustic")
    result = fesolve.modal(case, model="fourier", modes=4, references=False)
    assert hz(result)[::2] == pytest.approx([10.92, 101.8], rel=1e-3)


@pytest.mark.parametrize(
    ("density", "stokes", "peak_hz", "amplitude"),
    [(1000, 0.01, 10.904, 319), (1232, 2.9, 10.605, 13.89)],
)
def test_the_viscous_peaks(density, stokes, peak_hz, amplitude):
    viscosity = f"{stokes} St"
    case = example(crack=None, fluid__density=density, fluid__kinematic_viscosity=viscosity)
    (peak,) = fesolve.harmonic(case, model="fourier").peaks
    assert peak.frequency_hz == pytest.approx(peak_hz, rel=2e-3)
    assert peak.amplitude_per_eccentricity == pytest.approx(amplitude, rel=0.02)
