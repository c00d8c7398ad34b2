"""The evidence of a running machine: its whirls over speed, less what it showed when healthy."""

import itertools
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fesolve.arrays import Array
from fesolve.signals.tracking import Reading

# A probe's calibration and the model are good to this part of a line, and of a speed's largest.
OWN_ERROR, LEAKAGE = 0.01, 3e-5
SAME_SPEED = 0.015


@dataclass(frozen=True, eq=False)
class Whirls:
    """`values` and their `noise` in m, as (speeds, orders). A missing value has infinite noise.

    The orders above 1 are taken relative to those at the speed numbered `slow_roll`.
    """

    speeds: Array
    orders: Array
    values: Array
    noise: Array
    slow_roll: int | None = None

    @classmethod
    def of(cls, readings: list[Reading], orders: Array | None = None) -> "Whirls":
        """Order 0 is left out, since it hides in the probes' gap."""
        if orders is None:
            orders = np.array(sorted({n for reading in readings for n in reading.whirls if n}))
        values = np.array([[r.whirls.get(n, 0j) for n in orders] for r in readings])
        noise = np.array([[r.errors.get(n, np.inf) for n in orders] for r in readings])
        return cls(np.array([reading.speed for reading in readings]), orders, values, noise)

    @property
    def is_harmonic(self) -> Array:
        """The orders that unbalance and a bow cannot make."""
        return np.abs(self.orders) > 1

    def _relative(self, values: Array) -> Array:
        if self.slow_roll is None:
            return values
        return values - values[..., self.slow_roll, None, :] * self.is_harmonic

    @cached_property
    def sigmas(self) -> Array:
        sizes, noise = np.abs(self._relative(self.values)), self.noise
        if self.slow_roll is not None:
            noise = np.hypot(noise, noise[self.slow_roll])
        # Probes that differ a little pass each whirl on to its opposite.
        both = np.sqrt(sizes**2 @ (np.abs(self.orders) == np.abs(self.orders)[:, None]))
        floor = LEAKAGE * np.abs(self.values).max(axis=1, keepdims=True) + 1e-15
        return np.sqrt(noise**2 + (OWN_ERROR * both) ** 2 + floor**2)

    def whiten(self, values: Array) -> Array:
        """Real numbers of unit error, for arrays that end in (speeds, orders)."""
        scaled = (self._relative(values) / self.sigmas).reshape(*values.shape[:-2], -1)
        return np.concatenate([scaled.real, scaled.imag], axis=-1)

    def solve(self, columns: Array, known: Array | float = 0.0) -> tuple[Array, Array]:
        """The real multiples of `columns` that best add to the `known` part, and what is left."""
        terms, right = self.whiten(columns).T, self.whiten(self.values - known)
        scale = np.linalg.norm(terms, axis=0) + 1e-300
        found = np.linalg.lstsq(terms / scale, right, rcond=1e-11)[0] / scale
        return found, right - terms @ found

    def errors(self, slopes: Array, rest: Array) -> Array:
        """Standard errors from each value's noise, or its misfit if larger; infinite if undetermined."""
        terms = self.whiten(slopes).T
        scale = np.linalg.norm(terms, axis=0) + 1e-300
        left, sizes, right = np.linalg.svd(terms / scale, full_matrices=False)
        noise = np.tile(
            np.where(np.isinf(self.noise), 0, self.noise).ravel() / self.sigmas.ravel(), 2
        )
        pull = (right.T / np.maximum(sizes, 1e-7)) @ left.T * np.maximum(noise, np.abs(rest))
        is_lost = (np.abs(right[sizes < 1e-7]) > 0.01).any(axis=0)
        return np.where(is_lost, np.inf, np.linalg.norm(pull, axis=1) / np.maximum(scale, 1e-100))

    def misfit(self, predicted: Array | float, where: Array | bool = True) -> float:
        return float((self.whiten((self.values - predicted) * where) ** 2).sum())

    def count(self, where: Array | bool = True) -> int:
        return 2 * int((np.isfinite(self.noise) & where).sum())

    def runout(self) -> Array:
        """The best account of each order by a value that is the same at all speeds."""
        weights = self.sigmas**-2.0
        return (weights * self.values).sum(axis=0) / (weights.sum(axis=0) + 1e-300)


def without_baseline(now: Whirls, healthy: Whirls, per_force: Array) -> tuple[Whirls, bool]:
    """Less the healthy machine's harmonics, and whether its speeds cover those of `now`.

    Each order is carried over speed as runout, as a steady force or as one that grows with Ω².
    `per_force` is the probe's response at the speeds of `now` and then of `healthy`.
    """
    speeds, split = np.append(now.speeds, healthy.speeds), len(now.speeds)
    distance = np.abs(np.log(now.speeds[:, None] / healthy.speeds))
    nearest, is_near = distance.argmin(axis=1), distance.min(axis=1) < SAME_SPEED
    is_inside = is_near | (
        (healthy.speeds.min() < now.speeds) & (now.speeds < healthy.speeds.max())
    )
    values, noise = now.values.copy(), now.noise.copy()
    for j in np.flatnonzero(now.is_harmonic):
        sigmas, seen, tried = healthy.sigmas[:, j], healthy.values[:, j], []
        if np.isinf(sigmas).any():
            noise[:, j] = np.inf
            continue
        laws = np.array([per_force[:, j], speeds**0, per_force[:, j] * speeds**2])
        laws /= np.abs(laws).max(axis=1, keepdims=True)
        for size in range(1, max(1, min(3, len(seen) - 2)) + 1):
            for chosen in map(list, itertools.combinations(range(3), size)):
                gain = laws[chosen].T @ np.linalg.pinv(laws[chosen, split:].T / sigmas[:, None])
                fitted = gain @ (seen / sigmas)
                misfit = (np.abs((seen - fitted[split:]) / sigmas) ** 2).sum()
                tried.append(
                    (misfit + 10 * size, misfit, fitted, np.linalg.norm(gain[:split], axis=1))
                )
        _, misfit, fitted, spread = min(tried, key=lambda attempt: attempt[0])
        rest, carried = seen - fitted[split:], fitted[:split]
        values[:, j] -= carried + is_near * rest[nearest]
        doubt = np.where(is_inside & (len(seen) > 2), 0.03, 0.5) * np.abs(carried)
        away = np.hypot(np.hypot(spread, doubt), np.abs(rest).max() * (misfit > 6 * len(seen)))
        beside = np.hypot(sigmas[nearest], np.abs(carried - fitted[split:][nearest]) / 2)
        noise[:, j] = np.hypot(noise[:, j], np.where(is_near, beside, away))
    return replace(now, values=values, noise=noise), bool(is_inside.all())
