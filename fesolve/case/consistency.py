"""Whether the parts of a case fit together, and what is doubtful though possible."""

import itertools

from fesolve.case.case import Case
from fesolve.errors import InputError
from fesolve.geometry import flooded_bore, overlapping, section_at, shaft_rings, wet_outline
from fesolve.geometry.cracks import DEEPEST, cuts
from fesolve.geometry.inertia import eccentric_mass
from fesolve.parts.units import mm

APART = (
    "does not touch the segment before it: one fits inside the other's bore. The beam joins them; "
    "the solid needs a short segment with the small bore and the large diameter."
)


def check_consistency(case: Case) -> None:
    """Raise InputError for the first thing that no model could solve."""
    if case.lumped:
        _check_laval(case)
    else:
        _check_positions(case)
        _check_shaft_and_discs(case)
        _check_supports(case)
        _check_cracks(case)
        _check_fluid(case)
    _check_loads_and_sensors(case)


def _check_laval(case: Case) -> None:
    if len(case.crack) > 1 or case.crack[0].is_present:
        raise InputError(
            "a [lumped] rotor has one crack, whose size is lumped.stiffness_loss. "
            "Give it only 'breathing' and 'angle'.",
            "crack",
        )
    assert case.lumped is not None
    for table in ("force", "moment"):
        for i, load in enumerate(getattr(case, table)):
            if load.direction == "z" or (table == "moment" and len(case.lumped.mass) == 1):
                raise InputError(
                    "this [lumped] rotor cannot move that way. Remove it.", f"{table}.{i}"
                )


def _check_positions(case: Case) -> None:
    places = {
        f"{table}.{i}.position": part.position
        for table in ("disc", "support", "crack", "unbalance", "force", "moment", "sensor")
        for i, part in enumerate(getattr(case, table))
    }
    if case.harmonic and case.harmonic.probe is not None:
        places["harmonic.probe"] = case.harmonic.probe
    length = case.length
    for place, z in places.items():
        if not 0 <= z <= length:
            raise InputError(
                f"{mm(z)} is off the shaft. Give a z from 0 to {mm(length)}; "
                "a bare number is in metres.",
                place,
            )


def _check_shaft_and_discs(case: Case) -> None:
    shaft = shaft_rings(case)
    shaped = [(i, disc) for i, disc in enumerate(case.disc) if disc.diameter]
    for i, disc in shaped:
        z0, z1 = disc.span
        if not disc.rigid and (z0 < 0 or z1 > case.length):
            raise InputError(
                f"reaches from {mm(z0)} to {mm(z1)}, past the end of the {mm(case.length)} shaft. "
                "Its position is its mid-plane: move it, or lengthen the shaft.",
                f"disc.{i}",
            )
        hub = 2 * max(max(ring.outer) for ring in overlapping(shaft, z0, z1))
        if (disc.diameter or 0.0) <= hub:
            raise InputError(
                f"{mm(disc.diameter or 0.0)} must exceed the shaft's {mm(hub)} there.",
                f"disc.{i}.diameter",
            )
    for (i, one), (j, other) in itertools.combinations(shaped, 2):
        if max(one.span[0], other.span[0]) < min(one.span[1], other.span[1]):
            raise InputError(
                f"({mm(other.span[0])} to {mm(other.span[1])}) overlaps disc.{i} "
                f"({mm(one.span[0])} to {mm(one.span[1])}). Move one, or make it narrower.",
                f"disc.{j}",
            )


def loose_segments(case: Case) -> list[int]:
    return [
        i
        for i, (left, right) in enumerate(itertools.pairwise(case.shaft), start=1)
        if max(left.inner[1], right.inner[0]) >= min(left.outer[1], right.outer[0])
    ]


def _check_supports(case: Case) -> None:
    fixed = [(i, s) for i, s in enumerate(case.support) if s.kind != "bearing"]
    for (i, one), (j, other) in itertools.combinations(fixed, 2):
        if one.position == other.position:
            raise InputError(
                f"support.{i} already holds the shaft at {mm(one.position)}. Remove one.",
                f"support.{j}",
            )


def _check_cracks(case: Case) -> None:
    for i, crack in case.open_cracks.items():
        z0, z1 = crack.span
        where = f"{mm(crack.position)}" + (f" (from {mm(z0)} to {mm(z1)})" if z1 > z0 else "")
        place = f"crack.{i}.position"
        if crack.a > 0:
            _check_depth(case, i)
        if z0 <= 0 or z1 >= case.length:
            raise InputError(f"{where} reaches the shaft's end. Move it inwards.", place)
        for j, disc in enumerate(case.disc):
            if not disc.rigid and z1 > disc.span[0] and z0 < disc.span[1]:
                raise InputError(
                    f"{where} is inside disc.{j} ({mm(disc.span[0])} to {mm(disc.span[1])}). "
                    "Move it to a face of the disc or beyond, or make the disc rigid.",
                    place,
                )
        for j, support in enumerate(case.support):
            if support.kind == "clamped" and z0 <= support.position <= z1:
                raise InputError(f"{where} is held shut by support.{j}. Move it aside.", place)
    for (i, one), (j, other) in itertools.combinations(cuts(case).items(), 2):
        (a0, a1), (b0, b1) = one.crack.span, other.crack.span
        if max(a0, b0) <= min(a1, b1) and (one.meets(other, 0) or other.meets(one, 0)):
            raise InputError(
                f"at {mm(other.crack.position)} runs into crack.{i}. Move, turn or remove one.",
                f"crack.{j}",
            )


def _check_depth(case: Case, i: int) -> None:
    crack = case.crack[i]
    section = section_at(case, crack.position)
    if section.inner >= section.outer:
        raise InputError(
            "is between two segments that do not touch. Move it.", f"crack.{i}.position"
        )
    diameter = 2 * section.outer
    if crack.a > DEEPEST * diameter * (1 + 1e-9):
        raise InputError(
            f"{mm(crack.a)} is too deep for the {mm(diameter)} shaft there. "
            f"The limit is {DEEPEST} of the diameter, {mm(DEEPEST * diameter)}.",
            f"crack.{i}.depth",
        )


def _check_fluid(case: Case) -> None:
    fluid = case.fluid
    if fluid is None:
        return
    if case.orientation == "horizontal" and fluid.surface is not None and not fluid.lid:
        raise InputError(
            "a free surface cannot stand across a horizontal shaft. "
            "Set lid = true, or orientation = 'vertical' at the top of the case.",
            "fluid.lid",
        )
    if fluid.vessel_diameter is None:
        return
    top, bottom = fluid.span
    widths = [
        (f"disc.{i}", disc.diameter)
        for i, disc in enumerate(case.disc)
        if disc.diameter and disc.span[0] < bottom and disc.span[1] > top
    ]
    widths += [
        ("the shaft", 2 * max(ring.outer)) for ring in overlapping(shaft_rings(case), top, bottom)
    ]
    for name, diameter in widths:
        if diameter >= fluid.vessel_diameter:
            raise InputError(
                f"{mm(fluid.vessel_diameter)} leaves no room for {name}, whose diameter is "
                f"{mm(diameter)}. Widen the vessel, or make the rotor narrower.",
                "fluid.vessel_diameter",
            )


def _check_loads_and_sensors(case: Case) -> None:
    for i, unbalance in enumerate(case.unbalance):
        if unbalance.eccentricity is not None and eccentric_mass(case, unbalance) is None:
            raise InputError(
                f"there is no disc at {mm(unbalance.position)}. Move it to one, or give 'magnitude'.",
                f"unbalance.{i}.eccentricity",
            )
    taken = {"probe", "probe axial", "probe twist"}
    for i, sensor in enumerate(case.sensor):
        if sensor.name in taken:
            raise InputError(f"{sensor.name!r} is taken. Choose another.", f"sensor.{i}.name")
        taken.add(sensor.name)


def case_warnings(case: Case, linear: bool) -> list[str]:
    """Warnings about a case that can be solved, but may not be what was meant.

    A `linear` analysis holds its cracks open.
    """
    found = []
    for material in {ring.material or case.material for ring in shaft_rings(case)}:
        if material.youngs_modulus < 1e8 or material.density < 20:
            found.append(
                f"A material has a modulus of {material.youngs_modulus:g} Pa and a density of "
                f"{material.density:g} kg/m³. Bare numbers are SI: is a unit missing?"
            )
    if case.length > 100 or any(
        segment.diameter > min(5, max(1, case.length)) for segment in case.shaft
    ):
        found.append("The shaft is very large. Bare numbers are metres: is a unit missing?")
    found += [f"shaft.{i} {APART}" for i in loose_segments(case)]
    found += [
        f"disc.{i} has a polar inertia of over twice its diametral one, as no body does. Is a unit missing?"
        for i, disc in enumerate(case.disc)
        if disc.diametral_inertia and (disc.polar_inertia or 0) > 2.1 * disc.diametral_inertia
    ]
    for i, support in enumerate(case.support):
        loose = [a for a in "xy" if not any(getattr(support, f"k{a}{a}"))]
        if support.kind == "bearing" and loose:
            found.append(f"support.{i} has no stiffness along {' or '.join(loose)}.")
    for i, crack in case.open_cracks.items():
        if linear and crack.breathing != "open":
            found.append(f"crack.{i} is taken as always open: this analysis is linear.")
        elif crack.is_notch and crack.breathing == "contact":
            found.append(f"crack.{i} is a notch, whose faces do not meet, so it stays open.")
    return found + _fluid_warnings(case)


def _fluid_warnings(case: Case) -> list[str]:
    fluid, wet = case.fluid, wet_outline(case)
    if fluid is None:
        return []
    if not wet:
        return ["The rotor does not reach the liquid, so it is solved dry. Check fluid.surface."]
    found = [
        f"disc.{i} stands in the liquid but has no shape, so the liquid does not act on it. "
        "Give it a diameter and a width, with rigid = true."
        for i, disc in enumerate(case.disc)
        if disc.diameter is None and fluid.span[0] < disc.position < fluid.span[1]
    ]
    flooded = len(flooded_bore(case))
    if flooded < sum(any(ring.inner) for ring in wet):
        found.append("A bore does not open into the liquid, so it is taken as empty.")
    return found
