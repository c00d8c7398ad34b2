"""The main figures of each spinning analysis, solved again with the liquid at rest.

They stand beside the answer with swirl where that flow is doubtful, to show how much rests on it.
"""

import itertools
import math
from dataclasses import replace

import numpy as np

from fesolve.analysis.channels import major_semi_axis
from fesolve.analysis.modal.campbell import Campbell
from fesolve.analysis.modal.matching import counterparts
from fesolve.analysis.modal.modes import Modes, solve_modes
from fesolve.analysis.modal.table import damping_ratios
from fesolve.analysis.periodic.orbit import Steady, solve_orbit
from fesolve.analysis.periodic.porting import PortedModel
from fesolve.analysis.response.forcing import Forcing, Spinning
from fesolve.analysis.response.harmonic import Response, solve_response
from fesolve.analysis.response.hill import Periodic
from fesolve.parts.units import RPM
from fesolve.reduction.system import System
from fesolve.results.swirl import AtRest

COMPARED_SPEEDS = 12  # of a Campbell diagram, between which the critical speeds are then found
COMPARED_ORDERS = (1, 2)


def without_swirl(system: System) -> System:
    """The same system in a liquid that stays at rest."""
    return replace(system, drag=replace(system.drag, swirl=None)) if system.drag else system


def modes_at_rest(modes: Modes, count: int, turning: bool) -> list[AtRest]:
    """The frequency and the damping of the lowest `count` modes."""
    others = solve_modes(without_swirl(modes.system), modes.speed, turning)
    own_ratios = damping_ratios(modes)
    other_ratios = damping_ratios(others)
    rows = []
    for own, other in enumerate(counterparts(modes, others)[:count]):
        name = f"mode {modes.system.rigid + own + 1}"
        hz = None if other is None else others.frequencies_hz[other]
        ratio = None if other is None else other_ratios[other]
        rows.append(_row(f"{name} frequency", "Hz", modes.frequencies_hz[own], hz))
        rows.append(_row(f"{name} damping ratio", "", own_ratios[own], ratio))
    return rows


def peaks_at_rest(response: Response) -> list[AtRest]:
    """The frequency and the amplitude of each peak at the first channel, in their order."""
    forcing = response.forcing
    case = forcing.system.case
    assert case.harmonic is not None
    # The peaks do not depend on the grid, so its two ends are enough.
    ends_only = case.harmonic.model_copy(update={"points": 2})
    coarse = case.model_copy(update={"harmonic": ends_only})
    system = replace(without_swirl(forcing.system), case=coarse)
    still: Forcing
    if isinstance(forcing, Periodic):
        still = Periodic(replace(forcing.rotor, system=system))
    else:
        assert isinstance(forcing, Spinning)
        still = Spinning(system, forcing.turning)
    sensor = response.curves[0].sensor
    own_peaks = [peak for peak in response.peaks if peak.sensor == sensor]
    at_rest = solve_response(still, weak=None, model="")
    other_peaks = [peak for peak in at_rest.peaks if peak.sensor == sensor]

    rows = []
    for number, pair in enumerate(itertools.zip_longest(own_peaks, other_peaks), start=1):
        frequencies = [peak.frequency_hz if peak else None for peak in pair]
        amplitudes = [peak.amplitude_m if peak else None for peak in pair]
        rows.append(_row(f"peak {number} frequency", "Hz", *frequencies))
        rows.append(_row(f"peak {number} amplitude", "m", *amplitudes))
    return rows


def campbell_at_rest(diagram: Campbell) -> list[AtRest]:
    """The onset of instability, and the critical speeds of each whirl in their order."""
    speeds = diagram.speeds
    fewer = np.linspace(speeds[0], speeds[-1], min(COMPARED_SPEEDS, len(speeds)))
    system = without_swirl(diagram.system)
    still = Campbell(system, diagram.turning, fewer, diagram.count, pairs=False)
    onsets = [each.onset.speed * RPM if each.onset else None for each in (diagram, still)]
    rows = [_row("onset of instability", "rpm", *onsets)]
    for whirl in ("forward", "backward"):
        criticals = [
            [critical.speed_rpm for critical in each.critical_speeds() if critical.whirl == whirl]
            for each in (diagram, still)
        ]
        for number, pair in enumerate(itertools.zip_longest(*criticals), start=1):
            rows.append(_row(f"{whirl} critical speed {number}", "rpm", *pair))
    return rows


def orbit_at_rest(rotor: PortedModel, motions: list[Steady]) -> list[AtRest]:
    """The probe's lowest orders, at the speed at which the motion is largest."""

    def size(steady: Steady, order: int) -> float:
        """The largest radius of that order's ellipse, in m."""
        x, y = steady.series[order, 0]
        return float(major_semi_axis(x, y))

    own = max(motions, key=lambda steady: size(steady, 1))
    still = replace(rotor, system=without_swirl(rotor.system))
    other = solve_orbit(still, own.speed, max(COMPARED_ORDERS), integrate=False)
    where = f"at {own.speed * RPM:.5g} rpm"
    return [
        _row(f"{order}X amplitude {where}", "m", size(own, order), size(other, order))
        for order in COMPARED_ORDERS
        if not math.isclose(size(own, order), size(other, order), abs_tol=1e-15)
    ]


def _row(quantity: str, unit: str, with_swirl: float | None, at_rest: float | None) -> AtRest:
    return AtRest(quantity=quantity, unit=unit, with_swirl=with_swirl, at_rest=at_rest)
