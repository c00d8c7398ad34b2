"""From the strain energy of a joint in 3D to the flexibility of a beam.

Under loads P that pass through it, the joint stores ½ Pᵀ F P. Summed along z, that energy gives a
flexibility F(z) that never falls and whose total is exact. But it would make a poor beam. The
energy of a step lies a little inside the thick part, so the thick part's first slices would swing
with the thin shaft, in modes that the rotor does not have.

So the same F is redistributed along z, to follow the mass. Each station gets the value of F at which
the beam turns as far as the mass at that station does in 3D. A step then becomes a hinge at its face.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import isotonic_regression

from fesolve.arrays import Array

# No stretch between two stations is left with less than this part of its plane flexibility.
LEAST_SHARE = 0.3


@dataclass(frozen=True, eq=False)
class Energy:
    """Twice the strain energy under unit loads, at each point of a quadrature.

    Attributes:
        z: Where each point is.
        ring: The number of the ring that it is in.
        products: σᵢ : εⱼ times its volume, for each two of the loads: (points, loads, loads).
    """

    z: Array
    ring: Array
    products: Array


def nearest_rising(turns: Array, inertias: Array, plane: Array, total: float) -> Array:
    """The sequence from 0 to `total` that is nearest to `turns` and always rises, as a beam's must.

    Args:
        turns: The mean motion of each station under a unit load, in 3D.
        inertias: The weight of each station.
        plane: The same motion if sections stayed plane.
        total: The motion of the far end.
    """
    floor = min(LEAST_SHARE, total / plane[-1] / 2) * plane
    above_floor = isotonic_regression(turns - floor, weights=inertias).x
    return floor + np.clip(above_floor, 0, total - floor[-1])


def flexibility_at(energy: Energy, levels: Array, rings: int) -> Array:
    """Each ring's share of F, at the places where F's last diagonal term reaches the `levels`.

    Returns:
        An array (rings, levels, loads, loads).
    """
    order = np.argsort(energy.z)
    products = energy.products[order]
    ring_of_point = energy.ring[order]
    reached = np.append(0.0, np.cumsum(products[:, -1, -1]))
    points_passed = np.interp(levels, reached, np.arange(len(reached)))
    # Each point counts for a level wholly, in part or not at all: (levels, points).
    weights = np.clip(points_passed[:, None] - np.arange(len(products)), 0, 1)
    shares = []
    for ring in range(rings):
        is_in_ring = ring_of_point == ring
        shares.append(np.tensordot(weights[:, is_in_ring], products[is_in_ring], axes=1))
    return np.array(shares)
