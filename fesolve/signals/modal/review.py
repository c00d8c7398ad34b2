"""Choose the simplest model of each peak: no mode, a linear one, one that drifts, or a pair.

The options are compared by χ² plus a penalty for each thing that is fitted, as in an information
criterion. So a mode stays only if the data are explained much worse without it, and a pair stays only
if it beats one mode whose frequency drifts with the amplitude.
"""

import math

import numpy as np

from fesolve.signals.modal.band import Band
from fesolve.signals.modal.fit import Fit, fit_modes, noise_level
from fesolve.signals.modal.mode_sum import CLOSE, ModeSum
from fesolve.signals.modal.ringing import Decays, Ringing, split

# The penalties, in χ². Fitting noise alone lowers χ² by 1 for each complex unknown.
UNKNOWN_PENALTY = 1.5
DRIFT_PENALTY = 5.0
USUAL_TERMS = 3  # a drift with so many terms has as many unknowns as a pair
ODD_TERM_PENALTY = 10.0  # for each further term, with which a drift could mimic any pair
PAIR_PENALTY = 10.0  # a second mode in one peak
LONE_PENALTY = 8.0  # a mode anywhere, besides the logarithm of the number of places to look

DRIFT_TERMS = (2, 3, 5)  # the numbers of terms with which a drift is tried, in turn


def lone_penalty(decays: Decays) -> float:
    """Return the penalty in χ² of a mode that has no close neighbour."""
    return LONE_PENALTY + math.log(decays.length)


def penalised_misfit(fit: Fit, mode_penalty: float, level: float = 1.0) -> float:
    """Return χ², for noise at this `level`, plus the penalties of all that the fit uses."""
    total = fit.misfit / level
    for mode in fit.modes:
        total += mode_penalty + UNKNOWN_PENALTY * mode.unknowns
        if mode.drifts:
            total += DRIFT_PENALTY + ODD_TERM_PENALTY * max(mode.terms - USUAL_TERMS, 0)
    return total


def _best_fit(options: list[Fit], band: Band, mode: Ringing, mode_penalty: float) -> Fit:
    """Return the option of least penalised misfit. The closest fit gives the noise round `mode`."""
    closest = min(options, key=lambda fit: fit.misfit)
    level = noise_level(band, closest, mode)
    return min(options, key=lambda fit: penalised_misfit(fit, mode_penalty, level))


def drifting_fits(
    band: Band, group: list[Ringing], chosen: list[int], term_counts: tuple[int, ...] = DRIFT_TERMS
) -> list[Fit]:
    """Return fits in which the `chosen` modes of a group drift, with each of `term_counts` terms.

    Each fit starts from the one before, and the first that fails ends the list.
    """
    fits = []
    for terms in term_counts:
        if all(group[index].terms >= terms for index in chosen):
            continue
        freed = [mode.with_terms(terms) if k in chosen else mode for k, mode in enumerate(group)]
        fit = fit_modes(band, freed)
        if math.isinf(fit.misfit):
            break
        fits.append(fit)
        group = fit.modes
    return fits


def merge_clusters(model: ModeSum) -> None:
    """Replace three modes or more in one peak by one or two that drift, if those do as well."""
    for mode in sorted(model.modes, key=lambda mode: -mode.energy):
        if mode not in model.modes:
            continue
        group = [mode, *model.neighbours(mode)]
        cluster = [other for other in group if mode.distance(other) < CLOSE]
        if len(cluster) < 3:
            continue
        others = [other for other in group if other not in cluster]
        band = model.band(group)
        options = [fit_modes(band, group)]
        # The poles that mimic a drift die faster than the mode itself.
        cluster.sort(key=lambda member: member.width)
        for count in (1, 2):
            seeds = [Ringing.linear(member.pole, model.decays) for member in cluster[:count]]
            options += drifting_fits(band, seeds + others, chosen=list(range(count)))
        best = _best_fit(options, band, mode, PAIR_PENALTY)
        if best is not options[0]:
            model.exchange(group, best.modes)


def review_modes(model: ModeSum) -> bool:
    """Review each mode, the weakest first. Return whether any was dropped, split, or changed its drift."""
    has_changed = False
    waiting = sorted(model.modes, key=lambda mode: mode.energy)
    while waiting:
        mode = waiting.pop(0)
        group = [mode, *model.neighbours(mode)]
        kept = _review(model, group)
        model.exchange(group, kept)
        has_changed |= [each.terms for each in kept] != [each.terms for each in group]
        # The neighbours are the last of those kept, and have been fitted anew.
        successors = dict(zip(reversed(group[1:]), reversed(kept)))
        waiting = [successors.get(other, other) for other in waiting]
    model.renew_noise()
    return has_changed


def _review(model: ModeSum, group: list[Ringing]) -> list[Ringing]:
    """Return the best modes for a group, whose first one may be dropped, drift or split in two."""
    band = model.band(group)
    as_it_is = fit_modes(band, group)
    if math.isfinite(as_it_is.misfit):
        group = as_it_is.modes
    mode, *others = group
    close = [index for index, other in enumerate(others) if mode.distance(other) < CLOSE]
    options = [
        as_it_is,
        *_fits_without(band, mode, others, close),
        *_fits_in_other_forms(band, mode, others),
    ]
    penalty = PAIR_PENALTY if close else lone_penalty(model.decays)
    best = _best_fit(options, band, mode, penalty)
    return best.modes if math.isfinite(best.misfit) else others


def _fits_without(band: Band, mode: Ringing, others: list[Ringing], close: list[int]) -> list[Fit]:
    """Return fits of the `others` alone, in which those that are `close` may drift in its place."""
    fits = [fit_modes(band, others)]
    if close:
        nearest = close[0]
        merged = list(others)
        merged[nearest] = _merged(mode, others[nearest], band.decays)
        fits += drifting_fits(band, fit_modes(band, merged).modes, [nearest])
        fits += drifting_fits(band, others, close)
    return fits


def _fits_in_other_forms(band: Band, mode: Ringing, others: list[Ringing]) -> list[Fit]:
    """Return fits in which a mode is linear, is a pair, or drifts with another number of terms."""
    fits = []
    linear = fit_modes(band, [Ringing.linear(mode.pole, band.decays), *others])
    if mode.drifts:
        fits += [linear, fit_modes(band, split([mode, *others], 0, band.decays))]
    if math.isfinite(linear.misfit):
        term_counts = DRIFT_TERMS if mode.drifts else DRIFT_TERMS[:1]
        fits += drifting_fits(band, linear.modes, [0], term_counts)
    return fits


def _merged(first: Ringing, second: Ringing, decays: Decays) -> Ringing:
    """Return one linear mode at the mean of two poles, weighted by their energies."""
    weights = [mode.energy + 1e-200 for mode in (first, second)]
    pole = np.average([first.pole, second.pole], weights=weights)
    return Ringing.linear(complex(pole), decays)
