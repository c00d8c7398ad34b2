"""Each crack's breathing law, from its compliance and its faces' contact."""

import numpy as np

from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.errors import OutOfReach
from fesolve.fracture.breathing import Breathing, Contact, Opening
from fesolve.fracture.compliance import contact_energy, crack_compliance
from fesolve.fracture.loads import FX, FY, FZ, MX, MY, MZ
from fesolve.fracture.unit_crack import UnitCrack
from fesolve.geometry.cracks import cuts

# Shear and torsion, under which frictionless faces slide even when they are shut.
SLIDING = np.ix_([FX, FY, MZ], [FX, FY, MZ])


def crack_law(
    case: Case, index: int, held_open: bool = False, compliance: Array | None = None
) -> Breathing:
    """The law of the case's crack number `index`, or that of the same crack `held_open`.

    Its open `compliance`, in SI and its own axes, is by default that of a plain bar.

    Raises:
        OutOfReach: If the law is 'contact' and the crack has no faces that it could be solved for.
    """
    crack = case.crack[index]
    if compliance is None:
        compliance = crack_compliance(case, index)
    never_touches = crack.is_notch and crack.breathing == "contact"
    law = "open" if held_open or never_touches else crack.breathing
    if law == "contact":
        return _contact_law(case, index, compliance)
    when_shut = np.zeros((6, 6))
    when_shut[SLIDING] = compliance[SLIDING]
    return Opening(law, compliance, when_shut, _driving_moments(compliance))


def _driving_moments(compliance: Array) -> Array:
    """Two rows on the six loads: the moment that opens the crack, and the moment across that one."""
    drive = np.zeros((2, 6))
    drive[0, MY] = -1
    drive[1, MX] = 1
    if compliance[MY, MY]:
        # Tension opens the crack too, since it acts off the centre of the metal that is left.
        drive[0, FZ] = -compliance[FZ, MY] / compliance[MY, MY]
    return drive


def _contact_law(case: Case, index: int, compliance: Array) -> Contact:
    """Build the law of a crack whose faces press together, from its open `compliance`."""
    if case.crack[index].compliance or compliance[MX, MY]:
        raise OutOfReach(
            "'contact' needs a depth, and a compliance without the coupling of Nahvi & Silani. "
            "Use 'cosine'.",
            f"crack.{index}.breathing",
        )
    energy = contact_energy(UnitCrack.of(cuts(case)[index]), index)
    # Scaled so that the open crack's energy under the two moments m is ½ |m|².
    scale = np.sqrt([compliance[MY, MY], compliance[MX, MX]])
    drive = scale[:, None] * _driving_moments(compliance)
    return Contact(energy, rest=compliance - drive.T @ drive, drive=drive)
