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
from fesolve.models.mesh_error import SAME_FREQUENCY, TOLERANCE
from fesolve.parts.units import mm

# A mode that the beam lacks is warned of from this part of its estimated frequency.
NEARLY = 0.95
FEWEST_DIAMETERS = 8  # in the length of a rotor whose deflection a beam gives well
MOST_NAMED = 4  # parts in one warning, and warnings of one kind


def part_at(case: Case, z: float) -> str:
    """The key of the solid disc at z, or else of the shaft's segment there."""
    for name, disc in zip(case.disc_names, case.discs):
        if not disc.rigid and disc.span[0] <= z <= disc.span[1]:
            return name
    starts = [ring.z0 for ring in geometry.profile_of(case).segments]
    return f"shaft.{max(bisect.bisect_right(starts, z) - 1, 0)}"


def error_warnings(case: Case, assessment: Assessment, highest: float) -> list[str]:
    """One warning for each reason why a mode up to `highest` in rad/s may be too far off.

    A higher mode counts too, if its error may bring it well into that range.
    """
    by_reason: dict[str, str] = {}
    for mode, (omega, error) in enumerate(zip(assessment.omega, assessment.errors)):
        is_in_range = omega <= SAME_FREQUENCY * highest
        may_belong = (1 + TOLERANCE) * omega / (1 + error) < highest
        if error > TOLERANCE and (is_in_range or may_belong):
            source = assessment.chief_source(mode)
            reason = source.reason.format(part=part_at(case, source.z[mode]))
            how_far = f"{100 * error:.1f} %" if error < 1 else "far"
            warning = f"The beam's mode at {_hz(omega, digits=4)} may be {how_far} off: {reason}"
            by_reason.setdefault(reason, warning)
    return list(by_reason.values())[:MOST_NAMED]


def lacking_warnings(slabs: Slabs, joints: Joints, highest: float) -> list[str]:
    """One warning for each part that has modes of its own below `highest` in rad/s."""
    by_part: dict[str, str] = {}
    for mode in sorted(lacking_modes(slabs, joints), key=lambda mode: mode.omega):
        if NEARLY * mode.omega < highest:
            part = part_at(slabs.case, mode.z)
            by_part.setdefault(
                part,
                f"{part} flexes in modes of its own from about {_hz(mode.omega, digits=2)}, "
                f"which the beam lacks. {FOURIER}",
            )
    return list(by_part.values())[:MOST_NAMED]


def _hz(omega: float, digits: int) -> str:
    """A frequency in rad/s as text in Hz, rounded to so many `digits` and without an exponent."""
    rounded = np.format_float_positional(omega / math.tau, digits, fractional=False, trim="-")
    return f"{rounded} Hz"


def underived_warnings(joints: Joints) -> list[str]:
    """One warning for each reason why some joints do not have their flexibility from 3D."""
    places_by_reason: dict[str, list[str]] = {}
    for underived in joints.underived:
        middle = (underived.joint.start + underived.joint.stop) / 2
        places_by_reason.setdefault(underived.reason, []).append(mm(round(middle, 4)))
    return [_underived_warning(reason, places) for reason, places in places_by_reason.items()]


def _underived_warning(reason: str, places: list[str]) -> str:
    """Word one `reason` for the joints at these `places`, with its remedy."""
    where = ", ".join(places[:MOST_NAMED])
    if len(places) > MOST_NAMED:
        where += f" and {len(places) - MOST_NAMED} more"
    if reason == TURNED_OFF:
        return (
            f"{reason}, so the beam leaves out the flexibility of the joints at z = {where}. Its "
            "frequencies are too high, by an error that is not estimated. Remove that line for "
            "frequencies nearer to 3D."
        )
    remedy = "scripts/fesolve in a clone installs them." if reason == NOT_INSTALLED else FOURIER
    return (
        f"The joints at z = {where} were not derived from 3D: {reason}. A table of collars stands "
        "in, which misses end plates, cones, soft hubs and discs that flex, so the error is not "
        f"estimated. {remedy}"
    )


def stubby_warnings(case: Case) -> list[str]:
    """Warn of a short, thick shaft. This is for results without frequencies, and so without estimates."""
    # The sum of a segment's two end radii is its mean diameter.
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
