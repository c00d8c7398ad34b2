"""Whether the parts of a case fit together. Each part has already checked itself."""

import itertools

from fesolve.case.attachments import check_attachments
from fesolve.case.mountings import check_mountings
from fesolve.case.recess_checks import check_recesses
from fesolve.errors import InputError
from fesolve.geometry import overlapping, profile_of
from fesolve.geometry.cracks import DEEPEST, cuts
from fesolve.geometry.inertia import eccentric_mass
from fesolve.parts.crack import Crack
from fesolve.parts.laval import Laval
from fesolve.parts.ranges import ROUND_OFF
from fesolve.parts.substances import Fluid
from fesolve.parts.tables import CaseTables
from fesolve.parts.units import from_to, mm

SHALLOWEST = 1e-6  # a crack's least depth, as a part of the diameter
NARROWEST_GAP = 1e-5  # between the rotor and the vessel; likewise
CLOSEST_HOLDERS = 1e-5  # between two clamps or pins, as a part of the shaft's length

_TABLES_WITH_POSITIONS = (
    "disc",
    "sleeve",
    "fillet",
    "groove",
    "keyway",
    "hole",
    "support",
    "seal",
    "coupling",
    "crack",
    "unbalance",
    "force",
    "moment",
    "sensor",
)
_BUILT_IN_CHANNELS = ("probe", "probe axial", "probe twist")


def check_consistency(case: CaseTables) -> None:
    """Raise InputError for the first thing in a case that no model could solve."""
    if case.lumped:
        _check_laval(case, case.lumped)
    else:
        _check_positions(case)
        check_mountings(case)
        _check_supports(case)
        _check_links(case)
        check_attachments(case)
        _check_cracks(case)
        check_recesses(case)
        if case.fluid:
            _check_fluid(case, case.fluid)
    _check_unbalances(case)
    _check_sensor_names(case)


def _check_laval(case: CaseTables, laval: Laval) -> None:
    """Refuse what a lumped rotor cannot have: a crack with a shape, or a load that it cannot follow."""
    if len(case.crack) > 1 or case.crack[0].is_present:
        raise InputError(
            "a [lumped] rotor has one crack, whose size is lumped.stiffness_loss. "
            "Give it only 'breathing' and 'angle'.",
            "crack",
        )
    can_tilt = len(laval.mass) == 2
    for table in ("force", "moment"):
        for index, load in enumerate(getattr(case, table)):
            if load.direction == "z" or (table == "moment" and not can_tilt):
                raise InputError(
                    "this [lumped] rotor cannot move that way. Remove it.", f"{table}.{index}"
                )


def _check_positions(case: CaseTables) -> None:
    """Refuse any part, and a probe, whose position is off the shaft."""
    positions = {}
    for table in _TABLES_WITH_POSITIONS:
        for index, z in enumerate(case.positions(table)):
            positions[f"{table}.{index}.position"] = z
    if case.harmonic and case.harmonic.probe is not None:
        positions["harmonic.probe"] = case.harmonic.probe

    length = case.length
    for place, z in positions.items():
        if not 0 <= z <= length:
            raise InputError(
                f"{mm(z)} is off the shaft. Give a z from 0 to {mm(length)}; "
                "a bare number is in metres.",
                place,
            )


def _overlap(first: tuple[float, float], second: tuple[float, float]) -> float:
    """Measure the length that two spans share: 0 if they touch, and negative if they are apart."""
    return min(first[1], second[1]) - max(first[0], second[0])


def _check_supports(case: CaseTables) -> None:
    """Refuse two clamps or pins at one section. Bearings there simply add up."""
    holders = [(i, support) for i, support in enumerate(case.support) if not support.is_bearing]
    least_distance = CLOSEST_HOLDERS * case.length
    for (i, first), (j, second) in itertools.combinations(holders, 2):
        if abs(first.position - second.position) < least_distance:
            raise InputError(
                f"support.{i} already holds the shaft at {mm(first.position)}. Remove one, or move "
                f"it at least {mm(least_distance)} away.",
                f"support.{j}",
            )


def _check_links(case: CaseTables) -> None:
    """Require a support at the far end of each link, so that every model has a section there."""
    positions = set(case.positions("support"))
    for index, support in enumerate(case.support):
        if support.relative_to is None:
            continue
        if support.relative_to not in positions - {support.position}:
            raise InputError(
                f"there is no other support at {mm(support.relative_to)}. Give the position of one.",
                f"support.{index}.relative_to",
            )


def _check_cracks(case: CaseTables) -> None:
    """Check each crack's depth and place, and that no two run into each other."""
    for index, crack in case.open_cracks.items():
        if crack.a > 0:
            _check_depth(case, crack, f"crack.{index}")
        _check_crack_position(case, crack, f"crack.{index}.position")

    for (i, first), (j, second) in itertools.combinations(cuts(case).items(), 2):
        share_a_plane = _overlap(first.shape.span, second.shape.span) >= 0
        if share_a_plane and (first.meets(second, 0) or second.meets(first, 0)):
            raise InputError(
                f"at {mm(second.crack.position)} runs into crack.{i}. Move, turn or remove one.",
                f"crack.{j}",
            )


def _check_depth(case: CaseTables, crack: Crack, place: str) -> None:
    """Refuse a crack that is too deep or too shallow for the section in which it stands."""
    section = profile_of(case).section_at(crack.position)
    if section.inner >= section.outer:
        raise InputError("is between two segments that do not touch. Move it.", f"{place}.position")

    diameter = 2 * section.outer
    if crack.a > DEEPEST * diameter * (1 + ROUND_OFF):
        raise InputError(
            f"{mm(crack.a)} is too deep for the {mm(diameter)} shaft there. "
            f"The limit is {DEEPEST} of the diameter, {mm(DEEPEST * diameter)}.",
            f"{place}.depth",
        )
    if crack.a * (1 + ROUND_OFF) < SHALLOWEST * diameter:
        raise InputError(
            f"{mm(crack.a)} is too shallow for the {mm(diameter)} shaft there. The limit is "
            f"{SHALLOWEST:g} of the diameter, {mm(SHALLOWEST * diameter)}. Give 0 for no crack.",
            f"{place}.depth",
        )


def _check_crack_position(case: CaseTables, crack: Crack, place: str) -> None:
    """Refuse a crack at an end of the shaft or at a clamp."""
    start, end = crack.span
    where = mm(crack.position)
    if end > start:
        where += f" (from {from_to(crack.span)})"

    if start <= 0 or end >= case.length:
        raise InputError(f"{where} reaches the shaft's end. Move it inwards.", place)
    for index, support in enumerate(case.support):
        if support.kind == "clamped" and start <= support.position <= end:
            raise InputError(f"{where} is held shut by support.{index}. Move it aside.", place)


def _check_fluid(case: CaseTables, fluid: Fluid) -> None:
    """Refuse a free surface on a horizontal shaft, and a vessel that the rotor does not fit into."""
    has_free_surface = fluid.surface is not None and not fluid.lid
    if case.orientation == "horizontal" and has_free_surface:
        raise InputError(
            "a free surface cannot stand across a horizontal shaft. "
            "Set lid = true, or orientation = 'vertical' at the top of the case.",
            "fluid.lid",
        )
    if fluid.vessel_diameter is None:
        return

    for name, diameter in _wet_diameters(case, fluid):
        if diameter * (1 + NARROWEST_GAP) >= fluid.vessel_diameter:
            raise InputError(
                f"{mm(fluid.vessel_diameter)} leaves no room for {name}, whose diameter is "
                f"{mm(diameter)}. Widen the vessel, or make the rotor narrower.",
                "fluid.vessel_diameter",
            )


def _wet_diameters(case: CaseTables, fluid: Fluid) -> list[tuple[str, float]]:
    """List the name and the diameter of each disc and each length of shaft in the liquid."""
    diameters = []
    for name, disc in zip(case.disc_names, case.discs):
        if disc.diameter and _overlap(disc.span, fluid.span) > 0:
            diameters.append((name, disc.diameter))
    for ring in overlapping(profile_of(case).shaft, *fluid.span):
        diameters.append(("the shaft", 2 * max(ring.outer)))
    return diameters


def _check_unbalances(case: CaseTables) -> None:
    """Refuse an eccentricity where there is no disc whose mass it could multiply."""
    for index, unbalance in enumerate(case.unbalance):
        if unbalance.eccentricity is not None and eccentric_mass(case, unbalance) is None:
            raise InputError(
                f"there is no disc at {mm(unbalance.position)}. Move it to one, or give 'magnitude'.",
                f"unbalance.{index}.eccentricity",
            )


def _check_sensor_names(case: CaseTables) -> None:
    taken = set(_BUILT_IN_CHANNELS)
    for index, sensor in enumerate(case.sensor):
        if sensor.name in taken:
            raise InputError(f"{sensor.name!r} is taken. Choose another.", f"sensor.{index}.name")
        taken.add(sensor.name)
