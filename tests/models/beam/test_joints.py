"""The joints that the beam takes from the half-plane solid, against references and invariants."""

import math
import os
import subprocess
import sys

import numpy as np
import pytest
from pytest import approx
from rotors import CLAMP, NU, RHO, STEEL, example, hz, pins, rod
from scipy.integrate import simpson

import fesolve
from fesolve.models.beam.joints.find import MOST_FACES, find_joints
from fesolve.models.beam.joints.shape import unit_shape
from fesolve.models.beam.slabs import Slabs

DISC = {"position": 0.2, "diameter": 0.08, "width": 0.02}
ROLL = [
    {"length": 0.08, "diameter": 0.025},
    {"length": 2.1, "diameter": 0.3},
    {"length": 0.08, "diameter": 0.025},
]


def beam(case, **options):
    return fesolve.modal(case, model="beam", **options)


def shapes(case):
    return [unit_shape(joint) for joint in find_joints(Slabs(case))]


def test_the_example_has_the_frequencies_of_a_converged_solid():
    """Extrapolated in 3D, and confirmed by CalculiX to 0.01 %."""
    result = beam(example(fluid=None, crack=None), modes=7)
    modes = [result.modes[index] for index in (0, 2, 4, 5)]
    for mode, converged in zip(modes, (11.194, 103.77, 130.69, 308.64)):
        assert abs(mode.frequency_hz / converged - 1) < mode.error_estimate < 3e-3


def test_a_narrow_groove_is_as_flexible_as_a_crack_round_the_shaft():
    """c = 2 (1 − ν²)/E ∫ K² π r da, with K from a table that Benthem and Koiter's meets to 4 %."""
    depths = np.array([0, 0.1, 0.2, 0.3])  # in radii
    K = np.array([1.12, 1.167, 1.317, 1.597]) * np.sqrt(np.pi * depths) * 4 / np.pi
    compliance = 2 * (1 - NU**2) * simpson(K**2 * np.pi * (1 - depths), x=depths)
    as_length = compliance * np.pi / 4 * 0.01

    half = {"length": 0.3995, "diameter": 0.02}
    flanks = [
        {"length": 0.0005, "diameter": 0.02, "end_diameter": 0.014},
        {"length": 0.0005, "diameter": 0.014, "end_diameter": 0.02},
    ]
    grooved = hz(beam(rod(shaft=[half, *flanks, half], support=pins(0, 0.8))), "bending")[0]
    plain = hz(beam(rod(0.8, support=pins(0, 0.8))), "bending")[0]
    # A hinge in the middle of a pinned span adds 2ℓ/L to 1/ω².
    assert (plain / grooved) ** 2 - 1 == approx(2 * as_length / 0.8, rel=0.05)


def test_a_roll_has_no_mode_that_depends_on_the_elements():
    usual, fine = (
        beam(rod(shaft=ROLL, support=pins(0.04, 2.22), beam={"elements": count}), modes=9)
        for count in (None, 400)
    )
    assert hz(usual) == approx(hz(fine), rel=2e-3)
    assert not usual.warnings
    # The body twists as a free rod, and nothing but two rigid and one flexible pair lies below.
    assert hz(usual, "torsion")[0] == approx(math.sqrt(200e9 / 2.6 / RHO) / (2 * 2.1), rel=1e-3)
    assert (hz(usual, "bending") < hz(usual, "torsion")[0]).sum() == 6


def test_a_plain_shaft_has_no_joints_however_it_is_divided():
    pieces = [{"length": length, "diameter": 0.02} for length in (0.1, 0.003, 0.2)]
    assert not shapes(rod(shaft=pieces, support=CLAMP))


def test_a_joints_key_is_free_of_place_scale_modulus_supports_and_cracks():
    changed = rod(
        1.5,
        0.06,
        material=STEEL | {"youngs_modulus": 70e9, "density": 2700, "loss_factor": 0.01},
        disc=[{"position": 0.9173, "diameter": 0.24, "width": 0.06}],
        support=pins(0.1, 0.95),
        crack=[{"position": 0.3, "depth": 0.01}],
    )
    assert shapes(changed) == shapes(rod(disc=[DISC]))
    assert shapes(rod(disc=[DISC | {"width": 0.021}])) != shapes(rod(disc=[DISC]))


def test_a_rotor_three_times_as_large_has_a_third_of_the_frequencies():
    small = beam(rod(disc=[DISC]))
    large = beam(rod(1.2, 0.06, disc=[{key: 3 * size for key, size in DISC.items()}]))
    assert 3 * hz(large) == approx(hz(small), rel=1e-6)
    estimates = [[mode.error_estimate or 0 for mode in each.modes] for each in (small, large)]
    assert estimates[0] == approx(estimates[1], rel=1e-2)


def test_a_long_row_of_steps_is_cut_into_joints_that_touch():
    shaft = [{"length": 0.01, "diameter": 0.02 + 0.004 * (k % 2)} for k in range(40)]
    joints = find_joints(Slabs(rod(shaft=shaft)))
    assert [joint.start for joint in joints] == [0, *(joint.stop for joint in joints[:-1])]
    assert joints[-1].stop == 0.4
    assert max(len(joint.bands) for joint in joints) < 2 * MOST_FACES


def test_each_material_damps_by_its_share_of_the_strain_energy():
    """That share is −d ln ω²/d ln E, and the damping ratio is half of it times the loss factor."""

    def first(modulus, loss_factor):
        soft = {"youngs_modulus": modulus, "poisson_ratio": 0.35, "density": 1400}
        hub = DISC | {"width": 0.04, "material": soft | {"loss_factor": loss_factor}}
        return beam(rod(disc=[hub], support=pins(0, 0.4))).modes[2]

    share = 2 * math.log(first(3.3e9, 0).frequency_hz / first(3e9 / 1.1, 0).frequency_hz)
    share /= math.log(1.21)
    assert first(3e9, 0.02).damping_ratio == approx(share * 0.02 / 2, rel=0.1)


def run_python(code, cache):
    environment = os.environ | {"FESOLVE_CACHE": str(cache)}
    done = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, env=environment
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_a_known_joint_loads_neither_gmsh_nor_dolfinx():
    beam(example(fluid=None))
    code = (
        "import sys, fesolve\n"
        "changes = {'fluid': None, 'crack.0.position': 0.3, 'material.youngs_modulus': 1e11}\n"
        "result = fesolve.modal(fesolve.load_case('overhung-in-oil', changes), model='beam')\n"
        "print(result.warnings, {'gmsh', 'dolfinx'} & set(sys.modules))"
    )
    assert run_python(code, os.environ["FESOLVE_CACHE"]).strip() == "[] set()"


def test_without_dolfinx_the_table_of_collars_stands_in_and_says_so(tmp_path):
    code = (
        "import sys; sys.modules.update(dict.fromkeys(['gmsh', 'dolfinx', 'petsc4py']))\n"
        "import fesolve\n"
        f"case = fesolve.Case(**{rod(shaft=ROLL, support=pins(0.04, 2.22)).to_dict()})\n"
        "result = fesolve.modal(case, model='beam', modes=9)\n"
        "print(*[mode.frequency_hz for mode in result.modes])\n"
        "print({mode.error_estimate for mode in result.modes}, *result.warnings)"
    )
    frequencies, said = run_python(code, tmp_path).splitlines()
    assert said.startswith("{None} The joints at z = ")
    assert "not derived" in said
    derived = beam(rod(shaft=ROLL, support=pins(0.04, 2.22)), modes=9)
    assert np.array(frequencies.split(), dtype=float) == approx(hz(derived), rel=0.04)


@pytest.mark.parametrize(("discs", "is_warned"), [([DISC], True), ([], False)])
def test_a_plain_timoshenko_beam_says_which_joints_it_leaves_out(discs, is_warned):
    result = beam(rod(disc=discs, support=CLAMP, beam={"step_compliance": False}))
    assert any("step_compliance" in warning for warning in result.warnings) == is_warned
    assert (result.modes[0].error_estimate is None) == is_warned
