"""A modal test's spectra, FRFs and poles as rows of its result, thinned to what a figure can show."""

import numpy as np
from scipy import fft

from fesolve.arrays import Array
from fesolve.results.taps import FittedSpectrum, MeasuredCurve, StabilisationPole
from fesolve.signals.modal.hammer import Frf
from fesolve.signals.modal.modes import Finding, ModalFit
from fesolve.signals.modal.survey import Survey

EVEN_LINES = 1200  # over the whole range
PEAK_LINES = 81  # more, round each mode
PEAK_REACH = 8.0  # half-widths
MOST_SPECTRA = 16
RINGING_TIME = 8.0  # time constants of the slowest mode, for which a decay is shown
FEWEST_SAMPLES = 2048
INSTANT = 4  # samples, in which an impulse response holds the modes above the FRF's range
# From one order to the next, a stable pole moves by less than these parts of its half-width.
STABLE_FREQUENCY = 0.25
STABLE_DECAY = 0.3


def shown_lines(frequencies: Array, fit: ModalFit) -> Array:
    """Return the places of the lines to keep: some evenly spaced, and more at each mode."""
    lines = [np.arange(0, len(frequencies), 1 + len(frequencies) // EVEN_LINES)]
    spacing = frequencies[1] - frequencies[0]
    for found in fit.findings:
        reach = max(PEAK_REACH * found.ringing.width * fit.decays.to_hz, PEAK_REACH * spacing)
        wanted = found.hz + reach * np.linspace(-1, 1, PEAK_LINES)
        lines.append(np.searchsorted(frequencies[:-1], wanted))
    return np.unique(np.concatenate(lines))


def fitted_spectra(survey: Survey) -> list[FittedSpectrum]:
    """Return each channel's spectrum, that of the fit and that of the noise, as RMS over the taps."""
    fit = survey.fit
    decays = fit.decays
    measured, fitted = _shown_decays(survey)
    length = measured.shape[1]

    omegas = 2 * np.pi * fft.rfftfreq(length)
    inside = np.flatnonzero((omegas > decays.lowest) & (omegas < decays.highest))
    lines = inside[shown_lines(omegas[inside] * decays.to_hz, fit)]

    def rms_spectra(signals: Array) -> Array:
        power = np.abs(fft.rfft(signals, axis=1)[:, lines]) ** 2
        return decays.step * np.sqrt(power.mean(axis=0)).T

    samples = np.minimum(decays.lengths, length).mean()
    noises = decays.step * np.sqrt(samples * fit.noise.at(omegas[lines])).T
    spectra = []
    curves = zip(survey.signals, rms_spectra(measured), rms_spectra(fitted), noises)
    for signal, data, model, noise in curves:
        spectrum = FittedSpectrum(
            name=signal.name,
            unit=f"{signal.unit}·s" if signal.unit and survey.used else signal.unit,
            frequencies_hz=(omegas[lines] * decays.to_hz).tolist(),
            measured=data.tolist(),
            fitted=model.tolist(),
            noise=noise.tolist(),
        )
        spectra.append(spectrum)
    return spectra


def _shown_decays(survey: Survey) -> tuple[Array, Array]:
    """Return the measured and the fitted decays, by tap, sample and channel, for as long as they ring."""
    fit = survey.fit
    is_from_frfs = not survey.used
    if is_from_frfs:  # the whole impulse responses give back the FRFs themselves
        length = fit.decays.length
    else:
        spans = [RINGING_TIME / found.ringing.pace for found in fit.findings]
        length = int(min(max([FEWEST_SAMPLES, *spans]), fit.decays.length))
    measured = fit.decays.values[:, :length, :MOST_SPECTRA]
    fitted = measured - fit.residual[:, :length, :MOST_SPECTRA]
    if is_from_frfs:
        fitted[:, :INSTANT] = measured[:, :INSTANT]
        fitted[:, -INSTANT:] = measured[:, -INSTANT:]
    return measured, fitted


def measured_curve(frf: Frf, fit: ModalFit) -> MeasuredCurve:
    """Return the row of an FRF from a hammer."""
    lines = shown_lines(frf.frequencies, fit)
    is_averaged = frf.taps > 1
    return MeasuredCurve(
        response=frf.response.name,
        reference=frf.hammer.name,
        kind=frf.kind,
        unit=frf.unit,
        taps=frf.taps,
        frequencies_hz=frf.frequencies[lines].tolist(),
        amplitude=np.abs(frf.h1[lines]).tolist(),
        phase_deg=np.angle(frf.h1[lines], deg=True).tolist(),
        h2_amplitude=np.abs(frf.h2[lines]).tolist() if is_averaged else None,
        coherence=frf.coherence[lines].tolist() if is_averaged else None,
    )


def stabilisation_poles(fit: ModalFit) -> list[StabilisationPole]:
    """Return the poles of every model order, for a stabilisation diagram.

    Where two findings' bands overlap, a pole is taken from the band of the nearer finding.
    """
    omegas = np.array([found.ringing.omega for found in fit.findings])
    rows = []
    for index, found in enumerate(fit.findings):
        earlier = np.zeros(0, dtype=complex)
        for order, poles in enumerate(found.stabilisation.poles, start=1):
            for pole in poles[poles.real < 0]:
                if np.abs(omegas - pole.imag).argmin() == index:
                    row = StabilisationPole(
                        order=order,
                        frequency_hz=pole.imag * fit.decays.to_hz,
                        damping_ratio=-pole.real / abs(pole),
                        is_stable=_is_stable(pole, earlier, found),
                    )
                    rows.append(row)
            earlier = poles
    return rows


def _is_stable(pole: complex, earlier: Array, found: Finding) -> bool:
    """Tell whether one of the `earlier` poles, of the order before, lies at nearly the same place."""
    half_width = min(found.ringing.width, max(-pole.real, found.ringing.pace / 4))
    moves = (earlier - pole) / half_width
    has_stayed = (np.abs(moves.imag) < STABLE_FREQUENCY) & (np.abs(moves.real) < STABLE_DECAY)
    return bool(has_stayed.any())
