"""Shrunk and loose fits, grooves and wheels in the three models."""

import math

import numpy as np
import pytest
from rotors import CLAMP, COARSE, RHO, E, hz, rod

import fesolve
from fesolve.models.solid.model import SolidModel

HUB = {"position": 0.02, "diameter": 0.04, "width": 0.02}


@pytest.mark.parametrize("model", ["fourier", "solid"])
def test_a_hub_on_soft_springs_moves_as_a_rigid_body(model):
    """On a seat of area A, ω² is k A / m along each axis and k A R² / J about the shaft."""
    stiffness = 1e8  # so soft that the metal's own give is under 1e-4 of it
    ends = [*CLAMP, {"position": 0.04, "kind": "clamped"}]
    case = rod(0.04, disc=[HUB | {"contact_stiffness": stiffness}], support=ends, mesh=COARSE)
    springs = stiffness * math.pi * 0.02 * 0.02
    mass = RHO * math.pi * (0.02**2 - 0.01**2) * 0.02
    polar = mass * (0.02**2 + 0.01**2) / 2
    diametral = polar / 2 + mass * 0.02**2 / 12
    twisting = springs * 0.01**2 / polar
    rocking = springs * (0.01**2 / 2 + 0.02**2 / 12) / diametral
    expected = np.sqrt([twisting, rocking, rocking, *[springs / mass] * 3]) / math.tau
    assert hz(fesolve.modal(case, model=model, modes=6)) == pytest.approx(expected, rel=2e-3)


def test_a_fit_lies_between_loose_and_integral_and_the_beam_follows_it():
    def first_hz(model="fourier", **fit):
        sleeve = {"position": 0.04, "length": 0.02, "diameter": 0.03} | fit
        case = rod(0.2, sleeve=[sleeve], support=CLAMP, mesh=COARSE)
        return hz(fesolve.modal(case, model=model, modes=2))[0]

    integral = first_hz()
    shrunk = first_hz(contact_stiffness=1e13)
    assert first_hz(fit="loose") < shrunk < 0.99 * integral
    assert first_hz(contact_stiffness=1e18) == pytest.approx(integral, rel=1e-3)
    assert first_hz("beam", contact_stiffness=1e13) == pytest.approx(shrunk, rel=2e-3)


def test_a_loose_sleeve_adds_only_its_mass():
    """Over the whole of a slender shaft it lowers a frequency by √(mass ratio), here d/D."""
    pins = [{"position": z, "kind": "pinned"} for z in (0, 2)]
    sleeve = {"position": 1, "length": 2, "diameter": 0.03, "fit": "loose"}
    bare = math.pi / 2 / 2**2 * math.sqrt(E / RHO) * 0.02 / 4
    result = fesolve.modal(rod(2, sleeve=[sleeve], support=pins), model="beam", modes=2)
    assert hz(result, "bending")[0] == pytest.approx(bare * 2 / 3, rel=5e-3)


def test_the_liquid_meets_all_of_a_shrunk_wheel_and_a_groove():
    """By the divergence theorem, the motion u = (x, y, z) / 3 pushes away the rotor's volume."""
    wheel = [[0.01, 0], [0.024, 0], [0.024, 0.014], [0.017, 0.014], [0.017, 0.007], [0.01, 0.007]]
    case = rod(
        0.04,
        groove=[
            {"position": 0.01, "depth": 0.002, "opening_angle": "120 deg", "root_radius": 0.004}
        ],
        disc=[{"position": 0.026, "profile": wheel, "contact_stiffness": 1e13}],
        fluid={"name": "water", "model": "acoustic", "lid": True}
        | {"vessel_diameter": 0.08, "surface": -0.02, "floor": 0.06},
        mesh=COARSE,
    )
    structure = SolidModel(case).structure()
    swelling = structure.deformation.solid.points.ravel() / 3
    pushed = swelling @ structure.cavity.coupling @ structure.cavity.uniform
    assert abs(pushed) == pytest.approx(fesolve.check(case).mass_kg / RHO, rel=2e-3)


def test_a_spin_that_loosens_a_fit_is_warned_of():
    case = rod(0.04, disc=[HUB | {"interference": "1 um"}], beam={"step_compliance": False})
    loose_rpm = fesolve.check(case).fits[0].loosening_rpm
    for share, is_warned in ((0.4, False), (0.6, True)):
        result = fesolve.modal(case, model="beam", modes=2, speed=f"{share * loose_rpm} rpm")
        assert any("fit of disc.0" in warning for warning in result.warnings) == is_warned
