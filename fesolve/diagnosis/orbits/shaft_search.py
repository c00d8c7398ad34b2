"""The search for a breathing crack along the user's own shaft, under each breathing law.

It has three stages. The case is tuned beside a crack at one place, where each law is also tried.
The best law is then fitted all along the shaft. If the crack turns out to be elsewhere and the case
then wants other values, both are done again from there.
"""

import contextlib
import logging
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fesolve.diagnosis.orbits.doubts import Doubts
from fesolve.diagnosis.orbits.trial import Trial
from fesolve.diagnosis.orbits.trial_fit import Fit, first_guess, fit_crack
from fesolve.diagnosis.orbits.tuning import tuned
from fesolve.diagnosis.orbits.valley import Location, Valley
from fesolve.diagnosis.statistics import INTERVAL_RISE
from fesolve.errors import SolverError

log = logging.getLogger(__name__)

PLACES = 14
MOST_REFINEMENTS = 4  # of the valley
# How near a fit must be to the valley's bottom and to an interval's end, as parts of the length.
NEAR_BOTTOM = 2e-3
NEAR_END = 8e-3
DEPTH_PRICE = 30  # χ² per (a/D)², so that the shallowest of cracks that fit alike is taken
MOST_RETUNINGS = 2

# A fit is given up, or a law not followed along the shaft, if its χ² exceeds so many times the
# best one's plus a margin.
HOPELESS_FACTOR = 1.5
HOPELESS_MARGIN = 50
NEAR_FACTOR = 3
NEAR_MARGIN = 30


def search_shaft(
    given: Trial, laws: tuple[str, ...], damper: float, hint: float | None
) -> list[Location]:
    """The likeliest crack under each law that comes near, the best first.

    Args:
        given: The rotor as its case has it, and what was measured. Its place does not matter.
        laws: The breathing laws to try, with the likeliest first.
        damper: The first guess of the damping at the probe beyond the case's own, in N s/m.
        hint: A z in m that is taken if it fits about as well as any.

    Raises:
        SolverError: If no law gives a steady motion.
    """
    places = [float(z) for z in given.domain.positions(PLACES)]
    if hint is None:
        first = max((replace(given, z=z) for z in places), key=_harmonic_effect)
    else:
        first = replace(given, z=hint)
        places.append(hint)
    seed = next(filter(None, (_attempt(first, law, damper) for law in laws)), None)
    if seed is None:
        raise SolverError("No crack on this rotor gives a steady motion at these speeds.")

    doubts = Doubts(given)
    leader = tuned(doubts, seed, np.zeros(doubts.count))
    best, *others = _under_each_law(leader.fit, laws)
    if best is not leader.fit:
        leader = tuned(doubts, best, leader.point)

    fits = _at_all_places(places, leader.fit)
    for _ in range(MOST_RETUNINGS):
        best = _best_first(fits)[0]
        is_near_leader = leader.fit.misfit < _hopeless_beside(best)
        if is_near_leader and replace(leader, fit=best).is_settled:
            break
        leader = tuned(doubts, best, leader.point)
        fits = _fitted_again(fits, leader.fit)

    location = _located(fits, hint)
    locations = [location, *_under_other_laws(places, location.best, others, hint)]
    return sorted(locations, key=lambda own: own.valley.least)


def _harmonic_effect(trial: Trial) -> float:
    """How plainly a small open crack at the trial's place shows above 1X, in m."""
    return np.abs(trial.small_crack_effect("open", 0.0)[:, trial.whirls.is_harmonic]).sum()


def _under_each_law(leader: Fit, laws: tuple[str, ...]) -> list[Fit]:
    """The `leader`, and the fits of the other laws at its place, by rising χ²."""
    hopeless = _hopeless_beside(leader)
    others = [law for law in laws if law != leader.law]
    attempts = [_attempt(leader.trial, law, leader.state.damper, hopeless) for law in others]
    return _best_first([leader, *attempts])


def _under_other_laws(
    places: list[float], best: Fit, earlier: list[Fit], hint: float | None
) -> list[Location]:
    """Follow along the shaft those laws of the `earlier` fits that come near the `best`."""
    explains_anything = best.misfit < 0.5 * best.trial.whirls.misfit(0.0)
    near = NEAR_FACTOR * best.misfit + NEAR_MARGIN
    locations = []
    for fit in earlier if explains_anything else []:
        at_best_place = _attempt(best.trial, fit.law, best.state.damper, near)
        if at_best_place and min(at_best_place.misfit, fit.misfit) < near:
            locations.append(_located(_at_all_places(places, at_best_place), hint))
    return locations


def _hopeless_beside(fit: Fit) -> float:
    return HOPELESS_FACTOR * fit.misfit + HOPELESS_MARGIN


def _attempt(trial: Trial, law: str, damper: float, hopeless: float = np.inf) -> Fit | None:
    """Fit a crack at one place, or return None if the first guess has no steady motion.

    Args:
        trial: The rotor with a crack at that place.
        law: The crack's breathing law.
        damper: The first guess of the damping at the probe beyond the case's own, in N s/m.
        hopeless: The fit stops early once it cannot get below this χ².
    """
    try:
        return fit_crack(trial, first_guess(trial, law, damper), law, hopeless)
    except SolverError:
        return None


def _best_first(attempts: Sequence[Fit | None]) -> list[Fit]:
    """Those that succeeded, by rising χ²."""
    return sorted((fit for fit in attempts if fit), key=lambda fit: fit.misfit)


def _at_all_places(places: list[float], seed: Fit) -> list[Fit]:
    """The `seed`, and the fits of its law at all the other `places`."""
    log.info("Fitting the law '%s' at %d places", seed.law, len(places))
    hopeless = _hopeless_beside(seed)
    others = [replace(seed.trial, z=z) for z in places if z != seed.trial.z]
    attempts = [_attempt(trial, seed.law, seed.state.damper, hopeless) for trial in others]
    return [seed, *(fit for fit in attempts if fit)]


def _fitted_again(fits: list[Fit], seed: Fit) -> list[Fit]:
    """The `seed`, and the other `fits` made again with its rotor and its whirls."""
    hopeless = _hopeless_beside(seed)
    again = [seed]
    for fit in fits:
        if fit.trial.z != seed.trial.z:
            trial = replace(seed.trial, z=fit.trial.z)
            with contextlib.suppress(SolverError):
                again.append(fit_crack(trial, fit.state, fit.law, hopeless, fit.jumps))
    return again


def _located(at_places: list[Fit], hint: float | None) -> Location:
    """The crack at the bottom of the valley through some fits, or at the `hint` if that fits.

    The valley is interpolated, so more fits are made where it matters most: at its bottom, and at
    the two ends of the interval.
    """
    fits = list(at_places)
    for _ in range(MOST_REFINEMENTS):
        valley = Valley.through(fits)
        count = len(fits)
        fits += _fit_near(fits, _bottom(valley, fits), NEAR_BOTTOM)
        for end in valley.ends(_widening(valley, fits)):
            fits += _fit_near(fits, end, NEAR_END)
        if len(fits) == count:
            break

    valley = Valley.through(fits)
    allowed = valley.least + INTERVAL_RISE * _widening(valley, fits)
    for fit in fits:
        if fit.trial.z == hint and fit.misfit < allowed:
            return Location(fit, valley)
    return Location(_nearest(fits, _bottom(valley, fits)), valley)


def _widening(valley: Valley, fits: list[Fit]) -> float:
    return max(1.0, valley.least / fits[0].trial.whirls.count())


def _bottom(valley: Valley, fits: list[Fit]) -> float:
    """The z of least χ² + DEPTH_PRICE (a/D)²."""
    # With little noise the price falls too, so that it only ever breaks a tie.
    misfit_per_value = valley.least / fits[0].trial.whirls.count()
    price = DEPTH_PRICE * min(1.0, misfit_per_value) * valley.depths**2
    return float(valley.z[(valley.misfits + price).argmin()])


def _nearest(fits: list[Fit], z: float) -> Fit:
    return min(fits, key=lambda fit: abs(fit.trial.z - z))


def _fit_near(fits: list[Fit], z: float, near_enough: float) -> list[Fit]:
    """One more fit at `z` in m, or none if there is one within that part of the shaft's length."""
    nearest = _nearest(fits, z)
    if abs(nearest.trial.z - z) < near_enough * nearest.trial.domain.length:
        return []
    try:
        trial = replace(nearest.trial, z=z)
        return [fit_crack(trial, nearest.state, nearest.law, jumps=nearest.jumps)]
    except SolverError:
        return []
