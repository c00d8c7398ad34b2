"""What a value tends to as the mesh is refined: f = f∞ + C hᵖ, by least squares.

f is the value on a mesh of the cell size h, f∞ its limit, and p the order of convergence.
"""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from fesolve.arrays import Array
from fesolve.results import Convergence

if TYPE_CHECKING:
    from pandas import DataFrame

REFINEMENTS = ("mesh.refinement", "beam.elements")  # the keys that are in proportion to 1/h
QUANTITIES = ("frequency_hz", "crack_shift")
ORDERS = np.linspace(0.5, 8, 151)  # the p that are tried
SAFETY = 1.25  # Roache's factor for a study of three meshes or more
FEWEST_MESHES = 3
ROUNDING = 1e-9  # values whose spread is under this part of them do not change at all
LARGEST_SCATTER = 0.1  # of the values about the power law, as a part of their spread
SPREADS_OF_ERROR = 3  # the error of values without an order, in spreads of the last three
SETTLED = 1e-4  # an error under this part of the value needs no warning


class Limit(NamedTuple):
    """What some values tend to.

    Attributes:
        order: The observed order p, or None if the values show none.
        value: The limit f∞, or without an order the finest mesh's value.
        error: A bound on the error of the finest mesh's value.
    """

    order: float | None
    value: float
    error: float


class _Fit(NamedTuple):
    """The power law of one `order`: its largest residual, and its limit less the finest value."""

    scatter: float
    order: float
    remainder: float


def extrapolate(refinements: Array, values: Array) -> Limit:
    """Fit the power law to `values` on meshes of rising `refinements`, each in proportion to 1/h.

    Values that do not settle have no order, and three times their spread stands for the error.
    """
    finest = values[-1]
    spread = np.ptp(values)
    best = min(_fit(refinements, values, order) for order in ORDERS)
    is_at_bound = best.order in (ORDERS[0], ORDERS[-1])
    is_rounding = spread < ROUNDING * abs(finest)
    if is_at_bound or is_rounding or best.scatter > LARGEST_SCATTER * spread:
        return Limit(None, finest, SPREADS_OF_ERROR * np.ptp(values[-FEWEST_MESHES:]))
    return Limit(best.order, finest + best.remainder, SAFETY * abs(best.remainder) + best.scatter)


def _fit(refinements: Array, values: Array, order: float) -> _Fit:
    """Fit f∞ and C for one `order` p, in which the power law is linear."""
    sizes = refinements[-1] / refinements  # h, with the finest as 1
    terms = np.column_stack([np.ones_like(sizes), sizes**order])
    beyond_finest = values - values[-1]
    coefficients = np.linalg.lstsq(terms, beyond_finest)[0]
    scatter = np.abs(terms @ coefficients - beyond_finest).max()
    return _Fit(scatter, order, remainder=coefficients[0])


def convergence_rows(frame: "DataFrame", varied: list[str]) -> list[Convergence]:
    """Each mode's limits, if a sweep's table holds modes and nothing varies but the mesh."""
    refines_alone = len(varied) == 1 and varied[0] in REFINEMENTS and "variant" not in frame
    if not refines_alone or "mode" not in frame:
        return []
    key = varied[0]
    solved = frame[frame.status == "done"].drop_duplicates([key, "mode"])
    rows = []
    for mode, own in solved.groupby("mode"):
        for quantity in QUANTITIES:
            known = own[[key, quantity]].dropna().astype(float).sort_values(key)
            values = known[quantity].to_numpy()
            if len(values) < FEWEST_MESHES or not values.any():
                continue
            limit = extrapolate(known[key].to_numpy(), values)
            row = Convergence(
                mode=mode,
                quantity=quantity,
                coarser=values[:-1].tolist(),
                finest=values[-1],
                order=limit.order,
                extrapolated=limit.value,
                error=limit.error,
            )
            rows.append(row)
    return rows


def convergence_warnings(rows: list[Convergence]) -> list[str]:
    """Which modes show no order, unless they have all but stopped changing."""
    unsettled = {
        row.mode for row in rows if row.order is None and row.error > SETTLED * abs(row.finest)
    }
    if not unsettled:
        return []
    numbers = ", ".join(map(str, sorted(unsettled)))
    return [
        f"Mode {numbers} shows no clear order of convergence, so its error is taken as three "
        "times the spread of its last three values."
    ]
