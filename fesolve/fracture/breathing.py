"""Breathing laws: a crack's jump as a function of the six loads on its section, in crack axes.

A law takes (n, 6) loads in N and N m. It returns the (n, 6) jumps in m and rad, and their (n, 6, 6)
derivatives by the loads. ψ is the angle of the bending moment from the one that opens the crack.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.interpolate import PchipInterpolator, PPoly

from fesolve.arrays import Array

Breathing = Callable[[Array], tuple[Array, Array]]

OPENING_DIRECTION = np.array([1.0, 0.0])  # of the two driving moments, where ψ = 0
LEAST_MOMENT = 1e-150  # keeps ψ defined where there is no moment


@dataclass(frozen=True, eq=False)
class Kink:
    """A `jump` that turns with the shaft whatever the load: a bow."""

    jump: Array

    def __call__(self, loads: Array) -> tuple[Array, Array]:
        """The same jump for each row of `loads`, and derivatives of zero."""
        return self.jump + np.zeros_like(loads), np.zeros((len(loads), 6, 6))


@dataclass(frozen=True, eq=False)
class Opening:
    """The compliance c = c_shut + s(ψ) (c_open − c_shut), where s is the share that is open.

    Attributes:
        law: "open" has s = 1, and "cosine" s = (1 + cos ψ)/2. "switching" has s = 1 where cos ψ > 0
            and 0 elsewhere.
        open: The 6 × 6 compliance of the open crack.
        shut: That of the shut one.
        drive: Two rows on the loads, which give the opening moment and the one across it.
        ramp: A switching crack changes while |cos ψ| is below this, since a true step would leave
            the equations without a solution.
    """

    law: str
    open: Array
    shut: Array
    drive: Array
    ramp: float = 0.03

    def __call__(self, loads: Array) -> tuple[Array, Array]:
        """The jumps c f under the loads f, and their derivatives c + (c_open − c_shut) f ⊗ ∂s/∂f."""
        moments = loads @ self.drive.T
        size = np.hypot(moments[:, :1], moments[:, 1:]) + LEAST_MOMENT
        cos = moments[:, :1] / size
        cos_by_loads = (OPENING_DIRECTION - cos * moments / size) @ self.drive / size
        share, share_by_cos = self._open_share(cos)
        share_by_loads = share_by_cos * cos_by_loads

        added_compliance = self.open - self.shut
        added_jumps = loads @ added_compliance
        jumps = loads @ self.shut + share * added_jumps
        compliance = self.shut + share[..., None] * added_compliance
        return jumps, compliance + _outer(added_jumps, share_by_loads)

    def _open_share(self, cos: Array) -> tuple[Array, Array | float]:
        """The share s, and its derivative by cos ψ."""
        if self.law == "switching":
            slope = 1 / (2 * self.ramp)
            is_on_ramp = np.abs(cos) < self.ramp
            return np.clip(0.5 + slope * cos, 0, 1), np.where(is_on_ramp, slope, 0.0)
        if self.law == "cosine":
            return (1 + cos) / 2, 0.5
        return np.ones_like(cos), 0.0


@dataclass(frozen=True, eq=False)
class Contact:
    """Faces that press together: the jumps are the gradient of the energy ½ |m|² e(ψ) + ½ fᵀ c f.

    Attributes:
        energy: e at even steps of ψ from 0, where it is 1, to π.
        rest: c, the 6 × 6 compliance that does not depend on the contact.
        drive: Two rows on the loads f, which give the moments m.
    """

    energy: Array
    rest: Array
    drive: Array

    def __call__(self, loads: Array) -> tuple[Array, Array]:
        """The jumps, and their derivatives, which are the energy's Hessian.

        Along and across m, that of ½ |m|² e(ψ) is [[e, e′/2], [e′/2, e + e″/2]]. The energy is
        homogeneous of degree 2, so its gradient is the Hessian times the loads.
        """
        moments = loads @ self.drive.T
        psi = np.arctan2(moments[:, 1], moments[:, 0])
        # Each of these is a column, with a row for each row of the loads.
        energy, slope, curvature = self._energy_and_derivatives(psi).T[..., None]
        cos = np.cos(psi)[:, None]
        sin = np.sin(psi)[:, None]
        along = cos * self.drive[0] + sin * self.drive[1]
        across = cos * self.drive[1] - sin * self.drive[0]

        first_column = energy * along + slope / 2 * across
        second_column = slope / 2 * along + (energy + curvature / 2) * across
        hessian = self.rest + _outer(first_column, along) + _outer(second_column, across)
        return (hessian @ loads[:, :, None])[..., 0], hessian

    @cached_property
    def _energy_and_derivatives(self) -> PPoly:
        """e, e′ and e″ for ψ from −π to π. Interpolating √e keeps the energy convex where it shuts."""
        count = len(self.energy)
        # e is even about 0 and about π. One more point beyond each end gives the slopes there.
        from_zero = np.append(self.energy, self.energy[-2])
        mirrored = np.concatenate([from_zero[:0:-1], from_zero])
        psi = np.pi / (count - 1) * np.arange(-count, count + 1)

        # Pchip's cubics do not overshoot. Convolving one's coefficients with themselves squares it.
        cubics = PchipInterpolator(psi, np.sqrt(mirrored)).c.T
        squares = np.array([np.convolve(cubic, cubic) for cubic in cubics])
        energy = PPoly(squares.T, psi)
        # Padded to one degree, so that one evaluation gives all three.
        padded = [np.pad(energy.derivative(order).c, ((order, 0), (0, 0))) for order in range(3)]
        return PPoly(np.stack(padded, axis=-1), psi)


def _outer(left: Array, right: Array) -> Array:
    """The outer product of each row of `left` with the same row of `right`."""
    return left[:, :, None] * right[:, None, :]
