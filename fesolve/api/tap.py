"""The command `spectrum --tap`: the modes in a tap test, beside a baseline's and a model's."""

import cmath
import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from fesolve.errors import InputError, choose
from fesolve.results import ChannelRead, SpectrumResult
from fesolve.results.taps import Resonance, ShapePoint, TapRead
from fesolve.signals.modal import curves
from fesolve.signals.modal.hammer import Frf, measure_frfs
from fesolve.signals.modal.modes import Finding, Verdict
from fesolve.signals.modal.partners import intact_partners
from fesolve.signals.modal.saved import survey_frfs
from fesolve.signals.modal.shapes import mode_shape
from fesolve.signals.modal.survey import Survey, survey_records
from fesolve.signals.monitoring import find_order_table
from fesolve.signals.probes import Probes
from fesolve.signals.readers.frf import MeasuredFrf, read_frfs
from fesolve.signals.records import read_channels

LEAST_COHERENCE = 0.8  # at a mode
CROWD = 0.01  # three modes within this part of their frequency are not those of a shaft
# Of a frequency between taps, as a part of the mode's decay rate, its `pace`.
MOST_SCATTER = 0.25
LEFT_OUT = {
    Verdict.HUM: "does not die away, and is left out as mains hum",
    Verdict.TONE: "does not die away, and is left out as a steady tone",
    Verdict.OVERTONE: "rings as an overtone of a stronger mode would, and is left out",
    Verdict.UNSTABLE: "is not stable over the model's order, and is left out",
}


@dataclass(frozen=True, eq=False)
class TapTest:
    """What some files hold.

    Attributes:
        survey: The taps, and the fit to them.
        channels: What was read.
        hammer_frfs: The FRFs that the taps give, if their force was measured.
        frfs: The H1 of those, or the FRFs that an analyser saved.
        warnings: What is doubtful in the files and the taps.
    """

    survey: Survey
    channels: list[ChannelRead]
    hammer_frfs: list[Frf]
    frfs: list[MeasuredFrf]
    warnings: list[str]


def read_tap_test(paths: list[Path], probes: Probes) -> TapTest:
    """Fit the records of taps, or the saved FRFs, in some files together.

    Raises:
        InputError: If a file cannot be read, or holds neither, or the files hold both.
    """
    saved = {path: read_frfs(path) for path in paths}
    if any(saved.values()):
        for path in paths:
            if not saved[path]:
                raise InputError("holds no FRF, and the others do. Give one kind.", str(path))
        return _saved_test(saved, probes)

    for path in paths:
        if find_order_table(path):
            raise InputError("is a table of orders. A tap needs samples in time.", str(path))
    records = [read_channels(path, probes) for path in paths]
    survey = survey_records(records)
    channels = [row for record in records for row in record.summary]
    warnings = [text for record in records for text in record.warnings]
    frfs = measure_frfs(survey)
    warnings += _coherence_warnings(frfs, survey.fit.modes)
    as_saved = [frf.as_saved() for frf in frfs]
    return TapTest(survey, channels, frfs, as_saved, survey.warnings + warnings)


def _saved_test(saved: dict[Path, list[MeasuredFrf]], probes: Probes) -> TapTest:
    """Fit all the FRFs, or those that `probes` names, in full or by their responses' points."""
    frfs = []
    channels = []
    names = []
    for path, own in saved.items():
        for frf in own:
            aliases = [frf.name, str(frf.response)] if frf.response else [frf.name]
            names += aliases
            if not probes.sensors or any(alias in probes.sensors for alias in aliases):
                frfs.append(frf)
                channels.append(_frf_read(path, frf))
    for name in probes.sensors:
        if name not in names:
            choose(name, list(dict.fromkeys(names)), "sensor")  # raises, and lists the names
    survey = survey_frfs(frfs)
    return TapTest(survey, channels, [], frfs, survey.warnings)


def _frf_read(path: Path, frf: MeasuredFrf) -> ChannelRead:
    return ChannelRead(
        file=str(path),
        format="FRF",
        group=None,
        name=frf.name,
        role="sensor",
        unit=frf.unit,
        unit_source="assumed" if frf.warnings else "file",
        rate_hz=None,
        samples=len(frf.frequencies),
        start_s=None,
        duration_s=None,
    )


def tap_result(
    paths: list[Path], baseline: list[Path], probes: Probes, warnings: list[str]
) -> tuple[SpectrumResult, list[list[Any]]]:
    """Return the result of a tap test, and the lines of the table for `identify frequencies`.

    Raises:
        InputError: If a file is bad, or no mode of the `baseline` matches.
    """
    test = read_tap_test(paths, probes)
    survey = test.survey
    modes = survey.fit.modes
    warnings += _fit_warnings(survey, paths[0]) + test.warnings
    channels = list(test.channels)

    partners: list[Finding | None] = [None] * len(modes)
    if baseline:
        healthy = read_tap_test(baseline, probes)
        channels += healthy.channels
        of_baseline = _fit_warnings(healthy.survey, baseline[0])
        warnings += [f"In the baseline: {text}" for text in of_baseline]
        warnings += healthy.warnings
        partners = _partners(modes, healthy.survey.fit.modes, warnings)

    result = SpectrumResult(
        channels=channels,
        frequencies=[_resonance(survey, *pair) for pair in zip(modes, partners)],
        taps=_taps(survey),
        mode_shapes=_shape_points(survey),
        frfs=[curves.measured_curve(frf, survey.fit) for frf in test.hammer_frfs],
        fitted_spectra=curves.fitted_spectra(survey),
        stabilisation=curves.stabilisation_poles(survey.fit),
    )
    return result, _frequency_table(modes, partners)


def _frequency_table(modes: list[Finding], partners: list[Finding | None]) -> list[list[Any]]:
    """The header, and a line for each mode that has an intact partner. σ is the RMS of their two."""
    table: list[list[Any]] = [["intact_hz", "cracked_hz", "sigma_hz"]]
    for mode, intact in zip(modes, partners):
        if intact:
            sigma_hz = math.hypot(mode.sigma_hz, intact.sigma_hz) / math.sqrt(2)
            table.append([intact.hz, mode.hz, sigma_hz])
    return table


def without_window(result: SpectrumResult, time_constant: float) -> SpectrumResult:
    """Take from each mode the damping that an analyser's window exp(−t/τ) has added.

    The window moves each pole by 1/τ along the real axis, and leaves its frequency as it is.

    Raises:
        InputError: If the files hold samples, or the window would account for all of a decay.
    """
    if any(channel.format != "FRF" for channel in result.channels):
        raise InputError("is for an analyser's FRFs. Samples are fitted with no window.", "window")
    corrected = []
    for mode in result.frequencies:
        omega = math.tau * mode.frequency_hz
        windowed_rate = omega * mode.damping_ratio / math.sqrt(1 - mode.damping_ratio**2)
        if time_constant * windowed_rate <= 1:
            raise InputError(
                f"{time_constant:g} s is too short: the mode at {mode.frequency_hz:.5g} Hz takes "
                f"{1 / windowed_rate:.3g} s to fall to 1/e even with the window. Give the τ of exp(−t/τ).",
                "window",
            )
        rate = windowed_rate - 1 / time_constant
        corrected.append(mode.model_copy(update={"damping_ratio": rate / math.hypot(rate, omega)}))
    return result.model_copy(update={"frequencies": corrected})


def _partners(
    modes: list[Finding], healthy: list[Finding], warnings: list[str]
) -> list[Finding | None]:
    """For each of the `modes`, the same one among the `healthy`. One without any adds a warning."""
    places = intact_partners([mode.hz for mode in modes], [mode.hz for mode in healthy])
    partners = [None if place is None else healthy[place] for place in places]
    if not any(partners):
        raise InputError("has no mode near any of the record's. Is it the same rotor?", "baseline")
    lone = [mode for mode, partner in zip(modes, partners) if partner is None]
    if lone:
        warnings.append(
            f"The baseline has no mode to match {_listed(lone)} Hz, so the table leaves that out."
        )
    return partners


def _resonance(survey: Survey, mode: Finding, intact: Finding | None) -> Resonance:
    drift_hz = mode.estimate.drift.imag * survey.fit.decays.to_hz
    return Resonance(
        frequency_hz=mode.hz,
        sigma_hz=mode.sigma_hz,
        damping_ratio=mode.damping_ratio,
        intact_frequency_hz=intact.hz if intact else None,
        sigma_damping_ratio=mode.sigma_damping_ratio,
        drift_hz=drift_hz if mode.ringing.drifts else None,
    )


def _taps(survey: Survey) -> list[TapRead]:
    rows = []
    for take in survey.takes:
        force = take.tap.force
        row = TapRead(
            file=str(take.path),
            time_s=take.time,
            peak_force=None if force is None else np.abs(force).max(),
            fault=take.tap.fault,
            is_used=take in survey.used,
        )
        if take.tap.is_struck:
            rows.append(row)
    return rows


def _shape_points(survey: Survey) -> list[ShapePoint]:
    points = []
    for number, mode in enumerate(survey.fit.modes, start=1):
        for name, value in mode_shape(survey, mode).items():
            phase_deg = math.degrees(cmath.phase(value))
            points.append(
                ShapePoint(mode=number, point=name, amplitude=abs(value), phase_deg=phase_deg)
            )
    return points


def _listed(findings: list[Finding]) -> str:
    return ", ".join(f"{found.hz:.5g}" for found in findings)


def _fit_warnings(survey: Survey, path: Path) -> list[str]:
    """Say which peaks of the file at `path` were left out, and which modes are doubtful."""
    fit = survey.fit
    modes = fit.modes
    warnings = []
    for verdict, words in LEFT_OUT.items():
        left_out = [found for found in fit.findings if found.verdict is verdict]
        if left_out:
            warnings.append(f"{_listed(left_out)} Hz {words}.")
    if not modes:
        warnings.append(f"{path} shows no resonance above its noise. Tap harder, or record longer.")
    elif survey.used and not any(take.tap.is_struck for take in survey.used):
        warnings.append(
            "No tap stands out in the samples, so the record is taken for one free decay."
        )
    if modes and not fit.is_complete:
        warnings.append("More modes ring than the fit could follow. Weak ones may be missing.")
    return warnings + _mode_warnings(survey)


def _mode_warnings(survey: Survey) -> list[str]:
    """Say which fitted modes have not converged, differ between taps, or may not be single modes."""
    fit = survey.fit
    modes = fit.modes
    warnings = []
    unsettled = [mode for mode in modes if not mode.is_settled]
    if unsettled:
        warnings.append(f"The fit of {_listed(unsettled)} Hz did not converge. Do not trust it.")
    scattered = [mode for mode in modes if mode.estimate.scatter > MOST_SCATTER * mode.ringing.pace]
    if scattered:
        warnings.append(
            f"{_listed(scattered)} Hz differs from tap to tap, which its standard error includes. "
            "If the taps were in two planes, give each alone, or tap between the planes."
        )
    for mode in modes:
        # The gap is zero unless two close modes fit as well as one that drifts.
        gap_hz = mode.estimate.rival_gap * fit.decays.to_hz
        if gap_hz:
            warnings.append(
                f"{mode.hz:.5g} Hz is one mode that drifts with amplitude, or two {gap_hz:.2g} Hz "
                "apart. A longer record, or a second sensor at right angles, would tell."
            )
    crowded = [first for first, third in zip(modes, modes[2:]) if third.hz < (1 + CROWD) * first.hz]
    if crowded:
        warnings.append(
            f"Three modes or more crowd at {_listed(crowded)} Hz, as a strong nonlinearity or an "
            "unseen second tap would make them. Do not read them as a pair; tap more lightly."
        )
    return warnings


def _coherence_warnings(frfs: list[Frf], modes: list[Finding]) -> list[str]:
    """Name the modes at which the taps disagree in every FRF."""
    averaged = [frf for frf in frfs if frf.taps > 1]  # one tap is always coherent with itself
    if not averaged:
        return []

    def best_coherence(mode: Finding) -> float:
        at_mode = [np.interp(mode.hz, frf.frequencies, frf.coherence, right=1) for frf in averaged]
        return max(0.0, *at_mode)  # which passes over any NaN

    poor = [mode for mode in modes if best_coherence(mode) < LEAST_COHERENCE]
    if not poor:
        return []
    return [
        f"The coherence is below {LEAST_COHERENCE} at {_listed(poor)} Hz. If the hammer or a "
        "sensor moved, give each point's channel its own name; the FRFs average equal names."
    ]
