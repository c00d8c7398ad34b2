"""A modal test as a whole: the taps of one or more records, and the modes that ring in them."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from scipy.signal import lfilter

from fesolve.arrays import Array
from fesolve.errors import InputError
from fesolve.signals.channels import Channel
from fesolve.signals.modal.modes import ModalFit, find_modes
from fesolve.signals.modal.taps import MOST_TAPS, SHORTEST_DECAY, Tap, cut_taps, stack_decays
from fesolve.signals.records import Record

SAME_RATE = 1e-5  # the relative difference up to which records can be fitted together
LEAST_GAIN = 1.02  # a decay is taken to begin later if the modes then explain so many times more
NEARLY_ALL = 1.05  # a decay that is so many times longer than the part fitted gets a warning
MOST_CHANNELS = 256


@dataclass(frozen=True)
class Signal:
    """A channel's name, and its unit. That is empty if nobody has stated it."""

    name: str
    unit: str


@dataclass(frozen=True, eq=False)
class Take:
    """A tap, and where it comes from.

    Attributes:
        tap: Its samples.
        path: The file.
        time: When it begins in that file, in s.
        responses: What its channels are.
        hammer: The force's channel, named by its point if the file gives one.
    """

    tap: Tap
    path: Path
    time: float
    responses: tuple[Signal, ...]
    hammer: Signal | None

    def __str__(self) -> str:
        return f"the tap at {self.time:.4g} s in {self.path.name}"


@dataclass(frozen=True, eq=False)
class Survey:
    """The outcome of a modal test.

    Attributes:
        fit: The modes.
        signals: What the fit's channels are, in its first decay.
        takes: Every tap that was found. There are none in an analyser's FRFs.
        used: Those that were fitted, in the order of the fit's decays.
        warnings: What is wrong with the taps.
    """

    fit: ModalFit
    signals: tuple[Signal, ...]
    takes: list[Take]
    used: list[Take]
    warnings: list[str]


def survey_records(records: list[Record]) -> Survey:
    """Fit the decays of all sound taps in some records together.

    Raises:
        InputError: If a record has no response or no decay, or the records are unlike.
    """
    warnings: list[str] = []
    takes = [take for record in records for take in _takes(record, warnings)]
    _require_same_rate(records)
    _require_same_count(takes)
    step = records[0].step

    used = _sound_takes(takes, warnings)
    fit = fit_taps([take.tap for take in used], step, takes[0].tap.before)
    decays = fit.decays
    if any(len(take.tap.responses) - take.tap.free > NEARLY_ALL * decays.length for take in used):
        warnings.append(f"Only the first {decays.length * step:.4g} s of a decay are fitted.")
    return Survey(fit, used[0].responses, takes, used, warnings)


def _require_same_rate(records: list[Record]) -> None:
    first = records[0]
    for record in records:
        if abs(record.step / first.step - 1) > SAME_RATE:
            raise InputError(
                f"is sampled at {1 / record.step:.7g} Hz, and {first.path.name} at "
                f"{1 / first.step:.7g} Hz. Give them one at a time.",
                str(record.path),
            )


def _require_same_count(takes: list[Take]) -> None:
    first = takes[0]
    for take in takes:
        if len(take.responses) != len(first.responses):
            raise InputError(
                f"has {len(take.responses)} response(s), and {first.path.name} has "
                f"{len(first.responses)}. Choose the same ones with --sensor.",
                str(take.path),
            )


def fit_taps(taps: list[Tap], step: float, before: Array | None = None) -> ModalFit:
    """Find the modes in the taps' decays. `step` is in s, and `before` is as in `find_modes`.

    A tap may be too weak to see in the samples. A first fit then tells where it was, and the
    decay is fitted again from there: the silence before it would pass for more modes.
    """
    fit = find_modes(stack_decays(taps, step), before)
    if all(tap.is_struck for tap in taps) or not fit.modes:
        return fit
    later = [tap if tap.is_struck else _from_hidden_onset(tap, fit) for tap in taps]
    if later == taps:
        return fit
    return find_modes(stack_decays(later, step), before)


def _from_hidden_onset(tap: Tap, fit: ModalFit) -> Tap:
    """Let a decay begin at the sample from which the fitted modes explain the most."""
    backwards = tap.decay[::-1]
    explained = np.zeros(len(backwards))
    for found in fit.modes:
        ringing = found.ringing
        # Run backwards, this filter correlates all that follows each sample with the mode's decay.
        root = np.exp(1j * ringing.omega - ringing.pace)
        matched = lfilter([1.0], [1.0, -root], backwards, axis=0)
        variances = fit.noise.at(np.array([ringing.omega]))[0]
        explained += 2 * ringing.pace * (np.abs(matched[::-1]) ** 2 / variances).sum(axis=1)
    start = int(explained[:-SHORTEST_DECAY].argmax()) if len(explained) > SHORTEST_DECAY else 0
    if explained[start] < LEAST_GAIN * explained[0]:
        return tap
    return replace(tap, free=tap.free + start)


def _takes(record: Record, warnings: list[str]) -> list[Take]:
    """Cut a record into its taps, and add to the `warnings` what is doubtful about its channels."""
    path = record.path
    moving = [channel for channel in record.channels if np.ptp(channel.values)]
    responses = [channel for channel in moving if not channel.is_force]
    forces = [channel for channel in moving if channel.is_force]
    if not responses:
        raise InputError("has no response that moves. Check its channels.", str(path))
    if len(responses) > MOST_CHANNELS:
        raise InputError(f"has over {MOST_CHANNELS} responses. Choose with --sensor.", str(path))
    if len(forces) > 1:
        warnings.append(f"{path} has several forces. {forces[0].name} is taken for the hammer.")

    values = np.column_stack([channel.values for channel in responses])
    signals = tuple(_signal(channel) for channel in responses)
    takes = []
    for stretch in record.stretches:
        if stretch.stop - stretch.start < SHORTEST_DECAY:
            continue
        for tap in cut_taps(values[stretch], forces[0].values[stretch] if forces else None):
            time = float(record.time[stretch][tap.at])
            hammer = None if tap.force is None else _hammer(forces[0])
            takes.append(Take(tap, path, time, signals, hammer))
    if not takes:
        raise InputError(
            f"has no decay of {SHORTEST_DECAY} samples. Record for longer after the tap.", str(path)
        )
    if forces and not any(take.hammer for take in takes):
        warnings.append(f"{path}: {forces[0].name} shows no hit of a hammer, so it is not used.")
    return takes


def _signal(channel: Channel) -> Signal:
    return Signal(channel.name, "" if channel.is_unit_assumed else channel.unit)


def _hammer(force: Channel) -> Signal:
    """Name the hammer by the point that it strikes if the file gives one, and else by its channel."""
    name = str(force.point) if force.point and force.point.node else force.name
    return Signal(name, _signal(force).unit)


def _sound_takes(takes: list[Take], warnings: list[str]) -> list[Take]:
    """Return the taps without a fault, and warn of the rest.

    If all have one, all are used: what rings after a double hit or an overload is still a free decay.
    """
    sound = [take for take in takes if not take.tap.fault]
    for take in takes:
        if take.tap.fault and sound:
            warnings.append(f"Rejected for {_fault(take)}: {take}.")
        elif take.tap.fault:
            warnings.append(
                f"There is {_fault(take)} in {take}. No tap is sound, so only the ringing after "
                "that is fitted. Tap again."
            )
    used = sound or takes
    if len(used) > MOST_TAPS:
        warnings.append(f"Of {len(used)} taps, only the first {MOST_TAPS} are used.")
    return used[:MOST_TAPS]


def _fault(take: Take) -> str:
    return "an overload" if take.tap.fault == "overload" else "a double hit"
