"""Bilinear forms as SciPy matrices."""

from typing import Any

import numpy as np
from scipy import sparse

from fesolve.arrays import Array, Sparse
from fesolve.fem.compiler import compile_form
from fesolve.fem.fenics import fem


def assemble(form: Any) -> Sparse:
    """The matrix of a bilinear UFL form, in DOLFINx's numbering."""
    compiled = compile_form(form)
    test, trial = (argument.ufl_function_space() for argument in form.arguments())
    if test.dofmap.bs == trial.dofmap.bs:
        return sparse.csr_array(fem.assemble_matrix(compiled).to_scipy(), copy=True)
    # DOLFINx's own matrices cannot join a vector field to a scalar one.
    petsc_matrix = fem.petsc.assemble_matrix(compiled)
    petsc_matrix.assemble()
    row_starts, columns, values = petsc_matrix.getValuesCSR()
    matrix = sparse.csr_array((values, columns, row_starts), shape=petsc_matrix.getSize())
    petsc_matrix.destroy()
    return matrix


def assemble_on_nodes(form: Any, nodes: Array) -> Sparse:
    """The matrix of a bilinear UFL form on one space, in the numbering of the input nodes.

    Args:
        form: The form.
        nodes: The node under each of DOLFINx's blocks of unknowns.
    """
    assembled = fem.assemble_matrix(compile_form(form))
    components = assembled.block_size[0]
    # Only the blocks' numbers are sorted, so that their values need to be moved just once.
    block_numbers = np.arange(len(assembled.indices))
    pattern = sparse.csr_array(
        (block_numbers, assembled.indices, assembled.indptr), shape=(len(nodes), len(nodes))
    )
    pattern = renumber(pattern, nodes, nodes)
    pattern.sort_indices()
    blocks = assembled.data.reshape(-1, components, components)[pattern.data]
    del assembled
    columns = pattern.indices.astype(np.int32)
    row_starts = pattern.indptr.astype(np.int32)
    size = components * len(nodes)
    return sparse.bsr_array((blocks, columns, row_starts), shape=(size, size)).tocsr()


def renumber(matrix: Sparse, rows: Array, columns: Array) -> Sparse:
    """`matrix` with row i moved to rows[i], and column j to columns[j]."""
    moved = matrix[np.argsort(rows)]
    return sparse.csr_array((moved.data, columns[moved.indices], moved.indptr), shape=matrix.shape)
