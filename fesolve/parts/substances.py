"""Solids and liquids, with a few built in by name. Their sources are in docs/case.md."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import model_validator

from fesolve.errors import InputError, suggest
from fesolve.parts import ranges, units
from fesolve.parts.part import Part
from fesolve.text import excerpt

# The three properties of each kind of substance. A property may be given by any one of its keys,
# and the tables below hold the first.
METAL_KEYS = (("youngs_modulus",), ("poisson_ratio",), ("density",))
LIQUID_KEYS = (
    ("density",),
    ("kinematic_viscosity", "dynamic_viscosity"),
    ("sound_speed", "bulk_modulus"),
)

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
_SYNONYMS = {"aluminum": "aluminium", "seawater": "sea-water", "stainless": "stainless-steel"}

LARGEST_POISSON_RATIO = 0.49  # nearer to 0.5, elements of displacement alone lock


def _with_built_in(
    values: dict[str, Any],
    substances: dict[str, tuple[float, float, float]],
    properties: tuple[tuple[str, ...], ...],
) -> dict[str, Any]:
    """Take from the named substance each property that is not given.

    With all of them given, the name is only a label, and any will do.
    """
    absent = [column for column, keys in enumerate(properties) if values.keys().isdisjoint(keys)]
    if "name" not in values or not absent:
        return values

    written = str(values["name"])
    name = "-".join(written.lower().replace("_", " ").split())
    name = _SYNONYMS.get(name, name)
    if name not in substances:
        hint = suggest(name, substances)
        raise InputError(f"{excerpt(written)!r} is not built in. {hint}", "name")

    built_in = {properties[column][0]: substances[name][column] for column in absent}
    return values | built_in


class Material(Part):
    """An isotropic elastic solid.

    Each value is a text with its unit, or a bare number in the SI unit named here.

    Attributes:
        name: "steel", "stainless-steel", "aluminium" or "titanium" supplies the properties that are
            not given. With all three given it is only a label.
        youngs_modulus: In Pa.
        poisson_ratio: From 0 to 0.49.
        density: In kg/m³.
        loss_factor: The structural damping η, from 0 to 0.5: twice the damping ratio at resonance.

    Raises:
        InputError: If a property is missing or out of range, or the name is needed and unknown.

    Example:
        >>> import fesolve
        >>> steel = fesolve.Material(name="steel", youngs_modulus="205 GPa")
        >>> steel.youngs_modulus, steel.density
        (205000000000.0, 7850.0)
    """

    name: str | None = None
    youngs_modulus: ranges.Modulus
    poisson_ratio: Annotated[units.Number, units.within(0, LARGEST_POISSON_RATIO)]
    density: ranges.Density
    loss_factor: Annotated[units.Number, units.within(0, 0.5)] = 0.0

    @property
    def shear_modulus(self) -> float:
        """G = E / (2 (1 + ν)), in Pa."""
        return self.youngs_modulus / (2 * (1 + self.poisson_ratio))

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, given: Any) -> Any:
        """Let a name stand for the whole table, as in material = "steel"."""
        return {"name": given} if isinstance(given, str) else given

    @classmethod
    def _complete(cls, values: dict[str, Any]) -> dict[str, Any]:
        return _with_built_in(values, METALS, METAL_KEYS)


class Fluid(Part):
    """A liquid round the rotor, in a coaxial vessel or as open water.

    Each value is a text with its unit, or a bare number in the SI unit named here.

    Attributes:
        name: A built-in liquid, such as "water" or "oil-vg46", supplies the properties that are not
            given. With all of them given it is only a label.
        density: In kg/m³.
        kinematic_viscosity: In m²/s. Give this or the next, unless the model is "acoustic".
        dynamic_viscosity: In Pa·s.
        sound_speed: In m/s. Give this or the next, unless the model is "strip".
        bulk_modulus: In Pa.
        vessel_diameter: In m. Without it the liquid is unbounded sideways.
        surface: The z at which the liquid begins, in m. Without it the liquid has no upper end.
        floor: The z at which it ends, in m, on a rigid wall. z points down, so this is the greater.
        lid: Whether the surface is a rigid wall and not free.
        model: "viscous" solves the flow round the whole shape; "acoustic" leaves out viscosity;
            "strip" takes each slice as part of an endless cylinder, and needs no mesh.
        swirl: Whether a spinning shaft drags the liquid round. False keeps it at rest.

    Raises:
        InputError: If a property is missing or out of range, or a vessel lacks an end.

    Example:
        >>> import fesolve
        >>> oil = fesolve.Fluid(name="oil-vg46", vessel_diameter="200 mm", surface=0.1, floor=0.9)
        >>> oil.nu, oil.span
        (4.6e-05, (0.1, 0.9))
    """

    name: str | None = None
    density: ranges.Density
    kinematic_viscosity: ranges.KinematicViscosity | None = None
    dynamic_viscosity: ranges.DynamicViscosity | None = None
    sound_speed: ranges.SoundSpeed | None = None
    bulk_modulus: ranges.BulkModulus | None = None
    vessel_diameter: ranges.Size | None = None
    surface: ranges.Level | None = None
    floor: ranges.Level | None = None
    lid: bool = False
    model: Literal["viscous", "acoustic", "strip"] = "viscous"
    swirl: bool = True

    @property
    def nu(self) -> float:
        """The kinematic viscosity in m²/s, however it was given. 0 if it was not."""
        if self.kinematic_viscosity:
            return self.kinematic_viscosity
        return (self.dynamic_viscosity or 0.0) / self.density

    @property
    def c(self) -> float:
        """The speed of sound in m/s, however it was given. Infinite if it was not."""
        if self.sound_speed:
            return self.sound_speed
        return math.sqrt((self.bulk_modulus or math.inf) / self.density)

    @property
    def span(self) -> tuple[float, float]:
        """The liquid's first and last z in m, infinite where it is unbounded."""
        top = -math.inf if self.surface is None else ranges.to_nanometre(self.surface)
        bottom = math.inf if self.floor is None else ranges.to_nanometre(self.floor)
        return top, bottom

    @classmethod
    def _complete(cls, values: dict[str, Any]) -> dict[str, Any]:
        return _with_built_in(values, LIQUIDS, LIQUID_KEYS)

    @model_validator(mode="after")
    def _check_properties(self) -> Self:
        """Require what the model uses. What it does not use may be absent, but not given twice."""
        if self.model != "acoustic" or self.kinematic_viscosity or self.dynamic_viscosity:
            self._one_of("kinematic_viscosity", "dynamic_viscosity")
        if self.model != "strip" or self.sound_speed or self.bulk_modulus:
            self._one_of("sound_speed", "bulk_modulus")
        return self

    @model_validator(mode="after")
    def _check_extent(self) -> Self:
        if self.vessel_diameter and (self.surface is None or self.floor is None):
            raise InputError("a vessel needs both 'surface' and 'floor', as z along the shaft.")
        if self.lid and self.surface is None:
            raise InputError("a lid needs 'surface', its z along the shaft.", "lid")
        top, bottom = self.span
        if top >= bottom:
            raise InputError(
                f"{units.mm(top)} must be less than the floor's {units.mm(bottom)}: "
                "both are z along the shaft, which points down.",
                "surface",
            )
        return self
