"""Fitting a model's unknowns to natural frequencies, and pairing the modes on the way.

The unknowns u are scaled so that each has a standard deviation of 1 before the fit. Then

    χ² = |W (ln f(u) − ln measured)|² + |u|²

is least at the likeliest u, and (JᵀJ)⁻¹ of those residuals is its covariance.
"""

import itertools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares

from fesolve.arrays import Array
from fesolve.diagnosis.calibration.pairing import Labels, likely_pairings
from fesolve.diagnosis.statistics import INTERVAL_RISE, inverse_root
from fesolve.errors import InputError, SolverError
from fesolve.signals.tables import Measured

BEAM_ERROR = 0.003  # of a frequency, against 3D. A mode's two planes share it.
LEAST_NOISE = 1e-4  # of a frequency, which keeps an exact table from asking too much
DIFFERENCE_STEP = 0.01  # of an unknown's standard deviation
TRIED_PAIRINGS = 3  # from each linearisation
NEAR_PAIRING = 8.0  # Δχ² within which another pairing is worth a fit
CLOSE_GAP = 0.2  # between the logarithms of two frequencies
FARTHEST_REFLECTION = 5.0  # standard deviations
START_ERROR = 0.002  # of a frequency, at a point that a simpler model has found
PARTED = 6.0  # χ² of the gaps within pairs, beyond that of noise, from which x differs from y
ROUNDS = 3  # of pairing and fitting
MOST_EVALUATIONS = 25
TOLERANCE = 1e-2  # the relative fall in χ² at which a fit stops
DOUBTFUL_MISFIT = 2.0  # χ² for each row, above which the model's error is taken to be larger
SAME_MISFIT = 1  # Δχ² within which two fits are equally good
SAME_STEP = 0.05  # standard deviations, within which two reflections are one
TINY = 1e-300  # avoids 0/0 for a gap that no unknown moves

# For points u as (sets, unknowns), ln of each mode's frequency in Hz as (sets, modes).
LogFrequencies = Callable[[Array], Array]


@dataclass(frozen=True, eq=False)
class Solution:
    """The likeliest unknowns for some measurements.

    Attributes:
        point: The unknowns u.
        covariance: Theirs.
        misfit: χ² of the measurements alone.
        converged: False if the optimiser ran out of steps.
    """

    point: Array
    covariance: Array
    misfit: float
    converged: bool

    @property
    def score(self) -> float:
        """χ² of the measurements and of the prior together."""
        return self.misfit + float(self.point @ self.point)

    def holds(self, point: Array) -> bool:
        """Whether another `point` lies within this solution's uncertainty."""
        gap = point - self.point
        return bool(gap @ np.linalg.solve(self.covariance, gap) < INTERVAL_RISE)


@dataclass(frozen=True, eq=False)
class PairedFit:
    """The `solution` for one pairing: row i is the mode `chosen[i]`. The least `score` wins."""

    solution: Solution
    chosen: Array
    score: float


def likeliest(residuals: Callable[[Array], Array], start: Array) -> Solution:
    """Minimise |r(u)|² + |u|² from `start`.

    Args:
        residuals: The whitened r, as (sets, values), for points as (sets, unknowns). They are NaN
            where the model cannot be solved, which shortens the step.
        start: The first u.
    """
    count = len(start)
    last: dict[bytes, Array] = {}  # the latest residuals by their point, which the Jacobian reuses

    def with_prior(step: Array) -> Array:
        point = start + step
        last.clear()
        last[point.tobytes()] = residuals(point[np.newaxis])[0]
        return np.append(last[point.tobytes()], point)

    def jacobian(step: Array) -> Array:
        point = start + step
        here = last.get(point.tobytes())
        return np.vstack([slopes_of(residuals, point, here), np.eye(count)])

    # SciPy's first step is no longer than its start, unless that is 0. A start near 0 would stall it.
    found = least_squares(
        with_prior, np.zeros(count), jacobian, ftol=TOLERANCE, xtol=1e-5, max_nfev=MOST_EVALUATIONS
    )
    of_measurements = found.fun[:-count]
    return Solution(
        point=start + found.x,
        covariance=np.linalg.inv(found.jac.T @ found.jac),
        misfit=float(of_measurements @ of_measurements),
        converged=bool(found.success),
    )


def slopes_of(function: Callable[[Array], Array], point: Array, here: Array | None = None) -> Array:
    """The derivatives, as (values, unknowns), of a `function` of batches whose value is `here`.

    A difference is taken forward, or backward where the model cannot be solved ahead.

    Raises:
        SolverError: If it cannot be solved either way.
    """
    if here is None:
        here = function(point[np.newaxis])[0]
    steps = DIFFERENCE_STEP * np.eye(len(point))
    slopes = (function(point + steps) - here) / DIFFERENCE_STEP
    failed = np.isnan(slopes).any(axis=1)
    if failed.any():
        slopes[failed] = (here - function(point - steps[failed])) / DIFFERENCE_STEP
    if np.isnan(slopes).all(axis=1).any():
        raise SolverError(
            "The model cannot be solved with one of the free keys changed either way. Free the "
            "keys one at a time to find it, and leave it out."
        )
    return np.nan_to_num(slopes).T


class FrequencyFit:
    """Measured frequencies, and a model whose modes they are.

    Args:
        rows: The measurements.
        noise: The relative standard deviation of each.
        model: The model's frequencies.
        labels: What its modes are.
        model_error: How far the model may be from the machine at best, as a part of a frequency.
        mode_errors: A further such error for each mode by itself.
    """

    def __init__(
        self,
        rows: list[Measured],
        noise: Array,
        model: LogFrequencies,
        labels: Labels,
        model_error: float = BEAM_ERROR,
        mode_errors: Array | float = 0.0,
    ) -> None:
        self.rows = rows
        self.noise = np.hypot(noise, LEAST_NOISE)
        self._own_error = 0.0  # of the model, in each plane by itself
        self.model = model
        self.labels = labels
        self.model_error = model_error
        self._mode_errors = mode_errors
        self.measured = np.log([row.intact for row in rows])

    def solve(self, unknowns: int) -> list[PairedFit]:
        """Fit each likely pairing, the best first.

        The pairings are sought again from the best fit so far, until no new one is likely. If even
        the best fits badly, the model's error is raised to match, and all are fitted anew.

        Raises:
            InputError: If the model has too few modes for the rows.
        """
        fits: dict[tuple[int, ...], PairedFit] = {}
        point = np.zeros(unknowns)
        for _ in range(ROUNDS):
            known = {self._signature(fit.chosen) for fit in fits.values()}
            new = [own for own in self._pairings(point) if self._signature(own) not in known]
            fits |= {tuple(chosen): self.fit(chosen, point) for chosen in new}
            best = min(fits.values(), key=_rank)
            if not new or best.solution.misfit < len(self.rows):
                break
            point = best.solution.point

        found = [*fits.values(), *(self.fit(best.chosen, own) for own in self._reflections(best))]
        best = min(found, key=_rank)
        near = self._distinct([fit for fit in found if fit.score < best.score + NEAR_PAIRING])
        return self._with_error_to_match(near)

    def polish(self, starts: list[Array]) -> list[PairedFit]:
        """Fit from points that are near their answers already, each with its nearest pairing."""
        fits = []
        for start in starts:
            here = self.model(start[np.newaxis])[0]
            if np.isfinite(here).all():
                covariance = self._model_covariance + START_ERROR**2 * np.eye(len(here))
                (_, chosen), *_ = self._likely(here, covariance)
                fits.append(self.fit(chosen, start))
        if not fits:
            return self.solve(len(starts[0]))
        return self._with_error_to_match(self._distinct(fits))

    def _with_error_to_match(self, fits: list[PairedFit]) -> list[PairedFit]:
        """The `fits`, of which the first is the best. If that is bad, under a larger model's error."""
        misfit_per_row = fits[0].solution.misfit / len(self.rows)
        if misfit_per_row <= DOUBTFUL_MISFIT:
            return fits
        self.model_error *= np.sqrt(misfit_per_row)
        self._own_error = self._pair_misfit(fits[0])
        return self._distinct([self.fit(fit.chosen, fit.solution.point) for fit in fits])

    def _distinct(self, fits: list[PairedFit]) -> list[PairedFit]:
        """The fits, the best first, without those that only repeat a better one."""
        kept: list[PairedFit] = []
        for fit in sorted(fits, key=_rank):
            if not any(self._repeats(fit, better) for better in kept):
                kept.append(fit)
        return kept

    def _repeats(self, fit: PairedFit, better: PairedFit) -> bool:
        """Whether a fit lies within a `better` one's uncertainty, or is that with x and y exchanged."""
        if better.solution.holds(fit.solution.point):
            return True
        planes = self.labels.planes
        is_same_plane = planes[fit.chosen] == planes[better.chosen]
        has_plane = planes[fit.chosen] >= 0
        some_row_stays = (is_same_plane & has_plane).any()
        some_row_moves = not is_same_plane.all()
        is_exchanged = some_row_moves and not some_row_stays
        return is_exchanged and abs(fit.solution.misfit - better.solution.misfit) < SAME_MISFIT

    def _pair_misfit(self, fit: PairedFit) -> float:
        """The root mean square by which the model misses the gaps within pairs, for each row."""
        left = self.model(fit.solution.point[np.newaxis])[0, fit.chosen] - self.measured
        gaps = [left[first] - left[second] for first, second in self._row_pairs(fit.chosen)]
        return float(np.sqrt(np.mean(np.square(gaps)) / 2)) if gaps else 0.0

    def _row_pairs(self, chosen: Array) -> list[Array]:
        """The two rows of each mode that is measured in both planes."""
        return [np.flatnonzero(np.isin(chosen, pair)) for pair in self.labels.both_planes(chosen)]

    def pairs_are_parted(self, chosen: Array) -> bool:
        """Whether the two planes of the measured modes differ by more than their noise."""
        excess = 0.0
        for rows in self._row_pairs(chosen):
            excess += np.ptp(self.measured[rows]) ** 2 / (self.noise[rows] ** 2).sum() - 1
        return bool(excess > PARTED)

    def residuals(self, points: Array, chosen: Array) -> Array:
        """W (ln f − ln measured) for some points, if row i is the mode `chosen[i]`."""
        covariance = np.diag(self.noise**2) + self._model_covariance[np.ix_(chosen, chosen)]
        return (self.model(points)[:, chosen] - self.measured) @ inverse_root(covariance).T

    def fit(self, chosen: Array, start: Array) -> PairedFit:
        """The likeliest unknowns near `start` for that pairing."""
        solution = likeliest(lambda points: self.residuals(points, chosen), start)
        score = solution.score + self.labels.price(self.rows, chosen)
        return PairedFit(solution, chosen, float(score))

    def _reflections(self, fit: PairedFit) -> list[Array]:
        """Starts on the other side of each place where two measured modes of one plane come close.

        If each such mode leans on another bearing, the frequencies fit with either bearing as the
        softer one. Each start would reverse one gap, if the model were linear. The last reverses all.
        """
        point = fit.solution.point
        here = self.model(point[np.newaxis])[0]
        is_measured = np.isin(np.arange(len(here)), fit.chosen)
        close = [
            (lower, upper)
            for plane in self.labels.in_each_plane()
            for lower, upper in itertools.pairwise(plane)
            if here[upper] - here[lower] < CLOSE_GAP and is_measured[[lower, upper]].any()
        ]
        slopes = slopes_of(self.model, point, here) if close else np.empty(0)
        steps: list[Array] = []
        for lower, upper in close:
            gap = here[upper] - here[lower]
            gradient = slopes[upper] - slopes[lower]
            # This is the shortest step that changes the gap by −2 gap.
            step = -2 * gap * gradient / (gradient @ gradient + TINY)
            is_new = not any(np.allclose(step, other, atol=SAME_STEP) for other in steps)
            if is_new and np.abs(step).max() < FARTHEST_REFLECTION:
                steps.append(step)
        if len(steps) > 1:
            steps.append(np.sum(steps, axis=0))
        return [point + step for step in steps]

    @property
    def _model_covariance(self) -> Array:
        pairs = self.labels.pairs
        shared = self.model_error**2 * (pairs[:, None] == pairs)
        return shared + (self._own_error**2 + self._mode_errors**2) * np.eye(len(pairs))

    def _signature(self, chosen: Array) -> tuple[int, ...]:
        """What tells a pairing from others. Rows of one frequency may stand in any order."""
        return tuple(chosen[np.lexsort((chosen, self.measured))])

    def _pairings(self, point: Array) -> list[Array]:
        """The likeliest pairings, with the model taken as linear about `point`.

        Of those that tie, as x and y do on round bearings, only the first is given.
        """
        here = self.model(point[np.newaxis])[0]
        slopes = slopes_of(self.model, point, here)
        covariance = slopes @ slopes.T + self._model_covariance
        found = self._likely(here - slopes @ point, covariance)
        least = found[0][0]
        by_cost: dict[float, Array] = {}
        for cost, chosen in found:
            if cost < least + NEAR_PAIRING:
                by_cost.setdefault(round(cost - least, 2), chosen)
        return list(by_cost.values())[:TRIED_PAIRINGS]

    def _likely(self, expected: Array, covariance: Array) -> list[tuple[float, Array]]:
        found = likely_pairings(self.rows, self.labels, expected, covariance)
        if not found:
            raise InputError(
                "asks for more modes of its kinds than the rotor has there. Give each mode once, "
                "and check the rows' kinds.",
                self.rows[-1].place,
            )
        return found


def _rank(fit: PairedFit) -> float:
    """The score, rounded so that fits which tie keep their order."""
    return round(fit.score, 1)
