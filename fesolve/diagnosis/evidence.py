"""Measured frequency shifts against the twin's: which mode each row is, and how well they agree."""

import math

import numpy as np
from scipy import linalg
from scipy.optimize import linear_sum_assignment

from fesolve.arrays import Array
from fesolve.diagnosis.twin import Family, Twin
from fesolve.errors import InputError
from fesolve.signals.tables import Measured

FARTHEST = 0.12  # of a measured intact frequency from the model's
# The beam's error in a shift against 3D: common to all modes, each mode's own, and a floor.
COMMON_ERROR, OWN_ERROR, FLOOR = 0.03, 0.01, 2e-5
DRIFT, USUAL_NOISE = 0.02, 5e-4


def whitening(values: Array, sigmas: Array, drift: float = 0.0) -> Array:
    """W that makes unit noise of the errors in `values`, the model's own included."""
    covariance = (
        np.diag(sigmas**2 + OWN_ERROR**2 * (values**2 + (np.ptp(values) / 3) ** 2))
        + COMMON_ERROR**2 * np.outer(values, values)
        + drift**2
    )
    return np.linalg.inv(linalg.cholesky(covariance, lower=True))


def match_rows(
    rows: list[Measured], families: list[Family], absolute: bool
) -> tuple[list[Family], list[str]]:
    """Each row's mode, allowing for a model that is too stiff or too soft throughout."""
    slots = [family for family in families for _ in family.columns]
    gaps = np.log(np.divide.outer([row.intact for row in rows], [slot.hz for slot in slots]))
    barred = 1e3 * np.array(
        [
            [
                r.kind not in (None, s.kind) or r.whirl not in (None, s.whirl or r.whirl)
                for s in slots
            ]
            for r in rows
        ]
    )
    # Bending is what a tap test usually finds.
    unusual = 1e-5 * np.array([slot.kind != "bending" for slot in slots])

    def attempt(scale: float) -> tuple[float, float, Array]:
        cost = (gaps - scale) ** 2 + barred + unusual
        chosen = linear_sum_assignment(cost)
        return cost[chosen].sum() + scale**2 / 4, scale, chosen[1]

    if len(rows) > len(slots):
        raise InputError(
            f"has more rows than the rotor's {len(slots)} modes there. Give each mode once.",
            rows[-1].place,
        )
    _, scale, chosen = min(map(attempt, np.linspace(-0.1, 0.1, 81)), key=lambda found: found[0])
    warnings = []
    for i, (row, j) in enumerate(zip(rows, chosen)):
        if barred[i, j] or abs(gaps[i, j]) > FARTHEST:
            known = ", ".join(f"{family.hz:.4g} ({family.kind})" for family in families[:10])
            raise InputError(
                f"{row.intact:g} Hz matches no mode that another row has not taken. The model "
                f"has {known} Hz. "
                "Check the case, the row's kind and its unit, or remove a row that is no mode.",
                row.place,
            )
        others = [
            s
            for k, s in enumerate(slots)
            if s.kind != slots[j].kind and not barred[i, k] and k not in chosen
        ]
        near = [
            s
            for s in others
            if abs(math.log(row.intact / s.hz) - scale) < 2 * abs(gaps[i, j] - scale) + 0.005
        ]
        if near:
            warnings.append(
                f"{row.place} is taken as {slots[j].kind}, but could be {near[0].kind}. Give its kind."
            )
    worst = np.abs(gaps[np.arange(len(rows)), chosen]).max()
    if worst > 0.04 and not absolute:
        warnings.append(
            f"The intact frequencies are up to {worst:.1%} from the model's. Check the case's "
            "supports and masses."
        )
    return [slots[j] for j in chosen], warnings


class Shifts:
    """The evidence of a table. A row alone in its pair may be of either plane, so there are views.

    `noise` is the least standard deviation of a ratio. If `absolute`, the cracked
    frequencies are compared with the model's, and the intact ones only name the modes.
    """

    def __init__(
        self, twin: Twin, rows: list[Measured], noise: float | None, drift: bool, absolute: bool
    ) -> None:
        self.twin, self.rows, self.predict = twin, rows, twin.shifts
        self.families, self.warnings = match_rows(rows, twin.families, absolute)
        self.baseline = np.array(
            [family.hz if absolute else row.intact for row, family in zip(rows, self.families)]
        )
        self.measured = 1 - np.array([row.cracked for row in rows]) / self.baseline
        self.sigmas = np.array(
            [
                math.hypot(
                    max(2**0.5 * row.sigma / row.intact, noise or 0)
                    if row.sigma
                    else noise or USUAL_NOISE,
                    row.step / row.intact / 6**0.5,
                    FLOOR,
                )
                for row in rows
            ]
        )
        self._drift = DRIFT * drift
        self._whiten = whitening(self.measured, self.sigmas, self._drift)
        self._columns = np.array([self._choices(i) for i in range(len(rows))]).T
        unsure = int((self._columns[0] != self._columns[1]).sum())
        self.views = {"": 0.0}
        if unsure:
            self.views["the lone rows are of the strong plane"] = 3.0
            self.views["each lone row is a pair's two peaks, merged"] = 3.0
        if unsure > 1:
            self.views["the lone rows are of mixed planes"] = 3.0 + 1.5 * unsure

    def _choices(self, i: int) -> tuple[int, int]:
        """The row's column among the shifts if lone rows are weak, and if they are strong."""
        columns = self.families[i].columns
        pair = sorted(
            (k for k, f in enumerate(self.families) if f is self.families[i]),
            key=lambda k: -self.measured[k],
        )
        if len(pair) == 2:
            return (columns[pair.index(i)],) * 2
        return (
            columns[-(self.rows[i].plane == "strong")],
            columns[-(self.rows[i].plane != "weak")],
        )

    def selected(self, shifts: Array, view: int) -> Array:
        """Those that the rows measured."""
        weak, strong = (shifts[..., columns] for columns in self._columns)
        if view < 2:
            return (weak, strong)[view]
        if view == 2:  # the tap's direction gives each plane the same share in all modes
            apart, rest = (own @ self._whiten.T for own in (weak - strong, self.measured - strong))
            share = (apart * rest).sum(axis=-1) / ((apart**2).sum(axis=-1) + 1e-300)
            return strong + np.clip(share, 0.15, 0.85)[..., None] * (weak - strong)
        return np.clip(self.measured, np.minimum(weak, strong), np.maximum(weak, strong))

    def residuals(self, shifts: Array, view: int) -> Array:
        return (self.selected(shifts, view) - self.measured) @ self._whiten.T

    def drift(self, shifts: Array, view: int) -> float:
        """The likeliest common change of all frequencies, as a part of each."""
        return float(self._drift**2 * self._whiten.sum(axis=1) @ self.residuals(shifts, view))
