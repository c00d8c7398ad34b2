"""The fit of some modes to a band, by maximum likelihood.

The amplitudes enter linearly, and are solved for at each step (variable projection). Levenberg and
Marquardt's method moves the coefficients of φ. It is written out since they are complex, and since
the normal equations of all channels come from one small product.
"""

from dataclasses import dataclass, replace

import numpy as np

from fesolve.arrays import Array
from fesolve.signals.modal.band import Band
from fesolve.signals.modal.ringing import Ringing, bounded_exp

MOST_STEPS = 30
LEAST_GAIN = 0.03  # a step that lowers χ² by less is the last; more if the fit is poor
# Levenberg and Marquardt's damping of a step, which has nothing to do with that of a mode.
FIRST_DAMPING = 1e-5
MOST_DAMPING = 1e3
RIDGE = 1e-12  # keeps two equal modes from making a matrix singular
# A fit is rejected if a mode passes one of these limits.
HIGHEST_DAMPING_RATIO = 0.3
LARGEST_SWEEP = 0.03  # the drift of its frequency, as a part of that
LARGEST_SWELL = 1.3  # its largest amplitude over its first
FASTEST_GROWTH = 2.0  # nepers over the whole decay, as noise may give to a steady tone


@dataclass(frozen=True, eq=False)
class Fit:
    """Modes that were fitted to a band.

    Attributes:
        modes: In the order in which they were given.
        misfit: χ², to which noise adds 1 for each bin, tap and channel. It is infinite if a mode
            has left the band, or has stopped being a vibration.
        residual: What is left of the band's spectra.
        normal: The matrix of the normal equations, whose inverse is the unknowns' covariance.
        places: For each mode, the place of each of its coefficients among the unknowns.
        is_settled: Whether the iteration converged.
    """

    modes: list[Ringing]
    misfit: float
    residual: Array
    normal: Array
    places: list[Array]
    is_settled: bool = True


@dataclass(frozen=True, eq=False)
class _Trial:
    """The best amplitudes for given coefficients. Each array's first axis is the tap."""

    coefficients: Array
    waves: Array  # exp(φ), by time and mode
    columns: Array  # their spectra, by bin and mode
    solver: Array  # the pseudo-inverse of the columns
    amplitudes: Array  # by mode and channel
    residual: Array
    misfit: float


class _Problem:
    """What stays the same during a fit. The coefficients of all modes stand side by side."""

    def __init__(self, band: Band, modes: list[Ringing]) -> None:
        self.band = band
        self.data = band.without_background(band.spectra)
        self.terms = np.concatenate([mode.term_values(band.times) for mode in modes], axis=2)
        # The mode that each term belongs to, and the matrix that sums the terms of each mode.
        self.owners = np.repeat(np.arange(len(modes)), [mode.terms for mode in modes])
        self.membership = np.eye(len(modes), dtype=complex)[self.owners]
        # The band's kernel gives Fourier integrals, and these turn them into the DFT's sums.
        self.to_sums = np.column_stack([band.sum_over_integral(mode.pole) for mode in modes])
        spans = [mode.span if mode.drifts else np.inf for mode in modes]
        self.is_ringing = band.times[..., None] < np.array(spans)
        self.places = _places(modes)
        self.all_places = np.hstack(self.places)

    def trial(self, coefficients: Array) -> _Trial:
        """Solve for the amplitudes by linear least squares, with these `coefficients` of φ."""
        exponents = (self.terms * coefficients[:, None, :]) @ self.membership
        waves = bounded_exp(exponents) * self.is_ringing
        columns = self.band.without_background(self.band.kernel @ waves * self.to_sums)
        adjoint = columns.conj().swapaxes(1, 2)
        gram = adjoint @ columns
        identity = np.eye(gram.shape[1])
        solver = np.linalg.solve(gram + identity * (RIDGE * gram + 1e-200), adjoint)
        amplitudes = solver @ self.data
        residual = self.data - columns @ amplitudes
        misfit = float(np.vdot(residual, residual).real)
        return _Trial(coefficients, waves, columns, solver, amplitudes, residual, misfit)

    def normal_equations(self, trial: _Trial) -> tuple[Array, Array]:
        """Return JᴴJ and Jᴴr, without the part of J that new amplitudes would undo."""
        slopes = self.band.kernel @ (trial.waves[..., self.owners] * self.terms)
        slopes = self.band.without_background(slopes * self.to_sums[:, self.owners])
        slopes -= trial.columns @ (trial.solver @ slopes)
        adjoint = slopes.conj().swapaxes(1, 2)
        amplitudes = trial.amplitudes[:, self.owners]
        by_tap = (adjoint @ slopes) * (amplitudes.conj() @ amplitudes.swapaxes(1, 2))
        gradients = ((adjoint @ trial.residual) * amplitudes.conj()).sum(axis=2)

        places = self.all_places
        count = places.max() + 1
        normal = np.zeros((count, count), dtype=complex)
        gradient = np.zeros(count, dtype=complex)
        np.add.at(normal, (places[:, :, None], places[:, None, :]), by_tap)
        np.add.at(gradient, places, gradients)
        return normal, gradient


def _places(modes: list[Ringing]) -> list[Array]:
    """Number the unknowns: for each mode, an array by tap and term.

    The taps share a linear mode's pole. A drifting mode has its own coefficients in each tap.
    """
    places = []
    count = 0
    for mode in modes:
        shape = mode.coefficients.shape
        if mode.drifts:
            numbers = np.arange(mode.coefficients.size).reshape(shape)
        else:
            numbers = np.zeros(shape, dtype=int)
        places.append(count + numbers)
        count += int(numbers.max()) + 1
    return places


def fit_modes(band: Band, modes: list[Ringing]) -> Fit:
    """Fit modes to a band, starting from where they are."""
    if not modes:
        data = band.without_background(band.spectra)
        return Fit([], float(np.vdot(data, data).real), data, np.zeros((0, 0)), [])
    problem = _Problem(band, modes)
    best = problem.trial(np.hstack([mode.coefficients for mode in modes]))
    damping = FIRST_DAMPING
    is_settled = False
    for _ in range(MOST_STEPS):
        normal, gradient = problem.normal_equations(best)
        better, damping = _step(problem, best, normal, gradient, damping)
        gain = best.misfit - better.misfit
        best = better
        if gain < LEAST_GAIN * max(1.0, best.misfit / best.residual.size):
            is_settled = True
            break

    fitted = [_updated(mode, index, problem, best) for index, mode in enumerate(modes)]
    is_sound = all(_is_vibration(mode, band) for mode in fitted) and not _swells(modes, best)
    misfit = best.misfit if is_sound else np.inf
    return Fit(fitted, misfit, best.residual, normal, problem.places, is_settled)


def _swells(modes: list[Ringing], trial: _Trial) -> bool:
    """Tell whether a drifting mode grows after every tap. That is a beat of two modes, not a drift."""
    is_drifting = np.array([mode.drifts for mode in modes])
    largest_by_tap = np.abs(trial.waves[..., is_drifting]).max(axis=1)
    return not (largest_by_tap.min(axis=0) < LARGEST_SWELL).all()


def _step(
    problem: _Problem, start: _Trial, normal: Array, gradient: Array, damping: float
) -> tuple[_Trial, float]:
    """Return a better trial, or `start` if there is none, and the next damping."""
    diagonal = np.diag(normal.diagonal().real + 1e-200)
    while damping < MOST_DAMPING:
        step = np.linalg.solve(normal + damping * diagonal, gradient)
        expected_gain = np.vdot(step, gradient).real
        if expected_gain < LEAST_GAIN / 10:
            break
        trial = problem.trial(start.coefficients + step[problem.all_places])
        if trial.misfit < start.misfit:
            return trial, max(damping / 10, RIDGE)
        damping = max(10 * damping, FIRST_DAMPING)
    return start, damping


def _updated(mode: Ringing, index: int, problem: _Problem, trial: _Trial) -> Ringing:
    """Return mode number `index` with the coefficients and the amplitudes of a `trial`."""
    band = problem.band
    coefficients = trial.coefficients[:, problem.owners == index]
    scaled = trial.amplitudes[:, index]
    mode = replace(mode, coefficients=coefficients, amplitudes=scaled / band.scales)
    if not mode.drifts:
        pole = complex(coefficients[0, 0])
        return replace(mode, pole=pole, pace=max(-pole.real, 1 / band.decays.length))

    # A drifting mode's pole is the mean of dφ/dt over the decays, weighted by the energy.
    poles = (mode.term_rates(band.times) * coefficients[:, None, :]).sum(axis=2)
    durations = np.abs(band.kernel[:, 0])
    sizes = np.linalg.norm(scaled, axis=1, keepdims=True)
    energies = durations * np.abs(sizes * trial.waves[..., index]) ** 2 + 1e-200
    pole = complex(np.average(poles, weights=energies))
    sweep = np.sqrt(np.average((poles.imag - pole.imag) ** 2, weights=energies))
    return replace(mode, pole=pole, sweep=float(sweep))


def _is_vibration(mode: Ringing, band: Band) -> bool:
    """Tell whether a fitted mode still lies in its band, with a plausible decay and drift."""
    is_inside = band.omegas[0] < mode.omega - mode.sweep and mode.omega < band.omegas[-1]
    fastest_decay = min(HIGHEST_DAMPING_RATIO * mode.omega, np.ptp(band.omegas) / 2)
    dies_away = -fastest_decay < mode.pole.real < FASTEST_GROWTH / band.decays.length
    return is_inside and dies_away and mode.sweep < LARGEST_SWEEP * mode.omega


def noise_level(band: Band, fit: Fit, mode: Ringing) -> float:
    """Return the power that a fit leaves near a mode and in its shape, over that of the noise.

    It is at least 1. It is more where the noise has a peak of its own, where the channels share
    their noise, and where the model is wrong.
    """
    shapes = mode.amplitudes * band.scales
    norms = np.linalg.norm(shapes, axis=1) + 1e-200
    in_shape = (fit.residual @ shapes.conj()[:, :, None])[..., 0]
    power = (np.abs(in_shape) ** 2).sum(axis=0) / (norms @ norms)
    # The bins are weighted by a smooth window, four half-widths or four bins to each side.
    reach = 4 * max(mode.width, band.bin_width)
    nearness = 1 / (1 + ((band.omegas - mode.omega) / reach) ** 4)
    # The mode's own unknowns have taken about two bins' worth of the noise away.
    bins = max(nearness.sum() * band.filled - 2, 1.0)
    return max(1.0, float(nearness @ power) / bins)
