"""The force on a spinning cylinder that whirls in an endless annulus of laminar liquid.

Lengths are in units of the cylinder's radius a, and rates in ν/a². The steady flow is Couette's,
which turns at Ω(r) = A + B/r². A whirl ξ exp(st − iθ) adds the velocity (f/r, −i f′) along (r, θ).
With L f = f″ + f′/r − f/r², its vorticity obeys

    (s − iΩ(r)) L f = L² f,

with f = f′ = 0 on the vessel. The cylinder's wall moves through the steady velocity V = r Ω(r), so
f = (s − iΩ) ξ and f′ = (s − iV′) ξ there. The solution has Bessel functions of complex order, which
SciPy lacks, so it is found by Galerkin's method on Legendre polynomials.
"""

import functools
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Legendre, legendre

from fesolve.arrays import Array

OPEN_WATER = 1000.0  # open water is modelled as a vessel of so many cylinder radii
# The polynomials are in log(1 + (r − 1)/WALL_ZONE), which gathers them at the cylinder.
WALL_ZONE = 0.1
FEWEST_SHAPES = 20
SHAPES_PER_E_FOLD = (
    4  # a wide gap gets so many more shape functions for each unit of that logarithm
)
ON_WALL = slice(2)  # the two shape functions that set f and f′ on the cylinder
INSIDE = slice(2, None)  # the rest, which vanish on both walls


class _Matrices(NamedTuple):
    """Galerkin's matrices: integrals over r dr of a test function φ and a trial function f.

    Attributes:
        viscous: ∫ Lφ Lf.
        mass: −∫ φ Lf.
        convection: −∫ φ Lf Ω(r)/Ω.
        rigid_part: A/Ω, the part of the steady flow that turns as a rigid body.
    """

    viscous: Array
    mass: Array
    convection: Array
    rigid_part: float


def whirl_stiffness(s: complex, speed: float, ratio: float) -> complex:
    """Z in the force per length −Z ξ of a forward whirl, in units of ρπν²/a².

    Z is the force of the perturbed flow, plus Ω² because the wall moves through the steady stress.

    Args:
        s: The Laplace variable, in ν/a².
        speed: The spin Ω, in ν/a².
        ratio: The vessel's radius over the cylinder's. It may be infinite.
    """
    matrices = _matrices(min(ratio, OPEN_WATER))
    rigid_rate = matrices.rigid_part * speed  # A
    steady_slope = 2 * rigid_rate - speed  # V′ on the cylinder
    f = s - 1j * speed
    df_dr = s - 1j * steady_slope
    on_wall = np.array([f, df_dr])

    matrix = matrices.viscous + s * matrices.mass - 1j * speed * matrices.convection
    inside = np.linalg.solve(matrix[INSIDE, INSIDE], -matrix[INSIDE, ON_WALL] @ on_wall)
    # The viscous force is the equation's residual, tested with a translation: f = f′ = 1.
    tested_with_translation = matrix[ON_WALL].sum(axis=0)
    viscous_force = tested_with_translation @ np.concatenate([on_wall, inside])
    return complex(viscous_force - f * df_dr - 2j * rigid_rate * f + speed**2)


@functools.lru_cache(maxsize=256)
def _matrices(ratio: float) -> _Matrices:
    """The matrices for a vessel of `ratio` cylinder radii, by Gauss's rule on −1 ≤ x ≤ 1."""
    # x = −1 is the cylinder, and x = 1 the vessel.
    stretch = np.log1p((ratio - 1) / WALL_ZONE) / 2
    count = FEWEST_SHAPES + int(2 * stretch * SHAPES_PER_E_FOLD)
    x, weights = legendre.leggauss(2 * count)
    r = 1 + WALL_ZONE * np.expm1(stretch * (x + 1))
    dr_dx = stretch * (r - 1 + WALL_ZONE)

    shapes = _shapes(count, wall_dr_dx=stretch * WALL_ZONE)
    f, df_dx, d2f_dx2 = (legendre.legval(x, legendre.legder(shapes, k)) for k in range(3))
    slope = df_dx / dr_dx
    curvature = (d2f_dx2 - stretch * df_dx) / dr_dx**2
    Lf = curvature + slope / r - f / r**2

    measure = weights * r * dr_dx
    rigid_part = -1 / (ratio**2 - 1)
    turning = rigid_part + (1 - rigid_part) / r**2  # Ω(r)/Ω
    return _Matrices(
        viscous=(Lf * measure) @ Lf.T,
        mass=-(f * measure) @ Lf.T,
        convection=-(f * measure * turning) @ Lf.T,
        rigid_part=rigid_part,
    )


def _shapes(count: int, wall_dr_dx: float) -> Array:
    """The Legendre coefficients of `count` shape functions on −1 ≤ x ≤ 1, in columns.

    The first two are Hermite's cubics, with f = 1 and with df/dr = 1 on the cylinder, where dr/dx is
    `wall_dr_dx`. The rest are Shen's sums of three Legendre polynomials, which vanish at both ends
    with their slopes.
    """
    x = Legendre([0, 1])
    shapes = np.zeros((count + 2, count))
    shapes[:4, 0] = ((1 - x) ** 2 * (2 + x) / 4).coef
    shapes[:4, 1] = ((1 - x) ** 2 * (1 + x) * wall_dr_dx / 4).coef
    for k in range(count - 2):
        shapes[[k, k + 2, k + 4], k + 2] = [2 * k + 7, -2 * (2 * k + 5), 2 * k + 3]
    return shapes
