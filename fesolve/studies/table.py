"""A sweep's points as one tidy table: a row for each mode, peak or order of each point."""

import contextlib
import json
from collections.abc import Iterator
from typing import Any

from fesolve.case.case import Case
from fesolve.parts import units
from fesolve.results import LOADS

Row = dict[str, Any]
_LISTS = {
    "modal": "modes",
    "run": "modes",
    "harmonic": "peaks",
    "campbell": "critical_speeds",
    "orbit": "orders",
    "compliance": "cracks",
}
_SINGLE = (
    "mass_kg", "centre_of_mass_m", "polar_inertia_kg_m2", "diametral_inertia_kg_m2", "max_deflection_m",
    "twist_rad", "stable", "cells", "unknowns", "min_scaled_jacobian",
)  # fmt: skip


def column_of(path: str, values: list[Any]) -> tuple[str, units.Dimension | None, float]:
    """A varied key's header. Only frequencies and angles are not in SI, and say so."""
    for value in values[:100]:
        with contextlib.suppress(ValueError):
            unit = units.split_quantity(str(value), "")[1].lower()
            for dimension in (units.frequency, units.angle):
                if dimension.only and unit in dimension.only:
                    shown = "deg" if dimension is units.angle else "Hz" if "hz" in unit else "rpm"
                    return f"{path} [{shown}]", dimension, dimension.only[shown.lower()]
    return path, None, 1.0


def cell_of(
    case: Case | None, path: str, value: Any, dimension: units.Dimension | None, per: float
) -> Any:
    """As the case has read it. What is not one number stays text."""
    if dimension:
        with contextlib.suppress(ValueError):
            return float(f"{dimension(value) / per:.12g}")
    read: Any = case
    for step in path.split("."):
        read = (
            read[int(step)]
            if step.isdecimal() and isinstance(read, tuple) and int(step) < len(read)
            else getattr(read, step, None)
        )
    while isinstance(read, tuple) and len(read) == 1:  # a table or matrix of one value
        read = read[0]
    if isinstance(read, int | float) and value is not None:
        return read
    return (
        value
        if isinstance(value, str | int | float)
        else "none"
        if value is None
        else json.dumps(value, default=str)
    )


def rows_of(stored: dict[str, Any], tracks: dict[int, int]) -> Iterator[Row]:
    if stored["point"]["error"]:
        yield {"status": "failed", "error": stored["point"]["error"]}
        return
    single = {key: stored[key] for key in _SINGLE if key in stored} | {
        "warnings": " ".join(stored["warnings"]) or None
    }
    if stored["command"] == "run" and stored["peaks"]:
        top = max(stored["peaks"], key=lambda peak: peak["amplitude_m"] or float("inf"))
        single = {
            "peak_frequency_hz": top["frequency_hz"],
            "peak_amplitude_m": top["amplitude_m"],
        } | single
    counts: dict[str, int] = {}
    for item in stored.get(_LISTS.get(stored["command"], ""), []) or [{}]:
        row = {key: value for key, value in item.items() if not isinstance(value, list)}
        if "intact_frequency_hz" in row:
            intact = row["intact_frequency_hz"]
            row = {
                "mode": tracks.get(row["number"]),
                **row,
                "crack_shift": 1 - row["frequency_hz"] / intact if intact else None,
            }
        elif stored["command"] == "harmonic" and row:
            counts[row["sensor"]] = counts.get(row["sensor"], 0) + 1
            row = {"peak": counts[row["sensor"]], **row}
        elif "matrix" in item:
            row |= {f"compliance_{name}": item["matrix"][k][k] for k, name in enumerate(LOADS)}
        yield {"status": "done", **row, **single}


def as_frame(rows: list[Row], first: list[str]) -> Any:
    """With one type in each column, so that Parquet takes it."""
    import pandas

    frame = pandas.DataFrame(rows)
    last = [name for name in ("warnings", "error", "file") if name in frame]
    frame = frame.reindex(
        columns=list(dict.fromkeys([*first, *(c for c in frame if c not in last), "error", *last]))
    )
    for name in frame:
        if name in ("mode", "number", "peak", "order", "branch", "crack", "cells", "unknowns"):
            frame[name] = frame[name].astype("Int64")
        elif frame[name].dtype == object:
            frame[name] = frame[name].convert_dtypes()
            if frame[name].dtype == object and frame[name].notna().any():
                frame[name] = frame[name].astype("string")
    return frame
