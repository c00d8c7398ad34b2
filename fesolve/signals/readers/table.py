"""Samples in the columns of a text file or a workbook, with any preamble and any header or none."""

import math
import re
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np

from fesolve import text
from fesolve.errors import InputError
from fesolve.parts import units
from fesolve.signals.columns import Column, is_time_name, key_of
from fesolve.signals.grid import SPACES, Grid, Row, TextGrid, WorkbookGrid, too_many_cells
from fesolve.signals.quantities import is_unit, seconds_in
from fesolve.signals.readers.block import Block
from fesolve.signals.readers.clock import is_clock
from fesolve.signals.readers.layout import Layout, find_layout, is_number, is_value
from fesolve.signals.readers.source import (
    Samples,
    Source,
    Trace,
    is_like_time,
    require_few_channels,
)

_UNIT_KEYS = ("unit", "units", "einheit", "y_unit", "y_units", "vertical_unit", "vertical_units")
# A setting in the preamble, such as "Sample rate [Hz]: 2048" or "dt = 0.5 ms".
_SETTING = r"\W*(?:{})\s*(?:[\[(](?P<unit>[^\])]*)[\])])?[\s:=]+(?P<value>\S+(?: \S+)?).*"
_RATE = re.compile(
    _SETTING.format(r"sampl(?:e|ing)[ _]?(?:rate|freq\w*)|fs|rate|abtastrate"), re.IGNORECASE
)
_STEP = re.compile(
    _SETTING.format(r"sampl(?:e|ing)[ _]?(?:interval|period)|dt|delta[ _]?[tx]|time[ _]?step"),
    re.IGNORECASE,
)


def open_table(layout: Layout) -> Source:
    """Open a text file whose samples have been found."""
    require_few_channels(layout.grid.path, len(layout.columns))
    header = _find_header(layout)
    if header:
        layout = _starting_below(layout, header)
    block = Block.of(layout)
    traces = _traces(layout, header)
    if not any(trace.is_clock or is_time_name(trace.column) for trace in traces):
        traces = _with_timing(traces, layout, block)
    return Source(layout.grid.path, "text table", traces, block.read)


def _with_timing(traces: list[Trace], layout: Layout, block: Block) -> list[Trace]:
    """Find the time of a table in which no column is called that.

    It is a column in a unit of time, or else a first column that rises as a time does. Failing both,
    the preamble may state a sampling rate.
    """
    times = [trace for trace in traces if seconds_in(trace.unit or trace.column.unit)]
    if not times and len(traces) > 1 and _rises_like_time(layout, block, traces[0]):
        times = traces[:1]
    if times:
        return [replace(trace, aliases=("time",)) if trace in times else trace for trace in traces]
    step = _stated_step(layout.preamble)
    return [replace(trace, step=step) for trace in traces] if step else traces


def open_workbook(path: Path, grids: list[Grid]) -> Source:
    """Open a workbook. Each sheet that holds samples is a group."""
    layouts = [layout for layout in map(find_layout, grids) if layout]
    if not layouts:
        raise no_samples(path)
    longest = max(len(layout.first_rows) for layout in layouts)
    sheets = {}
    traces = []
    for layout in layouts:
        assert isinstance(layout.grid, WorkbookGrid)
        if len(layout.first_rows) >= longest / 4:  # shorter ones hold settings
            name = layout.grid.name
            sheets[name] = open_table(layout)
            traces += [replace(trace, group=name) for trace in sheets[name].traces]

    def read(wanted: list[Trace]) -> list[Samples]:
        by_sheet = defaultdict(list)
        for trace in wanted:
            by_sheet[trace.group].append(trace)
        samples: dict[Trace, Samples] = {}
        for name, in_sheet in by_sheet.items():
            samples |= zip(in_sheet, sheets[name].read(in_sheet))
        return [samples[trace] for trace in wanted]

    return Source(path, "Excel workbook", traces, read)


def no_samples(path: Path) -> InputError:
    """Make the error for a file without rows of numbers."""
    return InputError(
        "has no rows of numbers. A record has a row for each sample and a column for each signal.",
        str(path),
    )


def _names(row: Row, layout: Layout) -> list[str]:
    """Return a row's cells without the marks that make it a comment."""
    cells = list(row.cells)
    is_spaced = isinstance(layout.grid, TextGrid) and layout.grid.delimiter == SPACES
    if is_spaced and cells[0] in ("#", "%") and len(cells) > 1:
        return cells[1:]
    return [cells[0].lstrip("#% "), *cells[1:]]


def _find_header(layout: Layout) -> Row | None:
    """Return the nearest row above the samples that names a time, or else that names the columns."""
    rows = [Row(row.line, _names(row, layout)) for row in reversed(layout.preamble)]
    rows = [row for row in rows if not _is_setting(row) and not _is_row_of_units(row)]
    for row in rows:
        cells = [row.cell(index) for index in layout.columns]
        named = [cell for cell in row.cells if cell]
        has_time = any(is_time_name(Column.of(0, cell)) for cell in cells)
        if has_time and len(named) > 1:
            return row
    for row in rows:
        cells = [row.cell(index) for index in layout.columns]
        # The first column may be an index without a name.
        is_named = all(cells[1:]) and any(cells)
        if is_named and not all(map(is_value, cells[1:] or cells)):
            return row
    return None


def _is_setting(row: Row) -> bool:
    """Tell a row such as "Time,12:30:00" or "Rate,2048.0". A channel's name may be 1 or 2."""
    values = [cell for cell in row.cells if is_value(cell)]
    return any(not re.fullmatch(r"\d{1,2}", cell) for cell in values)


def _is_row_of_units(row: Row) -> bool:
    """Tell a row such as "s,mm,mm,V" or "Unit,g,g". One like "time,g" is a header."""
    cells = [cell for cell in row.cells if cell.strip("[]() -")]
    if cells and key_of(cells[0]) in _UNIT_KEYS:
        return True
    if not cells or (is_time_name(Column.of(0, cells[0])) and not is_unit(cells[0])):
        return False
    return sum(map(is_unit, cells)) > len(cells) / 2


def _starting_below(layout: Layout, header: Row) -> Layout:
    """Start at the first row of values below the header, and refuse rows wider than the header."""
    start = layout.start
    for place, row in enumerate(layout.preamble):
        if row.line > header.line and not row.is_blank and is_value(row.cell(layout.columns[0])):
            start = place
            break
    width = max(index for index, cell in enumerate(header.cells) if cell) + 1
    for row in layout.first_rows:
        if any(map(is_number, row.cells[width:])):
            raise too_many_cells(layout.grid, row)
    return replace(layout, start=start)


def _traces(layout: Layout, header: Row | None) -> list[Trace]:
    """List the columns of values, with their names and any unit from a row of units or a cell."""
    units_row = _units_row(layout, header)
    traces = []
    for index in layout.columns:
        name = header.cell(index) if header else f"column {index + 1}"
        cells = (row.cell(index) for row in layout.first_rows)
        first = next(filter(is_value, cells), "")
        if is_clock(first):
            traces.append(Trace(index, name, unit="s", is_clock=True))
            continue
        unit = units_row.cell(index).strip("[]() -") if units_row else ""
        if key_of(unit) in _UNIT_KEYS:
            unit = ""
        _, unit_in_cell = text.split_cell(first) or ("", "")
        traces.append(Trace(index, name, unit=unit_in_cell or unit))
    return traces


def _units_row(layout: Layout, header: Row | None) -> Row | None:
    """Return the preamble's row of units, or else a row of words right below the header."""
    rows = [Row(row.line, _names(row, layout)) for row in layout.preamble]
    for row in reversed(rows):
        is_aligned = len(row.cells) > layout.columns[-1] or (header and row.line > header.line)
        if _is_row_of_units(row) and is_aligned:
            return row
    for row in rows:
        is_below = header is not None and row.line > header.line
        if is_below and any(map(is_unit, row.cells)) and not any(map(is_value, row.cells)):
            return row
    return None


def _rises_like_time(layout: Layout, block: Block, trace: Trace) -> bool:
    """Tell whether a column has no unit, and its first values rise as a time does."""
    if trace.unit or trace.column.unit:
        return False
    cells = [text.split_cell(row.cell(trace.index)) for row in layout.first_rows]
    values = np.array([text.to_float(cell[0], block.decimal) for cell in cells if cell])
    return is_like_time(values)


def _stated_step(preamble: list[Row]) -> float | None:
    """Return the time between samples in s, if the preamble gives it or a sampling rate."""
    for row in preamble:
        line = " ".join(cell for cell in row.cells if cell)[:200]
        rate = _RATE.fullmatch(line)
        setting = rate or _STEP.fullmatch(line)
        if setting is None:
            continue
        try:
            value, unit = text.split_quantity(setting["value"], "")
            unit = unit or setting["unit"] or ("Hz" if rate else "s")
            if rate:
                hertz = re.sub(r"(?i)(sa?|samples)/s(ec)?|sps", "Hz", unit)
                step = math.tau / units.frequency(f"{value!r} {hertz}")
            else:
                step = value * (seconds_in(unit) or math.nan)
        except (ValueError, ZeroDivisionError):
            continue
        if 0 < step < math.inf:
            return step
    return None
