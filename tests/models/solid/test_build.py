import math

import numpy as np
import pytest
import ufl
from pytest import approx
from rotors import CLAMP, COARSE, RHO, hz, pins, rod

import fesolve

LENGTH = 0.1
AREA = math.pi * 0.01**2


def integral(built, measure):
    """Of 1 over a measure: the three components' mass matrices each add up to it."""
    u, v = ufl.TrialFunction(built.space), ufl.TestFunction(built.space)
    return built.assemble(ufl.inner(u, v) * measure).sum() / 3


@pytest.mark.parametrize("supports", [CLAMP, pins(0.01, 0.09)], ids=["clamped", "pinned"])
def test_the_matrices_have_the_modes_of_modal(supports):
    case = rod(LENGTH, support=supports, mesh=COARSE)
    expected = hz(fesolve.modal(case, modes=2))
    found, _ = fesolve.build(case).modes(len(expected))
    assert found[-2:] == approx(expected[-2:], rel=1e-4)


def test_a_term_of_ones_own():
    """Springs under every cell raise each ω² by their stiffness per mass, and change no shape."""
    built = fesolve.build(rod(LENGTH, mesh=COARSE))
    u, v = ufl.TrialFunction(built.space), ufl.TestFunction(built.space)
    bed = built.assemble(1e9 * ufl.inner(u, v) * built.tags.dx("shaft"))
    found, vectors = built.modes(3, stiffness=built.stiffness + bed)
    assert found == approx(math.sqrt(1e9 / RHO) / math.tau, rel=1e-5)
    assert built.function(vectors[:, 0]).x.array == approx(vectors[:, 0])
    for name in built.forms._fields:
        difference = built.assemble(getattr(built.forms, name)) - getattr(built, name)
        assert abs(difference).max() < 1e-12 * getattr(built, name).max()


def test_the_tags_and_the_liquid():
    water = {"name": "water", "vessel_diameter": 0.05, "surface": 0.06, "floor": 0.12}
    crack = [{"position": 0.03, "depth": 0.01}]
    built = fesolve.build(rod(LENGTH, crack=crack, fluid=water, mesh=COARSE))
    areas = {name: integral(built, built.tags.ds(name)) for name in built.tags.facet_numbers}
    girth = math.pi * 0.02
    expected = {
        "start": AREA,
        "end": AREA,
        "crack 0": AREA,
        "wet": 0.04 * girth,
        "dry": 0.06 * girth,
    }
    assert areas == approx(expected, rel=0.01)
    # By the divergence theorem, a pressure p = x pushes with the wet volume.
    liquid = built.liquid
    pressure = liquid.space.tabulate_dof_coordinates()[liquid.dofs, 0]
    force = np.reshape(liquid.coupling @ pressure, (-1, 3)).sum(axis=0)
    assert force[0] == approx(0.04 * AREA, rel=0.05)  # less the ring on the free surface


def test_another_model_is_refused():
    with pytest.raises(fesolve.OutOfReach, match="Use 'solid'"):
        fesolve.build("starter", model="beam")
