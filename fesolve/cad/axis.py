"""Finding the rotor's axis in a file: the line round which most of its circular edges lie."""

from dataclasses import dataclass

import numpy as np

from fesolve.arrays import Array
from fesolve.cad.surface import Surface

FEWEST_POINTS = 5  # of a circle, since a rectangle's four lie on one too
PARALLEL = 1e-3  # rad
ROUNDING = 1e-9  # of a direction's component
SAME_AXIS = 20  # times the surface's tolerance; circles whose centres are so near share an axis
ALONG_THE_AXIS = 0.9  # the cosine beyond which a direction is no use as angle 0


@dataclass(frozen=True, eq=False)
class Placement:
    """Where the rotor lies in a file.

    Attributes:
        origin: The middle of its first end, in m.
        axes: The directions of its x, y and z, in rows.
    """

    origin: Array
    axes: Array

    def to_rotor_axes(self, points: Array) -> Array:
        """Some points of the file, in m, in the rotor's axes."""
        return (points - self.origin) @ self.axes.T

    def describe(self, scale: float) -> str:
        """Say where z starts and runs, in the coordinates of a file whose unit is `scale` m."""

        def listed(vector: Array) -> str:
            components = [round(each, 6) + 0.0 for each in vector]  # adding 0 turns −0 into 0
            return "(" + ", ".join(f"{each:.6g}" for each in components) + ")"

        return (
            f"z runs along {listed(self.axes[2])} of the file from its point "
            f"{listed(self.origin / scale)}, and angle 0 points along {listed(self.axes[0])}."
        )


@dataclass(frozen=True, eq=False)
class _Circle:
    """A circular edge. Its `weight` is the sum of its two extents in its plane, in m."""

    centre: Array
    normal: Array
    weight: float


def find_placement(
    surface: Surface, loops: list[Array], direction: list[float] | None
) -> Placement:
    """Place the rotor.

    Args:
        surface: Its surface, in the file's axes.
        loops: The points of each of its edges.
        direction: That of z, if the user gave one. If not, its largest component is positive.
    """
    circles = [circle for loop in loops if (circle := _circle(loop, surface.tolerance))]
    given = None if direction is None else np.array(direction) / np.linalg.norm(direction)
    if given is not None:
        circles = [each for each in circles if _are_parallel(each.normal, given)]
    if circles:
        centre, axis = _most_shared_axis(circles, SAME_AXIS * surface.tolerance)
    else:
        centre, axis = _axis_of_inertia(surface)
        axis = axis if given is None else given
    axis = _oriented(axis, given)
    first_end = ((surface.points - centre) @ axis).min()
    return Placement(centre + first_end * axis, _axes_round(axis))


def _oriented(axis: Array, given: Array | None) -> Array:
    """Give the axis the sense of the `given` direction, or else a positive largest component."""
    if given is None:
        largest = np.abs(axis).round(6).argmax()  # rounded, so that the first wins a tie
        sign = np.sign(axis[largest])
    else:
        sign = np.sign(axis @ given)
    return np.where(np.abs(axis) < ROUNDING, 0.0, sign * axis)


def _principal_directions(offsets: Array) -> Array:
    """The directions, in rows, in which some `offsets` spread the most, less, and the least."""
    _, _, directions = np.linalg.svd(offsets, full_matrices=False)
    return directions


def _circle(points: Array, tolerance: float) -> _Circle | None:
    """The circle through some points, if they lie on one."""
    if len(points) < FEWEST_POINTS:
        return None
    mean = points.mean(axis=0)
    axes = _principal_directions(points - mean)
    x, y, height = axes @ (points - mean).T
    is_flat = np.abs(height).max() <= tolerance
    is_straight = np.ptp(y) < SAME_AXIS * tolerance
    if is_straight or not is_flat:
        return None
    # (x − a)² + (y − b)² = r² is linear in a, b and r² − a² − b².
    terms = np.column_stack([2 * x, 2 * y, np.ones(len(x))])
    a, b, _ = np.linalg.lstsq(terms, x**2 + y**2)[0]
    if np.ptp(np.hypot(x - a, y - b)) > 2 * tolerance:
        return None
    return _Circle(mean + a * axes[0] + b * axes[1], axes[2], np.ptp(x) + np.ptp(y))


def _are_parallel(normals: Array, direction: Array) -> Array:
    return np.linalg.norm(np.cross(normals, direction), axis=-1) < PARALLEL


def _most_shared_axis(circles: list[_Circle], tolerance: float) -> tuple[Array, Array]:
    """A point on the axis that the greatest weight of circles share, and its direction."""
    centres = np.array([circle.centre for circle in circles])
    normals = np.array([circle.normal for circle in circles])
    weights = np.array([circle.weight for circle in circles])

    def sharing(circle: _Circle) -> Array:
        offsets = centres - circle.centre
        allowed = tolerance + PARALLEL * np.abs(offsets @ circle.normal)
        is_on_axis = np.linalg.norm(np.cross(offsets, circle.normal), axis=1) < allowed
        return is_on_axis & _are_parallel(normals, circle.normal)

    best = max(circles, key=lambda circle: (weights[sharing(circle)].sum(), circle.weight))
    own = sharing(best)
    centre = np.average(centres[own], axis=0, weights=weights[own])
    # Centres that lie far apart fix the direction better than any one circle's plane does.
    offsets = centres[own] - centre
    if np.ptp(offsets @ best.normal) > best.weight:
        return centre, _principal_directions(offsets)[0]
    return centre, best.normal


def _axis_of_inertia(surface: Surface) -> tuple[Array, Array]:
    """The surface's centre, and the principal direction whose moment is unlike the other two."""
    middles = surface.corners.mean(axis=1)
    centre = np.average(middles, axis=0, weights=surface.areas)
    moments, directions = np.linalg.eigh(np.cov(middles.T, aweights=surface.areas))
    is_long = moments[2] / moments[1] > moments[1] / moments[0]
    return centre, directions[:, 2 if is_long else 0]


def _axes_round(axis: Array) -> Array:
    """The rotor's x, y and z. Its x is nearest to the file's x, or if z lies that way, to its y."""
    files_x, files_y, _ = np.eye(3)
    reference = files_y if abs(axis[0]) > ALONG_THE_AXIS else files_x
    x = reference - (reference @ axis) * axis
    x /= np.linalg.norm(x)
    return np.array([x, np.cross(axis, x), axis])
