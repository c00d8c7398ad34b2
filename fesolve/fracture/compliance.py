"""Where the beam gets each crack's 6 × 6 compliance from."""

import logging
from dataclasses import replace

import numpy as np

from fesolve.arrays import Array
from fesolve.cache import cached
from fesolve.case.case import Case
from fesolve.errors import OutOfReach, require_3d
from fesolve.fracture import tables
from fesolve.fracture.strip_compliance import strip_compliance
from fesolve.fracture.unit_crack import UnitCrack, in_si
from fesolve.geometry import section_at
from fesolve.geometry.cracks import Cut
from fesolve.models.lumped.bejarano import slot_element

log = logging.getLogger(__name__)


def crack_compliance(case: Case, index: int, source: str | None = None) -> Array:
    """In SI and crack axes, in the order Fx Fy Fz Mx My Mz. `source` overrides the case's."""
    crack, source = case.crack[index], source or case.beam.crack_compliance
    if crack.compliance:
        given = np.array(crack.compliance)
        return (given + given.T) / 2
    return cut_compliance(Cut(crack, section_at(case, crack.position)), source, index)


def cut_compliance(cut: Cut, source: str, index: int = 0) -> Array:
    crack = cut.crack
    if source == "slot-element":
        return slot_element(cut, index)
    if source != "solid":
        return strip_compliance(cut, index, as_printed=source == "nahvi-silani")
    unit = UnitCrack.of(cut)
    if tables.is_tabled(unit):
        return in_si(tables.straight_crack(unit), cut)
    if crack.is_notch and unit.crack(0).span[1] < 1e-3:  # too narrow to mesh, or to matter
        unit = replace(unit, shape="straight", opening_angle=None, width=None)
    return in_si(solved_crack(unit, index)["matrix"], cut)


def solved_crack(unit: UnitCrack, index: int, contact: bool = False) -> dict[str, Array]:
    """The 3D solution of one crack, or of its `contact`, from the cache if it is there."""

    def compute() -> dict[str, Array]:
        require_3d(f"crack.{index} has no shipped table, so it", "use a straight crack")
        from fesolve.fracture.contact import solve_contact
        from fesolve.fracture.solution import solve_crack

        log.info("Solving crack.%d in 3D; the result is kept for next time", index)
        try:
            return solve_contact(unit) if contact else solve_crack(unit)
        except OutOfReach as error:
            if not error.place.startswith("crack"):
                raise
            raise OutOfReach(
                "is too fine to mesh: its depth, and its front's distance from a bore, must each "
                "be 0.5 % of the diameter or more. Change the depth.",
                f"crack.{index}",
            ) from None

    return cached("contact" if contact else "compliance", unit, compute)
