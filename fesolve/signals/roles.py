"""Which of a file's channels is the time, a probe, the keyphasor or a sensor."""

import re
from dataclasses import dataclass, field

from fesolve import text
from fesolve.errors import InputError, suggest
from fesolve.signals.columns import Column, is_time_name, key_of, words_of
from fesolve.signals.probes import Probes
from fesolve.signals.quantities import FORCE, known_scale
from fesolve.signals.readers.source import Source, Trace

_USUAL_NAMES = {
    "x": ("x", "x_probe", "probe_x", "x_displacement", "displacement_x"),
    "y": ("y", "y_probe", "probe_y", "y_displacement", "displacement_y"),
    "keyphasor": (
        *("keyphasor", "key_phasor", "key", "kp", "kph"),
        *("tach", "tacho", "tachometer", "trigger", "pulse"),
    ),
}
_NO_SIGNALS = ("", "comment", "index", "sample", "samples", "date", "no", "nr", "sequence", "count")
# Phones add the length of the acceleration vector, which has false lines at twice each frequency.
_MAGNITUDE_WORDS = {"absolute", "magnitude", "resultant", "betrag", "total"}
_FORCE_NAME = re.compile("hammer|force|excitation|kraft", re.IGNORECASE)
_MOST_LISTED = 12
_SUMMARY_IS_SHORTER_BY = 10  # a group with so many times fewer samples than another is no record


@dataclass(frozen=True)
class Roles:
    """The channels to read.

    Attributes:
        probes: x and y, or none.
        keyphasor: The channel of the pulses.
        sensors: The other signals.
        optional: Those sensors that nobody named. They are left out if they cannot be used.
        times: For each channel that has one, the channel that holds its times.
        warnings: What was chosen for the user.
    """

    probes: list[Trace]
    keyphasor: Trace | None
    sensors: list[Trace]
    optional: list[Trace]
    times: dict[Trace, Trace]
    warnings: list[str] = field(default_factory=list)

    @property
    def signals(self) -> list[Trace]:
        """The probes, the sensors and the keyphasor."""
        keyphasor = [self.keyphasor] if self.keyphasor else []
        return list(dict.fromkeys([*self.probes, *self.sensors, *keyphasor]))


def assign_roles(source: Source, probes: Probes, every_channel: bool) -> Roles:
    """Choose the channels, by the names in `probes` or else by their own.

    Args:
        source: The file.
        probes: The names that the user gave.
        every_channel: Whether all signals are wanted, as sensors, rather than a pair of probes.

    Raises:
        InputError: If a name matches no channel or several, or the file has no signal.
    """
    traces, warnings = _one_run(source, probes)
    finder = _Finder(source, traces)
    times = [finder.named(probes.time)] if probes.time else _time_traces(traces)
    finder = _Finder(source, [trace for trace in traces if trace not in times])

    named = [finder.named(name) for name in probes.sensors]
    if every_channel:
        named = [finder.named(name) for name in (probes.x, probes.y) if name] + named
        pair = []
        keyphasor = finder.for_role("keyphasor", probes.keyphasor, loosely=False)
    else:
        keyphasor = finder.for_role("keyphasor", probes.keyphasor)
        pair = finder.pair(probes, keyphasor)
    taken = [*pair, *filter(None, [keyphasor])]
    if len(set(taken)) < len(taken):
        raise InputError(
            "has one column named for two signals. Name each its own.", str(source.path)
        )

    others = [trace for trace in _signal_traces(finder.traces) if trace not in taken]
    if every_channel:
        keyphasor = None
        optional = [trace for trace in others if is_force(trace) or not named]
    else:
        optional = [] if named else _unnamed_sensors(others, has_pair=len(pair) == 2)
        if len(pair) == 1:
            named = pair + named
            pair = []
    optional = [trace for trace in optional if trace not in named]
    sensors = list(dict.fromkeys(named + optional))
    if not (sensors or pair):
        raise InputError("has no signal beside its time and keyphasor.", str(source.path))
    roles = Roles(pair, keyphasor, sensors, optional, {}, warnings)
    if not probes.rate:
        roles.times.update(_times_of(roles.signals, times, is_named=bool(probes.time)))
    return roles


def is_force(trace: Trace) -> bool:
    """Tell whether a channel has a force's unit, or a hammer's name and no unit of motion."""
    scale = known_scale(trace.unit or trace.column.unit or trace.quantity)
    if scale and scale.unit != "V":
        return scale.unit == FORCE
    return bool(_FORCE_NAME.search(trace.written))


def _unnamed_sensors(others: list[Trace], has_pair: bool) -> list[Trace]:
    """Return the channels called "sensor ...". Failing those and a pair of probes, all others."""
    called_sensor = [trace for trace in others if trace.column.name.startswith("sensor_")]
    return called_sensor if called_sensor or has_pair else others


def _signal_traces(traces: list[Trace]) -> list[Trace]:
    """Leave out the counters, the other times, and a vector's length beside its components."""
    signals = [own for own in traces if own.column.name not in _NO_SIGNALS and not _is_time(own)]
    components = [own for own in signals if not _MAGNITUDE_WORDS & set(words_of(own.written))]
    return components if len(components) >= 2 else signals


def _is_time(trace: Trace) -> bool:
    return trace.is_clock or is_time_name(trace.column) or "time" in trace.aliases


def _time_traces(traces: list[Trace]) -> list[Trace]:
    """Return the best channel of time, and those of the same name, which time other signals."""

    def merit(trace: Trace) -> tuple[bool, bool, bool]:
        has_unit = bool(trace.unit or trace.column.unit)
        return not trace.is_clock, has_unit, trace.column.name != "t"  # T may be a temperature

    def stem(trace: Trace) -> str:
        return trace.column.name.rstrip("_0123456789")

    times = [trace for trace in traces if _is_time(trace)]
    best = max(times, key=merit, default=None)
    return [own for own in times if best and (stem(own) == stem(best) or own.group != best.group)]


def _times_of(signals: list[Trace], times: list[Trace], is_named: bool) -> dict[Trace, Trace]:
    """Give each signal the nearest time to its left in its group, or else the group's first.

    Args:
        signals: The channels that need times. One that states its own step may get none.
        times: The channels of time.
        is_named: Whether the user named the time, so that it overrides a signal's own step.
    """
    found = {}
    for signal in signals:
        keeps_own_step = signal.step is not None and not is_named
        candidates = [time for time in times if time.group == signal.group]
        if keeps_own_step:
            # Only a channel that is surely its time may replace the step. T may be a temperature.
            candidates = [time for time in candidates if time.length == signal.length]
            candidates = [time for time in candidates if time.column.name != "t"]
        elif not candidates:
            candidates = times[:1]
        to_the_left = [time for time in candidates if time.index < signal.index]
        if candidates:
            found[signal] = to_the_left[-1] if to_the_left else candidates[0]
    return found


def _one_run(source: Source, probes: Probes) -> tuple[list[Trace], list[str]]:
    """Return the channels to choose from, and a warning if one of several runs was picked.

    Some formats, such as TDMS, hold their channels in groups. Groups that repeat each other's
    channel names are separate runs of the machine, and must not be mixed. Other groups are parts of
    one run. The run is the group that the user named, or else that of a channel which they named
    and only one group has, or else the likeliest.
    """
    groups = list(dict.fromkeys(trace.group for trace in source.traces))
    if probes.group is not None:
        chosen = [group for group in groups if key_of(group) == key_of(probes.group)]
        if not chosen:
            hint = suggest(probes.group, groups) if any(groups) else "It has no groups."
            raise InputError(f"has no group {probes.group!r}. {hint}", str(source.path))
        return _in_groups(source, chosen), []
    if not _groups_repeat_a_name(source):
        return source.traces, []

    finder = _Finder(source, source.traces)
    given_names = [probes.x, probes.y, probes.keyphasor, *probes.sensors]
    matches = [finder.matching(name) for name in given_names if name]
    implied_groups = [found[0].group for found in matches if len(found) == 1]
    if implied_groups:
        return _in_groups(source, implied_groups), []

    likeliest = max(groups, key=lambda group: _merit_of_group(source, group, matches))
    warning = (
        f"{source.path} holds the groups {_listed(groups)}. Only {text.excerpt(likeliest)!r} is "
        "read; choose another with --group."
    )
    return _in_groups(source, [likeliest]), [warning]


def _in_groups(source: Source, groups: list[str]) -> list[Trace]:
    return [trace for trace in source.traces if trace.group in groups]


def _groups_repeat_a_name(source: Source) -> bool:
    """Tell whether some channel's name occurs in more than one group."""
    groups_and_names = {(trace.group, trace.column.name) for trace in source.traces}
    names = {name for _, name in groups_and_names}
    return len(names) < len(groups_and_names)


def _merit_of_group(source: Source, group: str, matches: list[list[Trace]]) -> tuple[int, bool]:
    """Rank a group by how many of the user's names it has, and then by being no short summary.

    Args:
        source: The file.
        group: The group's name.
        matches: For each name that the user gave, the channels of any group that have it.
    """
    own = _in_groups(source, [group])
    names_found = sum(any(trace in own for trace in found) for found in matches)
    longest_in_file = max(trace.length for trace in source.traces)
    longest_in_group = max(trace.length for trace in own)
    return names_found, longest_in_group >= longest_in_file / _SUMMARY_IS_SHORTER_BY


@dataclass(frozen=True)
class _Finder:
    """Looks for channels by name among some `traces` of a `source`."""

    source: Source
    traces: list[Trace]

    def matching(self, name: str) -> list[Trace]:
        """Return the channels called `name`. "#3" is the file's third, and "run/x" is in a group."""
        number = re.fullmatch(r"#(\d{1,6})", name.strip())
        if number:
            return [trace for trace in self.traces if trace.index + 1 == int(number[1])]
        key = key_of(name)
        bare = Column.of(0, name).name
        for is_match in (
            lambda trace: trace.written == name,
            lambda trace: key_of(trace.written) == key,
            lambda trace: trace.column.name == bare,
            lambda trace: key in map(key_of, trace.aliases),
            lambda trace: key_of(f"{trace.group}/{trace.column.name}") == bare,
        ):
            found = [trace for trace in self.traces if is_match(trace)]
            if found:
                return found
        return []

    def named(self, name: str) -> Trace:
        """Return the one channel called `name`."""
        found = self.matching(name)
        if not found:
            names = [trace.column.written for trace in self.traces]
            hint = (
                suggest(name, names) if len(names) <= _MOST_LISTED else f"It has {_listed(names)}."
            )
            raise InputError(f"has no column {name!r}. {hint}", str(self.source.path))
        return self._only(found)

    def for_role(self, role: str, given: str | None, loosely: bool = True) -> Trace | None:
        """Return the channel for "x", "y" or "keyphasor", by the `given` name or a usual one."""
        if given:
            return self.named(given)
        for name in _USUAL_NAMES[role]:
            found = [trace for trace in self.traces if trace.column.name == name]
            found = found or [own for own in self.traces if name in map(key_of, own.aliases)]
            if found:
                return self._only(found)
        if not loosely:
            return None
        # "Bearing 1 X" will do, if it is the only one.
        alike = [
            trace
            for trace in _signal_traces(self.traces)
            if set(trace.column.name.split("_")) & set(_USUAL_NAMES[role])
            and not trace.column.name.startswith("sensor_")
        ]
        return alike[0] if len(alike) == 1 else None

    def pair(self, probes: Probes, keyphasor: Trace | None) -> list[Trace]:
        """Return those of x and y that are found, by name or else by their stated directions."""
        by_name = [self.for_role("x", probes.x), self.for_role("y", probes.y)]
        if any(by_name):
            return [trace for trace in by_name if trace]
        along: dict[str, list[Trace]] = {"X": [], "Y": []}
        for trace in self.traces:
            is_signal = trace is not keyphasor and not is_force(trace)
            if is_signal and trace.point and trace.point.axis in along:
                along[trace.point.axis].append(trace)
        pair = along["X"] + along["Y"]
        nodes = {trace.point.node for trace in pair if trace.point}
        is_pair = len(along["X"]) == len(along["Y"]) == len(nodes) == 1
        return pair if is_pair and not probes.sensors else []

    def _only(self, found: list[Trace]) -> Trace:
        if len(found) > 1:
            numbers = " or ".join(f'"#{own.index + 1}"' for own in found[:5])
            raise InputError(
                f"has the column {found[0].column.written!r} twice. Choose by number, {numbers}, "
                "with --x, --y, --keyphasor or --sensor.",
                str(self.source.path),
            )
        return found[0]


def _listed(names: list[str]) -> str:
    shown = ", ".join(repr(text.excerpt(name)) for name in names[:_MOST_LISTED])
    return shown if len(names) <= _MOST_LISTED else f"{shown} and {len(names) - _MOST_LISTED} more"
