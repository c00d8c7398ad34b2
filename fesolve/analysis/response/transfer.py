"""The motion of one section per unit force at another, for a shaft that stands."""

import math
from dataclasses import dataclass

import numpy as np

from fesolve.analysis.modal.modes import Modes
from fesolve.analysis.response.forcing import Standing
from fesolve.arrays import Array
from fesolve.case.case import Case

EVEN_POINTS = 600
PEAK_POINTS = 41  # more, round each mode
LEAST_WIDTH = 1e-4  # of a mode's frequency, within which an undamped peak is not followed
AXES = "xyz"


@dataclass(frozen=True)
class Place:
    """A section's z in m, and a unit vector along x, y and z there."""

    position: float
    direction: tuple[float, float, float]


def struck_case(case: Case, force: Place, response: Place, start: float, stop: float) -> Case:
    """Return the case with a harmonic force of 1 N as its only load that shakes.

    `start` and `stop` are the range, in rad/s.
    """
    tables = case.to_dict()
    steady = {
        name: [load for load in tables.get(name, []) if load.get("kind") != "harmonic"]
        for name in ("force", "moment")
    }
    for axis, part in zip(AXES, force.direction):
        if part:
            load = {"position": force.position, "magnitude": part, "direction": axis}
            steady["force"].append(load | {"kind": "harmonic"})
    harmonic = {
        "start": f"{start!r} rad/s",
        "stop": f"{stop!r} rad/s",
        "probe": response.position,
        "spinning": False,
    }
    return case.with_values({**steady, "unbalance": [], "harmonic": harmonic})


def frequency_grid(modes: Modes, start: float, stop: float) -> Array:
    """Return frequencies in rad/s from `start` to `stop`, which lie closer round each mode."""
    grids = [np.linspace(start, stop, EVEN_POINTS)]
    # Even steps in phase go round a resonance's circle.
    offsets = np.tan(np.linspace(-1.5, 1.5, PEAK_POINTS))
    for root in modes.s:
        around = root.imag + offsets * max(abs(root.real), LEAST_WIDTH * root.imag)
        grids.append(around[np.abs(offsets) > 1e-9] if is_undamped(root) else around)
    grid = np.unique(np.concatenate(grids))
    grid = grid[(grid >= start) & (grid <= stop) & (grid > 0)]
    # The two modes of a round shaft would give each point twice.
    return grid[np.diff(grid, prepend=-math.inf) > 1e-7 * grid]


def is_undamped(root: complex) -> bool:
    """Tell whether a mode's peak is too sharp to have a height."""
    return abs(root.real) < 1e-3 * LEAST_WIDTH * root.imag


def receptance(modes: Modes, response: Place, omegas: Array) -> Array:
    """Solve Z(ω) q = f at each ω in rad/s, for the modes of a `struck_case`.

    Returns:
        The complex displacement at `response`, in m/N, for motion that goes as exp(iωt).
    """
    forcing = Standing(modes)
    section = forcing.sections([response.position])[0]
    row = np.array(response.direction) @ section[: len(AXES)]
    return np.array([row @ forcing.response(omega) for omega in omegas])
