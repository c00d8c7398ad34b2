"""The warnings of the fourier model."""

import itertools

from fesolve.case.case import Case
from fesolve.geometry import section_at
from fesolve.parts.tables import clamp_positions
from fesolve.parts.units import mm


def cracks_at_ends(case: Case) -> list[str]:
    """Warnings of cracks that leave only a thin slice of shaft between them and an end."""
    clamps = clamp_positions(case)
    ends = [z for z in (0.0, case.length) if z not in clamps]
    found = []
    for (index, crack), end in itertools.product(case.open_cracks.items(), ends):
        gap = min(abs(z - end) for z in crack.span)
        if gap < section_at(case, crack.position).outer:
            found.append(
                f"crack.{index} is {mm(gap)} from the shaft's end. A load or a rigid disc there "
                "bends the slice between them, as a real hub would not let it. Draw the hub as a "
                "solid disc."
            )
    return found


def unshielded_cracks(case: Case) -> list[str]:
    """Warnings of breathing cracks within a diameter of each other, which act as if far apart."""
    found = []
    for (index, crack), (other_index, other) in itertools.combinations(case.open_cracks.items(), 2):
        gap = abs(other.position - crack.position)
        if gap < 2 * section_at(case, crack.position).outer:
            found.append(
                f"crack.{index} and crack.{other_index} are {mm(gap)} apart. In an orbit they do "
                "not shield each other, so their effect may be up to twice too large."
            )
    return found
