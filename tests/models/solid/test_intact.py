"""The intact rotor that is derived from the cracked one, against one that is made from scratch."""

import numpy as np
from pytest import approx
from rotors import CLAMP, COARSE, STEEL, rod

from fesolve.models.solid.model import SolidModel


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
