"""One analysis over many cases, and over finer and finer meshes."""

import contextlib
import inspect
import json
import logging
import os
import tempfile
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

import fesolve
from fesolve.api.job import Output, Task, read_count
from fesolve.case.case import Case
from fesolve.case.overrides import with_overrides
from fesolve.case.reader import (
    LARGEST_CASE,
    CaseLike,
    example_names,
    load_case,
    parse_toml,
    read_text,
)
from fesolve.errors import InputError, SolverError, choose, suggest
from fesolve.output.csv_files import as_text
from fesolve.output.folder import Folder
from fesolve.output.paraview import collection
from fesolve.output.sweep_plots import sweep_figures
from fesolve.parts.units import split_quantity
from fesolve.results import Failure, Result
from fesolve.studies.convergence import convergence_rows
from fesolve.studies.design import Point, Study
from fesolve.studies.dispatch import require_dask, run_points
from fesolve.studies.store import Store, key_of
from fesolve.studies.table import Row, as_frame, cell_of, column_of, rows_of
from fesolve.studies.tracks import Tracker

log = logging.getLogger(__name__)

StudyLike = str | os.PathLike[str] | Mapping[str, Any]
MOST_WORKERS, MOST_LISTED = 512, 30


def sweep(
    study: StudyLike,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    values: Mapping[str, Any] | None = None,
    output: Output = None,
) -> Result:
    """Run a sweep file, or a mapping with its keys. `values` change the case, as `--set` does.

    The points run on so many local `workers`, by default one a core, or on a Dask `scheduler`.
    Those that `output` holds already are not run again. Without it the folder is a new temporary one.
    """
    plan, case = _read(study, values)
    if workers is not None and scheduler:
        raise InputError("are local. With --scheduler, the cluster brings its own.", "workers")
    cores = (
        len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    )
    workers = cores if workers is None else read_count(workers, "workers", MOST_WORKERS)
    require_dask()
    task = Task(
        "sweep",
        case.to_dict() | ({"name": plan.name} if plan.name else {}),
        output or tempfile.mkdtemp(prefix="fesolve-sweep-"),
    )
    assert task.folder is not None
    points, store = plan.points(), Store(task.folder.path)
    heads, keys, orders = _orders(plan, case, points)
    with store.locked():
        reused = {key for key in orders if (known := store.get(key)) and known["point"]["final"]}
        if todo := {key: order for key, order in orders.items() if key not in reused}:
            run_points(todo, store, plan.timeout, min(workers, len(todo)), scheduler)
        log.info("Making the table")
        rows, series = _gather(store, points, heads, keys)
        varied = [name for name in heads[0] if name not in ("point", "variant")]
        frame = as_frame(rows, [*heads[0], "status"])
        failures = [
            Failure(
                point=row["point"], values=_written(points[row["point"] - 1]), reason=row["error"]
            )
            for row in rows
            if row["status"] == "failed"
        ]
        failed = {failure.point for failure in failures}
        again = sum(key in reused for k, key in enumerate(keys, start=1) if k not in failed)
        task.fields |= {
            "model": plan.model and plan.model.lower(),
            "study": plan.model_dump(
                mode="json", exclude={"case", "vary"}, exclude_defaults=True, fallback=str
            ),
            "done": len(points) - len(failed) - again,
            "failed": len(failed),
            "reused": again,
            "table": str((task.folder.path / "table.csv").absolute()),
            "failures": failures[:MOST_LISTED],
            "convergence": convergence_rows(frame, varied),
        }
        task.warnings += _doubts(rows, task.fields)
        _write(task.folder, frame, series)
        result = task.deliver(figures=sweep_figures(*_as_typed(frame, varied, points), plan.design))
    if len(failed) == len(points):
        is_bad_input = all((store.get(key) or {}).get("point", {}).get("refused") for key in orders)
        raise (InputError if is_bad_input else SolverError)(
            f"No point was solved. The first: {failures[0].reason}"
        )
    return result


def convergence(
    case: CaseLike,
    *,
    refinements: Sequence[float] = (1, 1.3, 1.7, 2.2),
    modes: int | None = None,
    model: str = "solid",
    workers: int | None = 1,
    output: Output = None,
) -> Result:
    """The modes on meshes so many times finer than the coarse one, and what they tend to."""
    if len(set(refinements)) < 3:
        raise InputError(f"{list(refinements)} are too few. Give three or more.", "refinements")
    study = {
        "case": load_case(case),
        "model": choose(model, ("solid", "beam"), "model"),
        "options": {"modes": modes},
    }
    if study["model"] == "solid":
        study |= {"set": {"mesh.quality": "coarse"}, "vary": {"mesh.refinement": list(refinements)}}
    else:
        study["vary"] = {"beam.elements": [round(20 * r) for r in refinements]}
    return sweep(study, workers=workers, output=output)


def _read(study: StudyLike, values: Mapping[str, Any] | None) -> tuple[Study, Case]:
    folder = Path()
    if not isinstance(study, Mapping):
        folder, study = (
            Path(study).parent,
            parse_toml(read_text(Path(study), LARGEST_CASE), str(study)),
        )
    if "case" not in map(str.lower, study):
        raise InputError(
            'is missing. A sweep file names its case, as in case = "rotor.toml".', "case"
        )
    plan = Study(**study)
    source = plan.case
    if isinstance(source, str | os.PathLike):
        path = folder / str(source).replace("\\", "/")
        source = path if path.is_file() or source not in example_names() else source
    elif not isinstance(source, Case):
        raise InputError("must be a file's name, or a shipped example's.", "case")
    if values:
        plan = plan.model_copy(update={"set": plan.set | dict(values)})
    return plan, load_case(source)


def _orders(
    plan: Study, base: Case, points: list[Point]
) -> tuple[list[Row], list[str | InputError], dict[str, bytes]]:
    """Each point's first cells and its key, or why it is no case; and the orders by key."""
    parameters = inspect.signature(getattr(fesolve, plan.analysis)).parameters
    known = [name for name in parameters if name not in ("case", "output", "record")]
    common = {key.lower(): value for key, value in plan.options.items() if value is not None}
    common |= {"model": plan.model.lower()} if plan.model and "model" in known else {}
    columns = {
        path: column_of(path, [point.varied[path] for point in points]) for path in points[0].varied
    }
    heads, keys, orders, tables = [], list[str | InputError](), {}, base.to_dict()
    for k, point in enumerate(points, start=1):
        changes = point.fixed | point.varied
        options = common | {
            path.removeprefix("options."): changes.pop(path)
            for path in list(changes)
            if path.startswith("options.") or path == "model"
        }
        for name in options.keys() - set(known):
            raise InputError(
                f"is no option of {plan.analysis}. {suggest(name, known)}", f"options.{name}"
            )
        for name in (
            name
            for name in known
            if parameters[name].default is inspect.Parameter.empty and name not in options
        ):
            raise InputError(f"is missing, and {plan.analysis} needs it.", f"options.{name}")
        case = None
        try:
            case = Case(**with_overrides(tables, changes, may_be_absent=True))
            order = {
                "analysis": plan.analysis,
                "case": case.to_dict(),
                "options": options,
                "fields": plan.fields,
            }
            keys.append(key := key_of(order))
            orders[key] = json.dumps(order).encode()
        except InputError as error:
            if error.problem.startswith("unknown key"):
                raise
            keys.append(error)
        cells = {
            name: cell_of(case, path, point.varied[path], dimension, per)
            for path, (name, dimension, per) in columns.items()
        }
        heads.append({"point": k, **({"variant": point.variant} if point.variant else {}), **cells})
    if isinstance(keys[0], InputError) and not orders:
        raise keys[0]
    for path, (name, *_) in columns.items():  # a refused point's value, as the others' were read
        read = {
            str(p.varied[path]): head[name]
            for p, head, key in zip(points, heads, keys)
            if isinstance(key, str)
        }
        for point, head in (
            (p, head) for p, head, key in zip(points, heads, keys) if not isinstance(key, str)
        ):
            written = str(point.varied[path])
            head[name] = read[written] if written in read else _alike(head[name], read)
    return heads, keys, orders


def _alike(written: Any, read: dict[str, Any]) -> Any:
    """In SI, if another value in the same unit has been read."""
    for other, value in read.items() if isinstance(written, str) else ():
        with contextlib.suppress(ValueError, TypeError, ZeroDivisionError):
            (own, unit), (size, same) = split_quantity(written, ""), split_quantity(other, "")
            if unit == same:
                return float(f"{own * value / size:.12g}")
    return written


def _gather(
    store: Store, points: list[Point], heads: list[Row], keys: list[str | InputError]
) -> tuple[list[Row], dict[str, list[tuple[float, str]]]]:
    """The table's rows, and the files of each series of fields."""
    tracker, rows, series = (
        Tracker(np.array([point.place for point in points])),
        [],
        dict[str, list](),
    )
    for k, (head, key) in enumerate(zip(heads, keys)):
        stored: Any = store.get(key) if isinstance(key, str) else {"point": {"error": str(key)}}
        stored = stored or {"point": {"error": "Its file has been removed."}}
        tracks = (
            tracker.follow(k, stored["modes"], stored["point"]["shapes"])
            if stored.get("modes")
            else {}
        )
        file = {} if stored["point"]["error"] else {"file": f"points/{key}.json"}
        rows += [head | row | file for row in rows_of(stored, tracks)]
        for name in stored["point"].get("fields", ()):
            track = tracks.get(int(name[5:])) if name.startswith("mode_") else -1
            if track:
                entry = (head["point"], f"points/{store.field(str(key), name).name}")
                series.setdefault(f"mode-{track:02d}" if track > 0 else name, []).append(entry)
    return rows, series


def _as_typed(frame: Any, varied: list[str], points: list[Point]) -> tuple[Any, list[str]]:
    """For plots: a key whose values all have one unit is shown in that unit."""
    names = {}
    for name in (name for name in varied if name in points[0].varied):
        with contextlib.suppress(ValueError):
            sizes, units = zip(*(split_quantity(str(point.varied[name]), "") for point in points))
            (unit,) = {unit for size, unit in zip(sizes, units) if size}
            names[name] = f"{name} [{unit}]" if unit else name
            frame = frame.assign(**{name: np.array(sizes)[frame.point - 1]})
    return frame.rename(columns=names), [names.get(name, name) for name in varied]


def _written(point: Point) -> str:
    return ", ".join(map(str, [*filter(None, [point.variant]), *point.varied.values()]))


def _doubts(rows: list[Row], fields: dict[str, Any]) -> list[str]:
    found = []
    if fields["failed"]:
        found.append(
            f"{fields['failed']} of the points failed. The table's column 'error' gives each reason."
        )
    if warned := Counter(
        {row["point"]: row["warnings"] for row in rows if row.get("warnings")}.values()
    ):
        found.append(
            f"{warned.total()} of the points carry warnings, which the table has. The commonest: "
            f"{warned.most_common(1)[0][0]}"
        )
    if unsettled := sorted(
        {
            row.mode
            for row in fields["convergence"]
            if row.order is None and row.error > 1e-4 * abs(row.finest)
        }
    ):
        found.append(
            f"Mode {', '.join(map(str, unsettled))} shows no clear order, so its error is three "
            "times its spread."
        )
    return found


def _write(folder: Folder, frame: Any, series: dict[str, list[tuple[float, str]]]) -> None:
    texts = {name: frame[name].map(as_text) for name in frame if frame[name].dtype.kind == "O"}
    with folder.file("table.csv") as path:
        frame.assign(**texts).to_csv(path, index=False)
    with folder.file("table.parquet") as path:
        frame.to_parquet(path, index=False)
    for name, entries in series.items():
        folder.write_text(f"{name}.pvd", collection(entries))
