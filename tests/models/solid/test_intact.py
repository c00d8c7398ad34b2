"""The intact rotor that is derived from the cracked one, against one that is made from scratch."""

import numpy as np
import pytest
from pytest import approx
from rotors import CLAMP, COARSE, STEEL, pins, rod

from fesolve.models.solid.model import SolidModel
from fesolve.reduction import patch
from fesolve.reduction.reduce import reduce
from fesolve.reduction.supported import Supported


def test_tying_the_lips_gives_the_intact_matrices():
    case = rod(
        0.08,
        support=CLAMP,
        crack=[{"position": 0.04, "depth": 0.006}],
        disc=[
            {
                "position": 0.02,
                "diameter": 0.03,
                "width": 0.01,
                "material": STEEL | {"loss_factor": 0.1},
            },
            {"position": 0.07, "diameter": 0.03, "width": 0.01, "rigid": True},
        ],
        fluid={"name": "water", "vessel_diameter": 0.05, "surface": 0.03, "floor": 0.09},
        mesh=COARSE,
    )
    model = SolidModel(case)
    assembled = model.structure(cracked=False)
    model.structure(cracked=True)
    tied = model.structure(cracked=False)

    points = np.array([[0.003, 0.002, 0.041], [0.012, 0.0, 0.07]])
    for read in (
        lambda structure: structure.stiffness,
        lambda structure: structure.mass,
        lambda structure: structure.loss,
        lambda structure: structure.cavity.coupling,
        lambda structure: structure.sections(np.array([0.04, 0.06])),
        lambda structure: structure.motion_at(points),
    ):
        assert abs(read(tied) - read(assembled)).max() < 1e-9 * abs(read(assembled)).max()
    assert tied.clamps[0] == approx(assembled.clamps[0])


@pytest.mark.parametrize(
    ("support", "crack"),
    [
        (CLAMP, {"depth": 0.008}),
        (pins(0, 0.12), {"depth": 0.008, "shape": "v-notch", "opening_angle": "60 deg"}),
    ],
)
def test_borrowed_factors_give_the_modes_that_new_ones_do(support, crack, monkeypatch):
    """Each is converged to 1e-7 of ω², and so to half of that in frequency."""
    case = rod(0.12, support=support, crack=[{"position": 0.05, **crack}], mesh=COARSE)
    model = SolidModel(case)
    cracked = Supported(case, model.structure())
    intact = model.structure(cracked=False)
    monkeypatch.setattr(patch, "FEWEST_UNKNOWNS", 0)
    monkeypatch.setattr(patch, "LARGEST_SHARE", 1)
    borrowing = Supported(case, intact, loan=cracked.lend_to(intact))
    assert not borrowing.is_exact

    borrowed, own = (reduce(each, 4, loaded=False) for each in (borrowing, Supported(case, intact)))
    modes = slice(own.rigid, own.rigid + 4)
    assert borrowed.mass.diagonal()[modes] == approx(own.mass.diagonal()[modes], rel=1e-7, abs=0)

    # From the cracked modes the iteration stops sooner, and expects 1e-6 of ω².
    of_cracked = reduce(cracked, 4, loaded=False)
    start = borrowing.shut_cracks(of_cracked.basis[:, of_cracked.rigid :])
    started = reduce(borrowing, 4, start=start, loaded=False)
    assert started.mass.diagonal()[modes] == approx(own.mass.diagonal()[modes], rel=1e-6, abs=0)
