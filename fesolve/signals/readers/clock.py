"""Times of day, with or without a date, as seconds."""

import re

_DAY = 86_400  # s
_NO_CELL = "\0"  # with which no cell starts
_CLOCK = re.compile(
    r"(?:(?P<date>\d{1,4}[-/. ]\w{1,9}[-/. ]\d{1,4}|\d{8})[T_, ]+)?"
    r"(?:(?P<hours>\d{1,3}):)?(?P<minutes>\d{1,2}):(?P<seconds>\d\d)"
    r"(?:[.,:](?P<fraction>\d{1,25}))?"
    r"\s*(?P<half>[AP]M)?"
    r"\s*(?:Z|UTC|GMT)?(?:(?P<zone_sign>[+-])(?P<zone_hours>\d\d):?(?P<zone_minutes>\d\d)?)?",
    re.IGNORECASE | re.ASCII,
)


def is_clock(cell: str) -> bool:
    """Tell whether a cell is a time such as 10:00:00.5 or 2024-01-02T10:00:00.500Z."""
    return ":" in cell and bool(_CLOCK.fullmatch(cell))


class Stopwatch:
    """Turns a column's times of day, one after another, into the seconds since the first.

    A date is only compared with the one before it, to see that midnight has passed. So it does
    not matter whether the day or the month comes first.
    """

    def __init__(self) -> None:
        self._origin: int | None = None
        self._first_fraction = 0.0
        self._last_second = 0
        self._last_date = ""
        self._before_fraction = _NO_CELL
        self._after_fraction = ""

    def read(self, cell: str) -> float | None:
        """Return the time in s, or None if the cell is no time of day."""
        # Most times differ from the one before only in their fraction of a second. The text round
        # that fraction is remembered, which spares most cells the slow pattern.
        digits = cell[len(self._before_fraction) : len(cell) - len(self._after_fraction)]
        if digits.isdecimal() and cell == self._before_fraction + digits + self._after_fraction:
            return self._elapsed(float(f"0.{digits}"))

        match = _CLOCK.fullmatch(cell)
        if match is None:
            return None
        second = _whole_seconds(match)
        fraction = float(f"0.{match['fraction'] or 0}")
        date = match["date"] or ""
        if self._origin is None:
            self._origin = second
            self._first_fraction = fraction
        elif self._has_passed_midnight(date, second):
            self._origin -= _DAY
        self._last_second = second
        self._last_date = date
        start, end = match.span("fraction") if match["fraction"] else (0, 0)
        self._before_fraction = cell[:start] or _NO_CELL
        self._after_fraction = cell[end:]
        return self._elapsed(fraction)

    def _has_passed_midnight(self, date: str, second: int) -> bool:
        """Tell whether the date has changed, or without one, the time has gone back half a day."""
        if date != self._last_date:
            return True
        return not date and second < self._last_second - _DAY / 2

    def _elapsed(self, fraction: float) -> float:
        """Return the time in s from the first cell to the last whole second plus `fraction`."""
        assert self._origin is not None
        return (self._last_second - self._origin) + (fraction - self._first_fraction)


def _whole_seconds(match: re.Match[str]) -> int:
    """Return the whole seconds since midnight, less those of the time zone."""
    hours = int(match["hours"] or 0)
    if match["half"]:
        hours = hours % 12 + (12 if match["half"].upper() == "PM" else 0)
    minutes = 60 * hours + int(match["minutes"])
    if match["zone_sign"]:
        zone = 60 * int(match["zone_hours"]) + int(match["zone_minutes"] or 0)
        minutes += zone if match["zone_sign"] == "-" else -zone
    return 60 * minutes + int(match["seconds"])
