"""The modes of a case as its free keys change, and the fit of those keys to measured modes."""

import copy
import functools
import logging
from dataclasses import dataclass

import numpy as np

from fesolve.analysis.modal.modes import Modes, solve_modes
from fesolve.analysis.modal.tracking import likeness, match_modes
from fesolve.analysis.vibration import Vibration
from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.diagnosis.calibration.free import DAMPING, FreeKeys
from fesolve.diagnosis.calibration.frequency_fit import (
    BEAM_ERROR,
    FrequencyFit,
    PairedFit,
    Solution,
    likeliest,
)
from fesolve.diagnosis.calibration.keys import DAMPING_KEYS, is_named, value_of, with_numbers
from fesolve.diagnosis.calibration.pairing import Labels
from fesolve.diagnosis.domain import Domain
from fesolve.diagnosis.frequencies.changes import combined, key_change
from fesolve.diagnosis.frequencies.twin import Twin
from fesolve.diagnosis.statistics import INTERVAL_RISE, RIVAL_RISE
from fesolve.errors import InputError, SolverError
from fesolve.models.registry import create_model
from fesolve.signals.tables import Measured

log = logging.getLogger(__name__)

HEADROOM = 1.4  # a measured frequency may belong to a mode that the model puts this much higher
SPARE_MODES = 4
MOST_STARTS = 3
MOST_MODES = 140
ERROR_IN_3D = 0.001  # of a frequency, for the models that are meshed
WIDEST_GAP = 0.5  # ln(measured/model), beyond which a row is no mode of the case
DAMPING_ERROR = 0.1  # of a damping ratio: how well it is measured and modelled
LEAST_DAMPING_ERROR = 1e-5
DAMPING_DOUBT = 0.25  # of the damping of a bearing, if that is not fitted
NO_ROOT = complex(np.nan, np.nan)


@dataclass(frozen=True, eq=False)
class Healthy:
    """The measured modes of the healthy rotor.

    Attributes:
        rows: Their frequencies.
        noise: The relative standard deviation of each.
        damping: Their damping ratios, with NaN where none was measured.
        speed: The spin, in rad/s.
    """

    rows: list[Measured]
    noise: Array
    damping: Array
    speed: float = 0.0


class CaseModes:
    """Follows a case's modes by their shapes, as the `free` keys change.

    Args:
        free: The case and its unknowns.
        model: The model's name.
        healthy: What was measured, which says how many modes are needed.
    """

    def __init__(self, free: FreeKeys, model: str, healthy: Healthy) -> None:
        self.free = free
        self._model = model
        self._speed = healthy.speed
        highest = HEADROOM * max(row.intact for row in healthy.rows)
        count = len(healthy.rows) + SPARE_MODES
        first = self._solve(free.case, count)
        while len(first.s) >= count and first.frequencies_hz[-1] < highest and count < MOST_MODES:
            count = min(2 * count, MOST_MODES)
            first = self._solve(free.case, count)
        in_range = int((first.frequencies_hz < highest).sum())
        self._count = min(max(in_range, len(healthy.rows)) + 2, len(first.s))
        self._first = first
        self.rigid = first.system.rigid  # how many rigid modes come before these
        self.labels = Labels.of(first, self._count)
        self._roots_at = functools.lru_cache(maxsize=None)(self._follow)

    def roots(self, points: Array) -> Array:
        """Each mode's root in 1/s, as (sets, modes). It is NaN where the case cannot be solved."""
        return np.array([self._roots_at(tuple(point)) for point in points])

    def log_frequencies(self, points: Array) -> Array:
        """The logarithm of each mode's frequency in Hz, as (sets, modes)."""
        return np.log(self.roots(points).imag / (2 * np.pi))

    def damping_ratios(self, points: Array) -> Array:
        """Each mode's damping ratio, as (sets, modes)."""
        roots = self.roots(points)
        return -roots.real / np.abs(roots)

    def errors_by_damping(self) -> Array:
        """How far each frequency may be off, as a part of it, for bearings' damping that is not free.

        Such a damping is seldom well known, and it moves the frequencies of the modes that it damps.
        """
        case = self.free.case
        keys = [f"support.{k}.{name}" for k in range(len(case.support)) for name in DAMPING_KEYS]
        dampings = {key: value_of(case, key) for key in keys if key not in self.free.keys}
        raised = {key: (1 + DAMPING_DOUBT) * value for key, value in dampings.items() if value}
        if not raised:
            return np.zeros(self._count)
        omega = self._roots_of(with_numbers(case, raised)).imag
        errors = np.abs(omega / self._first.s[: self._count].imag - 1)
        return np.nan_to_num(errors, nan=DAMPING_DOUBT)  # a mode that is lost was damped away

    def _solve(self, case: Case, count: int) -> Modes:
        model = create_model(case, self._model, frozen=True)  # so that a keyed shaft has modes
        system = Vibration(model, count, self._speed).over_speeds()
        return solve_modes(system, self._speed, model.turning)

    def _follow(self, point: tuple[float, ...]) -> Array:
        if not any(point):
            return self._first.s[: self._count]
        try:
            return self._roots_of(self.free.case_at(np.array(point)))
        except (InputError, SolverError):
            return np.full(self._count, NO_ROOT)

    def _roots_of(self, case: Case) -> Array:
        """The roots of a changed `case`, in the order of the first modes."""
        first = self._first
        modes = self._solve(case, self._count)
        roots = np.full(self._count, NO_ROOT)
        own_shapes = first.shapes.shared_with(modes.shapes)[:, : self._count]
        matches = match_modes(likeness(own_shapes, modes.shapes.shared_with(first.shapes)))
        roots[list(matches)] = modes.s[list(matches.values())]
        for plane in self.labels.in_each_plane():
            roots[plane] = roots[plane][np.argsort(roots[plane].imag)]
        return roots


@dataclass(frozen=True, eq=False)
class ModalFit:
    """The keys that fit measured modes.

    Attributes:
        modes: The model's modes, with the keys as they were fitted.
        chosen: The mode of each row.
        solution: The best values.
        rivals: Those of other pairings that fit about as well.
        misfit: χ² of the best, if the model is as good as it should be.
        values: How many numbers were fitted.
    """

    modes: CaseModes
    chosen: Array
    solution: Solution
    rivals: list[Solution]
    misfit: float
    values: int


def fit_modes(free: FreeKeys, model: str, healthy: Healthy) -> ModalFit:
    """Pair the measured modes with the model's, and fit the free keys to them.

    A bearing's x and y that the case has equal stay so, unless the measured planes differ.
    Damping ratios count only if a free key is a damping.

    Args:
        free: The case, and the keys that may change.
        model: The model's name, such as "beam".
        healthy: The measured modes.

    Raises:
        InputError: If a row is no mode of the case.
    """
    log.info("Pairing the modes")
    free, starts = _first_fits(free, healthy)
    log.info("Fitting %d unknowns", len(free.groups))
    modes = CaseModes(free, model, healthy)
    error = ERROR_IN_3D if create_model(free.case, model).is_slow else BEAM_ERROR
    problem = FrequencyFit(
        healthy.rows,
        healthy.noise,
        modes.log_frequencies,
        modes.labels,
        error,
        modes.errors_by_damping(),
    )
    # A fit raises the model's error if it must. The χ² that is reported keeps to the first error.
    strict = copy.copy(problem)
    best, *others = problem.polish(starts) if starts else problem.solve(len(free.groups))
    _require_near(modes, healthy.rows, best.chosen)

    fits_damping = any(is_named(key, DAMPING) for key in free.keys)
    damped_rows = np.flatnonzero(np.isfinite(healthy.damping) & fits_damping)

    def residuals(fit: FrequencyFit, points: Array) -> Array:
        ratios = modes.damping_ratios(points)[:, best.chosen[damped_rows]]
        measured = healthy.damping[damped_rows]
        of_damping = (ratios - measured) / (DAMPING_ERROR * measured + LEAST_DAMPING_ERROR)
        return np.hstack([fit.residuals(points, best.chosen), of_damping])

    solution = best.solution
    if len(damped_rows):
        solution = likeliest(functools.partial(residuals, problem), solution.point)
    (remaining,) = residuals(strict, solution.point[np.newaxis])
    return ModalFit(
        modes=modes,
        chosen=best.chosen,
        solution=solution,
        rivals=_rivals(best, others),
        misfit=remaining @ remaining,
        values=len(remaining),
    )


def _first_fits(free: FreeKeys, healthy: Healthy) -> tuple[FreeKeys, list[Array]]:
    """The keys with x and y tied where they stay equal, and the points near which they fit.

    The search over pairings takes hundreds of solutions, so it is made on the beam's twin. There are
    no points if that cannot stand for the case.
    """
    if free.case.open_cracks:
        return free, []
    highest = 2 * np.pi * max(row.intact for row in healthy.rows)
    try:
        twin = Twin(Domain.of(free.case), len(healthy.rows), highest, healthy.speed, frozen=True)
        first_units = free.slopes(np.zeros(len(free.groups)))
        changes = {
            key: key_change(twin, key, value, unit)
            for key, value, unit in zip(free.keys, free.first_values, first_units)
        }
    except InputError:
        return free, []

    def attempt(own: FreeKeys) -> tuple[list[PairedFit], bool]:
        def model(points: Array) -> Array:
            altered = combined([changes[key] for key in own.keys], points[:, own.unknown_of])
            return twin.modes.log_frequencies(altered)

        problem = FrequencyFit(healthy.rows, healthy.noise, model, twin.modes.labels)
        fits = problem.solve(len(own.groups))
        return fits, problem.pairs_are_parted(fits[0].chosen)

    tied = free.with_planes_tied()
    fits, are_parted = attempt(tied)
    if are_parted and tied.groups != free.groups:
        fits, _ = attempt(free)
    else:
        free = tied
    near = [fit for fit in fits[:MOST_STARTS] if fit.score < fits[0].score + RIVAL_RISE]
    return free, [fit.solution.point for fit in near]


def _rivals(best: PairedFit, others: list[PairedFit]) -> list[Solution]:
    return [own.solution for own in others if own.score < best.score + INTERVAL_RISE]


def _require_near(modes: CaseModes, rows: list[Measured], chosen: Array) -> None:
    (first_hz,) = np.exp(modes.log_frequencies(np.zeros((1, len(modes.free.groups)))))
    for row, hz in zip(rows, first_hz[chosen]):
        if abs(np.log(row.intact / hz)) > WIDEST_GAP:
            known = ", ".join(f"{own:.4g}" for own in first_hz[:10])
            raise InputError(
                f"{row.intact:g} Hz is far from every mode that another row has not taken. The "
                f"model has {known} Hz. Check the case and the unit, or remove a row that is no mode.",
                row.place,
            )
