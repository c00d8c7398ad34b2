"""Several models' answers side by side, with each mode matched by its shape."""

import math

from fesolve.analysis.modal.modes import counterparts
from fesolve.analysis.modal.table import mode_rows
from fesolve.analysis.vibration import Outcome
from fesolve.results import Comparison, Peak

UNBOUNDED = "unbounded: nothing damps it"
Values = dict[tuple[str, int | None], float | None]


def compare(outcomes: dict[str, Outcome], count: int) -> list[Comparison]:
    """Rows for the first outcome's lowest `count` modes and highest peak. Differences are from it."""
    leader = next(iter(outcomes.values()))
    values = {
        name: _mode_values(leader, outcome, count) | _peak_values(leader, outcome)
        for name, outcome in outcomes.items()
    }
    reference, rows = next(iter(values.values())), []
    for (quantity, mode), base in reference.items():
        for name, own in values.items():
            if (quantity, mode) not in own:
                continue
            value = own[quantity, mode]
            difference = value / base - 1 if value is not None and base else None
            note = UNBOUNDED if value is None else None
            rows.append(
                Comparison(
                    quantity=quantity,
                    mode=mode,
                    model=name,
                    value=value,
                    difference=difference,
                    note=note,
                )
            )
    return rows


def _mode_values(leader: Outcome, outcome: Outcome, count: int) -> Values:
    modes = outcome.modes
    rows = mode_rows(modes, len(modes.s), outcome.intact, outcome.dry)[0][modes.system.rigid :]
    quantities = ["frequency_hz", "damping_ratio"]
    quantities += ["intact_frequency_hz", "crack_shift"] if outcome.intact else []
    quantities += ["dry_frequency_hz"] if outcome.dry else []
    matches = counterparts(leader.modes, modes)[:count]
    return {
        (quantity, number): value
        for quantity in quantities
        for number, j in enumerate(matches, start=leader.modes.system.rigid + 1)
        if j is not None and (value := getattr(rows[j], quantity)) is not None
    }


def highest(peaks: list[Peak]) -> Peak:
    return max(peaks, key=lambda peak: math.inf if peak.amplitude_m is None else peak.amplitude_m)


def _peak_values(leader: Outcome, outcome: Outcome) -> Values:
    if not (leader.response and leader.response.peaks and outcome.response):
        return {}
    top = highest(leader.response.peaks)
    near = [
        peak
        for peak in outcome.response.peaks
        if peak.sensor == top.sensor and abs(math.log(peak.frequency_hz / top.frequency_hz)) < 0.3
    ]
    if not near:
        return {}
    peak = highest(near)
    return {
        ("peak_frequency_hz", None): peak.frequency_hz,
        ("peak_amplitude_m", None): peak.amplitude_m,
    }
