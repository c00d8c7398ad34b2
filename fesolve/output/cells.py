"""A table of text, and the ways to fill its columns."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

Column = tuple[str, Callable[[Any], str]]


@dataclass(frozen=True)
class Table:
    title: str
    headers: list[str]
    rows: list[list[str]]
    notes: Sequence[str] = ()


def number(value: float | None, scale: float = 1.0, digits: int = 5) -> str:
    if not value:
        return "" if value is None else "0"
    text = f"{value * scale:#.{digits}g}".rstrip(".")
    return f"{float(text):.0f}" if "e+" in text and abs(value * scale) < 1e7 else text


def field(name: str, scale: float = 1.0, digits: int = 5) -> Callable[[Any], str]:
    return lambda row: number(getattr(row, name), scale, digits)


def word(name: str) -> Callable[[Any], str]:
    return lambda row: "" if getattr(row, name) is None else str(getattr(row, name))


def table(
    title: str, rows: Sequence[Any], columns: list[Column], notes: Sequence[str] = ()
) -> list[Table]:
    """None if there are no rows. A column with nothing in it is left out."""
    cells = {header: [read(row) for row in rows] for header, read in columns}
    cells = {header: column for header, column in cells.items() if any(column)}
    return (
        [Table(title, list(cells), [list(row) for row in zip(*cells.values())], notes)]
        if rows
        else []
    )
