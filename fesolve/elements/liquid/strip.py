"""Strip theory: each slice of the rotor is part of an endless cylinder (Chen et al. 1976)."""

import functools
import math
from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, aslinearoperator
from scipy.special import ive, kve

from fesolve.arrays import Array
from fesolve.elements.liquid.impedance import Impedance, Liquid
from fesolve.geometry import Strip
from fesolve.parts.substances import Fluid
from fesolve.structure import Structure


def inviscid_function(ratio: Array | float) -> Array | float:
    """H without viscosity, for the vessel's radius over the cylinder's (infinite in open water)."""
    return (1 + ratio**-2.0) / (1 - ratio**-2.0)


def fluid_function(kR: complex, ratio: float = math.inf) -> complex:
    """H in the force per length −ρπR² H a on a cylinder with acceleration a. k = √(iω/ν).

    Re H is the added mass and −ω Im H the damping, per displaced mass. The stream function is
    f(r) sin θ, with f = A R²/r + B r + C R I₁(kr) + D R K₁(kr), and H = 2A − 1.
    """
    if abs(kR) > 1e7:  # beyond the Bessel routines, where only the first correction is left
        thin = 4 * (1 + ratio**-3.0) / (1 - ratio**-2.0) ** 2
        return complex(inviscid_function(ratio) + thin / kR)
    if math.isinf(ratio):
        return complex(1 + 4 * kve(1, kR) / (kR * kve(0, kR)))

    def no_slip(r: float) -> list[list[complex]]:
        """f/r and f′ at r/R. I is scaled by its size at the vessel, K by its size at the cylinder."""
        x = kR * r
        i0, i1 = ive([0, 1], x) * np.exp(kR.real * (r - ratio))
        k0, k1 = kve([0, 1], x) * np.exp(kR * (1 - r))
        return [[r**-2, 1, i1 / r, k1 / r], [-(r**-2), 1, kR * i0 - i1 / r, -kR * k0 - k1 / r]]

    return complex(2 * np.linalg.solve(no_slip(1.0) + no_slip(ratio), [1, 1, 0, 0])[0] - 1)


def twist_function(kR: complex, ratio: float = math.inf) -> complex:
    """T in the torque per length −2πμR² T Ω on a cylinder that twists at the rate Ω."""
    if abs(kR) > 1e7:
        return kR
    swirl, shear = kve([1, 2], kR)
    if math.isfinite(ratio):  # what the vessel sends back
        echo = kve(1, kR * ratio) / ive(1, kR * ratio) * np.exp((kR + kR.real) * (1 - ratio))
        swirl, shear = swirl - echo * ive(1, kR), shear + echo * ive(2, kR)
    return complex(kR * shear / swirl)


def strip_liquid(fluid: Fluid, strips: list[Strip]) -> Liquid:
    """The force on each strip's x, y and twist. Liquid in a bore moves sideways with the shaft."""
    z, width, radius, flooded = np.array([(s.z, s.width, s.radius, s.flooded) for s in strips]).T
    radii, which = np.unique(radius, return_inverse=True)
    ratios = (fluid.vessel_diameter or math.inf) / 2 / radii
    displaced = fluid.density * np.pi * radius**2 * width
    inviscid = np.asarray(inviscid_function(ratios))
    added = displaced * (inviscid[which] + (flooded / radius) ** 2)

    def each_radius(function: Callable[[complex, float], complex], s: complex) -> Array:
        # H has a pole at rest, where the force that it gives goes to zero.
        k = (
            np.sqrt(s / fluid.nu + 0j)
            if abs(s) * radii[0] ** 2 > 1e-6 * fluid.nu
            else 1e-3 / radii[0]
        )
        return np.array([function(k * R, ratio) for R, ratio in zip(radii, ratios)])

    @functools.lru_cache(maxsize=4)
    def lateral_drag(s: complex, _speed: float) -> Array:
        return s * displaced * (each_radius(fluid_function, s) - inviscid)[which]

    def twist_drag(s: complex, _speed: float) -> Array:
        return 2 * fluid.nu * displaced * each_radius(twist_function, s)[which]

    def wall(structure: Structure) -> LinearOperator:
        rows = (6 * np.arange(len(z)) + np.array([[0], [1], [5]])).ravel()
        return aslinearoperator(sparse.csr_array(structure.sections(z))[rows])

    x, y, twist = np.split(np.eye(3 * len(z)), 3)
    inertia = Impedance(x, y, twist[:0], lambda s, _: s * added, lambda s, _: np.zeros(0))
    drag = Impedance(x, y, twist, lateral_drag, twist_drag) if fluid.nu else None
    return Liquid(wall, inertia, drag, np.zeros(3 * len(z)))
