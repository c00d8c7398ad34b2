"""Pins, bearings and rigid discs act over a stated length, so that the solid converges."""

import numpy as np
from rotors import bearings, pins, rod

from fesolve.models.registry import create_model
from fesolve.reduction.reduce import reduce
from fesolve.reduction.supported import Supported


def frequencies(case, model):
    """Of the first five elastic modes, in rad/s."""
    system = reduce(Supported(case, create_model(case, model).structure(modes=6)), 5, loaded=False)
    return np.sqrt(1 / system.mass.diagonal()[system.rigid :][:5] - system.shift)


def test_a_stub_on_stiff_supports_converges_to_the_fourier_model():
    """Nearly all its flexibility is at the seats. Forces at fixed points would soften without end.

    The Fourier model has edges at the seats and is far finer there. The solid must stay above it,
    as any Ritz method does, and close in at better than first order.
    """
    support = pins(0) + bearings(0.025, kxx=1e11, kyy=1e11, kzz=1e11)
    disc = {"position": 0.012, "mass": 2, "diametral_inertia": 1e-3, "polar_inertia": 2e-3}
    case = rod(0.03, support=support, disc=[disc])
    limit = frequencies(case, "fourier")
    coarse, fine = (
        frequencies(case.with_values({"mesh.size": size}), "solid") / limit - 1
        for size in (0.008, 0.0032)
    )
    assert (fine > 0).all()
    assert (fine < coarse * 0.0032 / 0.008).all()
    assert fine.max() < 0.01
