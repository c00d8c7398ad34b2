"""Each mode on trial: it stays only if the data are explained much worse without it.

Its neighbours may drift in its place. So a pair stays only if it beats one mode that drifts.
"""

import math

import numpy as np

from fesolve.signals.modal.account import CLOSE, Account
from fesolve.signals.modal.band import Band
from fesolve.signals.modal.fit import Fit, fit_modes, noise_level
from fesolve.signals.modal.ringing import Decays, Ringing, split

# What each thing must earn in χ². Noise alone gives 1 for each complex unknown.
UNKNOWN_PRICE = 1.5
DRIFT_PRICE = 5.0
USUAL_TERMS = 3  # of a drift that has as many unknowns as a pair. With more it could mimic any.
ODD_TERM_PRICE = 10.0
PAIR_PRICE = 10.0  # a second mode in one peak
LONE_PRICE = 8.0  # a mode anywhere, besides the logarithm of the number of places to look

DRIFT_LADDER = (2, 3, 5)  # numbers of terms


def lone_price(decays: Decays) -> float:
    """Return what a mode must earn in χ² where there is no other."""
    return LONE_PRICE + math.log(decays.length)


def cost(fit: Fit, mode_price: float, level: float = 1.0) -> float:
    """Return χ², for noise at this `level`, plus the price of all that the fit uses."""
    cost = fit.misfit / level
    for mode in fit.modes:
        cost += mode_price + UNKNOWN_PRICE * mode.unknowns
        if mode.drifts:
            cost += DRIFT_PRICE + ODD_TERM_PRICE * max(mode.terms - USUAL_TERMS, 0)
    return cost


def drifting_fits(
    band: Band, group: list[Ringing], chosen: list[int], ladder: tuple[int, ...] = DRIFT_LADDER
) -> list[Fit]:
    """Return fits in which the `chosen` modes of a group drift ever more freely."""
    fits = []
    for terms in ladder:
        if all(group[index].terms >= terms for index in chosen):
            continue
        freed = [mode.with_terms(terms) if k in chosen else mode for k, mode in enumerate(group)]
        fit = fit_modes(band, freed)
        if math.isinf(fit.misfit):
            break
        fits.append(fit)
        group = fit.modes
    return fits


def thin_crowds(account: Account) -> None:
    """Replace three modes or more in one peak by one or two that drift, if those do as well."""
    for mode in sorted(account.modes, key=lambda mode: -mode.energy):
        if mode not in account.modes:
            continue
        group = [mode, *account.neighbours(mode)]
        crowd = [other for other in group if mode.distance(other) < CLOSE]
        if len(crowd) < 3:
            continue
        others = [other for other in group if other not in crowd]
        band = account.band(group)
        options = [fit_modes(band, group)]
        # The poles that mimic a drift die faster than the mode itself.
        crowd.sort(key=lambda own: own.width)
        for count in (1, 2):
            seeds = [Ringing.linear(own.pole, account.decays) for own in crowd[:count]]
            options += drifting_fits(band, seeds + others, list(range(count)))
        level = noise_level(band, min(options, key=lambda fit: fit.misfit), mode)
        best = min(options, key=lambda fit: cost(fit, PAIR_PRICE, level))
        if best is not options[0]:
            account.exchange(group, best.modes)


def review_modes(account: Account) -> bool:
    """Put each mode on trial, the weakest first. Return whether any verdict changed one."""
    has_changed = False
    waiting = sorted(account.modes, key=lambda mode: mode.energy)
    while waiting:
        mode = waiting.pop(0)
        group = [mode, *account.neighbours(mode)]
        kept = _review(account, group)
        account.exchange(group, kept)
        has_changed |= [own.terms for own in kept] != [own.terms for own in group]
        # The neighbours are the last of those kept, and have been fitted anew.
        successors = dict(zip(reversed(group[1:]), reversed(kept)))
        waiting = [successors.get(other, other) for other in waiting]
    account.renew_noise()
    return has_changed


def _review(account: Account, group: list[Ringing]) -> list[Ringing]:
    """Return the best account of a group, in which its first mode may go, drift or split."""
    band = account.band(group)
    as_it_is = fit_modes(band, group)
    if math.isfinite(as_it_is.misfit):
        group = as_it_is.modes
    mode = group[0]
    others = group[1:]
    close = [index for index, other in enumerate(others) if mode.distance(other) < CLOSE]

    options = [as_it_is, fit_modes(band, others)]
    if close:
        merged = list(others)
        merged[close[0]] = _merged(account, mode, others[close[0]])
        options += drifting_fits(band, fit_modes(band, merged).modes, close[:1])
        options += drifting_fits(band, others, close)
    linear = fit_modes(band, [Ringing.linear(mode.pole, account.decays), *others])
    if mode.drifts:
        options += [linear, fit_modes(band, split(group, 0, account.decays))]
    if math.isfinite(linear.misfit):
        ladder = DRIFT_LADDER if mode.drifts else DRIFT_LADDER[:1]
        options += drifting_fits(band, linear.modes, [0], ladder)

    level = noise_level(band, min(options, key=lambda fit: fit.misfit), mode)
    price = PAIR_PRICE if close else lone_price(account.decays)
    best = min(options, key=lambda fit: cost(fit, price, level))
    return best.modes if math.isfinite(best.misfit) else others


def _merged(account: Account, first: Ringing, second: Ringing) -> Ringing:
    weights = [mode.energy + 1e-200 for mode in (first, second)]
    pole = np.average([first.pole, second.pole], weights=weights)
    return Ringing.linear(complex(pole), account.decays)
