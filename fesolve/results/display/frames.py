"""Rows as tidy lines for a data frame: one value in each cell, and a line for each point."""

from typing import Any

Line = dict[str, Any]

MOST_NUMBERED_COLUMNS = 12


def tidy_lines(row: Line) -> list[Line]:
    """Spread a row that holds lists over several lines.

    Inner rows, such as the cracks of an answer, get a line each. So do the points of a curve.
    Any other list becomes columns.
    """
    inner = [name for name, value in row.items() if _holds_lines(value)]
    spread = inner[:1] or _curve_columns(row)
    if not spread:
        return [_flat(row)]
    points = zip(*(row[name] for name in spread))
    return [_flat(row | dict(zip(spread, point))) for point in points]


def _holds_lines(value: Any) -> bool:
    return isinstance(value, list) and len(value) > 0 and isinstance(value[0], dict)


def _curve_columns(row: Line) -> list[str]:
    """The names of the row's longest lists, if they are a curve: two or more, or one long one."""
    lengths = {
        name: len(value)
        for name, value in row.items()
        if isinstance(value, list) and value and not _is_interval(name, value)
    }
    lengths = {
        name: length for name, length in lengths.items() if not isinstance(row[name][0], list)
    }
    longest = max(lengths.values(), default=0)
    names = [name for name, length in lengths.items() if length == longest]
    return names if len(names) > 1 or longest > MOST_NUMBERED_COLUMNS else []


def _is_interval(name: str, value: Any) -> bool:
    return "interval" in name and len(value) == 2


def _flat(row: Line) -> Line:
    line: Line = {}
    for name, value in row.items():
        line |= _cells(name, value)
    return line


def _cells(name: str, value: Any) -> Line:
    """One field as cells: itself, or its parts under longer names such as `matrix_1_2`."""
    if isinstance(value, dict):
        return _flat({f"{name}_{key}": part for key, part in value.items()})
    if not isinstance(value, list | tuple):
        return {name: value}
    if all(isinstance(part, str) for part in value):
        return {name: "; ".join(value)} if value else {}
    if _is_interval(name, value):
        return {f"{name}_low": value[0], f"{name}_high": value[1]}
    return _flat({f"{name}_{number}": part for number, part in enumerate(value, start=1)})
