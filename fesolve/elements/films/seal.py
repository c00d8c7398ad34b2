"""A smooth annular seal by bulk flow, perturbed about its centred flow (Childs 1983).

The liquid has one axial speed w, one circumferential speed u and one pressure p across the gap h.
With D/Dt = ∂/∂t + (u/R) ∂/∂θ + w ∂/∂z, and the walls' drag a per mass,

    ∂h/∂t + ∂(h u)/(R ∂θ) + ∂(h w)/∂z = 0
    Dw/Dt + ∂p/(ρ ∂z) + a_z = 0
    Du/Dt + ∂p/(ρ R ∂θ) + a_θ = 0

The pressure falls by (1 + ξ) ρ w²/2 at the inlet, and none is recovered at the exit. Each field is
a polynomial in z, which meets the equations at Chebyshev's points.
"""

import functools
import math
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import chebyshev

from fesolve.arrays import Array
from fesolve.errors import SolverError
from fesolve.parts.seal import Seal

POINTS = 20  # along the seal
ALONG, AROUND = 0, 1  # the drag's two components
# Hirs' friction factor n Reᵐ, with Blasius' constants for a smooth wall. Re is on twice the gap.
BLASIUS_FACTOR = 0.079
BLASIUS_EXPONENT = -0.25
LAMINAR_FACTOR = 24.0  # over Re
BLEND = 8  # the friction is the p-norm of the laminar and the turbulent one, with this p
MAX_ITERATIONS = 200
CONVERGED = 1e-9
RELAXATION = 2 / 3  # each iterate overshoots, so only this part of the way is taken
WHIRLS = 5  # frequencies to which the coefficients are fitted
NARROWEST_BAND = 1.0  # rad/s, of those frequencies


@dataclass(frozen=True, eq=False)
class SealFlow:
    """A centred seal at one speed, in SI and fixed axes.

    Attributes:
        leakage: In m³/s.
        reynolds: The Reynolds number of the flow past the standing wall, on twice the gap.
        stiffness: 2 × 2.
        damping: 2 × 2.
        mass: 2 × 2.
    """

    leakage: float
    reynolds: float
    stiffness: Array
    damping: Array
    mass: Array


@functools.cache
def _collocation() -> tuple[Array, Array]:
    """The matrices that differentiate and integrate values at Chebyshev's points from 0 to 1."""
    points = chebyshev.chebpts2(POINTS)
    to_series = np.linalg.inv(chebyshev.chebvander(points, POINTS - 1))
    slopes = chebyshev.chebval(points, chebyshev.chebder(to_series)).T
    integral = chebyshev.chebval(1.0, chebyshev.chebint(to_series, lbnd=-1))
    return 2 * slopes, np.asarray(integral) / 2


class _Gap:
    """The flow through one seal at one speed. See `solve_seal` for the arguments."""

    def __init__(self, seal: Seal, diameter: float, speed: float) -> None:
        assert seal.length and seal.clearance
        self.seal = seal
        self.radius = diameter / 2
        self.clearance = seal.clearance
        self.density, viscosity = seal.properties
        self.nu = viscosity / self.density
        self.surface_speed = speed * self.radius
        slopes, integral = _collocation()
        self.slopes = slopes / seal.length
        self.integral = integral * seal.length
        self.w, self.u = self._steady_flow(seal.drop_at(speed))

    def _wall_rates(self, h: float, u: Array, w: float) -> tuple[Array, Array]:
        """The standing and the turning wall's f U/2h, in 1/s. U is the speed relative to each."""
        rates = []
        for slip in (u, u - self.surface_speed):
            reynolds = 2 * h * np.hypot(slip, w) / self.nu
            turbulent = BLASIUS_FACTOR * reynolds ** (1 + BLASIUS_EXPONENT)
            factor_times_reynolds = (turbulent**BLEND + LAMINAR_FACTOR**BLEND) ** (1 / BLEND)
            rates.append(factor_times_reynolds * self.nu / (2 * h) ** 2)
        return rates[0], rates[1]

    def _drag(self, h: float, u: Array, w: float) -> Array:
        """The rows a_z and a_θ, in m/s²."""
        standing, turning = self._wall_rates(h, u, w)
        around = standing * u + turning * (u - self.surface_speed)
        return np.array([(standing + turning) * w, around])

    def _steady_flow(self, drop: float) -> tuple[float, Array]:
        """The axial speed w, which is constant, and u along the seal, under a pressure `drop` in Pa.

        Each pass solves for both with the wall friction of the last pass.
        """
        inlet = 1 + self.seal.inlet_loss
        head = drop / self.density
        w = math.sqrt(2 * head / inlet)
        u = np.full(POINTS, self.surface_speed / 2)
        for _ in range(MAX_ITERATIONS):
            standing, turning = self._wall_rates(self.clearance, u, w)
            transport = w * self.slopes + np.diag(standing + turning)
            dragged = turning * self.surface_speed
            # The first point is the inlet, whose swirl is given.
            transport[0] = np.eye(POINTS)[0]
            dragged[0] = self.seal.inlet_swirl * self.surface_speed
            new_u = np.linalg.solve(transport, dragged)
            # The positive root of inlet w²/2 + friction w = head.
            friction = self.integral @ (standing + turning)
            new_w = 2 * head / (friction + math.sqrt(friction**2 + 2 * inlet * head))
            change = abs(new_w - w) + np.abs(new_u - u).max()
            if change <= CONVERGED * (w + self.surface_speed):
                return new_w, new_u
            w += RELAXATION * (new_w - w)
            u += RELAXATION * (new_u - u)
        raise SolverError("The flow through a seal did not converge.")

    def _drag_slopes(self) -> tuple[Array, Array, Array]:
        """The derivatives of `_drag` by h, u and w, by central differences."""
        h, u, w = self.clearance, self.u, self.w
        dh = 1e-5 * h
        dv = 1e-5 * (w + self.surface_speed + self.nu / h)
        return (
            (self._drag(h + dh, u, w) - self._drag(h - dh, u, w)) / (2 * dh),
            (self._drag(h, u + dv, w) - self._drag(h, u - dv, w)) / (2 * dv),
            (self._drag(h, u, w + dv) - self._drag(h, u, w - dv)) / (2 * dv),
        )

    def dynamic_stiffness(self, whirls: Array) -> Array:
        """Z in N/m at each ω, such that a whirl x + iy = exp(iωt) meets the force −Z (x + iy).

        The gap then changes by −exp(i(ωt − θ)), and w, u and p/ρ by unknowns times that wave.
        """
        by_h, by_u, by_w = self._drag_slopes()
        one = np.eye(POINTS)
        none = np.zeros_like(one)
        around = -1j / self.radius * one
        swirl_slope = self.slopes @ self.u
        stiffnesses = []
        for omega in whirls:
            rate = 1j * (omega - self.u / self.radius)
            carried = np.diag(rate) + self.w * self.slopes
            # Each equation has a block for each of the unknowns w, u and p/ρ.
            continuity = [self.slopes, around, none]
            momentum_around = [
                np.diag(swirl_slope + by_w[AROUND]),
                carried + np.diag(by_u[AROUND]),
                around,
            ]
            momentum_along = [carried + np.diag(by_w[ALONG]), np.diag(by_u[ALONG]), self.slopes]
            matrix = np.block([continuity, momentum_around, momentum_along])
            right = np.concatenate([rate / self.clearance, by_h[AROUND], by_h[ALONG]])
            self._impose_ends(matrix, right)
            pressure = self.density * np.linalg.solve(matrix, right)[2 * POINTS :]
            stiffnesses.append(math.pi * self.radius * self.integral @ pressure)
        return np.array(stiffnesses)

    def _impose_ends(self, matrix: Array, right: Array) -> None:
        """Put the inlet's loss, its swirl and the exit's pressure in place of three equations."""
        inlet_w, inlet_u, inlet_p, exit_p = 0, POINTS, 2 * POINTS, 3 * POINTS - 1
        rows = [inlet_w, inlet_u, exit_p]
        matrix[rows] = 0
        right[rows] = 0
        matrix[rows, [inlet_p, inlet_u, exit_p]] = 1
        matrix[inlet_w, inlet_w] = (1 + self.seal.inlet_loss) * self.w


def solve_seal(seal: Seal, diameter: float, speed: float) -> SealFlow:
    """Solve a seal, and fit Z = K + cω − Mω² + i(Cω − k) over whirls from 0 to the spin.

    Args:
        seal: A seal with a length and a clearance.
        diameter: The diameter of its gap, in m.
        speed: The spin, in rad/s.
    """
    gap = _Gap(seal, diameter, speed)
    whirls = speed / 2 + max(speed, NARROWEST_BAND) * np.linspace(-0.5, 0.5, WHIRLS)
    stiffnesses = gap.dynamic_stiffness(whirls)
    minus_mass, cross_damping, stiffness = np.polyfit(whirls, stiffnesses.real, 2)
    damping, minus_cross_stiffness = np.polyfit(whirls, stiffnesses.imag, 1)
    # At rest the cross terms hold only rounding errors.
    cross = np.array([[0.0, 1.0], [-1.0, 0.0]]) if speed else np.zeros((2, 2))
    return SealFlow(
        leakage=math.pi * diameter * gap.clearance * gap.w,
        reynolds=2 * gap.clearance * math.hypot(gap.w, gap.surface_speed / 2) / gap.nu,
        stiffness=stiffness * np.eye(2) - minus_cross_stiffness * cross,
        damping=damping * np.eye(2) + cross_damping * cross,
        mass=-minus_mass * np.eye(2),
    )
