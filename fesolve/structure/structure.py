"""A model's full-size matrices, before supports and liquid act on them."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import splu

from fesolve.arrays import Array, Sparse
from fesolve.case.case import Case
from fesolve.geometry.inertia import Body, rotor_body

Solver = Callable[[Array], Array]
# For k values of z, the 6k rows that give each section's mean ux, uy, uz, θx, θy, θz.
Sections = Callable[[Array], Sparse]

# The cross product with z, on a section's six motions or six loads.
TURN = np.kron(np.eye(2), [[0.0, -1, 0], [1, 0, 0], [0, 0, 0]])
# The parts of a complex amplitude that whirl forward, whirl backward, and lie along z.
WHIRLS = (
    np.array([-1j * TURN - TURN @ TURN, 1j * TURN - TURN @ TURN, 2 * np.eye(6) + 2 * TURN @ TURN])
    / 2
)


def factorize_small(matrix: Sparse, definite: bool = True, block: int = 1) -> Solver:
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
class Spin:
    """What the speed Ω adds to s² M + K.

    In axes that turn with the shaft it is s Ω `coriolis` + Ω² `centrifugal`. In fixed axes it is
    s Ω `gyroscopic`, and `turn` is J, the cross product with z. A solid has no fixed form.
    """

    coriolis: Sparse
    centrifugal: Sparse
    gyroscopic: Sparse = None
    turn: Sparse = None


def spin_of(mass: Sparse, gyroscopic: Sparse, turn: Sparse) -> Spin:
    """For a round rotor, whose turning form follows from putting s + ΩJ for s."""
    return Spin(2 * mass @ turn + gyroscopic, (mass @ turn + gyroscopic) @ turn, gyroscopic, turn)


@dataclass(frozen=True, eq=False)
class Jumps:
    """How an intact rotor takes a jump d, of six motions in fixed axes, imposed at some sections.

    The jumps act as the force `loads`ᵀ d, and the section loads there are `loads` u − `stiffness` d.
    `sections` gives what they add to the motion at some z: (z, 6, jumps).
    """

    loads: Sparse
    stiffness: Array
    sections: Callable[[Array], Array]


@dataclass(frozen=True, eq=False)
class Structure:
    """M ü + (K + iD) u = f for the free rotor at rest, in SI. D is the loss factor's share.

    `rigid_motions` are the six about the origin. `displacement` gives three rows for each of some
    points; without it, sections stay plane. `clamps` lists the unknowns that a clamp at z holds;
    without an entry it holds its section's mean motion. `idle` unknowns take no part.
    `spin` is given a static solver, for the stress of spinning. A rotor with `damping`, which is C
    and CJ, has its supports in its own matrices.
    """

    stiffness: Sparse
    mass: Sparse
    loss: Sparse
    rigid_motions: Array
    sections: Sections
    spin: Callable[[Solver], Spin]
    displacement: Callable[[Array], Sparse] | None = None
    clamps: dict[float, Array] = field(default_factory=dict)
    idle: Array = field(default_factory=lambda: np.empty(0, dtype=int))
    damping: tuple[Sparse, Sparse] | None = None
    # Rigid discs, which move with one section: its z, their span, and the shaft's radius there.
    bodies: tuple[tuple[float, tuple[float, float], float], ...] = ()
    cavity: Cavity | None = None
    factorize: Callable[..., Solver] = factorize_small
    labels: Array | None = None  # of the unknowns, the same in the cracked and the intact rotor
    geometry: Any = None  # what the model needs to draw its fields

    @property
    def size(self) -> int:
        return self.stiffness.shape[0]

    def motion_at(self, points: Array) -> Sparse:
        """The rows that give ux, uy, uz at each point."""
        if self.displacement:
            return self.displacement(points)
        carriers, radius = points[:, 2].copy(), np.hypot(points[:, 0], points[:, 1])
        for position, (z0, z1), hub in self.bodies:
            carriers[(z0 - 1e-9 <= points[:, 2]) & (points[:, 2] <= z1 + 1e-9) & (radius > hub)] = (
                position
            )
        z, station = np.unique(carriers, return_inverse=True)
        offsets = points - np.outer(carriers, [0, 0, 1])
        return carried_by_sections(offsets, station, len(z)) @ self.sections(z)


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
    middle = sparse.csr_array(linalg.block_diag(*blocks))
    middle.eliminate_zeros()
    return sparse.csr_array(rows.T @ (middle @ rows))


def inertia_block(body: Body) -> Array:
    return np.diag([body.mass] * 3 + [body.diametral] * 2 + [body.polar])


def spin_blocks(inertia: Array) -> Spin:
    """The 6 × 6 blocks of rigid slices, from their blocks of inertia."""
    gyroscopic = np.zeros_like(inertia)
    gyroscopic[..., 3, 4], gyroscopic[..., 4, 3] = inertia[..., 5, 5], -inertia[..., 5, 5]
    return spin_of(inertia, gyroscopic, TURN)


def rotation(angle: Array | float) -> Array:
    """The 6 × 6 that turns a section's motions or loads about z."""
    at = np.asarray(angle)[..., None, None]
    return np.eye(6) + np.sin(at) * TURN + (1 - np.cos(at)) * TURN @ TURN


def softest_frequency(case: Case) -> float:
    """√(EI/mL³) in rad/s with the thinnest section: of the order of the first mode, and below it."""
    if case.lumped:
        return (case.lumped.stiffness[0][0] / case.lumped.mass[0][0]) ** 0.5 / 3
    rigidity = min(
        (s.material or case.material).youngs_modulus
        * np.pi
        / 4
        * (s.outer[0] ** 4 - s.inner[0] ** 4)
        for s in case.shaft
    )
    return float(np.sqrt(rigidity / (rotor_body(case).mass * case.length**3)))
