"""The weak forms of a swirling flow, and of a small motion of its walls, on the (r, z) half-plane.

Velocities are divided by the kinematic viscosity ν, and stresses by ρν². The steady flow has the
velocity U, the pressure P and the stress Σ. A perturbation of harmonic m is the complex field
(a, i b, c) exp(−imθ) along (r, θ, z), on the unknowns of `stokes_forms`. For m = 1 it whirls forward.

The mesh moves with the walls, by W, and w is the change of the velocity at its moving points (an
arbitrary Lagrangian-Eulerian description). With G = ∇W, every gradient ∇u then changes by −∇u G and
every volume by tr G. For a motion exp(st) and a test field v, the equations become

    ∫ (s w + ∇w U + ∇U (w − s W))·v + σ(w, p) : ∇v + moved(W, v) = 0,    ∇·w = tr(∇U G) − tr G ∇·U.

With v a motion of the rotor, the left side is minus the force on it. So that force holds both the
stress of the perturbation and the wall's move through the steady stress.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from fesolve.arrays import Array, Sparse
from fesolve.elements.liquid.stokes_forms import DEGREE, FlowSpace, velocity
from fesolve.fem.assembly import assemble
from fesolve.fem.compiler import compile_form
from fesolve.fem.fenics import fem, ufl
from fesolve.meshing.half_plane import HalfPlaneMesh


class Field(NamedTuple):
    """A vector along (r, θ, z), and its gradient with a row for each component."""

    value: Any
    gradient: Any


def harmonic_parts(unknowns: Any, m: Any, r: Any) -> tuple[Field, Field]:
    """The real and the imaginary part of (a, i b, c) exp(−imθ), at θ = 0."""
    a, b, c = velocity(unknowns, m)
    real_gradient = [[a.dx(0), 0, a.dx(1)], [0, (a + m * b) / r, 0], [c.dx(0), 0, c.dx(1)]]
    imaginary_gradient = [[0, -(b + m * a) / r, 0], [b.dx(0), 0, b.dx(1)], [0, -m * c / r, 0]]
    return (
        Field(ufl.as_vector([a, 0, c]), ufl.as_matrix(real_gradient)),
        Field(ufl.as_vector([0, b, 0]), ufl.as_matrix(imaginary_gradient)),
    )


def transport(U: Field, w: Field, v: Field) -> Any:
    """(∇w U)·v: the steady flow carries the perturbation along."""
    return ufl.dot(w.gradient * U.value, v.value)


def shear(U: Field, w: Field, v: Field) -> Any:
    """(∇U w)·v: the perturbation carries the steady flow across its own gradient."""
    return ufl.dot(U.gradient * w.value, v.value)


def moved(U: Field, pressure: Any, viscosity: Any, W: Field, v: Field) -> Any:
    """What the mesh's displacement W changes in the steady (∇U U)·v + Σ : ∇v."""
    G = W.gradient
    stress = 2 * viscosity * ufl.sym(U.gradient) - pressure * ufl.Identity(3)
    inertia = ufl.tr(G) * U.gradient * U.value - U.gradient * G * U.value
    stress_change = ufl.tr(G) * stress - stress * G.T - 2 * viscosity * ufl.sym(U.gradient * G)
    return ufl.dot(inertia, v.value) + ufl.inner(stress_change, v.gradient)


def moved_divergence(U: Field, W: Field) -> Any:
    """The ∇·w that keeps the displaced flow free of divergence."""
    return ufl.tr(U.gradient * W.gradient) - ufl.tr(W.gradient) * ufl.tr(U.gradient)


@dataclass(frozen=True, eq=False)
class SteadyFlow:
    """The flow round the spinning rotor.

    Attributes:
        spin: Ω/ν, in 1/m².
        velocity: U/ν on the velocity's unknowns, in 1/m.
        pressure: P/ρν² on the pressure's, in 1/m².
        eddy_viscosity: In units of ν, at each corner of each cell.
    """

    spin: float
    velocity: Array
    pressure: Array
    eddy_viscosity: Array


class SwirlSpace(FlowSpace):
    """Taylor-Hood fields, with the matrices of a steady flow's perturbation.

    Those of harmonic 1 are complex. Those of harmonic 0 are real, on the unknowns (a, b, c).

    Attributes:
        source: The mesh.
        cell_nodes: The velocity's nodes in each cell.
        cell_heights: Each cell's least height, in m.
        wall_distance: From each corner of each cell to the rotor, in m: (cells, 3).
    """

    def __init__(self, mesh: HalfPlaneMesh) -> None:
        super().__init__(mesh)
        self.source = mesh
        self.cell_nodes = self._velocities.dofmap.list
        self.cell_heights = _least_heights(mesh.points[self._corners])
        self.wall_distance = _distance(mesh.points, mesh.points[mesh.rotor])[self._corners]
        self._velocity = fem.Function(self._velocities)
        self._pressure = fem.Function(self._pressures)
        self._viscosity = fem.Function(fem.functionspace(self._mesh, ("DG", 1)))

        r = ufl.SpatialCoordinate(self._mesh)[0]
        self._m = fem.Constant(self._mesh, 0.0)
        self._around = np.pi * (2 - self._m) * r  # as in `FlowSpace.matrices`
        self._trial = harmonic_parts(ufl.TrialFunction(self._velocities), self._m, r)
        self._test = harmonic_parts(ufl.TestFunction(self._velocities), self._m, r)
        in_plane, swirl = harmonic_parts(self._velocity, 0, r)
        self._U = Field(in_plane.value + swirl.value, in_plane.gradient + swirl.gradient)

        # Each form is compiled once, and assembled again for each steady flow and harmonic.
        self._viscous = self._compile_dissipation(ufl.sym)
        self._vortical = self._compile_dissipation(ufl.skew)
        self._transport = self._compile_complex(partial(transport, self._U))
        self._shear = self._compile_complex(partial(shear, self._U))
        self._moved = self._compile_complex(
            partial(moved, self._U, self._pressure, self._viscosity)
        )

    def viscous(self, m: int, viscosity: Array) -> Sparse:
        """∫ 2 ν ε(w) : ε(v), for the `viscosity` at each corner of each cell."""
        self._set_viscosity(viscosity)
        return self._assemble(m, self._viscous)

    def vortical(self, m: int, viscosity: Array) -> Sparse:
        """∫ ν (∇ × w)·(∇ × v), which damps as `viscous` does but leaves a potential flow alone."""
        self._set_viscosity(viscosity)
        return self._assemble(m, self._vortical)

    def transport(self, m: int, steady_velocity: Array) -> Sparse:
        """The matrix of `transport`."""
        self._velocity.x.array[:] = steady_velocity
        return self._assemble_complex(m, self._transport)

    def shear(self, m: int, steady_velocity: Array) -> Sparse:
        """The matrix of `shear`."""
        self._velocity.x.array[:] = steady_velocity
        return self._assemble_complex(m, self._shear)

    def mesh_terms(self, m: int, steady: SteadyFlow) -> tuple[Sparse, Sparse]:
        """The matrices of `moved`, and of `moved_divergence` with a row for each pressure."""
        self._velocity.x.array[:] = steady.velocity
        self._pressure.x.array[:] = steady.pressure
        self._set_viscosity(1 + steady.eddy_viscosity)
        momentum = self._assemble_complex(m, self._moved)
        q = ufl.TestFunction(self._pressures)
        real, imaginary = (
            assemble(self._integral(q * moved_divergence(self._U, W))) for W in self._trial
        )
        if m == 0:  # its unknown is the swirl b, and not i b
            return momentum, real + imaginary
        return momentum, real + 1j * imaginary

    def _compile_dissipation(self, part: Callable[[Any], Any]) -> Any:
        """The form 2ν A(w) : A(v), where A is the symmetric or the skew `part` of a gradient."""
        products = [
            ufl.inner(part(w.gradient), part(v.gradient)) for w, v in zip(self._trial, self._test)
        ]
        return compile_form(self._integral(2 * self._viscosity * sum(products)))

    def _compile_complex(self, form: Callable[[Field, Field], Any]) -> list[Any]:
        """The two parts of a real `form` on the complex trial field and the conjugate test field."""
        w_real, w_imaginary = self._trial
        v_real, v_imaginary = self._test
        real = form(w_real, v_real) + form(w_imaginary, v_imaginary)
        imaginary = form(w_imaginary, v_real) - form(w_real, v_imaginary)
        return [compile_form(self._integral(part)) for part in (real, imaginary)]

    def _integral(self, integrand: Any) -> Any:
        return integrand * self._around * ufl.dx(metadata={"quadrature_degree": 2 * DEGREE + 2})

    def _assemble(self, m: int, compiled: Any) -> Sparse:
        self._m.value = m
        matrix = sparse.csr_array(fem.assemble_matrix(compiled).to_scipy(), copy=True)
        matrix.eliminate_zeros()
        return matrix

    def _assemble_complex(self, m: int, parts: list[Any]) -> Sparse:
        """Harmonic m's matrix, from the two `parts` that `_compile_complex` gives."""
        real, imaginary = (self._assemble(m, part) for part in parts)
        if m:
            return real + 1j * imaginary
        # Harmonic 0 has the swirl b and not i b, which gives both cross terms a plus.
        negate_swirl_rows = sparse.diags_array(np.tile([1.0, -1.0, 1.0], len(self.nodes)))
        return real + negate_swirl_rows @ imaginary

    def _set_viscosity(self, viscosity: Array) -> None:
        unknowns = self._viscosity.function_space.dofmap.list
        self._viscosity.x.array[unknowns] = viscosity


def _least_heights(corners: Array) -> Array:
    """Twice each triangle's area over its longest side, for `corners` (triangles, 3, 2)."""
    sides = corners - np.roll(corners, 1, axis=1)
    return np.abs(np.linalg.det(sides[:, :2])) / np.linalg.norm(sides, axis=2).max(axis=1)


def _distance(points: Array, edges: Array) -> Array:
    """The distance of each of the `points` from the nearest of the `edges`: (edges, 2 ends, 2)."""
    along = edges[:, 1] - edges[:, 0]
    offsets = points[:, None] - edges[:, 0]
    # Where on each edge the point nearest lies: 0 at its start and 1 at its end.
    fraction = np.clip((offsets * along).sum(axis=2) / (along**2).sum(axis=1), 0, 1)
    return np.linalg.norm(offsets - fraction[..., None] * along, axis=2).min(axis=1)
