"""Measured frequency shifts beside the twin's. A shift is 1 − cracked/intact."""

import math

import numpy as np

from fesolve.arrays import Array
from fesolve.diagnosis.cracks import Cracks
from fesolve.diagnosis.frequencies.matching import match_rows
from fesolve.diagnosis.frequencies.twin import Twin
from fesolve.diagnosis.search.answer import PLAIN_VIEW, View
from fesolve.diagnosis.statistics import whitening
from fesolve.signals.tables import Measured

# Standard deviations of a shift.
USUAL_NOISE = 5e-4
MODEL_FLOOR = 2e-5  # the beam's error against 3D in the smallest shifts
DRIFT = 0.02  # of a change that all frequencies share

# A row that is alone in its pair is plainly of the weak plane, but may be read in other ways.
VIEW_COST = 3.0
MIXED_COST_PER_ROW = 1.5
STRONG_VIEW = View("the lone rows are of the strong plane", VIEW_COST)
MERGED_VIEW = View("each lone row is a pair's two peaks, merged", VIEW_COST, is_linear=False)
MIXED_NOTE = "the lone rows are of mixed planes"
LEAST_SHARE = 0.15  # of each plane in a merged peak


class Shifts:
    """The evidence of a table of frequencies.

    Args:
        twin: The model.
        rows: The table.
        noise: The least standard deviation of a ratio of frequencies, if the user gives one.
        drift: Whether all frequencies may also have changed by a common factor.
        absolute: Whether the cracked frequencies are compared with the model's intact ones.
            The measured intact ones then only name the modes.

    Attributes:
        families: Each row's mode.
        measured: Each row's shift.
        sigmas: Its standard deviation.
        columns: Its column among the twin's shifts, if lone rows are of the weak plane.
        views: The ways to read the table.
        warnings: Where the matching of rows to modes is doubtful.
    """

    def __init__(
        self,
        twin: Twin,
        rows: list[Measured],
        noise: float | None,
        drift: bool = False,
        absolute: bool = False,
    ) -> None:
        self.twin = twin
        self.rows = rows
        self.allows_drift = drift
        self.assumes_noise = noise is None and not all(row.sigma for row in rows)
        self.families, self.warnings = match_rows(rows, twin.families, absolute)

        if absolute:
            intact = np.array([family.hz for family in self.families])
        else:
            intact = np.array([row.intact for row in rows])
        self.measured = 1 - np.array([row.cracked for row in rows]) / intact
        self.sigmas = np.array([_shift_sigma(row, noise) for row in rows])
        self._whitening = whitening(self.measured, self.sigmas, DRIFT if drift else 0.0)

        choices = [self._columns_of(i) for i in range(len(rows))]
        self.columns, self._strong_columns = np.transpose(choices)
        self.views = _views(lone_rows=int((self.columns != self._strong_columns).sum()))

    def _columns_of(self, i: int) -> tuple[int, int]:
        """Row i's column among the twin's shifts if lone rows are weak, and if they are strong."""
        family = self.families[i]
        weak = family.columns[0]
        strong = family.columns[-1]
        rows_of_family = [k for k, other in enumerate(self.families) if other is family]
        if len(rows_of_family) == 2:
            most_shifted = max(rows_of_family, key=lambda k: self.measured[k])
            return (weak, weak) if i == most_shifted else (strong, strong)
        if self.rows[i].plane == "weak":
            return weak, weak
        if self.rows[i].plane == "strong":
            return strong, strong
        return weak, strong

    def predict(self, cracks: Cracks) -> Array:
        """The shifts of all the twin's modes for a batch of cracks: (sets, modes)."""
        return self.twin.shifts(cracks)

    def selected(self, shifts: Array, view: View) -> Array:
        """What the rows would read, given the shifts of all the twin's modes along the last axis."""
        weak = shifts[..., self.columns]
        if view == PLAIN_VIEW:
            return weak
        strong = shifts[..., self._strong_columns]
        if view == STRONG_VIEW:
            return strong
        if view == MERGED_VIEW:
            return self._merged(weak, strong)
        # With mixed planes, each row reads whatever between the two is nearest to it.
        return np.clip(self.measured, np.minimum(weak, strong), np.maximum(weak, strong))

    def _merged(self, weak: Array, strong: Array) -> Array:
        """The mixture strong + t (weak − strong) of least χ².

        The tap's direction gives the weak plane the same share t in all modes. With the whitened
        a = W (weak − strong) and b = W (measured − strong), the best share is a·b / a·a.
        """
        a = (weak - strong) @ self._whitening.T
        b = (self.measured - strong) @ self._whitening.T
        share = (a * b).sum(axis=-1) / ((a**2).sum(axis=-1) + 1e-300)
        share = np.clip(share, LEAST_SHARE, 1 - LEAST_SHARE)
        return strong + share[..., None] * (weak - strong)

    def residuals(self, shifts: Array, view: View) -> Array:
        """W (predicted − measured), whose squares add up to χ²."""
        return (self.selected(shifts, view) - self.measured) @ self._whitening.T

    def drift(self, shifts: Array, view: View) -> float:
        """The likeliest common change of all frequencies, as a part of each.

        With a prior of variance DRIFT², its posterior mean is DRIFT² 1ᵀ Σ⁻¹ (predicted − measured).
        """
        whitened_ones = self._whitening.sum(axis=1)
        return float(DRIFT**2 * whitened_ones @ self.residuals(shifts, view))


def _shift_sigma(row: Measured, noise: float | None) -> float:
    """The standard deviation of a row's shift, from its scatter, its rounding and the model.

    A shift comes from two frequencies, so its variance is twice that of each: 2 σ² from the
    scatter, and 2 step²/12 from rounding to a step.
    """
    if row.sigma:
        scatter = max(math.sqrt(2) * row.sigma / row.intact, noise or 0.0)
    else:
        scatter = noise or USUAL_NOISE
    rounding = row.step / row.intact / math.sqrt(6)
    return math.hypot(scatter, rounding, MODEL_FLOOR)


def _views(lone_rows: int) -> list[View]:
    """List the ways to read a table in which so many rows are alone in their pairs."""
    views = [PLAIN_VIEW]
    if lone_rows > 0:
        views += [STRONG_VIEW, MERGED_VIEW]
    if lone_rows > 1:
        views.append(View(MIXED_NOTE, VIEW_COST + MIXED_COST_PER_ROW * lone_rows, is_linear=False))
    return views
