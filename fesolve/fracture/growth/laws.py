"""Laws of fatigue crack growth, da/dN in m a cycle, for a range ΔK in Pa √m.

R is the ratio of the least K in a cycle to the greatest. A `deviate` places one metal within the
law's scatter, in standard deviations of the logarithm of its rate: 0 is the law itself.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from fesolve.arrays import Array
from fesolve.parts.fatigue import MEGA, Fatigue

DEVIATES_AT_95 = 1.96
USUAL_SCATTER = 2.0  # the factor within which the constants of one class of steel lie
HIGHEST_RATIO = 0.99  # keeps Walker's factor finite for a vanishing range


class Law(Protocol):
    """A law of growth.

    Attributes:
        description: The law, with its source, as a sentence.
    """

    description: str

    def rate(self, delta: Array, ratio: Array, deviate: Array) -> Array:
        """da/dN at the range `delta` and the `ratio` R, if that range is above the threshold."""

    def threshold(self, ratio: Array, depth: Array) -> Array:
        """The ΔK under which a crack of this `depth` in m does not grow."""

    def spread(self, delta: float, ratio: float, load_scatter: float) -> float:
        """The standard deviation of the rate's logarithm, from the law and from the loads.

        Args:
            delta: The range at which it is taken.
            ratio: R there.
            load_scatter: The factor, each way, within which 95 % of the loads lie.
        """
        # Three rates: the nominal one, one deviation up in the law, and one up in the loads.
        load_deviation = load_scatter ** (1 / DEVIATES_AT_95)
        ranges = max(delta, 1.0) * np.array([1, 1, load_deviation])  # no logarithm of zero
        deviates = np.array([0, 1, 0])
        nominal, by_law, by_load = np.log(self.rate(ranges, np.array(ratio), deviates))
        return float(np.hypot(by_law - nominal, by_load - nominal))


@dataclass
class Paris(Law):
    """da/dN = C [ΔK (1 − R)^(γ − 1)]^m, with Walker's factor for R > 0 only.

    Attributes:
        coefficient: C, for K in MPa √m.
        exponent: m.
        walker: γ.
        least: The threshold of ΔK, in Pa √m.
        scatter: The factor, each way, within which 95 % of the rates lie.
    """

    description: str
    coefficient: float
    exponent: float
    walker: float = 1.0
    least: float = 0.0
    scatter: float = USUAL_SCATTER

    def rate(self, delta: Array, ratio: Array, deviate: Array) -> Array:
        """da/dN in m a cycle, by Paris' law with Walker's factor."""
        effective = delta / MEGA * self._mean_stress_factor(ratio)
        own_coefficient = self.coefficient * self.scatter ** (deviate / DEVIATES_AT_95)
        return own_coefficient * effective**self.exponent

    def threshold(self, ratio: Array, depth: Array) -> Array:
        """The threshold of ΔK. It applies to Walker's effective range, so a mean stress lowers it."""
        return self.least / self._mean_stress_factor(ratio)

    def _mean_stress_factor(self, ratio: Array) -> Array:
        """Walker's (1 − R)^(γ − 1)."""
        if self.walker == 1:
            return np.ones_like(ratio)
        return (1 - np.clip(ratio, 0, HIGHEST_RATIO)) ** (self.walker - 1)


class Stage(NamedTuple):
    """A ΔK^m in BS 7910's units, mm and N/mm^1.5. `upper` is the mean A plus two deviations."""

    mean: float
    upper: float
    exponent: float


# BS 7910:2019, clause 8, read at second hand: stages A and B for R < 0.5, and then for R ≥ 0.5.
IN_AIR = (
    (Stage(1.21e-26, 4.37e-26, 8.16), Stage(3.98e-13, 6.77e-13, 2.88)),
    (Stage(4.80e-18, 2.10e-17, 5.10), Stage(5.86e-13, 1.29e-12, 2.88)),
)
IN_SEA_WATER = (
    (Stage(3.0e-14, 8.55e-14, 3.42), Stage(1.27e-7, 1.93e-7, 1.30)),
    (Stage(5.37e-14, 1.72e-13, 3.42), Stage(5.67e-7, 7.48e-7, 1.11)),
)
HIGH_RATIO = 0.5
MILLIMETRE = 1e-3
BS_UNIT = MEGA * math.sqrt(MILLIMETRE)  # 1 N/mm^1.5, in Pa √m
# Its threshold in air, in its own unit: 170 − 214 R, kept between these two.
LOWEST_THRESHOLD = 63
HIGHEST_THRESHOLD = 170
THRESHOLD_SLOPE = 214
SHALLOW_FLAW = MILLIMETRE  # one under this depth has the lowest threshold at any R


@dataclass
class TwoStage(Law):
    """The mean curves of BS 7910: the slower of two power laws, which depend on R.

    Attributes:
        stages: Both stages at a low R, and both at a high one.
        least: The threshold of ΔK in Pa √m, or None for the standard's own in air.
        scatter: As for `Paris`, or None for the standard's own.
    """

    description: str
    stages: tuple[tuple[Stage, Stage], tuple[Stage, Stage]]
    least: float | None
    scatter: float | None

    def rate(self, delta: Array, ratio: Array, deviate: Array) -> Array:
        """da/dN in m a cycle: the slower of the two stages for this R."""
        at_low, at_high = (
            np.minimum(*(self._stage_rate(stage, delta, deviate) for stage in pair))
            for pair in self.stages
        )
        return np.where(ratio < HIGH_RATIO, at_low, at_high)

    def threshold(self, ratio: Array, depth: Array) -> Array:
        """The threshold of ΔK: as given, or else the standard's for unwelded steel in air."""
        if self.least is not None:
            return np.full_like(ratio, self.least)
        falling = HIGHEST_THRESHOLD - THRESHOLD_SLOPE * ratio
        by_ratio = np.clip(falling, LOWEST_THRESHOLD, HIGHEST_THRESHOLD)
        return BS_UNIT * np.where(depth < SHALLOW_FLAW, LOWEST_THRESHOLD, by_ratio)

    def _stage_rate(self, stage: Stage, delta: Array, deviate: Array) -> Array:
        """One stage's da/dN in m a cycle, `deviate` standard deviations above its mean."""
        per_deviate = math.sqrt(stage.upper / stage.mean)
        if self.scatter is not None:
            per_deviate = self.scatter ** (1 / DEVIATES_AT_95)
        return MILLIMETRE * stage.mean * per_deviate**deviate * (delta / BS_UNIT) ** stage.exponent


# Barsom & Rolfe's C and m, read at second hand.
BARSOM_AND_ROLFE = {"ferrite-pearlite": (6.9e-12, 3.0), "martensitic": (1.36e-10, 2.25)}


def growth_law(fatigue: Fatigue) -> Law:
    """The law that a case's `[fatigue]` names or gives."""
    if fatigue.law == "bs7910-air":
        return _two_stage(fatigue, "air", IN_AIR, fatigue.threshold)
    if fatigue.law == "bs7910-sea-water":
        medium = "sea water, freely corroding"
        return _two_stage(fatigue, medium, IN_SEA_WATER, fatigue.threshold or 0.0)

    if fatigue.law:
        coefficient, exponent = BARSOM_AND_ROLFE[fatigue.law]
        source = f"for {fatigue.law} steel in air (Barsom & Rolfe, at second hand)"
    else:
        assert fatigue.coefficient and fatigue.exponent
        coefficient, exponent = fatigue.coefficient, fatigue.exponent
        source = "as the case gives it"
    return Paris(
        description=(
            f"Growth follows da/dN = {coefficient:g} ΔK^{exponent:g}, in m and MPa √m, {source}."
        ),
        coefficient=coefficient,
        exponent=exponent,
        walker=fatigue.walker_exponent,
        least=fatigue.threshold or 0.0,
        scatter=fatigue.law_scatter or USUAL_SCATTER,
    )


def _two_stage(
    fatigue: Fatigue,
    medium: str,
    stages: tuple[tuple[Stage, Stage], tuple[Stage, Stage]],
    threshold: float | None,
) -> TwoStage:
    return TwoStage(
        description=(
            f"Growth follows the mean two-stage law of BS 7910:2019 for steel in {medium} (at "
            "second hand), which depends on the mean stress."
        ),
        stages=stages,
        least=threshold,
        scatter=fatigue.law_scatter,
    )
