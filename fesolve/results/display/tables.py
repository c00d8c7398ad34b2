"""Tables of text, which the terminal and the report show alike."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

MILLI = 1e3  # mm in a m, and mrad in a rad
MICRO = 1e6  # µm in a m
PER_MEGA = 1e-6  # MPa in a Pa, and MN in a N
PERCENT = 100.0
# Below this size a number is written out in full, and not with an exponent.
LARGEST_PLAIN = 1e7

# One row of a table: the text under each header.
Cells = Mapping[str, str]


@dataclass(frozen=True)
class Table:
    """A table of text. One that has no rows is not shown."""

    title: str
    headers: list[str]
    rows: list[list[str]]
    notes: Sequence[str] = ()

    @cached_property
    def holds_words(self) -> list[bool]:
        """For each column, whether most of its cells start with a letter, and so are no numbers."""
        columns = [[cell for cell in column if cell] for column in zip(*self.rows)]
        return [2 * sum(cell[0].isalpha() for cell in column) > len(column) for column in columns]


def table(title: str, rows: Sequence[Cells], notes: Sequence[str] = ()) -> Table:
    """The table of `rows`, which all have the same headers, without its empty columns."""
    if not rows:
        return Table(title, [], [], notes)
    headers = [header for header in rows[0] if any(row[header] for row in rows)]
    lines = [[row[header] for header in headers] for row in rows]
    return Table(title, headers, lines, notes)


def number(value: float | None, scale: float = 1.0, digits: int = 5) -> str:
    """`value` times `scale`, to so many significant digits. None is left blank."""
    if value is None:
        return ""
    if value == 0:
        return "0"
    scaled = value * scale
    text = f"{scaled:#.{digits}g}".rstrip(".")
    if "e+" in text and abs(scaled) < LARGEST_PLAIN:
        return f"{float(text):.0f}"
    return text


def listed(values: Sequence[float], most: int = 6) -> str:
    """The first few `values` for a sentence, such as "12.40, 31.02 and 88.15"."""
    texts = [number(value, digits=4) for value in values[:most]]
    if len(values) > most:
        return ", ".join(texts) + ", …"
    return " and ".join(filter(None, [", ".join(texts[:-1]), texts[-1]]))


def interval(ends: Sequence[float] | None, scale: float = 1.0, digits: int = 3) -> str:
    """Two `ends` times `scale`, such as "2.10 to 3.45". None is left blank."""
    return " to ".join(number(end, scale, digits) for end in ends or ())


def word(value: object) -> str:
    """A name or a count as text. None is left blank."""
    return "" if value is None else str(value)


def either(flag: bool | None, if_true: str, if_false: str) -> str:
    """One of two texts. None is left blank."""
    if flag is None:
        return ""
    return if_true if flag else if_false


def rounded(value: float, decimals: int) -> float:
    """`value` rounded, with no minus sign on a zero."""
    return round(value, decimals) + 0.0
