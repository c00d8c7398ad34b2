"""Breathing laws: a crack's jump as a function of the six loads on its section, in crack axes."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.interpolate import PchipInterpolator, PPoly

from fesolve.arrays import Array

_X, _TURN = np.eye(2)[0], np.array([[0.0, -1], [1, 0]])


# For loads in rows: the jumps, and their 6 × 6 derivatives.
Breathing = Callable[[Array], tuple[Array, Array]]


@dataclass(frozen=True, eq=False)
class Kink:
    """A jump that turns with the shaft whatever the load: a bow."""

    jump: Array

    def __call__(self, loads: Array) -> tuple[Array, Array]:
        return self.jump + 0 * loads, np.zeros((len(loads), 6, 6))


@dataclass(frozen=True, eq=False)
class Opening:
    """Between the compliances `shut` and `open`, by the angle ψ of the moment from the opening one.

    The rows of `drive` give the opening moment and the one across it. A switching crack changes
    while |cos ψ| < `ramp`, since a true step would leave the equations without a solution.
    """

    law: str
    open: Array
    shut: Array
    drive: Array
    ramp: float = 0.03

    def __call__(self, loads: Array) -> tuple[Array, Array]:
        m = loads @ self.drive.T
        size = np.hypot(m[:, :1], m[:, 1:]) + 1e-150
        cos = m[:, :1] / size
        if self.law == "switching":
            share = np.clip(0.5 + cos / (2 * self.ramp), 0, 1)
            slope = (np.abs(cos) < self.ramp) / (2 * self.ramp)
        else:
            slope = 0 * cos + (self.law == "cosine") / 2
            share = 1 + slope * (cos - 1)
        gained = self.open - self.shut
        gain, turning = loads @ gained, slope * (_X - cos * m / size) @ self.drive / size
        tangent = self.shut + share[..., None] * gained + gain[:, :, None] * turning[:, None]
        return loads @ self.shut + share * gain, tangent


@dataclass(frozen=True, eq=False)
class Contact:
    """The gradient of the energy ½ |m|² e(ψ), where m = `drive` × loads and e is 1 when open.

    `energy` is e at even steps of ψ from 0 to π. `rest` is the compliance that bending leaves.
    """

    energy: Array
    rest: Array
    drive: Array

    @cached_property
    def _curves(self) -> PPoly:
        """e, e′ and e″. Interpolating √e keeps the energy convex where the crack shuts."""
        root = np.sqrt(np.concatenate([self.energy[:0:-1], self.energy]))
        step = np.pi / (len(self.energy) - 1)
        psi = step * np.arange(-len(self.energy), len(self.energy) + 1)
        c = PchipInterpolator(psi, np.concatenate([root[-2:-1], root, root[1:2]])).c
        e = PPoly(np.array([np.convolve(piece, piece) for piece in c.T]).T, psi)
        terms = [np.pad(e.derivative(k).c, ((k, 0), (0, 0))) for k in range(3)]
        return PPoly(np.stack(terms, axis=-1), psi)

    def __call__(self, loads: Array) -> tuple[Array, Array]:
        m = loads @ self.drive.T
        psi = np.arctan2(m[:, 1], m[:, 0])
        e, slope, bend = self._curves(psi).T[..., None, None]
        along = np.column_stack([np.cos(psi), np.sin(psi)])
        r, t = (along @ self.drive)[:, :, None], (along @ _TURN.T @ self.drive)[:, :, None]
        rT, tT = np.swapaxes(r, 1, 2), np.swapaxes(t, 1, 2)
        tangent = (
            self.rest + (e * r + slope / 2 * t) * rT + (slope / 2 * r + (e + bend / 2) * t) * tT
        )
        return (tangent @ loads[:, :, None])[..., 0], tangent
