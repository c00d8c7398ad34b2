"""Tables of speed with 1X and 2X amplitude and phase, as monitoring systems export them."""

import contextlib
import math
import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np

from fesolve.arrays import Array
from fesolve.errors import InputError
from fesolve.parts import units
from fesolve.results import ChannelRead, ChannelRole
from fesolve.signals.channels import FoundUnit
from fesolve.signals.columns import Column
from fesolve.signals.order_headers import (
    is_order_header,
    parted_words,
    stated_convention,
    stated_unit,
)
from fesolve.signals.order_rows import ProbeRows, find_probes
from fesolve.signals.probes import Probes
from fesolve.signals.quantities import is_unit, motion_scale, no_motion
from fesolve.signals.readers import is_table
from fesolve.signals.readers.clock import Stopwatch, is_clock
from fesolve.signals.run_up import speed_rates
from fesolve.signals.sheet import Sheet, find_sheet
from fesolve.signals.tracking import Reading, along_axes, displacements
from fesolve.signals.whirls import whirls_of

NOISE = 2e-3  # of the largest amplitude at a speed; a table does not show its own
TABLE_FORMAT = "table of orders"
_TIME_WORDS = {"t", "time", "zeit"}
_TO_PEAK = {"peak-to-peak": 0.5, "rms": math.sqrt(2), "peak": 1.0}
_TO_LEAD = {"lag": -1, "lead": 1}


def find_order_table(path: Path) -> Sheet | None:
    """Open a file as a table of orders, or return None if it is something else."""
    return find_sheet(path, is_order_header) if is_table(path) else None


def read_order_table(sheet: Sheet, probes: Probes, warnings: list[str]) -> list[Reading]:
    """Return a reading for each speed in the table.

    Monitoring systems leave a phase empty or flag it when its amplitude is too small to tell, and
    go on logging at rest. Such orders and rows are left out, with a warning.

    Raises:
        InputError: If a probe is missing, or the table leaves open how its numbers are meant.
    """
    x, y = find_probes(sheet, (probes.x or "x", probes.y or "y"))
    probes = _with_stated_angles(sheet, probes, x, y, warnings)
    speeds = _speeds(sheet, x, warnings)
    if not np.allclose(_speeds(sheet, y, []), speeds, rtol=0.01, atol=0):
        raise InputError("lists other speeds for one probe than for the other.", str(sheet.path))
    summary = (_summary(sheet, x, "x", probes), _summary(sheet, y, "y", probes))
    if any(row.unit_source == "assumed" for row in summary):
        warnings.append(
            f"{sheet.path} states no unit, so one is assumed: m. If that is wrong, give --unit."
        )

    faults: list[InputError] = []
    x_lines = _displacements(sheet, x, speeds, probes, faults)
    y_lines = _displacements(sheet, y, speeds, probes, faults)
    readings = []
    rates = _accelerations(sheet, x, np.array(speeds))
    for speed, rate, X, Y in zip(speeds, rates, x_lines, y_lines):
        whirls = _whirls(X, Y, list(x.amplitudes), probes)
        if whirls:
            errors = dict.fromkeys(whirls, NOISE * max(map(abs, whirls.values())))
            row = Reading(str(sheet.path), speed, whirls, errors, channels=summary)
            readings.append(replace(row, acceleration=float(rate)))
    if not readings:
        raise faults[0]
    if faults:
        warnings.append(f"{len(faults)} value(s) are left out. The first is at {faults[0].place}.")
    return readings


def _with_stated_angles(
    sheet: Sheet, probes: Probes, x: ProbeRows, y: ProbeRows, warnings: list[str]
) -> Probes:
    if probes.angles or x.angle is None or y.angle is None:
        return probes
    angles = (f"{x.angle:g} deg", f"{y.angle:g} deg")
    warnings.append(f"{sheet.path} puts the probes at {' and '.join(angles)} from straight down.")
    checked = Probes(angles=angles)
    return probes.model_copy(update={"angles": checked.angles})


def _whirls(X: Array, Y: Array, orders: list[int], probes: Probes) -> dict[int, complex]:
    """Return the whirls of those `orders` that both probes have, by signed order.

    X and Y are the two probes' complex amplitudes in m, by order from 0. A whirl is a circular
    motion: forward for a positive order, and backward for a negative one.
    """
    every_whirl = whirls_of(*along_axes(np.column_stack([X, Y]), probes).T)
    centre = len(X) - 1  # the place of order 0 among the whirls
    signed_orders = sorted([*orders, *(-order for order in orders)])
    return {
        n: every_whirl[centre + n] for n in signed_orders if np.isfinite(every_whirl[centre + n])
    }


def _speeds(sheet: Sheet, probe: ProbeRows, warnings: list[str]) -> list[float]:
    """Return the speed in each row, in rad/s."""
    column = probe.speed
    _, unit = sheet.quantity(probe.rows[0], column)
    if unit.lower() not in (units.frequency.only or {}) and not is_unit(unit):
        if "rpm" not in parted_words(column.written):
            warnings.append(
                f"{sheet.path}: {column.written} states no unit, so rpm is assumed. "
                "If that is wrong, write the unit in the header, as in speed [Hz]."
            )
        column = replace(column, unit="rpm")
    cells = [row.cell(column.index) for row in probe.rows]
    may_be_thousands = all(re.fullmatch(r"[1-9]\d?\.\d{3}", cell) for cell in cells)
    if may_be_thousands and sheet.decimal == "." and column.unit.lower() == "rpm":
        raise InputError(
            f"the point in {cells[0]} is ambiguous. Leave out thousands separators.",
            sheet.at(probe.rows[0].line, column),
        )
    return [sheet.scaled(row, column, units.frequency) for row in probe.rows]


def _accelerations(sheet: Sheet, probe: ProbeRows, speeds: Array) -> Array:
    """Return the shaft's acceleration in each row in rad/s², or zeros if the table has no times."""
    times = _row_times(sheet, probe)
    if times is None or not np.ptp(times):
        return np.zeros(len(speeds))
    # A clock that shows whole seconds gives several rows the same time.
    instants, instant_of_row = np.unique(times, return_inverse=True)
    mean_speeds = np.bincount(instant_of_row, speeds) / np.bincount(instant_of_row)
    return speed_rates(mean_speeds, instants)[instant_of_row]


def _row_times(sheet: Sheet, probe: ProbeRows) -> Array | None:
    """Return each row's time in s, from a column of clock times or one that is called time."""
    for column in sheet.columns.values():
        cells = [row.cell(column.index) for row in probe.rows]
        if all(map(is_clock, cells)):
            stopwatch = Stopwatch()
            return np.array([stopwatch.read(cell) for cell in cells])
        if _TIME_WORDS & set(parted_words(column.written)):
            timed = replace(column, unit=column.unit or "s")
            with contextlib.suppress(InputError):
                return np.array([sheet.scaled(row, timed, units.duration) for row in probe.rows])
    return None


def _displacements(
    sheet: Sheet, probe: ProbeRows, speeds: list[float], probes: Probes, faults: list[InputError]
) -> Array:
    """Return complex amplitudes in m, zero-to-peak: a row for each speed, a column for each order.

    One that cannot be read is NaN, and its error is added to `faults`.
    """
    lines = np.zeros((len(speeds), max(probe.amplitudes) + 1), dtype=complex)
    for order, amplitude in probe.amplitudes.items():
        phase = probe.phases[order]
        to_peak = _TO_PEAK[_convention(sheet, amplitude, "amplitude", probes.amplitude, _TO_PEAK)]
        to_lead = _TO_LEAD[_convention(sheet, phase, "phase", probes.phase, _TO_LEAD)]
        to_radians = 1.0 if stated_unit(phase).lower() == "rad" else math.pi / 180
        unit = _amplitude_unit(amplitude, probes).name
        scale = motion_scale(unit, probes.sensitivity)
        if scale is None:
            raise InputError(no_motion(unit), f"{sheet.path}, {amplitude.written}")
        for k, row in enumerate(probe.rows):
            try:
                if speeds[k] <= 0:
                    place = sheet.at(row.line, probe.speed)
                    raise InputError("must be above 0. Remove the row.", place)
                size = sheet.plain(row, amplitude) * scale.factor * to_peak
                lead = sheet.plain(row, phase) * to_radians * to_lead
            except InputError as fault:
                faults.append(fault)
                lines[k, order] = math.nan
                continue
            alone = np.zeros(order + 1, dtype=complex)
            alone[order] = size * np.exp(1j * lead)
            lines[k, order] = displacements(alone, scale.unit, speeds[k])[order]
    return lines


def _convention(
    sheet: Sheet, column: Column, option: str, given: str, choices: Iterable[str]
) -> str:
    """Return how a column is meant, by its header or by the `option`. No guess is made."""
    answers = {stated_convention(column, choices), given} - {None, "stated"}
    if len(answers) != 1:
        raise InputError(
            f"must say, in its header or by --{option} and alike in both, whether it is "
            f"{' or '.join(choices)}.",
            sheet.at(sheet.header_line, column),
        )
    return str(answers.pop())


def _amplitude_unit(column: Column, probes: Probes) -> FoundUnit:
    stated = stated_unit(column)
    if stated and (is_unit(stated) or not probes.unit):
        is_in_brackets = column.unit and not column.is_unit_guessed
        return FoundUnit(stated, "file" if is_in_brackets else "name")
    if probes.unit or probes.sensitivity:
        return FoundUnit(probes.unit or "V", "option")
    return FoundUnit("m", "assumed")


def _summary(sheet: Sheet, probe: ProbeRows, role: ChannelRole, probes: Probes) -> ChannelRead:
    """Describe one probe's part of the table, for the result's list of what was read."""
    column = probe.amplitudes[min(probe.amplitudes)]
    unit = _amplitude_unit(column, probes)
    return ChannelRead(
        file=str(sheet.path),
        format=TABLE_FORMAT,
        group=None,
        name=probe.title,
        role=role,
        unit=unit.name,
        unit_source=unit.source,
        rate_hz=None,
        samples=len(probe.rows),
        start_s=None,
        duration_s=None,
    )
