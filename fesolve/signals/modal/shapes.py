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

    It is empty if there is only one point, or for a reason that `shape_warnings` gives.
    """
    if _sensors_stay(survey) and len(survey.signals) > 1:
        shape = _shape_at_sensors(survey, mode)
    elif _why_taps_do_not_compare(survey):
        return {}
    else:
        shape = _roving_shape(survey, mode)
    largest = max(shape.values(), key=abs, default=0)
    if len(shape) < 2 or not largest:
        return {}
    return {name: complex(value / largest) for name, value in shape.items()}


def shape_warnings(survey: Survey) -> list[str]:
    """Say why a test whose sensors moved between the taps gives no mode shapes, if it gives none."""
    reason = _why_taps_do_not_compare(survey)
    if reason is None or _sensors_stay(survey) or not survey.fit.modes:
        return []
    return [f"There are no mode shapes, because the sensors differ between the taps and {reason}"]


def _sensors_stay(survey: Survey) -> bool:
    """Tell whether every tap has the same response channels."""
    return all(take.responses == survey.signals for take in survey.used)


def _why_taps_do_not_compare(survey: Survey) -> str | None:
    """Say why the amplitudes of different taps cannot make one shape, with the remedy. Or None."""
    hammers = {take.hammer for take in survey.used}
    sensors = {signal for take in survey.used for signal in take.responses}
    if None in hammers:
        return (
            "not every tap has a measured force, so their strengths are unknown. Record the "
            "hammer's force too, or record all the sensors at once."
        )
    if len(hammers) > 1 and len(sensors) > 1:
        return "so does the hammer's point. Keep either the hammer or the sensors in one place."
    return None


def _shape_at_sensors(survey: Survey, mode: Finding) -> dict[str, complex]:
    """Return the shape at sensors that stay in place. Each tap gives it times a number of its own."""
    _, _, right_vectors = np.linalg.svd(mode.ringing.amplitudes, full_matrices=False)
    values = _displacements(right_vectors[0], survey.signals, _pole(survey, mode))
    return {signal.name: value for signal, value in zip(survey.signals, values)}


def _pole(survey: Survey, mode: Finding) -> complex:
    """Return the pole in rad/s."""
    return mode.estimate.pole / survey.fit.decays.step


def _displacements(amplitudes: Array, signals: tuple[Signal, ...], pole: complex) -> Array:
    """Turn the amplitudes of velocities and accelerations into displacements, at a `pole` in rad/s."""
    orders = np.array([DERIVATIVES.get(signal.unit, 0) for signal in signals])
    return amplitudes / pole**orders


def _roving_shape(survey: Survey, mode: Finding) -> dict[str, complex]:
    """Return the motion per force where either the hammer or the sensors moved between the taps.

    By reciprocity, that is the shape at the point that moved.
    """
    hammer_roves = len({take.hammer for take in survey.used}) > 1
    residues = defaultdict(list)
    for take, amplitudes in zip(survey.used, mode.ringing.amplitudes):
        assert take.hammer is not None
        per_force = amplitudes / _excitation(take, mode.ringing.pole)
        values = _displacements(per_force, take.responses, _pole(survey, mode))
        for signal, value in zip(take.responses, values):
            residues[take.hammer.name if hammer_roves else signal.name].append(value)
    return {name: np.mean(values) for name, values in residues.items()}


def _excitation(take: Take, pole: complex) -> complex:
    """Return ∫ f(t) exp(s (t₀ − t)) dt, which a mode holds when its free decay begins at t₀."""
    force = take.tap.force
    assert force is not None
    return complex(force @ np.exp(pole * (take.tap.free - np.arange(len(force)))))
