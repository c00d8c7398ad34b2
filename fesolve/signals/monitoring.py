"""Tables of speed with 1X and 2X amplitude and phase, as monitoring systems export them.

Each probe has its own columns ("X 1X amp [mils pp]", "PumpX_1XPhase"), or its own rows under a
column that names it.
"""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from fesolve import text
from fesolve.arrays import Array
from fesolve.errors import InputError
from fesolve.parts import units
from fesolve.results import ChannelRead, ChannelRole
from fesolve.signals.channels import FoundUnit
from fesolve.signals.columns import Column, Columns, words_of
from fesolve.signals.grid import Row
from fesolve.signals.probes import Probes
from fesolve.signals.quantities import is_unit, motion_scale, no_motion
from fesolve.signals.readers import is_table
from fesolve.signals.sheet import Sheet, find_sheet
from fesolve.signals.tracking import Reading, along_axes, displacements
from fesolve.signals.whirls import whirls_of

MOST_ROWS = 20_000
NOISE = 2e-3  # of the largest amplitude at a speed; a table does not show its own
_TO_PEAK = {"peak-to-peak": 0.5, "rms": math.sqrt(2), "peak": 1.0}
_TO_LEAD = {"lag": -1, "lead": 1}
_SPELLINGS = {
    "peak-to-peak": r"pp|pk?[-_ ]pk?|pkpk|p2p|peak[-_ ](?:to[-_ ])?peak",
    "rms": "rms",
    "peak": r"(?:0|zero)[-_ ](?:to[-_ ])?p(?:k|eak)?|pk|peak",
    "lag": "lag",
    "lead": "lead",
}
_UNIT_IN_NAME = r"mm/s|in/s|ips|[uµμm]m|mils?|microns?|m?v|rad"
_PHASE_WORDS = {"phase", "ph", "phs", "angle", "lag", "lead", "deg"}
_LABEL_COLUMNS = ("probe", "channel", "channel_name", "point", "point_name")
# Where run-together words part: Pump|X, VT101|X, X|Probe, 1X|Amplitude and X|1X.
_JOINTS = re.compile(
    r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})|(?<=\d[xX])(?=[A-Za-z]{2})"
    r"|(?<=[A-Za-z])(?=[1-9][xX](?:[aA]mp|[pP]h|AMP|PH|_|\b))"
)


def _parted(written: str) -> str:
    return _JOINTS.sub(" ", written)


def _whole_word(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-z])(?:{pattern})(?![a-z])", re.IGNORECASE)


@dataclass(frozen=True)
class _Heading:
    """What a header says: the `order`, whether it is a phase, and the words before and after."""

    column: Column
    order: int
    is_phase: bool
    words: tuple[str, ...]

    @classmethod
    def of(cls, column: Column) -> "_Heading | None":
        words = words_of(_parted(column.written))
        places = [k for k, word in enumerate(words) if re.fullmatch("[1-9]x", word)]
        if not places or "not" in words:  # "Not 1X" is all the rest
            return None
        order = words.pop(places[-1])  # an earlier one belongs to the probe's name: "1X 2X amp"
        return cls(column, int(order[0]), bool(_PHASE_WORDS & set(words)), tuple(words))


@dataclass(frozen=True)
class _Probe:
    """One probe's rows, and its columns of amplitude and of phase by order."""

    name: str
    rows: list[Row]
    amplitudes: dict[int, Column]
    phases: dict[int, Column]


def find_order_table(path: Path) -> Sheet | None:
    """Open a file as a table of orders, or return None if it is something else."""

    def is_header(columns: Columns) -> bool:
        if len(columns) < 3 or _speed_column(columns) is None:
            return False
        return any(heading.is_phase for heading in _headings(columns))

    return find_sheet(path, is_header) if is_table(path) else None


def _headings(columns: Columns) -> list[_Heading]:
    return [heading for heading in map(_Heading.of, columns.values()) if heading]


def _speed_column(columns: Columns) -> Column | None:
    for column in columns.values():
        if {"speed", "rpm", "drehzahl"} & set(words_of(_parted(column.written))):
            return column
    return None


def read_order_table(sheet: Sheet, probes: Probes, warnings: list[str]) -> list[Reading]:
    """Return a reading for each speed in the table.

    Raises:
        InputError: If a probe is missing, or the table leaves open how its numbers are meant.
    """
    rows = sheet.all_rows(MOST_ROWS, "Thin it out.")
    x = _find_probe(sheet, rows, probes.x or "x")
    y = _find_probe(sheet, rows, probes.y or "y")
    if len(x.rows) != len(y.rows) or x.amplitudes.keys() != y.amplitudes.keys():
        raise _incomplete(sheet, y.name)
    speeds = _speeds(sheet, x.rows, warnings)
    if not np.allclose(_speeds(sheet, y.rows, []), speeds, rtol=0.01, atol=0):
        raise InputError("lists other speeds for one probe than for the other.", str(sheet.path))

    summary = (_summary(sheet, x, "x", probes), _summary(sheet, y, "y", probes))
    if any(row.unit_source == "assumed" for row in summary):
        warnings.append(
            f"{sheet.path} states no unit, so one is assumed: m. If that is wrong, give --unit."
        )
    orders = sorted(x.amplitudes)
    signed_orders = sorted([*orders, *(-order for order in orders)])
    readings = []
    x_lines = _displacements(sheet, x, speeds, probes)
    y_lines = _displacements(sheet, y, speeds, probes)
    for speed, X, Y in zip(speeds, x_lines, y_lines):
        every_whirl = whirls_of(*along_axes(np.column_stack([X, Y]), probes).T)
        whirls = {order: every_whirl[orders[-1] + order] for order in signed_orders}
        errors = dict.fromkeys(whirls, NOISE * np.abs(every_whirl).max())
        readings.append(Reading(str(sheet.path), speed, whirls, errors, channels=summary))
    return readings


def _is_called(words: Iterable[str], name: str) -> bool:
    """Tell whether `name` stands among the words. An x or a y may also end a tag, as in VT101X."""
    joined = "_".join(words)
    wanted = "_".join(words_of(_parted(name)))
    before = r"(?:^|_|\d)" if wanted in ("x", "y") else "(?:^|_)"
    return bool(re.search(rf"{before}{re.escape(wanted)}(?:_|$)", joined))


def _find_probe(sheet: Sheet, rows: list[Row], name: str) -> _Probe:
    headings = _headings(sheet.columns)
    label = next((sheet.columns[key] for key in _LABEL_COLUMNS if key in sheet.columns), None)
    if label:
        labels = {row.cell(label.index) for row in rows}
        called = sorted(own for own in labels if _is_called(words_of(_parted(own)), name))
        if len(called) > 1:
            raise _ambiguous(sheet, name, called)
        rows = [row for row in rows if row.cell(label.index) in called]
    else:
        headings = [heading for heading in headings if _is_called(heading.words, name)]

    amplitudes: dict[int, Column] = {}
    phases: dict[int, Column] = {}
    for heading in headings:
        by_order = phases if heading.is_phase else amplitudes
        if heading.order in by_order:
            raise _ambiguous(sheet, name, [by_order[heading.order].written, heading.column.written])
        by_order[heading.order] = heading.column
    if not (rows and amplitudes) or amplitudes.keys() != phases.keys():
        raise _incomplete(sheet, name)
    return _Probe(name, rows, amplitudes, phases)


def _incomplete(sheet: Sheet, name: str) -> InputError:
    return InputError(
        f"needs an amplitude and a phase of the probe {name!r} at each order and speed. "
        "--x and --y name other probes.",
        str(sheet.path),
    )


def _ambiguous(sheet: Sheet, name: str, found: list[str]) -> InputError:
    listed = " and ".join(repr(text.excerpt(own)) for own in found[:2])
    return InputError(
        f"has {listed}, which both fit the probe {name!r}. Name one pair with --x and --y.",
        str(sheet.path),
    )


def _speeds(sheet: Sheet, rows: list[Row], warnings: list[str]) -> list[float]:
    """Return the speed in each row, in rad/s."""
    column = _speed_column(sheet.columns)
    assert column is not None
    _, unit = sheet.quantity(rows[0], column)
    if unit.lower() not in (units.frequency.only or {}) and not is_unit(unit):
        if "rpm" not in words_of(_parted(column.written)):
            warnings.append(
                f"{sheet.path}: {column.written} states no unit, so rpm is assumed. "
                "If that is wrong, write the unit in the header, as in speed [Hz]."
            )
        column = replace(column, unit="rpm")
    speeds = [sheet.scaled(row, column, units.frequency) for row in rows]
    slowest = int(np.argmin(speeds))
    if speeds[slowest] <= 0:
        raise InputError("must be above 0. Remove the row.", sheet.at(rows[slowest].line, column))
    return speeds


def _displacements(sheet: Sheet, probe: _Probe, speeds: list[float], probes: Probes) -> Array:
    """Return complex amplitudes in m, zero-to-peak: a row for each speed, a column for each order."""
    lines = np.zeros((len(speeds), max(probe.amplitudes) + 1), dtype=complex)
    for order, amplitude in probe.amplitudes.items():
        phase = probe.phases[order]
        to_peak = _TO_PEAK[_convention(sheet, amplitude, "amplitude", probes.amplitude, _TO_PEAK)]
        to_lead = _TO_LEAD[_convention(sheet, phase, "phase", probes.phase, _TO_LEAD)]
        to_radians = 1.0 if _stated_unit(phase).lower() == "rad" else math.pi / 180
        unit = _amplitude_unit(amplitude, probes).name
        scale = motion_scale(unit, probes.sensitivity)
        if scale is None:
            raise InputError(no_motion(unit), f"{sheet.path}, {amplitude.written}")
        for k, row in enumerate(probe.rows):
            size = sheet.plain(row, amplitude) * scale.factor * to_peak
            lead = sheet.plain(row, phase) * to_radians * to_lead
            alone = np.zeros(lines.shape[1], dtype=complex)
            alone[order] = size * np.exp(1j * lead)
            lines[k] += displacements(alone, scale.unit, speeds[k])
    return lines


def _convention(
    sheet: Sheet, column: Column, option: str, given: str, choices: Iterable[str]
) -> str:
    """Return how a column is meant, by its header or by the `option`. No guess is made."""
    header = f"{column.written} {column.unit} {_parted(column.written)}"
    stated = next((own for own in choices if _whole_word(_SPELLINGS[own]).search(header)), None)
    answers = {stated, given} - {None, "stated"}
    if len(answers) != 1:
        raise InputError(
            f"must say, in its header or by --{option} and alike in both, whether it is "
            f"{' or '.join(choices)}.",
            sheet.at(sheet.header_line, column),
        )
    return str(answers.pop())


def _stated_unit(column: Column) -> str:
    """Return a column's unit without words such as "pp", or else a unit that its name holds."""
    unit = _whole_word("|".join(_SPELLINGS.values())).sub("", column.unit).strip(" ,_")
    in_name = _whole_word(_UNIT_IN_NAME).search(_parted(column.written))
    return unit or (in_name[0] if in_name else "")


def _amplitude_unit(column: Column, probes: Probes) -> FoundUnit:
    stated = _stated_unit(column)
    if stated and (is_unit(stated) or not probes.unit):
        is_in_brackets = column.unit and not column.is_unit_guessed
        return FoundUnit(stated, "file" if is_in_brackets else "name")
    if probes.unit or probes.sensitivity:
        return FoundUnit(probes.unit or "V", "option")
    return FoundUnit("m", "assumed")


def _summary(sheet: Sheet, probe: _Probe, role: ChannelRole, probes: Probes) -> ChannelRead:
    column = probe.amplitudes[min(probe.amplitudes)]
    unit = _amplitude_unit(column, probes)
    return ChannelRead(
        file=str(sheet.path),
        format="table of orders",
        group=None,
        name=column.title,
        role=role,
        unit=unit.name,
        unit_source=unit.source,
        rate_hz=None,
        samples=len(probe.rows),
        start_s=None,
        duration_s=None,
    )
