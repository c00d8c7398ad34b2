"""The crack, damper, unbalance and bow that fit the whirls best, for a crack at one place."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares, lsq_linear

from fesolve.arrays import Array
from fesolve.diagnosis.orbits.estimate import Quantity, RotorEstimate, phasors
from fesolve.diagnosis.orbits.regression import FIRST_ANGLES
from fesolve.diagnosis.orbits.trial import TRIAL_DEPTH, State, Trial
from fesolve.errors import SolverError

SHALLOWEST = 0.01  # a/D
DEEPEST_START = 0.4
EFFECT_POWER = 0.36  # the depth grows about as this power of a crack's effect
MOST_EVALUATIONS = 40
# A step must promise a fall in χ² of this much, and of this part of it, to be worth taking.
LEAST_GAIN = 0.02
LEAST_RELATIVE_GAIN = 2e-3
# The loads' derivatives are those of the intact rotor, so a promise may not be kept. The steps also
# end once so many in a row have gained less than this part of χ².
MOST_IDLE_STEPS = 2
IDLE_GAIN = 0.02
# How far the first step may go.
DEPTH_REACH = 0.4  # of the depth
ANGLE_REACH = 0.4  # rad
LINEAR_REACH = 30  # for the others, in changes that would each move the whirls by the whole misfit
DIFFERENCE_STEP = 1e-4  # in a/D and in rad
DAMPER_STEP = 1e-6  # of the critical damping

# The optimiser's vector holds these three, then the two parts of the unbalance and of any bow.
DEPTH = 0
ANGLE = 1
DAMPER = 2
LOADS = slice(3, None)


@dataclass(frozen=True, eq=False)
class Fit:
    """The best crack at one place.

    Attributes:
        trial: The rotor with a crack there.
        law: The crack's breathing law.
        depth: Its a/D.
        angle: Its angle from the keyphasor, in rad.
        rotor: The rest of what was fitted. Its damping is the added damper alone.
        residuals: The whitened misfit.
        steepness: χ² rises by (steepness × a change in a/D)², if all else is fitted again.
    """

    trial: Trial
    law: str
    depth: Quantity
    angle: Quantity
    rotor: RotorEstimate
    residuals: Array
    steepness: float

    @property
    def misfit(self) -> float:
        """The χ² that this crack leaves."""
        return self.rotor.misfit

    @property
    def state(self) -> State:
        """The values that were found, to start another fit from."""
        rotor = self.rotor
        bow = rotor.bow.value if rotor.bow else 0j
        return State(
            self.depth.value, self.angle.value, rotor.damping.value, rotor.unbalance.value, bow
        )


def first_guess(trial: Trial, law: str, damper: float) -> State:
    """A state to start from, by linear least squares on the effect of one small crack.

    That effect grows with the depth, and turning the crack by α only multiplies rₙ by exp(inα).
    """
    whirls = trial.whirls
    known = trial.known_whirls(damper)
    effect = trial.predict(State(TRIAL_DEPTH, damper=damper), law) - known
    loads = trial.load_columns(damper)

    fits = []
    for angle in FIRST_ANGLES:
        turned = effect * np.exp(1j * angle * whirls.orders)
        fits.append(whirls.solve(np.concatenate([[turned], loads]), known))
    misfits = [fit.misfit if fit.multiples[0] > 0 else np.inf for fit in fits]
    best = int(np.argmin(misfits))

    times_the_effect, *load_parts = fits[best].multiples
    depth = np.clip(TRIAL_DEPTH * abs(times_the_effect) ** EFFECT_POWER, SHALLOWEST, DEEPEST_START)
    return _state_of(np.array([depth, FIRST_ANGLES[best], damper, *load_parts]))


def fit_crack(trial: Trial, start: State, law: str, hopeless: float = np.inf) -> Fit:
    """The least χ² near a `start`, by Gauss-Newton steps within a trust region.

    Each evaluation is a harmonic balance at every speed. So the steps end as soon as the linearised
    problem promises too little, or promises no χ² below `hopeless`.

    Raises:
        SolverError: If the rotor has no steady motion with the crack of the `start`.
    """
    objective = _Objective(trial, start, law)

    def jacobian_unless_done(change: Array) -> Array:
        jacobian = objective.jacobian(change)
        if objective.is_done(hopeless):
            raise _Done
        return jacobian

    try:
        solution = least_squares(
            objective.residuals,
            objective.change,
            jacobian_unless_done,
            bounds=objective.bounds,
            method="dogbox",
            ftol=1e-6,
            xtol=1e-6,
            max_nfev=MOST_EVALUATIONS,
        )
    except _Done:
        return objective.fit(converged=True)
    return objective.fit(converged=solution.success)


class _Done(Exception):
    """Ends the optimiser's steps by our own criterion."""


class _Objective:
    """χ² of a trial, over the change from a start, in units of how far the first step may go.

    It keeps the last point at which it was linearised, which is the best one so far.
    """

    def __init__(self, trial: Trial, start: State, law: str) -> None:
        self._trial = trial
        self._whirls = trial.whirls
        self._law = law
        self._start = _vector_of(start, trial.fits_bow)
        self._tried = self._start
        self._tried_whirls = trial.predict(start, law)
        self._linearise(self._start)
        self.change = np.zeros(len(self._start))

        misfit = self._whirls.misfit(self._predicted)
        self._least = misfit
        self._idle_steps = 0
        column_sizes = np.linalg.norm(self._whirls.whiten(self._slopes), axis=1)
        self._units = LINEAR_REACH * np.sqrt(misfit + 1) / (column_sizes + 1e-100)
        self._units[DEPTH] = DEPTH_REACH * start.depth
        self._units[ANGLE] = ANGLE_REACH

        lowest = np.full(len(self._start), -np.inf)
        highest = np.full(len(self._start), np.inf)
        lowest[DEPTH] = min(SHALLOWEST, start.depth)
        highest[DEPTH] = max(trial.domain.deepest, start.depth)
        lowest[DAMPER] = min(0, start.damper)
        self.bounds = ((lowest - self._start) / self._units, (highest - self._start) / self._units)

    def residuals(self, change: Array) -> Array:
        """Return predicted less measured whirls, each over its error.

        They are NaN where there is no steady motion, which makes the optimiser shorten its step.

        Raises:
            _Done: If the last steps have gained next to nothing.
        """
        if self._idle_steps >= MOST_IDLE_STEPS:
            raise _Done
        try:
            predicted = self._predict(self._start + self._units * change)
        except SolverError:
            predicted = np.full_like(self._whirls.values, np.nan)
        residuals = self._whirls.whiten(predicted - self._whirls.values)
        if change.any():
            self._note(float(residuals @ residuals))
        return residuals

    def _note(self, misfit: float) -> None:
        """Count a step as idle if its χ² is much the same as the least so far."""
        if abs(misfit - self._least) < IDLE_GAIN * self._least:
            self._idle_steps += 1
        elif misfit < self._least:
            self._idle_steps = 0
        self._least = min(self._least, misfit)

    def jacobian(self, change: Array) -> Array:
        """The derivatives of the residuals."""
        if not np.array_equal(change, self.change):
            self._linearise(self._start + self._units * change)
            self.change = change.copy()
        return self._whirls.whiten(self._slopes).T * self._units

    def is_done(self, hopeless: float) -> bool:
        """Whether the least χ² of the linearised problem, within the bounds, is not worth a step."""
        residuals = self._whirls.whiten(self._whirls.values - self._predicted)
        room = [bound - self.change for bound in self.bounds]
        # Linear least squares within bounds. Its cost is half the sum of squares.
        promised = 2 * lsq_linear(self.jacobian(self.change), residuals, room, method="bvls").cost
        misfit = residuals @ residuals
        is_settled = misfit - promised < LEAST_GAIN + LEAST_RELATIVE_GAIN * misfit
        is_hopeless = promised > hopeless and misfit < 2 * promised
        return bool(is_settled or is_hopeless)

    def fit(self, converged: bool) -> Fit:
        """The best point so far, with its standard errors."""
        whirls = self._whirls
        residuals = whirls.whiten(whirls.values - self._predicted)
        errors = whirls.standard_errors(self._slopes, residuals)
        found = list(map(Quantity, self._best, errors))
        unbalance, *bow = phasors(found[LOADS])
        rotor = RotorEstimate(
            damping=found[DAMPER],
            unbalance=unbalance,
            bow=bow[0] if bow else None,
            predicted=self._predicted,
            misfit=float(residuals @ residuals),
            converged=converged,
        )
        # The steepness is that part of the depth's slope which no other unknown can imitate.
        others = np.delete(self._slopes, DEPTH, axis=0)
        imitation = whirls.solve(others, known=whirls.values - self._slopes[DEPTH])
        steepness = imitation.misfit**0.5
        return Fit(self._trial, self._law, found[DEPTH], found[ANGLE], rotor, residuals, steepness)

    def _predict(self, vector: Array) -> Array:
        """The whirls for a vector. The optimiser asks twice for each point that it takes."""
        if not np.array_equal(vector, self._tried):
            self._tried_whirls = self._trial.predict(_state_of(vector), self._law)
            self._tried = vector
        return self._tried_whirls

    def _linearise(self, vector: Array) -> None:
        """Take the whirls' slopes: by forward differences, and for the loads from the intact rotor."""
        trial = self._trial
        self._best = vector
        self._predicted = self._predict(vector)
        steps = {
            DEPTH: DIFFERENCE_STEP,
            ANGLE: DIFFERENCE_STEP,
            DAMPER: DAMPER_STEP * trial.machine.critical_damping,
        }
        slopes = []
        for unknown, step in steps.items():
            moved = vector.copy()
            moved[unknown] += step
            slopes.append((trial.predict(_state_of(moved), self._law) - self._predicted) / step)
        self._slopes = np.concatenate([slopes, trial.load_columns(vector[DAMPER])])


def _vector_of(state: State, with_bow: bool) -> Array:
    """Lay a state out as the optimiser's vector of real numbers."""
    vector = [state.depth, state.angle, state.damper, state.unbalance.real, state.unbalance.imag]
    if with_bow:
        vector += [state.bow.real, state.bow.imag]
    return np.array(vector)


def _state_of(vector: Array) -> State:
    """Read a state from the optimiser's vector of real numbers."""
    parts = vector[LOADS]
    loads = parts[::2] + 1j * parts[1::2]
    return State(vector[DEPTH], vector[ANGLE], vector[DAMPER], *loads)
