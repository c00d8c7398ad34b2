"""The warnings of a beam: which part it cannot serve, and what to use instead."""

import bisect
import math

import numpy as np

from fesolve import geometry
from fesolve.case.case import Case
from fesolve.models.beam.accuracy.estimate import Assessment
from fesolve.models.beam.accuracy.lacking import lacking_modes
from fesolve.models.beam.accuracy.sources import FOURIER
from fesolve.models.beam.crowding import nearest_features
from fesolve.models.beam.joints.place import NOT_INSTALLED, TURNED_OFF, Joints
from fesolve.models.beam.slabs import Slabs
from fesolve.parts.units import mm

TOLERANCE = 0.01  # a frequency that may be further off is warned of
# A mode that the beam lacks is warned of from this part of its estimated frequency.
NEARLY = 0.95
FEWEST_DIAMETERS = 8  # in the length of a rotor whose deflection a beam gives well
MOST_NAMED = 4  # parts in one warning, and warnings of one kind


def part_at(case: Case, z: float) -> str:
    """The key of the solid disc at z, or else of the shaft's segment there."""
    for index, disc in enumerate(case.disc):
        if not disc.rigid and disc.span[0] <= z <= disc.span[1]:
            return f"disc.{index}"
    starts = [ring.z0 for ring in geometry.shaft_rings(case)]
    return f"shaft.{max(bisect.bisect_right(starts, z) - 1, 0)}"


def error_warnings(case: Case, assessment: Assessment, highest: float) -> list[str]:
    """One for each reason why a mode up to `highest` in rad/s may be too far off.

    A higher mode counts too, if its error may bring it well into that range.
    """
    omega = assessment.omega
    errors = assessment.errors
    is_in_range = (omega <= (1 + 1e-6) * highest) | (
        (1 + TOLERANCE) * omega < (1 + errors) * highest
    )
    by_reason: dict[str, str] = {}
    for mode in np.flatnonzero(is_in_range & (errors > TOLERANCE)).tolist():
        source = assessment.chief_source(mode)
        reason = source.reason.format(part=part_at(case, source.z[mode]))
        by_reason.setdefault(
            reason,
            f"The beam's mode at {omega[mode] / math.tau:.4g} Hz may be {100 * errors[mode]:.2g} % "
            f"off: {reason}",
        )
    return list(by_reason.values())[:MOST_NAMED]


def lacking_warnings(slabs: Slabs, joints: Joints, highest: float) -> list[str]:
    """One for each part that has modes of its own below `highest` in rad/s."""
    by_part: dict[str, str] = {}
    for mode in sorted(lacking_modes(slabs, joints), key=lambda mode: mode.omega):
        if NEARLY * mode.omega < highest:
            part = part_at(slabs.case, mode.z)
            by_part.setdefault(
                part,
                f"{part} flexes in modes of its own from about {mode.omega / math.tau:.3g} Hz, "
                f"which the beam lacks. {FOURIER}",
            )
    return list(by_part.values())[:MOST_NAMED]


def underived_warnings(joints: Joints) -> list[str]:
    """One for each reason why some joints do not have their flexibility from 3D."""
    places: dict[str, list[str]] = {}
    for underived in joints.underived:
        middle = (underived.joint.start + underived.joint.stop) / 2
        places.setdefault(underived.reason, []).append(mm(round(middle, 4)))
    found = []
    for reason, own in places.items():
        where = ", ".join(own[:MOST_NAMED])
        if len(own) > MOST_NAMED:
            where += f" and {len(own) - MOST_NAMED} more"
        if reason == TURNED_OFF:
            found.append(
                f"{reason}, so the beam leaves out the flexibility of the joints at z = {where}. "
                "Its frequencies are too high, by an error that is not estimated. Remove that line."
            )
        else:
            remedy = (
                "Run scripts/fesolve, which installs them." if reason == NOT_INSTALLED else FOURIER
            )
            found.append(
                f"The joints at z = {where} were not derived from 3D: {reason}. A table of collars "
                "stands in, which misses end plates, cones, soft hubs and discs that flex, so the "
                f"error is not estimated. {remedy}"
            )
    return found


def stubby_warnings(case: Case) -> list[str]:
    """For a result that has no frequencies, and so no estimates of error."""
    mean_diameter = sum(segment.length * sum(segment.outer) for segment in case.shaft) / case.length
    diameters = case.length / mean_diameter
    if diameters >= FEWEST_DIAMETERS:
        return []
    return [f"The shaft is only {diameters:.2g} diameters long, too stubby for a beam. {FOURIER}"]


def crowded_cracks(case: Case) -> list[str]:
    """Warnings of cracks whose effect the beam may misjudge, however small that effect is."""
    crowded = nearest_features(case)
    by_strips = case.beam.crack_compliance in ("strip", "nahvi-silani")
    found = []
    for index, crack in case.open_cracks.items():
        if index in crowded:
            found.append(
                f"crack.{index} is {mm(crowded[index].gap)} from {crowded[index].name}, so the beam "
                f"may misjudge its effect. {FOURIER}"
            )
        if crack.is_notch and by_strips:
            found.append(
                f"Strip theory takes the notch crack.{index} as a sharp crack of its depth."
            )
    return found
