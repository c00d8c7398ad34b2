"""Where a life is doubtful, in words."""

import math

import numpy as np

from fesolve import geometry
from fesolve.analysis.held_tables import speed_warnings
from fesolve.analysis.life.growth import Growth, Path
from fesolve.analysis.life.march import End
from fesolve.analysis.life.readings import largest_cycle, peak_intensity
from fesolve.analysis.life.snapshots import Snapshot
from fesolve.analysis.life.statements import end_reason, reaches_stated_depth
from fesolve.analysis.periodic.transient import is_stable
from fesolve.analysis.validity import frequency_warnings
from fesolve.fracture.growth.laws import HIGH_RATIO, Paris
from fesolve.fracture.loads import FX, FY, MX, MY
from fesolve.parts.units import RPM, mm

SHORT_CRACK = 1e-3  # m
# Of the depth or the ligament. It is the limit that ASTM E647 sets on a test piece's ligament.
LARGEST_PLASTIC_ZONE = 1 / 8
STEEL_MODULI = (170e9, 230e9)  # Pa
STRONGEST_IN_SEA_WATER = 600e6  # Pa, of yield strength, for BS 7910's law
MOST_TWISTED = 0.5  # of the range of K that alternating torque may make
NEAR = 2  # radii; what stands further from a crack hardly changes its K
LONGEST_FORESEEN = 200_000  # hours, about a machine's whole service
NEGLIGIBLE_STRESS = 1.0  # Pa
JUDGED_ORDER = 3  # the beam must hold up to this multiple of the highest speed


def life_warnings(growth: Growth, path: Path) -> list[str]:
    """Where the life along this path is doubtful."""
    speeds = growth.settings.schedule.speeds
    lowest = 0.0 if growth.settings.schedule.starting else min(speeds)
    return [
        *_missing_limits(growth),
        *_end_warnings(growth, path),
        *_size_warnings(growth, path),
        *_law_warnings(growth, path),
        *_load_warnings(growth, path),
        *_stability_warnings(growth, path),
        *_neighbour_warnings(growth),
        *growth.crack.warnings(),
        *speed_warnings(growth.case, lowest, max(speeds)),
        *frequency_warnings(growth.rotor.ported.system, [speed / math.tau for speed in speeds]),
        *growth.rotor.model.warnings(JUDGED_ORDER * max(speeds) / math.tau),
    ]


def _missing_limits(growth: Growth) -> list[str]:
    found = []
    if growth.fatigue.toughness is None:
        found.append(
            "No fatigue.toughness is given, so fracture is not checked. The shaft may break sooner."
        )
    if growth.fatigue.yield_strength is None:
        found.append(
            "No fatigue.yield_strength is given, so neither the ligament nor the size of the "
            "plastic zone is checked."
        )
    return found


def _end_warnings(growth: Growth, path: Path) -> list[str]:
    """Whether the life is over already, is longer than can be foreseen, or is cut short."""
    name = f"crack.{growth.crack.index}"
    last = _depth(path.depth[-1])
    if path.end != End.ARRESTED and not path.life:
        return [f"{name} has no life left: at {last} already, {end_reason(growth, path)}."]
    found = []
    if path.life > LONGEST_FORESEEN:
        found.append(
            f"{name} hardly grows under the case's loads. But some load made it, and one that the "
            "case lacks, such as misalignment, would decide its life. Go on inspecting it."
        )
    return found + (_depth_warnings(growth, last) if path.end == End.DEPTH else [])


def _depth_warnings(growth: Growth, last: str) -> list[str]:
    """Why the life ends at the depth `last`, unless that was asked for."""
    name = f"crack.{growth.crack.index}"
    if growth.runs_away:
        return [
            f"With {name} deeper than {last} no stable, steady motion was found, so the life is "
            "ended there. Check the damping, and see `orbit` at that depth."
        ]
    if reaches_stated_depth(growth):
        return []
    return [
        f"{name} is followed to {last}, where the table of K ends, and met no limit before. What "
        "life is left beyond that is not counted."
    ]


def _size_warnings(growth: Growth, path: Path) -> list[str]:
    """Whether the crack is too short, or its plastic zone too large, for K to govern it."""
    name = f"crack.{growth.crack.index}"
    found = []
    if path.depth[0] < SHORT_CRACK:
        found.append(
            f"{name} is a short crack, under {mm(SHORT_CRACK)} deep. Such cracks grow faster than "
            "the law says, and under its threshold too, so trust neither this life nor an arrest."
        )
    strength = growth.fatigue.yield_strength
    if strength is None:
        return found
    zone = (peak_intensity(growth, path) / strength) ** 2 / math.tau  # Irwin's, in plane stress
    room = np.minimum(path.depth, growth.crack.remaining(path.depth))
    is_large = zone > LARGEST_PLASTIC_ZONE * room
    if is_large.any():
        first = is_large.argmax()
        share = 1 - path.hours[first] / path.life if path.life else 1.0
        found.append(
            f"From a depth of {_depth(path.depth[first])} the plastic zone of {name} is too large "
            f"for K to govern its growth, which may be faster. That is {share:.1%} of its life."
        )
    return found


def _neighbour_warnings(growth: Growth) -> list[str]:
    """Whether a clamp, a bearing's seat or another crack stands near enough to change K."""
    case = growth.case
    crack = growth.crack
    places = {f"crack.{i}": own.position for i, own in case.open_cracks.items() if i != crack.index}
    for i, support in enumerate(case.support):
        places[f"support.{i}"] = support.position
    gaps = {name: abs(z - crack.cut.crack.position) for name, z in places.items()}
    return [
        f"crack.{crack.index} is {mm(gap)} from {name}, whose effect on K is left out."
        for name, gap in gaps.items()
        if gap < NEAR * crack.radius
    ]


def _law_warnings(growth: Growth, path: Path) -> list[str]:
    """Whether the law is used outside what it was measured for."""
    fatigue = growth.fatigue
    case = growth.case
    found = []
    modulus = growth.crack.section.material.youngs_modulus
    if fatigue.law and not STEEL_MODULI[0] <= modulus <= STEEL_MODULI[1]:
        found.append(
            f"The law '{fatigue.law}' is for steel, and this shaft's modulus is "
            f"{modulus / 1e9:.3g} GPa. Give your metal's coefficient and exponent."
        )
    position = growth.crack.cut.crack.position
    is_wet = any(ring.z0 <= position <= ring.z1 for ring in geometry.wet_outline(case))
    if fatigue.law == "bs7910-sea-water":
        if (fatigue.yield_strength or 0) > STRONGEST_IN_SEA_WATER:
            found.append("BS 7910's law in sea water holds for yield strengths up to 600 MPa.")
    elif fatigue.law and is_wet:
        found.append(
            f"crack.{growth.crack.index} stands in the liquid, and the law '{fatigue.law}' is for "
            "air. Water speeds growth up and removes the threshold: see 'bs7910-sea-water'."
        )
    ranges, ratios = largest_cycle(growth, path)
    ignores_mean = isinstance(growth.law, Paris) and fatigue.walker_exponent == 1
    if ignores_mean and ranges[0] and ratios[0] >= HIGH_RATIO:
        found.append(
            f"The mean stress is high, with R = {ratios[0]:.2f}, which speeds growth up and lowers "
            "the threshold. This law ignores that: give fatigue.walker_exponent, or use BS 7910's."
        )
    return found


def _load_warnings(growth: Growth, path: Path) -> list[str]:
    """Whether the crack has no load, or loads of a kind that K does not describe."""
    name = f"crack.{growth.crack.index}"
    first = _snapshots_along(growth, path)[0]
    loads = np.vstack([block.loads for block in growth.blocks(first)])
    shear_times_radius = np.hypot(loads[:, FX], loads[:, FY]).max() * growth.crack.section.outer
    moment = np.hypot(loads[:, MX], loads[:, MY]).max()
    found = []
    if growth.rotor.stress(loads) < NEGLIGIBLE_STRESS:
        found.append(
            f"Nothing loads {name}: a vertical rotor has no weight. Add the side loads, unbalance "
            "and torque that the real one has."
        )
    elif shear_times_radius > moment:
        found.append(f"The shear force at {name} is large beside the moment, and K leaves it out.")

    (twisted,) = growth.driving.at(path.depth, path.aspect, growth.driving.twisted)
    if twisted.max() > MOST_TWISTED:
        found.append(
            f"Alternating torque makes up to {twisted.max():.0%} of the range of K. A crack under "
            "it turns out of its plane, which is not followed, so this life is only a rough guide."
        )
    return found


def _stability_warnings(growth: Growth, path: Path) -> list[str]:
    """For each steady speed, the first depth along the path at which the motion is unstable."""
    judged = [snapshot for snapshot in _snapshots_along(growth, path) if snapshot.is_judged]
    found = []
    for number, running in enumerate(growth.settings.schedule.running):
        unstable = [each for each in judged if not is_stable(each.multipliers[number])]
        if unstable:
            found.append(
                f"At {running.speed * RPM:.5g} rpm the motion is unstable with "
                f"crack.{growth.crack.index} {_depth(unstable[0].depth)} deep. The life still "
                "assumes a steady motion. Give the case its real damping, and check it with `orbit`."
            )
    return found


def _snapshots_along(growth: Growth, path: Path) -> list[Snapshot]:
    """The solved depths that the path passes."""
    return [each for each in growth.snapshots if path.depth[0] <= each.depth <= path.depth[-1]]


def _depth(depth: float) -> str:
    """A depth in m as text in mm, to three digits."""
    return mm(float(f"{depth:.3g}"))
