"""The mode tracker: which modes of two sets are the same, judged by their shapes.

Every comparison of modes goes through `match_modes`: over speed, between models, between a cracked
rotor and its intact twin, along a sweep, and in diagnosis.
"""

import numpy as np
from scipy.optimize import linear_sum_assignment

from fesolve.arrays import Array


def likeness(shapes: Array, others: Array) -> Array:
    """The modal assurance criterion, |aᴴb|² / (|a|² |b|²), for each pair of shapes a and b.

    It is 1 for shapes that differ only by a factor, and 0 for orthogonal ones.

    Args:
        shapes: Shapes in columns, best weighted by the root of their inertia.
        others: More shapes in columns, on the same rows.

    Returns:
        One row for each of `shapes`, and one column for each of `others`.
    """
    sizes = np.outer(np.linalg.norm(shapes, axis=0), np.linalg.norm(others, axis=0))
    overlaps = np.abs(shapes.conj().T @ others)
    return (overlaps / np.maximum(sizes, 1e-300)) ** 2


def match_modes(alike: Array, least: float = -np.inf) -> dict[int, int]:
    """Pair two sets of modes one to one, so that the sum of their likenesses is greatest.

    Args:
        alike: How like each mode of one set (in rows) is to each of the other (in columns), such
            as their `likeness`. The sets may differ in size.
        least: A pair that is no more alike than this is left out.

    Returns:
        For each row that has found a match, its column.
    """
    rows, columns = linear_sum_assignment(alike, maximize=True)
    return {
        int(row): int(column) for row, column in zip(rows, columns) if alike[row, column] > least
    }
