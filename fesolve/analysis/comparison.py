"""Several models' answers side by side, with each mode matched by its shape."""

import math
from typing import NamedTuple

from fesolve.analysis.modal.matching import counterparts
from fesolve.analysis.modal.table import mode_rows
from fesolve.analysis.vibration import Outcome
from fesolve.results import Comparison, Peak

UNBOUNDED = "unbounded: nothing damps it"
SAME_RESONANCE = 0.3  # the most that the logarithms of two models' peak frequencies may differ


class _Quantity(NamedTuple):
    """What a row compares: a field's name, and the number of its mode if it has one."""

    name: str
    mode: int | None = None


Values = dict[_Quantity, float | None]  # None is an unbounded amplitude


def compare(outcomes: dict[str, Outcome], count: int) -> list[Comparison]:
    """The rows that set each model's modes and highest peak beside those of the first.

    Args:
        outcomes: By model's name. The first leads: differences are from it.
        count: How many of its lowest modes to compare.
    """
    leader_name = next(iter(outcomes))
    leader = outcomes[leader_name]
    by_model = {
        name: _mode_values(leader, outcome, count) | _peak_values(leader, outcome)
        for name, outcome in outcomes.items()
    }
    rows = []
    for quantity, reference in by_model[leader_name].items():
        for name, values in by_model.items():
            if quantity in values:
                rows.append(_row(quantity, name, values[quantity], reference))
    return rows


def highest(peaks: list[Peak]) -> Peak:
    """The peak of the largest amplitude. An unbounded one is above all others."""
    return max(peaks, key=lambda peak: math.inf if peak.amplitude_m is None else peak.amplitude_m)


def _row(
    quantity: _Quantity, model: str, value: float | None, reference: float | None
) -> Comparison:
    return Comparison(
        quantity=quantity.name,
        mode=quantity.mode,
        model=model,
        value=value,
        difference=value / reference - 1 if value is not None and reference else None,
        note=UNBOUNDED if value is None else None,
    )


def _mode_values(leader: Outcome, outcome: Outcome, count: int) -> Values:
    """What `outcome` has for the leader's lowest `count` modes, under the leader's numbers."""
    modes = outcome.modes
    rows, _ = mode_rows(modes, len(modes.s), outcome.intact, outcome.dry)
    elastic_rows = rows[modes.system.rigid :]
    names = ["frequency_hz", "damping_ratio"]
    if outcome.intact:
        names += ["intact_frequency_hz", "crack_shift"]
    if outcome.dry:
        names += ["dry_frequency_hz"]

    matches = counterparts(leader.modes, modes)[:count]
    values: Values = {}
    for name in names:
        for number, match in enumerate(matches, start=leader.modes.system.rigid + 1):
            value = None if match is None else getattr(elastic_rows[match], name)
            if value is not None:
                values[_Quantity(name, number)] = value
    return values


def _peak_values(leader: Outcome, outcome: Outcome) -> Values:
    """The peak of `outcome` at the same resonance and sensor as the leader's highest, if it has one."""
    if not (leader.response and leader.response.peaks and outcome.response):
        return {}
    top = highest(leader.response.peaks)
    near = [
        peak
        for peak in outcome.response.peaks
        if peak.sensor == top.sensor
        and abs(math.log(peak.frequency_hz / top.frequency_hz)) < SAME_RESONANCE
    ]
    if not near:
        return {}
    peak = highest(near)
    return {
        _Quantity("peak_frequency_hz"): peak.frequency_hz,
        _Quantity("peak_amplitude_m"): peak.amplitude_m,
    }
