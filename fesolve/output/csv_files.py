"""A result's tables as CSV. The headers carry the units."""

import csv
import io
from collections.abc import Iterable
from typing import Any

from fesolve.output.folder import TABLES, Folder
from fesolve.results import LOADS, compliances, findings


def as_text(value: Any) -> Any:
    """Keep a spreadsheet from running a user's text as a formula."""
    is_risky = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{value}" if is_risky else value


def csv_text(rows: Iterable[Iterable[Any]]) -> str:
    text = io.StringIO()
    csv.writer(text).writerows(map(as_text, row) for row in rows)
    return text.getvalue()


def _write(folder: Folder, name: str, rows: Iterable[Iterable[Any]]) -> None:
    folder.write_text(f"{name}.csv", csv_text(rows))


def write_tables(folder: Folder, result: Any) -> None:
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
    if result.branches:
        columns = [["speed [rpm]", *result.branches[0].speed_rpm]]
        for branch in result.branches:
            columns.append([f"{branch.title} [Hz]", *branch.frequency_hz])
            columns.append([f"{branch.title} damping ratio", *branch.damping_ratio])
        _write(folder, "campbell", zip(*columns))
    if found := findings(result):
        answers = enumerate([found, *(alternative.cracks for alternative in result.alternatives)])
        header = [
            "answer",
            *(f"{name}{end} [m]" for name in ("position", "depth") for end in ("", " from", " to")),
        ]
        lines = [
            [k, c.position_m, *c.position_interval_m, c.depth_m, *c.depth_interval_m]
            for k, own in answers
            for c in own
        ]
        _write(folder, "cracks", [header, *lines])
    if compliances(result):
        _write_cracks(folder, result)


def _write_cracks(folder: Folder, result: Any) -> None:
    per_load = [f"per {load} [{unit}]" for load, unit in zip(LOADS, ["N"] * 3 + ["N*m"] * 3)]
    jumps = ["x [m]", "y [m]", "z [m]", "rotation x [rad]", "rotation y [rad]", "twist [rad]"]
    rows = [
        [c.crack, jump, *row] for c in compliances(result) for jump, row in zip(jumps, c.matrix)
    ]
    _write(folder, "compliance", [["crack", "jump", *per_load], *rows])
    header = [f"K{mode} [Pa*m^0.5] {load}" for mode in ("I", "II", "III") for load in per_load]
    rows = [
        [c.crack, p.x_m, p.y_m, *p.k1, *p.k2, *p.k3]
        for c in compliances(result)
        for p in c.stress_intensity
    ]
    if rows:
        _write(folder, "stress_intensity", [["crack", "x [m]", "y [m]", *header], *rows])
