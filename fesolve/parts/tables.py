"""All the tables of a case, each checked by itself.

This is what `geometry` reads. Whether the tables fit together depends on that geometry, so those
checks stand a layer higher, in the subclass `fesolve.Case`.
"""

from typing import Annotated, Any, Literal

from pydantic import Field, field_validator

from fesolve.errors import InputError
from fesolve.parts.calibration import Calibration
from fesolve.parts.coupling import Coupling
from fesolve.parts.crack import Crack
from fesolve.parts.drawn import Geometry
from fesolve.parts.fatigue import Duty, Fatigue, check_duty
from fesolve.parts.laval import Laval, at_the_disc
from fesolve.parts.loads import Force, Moment, Sensor, Unbalance
from fesolve.parts.part import MISSING, Part
from fesolve.parts.ranges import to_nanometre
from fesolve.parts.recess import Hole, Keyway
from fesolve.parts.rotor import Disc, Segment, Sleeve
from fesolve.parts.seal import Seal
from fesolve.parts.settings import BeamSettings, Harmonic, MeshSettings
from fesolve.parts.substances import Fluid, Material
from fesolve.parts.support_kinds import AnySupport
from fesolve.parts.turned import Fillet, Groove

FORMAT = 1  # of the case file

# A Laval rotor has no material. This stands in, so that no reader has to allow for None.
_NO_MATERIAL = Material(name="none", youngs_modulus=1, poisson_ratio=0, density=1)


class CaseTables(Part):
    """The fields of a case, without the checks between them. `fesolve.Case` documents each."""

    format: int = FORMAT
    name: Annotated[str, Field(max_length=1000)] = "Rotor"
    orientation: Literal["horizontal", "vertical"] = "horizontal"
    prestress: bool = False
    material: Material = Field(default_factory=lambda: _NO_MATERIAL)
    geometry: Geometry | None = None
    shaft: Annotated[tuple[Segment, ...], Field(max_length=2000)] = ()
    disc: Annotated[tuple[Disc, ...], Field(max_length=200)] = ()
    keyway: Annotated[tuple[Keyway, ...], Field(max_length=50)] = ()
    hole: Annotated[tuple[Hole, ...], Field(max_length=50)] = ()
    sleeve: Annotated[tuple[Sleeve, ...], Field(max_length=100)] = ()
    fillet: Annotated[tuple[Fillet, ...], Field(max_length=100)] = ()
    groove: Annotated[tuple[Groove, ...], Field(max_length=100)] = ()
    support: Annotated[tuple[AnySupport, ...], Field(max_length=100)] = ()
    seal: Annotated[tuple[Seal, ...], Field(max_length=100)] = ()
    coupling: Annotated[tuple[Coupling, ...], Field(max_length=20)] = ()
    crack: Annotated[tuple[Crack, ...], Field(max_length=100)] = ()
    fluid: Fluid | None = None
    unbalance: Annotated[tuple[Unbalance, ...], Field(max_length=500)] = ()
    force: Annotated[tuple[Force, ...], Field(max_length=500)] = ()
    moment: Annotated[tuple[Moment, ...], Field(max_length=500)] = ()
    sensor: Annotated[tuple[Sensor, ...], Field(max_length=100)] = ()
    fatigue: Fatigue | None = None
    duty: Annotated[tuple[Duty, ...], Field(max_length=20)] = ()
    lumped: Laval | None = None
    harmonic: Harmonic | None = None
    mesh: MeshSettings = Field(default_factory=MeshSettings)
    beam: BeamSettings = Field(default_factory=BeamSettings)
    calibration: Calibration | None = None

    @property
    def length(self) -> float:
        """The shaft's length in m."""
        return to_nanometre(sum(segment.length for segment in self.shaft))

    @property
    def discs(self) -> tuple[Disc, ...]:
        """All that is mounted on the shaft, as the models take it: discs, sleeves, couplings."""
        sleeves = (disc for sleeve in self.sleeve for disc in sleeve.as_discs())
        couplings = (disc for each in self.coupling for disc in each.as_discs(self.length))
        return (*self.disc, *sleeves, *couplings)

    @property
    def disc_names(self) -> list[str]:
        """The place in the case of each of the `discs`, such as "disc.0" or "sleeve.1"."""
        names = [f"disc.{index}" for index in range(len(self.disc))]
        for index, sleeve in enumerate(self.sleeve):
            names += [f"sleeve.{index}"] * len(sleeve.as_discs())
        for index, coupling in enumerate(self.coupling):
            names += [f"coupling.{index}"] * len(coupling.as_discs(self.length))
        return names

    @property
    def loads_change_stiffness(self) -> bool:
        """Whether the steady loads bear on the modes, by `prestress` or through a loaded bearing."""
        return self.prestress or any(support.is_computed for support in self.support)

    @property
    def open_cracks(self) -> dict[int, Crack]:
        """The cracks that weaken the shaft, by their index in `crack`."""
        if self.lumped:
            return dict(enumerate(self.crack)) if self.lumped.is_cracked else {}
        return {index: crack for index, crack in enumerate(self.crack) if crack.is_present}

    @property
    def weak_angles(self) -> list[float]:
        """The angle in rad of each open crack, keyway and hole that makes the planes unequal."""
        one_sided = [c for c in self.open_cracks.values() if c.shape != "circumferential"]
        parts: list[Crack | Keyway | Hole] = [*one_sided, *self.keyway, *self.hole]
        return [part.angle for part in parts]

    def positions(self, *tables: str) -> list[float]:
        """List the z in m of each part in the named tables, such as "disc" and "support"."""
        return [part.position for table in tables for part in getattr(self, table)]

    @classmethod
    def _complete(cls, values: dict[str, Any]) -> dict[str, Any]:
        if "lumped" in values:
            return at_the_disc(values)
        for key in ("material", "shaft"):
            if not values.get(key):
                raise InputError(MISSING, key)
        return values

    @field_validator("duty")
    @classmethod
    def _check_duty(cls, duty: tuple[Duty, ...]) -> tuple[Duty, ...]:
        check_duty(duty)
        return duty

    @field_validator("format")
    @classmethod
    def _check_format(cls, version: int) -> int:
        if version != FORMAT:
            raise InputError(f"{version} is not known; this fesolve reads {FORMAT}. Upgrade it.")
        return version


def clamp_positions(case: CaseTables) -> list[float]:
    """List the z in m of each clamped support, in the case's order."""
    return [support.position for support in case.support if support.kind == "clamped"]
