"""The result of `train`: how well a learner does on cases that it has not seen."""

from fesolve.results.base import Row
from fesolve.results.modelled import ModelledResult


class HeldOut(Row):
    """Mean absolute errors in z/L and a/D, on simulated cases that training did not see."""

    method: str
    cases: int
    unanswered: int
    position_error: float | None
    depth_error: float | None


class TrainResult(ModelledResult):
    """A trained learner's errors.

    Attributes:
        method: The learner's name.
        held_out: Its errors, and then those of simpler rivals.
    """

    command: str = "train"
    method: str
    held_out: list[HeldOut]
