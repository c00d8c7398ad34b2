"""The results of `identify frequencies` and `identify sensors`, and what all diagnoses share."""

from typing import Literal

from fesolve.results.base import IfAny, Row
from fesolve.results.modelled import ModelledResult
from fesolve.results.training import HeldOut

Verdict = Literal["intact", "cracked", "undetermined"]


class FoundCrack(Row):
    """A crack with its 95 % intervals. `relative_depth` is a/D."""

    position_m: float
    depth_m: float
    position_interval_m: tuple[float, float]
    depth_interval_m: tuple[float, float]
    relative_depth: float
    angle_deg: float | None = None


class Alternative(FoundCrack):
    """A rival answer. Its own fields repeat the first of its `cracks`."""

    cracks: list[FoundCrack]
    chi_squared: float
    note: str


class Landscape(Row):
    """−2 log of the relative likelihood of a crack, with a row for each depth."""

    position_m: list[float]
    relative_depth: list[float]
    delta_chi_squared: list[list[float]]


class FittedMode(Row):
    """A row of the table and its mode. A shift is 1 − cracked/intact."""

    kind: str
    whirl: str | None
    intact_hz: float
    cracked_hz: float
    model_intact_hz: float
    measured_shift: float
    fitted_shift: float
    solid_shift: float | None


class Diagnosis(ModelledResult):
    """Whether a shaft is cracked, where and how deep.

    Attributes:
        verdict: What the measurements allow one to say.
        cracks: The cracks of the best answer.
        alternatives: Other answers that fit about as well.
        fit: Whether the best answer explains the measurements, given their noise.
        chi_squared: Its misfit. None, as `fit` is, for a learner's answer.
        degrees_of_freedom: The number of measurements, less the number of fitted values.
        landscape: How likely a crack is at each place and depth.
        detectable_relative_depth: If no crack was found, the a/D that could typically hide.
    """

    is_calculated = False

    verdict: Verdict
    cracks: list[FoundCrack] = []
    alternatives: list[Alternative] = []
    fit: Literal["good", "poor"] | None
    chi_squared: float | None
    degrees_of_freedom: int
    landscape: IfAny[Landscape | None] = None
    detectable_relative_depth: IfAny[float | None] = None


class FrequencyDiagnosis(Diagnosis):
    """A diagnosis from natural frequencies.

    Attributes:
        method: The search or the learner that gave the answer.
        speed_rpm: The spin at which the frequencies were measured.
        fitted_modes: Each row of the table, beside the mode that it was taken for.
        drift: The relative change that all frequencies share, if that was allowed for.
        suggested_modes_hz: The modes whose measurement would help most.
        held_out: The errors of a learner that was trained for this diagnosis.
    """

    command: str = "identify frequencies"
    method: str
    speed_rpm: float
    fitted_modes: list[FittedMode]
    drift: IfAny[float | None] = None
    suggested_modes_hz: list[float] = []
    held_out: IfAny[list[HeldOut]] = []


class SensorDiagnosis(Diagnosis):
    """A diagnosis from the peaks that sensors read.

    Attributes:
        method: "network", or "fit" if the network's answer did not reproduce the table.
        speed_rpm: The spin at which the peaks were read.
        breathing: The breathing law that the crack was given.
        hidden_units: The size of the network.
        held_out: The network's errors.
        network_crack: The position and depth that the network gave, in m.
    """

    command: str = "identify sensors"
    method: str
    speed_rpm: float
    breathing: str
    hidden_units: int
    held_out: list[HeldOut]
    network_crack: IfAny[tuple[float, float] | None] = None
