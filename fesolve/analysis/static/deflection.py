"""Deflection, twist and reactions under weight and steady loads."""

from typing import Any

import numpy as np

from fesolve.analysis.channels import probe_position
from fesolve.arrays import Array
from fesolve.elements.bearings import Bearing
from fesolve.errors import InputError
from fesolve.reduction.system import System
from fesolve.results import Deflection, Reaction


def solve_static(system: System, speed: float = 0.0) -> Array:
    """The coordinates, on the bearings of `speed`. A free but unloaded rigid motion stays at zero."""
    case, rigid, load = system.case, system.rigid, system.loads.steady
    if np.linalg.norm(load[:rigid]) > 1e-4 * np.linalg.norm(load[rigid:]) + 1e-12:
        motion = system.sections([case.length / 2])[0, :, :rigid] @ load[:rigid]
        motion[3:] *= case.length
        how = ("slide along x", "slide along y", "slide along z", "tilt", "tilt", "turn about z")
        weight = " (its weight acts along x)" if case.orientation == "horizontal" else ""
        raise InputError(
            f"the loads make the rotor {how[np.abs(motion).argmax()]}{weight}, and no support "
            "resists. Add one, or balance the loads; a pin holds only x and y.",
            "support",
        )
    q = np.zeros(len(load))
    q[rigid:] = np.linalg.solve(system.matrices(speed)[0][rigid:, rigid:], load[rigid:])
    return q


def static_fields(system: System, q: Array) -> dict[str, Any]:
    """The entries of a static result."""
    case = system.case
    parts = case.positions("disc", "support", "force", "moment")
    along = np.round(np.linspace(0, case.length, 41), 9)
    stations: list[tuple[str | None, float]] = [(None, z) for z in sorted({*along, *parts})]
    named: list[tuple[str | None, float]] = [
        (sensor.name, sensor.position) for sensor in case.sensor
    ]
    if (probe := probe_position(case)) is not None:
        named.insert(0, ("probe", probe))
    motions = system.sections([z for _, z in stations + named]) @ q
    keys = list(Deflection.model_fields)[2:]
    deflection = [
        Deflection(sensor=name, position_m=z, **dict(zip(keys, motion)))
        for (name, z), motion in zip(stations + named, motions)
    ]
    reactions, keys = [], list(Reaction.model_fields)[2:]
    for i, (support, force) in enumerate(zip(case.support, system.reactions @ np.append(q, 1))):
        if support.is_bearing:
            force = (
                -Bearing(support).coefficients(0.0).stiffness
                @ (Bearing(support).motions(system.structure) @ system.basis)
                @ q
            )
        reactions.append(Reaction(support=i, position_m=support.position, **dict(zip(keys, force))))
    return {
        "max_deflection_m": float(np.hypot(motions[:, 0], motions[:, 1]).max()),
        "twist_rad": float(motions[len(stations) - 1, 5] - motions[0, 5]),
        "deflection": sorted(deflection, key=lambda row: row.position_m),
        "reactions": reactions,
    }
