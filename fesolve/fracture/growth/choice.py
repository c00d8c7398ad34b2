"""Chooses how a case's crack is followed as it grows."""

from fesolve.case.case import Case
from fesolve.errors import OutOfReach
from fesolve.fracture.growth.growing import GrowingCrack
from fesolve.fracture.growth.notched import NotchedCrack, NotchedRing
from fesolve.fracture.growth.ring import RingCrack
from fesolve.fracture.growth.surface_crack import SurfaceCrack
from fesolve.fracture.surroundings import NEAR, Feature, feature_at
from fesolve.geometry.cracks import Cut, cuts
from fesolve.geometry.recesses import recesses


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
    _check_surroundings(case, cut, place)
    feature = feature_at(case, index)
    if feature is None:
        return RingCrack(cut, index) if cut.shape.is_round else SurfaceCrack(cut, index)
    return (NotchedRing if cut.shape.is_round else NotchedCrack)(case, cut, index, feature)


def _check_surroundings(case: Case, cut: Cut, place: str) -> None:
    """Refuse a crack whose front would not keep to its shape among the features there."""
    z = cut.crack.position
    for name, disc in zip(case.disc_names, case.discs):
        if not disc.rigid and disc.fit == "integral" and disc.span[0] < z < disc.span[1]:
            raise OutOfReach(
                f"lies under {name}, which is of one piece with the shaft, so it would grow into "
                "that too. `life` follows it at a face, or under a shrunk or loose disc.",
                place,
            )
    for recess in recesses(case):
        gap = Feature(recess.name, recess.span).gap((z, z))
        if cut.shape.is_round and gap < NEAR * cut.section.outer:
            raise OutOfReach(
                f"is circumferential and stands at {recess.name}, where it would not stay round. "
                "Give it the shape 'elliptical' or 'straight'.",
                place,
            )
        if not (recess.core or gap):
            raise OutOfReach(
                f"runs through {recess.name}. Growth from a cross hole is not modelled.", place
            )
