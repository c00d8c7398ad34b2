"""A basis for the motions of the rotor's wet wall, which depends on its shape alone.

Harmonic 1 is the velocity (a cos θ, b sin θ, c cos θ) in (r, θ, z); harmonic 0 is (a, b, c).
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.interpolate import BSpline
from scipy.sparse.linalg import LinearOperator, aslinearoperator

from fesolve.arrays import Array
from fesolve.geometry import Ring
from fesolve.structure import Structure, circles

ANGLES = 8


def wall_motions(wet: list[Ring], harmonic: int, r: Array, z: Array) -> Array:
    """(a, b, c) of each motion at the points: an array (points, 3, motions).

    Sections shift and turn as cubic splines along z, and each disc may also dish.
    """
    z0, z1 = wet[0].z0, wet[-1].z1
    shaft, widest = min(min(ring.outer) for ring in wet), max(max(ring.outer) for ring in wet)
    discs = [ring for ring in wet if min(ring.outer) > max(2 * shaft, ring.z1 - ring.z0)]

    def splines(most: int) -> Array:
        spans = int(np.clip((z1 - z0) / (2 * shaft), 1, most + 2 * min(len(discs), 10)))
        knots = np.concatenate([[z0] * 3, np.linspace(z0, z1, spans + 1), [z1] * 3])
        return BSpline.design_matrix(np.clip(z, z0, z1), knots, 3).toarray()

    arm = r[:, None] / widest
    if harmonic == 1:
        shift, tilt = splines(10), arm * splines(3)
        motions = [
            np.stack([shift, -shift, 0 * shift], 1),
            np.stack([0 * tilt, 0 * tilt, -tilt], 1),
        ]
    else:
        along = splines(3)
        motions = [
            np.stack([0 * along, 0 * along, along], 1),
            np.stack([0 * along, arm * along, 0 * along], 1),
        ]
    for disc in discs:
        span, height = max(disc.outer) - shaft, z - (disc.z0 + disc.z1) / 2
        t = np.maximum(r - shaft, 0) / span * (np.abs(height) < (disc.z1 - disc.z0) / 2 + 1e-9)
        for power in (2, 3):  # a thin plate, whose normals stay normal
            c, slope = t**power, power * t ** (power - 1) / span
            around = harmonic * height * c / np.maximum(r, shaft)
            motions.append(np.stack([-height * slope, around, c], 1)[..., None])
    return np.concatenate(motions, axis=2)


def revolve(abc: Array, harmonic: int, theta: Array, turn: float = 0.0) -> Array:
    """(points, 3, …) of one harmonic, turned about z, as x, y, z: (points, angles, 3, …)."""
    a, b, c = (abc[:, None, k] for k in range(3))
    theta = theta.reshape(1, -1, *[1] * (abc.ndim - 2))
    even, odd = (np.cos(theta - turn), np.sin(theta - turn)) if harmonic else (1 + 0 * theta,) * 2
    radial, around, cos, sin = a * even, b * odd, np.cos(theta), np.sin(theta)
    return np.stack([radial * cos - around * sin, radial * sin + around * cos, c * even], axis=2)


@dataclass(frozen=True, eq=False)
class Wall:
    """Fits the basis to a model's motion at `samples` (r, z), each standing for an area.

    The coordinates are those of harmonic 1 along x, the same along y, then harmonic 0.
    """

    wet: list[Ring]
    samples: Array
    areas: Array

    @cached_property
    def _fit(self) -> tuple[Array, Array, Array, Array]:
        theta = 2 * np.pi * np.arange(ANGLES) / ANGLES
        lateral, round_ = (wall_motions(self.wet, m, *self.samples.T) for m in (1, 0))
        fields = [
            revolve(lateral, 1, theta),
            revolve(lateral, 1, theta, np.pi / 2),
            revolve(round_, 0, theta),
        ]
        basis = np.concatenate(fields, axis=3).reshape(3 * ANGLES * len(self.samples), -1)
        weights = np.repeat(self.areas / self.areas.sum() / ANGLES, 3 * ANGLES)
        weighted = basis.T * weights
        fit = np.linalg.pinv(weighted @ basis, rcond=1e-9, hermitian=True) @ weighted
        return circles(self.samples, theta), basis, weights, fit

    def __call__(self, structure: Structure) -> LinearOperator:
        points, _, _, fit = self._fit
        rows = structure.motion_at(points)
        if structure.deformation.has_plane_sections:  # few unknowns
            return aslinearoperator((rows.T @ fit.T).T)
        return aslinearoperator(fit) @ aslinearoperator(rows)

    def misfit(self, structure: Structure, basis: Array) -> tuple[Array, Array]:
        """Mean squares over the wall, as forms on `basis`: what the fit misses, and the whole."""
        points, shapes, weights, fit = self._fit
        motion = structure.motion_at(points) @ basis
        missed = motion - shapes @ (fit @ motion)
        return (missed.T * weights) @ missed, (motion.T * weights) @ motion
