"""Factorised matrices, as functions."""

from collections.abc import Callable

from scipy import sparse
from scipy.sparse.linalg import splu

from fesolve.arrays import Array, Sparse

# Solves for a block of right-hand sides, in columns.
Solver = Callable[[Array], Array]
# Makes the Solver of a matrix. It takes the arguments of `factorize_small`.
Factorize = Callable[..., Solver]


def factorize_small(matrix: Sparse, definite: bool = True, block: int = 1) -> Solver:
    """SciPy's sparse LU, which serves up to some ten thousand unknowns and needs no PETSc.

    Args:
        matrix: A real, square matrix.
        definite: Whether it is symmetric and positive definite, and so needs no pivoting.
        block: How many unknowns each node has. Only the large solver makes use of it.
    """
    by_columns = sparse.csc_array(matrix)
    if definite:
        return splu(by_columns, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.0).solve
    return splu(by_columns).solve
