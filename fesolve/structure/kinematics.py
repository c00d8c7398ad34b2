"""The rigid motion of a cross-section, in which all models meet.

A section has six motions, (ux, uy, uz, θx, θy, θz) in m and rad, and the six loads that work on
them, (Fx, Fy, Fz, Mx, My, Mz) in N and N·m. The shaft's axis is z.
"""

from collections.abc import Callable

import numpy as np
from scipy import linalg, sparse

from fesolve.arrays import Array, Sparse
from fesolve.geometry.inertia import Body

# The places of a section's six motions or loads.
ALONG_X, ALONG_Y, ALONG_Z, ABOUT_X, ABOUT_Y, ABOUT_Z = range(6)

# For k values of z in m, the 6k rows that give each section's motions from a model's unknowns.
Sections = Callable[[Array], Sparse]

# J, the cross product with z, on a section's six motions or loads.
TURN = np.kron(np.eye(2), [[0.0, -1, 0], [1, 0, 0], [0, 0, 0]])
_IDENTITY = np.eye(6)
_LATERAL = -TURN @ TURN  # keeps the x and y components

# The parts of a complex amplitude that whirl forward, whirl backward, and lie along z.
WHIRLS = np.array(
    [
        (_LATERAL - 1j * TURN) / 2,
        (_LATERAL + 1j * TURN) / 2,
        np.eye(6) - _LATERAL,
    ]
)


def rigid_motions(points: Array) -> Array:
    """The displacement u = t + θ × x of some points under each of the six unit motions (t, θ).

    Args:
        points: x in m, from the centre of rotation: (points, 3).

    Returns:
        An array (points, 3, 6).
    """
    motions = np.zeros((len(points), 3, 6))
    motions[:, :, :3] = np.eye(3)
    for axis in range(3):
        motions[:, :, ABOUT_X + axis] = np.cross(np.eye(3)[axis], points)
    return motions


def transport(distance: Array) -> Array:
    """The 6 × 6 that carries a section's motion rigidly along z, for each `distance` in m."""
    matrix = np.empty((*np.shape(distance), 6, 6))
    matrix[...] = _IDENTITY
    matrix[..., ALONG_X, ABOUT_Y] = distance
    matrix[..., ALONG_Y, ABOUT_X] = -distance
    return matrix


def rotation(angle: Array | float) -> Array:
    """The 6 × 6 that turns a section's motions or loads about z, for each `angle` in rad.

    This is Rodrigues' formula, I + J sin α + J² (1 − cos α).
    """
    alpha = np.asarray(angle)[..., None, None]
    return np.eye(6) + np.sin(alpha) * TURN + (1 - np.cos(alpha)) * TURN @ TURN


def circles(points: Array, theta: Array) -> Array:
    """The x, y, z of each (r, z) in `points` at each angle `theta`: (points × angles, 3)."""
    r = points[:, :1]
    z = np.broadcast_to(points[:, 1:], (len(points), len(theta)))
    return np.stack([r * np.cos(theta), r * np.sin(theta), z], axis=-1).reshape(-1, 3)


def wedges_of(triangles: Array, angles: int) -> Array:
    """The six points of each wedge that `triangles` sweep, on their `circles` of so many `angles`."""
    this_angle = np.arange(angles)[:, None, None]
    behind = triangles * angles + this_angle
    ahead = triangles * angles + (this_angle + 1) % angles
    return np.concatenate([behind, ahead], axis=2).reshape(-1, 6)


def carried_by_sections(offsets: Array, station: Array, stations: int) -> Sparse:
    """The rows that give the displacement of points which are fixed to sections.

    Args:
        offsets: Each point's place in m from the centre of its section: (points, 3).
        station: The number of each point's section.
        stations: How many sections there are.

    Returns:
        Three rows for each point, on the six motions of each section.
    """
    one_block_a_row = np.arange(len(station) + 1)
    blocks = (rigid_motions(offsets), station, one_block_a_row)
    return sparse.bsr_array(blocks, shape=(3 * len(station), 6 * stations)).tocsr()


def on_sections(sections: Sections, z: list[float], blocks: list[Array]) -> Sparse:
    """The matrix Σ Sᵀ B S, on a model's unknowns, of 6 × 6 `blocks` B at the sections at `z`."""
    rows = sections(np.array(z, dtype=float))
    if not z:
        size = rows.shape[1]
        return sparse.csr_array((size, size))
    middle = sparse.csr_array(linalg.block_diag(*blocks))
    middle.eliminate_zeros()
    return sparse.csr_array(rows.T @ (middle @ rows))


def inertia_block(body: Body) -> Array:
    """A rigid body's 6 × 6 mass matrix about its centre, in kg and kg·m²."""
    return np.diag([body.mass, body.mass, body.mass, body.diametral, body.diametral, body.polar])
