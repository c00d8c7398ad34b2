"""Dates as people and spreadsheets write them."""

import re
from collections.abc import Mapping
from datetime import datetime, timedelta
from pathlib import Path

from fesolve import text
from fesolve.errors import InputError

REMEDY = "Write it as 2026-03-01, or with a time as 2026-03-01 14:30."
MONTHS = (
    "january", "february", "march", "april", "may", "june",
    "july", "august", "september", "october", "november", "december",
)  # fmt: skip
FIRSTS = ("day", "month", "year")  # what the first of three numbers may be
CENTURY = 2000  # of a year with two digits

_TIME = re.compile(
    r"[T_, ]+(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,]\d+)?)?\s*(?P<half>[AP]M)?"
    r"\s*(?:Z|UTC|GMT)?(?:(?P<sign>[+-])(?P<zone_hours>\d\d):?(?P<zone_minutes>\d\d)?)?$",
    re.IGNORECASE,
)
_YEAR_FIRST = re.compile(r"(\d{4})[-/. ](\d\d?)[-/. ](\d\d?)|(\d{4})(\d\d)(\d\d)")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)")
_DAY_MONTH_NAME = re.compile(
    r"(?P<day>\d\d?)\.?[- ]?(?P<month>[a-z]{3,})\.?[-, ]*(?P<year>\d{4}|\d\d)"
)
_MONTH_NAME_DAY = re.compile(r"(?P<month>[a-z]{3,})\.? (?P<day>\d\d?),? (?P<year>\d{4})")
_IN_NAME = re.compile(
    r"(?<!\d)((?:19|20)\d\d)([-_.]?)(\d\d)\2(\d\d)(?:T(\d\d)[-_.]?(\d\d)(?:[-_.]?\d\d)?)?(?!\d)"
)


def read_dates(cells: Mapping[str, str]) -> dict[str, datetime]:
    """Read some dates, which are given by the place that names each in a message.

    Three numbers may start with the day, the month, or a year of two digits. The other dates must
    then settle which, unless dots part them, which always puts the day first. A time zone is turned
    into UTC.

    Raises:
        InputError: If one is no date, or if nothing tells the day from the month.
    """
    tried = [{place: _read_date(cell, first) for place, cell in cells.items()} for first in FIRSTS]
    readings = [own for own in tried if all(own.values())]
    if not readings:
        closest = max(tried, key=lambda own: sum(map(bool, own.values())))
        place = next(place for place, date in closest.items() if date is None)
        raise InputError(f"{text.excerpt(cells[place], 40)!r} is not a date. {REMEDY}", place)
    for place, cell in cells.items():
        if len({reading[place] for reading in readings}) > 1:
            raise InputError(
                f"{cell!r} may have the year, the day or the month first. {REMEDY}", place
            )
    return {place: date for place, date in readings[0].items() if date}


def _read_date(cell: str, first: str) -> datetime | None:
    time = _TIME.search(cell)
    day = _year_month_day((cell[: time.start()] if time else cell).strip("' ").lower(), first)
    if day is None:
        return None
    year, month, day_of_month = day
    try:
        date = datetime(year + CENTURY if year < 100 else year, month, day_of_month)
        return _at_time(date, time) if time else date
    except (ValueError, OverflowError):
        return None


def _year_month_day(cell: str, first: str) -> tuple[int, int, int] | None:
    if match := _YEAR_FIRST.fullmatch(cell):
        year, month, day = (int(part) for part in match.groups() if part)
        return year, month, day
    if match := _YEAR_LAST.fullmatch(cell):
        one, two, three = int(match[1]), int(match[3]), int(match[4])
        if first == "day" or match[2] == ".":
            return three, two, one
        if first == "month":
            return three, one, two
        return one, two, three  # a year of four digits then makes no day
    if match := _DAY_MONTH_NAME.fullmatch(cell) or _MONTH_NAME_DAY.fullmatch(cell):
        for month, name in enumerate(MONTHS, start=1):
            if name.startswith(match["month"]):
                return int(match["year"]), month, int(match["day"])
    return None


def _at_time(date: datetime, time: re.Match[str]) -> datetime:
    hour = int(time["hour"])
    if time["half"]:
        hour = hour % 12 + (12 if time["half"].upper() == "PM" else 0)
    local = date.replace(hour=hour, minute=int(time["minute"]), second=int(time["second"] or 0))
    zone = timedelta(hours=int(time["zone_hours"] or 0), minutes=int(time["zone_minutes"] or 0))
    return local + zone if time["sign"] == "-" else local - zone


def date_in_name(path: Path) -> datetime | None:
    """The date in a file's name, or else in its folder's: 2026-03-01, 20260301 or 20260301T1430."""
    for name in (path.name, path.parent.name):
        if match := _IN_NAME.search(name):
            year, _, month, day, hour, minute = match.groups()
            clock = f" {hour}:{minute}" if hour else ""
            return _read_date(f"{year}-{month}-{day}{clock}", first="day")
    return None


def as_text(date: datetime) -> str:
    """The date by ISO 8601, with its time unless that is midnight."""
    return date.isoformat().removesuffix("T00:00:00")
