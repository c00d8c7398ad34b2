"""The static response of a zone alone, in 3D or on the half-plane."""

import numpy as np
from scipy import linalg

from fesolve.arrays import Array, Sparse
from fesolve.structure import Factorize

RANK_TOLERANCE = 1e-8


def static_response(
    stiffness: Sparse, loads: Array, held: Array, factorize: Factorize, block: int = 1
) -> Array:
    """Solve K u = f for each column of `loads`, with the unknowns `held` at zero.

    Args:
        stiffness: K.
        loads: f.
        held: The unknowns of the clamps, or those of `determinate_supports`.
        factorize: The sparse solver to use.
        block: How many consecutive unknowns belong to each node.
    """
    is_held = np.zeros(stiffness.shape[0], dtype=bool)
    is_held[held] = True
    matrix = stiffness.copy()
    rows = np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))
    is_off_diagonal = rows != matrix.indices
    matrix.data[is_off_diagonal & (is_held[rows] | is_held[matrix.indices])] = 0
    return factorize(matrix, block=block)(np.where(is_held[:, None], 0.0, loads))


def determinate_supports(rigid_motions: Array) -> Array:
    """The fewest unknowns that stop some `rigid_motions`, so that a balanced load meets no reaction.

    Pivoting picks those that the rigid motions move most, and most independently.

    Args:
        rigid_motions: In columns. Some may be zero, or depend on the others.
    """
    triangle, pivots = linalg.qr(rigid_motions.T, mode="r", pivoting=True)
    sizes = np.abs(triangle.diagonal())
    rank = int((sizes > RANK_TOLERANCE * sizes.max()).sum())
    return pivots[:rank]
