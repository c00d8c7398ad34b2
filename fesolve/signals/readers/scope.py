"""The CSV files of oscilloscopes, as far as they are not plain tables.

Those with a column of times and a row of units, such as Keysight's "x-axis,1" and Rigol's
"X,CH1" over "Second,Volt", need nothing here.
"""

import itertools
import math
import re
from collections import deque
from dataclasses import replace

import numpy as np

from fesolve import text
from fesolve.errors import InputError
from fesolve.signals.columns import Column, is_time_name, key_of
from fesolve.signals.grid import Row, TextGrid
from fesolve.signals.quantities import is_unit, seconds_in
from fesolve.signals.readers.block import Block
from fesolve.signals.readers.layout import Layout, is_number
from fesolve.signals.readers.source import Samples, Source, Trace, damaged
from fesolve.signals.readers.table import open_table

# In the files of Tektronix's TDS series, each channel has six columns: a setting's name, its
# value and its unit, then the time and the sample, and an empty one.
_TDS_WIDTH = 6
_TDS_SETTINGS = 30  # rows, at most
_TDS_FOOTER = 100  # rows at the end, in which totals are looked for
_TDS_TIME = 3
_TDS_SAMPLE = 4
_TIMED_ROWS = 10  # that tell whether the first column holds the times
_UNIT_SETTINGS = ("vertical_units", "vertical_unit", "y_units", "yunits")
_TIME_UNIT_SETTINGS = ("horizontal_units", "horizontal_unit", "x_units", "xunits")
_LEADING_SETTINGS = (*_UNIT_SETTINGS, *_TIME_UNIT_SETTINGS, "xinc")
_RIGOL_TIMING = ("x", "start", "increment", "")
_CHANNEL_AND_UNIT = re.compile(r"(CH\d)(m?[VAW])", re.IGNORECASE)  # Rigol's "CH1mV"


def open_scope(layout: Layout) -> Source | None:
    """Open an oscilloscope's file, or return None if the text is none of theirs."""
    for opener in (_tektronix_side_by_side, _tektronix_with_preamble, _keysight_infiniium, _rigol):
        source = opener(layout)
        if source:
            return source
    _refuse_moved_settings(layout)
    return None


def _refuse_moved_settings(layout: Layout) -> None:
    """Refuse settings whose names no longer lead their rows, since their units would be lost."""
    for row in layout.head[:_TDS_SETTINGS]:
        keys = [key_of(cell) for cell in row.cells if cell]
        if {"vertical_units", "xinc"} & set(keys[1:]) and keys[0] not in _LEADING_SETTINGS:
            raise InputError(
                "has an oscilloscope's settings, but its columns have been moved. Give the file as "
                "the instrument saved it, or write the units in a header, as in CH1 [mV].",
                f"{layout.grid.path}, line {row.line}",
            )


def _number(cell: str) -> float:
    """Read a setting's number. Oscilloscopes do not group digits, so a comma is a decimal mark."""
    digits, _ = text.split_cell(cell) or ("", "")
    return text.to_float(digits, "," if "," in digits else ".")


def _start(cell: str) -> float:
    """Read the first sample's time, or else take 0. All channels share it, so no result suffers."""
    start = _number(cell)
    return start if math.isfinite(start) else 0.0


def _step(layout: Layout, cell: str) -> float:
    """Read the time between samples, and refuse the file unless that is a positive number."""
    step = _number(cell)
    if not 0 < step < math.inf:
        raise damaged(layout.grid.path, "oscilloscope", "its sample interval is no positive number")
    return step


def _tektronix_side_by_side(layout: Layout) -> Source | None:
    """TDS, TBS and DPO7000: the settings stand to the left of the first samples."""
    rows = [row for row in layout.head[:_TDS_SETTINGS] if _has_tds_sample(row)]
    if not any(key_of(row.cell(0)) in ("record_length", "sample_interval") for row in rows[:5]):
        return None
    first = rows[0]
    traces = []
    for left in range(0, len(first.cells) - _TDS_SAMPLE, _TDS_WIDTH):
        settings = {key_of(row.cell(left)): row.cell(left + 1) for row in layout.head}
        name = settings.get("source") or f"CH{left // _TDS_WIDTH + 1}"
        traces.append(Trace(left + _TDS_TIME, "time", settings.get("horizontal_units") or "s"))
        traces.append(Trace(left + _TDS_SAMPLE, name, settings.get("vertical_units") or "V"))
    block = replace(Block.of(layout), first_line=first.line, first_column=_TDS_TIME)

    def read(wanted: list[Trace]) -> list[Samples]:
        samples = block.read(wanted)  # first, since it refuses a file that is too long
        assert isinstance(layout.grid, TextGrid)
        totals = _count_totals(layout.grid, below=first.line + _TDS_SETTINGS)
        return [replace(each, values=each.values[: len(each.values) - totals]) for each in samples]

    return Source(layout.grid.path, "Tektronix CSV", traces, read)


def _count_totals(grid: TextGrid, below: int) -> int:
    """Count the last rows such as "Total,,,12.5,0.3", which would pass for samples.

    The cells to the left of the times hold settings, and are empty `below` that line.
    """
    with grid.open() as file:
        last_lines = deque(enumerate(file, start=1), maxlen=_TDS_FOOTER)
    rows = [grid.row(number, line.replace("\0", "")) for number, line in last_lines]
    read = [row for row in rows if not row.is_blank and is_number(row.cell(_TDS_TIME))]

    def is_total(row: Row) -> bool:
        return row.line > below and any(row.cells[:_TDS_TIME])

    return len(list(itertools.takewhile(is_total, reversed(read))))


def _has_tds_sample(row: Row) -> bool:
    """Tell whether a row has a time and a sample where a TDS file has them, and no number before."""
    has_numbers = is_number(row.cell(_TDS_TIME)) and is_number(row.cell(_TDS_SAMPLE))
    return has_numbers and not is_number(row.cell(_TDS_TIME - 1))


def _settings(preamble: list[Row]) -> dict[str, list[str]]:
    """Return each row's values by its name. The name may be repeated before each channel's."""
    settings = {}
    for row in preamble:
        cells = [cell for cell in row.cells if cell]
        name, _, joined_value = cells[0].partition(":")
        values = [cell for cell in [joined_value.strip(), *cells[1:]] if cell and cell != cells[0]]
        settings[key_of(name)] = values
    return settings


def _with_units(traces: list[Trace], settings: dict[str, list[str]]) -> list[Trace]:
    """Give each trace the unit that the `settings` list for it.

    The signals' units are matched by the channels' names if those are listed, and else in order. If
    their number does not fit, they are used only if they are all alike.
    """
    units = next((settings[name] for name in _UNIT_SETTINGS if settings.get(name)), [""])
    time_units = next((settings[name] for name in _TIME_UNIT_SETTINGS if settings.get(name)), ["s"])
    signals = [trace for trace in traces if not is_time_name(trace.column)]
    by_name = dict(zip(map(key_of, settings.get("channel", [])), units))
    if len(by_name) == len(units):
        units = [by_name.get(trace.column.name, "") for trace in signals]
    elif len(units) != len(signals):
        units = [units[0] if len(set(units)) == 1 else ""] * len(signals)
    by_signal = dict(zip(signals, units))
    return [replace(trace, unit=by_signal.get(trace, time_units[0])) for trace in traces]


def _tektronix_with_preamble(layout: Layout) -> Source | None:
    """MSO, DPO, MDO and TBS2000: rows of settings, and then a header such as "TIME,CH1,CH2"."""
    settings = _settings(layout.preamble)
    if not (settings.get("sample_interval") and "model" in settings):
        return None
    source = open_table(layout)
    traces = _with_units(source.traces, settings)
    times = [trace for trace in traces if is_time_name(trace.column)]
    cells = [row.cell(times[0].index) for row in layout.first_rows] if times else []
    if times and len(set(cells)) == len(cells):
        return replace(source, format="Tektronix CSV", traces=traces)
    # A long record's times are rounded until they repeat, or are left out.
    step = _step(layout, settings["sample_interval"][0])
    start = _start(cells[0]) if cells else 0.0
    signals = [replace(trace, step=step, start=start) for trace in traces if trace not in times]
    return replace(source, format="Tektronix CSV", traces=signals)


def _keysight_infiniium(layout: Layout) -> Source | None:
    """Infiniium: settings such as "XInc:", and then the samples with or without their times."""
    settings = _settings(layout.preamble)
    if not (settings.get("xinc") and settings.get("xorg")):
        return None
    step = _step(layout, settings["xinc"][0])
    start = _start(settings["xorg"][0])
    columns = layout.columns
    first_column = [_number(row.cell(columns[0])) for row in layout.first_rows[:_TIMED_ROWS]]
    if len(columns) > 1 and np.allclose(np.diff(first_column), step, rtol=0.5, atol=0):
        columns = columns[1:]  # the first holds the times, which the step gives more exactly

    # The names have no label. What stands to the right of the channels' columns is a user's.
    titles = [row for row in layout.preamble if not row.cell(0)]
    names = [cell for cell in titles[-1].cells if cell][: len(columns)] if titles else []
    if len(names) != len(columns):
        names = [f"channel {number}" for number in range(1, len(columns) + 1)]
    traces = [Trace(index, name, step=step, start=start) for index, name in zip(columns, names)]
    # Some versions call the units of both axes "Units". The second, which is kept, is the signals'.
    stated = settings.get("units", [])
    if stated and not seconds_in(stated[0]):
        settings["y_units"] = stated[: len(columns)]
    block = Block.of(layout)
    return Source(layout.grid.path, "Keysight CSV", _with_units(traces, settings), block.read)


def _rigol(layout: Layout) -> Source | None:
    """Rigol's files, whose headers hold the start and the step, or run name and unit together."""
    for place, row in enumerate(layout.head[: layout.start + 1]):
        keys = [key_of(cell) for cell in row.cells]
        if "start" in keys and "increment" in keys and place + 1 < len(layout.head):
            return _rigol_with_increment(layout, row, layout.head[place + 1])
        if any(re.fullmatch(r"(?i)tinc\s*=.*|CH\dm?[VAW]", cell) for cell in row.cells):
            return _rigol_with_joined_units(layout, row)
    return None


def _rigol_with_increment(layout: Layout, names: Row, units: Row) -> Source:
    """DS1000Z, DS2000, DS4000: "X,CH1,Start,Increment" over "Sequence,Volt,-0.01,2e-4"."""
    keys = [key_of(cell) for cell in names.cells]
    step = _step(layout, units.cell(keys.index("increment")))
    start = _start(units.cell(keys.index("start")))
    columns = [index for index in layout.columns if key_of(names.cell(index)) not in _RIGOL_TIMING]
    if "x" in keys:  # it counts the samples, and not always from 0
        start += step * _start(layout.first_rows[0].cell(keys.index("x")))
    traces = [
        Trace(index, names.cell(index), units.cell(index), step=step, start=start)
        for index in columns
    ]
    return Source(layout.grid.path, "Rigol CSV", traces, Block.of(layout).read)


def _rigol_with_joined_units(layout: Layout, header: Row) -> Source:
    """Open a file of Rigol's MSO5000 or DHO series, whose header joins channel and unit.

    The header is "Time(s),CH1V,CH2V". Without a column of times it states their start and step,
    as in "CH1V,CH2V,t0 = -0.01,tInc = 2e-4".
    """
    settings = {}
    for cell in header.cells:
        name, _, value = cell.partition("=")
        settings[key_of(name)] = value.strip()
    step = _step(layout, settings["tinc"]) if "tinc" in settings else None
    start = _start(settings.get("t0", ""))
    traces = []
    for index in layout.columns:
        name, unit = _rigol_name_and_unit(index, header.cell(index))
        traces.append(Trace(index, name, unit, step=step, start=start))
    return Source(layout.grid.path, "Rigol CSV", traces, Block.of(layout).read)


def _rigol_name_and_unit(index: int, title: str) -> tuple[str, str]:
    """Split a column's title such as "CH1mV". Any other stays whole, with its unit if it has one."""
    joined = _CHANNEL_AND_UNIT.fullmatch(title)
    if joined:
        return joined[1], joined[2]
    unit = Column.of(index, title).unit
    return title, unit if is_unit(unit) else ""
