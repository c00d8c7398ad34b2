"""Which lengths of the rotor are solved in 3D, and each as a small rotor of its own."""

import itertools
import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from fesolve import geometry
from fesolve.case.case import Case
from fesolve.errors import OutOfReach
from fesolve.fracture.excerpt import Excerpt
from fesolve.fracture.surroundings import CLEAR_OF_EDGE, clamps_of, widened
from fesolve.geometry import Section
from fesolve.geometry.cracks import Cut, cuts
from fesolve.geometry.recesses import Recess, Span, recesses
from fesolve.models.fourier.rounding import to_nanometres

# Lengths in radii of the shaft there.
ARM = 1.15  # from a crack to its zone's end, where what is left of its disturbance is smooth
# Between two cracks, for a load to enter between them. Nearer ones warp that section more than the
# harmonics can follow, which stiffens the rotor, so it is taken only for a load that acts there.
LEAST_GAP = 1.2
LEAST_LOADED_GAP = 0.3
LONGEST_BAY = 2.1  # of a keyway, between two sections through which loads enter
MOST_BAYS = 16
LOADING = ("support", "seal", "disc", "force", "moment")  # the tables whose parts load a section
SMALLEST_ROOT = 1 / 20  # of a keyway's width; a smaller radius costs many cells and changes little

# A crack in a wall of thickness t reaches far in the harmonics up to this many times √(R/t).
HARMONICS_IN_A_WALL = 1.6
FEWEST_HARMONICS = 2
MOST_HARMONICS = 12


class _Place(NamedTuple):
    """Where a crack or a recess stands: its `name` in the case, its z in m and its angle in rad."""

    name: str
    position: float
    angle: float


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

    Those with a keyway or a hole come first, so that the intact rotor's unknowns lead the cracked
    rotor's.

    Args:
        case: The rotor.
        cracks: The numbers in the case of the cracks that get a zone.
        arm: How far at least a zone reaches past what it holds, in radii of the shaft.
        most_bays: The most lengths into which stations may divide a zone's keyways.

    Raises:
        OutOfReach: If a zone has a clamp on both sides of a crack or a recess.
    """
    all_cuts = cuts(case)
    chosen = all_cuts if cracks is None else {index: all_cuts[index] for index in cracks}
    all_recesses = recesses(case)
    reaches = [widened(case, cut.shape.span, arm * cut.section.outer) for cut in chosen.values()]
    reaches += [widened(case, recess.span, arm * recess.radius) for recess in all_recesses]

    zones = []
    for first, last in _merged(case, reaches):
        own_cuts = {i: cut for i, cut in chosen.items() if first < cut.crack.position < last}
        own_recesses = [recess for recess in all_recesses if first <= recess.position <= last]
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
    """Plan the zone that covers one `span` of the rotor.

    Args:
        case: The rotor.
        span: The zone's first and last z in m.
        own_cuts: The cracks within it, by their numbers in the case.
        own_recesses: The keyways and holes within it.
        most_bays: The most lengths into which stations may divide its keyways.
    """
    first, last = span
    crack_numbers = sorted(own_cuts, key=lambda index: case.crack[index].position)
    cracks = [case.crack[index] for index in crack_numbers]
    cuts_in_order = [own_cuts[index] for index in crack_numbers]
    clamps = [z for z in clamps_of(case) if first <= z <= last]
    places = _places(case, crack_numbers, own_recesses)
    _refuse_between_clamps(places, clamps)

    # The first crack, or else the first recess, gives the zone its units and its x axis.
    section = geometry.section_at(case, places[0].position)
    angle = places[0].angle
    piece = Excerpt(case, span, section, angle).rotor(cracks, clamps)

    # Loads enter at the free ends, between the cracks, and at stations that keep clear of the rest.
    interfaces = [z for z in span if z not in clamps]
    interfaces += _between_cracks(case, cuts_in_order, own_recesses, clamps)
    taken = [cut.shape.span for cut in cuts_in_order]
    taken += [(z, z) for z in interfaces + clamps]
    stations = _stations(own_recesses, taken, most_bays)

    return Zone(
        span=span,
        cracks=tuple(crack_numbers),
        recesses=tuple(own_recesses),
        clamps=tuple(clamps),
        interfaces=tuple(sorted(interfaces + stations)),
        stations=tuple(stations),
        section=section,
        angle=angle,
        highest_harmonic=max(_highest_harmonic(case, place.position) for place in places),
        is_extrapolated=bool(case.keyway or case.hole),
        piece=_with_sharp_roots(piece),
    )


def _places(case: Case, crack_numbers: list[int], own_recesses: list[Recess]) -> list[_Place]:
    """The places of a zone's cracks, and then those of its recesses."""
    places = []
    for index in crack_numbers:
        crack = case.crack[index]
        places.append(_Place(f"crack.{index}", crack.position, crack.angle))
    for recess in own_recesses:
        places.append(_Place(recess.name, recess.position, recess.angle))
    return places


def _refuse_between_clamps(places: list[_Place], clamps: list[float]) -> None:
    """Raise OutOfReach for the first place that has some of the sorted `clamps` on both sides."""
    for place in places:
        if clamps and clamps[0] < place.position < clamps[-1]:
            raise OutOfReach(
                "stands between two clamps that are too close for this model. Use --model solid.",
                place.name,
            )


def _with_sharp_roots(piece: Case) -> Case:
    """The same rotor, with a sharp root in each keyway whose radius is below `SMALLEST_ROOT`."""
    keyways = []
    for keyway in piece.keyway:
        if keyway.root_radius < SMALLEST_ROOT * keyway.width:
            keyways.append(keyway.model_copy(update={"root_radius": 0.0}))
        else:
            keyways.append(keyway)
    return piece.model_copy(update={"keyway": tuple(keyways)})


def _between_cracks(
    case: Case, cuts_in_order: list[Cut], own_recesses: list[Recess], clamps: list[float]
) -> list[float]:
    """The z midway between each two cracks, where there is a whole section for a load to enter."""
    loaded = case.positions(*LOADING)
    middles = []
    for one, following in itertools.pairwise(cuts_in_order):
        gap_start = one.shape.span[1]
        gap_end = following.shape.span[0]
        middle = to_nanometres((gap_start + gap_end) / 2)
        is_loaded = any(gap_start < z < gap_end for z in loaded)
        least_gap = LEAST_LOADED_GAP if is_loaded else LEAST_GAP
        is_wide = gap_end - gap_start > least_gap * cuts_in_order[0].section.outer
        has_clamp = any(gap_start < z < gap_end for z in clamps)
        in_recess = any(recess.span[0] <= middle <= recess.span[1] for recess in own_recesses)
        if is_wide and not has_clamp and not in_recess:
            middles.append(middle)
    return middles


def _stations(own_recesses: list[Recess], taken: list[Span], most_bays: int) -> list[float]:
    """The z in m that divide the recesses' length into equal bays, less any in a hole or `taken`.

    The bays are even in number, since a disc or a bearing often stands in the middle of a keyway.
    """
    if not own_recesses:
        return []
    first = min(recess.span[0] for recess in own_recesses)
    last = max(recess.span[1] for recess in own_recesses)
    length = last - first
    radius = min(recess.radius for recess in own_recesses)
    pairs_of_bays = math.ceil(length / (2 * LONGEST_BAY * radius))
    bays = min(2 * pairs_of_bays, most_bays)
    evenly_spaced = [to_nanometres(first + length * k / bays) for k in range(1, bays)]

    # A hole passes through the axis, so it leaves no core for a load to enter by.
    holes = [recess.span for recess in own_recesses if not recess.core]
    clearance = LEAST_LOADED_GAP * radius / 2

    def is_clear(z: float) -> bool:
        return not any(start - clearance < z < stop + clearance for start, stop in taken + holes)

    return [z for z in evenly_spaced if is_clear(z)]


def _highest_harmonic(case: Case, z: float) -> int:
    """The last harmonic that a crack or a recess at z in m disturbs far along the shaft."""
    section = geometry.section_at(case, z)
    slenderness = section.outer / (section.outer - section.inner)
    wanted = math.ceil(HARMONICS_IN_A_WALL * math.sqrt(slenderness))
    return min(max(wanted, FEWEST_HARMONICS), MOST_HARMONICS)
