"""Keeping keyways and holes from making slivers, as `slivers` does for the rest of the rotor.

A round end that just touches a shoulder, a hub's face or a crack leaves a wall of no thickness. It
is moved by at most 0.5 % of the diameter, which changes a result by less than the mesh's own error.
"""

import math

from fesolve import geometry
from fesolve.case.case import Case
from fesolve.errors import OutOfReach
from fesolve.geometry.recesses import HoleRecess, KeywayRecess, Recess, recesses
from fesolve.meshing.slivers import CLEARANCE, Plane, is_below
from fesolve.parts.recess import Hole, Keyway
from fesolve.parts.units import mm

SMALLEST_ROOT = 0.002  # radius, as a part of the shaft's diameter


def level_recesses(case: Case, planes: list[Plane]) -> Case:
    """The case with the ends of its keyways and holes either on the `planes` or clear of them.

    Raises:
        OutOfReach: If a recess has a detail that is too fine to mesh.
    """
    found = recesses(case)
    if not found:
        return case
    keyways = [_levelled_keyway(one, planes) for one in found if isinstance(one, KeywayRecess)]
    holes = [_levelled_hole(one, planes) for one in found if isinstance(one, HoleRecess)]
    return case.model_copy(update={"keyway": tuple(keyways), "hole": tuple(holes)})


def _clearance(recess: Recess) -> float:
    return CLEARANCE * 2 * recess.radius


def _clear_end(z: float, outwards: int, planes: list[Plane], least: float, is_flat: bool) -> float:
    """Move an end off a plane that is nearer than `least`, and keep it on its side of that plane.

    Args:
        z: Where the end is, in m.
        outwards: 1 for the far end and −1 for the near one.
        planes: Those of the rotor.
        least: The clearance in m.
        is_flat: Whether the end can lie in a face instead.
    """
    nearest = min(planes, key=lambda plane: abs(plane.z - z))
    past_plane = outwards * (z - nearest.z)
    if abs(past_plane) >= least:
        return z
    if is_flat and not nearest.is_crack:
        return nearest.z
    return nearest.z + (outwards if past_plane > 0 else -outwards) * least


def _check_keyway(recess: KeywayRecess) -> None:
    """Refuse a keyway whose root radius or sides are too small to mesh."""
    keyway = recess.part
    least = _clearance(recess)
    smallest_root = SMALLEST_ROOT * 2 * recess.radius
    if keyway.root_radius > 0 and is_below(keyway.root_radius, smallest_root):
        raise OutOfReach(
            f"{mm(keyway.root_radius)} is too small to mesh. Give 0, or at least "
            f"{mm(smallest_root)}.",
            f"{recess.name}.root_radius",
        )
    side_height = math.sqrt(recess.radius**2 - recess.half_width**2) - recess.core
    if keyway.depth < least or abs(side_height) < least / 2:
        raise OutOfReach(
            f"{mm(keyway.depth)} leaves sides too low to mesh. Make it {mm(least)} deeper.",
            f"{recess.name}.depth",
        )


def _levelled_keyway(recess: KeywayRecess, planes: list[Plane]) -> Keyway:
    """The keyway with its two ends moved clear of the planes, or onto them."""
    _check_keyway(recess)
    keyway = recess.part
    least = _clearance(recess)
    is_flat = keyway.ends == "open"
    first = _clear_end(keyway.span[0], -1, planes, least, is_flat)
    last = _clear_end(keyway.span[1], 1, planes, least, is_flat)
    if (first, last) == keyway.span:
        return keyway
    # The floor stays where it is, though the middle may move onto another radius.
    position = (first + last) / 2
    depth = recess.profile.section_at(position).outer - recess.core
    return keyway.model_copy(update={"position": position, "length": last - first, "depth": depth})


def _levelled_hole(recess: HoleRecess, planes: list[Plane]) -> Hole:
    """The hole, shifted along the shaft if one of its sides is too near to a plane."""
    hole = recess.part
    least = _clearance(recess)
    bore = 2 * recess.profile.section_at(hole.position).inner
    if abs(hole.diameter - bore) < 2 * least:
        raise OutOfReach(
            f"{mm(hole.diameter)} grazes the bore. Make them differ by {mm(2 * least)}.",
            f"{recess.name}.diameter",
        )
    first, last = hole.span
    shift = _clear_end(first, -1, planes, least, is_flat=False) - first
    if not shift:
        shift = _clear_end(last, 1, planes, least, is_flat=False) - last
    return hole.model_copy(update={"position": hole.position + shift}) if shift else hole


def check_wet_holes(case: Case) -> None:
    """Refuse a hole that would let the liquid into a bore which is taken as empty.

    Raises:
        OutOfReach: Naming that hole.
    """
    assert case.fluid is not None
    top, bottom = case.fluid.span
    flooded = geometry.flooded_bore(case)
    for index, hole in enumerate(case.hole):
        first, last = hole.span
        section = geometry.section_at(case, hole.position)
        outline = geometry.overlapping(geometry.outline(case), first, last)
        is_bare = geometry.least_radius(outline) <= section.outer
        is_wet = is_bare and top < last and first < bottom
        if is_wet and section.inner and not geometry.overlapping(flooded, first, last):
            raise OutOfReach(
                "opens an empty bore to the liquid. Let an open end of the bore stand in the "
                "liquid, or use --model fourier, which takes the hole as plugged.",
                f"hole.{index}",
            )
