"""The command `calibrate`: fit a case's keys to what the healthy machine shows."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import tomli_w

from fesolve.api.arguments import read_speed
from fesolve.api.collective import collective
from fesolve.api.diagnosing import read_noise
from fesolve.api.job import Job, Output
from fesolve.api.orbits import measure_whirls
from fesolve.api.swirl import with_beams_swirl
from fesolve.api.tap import read_tap_test
from fesolve.case.case import Case
from fesolve.case.reader import CaseLike, File
from fesolve.diagnosis.calibration import uncertainty
from fesolve.diagnosis.calibration.case_modes import Healthy, fit_modes
from fesolve.diagnosis.calibration.free import FreeKeys, in_other_plane
from fesolve.diagnosis.calibration.frequency_fit import Solution
from fesolve.diagnosis.calibration.keys import with_numbers
from fesolve.diagnosis.calibration.run_up import fit_run_up
from fesolve.diagnosis.statistics import is_poor_fit
from fesolve.errors import InputError
from fesolve.output.new_files import create_file, require_new
from fesolve.parts.units import RPM
from fesolve.results.calibration import CalibratedMode, CalibratedWhirl, CalibrationResult
from fesolve.signals.healthy import read_healthy
from fesolve.signals.measure import Files, paths_of
from fesolve.signals.monitoring import find_order_table
from fesolve.signals.probes import Probes
from fesolve.signals.readers import is_table
from fesolve.signals.readers.frf import read_frfs
from fesolve.signals.records import read_record
from fesolve.signals.tables import Measured

USUAL_NOISE = 5e-4  # of a frequency
HEADING = "# Calibrated by `fesolve calibrate`. [calibration] says how well its keys are known.\n"


@dataclass(frozen=True, eq=False)
class _Fitted:
    """What either kind of measurement gives: the `best` values, and their χ² for so many `values`."""

    free: FreeKeys
    best: Solution
    misfit: float
    values: int
    highest_hz: float
    rivals: list[Solution] = field(default_factory=list)
    modes: list[CalibratedMode] = field(default_factory=list)
    whirls: list[CalibratedWhirl] = field(default_factory=list)
    has_both_planes: bool = True


@collective
def calibrate(
    case: CaseLike,
    table: Files,
    *,
    free: str | Iterable[str],
    save: File | None = None,
    speed: str | float = 0,
    noise: str | float | None = None,
    probes: Probes | None = None,
    model: str = "beam",
    output: Output = None,
) -> CalibrationResult:
    r"""Fit some keys of a case to the healthy rotor's frequencies, FRFs or run-up.

    Args:
        case: The rotor as drawn: a `Case`, a case file, or the name of a shipped example. Its
            cracks are set aside for the fit, unless one of their keys is free.
        table: A CSV or xlsx file with the column `intact_hz`; or records of taps, or saved FRFs;
            or records of two probes and a keyphasor over a range of speed.
        free: The dotted keys to fit, such as "support.0.kxx". A * stands for every index, and
            "a=b" makes two keys change by one factor.
        save: A new file for the calibrated case, with its uncertainty.
        speed: The spin at which a table's frequencies were measured, such as "3000 rpm".
        noise: The least standard deviation of each frequency, such as "0.1 %". By default it comes
            from the table's `sigma_hz` or from the fit to the taps, or is 0.05 %.
        probes: What records do not say about themselves.
        model: The model's name, as `--model` takes it.
        output: A folder to write the results and the report to.

    Returns:
        The `parameters` with their 95 % intervals, the keys that are `inseparable`, and the
        `fitted_modes`. `Case(**result.case)` is the calibrated case.

    Raises:
        InputError: If a key holds no number, a file cannot be read, a row is far from every mode,
            or `save` exists already.

    Example:
        These frequencies are simulated, for a modulus of 200 GPa.

        >>> import fesolve
        >>> with open("healthy.csv", "w") as file:
        ...     print("intact_hz", 11.194, 103.77, 308.64, sep="\n", file=file)
        >>> values = {"fluid": None, "crack": None, "material.youngs_modulus": "170 GPa"}
        >>> case = fesolve.load_case("overhung-in-oil", values)
        >>> result = fesolve.calibrate(case, "healthy.csv", free="material.youngs_modulus")
        >>> round(result.parameters[0].value / 1e9)
        200
    """
    job = Job(CalibrationResult, case, output)
    job.require_shape()
    if save is not None:
        require_new(Path(save))
    spin = read_speed(speed)
    keys = _read_keys(job, [free] if isinstance(free, str) else list(free))
    paths = paths_of(table)
    probes = probes or Probes()

    healthy = _read_modes(paths, probes, spin, noise, job.warnings)
    if healthy:
        fitted = _by_modes(keys, model, healthy)
    elif spin or noise is not None:
        raise InputError("a run-up has its own. Leave it out.", "speed" if spin else "noise")
    else:
        fitted = _by_run_up(keys, model, paths, probes, job.warnings)

    calibrated = _calibrated(job.case, fitted)
    result = _result(fitted, spin, save)
    if save is not None:
        create_file(Path(save), HEADING + tomli_w.dumps(calibrated.to_dict()))

    finishing = Job(CalibrationResult, calibrated, output)
    finishing.warnings += _warnings(keys, fitted, result) + job.warnings
    finishing.case = fitted.free.case_at(fitted.best.point)
    finishing.model(model)
    speeds = [own.speed_rpm / RPM for own in fitted.whirls] or [spin]
    result = with_beams_swirl(result, finishing.case, speeds)
    return finishing.finish(result, highest_hz=fitted.highest_hz)


def _read_keys(job: Job, written: list[str]) -> FreeKeys:
    """The free keys of the job's case, which has no cracks unless one of their keys is free."""
    free = FreeKeys.of(job.case, written)
    if not job.case.open_cracks or any(key.startswith("crack.") for key in free.keys):
        return free
    job.warnings.append("The case's own cracks are set aside: the fit is of the intact rotor.")
    return FreeKeys(job.case.with_values({"crack": []}), free.groups)


def _read_modes(
    paths: list[Path], probes: Probes, spin: float, noise: str | float | None, warnings: list[str]
) -> Healthy | None:
    """The modes in a table, in taps or in FRFs. None if the files are of a running machine."""
    if not paths:
        raise InputError("none is given. Name a table of frequencies, or records.", "table")
    listed = read_healthy(paths[0]) if is_table(paths[0]) else None
    if listed and len(paths) > 1:
        raise InputError(
            "is a table of modes, which must come alone. Join the files.", str(paths[0])
        )
    if listed:
        rows, damping = listed
    elif _is_of_running_machine(paths[0], probes):
        return None
    else:
        rows, damping = _tapped_modes(paths, probes, warnings)

    least = None if noise is None else read_noise(noise)
    sigmas = []
    for row in rows:
        scatter = max(row.sigma / row.intact, least or 0.0) if row.sigma else least or USUAL_NOISE
        sigmas.append(math.hypot(scatter, row.step / row.intact / math.sqrt(12)))
    return Healthy(rows, np.array(sigmas), np.array(damping), spin)


def _is_of_running_machine(path: Path, probes: Probes) -> bool:
    if read_frfs(path):
        return False
    if find_order_table(path):
        return True
    try:
        return read_record(path, probes).keyphasor is not None
    except InputError as error:
        advice = "A table of modes needs the column intact_hz."
        raise InputError(f"{error.problem} {advice}", error.place) from None


def _tapped_modes(
    paths: list[Path], probes: Probes, warnings: list[str]
) -> tuple[list[Measured], list[float]]:
    """The frequency and the damping ratio of each mode that rings in taps or shows in FRFs."""
    test = read_tap_test(paths, probes)
    warnings += test.warnings
    modes = test.survey.fit.modes
    if not modes:
        raise InputError("shows no mode. Check it with `spectrum --tap`.", str(paths[0]))
    rows = [Measured(str(paths[0]), mode.hz, mode.hz, mode.sigma_hz) for mode in modes]
    return rows, [mode.damping_ratio for mode in modes]


def _by_modes(free: FreeKeys, model: str, healthy: Healthy) -> _Fitted:
    fit = fit_modes(free, model, healthy)
    points = np.array([np.zeros_like(fit.solution.point), fit.solution.point])
    first_hz, fitted_hz = np.exp(fit.modes.log_frequencies(points))
    _, damping = fit.modes.damping_ratios(points)
    modes = [
        CalibratedMode(
            number=fit.modes.rigid + j + 1,
            kind=fit.modes.labels.kinds[j],
            whirl=fit.modes.labels.whirls[j],
            intact_hz=row.intact,
            first_hz=first_hz[j],
            model_intact_hz=fitted_hz[j],
            damping_ratio=None if math.isnan(measured) else measured,
            model_damping_ratio=damping[j],
        )
        for row, measured, j in zip(healthy.rows, healthy.damping, fit.chosen)
    ]
    return _Fitted(
        free=fit.modes.free,
        best=fit.solution,
        misfit=fit.misfit,
        values=fit.values,
        highest_hz=float(fitted_hz[fit.chosen].max()),
        rivals=fit.rivals,
        modes=modes,
        has_both_planes=bool(fit.modes.labels.both_planes(fit.chosen)),
    )


def _by_run_up(
    free: FreeKeys, model: str, paths: list[Path], probes: Probes, warnings: list[str]
) -> _Fitted:
    readings = measure_whirls(paths, probes, warnings, orders=2, domain="time")
    fit = fit_run_up(free, model, readings, warnings)
    speeds = fit.whirls.speeds
    sizes = np.abs([fit.whirls.values[:, -1], fit.first, fit.fitted])
    whirls = [
        CalibratedWhirl(speed_rpm=speed * RPM, measured_m=measured, first_m=first, fitted_m=fitted)
        for speed, (measured, first, fitted) in zip(speeds, sizes.T)
    ]
    highest_hz = speeds.max() / math.tau
    return _Fitted(
        fit.free,
        fit.solution,
        fit.solution.misfit,
        fit.values,
        highest_hz,
        rivals=fit.rivals,
        whirls=whirls,
    )


def _calibrated(given: Case, fitted: _Fitted) -> Case:
    """The case as it was given, with the fitted values and their uncertainty."""
    saved = uncertainty.saved_uncertainty(fitted.free, fitted.best, fitted.rivals)
    case = with_numbers(given, dict(zip(saved.keys, saved.values)))
    return case.with_values({"calibration": saved})


def _result(fitted: _Fitted, spin: float, save: File | None) -> CalibrationResult:
    # An unknown takes a degree of freedom as far as the data have narrowed its variance of 1.
    fixed_unknowns = len(fitted.best.point) - fitted.best.covariance.trace()
    freedom = fitted.values - round(fixed_unknowns)
    return CalibrationResult(
        parameters=uncertainty.parameters(fitted.free, fitted.best, fitted.rivals),
        inseparable=uncertainty.inseparable(fitted.free, fitted.best),
        fit="poor" if is_poor_fit(fitted.misfit, freedom) else "good",
        chi_squared=fitted.misfit,
        degrees_of_freedom=freedom,
        fitted_modes=fitted.modes,
        fitted_whirls=fitted.whirls,
        speed_rpm=spin * RPM,
        saved=None if save is None else str(save),
    )


def _warnings(asked: FreeKeys, fitted: _Fitted, result: CalibrationResult) -> list[str]:
    """What the data leave open, and where the fit falls short."""
    warnings = []
    if result.fit == "poor":
        warnings.append(
            "The fit is poor, and the intervals are widened to match. Something other than the free "
            "keys is wrong in the case, so their values may be too. Free more keys."
        )
    elif result.degrees_of_freedom < 1:
        warnings.append("The free keys use up all the measurements, so nothing checks the fit.")
    if asked.case.weak_angles and (result.speed_rpm or fitted.whirls):
        warnings.append("The shaft is not round, and its weak plane is held still while it spins.")
    if not fitted.best.converged:
        warnings.append("The fit ran out of steps before it converged.")
    for group in result.inseparable:
        warnings.append(
            f"The data cannot separate {' and '.join(group)}. Fix one of them, or measure more modes."
        )
    joined = {key for group in result.inseparable for key in group}
    unseen = [own.key for own in result.parameters if not own.determined and own.key not in joined]
    if unseen:
        warnings.append(f"The data say little of {', '.join(unseen)}.")
    if fitted.free.groups != asked.groups and not fitted.has_both_planes:
        warnings.append(
            "Nothing measured can separate x from y, so each bearing is kept round. Give both "
            "planes of some modes."
        )
    for key in asked.keys:
        other = in_other_plane(key)
        if asked.is_round_at(key) and other not in asked.keys:
            warnings.append(
                f"{key} is fitted and {other} is not, so they are no longer equal. Free both, "
                "unless you know that they differ."
            )
    if fitted.modes and uncertainty.exchangeable(fitted.free, fitted.best):
        warnings.append(
            "Frequencies do not say which plane is x, so the intervals span both ways. If you know, "
            "start from a case whose kxx and kyy differ in that sense."
        )
    if fitted.rivals:
        warnings.append("Quite other values fit about as well, and the intervals span them.")
    return warnings
