"""Solids and liquids, with a few built in by name. Their sources are in docs/case.md."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from fesolve.errors import InputError, suggest
from fesolve.parts import units
from fesolve.parts.part import Part

# Young's modulus (Pa), Poisson's ratio, density (kg/m³)
METALS = {
    "steel": (210e9, 0.3, 7850.0),
    "stainless-steel": (193e9, 0.3, 7900.0),
    "aluminium": (69e9, 0.33, 2700.0),
    "titanium": (114e9, 0.33, 4430.0),
}
# Density (kg/m³), kinematic viscosity (m²/s), speed of sound (m/s)
LIQUIDS = {
    "water": (998.2, 1.0034e-6, 1482.3),
    "sea-water": (1024.8, 1.059e-6, 1521.5),
    "ethanol": (789.4, 1.512e-6, 1159.0),
    "oil-vg32": (860.0, 32e-6, 1414.0),
    "oil-vg46": (860.0, 46e-6, 1414.0),
    "oil-vg68": (860.0, 68e-6, 1414.0),
    "palm-oil": (1193.0, 0.541e-4, 1432.0),
    "two-stroke-oil": (1232.0, 2.9e-4, 1432.0),
}
METAL_KEYS = (("youngs_modulus",), ("poisson_ratio",), ("density",))
LIQUID_KEYS = (
    ("density",),
    ("kinematic_viscosity", "dynamic_viscosity"),
    ("sound_speed", "bulk_modulus"),
)
_SYNONYMS = {"aluminum": "aluminium", "seawater": "sea-water", "stainless": "stainless-steel"}


def _with_built_in(
    values: dict[str, Any],
    table: dict[str, tuple[float, float, float]],
    keys: tuple[tuple[str, ...], ...],
) -> dict[str, Any]:
    """Take from the named substance each property that is not given. With all given, any name will do."""
    absent = [i for i, forms in enumerate(keys) if not any(form in values for form in forms)]
    if "name" not in values or not absent:
        return values
    name = "-".join(str(values["name"]).lower().replace("_", " ").split())
    name = _SYNONYMS.get(name, name)
    if name not in table:
        raise InputError(f"{values['name']!r} is not built in. {suggest(name, table)}", "name")
    return values | {keys[i][0]: table[name][i] for i in absent}


class Material(Part):
    """An isotropic elastic solid: moduli in Pa, density in kg/m³."""

    name: str | None = None
    youngs_modulus: Annotated[units.Modulus, Field(gt=0)]
    poisson_ratio: Annotated[units.Number, Field(ge=0, le=0.49)]
    density: Annotated[units.Density, Field(gt=0)]
    loss_factor: Annotated[units.Number, Field(ge=0, le=0.5)] = 0.0

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, given: Any) -> Any:
        return {"name": given} if isinstance(given, str) else given

    @classmethod
    def _complete(cls, values: dict[str, Any]) -> dict[str, Any]:
        return _with_built_in(values, METALS, METAL_KEYS)

    @property
    def shear_modulus(self) -> float:
        return self.youngs_modulus / (2 * (1 + self.poisson_ratio))


class Fluid(Part):
    """A liquid at rest between z = `surface` and z = `floor`, in a coaxial vessel or open water."""

    name: str | None = None
    density: Annotated[units.Density, Field(gt=0)]
    kinematic_viscosity: Annotated[units.KinematicViscosity, Field(ge=0)] | None = None
    dynamic_viscosity: Annotated[units.DynamicViscosity, Field(ge=0)] | None = None
    sound_speed: Annotated[units.Velocity, Field(gt=0)] | None = None
    bulk_modulus: Annotated[units.Modulus, Field(gt=0)] | None = None
    vessel_diameter: Annotated[units.Length, Field(gt=0)] | None = None
    surface: units.Length | None = None
    floor: units.Length | None = None
    lid: bool = False
    model: Literal["viscous", "acoustic", "strip"] = "viscous"

    @classmethod
    def _complete(cls, values: dict[str, Any]) -> dict[str, Any]:
        return _with_built_in(values, LIQUIDS, LIQUID_KEYS)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.model != "acoustic" or self.kinematic_viscosity or self.dynamic_viscosity:
            self._one_of("kinematic_viscosity", "dynamic_viscosity")
        if self.model != "strip" or self.sound_speed or self.bulk_modulus:
            self._one_of("sound_speed", "bulk_modulus")
        if self.vessel_diameter and (self.surface is None or self.floor is None):
            raise InputError("a vessel needs both 'surface' and 'floor', as z along the shaft.")
        if self.lid and self.surface is None:
            raise InputError("a lid needs 'surface', its z along the shaft.", "lid")
        if self.surface is not None and self.floor is not None and self.surface >= self.floor:
            raise InputError(
                f"{units.mm(self.surface)} must be less than the floor's {units.mm(self.floor)}: "
                "both are z along the shaft, which points down.",
                "surface",
            )
        return self

    @property
    def nu(self) -> float:
        """Kinematic viscosity in m²/s, however it was given."""
        return self.kinematic_viscosity or (self.dynamic_viscosity or 0.0) / self.density

    @property
    def c(self) -> float:
        """Speed of sound in m/s, however it was given."""
        return self.sound_speed or math.sqrt((self.bulk_modulus or math.inf) / self.density)

    @property
    def span(self) -> tuple[float, float]:
        """The liquid's first and last z in m, infinite where it is unbounded."""
        return (
            -math.inf if self.surface is None else round(self.surface, 9),
            math.inf if self.floor is None else round(self.floor, 9),
        )
