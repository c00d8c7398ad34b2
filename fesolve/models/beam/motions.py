"""The places of a section's six motions, and of the six loads that work on them."""

import numpy as np

from fesolve.arrays import Array

ALONG_X = 0
ALONG_Y = 1
ALONG_Z = 2
ABOUT_X = 3
ABOUT_Y = 4
ABOUT_Z = 5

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
