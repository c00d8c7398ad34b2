"""Which of a model's modes each measured mode is, by its shape at the case's sensors."""

import cmath
import math

import numpy as np

from fesolve.analysis.modal.modes import Modes
from fesolve.analysis.vibration import Vibration
from fesolve.arrays import Array
from fesolve.case.case import Case
from fesolve.errors import InputError
from fesolve.models.protocol import Model
from fesolve.models.registry import create_model
from fesolve.parts.loads import Sensor
from fesolve.results import SpectrumResult
from fesolve.structure import ALONG_X, ALONG_Y

MODE_COUNTS = (8, 16, 32, 64)  # tried in turn, until the model passes the measured modes
PAST_LAST_MODE = 1.2
SAME_FREQUENCY = 1e-3  # two modes as close as this ring as one, in any mixture
LEAST_SEEN = 0.02  # of a pair's clearer mixture, below which the sensors do not see the other
FREQUENCY_WEIGHT = 0.5  # the MAC that a factor e in frequency costs; few points confuse modes
LEAST_MAC = 0.8
FEWEST_POINTS = 2


def beside_model(
    result: SpectrumResult, case: Case, model_name: str, warnings: list[str]
) -> SpectrumResult:
    """Add to each measured mode the model's that is most like it, and their MAC.

    Raises:
        InputError: If fewer than two of the measured points are sensors of the case.
    """
    if not result.frequencies:
        return result
    sensors = _measured_sensors(result, case, warnings)
    model = create_model(case, model_name)
    highest_hz = result.frequencies[-1].frequency_hz
    modes = _modes_past(model, PAST_LAST_MODE * highest_hz)
    warnings += model.warnings(highest_hz)
    lateral = [index for index, kind in enumerate(modes.kinds) if kind in ("bending", "disc")]
    if not lateral:
        raise InputError("has no bending mode to compare with.", "case")
    model_hz = modes.frequencies_hz[lateral]
    model_shapes = _at_sensors(modes, sensors)[:, lateral]

    resonances = []
    for number, resonance in enumerate(result.frequencies, start=1):
        shape = _measured_shape(result, number, sensors)
        best, mac = _best_match(shape, resonance.frequency_hz, model_shapes, model_hz)
        found = {
            "model_mode": modes.system.rigid + lateral[best] + 1,  # as `modal` numbers it
            "model_frequency_hz": float(model_hz[best]),
            "mac": mac,
        }
        resonances.append(resonance.model_copy(update=found))
        if mac < LEAST_MAC:
            warnings.append(
                f"No mode of the model has the shape of {resonance.frequency_hz:.5g} Hz."
            )
    return result.model_copy(update={"frequencies": resonances})


def _best_match(shape: Array, hz: float, model_shapes: Array, model_hz: Array) -> tuple[int, float]:
    """The column of the `model_shapes` that is most like a measured mode, and their MAC."""
    macs = []
    for own_hz in model_hz:
        rings_with_it = np.abs(own_hz / model_hz - 1) < SAME_FREQUENCY
        macs.append(assurance(shape, model_shapes[:, rings_with_it]))
    distances = np.abs(np.log(model_hz / hz))
    best = int(np.argmax(np.array(macs) - FREQUENCY_WEIGHT * distances))
    return best, macs[best]


def assurance(shape: Array, others: Array) -> float:
    """Return the MAC, |aᴴb|² / (|a|² |b|²), of `shape` with the best mixture b of some columns."""
    basis, sizes, _ = np.linalg.svd(others, full_matrices=False)
    basis = basis[:, sizes > LEAST_SEEN * sizes[0]]
    projected = np.linalg.norm(basis.conj().T @ shape)
    return min(float(projected / (np.linalg.norm(shape) + 1e-200)) ** 2, 1.0)


def _measured_sensors(result: SpectrumResult, case: Case, warnings: list[str]) -> list[Sensor]:
    """The case's sensors that have the name of a measured point. Other points add a warning."""
    points = list(dict.fromkeys(own.point for own in result.mode_shapes))
    sensors = [sensor for sensor in case.sensor if sensor.name in points]
    if len(sensors) < FEWEST_POINTS:
        measured = ", ".join(points) or "only one"
        raise InputError(
            f"needs a [[sensor]] for {FEWEST_POINTS} measured points or more, with the same name. "
            f"The points are: {measured}.",
            "case",
        )
    unknown = [name for name in points if all(sensor.name != name for sensor in sensors)]
    if unknown:
        warnings.append(f"The MAC leaves out {', '.join(unknown)}: the case has no such sensor.")
    return sensors


def _measured_shape(result: SpectrumResult, mode: int, sensors: list[Sensor]) -> Array:
    """The complex shape at the `sensors` of the measured `mode`, which is counted from 1."""
    points = {own.point: own for own in result.mode_shapes if own.mode == mode}
    measured = [points[sensor.name] for sensor in sensors]
    return np.array([cmath.rect(own.amplitude, math.radians(own.phase_deg)) for own in measured])


def _modes_past(model: Model, hz: float) -> Modes:
    """The model's lowest modes, up to one above `hz` if it has that many."""
    for count in MODE_COUNTS:
        modes = Vibration(model, count).modes
        if len(modes.s) < count or modes.frequencies_hz[-1] > hz:
            break
    return modes


def _at_sensors(modes: Modes, sensors: list[Sensor]) -> Array:
    """Return the displacement that each sensor reads, by sensor and mode."""
    sections = modes.system.sections([sensor.position for sensor in sensors]) @ modes.vectors
    angles = np.array([[sensor.angle] for sensor in sensors])
    return np.cos(angles) * sections[:, ALONG_X] + np.sin(angles) * sections[:, ALONG_Y]
