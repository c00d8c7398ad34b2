"""A record: the chosen channels of a file, in SI and on one time axis."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fesolve.arrays import Array
from fesolve.errors import InputError
from fesolve.results import ChannelRead, ChannelRole
from fesolve.signals import channels
from fesolve.signals.channels import Channel, FoundUnit
from fesolve.signals.probes import Probes
from fesolve.signals.quantities import known_scale
from fesolve.signals.readers import open_source
from fesolve.signals.readers.source import Point, Source, Trace, require_size
from fesolve.signals.roles import Roles, assign_roles, is_force
from fesolve.signals.series import Series, read_series
from fesolve.signals.timing import Axis, common_axis, even_axis, resample

_PAIR: tuple[ChannelRole, ChannelRole] = ("x", "y")


@dataclass(frozen=True, eq=False)
class Record:
    """Signals at common times.

    Attributes:
        path: The file.
        axis: The times, and the gaps between them.
        probes: x and y, or none.
        sensors: The other signals.
        keyphasor: The samples of the once-per-turn pulse, if there is one.
        summary: What was read, a row for each channel.
        warnings: What is wrong with the record, and what was assumed.
    """

    path: Path
    axis: Axis
    probes: list[Channel]
    sensors: list[Channel]
    keyphasor: Array | None
    summary: list[ChannelRead]
    warnings: list[str]

    @property
    def channels(self) -> list[Channel]:
        """The probes, and then the sensors."""
        return self.probes + self.sensors

    @property
    def time(self) -> Array:
        """The time of each sample, in s."""
        return self.axis.time

    @property
    def step(self) -> float:
        """The mean time between samples, in s."""
        return self.axis.step

    @property
    def slowest_step(self) -> float:
        """The time in s between the file's own samples of the most slowly sampled channel."""
        return max(self.step, *(1 / channel.rate for channel in self.channels))

    @property
    def gaps(self) -> Array:
        """The places of the samples that a gap follows."""
        return self.axis.gaps

    @property
    def stretches(self) -> list[slice]:
        """The samples between one gap and the next."""
        return self.axis.stretches


def read_record(path: Path, probes: Probes) -> Record:
    """Read the record of a running machine: its probes, its keyphasor and its sensors.

    Raises:
        InputError: If the file cannot be read, or lacks what a record needs.
    """
    return _read(path, probes, every_channel=False)


def read_channels(path: Path, probes: Probes) -> Record:
    """Read every signal of a file as a sensor, evenly sampled between the gaps, as for a tap test.

    If `probes` names channels, only those and the forces are read.

    Raises:
        InputError: If the file cannot be read, or lacks what a record needs.
    """
    return _read(path, probes, every_channel=True)


def _read(path: Path, probes: Probes, every_channel: bool) -> Record:
    source = open_source(path)
    if not source.traces:
        raise InputError("holds no channel of samples.", str(path))
    roles = assign_roles(source, probes, every_channel)
    warnings = list(roles.warnings)
    with np.errstate(all="ignore"):  # a damaged file may hold any bit pattern
        series = read_series(source, roles, probes, warnings)
    warnings += source.warnings

    axis = common_axis(list(dict.fromkeys(own.axis for own in series.values())), path)
    require_size(path, len(axis.time), len(series))
    warnings += _timing_warnings(path, axis, series)
    sampled_at = axis.time
    if every_channel:
        axis, is_uneven = even_axis(axis)
        if is_uneven:
            sampled_at = axis.time
            warnings.append(f"{path} is unevenly sampled, and is interpolated to even times.")

    builder = _Builder(source, roles, probes, series, sampled_at, warnings)
    pair = [builder.channel(trace, role) for trace, role in zip(roles.probes, _PAIR)]
    sensors = [builder.channel(trace, "sensor") for trace in roles.sensors if trace in series]
    pulses = builder.keyphasor(roles.keyphasor) if roles.keyphasor else None
    builder.warn_of_assumed_units()
    return Record(path, axis, pair, sensors, pulses, builder.summary, warnings)


def _timing_warnings(path: Path, axis: Axis, series: dict[Trace, Series]) -> list[str]:
    warnings = []
    if len(axis.gaps):
        lost = (axis.time[axis.gaps + 1] - axis.time[axis.gaps]).sum()
        warnings.append(
            f"{path} has {len(axis.gaps)} gap(s), {lost:.3g} s in all, the first at "
            f"{axis.time[axis.gaps[0]]:.6g} s. What they touch is left out."
        )
    slower = [trace for trace, own in series.items() if own.axis.step > 1.01 * axis.step]
    if slower:
        names = ", ".join(trace.column.written for trace in slower)
        warnings.append(f"{path}: {names} is sampled more slowly, and is interpolated.")
    return warnings


class _Builder:
    """Makes a record's channels, and collects their `summary` and their warnings."""

    def __init__(
        self,
        source: Source,
        roles: Roles,
        probes: Probes,
        series: dict[Trace, Series],
        time: Array,
        warnings: list[str],
    ) -> None:
        self.summary: list[ChannelRead] = []
        self._source = source
        self._probes = probes
        self._series = series
        self._time = time
        self._warnings = warnings
        self._name_counts = Counter(map(channels.channel_name, roles.signals))

    def channel(self, trace: Trace, role: ChannelRole) -> Channel:
        """Bring one signal to SI, to the record's times, and to the positive sense of its axis."""
        path = self._source.path
        probes = self._probes
        series = self._series[trace]
        is_probe = role != "sensor"
        has_force = is_force(trace) and not is_probe
        for flaw in channels.flaws(series.values):
            self._warnings.append(f"{path}: {trace.column.written} {flaw}")
        values = resample(series.values, series.axis, self._time)

        found = channels.find_unit(trace, probes, is_probe)
        if probes.turn_over and not is_probe and not has_force:
            found = FoundUnit(trace.unit or trace.column.unit, "option")
            values = channels.calibrated(values, probes.turn_over)
            unit = "m/s^2"
        else:
            scale = channels.scale_of(trace, found.name, probes, is_probe, path)
            values = values * scale.factor
            unit = scale.unit
        self._warn_of_units(trace, unit, values if is_probe else None)

        point = trace.point
        # A probe's given angle already says in which direction it reads positive.
        if point and point.direction < 0 and not (is_probe and probes.angles):
            values = -values
            point = Point(point.node, -point.direction)

        is_rotating = not is_probe and not has_force and channels.is_rotating(trace, probes)
        if has_force or is_rotating:
            role = "force" if has_force else "rotating sensor"
        self._list(trace, role, found)
        return Channel(
            name=self._name(trace),
            unit=unit,
            values=values,
            rate=1 / series.axis.step,
            start=float(series.axis.time[0]),
            point=point,
            is_unit_assumed=found.source == "assumed",
            is_force=has_force,
            is_rotating=is_rotating,
        )

    def keyphasor(self, trace: Trace) -> Array:
        """Return the pulses at the record's times. Their unit does not matter."""
        self._list(trace, "keyphasor", FoundUnit(trace.unit or trace.column.unit, "file"))
        series = self._series[trace]
        return resample(series.values, series.axis, self._time, is_pulse=True)

    def warn_of_assumed_units(self) -> None:
        """Add one warning for all the channels whose unit nobody gave."""
        assumed = [row for row in self.summary if row.unit_source == "assumed"]
        if assumed:
            taken = ", ".join(f"{row.name} in {row.unit}" for row in assumed[:8])
            more = f" and {len(assumed) - 8} more" if len(assumed) > 8 else ""
            self._warnings.append(
                f"{self._source.path} states no unit, so one is assumed: {taken}{more}. "
                "If that is wrong, give --unit."
            )

    def _warn_of_units(self, trace: Trace, unit: str, probe_values: Array | None) -> None:
        column = trace.column
        stated = known_scale(trace.unit)
        in_name = known_scale(column.unit)
        if stated and in_name and stated != in_name:
            self._warnings.append(
                f"{self._source.path}: {column.written} is read in {trace.unit}, as the file "
                f"states, although its name says {column.unit}."
            )
        if probe_values is None:
            return
        if unit != "m":
            self._warnings.append(f"{column.written} is integrated to a displacement.")
        elif probe_values.std() > channels.LARGEST_MOTION:
            self._warnings.append(
                f"{column.written} moves by over 10 mm. If it is not in metres, give --unit."
            )

    def _name(self, trace: Trace) -> str:
        """Return a channel's name, with its number in the file if another has the same name."""
        name = channels.channel_name(trace)
        if self._name_counts[name] > 1:
            return f"{name} #{trace.index + 1}"
        return name

    def _list(self, trace: Trace, role: ChannelRole, unit: FoundUnit) -> None:
        """Add a channel's row to the summary of what was read."""
        axis = self._series[trace].axis
        self.summary.append(
            ChannelRead(
                file=str(self._source.path),
                format=self._source.format,
                group=trace.group or None,
                name=self._name(trace),
                role=role,
                unit=unit.name,
                unit_source=unit.source,
                rate_hz=1 / axis.step,
                samples=len(axis.time),
                start_s=axis.time[0],
                duration_s=axis.time[-1] - axis.time[0] + axis.step,
            )
        )
