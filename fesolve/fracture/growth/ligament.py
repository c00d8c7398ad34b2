"""The nominal stress on the metal that a crack leaves: the net section, taken as a beam's."""

from collections.abc import Callable

import numpy as np

from fesolve.arrays import Array
from fesolve.fracture.loads import FZ, MX, MY, MZ

RINGS = 81
SPOKES = 360
SPOKES_A_FIBRE = 5  # the stress is read at the end of every so many


def ligament_stress(
    radii: tuple[float, float], is_left: Callable[[Array, Array], Array], loads: Array
) -> float:
    """The largest von Mises stress, √(σ² + 3τ²) with σ = N/A + M c/I and τ = T r/J, in Pa.

    Args:
        radii: The inner and the outer radius of an annulus that holds the ligament, in m.
        is_left: Whether the metal at x and y is whole. The ligament is symmetric about y = 0.
        loads: (instants, 6), the loads about the shaft's axis, in the crack's axes.
    """
    r = np.linspace(*radii, RINGS)[:, None]
    angle = 2 * np.pi * (np.arange(SPOKES) + 0.5) / SPOKES
    x = r * np.cos(angle)
    y = r * np.sin(angle)
    whole = is_left(x, y)

    def integral(values: Array | float) -> float:
        over_radius = np.trapezoid(whole * values * r, r, axis=0)
        return float(2 * np.pi * over_radius.mean())

    area = integral(1.0)
    centroid = integral(x) / area
    along_depth = integral((x - centroid) ** 2)
    across_depth = integral(y**2)

    # A linear stress is largest somewhere on the outer circle.
    on_rim = np.flatnonzero(whole[-1])
    fibres = np.union1d(on_rim[::SPOKES_A_FIBRE], on_rim[-1:])
    offset = x[-1, fibres] - centroid
    side = y[-1, fibres]
    tension, across, opening, torque = loads[:, [FZ, MX, MY, MZ]].T[..., None]
    bending = -opening - tension * centroid  # about the ligament's own centroid
    normal = tension / area + bending * offset / along_depth + across * side / across_depth
    shear = torque * np.hypot(offset, side) / (along_depth + across_depth)
    return float(np.sqrt(normal**2 + 3 * shear**2).max())
