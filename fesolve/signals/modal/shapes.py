"""The shape of a measured mode at the points of the test."""

from collections import defaultdict

import numpy as np

from fesolve.arrays import Array
from fesolve.signals.modal.modes import Finding
from fesolve.signals.modal.survey import Signal, Survey, Take

# Which derivative of the displacement a channel or an FRF is, by its unit.
DERIVATIVES = {"m/s": 1, "m/s^2": 2, "m/s/N": 1, "m/s^2/N": 2}


def mode_shape(survey: Survey, mode: Finding) -> dict[str, complex]:
    """Return the displacement at each point, scaled so that the largest is 1.

    It is empty if there is only one point, or if sensors moved and no force ties the taps together.
    """
    sensors_stay = all(take.responses == survey.signals for take in survey.used)
    if sensors_stay and len(survey.signals) > 1:
        # Each tap gives the shape times a number of its own.
        amplitudes = np.linalg.svd(mode.ringing.amplitudes, full_matrices=False)[2][0]
        values = _displacements(amplitudes, survey.signals, _pole(survey, mode))
        shape = dict(zip((signal.name for signal in survey.signals), values))
    else:
        shape = _roving_shape(survey, mode)
    largest = max(shape.values(), key=abs, default=0)
    if len(shape) < 2 or not largest:
        return {}
    return {name: complex(value / largest) for name, value in shape.items()}


def _pole(survey: Survey, mode: Finding) -> complex:
    """Return the pole in rad/s."""
    return mode.estimate.pole / survey.fit.decays.step


def _displacements(amplitudes: Array, signals: tuple[Signal, ...], pole: complex) -> Array:
    return amplitudes / pole ** np.array([DERIVATIVES.get(own.unit, 0) for own in signals])


def _roving_shape(survey: Survey, mode: Finding) -> dict[str, complex]:
    """Return the motion per force where either the hammer or the sensors moved between the taps.

    By reciprocity, that is the shape at the point that moved.
    """
    hammers = {take.hammer for take in survey.used}
    sensors = {signal for take in survey.used for signal in take.responses}
    if None in hammers or (len(hammers) > 1 and len(sensors) > 1):
        return {}
    residues = defaultdict(list)
    for take, amplitudes in zip(survey.used, mode.ringing.amplitudes):
        assert take.hammer is not None
        per_force = amplitudes / _excitation(take, mode.ringing.pole)
        values = _displacements(per_force, take.responses, _pole(survey, mode))
        for signal, value in zip(take.responses, values):
            residues[take.hammer.name if len(hammers) > 1 else signal.name].append(value)
    return {name: np.mean(values) for name, values in residues.items()}


def _excitation(take: Take, pole: complex) -> complex:
    """Return ∫ f(t) exp(s (t₀ − t)) dt, which a mode holds when its free decay begins at t₀."""
    force = take.tap.force
    assert force is not None
    return complex(force @ np.exp(pole * (take.tap.free - np.arange(len(force)))))
