"""A result's tables as CSV. The headers carry the units."""

import csv
from collections.abc import Iterable
from typing import Any

from fesolve.output.folder import TABLES, Folder
from fesolve.results import Result


def as_text(value: Any) -> Any:
    """Keep a spreadsheet from running a user's text as a formula."""
    is_risky = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{value}" if is_risky else value


def _write(folder: Folder, name: str, rows: Iterable[Iterable[Any]]) -> None:
    with folder.file(f"{name}.csv") as path, path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(map(as_text, row) for row in rows)


def write_tables(folder: Folder, result: Result) -> None:
    for name in TABLES:
        if rows := [row.model_dump() for row in getattr(result, name)]:
            _write(folder, name, [rows[0], *(row.values() for row in rows)])
    if result.curves:
        columns = [["frequency [Hz]", *result.curves[0].frequencies_hz]]
        for curve in result.curves:
            title = f"{curve.model} {curve.sensor} {curve.component}"
            columns.append([f"{title} [{curve.unit}]", *curve.amplitude])
            if curve.phase_deg:
                columns.append([f"{title} phase [deg]", *curve.phase_deg])
        _write(folder, "response", zip(*columns))
