"""How the metal's cracks grow, and how the rotor is run: the tables `[fatigue]` and `[[duty]]`."""

import math
import re
from collections.abc import Sequence
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, model_validator

from fesolve.errors import InputError
from fesolve.parts import units
from fesolve.parts.part import Part
from fesolve.parts.unit_names import unit_factor
from fesolve.parts.units import within
from fesolve.text import excerpt, split_quantity

MEGA = 1e6
# In Pa √m. A smaller bare number was meant in another unit, and there are several to choose from.
LEAST_INTENSITY = 1e4
LARGEST_INTENSITY = 1e12
SHARE_ROUNDING = 1e-3  # so that 66.7 % and 33.4 % may be given together

_EXAMPLE = '"60 MPa m^0.5"'
# The ways to write a unit of stress intensity: "MPa √m" or "MPa m^0.5", and "N/mm^1.5" or "N mm^-1.5".
_HALF = r"(?:\^|\*\*)?\(?(?:0[.,]5|\.5|1/2|½)\)?"
_THREE_HALVES = r"(?:1[.,]5|3/2)\)?"
_STRESS = r"(?P<stress>[A-Za-z]+)[\s*·⋅.-]*"
_STRESS_TIMES_ROOT = (
    re.compile(rf"{_STRESS}(?:√|sqrt)\s*\(?(?P<length>[a-z]+)\)?"),
    re.compile(rf"{_STRESS}(?P<length>mm|m|in){_HALF}"),
)
_FORCE_OVER_LENGTH = re.compile(
    rf"(?P<force>[A-Za-z]+?)(?:\s*/\s*(?P<over>mm|m|in)(?:\^|\*\*)?\(?"
    rf"|[\s*·⋅]*(?P<times>mm|m|in)(?:\^|\*\*)?\(?-){_THREE_HALVES}"
)


def _intensity_unit(unit: str) -> float | None:
    """The size in Pa √m of a unit such as "MPa √m", "ksi in^0.5" or "N/mm^1.5", or else None."""
    if not unit:
        return 1.0
    for pattern in _STRESS_TIMES_ROOT:
        if match := pattern.fullmatch(unit):
            stress = unit_factor(match["stress"], "Pa")
            length = unit_factor(match["length"], "m")
            return stress * math.sqrt(length) if stress and length else None
    if match := _FORCE_OVER_LENGTH.fullmatch(unit):
        force = unit_factor(match["force"], "N")
        length = unit_factor(match["over"] or match["times"], "m")
        return force / length**1.5 if force and length else None
    return None


def _read_intensity(value: object) -> float:
    """A stress intensity in Pa √m, from a text with its unit or a bare SI number."""
    shown = excerpt(repr(value))
    number, unit = split_quantity(str(value), _EXAMPLE)
    factor = _intensity_unit(unit)
    if factor is None:
        raise ValueError(f"{shown} is not a stress intensity. Write it like {_EXAMPLE}.")
    intensity = number * factor
    if intensity and not LEAST_INTENSITY <= intensity <= LARGEST_INTENSITY:
        raise ValueError(
            f"{shown} is {intensity / MEGA:g} MPa √m, which is out of range. A bare number is in "
            f"Pa √m, so write it like {_EXAMPLE}."
        )
    return intensity


Intensity = Annotated[float, BeforeValidator(_read_intensity)]
Fraction = Annotated[float, BeforeValidator(units.fraction)]
LawName = Literal["ferrite-pearlite", "martensitic", "bs7910-air", "bs7910-sea-water"]


class Fatigue(Part):
    """How cracks grow in the shaft's metal, and when they end its life: the table `[fatigue]`.

    Attributes:
        law: A built-in law for steel: "ferrite-pearlite" or "martensitic" (Barsom & Rolfe), or the
            two stages of "bs7910-air" or "bs7910-sea-water".
        coefficient: In place of `law`, the C of da/dN = C ΔK^m, in m a cycle for K in MPa √m.
        exponent: Its m.
        threshold: The range of K under which nothing grows, as in "6 MPa m^0.5". Held in Pa √m.
            By default 0, but "bs7910-air" has its own.
        toughness: The K at which the shaft breaks, likewise. Without it, that is not checked.
        yield_strength: In Pa. Without it, the ligament and the plastic zone are not checked.
        compression: Whether K below zero is "ignored", or "counted" as part of the range.
        walker_exponent: The γ by which a tensile mean stress speeds up Paris' law, whose range
            becomes ΔK (1 − R)^(γ − 1) with R = K min / K max. At 1 it does not.
        law_scatter: The factor, each way, within which 95 % of growth rates lie. By default 2,
            but the laws of BS 7910 have their own.
        load_scatter: The part by which the loads may be higher, or as many times lower, at 95 %.
        depth_scatter: The same for the first depth. A diagnosis brings its own.
        inspection_share: The inspection interval, as a part of the low end of the life.

    Raises:
        InputError: If a value is out of range, or there is not exactly one law.

    Example:
        >>> import fesolve
        >>> fesolve.Fatigue(law="martensitic", toughness="60 MPa m^0.5").toughness
        60000000.0
    """

    law: LawName | None = None
    coefficient: Annotated[units.Number, within(1e-30, 1e-5)] | None = None
    exponent: Annotated[units.Number, within(1, 12)] | None = None
    threshold: Intensity | None = None
    toughness: Intensity | None = None
    yield_strength: Annotated[units.Modulus, within(1e5, 1e12, "Pa")] | None = None
    compression: Literal["ignored", "counted"] = "ignored"
    walker_exponent: Annotated[units.Number, within(0.1, 1)] = 1.0
    law_scatter: Annotated[units.Number, within(1, 100)] | None = None
    load_scatter: Annotated[Fraction, within(0, 2)] = 0.1
    depth_scatter: Annotated[Fraction, within(0, 2)] = 0.2
    inspection_share: Annotated[Fraction, within(0.01, 1)] = 0.5

    @classmethod
    def _complete(cls, values: dict[str, object]) -> dict[str, object]:
        if "law" not in values and "coefficient" not in values:
            raise InputError(
                "has no law of growth, and none is assumed. Give `law` (ferrite-pearlite, "
                "martensitic, bs7910-air or bs7910-sea-water), or `coefficient` and `exponent`."
            )
        return values

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._one_of("law", "coefficient")
        if self.coefficient and not self.exponent:
            raise InputError("is missing. `coefficient` needs it.", "exponent")
        if self.law and self.exponent:
            raise InputError(f"the law '{self.law}' has its own. Remove it.", "exponent")
        if self.law and self.law.startswith("bs7910") and self.walker_exponent != 1:
            raise InputError(
                f"the law '{self.law}' has its own effect of mean stress. Remove it.",
                "walker_exponent",
            )
        if self.toughness is not None and self.toughness <= (self.threshold or 0):
            raise InputError(
                f"{self.toughness / MEGA:g} MPa √m must be above the threshold.", "toughness"
            )
        return self


class Duty(Part):
    """One way in which the rotor is run: at a steady speed, or by starting and stopping.

    Attributes:
        speed: With its unit, as in "1500 rpm". Held in rad/s. With `starts` it is the speed that
            each reaches, by default the highest of the others.
        share: The part of the time spent at that speed. A single speed needs none. The rotor
            stands still for any time that the shares leave.
        load_factor: Multiplies every load, the weight included.
        starts: In place of `share`: how many times an hour the rotor starts, and stops again.
        run_up: How long a start takes, in s, and a stop too. By default 10 s.

    Raises:
        InputError: If a value is out of range, or the keys of running and of starting are mixed.

    Example:
        >>> import fesolve
        >>> fesolve.Duty(speed="1500 rpm", share="80 %").share
        0.8
    """

    speed: Annotated[units.Frequency, within(1e-6, 1e6, "rad/s", or_zero=True)] | None = None
    share: Annotated[Fraction, within(0, 1)] | None = None
    load_factor: Annotated[units.Number, within(0, 1000)] = 1.0
    starts: Annotated[units.Number, within(0, 1e5)] | None = None
    run_up: Annotated[units.Duration, within(1e-3, 1e5, "s")] | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.starts is None and self.speed is None:
            raise InputError("give 'speed' or 'starts'.")
        if self.starts is not None and self.share is not None:
            raise InputError("give 'share' or 'starts', not both. Add a [[duty]] for each.")
        if self.starts is None and self.run_up is not None:
            raise InputError("belongs to a [[duty]] that has `starts`. Remove it.", "run_up")
        return self


def check_duty(duty: Sequence[Duty]) -> None:
    """Refuse shares of the time that are missing, or add up to more than all of it."""
    running = {index: entry for index, entry in enumerate(duty) if entry.starts is None}
    for index, entry in running.items():
        if entry.share is None and len(running) > 1:
            raise InputError("is missing. Each of several speeds needs one.", f"{index}.share")
    total = sum(entry.share or 0.0 for entry in running.values())
    if total > 1 + SHARE_ROUNDING:
        raise InputError(f"the shares add up to {total:g}. They may add up to 1 at the most.")
