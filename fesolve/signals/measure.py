"""From files of any kind to readings at steady speeds."""

import glob
import logging
import os
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from fesolve.case.reader import File
from fesolve.errors import InputError
from fesolve.signals.keyphasor import Turns, from_keyphasor, from_line
from fesolve.signals.monitoring import find_order_table, read_order_table
from fesolve.signals.probes import Probes
from fesolve.signals.readers import SUFFIXES
from fesolve.signals.records import Record, read_record
from fesolve.signals.run_up import as_run_up
from fesolve.signals.tracking import DRIFT_A_TURN, Reading, steady_parts, track

log = logging.getLogger(__name__)

Files = File | Iterable[File]
MOST_FILES = 2000


@dataclass(frozen=True)
class _Settings:
    """How to turn samples into readings. `measure` explains the fields."""

    probes: Probes
    orders: int
    domain: str
    speed: float | None
    smoothing: int | None


def paths_of(files: Files | None) -> list[Path]:
    """List the files that were named. A name may also be a folder of records, or a pattern with *.

    Raises:
        InputError: If there are over MOST_FILES.
    """
    names = [files] if isinstance(files, str | os.PathLike) else files or ()
    paths: list[Path] = []
    for name in names:
        paths += _expanded(Path(name))
    if len(paths) > MOST_FILES:
        raise InputError(f"{len(paths)} files are too many. The limit is {MOST_FILES}.", "records")
    return list(dict.fromkeys(paths))


def _expanded(name: Path) -> list[Path]:
    """List the files that a folder or a pattern stands for.

    A name that matches nothing is kept, so that reading it gives the message.
    """
    if os.path.isdir(name):
        found = [path for path in name.iterdir() if path.suffix.lower() in SUFFIXES]
    elif os.path.exists(name):
        found = [name]
    else:
        found = [Path(match) for match in glob.glob(str(name))]
    return sorted(found) or [name]


def measure(
    files: Files | None,
    probes: Probes,
    warnings: list[str],
    orders: int = 7,
    domain: str = "time",
    speed: float | None = None,
    smoothing: int | None = None,
) -> list[Reading]:
    """Read records and tables of orders, and return their readings by rising speed.

    Args:
        files: Files, folders or patterns.
        probes: What the files do not say about themselves.
        warnings: The list to which this adds its own.
        orders: The highest order wanted.
        domain: "time" fits the samples where they are; "frequency" resamples them on the angle.
        speed: Roughly, in rad/s. It finds the 1X line of a record that has no keyphasor.
        smoothing: The width in samples of a Savitzky-Golay cubic for the sensors.

    Raises:
        InputError: If a file cannot be read, or its speed cannot be found.
    """
    settings = _Settings(probes, orders, domain, speed, smoothing)
    paths = paths_of(files)
    readings = []
    for number, path in enumerate(paths, start=1):
        if number % 20 == 0:
            log.info("Record %d of %d", number, len(paths))
        table = find_order_table(path)
        if table:
            readings += read_order_table(table, probes, warnings)
        else:
            readings += _track_record(read_record(path, probes), settings, warnings)
    if sum(map(_whirls_backward, readings)) > len(readings) / 2:
        warnings.append("The 1X whirl is mostly backward. Check --spin and the probes' --angles.")
    return sorted(readings, key=lambda reading: reading.speed)


def _track_record(record: Record, settings: _Settings, warnings: list[str]) -> list[Reading]:
    warnings += record.warnings
    if settings.smoothing:
        record = _with_smooth_sensors(record, settings.smoothing)
    parts = steady_parts(_find_turns(record, settings, warnings))
    readings = [
        track(record, part, settings.probes, settings.orders, settings.domain) for part in parts
    ]
    if len(parts) > 1:
        times = np.array([part[0].times.mean() for part in parts])
        readings = as_run_up(readings, times)
        warnings.append(
            f"{record.path} changes speed, so it is cut into {len(parts)} pieces. A quick passage "
            "through a resonance is not a steady motion."
        )
    else:
        readings = [_with_own_acceleration(readings[0], parts[0])]
    if record.probes:
        highest = min(max(reading.whirls) for reading in readings)
        if highest < settings.orders:
            warnings.append(f"{record.path} is sampled too slowly for orders above {highest}.")
    return readings


def _with_own_acceleration(reading: Reading, stretches: list[Turns]) -> Reading:
    """A record that is kept whole may still be a short piece of a run-up."""
    rate = max((stretch.acceleration for stretch in stretches), key=abs)
    change_a_turn = 2 * np.pi * abs(rate) / reading.speed**2
    if change_a_turn > DRIFT_A_TURN:
        return replace(reading, acceleration=rate)
    return replace(reading, drift=rate)


def _with_smooth_sensors(record: Record, width: int) -> Record:
    """Replace each sensor's samples by a cubic that is fitted to the `width` samples around each."""
    from scipy.signal import savgol_filter  # takes a second to load

    width = min(width, len(record.time))
    sensors = [replace(own, values=savgol_filter(own.values, width, 3)) for own in record.sensors]
    return replace(record, sensors=sensors)


def _find_turns(record: Record, settings: _Settings, warnings: list[str]) -> list[Turns]:
    if record.keyphasor is not None:
        stretches, about_pulses = from_keyphasor(record, settings.probes.edge)
        warnings += about_pulses
        return stretches
    if settings.speed:
        warnings.append("Without a keyphasor, phases lead the first signal's 1X line.")
        return from_line(record, settings.speed)
    names = ", ".join(channel.name for channel in record.channels[:12])
    raise InputError(
        f"has no keyphasor. Name its column with --keyphasor; the signals read are {names}. "
        "Without one, `spectrum` takes a rough --speed, or --tap.",
        str(record.path),
    )


def _whirls_backward(reading: Reading) -> bool:
    return abs(reading.whirls.get(-1, 0)) > 2 * abs(reading.whirls.get(1, 0))
