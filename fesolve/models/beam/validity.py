"""Where a beam is a doubtful model of the rotor."""

import itertools
import math

from fesolve import geometry
from fesolve.case.case import Case
from fesolve.models.beam.nodes import USUAL_ELEMENTS
from fesolve.parts.units import mm

CHECK = "The solid model has no such limit."


def beam_warnings(case: Case, highest_hz: float) -> list[str]:
    """Where a beam is a doubtful model of the rotor, when it is used up to `highest_hz`."""
    found = []
    diameter = sum(s.length * sum(s.outer) for s in case.shaft) / case.length
    if case.length < 8 * diameter:
        found.append(
            f"The shaft is only {case.length / diameter:.2g} diameters long, too stubby for a beam. {CHECK}"
        )
    return found + crowded_cracks(case) + _short_waves(case, math.tau * highest_hz)


def crowded_cracks(case: Case) -> list[str]:
    """A crack's compliance is that of a plain bar which runs on for a diameter on each side."""
    shaft = geometry.shaft_rings(case)
    features = [
        (s.position, f"the clamp support.{j}")
        for j, s in enumerate(case.support)
        if s.kind == "clamped"
    ]
    features += [
        (z, f"disc.{j}") for j, disc in enumerate(case.disc) if not disc.rigid for z in disc.span
    ]
    features += [
        (right.z0, f"the shoulder of shaft.{j}")
        for j, (left, right) in enumerate(itertools.pairwise(shaft), start=1)
        if math.dist(left.radii(right.z0), right.radii(right.z0)) > 0.02 * right.outer[0]
    ]
    found = []
    for i, crack in case.open_cracks.items():
        others = [
            (z, f"crack.{j}") for j, other in case.open_cracks.items() if j < i for z in other.span
        ]
        gaps = [(min(abs(z - end) for end in crack.span), name) for z, name in features + others]
        gap, name = min(gaps, default=(math.inf, ""))
        if crack.a and gap < 2 * geometry.section_at(case, crack.position, shaft).outer:
            found.append(
                f"crack.{i} is {mm(gap)} from {name}, so the beam may misjudge its effect. {CHECK}"
            )
        if crack.is_notch and case.beam.crack_compliance in ("strip", "nahvi-silani"):
            found.append(f"Strip theory takes the notch crack.{i} as a sharp crack of its depth.")
    return found


def _short_waves(case: Case, omega: float) -> list[str]:
    found = []
    for i, disc in enumerate(case.disc):
        if disc.diameter and disc.width and not disc.rigid:
            material = geometry.disc_rings(case, disc)[0].material or case.material
            overhang = disc.diameter / 2 - geometry.section_at(case, disc.position).outer
            # A thin plate clamped at the hub, roughly.
            own = (
                0.9
                * disc.width
                / overhang**2
                * math.sqrt(material.youngs_modulus / material.density)
            )
            if omega > 0.15 * own:
                found.append(
                    f"disc.{i} starts to flex above {0.15 * own / math.tau:.3g} Hz, "
                    f"and the beam holds it flat. {CHECK}"
                )
    segment = max(case.shaft, key=lambda s: s.length)
    material, (R, bore) = segment.material or case.material, (segment.outer[0], segment.inner[0])
    k = math.sqrt(
        2 * omega / math.hypot(R, bore) * math.sqrt(material.density / material.youngs_modulus)
    )
    if k * R > 0.8 * math.sqrt(1 - bore / R):
        found.append(
            f"At {omega / math.tau:.4g} Hz the waves are too short for sections to keep their shape. {CHECK}"
        )
    elif case.beam.elements and k * case.length > 0.8 * case.beam.elements:
        needed = max(USUAL_ELEMENTS, math.ceil(2 * k * case.length))
        found.append(f"beam.elements is too few for {omega / math.tau:.4g} Hz. Set it to {needed}.")
    return found
