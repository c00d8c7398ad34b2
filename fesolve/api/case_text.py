"""Writes an imported case as the TOML that a person would have written."""

from typing import Any

import tomli_w

from fesolve.case.drawn import SHAPE_TABLES
from fesolve.results.display.tables import MILLI

NOT_LENGTHS = ("mass", "polar_inertia", "diametral_inertia")  # among the keys of SHAPE_TABLES


def as_comments(remarks: list[str]) -> str:
    """One line of TOML comment for each remark, even if it quotes a name with a line break in it."""
    lines = ["".join(filter(str.isprintable, remark)) for remark in remarks]
    return "".join(f"# {line}\n" for line in lines)


def as_toml(tables: dict[str, Any]) -> str:
    """The tables of a case. Each row of a shape's table stands under a heading such as [[shaft]]."""
    shapes = {name: rows for name, rows in tables.items() if name in SHAPE_TABLES}
    others = {name: table for name, table in tables.items() if name not in shapes}
    blocks = [tomli_w.dumps(others)]
    for name, rows in shapes.items():
        for row in rows:
            lines = [f"{key} = {_on_one_line(value)}\n" for key, value in row.items()]
            blocks.append(f"[[{name}]]\n" + "".join(lines))
    return "\n".join(blocks)


def in_millimetres(row: dict[str, Any]) -> dict[str, Any]:
    """A row of a shape's table, with each length in m rewritten as a text such as "12.5 mm"."""
    return {key: value if key in NOT_LENGTHS else _as_mm(value) for key, value in row.items()}


def _as_mm(value: Any) -> Any:
    """A length in m, or nested lists of them, as text in mm. A text stays as it is."""
    if isinstance(value, list):
        return [_as_mm(item) for item in value]
    if isinstance(value, str):
        return value
    number = f"{MILLI * value:.6f}".rstrip("0").rstrip(".")
    _, _, decimals = number.partition(".")
    if len(decimals) == 3:  # "1.250" could be taken for 1250
        number += "0"
    return f"{number} mm"


def _on_one_line(value: Any) -> str:
    """A value in TOML's inline form. The library would give each item of a list its own line."""
    if isinstance(value, dict):
        pairs = [f"{key} = {_on_one_line(item)}" for key, item in value.items()]
        return "{" + ", ".join(pairs) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_on_one_line, value)) + "]"
    assignment = tomli_w.dumps({"key": value})
    return assignment.removeprefix("key = ").strip()
