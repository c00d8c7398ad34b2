"""Swirl round the real wet shape, at any speed and viscosity.

The laminar flow depends on the spin Ω and the viscosity ν only through Ω/ν. It is solved at a ladder
of such spins, each when it is first needed. Above the ladder the flow is turbulent.
"""

import functools
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING

import numpy as np

from fesolve.arrays import Array
from fesolve.cache import cached
from fesolve.elements.liquid.bulk_flow import turbulent_core
from fesolve.elements.liquid.flow import Flow, Harmonic
from fesolve.elements.liquid.ladder import level_above, level_spin, level_weights
from fesolve.elements.liquid.rational import Rational
from fesolve.elements.liquid.regime import TRANSITION, Gaps, turbulent_share
from fesolve.errors import require_3d
from fesolve.geometry import Ring, Tank
from fesolve.parts.substances import Fluid

if TYPE_CHECKING:
    from fesolve.elements.liquid.swirl_levels import SwirlLevels

STANDING = 1e-3  # rad/s; for so slow a spin no flow is worth solving
CREEPING = 6.0  # the Reynolds number below which ΔZ is in proportion to the spin


@dataclass(frozen=True, eq=False)
class Level:
    """The swirl at one spin.

    Attributes:
        spin: Ω/ν, in 1/m².
        solved_spin: The spin at which the steady flow was solved. It is below `spin` if the
            solver did not converge that far. The slower flow is then scaled up.
        torque: The drag torque over ρν² at `solved_spin`, in m.
        stiffness: ΔZ/ρν² of harmonics 0 and 1.
        points: The (r, z) of the mesh, in m.
        triangles: Its cells.
        velocity: The steady velocity per spin at those points, along (r, θ, z), in m.
    """

    spin: float
    solved_spin: float
    torque: float
    stiffness: tuple[Rational, Rational]
    points: Array
    triangles: Array
    velocity: Array


@functools.lru_cache(maxsize=1)
def _solver(tank: Tank, wet: tuple[Ring, ...], top: float) -> "SwirlLevels":
    """The mesh and the solvers, which are built only if a level is missing from the cache."""
    require_3d("The swirling flow", "set fluid.model = 'strip'")
    from fesolve.elements.liquid.swirl_levels import SwirlLevels

    return SwirlLevels(tank, wet, top)


@functools.lru_cache(maxsize=64)
def swirl_level(tank: Tank, wet: tuple[Ring, ...], top: float, level: int) -> Level:
    """The swirl at one `level` of the ladder that begins at the spin `top`, in 1/m².

    It is solved only if it is not in the cache.
    """
    arrays = cached("swirl", (tank, wet, top, level), lambda: _solver(tank, wet, top).solve(level))

    def stiffness(m: int) -> Rational:
        return Rational(**{field.name: arrays[f"{field.name}{m}"] for field in fields(Rational)})

    return Level(
        spin=level_spin(top, level),
        solved_spin=float(arrays["solved_spin"]),
        torque=float(arrays["torque"]),
        stiffness=(stiffness(0), stiffness(1)),
        points=arrays["points"],
        triangles=arrays["triangles"],
        velocity=arrays["velocity"],
    )


class FlowSwirl:
    """The `SwirlLaw` on the wall's motions. Speeds are in rad/s.

    Args:
        fluid: The liquid.
        flow: Its flow at rest, on which the turbulent law is built.
    """

    def __init__(self, fluid: Fluid, flow: Flow) -> None:
        self._fluid = fluid
        self._levels: dict[int, Level] = {}
        self._flow = flow
        self._wet = tuple(flow.wall.wet)
        gaps = Gaps.around(self._wet, fluid.vessel_diameter)
        self._gaps = gaps
        first_turbulent_slice = gaps.first_to_pass(gaps.turbulent_from)
        self._turbulent_from = float(gaps.turbulent_from[first_turbulent_slice])
        # The ladder runs from where the flow is fully turbulent down to where it creeps.
        self._top = TRANSITION * self._turbulent_from
        top_reynolds = self._top * (gaps.radius * gaps.depth).max()
        self._lowest_level = level_above(top_reynolds, CREEPING) + 1

    def forward(self, s: complex, speed: float) -> Array:
        """ΔZ in SI of the motions that shift or tilt the wall, in a forward whirl."""
        return self._stiffness(1, s, speed)

    def axisymmetric(self, s: complex, speed: float) -> Array:
        """ΔZ in SI of the motions that slide the wall along the axis or twist it."""
        return self._stiffness(0, s, speed)

    def turbulent_share(self, speed: float) -> float:
        """The turbulent law's weight, from 0 to 1."""
        return float(turbulent_share(speed / self._fluid.nu, self._turbulent_from))

    def levels(self, speed: float) -> list[tuple[float, Level]]:
        """The levels to interpolate between at this speed, each with its weight, fastest first.

        The weighted sum of their forces, at one s/Ω, is the laminar force. Creeping flow is in
        proportion to the spin, so it has just the lowest level.
        """
        spin = speed / self._fluid.nu
        if level_above(self._top, spin) >= self._lowest_level:
            lowest = self._level(self._lowest_level)
            return [(spin / lowest.spin, lowest)]
        weights = level_weights(self._top, spin)
        return [(weight, self._level(level)) for level, weight in weights.items()]

    def steady_velocity(self, speed: float) -> Array:
        """The laminar velocity in m/s along (r, θ, z), at the points of any level's mesh."""
        terms = [weight * level.spin * level.velocity for weight, level in self.levels(speed)]
        return self._fluid.nu * np.sum(terms, axis=0)

    def is_held(self, speed: float) -> bool:
        """Whether the steady flow did not converge at this speed, so that a slower one was scaled up."""
        if self.turbulent_share(speed) == 1:
            return False
        _, fastest = self.levels(speed)[0]
        return fastest.solved_spin < min(fastest.spin, speed / self._fluid.nu)

    def _level(self, level: int) -> Level:
        if level not in self._levels:
            self._levels[level] = swirl_level(self._flow.tank, self._wet, self._top, level)
        return self._levels[level]

    def _stiffness(self, m: int, s: complex, speed: float) -> Array:
        """ΔZ of harmonic m in SI: laminar, turbulent, or a blend of the two."""
        if speed < STANDING:
            return np.zeros_like(self._flow.harmonics[m].mass)
        share = self.turbulent_share(speed)
        if share == 0:
            return self._laminar(m, s, speed)
        if share == 1:
            return self._turbulent(m, s, speed)
        return (1 - share) * self._laminar(m, s, speed) + share * self._turbulent(m, s, speed)

    def _laminar(self, m: int, s: complex, speed: float) -> Array:
        """ΔZ of harmonic m in SI, interpolated between the solved levels."""
        levels = self.levels(speed)
        nu = self._fluid.nu
        s_over_spin = s / speed
        is_creeping = len(levels) == 1
        if is_creeping:
            # Then ΔZ is in proportion to the spin at a fixed s, and not at a fixed s/Ω.
            _, lowest = levels[0]
            s_over_spin = s / (nu * lowest.spin)
        terms = [weight * level.stiffness[m](s_over_spin) for weight, level in levels]
        return self._fluid.density * nu**2 * np.sum(terms, axis=0)

    def _turbulent(self, m: int, s: complex, speed: float) -> Array:
        """ΔZ of harmonic m in SI: Z = s′ (M s′ + D(s′ + κ)) of `bulk_flow`, less Z at rest.

        The whole rotor has one core, which is the mean of the slices', weighted by added mass.
        """
        nu = self._fluid.nu
        core = turbulent_core(self._gaps, speed, nu)
        core_rate = self._gaps.shares @ core.rate
        eddy_rate = (self._gaps.shares @ np.sqrt(core.eddy_rate)) ** 2
        s_in_core = s - 1j * m * core_rate

        harmonic = self._flow.harmonics[m]
        inertia = (s_in_core**2 - s**2) * harmonic.mass
        turbulent_drag = s_in_core * _drag(harmonic, (s_in_core + eddy_rate) / nu)
        drag_at_rest = s * _drag(harmonic, s / nu)
        return self._fluid.density * (inertia + nu * (turbulent_drag - drag_at_rest))


def _drag(harmonic: Harmonic, k2: complex) -> Array:
    """The viscous force per velocity in a liquid at rest, over ρν, at k² = s/ν in 1/m²."""
    unsteady = k2 * harmonic.rates / (k2 + harmonic.rates)
    return harmonic.drag + (harmonic.weights.T * unsteady) @ harmonic.weights
