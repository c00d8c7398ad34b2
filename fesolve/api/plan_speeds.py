"""The speeds at which a running rotor shows a crack best, for `plan`."""

from dataclasses import replace

import numpy as np

from fesolve.api.campbell import campbell
from fesolve.case.case import Case
from fesolve.diagnosis.domain import Domain
from fesolve.diagnosis.sensors.information import FASTEST, telling_speeds
from fesolve.diagnosis.sensors.shape import DEEPEST, STRAIGHT, SoughtCrack
from fesolve.errors import InputError, SolverError
from fesolve.parts.units import RPM
from fesolve.results import Branch
from fesolve.results.plan import PlannedSpeed

CAMPBELL_POINTS = 12
BESIDE_RESONANCE = {"below": 0.9, "above": 1.1}  # where the line is large, and yet steady
MOST_RESONANCES = 2
SAME_RESONANCE = 0.15  # the relative distance within which two of them share their speeds
PEAK_NOISE = 2e-3  # as `identify sensors` takes it


def running_speeds(
    domain: Domain, first: float, fastest: float | None, warnings: list[str]
) -> list[PlannedSpeed]:
    """Speeds for `identify orbits`, and for `identify sensors` if some turn with the shaft.

    Args:
        domain: The intact rotor.
        first: Its first bending frequency, in rad/s.
        fastest: The highest speed at which it may run, in rad/s, if the user gives one.
        warnings: The list to which this adds, if it can name no speeds.
    """
    case = domain.case
    top = fastest or max((entry.speed or 0.0 for entry in case.duty), default=0) or FASTEST * first
    if not _has_side_load(case):
        warnings.append(
            "No speeds are planned: without weight or a steady [[force]] across the shaft, a crack "
            "makes no 2X."
        )
        return []
    speeds = []
    for reader, choose in (("probes", _for_probes), ("turning sensors", _for_turning_sensors)):
        try:
            speeds += choose(domain, top)
        except (InputError, SolverError) as error:
            warnings.append(f"No speeds are planned for {reader}. {error}")
    return sorted(speeds, key=lambda speed: speed.speed_rpm)


def _has_side_load(case: Case) -> bool:
    steady = [force for force in case.force if force.kind != "harmonic"]
    return case.orientation == "horizontal" or any(force.direction != "z" for force in steady)


def _for_probes(domain: Domain, top: float) -> list[PlannedSpeed]:
    """Speeds on both sides of those at which a crack's forward 2X meets a bending mode."""
    # A keyed shaft on unequal bearings has no constant modes. Held still, it has nearly its own.
    is_keyed = bool(domain.case.weak_angles)
    diagram = campbell(domain.case, stop=f"{top} rad/s", points=CAMPBELL_POINTS, frozen=is_keyed)
    branches = diagram.branches
    resonances: list[float] = []
    for rpm in sorted(rpm for branch in branches for rpm in _twice_the_speed(branch)):
        if not resonances or rpm > (1 + SAME_RESONANCE) * resonances[-1]:
            resonances.append(rpm)

    speeds = []
    for rpm in resonances[:MOST_RESONANCES]:
        for side, factor in BESIDE_RESONANCE.items():
            if factor * rpm <= top * RPM:
                reason = f"For probes: 2X is large {side} its resonance at {rpm:.4g} rpm"
                speeds.append(PlannedSpeed(speed_rpm=factor * rpm, reason=reason))
    if len(speeds) > 1:
        return speeds
    reason = "For probes: 2X grows with the speed, and two speeds tell it from runout"
    return [PlannedSpeed(speed_rpm=share * top * RPM, reason=reason) for share in (0.5, 1)]


def _twice_the_speed(branch: Branch) -> list[float]:
    """The speeds in rpm at which a forward bending branch has twice the frequency of the spin."""
    if branch.kind != "bending" or branch.whirl == "backward":
        return []
    rpm = np.array(branch.speed_rpm)
    excess = np.array(branch.frequency_hz, dtype=float) - 2 * rpm / 60
    crossings = np.flatnonzero((excess[:-1] > 0) & (excess[1:] <= 0))
    return [float(np.interp(0, excess[[k + 1, k]], rpm[[k + 1, k]])) for k in crossings]


def _for_turning_sensors(domain: Domain, top: float) -> list[PlannedSpeed]:
    """The speeds at which the 1X of the sensors on the shaft tells a crack's place best."""
    peaks = [(k, 1) for k, sensor in enumerate(domain.case.sensor) if sensor.rotating]
    if not peaks:
        return []
    crack = SoughtCrack(replace(domain, deepest=DEEPEST), STRAIGHT)
    reason = "For the turning sensors: their 1X tells the place best"
    speeds = telling_speeds(crack, peaks, PEAK_NOISE, measured=[], fastest=top)
    return [PlannedSpeed(speed_rpm=speed * RPM, reason=reason) for speed in speeds]
