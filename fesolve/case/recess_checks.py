"""Whether the keyways and holes fit into the shaft, and a crack's depth into what is left."""

import itertools
import math

from fesolve.errors import InputError
from fesolve.geometry import Ring, greatest_radius, overlapping
from fesolve.geometry.cracks import DEEPEST, Cut, cuts
from fesolve.geometry.recesses import HoleRecess, KeywayRecess, Recess, recesses
from fesolve.parts.ranges import ROUND_OFF
from fesolve.parts.tables import CaseTables
from fesolve.parts.units import mm

WIDEST_RECESS = 0.6  # of the shaft's diameter
NARROWEST_RECESS = 0.02  # likewise
DEEPEST_IN_A_WALL = 0.8  # of a keyway or a circumferential crack, as a part of the wall or radius
ROUNDING = 1 + ROUND_OFF  # lets a size that was typed at its limit pass
SAMPLES = 12  # along each axis of a recess, in the search for another
STRIPS = 50  # of a crack's face, in the search for metal on it


def check_recesses(case: CaseTables) -> None:
    """Raise InputError for the first keyway, hole or crack that does not fit where it stands."""
    found = recesses(case)
    for recess in found:
        _check_width(recess)
        if isinstance(recess, KeywayRecess):
            _check_keyway(recess)
        if isinstance(recess, HoleRecess):
            _check_hole(recess)
    for one, other in itertools.combinations(found, 2):
        if _runs_into(one, other) or _runs_into(other, one):
            raise InputError(f"runs into {one.name}. Move, turn or remove one.", other.name)
    for index, cut in cuts(case).items():
        _check_depth(cut, f"crack.{index}")
        _check_mouth(case, cut, f"crack.{index}")
        _check_cuts_metal(cut, f"crack.{index}")


def _rings(recess: Recess) -> list[Ring]:
    return overlapping(recess.profile.shaft, *recess.span)


def _check_width(recess: Recess) -> None:
    width = 2 * recess.half_width
    diameter = 2 * recess.radius
    least = NARROWEST_RECESS * diameter
    most = WIDEST_RECESS * diameter
    if width * ROUNDING < least or width > most * ROUNDING:
        key = "diameter" if isinstance(recess, HoleRecess) else "width"
        raise InputError(
            f"{mm(width)} does not suit the {mm(diameter)} shaft there. "
            f"Give {mm(least)} to {mm(most)}.",
            f"{recess.name}.{key}",
        )


def _check_keyway(keyway: KeywayRecess) -> None:
    """Refuse a keyway that is too deep, or whose disc cutter is too small for the shaft beside it."""
    depth = keyway.part.depth
    bore = max(max(ring.inner) for ring in _rings(keyway))
    deepest = DEEPEST_IN_A_WALL * (keyway.radius - bore)
    if depth > deepest * ROUNDING:
        raise InputError(
            f"{mm(depth)} leaves too little under the floor. The limit is {DEEPEST_IN_A_WALL} of "
            f"the {'wall' if bore else 'radius'}, {mm(max(deepest, 0.0))}.",
            f"{keyway.name}.depth",
        )
    widest = greatest_radius(_rings(keyway))
    if keyway.part.ends == "runout" and widest - keyway.core >= keyway.part.cutter_radius:
        raise InputError(
            f"a cutter of {mm(2 * keyway.part.cutter_radius)} would be buried in the "
            f"{mm(2 * widest)} shaft beside it. Move the keyway, or use ends = 'round'.",
            f"{keyway.name}.ends",
        )


def _check_hole(hole: HoleRecess) -> None:
    first, last = hole.part.span
    if first <= 0 or last >= hole.profile.length:
        raise InputError(
            f"reaches from {mm(first)} to {mm(last)}, out of the shaft's end. Move it inwards.",
            hole.name,
        )


def _runs_into(one: Recess, other: Recess) -> bool:
    """Whether any of a grid of points in the metal that `one` takes lies in the `other` too."""
    first = max(one.span[0], other.span[0])
    last = min(one.span[1], other.span[1])
    if first >= last:
        return False
    cos = math.cos(one.angle)
    sin = math.sin(one.angle)
    shares = [(k + 0.5) / SAMPLES for k in range(SAMPLES)]
    # Each of the three runs from 0 to 1: along the shaft, across the recess, and up from its floor.
    for along, across, outwards in itertools.product(shares, repeat=3):
        z = first + along * (last - first)
        section = one.profile.section_at(z)
        y = (2 * across - 1) * one.half_width_at(z - one.position)
        floor = max(one.floor_at(y, z - one.position), -section.outer)
        x = floor + outwards * (section.outer - floor)
        is_in_shaft = section.inner < math.hypot(x, y) < section.outer
        if is_in_shaft and other.contains(cos * x - sin * y, sin * x + cos * y, z):
            return True
    return False


def _check_depth(cut: Cut, place: str) -> None:
    """Refuse a circumferential crack, or one below a keyway's floor, that leaves too little."""
    shape = cut.shape
    section = cut.section
    if shape.is_round:
        deepest = DEEPEST_IN_A_WALL * (section.outer - section.inner)
        reason = f"All round, the limit is {DEEPEST_IN_A_WALL} of the "
        reason += "wall" if section.inner else "radius"
    else:
        deepest = DEEPEST * 2 * section.outer - shape.recessed
        reason = "It is measured from the keyway's floor, and may be at most"
    if shape.depth > deepest * ROUNDING:
        raise InputError(
            f"{mm(shape.depth)} is too deep. {reason}: {mm(deepest)}.", f"{place}.depth"
        )


def _check_mouth(case: CaseTables, cut: Cut, place: str) -> None:
    """Refuse a mouth that reaches an end of the shaft or a clamp.

    It can do so although its middle is clear, if the crack slants or is a notch in a keyway.
    """
    first, last = cut.shape.span
    barriers = {0.0: "the shaft's end", case.length: "the shaft's end"}
    for index, support in enumerate(case.support):
        if support.kind == "clamped":
            barriers[support.position] = f"the clamp support.{index}"
    for z, name in barriers.items():
        if first <= z <= last:
            raise InputError(
                f"its mouth runs from {mm(first)} to {mm(last)}, and reaches {name}. Move it aside.",
                f"{place}.position",
            )


def _check_cuts_metal(cut: Cut, place: str) -> None:
    """Refuse a crack that lies only where a keyway or a hole has taken the metal already."""
    if not cut.recesses:
        return
    if not any(cut.is_metal(x, (low + high) / 2) for x, low, high in cut.patches(STRIPS)):
        raise InputError(
            f"lies wholly within {cut.recesses[0].name}. Turn it, or make it deeper.", place
        )
