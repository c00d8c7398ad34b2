"""An annular seal, by its gap and its liquid. `elements/films/seal.py` solves its flow."""

from typing import Annotated, Self

from pydantic import BeforeValidator, field_validator, model_validator

from fesolve.errors import InputError
from fesolve.parts import ranges, units
from fesolve.parts.journal import Viscosity, built_in_liquid
from fesolve.parts.substances import LIQUIDS
from fesolve.parts.support import COEFFICIENTS, Tabled

_pressure = units.Dimension("a pressure", "Pa", '"10 bar"')
Pressure = Annotated[float, BeforeValidator(_pressure), units.within(0, 1e9, "Pa")]

_NEEDED = ("length", "clearance", "pressure_drop")
_OF_THE_FLOW = (
    *_NEEDED,
    "diameter",
    "rated_speed",
    "inlet_loss",
    "inlet_swirl",
    "liquid",
    "density",
    "dynamic_viscosity",
)


class Seal(Tabled):
    """A smooth annular gap through which a liquid leaks, or else a bearing's coefficients.

    Attributes:
        position: The z of its middle, in m.
        length: Along the shaft, in m.
        diameter: Of the gap, in m. By default the shaft's.
        clearance: The gap's radial width, in m.
        pressure_drop: Across it, in Pa.
        rated_speed: If given, the drop is that at this speed, and goes with the speed squared.
        inlet_loss: ξ, such that the pressure falls by (1 + ξ) ρ w²/2 where the liquid enters.
        inlet_swirl: How fast the liquid turns as it enters, as a part of the surface's speed.
        liquid: A built-in liquid, which supplies what is not given of the next two.
        density: In kg/m³.
        dynamic_viscosity: In Pa·s.
    """

    length: ranges.Size | None = None
    diameter: ranges.Size | None = None
    clearance: ranges.Size | None = None
    pressure_drop: Pressure | None = None
    rated_speed: Annotated[units.Frequency, units.within(1e-3, 1e6, "rad/s")] | None = None
    inlet_loss: Annotated[units.Number, units.within(0, 10)] = 0.2
    inlet_swirl: Annotated[units.Number, units.within(-2, 2)] = 0.5
    liquid: str | None = None
    density: ranges.Density | None = None
    dynamic_viscosity: Viscosity | None = None

    @property
    def is_computed(self) -> bool:
        """Whether it is given by its gap, and not by coefficients alone."""
        return self.clearance is not None

    @property
    def properties(self) -> tuple[float, float]:
        """The liquid's density in kg/m³ and its dynamic viscosity in Pa·s."""
        density, kinematic_viscosity, _ = LIQUIDS[self.liquid] if self.liquid else (0.0, 0.0, 0.0)
        return self.density or density, self.dynamic_viscosity or density * kinematic_viscosity

    def drop_at(self, speed: float) -> float:
        """The pressure drop in Pa at `speed` in rad/s."""
        share = (speed / self.rated_speed) ** 2 if self.rated_speed else 1.0
        return share * (self.pressure_drop or 0.0)

    @field_validator("liquid")
    @classmethod
    def _find_liquid(cls, name: str) -> str:
        return built_in_liquid(name, "")

    @model_validator(mode="after")
    def _check_description(self) -> Self:
        """Require either coefficients alone, or all that is needed to solve the flow."""
        has_coefficients = any(any(getattr(self, key)) for key in COEFFICIENTS)
        if has_coefficients and self.model_fields_set.isdisjoint(_OF_THE_FLOW):
            return self
        for key in _NEEDED:
            if getattr(self, key) is None:
                raise InputError(
                    "is missing. Give a seal its 'length', 'clearance' and 'pressure_drop', or "
                    "else only coefficients such as 'kxx'.",
                    key,
                )
        if not all(self.properties):
            raise InputError("give 'density' and 'dynamic_viscosity', or liquid = 'water'.")
        return self
