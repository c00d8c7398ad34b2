"""Chooses how a case's crack is followed as it grows."""

from fesolve.case.case import Case
from fesolve.errors import OutOfReach
from fesolve.fracture.growth.growing import GrowingCrack
from fesolve.fracture.growth.surface_crack import SurfaceCrack
from fesolve.geometry.cracks import cuts


def why_it_cannot_grow(case: Case, index: int) -> str | None:
    """What keeps a crack from having a stress intensity factor at all, if anything does."""
    crack = case.crack[index]
    if crack.compliance:
        return "is given by its compliance, and has no front"
    if not crack.a:
        return "has no depth"
    if crack.is_notch:
        return f"is a {crack.shape}, which has no stress intensity factor"
    return None


def growing_crack(case: Case, index: int) -> GrowingCrack:
    """The case's crack number `index`. Nothing is solved in 3D until it is asked for.

    Raises:
        OutOfReach: If its growth is not modelled.
    """
    place = f"crack.{index}"
    if reason := why_it_cannot_grow(case, index):
        raise OutOfReach(
            f"{reason}. Give a straight, elliptical or circumferential crack with a depth.", place
        )
    cut = cuts(case)[index]
    if cut.crack.slant:
        raise OutOfReach(
            "is not modelled by `life`: a slant crack turns out of its plane as it grows. Remove "
            "it, to follow a crack across the shaft.",
            f"{place}.slant",
        )
    if cut.crack.shape == "circumferential":
        raise OutOfReach("is not yet modelled by `life`.", f"{place}.shape")
    return SurfaceCrack(cut, index)
