"""Which of the things that ring in some decays are modes of the structure."""

import itertools
import math
from dataclasses import dataclass
from enum import Enum

import numpy as np

from fesolve.arrays import Array
from fesolve.signals.modal.errors import Estimate, estimate_pole
from fesolve.signals.modal.fit import fit_modes
from fesolve.signals.modal.mode_sum import CLOSE, NEAR
from fesolve.signals.modal.noise import Noise
from fesolve.signals.modal.ringing import Decays, Ringing
from fesolve.signals.modal.search import Search
from fesolve.signals.modal.stability import Stabilisation, stabilise

MAINS_HZ = (50.0, 60.0)
MAINS_TOLERANCE = 0.003
MAINS_DAMPING = 1e-4  # a damping ratio that the wandering of the mains can mimic
FEWEST_CYCLES = 4.0  # in the record
FEWEST_STABLE_ORDERS = 4
SIGMAS = 3  # standard errors, beyond which a difference is real
LEAST_DECAY = 0.02  # nepers over the whole record; a tone that falls by less is steady

# A remnant is a peak that the fit of a stronger mode leaves behind.
CLEAR_CHANNEL = 0.3  # a channel counts if its peak over the noise is this part of the best one's
# A peak on the flank of a stronger mode is a remnant unless it reaches this part of that flank.
LEAST_SHARE = 0.03
LEAST_SHARE_BESIDE_DRIFT = 0.15
# A mode is a term of another one's drift if all of these four hold.
CONCENTRIC = 0.4  # their frequencies differ by less than this part of its half-width
POWERS = (1.6, 6.0)  # it dies between so many times faster
SAME_SHAPE = 0.95  # the correlation of their shapes is above this
MINOR = 3.0  # its energy is less than so many times the other's
SAME_PEAK = 0.1  # half-widths, within which two of the same shape are one, however they decay

# A nonlinearity gives tones at multiples and sums of frequencies. They are at most so strong.
# The limits are low for 4 and 9, at which a shaft on pins has true modes.
STRONGEST_OVERTONES = {2: 0.1, 3: 0.1, 4: 0.001, 5: 0.01, 6: 0.003, 7: 0.01, 8: 0.003, 9: 0.0003}
STRONGEST_COMBINATION = 0.005
# An overtone's decay rate lies between these: times its parent's, and times that and its multiple.
SLOWEST_OVERTONE = 0.7
FASTEST_OVERTONE = 1.5
COMBINATION_DECAY = 0.2  # the part by which a combination tone's rate may differ from the sum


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
    """Fit one ringing a last time, estimate its errors, and decide what it is."""
    decays = search.decays
    group = [mode, *search.neighbours(mode)]
    band = search.band(group)
    fit = fit_modes(band, group)
    estimate = estimate_pole(band, fit)
    stabilisation = stabilise(band)

    tolerance = max(mode.width, SIGMAS * estimate.omega_error)
    stable_orders = stabilisation.orders_near(mode.omega, tolerance)
    is_slow = mode.omega * decays.length < math.tau * FEWEST_CYCLES
    is_unstable = math.isinf(fit.misfit) or is_slow or len(stable_orders) < FEWEST_STABLE_ORDERS
    began_with_tap = before is not None and bool((np.abs(mode.amplitudes) > 2 * before).any())
    return Finding(
        ringing=mode,
        estimate=estimate,
        stabilisation=stabilisation,
        verdict=_verdict(mode, estimate, search, is_unstable, began_with_tap),
        is_settled=fit.is_settled,
        hz=estimate.pole.imag * decays.to_hz,
        sigma_hz=estimate.omega_error * decays.to_hz,
    )


def _verdict(
    mode: Ringing, estimate: Estimate, search: Search, is_unstable: bool, began_with_tap: bool
) -> Verdict:
    """Decide what a ringing is. It is a mode if nothing else explains it."""
    decays = search.decays
    decay = -mode.pole.real
    total_decay = decay * decays.length
    is_steady = decay < SIGMAS * estimate.decay_error and total_decay < 1
    is_at_mains = _is_at_mains(estimate.pole.imag * decays.to_hz)
    if is_at_mains and not began_with_tap and (is_steady or decay < MAINS_DAMPING * mode.omega):
        return Verdict.HUM
    if is_unstable:
        return Verdict.UNSTABLE
    if _is_remnant(mode, search):
        return Verdict.REMNANT
    if (is_steady or total_decay < LEAST_DECAY) and not began_with_tap:
        return Verdict.TONE
    if _is_harmonic(mode, estimate, search.modes) or _is_combination(mode, estimate, search.modes):
        return Verdict.OVERTONE
    return Verdict.MODE


def _is_at_mains(hz: float) -> bool:
    """Tell whether a frequency is a multiple of that of the mains."""
    return any(abs(math.remainder(hz, mains)) < MAINS_TOLERANCE * hz for mains in MAINS_HZ)


def _is_remnant(mode: Ringing, search: Search) -> bool:
    """Tell whether a peak lies on the flank of another mode, and is slight beside it in every channel."""
    peak = np.linalg.norm(mode.amplitudes, axis=0) / mode.width
    deviations = np.sqrt(search.noise.at(np.array([mode.omega]))[0])
    over_noise = peak / deviations
    is_clear = over_noise > CLEAR_CHANNEL * over_noise.max()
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
    overlaps = np.abs((mode.amplitudes.conj() * parent.amplitudes).sum(axis=1))
    has_same_shape = overlaps.sum() > SAME_SHAPE * mode.size * parent.size
    if not has_same_shape:
        return False
    gap = abs(mode.omega - parent.omega)
    if gap < SAME_PEAK * max(mode.width, parent.width):
        # The two are one envelope that is no exponential, as friction gives.
        return mode.energy < parent.energy
    is_concentric = gap < CONCENTRIC * mode.width + 2 * parent.sweep
    dies_as_power = POWERS[0] < mode.pace / parent.pace < POWERS[1]
    is_minor = mode.energy < MINOR * parent.energy
    return is_concentric and dies_as_power and is_minor


def _is_harmonic(mode: Ringing, estimate: Estimate, modes: list[Ringing]) -> bool:
    """Tell whether a nonlinearity would make this tone at a multiple of a stronger mode's frequency.

    The n-th power of a mode dies n times as fast as the mode. But x |x| dies only as x² does,
    whichever multiple it gives. So a wide range of decay rates is allowed.
    """
    decay = -mode.pole.real
    omega_slack = SIGMAS * estimate.omega_error
    decay_slack = SIGMAS * estimate.decay_error
    for parent in modes:
        rate = -parent.pole.real
        for multiple, strongest in STRONGEST_OVERTONES.items():
            if mode.size > strongest * parent.size:
                continue
            miss = abs(_folded(multiple * parent.omega) - mode.omega)
            is_there = miss < omega_slack + mode.width / 2 + SIGMAS * multiple * parent.sweep
            slowest = SLOWEST_OVERTONE * rate - decay_slack
            fastest = FASTEST_OVERTONE * multiple * rate + decay_slack
            if is_there and slowest < decay < fastest:
                return True
    return False


def _is_combination(mode: Ringing, estimate: Estimate, modes: list[Ringing]) -> bool:
    """Tell whether a nonlinearity would make this tone from two stronger modes.

    Their product turns at ω₁ ± ω₂ or 2ω₁ ± ω₂, and dies at the sum of its factors' rates.
    """
    decay = -mode.pole.real
    omega_slack = SIGMAS * estimate.omega_error + mode.width / 3
    decay_slack = SIGMAS * estimate.decay_error
    parents = [parent for parent in modes if mode.size < STRONGEST_COMBINATION * parent.size]
    for first, second in itertools.permutations(parents, 2):
        for multiple, sign in itertools.product((1, 2), (-1, 1)):
            miss = abs(_folded(multiple * first.omega + sign * second.omega) - mode.omega)
            rate = -(multiple * first.pole + second.pole).real
            if miss < omega_slack and abs(decay - rate) < decay_slack + COMBINATION_DECAY * rate:
                return True
    return False


def _folded(omega: float) -> float:
    """Return the frequency at which a tone shows in the samples, after any aliasing."""
    return abs(math.remainder(omega, math.tau))
