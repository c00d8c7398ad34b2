"""A sweep's points as one tidy table: a row for each mode, peak or order of each point."""

from collections import Counter
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from fesolve.errors import InputError
from fesolve.results import LOADS
from fesolve.studies.orders import Plan
from fesolve.studies.store import Record, Status, Store
from fesolve.studies.tracks import Tracks

if TYPE_CHECKING:
    from pandas import DataFrame

Row = dict[str, Any]  # cells by their column's name

# For each analysis, the list in its result that gives the rows. The others give one row.
LISTS = {
    "modal": "modes",
    "run": "modes",
    "harmonic": "peaks",
    "campbell": "critical_speeds",
    "margins": "criticals",
    "orbit": "orders",
    "compliance": "cracks",
    "literature": "comparison",
}
# The fields of a whole result that are repeated in each of its rows.
SINGLE_FIELDS = (
    "mass_kg",
    "centre_of_mass_m",
    "polar_inertia_kg_m2",
    "diametral_inertia_kg_m2",
    "max_deflection_m",
    "twist_rad",
    "stable",
    "log_decrement",
    "onset_rpm",
    "cells",
    "unknowns",
    "min_scaled_jacobian",
)
WHOLE_NUMBERS = ("mode", "number", "peak", "order", "branch", "crack", "cells", "unknowns")
LAST_COLUMNS = ("error", "warnings", "file")


@dataclass
class Gathered:
    """All that a sweep's stored points say.

    Attributes:
        statuses: How each point went.
        rows: The table's rows.
        series: For each ParaView series, by name, its points' numbers and files.
    """

    statuses: list[Status] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    series: dict[str, list[tuple[float, str]]] = field(default_factory=dict)


def gather(plan: Plan, store: Store) -> Gathered:
    """Read the points one by one, and follow their modes from each to the next."""
    gathered = Gathered()
    tracks = Tracks(np.array([point.place for point in plan.points]))
    for index, key in enumerate(plan.keys):
        record = _record(store, key)
        status = record.status
        gathered.statuses.append(status)
        head = _first_cells(plan, index)
        if status.error or isinstance(key, InputError):
            gathered.rows.append(head | {"status": "failed", "error": status.error})
            continue

        modes = record.result.get("modes")
        track_of = tracks.follow(index, modes, status.shapes) if modes else {}
        for row in _result_rows(record.result, track_of):
            gathered.rows.append(head | {"status": "done"} | row | {"file": f"points/{key}.json"})
        for motion in status.fields:
            series = _series_name(motion, track_of)
            if series:
                file = f"points/{store.field(key, motion).name}"
                gathered.series.setdefault(series, []).append((index + 1, file))
    return gathered


def _record(store: Store, key: str | InputError) -> Record:
    if isinstance(key, InputError):
        return Record(Status(str(key), final=True, refused=True))
    return store.get(key) or Record(Status("Its file has been removed."))


def _first_cells(plan: Plan, index: int) -> Row:
    """A point's number, its variant and its varied values."""
    cells: Row = {"point": index + 1}
    variant = plan.points[index].variant
    if variant:
        cells["variant"] = variant
    return cells | {column.header: column.cells[index] for column in plan.columns}


def _series_name(motion: str, track_of: dict[int, int]) -> str | None:
    """Name the ParaView series for a motion's fields: a mode's is its track's, and a rigid one has none."""
    if not motion.startswith("mode_"):
        return motion
    track = track_of.get(int(motion.removeprefix("mode_")))
    return f"mode-{track:02d}" if track else None


def _result_rows(result: dict[str, Any], track_of: dict[int, int]) -> list[Row]:
    """The rows of one result's JSON. There is always one at least."""
    listed = LISTS.get(result["command"], "")
    items = result.get(listed, [])
    rows = [_plain_cells(item) for item in items]
    if listed == "modes":
        rows = [_mode_row(row, track_of) for row in rows]
    elif listed == "peaks":
        rows = _numbered_peaks(rows)
    elif listed == "cracks":
        rows = [row | _diagonal(item["matrix"]) for row, item in zip(rows, items)]
    shared = _shared_cells(result)
    return [row | shared for row in rows or [{}]]


def _plain_cells(item: dict[str, Any]) -> Row:
    return {name: value for name, value in item.items() if not isinstance(value, list)}


def _mode_row(mode: Row, track_of: dict[int, int]) -> Row:
    intact = mode["intact_frequency_hz"]
    shift = 1 - mode["frequency_hz"] / intact if intact else None
    return {"mode": track_of.get(mode["number"]), **mode, "crack_shift": shift}


def _numbered_peaks(peaks: list[Row]) -> list[Row]:
    """Each peak with its rank among those of its sensor."""
    seen: Counter[str] = Counter()
    rows = []
    for peak in peaks:
        seen[peak["sensor"]] += 1
        rows.append({"peak": seen[peak["sensor"]], **peak})
    return rows


def _diagonal(compliance: list[list[float]]) -> Row:
    return {f"compliance_{load}": compliance[k][k] for k, load in enumerate(LOADS)}


def _shared_cells(result: dict[str, Any]) -> Row:
    """What all the rows of one result have in common."""
    cells: Row = {}
    if result["command"] == "run" and result["peaks"]:
        highest = max(result["peaks"], key=lambda peak: peak["amplitude_m"] or np.inf)
        cells["peak_frequency_hz"] = highest["frequency_hz"]
        cells["peak_amplitude_m"] = highest["amplitude_m"]
    cells |= {name: result[name] for name in SINGLE_FIELDS if name in result}
    cells["warnings"] = " ".join(result["warnings"]) or None
    return cells


def as_frame(rows: list[Row]) -> "DataFrame":
    """The rows with one type in each column, so that Parquet takes them."""
    import pandas

    frame = pandas.DataFrame(rows)
    first = [name for name in frame if name not in LAST_COLUMNS]
    last = [name for name in LAST_COLUMNS if name in frame or name == "error"]
    frame = frame.reindex(columns=first + last)
    for name in frame:
        if name in WHOLE_NUMBERS:
            frame[name] = frame[name].astype("Int64")
        elif frame[name].dtype == object:
            frame[name] = frame[name].convert_dtypes()
            is_mixed = frame[name].dtype == object and frame[name].notna().any()
            if is_mixed:
                frame[name] = frame[name].astype("string")
    return frame
