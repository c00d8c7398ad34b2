"""A journal bearing, by its bore and its oil. `elements/films/journal.py` solves its film."""

import math
import re
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from fesolve.errors import InputError, choose
from fesolve.parts import ranges, units
from fesolve.parts.substances import LIQUIDS
from fesolve.parts.support import Support

MOST_PADS = 12
USUAL_GROOVE = math.radians(20)
NARROWEST_PAD = math.radians(10)
OIL_DENSITY = 860.0  # kg/m³

Viscosity = Annotated[units.DynamicViscosity, units.within(1e-6, 1e3, "Pa·s")]


def built_in_liquid(written: str, key: str) -> str:
    """Find a liquid's name in `LIQUIDS`. An oil may be written by its grade, as "ISO VG 46"."""
    name = "-".join(written.lower().replace("_", " ").split())
    grade = re.fullmatch(r"(?:oil-)?(?:iso-?)?vg-?(\d+)", name)
    return choose(f"oil-vg{grade[1]}" if grade else name, LIQUIDS, key)


class LoadedBearing(Support):
    """A bearing whose stiffness depends on the steady load that it carries.

    Attributes:
        load: The radial force of the shaft on it, in N. By default the rotor's own reaction.
        load_angle: The direction of that `load`, from x towards y. Held in rad.
    """

    load: ranges.Load | None = None
    load_angle: ranges.Angle = 0.0

    @property
    def is_computed(self) -> bool:
        """True: its coefficients come from solving its film or its contacts under that load."""
        return True

    @property
    def given_load(self) -> tuple[float, float] | None:
        """The `load` along x and y, in N. None if it is left to the rotor."""
        if self.load is None:
            return None
        return self.load * math.cos(self.load_angle), self.load * math.sin(self.load_angle)

    @model_validator(mode="after")
    def _check_load(self) -> Self:
        if self.load_angle and self.load is None:
            raise InputError("is the direction of 'load'. Add that, or remove this.", "load_angle")
        return self


class Journal(LoadedBearing):
    """A plain, grooved or lobed bore with a film of oil.

    Attributes:
        width: Its length along the shaft, in m.
        diameter: The journal's, in m. By default the shaft's.
        clearance: The radius of a pad less that of the journal, in m.
        dynamic_viscosity: Of the oil as it is in the film, in Pa·s. Give this or `oil`.
        oil: A built-in liquid. The oils are at 40 °C.
        density: Of the oil, in kg/m³. It serves only the warnings of turbulence and of heat.
        pads: How many equal pads there are, with a groove between each two.
        pad_angle: The arc of each pad. By default the grooves are 20° wide, and one pad has none.
        pad_position: The angle of the first pad's middle, from x towards y.
        preload: The part of `clearance` by which each pad is moved towards the axis.
    """

    kind: Literal["journal"]  # type: ignore[assignment]
    width: ranges.Size
    diameter: ranges.Size | None = None
    clearance: ranges.Size
    dynamic_viscosity: Viscosity | None = None
    oil: str | None = None
    density: ranges.Density | None = None
    pads: Annotated[int, Field(ge=1, le=MOST_PADS)] = 1
    pad_angle: ranges.Angle | None = None
    pad_position: ranges.Angle = 0.0
    preload: Annotated[units.Number, units.within(0, 0.9)] = 0.0

    @property
    def viscosity(self) -> float:
        """The dynamic viscosity in Pa·s, however it was given."""
        if self.dynamic_viscosity:
            return self.dynamic_viscosity
        density, kinematic_viscosity, _ = LIQUIDS[str(self.oil)]
        return density * kinematic_viscosity

    @property
    def oil_density(self) -> float:
        """The oil's density in kg/m³: as given, or the built-in oil's, or else a usual one."""
        if self.density:
            return self.density
        if self.oil is None:
            return OIL_DENSITY
        density, _, _ = LIQUIDS[self.oil]
        return density

    @property
    def arc(self) -> float:
        """The arc of each pad, in rad."""
        if self.pad_angle is not None:
            return self.pad_angle
        return math.tau if self.pads == 1 else math.tau / self.pads - USUAL_GROOVE

    @property
    def is_full_bore(self) -> bool:
        """Whether it is one round bore without a groove."""
        return math.isclose(self.arc, math.tau)

    @field_validator("oil")
    @classmethod
    def _find_oil(cls, name: str) -> str:
        return built_in_liquid(name, "")

    @model_validator(mode="after")
    def _check_bore(self) -> Self:
        self._one_of("dynamic_viscosity", "oil")
        widest = math.tau / self.pads
        if (
            not NARROWEST_PAD * (1 - ranges.ROUND_OFF)
            <= self.arc
            <= widest * (1 + ranges.ROUND_OFF)
        ):
            raise InputError(
                f"{math.degrees(self.arc):g} deg is out of range. It is the arc of each of the "
                f"{self.pads} pads: give {math.degrees(NARROWEST_PAD):g} to "
                f"{math.degrees(widest):g} deg.",
                "pad_angle",
            )
        if self.pads == 1 and self.preload:
            raise InputError("needs lobes. Give pads = 2 or more, or remove it.", "preload")
        return self
