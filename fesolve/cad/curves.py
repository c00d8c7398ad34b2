"""Lines and arcs through points of the (r, z) half-plane."""

import bisect
import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from fesolve.arrays import Array

FEWEST_ON_AN_ARC = 4  # any three points lie on one
LONGER_ARC = 1.5  # an arc is taken if it reaches so many times as far as a line does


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
        """Along z."""
        return self.z[1] - self.z[0]

    def between(self, z0: float, z1: float, tolerance: float) -> "Curve":
        """Cut out a part. An end that stays keeps its r, which at a vertical tangent z cannot fix."""
        first, last = (
            end_r if abs(z - end_z) <= 2 * tolerance else self.radius(z)
            for z, end_z, end_r in zip((z0, z1), self.z, self.r)
        )
        return replace(self, z=(z0, z1), r=(first, last))

    def distances(self, points: Array) -> Array:
        """Give the distance of each (r, z) from its whole line or circle."""
        if self.arc:
            return np.abs(np.linalg.norm(points - self.centre, axis=1) - abs(self.arc))
        rise = self.r[1] - self.r[0]
        across = (points - (self.r[0], self.z[0])) @ (self.length, -rise)
        return np.abs(across) / math.hypot(self.length, rise)

    def joined(self, following: "Curve", tolerance: float) -> "Curve | None":
        """Give the one curve that is this and the `following` one, if there is such a curve."""
        both = replace(self, z=(self.z[0], following.z[1]), r=(self.r[0], following.r[1]))
        middle = sum(following.z) / 2
        points = [(self.r[1], self.z[1]), *zip(following.r, following.z)]
        points.append((following.radius(middle), middle))
        is_alike = np.sign(self.arc) == np.sign(following.arc)
        is_joined = is_alike and abs(self.r[1] - following.r[0]) < 2 * tolerance
        return (
            both if is_joined and both.distances(np.array(points)).max() < 2 * tolerance else None
        )


def fit_curves(points: Array, tolerance: float) -> list[Curve]:
    """Cover some points (r, z) of a face by few lines and arcs, in order along z."""
    points = _distinct(points, tolerance)
    curves = []
    while len(points) > 1:
        on_line = _reach(points, _line, tolerance)
        on_arc = _reach(points, _arc, tolerance, fewest=FEWEST_ON_AN_ARC)
        line_length, arc_length = (math.dist(points[0], points[n - 1]) for n in (on_line, on_arc))
        ends_further = on_arc == len(points) > on_line
        is_arc = on_arc >= FEWEST_ON_AN_ARC and (
            ends_further or arc_length > LONGER_ARC * line_length
        )
        count = on_arc if is_arc else on_line
        curve = (_arc if is_arc else _line)(points[:count])
        if curve and curve.length > tolerance:
            curves.append(curve)
        points = points[count - 1 :]
    return curves


def _distinct(points: Array, tolerance: float) -> Array:
    """The points in order along z, with one for each ring of them round the axis."""
    _, first = np.unique(np.round(points / tolerance), axis=0, return_index=True)
    points = points[first]
    points = points[np.argsort(points[:, 1])]
    is_new = np.linalg.norm(np.diff(points, axis=0), axis=1) > 2 * tolerance
    return points[np.append(True, is_new)]


def _reach(
    points: Array, through: Callable[[Array], Curve | None], tolerance: float, fewest: int = 3
) -> int:
    """How many of the first points lie on one curve. It is 2 unless the `fewest` do."""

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
    if abs(np.linalg.det(others)) < 1e-9 * (others**2).sum():
        return None
    offset = np.linalg.solve(2 * others, (others**2).sum(axis=1))
    r, z = (apex + offset).tolist()
    return replace(chord, arc=math.copysign(math.hypot(*offset), offset[0]), centre=(r, z))
