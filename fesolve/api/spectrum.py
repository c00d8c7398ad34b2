"""What measured records hold: orders of the spin, or natural frequencies after a tap."""

import math
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from fesolve.analysis.periodic.series import one_turn
from fesolve.api.job import Output, Task, read_count, read_speed
from fesolve.case.reader import File
from fesolve.errors import InputError, choose
from fesolve.output.csv_files import csv_text
from fesolve.output.folder import create_file, require_new
from fesolve.parts.units import RPM
from fesolve.results import Orbit, Order, Resonance, Result, Spectrum
from fesolve.signals.measure import Files, measure, open_record, paths_of
from fesolve.signals.probes import Probes
from fesolve.signals.records import RATES
from fesolve.signals.tap import Ringing, intact_partners, natural_frequencies
from fesolve.signals.tracking import Reading, displacements

DOMAINS, MOST_DRAWN = ("time", "frequency"), 200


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
    output: Output = None,
) -> Result:
    """The full spectrum of one or more `records`, or after a `tap` their natural frequencies.

    `slow_roll` is a record whose 1X is taken away, or with `waveform` all its orders. A record with
    no keyphasor needs a rough `speed`. `smooth` is a filter's width in samples, for the sensors.
    With the healthy machine's `baseline`, `table` names the CSV file to write for `identify`.
    """
    paths, probes = paths_of(records), probes or Probes()
    if not paths:
        raise InputError("none is given. Name a file.", "records")
    task = Task(
        "spectrum",
        {"name": paths[0].name + f" and {len(paths) - 1} more" * bool(paths[1:])},
        output,
    )
    if (table and not baseline) or (baseline and not (table or tap)):
        raise InputError("--table and --baseline go together: the table compares two records.")
    if (tap or table) and paths[1:]:
        raise InputError(f"{len(paths)} are given. A tap or a table takes one.", "records")
    if table:
        require_new(Path(table))
    if tap:
        rows = _tap(task, paths[0], baseline, probes)
    else:
        settings = (
            read_count(orders, "orders", 60),
            choose(domain, DOMAINS, "domain"),
            None if speed is None else read_speed(speed),
            None if smooth is None else read_count(smooth, "smooth", 10_001, 5),
        )
        readings = measure(paths, probes, task.warnings, *settings)
        if slow_roll:
            slow = measure(slow_roll, probes, task.warnings, *settings)[0]
            readings = _compensated(task, readings, slow, waveform)
        task.fields |= _fields(readings)
        rows = (
            _peak_changes(readings, measure(baseline, probes, task.warnings, *settings))
            if table
            else []
        )
    if table:
        create_file(Path(table), csv_text(rows))
    return task.deliver()


def _compensated(
    task: Task, readings: list[Reading], slow: Reading, waveform: bool
) -> list[Reading]:
    if not slow.whirls or slow.speed > 1.01 * readings[0].speed:
        raise InputError("must have both probes, and be the slowest record.", "slow_roll")
    task.warnings.append(
        "Slow-roll compensation also takes away the part of a crack's response that is there at low speed."
    )
    taken = {n: value for n, value in slow.whirls.items() if waveform or abs(n) == 1}
    return [
        replace(
            r,
            whirls={n: value - taken.get(n, 0) for n, value in r.whirls.items()},
            errors={
                n: math.hypot(e, slow.errors[n] if n in taken else 0) for n, e in r.errors.items()
            },
            between=None,
        )
        for r in readings
    ]


def order_row(
    sensor: str, n: int, speed: float, value: complex, error: float | None, **read: Any
) -> Order:
    fields = {"amplitude_m": abs(value), "reading": abs(value), "unit": "m", "error": error} | read
    return Order(
        sensor=sensor, order=n, speed_rpm=speed * RPM, phase_deg=np.angle(value, deg=True), **fields
    )


def _fields(readings: list[Reading]) -> dict[str, Any]:
    rows, orbits, spectra = [], [], []
    for r in readings:
        rows += [
            order_row("probe", n, r.speed, value, r.errors[n]) for n, value in r.whirls.items()
        ]
        for name, lines in r.sensors.items():
            moved = (
                displacements(lines.amplitudes, lines.unit, r.speed)
                if lines.unit in RATES
                else 0 * lines.amplitudes
            )
            rows += [
                order_row(
                    name, n, r.speed, value, lines.error, amplitude_m=abs(moved[n]), unit=lines.unit
                )
                for n, value in enumerate(lines.amplitudes)
            ]
    for r in [r for r in readings if r.whirls][:: 1 + len(readings) // MOST_DRAWN]:
        path = sum(
            (value * np.exp(1j * n * one_turn(128)) for n, value in r.whirls.items() if n),
            np.zeros(128),
        )
        orbits.append(
            Orbit(speed_rpm=r.speed * RPM, x_m=path.real.tolist(), y_m=path.imag.tolist())
        )
        if r.between is not None:
            spectra.append(
                Spectrum(
                    speed_rpm=r.speed * RPM,
                    order=r.between[0].tolist(),
                    amplitude_m=r.between[1].tolist(),
                )
            )
    speed = readings[0].speed * RPM if len(readings) == 1 else None
    return {"speed_rpm": speed, "orders": rows, "orbits": orbits, "spectra": spectra}


def _peak_changes(after: list[Reading], before: list[Reading]) -> list[list[Any]]:
    now, then = after[0], before[0]
    if after[1:] or before[1:] or abs(now.speed / then.speed - 1) > 0.01:
        raise InputError(
            f"runs at {then.speed * RPM:.5g} rpm and the record at {now.speed * RPM:.5g}. Both "
            "need one steady speed, within 1 %.",
            "baseline",
        )
    rows: list[list[Any]] = [["sensor", "order", "intact", "cracked", "speed [rpm]"]]
    for name, lines in now.sensors.items():
        if name not in then.sensors or then.sensors[name].unit != lines.unit:
            raise InputError(f"lacks the sensor {name!r}, or has it in another unit.", "baseline")
        intact, cracked = np.abs(then.sensors[name].amplitudes[1:]), np.abs(lines.amplitudes[1:])
        least = max(20 * then.sensors[name].error, 0.02 * intact.max())
        rows += [
            [name, n, a, b, now.speed * RPM]
            for n, (a, b) in enumerate(zip(intact, cracked), start=1)
            if a > least
        ]
    if not rows[1:]:
        raise InputError("no sensor has a clear peak. Name their columns with --sensor.", "table")
    return rows


def _tap(task: Task, path: Path, baseline: File | None, probes: Probes) -> list[list[Any]]:
    def ringing(file: File) -> list[Ringing]:
        record = open_record(Path(file), probes, any_unit=True)
        if isinstance(record, list):
            raise InputError("is a table of orders. A tap needs samples in time.", str(file))
        task.warnings += record.warnings
        modes = natural_frequencies(record)
        task.warnings += [
            f"{m.hz:.4g} Hz does not die away, and is left out as mains hum."
            for m in modes
            if m.is_hum
        ]
        if sum(b.hz < 1.03 * a.hz for a, b in zip(modes, modes[2:])) > 1:
            task.warnings.append(
                f"{file} has crowds of peaks, as overlapping taps make. Do not trust them; record one tap."
            )
        return [mode for mode in modes if not mode.is_hum]

    after = ringing(path)
    before = intact_partners(after, ringing(baseline)) if baseline else [None] * len(after)
    task.fields["frequencies"] = [
        Resonance(
            frequency_hz=a.hz,
            sigma_hz=a.sigma_hz,
            damping_ratio=a.damping_ratio,
            intact_frequency_hz=b and b.hz,
        )
        for a, b in zip(after, before)
    ]
    if baseline and not any(before):
        raise InputError("has no mode near any of the record's. Is it the same rotor?", "baseline")
    if baseline and not all(before):
        lone = ", ".join(f"{a.hz:.5g}" for a, b in zip(after, before) if not b)
        task.warnings.append(
            f"The baseline has no mode to match {lone} Hz, so the table leaves that out."
        )
    rows = [
        [b.hz, a.hz, math.hypot(a.sigma_hz, b.sigma_hz) / 2**0.5]
        for a, b in zip(after, before)
        if b
    ]
    return [["intact_hz", "cracked_hz", "sigma_hz"], *rows]
