"""What holds the shaft: clamps, pins and bearings."""

import itertools
from dataclasses import dataclass
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from fesolve.errors import InputError
from fesolve.parts import ranges
from fesolve.parts.part import Part

# k is a stiffness and c a damping. The next letters are the axes of the force and of the motion.
COEFFICIENTS = ("kxx", "kxy", "kyx", "kyy", "kzz", "cxx", "cxy", "cyx", "cyy")
DIRECT_COEFFICIENTS = ("kxx", "kyy", "kzz", "cxx", "cyy")
MOST_SPEEDS = 10_000
# In N/m. A link acts on a difference, so a stiffer one's rounding error would act as a spring.
STIFFEST_LINK = 1e14


def _as_table(value: object) -> object:
    """Take a single value as a table of one."""
    return value if isinstance(value, list | tuple) else (value,)


Stiffnesses = Annotated[tuple[ranges.Stiffness, ...], BeforeValidator(_as_table)]
Dampings = Annotated[tuple[ranges.Damping, ...], BeforeValidator(_as_table)]


@dataclass(frozen=True, kw_only=True)
class Coefficients:
    """A bearing's stiffnesses in N/m and dampings in N·s/m at one speed, as `Support` names them."""

    kxx: float = 0.0
    kxy: float = 0.0
    kyx: float = 0.0
    kyy: float = 0.0
    kzz: float = 0.0
    cxx: float = 0.0
    cxy: float = 0.0
    cyx: float = 0.0
    cyy: float = 0.0


class Support(Part):
    """A clamp, a pin or a bearing at one section of the shaft.

    A bearing pushes on the shaft with f = −K u − C du/dt, in fixed axes. Each coefficient is one
    value, or a list with one for each of the `speeds`. It is linear between those speeds, and held
    at its first or last value outside them. Each is a text with its unit, or a bare SI number.

    Attributes:
        position: The z of the section, in m.
        kind: "clamped" holds the whole section, "pinned" holds its mean x and y, and "bearing"
            acts by the coefficients.
        relative_to: The z in m of another support. The bearing then links the two sections, and u
            is the difference of their motions. This is how two bearings share a pedestal.
        speeds: Rising spin speeds, each with its unit, such as "3000 rpm". Held in rad/s.
        kxx: The force along x per displacement along x, in N/m.
        kxy: The force along x per displacement along y, in N/m.
        kyx: The force along y per displacement along x, in N/m.
        kyy: The force along y per displacement along y, in N/m.
        kzz: The axial stiffness, in N/m.
        cxx: The force along x per velocity along x, in N·s/m.
        cxy: The force along x per velocity along y, in N·s/m.
        cyx: The force along y per velocity along x, in N·s/m.
        cyy: The force along y per velocity along y, in N·s/m.

    Raises:
        InputError: If a direct coefficient is negative, a list does not match the speeds, or a
            clamp or a pin has coefficients.

    Example:
        >>> import fesolve
        >>> bearing = fesolve.Support(position=0, kind="bearing", kxx="2 MN/m", kyy="3 MN/m")
        >>> bearing.kyy
        (3000000.0,)
    """

    position: ranges.Position
    kind: Literal["clamped", "pinned", "bearing"]
    relative_to: ranges.Position | None = None
    speeds: Annotated[tuple[ranges.TabledSpeed, ...], Field(max_length=MOST_SPEEDS)] = ()
    kxx: Stiffnesses = (0.0,)
    kxy: Stiffnesses = (0.0,)
    kyx: Stiffnesses = (0.0,)
    kyy: Stiffnesses = (0.0,)
    kzz: Stiffnesses = (0.0,)
    cxx: Dampings = (0.0,)
    cxy: Dampings = (0.0,)
    cyx: Dampings = (0.0,)
    cyy: Dampings = (0.0,)

    @property
    def is_bearing(self) -> bool:
        """Whether it acts by forces, and does not hold the shaft rigidly as a clamp or a pin does."""
        return self.kind not in ("clamped", "pinned")

    @property
    def varies_with_speed(self) -> bool:
        """Whether `coefficients` depends on the speed."""
        return any(len(getattr(self, key)) > 1 for key in COEFFICIENTS)

    def coefficients(self, speed: float) -> Coefficients:
        """Give the coefficients at a spin speed in rad/s: linear in the table, and held outside it."""
        import numpy as np

        at_speed = {}
        for key in COEFFICIENTS:
            values = getattr(self, key)
            is_tabled = len(values) > 1
            at_speed[key] = float(np.interp(speed, self.speeds, values)) if is_tabled else values[0]
        return Coefficients(**at_speed)

    @model_validator(mode="after")
    def _check_table(self) -> Self:
        if any(later <= earlier for earlier, later in itertools.pairwise(self.speeds)):
            raise InputError("must rise from each to the next.", "speeds")
        if self.relative_to is not None and not self.is_bearing:
            raise InputError("only a bearing can link two sections. Remove it.", "relative_to")
        for key in COEFFICIENTS:
            self._check_coefficient(key)
        return self

    def _check_coefficient(self, key: str) -> None:
        values = getattr(self, key)
        if self.kind != "bearing" and any(values):
            raise InputError(f"a {self.kind} support takes none. Use kind = 'bearing'.", key)
        if not values or len(values) not in (1, len(self.speeds)):
            raise InputError(
                f"has {len(values)} values for {len(self.speeds)} 'speeds'. "
                "Give one value, or one for each speed.",
                key,
            )
        if self.relative_to is not None and key.startswith("k") and max(values) > STIFFEST_LINK:
            raise InputError(
                f"{max(values):g} N/m is too stiff for a link. It must be at most {STIFFEST_LINK:g}.",
                key,
            )
        # A shared pedestal damps the motion in step alone, so its link takes some damping back.
        may_be_negative = self.relative_to is not None and key.startswith("c")
        if key in DIRECT_COEFFICIENTS and min(values) < 0 and not may_be_negative:
            raise InputError(f"{min(values):g} is negative. It must be at least 0.", key)
