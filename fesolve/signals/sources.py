"""Files of sampled signals, as named columns of numbers: text, xlsx, TDMS and UFF 58."""

import array
import importlib
import itertools
import logging
import math
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from fesolve.arrays import Array
from fesolve.errors import InputError, OutOfReach
from fesolve.signals.sheet import Column, Columns, Sheet

log = logging.getLogger(__name__)

MOST_SAMPLES, LARGEST_UFF = 50_000_000, 1_000_000_000  # of a channel; bytes
_MISSING = ("", "nan", "NaN", "NAN", "NA", "N/A", "n/a", "#N/A", "null")


@dataclass(frozen=True)
class Source:
    """`read` gives columns, with NaN for a missing value. `step` is in s, if the file states it."""

    columns: Columns
    read: Callable[[list[Column]], list[Array]]
    step: float | None = None


def _require_size(samples: float, path: Path) -> None:
    if samples > MOST_SAMPLES:
        raise InputError(
            f"has about {samples:.2g} samples a channel; the limit is {MOST_SAMPLES:.0e}. Split it.",
            str(path),
        )


def sheet_source(sheet: Sheet) -> Source:
    if not sheet.is_workbook:
        with sheet.path.open("rb") as file:
            start = file.read(1_000_000)
        rows = max(start.count(b"\n"), start.count(b"\r"))
        _require_size(rows * sheet.path.stat().st_size / len(start), sheet.path)

    def read(columns: list[Column]) -> list[Array]:
        try:
            return _by_cell(sheet, columns) if sheet.is_workbook else _in_bulk(sheet, columns)
        except InputError:
            raise
        except ValueError:  # the slow reader understands more, and can name the line
            return _by_cell(sheet, columns)

    return Source(sheet.columns, read)


def _in_bulk(sheet: Sheet, columns: list[Column]) -> list[Array]:
    import pandas

    found = [array.array("d") for _ in columns]
    with sheet.path.open(encoding=sheet.encoding, errors="replace") as file:
        list(itertools.islice(file, sheet.line))
        chunks = pandas.read_csv(
            file,
            sep=r"\s+" if sheet.delimiter == " " else sheet.delimiter,
            decimal=sheet.decimal,
            header=None,
            comment="#",
            usecols=[column.index for column in columns],
            dtype=float,
            chunksize=1_000_000,
        )
        for k, chunk in enumerate(chunks):
            if k % 5 == 4:
                log.info("Read %d million samples", k + 1)
            chunk = chunk.dropna(how="all")
            for values, column in zip(found, columns):
                values.frombytes(chunk[column.index].to_numpy().tobytes())
            _require_size(len(found[0]), sheet.path)
    return [np.frombuffer(values) for values in found]


def _by_cell(sheet: Sheet, columns: list[Column]) -> list[Array]:
    found = [array.array("d") for _ in columns]
    for line, cells in sheet.rows():
        for values, column in zip(found, columns):
            is_missing = cells[column.index] in _MISSING
            values.append(math.nan if is_missing else sheet.plain(line, cells, column))
    return [np.frombuffer(values) for values in found]


def _extra(module: str, extra: str, path: Path) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError:
        raise OutOfReach(
            f"needs the extra '{extra}'. Install it with: pip install {module}",
            str(path),
        ) from None


def _channels(path: Path, channels: list[tuple[str, str, float | None, Any]]) -> Source:
    """From each channel's name, unit, time step and values."""
    columns: Columns = {}
    for i, (name, unit, _, values) in enumerate(channels):
        _require_size(len(values), path)
        column = Column.of(i, name)
        if column.name in columns:
            raise InputError(f"has the channel {name!r} twice. Save one run in a file.", str(path))
        columns[column.name] = replace(column, unit=column.unit or unit)
    steps = {f"{step:.6g}": step for _, _, step, _ in channels if step}
    if len(steps) > 1:
        raise InputError(f"mixes the time steps {', '.join(steps)} s. Use one.", str(path))

    def read(wanted: list[Column]) -> list[Array]:
        found = [np.asarray(channels[column.index][3][:]) for column in wanted]
        if len(set(map(len, found))) > 1 or any(v.dtype.kind not in "fiub" for v in found):
            raise InputError("needs channels of real numbers, equally long.", str(path))
        return [values.astype(float) for values in found]

    return Source(columns, read, next(iter(steps.values()), None))


def _tdms(path: Path) -> Source:
    nptdms = _extra("nptdms", "tdms", path)
    for group in nptdms.TdmsFile.read_metadata(path).groups():
        _require_size(max(map(len, group.channels()), default=0), path)
    channels = [c for group in nptdms.TdmsFile.read(path).groups() for c in group.channels()]
    return _channels(
        path,
        [
            (c.name, str(c.properties.get("unit_string", "")), c.properties.get("wf_increment"), c)
            for c in channels
        ],
    )


def _uff(path: Path) -> Source:
    if path.stat().st_size > LARGEST_UFF:
        raise InputError(f"is over {LARGEST_UFF / 1e9:g} GB. Split it.", str(path))
    file = _extra("pyuff", "uff", path).UFF(str(path))
    channels: list[tuple[str, str, float | None, Any]] = []

    def stated(*texts: str) -> str:
        return next(
            (text.strip() for text in texts if text.strip().upper() not in ("", "NONE")), ""
        )

    for k in np.flatnonzero(np.equal(file.get_set_types(), 58)):
        own = file.read_sets(int(k))
        if own["func_type"] not in (0, 1):
            continue
        unit = stated(own["ordinate_axis_units_lab"])
        unit = unit or {11: "m/s", 12: "m/s^2"}.get(own["ordinate_spec_data_type"], "")
        step = own["abscissa_inc"] if own["abscissa_spacing"] else None
        if not step and not channels:
            channels.append(("time", "s", None, own["x"]))
        name = stated(own["id1"], own["rsp_ent_name"], f"channel {k + 1}")
        channels.append((name, unit, step, own["data"]))
    if not channels:
        raise InputError("holds no time response (data set 58, function type 1).", str(path))
    return _channels(path, channels)


def instrument_source(path: Path) -> Source | None:
    """None if the file is neither TDMS nor UFF."""
    try:
        with path.open("rb") as file:
            start = file.read(200)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}.", str(path)) from None
    is_tdms = start.startswith(b"TDSm")
    if not (is_tdms or re.match(rb"\s*-1\s*[\r\n] +\d+b?\s", start)):
        return None
    try:
        return _tdms(path) if is_tdms else _uff(path)
    except InputError:
        raise
    except Exception as error:  # both libraries raise the bare class
        raise InputError(f"is damaged ({error}). Export it again.", str(path)) from None
