"""A Laval rotor's damping, unbalance, bow and crack from its whirls (Shravankumar 2014).

    rₙ = Gₙ(c) [Δk w pₙ exp(inα) + δₙ₁ (m Ω² e + k b)]

All but c and α enter linearly. The error is least in the measured rₙ, so noise makes no bias.
"""

from dataclasses import dataclass, field

import numpy as np
from scipy.optimize import least_squares

from fesolve.arrays import Array
from fesolve.diagnosis.orders import Whirls
from fesolve.models.laval.shravankumar import force_coefficients

LAWS = ("switching", "cosine", "open")
ANGLES = np.radians(np.arange(0, 360, 10))


@dataclass(frozen=True, eq=False)
class Machine:
    """Matrices on the disc's deflection and, with four degrees of freedom, its slope; in SI.

    `sag` is x + iy of each under weight. The damping's first term is what is sought. If `condensed`,
    the slope follows the deflection in one fixed ratio, as in the thesis.
    """

    mass: Array
    stiffness: Array
    damping: Array
    polar: float
    sag: Array
    condensed: bool = False

    @property
    def critical_damping(self) -> float:
        return 2 * float(self.mass[0, 0] * self.stiffness[0, 0]) ** 0.5

    def receptances(self, c: float, speeds: Array, orders: Array, middle: float) -> Array:
        """The deflection per force and per moment: (loads, speeds, orders). `middle` is a speed."""
        omega = np.outer(speeds, orders)[..., None, None]
        M, K, C = self.mass, self.stiffness, self.damping.copy()
        G, C[0, 0] = np.diag([0, self.polar][: len(M)]), c
        if self.condensed and len(M) > 1:
            shape = np.array([[1, -K[0, 1] / (K[1, 1] - middle**2 * M[1, 1])]])
            M, K, G, C = shape @ M @ shape.T, shape @ K @ shape.T, shape @ G @ shape.T, C[:1, :1]
        D = K - omega**2 * M + 1j * omega * C + omega * speeds[:, None, None, None] * G
        return np.moveaxis(np.linalg.inv(D)[..., 0, :], -1, 0)


@dataclass(frozen=True, eq=False)
class Estimate:
    """`values` in SI with their standard `errors`. Unbalance and bow are complex, with one error."""

    law: str | None
    values: dict[str, complex]
    errors: dict[str, float]
    predicted: Array
    misfit: float
    forces: dict[int, tuple[complex, float]] = field(default_factory=dict)


def named(
    names: list[str], values: Array, errors: Array
) -> tuple[dict[str, complex], dict[str, float]]:
    """A name that stands twice is a real and an imaginary part."""
    own = {name: [k for k, other in enumerate(names) if other == name] for name in names}
    return (
        {name: complex(*values[at]) for name, at in own.items()},
        {name: float(np.sqrt(np.mean(errors[at] ** 2))) for name, at in own.items()},
    )


class Regression:
    """Without `bow`, the shaft is taken as straight and the probes' track as round."""

    def __init__(self, machine: Machine, whirls: Whirls, bow: bool) -> None:
        self.machine, self.whirls, self.bow = machine, whirls, bow
        self._middle = (whirls.speeds.min() + whirls.speeds.max()) / 2
        self._static = machine.receptances(0, np.zeros(1), np.zeros(1), self._middle)[0, 0, 0].real
        self._free = [n for n in whirls.orders if n != 1 or not bow]

    def per_load(self, c: float, speeds: Array | None = None) -> Array:
        speeds = self.whirls.speeds if speeds is None else speeds
        return self.machine.receptances(c, speeds, self.whirls.orders, self._middle)

    def _columns(self, law: str | None, c: float, angle: float) -> dict[str, list[Array]]:
        """What one unit of each linear unknown makes. The law "forces" leaves each order free."""
        n, sag, G = self.whirls.orders, self.machine.sag, self.per_load(c)
        turning = G[0] * (n == 1)
        whirling = {"unbalance": turning * self.whirls.speeds[:, None] ** 2}
        whirling |= {"bow": turning / self._static} if self.bow else {}
        whirling |= {str(k): G[0] * sag[0] * (n == k) for k in self._free if law == "forces"}
        columns = {name: [column, 1j * column] for name, column in whirling.items()}
        if law in LAWS:
            p = force_coefficients(law or "", n) * np.exp(1j * n * (angle - np.angle(sag[0])))
            columns |= {name: [g * w * p] for name, g, w in zip(("loss", "slope_loss"), G, sag)}
        return columns

    def _stack(self, law: str | None, c: float, angle: float) -> Array:
        return np.concatenate(list(self._columns(law, c, angle).values()))

    def _misfit(self, law: str | None, c: float, angle: float) -> float:
        """A crack that would add stiffness does not count."""
        found, rest = self.whirls.solve(self._stack(law, c, angle))
        return np.inf if law in LAWS and found[2 + 2 * self.bow] < 0 else float(rest @ rest)

    def _refine(self, law: str | None, c: float, angle: float, hold: bool = False) -> Estimate:
        unit, free = self.machine.critical_damping, np.array([not hold, law in LAWS])

        def columns(x: Array) -> Array:
            both = np.array([c / unit, angle])
            both[free] = x
            return self._stack(law, both[0] * unit, both[1])

        x = np.array([c / unit, angle])[free]
        bounds = np.array([[1e-9, -np.inf], [10, np.inf]])[:, free]
        tight = {"xtol": 1e-13, "ftol": 1e-10, "gtol": 1e-13, "x_scale": np.array([0.01, 1])[free]}
        x = least_squares(
            lambda x: self.whirls.solve(columns(x))[1], x, "3-point", bounds, max_nfev=60, **tight
        ).x
        found, rest = self.whirls.solve(columns(x))

        def predict(x: Array) -> Array:
            return np.tensordot(found, columns(x), 1)

        slopes = [(predict(x + step) - predict(x - step)) / 2e-6 for step in 1e-6 * np.eye(len(x))]
        scale = np.append(np.ones(len(found)), np.array([unit, 1])[free])
        names = [name for name, own in self._columns(law, c, angle).items() for _ in own]
        names += [name for name, is_free in zip(("damping", "angle"), free) if is_free]
        errors = self.whirls.errors(np.concatenate([columns(x), slopes]), rest)
        values, spread = named(names, scale * np.append(found, x), scale * errors)
        forces = {
            k: (values.pop(str(k)), spread.pop(str(k))) for k in self._free if law == "forces"
        }
        return Estimate(law, values, spread, predict(x), float(rest @ rest), forces)

    def _any_damping(self, law: str | None) -> Estimate:
        tried = self.machine.critical_damping * np.geomspace(2e-4, 1, 20)
        return self._refine(law, min(tried, key=lambda c: self._misfit(law, c, 0)), 0)

    def intact(self) -> Estimate:
        return self._any_damping(None)

    def cracked(self, laws: tuple[str, ...], form: str = "stiffness") -> Estimate:
        """With the best of the `laws`. In the "force" `form` a law only gives the forces their scale."""
        free, tried = self._any_damping("forces"), []
        c = free.values["damping"].real
        if form != "force" and not free.errors["damping"] < c:
            c = 0.02 * self.machine.critical_damping
        for law in laws:
            misfits = np.array([self._misfit(law, c, angle) for angle in ANGLES])
            bores = np.flatnonzero(
                (misfits <= np.roll(misfits, 1)) & (misfits <= np.roll(misfits, -1))
            )
            for k in sorted(bores, key=lambda k: misfits[k])[:2]:
                tried.append(self._refine(law, c, ANGLES[k], hold=form == "force"))
        best = min(tried, key=lambda e: (e.values["loss"].real < 0, e.misfit))
        if form != "force":
            return best
        own = {name: free.values[name] for name in ("damping", "unbalance")}
        errors = best.errors | {name: free.errors[name] for name in own}
        return Estimate(
            best.law, best.values | own, errors, best.predicted, best.misfit, free.forces
        )
