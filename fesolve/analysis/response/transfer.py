"""The motion of one section per unit force at another, for a shaft that stands."""

import math
from dataclasses import dataclass

import numpy as np

from fesolve.analysis.modal.modes import Modes
from fesolve.analysis.response.forcing import Standing
from fesolve.arrays import Array
from fesolve.case.case import Case

EVEN_POINTS = 600
PEAK_POINTS = 41  # more, round each mode; an odd number, so that the middle one is the mode's
LEAST_WIDTH = 1e-4  # of a mode's frequency, within which an undamped peak is not followed
UNDAMPED = 1e-7  # a damping ratio below which a peak is taken to have no bound
WIDEST_PHASE = 1.5  # rad, to each side of a resonance, over which those points lie
SAME_POINT = 1e-7  # as a part of the frequency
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
    # In half-widths from a resonance. Even steps in phase go evenly round its Nyquist circle.
    offsets = np.tan(np.linspace(-WIDEST_PHASE, WIDEST_PHASE, PEAK_POINTS))
    off_the_pole = np.delete(offsets, PEAK_POINTS // 2)
    grids = [np.linspace(start, stop, EVEN_POINTS)]
    for root in modes.s:
        half_width = max(abs(root.real), LEAST_WIDTH * root.imag)
        grids.append(root.imag + half_width * (off_the_pole if is_undamped(root) else offsets))
    grid = np.unique(np.concatenate(grids))
    grid = grid[(grid >= start) & (grid <= stop) & (grid > 0)]
    # The two modes of a round shaft would give each point twice.
    is_new = np.diff(grid, prepend=-math.inf) > SAME_POINT * grid
    return grid[is_new]


def is_undamped(root: complex) -> bool:
    """Tell whether a mode's peak is too sharp to have a height."""
    return abs(root.real) < UNDAMPED * root.imag


def receptance(modes: Modes, response: Place, omegas: Array) -> Array:
    """Solve Z(ω) q = f at each ω in rad/s, for the modes of a `struck_case`.

    Returns:
        The complex displacement at `response`, in m/N, for motion that goes as exp(iωt).
    """
    forcing = Standing(modes)
    section = forcing.sections([response.position])[0]
    row = np.array(response.direction) @ section[: len(AXES)]
    return np.array([row @ forcing.response(omega) for omega in omegas])
