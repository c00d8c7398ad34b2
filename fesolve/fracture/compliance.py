"""Where the beam gets each crack's 6 × 6 compliance from."""

import contextlib
import logging
from collections.abc import Iterator
from typing import TypedDict, cast

import numpy as np

from fesolve.arrays import Array
from fesolve.cache import cached
from fesolve.case.case import Case
from fesolve.errors import OutOfReach, require_3d
from fesolve.fracture import tables
from fesolve.fracture.slot_element import slot_element
from fesolve.fracture.strip_compliance import strip_compliance
from fesolve.fracture.surroundings import is_local
from fesolve.fracture.unit_crack import UnitCrack, in_si, per_radius
from fesolve.geometry import section_at
from fesolve.geometry.cracks import Cut, cut_of

log = logging.getLogger(__name__)

# A notch whose mouth is narrower, in shaft radii, is too narrow to mesh or to matter.
NARROWEST_NOTCH = 2e-3


class CrackSolution(TypedDict):
    """The 3D solution of a unit crack.

    Attributes:
        matrix: (6, 6), the compliance.
        error: (6,), the relative change of each diagonal term between the two meshes.
        points: (stations, 2), x and y along the front. A notch has none.
        intensities: (stations, 3, 6), K I, K II and K III there under each unit load.
    """

    matrix: Array
    error: Array
    points: Array
    intensities: Array


def crack_compliance(case: Case, index: int, source: str | None = None) -> Array:
    """The compliance of one of a case's cracks in a plain bar of its section.

    It is in SI and crack axes, in the order Fx Fy Fz Mx My Mz.

    Args:
        case: The rotor.
        index: The crack's number in it.
        source: In place of `beam.crack_compliance`. A compliance given in the case overrides both.

    Raises:
        OutOfReach: If the source cannot describe this crack.
    """
    crack = case.crack[index]
    if crack.compliance:
        given = np.array(crack.compliance)
        return (given + given.T) / 2
    # The plain bar has no keyway. The front stays where it is, so the keyway's depth is added.
    depth = crack.a + cut_of(case, crack).shape.recessed if case.keyway else crack.depth
    cut = Cut(crack.model_copy(update={"depth": depth}), section_at(case, crack.position))
    return cut_compliance(cut, source or case.beam.crack_compliance, index)


def cut_compliance(cut: Cut, source: str, index: int = 0) -> Array:
    """As `crack_compliance`, for a crack in any section. `index` names it in messages."""
    if source in ("solid", "plain-bar"):
        return in_si(_from_3d(cut, index), cut)
    if source == "slot-element" and cut.crack.root_radius:
        raise OutOfReach(
            "'slot-element' has sharp corners. Set beam.crack_compliance = 'solid'.",
            f"crack.{index}.root_radius",
        )
    if source == "slot-element":
        return slot_element(cut, index)
    return strip_compliance(cut, index, as_printed=source == "nahvi-silani")


def _from_3d(cut: Cut, index: int) -> Array:
    """The unit crack's compliance, from the shipped table if that covers it."""
    unit = UnitCrack.of(cut)
    if tables.is_tabled(unit):
        return tables.straight_crack(unit)
    first, last = cut.shape.span
    if cut.shape.removes_metal and last - first < NARROWEST_NOTCH * cut.section.outer:
        unit = UnitCrack(unit.depth, unit.bore, unit.nu)  # the straight crack that it tends to
    return solved_crack(unit, index)["matrix"]


def solved_crack(unit: UnitCrack, index: int) -> CrackSolution:
    """The 3D solution of a crack, from the cache if it is there. `index` names it in messages."""

    def compute() -> dict[str, Array]:
        with _solving_in_3d(index):
            # These load Gmsh and DOLFINx.
            from fesolve.fracture.ring_crack import solve_ring_crack
            from fesolve.fracture.solution import solve_crack

            return solve_ring_crack(unit) if unit.shape_class.is_round else solve_crack(unit)

    return cast(CrackSolution, cached("compliance", unit, compute))


def solved_in_place(case: Case, index: int) -> CrackSolution:
    """The 3D solution of a case's crack with the features round it, or else in a plain bar.

    Its units are the radius and the modulus of the shaft's section at the crack.

    Raises:
        OutOfReach: If it cannot be meshed.
    """
    if not is_local(case, index):
        return solved_crack(UnitCrack.of(cut_of(case, case.crack[index])), index)
    require_3d(f"crack.{index} is solved where it stands, so it", "use --model beam")
    from fesolve.fracture.local_bar import local_case
    from fesolve.fracture.solution import solve_bar
    from fesolve.meshing.layout import refusing_in_the_users_words

    bar = local_case(case, index)

    def compute() -> dict[str, Array]:
        log.info("Solving crack.%d where it stands; the result is kept for next time", index)
        with refusing_in_the_users_words(case):
            return solve_bar(bar)

    return cast(CrackSolution, cached("compliance", bar.to_dict(), compute))


def front_intensities(case: Case, index: int) -> tuple[Array, Array]:
    """K along the front of a case's crack, where it stands, for unit loads on its section.

    Returns:
        The (stations, 2) x and y in m of points on the front, in the crack's axes. Then the
        (stations, 3, 6) K I, K II and K III there in Pa √m, per N or N m of Fx Fy Fz Mx My Mz. A
        notch has no stations.
    """
    cut = cut_of(case, case.crack[index])
    solution = solved_in_place(case, index)
    radius = cut.section.outer
    points = radius * solution["points"].round(9)
    intensities = solution["intensities"] * per_radius(cut) / radius**1.5
    return points, intensities


def contact_energy(unit: UnitCrack, index: int) -> Array:
    """The energy of a crack whose faces touch, as a part of the open crack's, in each of `DIRECTIONS`.

    It comes from the shipped table, the cache or a 3D solution. `index` names it in messages.
    """
    if unit.has_tables and not unit.bore:
        return tables.contact_energy(unit.depth)

    def compute() -> dict[str, Array]:
        with _solving_in_3d(index):
            from fesolve.fracture.contact import solve_contact  # loads Gmsh and DOLFINx

            return solve_contact(unit)

    return cached("contact", unit, compute)["energy"]


@contextlib.contextmanager
def _solving_in_3d(index: int) -> Iterator[None]:
    """Announce a 3D solve. If the unit crack cannot be meshed, say so in terms of the user's crack."""
    require_3d(f"crack.{index} has no shipped table, so it", "use a straight crack")
    log.info("Solving crack.%d in 3D; the result is kept for next time", index)
    try:
        yield
    except OutOfReach as error:
        if not error.place.startswith("crack"):
            raise
        raise OutOfReach(
            "is too fine to mesh: its depth, and its front's distance from a bore, must each "
            "be 0.5 % of the diameter or more. Change the depth.",
            f"crack.{index}",
        ) from None
