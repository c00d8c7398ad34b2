"""The command `frf`: a model's frequency response function, with measured ones laid over it."""

import math
from dataclasses import dataclass, field

import numpy as np
from scipy.signal import find_peaks

from fesolve.analysis.held_tables import speed_warnings
from fesolve.analysis.modal.modes import Modes
from fesolve.analysis.response import transfer
from fesolve.analysis.response.transfer import Place
from fesolve.analysis.validity import frequency_warnings
from fesolve.analysis.vibration import Vibration
from fesolve.api.arguments import FASTEST, read_quantity
from fesolve.api.collective import collective
from fesolve.api.job import Job, Output
from fesolve.api.tap import read_tap_test
from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.case.reader import CaseLike
from fesolve.errors import InputError, choose
from fesolve.models.registry import create_model
from fesolve.parts import units
from fesolve.results.frf import MEASURED, FrfCurve, FrfResonance, FrfResult
from fesolve.signals.measure import Files, paths_of
from fesolve.signals.modal.curves import shown_lines
from fesolve.signals.probes import Probes
from fesolve.signals.readers.frf import MeasuredFrf

# For each kind: which derivative of the displacement it takes, and its unit.
KINDS = {"receptance": (0, "m/N"), "mobility": (1, "m/s/N"), "accelerance": (2, "m/s^2/N")}
AXES = {"x": (1.0, 0.0, 0.0), "y": (0.0, 1.0, 0.0), "z": (0.0, 0.0, 1.0)}
# By default the range ends at this multiple of the last mode, and starts at this part of its end.
PAST_LAST_MODE = 1.25
FIRST_PART = 0.01
MOST_MEASURED = 8  # how many measured curves are shown
SAME_ROOT = 2e-4  # the most that a mesh makes the two roots of a round shaft's pair differ
PEAK_REACH = 3  # half-widths; a peak that is further from a root is not that root's
LEAST_PROMINENCE = 0.05  # of a peak, in the logarithm of its height


@dataclass(frozen=True)
class Measurement:
    """Measured FRFs with their units known, thinned for drawing, and the modes fitted to them."""

    frfs: list[MeasuredFrf] = field(default_factory=list)
    resonances: list[FrfResonance] = field(default_factory=list)


@collective
def frf(
    case: CaseLike,
    *,
    at: str | float,
    to: str | float,
    direction: str = "x",
    to_direction: str | None = None,
    kind: str | None = None,
    start: str | None = None,
    stop: str | None = None,
    measured: Files | None = None,
    probes: Probes | None = None,
    model: str = "solid",
    output: Output = None,
) -> FrfResult:
    """Find the motion of one section per unit force at another, for a shaft that stands.

    Args:
        case: A `Case`, the path of a case file, or the name of a shipped example.
        at: The z at which the force acts, as in "150 mm", or in m.
        to: The z at which the motion is read, likewise.
        direction: Of the force: "x", "y", "z", or an angle from x towards y, as in "45 deg".
        to_direction: Of the motion, likewise. By default that of the force.
        kind: "receptance", "mobility" or "accelerance". By default that of the measurement, or
            else the receptance.
        start: The lowest frequency, as in "10 Hz".
        stop: The highest. By default the range holds the measured modes, or else is the case's
            `[harmonic]` range, or else holds the first six modes.
        measured: Records of a hammer and its responses, or FRFs that an analyser saved.
        probes: What those files do not say, and which of their `sensors` to take.
        model: The model's name, as `--model` takes it.
        output: A folder for the report and the tables.

    Returns:
        The `curves`, in m/N, m/s/N or m/s²/N, and the `resonances` that show in them.

    Raises:
        InputError: If the input is bad, or the measurement has no force or no units.
        OutOfReach: If this model cannot describe the case.
        SolverError: If the mesh or the solution fails its checks.

    Example:
        >>> import fesolve
        >>> result = fesolve.frf("starter", at="150 mm", to="400 mm", kind="mobility", model="beam")
        >>> result.curves[0].unit, result.at_m
        ('m/s/N', 0.15)
    """
    job = Job(FrfResult, case, output)
    job.require_shape()
    force = _read_place(job.case, at, direction, ("at", "direction"))
    response = _read_place(job.case, to, to_direction or direction, ("to", "to_direction"))
    measurement = _read_measurement(measured, probes or Probes(), job.warnings)
    measured_kind = measurement.frfs[0].kind if measurement.frfs else None
    kind = choose(kind or measured_kind or "receptance", KINDS, "kind")
    low, high = _read_range(job.case, model, measurement, start, stop)

    job.case = transfer.struck_case(job.case, force, response, low, high)
    modes = Vibration(job.model(model), None, responds=True).modes
    omegas = transfer.frequency_grid(modes, low, high)
    values = transfer.receptance(modes, response, omegas)
    roots = _roots_that_show(modes, omegas, values)
    job.warnings += _warnings(modes, roots, high)

    name = f"{response.position:.6g} m"
    computed = MeasuredFrf(name, omegas / math.tau, values, "receptance", "m/N")
    curves = _curves(model, computed, measurement, kind, along=to_direction or direction)
    result = FrfResult(
        kind=kind,
        at_m=force.position,
        to_m=response.position,
        curves=curves,
        resonances=[_resonance(model, root) for root in roots] + measurement.resonances,
    )
    return job.finish(result, highest_hz=high / math.tau)


def _read_place(case: Case, z: str | float, direction: str, names: tuple[str, str]) -> Place:
    """Read a position and a direction. `names` are those of the two arguments."""
    position = read_quantity(z, units.length, names[0])
    if not 0 <= position <= case.length * (1 + 1e-12):
        raise InputError(f"{z!r} is off the shaft. Give 0 to {1e3 * case.length:.6g} mm.", names[0])
    position = min(position, case.length)
    if direction in AXES:
        return Place(position, AXES[direction])
    try:
        angle = units.angle(direction)
    except ValueError:
        message = f'{direction!r} is no direction. Give x, y, z, or an angle as in "45 deg".'
        raise InputError(message, names[1]) from None
    return Place(position, (round(math.cos(angle), 12), round(math.sin(angle), 12), 0.0))


def _read_measurement(files: Files | None, probes: Probes, warnings: list[str]) -> Measurement:
    """Read the measured `files`, if any, and add what is doubtful in them to the `warnings`."""
    paths = paths_of(files)
    if not paths:
        return Measurement()
    test = read_tap_test(paths, probes)
    warnings += test.warnings
    if not test.frfs:
        raise InputError(
            'has no usable tap with a force. The force\'s channel needs the unit N, or "hammer" or '
            '"force" in its name.',
            str(paths[0]),
        )
    known = [own for own in test.frfs if own.kind]
    if not known:
        raise InputError(
            f"{test.frfs[0].name} is in {test.frfs[0].unit or 'no stated unit'}, which cannot be "
            "laid over the model's. Give the force in N and the motion in its own unit.",
            str(paths[0]),
        )
    if len(test.frfs) > 1:
        warnings.append(
            f"The measurement has {len(test.frfs)} FRFs, of which {min(len(known), MOST_MEASURED)} "
            "are shown, and the model's is for one pair of points. Choose one with --sensor."
        )
    fit = test.survey.fit
    thinned = [own.on_lines(shown_lines(own.frequencies, fit)) for own in known[:MOST_MEASURED]]
    resonances = [
        FrfResonance(model=MEASURED, frequency_hz=mode.hz, damping_ratio=mode.damping_ratio)
        for mode in fit.modes
    ]
    return Measurement(thinned, resonances)


def _read_range(
    case: Case, model: str, measurement: Measurement, start: str | None, stop: str | None
) -> tuple[float, float]:
    """Return the lowest and the highest frequency, in rad/s."""
    low = None
    if stop is not None:
        high = read_quantity(stop, units.frequency, "stop")
    elif measurement.frfs:
        high = _past_measured_modes(measurement)
    elif case.harmonic:
        low = case.harmonic.start
        high = case.harmonic.stop
    else:
        high = _past_lowest_modes(case, model)
    if not 0 < high <= FASTEST:
        raise InputError(f"is out of range. Give up to {FASTEST / math.tau:.4g} Hz.", "stop")
    if start is not None:
        low = read_quantity(start, units.frequency, "start")
    if low is None:
        low = FIRST_PART * high
    if not 0 <= low < high:
        raise InputError(f"must lie from 0 to the stop at {high / math.tau:.5g} Hz.", "start")
    return float(low), float(high)


def _past_measured_modes(measurement: Measurement) -> float:
    """A frequency in rad/s above the last measured mode, but within the measured curve."""
    highest_hz = measurement.frfs[0].frequencies[-1]
    if measurement.resonances:
        highest_hz = min(highest_hz, PAST_LAST_MODE * measurement.resonances[-1].frequency_hz)
    return math.tau * highest_hz


def _past_lowest_modes(case: Case, model: str) -> float:
    """A frequency in rad/s above the modes that `modal` lists by default."""
    vibration = Vibration(create_model(case, model), None)
    if not vibration.count:
        raise InputError("is needed, since no mode vibrates. Give a frequency.", "stop")
    return PAST_LAST_MODE * vibration.modes.s[vibration.count - 1].imag


def _roots_that_show(modes: Modes, omegas: Array, values: Array) -> list[complex]:
    """Return the root that is nearest to each peak of a curve."""
    if not len(modes.s):
        return []
    log_heights = np.log(np.abs(values) + np.finfo(float).tiny)
    peaks, _ = find_peaks(log_heights, prominence=LEAST_PROMINENCE)
    roots: list[complex] = []
    for omega in omegas[peaks]:
        root = complex(modes.s[np.abs(modes.s.imag - omega).argmin()])
        half_width = max(-root.real, transfer.LEAST_WIDTH * omega)
        is_near = abs(root.imag - omega) < PEAK_REACH * half_width
        is_twin = any(abs(root - other) < SAME_ROOT * omega for other in roots)
        if is_near and not is_twin:
            roots.append(root)
    return roots


def _resonance(model: str, root: complex) -> FrfResonance:
    damping_ratio = 0.0 if transfer.is_undamped(root) else -root.real / abs(root)
    return FrfResonance(model=model, frequency_hz=root.imag / math.tau, damping_ratio=damping_ratio)


def _warnings(modes: Modes, roots: list[complex], high: float) -> list[str]:
    read_at = [root.imag / math.tau for root in roots] + [high / math.tau]
    warnings = frequency_warnings(modes.system, read_at)
    warnings += speed_warnings(modes.system.case, 0.0, 0.0)
    if any(map(transfer.is_undamped, roots)):
        warnings.append(
            "A resonance of the model has no damping, so the height of its peak means nothing. "
            "Give material.loss_factor, about twice the measured damping ratio."
        )
    if modes.unstable.any():
        warnings.append("The rotor is unstable at rest, so it would not settle to this response.")
    return warnings


def _curves(
    model: str, own: MeasuredFrf, measurement: Measurement, kind: str, along: str
) -> list[FrfCurve]:
    """Return the model's `own` curve, and the measured ones over the same range."""
    curves = [_curve(model, own, kind, along)]
    for other in measurement.frfs:
        hz = other.frequencies
        inside = np.flatnonzero((hz >= own.frequencies[0]) & (hz <= own.frequencies[-1]))
        curves.append(_curve(MEASURED, other.on_lines(inside), kind, along))
    return curves


def _curve(model: str, own: MeasuredFrf, kind: str, along: str) -> FrfCurve:
    """Return an FRF as this `kind`. Each derivative in time is a factor iω."""
    assert own.kind is not None
    derivative, unit = KINDS[kind]
    given_derivative, _ = KINDS[own.kind]
    values = own.values * (1j * math.tau * own.frequencies) ** (derivative - given_derivative)
    return FrfCurve(
        model=model,
        sensor=own.name,
        component=along,
        kind=kind,
        unit=unit,
        frequencies_hz=own.frequencies.tolist(),
        amplitude=np.abs(values).tolist(),
        phase_deg=np.angle(values, deg=True).tolist(),
        coherence=None if own.coherence is None else np.nan_to_num(own.coherence).tolist(),
    )
