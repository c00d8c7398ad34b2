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
    return (
        "" if value is None else f"{value * scale + 0.0:#.{digits}g}".rstrip(".") if value else "0"
    )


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
