"""The sum of modes that has been fitted to some decays so far, and its residual."""

import math

import numpy as np

from fesolve.arrays import Array
from fesolve.signals.modal.band import Band, band_length, take_band
from fesolve.signals.modal.fit import fit_modes
from fesolve.signals.modal.noise import estimate_noise
from fesolve.signals.modal.ringing import Decays, Ringing

# Distances between peaks, as `Ringing.distance` gives them.
CLOSE = 2.5  # within this, two modes could be one whose frequency drifts
NEAR = 6.0  # within this, they are fitted together
WIDTH_RATIO = 12.0  # unless one peak is so many times as wide as the other
MOST_NEIGHBOURS = 5


class ModeSum:
    """A sum of modes, kept in step with its residual.

    Attributes:
        decays: The data.
        modes: The modes, in no order.
        residual: The data less the modes.
        noise: Its spectrum, as last estimated.
    """

    def __init__(self, decays: Decays) -> None:
        self.decays = decays
        self.modes: list[Ringing] = []
        self.residual = decays.values.copy()
        self.noise = estimate_noise(self.residual, decays)
        self._waves: dict[Ringing, Array] = {}

    def renew_noise(self) -> None:
        """Estimate the noise from what is now left."""
        self.noise = estimate_noise(self.residual, self.decays)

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
        """Return the band of the spectrum round a group, with every other mode subtracted.

        The group's images at negative frequencies stay subtracted too, so a fit can ignore them.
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

    def exchange(self, old: list[Ringing], new: list[Ringing]) -> None:
        """Replace the `old` modes by the `new` ones, and update the residual."""
        for mode in old:
            motion = self._motion(mode, self.decays.length)
            self.residual[:, : motion.shape[1]] += 2 * motion.real
            self.modes.remove(mode)
            del self._waves[mode]
        for mode in new:
            wave = mode.wave(self.decays.length)
            if wave.shape[1] > self.decays.lengths.min():
                is_recorded = np.arange(wave.shape[1]) < self.decays.lengths[:, None]
                wave = wave * is_recorded
            self._waves[mode] = wave
            motion = self._motion(mode, self.decays.length)
            self.residual[:, : motion.shape[1]] -= 2 * motion.real
            self.modes.append(mode)

    def refit(self, group: list[Ringing]) -> None:
        """Fit a group again, in a band that is centred on its present frequencies."""
        fit = fit_modes(self.band(group), group)
        if math.isfinite(fit.misfit):
            self.exchange(group, fit.modes)

    def refit_all(self) -> None:
        """Fit each group again, since the modes round it have changed."""
        for mode in sorted(self.modes, key=lambda mode: -mode.size):
            if mode in self.modes:
                self.refit([mode, *self.neighbours(mode)])
