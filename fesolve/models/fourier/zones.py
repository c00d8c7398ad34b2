"""Which lengths of the rotor are solved in 3D, and each as a small rotor of its own."""

import itertools
import math
from collections.abc import Iterable
from dataclasses import dataclass

from fesolve import geometry
from fesolve.case.case import Case
from fesolve.errors import OutOfReach
from fesolve.fracture.excerpt import Excerpt
from fesolve.fracture.surroundings import CLEAR_OF_EDGE, clamps_of, widened
from fesolve.geometry import Section
from fesolve.geometry.cracks import Cut, cuts
from fesolve.geometry.recesses import Recess, Span, recesses

# Lengths in radii of the shaft there.
ARM = 1.15  # from a crack to its zone's end, where what is left of its disturbance is smooth
LEAST_GAP = 0.3  # between two cracks, for a load to enter between them
LONGEST_BAY = 2.1  # of a keyway, between two sections through which loads enter
MOST_BAYS = 16
SMALLEST_ROOT = 1 / 20  # of a keyway's width; a smaller radius costs many cells and changes little

# A crack in a wall of thickness t reaches far in the harmonics up to this many times √(R/t).
HARMONICS_IN_A_WALL = 1.6
FEWEST_HARMONICS = 2
MOST_HARMONICS = 12


@dataclass(frozen=True)
class Zone:
    """A length of the rotor with one or more cracks, keyways or holes.

    Attributes:
        span: Its first and last z in m.
        cracks: Their numbers in the case.
        recesses: Its keyways and holes.
        clamps: The z in m of the clamps within it.
        interfaces: The z in m of the sections through which loads enter: its ends, unless they are
            clamped, one between any two cracks, and the `stations`.
        stations: Those of the interfaces that divide a keyway into bays. They take only the six
            loads of a section.
        section: The shaft's at the first crack, or else recess. Its radius and material are the
            `piece`'s units.
        angle: That of the same crack or recess in rad. It is the `piece`'s x axis.
        highest_harmonic: Of the loads on the interfaces.
        is_extrapolated: Whether it is solved on two meshes, as in a rotor with a keyway or a hole.
        piece: The zone alone, as a rotor in those units and axes. Its 3D solution depends on no
            more, so it holds wherever such a zone stands.
    """

    span: Span
    cracks: tuple[int, ...]
    recesses: tuple[Recess, ...]
    clamps: tuple[float, ...]
    interfaces: tuple[float, ...]
    stations: tuple[float, ...]
    section: Section
    angle: float
    highest_harmonic: int
    is_extrapolated: bool
    piece: Case

    def local(self, z: float) -> float:
        """A z of the rotor as one of the `piece`."""
        return Excerpt(self.piece, self.span, self.section, self.angle).z(z)


def plan_zones(
    case: Case, cracks: Iterable[int] | None = None, arm: float = ARM, most_bays: int = MOST_BAYS
) -> list[Zone]:
    """The zones of all keyways and holes, and of some `cracks`, by default all. Zones that meet merge.

    Each reaches at least `arm` radii past what it holds, and has at most so many bays. Those with a
    keyway or a hole come first, so that the intact rotor's unknowns lead the cracked rotor's.

    Raises:
        OutOfReach: If a zone has a clamp on both sides of a crack or a recess.
    """
    all_cuts = cuts(case)
    chosen = {index: all_cuts[index] for index in (all_cuts if cracks is None else cracks)}
    found = recesses(case)
    reaches = [widened(case, cut.shape.span, arm * cut.section.outer) for cut in chosen.values()]
    reaches += [widened(case, recess.span, arm * recess.radius) for recess in found]

    zones = []
    for first, last in _merged(case, reaches):
        own_cuts = {i: cut for i, cut in chosen.items() if first < cut.crack.position < last}
        own_recesses = [recess for recess in found if first <= recess.position <= last]
        zones.append(_zone(case, (first, last), own_cuts, own_recesses, most_bays))
    return sorted(zones, key=lambda zone: (not zone.recesses, bool(zone.cracks)))


def _merged(case: Case, reaches: list[Span]) -> list[Span]:
    """The spans in order, with those that meet, or nearly do, as one."""
    spans: list[Span] = []
    for first, last in sorted(reaches):
        least_gap = CLEAR_OF_EDGE * geometry.section_at(case, first).outer
        if spans and first < spans[-1][1] + least_gap:
            spans[-1] = (spans[-1][0], max(spans[-1][1], last))
        else:
            spans.append((first, last))
    return spans


def _zone(
    case: Case, span: Span, own_cuts: dict[int, Cut], own_recesses: list[Recess], most_bays: int
) -> Zone:
    members = sorted(own_cuts, key=lambda index: case.crack[index].position)
    in_order = [own_cuts[index] for index in members]
    parts = {f"crack.{index}": case.crack[index] for index in members}
    places = {name: (part.position, part.angle) for name, part in parts.items()}
    places |= {recess.name: (recess.position, recess.angle) for recess in own_recesses}

    clamps = [z for z in clamps_of(case) if span[0] <= z <= span[1]]
    for name, (position, _) in places.items():
        if clamps and clamps[0] < position < clamps[-1]:
            raise OutOfReach(
                "stands between two clamps that are too close for this model. Use --model solid.",
                name,
            )
    position, angle = next(iter(places.values()))
    section = geometry.section_at(case, position)

    interfaces = [z for z in span if z not in clamps]
    interfaces += _between_cracks(in_order, own_recesses, clamps)
    taken = [cut.shape.span for cut in in_order] + [(z, z) for z in (*interfaces, *clamps)]
    stations = _stations(own_recesses, taken, most_bays)
    return Zone(
        span=span,
        cracks=tuple(members),
        recesses=tuple(own_recesses),
        clamps=tuple(clamps),
        interfaces=tuple(sorted(interfaces + stations)),
        stations=tuple(stations),
        section=section,
        angle=angle,
        highest_harmonic=max(_highest_harmonic(case, z) for z, _ in places.values()),
        is_extrapolated=bool(case.keyway or case.hole),
        piece=_with_sharp_roots(
            Excerpt(case, span, section, angle).rotor(list(parts.values()), clamps)
        ),
    )


def _with_sharp_roots(piece: Case) -> Case:
    """The same without the root radii of keyways that are below `SMALLEST_ROOT`."""
    keyways = [
        keyway.model_copy(update={"root_radius": 0.0})
        if keyway.root_radius < SMALLEST_ROOT * keyway.width
        else keyway
        for keyway in piece.keyway
    ]
    return piece.model_copy(update={"keyway": tuple(keyways)})


def _between_cracks(in_order: list[Cut], found: list[Recess], clamps: list[float]) -> list[float]:
    """The z midway between each two cracks, where there is a whole section for a load to enter."""
    middles = []
    for one, other in itertools.pairwise(in_order):
        first, last = one.shape.span[1], other.shape.span[0]
        middle = round((first + last) / 2, 9)
        has_clamp = any(first < z < last for z in clamps)
        is_whole = not any(recess.span[0] <= middle <= recess.span[1] for recess in found)
        if last - first > LEAST_GAP * in_order[0].section.outer and is_whole and not has_clamp:
            middles.append(middle)
    return middles


def _stations(found: list[Recess], taken: list[Span], most_bays: int) -> list[float]:
    """Divide the length that the recesses cover evenly, but not in a hole or where it is `taken`.

    The bays are even in number, since a disc or a bearing often stands in the middle of a keyway.
    """
    if not found:
        return []
    first = min(recess.span[0] for recess in found)
    last = max(recess.span[1] for recess in found)
    radius = min(recess.radius for recess in found)
    bays = min(2 * math.ceil((last - first) / (2 * LONGEST_BAY * radius)), most_bays)
    taken = taken + [recess.span for recess in found if not recess.core]
    gap = LEAST_GAP * radius / 2
    places = [round(first + (last - first) * k / bays, 9) for k in range(1, bays)]
    return [z for z in places if not any(start - gap < z < stop + gap for start, stop in taken)]


def _highest_harmonic(case: Case, z: float) -> int:
    section = geometry.section_at(case, z)
    slenderness = section.outer / (section.outer - section.inner)
    wanted = math.ceil(HARMONICS_IN_A_WALL * math.sqrt(slenderness))
    return min(max(wanted, FEWEST_HARMONICS), MOST_HARMONICS)
