"""What a learner is given and what it answers, and how its answers are scored."""

import numpy as np

from fesolve.arrays import Array
from fesolve.diagnosis.cracks import Cracks
from fesolve.results import HeldOut

INPUTS = ("shifts", "thesis")
SIZE_WEIGHT = 0.4  # of the shifts' logarithmic size beside their direction


def features(values: Array, inputs: str) -> Array:
    """Rows of measured values, as the rows of comparable numbers that a learner takes.

    Args:
        values: For "shifts", relative changes s. They become their direction s/|s|, which mostly
            tells the place, and their size log |s|, which mostly tells the depth. For "thesis",
            two relative frequencies, which become per cent, then two peaks and the viscosity,
            which become logarithms.
        inputs: One of `INPUTS`.
    """
    if inputs == "thesis":
        frequencies = values[:, :2]
        peaks_and_viscosity = values[:, 2:]
        return np.column_stack([100 * frequencies, np.log(np.abs(peaks_and_viscosity))])
    size = np.linalg.norm(values, axis=1, keepdims=True) + 1e-12
    return np.hstack([values / size, SIZE_WEIGHT * np.log(size)])


def targets(cracks: Cracks, length: float) -> Array:
    """What a learner should answer for cracks on a shaft of that length: (…, cracks, z/L and a/D)."""
    return np.stack([cracks.position / length, cracks.depth], axis=-1)


def held_out_errors(method: str, found: Array, truth: Array) -> HeldOut:
    """The mean absolute errors of a method, over the cases that it answered.

    Args:
        method: Its name.
        found: Its answers, as (cases, cracks, z/L and a/D), with NaN where it had none.
        truth: The right answers.
    """
    is_answered = ~np.isnan(found).any(axis=(1, 2))
    position_error = depth_error = None
    if is_answered.any():
        position_error, depth_error = np.abs(found - truth)[is_answered].mean(axis=(0, 1))
    return HeldOut(
        method=method,
        cases=len(truth),
        unanswered=int((~is_answered).sum()),
        position_error=position_error,
        depth_error=depth_error,
    )


def constant_guess_errors(known: Array, truth: Array) -> HeldOut:
    """The errors of always answering the mean of the `known` cases: what a learner must beat."""
    guesses = np.broadcast_to(known.mean(axis=0), truth.shape)
    return held_out_errors("constant guess", guesses, truth)
