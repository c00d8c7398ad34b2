"""A parallel view of the rotor from its side, with z running to the right."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from fesolve.arrays import Array
from fesolve.results.display.plotting import WIDTH, Page

Z_AXIS = np.array([0.0, 0.0, 1.0])
SLANT = 0.25  # rad, by which the eye moves along the shaft so that the discs' faces show
AMBIENT_LIGHT = 0.55
MARGIN = 0.03  # of the picture's width
LEAST_HEIGHT = 0.9  # inches
MOST_HEIGHT = 2.8


@dataclass(frozen=True)
class Camera:
    """Looks across the shaft, with the direction at `angle` from x pointing down, in rad."""

    angle: float = 0.0

    def see(self, points: Array) -> Array:
        """Points as they appear: to the right, upwards, and towards the eye."""
        up = -np.array([math.cos(self.angle), math.sin(self.angle), 0.0])
        side = np.cross(Z_AXIS, up)
        right = math.cos(SLANT) * Z_AXIS + math.sin(SLANT) * side
        return points @ np.array([right, up, np.cross(right, up)]).T


def visible(seen: Array, faces: Array) -> tuple[Array, Array]:
    """The faces that are turned to the eye, from the farthest, and how brightly each is lit.

    Args:
        seen: The points as `Camera.see` gives them.
        faces: Triangles, with their corners first.
    """
    a, b, c = (seen[faces[:, corner]] for corner in range(3))
    normals = np.cross(b - a, c - a)
    facing = np.flatnonzero(normals[:, 2] > 0)
    facing = facing[np.argsort((a + b + c)[facing, 2])]
    towards_eye = normals[facing, 2] / np.linalg.norm(normals[facing], axis=1)
    return facing, AMBIENT_LIGHT + (1 - AMBIENT_LIGHT) * towards_eye


def page_for(seen: Array, width: float, spare_height: float) -> tuple[Any, float]:
    """A page for a picture of the points `seen`, and that picture's height in inches.

    Args:
        seen: The points as `Camera.see` gives them.
        width: The part of the page's width that the picture takes.
        spare_height: The inches to leave for text.
    """
    wide, tall = np.ptp(seen[:, :2], axis=0)
    height = float(np.clip(width * WIDTH * tall / wide, LEAST_HEIGHT, MOST_HEIGHT))
    return Page(figsize=(WIDTH, height + spare_height)), height


def frame(ax: Any, seen: Array) -> None:
    """Fill bare axes with the points `seen`, at one scale in both directions."""
    least, most = seen[:, :2].min(axis=0), seen[:, :2].max(axis=0)
    margin = MARGIN * (most - least).max() / 2
    ax.set_xlim(least[0] - margin, most[0] + margin)
    ax.set_ylim(least[1] - margin, most[1] + margin)
    ax.set_aspect("equal")
    ax.set_axis_off()
