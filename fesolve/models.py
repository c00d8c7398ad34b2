"""The three models of a case, behind one face."""

import logging
from functools import cached_property
from typing import TYPE_CHECKING

from fesolve.errors import OutOfReach, choose, require_3d
from fesolve.fluid.strip import strip_liquid
from fesolve.fluid.viscous import flow_around, viscous_liquid
from fesolve.lumped.shravankumar import laval_structure
from fesolve.lumped.yadao import is_overhung, lumped_structure, overhung_strips
from fesolve.model import geometry
from fesolve.model.case import Case
from fesolve.system.liquid import Liquid
from fesolve.system.structure import Structure
from fesolve.system.supports import is_isotropic

if TYPE_CHECKING:
    from fesolve.meshing.mesh import RotorMesh

log = logging.getLogger(__name__)
MODELS = ("solid", "beam", "lumped")


class RotorModel:
    """A case as the model `name` sees it. A `frozen` crack stands still while the shaft spins."""

    def __init__(self, case: Case, name: str, frozen: bool = False) -> None:
        self.case, self.name, self.frozen = case, choose(name, MODELS, "model"), frozen
        if case.lumped:
            self.name = "lumped"  # it has no shape for the others
        if frozen and self.name == "solid":
            raise OutOfReach("the solid's cracks turn with it. Use --model beam.", "frozen")

    @cached_property
    def fluid_model(self) -> str | None:
        if not (self.case.fluid and geometry.wet_outline(self.case)):
            return None
        return "strip" if self.name == "lumped" else self.case.fluid.model

    @property
    def crack_compliance(self) -> str | None:
        sources = {"solid": "solid", "beam": self.case.beam.crack_compliance, "lumped": "strip"}
        if self.case.lumped:
            return "given" if self.case.open_cracks else None
        return sources[self.name] if self.case.open_cracks else None

    @property
    def has_cavity(self) -> bool:
        """Whether the liquid's pressure is meshed in 3D."""
        return self.name == "solid" and self.fluid_model in ("viscous", "acoustic")

    @property
    def turning(self) -> bool:
        """Whether its equations at speed are written in axes that turn with the shaft."""
        return self.name == "solid" or (bool(self.case.open_cracks) and not self.frozen)

    @property
    def is_periodic(self) -> bool:
        """Whether no axes make its coefficients constant at speed."""
        return self.turning and not all(map(is_isotropic, self.case.support))

    def require_constant_coefficients(self) -> None:
        if not self.is_periodic:
            return
        place = f"support.{list(map(is_isotropic, self.case.support)).index(False)}"
        if self.name != "beam":
            raise OutOfReach(
                f"differs between x and y, which the spinning {self.name} model cannot describe. "
                "Use --model beam, or let the shaft stand.",
                place,
            )
        raise OutOfReach(
            "differs between x and y, so with a spinning crack the rotor has no constant modes. "
            "`orbit` solves it as a periodic problem; --frozen holds the crack still.",
            place,
        )

    @cached_property
    def mesh(self) -> "RotorMesh":
        require_3d("The solid model", "use --model beam")
        from fesolve.meshing.generate import generate_mesh

        return generate_mesh(self.case)

    def structure(self, cracked: bool = True, modes: int = 0) -> Structure:
        """The beam takes enough elements for that many `modes`."""
        if self.case.lumped:
            return laval_structure(self.case, cracked)
        if self.name == "lumped":
            return lumped_structure(self.case, cracked)
        if self.name == "beam":
            from fesolve.beam.structure import beam_structure

            return beam_structure(self.case, cracked, modes)
        mesh = self.mesh
        from fesolve.solid.structure import solid_structure

        log.info(
            "Assembling the %s rotor", "cracked" if cracked and self.case.open_cracks else "intact"
        )
        return solid_structure(self.case, mesh, cracked)

    def liquid(self, beside_cavity: bool = False) -> Liquid | None:
        """The liquid's impedance. `beside_cavity` it is wanted only for its drag."""
        fluid = self.case.fluid
        if fluid is None or (beside_cavity and not (self.fluid_model == "viscous" and fluid.nu)):
            return None
        return self._liquid

    @cached_property
    def _liquid(self) -> Liquid | None:
        case = self.case
        if case.fluid is None or self.fluid_model is None:
            return None
        if self.fluid_model != "strip":
            return viscous_liquid(case.fluid, flow_around(case))
        as_thesis = self.name == "lumped" and is_overhung(case)
        return strip_liquid(
            case.fluid, overhung_strips(case) if as_thesis else geometry.wet_strips(case)
        )

    def doubts(self, highest_hz: float = 0.0) -> list[str]:
        """Warnings about this model of this case, used up to a frequency."""
        if self.name == "beam":
            from fesolve.beam.doubts import beam_doubts

            return beam_doubts(self.case, highest_hz)
        if self.name == "lumped" and any(c.is_notch for c in self.case.open_cracks.values()):
            return ["The lumped model takes a notch as a sharp crack of its depth."]
        return []
