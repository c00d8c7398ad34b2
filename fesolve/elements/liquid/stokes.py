"""Unsteady Stokes flow round a body of revolution, one circumferential harmonic at a time.

    s v = ∇·(−p I/ρ + 2ν ε(v)),   ∇·v = 0,   v = the wall's velocity on the wall

depends on s and ν only through k² = s/ν. Flows for a few real k² span those for every complex one,
so the problem is projected on them once and diagonalised there (a rational Krylov method).
"""

import logging
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import linalg, sparse

from fesolve.arrays import Array, Sparse
from fesolve.elements.liquid.wall import wall_motions
from fesolve.fem.assembly import assemble
from fesolve.fem.factorization import factorize
from fesolve.fem.fenics import fem, ufl
from fesolve.fem.mesh import create_mesh
from fesolve.geometry import Ring, Tank
from fesolve.meshing.half_plane import HalfPlaneMesh, mesh_half_plane

log = logging.getLogger(__name__)
DEGREE = 3  # of the velocity; the pressure's is one less (Taylor-Hood)
DECADES_PER_SHIFT = 1.2


def solve_flow(
    tank: Tank, wet: list[Ring], wavenumbers: tuple[float, float], profile: Array
) -> dict[str, Array]:
    """The arrays of a `Flow`, good between the two |k| in 1/m. `profile` holds (r, z) to sample."""
    log.info("Solving the viscous flow")
    mesh = mesh_half_plane(tank, wet, thinnest=2 / wavenumbers[1])
    low, high = 2 * np.log10(wavenumbers) + [0, 1.5]
    shifts = np.logspace(low, high, int(np.ceil((high - low) / DECADES_PER_SHIFT)) + 1)
    space = _Space(mesh)
    ends = mesh.points[mesh.rotor]
    samples = np.concatenate([ends[:, 0] + t * (ends[:, 1] - ends[:, 0]) for t in (0.2113, 0.7887)])
    lengths = np.tile(np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1) / 2, 2)
    arrays = {
        "points": mesh.points,
        "triangles": mesh.triangles,
        "samples": samples,
        "areas": 2 * np.pi * samples[:, 0] * lengths,
    }
    shown = sparse.vstack([space.at_vertices(), space.interpolation(profile)])
    for m in (0, 1):
        problem = space.problem(m)
        wall = wall_motions(wet, m, *space.coordinates[space.rotor].T)
        wall[:, 1] += m * wall[:, 0]
        lift = np.zeros((len(space.coordinates), 3, wall.shape[2]))
        lift[space.rotor] = wall
        lift = lift.reshape(-1, wall.shape[2]) * problem.off_axis[:, None]
        found = _project(problem, lift, shifts, is_closed=tank.is_closed and m == 0)
        fields = found.pop("fields")
        abc = (shown @ fields.reshape(len(space.coordinates), -1)).reshape(-1, 3, fields.shape[1])
        abc[:, 1] -= m * abc[:, 0]
        arrays |= {f"{name}{m}": value for name, value in found.items()}
        arrays[f"velocity{m}"] = abc.astype(np.float32)
    return arrays


@dataclass(frozen=True, eq=False)
class _Problem:
    """∫ 2 ε:ε, ∫ v·v and ∫ q ∇·v over the whole liquid, and ∫ q."""

    viscous: Sparse
    mass: Sparse
    divergence: Sparse
    volumes: Array
    free: Array
    off_axis: Array


class _Space:
    """The unknowns at each node are (a, b + m a, c), so that the axis fixes two of them."""

    def __init__(self, mesh: HalfPlaneMesh) -> None:
        self.source, self.mesh = mesh, create_mesh(mesh.points, mesh.triangles)
        self.velocities = fem.functionspace(self.mesh, ("Lagrange", DEGREE, (3,)))
        self.pressures = fem.functionspace(self.mesh, ("Lagrange", DEGREE - 1))
        self.coordinates = self.velocities.tabulate_dof_coordinates()[:, :2]
        geometry = self.mesh.geometry
        self.corners = geometry.input_global_indices[geometry.dofmaps[0]]
        self.rotor, self.vessel = self._on(mesh.rotor), self._on(mesh.vessel)
        self.axis, self.far = self._on(mesh.axis), self._on(mesh.far)

    def _on(self, edges: Array) -> Array:
        """The nodes on some edges of the mesh."""
        size, layout = len(self.source.points), self.velocities.dofmap.dof_layout
        keys, found = edges.min(axis=1) * size + edges.max(axis=1), []
        for side in range(3):
            ends = np.delete(self.corners, side, axis=1)
            cells = np.isin(ends.min(axis=1) * size + ends.max(axis=1), keys)
            found.append(self.velocities.dofmap.list[cells][:, layout.entity_closure_dofs(1, side)])
        return np.unique(np.concatenate(found))

    def at_vertices(self) -> Sparse:
        node = np.empty(len(self.source.points), dtype=int)
        node[self.corners] = self.velocities.dofmap.list[:, :3]
        return sparse.eye_array(len(self.coordinates), format="csr")[node]

    def interpolation(self, targets: Array) -> Sparse:
        a, b, c = np.moveaxis(self.source.points[self.corners], 1, 0)
        inverse = np.linalg.inv(np.stack([b - a, c - a], axis=2))
        xi = np.einsum("cij,tcj->tci", inverse, targets[:, None] - a)
        cell = np.minimum(xi.min(axis=2), 1 - xi.sum(axis=2)).argmax(axis=1)
        element = self.velocities.element.basix_element
        values = element.tabulate(0, xi[np.arange(len(cell)), cell])[0, :, :, 0]
        rows = np.arange(0, values.size + 1, values.shape[1])
        nodes = self.velocities.dofmap.list[cell].ravel()
        return sparse.csr_array((values.ravel(), nodes, rows), (len(cell), len(self.coordinates)))

    def problem(self, harmonic: int) -> _Problem:
        r, m = ufl.SpatialCoordinate(self.mesh)[0], fem.Constant(self.mesh, float(harmonic))

        def velocity(w: Any) -> Any:
            return ufl.as_vector([w[0], w[1] - m * w[0], w[2]])

        def strain(w: Any) -> Any:
            """ε_rr, ε_θθ, ε_zz, and √2 times ε_rθ, ε_rz, ε_θz."""
            a, b, c = velocity(w)
            shear = [b.dx(0) - (b + m * a) / r, a.dx(1) + c.dx(0), b.dx(1) - m * c / r]
            return ufl.as_vector([a.dx(0), (a + m * b) / r, c.dx(1), *(g / 2**0.5 for g in shear)])

        u, v = ufl.TrialFunction(self.velocities), ufl.TestFunction(self.velocities)
        p, q = ufl.TrialFunction(self.pressures), ufl.TestFunction(self.pressures)
        dx, ring = ufl.dx(metadata={"quadrature_degree": 2 * DEGREE + 1}), np.pi * (2 - m) * r
        viscous, mass, divergence, gram = (
            assemble(integrand * ring * dx)
            for integrand in (
                2 * ufl.inner(strain(u), strain(v)),
                ufl.inner(velocity(u), velocity(v)),
                q * (strain(u)[0] + strain(u)[1] + strain(u)[2]),
                p * q,
            )
        )
        for matrix in (viscous, mass, divergence):
            matrix.eliminate_zeros()
        off_axis = np.ones((len(self.coordinates), 3), dtype=bool)
        off_axis[self.axis[:, None], [1, 2] if harmonic else [0, 1]] = False
        free = off_axis.copy()
        free[self.rotor] = free[self.vessel] = False
        free[self.far, 1 - harmonic :] = False  # at rest, but for what the rotor pushes out
        return _Problem(
            viscous, mass, divergence, gram.sum(axis=1), np.flatnonzero(free), off_axis.ravel()
        )


def _project(problem: _Problem, lift: Array, shifts: Array, is_closed: bool) -> dict[str, Array]:
    """The impedance per density, Z = ν D + s M + Σ c cᵀ s ν λ / (s + ν λ), and the flows behind it."""
    A, M, B, free = problem.viscous, problem.mass, problem.divergence, problem.free
    source, flux = -(B @ lift), np.zeros(lift.shape[1])
    if is_closed:
        # What the wall displaces is taken up by even compression, and the mean pressure drops out.
        flux = source.sum(axis=0)
        source -= np.outer(problem.volumes / problem.volumes.sum(), flux)
        keep = np.arange(len(source)) != problem.volumes.argmax()
        B, source = B[keep], source[keep]
    Af, Mf, Bf = A[free][:, free], M[free][:, free], B[:, free]
    A_lift, M_lift = (A @ lift)[free], (M @ lift)[free]

    def flow(k2: float) -> tuple[Array, Array]:
        """The flow, and its derivative by the logarithm of k²."""
        momentum = Af + k2 * Mf
        # The cells' sizes span many decades, so each equation is scaled to its own diagonal.
        scale = momentum.diagonal() ** -0.5
        scale = np.concatenate([scale, (Bf.power(2) @ scale**2) ** -0.5])
        matrix = sparse.block_array([[momentum, Bf.T], [Bf, None]], format="csr")
        matrix = sparse.diags_array(scale) @ matrix @ sparse.diags_array(scale)
        solve = factorize(matrix, definite=False, symmetric=True)

        def velocity(force: Array, source: Array) -> Array:
            return (scale[:, None] * solve(scale[:, None] * np.vstack([force, source])))[
                : len(free)
            ]

        v = velocity(-(A_lift + k2 * M_lift), source)
        return v, velocity(-k2 * (M_lift + Mf @ v), 0 * source)

    flows, slopes = zip(*(flow(k2) for k2 in (0.0, *shifts)))
    steady = lift.copy()
    steady[free] = flows[0]
    # Differences of neighbours each live at one scale, which keeps them independent.
    W = np.hstack([*np.diff(flows, axis=0), *slopes[1:]])
    middle = np.sqrt(shifts[0] * shifts[-1])
    mass = W.T @ (Mf @ W)
    energy = W.T @ (Af @ W) + middle * mass
    scale = energy.diagonal() ** -0.5
    values, vectors = linalg.eigh(energy * np.outer(scale, scale))
    independent = scale[:, None] * vectors[:, values > 1e-7] / np.sqrt(values[values > 1e-7])
    mu, vectors = linalg.eigh(independent.T @ mass @ independent)
    valid = (mu > 0) & (mu < 1 / middle)
    modes = W @ (independent @ vectors[:, valid] / np.sqrt(mu[valid]))
    momentum = M @ steady
    weights = modes.T @ momentum[free]
    inside = np.zeros((len(lift), modes.shape[1]))
    inside[free] = modes
    return {
        "drag": steady.T @ (A @ steady),
        "mass": steady.T @ momentum - weights.T @ weights,
        "rates": 1 / mu[valid] - middle,
        "weights": weights,
        "flux": flux,
        "fields": np.hstack([steady, inside]),
    }
