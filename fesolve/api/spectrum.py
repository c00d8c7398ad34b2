"""What measured records hold: orders of the spin, or natural frequencies after a tap."""

import math
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from fesolve.analysis.periodic.series import one_turn
from fesolve.api.arguments import read_count, read_quantity, read_speed
from fesolve.api.job import Output, Task
from fesolve.api.tap import tap_result, without_window
from fesolve.api.tap_model import beside_model
from fesolve.case.reader import CaseLike, File, load_case
from fesolve.errors import InputError, choose
from fesolve.output.csv_files import csv_text
from fesolve.output.new_files import create_file, require_new
from fesolve.parts.units import GRAVITY, RPM, duration
from fesolve.results import ChannelRead, Orbit, Order, Spectrum, SpectrumResult
from fesolve.signals.measure import Files, measure, paths_of
from fesolve.signals.probes import Probes
from fesolve.signals.quantities import MOTIONS
from fesolve.signals.tracking import DOMAINS, Lines, Reading, displacements

HIGHEST_ORDER = 60
MOST_DRAWN = 200  # orbits
_POINTS_IN_ORBIT = 128
# An accelerometer that turns with a level shaft reads 1 g at 1X, which a crack changes by a third.
_LIKE_GRAVITY = (0.65 * GRAVITY, 1.35 * GRAVITY)

Rows = list[list[Any]]  # the lines of a CSV file, from its header on


def spectrum(
    records: Files,
    *,
    probes: Probes | None = None,
    orders: int = 7,
    domain: str = "time",
    slow_roll: File | None = None,
    waveform: bool = False,
    speed: str | float | None = None,
    smooth: int | None = None,
    tap: bool = False,
    baseline: File | None = None,
    table: File | None = None,
    case: CaseLike | None = None,
    model: str = "beam",
    window: str | float | None = None,
    output: Output = None,
) -> SpectrumResult:
    """Find the speed, the orders and the orbits in records, or the natural frequencies after a tap.

    Args:
        records: Files, folders or patterns. Each file holds samples in time (text, Excel, LVM,
            WAV, MAT, TDMS or UFF 58), or is a monitoring system's table of orders.
        probes: What the files do not say about themselves, such as the probes' angles.
        orders: The highest multiple of the spin, up to 60.
        domain: "time" fits the samples where they are; "frequency" resamples them on the angle.
        slow_roll: A slow record, whose 1X is taken away from the others as runout.
        waveform: Whether to take away all orders of `slow_roll`, and not only 1X.
        speed: The rough speed of a record without a keyphasor, as in "1500 rpm".
        smooth: The width in samples of a Savitzky-Golay filter for the sensors.
        tap: Whether the records hold taps, or an analyser's FRFs, rather than a running machine.
            All their taps are fitted together.
        baseline: A like record of the healthy machine, to compare with.
        table: The CSV file in which to write that comparison, for `identify_frequencies` after
            a tap and for `identify_sensors` otherwise.
        case: With `tap`, a rotor whose sensors are named as the channels. Each measured mode then
            gets the model's mode that is most like it, and their MAC.
        model: That model's name, as `--model` takes it.
        window: With `tap`, the τ of the window exp(−t/τ) that an analyser put on the responses of
            its FRFs, as in "0.5 s". The damping is corrected for it.
        output: A folder for the results and the report.

    Returns:
        The `channels` that were read, and the `orders`, `orbits` and `spectra`, or after a tap
        the `frequencies`.

    Raises:
        InputError: If a file cannot be read, or an argument is out of range.

    Example:
        A forward circle of 20 µm at 1500 rpm, with a pulse in each turn:

        >>> import numpy as np
        >>> import fesolve
        >>> time = np.arange(2000) / 2000
        >>> angle = 2 * np.pi * 25 * time
        >>> columns = [time, 20 * np.cos(angle), 20 * np.sin(angle), np.sin(angle) > 0.5]
        >>> header = "time [s],x [um],y [um],keyphasor"
        >>> np.savetxt("run.csv", np.transpose(columns), delimiter=",", header=header)
        >>> result = fesolve.spectrum("run.csv")
        >>> largest = max(result.orders, key=lambda row: row.amplitude_m)
        >>> round(result.speed_rpm), largest.order, round(1e6 * largest.amplitude_m, 3)
        (1500, 1, 20.0)
    """
    probes = probes or Probes()
    paths = paths_of(records)
    _require_fitting_options(paths, tap, baseline, table)
    name = paths[0].name if len(paths) == 1 else f"{paths[0].name} and {len(paths) - 1} more"
    task = Task(SpectrumResult, {"name": name}, output)
    if case is not None and not tap:
        raise InputError("compares the shapes of a tap test. Give --tap too.", "case")
    if window is not None and not tap:
        raise InputError("corrects the damping of a tap test. Give --tap too.", "window")
    if tap:
        rotor = None if case is None else load_case(case)
        result, comparison = tap_result(paths, paths_of(baseline), probes, task.warnings)
        if window is not None:
            result = without_window(result, read_quantity(window, duration, "window"))
        if rotor:
            result = beside_model(result, rotor, model, task.warnings)
    else:
        read = partial(
            measure,
            probes=probes,
            warnings=task.warnings,
            orders=read_count(orders, "orders", HIGHEST_ORDER),
            domain=choose(domain, DOMAINS, "domain"),
            speed=None if speed is None else read_speed(speed),
            smoothing=None if smooth is None else read_count(smooth, "smooth", 10_001, 5),
        )
        readings = read(paths)
        slow = read(slow_roll)[:1]
        healthy = read(baseline)
        if slow:
            readings = _compensated(readings, slow[0], waveform, task.warnings)
        channels = _channels_of(readings + slow + healthy)
        result = _running_result(readings, channels, probes, task.warnings)
        comparison = _peak_changes(readings, healthy) if table else []
    if table:
        create_file(Path(table), csv_text(comparison))
    return task.finish(result)


def _require_fitting_options(
    paths: list[Path], tap: bool, baseline: File | None, table: File | None
) -> None:
    if not paths:
        raise InputError("none is given. Name a file.", "records")
    if (table and not baseline) or (baseline and not (table or tap)):
        raise InputError("--table and --baseline go together: the table compares two records.")
    if table and not tap and len(paths) > 1:
        raise InputError(f"{len(paths)} are given. A table of orders takes one.", "records")
    if table:
        require_new(Path(table))


def _compensated(
    readings: list[Reading], slow: Reading, waveform: bool, warnings: list[str]
) -> list[Reading]:
    """Take the `slow` reading's 1X, or with `waveform` all its whirls, from the `readings`."""
    if not slow.whirls or slow.speed > 1.01 * readings[0].speed:
        raise InputError("must have both probes, and be the slowest record.", "slow_roll")
    warnings.append(
        "Slow-roll compensation also takes away the part of a crack's response that is there at "
        "low speed."
    )
    runout_orders = {order for order in slow.whirls if waveform or abs(order) == 1}
    compensated = []
    for reading in readings:
        whirls = dict(reading.whirls)
        errors = dict(reading.errors)
        for order in runout_orders & whirls.keys():
            whirls[order] -= slow.whirls[order]
            errors[order] = math.hypot(errors[order], slow.errors[order])
        compensated.append(replace(reading, whirls=whirls, errors=errors, between=None))
    return compensated


def _channels_of(readings: list[Reading]) -> list[ChannelRead]:
    """Return what was read, once for each file."""
    by_file = {reading.source: reading.channels for reading in readings}
    return [channel for channels in by_file.values() for channel in channels]


def _running_result(
    readings: list[Reading], channels: list[ChannelRead], probes: Probes, warnings: list[str]
) -> SpectrumResult:
    rows = []
    for reading in readings:
        rows += _probe_rows(reading)
        for name, lines in reading.sensors.items():
            moved = _displacements(name, lines, reading.speed, probes, warnings)
            rows += _sensor_rows(name, lines, reading.speed, moved)
    with_probes = [reading for reading in readings if reading.whirls]
    drawn = with_probes[:: 1 + len(readings) // MOST_DRAWN]
    return SpectrumResult(
        channels=channels,
        speed_rpm=readings[0].speed * RPM if len(readings) == 1 else None,
        orders=rows,
        orbits=[_orbit(reading) for reading in drawn],
        spectra=_spectra(drawn),
    )


def _probe_rows(reading: Reading) -> list[Order]:
    return [
        Order(
            sensor="probe",
            order=order,
            speed_rpm=reading.speed * RPM,
            amplitude_m=abs(whirl),
            phase_deg=np.angle(whirl, deg=True),
            reading=abs(whirl),
            unit="m",
            error=reading.errors[order],
        )
        for order, whirl in reading.whirls.items()
    ]


def _displacements(
    name: str, lines: Lines, speed: float, probes: Probes, warnings: list[str]
) -> dict[int, float]:
    """Return a sensor's amplitudes in m, for those orders at which its readings tell them.

    An accelerometer that turns with the shaft tells none. Its order n holds the forward whirl
    n + 1 and the backward whirl n − 1 in different measure, and its 1X holds gravity.
    """
    if lines.unit not in MOTIONS:
        return {}
    if lines.unit == "m/s^2":
        if lines.is_rotating:
            return {}
        least, most = _LIKE_GRAVITY
        if probes.mounting == "stated" and least < abs(lines.amplitudes[1]) < most:
            warnings.append(
                f"{name} reads about 1 g at 1X, as gravity makes a sensor read that turns with "
                "the shaft, so no displacement is given. If it stands still, give --mounting fixed."
            )
            return {}
    moved = dict(enumerate(np.abs(displacements(lines.amplitudes, lines.unit, speed))))
    if lines.unit != "m":
        del moved[0]  # integration cannot give the mean
    return moved


def _sensor_rows(name: str, lines: Lines, speed: float, moved: dict[int, float]) -> list[Order]:
    return [
        Order(
            sensor=name,
            order=order,
            speed_rpm=speed * RPM,
            amplitude_m=moved.get(order),
            phase_deg=np.angle(amplitude, deg=True),
            reading=abs(amplitude),
            unit=lines.unit,
            error=lines.error,
        )
        for order, amplitude in enumerate(lines.amplitudes)
    ]


def _orbit(reading: Reading) -> Orbit:
    """Return the path over one turn, about the mean position."""
    theta = one_turn(_POINTS_IN_ORBIT)
    path = np.zeros(len(theta), dtype=complex)
    for order, whirl in reading.whirls.items():
        if order != 0:
            path += whirl * np.exp(1j * order * theta)
    return Orbit(speed_rpm=reading.speed * RPM, x_m=path.real.tolist(), y_m=path.imag.tolist())


def _spectra(readings: list[Reading]) -> list[Spectrum]:
    """Return the probes' spectra over all orders, whole or not, of those readings that have one."""
    spectra = []
    for reading in readings:
        if reading.between is not None:
            orders, sizes = reading.between.tolist()
            spectra.append(Spectrum(speed_rpm=reading.speed * RPM, order=orders, amplitude_m=sizes))
    return spectra


def _peak_changes(after: list[Reading], before: list[Reading]) -> Rows:
    """Return the table for `identify sensors`: each clear peak, intact and cracked."""
    now = after[0]
    healthy = before[0]
    if len(after) > 1 or len(before) > 1 or abs(now.speed / healthy.speed - 1) > 0.01:
        raise InputError(
            f"runs at {healthy.speed * RPM:.5g} rpm and the record at {now.speed * RPM:.5g}. Both "
            "need one steady speed, within 1 %.",
            "baseline",
        )
    rows = []
    for name, lines in now.sensors.items():
        healthy_lines = healthy.sensors.get(name)
        if healthy_lines is None or healthy_lines.unit != lines.unit:
            raise InputError(f"lacks the sensor {name!r}, or has it in another unit.", "baseline")
        intact = np.abs(healthy_lines.amplitudes)
        cracked = np.abs(lines.amplitudes)
        least_clear = max(20 * healthy_lines.error, 0.02 * intact[1:].max())
        for order in range(1, min(len(intact), len(cracked))):
            if intact[order] > least_clear:
                rows.append([name, order, intact[order], cracked[order], now.speed * RPM])
    if not rows:
        raise InputError("no sensor has a clear peak. Name their columns with --sensor.", "table")
    return [["sensor", "order", "intact", "cracked", "speed [rpm]"], *rows]
