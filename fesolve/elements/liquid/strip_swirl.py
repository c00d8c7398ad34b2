"""Swirl by strip theory: each slice whirls in an endless annulus, laminar or turbulent."""

import math
from collections.abc import Callable

import numpy as np

from fesolve.arrays import Array
from fesolve.elements.liquid.annulus import whirl_stiffness
from fesolve.elements.liquid.bulk_flow import turbulent_core
from fesolve.elements.liquid.regime import Gaps, turbulent_share
from fesolve.geometry import Strip
from fesolve.parts.substances import Fluid

# A function of kR = R √(s/ν), and of the vessel's radius over R, for a liquid at rest.
RestFunction = Callable[[complex, float], complex]
SLOWEST_RATE = 1e-6  # in ν/R²; the functions at rest have a pole at 0


class StripSwirl:
    """The `SwirlLaw` of some strips. Liquid in a bore turns rigidly, and so adds nothing.

    Args:
        fluid: The liquid.
        strips: The slices.
        lateral: H, the fluid function at rest.
        twist: T, that of twisting.
    """

    def __init__(
        self, fluid: Fluid, strips: list[Strip], lateral: RestFunction, twist: RestFunction
    ) -> None:
        radii, self._which_radius = np.unique([each.radius for each in strips], return_inverse=True)
        width = np.array([strip.width for strip in strips])
        vessel_radius = (fluid.vessel_diameter or math.inf) / 2
        self._gaps = Gaps(radii, np.bincount(self._which_radius, width), vessel_radius)
        self._ratios = vessel_radius / radii
        self._nu = fluid.nu
        self._lateral = lateral
        self._twist = twist
        self._diffusion_times = radii**2 / fluid.nu  # R²/ν, the unit of time in `annulus`, in s
        self._displaced_mass = fluid.density * np.pi * radii[self._which_radius] ** 2 * width

    def forward(self, s: complex, speed: float) -> Array:
        """ΔZ of each strip, in N/m."""
        share = turbulent_share(speed / self._nu, self._gaps.turbulent_from)
        change = np.zeros(len(share), dtype=complex)
        if share.min() < 1:
            change += (1 - share) * self._laminar(s, speed)
        if share.any():
            change += share * self._turbulent(s, speed)
        return self._displaced_mass * change[self._which_radius]

    def axisymmetric(self, s: complex, speed: float) -> Array:
        """ΔZ of each strip's twist, in N m/rad. Laminar swirl leaves it as it is at rest."""
        share = turbulent_share(speed / self._nu, self._gaps.turbulent_from)
        if not share.any():
            return np.zeros(len(self._which_radius))
        eddy_rate = turbulent_core(self._gaps, speed, self._nu).eddy_rate
        more_shear = self._at_rest(self._twist, s + eddy_rate) - self._at_rest(self._twist, s)
        change = share * 2 * self._nu * s * more_shear
        return self._displaced_mass * change[self._which_radius]

    def _laminar(self, s: complex, speed: float) -> Array:
        """ΔZ per displaced mass: Z with spin less Z without, by one method so that errors cancel."""
        changes = [
            whirl_stiffness(s * time, speed * time, ratio) - whirl_stiffness(s * time, 0.0, ratio)
            for time, ratio in zip(self._diffusion_times, self._ratios)
        ]
        return np.array(changes) / self._diffusion_times**2

    def _turbulent(self, s: complex, speed: float) -> Array:
        """ΔZ per displaced mass: Z = s′ (m s′ + D(s′ + κ)) of `bulk_flow`, less Z at rest."""
        core = turbulent_core(self._gaps, speed, self._nu)
        s_in_core = s - 1j * core.rate
        s_with_eddies = s_in_core + core.eddy_rate
        added_mass = (1 + self._ratios**-2.0) / (1 - self._ratios**-2.0)
        drag = s_with_eddies * (self._at_rest(self._lateral, s_with_eddies) - added_mass)
        turbulent = s_in_core * (added_mass * s_in_core + drag)
        return turbulent - s**2 * self._at_rest(self._lateral, s)

    def _at_rest(self, function: RestFunction, s: Array | complex) -> Array:
        """H or T for each radius, at the Laplace variable s in 1/s: one for all, or one for each."""
        rates = np.asarray(s * self._diffusion_times, dtype=complex)
        rates[np.abs(rates) < SLOWEST_RATE] = SLOWEST_RATE
        return np.array([function(kR, ratio) for kR, ratio in zip(np.sqrt(rates), self._ratios)])
