"""A parallel view of the rotor from its side, with z running to the right."""

import math
from dataclasses import dataclass

import numpy as np

from fesolve.arrays import Array

Z_AXIS = np.array([0.0, 0.0, 1.0])
SLANT = 0.25  # rad, by which the eye moves along the shaft so that the discs' faces show
AMBIENT_LIGHT = 0.55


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
