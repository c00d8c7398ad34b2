"""A model's full-size matrices, before supports and liquid act on them."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from fesolve.arrays import Array, Sparse
from fesolve.model.case import Case
from fesolve.model.inertia import Body, rotor_body

Solver = Callable[[Array], Array]
# For k values of z, the 6k rows that give each section's mean ux, uy, uz, θx, θy, θz.
Sections = Callable[[Array], Sparse]


def factorize_small(matrix: Sparse, definite: bool = True) -> Solver:
    options = {"permc_spec": "MMD_AT_PLUS_A", "diag_pivot_thresh": 0.0} if definite else {}
    return splu(sparse.csc_array(matrix), **options).solve


@dataclass(frozen=True, eq=False)
class Cavity:
    """An inviscid liquid of `density` ρ and pressure p, with n pointing out of the solid:

        K u − ω² M u + C p = f          C = ∫Γ v·n p
        H p − ω² Q p + ω² ρ Cᵀ u = 0    H = ∫ ∇p·∇q,  Q = ∫ p q / c²

    Q is None where the liquid is taken as incompressible. `samples` picks pressures, weighted
    by their energy, by which the modes of two systems on one mesh are matched.
    """

    laplacian: Sparse
    compressibility: Sparse | None
    coupling: Sparse
    density: float
    is_closed: bool
    samples: Sparse


@dataclass(frozen=True, eq=False)
class Structure:
    """M ü + Ω G u̇ + (K + iD) u = f for the free rotor, in SI. D is the loss factor's share.

    `rigid_motions` are the six about the origin. `displacement` gives three rows for each of some
    points; without it, sections stay plane. `clamps` lists the unknowns that a clamp at z holds;
    without an entry it holds its section's mean motion. `idle` unknowns take no part.
    """

    stiffness: Sparse
    mass: Sparse
    loss: Sparse
    rigid_motions: Array
    sections: Sections
    gyroscopic: Sparse | None = None
    displacement: Callable[[Array], Sparse] | None = None
    clamps: dict[float, Array] = field(default_factory=dict)
    idle: Array = field(default_factory=lambda: np.empty(0, dtype=int))
    cavity: Cavity | None = None
    factorize: Callable[..., Solver] = factorize_small
    geometry: Any = None  # what the model needs to draw its fields

    @property
    def size(self) -> int:
        return self.stiffness.shape[0]

    def motion_at(self, points: Array) -> Sparse:
        """The rows that give ux, uy, uz at each point."""
        if self.displacement:
            return self.displacement(points)
        z, station = np.unique(points[:, 2], return_inverse=True)
        return carried_by_sections(points * [1, 1, 0], station, len(z)) @ self.sections(z)


def rigid_motions(points: Array) -> Array:
    """u = t + θ × x at each point for the six (t, θ): an array (points, 3, 6)."""
    motions = np.zeros((len(points), 3, 6))
    motions[:, :, :3] = np.eye(3)
    motions[:, :, 3:] = np.swapaxes(np.cross(np.eye(3), points[:, None]), 1, 2)
    return motions


def transport(distance: Array) -> Array:
    """The 6 × 6 that carries a section's motion rigidly by `distance` along z."""
    matrix = np.tile(np.eye(6), (*np.shape(distance), 1, 1))
    matrix[..., 0, 4], matrix[..., 1, 3] = distance, -distance
    return matrix


def carried_by_sections(offsets: Array, station: Array, stations: int) -> Sparse:
    """The rows from the motions of `stations` sections to those of points fixed to them."""
    blocks = (rigid_motions(offsets), station, np.arange(len(station) + 1))
    return sparse.bsr_array(blocks, shape=(3 * len(station), 6 * stations)).tocsr()


def on_sections(sections: Sections, z: list[float], blocks: list[Array]) -> Sparse:
    """The matrix of 6 × 6 `blocks` that act on the sections at z."""
    rows = sections(np.array(z, dtype=float))
    if not z:
        return sparse.csr_array((rows.shape[1],) * 2)
    middle = sparse.csr_array(sparse.block_diag(blocks))
    middle.eliminate_zeros()
    return sparse.csr_array(rows.T @ (middle @ rows))


def inertia_block(body: Body) -> Array:
    return np.diag([body.mass] * 3 + [body.diametral] * 2 + [body.polar])


def gyroscopic_block(polar: float) -> Array:
    block = np.zeros((6, 6))
    block[3, 4], block[4, 3] = polar, -polar
    return block


def softest_frequency(case: Case) -> float:
    """√(EI/mL³) in rad/s with the thinnest section: of the order of the first mode, and below it."""
    rigidity = min(
        (s.material or case.material).youngs_modulus * np.pi / 4 * (s.outer[0] ** 4 - s.inner[0] ** 4)
        for s in case.shaft
    )
    return float(np.sqrt(rigidity / (rotor_body(case).mass * case.length**3)))
