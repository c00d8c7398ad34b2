"""Fitting a case's keys to the 1X whirl of a run-up, a coast-down or some steady speeds.

The unbalance is not known. So for each trial of the keys, an unbalance in each plane and a runout
under the probes are fitted to the whirl by linear least squares.
"""

import logging
from dataclasses import dataclass, replace

import numpy as np
from scipy.signal import find_peaks

from fesolve.analysis.channels import probe_position
from fesolve.analysis.dynamics import Dynamics
from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.diagnosis.calibration.case_modes import Healthy, fit_modes
from fesolve.diagnosis.calibration.free import FreeKeys
from fesolve.diagnosis.calibration.frequency_fit import Solution, likeliest
from fesolve.diagnosis.calibration.restarts import Residuals, from_several_starts
from fesolve.diagnosis.orbits.whirls import Whirls
from fesolve.diagnosis.passage import rotor_roots, steady_pieces
from fesolve.elements.bearings import unequal_place
from fesolve.errors import InputError, SolverError
from fesolve.models.registry import create_model
from fesolve.reduction.reduce import reduce
from fesolve.reduction.supported import Supported
from fesolve.signals.tables import Measured
from fesolve.signals.tracking import Reading

log = logging.getLogger(__name__)

ORDERS = np.array([-1, 1])  # backward and forward
MOST_SPEEDS = 80
MOST_PLANES = 4
MODES = 6
MODE_MARGIN = 2.5  # the modes are kept up to so many times the highest speed
PEAK_PROMINENCE = 0.4  # of a critical speed, in the logarithm of the whirl
ROUND_ORBIT = 0.05  # the backward whirl over the forward one
NOISE_REACH = 4  # standard errors
PEAK_ERROR = 0.02  # of a critical speed that is read from its peak


@dataclass(frozen=True, eq=False)
class RunUpFit:
    """The keys that fit a whirl over speed.

    Attributes:
        free: The keys, as they were fitted.
        solution: Their best values.
        rivals: Quite other values that fit about as well.
        whirls: What was fitted.
        first: The forward whirl in m at each speed, for the case as it was given.
        fitted: The same for the best values.
        values: How many numbers were measured, less those that the unbalance and runout take.
    """

    free: FreeKeys
    solution: Solution
    rivals: list[Solution]
    whirls: Whirls
    first: Array
    fitted: Array
    values: int


def fit_run_up(
    free: FreeKeys, model: str, readings: list[Reading], warnings: list[str]
) -> RunUpFit:
    """Bring the critical speeds to the measured peaks, and then fit the whole curve.

    Raises:
        InputError: If the case has no probe, or the speeds are too few or change too quickly.
    """
    if probe_position(free.case) is None:
        raise InputError("is needed for a run-up: the z of the probes.", "harmonic.probe")
    if all(map(_is_round, readings)):  # such orbits show no difference between x and y
        free = free.with_planes_tied()
    start = _start_from_peaks(free, model, readings)

    whirls = _steady_whirls(free.case_at(start), readings, warnings=[])
    _require_enough_speeds(free.case, whirls)

    log.info("Fitting the whirl at %d speeds", len(whirls.speeds))
    residuals = _residuals(free, model, whirls)
    if create_model(free.case, model).is_slow:
        found = [likeliest(residuals, start)]
    else:
        found = from_several_starts(residuals, start)
    solution, *rivals = found

    # The fitted rotor tells better than the first guess which pieces lie near a resonance.
    if any(reading.acceleration for reading in readings):
        whirls = _steady_whirls(free.case_at(solution.point), readings, warnings)
        _require_enough_speeds(free.case, whirls)
        solution = likeliest(_residuals(free, model, whirls), solution.point)

    first_columns = _columns(free.case, model, whirls.speeds)
    fitted_columns = _columns(free.case_at(solution.point), model, whirls.speeds)
    values = whirls.count() - len(first_columns)
    widen = max(1.0, solution.misfit / max(values - len(start), 1))
    return RunUpFit(
        free=free,
        solution=replace(solution, covariance=_widened(solution.covariance, widen)),
        rivals=rivals,
        whirls=whirls,
        first=_forward_whirl(whirls, first_columns),
        fitted=_forward_whirl(whirls, fitted_columns),
        values=values,
    )


def _steady_whirls(case: Case, readings: list[Reading], warnings: list[str]) -> Whirls:
    """The 1X of up to MOST_SPEEDS readings, of those in which this rotor keeps up with its speed."""
    speeds = [reading.speed for reading in readings]
    roots = rotor_roots(case, float(np.mean(speeds)), MODE_MARGIN * max(speeds))
    steady = steady_pieces(readings, roots, ORDERS[1:], warnings)
    spread = np.unique(np.linspace(0, len(steady) - 1, MOST_SPEEDS).round().astype(int))
    return Whirls.of([steady[k] for k in spread], ORDERS)


def _require_enough_speeds(case: Case, whirls: Whirls) -> None:
    loads = len(_planes(case)) + 1  # the unbalances and the runout
    if len(whirls.speeds) <= loads:
        raise InputError(
            f"{len(whirls.speeds)} speeds are too few, since the unbalance is fitted too. Give "
            f"{loads + 1} or more, through a critical speed if you can.",
            "records",
        )


def _residuals(free: FreeKeys, model: str, whirls: Whirls) -> Residuals:
    """The function that gives what the best unbalance leaves, or NaN for a case that fails."""

    def residuals(points: Array) -> Array:
        rows = np.full((len(points), whirls.values.size * 2), np.nan)
        for row, point in zip(rows, points):
            try:
                row[:] = whirls.solve(_columns(free.case_at(point), model, whirls.speeds)).residuals
            except (InputError, SolverError):
                continue
        return rows

    return residuals


def _is_round(reading: Reading) -> bool:
    """Whether the 1X orbit has no more backward whirl than noise and unequal probes give it."""
    allowed = NOISE_REACH * reading.errors[-1] + ROUND_ORBIT * abs(reading.whirls[1])
    return abs(reading.whirls[-1]) < allowed


def _widened(covariance: Array, widen: float) -> Array:
    """The unknowns' covariance, if the measurements' is `widen` times what it was taken for."""
    prior = np.eye(len(covariance))
    return np.linalg.inv((np.linalg.inv(covariance) - prior) / widen + prior)


def _start_from_peaks(free: FreeKeys, model: str, readings: list[Reading]) -> Array:
    """The unknowns that put a bending mode at each peak of the forward whirl."""
    sizes = np.log([abs(reading.whirls[1]) + reading.errors[1] for reading in readings])
    peaks = [readings[k] for k in find_peaks(sizes, prominence=PEAK_PROMINENCE)[0]]
    if not peaks:
        return np.zeros(len(free.groups))
    # On round bearings unbalance shakes no backward whirl.
    is_round = unequal_place(free.case) is None
    whirl = "forward" if is_round else None
    rows = []
    for peak in peaks[:1] if is_round else peaks:
        hz = peak.speed / (2 * np.pi)
        rows.append(Measured(peak.source, hz, hz, kind="bending", whirl=whirl))
    count = len(rows)
    healthy = Healthy(rows, np.full(count, PEAK_ERROR), np.full(count, np.nan), peaks[0].speed)
    fit = fit_modes(free, model, healthy)
    by_key = dict(zip(fit.modes.free.keys, fit.solution.point[fit.modes.free.unknown_of]))
    return np.array([by_key[group[0]] for group in free.groups])


def _planes(case: Case) -> list[float]:
    """The z in m at which an unbalance is sought: the case's own, and then its discs'."""
    planes = list(dict.fromkeys(case.positions("unbalance", "disc")))
    return planes[:MOST_PLANES] or [case.length / 2]


def _columns(case: Case, model_name: str, speeds: Array) -> Array:
    """The whirl at the probes for a unit of each unknown load, on the intact rotor.

    The loads are an unbalance of 1 kg m in each plane and a runout of 1 m. Each comes with the
    phases 1 and i, so that the fit's unknowns are real.

    Args:
        case: The rotor.
        model_name: The model that solves it, such as "beam".
        speeds: The spins, in rad/s.

    Returns:
        The complex whirls in m, as (loads, speeds, orders). The orders are backward and forward.
    """
    model = create_model(case, model_name)
    up_to = MODE_MARGIN * speeds.max()
    structure = model.structure(cracked=False, up_to=up_to)
    positions = np.array([probe_position(case), *_planes(case)])
    sections = structure.sections(positions).toarray().reshape(len(positions), -1, structure.size)
    lateral = sections[:, :2]  # (positions, x and y, unknowns)
    system = reduce(
        Supported(case, structure, speeds.mean()),
        MODES,
        model.liquid,
        acoustic=False,
        up_to=up_to,
        loaded=False,
        spinning=True,
        forces=lateral[1:].reshape(-1, structure.size).T,
    )
    probe, *planes = lateral @ system.basis
    # A force that turns forward is cos Ωt along x and sin Ωt along y, whose amplitudes are 1 and −i.
    forces = np.column_stack([along_x - 1j * along_y for along_x, along_y in planes])
    at_probe = []
    for speed in speeds:
        dynamic_stiffness = Dynamics(system, speed)(speed)
        motion = np.linalg.solve(dynamic_stiffness, speed**2 * forces)
        at_probe.append(probe @ motion)
    x, y = np.transpose(at_probe, (1, 2, 0))  # each is (planes, speeds)

    columns = []
    for phase in (1, 1j):
        backward = np.conj(phase * (x - 1j * y)) / 2
        forward = phase * (x + 1j * y) / 2
        runout = np.tile([0, phase], (len(speeds), 1))
        columns += [*np.stack([backward, forward], axis=-1), runout]
    return np.array(columns)


def _forward_whirl(whirls: Whirls, columns: Array) -> Array:
    """The forward whirl in m of the loads that fit best."""
    return np.tensordot(whirls.solve(columns).multiples, columns, axes=1)[:, -1]
