"""LabVIEW's and DIAdem's binary TDMS files, through npTDMS."""

import contextlib
import logging
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from fesolve.arrays import Array
from fesolve.signals.quantities import seconds_in
from fesolve.signals.readers.source import (
    Samples,
    Source,
    Trace,
    damaged,
    library_errors,
    require_few_channels,
)

_UNIT_PROPERTIES = ("unit_string", "NI_UnitDescription", "Unit", "unit", "Units", "units")
_ONE_SECOND = np.timedelta64(1, "s")
_NO_DATE = np.datetime64("1904-01-02")  # LabVIEW writes the start of 1904 for a missing date


def open_tdms(path: Path) -> Source:
    """Open a TDMS file. Channels that hold no real numbers are not listed."""
    from nptdms import TdmsFile

    warnings: list[str] = []
    with library_errors(path, "TDMS"), _complaints_as_warning(path, warnings):
        groups = TdmsFile.read_metadata(path).groups()
        channels = [channel for group in groups for channel in group.channels()]
        channels = [channel for channel in channels if _holds_samples(channel)]
        require_few_channels(path, len(channels))
        if sum(map(len, channels)) > 8 * path.stat().st_size:  # a digital line takes one bit
            raise damaged(path, "TDMS", "it claims more samples than it has room for")
        stamps = [stamp for stamp in map(_start_stamp, channels) if stamp is not None]
        origin = min(stamps, default=None)
        traces = [_trace(index, channel, origin) for index, channel in enumerate(channels)]

    def read(wanted: list[Trace]) -> list[Samples]:
        with (
            library_errors(path, "TDMS"),
            _complaints_as_warning(path, warnings),
            TdmsFile.open(path) as file,
        ):
            return [Samples(_floats(file[trace.group][trace.written][:])) for trace in wanted]

    return Source(path, "TDMS", traces, read, warnings)


@contextlib.contextmanager
def _complaints_as_warning(path: Path, warnings: list[str]) -> Iterator[None]:
    """Turn what npTDMS would print of a file that was cut short into one of our warnings."""
    from nptdms.log import log_manager

    warning = f"{path} is incomplete or irregular. What could be read of it is used."

    def intercept(_: logging.LogRecord) -> bool:
        if warning not in warnings:
            warnings.append(warning)
        return False

    loggers = list(log_manager.loggers.values())
    for logger in loggers:
        logger.addFilter(intercept)
    try:
        yield
    finally:
        for logger in loggers:
            logger.removeFilter(intercept)


def _holds_samples(channel: Any) -> bool:
    return len(channel) > 0 and channel.dtype.kind in "fiubM"  # M is a date and time


def _start_stamp(channel: Any) -> np.datetime64 | None:
    stamp = channel.properties.get("wf_start_time")
    if isinstance(stamp, np.datetime64) and stamp > _NO_DATE:
        return stamp
    return None


def _trace(index: int, channel: Any, origin: np.datetime64 | None) -> Trace:
    """List a channel. A waveform starts at its `wf_start_time` plus its `wf_start_offset`."""
    properties = channel.properties
    units = [str(properties.get(name, "")).strip() for name in _UNIT_PROPERTIES]
    is_clock = channel.dtype.kind == "M"

    # A spectrum is a waveform too, over Hz. It gets no step, and so is never taken for a record.
    to_seconds = seconds_in(str(properties.get("wf_xunit_string") or "s")) or math.nan
    step = float(properties.get("wf_increment", math.nan)) * to_seconds
    start = float(properties.get("wf_start_offset", 0.0)) * to_seconds
    stamp = _start_stamp(channel)
    if stamp is not None and origin is not None:
        start += float((stamp - origin) / _ONE_SECOND)
    is_waveform = 0 < step < math.inf and math.isfinite(start)
    return Trace(
        index,
        channel.name,
        unit="s" if is_clock else next(filter(None, units), ""),
        group=channel.group_name,
        step=step if is_waveform else None,
        start=start if is_waveform else 0.0,
        length=len(channel),
        aliases=(str(properties.get("NI_ChannelName", "")),),
        is_clock=is_clock,
    )


def _floats(values: Array) -> Array:
    """Return a channel's values as floats. Dates and times become the seconds since the first."""
    if values.dtype.kind == "M":
        return (values - values[0]) / _ONE_SECOND
    return values.astype(float)
