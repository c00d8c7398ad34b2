"""Find the fewest modes that explain the decays.

Modes are first added wherever something stands above the noise. Each is then put on trial: it stays
only if the data are explained much worse without it, even when its neighbours may drift.
"""

import math

import numpy as np

from fesolve.arrays import Array
from fesolve.signals.modal.band import Band, band_length, take_band
from fesolve.signals.modal.fit import Fit, fit_modes, noise_level
from fesolve.signals.modal.noise import Peak, estimate_noise, find_peaks
from fesolve.signals.modal.ringing import Decays, Ringing, bounded_exp, split

MOST_MODES = 48
MOST_ROUNDS = 16
MOST_FAILURES = 24  # peaks that come to nothing, after which the search ends
MOST_REVIEWS = 3
ROUND_RANGE = 0.03  # a round takes the peaks down to this part of the strongest

# What each thing must earn in χ². Noise alone gives 1 for each complex unknown.
UNKNOWN_PRICE = 1.5
DRIFT_PRICE = 5.0
USUAL_TERMS = 3  # of a drift that has as many unknowns as a pair. With more it could mimic any.
ODD_TERM_PRICE = 10.0
PAIR_PRICE = 10.0  # a second mode in one peak
LONE_PRICE = 8.0  # a mode anywhere, besides the logarithm of the number of places to look

# Distances between peaks, as `Ringing.distance` gives them.
CLOSE = 2.5  # one could be the other's drift
NEAR = 6.0  # they are fitted together
WIDTH_RATIO = 12.0  # a much broader mode is only background, and a much narrower one is held
MOST_NEIGHBOURS = 5
DRIFT_LADDER = (2, 3, 5)  # numbers of terms
CONVINCING = 0.5  # the misfit of a drift over that of one more mode
LEAST_SHARE = 0.004  # of the neighbours' spectrum, below which a peak is not followed up


class Search:
    """The modes so far, and what they leave unexplained.

    Attributes:
        decays: The data.
        modes: The modes, in no order.
        residual: The data less the modes.
        noise: Its spectrum.
        is_complete: Whether the search ended because nothing was left to find.
    """

    def __init__(self, decays: Decays) -> None:
        self.decays = decays
        self.modes: list[Ringing] = []
        self.residual = decays.values.copy()
        self.noise = estimate_noise(self.residual, decays)
        self.is_complete = False
        self._waves: dict[Ringing, Array] = {}
        self._failures: list[Ringing] = []

    def run(self) -> None:
        """Add modes, and then review them."""
        for _ in range(MOST_ROUNDS):
            if not self._add_modes():
                self.is_complete = len(self.modes) < MOST_MODES
                break
        for _ in range(MOST_REVIEWS):
            self._thin_crowds()
            if not self._review_modes():
                break

    def neighbours(self, mode: Ringing) -> list[Ringing]:
        """Return the other modes that must be fitted together with this one, nearest first."""
        near = [
            other
            for other in self.modes
            if other is not mode
            and mode.distance(other) < NEAR
            and 1 / WIDTH_RATIO < other.width / mode.width < WIDTH_RATIO
        ]
        return sorted(near, key=mode.distance)[:MOST_NEIGHBOURS]

    def band(self, group: list[Ringing]) -> Band:
        """Return the band round a group, with every other mode taken away.

        The group's own images at negative frequencies stay away too, so it needs no model of them.
        """
        length = band_length(group, self.decays)
        signals = self.residual[:, :length].astype(complex)
        for mode in group:
            if mode in self._waves:
                motion = self._motion(mode, length)
                signals[:, : motion.shape[1]] += motion
        return take_band(signals, group, self.decays, self.noise)

    def _motion(self, mode: Ringing, length: int) -> Array:
        """Return the half of a mode's motion that has a positive frequency."""
        wave = self._waves[mode][:, :length]
        return wave[:, :, None] * mode.amplitudes[:, None, :]

    def _exchange(self, old: list[Ringing], new: list[Ringing]) -> None:
        for mode in old:
            motion = self._motion(mode, self.decays.length)
            self.residual[:, : motion.shape[1]] += 2 * motion.real
            self.modes.remove(mode)
            del self._waves[mode]
        for mode in new:
            wave = mode.wave(self.decays.length)
            if wave.shape[1] > self.decays.lengths.min():
                wave = wave * (np.arange(wave.shape[1]) < self.decays.lengths[:, None])
            self._waves[mode] = wave
            motion = self._motion(mode, self.decays.length)
            self.residual[:, : motion.shape[1]] -= 2 * motion.real
            self.modes.append(mode)

    def _add_modes(self) -> bool:
        """Follow up the strongest peaks that are left. Return whether any was worth it."""
        tried: list[Peak] = []
        strongest = 0.0
        for peak in find_peaks(self.residual, self.decays, self.noise):
            is_spent = len(self._failures) >= MOST_FAILURES or len(self.modes) >= MOST_MODES
            if is_spent or peak.strength < ROUND_RANGE * strongest:
                break
            is_stale = any(peak.guess.distance(other.guess) < NEAR for other in tried)
            if is_stale or self._has_failed(peak.guess) or self._is_negligible(peak):
                continue
            if self._follow_up(peak):
                tried.append(peak)
                strongest = max(strongest, peak.strength)
            else:
                self._failures.append(peak.guess)
        if tried:
            self._refit_all()
            self.noise = estimate_noise(self.residual, self.decays)
        return bool(tried)

    def _has_failed(self, guess: Ringing) -> bool:
        return any(
            guess.distance(other) < 1 and 0.5 < guess.width / other.width < 2
            for other in self._failures
        )

    def _is_negligible(self, peak: Peak) -> bool:
        """Tell whether a peak is as slight, beside the modes round it, as any model's error."""
        guess = peak.guess
        variances = self.noise.at(np.array([guess.omega]))[0]
        for mode in self.modes:
            if guess.distance(mode) < NEAR:
                offset = math.hypot(mode.omega - guess.omega, mode.width + guess.width)
                power = (np.abs(mode.amplitudes) ** 2 / variances).sum()
                if peak.strength < LEAST_SHARE**2 * power * 2 * guess.width / offset**2:
                    return True
        return False

    def _follow_up(self, peak: Peak) -> bool:
        """Explain a peak by a new mode, by a drift or by a better fit. Return whether one did."""
        guess = peak.guess
        group = self.neighbours(guess)
        band = self.band([*group, guess])
        as_it_is = fit_modes(band, group)
        close = [index for index, mode in enumerate(group) if guess.distance(mode) < CLOSE]
        options = [as_it_is, fit_modes(band, [*group, guess])]
        if close:
            options.append(fit_modes(band, split(group, close[0], self.decays)))
            # While modes are still missing, a drift would mimic them. So it must do far better.
            needed = max(CONVINCING * min(fit.misfit for fit in options), 1.5 * band.spectra.size)
            drifting = _drifting(band, group, close[:1], DRIFT_LADDER[:2])
            options += [fit for fit in drifting if fit.misfit < needed]
        price = PAIR_PRICE if close else self._lone_price
        best = min(options, key=lambda fit: _cost(fit, price))
        if math.isinf(best.misfit) or not best.modes:
            return False
        self._exchange(group, best.modes)
        if best is as_it_is:
            return _has_moved(group, best.modes, band, peak.strength)
        self._refit(best.modes)
        return True

    @property
    def _lone_price(self) -> float:
        return LONE_PRICE + math.log(self.decays.length)

    def _refit(self, group: list[Ringing]) -> None:
        """Fit a group again, in the band that suits what it has become."""
        fit = fit_modes(self.band(group), group)
        if math.isfinite(fit.misfit):
            self._exchange(group, fit.modes)

    def _refit_all(self) -> None:
        """Fit each group again, since the modes round it have changed."""
        for mode in sorted(self.modes, key=lambda mode: -mode.size):
            if mode in self.modes:
                self._refit([mode, *self.neighbours(mode)])

    def _thin_crowds(self) -> None:
        """Replace three modes or more in one peak by one or two that drift, if those do as well."""
        for mode in sorted(self.modes, key=lambda mode: -mode.energy):
            if mode not in self.modes:
                continue
            group = [mode, *self.neighbours(mode)]
            crowd = [other for other in group if mode.distance(other) < CLOSE]
            if len(crowd) < 3:
                continue
            others = [other for other in group if other not in crowd]
            band = self.band(group)
            options = [fit_modes(band, group)]
            # The poles that mimic a drift die faster than the mode itself.
            crowd.sort(key=lambda own: own.width)
            for count in (1, 2):
                seeds = [Ringing.linear(own.pole, self.decays) for own in crowd[:count]]
                options += _drifting(band, seeds + others, list(range(count)))
            level = noise_level(band, min(options, key=lambda fit: fit.misfit), mode)
            best = min(options, key=lambda fit: _cost(fit, PAIR_PRICE, level))
            if best is not options[0]:
                self._exchange(group, best.modes)

    def _review_modes(self) -> bool:
        """Put each mode on trial, the weakest first. Return whether any verdict changed one."""
        has_changed = False
        waiting = sorted(self.modes, key=lambda mode: mode.energy)
        while waiting:
            mode = waiting.pop(0)
            group = [mode, *self.neighbours(mode)]
            kept = self._review(group)
            self._exchange(group, kept)
            has_changed |= [own.terms for own in kept] != [own.terms for own in group]
            # The neighbours are the last of those kept, and have been fitted anew.
            successors = dict(zip(reversed(group[1:]), reversed(kept)))
            waiting = [successors.get(other, other) for other in waiting]
        self.noise = estimate_noise(self.residual, self.decays)
        return has_changed

    def _review(self, group: list[Ringing]) -> list[Ringing]:
        """Return the best account of a group, in which its first mode may go, drift or split."""
        band = self.band(group)
        as_it_is = fit_modes(band, group)
        if math.isfinite(as_it_is.misfit):
            group = as_it_is.modes
        mode = group[0]
        others = group[1:]
        close = [index for index, other in enumerate(others) if mode.distance(other) < CLOSE]

        options = [as_it_is, fit_modes(band, others)]
        if close:
            merged = list(others)
            merged[close[0]] = self._merged(mode, others[close[0]])
            options += _drifting(band, fit_modes(band, merged).modes, close[:1])
            options += _drifting(band, others, close)
        linear = fit_modes(band, [Ringing.linear(mode.pole, self.decays), *others])
        if mode.drifts:
            options += [linear, fit_modes(band, split(group, 0, self.decays))]
        if math.isfinite(linear.misfit):
            ladder = DRIFT_LADDER if mode.drifts else DRIFT_LADDER[:1]
            options += _drifting(band, linear.modes, [0], ladder)

        level = noise_level(band, min(options, key=lambda fit: fit.misfit), mode)
        price = PAIR_PRICE if close else self._lone_price
        best = min(options, key=lambda fit: _cost(fit, price, level))
        return best.modes if math.isfinite(best.misfit) else others

    def _merged(self, first: Ringing, second: Ringing) -> Ringing:
        weights = [mode.energy + 1e-200 for mode in (first, second)]
        pole = np.average([first.pole, second.pole], weights=weights)
        return Ringing.linear(complex(pole), self.decays)


def _cost(fit: Fit, mode_price: float, level: float = 1.0) -> float:
    """Return χ², for noise at this `level`, plus the price of all that the fit uses."""
    cost = fit.misfit / level
    for mode in fit.modes:
        cost += mode_price + UNKNOWN_PRICE * mode.unknowns
        if mode.drifts:
            cost += DRIFT_PRICE + ODD_TERM_PRICE * max(mode.terms - USUAL_TERMS, 0)
    return cost


def _drifting(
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


def _has_moved(old: list[Ringing], new: list[Ringing], band: Band, strength: float) -> bool:
    """Tell whether a new fit has changed the modes enough to explain a peak of this strength."""
    change = np.zeros_like(band.spectra)
    for sign, modes in ((-1, old), (1, new)):
        for mode in modes:
            exponents = mode.term_values(band.times) @ mode.coefficients[:, :, None]
            waves = bounded_exp(exponents) * (band.times < mode.span)[..., None]
            change += sign * (band.kernel @ waves) * (mode.amplitudes * band.scales)[:, None]
    return bool(np.vdot(change, change).real > strength / 4)
