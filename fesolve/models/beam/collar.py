"""How much of a collar on a shaft carries no stress, beside each of its faces."""

from dataclasses import replace

import numpy as np

from fesolve.arrays import Array
from fesolve.fracture.bar import arm_length, load_bar, unit_bar
from fesolve.meshing.generate import generate_mesh
from fesolve.parts.rotor import Disc, Segment


def idle_lengths(ratio: float, width: float, bore: float) -> Array:
    """The length at each face that acts as bare shaft, in tension, bending and torsion.

    The collar's radius is `ratio`. All lengths are in shaft radii.
    """
    half = round(arm_length(bore) + width / 2, 6)
    shaft = Segment(length=2 * half, diameter=2, bore=2 * bore)
    case = unit_bar([shaft], 0.3, disc=[Disc(position=half, diameter=2 * ratio, width=width)])
    mesh = generate_mesh(case)
    # The bare shaft is the same mesh with a collar of no stiffness.
    limp = case.material.model_copy(update={"youngs_modulus": 1e-7})
    bare = replace(
        mesh, regions=[replace(r, material=limp) if r.kind == "disc" else r for r in mesh.regions]
    )
    gain = (
        load_bar(case, bare, False).flexibility - load_bar(case, mesh, False).flexibility
    ).diagonal()

    def per_length(radius: float) -> Array:
        area, I = np.pi * (radius**2 - bore**2), np.pi / 4 * (radius**4 - bore**4)
        return 1 / np.array([area, I, 2 * I * case.material.shear_modulus])

    working = np.array([gain[2], gain[3:5].mean(), gain[5]]) / (per_length(1) - per_length(ratio))
    return (width - working) / 2
