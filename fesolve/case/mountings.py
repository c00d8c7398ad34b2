"""Whether the discs, sleeves, fillets and grooves of a case have room on its shaft."""

import itertools

from fesolve.errors import InputError
from fesolve.geometry import Profile, Ring, overlapping, profile_of, split
from fesolve.geometry.fits import Seat
from fesolve.geometry.rings import cut_off, touches
from fesolve.parts.rotor import Disc
from fesolve.parts.tables import CaseTables
from fesolve.parts.units import from_to, mm

THINNEST_RIM = 1e-5  # between a disc's rim and the shaft, as a part of the diameter
MOST_INTERFERENCE = 0.02  # likewise; steel yields at a tenth of it, and plastics do not take more
USUAL_INTERFERENCE = 1e-3


def check_mountings(case: CaseTables) -> None:
    """Raise InputError for the first part that is off the shaft or runs into another."""
    profile = profile_of(case)  # which refuses a fillet or a groove that has no room
    shaped = [(name, disc) for name, disc in zip(case.disc_names, case.discs) if disc.diameter]
    for name, disc in shaped:
        _check_within_length(profile, disc, name)
        _check_against_diameter(profile, disc, name)
        if _may_lack_a_seat(profile, disc):
            _check_is_held(profile, disc, name)

    for (first_name, first), (name, second) in itertools.combinations(shaped, 2):
        if max(first.span[0], second.span[0]) < min(first.span[1], second.span[1]):
            raise InputError(
                f"({from_to(second.span)}) overlaps {first_name} ({from_to(first.span)}). "
                "Move one, or make it narrower.",
                name,
            )


def _may_lack_a_seat(profile: Profile, disc: Disc) -> bool:
    """Whether a disc could miss the shaft: by its own profile, or over a groove or a fillet."""
    if disc.profile:
        return True
    if disc.rigid:
        # It hangs on its section and needs no seat, unless a fillet leaves nothing of it.
        return not profile.disc_rings(disc)
    return bool(profile.notches)


def _check_within_length(profile: Profile, disc: Disc, place: str) -> None:
    """Refuse a solid disc or a sleeve that reaches past an end of the shaft."""
    start, end = disc.span
    may_overhang = disc.rigid and not place.startswith("sleeve")
    if not may_overhang and (start < 0 or end > profile.length):
        origin = "where its profile has z = 0" if disc.profile else "its mid-plane"
        raise InputError(
            f"reaches from {from_to(disc.span)}, past the end of the {mm(profile.length)} shaft. "
            f"Its position is {origin}: move it, or lengthen the shaft.",
            place,
        )


def _check_against_diameter(profile: Profile, disc: Disc, place: str) -> None:
    """Refuse a disc that is no wider than the shaft in it, or whose interference is far too large."""
    diameter = disc.diameter or 0.0
    under_disc = overlapping(profile.segments, *disc.span)
    shaft_diameter = 2 * max((max(ring.outer) for ring in under_disc), default=0.0)
    if disc.interference and disc.interference > MOST_INTERFERENCE * shaft_diameter:
        raise InputError(
            f"{mm(disc.interference)} is too much for a shaft of {mm(shaft_diameter)}. A usual fit "
            f"has {mm(USUAL_INTERFERENCE * shaft_diameter)}; a bare number is in metres.",
            f"{place}.interference",
        )
    if diameter <= shaft_diameter * (1 + THINNEST_RIM):
        raise InputError(
            f"{mm(diameter)} must exceed the shaft's {mm(shaft_diameter)} there.",
            f"{place}.profile" if disc.profile else f"{place}.diameter",
        )


def _check_is_held(profile: Profile, disc: Disc, place: str) -> None:
    """Refuse a disc that does not lie on the shaft, or that has a part which nothing joins to its hub."""
    seats = profile.seats(disc)
    if not seats:
        radius = profile.section_at(disc.position).outer
        raise InputError(
            f"does not lie on the shaft, whose radius there is {mm(radius)}. Bring its bore to that "
            "radius, and keep some of it clear of grooves and fillets.",
            f"{place}.profile" if disc.profile else place,
        )
    rings = profile.disc_rings(disc)
    slices = split(rings, [ring.z0 for ring in profile.shaft])
    loose = cut_off(slices, [ring for ring in slices if _is_seated(ring, seats)])
    if loose:
        raise InputError(
            f"has a part near z = {mm(loose[0].z0)} that nothing joins to the shaft. Join it.",
            f"{place}.profile" if disc.profile else place,
        )


def _is_seated(ring: Ring, seats: list[Seat]) -> bool:
    return any(seat.hub.z0 == ring.z0 and touches(seat.shaft, ring) for seat in seats)
