"""A basis for the motions of the rotor's wet wall, which depends on its shape alone.

A motion is given by its (a, b, c) along (r, θ, z). Harmonic 1 is the velocity
(a cos θ, b sin θ, c cos θ), and harmonic 0 is (a, b, c) all round.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.interpolate import BSpline
from scipy.sparse.linalg import LinearOperator, aslinearoperator

from fesolve.arrays import Array
from fesolve.geometry import Ring
from fesolve.structure import Structure, circles

ANGLES = 8  # at which a model's motion is sampled
# The most spans of the splines along the wet length: for sideways shift, and for all else.
SHIFT_SPANS = 10
OTHER_SPANS = 3
SPANS_PER_DISC = 2  # more, since a disc kinks the modes
MOST_DISCS_COUNTED = 10
ON_A_FACE = 1e-9  # m
LEAST_SAMPLED = 1e-9  # a mixture of motions with a smaller mean square, relative, is not fitted


def wall_motions(wet: list[Ring], harmonic: int, r: Array, z: Array) -> Array:
    """(a, b, c) of each motion of one harmonic at some points of the wall: (points, 3, motions).

    Sections shift and turn as cubic splines along z, and each disc may also dish.

    Args:
        wet: The rotor's outline within the liquid.
        harmonic: 0 or 1.
        r: The points' radii in m.
        z: Their places along the axis in m.
    """
    shaft_radius = min(min(ring.outer) for ring in wet)
    widest_radius = max(max(ring.outer) for ring in wet)
    # A ring counts as a disc if its radius exceeds both the shaft's diameter and its own width.
    discs = [ring for ring in wet if min(ring.outer) > max(2 * shaft_radius, ring.z1 - ring.z0)]
    start = wet[0].z0
    end = wet[-1].z1

    def splines(usual_spans: int) -> Array:
        """Their values, (points, splines). No span is shorter than the shaft's diameter."""
        most = usual_spans + SPANS_PER_DISC * min(len(discs), MOST_DISCS_COUNTED)
        spans = int(np.clip((end - start) / (2 * shaft_radius), 1, most))
        # Cubic splines need each end knot three more times. The design matrix holds their values.
        knots = np.pad(np.linspace(start, end, spans + 1), 3, mode="edge")
        return BSpline.design_matrix(np.clip(z, start, end), knots, 3).toarray()

    along = splines(OTHER_SPANS)
    turning = r[:, None] / widest_radius * along  # a section that turns moves in proportion to r
    if harmonic == 1:
        shift = splines(SHIFT_SPANS)
        motions = [_motion(a=shift, b=-shift), _motion(c=-turning)]  # sideways, and tilting
    else:
        motions = [_motion(c=along), _motion(b=turning)]  # sliding, and twisting
    motions += [_dishing(disc, shaft_radius, harmonic, r, z) for disc in discs]
    return np.concatenate(motions, axis=2)


def _motion(a: Array | float = 0.0, b: Array | float = 0.0, c: Array | float = 0.0) -> Array:
    """An array (points, 3, motions) from components that are each (points, motions), or zero."""
    return np.stack(np.broadcast_arrays(a, b, c), axis=1)


def _dishing(disc: Ring, hub: float, harmonic: int, r: Array, z: Array) -> Array:
    """Two shapes of a disc as a thin plate that is clamped at the `hub` radius.

    It deflects by w = t² or t³, with t from 0 at the hub to 1 at the rim. Its normals stay normal,
    so a point at the height h above its middle moves in the plane by −h ∇w (Kirchhoff).
    """
    span = max(disc.outer) - hub
    height = (z - (disc.z0 + disc.z1) / 2)[:, None]
    is_on_disc = np.abs(height) < (disc.z1 - disc.z0) / 2 + ON_A_FACE
    radius = np.maximum(r, hub)[:, None]
    t = np.where(is_on_disc, (radius - hub) / span, 0.0)
    powers = np.array([2, 3])
    deflection = t**powers
    slope = powers * t ** (powers - 1) / span
    return _motion(a=-height * slope, b=height * harmonic * deflection / radius, c=deflection)


def revolve(abc: Array, harmonic: int, theta: Array, turn: float = 0.0) -> Array:
    """One harmonic's x, y and z components at each angle: (points, angles, 3, …).

    Args:
        abc: Its (a, b, c), as an array (points, 3, …).
        harmonic: 0 or 1.
        theta: The angles round the axis, in rad.
        turn: By how much the whole field is turned about z, in rad.
    """
    a, b, c = np.moveaxis(abc[:, None], 2, 0)
    further_axes = [1] * (abc.ndim - 2)
    theta = theta.reshape(1, -1, *further_axes)
    if harmonic:
        even = np.cos(theta - turn)
        odd = np.sin(theta - turn)
    else:
        even = odd = np.ones_like(theta)
    radial = a * even
    tangential = b * odd
    x = radial * np.cos(theta) - tangential * np.sin(theta)
    y = radial * np.sin(theta) + tangential * np.cos(theta)
    return np.stack([x, y, c * even], axis=2)


@dataclass(frozen=True, eq=False)
class Wall:
    """Fits the basis to a model's motion on the wall, by least squares over its area.

    The wall's coordinates are those of harmonic 1 along x, the same along y, and then harmonic 0.

    Attributes:
        wet: The rotor's outline within the liquid.
        samples: The (r, z) of circles on the wall, in m.
        areas: The area that each circle stands for, in m².
    """

    wet: list[Ring]
    samples: Array
    areas: Array

    def __call__(self, structure: Structure) -> LinearOperator:
        """The rows that give the wall's coordinates from a structure's unknowns."""
        at_samples = structure.motion_at(self._points)
        if structure.deformation.has_plane_sections:  # it has so few unknowns that dense is quicker
            return aslinearoperator((at_samples.T @ self._fit.T).T)
        return aslinearoperator(self._fit) @ aslinearoperator(at_samples)

    def misfit(self, structure: Structure, basis: Array) -> tuple[Array, Array]:
        """How well the wall's coordinates can follow the shapes in the columns of `basis`.

        Returns:
            Two matrices Q, each for a mean square qᵀ Q q over the wall of the motion `basis` q:
            that of the part which the fit misses, and that of the whole motion.
        """
        motion = structure.motion_at(self._points) @ basis
        missed = motion - self._basis @ (self._fit @ motion)
        return (missed.T * self._weights) @ missed, (motion.T * self._weights) @ motion

    @cached_property
    def _theta(self) -> Array:
        return 2 * np.pi * np.arange(ANGLES) / ANGLES

    @cached_property
    def _points(self) -> Array:
        return circles(self.samples, self._theta)

    @cached_property
    def _weights(self) -> Array:
        """For x, y and z at each point, its share of the wall's area."""
        return np.repeat(self.areas / self.areas.sum() / ANGLES, 3 * ANGLES)

    @cached_property
    def _basis(self) -> Array:
        """The x, y and z at each point, with a column for each of the wall's coordinates."""
        r, z = self.samples.T
        lateral = wall_motions(self.wet, 1, r, z)
        axisymmetric = wall_motions(self.wet, 0, r, z)
        motions = [
            revolve(lateral, 1, self._theta),
            revolve(lateral, 1, self._theta, turn=np.pi / 2),
            revolve(axisymmetric, 0, self._theta),
        ]
        return np.concatenate(motions, axis=3).reshape(len(self._weights), -1)

    @cached_property
    def _fit(self) -> Array:
        """The least-squares fit, as a matrix from the points' motion to the wall's coordinates."""
        weighted = self._basis.T * self._weights
        gram = weighted @ self._basis
        return np.linalg.pinv(gram, rcond=LEAST_SAMPLED, hermitian=True) @ weighted
