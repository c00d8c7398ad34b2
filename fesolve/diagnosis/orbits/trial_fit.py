"""The crack, damper, unbalance and bow that fit the whirls best, for a crack at one place."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import lsq_linear

from fesolve.arrays import Array
from fesolve.diagnosis.orbits.estimate import Quantity, RotorEstimate, phasors
from fesolve.diagnosis.orbits.regression import FIRST_ANGLES
from fesolve.diagnosis.orbits.trial import TRIAL_DEPTH, Prediction, State, Trial
from fesolve.errors import SolverError

SHALLOWEST = 0.01  # a/D
DEEPEST_START = 0.45
EFFECT_POWER = 2.8  # a crack's effect grows about as this power of its depth
MOST_STEPS = 20
STEP_SHARES = (1, 0.3, 0.1)  # of a step, tried in turn
# A step must promise a fall in χ² of this much, and of this part of it, to be worth taking.
LEAST_GAIN = 0.05
LEAST_RELATIVE_GAIN = 2e-3
# How far one step may go.
EFFECT_REACH = (-0.9, 3.0)  # as parts of the crack's effect
ANGLE_REACH = 0.5  # rad
# A step within all these is taken as linear, without solving the rotor again.
SMALL_GAIN = 20.0  # in χ²
SMALL_DEEPENING = 0.02  # as a part of the depth
SMALL_TURN = 0.03  # rad

# The vector of unknowns holds these three, then the two parts of the unbalance and of any bow.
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
        rotor: The rest of what was fitted. Its damping is the added damper alone, and its bow is
            the largest runout along the shaft.
        residuals: The whitened misfit.
        steepness: χ² rises by (steepness × a change in a/D)², if all else is fitted again.
        jumps: The series of the crack's jumps at each speed.
    """

    trial: Trial
    law: str
    depth: Quantity
    angle: Quantity
    rotor: RotorEstimate
    residuals: Array
    steepness: float
    jumps: Array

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


@dataclass(frozen=True, eq=False)
class _Point:
    """A `vector` of unknowns, with what it predicts and the whitened `residuals` that it leaves."""

    vector: Array
    prediction: Prediction
    residuals: Array

    @property
    def misfit(self) -> float:
        return float(self.residuals @ self.residuals)


def first_guess(trial: Trial, law: str, damper: float) -> State:
    """A state to start from, by linear least squares on the effect of one small crack.

    That effect grows with the depth, and turning the crack by α only multiplies rₙ by exp(inα).
    """
    whirls = trial.whirls
    known = trial.known_whirls(damper)
    loads = trial.load_columns(damper)
    turns = np.exp(1j * np.outer(FIRST_ANGLES, whirls.orders))
    effects = trial.small_crack_effect(law, damper) * turns[:, None]

    best = int(whirls.likeness(effects, loads, known).argmax())
    times_the_effect, *load_parts = whirls.solve(
        np.vstack([effects[[best]], loads]), known
    ).multiples
    depth = TRIAL_DEPTH * abs(times_the_effect) ** (1 / EFFECT_POWER)
    depth = np.clip(depth, SHALLOWEST, min(DEEPEST_START, trial.domain.deepest))
    return _state_of(np.array([depth, FIRST_ANGLES[best], damper, *load_parts]))


def fit_crack(
    trial: Trial, start: State, law: str, hopeless: float = np.inf, jumps: Array | None = None
) -> Fit:
    """The least χ² near a `start`, by Gauss-Newton steps of limited length.

    Each step costs a harmonic balance at every speed. So the steps end as soon as the linearised
    problem promises too little, or promises no χ² below `hopeless`.

    Args:
        trial: The rotor with a crack at one place.
        start: The first values of the unknowns.
        law: The crack's breathing law.
        hopeless: A χ² that is of no interest.
        jumps: The crack's jumps near the `start`, if they are known.

    Raises:
        SolverError: If the rotor has no steady motion with the crack of the `start`.
    """
    point = _evaluate(trial, law, _vector_of(start, trial.fits_bow), jumps)
    for _ in range(MOST_STEPS):
        step, promised = _best_step(trial, point)
        if _is_small(point, step, promised):
            return _fit_at(trial, law, _extrapolated(trial, point, step), converged=True)
        is_settled = point.misfit - promised < LEAST_GAIN + LEAST_RELATIVE_GAIN * point.misfit
        is_hopeless = promised > hopeless and point.misfit < 2 * promised
        better = None if is_settled or is_hopeless else _line_search(trial, law, point, step)
        if better is None:
            return _fit_at(trial, law, point, converged=True)
        point = better
    return _fit_at(trial, law, point, converged=False)


def _evaluate(trial: Trial, law: str, vector: Array, jumps: Array | None) -> _Point:
    prediction = trial.predict(_state_of(vector), law, jumps)
    return _Point(vector, prediction, trial.whirls.whiten(trial.whirls.values - prediction.whirls))


def _best_step(trial: Trial, point: _Point) -> tuple[Array, float]:
    """The step of least linearised χ² within its bounds, and that χ²."""
    depth = point.vector[DEPTH]
    extremes = np.array([min(SHALLOWEST, depth), max(trial.domain.deepest, depth)])
    effect_changes = np.clip((extremes / depth) ** EFFECT_POWER - 1, *EFFECT_REACH)
    lowest = np.full(len(point.vector), -np.inf)
    highest = np.full(len(point.vector), np.inf)
    lowest[DEPTH], highest[DEPTH] = effect_changes * depth / EFFECT_POWER
    lowest[ANGLE], highest[ANGLE] = -ANGLE_REACH, ANGLE_REACH
    lowest[DAMPER] = -max(point.vector[DAMPER], 0)

    slopes = trial.whirls.whiten(point.prediction.slopes).T
    sizes = np.linalg.norm(slopes, axis=0) + 1e-100
    bounds = (lowest * sizes, highest * sizes)
    found = lsq_linear(slopes / sizes, point.residuals, bounds, method="bvls")
    return found.x / sizes, 2 * found.cost  # its cost is half the sum of squares


def _is_small(point: _Point, step: Array, promised: float) -> bool:
    return bool(
        point.misfit - promised < SMALL_GAIN
        and abs(step[DEPTH]) < SMALL_DEEPENING * point.vector[DEPTH]
        and abs(step[ANGLE]) < SMALL_TURN
    )


def _extrapolated(trial: Trial, point: _Point, step: Array) -> _Point:
    """The point after a `step`, by the slopes alone."""
    before = point.prediction
    whirls = before.whirls + np.tensordot(step, before.slopes, axes=1)
    after = replace(before, whirls=whirls, jumps=before.jumps + before.jump_slopes @ step)
    return _Point(point.vector + step, after, trial.whirls.whiten(trial.whirls.values - whirls))


def _line_search(trial: Trial, law: str, start: _Point, step: Array) -> _Point | None:
    """The point at the longest share of the `step` that lowers χ², if any does."""
    depth = start.vector[DEPTH]
    for share in STEP_SHARES:
        vector = start.vector + share * step
        # The whirls are nearly linear in the crack's effect, so the step is taken in that.
        effect_change = share * step[DEPTH] * EFFECT_POWER / depth
        vector[DEPTH] = depth * (1 + effect_change) ** (1 / EFFECT_POWER)
        jumps = start.prediction.jumps + start.prediction.jump_slopes @ (share * step)
        try:
            reached = _evaluate(trial, law, vector, jumps)
        except SolverError:
            continue
        if reached.misfit < start.misfit:
            return reached
    return None


def _fit_at(trial: Trial, law: str, point: _Point, converged: bool) -> Fit:
    """The last point of a search, with its standard errors."""
    whirls = trial.whirls
    slopes = point.prediction.slopes
    found = list(map(Quantity, point.vector, whirls.standard_errors(slopes, point.residuals)))
    unbalance, *bow = phasors(found[LOADS])
    rotor = RotorEstimate(
        damping=found[DAMPER],
        unbalance=unbalance,
        bow=bow[0] if bow else None,
        predicted=point.prediction.whirls,
        misfit=point.misfit,
        converged=converged,
    )
    # The steepness is that part of the depth's slope which no other unknown can imitate.
    others = np.delete(slopes, DEPTH, axis=0)
    imitation = whirls.solve(others, known=whirls.values - slopes[DEPTH])
    return Fit(
        trial=trial,
        law=law,
        depth=found[DEPTH],
        angle=found[ANGLE],
        rotor=rotor,
        residuals=point.residuals,
        steepness=imitation.misfit**0.5,
        jumps=point.prediction.jumps,
    )


def _vector_of(state: State, with_bow: bool) -> Array:
    """Lay a state out as a vector of real numbers."""
    vector = [state.depth, state.angle, state.damper, state.unbalance.real, state.unbalance.imag]
    if with_bow:
        vector += [state.bow.real, state.bow.imag]
    return np.array(vector)


def _state_of(vector: Array) -> State:
    """Read a state from a vector of real numbers."""
    parts = vector[LOADS]
    loads = parts[::2] + 1j * parts[1::2]
    return State(vector[DEPTH], vector[ANGLE], vector[DAMPER], *loads)
