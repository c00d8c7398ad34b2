"""The axes in which Gmsh builds the rotor: scaled to the shaft, and turned to place the seam.

Every revolved surface has a seam in the model's x-z half-plane. A seam that passes close by the end
of a crack's front leaves slivers there.
"""

import math
from dataclasses import dataclass

import numpy as np

from fesolve.arrays import Array
from fesolve.geometry import least_radius
from fesolve.geometry.cracks import Cut
from fesolve.geometry.recesses import KeywayRecess
from fesolve.meshing.layout import Layout

SEAM_DEGREES = range(1, 358, 7)  # the directions tried; none is a round angle, as a crack's may be
SEAM_STRIDE = 3  # neighbours in the ranking are too much alike to be worth a second try
ANGLE_DIGITS = 9  # of an angle in rad; the rest is round-off


@dataclass(frozen=True)
class Frame:
    """Gmsh's axes.

    Attributes:
        unit: The model's unit of length in m. OpenCASCADE's tolerances are absolute, so it is a
            radius of the shaft.
        turn: The angle in rad of the model's x axis from the rotor's.
    """

    unit: float
    turn: float

    def angle_of(self, cut: Cut) -> float:
        """A crack's angle in the model, rounded so that turning all cracks turns the same mesh."""
        return round(cut.crack.angle - self.turn, ANGLE_DIGITS)

    def to_rotor_axes(self, points: Array) -> Array:
        """The model's (n, 3) points in the rotor's axes, in m."""
        cos = math.cos(self.turn)
        sin = math.sin(self.turn)
        return self.unit * points @ np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]])


def frames_to_try(layout: Layout) -> list[Frame]:
    """Frames with different seams, the most promising first. Each gives another mesh."""
    unit = least_radius(layout.shaft)
    return [Frame(unit, turn) for turn in _seam_angles(layout)[::SEAM_STRIDE]]


def _seam_angles(layout: Layout) -> list[float]:
    """Directions in rad for the seam, with the farthest from all cracks' and recesses' edges first.

    They are counted from the first crack, so turning all cracks turns the same mesh.
    """
    angles = [cut.crack.angle for cut in layout.cuts.values()]
    angles += [recess.angle for recess in layout.recesses]
    origin = angles[0] if angles else 0.0
    to_avoid = _angles_to_avoid(layout, origin)

    def clearance(seam: float) -> float:
        return min((abs(math.remainder(seam - angle, math.tau)) for angle in to_avoid), default=0.0)

    seams = sorted(map(math.radians, SEAM_DEGREES), key=clearance, reverse=True)
    return [origin + seam for seam in seams]


def _angles_to_avoid(layout: Layout, origin: float) -> list[float]:
    """The angles in rad from `origin` of the middle and the edges of each crack and recess."""
    angles = []
    for cut in layout.cuts.values():
        middle = round(cut.crack.angle - origin, ANGLE_DIGITS)
        for half_angle in _half_angles(cut):
            angles += [middle - half_angle, middle + half_angle]
    for recess in layout.recesses:
        half_angle = math.asin(recess.half_width / recess.radius)
        mouths = (0.0,) if isinstance(recess, KeywayRecess) else (0.0, math.pi)
        for mouth in mouths:
            middle = round(recess.angle - origin, ANGLE_DIGITS) + mouth
            angles += [middle - half_angle, middle, middle + half_angle]
    return angles


def _half_angles(cut: Cut) -> list[float]:
    """Return the angles in rad from the middle of a crack's mouth that the seam should avoid.

    They are those of the middle itself, of the front's end, and of where the front crosses a bore.
    """
    x, y = cut.shape.front_point(1.0)
    angles = [0.0, math.atan2(y, x)]
    if abs(cut.shape.tip) < cut.section.inner:
        angles.append(math.acos(cut.shape.tip / cut.section.inner))
    return angles
