"""What holds the shaft: clamps, pins and bearings, and the pedestals that bearings stand on."""

import itertools
from dataclasses import dataclass
from typing import Annotated, ClassVar, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from fesolve.errors import InputError
from fesolve.parts import ranges, units
from fesolve.parts.part import Part

# k is a stiffness, c a damping and m a mass. The next letters are the axes of the force and of
# the motion.
STIFFNESSES = ("kxx", "kxy", "kyx", "kyy", "kzz")
DAMPINGS = ("cxx", "cxy", "cyx", "cyy")
MASSES = ("mxx", "mxy", "myx", "myy")
COEFFICIENTS = (*STIFFNESSES, *DAMPINGS, *MASSES, "tilt_stiffness", "torsional_stiffness")
# A seal may push the shaft away from its centre, so kxx and kyy are not among these.
NEVER_NEGATIVE = ("kzz", "cxx", "cyy", "tilt_stiffness", "torsional_stiffness")
MOST_SPEEDS = 10_000
# In N/m. A link acts on a difference, so a stiffer one's rounding error would act as a spring.
STIFFEST_LINK = 1e14


def _as_table(value: object) -> object:
    """Take a single value as a table of one."""
    return value if isinstance(value, list | tuple) else (value,)


_angular_stiffness = units.Dimension("a stiffness in rotation", "N*m/rad", '"20 kN*m/rad"')
AngularStiffness = Annotated[
    float, BeforeValidator(_angular_stiffness), units.within(0, 1e20, "N·m/rad")
]
_AddedMass = Annotated[units.Mass, units.within(-1e12, 1e12, "kg")]
_Spring = Annotated[units.Stiffness, units.within(1e-6, 1e20, "N/m")]
_Damper = Annotated[units.Damping, units.within(0, 1e15, "N·s/m")]

Stiffnesses = Annotated[tuple[ranges.Stiffness, ...], BeforeValidator(_as_table)]
Dampings = Annotated[tuple[ranges.Damping, ...], BeforeValidator(_as_table)]
Masses = Annotated[tuple[_AddedMass, ...], BeforeValidator(_as_table)]
AngularStiffnesses = Annotated[tuple[AngularStiffness, ...], BeforeValidator(_as_table)]


@dataclass(frozen=True, kw_only=True)
class Coefficients:
    """A bearing's coefficients at one speed, in SI and as `Support` names them."""

    kxx: float = 0.0
    kxy: float = 0.0
    kyx: float = 0.0
    kyy: float = 0.0
    kzz: float = 0.0
    cxx: float = 0.0
    cxy: float = 0.0
    cyx: float = 0.0
    cyy: float = 0.0
    mxx: float = 0.0
    mxy: float = 0.0
    myx: float = 0.0
    myy: float = 0.0
    tilt_stiffness: float = 0.0
    torsional_stiffness: float = 0.0


class Pedestal(Part):
    """A mass on springs and dampers to the ground, which moves along x and y.

    Attributes:
        name: Bearings whose pedestals have the same name stand on one and the same.
        mass: In kg.
        mass_y: The mass that moves along y, in kg, if it differs.
        kxx: The stiffness to the ground along x, in N/m.
        kyy: That along y.
        cxx: The damping to the ground along x, in N·s/m.
        cyy: That along y.
    """

    name: Annotated[str, Field(max_length=100)] | None = None
    mass: ranges.Mass = 0.0
    mass_y: ranges.Mass | None = None
    kxx: _Spring
    kyy: _Spring
    cxx: _Damper = 0.0
    cyy: _Damper = 0.0

    @property
    def masses(self) -> tuple[float, float]:
        """The mass along x and along y, in kg."""
        return self.mass, self.mass if self.mass_y is None else self.mass_y

    @property
    def is_isotropic(self) -> bool:
        """Whether it is the same along x and y."""
        along_x, along_y = self.masses
        return (along_x, self.kxx, self.cxx) == (along_y, self.kyy, self.cyy)


class Tabled(Part):
    """Coefficients at one section, each a value or a table over speeds. `Support` explains them."""

    position: ranges.Position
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
    mxx: Masses = (0.0,)
    mxy: Masses = (0.0,)
    myx: Masses = (0.0,)
    myy: Masses = (0.0,)
    tilt_stiffness: AngularStiffnesses = (0.0,)
    torsional_stiffness: AngularStiffnesses = (0.0,)

    @property
    def is_computed(self) -> bool:
        """Whether a film or a contact is solved for it. What `coefficients` gives is then added."""
        return False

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
        for key in COEFFICIENTS:
            self._check_coefficient(key)
        return self

    def _check_coefficient(self, key: str) -> None:
        values = getattr(self, key)
        if not values or len(values) not in (1, len(self.speeds)):
            raise InputError(
                f"has {len(values)} values for {len(self.speeds)} 'speeds'. "
                "Give one value, or one for each speed.",
                key,
            )
        if min(values) < 0 and not self._may_be_negative(key):
            raise InputError(f"{min(values):g} is negative. It must be at least 0.", key)

    def _may_be_negative(self, key: str) -> bool:
        return key not in NEVER_NEGATIVE


class Support(Tabled):
    """A clamp, a pin or a bearing at one section of the shaft.

    A bearing pushes on the shaft with f = −K u − C du/dt − M d²u/dt², in fixed axes. Each
    coefficient is one value, or a list with one for each of the `speeds`. It is linear between
    those speeds, and held at its first or last value outside them. Each is a text with its unit,
    or a bare SI number. Give a support of the kind "journal" or "rolling" as a dict.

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
        mxx: The force along x per acceleration along x, in kg. It has no weight.
        mxy: The force along x per acceleration along y, in kg.
        myx: The force along y per acceleration along x, in kg.
        myy: The force along y per acceleration along y, in kg.
        tilt_stiffness: The moment per tilt about x or y, in N·m/rad.
        torsional_stiffness: The torque per twist, in N·m/rad.
        pedestal: What the bearing stands on, as a table with `mass`, `kxx`, `kyy`, `cxx` and
            `cyy`. Then u is the shaft's motion along x and y less the pedestal's.

    Raises:
        InputError: If a direct damping is negative, a list does not match the speeds, or a
            clamp or a pin has coefficients.

    Example:
        >>> import fesolve
        >>> bearing = fesolve.Support(position=0, kind="bearing", kxx="2 MN/m", kyy="3 MN/m")
        >>> bearing.kyy
        (3000000.0,)
    """

    # The kinds whose force holds the coefficients that are given.
    _takes_coefficients: ClassVar[tuple[str, ...]] = ("bearing", "journal", "rolling")

    kind: Literal["clamped", "pinned", "bearing"]
    relative_to: ranges.Position | None = None
    pedestal: Pedestal | None = None

    @property
    def is_bearing(self) -> bool:
        """Whether it acts by forces, and does not hold the shaft rigidly as a clamp or a pin does."""
        return self.kind not in ("clamped", "pinned")

    @model_validator(mode="after")
    def _check_footing(self) -> Self:
        if self.relative_to is not None and (not self.is_bearing or self.is_computed):
            raise InputError("only a bearing can link two sections. Remove it.", "relative_to")
        if self.pedestal and not self.is_bearing:
            raise InputError(
                f"a {self.kind} support holds the shaft to the ground. For a rigid bearing on a "
                "pedestal, give kind = 'bearing' with kxx = kyy = 1e12.",
                "pedestal",
            )
        if self.pedestal and self.relative_to is not None:
            raise InputError("give 'pedestal' or 'relative_to', not both.")
        return self

    def _check_coefficient(self, key: str) -> None:
        values = getattr(self, key)
        if self.kind not in self._takes_coefficients and any(values):
            raise InputError(f"a {self.kind} support takes none. Use kind = 'bearing'.", key)
        super()._check_coefficient(key)
        is_link = self.relative_to is not None or (self.pedestal and key != "kzz")
        if is_link and key in STIFFNESSES and max(values) > STIFFEST_LINK:
            raise InputError(
                f"{max(values):g} N/m is too stiff for a link between two things that move. "
                f"It must be at most {STIFFEST_LINK:g}.",
                key,
            )

    def _may_be_negative(self, key: str) -> bool:
        # A shared pedestal damps the motion in step alone, so its link takes some damping back.
        return super()._may_be_negative(key) or (self.relative_to is not None and key in DAMPINGS)
