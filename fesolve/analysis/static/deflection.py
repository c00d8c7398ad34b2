"""Deflection, twist and reactions under weight and steady loads: K q = f."""

from typing import NoReturn

import numpy as np

from fesolve.analysis.channels import probe_position
from fesolve.analysis.held_tables import speed_warnings
from fesolve.analysis.static.linearity import linearity_warnings
from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.elements.stations import stations
from fesolve.errors import InputError
from fesolve.parts.units import RPM
from fesolve.reduction.system import System
from fesolve.results import Deflection, Reaction, StaticResult
from fesolve.structure import ABOUT_X, ABOUT_Y, ABOUT_Z, ALONG_X, ALONG_Y, ALONG_Z

EVEN_STATIONS = 41
# The load on the rigid motions that is only rounding error: a part of the other loads, and a floor.
UNBALANCED_SHARE = 1e-4
NO_LOAD = 1e-12
# What a load does to a free rotor in each of a section's six motions.
FREE_MOTIONS = ("slide along x", "slide along y", "slide along z", "tilt", "tilt", "turn about z")


def solve_static(system: System, speed: float = 0.0) -> Array:
    """The coordinates under the steady loads. A free but unloaded rigid motion stays at zero.

    Args:
        system: The rotor.
        speed: The spin in rad/s, at which the bearings' coefficients are taken.

    Raises:
        InputError: If the loads drive a motion that no support resists.
    """
    load = system.steady_load(speed)
    free = slice(0, system.rigid)
    held = slice(system.rigid, None)
    if np.linalg.norm(load[free]) > UNBALANCED_SHARE * np.linalg.norm(load[held]) + NO_LOAD:
        _refuse_free_motion(system)
    if system.fixed_axes:
        stiffness, _ = system.matrices(speed)
        if system.drag and speed:  # a swirling liquid pushes sideways on a steady bend
            stiffness += system.drag.fixed(0j, speed).real
    else:  # it was not reduced for spinning, so only its bearings feel the speed
        stiffness, _, _ = system.with_bearings(speed)
    q = np.zeros(len(load))
    q[held] = np.linalg.solve(stiffness[held, held], load[held])
    return q


def _refuse_free_motion(system: System) -> NoReturn:
    """Raise the error that names the rigid motion which the steady loads drive hardest."""
    case = system.case
    free = slice(0, system.rigid)
    motion = system.sections([case.length / 2])[0, :, free] @ system.loads.steady[free]
    motion[ABOUT_X:] *= case.length  # so that rotations compare with displacements
    weight = " (its weight acts along x)" if case.orientation == "horizontal" else ""
    raise InputError(
        f"the loads make the rotor {FREE_MOTIONS[np.abs(motion).argmax()]}{weight}, and no support "
        "resists. Add one, or balance the loads; a pin holds only x and y.",
        "support",
    )


def static_result(system: System, q: Array, speed: float = 0.0) -> StaticResult:
    """The deflection and the reactions, with their warnings.

    Args:
        system: The rotor.
        q: Its coordinates, from `solve_static`.
        speed: The spin in rad/s for which they were solved.
    """
    case = system.case
    along = _deflections(system, q, [(None, z) for z in _stations(case)])
    at_sensors = _deflections(system, q, _sensors(case))
    rows = sorted(along + at_sensors, key=lambda row: row.position_m)
    return StaticResult(
        speed_rpm=speed * RPM if speed else None,
        max_deflection_m=max(float(np.hypot(row.x_m, row.y_m)) for row in rows),
        twist_rad=along[-1].twist_rad - along[0].twist_rad,
        deflection=rows,
        reactions=_reactions(system, q, speed),
        warnings=_warnings(system, q, speed),
    )


def _stations(case: Case) -> list[float]:
    """Even steps along the shaft, and the z of everything that loads or holds it."""
    even = np.round(np.linspace(0, case.length, EVEN_STATIONS), 9)
    return sorted(
        {*even, *case.positions("disc", "support", "seal", "coupling", "force", "moment")}
    )


def _sensors(case: Case) -> list[tuple[str | None, float]]:
    """The name and z of the probe, if the case has one, and of each sensor."""
    probe = probe_position(case)
    named: list[tuple[str | None, float]] = [] if probe is None else [("probe", probe)]
    return named + [(sensor.name, sensor.position) for sensor in case.sensor]


def _deflections(
    system: System, q: Array, places: list[tuple[str | None, float]]
) -> list[Deflection]:
    """A row for each of some places, given by a sensor's name or None, and z."""
    motions = system.sections([z for _, z in places]) @ q
    return [
        Deflection(
            sensor=name,
            position_m=z,
            x_m=motion[ALONG_X],
            y_m=motion[ALONG_Y],
            z_m=motion[ALONG_Z],
            rotation_x_rad=motion[ABOUT_X],
            rotation_y_rad=motion[ABOUT_Y],
            twist_rad=motion[ABOUT_Z],
        )
        for (name, z), motion in zip(places, motions)
    ]


def _reactions(system: System, q: Array, speed: float) -> list[Reaction]:
    """What each support, seal and driven end puts on the shaft. A clamp or a pin takes the rest."""
    of_clamps_and_pins = system.reactions @ np.append(q, 1)
    loads = dict(enumerate(of_clamps_and_pins))
    for bearing, load in zip(system.bearings, system.bearing_loads(q, speed)):
        loads[bearing.index] = load
    reactions = []
    for index, station in enumerate(stations(system.case)):
        load = loads[index]
        reaction = Reaction(
            support=index,
            part=station.place,
            position_m=station.part.position,
            force_x_n=load[ALONG_X],
            force_y_n=load[ALONG_Y],
            force_z_n=load[ALONG_Z],
            moment_x_n_m=load[ABOUT_X],
            moment_y_n_m=load[ABOUT_Y],
            moment_z_n_m=load[ABOUT_Z],
        )
        reactions.append(reaction)
    return reactions


def _warnings(system: System, q: Array, speed: float) -> list[str]:
    warnings = speed_warnings(system.case, speed, speed) + linearity_warnings(system, q, speed)
    if system.diverges(speed):
        warnings.append(
            "A negative stiffness pushes the shaft away harder than the rest holds it, so this "
            "equilibrium is unstable. Check the seals, and the signs of kxx and kyy."
        )
    if not system.loads.steady.any():
        warnings.append("Nothing loads the rotor: a vertical one has no weight. Add a [[force]].")
    if speed and system.case.weak_angles:
        warnings.append(
            "Only the bearings feel the speed here: cracks and keyways stay at their angles. `orbit` turns "
            "them with the shaft."
        )
    return warnings
