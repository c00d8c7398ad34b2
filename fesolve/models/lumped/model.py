"""The `lumped` model: the rotors of Yadao 2016."""

from functools import cached_property

from fesolve import geometry
from fesolve.elements.liquid.impedance import Liquid
from fesolve.elements.liquid.strip import strip_liquid
from fesolve.models.lumped.overhung import is_overhung, overhung_strips
from fesolve.models.lumped.yadao import lumped_structure
from fesolve.models.protocol import Model
from fesolve.structure import Structure


class LumpedModel(Model):
    """A uniform shaft that bends in a few given shapes, with strip theory for cracks and liquid."""

    name = "lumped"

    def structure(self, cracked: bool = True, modes: int = 0, up_to: float = 0.0) -> Structure:
        """The matrices on a fixed set of shapes, which `modes` and `up_to` do not change."""
        return lumped_structure(self.case, cracked)

    def warnings(self, highest_hz: float = 0.0) -> list[str]:
        """Warn of a notch, since strip theory knows only sharp cracks."""
        if any(crack.is_notch for crack in self.case.open_cracks.values()):
            return ["The lumped model takes a notch as a sharp crack of its depth."]
        return []

    @property
    def compliance_source(self) -> str:
        """Always strip theory."""
        return "strip"

    @cached_property
    def fluid_model(self) -> str | None:
        """Strip theory, whatever the case asks for. None if the rotor is dry."""
        return "strip" if geometry.wet_outline(self.case) else None

    @cached_property
    def liquid(self) -> Liquid | None:
        """Strip theory. An overhung rotor weights its strips as the thesis does."""
        case = self.case
        if case.fluid is None or self.fluid_model is None:
            return None
        strips = overhung_strips(case) if is_overhung(case) else geometry.wet_strips(case)
        return strip_liquid(case.fluid, strips)
