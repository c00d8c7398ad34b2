"""The `beam` model."""

import numpy as np

from fesolve.fracture.crack_laws import crack_law
from fesolve.geometry import section_at
from fesolve.models.beam.motions import ABOUT_Y
from fesolve.models.beam.structure import beam_jumps, beam_structure
from fesolve.models.beam.validity import beam_warnings
from fesolve.models.protocol import CrackPorts, Model
from fesolve.structure import Structure


class BeamModel(Model):
    """Timoshenko elements, with each crack as a hinge."""

    name = "beam"
    breathes = True

    def structure(self, cracked: bool = True, modes: int = 0, up_to: float = 0.0) -> Structure:
        """The matrices, on enough elements for so many `modes`."""
        return beam_structure(self.case, cracked, modes)

    def crack_ports(
        self, up_to: float = 0.0, held_open: bool = False, bowed: bool = False
    ) -> CrackPorts:
        """A port at each crack. A bow is a kink in the middle of the shaft."""
        case = self.case
        laws = [crack_law(case, index, held_open) for index in case.open_cracks]
        positions = [crack.position for crack in case.open_cracks.values()]
        if bowed:
            positions.append(case.length / 2)
        return CrackPorts(
            structure=beam_structure(case, hinged=False),
            jumps=beam_jumps(case, np.array(positions)),
            laws=laws,
            loss_factors=np.array([section_at(case, z).material.loss_factor for z in positions]),
            bow_motion=ABOUT_Y,
        )

    def warnings(self, highest_hz: float = 0.0) -> list[str]:
        """Where a beam is a doubtful model of this rotor, up to `highest_hz`."""
        return beam_warnings(self.case, highest_hz)

    @property
    def compliance_source(self) -> str:
        """The source that the case chooses."""
        return self.case.beam.crack_compliance
