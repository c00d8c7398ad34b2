"""The frequencies that were measured on each date, from a table with a column of dates."""

from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

from fesolve.diagnosis.trend.dates import as_text, read_dates
from fesolve.errors import InputError
from fesolve.signals.columns import Column, Columns
from fesolve.signals.grid import Row
from fesolve.signals.modal.partners import intact_partners
from fesolve.signals.sheet import Sheet, find_sheet, open_sheet
from fesolve.signals.tables import (
    MOST_ROWS,
    Measured,
    frequency_rows,
    has_both_frequencies,
    intact_rows,
)

MOST_DATES = 200
DATE_NAMES = ("date", "datum", "day", "date_time", "datetime", "timestamp")
HOURS_NAMES = (
    "hours",
    "running_hours",
    "operating_hours",
    "run_hours",
    "running_time",
    "operating_time",
    "run_time",
    "runtime",
)
FREQUENCY_NAMES = ("frequency", "natural_frequency", "measured", "cracked", "after")
WANTED = "date, intact_hz and cracked_hz; or date and frequency_hz"


@dataclass(frozen=True, eq=False)
class Visit:
    """The `rows` of one `date`, and the machine's running `hours` by then if those are known."""

    date: datetime
    rows: list[Measured]
    hours: float | None = None


def _first_of(columns: Columns, names: tuple[str, ...]) -> Column | None:
    return next((columns[name] for name in names if name in columns), None)


def _is_header(columns: Columns) -> bool:
    has_frequencies = has_both_frequencies(columns) or _first_of(columns, FREQUENCY_NAMES)
    return bool(_first_of(columns, DATE_NAMES) and has_frequencies)


def is_dated_table(path: Path) -> bool:
    """Whether a file is a table of dates and frequencies."""
    try:
        return find_sheet(path, _is_header) is not None
    except InputError:  # whichever reader gets it next will say what is wrong
        return False


def read_visits(path: Path, warnings: list[str]) -> list[Visit]:
    """Read a dated table, from the earliest date. A blank date repeats the one above it.

    If it has no column of intact frequencies, its earliest date stands for the intact rotor.

    Raises:
        InputError: If a column is missing, or a cell cannot be what its column says.
    """
    sheet = open_sheet(path, _is_header, WANTED)
    by_date = _rows_by_date(sheet)
    if has_both_frequencies(sheet.columns):
        return [
            Visit(date, frequency_rows(sheet, rows), _hours(sheet, rows))
            for date, rows in by_date.items()
        ]
    column = _first_of(sheet.columns, FREQUENCY_NAMES)
    assert column is not None
    visits = [
        Visit(date, intact_rows(sheet, [(row, column) for row in rows]), _hours(sheet, rows))
        for date, rows in by_date.items()
    ]
    return against_baseline(visits, None, warnings)


def _rows_by_date(sheet: Sheet) -> dict[datetime, list[Row]]:
    column = _first_of(sheet.columns, DATE_NAMES)
    assert column is not None
    rows = sheet.all_rows(MOST_DATES * MOST_ROWS, "Leave out some dates.")
    cells = {}
    written = ""
    for row in rows:
        written = row.cell(column.index) or written
        cells[sheet.at(row.line, column)] = written

    by_date: dict[datetime, list[Row]] = {}
    for row, date in zip(rows, read_dates(cells).values()):
        by_date.setdefault(date, []).append(row)
    for date, own in by_date.items():
        if len(own) > MOST_ROWS:
            raise InputError(
                f"has over {MOST_ROWS} rows of {as_text(date)}. Give one for each mode.",
                str(sheet.path),
            )
    return dict(sorted(by_date.items()))


def _hours(sheet: Sheet, rows: list[Row]) -> float | None:
    """The running hours of one date, from the first of its rows that has them."""
    column = _first_of(sheet.columns, HOURS_NAMES)
    if column is None:
        return None
    row = next((row for row in rows if row.cell(column.index)), rows[0])
    hours, unit = sheet.quantity(row, column)
    if hours < 0 or unit not in ("", "h", "hr", "hours"):
        raise InputError("must be a number of hours, 0 or more.", sheet.at(row.line, column))
    return hours


def against_baseline(
    visits: list[Visit], baseline: list[Measured] | None, warnings: list[str]
) -> list[Visit]:
    """Give each date's lone frequencies their intact ones: the `baseline`'s, or the first date's.

    Raises:
        InputError: If no mode of some date matches one of those.
    """
    if baseline is None:
        baseline = visits[0].rows
        warnings.append(
            f"The first date, {as_text(visits[0].date)}, stands for the intact rotor. A crack that "
            "was there by then is missed, or seems shallower than it is."
        )
    paired = []
    for visit in visits:
        places = intact_partners([row.cracked for row in visit.rows], [r.intact for r in baseline])
        own = zip(visit.rows, places)
        rows = [_beside(row, baseline[place]) for row, place in own if place is not None]
        if not rows:
            raise InputError(
                "has no mode near any of the intact rotor's. Is it the same rotor?",
                as_text(visit.date),
            )
        if len(rows) < len(visit.rows):
            left_out = len(visit.rows) - len(rows)
            warnings.append(f"{as_text(visit.date)}: {left_out} modes match no intact one.")
        paired.append(replace(visit, rows=rows))
    return paired


def _beside(row: Measured, intact: Measured) -> Measured:
    """The row with its intact frequency, and the mean of their variances."""
    sigma = ((row.sigma**2 + intact.sigma**2) / 2) ** 0.5 if row.sigma and intact.sigma else None
    return replace(row, intact=intact.intact, sigma=sigma)
