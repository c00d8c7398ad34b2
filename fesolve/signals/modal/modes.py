"""Which of the things that ring in some decays are modes of the structure."""

import itertools
import math
from dataclasses import dataclass
from enum import Enum

import numpy as np

from fesolve.arrays import Array
from fesolve.signals.modal.account import CLOSE, NEAR
from fesolve.signals.modal.errors import Estimate, estimate_pole
from fesolve.signals.modal.fit import fit_modes
from fesolve.signals.modal.noise import Noise
from fesolve.signals.modal.ringing import Decays, Ringing
from fesolve.signals.modal.search import Search
from fesolve.signals.modal.stability import Stabilisation, stabilise

MAINS_HZ = (50.0, 60.0)
MAINS_TOLERANCE = 0.003
MAINS_DAMPING = 1e-4  # a damping ratio that the wandering of the mains can mimic
FEWEST_CYCLES = 4.0  # in the record
FEWEST_STABLE_ORDERS = 4
# A peak within that of a stronger mode must reach this part of the stronger one's spectrum.
LEAST_SHARE = 0.03
LEAST_SHARE_BESIDE_DRIFT = 0.15
# One that is this near in its own half-widths, dies so many times faster and is this alike in shape
# is a term of another one's drift.
CONCENTRIC = 0.4
POWERS = (1.6, 6.0)
SAME_PEAK = 0.1  # half-widths, within which two of the same shape are one, however they decay
SAME_SHAPE = 0.95
MINOR = 3.0  # its energy over that of the other, at the most
# A nonlinearity gives tones at multiples and sums of frequencies. They are at most so strong.
# The limits are low for 4 and 9, at which a shaft on pins has true modes.
STRONGEST_OVERTONES = {2: 0.1, 3: 0.1, 4: 0.001, 5: 0.01, 6: 0.003, 7: 0.01, 8: 0.003, 9: 0.0003}
STRONGEST_COMBINATION = 0.005


class Verdict(Enum):
    """What a ringing is."""

    MODE = "a mode"
    HUM = "mains hum"
    TONE = "a steady tone"
    OVERTONE = "an overtone"
    REMNANT = "what the fit leaves of a stronger mode"
    UNSTABLE = "not stable over the model's order"


@dataclass(frozen=True, eq=False)
class Finding:
    """Something that rings.

    Attributes:
        ringing: Its fitted motion.
        estimate: Its pole at small amplitude, with the errors.
        stabilisation: The poles of its band for each order.
        verdict: Whether it is a mode.
        is_settled: Whether its fit converged.
        hz: The damped natural frequency.
        sigma_hz: Its standard error.
    """

    ringing: Ringing
    estimate: Estimate
    stabilisation: Stabilisation
    verdict: Verdict
    is_settled: bool
    hz: float
    sigma_hz: float

    @property
    def damping_ratio(self) -> float:
        """The decay rate over the undamped frequency."""
        return max(-self.estimate.pole.real, 0.0) / abs(self.estimate.pole)

    @property
    def sigma_damping_ratio(self) -> float:
        """Its standard error."""
        return self.estimate.decay_error / abs(self.estimate.pole)


@dataclass(frozen=True, eq=False)
class ModalFit:
    """All that was found in some decays.

    Attributes:
        decays: The data.
        findings: By rising frequency.
        residual: What they leave of the data.
        noise: Its spectrum.
        is_complete: Whether the search ended because nothing was left to find.
    """

    decays: Decays
    findings: list[Finding]
    residual: Array
    noise: Noise
    is_complete: bool

    @property
    def modes(self) -> list[Finding]:
        """The findings that are modes."""
        return [found for found in self.findings if found.verdict is Verdict.MODE]


def find_modes(decays: Decays, before: Array | None = None) -> ModalFit:
    """Find the modes that ring in some decays.

    Args:
        decays: The data.
        before: Each channel's RMS before the first tap, if that was recorded. A tone that was not
            there then is a mode, even if the record is too short to show that it dies away.
    """
    search = Search(decays)
    search.run()
    findings = [_examine(mode, search, before) for mode in search.modes]
    findings.sort(key=lambda found: found.hz)
    return ModalFit(decays, findings, search.residual, search.noise, search.is_complete)


def _examine(mode: Ringing, search: Search, before: Array | None) -> Finding:
    decays = search.decays
    group = [mode, *search.neighbours(mode)]
    band = search.band(group)
    fit = fit_modes(band, group)
    estimate = estimate_pole(band, fit)
    stabilisation = stabilise(band)
    hz = estimate.pole.imag * decays.to_hz
    tolerance = max(mode.width, 3 * estimate.omega_error)
    stable_orders = stabilisation.orders_near(mode.omega, tolerance)
    is_slow = mode.omega * decays.length < math.tau * FEWEST_CYCLES

    decay = -mode.pole.real
    is_steady = decay < 3 * estimate.decay_error and decay * decays.length < 1
    is_new = before is not None and bool((np.abs(mode.amplitudes) > 2 * before).any())
    if _is_at_mains(hz) and not is_new and (is_steady or decay < MAINS_DAMPING * mode.omega):
        verdict = Verdict.HUM
    elif math.isinf(fit.misfit) or is_slow or len(stable_orders) < FEWEST_STABLE_ORDERS:
        verdict = Verdict.UNSTABLE
    elif _is_remnant(mode, search):
        verdict = Verdict.REMNANT
    elif (is_steady or decay * decays.length < 0.02) and not is_new:
        verdict = Verdict.TONE
    elif _is_overtone(mode, estimate, search.modes):
        verdict = Verdict.OVERTONE
    else:
        verdict = Verdict.MODE
    sigma_hz = estimate.omega_error * decays.to_hz
    return Finding(mode, estimate, stabilisation, verdict, fit.is_settled, hz, sigma_hz)


def _is_at_mains(hz: float) -> bool:
    return any(abs(math.remainder(hz, mains)) < MAINS_TOLERANCE * hz for mains in MAINS_HZ)


def _is_remnant(mode: Ringing, search: Search) -> bool:
    """Tell whether a peak is so slight, in every channel, beside a mode whose flank it is on."""
    peak = np.linalg.norm(mode.amplitudes, axis=0) / mode.width
    deviations = np.sqrt(search.noise.at(np.array([mode.omega]))[0])
    is_clear = peak / deviations > 0.3 * (peak / deviations).max()
    for other in search.modes:
        if other is mode or mode.distance(other) > NEAR:
            continue
        offset = math.hypot(other.omega - mode.omega, max(other.width, mode.width))
        flank = np.linalg.norm(other.amplitudes, axis=0) / offset
        is_beside_drift = other.drifts and mode.distance(other) < CLOSE
        least = LEAST_SHARE_BESIDE_DRIFT if is_beside_drift else LEAST_SHARE
        if (peak < least * flank)[is_clear].all() or _mimics_drift(mode, other):
            return True
    return False


def _mimics_drift(mode: Ringing, parent: Ringing) -> bool:
    """Tell whether a mode is like a power of another's decay: the same, but dying faster."""
    is_concentric = abs(mode.omega - parent.omega) < CONCENTRIC * mode.width + 2 * parent.sweep
    dies_as_power = POWERS[0] < mode.pace / parent.pace < POWERS[1]
    overlaps = np.abs((mode.amplitudes.conj() * parent.amplitudes).sum(axis=1))
    has_same_shape = overlaps.sum() > SAME_SHAPE * mode.size * parent.size
    if has_same_shape and abs(mode.omega - parent.omega) < SAME_PEAK * max(
        mode.width, parent.width
    ):
        return mode.energy < parent.energy  # an envelope that is no exponential, as friction's
    is_minor = mode.energy < MINOR * parent.energy
    return is_concentric and dies_as_power and has_same_shape and is_minor


def _is_overtone(mode: Ringing, estimate: Estimate, modes: list[Ringing]) -> bool:
    """Tell whether stronger modes would make this tone through a nonlinearity.

    The product of some modes turns at a sum of their frequencies, and dies at the sum of their
    rates. That of |x| with x dies only as x² does, whichever multiple it is.
    """
    decay = -mode.pole.real
    slack = 3 * estimate.omega_error
    decay_slack = 3 * estimate.decay_error
    for parent in modes:
        rate = -parent.pole.real
        for multiple, strongest in STRONGEST_OVERTONES.items():
            if mode.size > strongest * parent.size:
                continue
            miss = abs(_folded(multiple * parent.omega) - mode.omega)
            is_there = miss < slack + mode.width / 2 + 3 * multiple * parent.sweep
            if is_there and 0.7 * rate - decay_slack < decay < 1.5 * multiple * rate + decay_slack:
                return True

    parents = [parent for parent in modes if mode.size < STRONGEST_COMBINATION * parent.size]
    for first, second in itertools.permutations(parents, 2):
        for multiple, sign in itertools.product((1, 2), (-1, 1)):
            miss = abs(_folded(multiple * first.omega + sign * second.omega) - mode.omega)
            rate = -(multiple * first.pole + second.pole).real
            if miss < slack + mode.width / 3 and abs(decay - rate) < decay_slack + 0.2 * rate:
                return True
    return False


def _folded(omega: float) -> float:
    """Return the frequency at which a tone shows in the samples."""
    return abs(math.remainder(omega, math.tau))
