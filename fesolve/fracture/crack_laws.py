"""Each crack's breathing law, from its compliance and its faces' contact."""

import numpy as np

from fesolve.case.case import Case
from fesolve.errors import OutOfReach
from fesolve.fracture import tables
from fesolve.fracture.breathing import Breathing, Contact, Opening
from fesolve.fracture.compliance import crack_compliance, solved_crack
from fesolve.fracture.unit_crack import UnitCrack
from fesolve.geometry.cracks import cuts

SLIDING = np.array([1.0, 1, 0, 0, 0, 1])  # shear and torsion, which frictionless faces let pass


def crack_law(case: Case, index: int, held_open: bool = False) -> Breathing:
    crack, c = case.crack[index], crack_compliance(case, index)
    law = (
        "open"
        if held_open or (crack.is_notch and crack.breathing == "contact")
        else crack.breathing
    )
    # −My opens the crack, and so does tension, which acts off the centre of what is left.
    drive = np.array([[0, 0, -c[2, 4] / (c[4, 4] or 1.0), 0, -1, 0], [0, 0, 0, 1, 0, 0]])
    if law != "contact":
        return Opening(law, c, c * np.outer(SLIDING, SLIDING), drive)
    if crack.compliance or c[3, 4]:
        raise OutOfReach(
            "'contact' needs a depth, and a compliance without the coupling of Nahvi & Silani. "
            "Use 'cosine'.",
            f"crack.{index}.breathing",
        )
    unit = UnitCrack.of(cuts(case)[index])
    is_tabled = unit.shape == "straight" and not unit.bore
    energy = (
        tables.contact_energy(unit.depth)
        if is_tabled
        else solved_crack(unit, index, True)["energy"]
    )
    drive *= np.sqrt([[c[4, 4]], [c[3, 3]]])
    return Contact(energy, c - drive.T @ drive, drive)
