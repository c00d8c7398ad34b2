"""Groups of a section's six motions or loads, and helpers for stacks of 6 × 6 matrices."""

import numpy as np

from fesolve.arrays import Array
from fesolve.structure import ABOUT_X, ABOUT_Y, ABOUT_Z, ALONG_X, ALONG_Y, ALONG_Z

LATERAL = [ALONG_X, ALONG_Y]  # which shear resists
TILTS = [ABOUT_X, ABOUT_Y]  # which bending resists
RODS = [ALONG_Z, ABOUT_Z]  # in which the shaft is a rod: stretching and twisting

# Each plane of bending as its shift, its tilt, and the sign that makes the tilt a slope along z.
PLANES = ((ALONG_X, ABOUT_Y, 1), (ALONG_Y, ABOUT_X, -1))


def transposed(blocks: Array) -> Array:
    """Each of a stack of matrices, transposed."""
    return np.swapaxes(blocks, -1, -2)


def diagonal(values: Array) -> Array:
    """The 6 × 6 diagonal matrix of each six values."""
    return values[..., None] * np.eye(6)
