"""From files of any kind to readings at steady speeds."""

import glob
import logging
import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from fesolve.case.reader import File
from fesolve.errors import InputError
from fesolve.signals.keyphasor import from_keyphasor, from_line
from fesolve.signals.monitoring import is_order_table, read_order_table
from fesolve.signals.probes import Probes
from fesolve.signals.records import Record, is_record_header, read_record
from fesolve.signals.sheet import Columns, Sheet
from fesolve.signals.sources import instrument_source, sheet_source
from fesolve.signals.tracking import Reading, smooth, steady_parts, track

log = logging.getLogger(__name__)

Files = File | Iterable[File]
MOST_FILES = 2000
_WANTED = "time, x, y and keyphasor (options such as --x name others; --rate stands for the time)"


def paths_of(files: Files | None) -> list[Path]:
    """A name that is no file may be a folder of records, or a pattern with *."""
    found: list[Path] = []
    for name in [files] if isinstance(files, str | os.PathLike) else files or ():
        if Path(name).is_dir():
            kinds = (".csv", ".tsv", ".txt", ".lvm", ".xlsx", ".tdms", ".uff", ".unv")
            found += sorted(p for p in Path(name).iterdir() if p.suffix.lower() in kinds) or [
                Path(name)
            ]
        else:
            matches = [] if os.path.exists(name) else sorted(glob.glob(str(name)))
            found += map(Path, matches or [str(name)])
    if len(found) > MOST_FILES:
        raise InputError(f"{len(found)} files are too many. The limit is {MOST_FILES}.", "records")
    return list(dict.fromkeys(found))


def open_record(path: Path, probes: Probes, any_unit: bool = False) -> Record | list[Reading]:
    """Samples, or the readings of a table of orders. With `any_unit`, x and y need not be motions."""
    if source := instrument_source(path):
        return read_record(path, source, probes, any_unit)

    def is_header(columns: Columns) -> bool:
        return is_order_table(columns) or is_record_header(columns, probes)

    sheet = Sheet(path, is_header, _WANTED, lambda c: is_record_header(c, probes, loosely=True))
    if is_order_table(sheet.columns):
        return read_order_table(sheet, probes)
    return read_record(path, sheet_source(sheet), probes, any_unit)


def measure(
    files: Files | None,
    probes: Probes,
    warnings: list[str],
    orders: int = 7,
    domain: str = "time",
    speed: float | None = None,
    smoothing: int | None = None,
) -> list[Reading]:
    """By rising speed. `speed` in rad/s finds the 1X line of a record that has no keyphasor."""
    readings, paths = [], paths_of(files)
    for k, path in enumerate(paths):
        if k % 20 == 19:
            log.info("Record %d of %d", k + 1, len(paths))
        record = open_record(path, probes)
        if isinstance(record, list):
            readings += record
            continue
        if smoothing:
            width = min(smoothing, len(record.time))
            record = replace(record, sensors=[smooth(sensor, width) for sensor in record.sensors])
        if record.keyphasor is not None:
            stretches, notes = from_keyphasor(record, probes.edge)
        elif speed:
            stretches, notes = (
                from_line(record, speed),
                ["Without a keyphasor, phases lead the first signal's 1X line."],
            )
        else:
            raise InputError(
                "has no keyphasor. Name its column with --keyphasor. Without one, `spectrum` "
                "takes a rough --speed, or --tap.",
                str(path),
            )
        parts = steady_parts(stretches)
        own = [track(record, part, probes, orders, domain) for part in parts]
        if len(parts) > 1:
            notes.append(
                f"{path} changes speed, so it is cut into {len(parts)} pieces. A quick passage "
                "through a resonance is not a steady motion."
            )
        if own[0].whirls and (top := min(max(r.whirls) for r in own)) < orders:
            notes.append(f"{path} is sampled too slowly for orders above {top}.")
        warnings += record.warnings + notes
        readings += own
    is_backward = [abs(r.whirls.get(-1, 0)) > 2 * abs(r.whirls.get(1, 0)) for r in readings]
    if sum(is_backward) > len(readings) / 2:
        warnings.append("The 1X whirl is mostly backward. Check --spin and the probes' --angles.")
    return sorted(readings, key=lambda reading: reading.speed)
