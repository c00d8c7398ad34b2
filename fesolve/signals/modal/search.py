"""Find the fewest modes that explain the decays.

Modes are first added wherever a peak stands above the noise. `review` then keeps each only if the
data are explained much worse without it.
"""

import math

import numpy as np

from fesolve.signals.modal.band import Band
from fesolve.signals.modal.fit import fit_modes
from fesolve.signals.modal.mode_sum import CLOSE, NEAR, ModeSum
from fesolve.signals.modal.noise import Peak, find_peaks
from fesolve.signals.modal.review import (
    DRIFT_TERMS,
    PAIR_PENALTY,
    drifting_fits,
    lone_penalty,
    merge_clusters,
    penalised_misfit,
    review_modes,
)
from fesolve.signals.modal.ringing import Decays, Ringing, bounded_exp, split

MOST_MODES = 48
MOST_ROUNDS = 16
MOST_FAILURES = 24  # peaks that come to nothing, after which the search ends
MOST_REVIEWS = 3
ROUND_RANGE = 0.03  # a round takes the peaks down to this part of the strongest

# While modes are still missing, a drift would mimic them. So it is accepted only if its misfit is
# below this part of that of the best linear fit, or below so many times that of noise alone.
CONVINCING = 0.5
NEAR_NOISE = 1.5
LEAST_SHARE = 0.004  # of the neighbours' spectrum, below which a peak is not followed up


class Search(ModeSum):
    """A sum of modes that finds its own terms.

    Attributes:
        is_complete: Whether the search ended because nothing was left to find.
    """

    def __init__(self, decays: Decays) -> None:
        super().__init__(decays)
        self.is_complete = False
        self._failures: list[Ringing] = []

    def run(self) -> None:
        """Add modes, and then review them."""
        for _ in range(MOST_ROUNDS):
            if not self._add_modes():
                self.is_complete = len(self.modes) < MOST_MODES
                break
        for _ in range(MOST_REVIEWS):
            merge_clusters(self)
            if not review_modes(self):
                break

    def _add_modes(self) -> bool:
        """Follow up the strongest peaks that are left. Return whether any was worth it."""
        tried: list[Peak] = []
        strongest = 0.0
        for peak in find_peaks(self.residual, self.decays, self.noise):
            is_spent = len(self._failures) >= MOST_FAILURES or len(self.modes) >= MOST_MODES
            if is_spent or peak.strength < ROUND_RANGE * strongest:
                break
            # A peak beside one that was just explained may be gone now. The next round will tell.
            is_stale = any(peak.guess.distance(other.guess) < NEAR for other in tried)
            if is_stale or self._has_failed(peak.guess) or self._is_negligible(peak):
                continue
            if self._follow_up(peak):
                tried.append(peak)
                strongest = max(strongest, peak.strength)
            else:
                self._failures.append(peak.guess)
        if tried:
            self.refit_all()
            self.renew_noise()
        return bool(tried)

    def _has_failed(self, guess: Ringing) -> bool:
        """Tell whether a peak of about the same frequency and width has already come to nothing."""
        return any(
            guess.distance(other) < 1 and 0.5 < guess.width / other.width < 2
            for other in self._failures
        )

    def _is_negligible(self, peak: Peak) -> bool:
        """Tell whether a peak is so slight beside a nearby mode that it is only that mode's misfit."""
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
            best_linear = min(fit.misfit for fit in options)
            needed = max(CONVINCING * best_linear, NEAR_NOISE * band.spectra.size)
            drifting = drifting_fits(band, group, close[:1], DRIFT_TERMS[:2])
            options += [fit for fit in drifting if fit.misfit < needed]
        penalty = PAIR_PENALTY if close else lone_penalty(self.decays)
        best = min(options, key=lambda fit: penalised_misfit(fit, penalty))
        if math.isinf(best.misfit) or not best.modes:
            return False
        self.exchange(group, best.modes)
        if best is as_it_is:
            return _has_moved(group, best.modes, band, peak.strength)
        self.refit(best.modes)
        return True


def _has_moved(old: list[Ringing], new: list[Ringing], band: Band, strength: float) -> bool:
    """Tell whether a new fit has changed the modes enough to explain a peak of this strength."""
    change = np.zeros_like(band.spectra)
    for sign, modes in ((-1, old), (1, new)):
        for mode in modes:
            exponents = mode.term_values(band.times) @ mode.coefficients[:, :, None]
            waves = bounded_exp(exponents) * (band.times < mode.span)[..., None]
            change += sign * (band.kernel @ waves) * (mode.amplitudes * band.scales)[:, None]
    return bool(np.vdot(change, change).real > strength / 4)
