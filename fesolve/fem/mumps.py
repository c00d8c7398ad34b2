"""The three steps of a direct solution with MUMPS: factorise, solve and free.

Under mpiexec every rank takes each step. The first passes the matrix or the loads, the others
pass nothing, and MUMPS spreads the factors over them all.
"""

import contextlib
import ctypes
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from fesolve.arrays import Array, Sparse
from fesolve.fem.fenics import PETSc

# MUMPS's integer controls ICNTL(i), and its one real control CNTL(i) that is set here.
_MATCHING = 6
_ORDERING = 7
_SCALING = 8
_SYMMETRIC_ORDERING = 12
_SPARE_ROOM = 14
_BLOCKS = 15
_ANALYSIS = 28
_PIVOT_THRESHOLD = 1
# Values of those controls.
_OFF = 0
_METIS = 5
_MINIMUM_DEGREE = 6  # the variant that allows for a few dense rows
_PLAIN_ORDERING = 1
_ON_ONE_RANK = 1

# Up to so many unknowns, a better ordering takes longer to find than it saves.
LARGEST_SMALL = 5000

_factors: dict[int, Any] = {}


@dataclass(frozen=True)
class Problem:
    """What every rank must know of a matrix.

    Attributes:
        key: The number under which its factors are kept.
        size: The number of unknowns.
        is_shared: Whether all ranks hold a part of the factors.
        is_definite: Whether it is symmetric and positive definite.
        is_symmetric: Whether it is symmetric. Only its upper triangle is then passed.
        block: How many unknowns belong to each node.
        is_planar: Whether it comes from a mesh of the half-plane.
    """

    key: int
    size: int
    is_shared: bool
    is_definite: bool
    is_symmetric: bool
    block: int
    is_planar: bool


def factorize(problem: Problem, spare_room: int, matrix: Sparse = None) -> int:
    """Make and keep the factors. Returns MUMPS's status INFOG(1), which is negative on failure.

    Args:
        problem: The kind of matrix.
        spare_room: The work space to allow beyond MUMPS's estimate, in per cent.
        matrix: All the rows on the first rank, and None on the others.
    """
    communicator = PETSc.COMM_WORLD if problem.is_shared else PETSc.COMM_SELF
    rows = sparse.csr_array((0, problem.size)) if matrix is None else matrix
    operator = _petsc_matrix(problem, rows, communicator)
    solver = PETSc.PC().create(communicator)
    solver.setOperators(operator)
    solver.setType("cholesky" if problem.is_symmetric else "lu")
    solver.setFactorSolverType("mumps")
    solver.setFactorSetUpSolverType()
    factors = solver.getFactorMatrix()
    _factors[problem.key] = factors
    _set_controls(factors, problem, spare_room)
    if problem.size > LARGEST_SMALL:
        _release_free_memory()
    solver.setUp()
    solver.destroy()
    operator.destroy()
    return factors.getMumpsInfog(1)


def solve(problem: Problem, count: int, loads: Array | None = None) -> Array:
    """Solve for `count` columns of `loads`, which only the first rank has."""
    factors = _factors[problem.key]
    if loads is None:
        loads = np.zeros((0, count))
    right_side = np.asfortranarray(loads, dtype=float)
    solution = np.empty_like(right_side)
    own_columns = count if len(loads) else 0
    layout = ((len(loads), problem.size), (own_columns, count))
    petsc_right_side = PETSc.Mat().createDense(layout, array=right_side, comm=factors.comm)
    petsc_solution = PETSc.Mat().createDense(layout, array=solution, comm=factors.comm)
    factors.matSolve(petsc_right_side, petsc_solution)
    petsc_right_side.destroy()
    petsc_solution.destroy()
    return solution


def free(problem: Problem) -> None:
    """Give back the factors' memory."""
    _factors.pop(problem.key).destroy()


# The first rank tells the others which step to take by its name.
STEPS: dict[str, Callable[..., Any]] = {"factorize": factorize, "solve": solve, "free": free}


def _petsc_matrix(problem: Problem, rows: Sparse, communicator: Any) -> Any:
    arrays = (
        rows.indptr.astype(PETSc.IntType, copy=False),
        rows.indices.astype(PETSc.IntType, copy=False),
        rows.data,
    )
    if not problem.is_symmetric:
        return PETSc.Mat().createAIJWithArrays(rows.shape, arrays, comm=communicator)
    own_and_all = (rows.shape[0], problem.size)
    matrix = PETSc.Mat().createSBAIJ((own_and_all, own_and_all), 1, csr=arrays, comm=communicator)
    matrix.setOption(PETSc.Mat.Option.SPD, problem.is_definite)
    return matrix


def _set_controls(factors: Any, problem: Problem, spare_room: int) -> None:
    is_quickly_ordered = problem.is_planar or problem.size <= LARGEST_SMALL
    factors.setMumpsIcntl(_ORDERING, _MINIMUM_DEGREE if is_quickly_ordered else _METIS)
    factors.setMumpsIcntl(_SYMMETRIC_ORDERING, _PLAIN_ORDERING)
    factors.setMumpsIcntl(_ANALYSIS, _ON_ONE_RANK)
    # Callers scale their equations. MUMPS's own scaling and matching can loop for ever.
    factors.setMumpsIcntl(_MATCHING, _OFF)
    factors.setMumpsIcntl(_SCALING, _OFF)
    factors.setMumpsIcntl(_SPARE_ROOM, spare_room)
    if problem.block > 1:
        factors.setMumpsIcntl(_BLOCKS, -problem.block)  # negative: all blocks have this size
    if not problem.is_definite:
        factors.setMumpsCntl(_PIVOT_THRESHOLD, 1e-4)


def _release_free_memory() -> None:
    """Return what meshing and assembly have freed, which glibc keeps and the factors cannot use."""
    with contextlib.suppress(AttributeError):  # another C library
        ctypes.CDLL(None).malloc_trim(0)
