"""Recognising a hole that is drilled across the shaft, through its axis."""

import math
from typing import Any

import numpy as np

from fesolve.arrays import Array
from fesolve.cad.slabs import Slab, shaft_radius
from fesolve.cad.surface import (
    FITTED,
    ON_SHAPE,
    Surface,
    angle_key,
    as_complex,
    tidy,
    turned_coordinates,
)

AT_THE_SURFACE = 0.99  # of the shaft's radius


def hole_keys(surface: Surface, triangles: Array) -> dict[str, Any] | None:
    """The keys of a cylinder across the axis, if some `triangles` of a surface lie on one.

    A hole of radius a at z = c and at the angle φ is y′² + (z − c)² = a², with
    y′ = y cos φ − x sin φ. That is linear in cos 2φ, sin 2φ, c and a² − c², so least squares give them.
    """
    points = surface.points_of(triangles)
    mean_z = points[:, 2].mean()
    x, y, z = (points - (0, 0, mean_z)).T
    terms = np.column_stack([(x**2 - y**2) / 2, x * y, 2 * z, np.ones(len(z))])
    cos_2phi, sin_2phi, centre, _ = np.linalg.lstsq(terms, (x**2 + y**2) / 2 + z**2)[0]
    angle = math.atan2(sin_2phi, cos_2phi) / 2

    _, across, _ = turned_coordinates(points, angle)
    radii = np.hypot(across, z - centre)
    is_off_cylinder = np.ptp(radii) > ON_SHAPE * surface.tolerance
    is_a_mere_strip = np.ptp(z) < radii.mean()
    if is_off_cylinder or is_a_mere_strip:
        return None
    return {
        "position": tidy(mean_z + centre, FITTED * surface.tolerance),
        "diameter": tidy(2 * radii.mean(), FITTED * surface.tolerance),
        **angle_key(angle, period=180),
    }


def goes_through(hole: dict[str, Any], points: Array, slabs: list[Slab]) -> bool:
    """Whether the `points` on a hole's wall reach the shaft's surface on two opposite sides."""
    across = as_complex(points)
    farthest = across[np.abs(across).argmax()]
    opposite = across[(across / farthest).real < 0]
    radius = shaft_radius(slabs, hole["position"])
    return len(opposite) > 0 and np.abs(opposite).max() > AT_THE_SURFACE * radius
