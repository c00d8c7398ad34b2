"""How a disc or a sleeve sits on the shaft. `geometry/fits.py` has the law of a shrunk fit."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, model_validator

from fesolve.errors import InputError
from fesolve.parts import units
from fesolve.parts.part import Part

_stiffness_per_area = units.Dimension("a contact stiffness", "N/m^3", '"1e13 N/m^3"')
ContactStiffness = Annotated[
    float, BeforeValidator(_stiffness_per_area), units.within(1e6, 1e18, "N/m³")
]
Interference = Annotated[units.Length, units.within(1e-8, 1.0, "m")]
Roughness = Annotated[units.Length, units.within(1e-9, 1e-3, "m")]


class Fitted(Part):
    """The keys of a fit, which `Disc` and `Sleeve` document."""

    fit: Literal["integral", "shrunk", "loose"] = "integral"
    interference: Interference | None = None
    roughness: Roughness | None = None
    contact_stiffness: ContactStiffness | None = None

    @classmethod
    def _complete(cls, values: dict[str, Any]) -> dict[str, Any]:
        if "interference" in values or "contact_stiffness" in values:
            return {"fit": "shrunk"} | values
        return values

    @model_validator(mode="after")
    def _check_fit(self) -> Self:
        if self.fit == "shrunk":
            self._one_of("interference", "contact_stiffness")
        for key in ("interference", "contact_stiffness"):
            if self.fit != "shrunk" and getattr(self, key) is not None:
                raise InputError(
                    f"belongs to a shrunk fit, and this one is {self.fit}. Remove it, or set "
                    "fit = 'shrunk'.",
                    key,
                )
        if self.roughness is not None and self.interference is None:
            raise InputError("counts only with an 'interference'. Remove it.", "roughness")
        return self
