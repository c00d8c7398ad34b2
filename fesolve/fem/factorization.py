"""Direct solution of large sparse systems, on one rank or on all."""

import itertools
import math
import weakref
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse

from fesolve.arrays import Array, Sparse
from fesolve.errors import OutOfMemory, SolverError
from fesolve.fem import mumps, ranks

FEWEST_SHARED = 5000  # unknowns; a smaller matrix is not worth spreading over the ranks
# MUMPS solves no more columns of loads at once, and each is copied on the way in and out.
MOST_COLUMNS = 32
MOST_ATTEMPTS = 4
ROOM_GROWTH = 4  # of the spare work space, from one attempt to the next

# What MUMPS's status codes mean.
_SHORT_OF_WORK_SPACE = {-8, -9, -17, -20}
_OUT_OF_MEMORY = {-5, -7, -13}
_SINGULAR = {-6, -10}

_keys = itertools.count()
_abandoned: list[mumps.Problem] = []  # shared factors that wait to be freed


def factorize(
    matrix: Sparse,
    definite: bool = True,
    symmetric: bool = False,
    block: int = 1,
    planar: bool = False,
) -> Callable[[Array], Array]:
    """Factorise a real matrix with MUMPS.

    Args:
        matrix: A square matrix. Unless it is definite, scale its equations to like size.
        definite: Whether it is symmetric and positive definite.
        symmetric: Whether it is symmetric, if not definite. Only its upper triangle is then read.
        block: How many consecutive unknowns belong to each node. They are ordered together,
            which is quicker.
        planar: Whether it comes from a mesh of the half-plane, for which a quicker ordering will do.

    Returns:
        A function that solves for the columns of an array. The factors live as long as it does.

    Raises:
        OutOfMemory: If the factors do not fit.
        SolverError: If the matrix is singular.
    """
    size = matrix.shape[0]
    problem = mumps.Problem(
        key=next(_keys),
        size=size,
        is_shared=definite and size > FEWEST_SHARED and ranks.is_leading(),
        is_definite=definite,
        is_symmetric=definite or symmetric,
        block=block,
        is_planar=planar,
    )
    matrix = _upper_triangle(matrix) if problem.is_symmetric else sparse.csr_array(matrix)
    matrix.sum_duplicates()
    while problem.is_shared and _abandoned:
        _perform("free", _abandoned.pop())
    _make_factors(problem, matrix)

    def solve(loads: Array) -> Array:
        solution = np.zeros(loads.shape)
        if loads.size:
            for group in _groups(loads.shape[1]):
                own = loads[:, group]
                solution[:, group] = _perform("solve", problem, own.shape[1], loads=own)
        return solution

    # Garbage may be collected at any moment, even in a shared step, so shared factors must wait.
    release = _abandoned.append if problem.is_shared else mumps.free
    finalizer = weakref.finalize(solve, release, problem)
    finalizer.atexit = False  # type: ignore[misc]
    return solve


def _groups(columns: int) -> list[slice]:
    """Cut so many `columns` into equal groups of at most MOST_COLUMNS."""
    count = math.ceil(columns / MOST_COLUMNS)
    width = math.ceil(columns / count)
    return [slice(first, first + width) for first in range(0, columns, width)]


def _make_factors(problem: mumps.Problem, matrix: Sparse) -> None:
    """Factorise, with more work space each time that pivoting outgrows MUMPS's estimate."""
    spare_room = _usual_spare_room(problem)
    for _ in range(MOST_ATTEMPTS):
        status = _perform("factorize", problem, spare_room, matrix=matrix)
        if status >= 0:
            return
        _perform("free", problem)
        if status not in _SHORT_OF_WORK_SPACE:
            break
        spare_room *= ROOM_GROWTH
    raise _failure(status)


def _usual_spare_room(problem: mumps.Problem) -> int:
    """In per cent. Pivoting needs the most, and the ranks' shares are hard to foresee."""
    if not problem.is_definite:
        return 200
    return 50 if problem.is_shared else 20


def _failure(status: int) -> SolverError:
    if status in _OUT_OF_MEMORY:
        return OutOfMemory("The factorisation ran out of memory. Try mesh.quality = 'coarse'.")
    if status in _SINGULAR:
        return SolverError(
            "The model's matrix is singular: some part of it can move freely and has no mass. "
            "Check its proportions and materials."
        )
    return SolverError(
        f"The factorisation failed with MUMPS error {status}. Try mesh.quality = 'coarse'."
    )


def _perform(step: str, problem: mumps.Problem, *arguments: Any, **data: Any) -> Any:
    """Take one of `mumps.STEPS`, together with the other ranks if they share the factors."""
    if problem.is_shared:
        return ranks.together(step, problem, *arguments, **data)
    return mumps.STEPS[step](problem, *arguments, **data)


def _upper_triangle(matrix: Sparse) -> Sparse:
    """As `sparse.triu`, in a fraction of its time and memory."""
    matrix = sparse.csr_array(matrix)
    size = matrix.shape[0]
    rows = np.repeat(np.arange(size, dtype=np.int32), np.diff(matrix.indptr))
    is_upper = matrix.indices >= rows
    row_starts = np.searchsorted(rows[is_upper], np.arange(size + 1, dtype=np.int32))
    arrays = (matrix.data[is_upper], matrix.indices[is_upper], row_starts.astype(np.int32))
    return sparse.csr_array(arrays, shape=matrix.shape)
