"""Strip theory: each slice of the rotor is part of an endless cylinder (Chen et al. 1976).

R is the cylinder's radius, `ratio` is the vessel's radius over R (infinite in open water), and
k = √(s/ν) is the viscous wavenumber of a motion exp(st). The liquid has the density ρ and the
viscosity μ = ρν. I and K are the modified Bessel functions. SciPy's `ive` and `kve` give them times
exp(−|Re z|) and exp(z), so that they stay finite for a large argument z.
"""

import functools
import math
from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, aslinearoperator
from scipy.special import ive, kve

from fesolve.arrays import Array
from fesolve.elements.liquid.impedance import Impedance, Liquid
from fesolve.elements.liquid.strip_swirl import StripSwirl
from fesolve.elements.liquid.swirl import Swirl
from fesolve.geometry import Strip
from fesolve.parts.substances import Fluid
from fesolve.structure import ABOUT_Z, ALONG_X, ALONG_Y, Structure

LARGEST_KR = 1e7  # of the Bessel routines; beyond it only the thin layer's first correction is left
SMALLEST_KR = 1e-3  # H has a pole at rest, where the force that it gives goes to zero


def inviscid_function(ratio: Array | float) -> Array | float:
    """The added mass per displaced mass without viscosity: H = (ratio² + 1) / (ratio² − 1)."""
    return (1 + ratio**-2.0) / (1 - ratio**-2.0)


def fluid_function(kR: complex, ratio: float = math.inf) -> complex:
    """H in the force per length −ρπR² H a on a cylinder with the acceleration a.

    Re H is the added mass and −ω Im H the damping, per displaced mass. The stream function is
    f(r) sin θ, with f = A R²/r + B r + C R I₁(kr) + D R K₁(kr). No slip means that f/r and f′ are
    1 on the cylinder and 0 on the vessel. Then H = 2A − 1.
    """
    if abs(kR) > LARGEST_KR:
        thin_layers = 4 * (1 + ratio**-3.0) / (1 - ratio**-2.0) ** 2
        return complex(inviscid_function(ratio) + thin_layers / kR)
    if math.isinf(ratio):
        return complex(1 + 4 * kve(1, kR) / (kR * kve(0, kR)))

    def velocities(r: float) -> list[list[complex]]:
        """f/r and f′ for each of A, B, C and D, at the radius r in units of R."""
        # So that nothing overflows, I is scaled by its size at the vessel, and K at the cylinder.
        i0, i1 = ive([0, 1], kR * r) * np.exp(kR.real * (r - ratio))
        k0, k1 = kve([0, 1], kR * r) * np.exp(kR * (1 - r))
        radial = [r**-2, 1, i1 / r, k1 / r]
        tangential = [-(r**-2), 1, kR * i0 - i1 / r, -kR * k0 - k1 / r]
        return [radial, tangential]

    A, *_ = np.linalg.solve(velocities(1.0) + velocities(ratio), [1, 1, 0, 0])
    return complex(2 * A - 1)


def twist_function(kR: complex, ratio: float = math.inf) -> complex:
    """T in the torque per length −2πμR² T Ω on a cylinder that twists at the rate Ω.

    The swirl is K₁(kr) − e I₁(kr), with e such that it vanishes on the vessel. Its shear stress
    goes as k (K₂(kr) + e I₂(kr)), and T is R times the shear over the swirl on the cylinder.
    """
    if abs(kR) > LARGEST_KR:
        return kR
    swirl, shear = kve([1, 2], kR)
    if math.isfinite(ratio):
        unscaling = np.exp((kR + kR.real) * (1 - ratio))
        e = kve(1, kR * ratio) / ive(1, kR * ratio) * unscaling
        swirl -= e * ive(1, kR)
        shear += e * ive(2, kR)
    return complex(kR * shear / swirl)


def strip_liquid(fluid: Fluid, strips: list[Strip]) -> Liquid:
    """The force of a `fluid` on the x, the y and the twist of each of the `strips`."""
    laws = _StripLaws(fluid, strips)
    along_x, along_y, twist = np.split(np.eye(3 * len(strips)), 3)
    inertia = Impedance(
        x=along_x,
        y=along_y,
        axisymmetric=twist[:0],  # no rows, since a twisting cylinder has no added mass
        lateral_law=laws.inertia,
        axisymmetric_law=lambda s, speed: np.zeros(0),
    )
    drag = None
    if fluid.nu:
        # The same s is asked for again and again, and Bessel functions are dear.
        lateral_drag = functools.lru_cache(maxsize=4)(laws.lateral_drag)
        swirl = None
        if fluid.swirl:
            law = StripSwirl(fluid, strips, fluid_function, twist_function)
            swirl = Swirl(along_x + 1j * along_y, twist, law)
        drag = Impedance(along_x, along_y, twist, lateral_drag, laws.twist_drag, swirl)
    wall = functools.partial(_strip_motions, np.array([strip.z for strip in strips]))
    return Liquid(wall, inertia, drag, squeeze=np.zeros(3 * len(strips)))


def _strip_motions(z: Array, structure: Structure) -> LinearOperator:
    """The rows that give the x of the sections at all `z`, then their y, then their twist."""
    first_rows = 6 * np.arange(len(z))
    rows = np.concatenate([first_rows + motion for motion in (ALONG_X, ALONG_Y, ABOUT_Z)])
    return aslinearoperator(sparse.csr_array(structure.sections(z))[rows])


class _StripLaws:
    """Each strip's force or torque per velocity, at the Laplace variable s in 1/s."""

    def __init__(self, fluid: Fluid, strips: list[Strip]) -> None:
        radius = np.array([strip.radius for strip in strips])
        width = np.array([strip.width for strip in strips])
        flooded_radius = np.array([strip.flooded for strip in strips])
        self._nu = fluid.nu
        self._radii, self._which_radius = np.unique(radius, return_inverse=True)
        self._ratios = (fluid.vessel_diameter or math.inf) / 2 / self._radii
        self._inviscid = np.asarray(inviscid_function(self._ratios))[self._which_radius]
        self._displaced_mass = fluid.density * np.pi * radius**2 * width
        # Liquid in a bore moves sideways with the shaft.
        self._added_mass = self._displaced_mass * (self._inviscid + (flooded_radius / radius) ** 2)

    def inertia(self, s: complex, _speed: float) -> Array:
        """The force per velocity without viscosity: s times the added mass."""
        return s * self._added_mass

    def lateral_drag(self, s: complex, _speed: float) -> Array:
        """What viscosity adds to that: s ρπR² (H − H∞) times the width, with the inviscid H∞."""
        return s * self._displaced_mass * (self._each_strip(fluid_function, s) - self._inviscid)

    def twist_drag(self, s: complex, _speed: float) -> Array:
        """The torque per rate of twist: 2πμR² T times the width."""
        return 2 * self._nu * self._displaced_mass * self._each_strip(twist_function, s)

    def _each_strip(self, function: Callable[[complex, float], complex], s: complex) -> Array:
        """A function of kR and the ratio, worked out once for each distinct radius."""
        k = np.sqrt(s / self._nu + 0j)
        if abs(k) * self._radii[0] <= SMALLEST_KR:
            k = SMALLEST_KR / self._radii[0]
        values = [function(k * R, ratio) for R, ratio in zip(self._radii, self._ratios)]
        return np.array(values)[self._which_radius]
