"""Tuning a shaft's case to its whirls, and carrying what is still unknown of it into the search.

A bearing that is 20 % off moves every resonance, which a crack's place and depth would otherwise
have to explain. So the case's doubts u are fitted beside the crack, for the least χ² + |u|².
"""

import logging
from dataclasses import dataclass, replace

import numpy as np

from fesolve.arrays import Array
from fesolve.diagnosis.orbits.doubts import Doubts
from fesolve.diagnosis.orbits.linear import LinearRotor
from fesolve.diagnosis.orbits.trial import Trial
from fesolve.diagnosis.orbits.trial_fit import Fit, fit_crack
from fesolve.errors import InputError, SolverError

log = logging.getLogger(__name__)

MOST_STEPS = 8
STEP_SHARES = (1, 0.3)  # of a step, tried in turn
# The next three are in standard deviations.
DIFFERENCE_STEP = 0.01
LONGEST_STEP = 1.5
SAME_SLOPES = 0.5  # a shorter step keeps the slopes that it started with
# The whirls are linear in a step that is no longer than LONGEST_STEP, and changes them by less than
# this χ². That is 7 % of one line, or less of several.
LINEAR_CHANGE = 50.0
LEAST_RELATIVE_GAIN = 0.05  # in χ², for which a fit that stays poor is tuned further


@dataclass(frozen=True, eq=False)
class Tuned:
    """A fit whose whirls carry the doubt that is left.

    Attributes:
        fit: The crack. Its rotor is solved at the `point`.
        point: The doubts.
        slopes: The whirls' derivatives by them.
        widen: How many times χ² exceeds what the noise allows. The doubts cost that much more, so
            that a crack at the wrong place cannot drag the bearings far from their values.
    """

    fit: Fit
    point: Array
    slopes: Array
    widen: float

    @property
    def step(self) -> Array:
        """The change of the doubts that would fit best, if the whirls were linear in them."""
        likeliest = self.fit.trial.whirls.likeliest_errors(self.fit.rotor.predicted)
        return likeliest / np.sqrt(self.widen) - self.point

    @property
    def is_settled(self) -> bool:
        """Whether the `step` is so short that the rotor need not be solved again."""
        whirls = self.fit.trial.whirls
        change = whirls.size_of(np.tensordot(self.step, self.slopes, axes=1))
        is_linear = change < LINEAR_CHANGE * self.widen and np.abs(self.step).max() < LONGEST_STEP
        return bool(is_linear and _widening(self.fit) > self.widen / 2)


def tuned(doubts: Doubts, start: Fit, point: Array) -> Tuned:
    """The crack of a fit, fitted again together with the case.

    Args:
        doubts: What is not known of the case.
        start: A fit at the place and with the law that are wanted.
        point: The doubts to start from.

    Raises:
        SolverError: If the rotor has no steady motion at the `point`.
    """
    log.info("Tuning the case to the whirls")
    found = _fit_at(doubts, start, point, _widening(start))
    for _ in range(MOST_STEPS):
        better = None if found.is_settled else _line_search(doubts, found)
        if better is None:
            break
        gain = 1 - better.fit.misfit / found.fit.misfit
        found = better
        if gain < LEAST_RELATIVE_GAIN and _widening(found.fit) > 2:
            break
    return found


def _widening(fit: Fit) -> float:
    return max(1.0, fit.misfit / fit.trial.whirls.count())


def _fit_at(
    doubts: Doubts, near: Fit, point: Array, widen: float, slopes: Array | None = None
) -> Tuned:
    """Fit with whirls that are linear in the doubts about the `point`, by these or new `slopes`."""
    trial = doubts.trial_at(point, near.trial.z)
    if slopes is None:
        moved = point + DIFFERENCE_STEP * np.eye(len(point))
        rotors = tuple(_rotor_at(doubts, own, trial) for own in moved)
        changes = trial.predict(near.state, near.law, near.jumps, rotors).slopes[-len(point) :]
        slopes = changes / DIFFERENCE_STEP
    scale = np.sqrt(widen)
    doubted = replace(trial, whirls=trial.whirls.doubted(slopes / scale, point * scale))
    return Tuned(fit_crack(doubted, near.state, near.law, jumps=near.jumps), point, slopes, widen)


def _rotor_at(doubts: Doubts, point: Array, instead: Trial) -> LinearRotor:
    """The rotor at a `point`, or that of another trial if the case does not accept the point."""
    try:
        return doubts.trial_at(point, instead.z).rotor
    except InputError:
        return instead.rotor


def _line_search(doubts: Doubts, start: Tuned) -> Tuned | None:
    """The fit at the longest share of the step that leaves χ² + |u|² about as low, if any does."""
    step = start.step / max(1.0, np.abs(start.step).max() / LONGEST_STEP)
    # The linear doubts promised more than the rotor itself keeps, so some of it may be given back.
    allowed = start.fit.misfit + start.fit.trial.whirls.size_of(np.tensordot(step, start.slopes, 1))
    for share in STEP_SHARES:
        slopes = start.slopes if share * np.abs(step).max() < SAME_SLOPES else None
        point = start.point + share * step
        try:
            reached = _fit_at(doubts, start.fit, point, _widening(start.fit), slopes)
        except (InputError, SolverError):
            continue
        if reached.fit.misfit < allowed:
            return reached
    return None
