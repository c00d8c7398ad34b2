"""DOLFINx and PETSc at the edge of NumPy: meshes in, SciPy matrices and solvers out."""

# ruff: noqa: E402
import contextlib
import ctypes
import fcntl
import itertools
import os
import weakref
from collections.abc import Callable, Iterator
from typing import Any

import petsc4py

from fesolve.fem import ranks

# A lone process needs no network, and MPI would listen on one.
_LONE = {"FI_PROVIDER": "tcp", "FI_TCP_IFACE": "lo", "UCX_TLS": "self"}
_added = {} if ranks.is_parallel() else {k: v for k, v in _LONE.items() if k not in os.environ}
os.environ.update(_added)
# Before DOLFINx starts PETSc, whose signal handler would turn a plain kill into an MPI abort.
petsc4py.init(["fesolve", "-no_signal_handler"])
for _key in _added:
    del os.environ[_key]

import basix.ufl
import dolfinx
import dolfinx.fem.petsc
import numpy as np
import ufl
from dolfinx import fem
from mpi4py import MPI
from petsc4py import PETSc
from scipy import sparse

from fesolve.arrays import Array, Sparse
from fesolve.cache import cache_folder
from fesolve.errors import SolverError
from fesolve.structure import Solver

FEWEST_SHARED = 5000  # unknowns
_names, _factors, _unused = itertools.count(), dict[int, Any](), list[int]()


def create_mesh(points: Array, cells: Array) -> Any:
    """A serial mesh of linear triangles, or of quadratic tetrahedra in VTK's node order."""
    name, degree = ("triangle", 1) if cells.shape[1] == 3 else ("tetrahedron", 2)
    order = dolfinx.cpp.io.perm_vtk(dolfinx.mesh.to_type(name), cells.shape[1])
    element = basix.ufl.element("Lagrange", name, degree, shape=(points.shape[1],))
    cells = np.ascontiguousarray(cells[:, order], dtype=np.int64)
    return dolfinx.mesh.create_mesh(MPI.COMM_SELF, cells, ufl.Mesh(element), points)


def node_of_dof(space: Any) -> Array:
    """The input node under each (block of) unknowns, for a space of the mesh's own degree."""
    geometry = space.mesh.geometry
    nodes = np.empty(space.dofmap.index_map.size_local, dtype=np.int32)
    nodes[space.dofmap.list] = geometry.input_global_indices[geometry.dofmaps[0]]
    return nodes


def cell_values(mesh: Any, values: Array) -> Any:
    """A function that is constant in each cell, from values in the input order of the cells."""
    function = fem.Function(fem.functionspace(mesh, ("DG", 0)))
    cells = function.function_space.dofmap.list[:, 0]
    function.x.array[cells] = values[mesh.topology.original_cell_index]
    return function


@contextlib.contextmanager
def _compiler() -> Iterator[dict[str, Any]]:
    """One process compiles at a time, and clears the stubs that a killed one has left."""
    folder = cache_folder(f"forms-{dolfinx.__version__}")
    with (folder / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        for source in folder.glob("*.c"):
            if not source.with_suffix(".c.cached").exists():
                source.unlink()
        yield {"cache_dir": folder, "cffi_extra_compile_args": ["-O2", "-g0", "-ftree-vectorize"]}


def _compile(form: Any) -> Any:
    with _compiler() as options:
        return fem.form(form, jit_options=options)


def assemble_on_nodes(form: Any, nodes: Array) -> Sparse:
    """The matrix of a form on one space, with DOLFINx's block i moved to nodes[i]."""
    assembled = fem.assemble_matrix(_compile(form))
    size, (block, _) = len(nodes), assembled.block_size
    # Only the blocks' numbers are sorted, and their values are moved once.
    order = sparse.csr_array(
        (np.arange(len(assembled.indices)), assembled.indices, assembled.indptr), (size, size)
    )
    order = renumber(order, nodes, nodes)
    order.sort_indices()
    blocks = assembled.data.reshape(-1, block, block)[order.data]
    del assembled
    indices = (order.indices.astype(np.int32), order.indptr.astype(np.int32))
    return sparse.bsr_array((blocks, *indices), (block * size,) * 2).tocsr()


def assemble(form: Any) -> Sparse:
    """The matrix of a bilinear form, in DOLFINx's numbering."""
    compiled = _compile(form)
    test, trial = (argument.ufl_function_space().dofmap.bs for argument in form.arguments())
    if test == trial:
        return sparse.csr_array(fem.assemble_matrix(compiled).to_scipy(), copy=True)
    matrix = fem.petsc.assemble_matrix(compiled)  # the native one refuses mixed blocks
    matrix.assemble()
    result = sparse.csr_array(matrix.getValuesCSR()[::-1], shape=matrix.getSize())
    matrix.destroy()
    return result


def renumber(matrix: Sparse, rows: Array, columns: Array, width: int | None = None) -> Sparse:
    """`matrix` with row i moved to rows[i], and column j added into columns[j]."""
    moved = matrix[np.argsort(rows)]
    shape = (matrix.shape[0], matrix.shape[1] if width is None else width)
    return sparse.csr_array((moved.data, columns[moved.indices], moved.indptr), shape=shape)


def _upper(matrix: Sparse) -> Sparse:
    matrix = sparse.csr_array(matrix)
    rows = np.repeat(np.arange(matrix.shape[0], dtype=np.int32), np.diff(matrix.indptr))
    keep = matrix.indices >= rows
    starts = np.searchsorted(rows[keep], np.arange(matrix.shape[0] + 1, dtype=np.int32)).astype(
        np.int32
    )
    return sparse.csr_array((matrix.data[keep], matrix.indices[keep], starts), matrix.shape)


def factorize(
    matrix: Sparse, definite: bool = True, symmetric: bool = False, block: int = 1
) -> Solver:
    """MUMPS's factors of a real matrix, as a function that solves for a block of vectors.

    Unknowns that come in a `block` for each node are ordered together, which is quicker.
    """
    symmetric |= definite
    name, size, csr = (
        next(_names),
        matrix.shape[0],
        _upper(matrix) if symmetric else sparse.csr_array(matrix),
    )
    del matrix  # the factors need its room
    csr.sum_duplicates()
    is_shared = definite and size > FEWEST_SHARED and ranks.is_leading()

    def perform(step: str, *task: Any, **own: Any) -> Any:
        return ranks.together(step, *task, **own) if is_shared else SHARED[step](*task, **own)

    # A collection may come at any moment, so shared factors are freed at the next factorisation.
    while is_shared and _unused:
        perform("free", _unused.pop())
    status = perform("factorize", name, size, is_shared, definite, symmetric, block, csr=csr)

    def solve(loads: Array) -> Array:
        return (
            perform("solve", name, size, loads.shape[1], loads=loads) if loads.size else 0.0 * loads
        )

    weakref.finalize(solve, _unused.append if is_shared else _free, name).atexit = False  # type: ignore[misc]
    if status < 0:
        cause = "ran out of memory" if status == -13 else f"failed with MUMPS error {status}"
        raise SolverError(f"The factorisation {cause}. Try mesh.quality = 'coarse'.")
    return solve


def _factorize(
    name: int,
    size: int,
    is_shared: bool,
    definite: bool,
    symmetric: bool,
    block: int,
    csr: Sparse = None,
) -> int:
    """One rank holds all the rows, and MUMPS spreads the factors."""
    csr, comm = (
        sparse.csr_array((0, size)) if csr is None else csr,
        PETSc.COMM_WORLD if is_shared else PETSc.COMM_SELF,
    )
    arrays = (
        csr.indptr.astype(PETSc.IntType, copy=False),
        csr.indices.astype(PETSc.IntType, copy=False),
        csr.data,
    )
    if symmetric:
        A = PETSc.Mat().createSBAIJ([(csr.shape[0], size)] * 2, 1, csr=arrays, comm=comm)
        A.setOption(PETSc.Mat.Option.SPD, definite)
    else:
        A = PETSc.Mat().createAIJWithArrays(csr.shape, arrays, comm=comm)
    pc = PETSc.PC().create(comm)
    pc.setOperators(A)
    pc.setType("cholesky" if symmetric else "lu")
    pc.setFactorSolverType("mumps")
    pc.setFactorSetUpSolverType()
    _factors[name] = factors = pc.getFactorMatrix()
    factors.setMumpsIcntl(7, 0 if symmetric and not definite else 5)  # AMD in 2D, METIS in 3D
    # Callers scale their equations. MUMPS's own scaling and matching can loop for ever.
    for control, value in ((6, 0), (8, 0), (12, 1), (28, 1)):
        factors.setMumpsIcntl(control, value)
    if block > 1:
        factors.setMumpsIcntl(15, -block)
    if not definite:
        factors.setMumpsCntl(1, 1e-4)
    factors.setMumpsIcntl(14, 200 if not definite else 50 if is_shared else 20)  # spare room, in %
    _release_free_memory()
    pc.setUp()
    pc.destroy()
    A.destroy()
    return factors.getMumpsInfog(1)


def _release_free_memory() -> None:
    """glibc keeps what meshing and assembly have freed, though the factors cannot use it."""
    with contextlib.suppress(AttributeError):
        ctypes.CDLL(None).malloc_trim(0)


def _solve(name: int, size: int, count: int, loads: Array | None = None) -> Array:
    right, factors = (
        np.asfortranarray(np.zeros((0, count)) if loads is None else loads, dtype=float),
        _factors[name],
    )
    result, shape = np.empty_like(right), ((len(right), size), (count * bool(len(right)), count))
    B, X = (PETSc.Mat().createDense(shape, array=a, comm=factors.comm) for a in (right, result))
    factors.matSolve(B, X)
    B.destroy()
    X.destroy()
    return np.ascontiguousarray(result)


def _free(name: int) -> None:
    _factors.pop(name).destroy()


# The steps that ranks take together.
SHARED: dict[str, Callable[..., Any]] = {"factorize": _factorize, "solve": _solve, "free": _free}
