"""Warnings about a case that can be solved, but may not be what was meant."""

import itertools
import math

from fesolve.case.drawn import drawn_warnings
from fesolve.geometry import flooded_bore, wet_outline
from fesolve.parts.substances import Fluid
from fesolve.parts.tables import CaseTables

APART = (
    "does not touch the segment before it: one fits inside the other's bore. The beam joins them; "
    "the solid needs a short segment with the small bore and the large diameter."
)

# Beyond these, a bare number was probably meant in GPa, g/cm³ or mm.
_SOFTEST = 1e8  # Pa
_LIGHTEST = 20  # kg/m³
_LONGEST = 100  # m
_WIDEST = 5  # m
_WIDEST_IF_STUBBY = 1  # m, for a shaft that is wider than it is long

# A thin disc has Ip = 2 Id, and no body has more. The rest allows for rounded values.
_LARGEST_INERTIA_RATIO = 2.1


def case_warnings(case: CaseTables, linear: bool) -> list[str]:
    """List what is doubtful in a case, as sentences.

    Args:
        case: The case.
        linear: Whether the analysis is linear, and so holds every crack open.
    """
    warnings = _missing_unit_warnings(case) + drawn_warnings(case)
    warnings += [f"shaft.{index} {APART}" for index in loose_segments(case)]
    warnings += _disc_warnings(case)
    warnings += _bearing_warnings(case)
    warnings += _crack_warnings(case, linear)
    if case.fluid:
        warnings += _fluid_warnings(case, case.fluid)
    return warnings


def loose_segments(case: CaseTables) -> list[int]:
    """List the indices of the segments that share no area with the one before them."""
    loose = []
    for index, (before, after) in enumerate(itertools.pairwise(case.shaft), start=1):
        larger_bore = max(before.inner[1], after.inner[0])
        smaller_outside = min(before.outer[1], after.outer[0])
        if larger_bore >= smaller_outside:
            loose.append(index)
    return loose


def _missing_unit_warnings(case: CaseTables) -> list[str]:
    """Warn of values that suggest a bare number was not meant in SI."""
    warnings = []
    materials = dict.fromkeys(segment.material or case.material for segment in case.shaft)
    for material in materials:
        if material.youngs_modulus < _SOFTEST or material.density < _LIGHTEST:
            warnings.append(
                f"A material has a modulus of {material.youngs_modulus:g} Pa and a density of "
                f"{material.density:g} kg/m³. Bare numbers are SI: is a unit missing?"
            )

    widest = min(_WIDEST, max(_WIDEST_IF_STUBBY, case.length))
    if case.length > _LONGEST or any(segment.diameter > widest for segment in case.shaft):
        warnings.append("The shaft is very large. Bare numbers are metres: is a unit missing?")
    return warnings


def _disc_warnings(case: CaseTables) -> list[str]:
    warnings = []
    for index, disc in enumerate(case.disc):
        polar = disc.polar_inertia or 0.0
        if disc.diametral_inertia and polar > _LARGEST_INERTIA_RATIO * disc.diametral_inertia:
            warnings.append(
                f"disc.{index} has a polar inertia of over twice its diametral one, as no body "
                "does. Is a unit missing?"
            )
    return warnings


def _bearing_warnings(case: CaseTables) -> list[str]:
    warnings = []
    for index, support in enumerate(case.support):
        stiffnesses = {"x": support.kxx, "y": support.kyy}
        free_axes = [axis for axis, values in stiffnesses.items() if not any(values)]
        if support.kind == "bearing" and free_axes:
            warnings.append(f"support.{index} has no stiffness along {' or '.join(free_axes)}.")
    return warnings


def _crack_warnings(case: CaseTables, linear: bool) -> list[str]:
    warnings = []
    for index, crack in case.open_cracks.items():
        if linear and crack.breathing != "open":
            warnings.append(f"crack.{index} is taken as always open: this analysis is linear.")
        elif crack.is_notch and crack.breathing == "contact":
            warnings.append(f"crack.{index} is a notch, whose faces do not meet, so it stays open.")
        warnings += _side_warnings(case, index)
        warnings += _hub_warnings(case, index)
    return warnings


def _hub_warnings(case: CaseTables, index: int) -> list[str]:
    """Warn of a crack whose mouth an integral disc or sleeve covers."""
    crack = case.crack[index]
    warnings = []
    for name, disc in zip(case.disc_names, case.discs):
        first, last = disc.span
        if crack.a and disc.is_integral and first < crack.position < last:
            warnings.append(
                f"crack.{index} lies under {name}, which is of one piece with the shaft and so "
                f"holds its mouth shut. If {name} is a separate part, give it a shrunk or a loose fit."
            )
    return warnings


def _side_warnings(case: CaseTables, index: int) -> list[str]:
    """Warn of a crack that is exactly at a rigid disc.

    The disc's moment passes through a crack on one side of it, and not through one on the other.
    """
    z = case.crack[index].position
    if math.isclose(z, case.length / 2):  # the usual idealisation, in which the sides are alike
        return []
    return [
        f"crack.{index} is exactly at the rigid disc.{number}, and is taken as just beyond it. "
        "If it is before the disc, move it a little that way."
        for number, disc in enumerate(case.disc)
        if disc.rigid and disc.diametral_inertia and disc.position == z
    ]


def _fluid_warnings(case: CaseTables, fluid: Fluid) -> list[str]:
    """Warn of parts that the user may expect to be wet, and that are not."""
    wet = wet_outline(case)
    if not wet:
        return ["The rotor does not reach the liquid, so it is solved dry. Check fluid.surface."]

    warnings = []
    top, bottom = fluid.span
    for index, disc in enumerate(case.disc):
        if disc.diameter is None and top < disc.position < bottom:
            warnings.append(
                f"disc.{index} stands in the liquid but has no shape, so the liquid does not act "
                "on it. Give it a diameter and a width, with rigid = true."
            )

    bored = [ring for ring in wet if any(ring.inner)]
    if len(flooded_bore(case)) < len(bored):
        warnings.append("A bore does not open into the liquid, so it is taken as empty.")
    return warnings
