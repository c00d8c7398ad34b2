"""The nominal stress on the metal that a crack leaves: the net section, taken as a beam's."""

from collections.abc import Callable

import numpy as np

from fesolve.arrays import Array
from fesolve.fracture.loads import FZ, MX, MY, MZ

# The section is integrated on a polar grid.
RINGS = 81
SPOKES = 360
SPOKES_A_FIBRE = 5  # the stress is found at the outer end of every so many spokes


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
    I_about_y = integral((x - centroid) ** 2)
    I_about_x = integral(y**2)

    # A linear stress is largest somewhere on the outer circle.
    on_rim = np.flatnonzero(whole[-1])
    fibres = np.union1d(on_rim[::SPOKES_A_FIBRE], on_rim[-1:])
    offset = x[-1, fibres] - centroid
    side = y[-1, fibres]
    # Each load is a column, so the stresses are (instants, fibres).
    tension, moment_x, moment_y, torque = np.hsplit(loads[:, [FZ, MX, MY, MZ]], 4)
    opening = -moment_y - tension * centroid  # about the ligament's own centroid
    normal = tension / area + opening * offset / I_about_y + moment_x * side / I_about_x
    shear = torque * np.hypot(offset, side) / (I_about_y + I_about_x)
    return float(np.sqrt(normal**2 + 3 * shear**2).max())
