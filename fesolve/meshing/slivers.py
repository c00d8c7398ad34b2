"""Features that lie so close together that the cells between them would be slivers.

They are refused by name before meshing, with the distance that would do. An end of the liquid
and a step of micrometres are moved instead, since that changes the result by far less than the
mesh's own error.
"""

import itertools
import math
from dataclasses import dataclass

from fesolve import geometry
from fesolve.case.case import Case
from fesolve.errors import OutOfReach
from fesolve.geometry import Tank
from fesolve.geometry.cracks import Cut, cuts
from fesolve.parts.ranges import to_nanometre
from fesolve.parts.units import mm

# The least distances, as parts of the diameter, between features that do not coincide.
CLEARANCE = 0.005  # from a crack, or from an end of the liquid
BETWEEN_FACES = 1e-4  # between shoulders, faces of discs and clamps
NARROWEST_NOTCH = 0.2  # as a part of the clearance
SMALLEST_STEP = 2e-4  # in a radius, as a part of the outer one
WIDE_NOTCH = 8  # clearances; the liquid may end inside a wider notch
ROUND_OFF = 1e-6


@dataclass(frozen=True, order=True)
class Plane:
    """A `z` in m at which the mesh has an edge, and the `name` of what makes it.

    It `is_section` if it is a cut through the shaft, by a clamp or a crack, and not a real face.
    """

    z: float
    name: str
    is_section: bool = False
    is_crack: bool = False


def level_steps(case: Case) -> Case:
    """The case without steps below `SMALLEST_STEP`: such a segment takes the radius before it."""
    segments = list(case.shaft[:1])
    for segment in case.shaft[1:]:
        before = segments[-1]
        least = SMALLEST_STEP * segment.outer[0]
        changes = _levelled_keys("diameter", segment.outer, before.outer[1], least)
        changes |= _levelled_keys("bore", segment.inner, before.inner[1], least)
        segments.append(segment.model_copy(update=changes) if changes else segment)
    if segments == list(case.shaft):
        return case
    return case.model_copy(update={"shaft": tuple(segments)})


def _levelled_keys(
    key: str, radii: tuple[float, float], previous: float, least: float
) -> dict[str, float]:
    """The new values of a segment's keys, if it starts less than `least` off the `previous` radius.

    Args:
        key: "diameter" or "bore".
        radii: That surface's radius at the segment's start and at its end, in m.
        previous: Its radius at the end of the segment before.
        least: The smallest step that is kept.
    """
    start, end = radii
    if not 0 < abs(start - previous) < least:
        return {}
    is_cylinder = start == end
    return {key: 2 * previous, f"end_{key}": 2 * (previous if is_cylinder else end)}


def edge_planes(case: Case) -> list[Plane]:
    """All the rotor's planes, in order along the shaft."""
    profile = geometry.profile_of(case)
    rings = profile.segments
    segment_at = {ring.z0: i for i, ring in enumerate(rings)}
    starts = [ring.z0 for ring in geometry.merged(rings)]
    planes = [Plane(z, f"the start of shaft.{segment_at[z]}") for z in starts]
    planes.append(Plane(case.length, "the shaft's end"))
    for notch in profile.notches:
        planes += [Plane(z, f"an end of {notch.name}") for z in notch.span]
    for name, disc in zip(case.disc_names, case.discs):
        is_wet = case.fluid is not None and _overlap(disc.span, case.fluid.span)
        if disc.width and (is_wet or not disc.rigid):
            planes += [Plane(z, f"a face of {name}") for z in disc.span]
    for i, support in enumerate(case.support):
        if support.kind == "clamped":
            planes.append(Plane(support.position, f"support.{i}", is_section=True))
    for i, cut in cuts(case).items():
        if cut.shape.lies_in_a_section:
            planes.append(Plane(cut.crack.position, f"crack.{i}", is_section=True, is_crack=True))
    return sorted(planes)


def check_rotor(case: Case, planes: list[Plane]) -> None:
    """Check the distances between the rotor's planes and cracks.

    Raises:
        OutOfReach: If any is too small to mesh.
    """
    _check_planes(case, planes)
    all_cuts = cuts(case)
    for i, cut in all_cuts.items():
        _check_depth(i, cut)
        if cut.shape.removes_metal:
            _check_notch(i, cut, planes)
        _check_neighbours(i, all_cuts)


def _overlap(one: tuple[float, float], other: tuple[float, float]) -> bool:
    return one[1] > other[0] and one[0] < other[1]


def _clearance_at(case: Case, z: float) -> float:
    return CLEARANCE * 2 * geometry.section_at(case, z).outer


def _clearance_of(cut: Cut) -> float:
    return CLEARANCE * 2 * cut.section.outer


def is_below(distance: float, least: float) -> bool:
    """Whether a distance falls short by more than round-off, so that `least` itself is allowed."""
    return distance < least * (1 - ROUND_OFF)


def _check_planes(case: Case, planes: list[Plane]) -> None:
    for one, other in itertools.pairwise(planes):
        distance = other.z - one.z
        share = CLEARANCE if one.is_crack or other.is_crack else BETWEEN_FACES
        least = share * 2 * geometry.section_at(case, one.z).outer
        if distance > 0 and is_below(distance, least):
            raise OutOfReach(
                f"{one.name} and {other.name} are {mm(distance)} apart, too close to mesh. "
                f"Make them coincide, or part them by {mm(least)}."
            )


def _check_depth(index: int, cut: Cut) -> None:
    """Refuse a crack that is too shallow, or whose front grazes the bore or a keyway's floor."""
    depth = cut.shape.depth
    least = _clearance_of(cut)
    place = f"crack.{index}.depth"
    if is_below(depth, least):
        raise OutOfReach(
            f"{mm(depth)} is too shallow to mesh. Give 0, or at least {mm(least)}.", place
        )
    bore = cut.section.inner
    if bore and is_below(abs(abs(cut.shape.tip) - bore), least):
        raise OutOfReach(
            f"{mm(depth)} makes the front graze the bore. Change it by {mm(2 * least)}.", place
        )
    if not cut.shape.is_round:
        return
    for recess in cut.recesses:
        if is_below(abs(cut.shape.tip - recess.core), least):
            raise OutOfReach(
                f"{mm(depth)} makes the front graze the floor of {recess.name}. Change it by "
                f"{mm(2 * least)}.",
                place,
            )


def _check_notch(index: int, cut: Cut, planes: list[Plane]) -> None:
    """Refuse a notch that is too narrow, or that a clamp or a face passes through or grazes."""
    first, last = cut.shape.span
    least = _clearance_of(cut)
    if last - first < NARROWEST_NOTCH * least:
        raise OutOfReach(
            f"opens by {mm(last - first)}, too little to mesh. Use shape = 'straight', or open it "
            f"to {mm(NARROWEST_NOTCH * least)}.",
            f"crack.{index}",
        )
    for plane in planes:
        is_within = first - least < plane.z < last + least
        if is_within and not plane.is_crack and (plane.is_section or _grazes(plane, cut)):
            raise OutOfReach(
                f"reaches from {mm(first)} to {mm(last)} and meets {plane.name} at {mm(plane.z)}. "
                f"Keep {mm(least)} between them.",
                f"crack.{index}",
            )


def _grazes(plane: Plane, cut: Cut) -> bool:
    """Whether a plane passes too close to a lip or to the root of a notch, without lying on it.

    A plane that lies on one edge of a narrow notch is allowed to be close to the others.
    """
    first, last = cut.shape.span
    least = _clearance_of(cut)
    gaps = [to_nanometre(abs(plane.z - z)) for z in (first, cut.crack.position, last)]
    is_narrow = last - first <= least
    if is_narrow and min(gaps) == 0:
        return False
    return any(0 < gap < least for gap in gaps)


def _check_neighbours(index: int, all_cuts: dict[int, Cut]) -> None:
    """Refuse a crack that comes too close to another."""
    cut = all_cuts[index]
    first, last = cut.shape.span
    least = _clearance_of(cut)
    for j, other in all_cuts.items():
        other_first, other_last = other.shape.span
        axial_gap = max(first, other_first) - min(last, other_last)
        if j != index and is_below(axial_gap, least) and cut.meets(other, least):
            raise OutOfReach(
                f"comes within {mm(least)} of crack.{j}. Move or turn one.", f"crack.{index}"
            )


def level_liquid(case: Case, planes: list[Plane]) -> Case:
    """The case with the liquid's ends moved off slivers, by about the clearance at most.

    Raises:
        OutOfReach: If a floor or lid is close to a face of the rotor, where the gap matters.
    """
    assert case.fluid is not None
    ends = {}
    for key, z in zip(("surface", "floor"), case.fluid.span):
        if math.isfinite(z):
            least = _clearance_at(case, z)
            is_wall = key == "floor" or case.fluid.lid
            clear_of_notches = _off_notch_edges(case, z, least)
            ends[key] = _onto_close_plane(clear_of_notches, planes, least, key, is_wall)
    return case.model_copy(update={"fluid": case.fluid.model_copy(update=ends)})


def _off_notch_edges(case: Case, z: float, least: float) -> float:
    """Move the z of an end of the liquid, so that it is `least` from each notch's lips and root."""
    for cut in cuts(case).values():
        first, last = cut.shape.span
        root = cut.crack.position
        is_close = any(abs(z - edge) < least for edge in (first, root, last))
        if not (cut.shape.removes_metal and is_close):
            continue
        is_well_inside = last - first > WIDE_NOTCH * least and first + least < z < last - least
        if z < root:
            z = (root if is_well_inside else first) - least
        else:
            z = (root if is_well_inside else last) + least
    return z


def _onto_close_plane(
    z: float, planes: list[Plane], least: float, key: str, is_wall: bool
) -> float:
    """The level z of `fluid.key`, or that of a plane less than `least` from it."""
    nearest = min(planes, key=lambda plane: abs(plane.z - z))
    distance = abs(nearest.z - z)
    if distance == 0 or not is_below(distance, least):
        return z
    if is_wall and not nearest.is_section:
        raise OutOfReach(
            f"is {mm(distance)} from {nearest.name}, too close to mesh. "
            f"Make them coincide, or part them by {mm(least)}.",
            f"fluid.{key}",
        )
    return nearest.z


def check_liquid(case: Case, tank: Tank) -> None:
    """Check the gap to the vessel.

    Raises:
        OutOfReach: If it cannot be meshed.
    """
    widest = geometry.greatest_radius(geometry.wet_outline(case))
    gap = tank.radius - widest
    if gap < CLEARANCE * widest:
        raise OutOfReach(
            f"leaves a gap of {mm(gap)}, too narrow to mesh. The least is {mm(CLEARANCE * widest)}.",
            "fluid.vessel_diameter",
        )
