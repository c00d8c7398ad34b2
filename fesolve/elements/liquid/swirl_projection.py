"""The force of a swirling flow at every frequency, from a few solutions at one spin.

For the wall motions ξ exp(st), the perturbation of `swirl_forms` is written as

    w = (s u₀ + u₁) ξ + V y.

u₀ is the creeping flow of the wall's velocity. u₁ has the velocity that a spinning wall gains by
tilting, and the divergence that the mesh's motion asks for. The columns of V vanish on the walls
and have no divergence: they are the decaying flows of the liquid at rest, and a few solutions with
swirl. Tested with V, the equations give y. Tested with u₀, they give the force. The pressure drops
out of both. The same force without spin is then taken off, and most of the mesh's error with it.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse

from fesolve.arrays import Array, Sparse
from fesolve.elements.liquid.rational import Rational
from fesolve.elements.liquid.saddle import FlowSolver
from fesolve.elements.liquid.steady_flow import ON_A_PLANE, nodes_at_ends
from fesolve.elements.liquid.stokes_forms import AXIAL, RADIAL, SWIRL, StokesMatrices
from fesolve.elements.liquid.stokes_projection import DrivenFlow, ProjectedFlow, project
from fesolve.elements.liquid.swirl_forms import SteadyFlow, SwirlSpace
from fesolve.fem.factorization import factorize
from fesolve.geometry import Tank

# For harmonics 0 and 1, the s/Ω at which the swirling flow and its derivatives are solved, and how
# many terms are kept. Swirl acts most on slow motions, and on forward whirls from 0 to Ω.
SHIFTS = (0.4, 0.5 + 0.5j)
MOMENTS = (2, 3)
LEAST_NEW_ENERGY = 1e-7  # a mixture of unit flows with less kinetic energy than this adds nothing
# A perturbation's eddies are finer than the steady flow's, and get so many times its eddy viscosity.
EDDY_DAMPING = 2.5
STIFF_ZONE = 0.02  # of the widest radius, within which the mesh is stiffest round the rotor


@dataclass(frozen=True, eq=False)
class HarmonicAtRest:
    """One harmonic's matrices and flows without spin, which serve its perturbations at all spins.

    Attributes:
        m: 0 or 1.
        space: The finite elements.
        matrices: Those of the liquid at rest.
        is_free: Which unknowns no boundary prescribes.
        is_closed: Whether the liquid cannot give way when the wall changes its volume.
        wall: The unknowns of each motion, in columns. They are zero off the walls.
        mesh_motion: W, which continues those into the liquid.
        at_rest: The flows without spin, on all unknowns.
    """

    m: int
    space: SwirlSpace
    matrices: StokesMatrices
    is_free: Array
    is_closed: bool
    wall: Array
    mesh_motion: Array
    at_rest: ProjectedFlow

    @cached_property
    def creeping_solver(self) -> FlowSolver:
        """The factors of the steady equations without spin."""
        return self.solver(self.matrices.viscous)

    def solver(self, operator: Sparse) -> FlowSolver:
        """The factors of this harmonic's equations with the momentum `operator`."""
        return FlowSolver(operator, self.matrices, self.is_free, self.is_closed)


def solve_at_rest(
    space: SwirlSpace, tank: Tank, m: int, wall: Array, shifts: Array
) -> HarmonicAtRest:
    """Solve harmonic m at rest, for the `wall` motions (nodes, 3, motions) and real `shifts` k²."""
    matrices = space.matrices(m)
    is_free = space.free_unknowns(m).ravel()
    is_closed = tank.is_closed and m == 0
    columns = wall.reshape(len(is_free), -1)
    problem = DrivenFlow(matrices, np.flatnonzero(is_free), columns, is_closed)
    at_rest = project(problem, shifts, to_kept_points=sparse.eye_array(len(is_free), format="csr"))
    mesh_motion = _mesh_motion(space, tank, m, wall)
    return HarmonicAtRest(m, space, matrices, is_free, is_closed, columns, mesh_motion, at_rest)


def _mesh_motion(space: SwirlSpace, tank: Tank, m: int, wall: Array) -> Array:
    """Move the mesh as an elastic body that stiffens towards the rotor.

    It then hardly deforms in the boundary layers and round a disc's edges, where the steady flow's
    gradient is large. It slides along the lid and the floor.
    """
    is_free = space.allowed_by_axis(m)
    is_free[nodes_at_ends(space, tank), AXIAL] = False
    is_free[space.nodes[:, 0] > tank.radius - ON_A_PLANE] = False
    is_free[space.on_rotor] = False
    motion = wall.copy()
    if m == 0:  # a twist leaves the liquid's shape as it is
        motion[:, SWIRL] = 0
    motion[is_free] = 0
    motion = motion.reshape(is_free.size, -1)

    widest = space.nodes[space.on_rotor, 0].max()
    stiffness = space.viscous(m, 1 / (space.wall_distance + STIFF_ZONE * widest))
    free = np.flatnonzero(is_free)
    solve = factorize(stiffness[free][:, free], definite=False, symmetric=True, planar=True)
    motion[free] = solve(-(stiffness @ motion)[free])
    return motion


def swirl_stiffness(harmonic: HarmonicAtRest, steady: SteadyFlow) -> Rational:
    """ΔZ/ρν² on the wall's motions, as a function of s/Ω, about a `steady` flow."""
    equations = _perturbation_equations(harmonic, steady)
    swirling = _swirling_flows(harmonic, equations)
    with_spin = _condense(harmonic.at_rest, swirling, equations, steady.spin)
    return with_spin - _stiffness_at_rest(harmonic.at_rest, steady.spin)


class _Equations(NamedTuple):
    """(operator + (1 + t) inertia) V y = −(loads[0] + t loads[1] + t² loads[2]), with t = s/Ω − 1."""

    operator: Sparse
    inertia: Sparse
    loads: list[Array]


def _perturbation_equations(harmonic: HarmonicAtRest, steady: SteadyFlow) -> _Equations:
    """Assemble the momentum equations, linearised about the `steady` flow."""
    space = harmonic.space
    matrices = harmonic.matrices
    shear = space.shear(harmonic.m, steady.velocity)
    operator = matrices.viscous + space.transport(harmonic.m, steady.velocity) + shear
    operator += space.vortical(harmonic.m, EDDY_DAMPING * steady.eddy_viscosity)
    inertia = steady.spin * matrices.mass
    return _Equations(operator, inertia, _loads(harmonic, steady, operator, shear))


def _swirling_flows(harmonic: HarmonicAtRest, equations: _Equations) -> Array:
    """The columns of V that the spin adds to the decaying flows of the liquid at rest."""
    t = SHIFTS[harmonic.m] - 1
    solve = harmonic.solver(equations.operator + (1 + t) * equations.inertia)
    solutions = _taylor_terms(solve, equations, t, MOMENTS[harmonic.m])
    return _new_flows(harmonic.at_rest.decaying, solutions, harmonic.matrices.mass)


def _condense(
    at_rest: ProjectedFlow, swirling: Array, equations: _Equations, spin: float
) -> Rational:
    """Project the equations on u₀ and V = [decaying, `swirling`], and eliminate y to leave Z/ρν²."""
    creeping = at_rest.steady  # u₀
    decaying = at_rest.decaying
    on_wall = slice(creeping.shape[1])
    inside = slice(creeping.shape[1], None)

    def tested(forces: Array) -> Array:
        """[u₀, V]ᴴ forces. Its rows are those `on_wall`, and then those `inside`."""
        by_real_flows = [_real_product(flows.T, forces) for flows in (creeping, decaying)]
        return np.vstack([*by_real_flows, swirling.conj().T @ forces])

    # The coefficients of y. That of t y inside is Ω I, since V is orthonormal in the mass.
    at_spin = equations.operator + equations.inertia
    constant = tested(np.hstack([at_spin @ decaying, at_spin @ swirling]))
    linear_on_wall = tested(equations.inertia @ creeping).conj().T[:, inside]
    loads = [tested(load) for load in equations.loads]

    # In the eigenvectors of the inner equations, each unknown is its load over −(t + rate).
    rates, eigenvectors = np.linalg.eig(constant[inside] / spin)
    to_eigenvectors = np.linalg.inv(eigenvectors) / spin
    return Rational.condensed(
        direct=[load[on_wall] for load in loads],
        left=[constant[on_wall] @ eigenvectors, linear_on_wall @ eigenvectors],
        rates=rates,
        right=[to_eigenvectors @ load[inside] for load in loads],
    )


def _loads(
    harmonic: HarmonicAtRest, steady: SteadyFlow, operator: Sparse, shear: Sparse
) -> list[Array]:
    """The equations' residual for y = 0, as the coefficients of 1, t and t² with t = s/Ω − 1."""
    matrices = harmonic.matrices
    W = harmonic.mesh_motion
    momentum, divergence = harmonic.space.mesh_terms(harmonic.m, steady)
    on_wall = steady.spin * _spinning_wall_velocity(harmonic)
    source = divergence @ W - matrices.divergence @ on_wall
    inside, _ = harmonic.creeping_solver(-matrices.viscous @ on_wall, source)
    u1 = on_wall + inside
    u0 = harmonic.at_rest.steady

    # These are the coefficients of the powers of s/Ω. The result puts s/Ω = 1 + t.
    constant = operator @ u1 + momentum @ W
    linear = steady.spin * (operator @ u0 + matrices.mass @ u1 - shear @ W)
    quadratic = steady.spin**2 * (matrices.mass @ u0)
    return [constant + linear + quadratic, linear + 2 * quadratic, quadratic]


def _spinning_wall_velocity(harmonic: HarmonicAtRest) -> Array:
    """∂ξ/∂θ, which times Ω is the velocity of a wall that turns through its own displacement ξ."""
    wall = harmonic.wall.reshape(-1, 3, harmonic.wall.shape[1])
    velocity = np.zeros_like(wall, dtype=complex if harmonic.m else float)
    if harmonic.m:
        # The second unknown is a + b, which a sideways shift leaves at zero.
        velocity[:, RADIAL] = -1j * wall[:, SWIRL]
        velocity[:, SWIRL] = -2j * wall[:, SWIRL]
        velocity[:, AXIAL] = -1j * wall[:, AXIAL]
    else:
        velocity[:, SWIRL] = wall[:, RADIAL]
    return velocity.reshape(harmonic.wall.shape)


def _taylor_terms(solve: FlowSolver, equations: _Equations, t: complex, count: int) -> Array:
    """The first `count` terms of the Taylor series of V y about `t`, side by side.

    `solve` holds the factors of the equations at that t.
    """
    constant, linear, quadratic = equations.loads
    load_terms = [constant + t * (linear + t * quadratic), linear + 2 * t * quadratic, quadratic]
    terms = []
    previous = np.zeros_like(constant)
    for order in range(count):
        load = load_terms[order] if order < len(load_terms) else 0.0
        previous, _ = solve(-load - equations.inertia @ previous)
        terms.append(previous)
    return np.hstack(terms)


def _new_flows(basis: Array, more: Array, mass: Sparse) -> Array:
    """The part of `more` flows that a real `basis` lacks, by Gram-Schmidt in the `mass` matrix.

    The basis must be orthonormal in the mass, and so is the result.
    """
    energies = np.einsum("ij,ij->j", more.conj(), mass @ more).real
    more = more[:, energies > 0] / np.sqrt(energies[energies > 0])
    more = more - _real_product(basis, _real_product(basis.T, mass @ more))
    energies, mixtures = linalg.eigh(more.conj().T @ (mass @ more))
    is_new = energies > LEAST_NEW_ENERGY
    return more @ (mixtures[:, is_new] / np.sqrt(energies[is_new]))


def _real_product(real: Array, other: Array) -> Array:
    """A real matrix times another. A complex one is viewed as pairs of reals, which halves the work."""
    return (real @ np.ascontiguousarray(other).view(float)).view(other.dtype)


def _stiffness_at_rest(flow: ProjectedFlow, spin: float) -> Rational:
    """Z/ρν² without swirl: s D + s² M∞ + Σ c cᵀ s² λ / (s + λ), with s = (1 + t) `spin`."""
    drag = spin * flow.drag
    mass = spin**2 * flow.mass
    left = -spin * flow.weights.T * flow.rates
    return Rational.condensed(
        direct=[drag + mass, drag + 2 * mass, mass],
        left=[left, left],
        rates=1 + flow.rates / spin,
        right=[flow.weights, flow.weights, 0 * flow.weights],
    )
