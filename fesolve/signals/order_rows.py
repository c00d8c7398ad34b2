"""The rows and columns that belong to one probe, in a table of orders.

Each probe has its own columns ("X 1X amp [mils pp]", "PumpX_1XPhase"), or its own rows under a
column that names it. In the second layout a smaller table of the probes' set-up may stand above
the samples, and again above each further block of them, as in the tabular lists of ADRE.
"""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, replace

from fesolve import text
from fesolve.errors import InputError
from fesolve.signals.columns import Column, key_of
from fesolve.signals.grid import Row
from fesolve.signals.order_headers import headings_of, is_called, parted_words, speed_column
from fesolve.signals.sheet import Sheet

MOST_ROWS = 20_000
_LABELS = ("probe", "channel", "channel_name", "point", "point_name")
_AMPLITUDE_UNIT = ("amp_unit", "amp_units", "amplitude_unit", "amplitude_units", "unit", "units")
_PHASE_UNIT = ("phase_unit", "phase_units")
_SPEED_UNIT = ("speed_units_p", "speed_units", "speed_unit")
_SUMMARIES = ("total", "sum", "mean", "average", "min", "max", "minimum", "maximum")


@dataclass(frozen=True)
class ProbeRows:
    """One probe's part of the table.

    Attributes:
        title: Its label, or the header of its first amplitudes.
        rows: Its rows.
        speed: The column of speeds.
        amplitudes: Its column of amplitudes, by order.
        phases: Its column of phases, by order.
        angle: Its direction from straight down in degrees, if the file states one.
    """

    title: str
    rows: list[Row]
    speed: Column
    amplitudes: dict[int, Column]
    phases: dict[int, Column]
    angle: float | None


def find_probes(sheet: Sheet, names: tuple[str, str]) -> tuple[ProbeRows, ProbeRows]:
    """Find the two probes of those `names`.

    Raises:
        InputError: If a name fits no probe or several, or the two have different rows or orders.
    """
    rows = list(itertools.islice(_sample_rows(sheet), MOST_ROWS + 1))
    if len(rows) > MOST_ROWS:
        raise InputError(f"has over {MOST_ROWS} rows. Thin it out.", str(sheet.path))
    x, y = (_find_probe(sheet, rows, name) for name in names)
    if len(x.rows) != len(y.rows) or x.amplitudes.keys() != y.amplitudes.keys():
        raise _incomplete(sheet, names[1])
    return x, y


def _is_set_up_header(row: Row) -> bool:
    keys = set(map(key_of, row.cells))
    return bool(keys & set(_AMPLITUDE_UNIT) and keys & set(_LABELS))


def _sample_rows(sheet: Sheet) -> Iterator[Row]:
    """Yield the rows without the repeated headers and set-ups, and without a row of totals."""
    speed = speed_column(sheet.columns)
    assert speed is not None
    is_in_set_up = False
    for row in sheet.rows():
        if row.cell(speed.index) == speed.written:
            is_in_set_up = False
        elif _is_set_up_header(row):
            is_in_set_up = True
        elif not is_in_set_up and key_of(row.cell(0)) not in _SUMMARIES:
            yield row


def _find_probe(sheet: Sheet, rows: list[Row], name: str) -> ProbeRows:
    """Find the probe called `name`: its rows if a column labels them, or else its own columns."""
    headings = headings_of(sheet.columns)
    label = next((sheet.columns[key] for key in _LABELS if key in sheet.columns), None)
    if label:
        labels = {row.cell(label.index): parted_words(row.cell(label.index)) for row in rows}
        all_words = set(itertools.chain(*labels.values()))
        called = [own for own, words in labels.items() if is_called(words[:20], name, all_words)]
        if len(called) > 1:
            raise _ambiguous(sheet, name, called)
        rows = [row for row in rows if row.cell(label.index) in called]
    else:
        all_words = {word for heading in headings for word in heading.words}
        headings = [heading for heading in headings if is_called(heading.words, name, all_words)]
    if not rows:
        raise _incomplete(sheet, name)

    set_up = _set_up(sheet, rows[0], label)
    amplitudes: dict[int, Column] = {}
    phases: dict[int, Column] = {}
    for heading in headings:
        by_order = phases if heading.is_phase else amplitudes
        if heading.order in by_order:
            raise _ambiguous(sheet, name, [by_order[heading.order].written, heading.column.written])
        unit_keys = _PHASE_UNIT if heading.is_phase else _AMPLITUDE_UNIT
        by_order[heading.order] = _with_unit(heading.column, set_up, unit_keys)
    if not amplitudes or amplitudes.keys() != phases.keys():
        raise _incomplete(sheet, name)
    speed = speed_column(sheet.columns)
    assert speed is not None
    speed = _with_unit(speed, set_up, _SPEED_UNIT)
    title = rows[0].cell(label.index) if label else amplitudes[min(amplitudes)].title
    return ProbeRows(text.excerpt(title), rows, speed, amplitudes, phases, _angle(set_up))


def _set_up(sheet: Sheet, first: Row, label: Column | None) -> dict[str, str]:
    """Return what the file says of a probe, in its `first` row and in the table of set-ups."""
    set_up = {key_of(own.written): first.cell(own.index) for own in sheet.columns.values()}
    header: list[str] = []
    for row in itertools.islice(sheet.grid.rows(), sheet.header_line - 1):
        if _is_set_up_header(row):
            header = [key_of(cell) for cell in row.cells]
        elif label and first.cell(label.index) in row.cells:
            set_up |= zip(header, row.cells)
    return set_up


def _with_unit(column: Column, set_up: dict[str, str], keys: tuple[str, ...]) -> Column:
    """Give a column the unit that the `set_up` states under the first of the `keys`, if any."""
    stated = next((set_up[key] for key in keys if set_up.get(key)), None)
    return replace(column, unit=stated, is_unit_guessed=False) if stated else column


def _angle(set_up: dict[str, str]) -> float | None:
    """Return a probe's angle from straight down in degrees, or None if the set-up gives none.

    A set-up gives it from the top, to the right or to the left.
    """
    digits, _ = text.split_cell(set_up.get("angle", "")) or ("", "")
    sense = {"right": -1, "r": -1, "left": 1, "l": 1}.get(set_up.get("direction", "").lower())
    from_top = text.to_float(digits, ".", may_mix=True)
    return 180 + sense * from_top if sense and abs(from_top) <= 360 else None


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
