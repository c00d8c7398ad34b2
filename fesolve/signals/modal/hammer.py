"""Frequency response functions from taps whose force was measured.

With the spectra F of the force and X of a response, summed over the taps,

    H1 = Σ F* X / Σ |F|²,   H2 = Σ |X|² / Σ X* F,   coherence = H1 / H2.

H1 is right if the noise is in the response, and H2 if it is in the force.
"""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from scipy import fft

from fesolve.arrays import Array
from fesolve.signals.modal.modes import Verdict
from fesolve.signals.modal.survey import Signal, Survey
from fesolve.signals.readers.measured_frf import KINDS, MeasuredFrf

RINGING_TIME = 12.0  # time constants of the slowest mode, after which a record holds only noise
FEWEST_SAMPLES = 1024
WEAKEST_FORCE = 0.03  # of its spectrum's peak, past which the hammer excites too little


@dataclass(frozen=True, eq=False)
class Frf:
    """One response over one force, averaged over the taps.

    Attributes:
        response: The response's channel.
        hammer: The force's.
        frequencies: In Hz.
        h1: The estimate H1 at each frequency.
        h2: The estimate H2.
        taps: How many taps were averaged. The coherence of one is 1, and says nothing.
    """

    response: Signal
    hammer: Signal
    frequencies: Array
    h1: Array
    h2: Array
    taps: int

    @property
    def coherence(self) -> Array:
        """The part of the response's power that the force explains."""
        return np.minimum(np.abs(self.h1) / (np.abs(self.h2) + 1e-200), 1.0)

    @property
    def kind(self) -> str | None:
        """Receptance, mobility or accelerance, if both units are known."""
        return KINDS.get(self.response.unit) if self.hammer.unit == "N" else None

    @property
    def unit(self) -> str:
        """That of `h1` and `h2`, or empty if one of the two is not known."""
        is_known = self.response.unit and self.hammer.unit
        return f"{self.response.unit}/{self.hammer.unit}" if is_known else ""

    def as_saved(self) -> MeasuredFrf:
        """Return H1 as an analyser would have saved it."""
        name = f"{self.response.name} / {self.hammer.name}"
        coherence = self.coherence if self.taps > 1 else None
        return MeasuredFrf(
            name, self.frequencies, self.h1, self.kind, self.unit, coherence=coherence
        )


def measure_frfs(survey: Survey) -> list[Frf]:
    """Return the FRFs of the sound taps that have a force, as far as the hammer excites.

    The force is set to zero once the hammer has left. A response that still rings at its end is
    continued by its fitted modes. That takes the place of an exponential window: nothing leaks,
    and no damping is added that would have to be taken away again.
    """
    struck = [k for k, take in enumerate(survey.used) if take.hammer and not take.tap.fault]
    if not struck:
        return []
    decays = survey.fit.decays
    spans = [RINGING_TIME / found.ringing.pace for found in survey.fit.modes]
    ringing_time = max(spans, default=decays.length)
    kept = int(min(max(ringing_time, FEWEST_SAMPLES), decays.length))
    size = fft.next_fast_len(kept + max(survey.used[k].tap.free for k in struck), real=True)

    pairs = defaultdict(list)
    for index in struck:
        take = survey.used[index]
        assert take.hammer is not None
        force = fft.rfft(take.tap.force, size)
        responses = _response_spectra(survey, index, kept, size)
        for signal, response in zip(take.responses, responses.T):
            pairs[signal, take.hammer].append((force, response))

    frequencies = fft.rfftfreq(size, decays.step)
    return [
        _averaged(signal, hammer, frequencies, spectra)
        for (signal, hammer), spectra in pairs.items()
    ]


def _averaged(
    signal: Signal, hammer: Signal, frequencies: Array, spectra: list[tuple[Array, Array]]
) -> Frf:
    """Return the FRF of the `spectra`, which are a force's and a response's for each tap."""
    forces, responses = np.swapaxes(spectra, 0, 1)
    force_power = (np.abs(forces) ** 2).sum(axis=0)
    response_power = (np.abs(responses) ** 2).sum(axis=0)
    cross = (forces.conj() * responses).sum(axis=0) + 1e-200
    lines = _excited(force_power)
    h1 = cross[lines] / force_power[lines]
    h2 = response_power[lines] / cross[lines].conj()
    return Frf(signal, hammer, frequencies[lines], h1, h2, len(spectra))


def _excited(force_power: Array) -> slice:
    """Return the lines from the first above 0 Hz to the first at which the force is too weak."""
    top = int(force_power.argmax())
    is_weak = force_power[top:] < WEAKEST_FORCE**2 * force_power[top]
    if not is_weak.any():
        return slice(1, None)
    first_weak = top + int(is_weak.argmax())
    return slice(1, max(first_weak, 3))  # at least two lines


def _response_spectra(survey: Survey, index: int, kept: int, size: int) -> Array:
    """Return the spectra of used tap number `index`, as if its modes had been left to ring out.

    The first `kept` samples of its decay are the measured ones, and the fitted modes continue them.
    The result is by line and channel, for a transform of `size` samples.
    """
    tap = survey.used[index].tap
    length = min(kept, int(survey.fit.decays.lengths[index]))
    end = tap.free + length
    spectra = fft.rfft(tap.responses[:end], size, axis=0)
    omegas = 2 * np.pi * fft.rfftfreq(size)[:, None]
    delay = np.exp(-1j * omegas * end)
    for found in survey.fit.findings:
        ringing = found.ringing
        pole = found.estimate.pole
        if found.verdict is not Verdict.MODE or length > ringing.span or pole.real >= 0:
            continue
        exponent = ringing.term_values(np.array(float(length))) @ ringing.coefficients[index]
        last = ringing.amplitudes[index] * np.exp(exponent)
        # The rest of the decay is a geometric series, and so is its image at −ω.
        spectra += delay * last / (1 - np.exp(pole - 1j * omegas))
        spectra += delay * last.conj() / (1 - np.exp(pole.conjugate() - 1j * omegas))
    return spectra
