"""The parts of a rotor. Lengths are in m, and `position` is z from the shaft's first end."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from fesolve.errors import InputError
from fesolve.parts import units
from fesolve.parts.part import Part
from fesolve.parts.substances import Material
from fesolve.parts.units import mm

Size = Annotated[units.Length, Field(ge=1e-6, le=1000)]
Extent = Annotated[units.Length, Field(ge=0)]
# To the nanometre, so that 0.79 + 0.01 meets 0.8.
Position = Annotated[float, BeforeValidator(lambda value: round(units.length(value), 9))]


class Segment(Part):
    """A length of shaft: a cylinder, or a cone if an end value differs."""

    length: Size
    diameter: Size
    bore: Extent = 0.0
    end_diameter: Size | None = None
    end_bore: Extent | None = None
    material: Material | None = None

    @property
    def outer(self) -> tuple[float, float]:
        """Outer radius at the start and the end."""
        return self.diameter / 2, (self.end_diameter or self.diameter) / 2

    @property
    def inner(self) -> tuple[float, float]:
        """Bore radius at the start and the end."""
        return self.bore / 2, (self.bore if self.end_bore is None else self.end_bore) / 2

    @model_validator(mode="after")
    def _check(self) -> Self:
        for key, inner, outer in zip(("bore", "end_bore"), self.inner, self.outer):
            if inner >= outer:
                raise InputError(
                    f"{mm(2 * inner)} leaves no wall. Make it less than {mm(2 * outer)}.", key
                )
        return self


class Disc(Part):
    """A disc about its mid-plane: part of the solid, or a rigid body fixed to one section.

    `mass` (kg) leaves out the shaft inside the disc. Inertias are in kg·m².
    """

    position: Position
    diameter: Size | None = None
    width: Size | None = None
    mass: Annotated[units.Mass, Field(ge=0)] | None = None
    rigid: bool = False
    diametral_inertia: Annotated[units.Inertia, Field(ge=0)] | None = None
    polar_inertia: Annotated[units.Inertia, Field(ge=0)] | None = None
    material: Material | None = None

    @classmethod
    def _complete(cls, values: dict[str, Any]) -> dict[str, Any]:
        return values if "diameter" in values else {"rigid": True} | values

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.diameter is None) != (self.width is None):
            raise InputError("give both 'diameter' and 'width', or neither and a 'mass'.")
        if self.diameter is None and (self.mass is None or not self.rigid):
            raise InputError("give 'diameter' and 'width', or the 'mass' of a rigid disc.")
        if not self.rigid and (self.diametral_inertia, self.polar_inertia) != (None, None):
            raise InputError(
                "a solid disc's inertias follow from its shape. Remove them, or add rigid = true."
            )
        if not self.rigid and self.mass == 0:
            raise InputError("a solid disc needs a mass above 0. Or add rigid = true.", "mass")
        return self

    @property
    def span(self) -> tuple[float, float]:
        """z of the two faces."""
        half = (self.width or 0.0) / 2
        return round(self.position - half, 9), round(self.position + half, 9)


_as_table = BeforeValidator(lambda value: value if isinstance(value, list | tuple) else (value,))
Stiffnesses = Annotated[tuple[units.Stiffness, ...], _as_table]
Dampings = Annotated[tuple[units.Damping, ...], _as_table]
COEFFICIENTS = ("kxx", "kxy", "kyx", "kyy", "kzz", "cxx", "cxy", "cyx", "cyy")


class Support(Part):
    """A clamp, a pin or a bearing. Coefficients (N/m, N·s/m) are constants, or lists over `speeds`."""

    position: Position
    kind: Literal["clamped", "pinned", "bearing"]
    speeds: Annotated[tuple[units.Frequency, ...], Field(max_length=10_000)] = ()
    kxx: Stiffnesses = (0.0,)
    kxy: Stiffnesses = (0.0,)
    kyx: Stiffnesses = (0.0,)
    kyy: Stiffnesses = (0.0,)
    kzz: Stiffnesses = (0.0,)
    cxx: Dampings = (0.0,)
    cxy: Dampings = (0.0,)
    cyx: Dampings = (0.0,)
    cyy: Dampings = (0.0,)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if any(b <= a for a, b in zip(self.speeds, self.speeds[1:])):
            raise InputError("must rise from each to the next.", "speeds")
        for key in COEFFICIENTS:
            values = getattr(self, key)
            if self.kind != "bearing" and any(values):
                raise InputError(f"a {self.kind} support takes none. Use kind = 'bearing'.", key)
            if len(values) not in (1, len(self.speeds) or 1):
                raise InputError(
                    f"has {len(values)} values for {len(self.speeds)} 'speeds'. "
                    "Give one value, or one for each speed.",
                    key,
                )
            if key[1] == key[2] and min(values) < 0:
                raise InputError(f"{min(values):g} is negative. It must be at least 0.", key)
        return self


_SHAPE_KEYS = {"elliptical": "aspect", "v-notch": "opening_angle", "slot": "width"}


class Crack(Part):
    """A transverse crack or notch. At `angle` 0 its mouth faces +x and its front runs along y."""

    position: Position
    depth: Extent | None = None
    angle: units.Angle = 0.0
    shape: Literal["straight", "elliptical", "v-notch", "slot"] = "straight"
    aspect: Annotated[units.Number, Field(ge=0.05, le=2)] | None = None
    opening_angle: units.Angle | None = None
    width: Size | None = None
    breathing: Literal["open", "switching", "cosine", "contact"] = "open"
    compliance: tuple[tuple[units.Number, ...], ...] | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._one_of("depth", "compliance")
        for shape, key in _SHAPE_KEYS.items():
            if self.shape == shape and getattr(self, key) is None:
                raise InputError(f"is missing. The shape '{shape}' needs it.", key)
            if self.shape != shape and getattr(self, key) is not None:
                raise InputError(
                    f"belongs to the shape '{shape}', not '{self.shape}'. Remove it.", key
                )
        opening = math.degrees(self.opening_angle or 0.0)
        if self.shape == "v-notch" and not 0 < opening <= 150.0001:
            raise InputError(f"{opening:g} deg must be above 0 and at most 150.", "opening_angle")
        if self.compliance is not None:
            _check_compliance(self.compliance)
        return self

    @property
    def a(self) -> float:
        """Depth in m; 0 where a compliance stands in for it."""
        return self.depth or 0.0

    @property
    def is_present(self) -> bool:
        return bool(self.depth or self.compliance)

    @property
    def is_notch(self) -> bool:
        """Whether it removes material."""
        return self.shape in ("v-notch", "slot")

    @property
    def span(self) -> tuple[float, float]:
        """The first and last z of its mouth."""
        half = self.a * math.tan((self.opening_angle or 0.0) / 2) + (self.width or 0.0) / 2
        return self.position - half, self.position + half


def _check_compliance(rows: tuple[tuple[float, ...], ...]) -> None:
    import numpy as np

    if [len(row) for row in rows] != [6] * 6:
        raise InputError("must be 6 rows of 6, in the order Fx Fy Fz Mx My Mz.", "compliance")
    matrix = np.array(rows)
    scale = np.sqrt(np.maximum(np.abs(matrix.diagonal()), 1e-100))
    scaled = matrix / np.outer(scale, scale)
    if np.abs(scaled - scaled.T).max() > 1e-3 or np.linalg.eigvalsh(scaled)[0] < -1e-3:
        raise InputError(
            "must be symmetric and positive semi-definite, or the crack would give out energy.",
            "compliance",
        )
