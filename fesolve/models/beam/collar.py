"""How much of a collar on a shaft carries no stress. scripts/make_tables.py tabulates it."""

from dataclasses import replace

import numpy as np

from fesolve.arrays import Array
from fesolve.fracture.bar import arm_length, load_bar, unit_bar
from fesolve.meshing.generate import generate_mesh
from fesolve.models.beam.motions import TILTS
from fesolve.parts.rotor import Disc, Segment
from fesolve.structure import ABOUT_Z, ALONG_Z

POISSON_RATIO = 0.3
LIMP = 1e-7  # the modulus of a collar that is not there, where the shaft's is 1


def idle_lengths(ratio: float, width: float, bore: float) -> Array:
    """The length ℓ at each face of a collar that acts as bare shaft, found in 3D.

    With S the rigidity, a collar of width w takes (w − 2ℓ) (1/S_shaft − 1/S_collar) from a bar's
    flexibility. All lengths are in shaft radii.

    Args:
        ratio: The collar's radius.
        width: Its width w.
        bore: The radius of the shaft's bore.

    Returns:
        ℓ in tension, bending and torsion.
    """
    middle = round(arm_length(bore) + width / 2, 6)
    shaft = Segment(length=2 * middle, diameter=2, bore=2 * bore)
    collar = Disc(position=middle, diameter=2 * ratio, width=width)
    case = unit_bar([shaft], POISSON_RATIO, disc=[collar])
    mesh = generate_mesh(case)

    # The bare shaft is the same mesh with a limp collar, so that the mesh's error cancels.
    limp = case.material.model_copy(update={"youngs_modulus": LIMP})
    regions = [
        replace(region, material=limp) if region.kind == "disc" else region
        for region in mesh.regions
    ]
    bare = load_bar(case, replace(mesh, regions=regions), cracked=False)
    with_collar = load_bar(case, mesh, cracked=False)
    lost = (bare.flexibility - with_collar.flexibility).diagonal()
    lost_flexibility = np.array([lost[ALONG_Z], lost[TILTS].mean(), lost[ABOUT_Z]])

    of_shaft = _rigidities(1, bore, case.material.shear_modulus)
    of_collar = _rigidities(ratio, bore, case.material.shear_modulus)
    active_width = lost_flexibility / (1 / of_shaft - 1 / of_collar)
    return (width - active_width) / 2


def _rigidities(radius: float, bore: float, shear_modulus: float) -> Array:
    """EA, EI and GJ of a tube with E = 1."""
    area = np.pi * (radius**2 - bore**2)
    second_moment = np.pi / 4 * (radius**4 - bore**4)
    return np.array([area, second_moment, 2 * second_moment * shear_modulus])
