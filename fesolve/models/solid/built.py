"""The solid model as DOLFINx objects, for a user who wants to add physics of their own."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse import linalg

from fesolve.arrays import Array, Sparse
from fesolve.case.case import Case
from fesolve.errors import InputError
from fesolve.fem.assembly import assemble
from fesolve.fem.factorization import factorize
from fesolve.fem.fenics import fem
from fesolve.fem.forms import Forms
from fesolve.fem.mesh import node_of_dof
from fesolve.meshing.tetra import Tetrahedra
from fesolve.models.solid.geometry import SolidGeometry, material_values, unknowns_of
from fesolve.models.solid.tags import Tags, tag_mesh
from fesolve.reduction.constraints import Constraints
from fesolve.reduction.supported import softest_frequency, with_springs
from fesolve.structure import Structure

# Clamps and pins are springs, this many times as stiff as the stiffest node. They yield about
# that part of the motion beside them, and need no renumbering of the unknowns.
PENALTY = 1e6


class WeakForms(NamedTuple):
    """The UFL forms ∫ σ(u) : ε(v) and ∫ ρ u · v of the rotor's cells."""

    stiffness: Any
    mass: Any


@dataclass(frozen=True, eq=False)
class BuiltLiquid:
    """The inviscid liquid, with K u − ω² M u + C p = f and H p − ω² Q p + ω² ρ Cᵀ u = 0.

    Attributes:
        mesh: Its DOLFINx mesh.
        space: The quadratic space of its pressure.
        dofs: Those degrees of freedom of the `space` that p holds. The others lie on a free surface.
        laplacian: H.
        compressibility: Q, or None in open water, which is taken as incompressible.
        coupling: C, with a row for each degree of freedom of the rotor's space.
        density: ρ in kg/m³.
    """

    mesh: Any
    space: Any
    dofs: Array
    laplacian: Sparse
    compressibility: Sparse | None
    coupling: Sparse
    density: float


class Built:
    """A rotor's mesh, tags, spaces, forms and matrices, in SI and in DOLFINx's own numbering.

    Attributes:
        mesh: The DOLFINx mesh of the rotor, with curved cells and open cracks.
        space: The quadratic space of its displacement.
        forms: The UFL forms `stiffness` and `mass` of its cells.
    """

    def __init__(self, case: Case, structure: Structure) -> None:
        assert isinstance(structure.deformation, SolidGeometry)
        self._case = case
        self._structure = structure
        self._geometry = structure.deformation
        forms = Forms(self._geometry.solid)
        self.mesh = forms.mesh
        self.space = forms.vectors
        self._our_unknowns = unknowns_of(node_of_dof(self.space))  # for each degree of freedom

        E, nu, density = (
            material_values(self._geometry.mesh, self._geometry.solid, name)
            for name in ("youngs_modulus", "poisson_ratio", "density")
        )
        self.forms = WeakForms(forms.stiffness_form(E, nu), forms.mass_form(density))

    @cached_property
    def tags(self) -> Tags:
        """The mesh's regions and faces by name: `tags.dx("shaft")` and `tags.ds("end")`."""
        return tag_mesh(self.mesh, self._geometry)

    @cached_property
    def stiffness(self) -> Sparse:
        """K of the dry rotor at rest, with its clamps, pins and the bearings' direct springs."""
        stiffness = with_springs(self._case, self._structure, speed=0.0)
        held = Constraints(self._case, self._structure)
        spring = PENALTY * self._structure.stiffness.diagonal().max()
        springs = sparse.diags_array(1 - held.free) + held.rows.T @ held.rows
        return self._renumbered(stiffness + spring * springs)

    @cached_property
    def mass(self) -> Sparse:
        """M of the dry rotor, with its rigid discs."""
        return self._renumbered(self._structure.mass)

    @cached_property
    def liquid(self) -> BuiltLiquid | None:
        """The liquid's pressure, or None if the case meshes no liquid."""
        cavity = self._structure.cavity
        piece: Tetrahedra | None = self._geometry.liquid
        if cavity is None or piece is None:
            return None
        forms = Forms(piece)
        dof_of_node = np.argsort(node_of_dof(forms.scalars))
        return BuiltLiquid(
            mesh=forms.mesh,
            space=forms.scalars,
            dofs=dof_of_node[self._geometry.pressure_nodes],
            laplacian=cavity.laplacian,
            compressibility=cavity.compressibility,
            coupling=sparse.csr_array(cavity.coupling)[self._our_unknowns],
            density=cavity.density,
        )

    def assemble(self, form: Any) -> Sparse:
        """The SciPy matrix of a bilinear UFL form on `space`, which can be added to ours."""
        return assemble(form)

    def function(self, vector: Array) -> Any:
        """The DOLFINx function on `space` whose degrees of freedom are `vector`."""
        values = np.ravel(vector)
        if len(values) != len(self._our_unknowns):
            raise InputError(
                f"has {len(values)} values, but the space has {len(self._our_unknowns)}. "
                "Give one column of the modes.",
                "vector",
            )
        kind = complex if np.iscomplexobj(values) else float
        function = fem.Function(self.space, name="displacement", dtype=kind)
        function.x.array[:] = values
        return function

    def modes(
        self, count: int = 6, *, stiffness: Sparse | None = None, mass: Sparse | None = None
    ) -> tuple[Array, Array]:
        """Solve K x = ω² M x for the lowest modes, rigid ones included.

        Args:
            count: How many.
            stiffness: A symmetric K in place of ours.
            mass: A symmetric M in place of ours.

        Returns:
            The frequencies in Hz, and the vectors x in columns.
        """
        K = self.stiffness if stiffness is None else stiffness
        M = self.mass if mass is None else mass
        shift = softest_frequency(self._case) ** 2  # which lets a free rotor be factorised
        solve = factorize(sparse.csr_array(K + shift * M))
        inverse = linalg.LinearOperator(
            K.shape, lambda load: solve(load.reshape(-1, 1)), dtype=float
        )
        start = np.random.default_rng(0).standard_normal(K.shape[0])
        squares, vectors = linalg.eigsh(K, count, M, sigma=-shift, OPinv=inverse, v0=start)
        order = np.argsort(squares)
        return np.sqrt(np.maximum(squares[order], 0)) / math.tau, vectors[:, order]

    def _renumbered(self, matrix: Sparse) -> Sparse:
        return sparse.csr_array(matrix)[self._our_unknowns][:, self._our_unknowns]
