"""Turbulent swirl by bulk flow: a core that turns at βΩ, and rubs on the walls by Blasius's law.

Seen from that core the liquid is at rest, and a whirl exp(st) has the rate s′ = s − iβΩ. In a
narrow gap c, β = 1/2 and the force on a rotor of radius a with the added mass m is (Fritz 1970)

    Z = m (s′² + γ s′),    γ = (7/4) f U / c,    f = 0.079 (2cU/ν)^(−1/4),    U = (1 − β) Ω a.

That friction holds for slow whirl. A fast one meets the thinner Stokes layers of a liquid at rest.
One law has both limits: with the laminar drag per velocity D(s),

    Z = s′ (m s′ + D(s′ + κ)),

where the eddies' rate κ is such that D(κ) = m γ. A wide gap has no settled model, and is given the
same one with the β of its laminar flow.
"""

from typing import NamedTuple

import numpy as np

from fesolve.arrays import Array
from fesolve.elements.liquid.regime import Gaps

BLASIUS = 0.079
BLASIUS_EXPONENT = -0.25

# The laminar drag of a plane channel per added mass, D(κ)/m in units of 4ν/c², as a table against
# x = (c/2) √(κ/ν). It is read backwards, to find the κ that gives a certain drag.
_X = np.geomspace(1e-2, 1e6, 800)
_CHANNEL_DRAG = _X**2 * np.tanh(_X) / (_X - np.tanh(_X))


class Core(NamedTuple):
    """The turbulent flow beside each slice.

    Attributes:
        rate: βΩ, at which it turns, in rad/s.
        eddy_rate: κ, in 1/s.
        wall_stress: The steady shear stress on the rotor per density, in m²/s².
    """

    rate: Array
    eddy_rate: Array
    wall_stress: Array


def swirl_ratio(gaps: Gaps) -> Array:
    """β for each slice: 1/2 in a narrow gap, and a²/(a² + b²) in a wide vessel of radius b.

    The latter is the whirl ratio at which creeping flow between cylinders has no damping.
    """
    squared_ratio = (gaps.radius / gaps.vessel_radius) ** 2
    wide = squared_ratio / (1 + squared_ratio)
    return gaps.narrowness / 2 + (1 - gaps.narrowness) * wide


def turbulent_core(gaps: Gaps, speed: float, nu: float) -> Core:
    """The core at the spin `speed` in rad/s, for the kinematic viscosity `nu` in m²/s."""
    rate = swirl_ratio(gaps) * speed
    slip = (speed - rate) * gaps.radius  # U
    friction = BLASIUS * (2 * gaps.depth * slip / nu) ** BLASIUS_EXPONENT  # f
    damping_rate = (2 + BLASIUS_EXPONENT) * friction * slip / gaps.depth  # γ
    diffusion_rate = 4 * nu / gaps.depth**2
    x = np.interp(damping_rate / diffusion_rate, _CHANNEL_DRAG, _X)
    return Core(rate, eddy_rate=diffusion_rate * x**2, wall_stress=friction * slip**2 / 2)
