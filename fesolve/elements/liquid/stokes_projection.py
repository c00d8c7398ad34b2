"""The flow at every frequency and viscosity, from a few solutions (a rational Krylov method).

With the viscous matrix A, the mass M and the divergence B, a wall that moves as exp(st) in a liquid
of kinematic viscosity ν drives the velocity v and the pressure p of the flow

    (A + k² M) v + Bᵀ p = 0,    B v = 0,    v = the wall's velocity on the wall,

which depends on s and ν only through k² = s/ν. The flows at a few real k², and their derivatives,
span those at every complex one. In that span the problem is diagonalised, A w = λ M w, into flows
that decay at the rates νλ when the wall is held. The wall's impedance per density is then

    Z(s) = ν D + s M∞ + Σ c cᵀ s ν λ / (s + ν λ),    c = wᵀ M v₀,

where v₀ is the steady flow, D = v₀ᵀ A v₀ its drag, and M∞ = v₀ᵀ M v₀ − Σ c cᵀ the added mass
without viscosity.
"""

from dataclasses import dataclass

import numpy as np
from scipy import linalg, sparse

from fesolve.arrays import Array, Sparse
from fesolve.elements.liquid.stokes_forms import StokesMatrices
from fesolve.fem.factorization import factorize

LEAST_NEW_ENERGY = 1e-7  # a mixture of unit flows with less energy than this adds nothing


@dataclass(frozen=True, eq=False)
class ProjectedFlow:
    """The terms of Z(s) for some wall motions, and the flows behind them.

    Attributes:
        drag: D, in m.
        mass: M∞, in m³.
        rates: λ of each decaying flow, in 1/m².
        weights: The c, in rows.
        flux: The volume that each motion takes from a closed liquid, in m².
        steady: The steady flow of each motion, in columns, at the points that were asked for.
        decaying: The decaying flows, likewise.
    """

    drag: Array
    mass: Array
    rates: Array
    weights: Array
    flux: Array
    steady: Array
    decaying: Array

    def __add__(self, other: "ProjectedFlow") -> "ProjectedFlow":
        """Both together, for two sets of unknowns that do not act on each other."""
        return ProjectedFlow(
            drag=self.drag + other.drag,
            mass=self.mass + other.mass,
            rates=np.concatenate([self.rates, other.rates]),
            weights=np.vstack([self.weights, other.weights]),
            flux=self.flux + other.flux,
            steady=self.steady + other.steady,
            decaying=np.hstack([self.decaying, other.decaying]),
        )


class DrivenFlow:
    """The equations for the free unknowns, driven by some motions of the wall.

    Args:
        matrices: Those of the whole liquid.
        free: The numbers of the unknowns to solve for.
        wall: All unknowns for each motion, in columns: its velocity on the wall, and else zero.
        is_closed: Whether the liquid cannot give way when the wall changes its volume.
    """

    def __init__(self, matrices: StokesMatrices, free: Array, wall: Array, is_closed: bool) -> None:
        self.matrices = matrices
        self.free = free
        self.wall = wall
        self.moving = np.flatnonzero(wall.any(axis=0))  # the other motions drive no flow here
        self.viscous = matrices.viscous[free][:, free]
        self.mass = matrices.mass[free][:, free]
        self._wall_drag = (matrices.viscous @ wall[:, self.moving])[free]
        self._wall_momentum = (matrices.mass @ wall[:, self.moving])[free]

        source = -(matrices.divergence @ wall)
        divergence = matrices.divergence[:, free]
        entries_per_row = np.diff(divergence.indptr)
        has_equation = entries_per_row > 0  # a pure swirl has no divergence, and so no pressure
        self.flux = np.zeros(wall.shape[1])
        if is_closed:
            # What the wall displaces is taken up by even compression. The mean pressure drops out.
            self.flux = source.sum(axis=0)
            source -= np.outer(matrices.volumes / matrices.volumes.sum(), self.flux)
            has_equation[matrices.volumes.argmax()] = False
        self._divergence = divergence[has_equation]
        self._source = source[has_equation][:, self.moving]

        # Upper triangles of the saddle-point matrix [[A + k² M, Bᵀ], [B, 0]], without k² and with it.
        blocks = [[self.viscous, self._divergence.T], [self._divergence, None]]
        self._steady_matrix = sparse.triu(sparse.block_array(blocks), format="csr")
        self._inertia_matrix = sparse.triu(self.mass, format="csr")
        self._inertia_matrix.resize(self._steady_matrix.shape)

    def solve(self, k2: float) -> tuple[Array, Array]:
        """The flow of each of the `moving` motions at k², and its derivative by log k²."""
        matrix = self._steady_matrix + k2 * self._inertia_matrix
        # The cells' sizes span many decades, so each equation is scaled to a unit pivot.
        velocity_scale = matrix.diagonal()[: len(self.free)] ** -0.5
        pressure_scale = (self._divergence.power(2) @ velocity_scale**2) ** -0.5
        scale = np.concatenate([velocity_scale, pressure_scale])
        # This multiplies each stored entry (i, j) by scale[i] scale[j], in place.
        matrix.data *= np.repeat(scale, np.diff(matrix.indptr)) * scale[matrix.indices]
        solve = factorize(matrix, definite=False, symmetric=True, planar=True)

        def velocity(force: Array, source: Array) -> Array:
            solution = solve(scale[:, None] * np.vstack([force, source]))
            return velocity_scale[:, None] * solution[: len(self.free)]

        flow = velocity(-(self._wall_drag + k2 * self._wall_momentum), self._source)
        if not k2:
            return flow, np.zeros_like(flow)
        momentum = self._wall_momentum + self.mass @ flow
        return flow, velocity(-k2 * momentum, np.zeros_like(self._source))


def project(problem: DrivenFlow, shifts: Array, to_kept_points: Sparse) -> ProjectedFlow:
    """Project the flow on its solutions at k² = 0 and at the rising `shifts`, in 1/m².

    Args:
        problem: The equations.
        shifts: They should cover the range of |k²| that is wanted.
        to_kept_points: The matrix from all unknowns to the velocities that are to be kept.
    """
    steady = problem.wall.copy()
    steady_inside, basis = _sample_flows(problem, shifts)
    steady[np.ix_(problem.free, problem.moving)] = steady_inside
    middle_shift = np.sqrt(shifts[0] * shifts[-1])
    rates, mixtures = _decaying_flows(problem, basis, middle_shift)

    momentum = problem.matrices.mass @ steady
    weights = mixtures.T @ (basis.T @ momentum[problem.free])
    return ProjectedFlow(
        drag=steady.T @ (problem.matrices.viscous @ steady),
        mass=steady.T @ momentum - weights.T @ weights,
        rates=rates,
        weights=weights,
        flux=problem.flux,
        steady=to_kept_points @ steady,
        decaying=(to_kept_points[:, problem.free] @ basis) @ mixtures,
    )


def _sample_flows(problem: DrivenFlow, shifts: Array) -> tuple[Array, Array]:
    """The steady flow, and a basis of flows that vanish on the wall and have no divergence."""
    steady, _ = problem.solve(0.0)
    basis = np.empty((len(steady), len(shifts), 2, steady.shape[1]))
    previous = steady
    for i, k2 in enumerate(shifts):
        flow, slope = problem.solve(k2)
        # The difference of two neighbours lives at one length scale, which keeps it independent.
        basis[:, i, 0] = flow - previous
        basis[:, i, 1] = slope
        previous = flow
    return steady, basis.reshape(len(steady), -1)


def _decaying_flows(problem: DrivenFlow, basis: Array, middle: float) -> tuple[Array, Array]:
    """Solve A w = λ M w in the basis. Returns λ, and the mixtures that give w with wᵀ M w = 1.

    The λ span ten decades, so it is solved for μ = 1/(λ + `middle`), which keeps both ends exact.
    """
    mass = _gram(problem.mass, basis)
    energy = _gram(problem.viscous, basis) + middle * mass
    orthonormal = _orthonormal_mixtures(energy)

    mu, mixtures = linalg.eigh(orthonormal.T @ mass @ orthonormal, driver="evd")
    decays = (mu > 0) & (mu < 1 / middle)  # the rest is rounding error
    return 1 / mu[decays] - middle, orthonormal @ mixtures[:, decays] / np.sqrt(mu[decays])


def _orthonormal_mixtures(energy: Array) -> Array:
    """Columns Q with Qᵀ `energy` Q = I. Mixtures that are nearly dependent are left out."""
    scale = energy.diagonal() ** -0.5
    energies, mixtures = linalg.eigh(energy * np.outer(scale, scale), driver="evd")
    is_new = energies > LEAST_NEW_ENERGY
    return scale[:, None] * mixtures[:, is_new] / np.sqrt(energies[is_new])


def _gram(matrix: Sparse, basis: Array, panel: int = 64) -> Array:
    """The symmetric basisᵀ matrix basis. Its upper triangle is found `panel` columns at a time."""
    size = basis.shape[1]
    gram = np.zeros((size, size))
    for start in range(0, size, panel):
        stop = start + panel
        gram[:stop, start:stop] = basis[:, :stop].T @ (matrix @ basis[:, start:stop])
    return np.triu(gram) + np.triu(gram, 1).T
