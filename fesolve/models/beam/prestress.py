"""What an axial force N adds to the beam's stiffness: ∫ N [w′² + (I/A) θ′² + (Ip/A) φ′²] dz.

Here w is the deflection, θ the tilt and φ the twist. It is the solid's ∫ σ (∂u/∂z)² dV for plane
sections, so a shaft that deforms in shear buckles at Engesser's load.
"""

import numpy as np

from fesolve.arrays import Array, Sparse
from fesolve.models.beam.flexibility import GAUSS_POINTS
from fesolve.models.beam.inertia import Inertia
from fesolve.models.beam.motions import transposed
from fesolve.structure import ALONG_Z

# From a cubic's values at the Gauss points of a unit length to its slopes there.
_POWERS = np.vander(GAUSS_POINTS, increasing=True)
_EXPONENTS = np.arange(len(GAUSS_POINTS))
_SLOPES_OF_POWERS = _EXPONENTS * GAUSS_POINTS[:, None] ** (_EXPONENTS - 1)
_DIFFERENTIATE = _SLOPES_OF_POWERS @ np.linalg.inv(_POWERS)
SHORTEST_PIECE = 1e-9  # m; a shorter one has no slope that rounding would not swamp


def stress_stiffness(inertia: Inertia, motion: Array) -> Sparse:
    """K_σ for the axial forces of a static `motion`, on the elements that carry an `inertia`."""
    elements = inertia.elements
    slices = elements.slices
    by_node = motion.reshape(-1, 6)
    by_element = np.hstack([by_node[:-1], by_node[1:]])
    tensions = (elements.end_loads[:, ALONG_Z] * by_element).sum(axis=1)

    lengths = np.maximum(np.diff(elements.pieces.cuts), SHORTEST_PIECE)
    shapes = inertia.slice_shapes.reshape(len(lengths), len(GAUSS_POINTS), -1)
    slopes = _DIFFERENTIATE @ shapes / lengths[:, None, None]
    rates = slopes.reshape(inertia.slice_shapes.shape)  # (slices, motions, unknowns of an element)

    # A slice's inertias over its mass are 1 for each shift, and I/A or Ip/A for each rotation.
    gyration = inertia.of_slices / inertia.of_slices[:, ALONG_Z, None]
    weights = (tensions[slices.element] * slices.lengths)[:, None] * gyration
    blocks = transposed(rates) @ (weights[:, :, None] * rates)
    return elements.assemble(elements.gather(blocks, slices.element))
