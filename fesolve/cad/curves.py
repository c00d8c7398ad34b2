"""Lines and arcs through points of the (r, z) half-plane."""

import bisect
import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from fesolve.arrays import Array

FEWEST_ON_AN_ARC = 4  # any three points lie on one
LONGER_ARC = 1.5  # an arc is taken if it reaches so many times as far as a line does
COLLINEAR = 1e-9  # three points whose triangle is flatter than this lie on no arc


@dataclass(frozen=True)
class Curve:
    """A line or an arc that gives r as a function of z. Lengths are in m.

    Attributes:
        z: Of its first and its last point.
        r: Likewise.
        arc: Its radius, which is positive if it sags towards the axis. 0 for a line.
        centre: The (r, z) of an arc's centre.
    """

    z: tuple[float, float]
    r: tuple[float, float]
    arc: float = 0.0
    centre: tuple[float, float] = (0.0, 0.0)

    def radius(self, z: float) -> float:
        """Give r at z."""
        if not self.arc:
            return self.r[0] + (z - self.z[0]) * (self.r[1] - self.r[0]) / self.length
        rise = math.sqrt(max(self.arc**2 - (z - self.centre[1]) ** 2, 0.0))
        return self.centre[0] - math.copysign(rise, self.arc)

    @property
    def length(self) -> float:
        """Its extent along z."""
        return self.z[1] - self.z[0]

    def between(self, z0: float, z1: float, tolerance: float) -> "Curve":
        """Cut out the part from z0 to z1.

        An end that hardly moves keeps its r, since r is ill-conditioned in z where an arc is upright.
        """
        first = self.r[0] if abs(z0 - self.z[0]) <= 2 * tolerance else self.radius(z0)
        last = self.r[1] if abs(z1 - self.z[1]) <= 2 * tolerance else self.radius(z1)
        return replace(self, z=(z0, z1), r=(first, last))

    def distances(self, points: Array) -> Array:
        """Give the distance of each (r, z) from its whole line or circle."""
        if self.arc:
            return np.abs(np.linalg.norm(points - self.centre, axis=1) - abs(self.arc))
        rise = self.r[1] - self.r[0]
        across = (points - (self.r[0], self.z[0])) @ (self.length, -rise)
        return np.abs(across) / math.hypot(self.length, rise)

    def joined(self, following: "Curve", tolerance: float) -> "Curve | None":
        """Extend this curve over the `following` one. None unless that lies on its line or circle."""
        bends_alike = np.sign(self.arc) == np.sign(following.arc)
        ends_meet = abs(self.r[1] - following.r[0]) < 2 * tolerance
        if not (bends_alike and ends_meet):
            return None
        both = replace(self, z=(self.z[0], following.z[1]), r=(self.r[0], following.r[1]))
        middle = sum(following.z) / 2
        samples = [
            (self.r[1], self.z[1]),
            *zip(following.r, following.z),
            (following.radius(middle), middle),
        ]
        return both if both.distances(np.array(samples)).max() < 2 * tolerance else None


def cylinder(span: tuple[float, float], radius: float) -> Curve:
    """The line at a constant `radius` over a `span` of z."""
    return Curve(span, (radius, radius))


def fit_curves(points: Array, tolerance: float) -> list[Curve]:
    """Cover some points (r, z) of a face by few lines and arcs, in order along z."""
    points = _distinct(points, tolerance)
    curves = []
    while len(points) > 1:
        curve, count = _first_curve(points, tolerance)
        if curve and curve.length > tolerance:
            curves.append(curve)
        points = points[count - 1 :]  # the next starts where this one ends
    return curves


def _first_curve(points: Array, tolerance: float) -> tuple[Curve | None, int]:
    """The line or the arc with which some points begin, and how many of them lie on it.

    A line is preferred, unless the arc alone takes all the points or is much longer.
    """
    on_line = _count_on_curve(points, _line, tolerance)
    on_arc = _count_on_curve(points, _arc, tolerance, fewest=FEWEST_ON_AN_ARC)
    line_length = math.dist(points[0], points[on_line - 1])
    arc_length = math.dist(points[0], points[on_arc - 1])
    arc_alone_takes_all = on_arc == len(points) and on_line < len(points)
    arc_is_better = arc_alone_takes_all or arc_length > LONGER_ARC * line_length
    if on_arc >= FEWEST_ON_AN_ARC and arc_is_better:
        return _arc(points[:on_arc]), on_arc
    return _line(points[:on_line]), on_line


def _distinct(points: Array, tolerance: float) -> Array:
    """The points in order along z, with one for each ring of them round the axis."""
    _, first = np.unique(np.round(points / tolerance), axis=0, return_index=True)
    points = points[first]
    points = points[np.argsort(points[:, 1])]
    is_new = np.linalg.norm(np.diff(points, axis=0), axis=1) > 2 * tolerance
    return points[np.append(True, is_new)]


def _count_on_curve(
    points: Array, through: Callable[[Array], Curve | None], tolerance: float, fewest: int = 3
) -> int:
    """Count, by bisection, how many of the first points lie on one curve.

    Args:
        points: (r, z) in m, in order.
        through: Fits the curve to some points.
        tolerance: How far a point may be off it, in m.
        fewest: If not even so many lie on one, the count is 2.
    """

    def misses(count: int) -> bool:
        curve = through(points[:count])
        return curve is None or bool(curve.distances(points[:count]).max() > tolerance)

    if len(points) >= fewest and not misses(len(points)):
        return len(points)
    counts = range(fewest, len(points) + 1)
    fitting = bisect.bisect_left(counts, True, key=misses)
    return counts[fitting - 1] if fitting else 2


def _line(points: Array) -> Curve:
    (r0, z0), (r1, z1) = points[[0, -1]].tolist()
    return Curve((z0, z1), (r0, r1))


def _arc(points: Array) -> Curve | None:
    """The arc through the first point, the last, and the one farthest from their chord."""
    chord = _line(points)
    apex = points[chord.distances(points).argmax()]
    others = np.array([points[0], points[-1]]) - apex
    if abs(np.linalg.det(others)) < COLLINEAR * (others**2).sum():
        return None
    # Seen from the apex, the centre c satisfies 2 p·c = |p|² for each of the other two points p.
    offset = np.linalg.solve(2 * others, (others**2).sum(axis=1))
    r, z = (apex + offset).tolist()
    return replace(chord, arc=math.copysign(math.hypot(*offset), offset[0]), centre=(r, z))
