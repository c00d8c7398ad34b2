"""Measured frequency shifts beside the twin's. A shift is 1 − cracked/intact."""

import copy
import math
from dataclasses import replace

import numpy as np

from fesolve.arrays import Array
from fesolve.diagnosis.cracks import Cracks
from fesolve.diagnosis.frequencies.alteration import UNALTERED, Alteration
from fesolve.diagnosis.frequencies.matching import match_rows
from fesolve.diagnosis.frequencies.tracked_modes import Family
from fesolve.diagnosis.frequencies.tuning import Tuning
from fesolve.diagnosis.frequencies.twin import Twin
from fesolve.diagnosis.search.answer import PLAIN_VIEW, View
from fesolve.diagnosis.statistics import COMMON_ERROR, OWN_ERROR, covariance_of, inverse_root
from fesolve.signals.tables import Measured

# Standard deviations of a shift.
USUAL_NOISE = 5e-4
MODEL_FLOOR = 2e-5  # the beam's error against 3D in the smallest shifts
SMALL_DRIFT = 0.003  # of a change that all frequencies share, which is always allowed for
DRIFT = 0.02  # the same, if the user expects one
MODULUS_DRIFT = 0.005  # of ln E, which is some 15 K in steel and leaves the bearings as they are

# A row that is alone in its pair is plainly of the weak plane, but may be read in other ways.
VIEW_COST = 3.0
MIXED_COST_PER_ROW = 1.5
STRONG_VIEW = View("the lone rows are of the strong plane", VIEW_COST)
MERGED_VIEW = View("each lone row is a pair's two peaks, merged", VIEW_COST, is_linear=False)
MIXED_NOTE = "the lone rows are of mixed planes"
LEAST_SHARE = 0.15  # of each plane in a merged peak
TINY = 1e-300  # avoids 0/0 where the two planes shift alike


class Shifts:
    """The evidence of a table of frequencies.

    Args:
        twin: The model.
        rows: The table.
        noise: The least standard deviation of a ratio of frequencies, if the user gives one.
        drift: Whether all frequencies may also have changed by a large common factor.
        absolute: Whether the cracked frequencies are compared with the model's intact ones.
            The measured intact ones then only name the modes.
        is_steady: Whether not even a small drift is allowed for, as in simulated data.
        tuning: How the twin was tuned to the rows, if it was.

    Attributes:
        rows: The table. In a pair, the lower frequency before stands with the lower one after.
        families: Each row's mode.
        measured: Each row's shift.
        sigmas: Its standard deviation.
        columns: Its column among the twin's shifts, if lone rows are of the weak plane.
        views: The ways to read the table.
        warnings: Where the matching of rows to modes is doubtful.
        offset: What another cause adds to each mode's shift, where its linear model has amounts of 0.
        slopes: What one standard deviation of each of its amounts adds: (amounts, modes).
    """

    def __init__(
        self,
        twin: Twin,
        rows: list[Measured],
        noise: float | None,
        drift: bool = False,
        absolute: bool = False,
        is_steady: bool = False,
        tuning: Tuning | None = None,
    ) -> None:
        self.twin = twin
        self.rows = rows
        self.tuning = tuning or Tuning.exact(twin)
        self.allows_drift = drift
        self.assumes_noise = noise is None and not all(row.sigma for row in rows)
        self.families, self.warnings = match_rows(rows, twin.families)
        self._noise = noise
        self._is_absolute = absolute
        if drift:
            self._drift = DRIFT
        elif is_steady:
            self._drift = 0.0
        else:
            self._drift = SMALL_DRIFT

        # Each row of these is what one standard deviation of some unknown adds to the modes' shifts.
        no_unknowns = np.zeros((0, twin.mode_count))
        self._model_errors = no_unknowns
        self._warming = no_unknowns
        if not is_steady:
            modulus = self.tuning.changes.modulus()
            self._warming = twin.modes.shifts(modulus(np.array([MODULUS_DRIFT])))

        # There is no other cause, until `beside` adds one.
        self.slopes = no_unknowns
        self.offset = np.zeros(twin.mode_count)
        self._other = UNALTERED
        self._other_shifts = np.zeros(twin.mode_count)
        self._take(rows)

    def for_rows(self, rows: list[Measured]) -> "Shifts":
        """The evidence of other measurements of the same modes, in the same order."""
        other = copy.copy(self)
        other._take(rows)
        return other

    def under(self, tuning: Tuning) -> "Shifts":
        """The evidence of these rows for another tuning of the twin."""
        return Shifts(tuning.twin, self.rows, self._noise, self.allows_drift, tuning=tuning)

    def allowing_for(self, cracks: Cracks) -> "Shifts":
        """This evidence, with the errors that the twin's doubts would give to these cracks' shifts."""
        other = copy.copy(self)
        other._model_errors = self.tuning.shift_errors(cracks)
        other._weigh()
        return other

    def beside(self, other: Alteration, shifts: Array, amounts: Array, slopes: Array) -> "Shifts":
        """The evidence for cracks that came with an `other` change, which is taken as linear.

        Args:
            other: That change, as it is known so far.
            shifts: What it does alone, to all the twin's modes.
            amounts: Its size, in standard deviations.
            slopes: The derivatives of the shifts by those, as (amounts, modes).
        """
        linear = copy.copy(self)
        linear._other = other
        linear._other_shifts = shifts
        linear.offset = shifts - amounts @ slopes
        linear.slopes = slopes
        linear._weigh()
        return linear

    def _take(self, rows: list[Measured]) -> None:
        """Read the shifts and their errors from the rows."""
        rows = _in_order(rows, self.families, self.twin.modes.labels.planes)
        self.rows = rows
        if self._is_absolute:
            intact = np.array([family.hz for family in self.families])
        else:
            intact = np.array([row.intact for row in rows])
        self.measured = 1 - np.array([row.cracked for row in rows]) / intact
        self.sigmas = np.array([shift_sigma(row, self._noise) for row in rows])
        choices = [self._columns_of(i) for i in range(len(rows))]
        self.columns, self._strong_columns = np.transpose(choices)
        self.views = _views(lone_rows=int((self.columns != self._strong_columns).sum()))
        self._weigh()

    def _weigh(self) -> None:
        """Find W from the noise, the drift, the model's error and any other cause's unknown size."""
        own_error = math.hypot(OWN_ERROR, self.tuning.own_error)
        common_error = math.hypot(COMMON_ERROR, self.tuning.common_error)
        covariance = covariance_of(self.measured, self.sigmas, self._drift, own_error, common_error)
        unknowns = np.vstack([self._warming, self._model_errors, self.slopes])[:, self.columns]
        self._whitening = inverse_root(covariance + unknowns.T @ unknowns)

    def _columns_of(self, i: int) -> tuple[int, int]:
        """Row i's column among the twin's shifts if lone rows are weak, and if they are strong."""
        family = self.families[i]
        weak = family.columns[0]
        strong = family.columns[-1]
        rows_of_family = [k for k, other in enumerate(self.families) if other is family]
        if len(rows_of_family) == 2:
            lower = min(rows_of_family, key=lambda k: (self.rows[k].cracked, self.rows[k].intact))
            return (weak, weak) if i == lower else (strong, strong)
        if self.rows[i].plane == "weak":
            return weak, weak
        if self.rows[i].plane == "strong":
            return strong, strong
        return weak, strong

    def predict(self, cracks: Cracks) -> Array:
        """The shifts of all the twin's modes for a batch of cracks: (sets, modes)."""
        return self.twin.shifts(cracks, self._other) - self._other_shifts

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
        share = (a * b).sum(axis=-1) / ((a**2).sum(axis=-1) + TINY)
        share = np.clip(share, LEAST_SHARE, 1 - LEAST_SHARE)
        return strong + share[..., None] * (weak - strong)

    def residuals(self, shifts: Array, view: View) -> Array:
        """W (predicted − measured), whose squares add up to χ²."""
        return (self.selected(shifts + self.offset, view) - self.measured) @ self._whitening.T

    def likeliest(self, shifts: Array, view: View) -> Array:
        """The other cause's amounts in standard deviations, given the cracks' `shifts`.

        For its slopes S, their posterior mean is S Σ⁻¹ (measured − predicted).
        """
        return -self.slopes[:, self.columns] @ self._whitening.T @ self.residuals(shifts, view)

    def drift(self, shifts: Array, view: View) -> float:
        """The likeliest common change of all frequencies, as a part of each.

        It is the posterior mean of the drifts that are allowed for, over the rows.
        """
        drifts = np.vstack([np.full(len(self.rows), self._drift), self._warming[:, self.columns]])
        amounts = drifts @ self._whitening.T @ self.residuals(shifts, view)
        return float(np.mean(amounts @ drifts))


def _in_order(rows: list[Measured], families: list[Family], planes: Array) -> list[Measured]:
    """The rows, with the frequencies after matched to those before by their order, as in the twin.

    That is done within each pair, and among all the bending pairs at rest. A crack turns and mixes
    their planes, so nothing else says which peak has become which.
    """
    rows = list(rows)
    pairs = [family for family in dict.fromkeys(families) if families.count(family) == 2]
    # A mode has a plane, 0 or 1, only if it is a lightly damped bending mode at rest.
    bending_pairs = [pair for pair in pairs if planes[list(pair.columns)].min() >= 0]
    each_by_itself = [[pair] for pair in pairs]
    for group in (bending_pairs, *each_by_itself):
        indices = [k for k, family in enumerate(families) if family in group]
        indices.sort(key=lambda k: (rows[k].intact, rows[k].cracked))
        rising_cracked = sorted(rows[k].cracked for k in indices)
        for k, cracked in zip(indices, rising_cracked):
            rows[k] = replace(rows[k], cracked=cracked)
    return rows


def shift_sigma(row: Measured, noise: float | None) -> float:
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
