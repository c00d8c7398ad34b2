"""The one description of a rotor that every model and analysis reads."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from fesolve.case.overrides import with_overrides
from fesolve.errors import InputError
from fesolve.parts.laval import Laval, at_the_disc
from fesolve.parts.loads import Force, Moment, Sensor, Unbalance
from fesolve.parts.part import MISSING, Part
from fesolve.parts.rotor import Crack, Disc, Segment, Support
from fesolve.parts.settings import BeamSettings, Harmonic, MeshSettings
from fesolve.parts.substances import Fluid, Material

FORMAT = 1
_NO_MATERIAL = Material(name="none", youngs_modulus=1, poisson_ratio=0, density=1)  # for [lumped]


class Case(Part):
    """A rotor with its supports, cracks, liquid and loads. Its fields are the case file's tables."""

    format: int = FORMAT
    name: Annotated[str, Field(max_length=1000)] = "Rotor"
    orientation: Literal["horizontal", "vertical"] = "horizontal"
    material: Material = Field(default_factory=lambda: _NO_MATERIAL)
    shaft: Annotated[tuple[Segment, ...], Field(max_length=2000)] = ()
    disc: Annotated[tuple[Disc, ...], Field(max_length=200)] = ()
    support: Annotated[tuple[Support, ...], Field(max_length=100)] = ()
    crack: Annotated[tuple[Crack, ...], Field(max_length=100)] = ()
    fluid: Fluid | None = None
    unbalance: Annotated[tuple[Unbalance, ...], Field(max_length=500)] = ()
    force: Annotated[tuple[Force, ...], Field(max_length=500)] = ()
    moment: Annotated[tuple[Moment, ...], Field(max_length=500)] = ()
    sensor: Annotated[tuple[Sensor, ...], Field(max_length=100)] = ()
    lumped: Laval | None = None
    harmonic: Harmonic | None = None
    mesh: MeshSettings = Field(default_factory=MeshSettings)
    beam: BeamSettings = Field(default_factory=BeamSettings)

    @classmethod
    def _complete(cls, values: dict[str, Any]) -> dict[str, Any]:
        if "lumped" in values:
            return at_the_disc(values)
        for key in ("material", "shaft"):
            if not values.get(key):
                raise InputError(MISSING, key)
        return values

    @field_validator("format")
    @classmethod
    def _known_format(cls, version: int) -> int:
        if version != FORMAT:
            raise InputError(f"{version} is not known; this fesolve reads {FORMAT}. Upgrade it.")
        return version

    @model_validator(mode="after")
    def _check(self) -> Self:
        from fesolve.case.consistency import check_consistency

        check_consistency(self)
        return self

    @property
    def length(self) -> float:
        """The shaft's length in m."""
        return round(sum(segment.length for segment in self.shaft), 9)

    @property
    def open_cracks(self) -> dict[int, Crack]:
        """The cracks that have a depth or a compliance, by their index."""
        if self.lumped:
            return dict(enumerate(self.crack)) if self.lumped.is_cracked else {}
        return {i: crack for i, crack in enumerate(self.crack) if crack.is_present}

    def positions(self, *tables: str) -> list[float]:
        """The z in m of each part in these tables."""
        return [part.position for table in tables for part in getattr(self, table)]

    def to_dict(self) -> dict[str, Any]:
        """The case as plain data in SI units; `Case(**case.to_dict())` equals it."""
        return {"format": FORMAT} | self.model_dump(mode="json", exclude_defaults=True)

    def with_values(self, values: Mapping[str, Any]) -> "Case":
        """A changed copy, as in `case.with_values({"crack.0.depth": "6 mm"})`. None removes a key."""
        return Case(**with_overrides(self.to_dict(), values))
