"""The weak forms of linear elasticity and of pressure acoustics, on ten-node tetrahedra.

The matrices are numbered like the mesh's nodes: a pressure by its node, and a displacement as
3 × node + component.
"""

from functools import cached_property
from typing import Any

import numpy as np

from fesolve.arrays import Array, Sparse
from fesolve.fem.assembly import assemble, assemble_on_nodes, renumber
from fesolve.fem.fenics import fem, ufl
from fesolve.fem.mesh import cell_values, create_mesh, node_of_dof
from fesolve.meshing.tetra import Tetrahedra

# Four points integrate a straight ten-node cell's stiffness exactly, as in SOLID187 and C3D10.
STIFFNESS_RULE = {"quadrature_degree": 2}
MASS_RULE = {"quadrature_degree": 4}
FACES_PER_CELL = 4


def lame(E: Array, nu: Array) -> tuple[Array, Array]:
    """Lamé's constants λ and μ, from Young's modulus and Poisson's ratio."""
    lam = E * nu / ((1 + nu) * (1 - 2 * nu))
    mu = E / (2 * (1 + nu))
    return lam, mu


def strain(u: Any) -> Any:
    """The small strain ε = (∇u + ∇uᵀ) / 2."""
    return ufl.sym(ufl.grad(u))


def stress(u: Any, lam: Any, mu: Any) -> Any:
    """Hooke's law, σ = λ (∇·u) I + 2μ ε."""
    return lam * ufl.div(u) * ufl.Identity(3) + 2 * mu * strain(u)


class Forms:
    """Assembles the forms on one mesh. Each material argument has one value for each cell, in SI.

    Attributes:
        mesh: DOLFINx's mesh.
        scalars: The space of quadratic scalar fields, p and q below.
    """

    def __init__(self, piece: Tetrahedra) -> None:
        self.mesh = create_mesh(piece.points, piece.cells)
        self.scalars = fem.functionspace(self.mesh, ("Lagrange", 2))
        self._scalar_nodes = node_of_dof(self.scalars)

    @cached_property
    def vectors(self) -> Any:
        """The space of quadratic displacement fields, u and v below."""
        return fem.functionspace(self.mesh, ("Lagrange", 2, (3,)))

    def stiffness(self, E: Array, nu: Array) -> Sparse:
        """K, the matrix of `stiffness_form`."""
        return assemble_on_nodes(self.stiffness_form(E, nu), node_of_dof(self.vectors))

    def stiffness_form(self, E: Array, nu: Array) -> Any:
        """∫ σ(u) : ε(v) = ∫ λ (∇·u)(∇·v) + 2μ ε(u) : ε(v)."""
        u = ufl.TrialFunction(self.vectors)
        v = ufl.TestFunction(self.vectors)
        lam, mu = self._lame_fields(E, nu)
        work = lam * ufl.div(u) * ufl.div(v) + 2 * mu * ufl.inner(strain(u), strain(v))
        return work * ufl.dx(metadata=STIFFNESS_RULE)

    def mass_form(self, density: Array) -> Any:
        """∫ ρ u · v, which is `scalar_mass` for each component."""
        u = ufl.TrialFunction(self.vectors)
        v = ufl.TestFunction(self.vectors)
        return cell_values(self.mesh, density) * ufl.inner(u, v) * ufl.dx(metadata=MASS_RULE)

    def scalar_mass(self, weight: Array) -> Sparse:
        """∫ weight p q: with ρ the mass of one component, and with 1/c² a liquid's Q."""
        p = ufl.TrialFunction(self.scalars)
        q = ufl.TestFunction(self.scalars)
        form = cell_values(self.mesh, weight) * p * q * ufl.dx(metadata=MASS_RULE)
        return assemble_on_nodes(form, self._scalar_nodes)

    def prestress(self, E: Array, nu: Array, displacement: Array) -> Sparse:
        """∫ ∇q · σ ∇p: what the stress of a static `displacement` adds to each component's K."""
        p = ufl.TrialFunction(self.scalars)
        q = ufl.TestFunction(self.scalars)
        static = fem.Function(self.vectors)
        static.x.array[:] = displacement[self._vector_unknowns]
        sigma = stress(static, *self._lame_fields(E, nu))
        work = ufl.inner(sigma * ufl.grad(p), ufl.grad(q))
        # The stiffness's rule keeps that stress in equilibrium, so a rigid turn costs nothing.
        return assemble_on_nodes(work * ufl.dx(metadata=STIFFNESS_RULE), self._scalar_nodes)

    def laplacian(self) -> Sparse:
        """H = ∫ ∇p · ∇q."""
        p = ufl.TrialFunction(self.scalars)
        q = ufl.TestFunction(self.scalars)
        # The mass's rule has points on the edges, where a wet notch's quarter points are singular.
        form = ufl.inner(ufl.grad(p), ufl.grad(q)) * ufl.dx(metadata=STIFFNESS_RULE)
        return assemble_on_nodes(form, self._scalar_nodes)

    def coupling(self, faces: Array) -> Sparse:
        """C = ∫ (v · n) p over some boundary faces, with n pointing out of this mesh.

        Args:
            faces: Their numbers, 4 × cell + face.
        """
        p = ufl.TrialFunction(self.scalars)
        v = ufl.TestFunction(self.vectors)
        n = ufl.FacetNormal(self.mesh)
        matrix = assemble(ufl.inner(v, n) * p * self._surface(faces))
        matrix.eliminate_zeros()
        return renumber(matrix, self._vector_unknowns, self._scalar_nodes)

    @cached_property
    def _vector_unknowns(self) -> Array:
        """Our number for each of DOLFINx's displacements."""
        nodes = node_of_dof(self.vectors)
        return (3 * nodes[:, None] + np.arange(3, dtype=np.int32)).ravel()

    def _lame_fields(self, E: Array, nu: Array) -> tuple[Any, Any]:
        lam, mu = lame(E, nu)
        return cell_values(self.mesh, lam), cell_values(self.mesh, mu)

    def _surface(self, faces: Array) -> Any:
        """The measure ds on the faces numbered 4 × cell + face."""
        input_cell, side = np.divmod(faces, FACES_PER_CELL)
        cell = np.argsort(self.mesh.topology.original_cell_index)[input_cell]
        entities = np.column_stack([cell, side]).astype(np.int32).ravel()
        tag = 1
        ds = ufl.Measure("ds", self.mesh, subdomain_data=[(tag, entities)], metadata=MASS_RULE)
        return ds(tag)
