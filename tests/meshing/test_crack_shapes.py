"""Each crack shape against closed forms."""

import math
import typing

import numpy as np
import pytest
from pytest import approx
from rotors import COARSE, rod

import fesolve
from fesolve.fracture.bar import load_bar, unit_bar
from fesolve.fracture.loads import FZ
from fesolve.geometry.cracks import cuts
from fesolve.geometry.cracks.registry import SHAPES
from fesolve.meshing.generate import generate_mesh

R = 0.01
OWN_KEYS = {
    "straight": {},
    "elliptical": {"aspect": 0.6},
    "v-notch": {"opening_angle": "60 deg"},
    "slot": {"width": 0.001},
}


def cut_of(shape, depth, bore=0.0, **keys):
    crack = {"position": 0.2, "depth": depth, "shape": shape} | OWN_KEYS[shape] | keys
    return cuts(rod(bore=bore, crack=[crack]))[0]


def test_every_shape_that_a_case_may_name_has_a_class():
    assert set(typing.get_args(fesolve.Crack.model_fields["shape"].annotation)) == set(SHAPES)


@pytest.mark.parametrize("name", OWN_KEYS)
def test_the_front_runs_from_the_surface_through_the_tip(name):
    cut = cut_of(name, 0.006)
    x, y = cut.shape.front_point(np.linspace(-1, 1, 5))
    assert np.hypot(x, y)[[0, -1]] == approx([R, R])
    assert (x[2], y[2]) == approx((R - 0.006, 0))
    assert cut.shape.behind_front(x, y) == approx(0, abs=1e-15)
    assert cut.shape.removes_metal == cut.crack.is_notch


def test_areas():
    """Half an annulus, and the lens in which two equal circles overlap."""
    assert cut_of("straight", R, bore=R).area == approx(math.pi * 0.75 * R**2 / 2, rel=1e-4)
    lens = (2 * math.pi / 3 - math.sqrt(3) / 2) * R**2
    assert cut_of("elliptical", R, aspect=1).area == approx(lens, rel=1e-4)


def test_removed_volumes():
    """Cut to the axis, a slot is half a disc and a V two of Archimedes' hoofs."""
    half_disc = math.pi * R**2 / 2 * 0.001
    assert cut_of("slot", R).removed() == approx((half_disc, half_disc * R**2 / 2), rel=1e-4, abs=0)
    hoof = 2 / 3 * R**3 * math.tan(math.radians(30))
    assert cut_of("v-notch", R).removed().volume == approx(2 * hoof, rel=1e-4)
    assert cut_of("straight", R).removed() == (0, 0)


def test_a_deep_circumferential_crack_is_two_punches():
    """A thin ligament of radius b joins two half-spaces, each as flexible as under a rigid punch.

    That adds (1 − ν²)/(E b) in tension. The bar's finite radius takes away a part of the order of b/R.
    """
    ligament = 0.1
    crack = fesolve.Crack(position=2, depth=1 - ligament, shape="circumferential")
    bar = unit_bar([fesolve.Segment(length=4, diameter=2)], 0.3, mesh=COARSE | {"front_size": 0.02})
    case = bar.model_copy(update={"crack": (crack,)})
    mesh = generate_mesh(case)
    cracked, intact = (load_bar(case, mesh, state).flexibility[FZ, FZ] for state in (True, False))
    assert 1 - 2 * ligament < (cracked - intact) / (0.91 / ligament) < 1
