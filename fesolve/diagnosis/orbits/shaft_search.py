"""The search for a breathing crack along the user's own shaft, under each breathing law."""

import logging

import numpy as np

from fesolve.diagnosis.domain import Domain
from fesolve.diagnosis.orbits.trial import TRIAL_DEPTH, State, Trial
from fesolve.diagnosis.orbits.trial_fit import Fit, first_guess, fit_crack
from fesolve.diagnosis.orbits.tuning import tuned
from fesolve.diagnosis.orbits.valley import Location, Valley
from fesolve.diagnosis.orbits.whirls import Whirls
from fesolve.diagnosis.statistics import INTERVAL_RISE
from fesolve.errors import SolverError

log = logging.getLogger(__name__)

PLACES = 14
FIRST_DAMPER = 0.005  # of the critical damping
MOST_ADDED_PLACES = 3  # at the bottom of the valley
NEAR_ENOUGH = 1e-3  # of the length, between the bottom and the nearest fit
DEPTH_PRICE = 30  # χ² per (a/D)², so that the shallowest of cracks that fit alike is taken


# A fit is given up, or a law not followed along the shaft, if its χ² exceeds so many times the
# best one's plus a margin.
HOPELESS_FACTOR = 1.5
HOPELESS_MARGIN = 50
NEAR_FACTOR = 3
NEAR_MARGIN = 30


def search_shaft(
    domain: Domain, whirls: Whirls, fits_bow: bool, laws: tuple[str, ...], hint: float | None
) -> list[Location]:
    """The likeliest crack under each law that comes near, the best first.

    All laws are tried at one place, and only those that do well there at all the others. The
    case is tuned beside the best of them first.

    Args:
        domain: Where the crack may be.
        whirls: What was measured.
        fits_bow: Whether a bow is fitted too.
        laws: The breathing laws to try.
        hint: A z in m that is taken if it fits about as well as any.

    Raises:
        SolverError: If no law gives a steady motion.
    """
    trials = [Trial(domain, z, whirls, fits_bow) for z in domain.positions(PLACES)]
    if hint is None:
        first = max(trials, key=_harmonic_effect)
    else:
        first = Trial(domain, hint, whirls, fits_bow)
        trials.append(first)

    damper = FIRST_DAMPER * first.machine.critical_damping
    seeds = _best_first([_attempt(first, law, damper) for law in laws])
    if not seeds:
        raise SolverError("No crack on this rotor gives a steady motion at these speeds.")

    leader = tuned(seeds[0])
    if leader is not seeds[0]:
        trials = [_beside(leader.trial, trial) for trial in trials]
        others = [_attempt(leader.trial, own.law, leader.state.damper) for own in seeds[1:]]
        seeds = _best_first([leader, *others])

    locations = [_along_the_shaft(trials, seeds[0], hint)]
    for seed in seeds[1:]:
        best = _best_first([location.best for location in locations])[0]
        at_best_place = _attempt(best.trial, seed.law, best.state.damper)
        challenger = _best_first([seed, at_best_place])[0]
        comes_near = challenger.misfit < NEAR_FACTOR * best.misfit + NEAR_MARGIN
        explains_anything = best.misfit < 0.5 * whirls.misfit(0.0)  # the χ² of predicting no whirl
        if comes_near and explains_anything:
            locations.append(_along_the_shaft(trials, challenger, hint))
    return sorted(locations, key=lambda location: location.valley.least)


def _beside(tuned_trial: Trial, trial: Trial) -> Trial:
    """The trial at the place of `trial`, with the case and the whirls of the tuned one."""
    if tuned_trial.domain is trial.domain:
        return trial.with_whirls(tuned_trial.whirls)
    return Trial(tuned_trial.domain, trial.z, tuned_trial.whirls, trial.fits_bow)


def _harmonic_effect(trial: Trial) -> float:
    """How plainly a small open crack at the trial's place shows above 1X, in m."""
    predicted = trial.predict(State(TRIAL_DEPTH), "open")
    return np.abs(predicted[:, trial.whirls.is_harmonic]).sum()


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


def _best_first(attempts: list[Fit | None]) -> list[Fit]:
    """Those that succeeded, by rising χ²."""
    return sorted((fit for fit in attempts if fit), key=lambda fit: fit.misfit)


def _along_the_shaft(trials: list[Trial], seed: Fit, hint: float | None) -> Location:
    """Fit the `seed`'s law at all the other places, and then at the bottom of their valley."""
    log.info("Fitting the law '%s' at %d places", seed.law, len(trials))
    hopeless = HOPELESS_FACTOR * seed.misfit + HOPELESS_MARGIN
    others = [trial for trial in trials if trial.z != seed.trial.z]
    attempts = [_attempt(trial, seed.law, seed.state.damper, hopeless) for trial in others]
    fits = [seed, *(fit for fit in attempts if fit)]

    for _ in range(MOST_ADDED_PLACES):
        added = _fit_at_bottom(fits)
        if added is None:
            break
        fits.append(added)

    valley = Valley.through(fits)
    misfit_per_value = valley.least / seed.trial.whirls.count()
    allowed = valley.least + INTERVAL_RISE * max(1.0, misfit_per_value)
    for fit in fits:
        if fit.trial.z == hint and fit.misfit < allowed:
            return Location(fit, valley)
    _, nearest = _bottom(valley, fits)
    return Location(nearest, valley)


def _bottom(valley: Valley, fits: list[Fit]) -> tuple[float, Fit]:
    """The z of least χ² + DEPTH_PRICE (a/D)², and the fit that is nearest to it."""
    # With little noise the price falls too, so that it only ever breaks a tie.
    misfit_per_value = valley.least / fits[0].trial.whirls.count()
    price = DEPTH_PRICE * min(1.0, misfit_per_value) * valley.depths**2
    z = float(valley.z[(valley.misfits + price).argmin()])
    return z, min(fits, key=lambda fit: abs(fit.trial.z - z))


def _fit_at_bottom(fits: list[Fit]) -> Fit | None:
    """One more fit at the bottom of the valley, unless there is one or it has no steady motion."""
    z, nearest = _bottom(Valley.through(fits), fits)
    known = nearest.trial
    if abs(known.z - z) < NEAR_ENOUGH * known.domain.length:
        return None
    try:
        trial = Trial(known.domain, z, known.whirls, known.fits_bow)
        return fit_crack(trial, nearest.state, nearest.law)
    except SolverError:
        return None
