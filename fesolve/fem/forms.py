"""The weak forms, assembled on the mesh's own node numbers: unknown 3 × node + component."""

from functools import cached_property
from typing import Any

import numpy as np

from fesolve.arrays import Array, Sparse
from fesolve.fem import fenics
from fesolve.fem.fenics import fem, ufl
from fesolve.meshing.tetra import Tetrahedra

# Four points integrate a straight ten-node cell's stiffness exactly, as in SOLID187 and C3D10.
STIFFNESS_RULE, MASS_RULE = {"quadrature_degree": 2}, {"quadrature_degree": 4}


def strain(u: Any) -> Any:
    return ufl.sym(ufl.grad(u))


def lame(E: Array, nu: Array) -> tuple[Array, Array]:
    return E * nu / ((1 + nu) * (1 - 2 * nu)), E / (2 * (1 + nu))


class Forms:
    """Quadratic fields on a mesh of ten-node tetrahedra. Material arrays have a value a cell."""

    def __init__(self, piece: Tetrahedra) -> None:
        self.mesh = fenics.create_mesh(piece.points, piece.cells)
        self.scalars = fem.functionspace(self.mesh, ("Lagrange", 2))
        self._nodes = fenics.node_of_dof(self.scalars)

    @cached_property
    def vectors(self) -> Any:
        return fem.functionspace(self.mesh, ("Lagrange", 2, (3,)))

    @cached_property
    def _components(self) -> Array:
        return (
            3 * fenics.node_of_dof(self.vectors)[:, None] + np.arange(3, dtype=np.int32)
        ).ravel()

    def stiffness(self, E: Array, nu: Array) -> Sparse:
        """∫ σ(u) : ε(v), with σ = λ div u I + 2μ ε."""
        u, v = ufl.TrialFunction(self.vectors), ufl.TestFunction(self.vectors)
        lam, mu = (fenics.cell_values(self.mesh, values) for values in lame(E, nu))
        energy = lam * ufl.div(u) * ufl.div(v) + 2 * mu * ufl.inner(strain(u), strain(v))
        form = energy * ufl.dx(metadata=STIFFNESS_RULE)
        return fenics.assemble_on_nodes(form, fenics.node_of_dof(self.vectors))

    def scalar_mass(self, weight: Array) -> Sparse:
        """∫ weight p q."""
        p, q = ufl.TrialFunction(self.scalars), ufl.TestFunction(self.scalars)
        w = fenics.cell_values(self.mesh, weight)
        return self._scalar(w * p * q * ufl.dx(metadata=MASS_RULE))

    def prestress(self, E: Array, nu: Array, displacement: Array) -> Sparse:
        """∫ ∇p·σ ∇q with the stress of a static `displacement`. It stiffens each component alike."""
        p, q = ufl.TrialFunction(self.scalars), ufl.TestFunction(self.scalars)
        lam, mu = (fenics.cell_values(self.mesh, values) for values in lame(E, nu))
        u = fem.Function(self.vectors)
        u.x.array[:] = displacement[self._components]
        stress = lam * ufl.div(u) * ufl.Identity(3) + 2 * mu * strain(u)
        work = ufl.inner(stress * ufl.grad(p), ufl.grad(q))
        # The stiffness's rule keeps that stress in equilibrium, so a rigid turn costs nothing.
        return self._scalar(work * ufl.dx(metadata=STIFFNESS_RULE))

    def laplacian(self) -> Sparse:
        """∫ ∇p·∇q."""
        p, q = ufl.TrialFunction(self.scalars), ufl.TestFunction(self.scalars)
        # The mass's rule has points on the edges, where a wet notch's quarter points are singular.
        return self._scalar(ufl.inner(ufl.grad(p), ufl.grad(q)) * ufl.dx(metadata=STIFFNESS_RULE))

    def coupling(self, faces: Array) -> Sparse:
        """∫ v·n p over the boundary faces numbered 4 × cell + face, with n pointing outwards."""
        p, v = ufl.TrialFunction(self.scalars), ufl.TestFunction(self.vectors)
        cell = np.argsort(self.mesh.topology.original_cell_index)[faces // 4]
        entities = np.column_stack([cell, faces % 4]).astype(np.int32).ravel()
        ds = ufl.Measure("ds", self.mesh, subdomain_data=[(1, entities)], metadata=MASS_RULE)
        matrix = fenics.assemble(ufl.inner(v, ufl.FacetNormal(self.mesh)) * p * ds(1))
        matrix.eliminate_zeros()
        return fenics.renumber(matrix, self._components, self._nodes)

    def _scalar(self, form: Any) -> Sparse:
        return fenics.assemble_on_nodes(form, self._nodes)
