"""One signal of a record: its unit, its values in SI, and what is wrong with them."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fesolve.arrays import Array
from fesolve.errors import InputError
from fesolve.parts import units
from fesolve.results import UnitSource
from fesolve.signals.columns import words_of
from fesolve.signals.probes import Probes
from fesolve.signals.quantities import FORCE, Scale, is_unit, known_scale, motion_scale, no_motion
from fesolve.signals.readers.source import Point, Trace
from fesolve.signals.roles import is_force

LARGEST_MOTION = 0.01  # m, RMS; a shaft that moves more was given in another unit
# What a channel without a unit measures, by the start of a word of its name.
_QUANTITY_WORDS = {"m/s^2": ("acc", "beschl"), "m/s": ("vel",), FORCE: ("force", "hammer", "kraft")}

AT_REST = 0.9  # a signal that stays at its limit for more than this part of the time is not clipped


@dataclass(frozen=True, eq=False)
class Channel:
    """One signal.

    Attributes:
        name: As the file has it, without its unit.
        unit: "m", "m/s", "m/s^2" or "N". Any other unit, such as "V", is as the file has it.
        values: In that unit, at the record's times.
        rate: The rate in Hz at which it was sampled, which may be below the record's.
        start: The time of its own first sample, in s.
        point: Where it was measured, if the file says. The values are positive in that direction.
        is_unit_assumed: Whether neither the file nor the user gave the unit.
        is_force: Whether it is a force, by its unit or else by its name.
        is_rotating: Whether its sensor is known to turn with the shaft.
    """

    name: str
    unit: str
    values: Array
    rate: float
    start: float = 0.0
    point: Point | None = None
    is_unit_assumed: bool = False
    is_force: bool = False
    is_rotating: bool = False


@dataclass(frozen=True)
class FoundUnit:
    """A channel's unit as it is written, and where it came from."""

    name: str
    source: UnitSource


def find_unit(trace: Trace, probes: Probes, is_probe: bool = False) -> FoundUnit:
    """Find a channel's unit: in the file, in the channel's name, in the options, or else SI.

    Args:
        trace: The channel.
        probes: The options.
        is_probe: Whether it must be a motion. Then --unit also replaces a label that is no unit.
    """
    column = trace.column
    written = trace.unit or column.unit
    # A unit that is only guessed from the name yields to a quantity that the file states.
    if written and not (is_probe and probes.unit and not is_unit(written)):
        is_guess = column.is_unit_guessed and not trace.unit
        if not (is_guess and trace.quantity and _si_unit(written) != trace.quantity):
            return FoundUnit(written, "name" if is_guess else "file")
    if probes.unit:
        return FoundUnit(probes.unit, "option")
    if probes.sensitivity:
        return FoundUnit("V", "option")
    return FoundUnit(trace.quantity or _unit_by_name(trace), "assumed")


def _si_unit(unit: str) -> str:
    scale = known_scale(unit)
    return scale.unit if scale else unit


def _unit_by_name(trace: Trace) -> str:
    """Guess the SI unit from a word such as "acc" in the channel's name. Without one it is m."""
    for unit, starts in _QUANTITY_WORDS.items():
        if any(word.startswith(starts) for word in words_of(trace.written)):
            return unit
    return "m"


def scale_of(trace: Trace, unit: str, probes: Probes, is_probe: bool, path: Path) -> Scale:
    """Return the scale that brings a channel to SI, or leaves it in a unit that has no SI form.

    Raises:
        InputError: If a probe's unit is no motion.
    """
    if is_force(trace) and not is_probe:  # the probes' sensitivity is not the hammer's
        scale = known_scale(unit)
        return scale if scale and scale.unit == FORCE else Scale(1.0, unit)
    scale = motion_scale(unit, probes.sensitivity)
    if scale is None and is_probe:
        raise InputError(no_motion(unit), f"{path}, {trace.column.written}")
    return scale or Scale(1.0, unit)


def calibrated(values: Array, turn_over: tuple[float, float]) -> Array:
    """Return an acceleration in m/s², from a sensor's readings when turned up and down."""
    up, down = turn_over
    return (values - (up + down) / 2) * 2 * units.GRAVITY / (up - down)


def is_rotating(trace: Trace, probes: Probes) -> bool:
    """Tell whether a sensor is known to turn with the shaft."""
    if probes.mounting != "stated":
        return probes.mounting == "rotating"
    return "rotating" in words_of(trace.written) or probes.turn_over is not None


def channel_name(trace: Trace) -> str:
    """Return a channel's title, without the marks that `orbit --record` puts round a sensor's."""
    title = trace.column.title or f"column {trace.index + 1}"
    return re.sub(r"(?i)^sensor\s+|\s+\(rotating\)$", "", title)


def flaws(values: Array) -> list[str]:
    """Say what is wrong with a signal: that it is constant, or clipped."""
    lowest = values.min()
    highest = values.max()
    if lowest == highest:
        return ["does not change. Check that its probe works."]
    for limit, sign in ((lowest, -1), (highest, 1)):
        is_at_limit = values == limit
        has_flat_top = (is_at_limit[2:] & is_at_limit[1:-1] & is_at_limit[:-2]).any()
        # The nearest value short of the limit.
        next_level = sign * np.max(sign * values, where=~is_at_limit, initial=-np.inf)
        # A peak that is only quantised lingers at most 1/(√2 − 1) = 2.4 times as long as on the
        # level below, if it is a parabola. Three times leaves a margin.
        is_resting = is_at_limit.mean() > AT_REST  # as a hammer is between its taps
        if has_flat_top and not is_resting and is_at_limit.sum() > 3 * (values == next_level).sum():
            return [
                f"is clipped at {limit:.4g} in {is_at_limit.mean():.1%} of its samples, "
                "which makes false lines."
            ]
    return []
