"""The weak forms, assembled on the mesh's own node numbers: unknown 3 × node + component."""

from functools import cached_property
from typing import Any

import dolfinx
import numpy as np
import ufl
from scipy import sparse
from ufl import div, grad, inner, sym

from fesolve import fenics
from fesolve.arrays import Array, Sparse
from fesolve.meshing.tetra import Tetrahedra

# Four points integrate a straight ten-node cell's stiffness exactly, as in SOLID187 and C3D10.
STIFFNESS_RULE, MASS_RULE = {"quadrature_degree": 2}, {"quadrature_degree": 4}


def lame(E: Array, nu: Array) -> tuple[Array, Array]:
    return E * nu / ((1 + nu) * (1 - 2 * nu)), E / (2 * (1 + nu))


class Forms:
    """Quadratic fields on a mesh of ten-node tetrahedra. Material arrays have a value a cell."""

    def __init__(self, piece: Tetrahedra) -> None:
        self.mesh = fenics.create_mesh(piece.points, piece.cells)
        self.scalars = dolfinx.fem.functionspace(self.mesh, ("Lagrange", 2))
        self._nodes = fenics.node_of_dof(self.scalars)

    @cached_property
    def vectors(self) -> Any:
        return dolfinx.fem.functionspace(self.mesh, ("Lagrange", 2, (3,)))

    @cached_property
    def _components(self) -> Array:
        return (3 * fenics.node_of_dof(self.vectors)[:, None] + np.arange(3, dtype=np.int32)).ravel()

    def stiffness(self, E: Array, nu: Array) -> Sparse:
        """∫ σ(u) : ε(v), with σ = λ div u I + 2μ ε."""
        u, v = ufl.TrialFunction(self.vectors), ufl.TestFunction(self.vectors)
        lam, mu = (fenics.cell_values(self.mesh, values) for values in lame(E, nu))
        energy = lam * div(u) * div(v) + 2 * mu * inner(sym(grad(u)), sym(grad(v)))
        matrix = fenics.assemble(energy * ufl.dx(metadata=STIFFNESS_RULE))
        return fenics.renumber(matrix, self._components, self._components)

    def scalar_mass(self, weight: Array) -> Sparse:
        """∫ weight p q."""
        p, q = ufl.TrialFunction(self.scalars), ufl.TestFunction(self.scalars)
        w = fenics.cell_values(self.mesh, weight)
        return self._scalar(w * p * q * ufl.dx(metadata=MASS_RULE))

    def mass(self, rho: Array) -> Sparse:
        """∫ ρ u·v, which is the scalar matrix for each component."""
        return sparse.kron(self.scalar_mass(rho), sparse.eye_array(3), format="csr")

    def laplacian(self) -> Sparse:
        """∫ ∇p·∇q."""
        p, q = ufl.TrialFunction(self.scalars), ufl.TestFunction(self.scalars)
        return self._scalar(inner(grad(p), grad(q)) * ufl.dx(metadata=MASS_RULE))

    def coupling(self, faces: Array) -> Sparse:
        """∫ v·n p over the boundary faces numbered 4 × cell + face, with n pointing outwards."""
        p, v = ufl.TrialFunction(self.scalars), ufl.TestFunction(self.vectors)
        cell = np.argsort(self.mesh.topology.original_cell_index)[faces // 4]
        entities = np.column_stack([cell, faces % 4]).astype(np.int32).ravel()
        ds = ufl.Measure("ds", self.mesh, subdomain_data=[(1, entities)], metadata=MASS_RULE)
        matrix = fenics.assemble(inner(v, ufl.FacetNormal(self.mesh)) * p * ds(1))
        matrix.eliminate_zeros()
        return fenics.renumber(matrix, self._components, self._nodes)

    def _scalar(self, form: Any) -> Sparse:
        return fenics.renumber(fenics.assemble(form), self._nodes, self._nodes)
