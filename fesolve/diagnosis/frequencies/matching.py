"""Which of the model's modes each row of a measured table is.

A table has no shapes, so rows are matched by their intact frequency, and by their kind and whirl
where those are given.
"""

from dataclasses import dataclass

import numpy as np

from fesolve.analysis.modal.tracking import match_modes
from fesolve.arrays import Array
from fesolve.diagnosis.frequencies.tracked_modes import Family
from fesolve.errors import InputError
from fesolve.signals.tables import Measured

# A gap is log(measured intact frequency / the model's).
WIDEST_GAP = 0.12
COMMON_GAPS = np.linspace(-0.1, 0.1, 81)  # tried for a model that is too stiff or soft throughout
BARRED_COST = 1e3  # of a mode of another kind or whirl than the row names
UNUSUAL_COST = 1e-5  # breaks a tie for bending, which is what a tap test usually finds
RIVAL_SLACK = 0.005  # a mode is a rival within twice the chosen one's gap, plus this


@dataclass(frozen=True, eq=False)
class _Matching:
    """The mode `chosen` for each row, if the model is off by the `common_gap` throughout."""

    chosen: list[int]
    common_gap: float
    cost: float


def match_rows(rows: list[Measured], families: list[Family]) -> tuple[list[Family], list[str]]:
    """Give each row a mode of its own, so that Σ (gap − g)² + g²/4 is least for some common gap g.

    The model must be near already. `tuning.py` brings it there.

    Args:
        rows: The measured table.
        families: The model's modes. A pair can take two rows.

    Returns:
        Each row's family, and warnings.

    Raises:
        InputError: If a row is left without a mode near its frequency.
    """
    modes = [family for family in families for _ in family.columns]
    if len(rows) > len(modes):
        raise InputError(
            f"has more rows than the rotor's {len(modes)} modes there. Give each mode once.",
            rows[-1].place,
        )
    modes_hz = [hz for family in families for hz in family.columns_hz]
    gaps = np.log(np.divide.outer([row.intact for row in rows], modes_hz))
    is_barred = np.array([_barred_modes(row, modes) for row in rows])
    best = _best_matching(gaps, is_barred, modes)

    warnings = []
    for i, (row, j) in enumerate(zip(rows, best.chosen)):
        if is_barred[i, j] or abs(gaps[i, j]) > WIDEST_GAP:
            raise no_such_mode(row, families)
        rival = _rival_of_another_kind(modes, j, gaps[i], is_barred[i], best)
        if rival:
            warnings.append(
                f"{row.place} is taken as {modes[j].kind}, but could be {rival.kind}. Give its kind."
            )
    return [modes[j] for j in best.chosen], warnings


def _barred_modes(row: Measured, modes: list[Family]) -> list[bool]:
    """For each mode, whether the row names another kind or whirl."""
    barred = []
    for mode in modes:
        is_other_kind = row.kind is not None and row.kind != mode.kind
        is_other_whirl = None not in (row.whirl, mode.whirl) and row.whirl != mode.whirl
        barred.append(is_other_kind or is_other_whirl)
    return barred


def _best_matching(gaps: Array, is_barred: Array, modes: list[Family]) -> _Matching:
    """Try each common gap, and return the matching of least cost. The arrays are (rows, modes)."""
    is_unusual = np.array([mode.kind != "bending" for mode in modes])
    penalties = BARRED_COST * is_barred + UNUSUAL_COST * is_unusual
    matchings = []
    for common_gap in COMMON_GAPS:
        costs = (gaps - common_gap) ** 2 + penalties
        matches = match_modes(-costs)  # it pairs rows with modes for the greatest sum
        cost = sum(costs[row, mode] for row, mode in matches.items()) + common_gap**2 / 4
        matchings.append(_Matching(list(matches.values()), common_gap, cost))
    return min(matchings, key=lambda matching: matching.cost)


def _rival_of_another_kind(
    modes: list[Family], own: int, gaps: Array, is_barred: Array, matching: _Matching
) -> Family | None:
    """For one row, a mode of another kind that is free and lies nearly as close as its `own`."""
    distances = np.abs(gaps - matching.common_gap)
    nearly_as_close = 2 * distances[own] + RIVAL_SLACK
    for j, mode in enumerate(modes):
        is_free = not is_barred[j] and j not in matching.chosen
        if is_free and mode.kind != modes[own].kind and distances[j] < nearly_as_close:
            return mode
    return None


def no_such_mode(row: Measured, families: list[Family]) -> InputError:
    """The refusal of a row that is none of the model's modes."""
    known = ", ".join(f"{family.hz:.4g} ({family.kind})" for family in families[:10])
    return InputError(
        f"{row.intact:g} Hz matches no mode that another row has not taken. The model has {known} "
        "Hz. Check the case, the row's kind and its unit, or remove a row that is no mode.",
        row.place,
    )
