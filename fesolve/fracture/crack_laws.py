"""Each crack's breathing law, from its compliance and its faces' contact."""

import numpy as np

from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.errors import OutOfReach
from fesolve.fracture.breathing import Breathing, Contact, Opening
from fesolve.fracture.compliance import contact_energy, crack_compliance
from fesolve.fracture.loads import FX, FY, FZ, MX, MY, MZ
from fesolve.fracture.unit_crack import UnitCrack, coupled
from fesolve.geometry.cracks import cuts

# Shear and torsion, under which frictionless faces slide even when they are shut.
SLIDING = np.ix_([FX, FY, MZ], [FX, FY, MZ])
ACROSS_SLIDING = np.ix_([FX, FY, MZ], [FZ, MX, MY])  # coupled to those by a slant or a feature
MOST_COUPLING = 0.1  # the contact law neglects a correlation of the two bending planes up to this
TINY = 1e-300  # avoids 0/0 for a crack of no depth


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
    if law != "open" and crack.a and compliance[ACROSS_SLIDING].any():
        when_shut = _sliding_only(compliance, crack.slant)
    return Opening(law, compliance, when_shut, _driving_moments(compliance, crack.slant))


def always_open(compliance: Array) -> Breathing:
    """The law of a `compliance` that never shuts, such as a keyway's."""
    return Opening("open", compliance, compliance, _driving_moments(compliance))


def _sliding_only(compliance: Array, slant: float) -> Array:
    """The compliance that is left when the faces, held together, can only slide in their plane.

    They then carry a force along their normal and two moments in their plane. With those loads as
    the columns of G, it is c − c G (Gᵀ c G)⁻¹ Gᵀ c.
    """
    cos = np.cos(slant)
    sin = np.sin(slant)
    carried = np.zeros((6, 3))
    carried[[FY, FZ], 0] = -sin, cos
    carried[MX, 1] = 1
    carried[[MY, MZ], 2] = cos, sin
    jumps = compliance @ carried
    return compliance - jumps @ np.linalg.solve(carried.T @ jumps, jumps.T)


def _driving_moments(compliance: Array, slant: float = 0.0) -> Array:
    """Two rows on the six loads: the moment that opens the crack, and the moment across that one."""
    drive = np.zeros((2, 6))
    drive[0, MY] = -1
    # The stress across a slanted plane is σ cos² φ − τ sin 2φ, and τ is Mz R / 2I.
    drive[0, MZ] = -np.tan(slant)
    drive[1, MX] = 1
    if compliance[MY, MY]:
        # Tension opens the crack too, since it acts off the centre of the metal that is left.
        drive[0, FZ] = -compliance[FZ, MY] / compliance[MY, MY]
    return drive


def _contact_law(case: Case, index: int, compliance: Array) -> Contact:
    """Build the law of a crack whose faces press together, from its open `compliance`."""
    place = f"crack.{index}.breathing"
    geometric_mean = np.sqrt(compliance[MX, MX] * compliance[MY, MY] + TINY)
    planes_coupled = abs(compliance[MX, MY]) / geometric_mean
    cut = cuts(case).get(index)
    if cut and (cut.recesses or cut.shape.slope):
        raise OutOfReach(
            "'contact' is not solved for a crack that slants, or runs through a keyway or a hole. "
            "Use 'cosine'.",
            place,
        )
    if cut is None or planes_coupled > MOST_COUPLING:
        raise OutOfReach(
            "'contact' needs a depth, and a compliance without the coupling of Nahvi & Silani. "
            "Use 'cosine'.",
            place,
        )
    energy = contact_energy(UnitCrack.of(cut), index)
    # A shoulder couples shear to bending a little, which this law cannot take.
    compliance = coupled(cut.shape) * compliance
    # Scaled so that the open crack's energy under the two moments m is ½ |m|².
    scale = np.sqrt([compliance[MY, MY], compliance[MX, MX]])
    drive = scale[:, None] * _driving_moments(compliance)
    return Contact(energy, rest=compliance - drive.T @ drive, drive=drive)
