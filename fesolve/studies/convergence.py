"""What a value tends to as the mesh is refined: f = f∞ + C hᵖ, by least squares."""

from typing import Any

import numpy as np

from fesolve.arrays import Array
from fesolve.results import Convergence

REFINEMENTS = ("mesh.refinement", "beam.elements")  # each is in proportion to 1/h
ORDERS = np.linspace(0.5, 8, 151)
SAFETY = 1.25  # Roache's factor for a study of three meshes or more


def extrapolate(refinements: Array, values: Array) -> tuple[float | None, float, float]:
    """The observed order, the limit, and a bound on the error of the last and finest value.

    Values that do not settle have no order, and their spread stands for the error.
    """
    fits = []
    for p in ORDERS:
        terms = np.column_stack([refinements**0, (refinements / refinements[-1]) ** -p])
        found = np.linalg.lstsq(terms, values - values[-1])[0]
        fits.append((np.abs(terms @ found - values + values[-1]).max(), p, found[0]))
    scatter, p, rest = min(fits)
    if (
        p in ORDERS[[0, -1]]
        or scatter > 0.1 * np.ptp(values)
        or np.ptp(values) < 1e-9 * abs(values[-1])
    ):
        return None, values[-1], 3 * np.ptp(values[-3:])
    return p, values[-1] + rest, SAFETY * abs(rest) + scatter


def convergence_rows(frame: Any, varied: list[str]) -> list[Convergence]:
    """For a table of modes over three meshes or more, in which nothing else varies."""
    if (
        len(varied) != 1
        or varied[0] not in REFINEMENTS
        or "mode" not in frame
        or "variant" in frame
    ):
        return []
    rows = []
    for mode, own in (
        frame[frame.status == "done"].drop_duplicates([*varied, "mode"]).groupby("mode")
    ):
        for quantity in ("frequency_hz", "crack_shift"):
            x, y = (
                own[[varied[0], quantity]]
                .dropna()
                .astype(float)
                .sort_values(varied[0])
                .to_numpy()
                .T
            )
            if len(x) > 2 and y.any():
                order, limit, error = extrapolate(x, y)
                rows.append(
                    Convergence(
                        mode=mode,
                        quantity=quantity,
                        coarser=y[:-1].tolist(),
                        finest=y[-1],
                        order=order,
                        extrapolated=limit,
                        error=error,
                    )
                )
    return rows
